"""The two rules that ignore the Bauschinger effect."""

import math

import numpy as np

from autofret.materials.curves import Curve
from autofret.materials.reverse.base import Branch, ReverseRule
from autofret.numerics import Array, Constant


class ElasticRelease(ReverseRule):
    """The release never yields: the elastic range is unlimited."""

    bauschinger_factor_before_yield = math.inf

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return np.full_like(peak_stress, math.inf)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        return branch.elastic_range, 0.0


class Isotropic(ReverseRule):
    """The range is twice the peak stress, and the forward curve then goes on from where it stopped."""

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return np.ones_like(peak_stress)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        stress, slope = branch.curve.harden(branch.prestrain + branch.modulus_ratio * excess)
        return branch.peak_stress + stress, branch.modulus_ratio * slope
