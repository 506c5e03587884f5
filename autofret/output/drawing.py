"""What `--plot` and `--report` agree on before either draws: units, labels, limits, ticks and colours."""

import math
import re
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from autofret.chart import Axis, Band, Field, Figure, Panel, Series
from autofret.numerics import Array, Mask
from autofret.output.contours import outlines
from autofret.output.values import printable, shown_unit
from autofret.units import System

# Okabe and Ito's colours for colour-blind readers, less the yellow; then darker ones, mostly from Tol's muted scheme.
PALETTE: tuple[str, ...] = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
PALETTE += ("#882255", "#999933", "#332288", "#8c8c8c", "#8c510a")
SHADES = ("#fdf1d8", "#d9e7f5", "#e0f0e3", "#f1e1ec", "#e8e8e8")
# Of a field, from zero outwards: blue below it, and red above.
COLD, WARM = (
    ("#e3eef7", "#bcd7ec", "#8fbde0", "#5f9fd0", "#3a7fbd", "#24609f"),
    ("#fdeee0", "#fad2b0", "#f4ac7c", "#e8824f", "#d15a30", "#a93a1c"),
)
SHAPES = ("o", "D", "s", "^", "v")  # of markers, in matplotlib's letters
INK, FRAME, GRID = "#1f2328", "#59636e", "#00000018"
CLOUD = 500  # a series with more points than this is drawn small and translucent

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS = {"degC": "°C", "mm2": "mm²", "in2": "in²"}


class Scale(NamedTuple):
    """An axis in the units shown. `crosses_zero` asks for a zero line."""

    label: str
    log: bool
    low: float
    high: float
    ticks: dict[float, str]
    minor_ticks: list[float]
    crosses_zero: bool

    def share(self, values: ArrayLike) -> Array:
        """How far along the axis values lie, from 0 to 1."""
        measure = np.log10 if self.log else np.asarray
        low, high = measure([self.low, self.high])
        return np.asarray((measure(values) - low) / (high - low))


class Trace(NamedTuple):
    """A series in the units shown, with NaN in both x and y wherever a point cannot be drawn."""

    label: str
    x: Array
    y: Array
    style: str
    colour: str
    shape: str

    @property
    def joined(self) -> bool:
        return self.style in ("line", "dashed")

    @property
    def opacity(self) -> float:
        """Of one point, so that a cloud shows where it is dense."""
        return 1.0 if self.joined else min(1.0, max(0.08, math.sqrt(CLOUD / len(self.x))))

    def lone_points(self) -> Mask:
        """The points with a gap on both sides, which a line alone would not show."""
        present = np.pad(~np.isnan(self.x), 1)
        return np.asarray(present[1:-1] & ~present[:-2] & ~present[2:])


class Shade(NamedTuple):
    """A band in the units shown, within the axis."""

    label: str
    start: float
    stop: float
    colour: str


class Zone(NamedTuple):
    """Where a field is above a level, as closed `loops` in the units shown. The next zone is painted over it."""

    label: str
    loops: list[Array]
    colour: str


class Drawing(NamedTuple):
    """A panel that is ready to draw. Zones, shades and traces are in the order of painting, and lie within the axes."""

    title: str
    x: Scale
    y: Scale
    zones: list[Zone]
    shades: list[Shade]
    traces: list[Trace]
    legend: list[Trace | Shade | Zone]


def drawings(figure: Figure, system: System) -> list[Drawing]:
    """A figure's panels. Bands with one label have one colour in all of them."""
    labels = dict.fromkeys(band.label for panel in figure.panels for band in panel.bands)
    colours = {label: SHADES[place % len(SHADES)] for place, label in enumerate(labels)}
    return [_drawing(panel, colours, system) for panel in figure.panels]


def one_line(text: str) -> str:
    """Users' text on one line, without the control characters that XML forbids."""
    return " ".join(printable(text).split())


