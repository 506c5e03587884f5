"""Panels as SVG to go inside the report, drawn without matplotlib. The page sets their titles and legends."""

import textwrap
from html import escape
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from autofret.numerics import Array
from autofret.output.drawing import CLOUD, FRAME, GRID, INK, Drawing, Scale, Shade, Trace, Zone

# Sizes are in pixels at the printed size.
WIDE, NARROW = (560, 310), (340, 255)
TEXT, LINE, LETTER = 11, 13, 6.2  # the font's size, its line spacing, and the width of a digit

_MARKERS = {
    "o": "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z",
    "D": "m0-5.5l5.5 5.5-5.5 5.5-5.5-5.5z",
    "s": "m-4-4h8v8h-8z",
    "^": "m0-5.5l5 9h-10z",
    "v": "m0 5.5l5-9h-10z",
}


class _Ruler(NamedTuple):
    """Where an axis lies on the page."""

    scale: Scale
    start: float
    stop: float

    def __call__(self, values: ArrayLike) -> Array:
        return self.start + self.scale.share(values) * (self.stop - self.start)


def panel_svg(panel: Drawing, size: tuple[int, int] = WIDE) -> str:
    """The axes and the data. The text's size has a limit however many points there are."""
    width, height = size
    x_label = textwrap.wrap(panel.x.label, int((width - 80) / LETTER))
    y_label = textwrap.wrap(panel.y.label, int((height - 40) / LETTER))
    left = round(LINE * len(y_label) + 12 + LETTER * max(4, *map(len, panel.y.ticks.values())))
    right, top, bottom = width - 18, 7, height - 23 - LINE * len(x_label)
    x, y = _Ruler(panel.x, left, right), _Ruler(panel.y, bottom, top)
    middle_x, middle_y = (left + right) / 2, (top + bottom) / 2
    name = escape(f"{panel.y.label} against {panel.x.label}")
    parts = [
        f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{name}" font-size="{TEXT}" fill="{INK}">',
        *(_zone(zone, x, y) for zone in panel.zones),
        *(_shade(shade, x, y) for shade in panel.shades),
        *_frame(x, y),
        *_tick_labels(x, y),
        *(_text(line, middle_x, bottom + 32 + LINE * place) for place, line in enumerate(x_label)),
        '<g transform="rotate(-90)">',
        *(_text(line, -middle_y, TEXT + LINE * place) for place, line in enumerate(y_label)),
        "</g>",
        *(_trace(trace, x(trace.x), y(trace.y)) for trace in panel.traces),
        "</svg>",
    ]
    return "\n".join(parts)


def key_svg(entry: Trace | Shade | Zone) -> str:
    """The sample that stands beside a label in a legend."""
    if isinstance(entry, Shade | Zone):
        sample = f'<path d="M1 2h22v10H1z" fill="{entry.colour}" stroke="{FRAME}" stroke-width=".5"/>'
    else:
        x = np.array([1.0, 23.0] if entry.joined else [12.0])
        sample = _trace(entry._replace(x=x), x, np.full_like(x, 7))
    return f'<svg viewBox="0 0 24 14" aria-hidden="true">{sample}</svg>'


def _text(text: str, x: float, y: float, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _stroke(path: str, colour: str, width: float, more: str = "") -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width:g}"{more}/>'


def _shade(shade: Shade, x: _Ruler, y: _Ruler) -> str:
    start, stop = x([shade.start, shade.stop])
    return f'<path d="M{start:.1f} {y.start}H{stop:.1f}V{y.stop}H{start:.1f}z" fill="{shade.colour}"/>'


def _zone(zone: Zone, x: _Ruler, y: _Ruler) -> str:
    path = "".join(f"{_line(x(loop[:, 0]), y(loop[:, 1]))}z" for loop in zone.loops)
    return f'<path d="{path}" fill="{zone.colour}"/>'


