"""Weight functions, which give the stress intensity under any load s(x) on a crack's faces.

With the depth a and the distance x from the flawed surface in mm, and K in MPa*sqrt(m):

    deepest point:  K = sqrt(pi a/1000) integral(u = 0..1) s(a (1 - u^2)) sum w_n u^n du
    surface point:  K = sqrt(pi a/1000) integral(u = 0..1) s(a u^2) sum w_n u^n du

The coefficients w_n are those that give back the tables' stress intensities for the loads (x/a)^n.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from autofret.cracks import influence
from autofret.cracks.influence import Side
from autofret.numerics import Array, Rows

Powers = tuple[int, ...]

LONG_POWERS = (0, 2, 4, 6, 8, 10)
FLAW_POWERS = (0, 1, 2, 3)
BLENDED_POWERS = (*FLAW_POWERS, *LONG_POWERS[2:])
SURFACE_POWERS = (0, 1, 2, 3, 4)
LONGEST = 1 / 32  # the least a/c of the table. A longer flaw lies between that one and the long crack
SHORTEST = 2.0  # the highest a/c
_LONG_PLACES = [BLENDED_POWERS.index(power) for power in LONG_POWERS]


class Weight(NamedTuple):
    """Of one point of the front. `terms` are sqrt(pi a/1000) w_n, shaped (rows, depths, powers)."""

    powers: Powers
    terms: Array

    def times(self, moments: Array) -> Array:
        """K, from the integrals of a load times each u^n."""
        return np.asarray(np.einsum("rdn,rdn->rd", self.terms, moments))


class LongCracks:
    """The weight functions of long cracks in walls whose ratios are shaped (cases,)."""

    def __init__(self, side: Side, wall_ratio: Array) -> None:
        table = influence.long_crack(side)
        self._depths, self._values = table.depths, table.for_walls(wall_ratio)

    def influence(self, rows: Rows, relative_depth: Array) -> Array:
        """G_0..G_4 on a new last axis, at a/t shaped (rows, depths).

        >>> LongCracks("bore", np.array([1.8])).influence(np.array([0]), column(0.33)).ravel().round(5).tolist()
        [1.31983, 0.76103, 0.56987, 0.47046, 0.40822]
        """
        index, weights = self._depths.cubic(relative_depth)
        flat = self._values.reshape(-1, self._values.shape[-1])
        return np.asarray(
            (weights[..., None, :] @ flat.take(index + len(self._depths) * rows[:, None, None], 0))[..., 0, :]
        )

    def coefficients(self, rows: Rows, relative_depth: Array) -> Array:
        """w_n for `LONG_POWERS`. With c_k = w_2k pi/sqrt(8) and c_0 = 1, sum c_k B(k + 1/2, n + 1) = pi G_n/sqrt(2).

        >>> terms = LongCracks("bore", np.array([2.0])).coefficients(np.array([0]), column(0.4))
        >>> (terms * np.pi / 8**0.5).ravel().round(4).tolist()
        [1.0, 1.2316, 0.3265, -0.3008, 0.61, -0.3226]
        """
        constant, matrix = _long_map()
        return np.asarray(constant + self.influence(rows, relative_depth) @ matrix)


class SurfaceFlaws:
    """The weight functions of semi-elliptical flaws, of depth a and surface length 2 c, in such walls."""

    def __init__(self, side: Side, wall_ratio: Array) -> None:
        table, self._shapes = influence.surface_flaw(side)
        self._depths, self._values = table.depths, table.for_walls(wall_ratio)
        self._long = LongCracks(side, wall_ratio)

    def influence(self, rows: Rows, relative_depth: Array, aspect: Array) -> Array:
        """G_0..G_3 over sqrt(Q), shaped (rows, depths, points, 4), for a/c from `LONGEST` to `SHORTEST`.

        >>> found = SurfaceFlaws("bore", np.array([1.8])).influence(np.array([0]), column(0.33), column(0.3))
        >>> (found[0, 0] * influence.shape_factor(np.array(0.3)) ** 0.5).round(5).tolist()
        [[1.09188, 0.67898, 0.52937, 0.4483], [0.72506, 0.10544, 0.03984, 0.02095]]
        """
        (shapes, by_shape), (depths, by_depth) = self._shapes.cubic(np.log(aspect)), self._depths.cubic(relative_depth)
        index = (shapes + len(self._shapes) * rows[:, None, None])[..., None] * len(self._depths) + depths[..., None, :]
        corners = self._values.reshape(-1, 8).take(index.reshape(*aspect.shape, 16), axis=0)
        weights = (by_shape[..., None] * by_depth[..., None, :]).reshape(*aspect.shape, 1, 16)
        values = (weights @ corners).reshape(*aspect.shape, 2, 4)
        uniform = np.exp(values[..., :1])
        values[..., 0] = 1.0
        return np.asarray(uniform * values)

    def weights(self, rows: Rows, relative_depth: Array, aspect: Array, root: Array) -> tuple[Weight, Weight]:
        """At the deepest and the surface point. `root` is sqrt(pi a/1000).

        With L = `shortness`, a flaw beyond the table has L^1.5 of the longest one's K at its deepest point and the rest
        of the long crack's, and sqrt(L) of the longest one's at its surface point.
        """
        found = root[..., None, None] * self.influence(rows, relative_depth, np.maximum(aspect, LONGEST))
        deepest, surface = (found[..., point, :] @ matrix for point, matrix in enumerate(_flaw_maps()))
        if not (aspect < LONGEST).any():
            return Weight(FLAW_POWERS, deepest), Weight(SURFACE_POWERS, surface)
        share = shortness(aspect)[..., None]
        blended = np.zeros((*aspect.shape, len(BLENDED_POWERS)))
        blended[..., _LONG_PLACES] = (1 - share**1.5) * root[..., None] * self._long.coefficients(rows, relative_depth)
        blended[..., : len(FLAW_POWERS)] += share**1.5 * deepest
        return Weight(BLENDED_POWERS, blended), Weight(SURFACE_POWERS, np.sqrt(share) * surface)


def shortness(aspect: Array) -> Array:
    """1 for a flaw within the table, falling with a/c to 0 for the long crack.

    >>> shortness(np.array([1, 1 / 64, 0])).tolist()
    [1.0, 0.5, 0.0]
    """
    return np.minimum(aspect / LONGEST, 1.0)


def _deepest_moments(powers: Powers, loads: int) -> Array:
    """The integrals of (1 - u^2)^n u^power, with a row for each power: B((power + 1)/2, n + 1)/2."""
    halves = [(power + 1) / 2 for power in powers]
    return np.array(
        [[math.gamma(h) * math.factorial(n) / math.gamma(h + n + 1) / 2 for n in range(loads)] for h in halves]
    )


@functools.cache
def _long_map() -> tuple[Array, Array]:
    """The coefficients are the first of these, plus G_0..G_4 times the second. w_0 is that of any crack's tip."""
    moments, tip = _deepest_moments(LONG_POWERS, 5), math.sqrt(8) / math.pi
    inverse = np.linalg.inv(moments[1:])
    return np.append(tip, -tip * moments[0] @ inverse), np.pad(inverse, ((0, 0), (1, 0)))


@functools.cache
def _flaw_maps() -> tuple[Array, Array]:
    """From G_0..G_3 to the coefficients at each point. At the surface the weight is (1 - u) times a cubic."""
    exponents = np.array(FLAW_POWERS)[:, None] + 2 * np.arange(4)
    cubic = np.linalg.inv(1 / ((exponents + 1) * (exponents + 2)))
    return np.linalg.inv(_deepest_moments(FLAW_POWERS, 4)).astype(float), cubic @ (np.eye(4, 5) - np.eye(4, 5, 1))
