"""Masing's rule: the reverse curve is the forward curve, enlarged."""

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Number
from autofret.materials.curves import Curve
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.reverse.base import MODULUS_KEYS, USUAL_PRESTRAIN, Branch, ReverseRule
from autofret.numerics import Array, Constant, find_scalar_root
from autofret.units import FRACTION, NUMBER, STRAIN

LOWEST_FACTOR = -0.9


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
    A `reverse_proof_ratio` gives the constant by `factor_for_ratio`.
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
            FRACTION, "reverse proportional limit over peak stress", above=LOWEST_FACTOR, at_most=1, default=None
        ),
        "reverse_proof_ratio": Number(
            FRACTION, "reverse 0.2 % proof stress over peak stress, as tested", above=0, at_most=1, default=None
        ),
        "prestrain": Number(
            STRAIN, "plastic prestrain of that test; by default 2 %", at_least=1e-3, at_most=0.3, default=None
        ),
        "hyperbola_coefficient": Number(NUMBER, "A of the hyperbola", at_least=0, default=None),
        "hyperbola_shift": Number(STRAIN, "B of the hyperbola", above=-0.05, at_most=10, default=None),
        "hyperbola_exponent": Number(NUMBER, "C of the hyperbola", above=0, at_most=20, default=None),
        **MODULUS_KEYS,
    }
    ALTERNATIVES = tuple(
        ("reverse_proof_ratio", "bauschinger_factor", f"hyperbola_{name}")
        for name in ("coefficient", "shift", "exponent")
    )

    def __init__(
        self,
        curve: Curve,
        *,
        bauschinger_factor: float | None = None,
        reverse_proof_ratio: float | None = None,
        prestrain: float | None = None,
        hyperbola_coefficient: float = 0.0,
        hyperbola_shift: float = 0.0,
        hyperbola_exponent: float = 1.0,
        **modulus: float,
    ) -> None:
        super().__init__(curve, **modulus)
        if reverse_proof_ratio is not None:
            bauschinger_factor = factor_for_ratio(curve, reverse_proof_ratio, prestrain or USUAL_PRESTRAIN)
            if not LOWEST_FACTOR < bauschinger_factor <= 1 + 1e-9:
                raise BadKeyError("reverse_proof_ratio", "leaves this curve no elastic range; check it and prestrain")
        elif prestrain is not None:
            raise BadKeyError("prestrain", "belongs to reverse_proof_ratio; give that too, or remove it")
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


def factor_for_ratio(curve: Curve, ratio: float, prestrain: float) -> float:
    """The constant Bauschinger factor that gives a reverse 0.2 % proof stress of `ratio` times the peak stress.

    With s(q) the curve against plastic strain and s' = s(prestrain), it is alpha Y/s' - 1, where
    alpha s(0.002/alpha) = (1 + ratio) s'. On a rounded curve it is far below the ratio. It takes the modulus
    as constant: with a `modulus_drop`, the rule's reverse proof stress comes out a little lower.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)
    >>> round(factor_for_ratio(curve, 0.45, 0.02), 4)  # 0.45 - 0.002 H/(Y + 0.02 H)
    0.4328
    """
    peak, stiffness = curve.stress_at(prestrain), curve.elasticity.stiffness

    def stress_at(excess: float) -> float:
        return float(curve.harden(np.array(excess))[0])

    def gap(excess: float) -> float:
        """Where the curve has the plastic strain q = 0.002/alpha."""
        stress = stress_at(excess)
        return float((excess - (stress - curve.yield_stress) / stiffness) * (1 + ratio) * peak - PROOF_STRAIN * stress)

    return float((1 + ratio) * curve.yield_stress / stress_at(find_scalar_root(gap, 0.0, 1.0)) - 1)
