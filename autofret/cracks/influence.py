"""The shipped tables of influence coefficients, and the cubics that interpolate them.

G_n is the stress intensity under the face load (x/a)^n, over sqrt(pi a) for a long crack and over sqrt(pi a/Q) for a
surface flaw. Each file's header gives its method and accuracy.
"""

import functools
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from autofret.numerics import Array, Rows

Side = Literal["bore", "outer"]

WALL_RATIOS = (1.1, 5.0)  # the range of every table
DEEPEST = 0.8  # of the wall
_OTHERS = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])  # for each of four nodes, the other three


class Nodes:
    """One axis of a table."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self._fours = np.arange(len(values) - 3)[:, None] + np.arange(4)
        self._others = values[self._fours][:, _OTHERS]
        self._scales = 1 / (values[self._fours][..., None] - self._others).prod(axis=-1)

    def __len__(self) -> int:
        return len(self.values)

    def cubic(self, x: Array) -> tuple[Rows, Array]:
        """The two nodes on either side of each x, or the four at an end, and their weights, on a new last axis.

        >>> index, weights = Nodes(np.arange(6.0)).cubic(np.array(2.5))
        >>> index.tolist(), (16 * weights).tolist()
        ([1, 2, 3, 4], [-1.0, 9.0, 9.0, -1.0])
        """
        first = self.values[2:-2].searchsorted(x)
        gaps = x[..., None, None] - self._others[first]
        return self._fours[first], gaps[..., 0] * gaps[..., 1] * gaps[..., 2] * self._scales[first]


class Table(NamedTuple):
    """`values` have an axis for the wall ratio, for a/c if they are a surface flaw's, for a/t, and for the columns."""

    ratios: Nodes  # ln(wall ratio - 1)
    depths: Nodes  # a/t
    values: Array

    def for_walls(self, wall_ratio: Array) -> Array:
        """The values with the cases in place of their first axis, for wall ratios shaped (cases,)."""
        index, weights = self.ratios.cubic(np.log(wall_ratio - 1))
        return np.asarray(np.einsum("cj,cj...->c...", weights, self.values[index]))


def _rows(name: str, start: str = "") -> Array:
    """The numbers of the lines that begin with `start` and then a digit."""
    lines = Path(__file__).with_name(name).read_text(encoding="ascii").splitlines()
    numbers = (line.removeprefix(start) for line in lines if line.startswith(start))
    return np.array([line.split(",") for line in numbers if line[:1].isdigit()], dtype=float)


@functools.cache
def long_crack(side: Side) -> Table:
    """G_0..G_4."""
    data = _rows(f"{side}-crack-k.csv")
    ratios, depths = np.unique(data[:, 0]), np.unique(data[:, 1])
    return Table(Nodes(np.log(ratios - 1)), Nodes(depths), data[:, 2:].reshape(len(ratios), len(depths), -1))


@functools.cache
def surface_flaw(side: Side) -> tuple[Table, Nodes]:
    """For the deepest and then the surface point ln(G_0/sqrt(Q)), G_1/G_0, G_2/G_0, G_3/G_0; and the nodes in ln(a/c).

    These vary more gently with the flaw's shape than the coefficients themselves do.
    """
    data = _rows("surface-flaw-k.csv", f"{side},")
    ratios, shapes, depths = (np.unique(data[:, place]) for place in range(3))
    points = data[:, 3:].reshape(-1, 2, 4)
    values = points / points[..., :1]
    values[..., 0] = np.log(points[..., 0] / np.sqrt(shape_factor(data[:, 1:2])))
    grid = values.reshape(len(ratios), len(shapes), len(depths), -1)
    return Table(Nodes(np.log(ratios - 1)), Nodes(depths), grid), Nodes(np.log(shapes))


def shape_factor(aspect: Array) -> Array:
    """Q = 1 + 1.464 min(a/c, c/a)^1.65, of an ellipse with the `aspect` a/c.

    >>> shape_factor(np.array([1.0])).tolist()
    [2.464]
    """
    return np.asarray(1 + 1.464 * np.minimum(aspect, 1 / aspect) ** 1.65)
