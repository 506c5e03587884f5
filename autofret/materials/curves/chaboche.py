"""The first loading of Chaboche's law."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from autofret.cautions import Caution
from autofret.errors import BadKeyError
from autofret.keys import Number, strength_key
from autofret.materials.back_stresses import PLASTIC_STRAINS, BackStresses, back_stress_keys, climb
from autofret.materials.curves.base import Curve
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, unless_failed
from autofret.units import NUMBER, STRESS

SMALLEST_SURFACE = 0.02  # of the yield stress
STEEPEST_FALL = 0.1  # of 3 G, against plastic strain


class Chaboche(Curve):
    """s = Y + Q (1 - exp(-b p)) + sum of (C/gamma) (1 - exp(-gamma p)), at the plastic strain p.

    Alone among the curves it may fall, when the yield surface goes on shrinking after the back stresses have saturated.

    Y, Q and the moduli C are in MPa. A rate gamma of 0 makes its term C p.

    >>> steel = Elasticity(208_000, 0.3)  # 3 G = 240,000
    >>> curve = Chaboche(steel, yield_stress=700, back_stress_moduli=[30_000], back_stress_rates=[100])
    >>> round(float(curve.flow_stress(0.01)), 1)  # 700 + 300 (1 - 1/e)
    889.6
    """

    KEYS = {
        "yield_stress": strength_key("first radius of the yield surface"),
        **back_stress_keys(),
        "voce_stress": Number(
            STRESS, "Q, the surface's final growth; negative if it shrinks", at_least=-1e4, at_most=1e4, default=0.0
        ),
        "voce_rate": Number(NUMBER, "b, how fast it does so", at_least=0, at_most=1e6, default=0.0),
    }

    def __init__(
        self,
        elasticity: Elasticity,
        *,
        yield_stress: float,
        back_stress_moduli: Sequence[float],
        back_stress_rates: Sequence[float],
        voce_stress: float = 0.0,
        voce_rate: float = 0.0,
    ) -> None:
        super().__init__(elasticity, yield_stress)
        if voce_stress and not voce_rate:
            raise BadKeyError("voce_rate", "must be above 0 for voce_stress to act; give both, or neither")
        if voce_stress < (lowest := (SMALLEST_SURFACE - 1) * yield_stress):
            raise BadKeyError("voce_stress", f"shrinks the yield surface to nothing; keep it above {lowest:.6g} MPa")
        self.back_stresses = BackStresses(back_stress_moduli, back_stress_rates)
        self.voce_stress, self.voce_rate = voce_stress, voce_rate
        stress, slope = self.against_plastic_strain(PLASTIC_STRAINS)
        if slope.min() < -STEEPEST_FALL * elasticity.stiffness:
            raise BadKeyError("voce_rate", "makes the stress collapse after yield; lower it, or raise a back stress")
        self.concave = bool(slope.min() >= 0 and np.all(np.diff(slope) <= 1e-9 * elasticity.stiffness))
        if np.max(np.maximum.accumulate(stress) - stress) > 1e-6 * yield_stress:
            self.note = Caution(
                "falling-curve",
                f"material.curve falls from a plastic strain of {PLASTIC_STRAINS[np.argmax(slope < 0)]:.3g}, as its "
                "yield surface shrinks; at small strain no collapse pressure is sought for such a curve",
            )
        elif slope[-1] < 1e-9:
            self.highest_stress = float(stress[-1])

    def structure(self) -> tuple[object, ...]:
        return (type(self), self.back_stresses.structure())

    def against_plastic_strain(self, plastic_strain: Any) -> tuple[Array, Array]:
        """The stress s and its slope ds/dp [MPa] at a plastic strain p, in which this curve is explicit."""
        back, back_slope = self.back_stresses.grown(plastic_strain)
        change = self.voce_stress * np.expm1(-self.voce_rate * plastic_strain)
        stress = self.yield_stress - change + np.add.reduce(back)
        return stress, self.voce_rate * (self.voce_stress + change) + np.add.reduce(back_slope)

    def harden(self, excess: Array) -> tuple[Array, Array]:
        stiffness = self.elasticity.stiffness

        def gap(plastic_strain: Array) -> tuple[Array, Array]:
            stress, slope = self.against_plastic_strain(plastic_strain)
            return plastic_strain + (stress - self.yield_stress) / stiffness - excess, 1 + slope / stiffness

        stress, slope = self.against_plastic_strain(climb(gap, unless_failed(0.0, excess), 1e-13 * self.yield_strain))
        return stress, slope / (1 + slope / stiffness)
