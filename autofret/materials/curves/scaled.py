"""A stronger or weaker batch of the same material."""

from autofret.materials.curves.base import Curve
from autofret.numerics import Array, Constant


class Scaled(Curve):
    """s = factor F(e/factor): every stress of a curve F times `factor`, with the same moduli.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> round(float(Scaled(curve, 1.1).flow_stress(0.01)), 1)  # 1.1 Y + 0.01 H
    1156.0
    """

    def __init__(self, curve: Curve, factor: Constant) -> None:
        self.curve, self.factor = curve, factor
        self.elasticity, self.concave, self.note = curve.elasticity, curve.concave, curve.note
        self.yield_stress, self.yield_strain = factor * curve.yield_stress, factor * curve.yield_strain
        self.highest_stress, self.last_strain = factor * curve.highest_stress, factor * curve.last_strain

    def harden(self, excess: Array) -> tuple[Array, Constant]:
        stress, slope = self.curve.harden(excess / self.factor)
        return self.factor * stress, slope
