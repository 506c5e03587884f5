"""The two rules that ignore the Bauschinger effect."""

import math

import numpy as np

from autofret.materials.curves import Curve
from autofret.materials.reverse.base import Branch, ReverseRule
from autofret.numerics import Array, Constant


class ElasticRelease(ReverseRule):
    """The release never yields: the elastic range is unlimited.

    s = 3 G e, both from the peak. It is the textbook's assumption, and overstates the bore compression wherever a real
    material would yield in reverse.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> round(float(Branch(curve, ElasticRelease(curve), peak_strain=0.014)(0.02)[0]), 1)
    4800.0
    """

    bauschinger_factor_before_yield = math.inf

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return np.full_like(peak_stress, math.inf)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        return branch.elastic_range, 0.0


class Isotropic(ReverseRule):
    """The range is twice the peak stress, and the forward curve then goes on from where it stopped.

    From a peak (e', s'), s = s' + F(e' + e - 2 s'/(3 G)) [MPa] beyond that range. The rule overstates the bore
    compression of a high-strength steel by some 30 %.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> branch = Branch(curve, Isotropic(curve), peak_strain=0.014)
    >>> round(float(branch.elastic_range), 1), round(float(branch(0.0188)[0]), 1)  # 2 s', and s' + F(0.024)
    (2112.0, 2208.0)
    """

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        return np.ones_like(peak_stress)

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        stress, slope = branch.curve.harden(branch.prestrain + branch.modulus_ratio * excess)
        return branch.peak_stress + stress, branch.modulus_ratio * slope
