"""Masing's rule: the reverse curve is the forward curve, enlarged."""

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Number
from autofret.materials.curves import Curve
from autofret.materials.reverse.base import MODULUS_KEYS, Branch, ReverseRule
from autofret.numerics import Array, Constant
from autofret.units import FRACTION, NUMBER, STRAIN


class Kinematic(ReverseRule):
    """s = alpha F(e/alpha) with alpha = 2: the elastic range stays twice the yield stress.

    This is Masing's rule on the forward curve F, with s [MPa] and e measured from the peak. It overstates the bore
    compression of a high-strength steel by some 30 %.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> round(float(Branch(curve, Kinematic(curve), peak_strain=0.014)(0.028)[0]), 1)  # 2 F(0.014)
    2112.0
    """

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return np.asarray(2 * curve.yield_stress / peak_stress - 1)

    def constants(self, branch: Branch) -> Array:
        return np.asarray(branch.elastic_range / branch.curve.yield_stress)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        alpha = branch.constants
        stress, slope = branch.curve.harden(branch.modulus_ratio * excess / alpha)
        return alpha * stress, branch.modulus_ratio * slope


class Masing(Kinematic):
    """The generalised Masing rule, s = alpha F(e/alpha) with alpha = (1 + beta) s'/Y for the peak stress s'.

    The Bauschinger factor beta is a constant, or 1 + A/(e' + B)^C - A/(e_y + B)^C at the peak strain intensity e'.
    s [MPa] and e are measured from the peak. A falling modulus of release stretches the strain axis in proportion.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> branch = Branch(curve, Masing(curve, bauschinger_factor=0.5), peak_strain=0.014)  # s' = 1056, alpha = 1.65
    >>> round(float(branch.elastic_range), 1), round(float(branch(1.65 * 0.014)[0]), 1)
    (1584.0, 1742.4)
    """

    KEYS = {
        "bauschinger_factor": Number(
            FRACTION, "reverse yield stress over peak stress, if constant", above=-0.9, at_most=1, default=None
        ),
        "hyperbola_coefficient": Number(NUMBER, "A of the hyperbola", at_least=0, default=None),
        "hyperbola_shift": Number(STRAIN, "B of the hyperbola", above=-0.05, at_most=10, default=None),
        "hyperbola_exponent": Number(NUMBER, "C of the hyperbola", above=0, at_most=20, default=None),
        **MODULUS_KEYS,
    }
    ALTERNATIVES = (
        ("bauschinger_factor", "hyperbola_coefficient"),
        ("bauschinger_factor", "hyperbola_shift"),
        ("bauschinger_factor", "hyperbola_exponent"),
    )

    def __init__(
        self,
        curve: Curve,
        *,
        bauschinger_factor: float | None = None,
        hyperbola_coefficient: float = 0.0,
        hyperbola_shift: float = 0.0,
        hyperbola_exponent: float = 1.0,
        **modulus: float,
    ) -> None:
        super().__init__(curve, **modulus)
        self.start = curve.yield_strain + hyperbola_shift
        if self.start < 1e-12:
            raise BadKeyError("hyperbola_shift", f"must be above minus the yield strain, {-curve.yield_strain:.6g}")
        self.exponent = hyperbola_exponent
        self.fall = hyperbola_coefficient / self.start**hyperbola_exponent
        self.first = 1.0 if bauschinger_factor is None else bauschinger_factor
        if self.bauschinger_factor(curve, np.ones(1), np.ones(1))[0] <= -1:
            raise BadKeyError("hyperbola_coefficient", "makes the elastic range vanish at large strain; lower it")

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        # Strains beyond 1 are far outside any calibration: hold the factor there, so that the range stays positive.
        return np.asarray(
            self.first + self.fall * ((1 + np.minimum(prestrain, 1.0) / self.start) ** -self.exponent - 1)
        )