def typeset(unit: str) -> str:
    """A unit as it is printed in a book: "MPa*sqrt(m)" becomes "MPa√m"."""
    return _UNITS.get(unit) or re.sub(r"\*sqrt\((\w+)\)", r"√\1", unit)


def capitalised(label: str) -> str:
    """A label with a capital letter, unless it starts with a key or a symbol."""
    return label[0].upper() + label[1:] if re.match(r"[a-z]{3,}(?![\w.])", label) else label


def _drawing(panel: Panel, colours: dict[str, str], system: System) -> Drawing:
    traces = _traces(panel, system)
    bands = [_band(band, panel.x, system) for band in panel.bands if abs(band.stop - band.start) > 0]
    ends = _shown([end for band in panel.bands for end in band[1:] if band.start != band.stop], panel.x, system)
    margin = 0.0 if bands or all(trace.joined for trace in traces) else 0.03
    x = _scale(panel.x, [ends, *(trace.x for trace in traces)], margin, system)
    y = _scale(panel.y, [trace.y for trace in traces], 0.05, system)
    zones: list[Zone] = []
    if field := panel.field:
        grid = _shown(field.x, panel.x, system), _shown(field.y, panel.y, system)
        x, y = _scale(panel.x, [grid[0]], 0.0, system), _scale(panel.y, [grid[1]], 0.0, system)
        zones = _zones(field, *grid, system)
        traces += _zero_line(field, *grid)
    shades = [Shade(one_line(label), max(a, x.low), min(b, x.high), colours[label]) for label, a, b in bands]
    shades = [shade for shade in shades if shade.start < shade.stop]
    entries: list[Trace | Shade | Zone] = [*zones, *traces, *shades]
    legend = {(entry.label, entry.colour, getattr(entry, "style", "")): entry for entry in entries if entry.label}
    # The narrow band goes over the wide one, a line over its points, and a marker over everything.
    shades.sort(key=lambda shade: shade.start - shade.stop)
    traces.sort(key=lambda trace: {"points": 0, "marker": 2}.get(trace.style, 1))
    return Drawing(one_line(panel.title), x, y, zones, shades, traces, list(legend.values()))


def _zones(field: Field, x: Array, y: Array, system: System) -> list[Zone]:
    """In equal, round steps, of which zero is one. Neither side of it has more than there are colours."""
    unit, scale = shown_unit(field.kind, system)
    values = np.asarray(field.values, dtype=float) / scale
    step, decimals = _round_step(max(float(np.abs(values).max()), 1e-9) / len(COLD))
    zones = []
    for number in range(math.floor(values.min() / step), math.ceil(values.max() / step)):
        ends = (f"{step * end:.{max(decimals, 0)}f}".replace("-", "−") for end in (number, number + 1))
        colour = WARM[number] if number >= 0 else COLD[-1 - number]
        zones.append(Zone(f"{' to '.join(ends)} {typeset(unit)}", outlines(x, y, values, number * step), colour))
    return zones


def _zero_line(field: Field, x: Array, y: Array) -> list[Trace]:
    loops = outlines(x, y, -np.asarray(field.values, dtype=float), 0.0)
    parts = [np.append(loop, [[np.nan, np.nan]], axis=0) for loop in loops]
    if not parts:
        return []
    across, up = np.concatenate(parts).T
    return [Trace(one_line(field.zero_label), across, up, "line", INK, "o")]


def _band(band: Band, axis: Axis, system: System) -> Band:
    start, stop = sorted(end / shown_unit(axis.kind, system)[1] for end in (band.start, band.stop))
    return Band(band.label, start, stop)


