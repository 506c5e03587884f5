"""Figures as PNG, SVG or PDF files, drawn by matplotlib with no display. They hold no date or random name."""

from __future__ import annotations

import io
import math
import os
import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from autofret.cautions import Caution
from autofret.chart import Figure
from autofret.errors import MissingExtraError
from autofret.output.drawing import CLOUD, FRAME, GRID, INK, Drawing, Shade, Trace, Zone, drawings, one_line
from autofret.output.fonts import families_for, quiet_about_fonts
from autofret.units import System

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Canvas

# Sizes are in points, 72 to the inch.
TEXT, HEADING, TITLE, LEADING = 9.0, 10.0, 12.0, 1.3
MARGIN, GAP = 12.0, 14.0
LEGEND_KEY = 4.3 * TEXT  # a legend column, less its text
DOTS_PER_INCH = 200

_STYLE: dict[Any, Any] = {
    "font.size": TEXT,
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": FRAME,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "xtick.color": FRAME,
    "ytick.color": FRAME,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.handlelength": 2.2,
    "legend.handletextpad": 0.6,
    "legend.columnspacing": 1.5,
    "legend.labelspacing": 0.4,
    "agg.path.chunksize": 10_000,
    "pdf.fonttype": 42,  # TrueType; publishers refuse the default, Type 3
    "svg.fonttype": "none",  # text stays text, to search and edit
    "svg.hashsalt": "autofret",
}
_METADATA: dict[str, dict[str, str | None]] = {
    "png": {"Software": "autofret"},
    "svg": {"Creator": "autofret", "Date": None},
    "pdf": {"Creator": "autofret", "CreationDate": None},
}


def plot_files(
    figures: Sequence[Figure], path: Path, system: System, warn: Callable[[Caution], None] = lambda warning: None
) -> dict[Path, bytes]:
    """The first figure at `path`, and the others beside it as `<stem>.<name>.<ending>`. The ending sets the format."""
    backend = os.environ.pop("MPLBACKEND", None)  # none is used, and the import fails on one that is not installed
    try:
        import matplotlib
    except ImportError:
        raise MissingExtraError("--plot", "matplotlib", "plot") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    ending = path.suffix[1:].lower()
    files = {}
    with matplotlib.rc_context(), quiet_about_fonts():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        if ending != "svg":  # whose viewer chooses the fonts
            matplotlib.rcParams["font.family"], missing = families_for("".join(_all_texts(figures, system)))
            if missing:
                words = f"--plot: no installed font has the letters {''.join(missing[:20])}, so they are drawn as boxes"
                remedy = f"use --plot svg, or install one and delete the font list in {matplotlib.get_cachedir()}"
                warn(Caution("missing-font", f"{words}; {remedy}"))
        for place, figure in enumerate(figures):
            buffer = io.BytesIO()
            _canvas(figure, system).savefig(buffer, format=ending, dpi=DOTS_PER_INCH, metadata=_METADATA[ending])
            name = re.sub(r"[^\w.-]+", "-", figure.name)
            files[path.with_name(f"{path.stem}.{name}{path.suffix}") if place else path] = buffer.getvalue()
    return files


def _all_texts(figures: Sequence[Figure], system: System) -> Iterator[str]:
    for figure in figures:
        yield one_line(figure.title)
        for panel in drawings(figure, system):
            yield from (panel.title, panel.x.label, panel.y.label, *panel.x.ticks.values(), *panel.y.ticks.values())
            yield from (entry.label for entry in panel.legend)


class _Texts(NamedTuple):
    """A panel's texts, wrapped to fit it, and the room that they take around its axes."""

    title: str
    x_label: str
    y_label: str
    legend: list[str]
    legend_columns: int
    above: float
    left: float
    below: float
    legend_height: float


