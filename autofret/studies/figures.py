"""A study's figures: results against one or two varied keys, and the distribution of random samples."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from autofret.chart import Axis, Figure, Panel, Series
from autofret.errors import CaseError
from autofret.keys import did_you_mean
from autofret.numerics import Rows
from autofret.output.values import worded
from autofret.result import Quantity
from autofret.studies.column_store import ColumnStore
from autofret.studies.design import Design
from autofret.studies.layout import Layout
from autofret.units import FRACTION, NUMBER, TEXT, parse_quantity

MOST_POINTS, MOST_CURVES, MOST_PANELS = 4000, 10, 4
# What is drawn by default: of the first group whose first result a study has, those that it has.
_FAVOURITES = (
    ("cycles_to_failure", "cycles_without_autofrettage"),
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


def figures(design: Design, store: ColumnStore, view: View, title: str) -> list[Figure]:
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
        lowest = np.fmin.reduce(values)
        axis = Axis(result.label, result.kind, log=bool(lowest > 0 and np.fmax.reduce(values) > 300 * lowest))
        series = [Series(label, x_values[rows], values[rows], "line" if joined else "points") for label, rows in curves]
        against.append(Panel(held, Axis(along.name, along.kind, log), axis, series))
        if design.is_random and len(values := values[~np.isnan(values)]):
            shares = np.linspace(0, 1, 501)
            quantiles = np.quantile(values, shares, overwrite_input=True)
            marks = Series("percentiles 5, 50 and 95", quantiles[25::225], shares[25::225], "marker", 1)
            curve = Series("", quantiles, shares, colour=0)
            spreads.append(Panel("", axis, Axis("share of the samples below", FRACTION), [curve, marks]))
    found = [Figure("distribution", title, spreads)] if spreads else []
    return [*found, Figure("scatter", title, against)]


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

    count = int(np.prod(sizes))
    rows = np.zeros(min(count, MOST_POINTS), dtype=np.intp)
    if free:
        for number, places in zip(free, np.unravel_index(_spread(count, MOST_POINTS), sizes), strict=True):
            rows += places * design.strides[number]
    held = {key: design.factors[n].size // 2 for key, n in axes.items() if n not in free and key != view.by}
    rows += sum(place * design.strides[axes[key]] for key, place in held.items())
    words = ", ".join(named(key, place) for key, place in held.items())
    if view.by is None:
        return [("", rows)], words
    places = _spread(design.factors[axes[view.by]].size, MOST_CURVES).tolist()
    return [(named(view.by, place), rows + place * design.strides[axes[view.by]]) for place in places], words


def _spread(count: int, most: int) -> Rows:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)
