"""A study's figures: results against one or two varied keys, and the distribution of random samples."""

from collections.abc import Sequence
from itertools import count
from typing import Literal, NamedTuple

import numpy as np

from autofret.chart import Axis, Figure, Panel, Series
from autofret.errors import CaseError
from autofret.keys import did_you_mean
from autofret.numerics import Array, Rows
from autofret.output.values import UNLIMITED, evenly_spread, worded
from autofret.result import Quantity, Summary
from autofret.studies.column_store import ColumnStore
from autofret.studies.design import Design
from autofret.studies.failure import LIFE, cycles_text, failure_names
from autofret.studies.layout import Layout
from autofret.studies.statistics import quantiles
from autofret.units import FRACTION, NUMBER, TEXT, parse_quantity

MOST_POINTS, MOST_CURVES, MOST_PANELS = 4000, 10, 4
_CURVE_POINTS = 501
_MARKED_SHARES = (0.05, 0.5, 0.95)
_LOG_RATIO = 300  # values that span more get a logarithmic axis
_HEADROOM = 0.15  # of the span of the finite values: how far above them the unlimited ones are drawn
_GREY = MOST_CURVES  # the number of a colour that no curve has
# What is drawn by default: of the first group whose first result a study has, those that it has.
_FAVOURITES = (
    (LIFE, "design_cycles"),
    ("cycles", "miner_cycles"),
    ("bore_residual_hoop_stress", "pressure", "overstrain", "elastic_pressure_limit"),
    ("overstrain", "pressure", "bore_strain"),
)


class View(NamedTuple):
    """The results to show, the key along the axis (None for the row's number), and the key that tells curves apart."""

    results: Sequence[Quantity]
    x: str | None
    by: str | None


def choose_view(design: Design, layout: Layout, keys: Sequence[str], names: Sequence[str]) -> View:
    """`keys` and `names` are what `--x` and `--y` ask for. By default the longest axis of a grid goes along x."""
    results = {quantity.name: quantity for quantity in layout.results if quantity.kind is not TEXT}
    varied = {varied.key: varied for varied in design.variables if not varied.is_label}
    for option, asked, known, most in (("--y", names, results, MOST_PANELS), ("--x", keys, varied, 2)):
        for name in asked:
            if name not in known and name in ("collapse_pressure", "collapse_margin", "estimated_error"):
                raise CaseError(f"{option} {name}: a study computes that only with --thorough; add the option")
            if name not in known:
                raise CaseError(f"{option} {name}: {did_you_mean(name, list(known))}use one of: {', '.join(known)}")
        if len(set(asked)) != len(asked) or len(asked) > most:
            raise CaseError(f"{option}: give at most {most} names, each once")
    axes = sorted((factor for factor in design.factors if factor.is_axis and factor.size > 1), key=lambda f: -f.size)
    grid = [factor.columns[0][0].key for factor in axes]
    x = keys[0] if keys else next((key for key in (*grid, *varied) if varied[key].numeric), None)
    by = keys[1] if len(keys) > 1 else next((key for key in grid if key != x), None)
    if x and not varied[x].numeric:
        raise CaseError(f"--x {x}: is not a number; give it second, for one curve a value")
    if by and by not in grid:
        raise CaseError(f"--x {by}: the second key must be one that --vary gives several values of")
    given = {key.removeprefix("autofrettage.") for key in varied}
    group = next((group for group in _FAVOURITES if group[0] in results), ())
    favourites = [name for name in group if name in results and name not in given]
    return View([results[name] for name in names or favourites or list(results)[:2]], x, by)


def figures(design: Design, store: ColumnStore, summary: Summary, view: View, title: str) -> list[Figure]:
    """The distributions come first for random samples. Of many rows, evenly spread ones are drawn."""
    curves, held = _curves(design, store, view)
    along = store.quantities[view.x] if view.x else Quantity("row", NUMBER, "row")
    x_values = store.numbers(view.x) if view.x else np.arange(1.0, design.size + 1)
    joined = view.x is not None and all(factor.is_axis for factor in design.factors)
    if joined:
        curves = [(label, rows[np.argsort(x_values[rows], kind="stable")]) for label, rows in curves]
    log = any(getattr(values, "log", False) for f in design.factors for v, values in f.columns if v.key == view.x)
    against, spreads = [], []
    for result in view.results:
        values = store.numbers(result.name)
        axis = _axis(result, values)
        points = [(label, x_values[rows], values[rows]) for label, rows in curves]
        series = _against(points, "line" if joined else "points", axis.log)
        against.append(Panel(held, Axis(along.name, along.kind, log), axis, series))
        if design.is_random and len(values := values[~np.isnan(values)]):
            spreads.append(_distribution(result, values, _failure_marks(summary) if result.name == LIFE else []))
    found = [Figure("distribution", title, spreads)] if spreads else []
    return [*found, Figure("scatter", title, against)]


