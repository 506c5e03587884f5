"""A stronger or weaker batch of the same material."""

from autofret.materials.curves.base import Curve
from autofret.numerics import Array, Constant


class Scaled(Curve):
    """s = factor F(e/factor): every stress of a curve F times `factor`, with the same moduli."""

    def __init__(self, curve: Curve, factor: Constant) -> None:
        self.curve, self.factor = curve, factor
        self.elasticity, self.concave, self.note = curve.elasticity, curve.concave, curve.note
        self.yield_stress, self.yield_strain = factor * curve.yield_stress, factor * curve.yield_strain
        self.highest_stress, self.last_strain = factor * curve.highest_stress, factor * curve.last_strain

    def harden(self, excess: Array) -> tuple[Array, Constant]:
        stress, slope = self.curve.harden(excess / self.factor)
        return self.factor * stress, slope
