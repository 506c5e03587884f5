"""One eighth of a tube with a radial hole through both walls, in bricks of 20 nodes.

x runs along the hole and z along the tube, so the corner is at (a, 0, c). Nodes lie on *rings* round the hole, and
further on round the tube. On each ring they go *around* from the plane y = 0, and *through* the wall from the bore.
Numbered in that order, they give the stiffness a narrow band.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from autofret.numerics import Array, Rows
from autofret.solid.bricks import NODES

WALL_RATIOS = 1.5, 4.0  # over which the usual mesh has been checked
HOLE_RATIOS = 0.05, 0.7  # likewise, c/a
SMALL_HOLE = 0.15  # c/a, below which fewer bricks go round the hole
_THROUGH = 6.9  # bricks through the wall, before rounding up
_STEPS = 0.2, 0.5  # the least and the most growth of a brick over the one before, as a logarithm
_FAR_STEP = 1.5  # of that, far from the hole


class Part(NamedTuple):
    """Radii [mm]: a, b and the hole's c. Closed ends carry the pressure on the bore's area, and open ones nothing."""

    inner: float
    outer: float
    hole: float
    is_closed: bool

    @property
    def thickness(self) -> float:
        return self.outer - self.inner

    @property
    def scale(self) -> float:
        """The distance [mm] over which the corner's stress falls."""
        return min(self.hole, self.thickness) / 2


class Fineness(NamedTuple):
    """The even number of bricks `around` a quarter of the hole, and their width in ln(1 + distance/scale)."""

    around: int
    step: float

    @classmethod
    def usual(cls, part: Part) -> Fineness:
        """About seven bricks through the wall.

        >>> Fineness.usual(Part(10, 20, 2, True)).around
        6
        """
        step = min(max(math.log1p(part.thickness / part.scale) / _THROUGH, _STEPS[0]), _STEPS[1])
        return cls(4 if part.hole < SMALL_HOLE * part.inner else 6, step)

    @classmethod
    def coarse(cls, part: Part) -> Fineness:
        """With about a third of the usual bricks."""
        return cls(4, min(cls.usual(part).step * 3 / 2, _STEPS[1]))

    def finer(self) -> Fineness:
        """With some three times the bricks."""
        return Fineness(self.around + 2, self.step * 2 / 3)


class Mesh:
    """`nodes` are shaped (nodes, 3), and `bricks` (bricks, 20).

    `numbers[ring, around, through]` is the node at a place of the grid, and -1 where there is none. `places` has the
    first place of each brick. `x` and `z` are those of the nodes on the plane y = 0, through the wall and ring by ring.

    >>> len(Mesh(Part(10, 20, 2, True), Fineness(6, 0.35)).bricks)
    441
    """

    def __init__(self, part: Part, fineness: Fineness) -> None:
        self.part, (a, b, c, _), around = part, part, fineness.around
        self.x = a + _graded(b - a, part.scale, fineness.step)
        near, far = _graded(b, part.scale, fineness.step) / b, _graded(2 * b, b, _FAR_STEP * fineness.step)[1:]
        self.z = c + np.concatenate([b * near, b + far])

        # From the hole's circle the rings turn into a square, of which one side goes on along the tube.
        side = np.linspace(0, 2, 2 * around + 1)[:, None]
        blend = np.pad(near, (0, len(far)), mode="edge")[:, None, None]
        angle = (1 - blend) * np.arcsin(c * np.sin(np.pi / 4 * side) / self.x) + blend * np.pi / 2 * np.minimum(side, 1)
        height = (1 - blend) * c * np.cos(np.pi / 4 * side) + blend * (c + b) * np.minimum(2 - side, 1)
        height[len(near) :] += far[:, None, None]
        grid = np.stack(np.broadcast_arrays(self.x * np.cos(angle), self.x * np.sin(angle), height), axis=-1)

        ring, turn, through = np.indices(grid.shape[:3])
        halfway = ring % 2 + turn % 2 + through % 2
        exists = np.asarray((halfway <= 1) & ((ring < len(near)) | (turn <= around)))
        self.nodes = grid[exists]
        self.numbers = np.where(exists, exists.cumsum().reshape(exists.shape) - 1, -1)
        self.places: Rows = 2 * np.argwhere(exists[2::2, 2::2, 2::2])
        self.bricks: Rows = self.numbers[*(self.places[:, None] + (NODES[:, ::-1] + 1)).T].T

    def unknowns(self) -> Rows:
        """The number of the unknown for each node's three displacements; -1 where a plane of symmetry holds it.

        The far end has one axial displacement, which is the last unknown.
        """
        tolerance = 1e-9 * self.part.hole
        is_held = np.abs(self.nodes) < tolerance
        is_tied = (self.nodes > self.z[-1] - tolerance) & [False, False, True]
        is_free = ~(is_held | is_tied)
        own = is_free.cumsum().reshape(is_free.shape) - 1
        return np.asarray(np.select([is_free, is_tied], [own, is_free.sum()], -1))


def _graded(length: float, scale: float, step: float) -> Array:
    """The corners of bricks from 0 to `length`, evenly spaced in ln(1 + distance/scale), and the points halfway."""
    top = math.log1p(length / scale)
    edges = scale * np.expm1(np.linspace(0, top, math.ceil(top / step - 1e-9) + 1))
    return np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)