def _canvas(figure: Figure, system: System) -> Canvas:
    """Lay the panels out two abreast, each with its legend below it. The figure grows to hold the texts."""
    from matplotlib.figure import Figure as Canvas

    panels = drawings(figure, system)
    columns = 2 if len(panels) > 1 else 1
    axes_width, axes_height = (300.0, 215.0) if columns == 2 else (410.0, 270.0)
    texts = [_texts(panel, axes_width, axes_height) for panel in panels]
    left = max(text.left for text in texts)
    pitch = left + axes_width + 2 * GAP
    width = MARGIN + columns * pitch
    title = _wrapped(one_line(figure.title), width - 2 * MARGIN, TITLE, "bold")
    height = MARGIN + _height(title, TITLE)
    bottoms = []
    for first in range(0, len(panels), columns):
        row = texts[first : first + columns]
        height += GAP / 2 + max(text.above for text in row) + axes_height
        bottoms.append(height)
        height += max(text.below + text.legend_height for text in row) + MARGIN

    canvas = Canvas(figsize=(width / 72, height / 72))
    canvas.text(0.5, 1 - MARGIN / height, title, ha="center", va="top", size=TITLE, weight="bold")
    for place, (panel, text) in enumerate(zip(panels, texts, strict=True)):
        alone = place == len(panels) - 1 and place % columns == 0
        x = MARGIN + left + pitch * ((columns - 1) / 2 if alone else place % columns)
        y = height - bottoms[place // columns]
        axes = canvas.add_axes((x / width, y / height, axes_width / width, axes_height / height))
        _draw_frame(axes, panel, text)
        _draw_data(axes, panel)
        _draw_legend(axes, panel, text, text.below / axes_height)
    return canvas


def _texts(panel: Drawing, width: float, height: float) -> _Texts:
    title = _wrapped(panel.title, width, HEADING)
    x_label, y_label = _wrapped(panel.x.label, width, TEXT), _wrapped(panel.y.label, height, TEXT)
    legend = [_wrapped(entry.label, width - LEGEND_KEY, TEXT) for entry in panel.legend]
    columns = _legend_columns([_width(label, TEXT) + LEGEND_KEY for label in legend], width + 2 * GAP)
    rows = math.ceil(len(legend) / columns)
    extra_lines = sum(label.count("\n") for label in legend)
    ticks = max(_width(text, TEXT) for text in panel.y.ticks.values())
    return _Texts(
        title,
        x_label,
        y_label,
        legend,
        columns,
        above=_height(title, HEADING) + 6,
        left=_height(y_label, TEXT) + ticks + 11,
        below=_height(x_label, TEXT) + 27,
        legend_height=(rows + extra_lines) * 1.5 * TEXT,
    )


def _legend_columns(widths: list[float], room: float) -> int:
    """The fewest columns that give the fewest rows. Matplotlib fills a legend by columns, the longer ones first."""
    for rows in range(1, len(widths)):
        columns = math.ceil(len(widths) / rows)
        if sum(column.max() for column in np.array_split(widths, columns)) <= room:
            return columns
    return 1


def _width(text: str, size: float, weight: str = "normal") -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import TextToPath

    font, measure = FontProperties(size=size, weight=weight), TextToPath().get_text_width_height_descent
    return max((measure(line, font, False)[0] for line in text.splitlines()), default=0.0)


def _height(text: str, size: float) -> float:
    return len(text.splitlines()) * size * LEADING


def _wrapped(text: str, room: float, size: float, weight: str = "normal") -> str:
    lines, letters = text, len(text)
    while (width := _width(lines, size, weight)) > room:
        letters = min(letters - 1, int(letters * room / width))
        lines = textwrap.fill(text, letters)
    return lines


def _draw_frame(axes: Axes, panel: Drawing, text: _Texts) -> None:
    axes.set(xscale="log" if panel.x.log else "linear", yscale="log" if panel.y.log else "linear")
    for axis, scale, zero_line in ((axes.xaxis, panel.x, axes.axvline), (axes.yaxis, panel.y, axes.axhline)):
        axis.set_ticks(list(scale.ticks), list(scale.ticks.values()))
        axis.set_ticks(scale.minor_ticks, [""] * len(scale.minor_ticks), minor=True)
        if scale.crosses_zero:
            zero_line(0, color=FRAME, linewidth=0.7, zorder=1)
    axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    axes.set(xlabel=text.x_label, ylabel=text.y_label)
    axes.set_title(text.title, size=HEADING, y=1)
    axes.grid(color=GRID, linewidth=0.6)


def _draw_data(axes: Axes, panel: Drawing) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path as Outline

    for zone in panel.zones:
        outline = Outline.make_compound_path(*(Outline(loop, closed=True) for loop in zone.loops))
        axes.add_patch(PathPatch(outline, facecolor=zone.colour, linewidth=0, zorder=0))
    for shade in panel.shades:
        axes.axvspan(shade.start, shade.stop, color=shade.colour, linewidth=0, zorder=0)
    for trace in panel.traces:
        look = _look(trace)
        if trace.style == "points" and len(trace.x) > CLOUD:
            # As vectors, a large cloud makes a file of megabytes that is slow to open.
            look |= {"markersize": 2, "alpha": trace.opacity, "rasterized": len(trace.x) > 4 * CLOUD}
        axes.plot(trace.x, trace.y, clip_on=False, zorder=3, **look)
        if trace.joined and (lone := trace.lone_points()).any():
            axes.plot(trace.x[lone], trace.y[lone], clip_on=False, zorder=3, **_look(trace._replace(style="points")))


def _look(trace: Trace) -> dict[str, Any]:
    if trace.joined:
        return {"color": trace.colour, "linewidth": 1.5, "linestyle": "--" if trace.style == "dashed" else "-"}
    look = {"color": trace.colour, "linestyle": "none", "marker": trace.shape, "markersize": 4, "markeredgewidth": 0}
    return look | ({"markersize": 7, "markeredgewidth": 0.8, "markeredgecolor": INK} if trace.style == "marker" else {})


def _draw_legend(axes: Axes, panel: Drawing, text: _Texts, drop: float) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    if not panel.legend:
        return
    keys = [
        Patch(facecolor=entry.colour, edgecolor=FRAME, linewidth=0.4)
        if isinstance(entry, Shade | Zone)
        else Line2D([], [], **_look(entry))
        for entry in panel.legend
    ]
    # The labels are set afterwards, because matplotlib 3.8 leaves out any that starts with an underscore.
    legend = axes.legend(
        keys, ["-"] * len(keys), loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=text.legend_columns
    )
    for placeholder, label in zip(legend.get_texts(), text.legend, strict=True):
        placeholder.set_text(label)
