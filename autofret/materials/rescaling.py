"""A material with its stresses and plastic strains multiplied: by another yield criterion, or as a stronger batch.

In shear, as in a closed tube, Tresca's criterion is von Mises' with every stress times sqrt(3)/2 and every plastic
strain divided by that. The average shear stress of Zhu and Leis lies midway between the two.
"""

import numpy as np

from autofret.materials.back_stresses import climb
from autofret.materials.curves.base import Curve, IntensityCurve
from autofret.materials.reverse import Branch, ReverseRule
from autofret.materials.reverse.chaboche import ChabocheReverse
from autofret.materials.reverse.masing import Kinematic
from autofret.materials.reverse.textbook import ElasticRelease, Isotropic
from autofret.numerics import Array, Constant

TRESCA = 3**0.5 / 2
YIELD_CRITERIA = {"von-mises": 1.0, "average-shear": (1 + TRESCA) / 2, "tresca": TRESCA}


class Rescaled(Curve):
    """s(q) = k F(q/m) against the plastic strain q: a curve F with its stresses times k, and plastic strains times m.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(209_000, 0.3), yield_stress=900, plastic_modulus=2000)
    >>> round(float(Rescaled(curve, TRESCA, 1 / TRESCA).flow_stress(0.1)), 2)  # 779.42 + 0.1 (1500)
    929.42
    """

    def __init__(self, curve: Curve, stress_factor: Constant, strain_factor: Constant) -> None:
        self.curve, self.stress_factor, self.strain_factor = curve, stress_factor, strain_factor
        self.elasticity, self.concave, self.note = curve.elasticity, curve.concave, curve.note
        self.yield_stress, self.yield_strain = stress_factor * curve.yield_stress, stress_factor * curve.yield_strain
        self.highest_stress = stress_factor * curve.highest_stress
        ends = np.isfinite(curve.last_strain)
        elastic = curve(np.where(ends, curve.last_strain, 0.0))[0] / curve.elasticity.stiffness
        last = strain_factor * (curve.last_strain - elastic) + stress_factor * elastic
        self.last_strain = last if np.ndim(last) else float(last)

    def structure(self) -> tuple[object, ...]:
        return (type(self), self.curve.structure())

    def harden(self, excess: Array) -> tuple[Array, Array]:
        return self.applied(self.curve, excess)[1:]

    def applied(self, curve: IntensityCurve, excess: Array) -> tuple[Array, Array, Array]:
        """At `excess` on any curve that is rescaled like this one: the excess on the original, the stress and slope."""
        k, m, stiffness = self.stress_factor, self.strain_factor, curve.elasticity.stiffness
        found: list[Array] = []

        def gap(original: Array) -> tuple[Array, Array]:
            stress, slope = curve.harden(original)
            rate = m + (k - m) * slope / stiffness
            found[:] = k * stress, k * slope / rate
            return m * original + (k - m) * (stress / stiffness - curve.yield_strain) - excess, rate

        original = climb(gap, 0.9 * excess / np.maximum(k, m), 1e-11 * curve.yield_strain)
        return original, found[0], found[1]


class RescaledRule(ReverseRule):
    """The reverse curves of `rule`, rescaled as the forward curve is."""

    def __init__(self, curve: Rescaled, rule: ReverseRule) -> None:
        super().__init__(curve, modulus_drop=rule.modulus_drop, modulus_rate=rule.modulus_rate / curve.strain_factor)
        self.rule = rule

    def structure(self) -> tuple[object, ...]:
        return (type(self), self.rule.structure())

    def _original(self, curve: Curve, prestrain: Array) -> Branch:
        assert isinstance(curve, Rescaled)
        return Branch(curve.curve, self.rule, curve.curve.yield_strain + curve.applied(curve.curve, prestrain)[0])

    def modulus_ratio(self, curve: Curve, prestrain: Array) -> Array:
        return self._original(curve, prestrain).modulus_ratio

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return self._original(curve, prestrain).bauschinger_factor

    def constants(self, branch: Branch) -> Branch:
        return self._original(branch.curve, branch.prestrain)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        assert isinstance(branch.curve, Rescaled)
        return branch.curve.applied(branch.constants, excess)[1:]


def rescaled(curve: Curve, rule: ReverseRule, stress_factor: float, strain_factor: float) -> tuple[Curve, ReverseRule]:
    """One material's laws, rescaled. A rule that flow theory can follow stays one of its kind."""
    scaled = Rescaled(curve, stress_factor, strain_factor)
    modulus = {"modulus_drop": rule.modulus_drop, "modulus_rate": rule.modulus_rate / strain_factor}
    if type(rule) in (ElasticRelease, Isotropic, Kinematic):
        return scaled, type(rule)(scaled, **modulus)
    if isinstance(rule, ChabocheReverse):
        back = rule.back_stresses
        return scaled, ChabocheReverse(
            scaled,
            back_stress_moduli=(back.moduli.ravel() * stress_factor / strain_factor).tolist(),
            back_stress_rates=(back.rates.ravel() / strain_factor).tolist(),
            head_start=back.head_start * strain_factor,
            head_start_rate=back.head_start_rate / strain_factor,
            **modulus,
        )
    return scaled, RescaledRule(scaled, rule)