def _axis(result: Quantity, values: Array) -> Axis:
    finite = values[np.isfinite(values)]
    is_wide = len(finite) and finite.min() > 0 and finite.max() > _LOG_RATIO * finite.min()
    return Axis(result.label, result.kind, log=bool(is_wide))


def _against(curves: Sequence[tuple[str, Array, Array]], style: Literal["line", "points"], log: bool) -> list[Series]:
    """A series for each label with its x and y. Unlimited values are points on a dashed line above all the others."""
    series = [Series(label, x, y, style, colour) for colour, (label, x, y) in enumerate(curves)]
    along, values = np.concatenate([x for _, x, _ in curves]), np.concatenate([y for _, _, y in curves])
    if not np.isinf(values).any():
        return series
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if len(finite) else (1.0, 1.0)
    level = high * (high / low) ** _HEADROOM if log else high + _HEADROOM * (high - low)
    level = level if level > high else high + _HEADROOM * (abs(high) or 1)
    for colour, (label, x, y) in enumerate(curves):
        unlimited = np.where(np.isinf(y), level, np.nan)
        series.append(Series(label and f"{label}: {UNLIMITED}", x, unlimited, "points", colour))
    ends = [np.fmin.reduce(along), np.fmax.reduce(along)]
    return [*series, Series(f"points on this line are {UNLIMITED}", ends, [level, level], "dashed", _GREY)]


def _distribution(result: Quantity, values: Array, more: Sequence[Series]) -> Panel:
    """The curve ends at the share of the values that are finite."""
    unlimited = int(np.isinf(values).sum())
    shares = np.linspace(0, (len(values) - unlimited) / len(values), _CURVE_POINTS)
    curve, marked = quantiles(values, shares), quantiles(values, _MARKED_SHARES)
    *others, last = [f"{100 * share:g}" for share in _MARKED_SHARES[: np.isfinite(marked).sum()]] or [""]
    label = f"percentiles {', '.join(others)} and {last}" if others else f"percentile {last}"
    series = [Series("", curve, shares, colour=0), Series(label, marked, _MARKED_SHARES, "marker", 1), *more]
    axis = _axis(result, np.concatenate([curve, *(np.asarray(one.x) for one in more)]))
    title = f"{unlimited} of {len(values)} samples are {UNLIMITED}" if unlimited else ""
    return Panel(title, axis, Axis("share of the samples below", FRACTION), series)


def _failure_marks(summary: Summary) -> list[Series]:
    """Each probability of failure, on a line between its bounds."""
    marks = []
    for number in count(1):
        count_name, name = failure_names(number)
        if name not in summary:
            break
        cycles, shares = summary[count_name], [summary[f"{name}{end}"] for end in ("", "_low", "_high")]
        share, low, high = (worded(one, summary.quantities[name], "si")[0] for one in shares)
        label = f"{share} % fail before {cycles_text(cycles)} ({low} to {high} %)"
        marks.append(Series("", [cycles, cycles], shares[1:], colour=number + 1))
        marks.append(Series(label, [cycles], shares[:1], "marker", number + 1))
    return marks


def _curves(design: Design, store: ColumnStore, view: View) -> tuple[list[tuple[str, Rows]], str]:
    """The rows of each curve, and words for the further keys of a grid, which are held at their middle values."""
    axes = {factor.columns[0][0].key: number for number, factor in enumerate(design.factors) if factor.is_axis}
    fixed = {number for key, number in axes.items() if key == view.by or view.x not in (None, key)}
    free = [number for number in range(len(design.factors)) if number not in fixed]
    sizes = [design.factors[number].size for number in free]

    def named(key: str, place: int) -> str:
        (value,), quantity = design.factors[axes[key]].columns[0][1].take(np.array([place])), store.quantities[key]
        try:
            return f"{key} = {' '.join(worded(parse_quantity(value, quantity.kind), quantity, store.system))}".strip()
        except CaseError:
            return f"{key} = {value}"

    size = int(np.prod(sizes))
    rows = np.zeros(min(size, MOST_POINTS), dtype=np.intp)
    if free:
        for number, places in zip(free, np.unravel_index(evenly_spread(size, MOST_POINTS), sizes), strict=True):
            rows += places * design.strides[number]
    held = {key: design.factors[n].size // 2 for key, n in axes.items() if n not in free and key != view.by}
    rows += sum(place * design.strides[axes[key]] for key, place in held.items())
    words = ", ".join(named(key, place) for key, place in held.items())
    if view.by is None:
        return [("", rows)], words
    places = evenly_spread(design.factors[axes[view.by]].size, MOST_CURVES).tolist()
    return [(named(view.by, place), rows + place * design.strides[axes[view.by]]) for place in places], words
