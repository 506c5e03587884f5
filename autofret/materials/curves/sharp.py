"""A curve without its rounded knee."""

import numpy as np

from autofret.materials.curves.base import Curve
from autofret.numerics import Array, Constant


class Sharp(Curve):
    """Elastic up to `stress` [MPa], flat until the curve F gets there, and F from then on.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> Sharp(curve, 1008.0)(np.array([0.0041, 0.005, 0.014]))[0].round(1).tolist()
    [984.0, 1008.0, 1056.0]
    """

    def __init__(self, curve: Curve, stress: Constant) -> None:
        self.curve, self.elasticity, self.concave, self.note = curve, curve.elasticity, False, None
        self.yield_stress, self.yield_strain = stress, stress / curve.elasticity.stiffness
        self.highest_stress, self.last_strain = curve.highest_stress, curve.last_strain

    def harden(self, excess: Array) -> tuple[Array, Constant]:
        stress, slope = self.curve.harden(excess + (self.yield_strain - self.curve.yield_strain))
        return np.maximum(stress, self.yield_stress), np.where(stress > self.yield_stress, slope, 0.0)