def _traces(panel: Panel, system: System) -> list[Trace]:
    traces: list[Trace] = []
    for series, colour in zip(panel.series, _colours(panel.series), strict=True):
        x, y = np.broadcast_arrays(_shown(series.x, panel.x, system), _shown(series.y, panel.y, system))
        gap = np.isnan(x) | np.isnan(y)
        if gap.all():
            continue
        earlier = sum(trace.style == series.style for trace in traces)
        shape = SHAPES[earlier % len(SHAPES)] if series.style == "marker" else "o"
        x, y = np.where(gap, np.nan, x), np.where(gap, np.nan, y)
        traces.append(Trace(one_line(series.label), x, y, series.style, colour, shape))
    return traces


def _colours(series: Sequence[Series]) -> list[str]:
    taken = {one.colour for one in series}
    free = (number for number in count() if number not in taken)
    return [PALETTE[(next(free) if one.colour is None else one.colour) % len(PALETTE)] for one in series]


def _shown(values: ArrayLike, axis: Axis, system: System) -> Array:
    array = np.asarray(values, dtype=float).ravel()
    drawable = (np.abs(array) < 1e200) & (array > 1e-200 if axis.log else True)  # leaves room for margins
    return np.where(drawable, array, np.nan) / shown_unit(axis.kind, system)[1]


def _scale(axis: Axis, arrays: list[Array], margin: float, system: System) -> Scale:
    unit = typeset(shown_unit(axis.kind, system)[0])
    label = capitalised(one_line(axis.label)) + (f" [{unit}]" if unit else "")
    values = np.concatenate([np.empty(0), *arrays])
    values = values[~np.isnan(values)]
    if axis.log:
        values = np.log10(values)
    least, most = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    pad = margin * (most - least)
    if most - least <= max(1e-7 * abs(most), 1e-200):
        pad = 0.5 if axis.log or abs(most) < 1e-100 else 0.05 * abs(most)
    low, high = least - pad, most + pad
    if axis.log:
        return Scale(label, True, 10**low, 10**high, *_log_ticks(10**low, 10**high), False)
    crosses_zero = min(-least, most) > 1e-4 * (most - least)  # more than rounding noise
    return Scale(label, False, low, high, _linear_ticks(low, high), [], crosses_zero)


def _round_step(rough: float) -> tuple[float, int]:
    """The next round number, and the decimals that its multiples need; fewer than none for tens and hundreds."""
    exponent = math.floor(math.log10(rough))
    factor = next(factor for factor in (1, 2, 2.5, 5, 10) if factor * 10.0**exponent >= rough)
    return factor * 10.0**exponent, (factor == 2.5) - (factor == 10) - exponent


def _linear_ticks(low: float, high: float) -> dict[float, str]:
    step, decimals = _round_step((high - low) / 7.5)
    ticks = [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    plain = decimals <= 5 and max(-low, high) < 1e6
    texts = [f"{tick:.{max(0, decimals)}f}" if plain else _scientific(tick) for tick in ticks]
    return {tick: text.replace("-", "−") for tick, text in zip(ticks, texts, strict=True)}


def _log_ticks(low: float, high: float) -> tuple[dict[float, str], list[float]]:
    def multiples(factors: Sequence[int], stride: int = 1) -> list[float]:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        values = [factor * 10.0**power for power in powers if power % stride == 0 for factor in factors]
        return [value for value in values if low * (1 - 1e-9) <= value <= high * (1 + 1e-9)]

    decades = math.log10(high) - math.log10(low)
    ticks = multiples([1], math.ceil(decades / 8)) if decades > 2.2 else multiples([1, 2, 5])
    if len(ticks) < 3 and decades < 1:
        return _linear_ticks(low, high), []
    plain = ticks[0] >= 1e-3 and ticks[-1] < 1e5
    minor = multiples(range(1, 10) if decades < 8 else [1]) if decades < 40 else []
    labelled = {tick: f"{tick:g}" if plain else _scientific(tick) for tick in ticks}
    return labelled, [tick for tick in minor if tick not in labelled]


def _scientific(value: float) -> str:
    if value == 0:
        return "0"
    digits, exponent = f"{value:.9e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(digits) == 1 else f"{float(digits):.10g}×{power}"
