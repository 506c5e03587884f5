"""A short rounded knee followed by linear hardening, as in quenched and tempered pressure-vessel steels."""

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Number, strength_key
from autofret.materials.curves.base import Curve
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array
from autofret.units import NUMBER


class Tanh(Curve):
    """s = Y (1 + a tanh(c x) + d x), with x the strain beyond yield.

    Y [MPa] is the proportional limit. The curve may not steepen at yield, so Y (a c + d) <= 3 G.

    >>> a723 = Tanh(Elasticity(209_000, 0.3), yield_stress=1130, a=0.0065, c=4000, d=1.3)
    >>> round(float(a723(a723.yield_strain + 0.01)[0]), 1)  # 1130 (1 + 0.0065 + 0.013)
    1152.0
    """

    KEYS = {
        "yield_stress": strength_key("proportional limit"),
        "a": Number(NUMBER, "height of the knee, as a fraction of the yield stress", at_least=0, at_most=20),
        "c": Number(NUMBER, "sharpness of the knee, per unit strain", above=0, at_most=1e7),
        "d": Number(NUMBER, "final slope, as a multiple of the yield stress", at_least=0),
    }

    def __init__(self, elasticity: Elasticity, *, yield_stress: float, a: float, c: float, d: float) -> None:
        super().__init__(elasticity, yield_stress)
        if (a * c + d) * self.yield_strain > 1 + 1e-9:
            raise BadKeyError(
                "c" if a * c > d else "d",
                f"makes the curve steeper after yield than before; keep a*c + d below {1 / self.yield_strain:.5g}",
            )
        self.knee_height = yield_stress * a
        self.knee_rate = c
        self.final_slope = yield_stress * d
        if d == 0:
            self.highest_stress = yield_stress + self.knee_height

    def harden(self, excess: Array) -> tuple[Array, Array]:
        knee = np.tanh(self.knee_rate * excess)
        stress = self.yield_stress + self.knee_height * knee + self.final_slope * excess
        return stress, self.knee_height * self.knee_rate * (1 - knee * knee) + self.final_slope
