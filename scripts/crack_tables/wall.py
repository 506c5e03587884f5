"""The wall that both models cut a crack into: its coordinates and its elasticity.

Lengths are in wall thicknesses, and stresses in Young's moduli. x runs through the wall from the cracked surface,
z along the axis, and y is the angle from the crack's plane.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from autofret.numerics import Array

POISSON_RATIO = 0.3  # a surface flaw's K depends on it; a long crack's does not
SHEAR_MODULUS = 1 / (2 * (1 + POISSON_RATIO))
LAME_MODULUS = POISSON_RATIO / ((1 + POISSON_RATIO) * (1 - 2 * POISSON_RATIO))
PLANE_STRAIN_MODULUS = 1 / (1 - POISSON_RATIO**2)  # E', in K^2 = E' G

U_X, U_Y, U_Z = range(3)  # displacements
XX, YY, ZZ, XZ, XY, ZY = range(6)  # stresses and strains; the shear strains are engineering strains
HOOKE = SHEAR_MODULUS * np.diag([2.0, 2, 2, 1, 1, 1]) + LAME_MODULUS * np.pad(np.ones((3, 3)), (0, 3))


@dataclass(frozen=True)
class Wall:
    """A wall as it is seen from its cracked surface."""

    surface_radius: float
    radius_slope: float  # dr/dx: 1 from the bore, -1 from the outside, 0 in a flat strip

    @classmethod
    def of_tube(cls, side: str, wall_ratio: float) -> Wall:
        """A tube whose radii are in the ratio `wall_ratio`, cracked at the `side` "bore" or "outer"."""
        inner_radius = 1 / (wall_ratio - 1)
        return {"bore": cls(inner_radius, 1.0), "outer": cls(inner_radius + 1, -1.0)}[side]

    @property
    def outer_radius(self) -> float:
        return self.surface_radius + max(self.radius_slope, 0.0)

    def radius(self, x: Array) -> Array:
        return self.surface_radius + self.radius_slope * x


STRIP = Wall(surface_radius=1.0, radius_slope=0.0)  # with r = 1 throughout, an angle is a length
