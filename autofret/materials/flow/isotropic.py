"""Isotropic hardening on any curve."""

from typing import Any

import numpy as np

from autofret.materials.curves import Curve
from autofret.materials.flow.base import TINY, Deviator, FlowPoints, Increment, Return, Tangent


class IsotropicPoints(FlowPoints):
    """The yield surface grows, and stays where it is.

    A trial stress beyond the surface moves a point along its curve by the overshoot over 3 G, so the return to the
    surface needs no iteration.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> stretch = np.array([-0.5, -0.5, 1.0]).reshape(3, 1, 1)  # axial, and of unit intensity
    >>> points = IsotropicPoints(curve, None, (1, 1)).advanced(0.014 * stretch).advanced(0 * stretch)
    >>> round(points.deviator.imag.item(), 1)  # -F(0.014 + 0.014 - 2 F(0.014)/(3 G))
    -1105.9
    """

    def __init__(self, curve: Curve, rule: Any, shape: tuple[int, ...]) -> None:
        super().__init__(curve, rule, shape)
        self.excess = np.zeros(shape)  # the place on the curve: strain beyond yield

    def increment(self, change: Deviator) -> Increment:
        stiffness = self.curve.elasticity.stiffness
        elastic = stiffness * change
        trial = self.deviator + elastic
        size = np.abs(trial) + TINY
        overshoot = np.maximum(size - self.radius, 0.0)
        excess = self.excess + overshoot / stiffness
        radius, slope = self.curve.harden(excess)
        back = Return(trial, size, np.minimum(radius / size, 1.0), elastic)

        def tangent() -> Tangent:
            same, mirrored = back.derivative(np.where(overshoot > 0, slope / stiffness, 1.0))
            return stiffness * same, stiffness * mirrored

        return Increment(change, back.result, tangent, {"excess": excess, "radius": radius})

    @property
    def centre(self) -> Deviator:
        return np.zeros_like(self.deviator)

    @property
    def final_radius(self) -> Any:
        return self.curve.highest_stress
