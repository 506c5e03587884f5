"""What every reverse rule provides."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Key, Number
from autofret.materials.curves.base import PROOF_STRAIN, Curve, IntensityCurve
from autofret.numerics import Array, Batched, Constant
from autofret.units import FRACTION, NUMBER

USUAL_PRESTRAIN = 0.02  # plastic; about that of an autofrettaged bore
MODULUS_KEYS = {
    "modulus_drop": Number(
        FRACTION, "share of E lost on release after much strain", at_least=0, at_most=0.6, default=0.0
    ),
    "modulus_rate": Number(NUMBER, "how fast that loss sets in, per unit strain", at_least=0, at_most=1e6, default=0.0),
}


class ReverseRule(Batched, ABC):
    """A rule's constants. A subclass declares `KEYS` and takes them as keyword arguments after the forward curve.

    The modulus on release is E (1 - modulus_drop tanh(modulus_rate x)), with x the peak strain beyond yield.
    """

    KEYS: ClassVar[Mapping[str, Key]] = MODULUS_KEYS
    ALTERNATIVES: ClassVar[tuple[tuple[str, ...], ...]] = ()
    bauschinger_factor_before_yield: ClassVar[float] = 1.0

    def __init__(self, curve: Curve, *, modulus_drop: float = 0.0, modulus_rate: float = 0.0) -> None:
        if modulus_drop and not modulus_rate:
            raise BadKeyError("modulus_rate", "must be above 0 for modulus_drop to act; give both, or neither")
        self.modulus_drop = modulus_drop
        self.modulus_rate = modulus_rate

    @abstractmethod
    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        """The reverse yield stress over the peak stress. `prestrain` is the peak strain beyond yield."""

    @abstractmethod
    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        """Stress from the peak and its slope [MPa], at `excess` >= 0, the release strain beyond the elastic range."""

    def modulus_ratio(self, curve: Curve, prestrain: Array) -> Array:
        """The modulus on release over E."""
        return np.asarray(1 - self.modulus_drop * np.tanh(self.modulus_rate * prestrain))

    def constants(self, branch: Branch) -> Constant:
        """Values of each point that `harden` needs again and again; they are kept as `branch.constants`."""
        return None


class Branch(IntensityCurve):
    """The reverse curves of an array of points: stress against strain intensity, both measured from each one's peak.

    A point that peaked at the stress s' is elastic over `elastic_range` = (1 + beta) s' [MPa], where beta is the rule's
    Bauschinger factor. For one that never yielded, s' is the yield stress.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> branch = Branch(curve, Kinematic(curve), peak_strain=np.array([0.001, 0.014]))
    >>> branch.peak_stress.round(1).tolist(), branch.bauschinger_factor.round(3).tolist()  # beta = 2 Y/s' - 1
    ([960.0, 1056.0], [1.0, 0.818])
    """

    def __init__(self, curve: Curve, rule: ReverseRule, peak_strain: Any) -> None:
        self.curve = curve
        self.rule = rule
        self.prestrain = np.maximum(peak_strain - curve.yield_strain, 0.0)
        self.peak_stress = curve.harden(self.prestrain)[0]  # the yield stress, for a point that never yielded
        self.modulus_ratio = rule.modulus_ratio(curve, self.prestrain)
        self.elasticity = curve.elasticity.scaled(self.modulus_ratio)
        factor = rule.bauschinger_factor(curve, self.prestrain, self.peak_stress)
        yielded = self.prestrain > 1e-5 * curve.yield_strain  # or rounding would decide for a point on the front
        self.bauschinger_factor = np.where(yielded, factor, rule.bauschinger_factor_before_yield)
        self.elastic_range = (1 + self.bauschinger_factor) * self.peak_stress  # [MPa]
        self.yield_strain = self.elastic_range / self.elasticity.stiffness
        self.constants = rule.constants(self)

    def harden(self, excess: Array) -> tuple[Array, Constant]:
        return self.rule.harden(self, excess)


def reverse_proof_ratio(curve: Curve, rule: ReverseRule, prestrain: float = USUAL_PRESTRAIN) -> float:
    """Of one material: the reverse 0.2 % proof stress over the peak stress, after a plastic `prestrain`.

    Both are true stresses. It is infinite for a rule that never yields in reverse.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)
    >>> round(reverse_proof_ratio(curve, Kinematic(curve)), 4)  # (2 Y + 0.002 H)/(Y + 0.02 H) - 1
    0.6724
    """
    branch = Branch(curve, rule, np.array(curve.yield_strain + curve.excess_at(prestrain)))
    if np.isinf(branch.elastic_range):
        return math.inf
    return float(branch.harden(np.array(branch.excess_at(PROOF_STRAIN)))[0] / branch.peak_stress - 1)
