"""The reverse curve of pressure-vessel steels such as A723, after Parker and co-workers."""

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Number
from autofret.materials.curves import Curve
from autofret.materials.curves.tanh import Tanh
from autofret.materials.reverse.base import MODULUS_KEYS, Branch, ReverseRule
from autofret.numerics import Array
from autofret.units import FRACTION, NUMBER, STRAIN

SHARPEST_KNEE = 1e7
HIGHEST_START = 1.001  # of the Bauschinger factor, less the knee's height: 1, with room for rounded constants


class TanhReverse(ReverseRule):
    """s = range + Y (1 + a - beta) tanh(gamma z), with z the strain beyond the elastic range, for steels like A723.

    After Parker and co-workers. s [MPa] is measured from the peak stress s', and the range is (1 + beta) s'.
    At a peak strain x beyond yield,

    beta  = bauschinger_floor + bauschinger_scale tan(1 - x/bauschinger_strain)^bauschinger_exponent, then the floor
    gamma = rate_coefficient ((rate_coefficient/c)^(1/rate_exponent) + x)^(-rate_exponent)

    `knee_height` and `knee_rate` give a and c. By default they are those of a tanh forward curve; any other forward
    curve counts as having no knee: a = 0 and a very large c.

    >>> from autofret.materials.elasticity import Elasticity
    >>> a723 = Tanh(Elasticity(209_000, 0.3), yield_stress=1130, a=0.0065, c=4000, d=1.3)
    >>> rule = TanhReverse(a723, bauschinger_floor=0.17, bauschinger_scale=0.1684, bauschinger_exponent=3.6,
    ...                    bauschinger_strain=0.01, rate_coefficient=29.05, rate_exponent=0.323)
    >>> Branch(a723, rule, a723.yield_strain + np.array([0.005, 0.02])).bauschinger_factor.round(4).tolist()
    [0.1891, 0.17]
    """

    KEYS = {
        "bauschinger_floor": Number(FRACTION, "Bauschinger factor after much strain", above=-0.9, at_most=1),
        "bauschinger_scale": Number(NUMBER, "size of the factor's early part", at_least=0, at_most=2),
        "bauschinger_exponent": Number(NUMBER, "how steeply the early part falls", above=0, at_most=50),
        "bauschinger_strain": Number(STRAIN, "strain beyond yield at the floor", at_least=1e-6, below=1),
        "rate_coefficient": Number(NUMBER, "sharpness of the reverse knee at unit strain", at_least=1e-3, at_most=1e5),
        "rate_exponent": Number(NUMBER, "how fast that sharpness falls with strain", at_least=0.05, at_most=5),
        "knee_height": Number(NUMBER, "a, if not the forward curve's", at_least=0, at_most=20, default=None),
        "knee_rate": Number(
            NUMBER, "c, if not the forward curve's", at_least=1e-3, at_most=SHARPEST_KNEE, default=None
        ),
        **MODULUS_KEYS,
    }

    def __init__(
        self,
        curve: Curve,
        *,
        bauschinger_floor: float,
        bauschinger_scale: float,
        bauschinger_exponent: float,
        bauschinger_strain: float,
        rate_coefficient: float,
        rate_exponent: float,
        knee_height: float | None = None,
        knee_rate: float | None = None,
        **modulus: float,
    ) -> None:
        super().__init__(curve, **modulus)
        if knee_height is None:
            knee_height = curve.knee_height / curve.yield_stress if isinstance(curve, Tanh) else 0.0
        if knee_rate is None:
            knee_rate = curve.knee_rate if isinstance(curve, Tanh) else SHARPEST_KNEE
        first = bauschinger_floor + bauschinger_scale * np.tan(1.0) ** bauschinger_exponent
        if first > HIGHEST_START + knee_height:
            raise BadKeyError("bauschinger_scale", f"starts the Bauschinger factor at {first:.3g}, above 1; lower it")
        self.floor, self.scale = bauschinger_floor, bauschinger_scale
        self.exponent, self.floor_strain = bauschinger_exponent, bauschinger_strain
        self.rate_coefficient, self.rate_exponent = rate_coefficient, rate_exponent
        self.rate_shift = (rate_coefficient / knee_rate) ** (1 / rate_exponent)
        self.saturation = 1 + knee_height

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        early = np.tan(np.maximum(1 - prestrain / self.floor_strain, 0.0))
        return np.asarray(self.floor + self.scale * early**self.exponent)

    def constants(self, branch: Branch) -> Array:
        height = branch.curve.yield_stress * np.maximum(self.saturation - branch.bauschinger_factor, 0.0)
        rate = self.rate_coefficient * (self.rate_shift + branch.prestrain) ** -self.rate_exponent
        return np.array([height, rate])

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Array]:
        height, rate = branch.constants
        knee = np.tanh(rate * excess)
        return branch.elastic_range + height * knee, height * rate * (1 - knee * knee)
