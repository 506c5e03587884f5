"""A stress of straight lines through the wall, and its integrals against a weight function.

Such a profile is a constant plus a ramp from each of its points, and a ramp's integrals have closed forms.
"""

from __future__ import annotations

import functools

import numpy as np

from autofret.cracks.weight import Powers
from autofret.numerics import Array, Batched, Rows

_CHUNK = 32_768  # pairs of a depth and a profile point at a time, which stay in the cache


class Profile(Batched):
    """A hoop stress [MPa] at rising distances [mm] from a surface, the first of them 0. Shaped (cases, points).

    `kinks` are the distances at which the slope changes abruptly; the other points only follow a smooth curve.
    """

    def __init__(self, distance: Array, stress: Array, kinks: Array | None = None) -> None:
        self.distance, self.stress = distance, stress
        self.kinks = distance[:, :0] if kinks is None else kinks
        widths = np.diff(distance)
        self.bends = np.diff(np.diff(stress) / np.where(widths > 0, widths, np.inf), prepend=0.0)

    @classmethod
    def zero(cls, thickness: Array) -> Profile:
        """No stress, in walls of this thickness."""
        return cls(thickness * np.array([0.0, 1.0]), thickness * np.zeros(2))

    def from_outside(self) -> Profile:
        """A profile from the bore to the outside, turned round.

        >>> turned = Profile(np.array([[0.0, 1, 4]]), np.array([[-5.0, 0, 2]])).from_outside()
        >>> turned.distance.tolist(), turned.stress.tolist()
        ([[0.0, 3.0, 4.0]], [[2.0, 0.0, -5.0]])
        """
        thickness = self.distance[:, -1:]
        return Profile(thickness - self.distance[:, ::-1], self.stress[:, ::-1], thickness - self.kinks)

    def at_deepest(self, rows: Rows, depth: Array, powers: Powers) -> Array:
        """The integrals over u = 0..1 of s(a (1 - u^2)) u^n, for depths a shaped (rows, depths); n is on a new axis.

        A ramp from x adds a (1 - x/a)^((n + 3)/2) (1/(n + 1) - 1/(n + 3)).

        >>> Profile(np.array([[0.0, 9]]), np.array([[1.0, 10]])).at_deepest(np.array([0]), column(3), (0, 1)).tolist()
        [[[3.0, 1.25]]]
        """
        constant, ramp = _integrals(powers)
        sums = self._sums(rows, depth, powers, from_tip=True)
        return np.asarray(self.stress[rows, :1, None] * constant + depth[..., None] * ramp * sums)

    def at_surface(self, rows: Rows, depth: Array, powers: Powers) -> Array:
        """The same of s(a u^2) u^n. A ramp from x = v^2 a adds a ((1 - v^(n + 3))/(n + 3) - (v^2 - v^(n + 3))/(n + 1)).

        >>> line = Profile(np.array([[0.0, 9]]), np.array([[1.0, 10]]))
        >>> line.at_surface(np.array([0]), column(3), (0, 1)).round(9).tolist()
        [[[2.0, 1.25]]]
        """
        constant, ramp = _integrals(powers)
        sums = self._sums(rows, depth, (-3, -1, *powers), from_tip=False)
        ramps = sums[..., :1] * (constant - ramp) - sums[..., 1:2] * constant + sums[..., 2:] * ramp
        return np.asarray(self.stress[rows, :1, None] * constant + depth[..., None] * ramps)

    def _sums(self, rows: Rows, depth: Array, powers: Powers, from_tip: bool) -> Array:
        """For each n, the sum over the points of their change of slope times v^(n + 3).

        v^2 is the point's distance from the tip or else from the mouth, over the depth, and kept within 0 to 1.
        """
        sums = np.zeros((*depth.shape, len(powers)))
        for down, across in tiles(depth.shape, _CHUNK // self.bends.shape[1]):
            part, starts = depth[down, across], self.distance[rows[down], :-1]
            count = np.count_nonzero(starts.min(axis=0) < part.max())
            square = np.minimum(starts[:, None, :count] * (1 / part[..., None]), 1.0)
            square = 1 - square if from_tip else square
            root, bends = np.sqrt(square), self.bends[rows[down], :count, None]
            value, reached = np.ones(root.shape), -3
            for place, power in enumerate(powers):
                while reached < power:
                    step = min(power - reached, 2)
                    value *= root if step == 1 else square
                    reached += step
                sums[down, across, place] = (value @ bends)[..., 0]
        return sums


@functools.cache
def _integrals(powers: Powers) -> tuple[Array, Array]:
    """Of u^n and of (1 - u^2) u^n, over u = 0..1."""
    n = np.array(powers)
    return 1 / (n + 1), 1 / (n + 1) - 1 / (n + 3)


def tiles(shape: tuple[int, ...], size: int) -> list[tuple[slice, slice]]:
    """Cut a matrix into parts of about `size` entries.

    >>> len(tiles((10, 100), 250))
    5
    """
    width = max(1, min(shape[1], size))
    height = max(1, size // width)
    return [
        (slice(top, top + height), slice(left, left + width))
        for top in range(0, shape[0], height)
        for left in range(0, shape[1], width)
    ]
