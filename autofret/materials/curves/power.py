"""The plain and the shifted power law."""

import math

from autofret.errors import BadKeyError
from autofret.keys import Number
from autofret.materials.curves.base import Curve
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array
from autofret.units import NUMBER, STRAIN, STRESS

LARGEST_EXPONENT = 0.95
TOUCHING = 1e-3  # a relative miss of the elastic line that rounded constants explain


class Power(Curve):
    """s = A (e - e0)^n, from its upper meeting with the elastic line.

    e is the total strain intensity, A is in MPa, and 0 < n <= 0.95. With no shift, e_y = (A/(3 G))^(1/(1 - n)).

    >>> curve = Power(Elasticity(208_000, 0.3), coefficient=12_000, exponent=0.5)  # 3 G = 240,000
    >>> round(curve.yield_strain, 6), round(curve.yield_stress, 1), round(float(curve(0.01)[0]), 1)
    (0.0025, 600.0, 1200.0)
    """

    KEYS = {
        "coefficient": Number(STRESS, "strength coefficient A", at_least=5, at_most=1e5, typical=(200, 5000)),
        "exponent": Number(NUMBER, "hardening exponent n", above=0, at_most=LARGEST_EXPONENT),
        "shift": Number(STRAIN, "strain shift e0", at_least=-1, at_most=0.05, default=0.0),
    }
    STRENGTH_KEY = "coefficient"

    def __init__(self, elasticity: Elasticity, *, coefficient: float, exponent: float, shift: float = 0.0) -> None:
        stiffness = elasticity.stiffness
        start = _meeting(stiffness, coefficient, exponent, shift)
        super().__init__(elasticity, coefficient * start**exponent)
        self.coefficient = coefficient
        self.exponent = exponent
        self.start = start  # e - e0 at yield; a curve that just misses the elastic line is slid onto it

    def harden(self, excess: Array) -> tuple[Array, Array]:
        strain = excess + self.start
        stress = self.coefficient * strain**self.exponent
        return stress, self.exponent * stress / strain


def _meeting(stiffness: float, coefficient: float, exponent: float, shift: float) -> float:
    """The largest z = e - e0 at which A z^n = 3 G (z + e0)."""
    parallel = math.pow(exponent * coefficient / stiffness, 1 / (1 - exponent))
    clearance = coefficient * math.pow(parallel, exponent) - stiffness * (parallel + shift)
    if clearance < -TOUCHING * stiffness * (parallel + shift):
        largest = parallel * (1 - exponent) / exponent
        raise BadKeyError("shift", f"keeps the curve below the elastic line; use a shift of at most {largest:.6g}")
    if clearance <= 1e-12 * stiffness * parallel:
        return parallel
    # The gap is concave, so Newton's method descends to the upper root from any start above it.
    strain = max(math.pow(2 * coefficient / stiffness, 1 / (1 - exponent)), -2 * shift)
    for _ in range(100):
        stress = coefficient * math.pow(strain, exponent)
        step = (stress - stiffness * (strain + shift)) / (exponent * stress / strain - stiffness)
        strain -= step
        if step <= 1e-15 * strain:
            break
    return strain
