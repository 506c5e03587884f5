"""Linear hardening."""

from autofret.errors import BadKeyError
from autofret.keys import Number, strength_key
from autofret.materials.curves.base import Curve
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, Constant
from autofret.units import STRESS


def _modulus(description: str) -> Number:
    return Number(STRESS, description, at_least=0, at_most=1e7, typical=(100, 5e4), default=None)


class Bilinear(Curve):
    """s = Y + x 3 G H/(3 G + H), with H the slope against plastic strain and x the strain beyond yield.

    Stresses and moduli are in MPa. The `tangent_modulus` Et of a tensile test, below E, gives H = E Et/(E - Et).

    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> np.round(curve(0.014), 1).tolist()  # stress and slope, 0.01 beyond the yield strain of 0.004
    [1056.0, 9600.0]
    """

    KEYS = {
        "yield_stress": strength_key("yield stress"),
        "plastic_modulus": _modulus("slope of true stress against plastic strain; 0 for no hardening"),
        "tangent_modulus": _modulus("slope of true stress against total strain in a tensile test"),
    }
    ALTERNATIVES = (("plastic_modulus", "tangent_modulus"),)

    def __init__(
        self,
        elasticity: Elasticity,
        *,
        yield_stress: float,
        plastic_modulus: float | None = None,
        tangent_modulus: float | None = None,
    ) -> None:
        super().__init__(elasticity, yield_stress)
        if plastic_modulus is None:
            youngs = elasticity.youngs_modulus
            if tangent_modulus is None or tangent_modulus >= youngs:
                raise BadKeyError("tangent_modulus", f"must be below youngs_modulus, {youngs:g} MPa")
            plastic_modulus = youngs * tangent_modulus / (youngs - tangent_modulus)
        self.slope = elasticity.stiffness * plastic_modulus / (elasticity.stiffness + plastic_modulus)
        if plastic_modulus == 0:
            self.highest_stress = yield_stress

    def harden(self, excess: Array) -> tuple[Array, Constant]:
        return self.yield_stress + self.slope * excess, self.slope
