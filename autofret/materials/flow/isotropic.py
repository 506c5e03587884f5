"""Isotropic hardening on any curve."""

from typing import Any

import numpy as np

from autofret.materials.curves import Curve
from autofret.materials.flow.base import TINY, Deviator, FlowPoints, Increment, Return, Tangent


class IsotropicPoints(FlowPoints):
    """The yield surface grows, and stays where it is.

    A trial stress beyond the surface moves a point along its curve by the overshoot over 3 G, so the return to the
    surface needs no iteration.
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
