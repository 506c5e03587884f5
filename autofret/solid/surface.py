"""Stresses on the hole's wall in the crack's plane, where the pressure is one of the principal stresses.

At the corner it is two of them, so that s_yy + p is the stress of a tensile test.
"""

import numpy as np

from autofret.cylinder.recovery import settle
from autofret.materials.curves.base import IntensityCurve
from autofret.materials.stress import DeformationLaw, Points
from autofret.numerics import Array


def wall_points(curve: IntensityCurve, strain_scale: float, pressure: float, hoop: Array, along: Array) -> Points:
    """From the hoop strain and that along the hole, of points whose first is the corner.

    Strains and stresses are shaped (3, 1, points): normal to the wall, hoop, and along the hole.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(209_000, 0.3), yield_stress=1000, plastic_modulus=0)
    >>> wall_points(curve, 0.004, 680, np.array([0.05]), np.array([0.0])).stress.ravel().round(1).tolist()
    [-680.0, 320.0, -680.0]
    """
    # Without the pressure all round, which changes only the volume, the faces are free.
    swelling, law = pressure / (3 * curve.elasticity.bulk_modulus), DeformationLaw(curve, strain_scale)
    hoop, along, free = hoop[None] + swelling, along[None] + swelling, np.zeros((1, len(hoop)))
    wall = settle(law, np.array([-hoop - along, hoop, along]), free, plane_stress=False)
    corner = settle(law, np.array([-hoop / 2, hoop, -hoop / 2]), free, plane_stress=True)
    is_corner = np.arange(hoop.size) == 0
    strain, stress = np.where(is_corner, [corner.strain, corner.stress], [wall.strain, wall.stress])
    return Points(strain - swelling, stress - pressure)
