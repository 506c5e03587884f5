"""Figures as plain data, in base units. Calculators describe them; `autofret.output` converts units and draws."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from autofret.units import Kind


class Axis(NamedTuple):
    """The unit is added to the label. A strain or fraction is shown in per cent."""

    label: str
    kind: Kind
    log: bool = False


class Series(NamedTuple):
    """A curve or a set of points. NaN leaves a gap. Series with one `colour` number share a colour."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "points", "marker"] = "line"  # a marker is a large point that stands out
    colour: int | None = None


class Band(NamedTuple):
    """A shaded range of x."""

    label: str
    start: float
    stop: float


class Field(NamedTuple):
    """Signed `values` on a grid, shaped (y, x) and shown in colours. The line on which they are zero has a label."""

    kind: Kind
    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    zero_label: str


class Panel(NamedTuple):
    """One pair of axes."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    bands: Sequence[Band] = ()
    field: Field | None = None


class Figure(NamedTuple):
    """One to four panels. `--plot` writes a calculator's first figure as its main file, and the rest by `name`."""

    name: str
    title: str
    panels: Sequence[Panel]


def titled(title: str | None, subject: str) -> str:
    """A figure's title, from the case's and from what the figure shows."""
    return f"{title}: {subject}" if title else subject[0].upper() + subject[1:]