def _frame(x: _Ruler, y: _Ruler) -> list[str]:
    def upright(values: list[float], end: float) -> str:
        return "".join(f"M{place:.1f} {y.start}V{end}" for place in x(values))

    def level(values: list[float], end: float) -> str:
        return "".join(f"M{x.start} {place:.1f}H{end}" for place in y(values))

    across, up = list(x.scale.ticks), list(y.scale.ticks)
    frame = f"M{x.start} {y.start}H{x.stop}V{y.stop}H{x.start}z"
    frame += upright(across, y.start + 4) + upright(x.scale.minor_ticks, y.start + 2)
    frame += level(up, x.start - 4) + level(y.scale.minor_ticks, x.start - 2)
    parts = [_stroke(upright(across, y.stop) + level(up, x.stop), GRID, 0.8), _stroke(frame, FRAME, 0.8)]
    zero = upright([0] if x.scale.crosses_zero else [], y.stop) + level([0] if y.scale.crosses_zero else [], x.stop)
    return [*parts, _stroke(zero, FRAME, 0.8, ' class="zero"')] if zero else parts


def _tick_labels(x: _Ruler, y: _Ruler) -> list[str]:
    across = list(x.scale.ticks.items())
    closest = np.diff(x([tick for tick, _ in across])).min(initial=np.inf)
    crowded = LETTER * max(len(text) for _, text in across) + 3 > closest
    return [
        *(_text(text, float(x(tick)), y.start + 16) for tick, text in across[:: 2 if crowded else 1]),
        *(_text(text, x.start - 7, float(y(tick)) + 4, "end") for tick, text in y.scale.ticks.items()),
    ]


def _trace(trace: Trace, x: Array, y: Array) -> str:
    present = ~np.isnan(x)
    if trace.joined:
        more = ' stroke-linejoin="round"' + (' stroke-dasharray="6 3"' if trace.style == "dashed" else "")
        lone = trace.lone_points()
        return _stroke(_line(x, y), trace.colour, 1.7, more) + _dots(x[lone], y[lone], trace.colour, 4.5)
    if len(x) > CLOUD:
        return _cloud(x[present], y[present], trace)
    if trace.style == "points":
        return _dots(x[present], y[present], trace.colour, 4.5)
    path = "".join(f"M{a:.1f} {b:.1f}{_MARKERS[trace.shape]}" for a, b in zip(x[present], y[present], strict=True))
    return f'<path d="{path}" fill="{trace.colour}" stroke="{INK}" stroke-width=".9"/>'


def _line(x: Array, y: Array) -> str:
    """Of each run of points within half a pixel of x, only the ends and the extremes are kept, which looks the same."""
    column = np.floor(2 * x)
    starts = np.flatnonzero(np.append(True, column[1:] != column[:-1]))
    steps, command = [], "M"
    for start, stop in zip(starts.tolist(), [*starts[1:].tolist(), len(x)], strict=True):
        if np.isnan(x[start]):
            command = "M"
            continue
        run = y[start:stop]
        for place in sorted({0, int(run.argmin()), int(run.argmax()), len(run) - 1}):
            steps.append(f"{command}{x[start + place]:.1f} {run[place]:.1f}")
            command = "L"
    return "".join(steps)


def _dots(x: Array, y: Array, colour: str, diameter: float, more: str = "") -> str:
    path = "".join(f"M{a:g} {b:g}h0" for a, b in zip(x.round(1).tolist(), y.round(1).tolist(), strict=True))
    return _stroke(path, colour, diameter, f' stroke-linecap="round"{more}') if path else ""


def _cloud(x: Array, y: Array, trace: Trace) -> str:
    """One dot for each occupied cell of a two-pixel grid, in five strengths according to how many points it holds."""
    cells, counts = np.unique(2 * np.rint(x / 2) + 2j * np.rint(y / 2), return_counts=True)
    strengths = np.ceil(5 * (1 - (1 - trace.opacity) ** counts))
    groups = {strength / 5: cells[strengths == strength] for strength in range(1, 6)}
    return "".join(
        _dots(group.real, group.imag, trace.colour, 2.6, f' stroke-opacity="{opacity:g}"')
        for opacity, group in groups.items()
    )
