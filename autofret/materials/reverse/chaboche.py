"""Chaboche's back stresses, on any forward curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Number
from autofret.materials.back_stresses import PLASTIC_STRAINS, BackStresses, back_stress_keys, climb
from autofret.materials.curves import Curve
from autofret.materials.curves.chaboche import SMALLEST_SURFACE, Chaboche
from autofret.materials.reverse.base import MODULUS_KEYS, Branch, ReverseRule
from autofret.numerics import Array, Constant, unless_failed
from autofret.units import NUMBER, STRAIN

_SMALLEST_RADIUS = 0.999 * SMALLEST_SURFACE  # so that rounding refuses no curve that is just on that limit


class ChabocheReverse(ReverseRule):
    """Back stresses move the yield surface, whose radius is what they leave of the forward curve.

    A chaboche curve brings its own back stresses, and leaves Voce's law for the radius. From a peak s' with the back
    stresses X, the stress changes by s' + F(p + q) - 2 sum of X exp(-gamma q) over a reverse plastic strain q.

    Below, p = q = 0.01 and X = 300 (1 - 1/e), so the change is 889.6 + 959.4 - 139.5 MPa, at the strain q + s/(3 G).

    >>> from autofret.materials.elasticity import Elasticity
    >>> steel = Elasticity(208_000, 0.3)  # 3 G = 240,000
    >>> curve = Chaboche(steel, yield_stress=700, back_stress_moduli=[30_000], back_stress_rates=[100])
    >>> branch = Branch(curve, ChabocheReverse(curve), curve.strain_at(0.01))
    >>> round(float(branch.elastic_range), 1), round(float(branch(0.017123)[0]), 1)
    (1400.0, 1709.5)
    """

    KEYS = {
        **back_stress_keys(default=None),
        "head_start": Number(
            STRAIN, "d, of the back stresses on the plastic strain", at_least=0, at_most=10, default=None
        ),
        "head_start_rate": Number(NUMBER, "w, how fast they gain it", at_least=0, at_most=1e6, default=None),
        **MODULUS_KEYS,
    }

    def __init__(
        self,
        curve: Curve,
        *,
        back_stress_moduli: Sequence[float] | None = None,
        back_stress_rates: Sequence[float] | None = None,
        head_start: float = 0.0,
        head_start_rate: float = 0.0,
        **modulus: float,
    ) -> None:
        super().__init__(curve, **modulus)
        if back_stress_moduli is not None and back_stress_rates is not None:
            self.back_stresses = BackStresses(back_stress_moduli, back_stress_rates, head_start, head_start_rate)
        elif isinstance(curve, Chaboche) and back_stress_moduli is back_stress_rates is None and not head_start:
            self.back_stresses = curve.back_stresses
        else:
            raise BadKeyError(
                "back_stress_moduli" if back_stress_moduli is None else "back_stress_rates",
                "is missing; give back_stress_moduli and back_stress_rates, which autofret fit-curve --law chaboche "
                "finds, or a curve of type chaboche",
            )
        stress, _, plastic_strain, _ = along(curve, PLASTIC_STRAINS)
        radius = stress - np.add.reduce(self.back_stresses.grown(plastic_strain)[0])
        if (small := radius < _SMALLEST_RADIUS * curve.yield_stress).any():
            raise BadKeyError(
                "back_stress_moduli",
                f"leave nothing of the yield surface at a plastic strain of {plastic_strain[np.argmax(small)]:.3g}, "
                "where the back stresses outgrow the forward curve; lower them, or raise back_stress_rates",
            )
        self.final_radius = float(radius[-1])

    def structure(self) -> tuple[object, ...]:
        return (type(self), self.back_stresses.structure())

    def _at_peak(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        plastic_strain = prestrain - (peak_stress - curve.yield_stress) / curve.elasticity.stiffness
        return self.back_stresses.grown(plastic_strain)[0]

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return np.asarray(1 - 2 * np.add.reduce(self._at_peak(curve, prestrain, peak_stress)) / peak_stress)

    def constants(self, branch: Branch) -> Array:
        return 2 * self._at_peak(branch.curve, branch.prestrain, branch.peak_stress)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        stiffness, rates = branch.curve.elasticity.stiffness, self.back_stresses.against(excess)[1]
        clock, reduced = self.back_stresses.clock, branch.elasticity.stiffness
        start = clock(branch.prestrain - (branch.peak_stress - branch.curve.yield_stress) / stiffness)[0]
        found: list[Array] = []

        def gap(onward: Array) -> tuple[Array, Array]:
            """`onward` is the strain by which the forward curve has gone on."""
            stress, slope = branch.curve.harden(branch.prestrain + onward)
            time, pace = clock(branch.prestrain + onward - (stress - branch.curve.yield_stress) / stiffness)
            change = np.expm1(-rates * (time - start))
            swing = -np.add.reduce(branch.constants * change)
            rate = np.add.reduce(branch.constants * rates * (1 + change)) * pace * (1 - slope / stiffness)
            found[:] = stress - branch.peak_stress + swing, (slope + rate) / (1 + rate / reduced)
            return onward + swing / reduced - excess, 1 + rate / reduced

        climb(gap, unless_failed(0.0, excess), 1e-12 * branch.curve.yield_strain)
        return branch.elastic_range + found[0], found[1]


def along(curve: Curve, place: Array) -> tuple[Array, Any, Array, Any]:
    """The stress and the plastic strain at a place on a curve, each followed by its rate of change with the place.

    The place is the variable in which the curve is explicit: the plastic strain, or else the strain beyond yield.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> np.round(along(curve, 0.01), 4).tolist()
    [1056.0, 9600.0, 0.0096, 0.96]
    """
    if isinstance(curve, Chaboche):
        return (*curve.against_plastic_strain(place), place, 1.0)
    stress, slope = curve.harden(place)
    stiffness = curve.elasticity.stiffness
    return stress, slope, place - (stress - curve.yield_stress) / stiffness, 1 - slope / stiffness
