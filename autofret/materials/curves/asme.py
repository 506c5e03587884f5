"""The stress-strain curve of ASME VIII-3 KM-620, as the KM620.jl project implements it.

The Code itself was not consulted, so no result is to be called code-compliant.
"""

import math
from typing import Any

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Choice, strength_key
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.curves.handbook import check_strengths
from autofret.materials.curves.table import LARGEST_PLASTIC_STRAIN, Table
from autofret.materials.elasticity import Elasticity
from autofret.numerics import find_scalar_root

# m2 = factor (ratio - R), and the plastic strain that counts as yield.
ALLOYS = {
    "ferritic": (0.60, 1.0, 2e-5),
    "austenitic": (0.75, 1.0, 2e-5),
    "duplex": (0.70, 0.95, 2e-5),
    "aluminium": (0.52, 0.98, 5e-6),
    "titanium": (0.50, 0.98, 2e-5),
}
KNOTS = 1024  # straight lines between this many stresses stay within 0.002 % of the formula


class Km620:
    """g(s), the plastic strain at a true stress s: two blended power laws. The strengths are engineering ones.

    With Sy and Su [MPa] those strengths, R = Sy/Su, and m2 and the yield offset ep from `ALLOYS`:

        g  = (s/A1)^(1/m1) (1 - tanh H)/2 + (s/A2)^(1/m2) (1 + tanh H)/2
        m1 = (ln R + ep - 0.002)/ln(ln(1 + ep)/ln 1.002)     A1 = 1.002 Sy/(ln 1.002)^m1     A2 = Su exp(m2)/m2^m2
        H  = 2 (s - Sy - K (Su - Sy))/(K (Su - Sy))          K = 1.5 R^1.5 - 0.5 R^2.5 - R^3.5

    >>> round(float(Km620(825, 930, "ferritic")(900)), 7)
    0.0153642
    """

    def __init__(self, proof_stress: float, tensile_strength: float, alloy: str) -> None:
        factor, limit, self.yield_offset = ALLOYS[alloy]
        ratio = proof_stress / tensile_strength
        self.proof_stress = proof_stress
        self.m2 = factor * (limit - ratio)
        if self.m2 <= 0:
            raise _no_curve(ratio, alloy)
        offset, proof = self.yield_offset, math.log1p(PROOF_STRAIN)
        self.m1 = (math.log(ratio) + offset - PROOF_STRAIN) / math.log(math.log1p(offset) / proof)
        self.a1 = (1 + PROOF_STRAIN) * proof_stress / proof**self.m1
        self.highest_stress = tensile_strength * math.exp(self.m2)
        self.a2 = self.highest_stress / self.m2**self.m2
        self.blend_width = (1.5 * ratio**1.5 - 0.5 * ratio**2.5 - ratio**3.5) * (tensile_strength - proof_stress)

    def __call__(self, stress: Any) -> Any:
        blend = np.tanh(2 * (stress - self.proof_stress - self.blend_width) / self.blend_width)
        with np.errstate(over="ignore", invalid="ignore"):
            micro, macro = np.power(stress / self.a1, 1 / self.m1), np.power(stress / self.a2, 1 / self.m2)
            return 0.5 * (micro * (1 - blend) + macro * (1 + blend))


def _no_curve(ratio: float, alloy: str) -> BadKeyError:
    return BadKeyError(
        "proof_stress",
        f"is {ratio:.3f} of tensile_strength, where the KM-620 {alloy} formula gives no rising curve; "
        'use type = "handbook" with the same strengths',
    )


class Asme(Table):
    """KM-620, with g less its value at yield as the plastic strain, and flat above the true tensile strength.

    g is `Km620`. It stops rising throughout, and is refused, once the proof stress passes about 0.96 of the tensile
    strength in a ferritic steel, 0.88 in a duplex one, 0.87 in aluminium and 0.89 in titanium.

    >>> curve = Asme(Elasticity(200_000, 0.3), proof_stress=825, tensile_strength=930, alloy="ferritic")
    >>> round(curve.yield_stress, 3), round(curve.highest_stress, 3)
    (731.868, 995.183)
    """

    KEYS = {
        "proof_stress": strength_key("0.2 % proof stress"),
        "tensile_strength": strength_key("tensile strength"),
        "alloy": Choice("family of the alloy", list(ALLOYS)),
    }
    STRENGTH_KEY = "proof_stress"
    ASSUMED_KNEE = True

    def __init__(self, elasticity: Elasticity, *, proof_stress: float, tensile_strength: float, alloy: str) -> None:
        check_strengths(elasticity, proof_stress, tensile_strength)
        law = Km620(proof_stress, tensile_strength, alloy)
        start = find_scalar_root(lambda s: float(law(s)) - law.yield_offset, 0.01 * proof_stress, 1.002 * proof_stress)
        if math.isnan(start):
            raise _no_curve(proof_stress / tensile_strength, alloy)
        stress = np.geomspace(start, law.highest_stress, KNOTS)
        plastic_strain = law(stress) - law.yield_offset
        plastic_strain[0] = 0.0
        if not (np.all(np.diff(plastic_strain) > 0) and plastic_strain[-1] <= LARGEST_PLASTIC_STRAIN):
            raise _no_curve(proof_stress / tensile_strength, alloy)
        super().__init__(elasticity, plastic_strain=plastic_strain, stress=stress)
