"""The stress intensity of an axial crack whose faces do not touch. Lengths in mm, stresses in MPa, K in MPa*sqrt(m)."""

from __future__ import annotations

import functools
import math

import numpy as np

from autofret.cracks.influence import Side
from autofret.cracks.profile import Profile
from autofret.cracks.weight import LONG_POWERS, SHORTEST, LongCracks, Powers, SurfaceFlaws, Weight
from autofret.numerics import Array, Rows, gauss_rule

DEEPEST_POINT, SURFACE_POINT = range(2)
_GAUSS_POINTS = 16


class Crack:
    """Tubes with a crack in one `side`. Radii are shaped (cases, 1), as is `faces`: 1 if the fluid enters, or else 0.

    The crack is linear elastic, far from ends and holes, and long or semi-elliptical. Wall ratios are 1.1 to 5, and
    depths up to 0.8 of the wall. The `profile` is the residual stress of the uncracked tube, from the cracked surface.

    >>> profile = Profile(np.array([[0.0, 5, 30, 50]]), np.array([[-450.0, -560, 170, 110]]))
    >>> crack = Crack("bore", column(50), column(100), column(1), profile)
    >>> unit, residual = crack.intensities(np.array([0]), np.array([[1.0, 10.0, 35.0]]))
    >>> unit.round(4).tolist(), residual.round(1).tolist()
    ([[[0.1637, 0.4937, 1.1824]]], [[[-28.8, -98.8, -88.9]]])
    >>> crack.intensities(np.array([0]), column(10), length=column(60))[1].round(2).ravel().tolist()
    [-77.95, -53.19]
    """

    def __init__(self, side: Side, inner: Array, outer: Array, faces: Array, profile: Profile | None = None) -> None:
        self.side, self.inner, self.outer, self.faces = side, inner, outer, faces
        self.thickness, self._ratio = outer - inner, (outer / inner)[:, 0]
        self.profile = profile or Profile.zero(self.thickness)
        self._is_stressed = bool(self.profile.stress.any())
        # The radius of the mouth over the outside's, and its change with depth.
        self._mouth = inner / outer if side == "bore" else np.ones_like(outer)
        self._slope = (1 if side == "bore" else -1) / outer
        self._lame = 1 / ((outer / inner) ** 2 - 1)

    def untreated(self) -> Crack:
        """The same tubes without residual stress."""
        return Crack(self.side, self.inner, self.outer, self.faces)

    @functools.cached_property
    def _long(self) -> LongCracks:
        return LongCracks(self.side, self._ratio)

    @functools.cached_property
    def _flaws(self) -> SurfaceFlaws:
        return SurfaceFlaws(self.side, self._ratio)

    def unit_load(self, rows: Rows, distance: Array) -> Array:
        """The load on the crack's faces per unit of pressure: Lame's hoop stress, and the fluid.

        It is (1 + (ro/r)^2)/((ro/ri)^2 - 1) + faces, where the radius r lies at `distance` [mm] from the mouth.

        >>> crack = Crack("bore", column(50), column(100), column(1))
        >>> crack.unit_load(np.array([0]), column(0)).round(4).item()  # 5/3 + 1
        2.6667
        """
        radius = self._mouth[rows] + self._slope[rows] * distance
        return np.asarray((1 + 1 / radius**2) * self._lame[rows] + self.faces[rows])

    def weights(self, rows: Rows, depth: Array, length: Array | None) -> tuple[Weight, ...]:
        """Of each point of the front, for sizes shaped (rows, depths). A long crack has no `length`, and one point."""
        relative, root = depth / self.thickness[rows], np.sqrt(math.pi / 1000 * depth)
        if length is None:
            return (Weight(LONG_POWERS, root[..., None] * self._long.coefficients(rows, relative)),)
        return self._flaws.weights(rows, relative, aspect_of(depth, length), root)

    def intensities(self, rows: Rows, depth: Array, length: Array | None = None) -> tuple[Array, Array]:
        """K per MPa of pressure, and K of the residual stress. Both are shaped (points, rows, depths)."""
        weights = self.weights(rows, depth, length)
        found = np.array([self.at_point(point, weight, rows, depth) for point, weight in enumerate(weights)])
        return found[:, 0], found[:, 1]

    def at_point(self, point: int, weight: Weight, rows: Rows, depth: Array) -> tuple[Array, Array]:
        """The same for one point, whose weight function is known."""
        places, sums = _gauss_moments(point, weight.powers)
        load = self.unit_load(rows, (depth[..., None] * places).reshape(len(rows), -1))
        unit = weight.times((load.reshape(-1, len(places)) @ sums).reshape(weight.terms.shape))
        if not self._is_stressed:
            return unit, np.zeros(unit.shape)
        return unit, intensity_of(self.profile, point, weight, rows, depth)


def intensity_of(load: Profile, point: int, weight: Weight, rows: Rows, depth: Array) -> Array:
    """K at one point of the front, under the cases `rows` of a load."""
    moments = load.at_deepest if point == DEEPEST_POINT else load.at_surface
    return weight.times(moments(rows, depth, weight.powers))


def aspect_of(depth: Array, length: Array) -> Array:
    """a/c, for a surface length of 2 c. A flaw never counts as shorter than it is deep.

    >>> aspect_of(np.array([1.0, 5.0]), np.array([4.0, 4.0])).tolist()
    [0.5, 2.0]
    """
    return np.minimum(2 * depth / length, SHORTEST)


@functools.cache
def _gauss_moments(point: int, powers: Powers) -> tuple[Array, Array]:
    """Places as shares of the depth, and the matrix that turns a smooth load there into its integrals with u^n."""
    u, weights = gauss_rule(_GAUSS_POINTS)
    return 1 - u**2 if point == DEEPEST_POINT else u**2, weights[:, None] * u[:, None] ** np.array(powers)
