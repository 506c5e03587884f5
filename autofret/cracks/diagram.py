"""The failure assessment diagram of API 579, as transcribed in the FFS.jl project; the standard was not opened.

A flaw fails when K over the toughness reaches `toughness_ratio_limit`, or when its `load_ratio` reaches 1. The
interaction of plasticity with a residual stress is left out. Lengths in mm, stresses in MPa.
"""

import numpy as np

from autofret.numerics import Array, Constant

_SHEAR = 1.1547  # 2/sqrt(3)


def toughness_ratio_limit(load_ratio: Array) -> Array:
    """(1 - 0.14 Lr^2) (0.3 + 0.7 exp(-0.65 Lr^6)), for load ratios Lr up to 1.

    >>> toughness_ratio_limit(np.array([0.0, 1.0])).round(4).tolist()
    [1.0, 0.5723]
    """
    return np.asarray((1 - 0.14 * load_ratio**2) * (0.3 + 0.7 * np.exp(-0.65 * load_ratio**6)))


def reference_stress(
    inner: Constant, thickness: Constant, pressure: Constant, depth: Array, length: Array | None
) -> Array:
    """Of an axial flaw of depth a and surface `length` 2 c, in a wall t with the inner radius ri; or of a long crack.

        al = (a/t)/(1 + t/c)        g = max(0, 1 - 20 (a/(2 c))^0.75 al^3)        L = (1.818 c)^2/(ri a)
        Mt = sqrt((1.02 + 0.4411 L + 0.006124 L^2)/(1 + 0.02642 L + 1.533e-6 L^2))        Ms = 1/(1 - a/t + a/(t Mt))
        stress = (g p/2 + sqrt((g p/2)^2 + 9 (Ms p ri/t (1 - al)^2)^2))/(3 (1 - al)^2)

    A long crack has al = a/t, g = 1 and no term in Mt.

    >>> reference_stress(3, 9.5, 100, np.array(0.5), np.array(1.5)).round(3).item()
    52.846
    """
    relative = depth / thickness
    if length is None:
        lost, bending, bulging = relative, pressure / 2, 1 / (1 - relative)
    else:
        half = np.maximum(length, depth) / 2
        lost, shell = relative / (1 + thickness / half), (1.818 * half) ** 2 / (inner * depth)
        bending = pressure / 2 * np.maximum(1 - 20 * (depth / (2 * half)) ** 0.75 * lost**3, 0.0)
        folias = np.sqrt((1.02 + (0.4411 + 0.006124 * shell) * shell) / (1 + (0.02642 + 1.533e-6 * shell) * shell))
        bulging = 1 / (1 - relative + relative / folias)
    bending = bending / (3 * (1 - lost) ** 2)
    return np.asarray(bending + np.hypot(bending, bulging * pressure * inner / thickness))


def thick_wall_factor(inner: Array, outer: Array) -> Array:
    """What the reference stress is multiplied by, so that a wall without a flaw fails no later than it collapses.

    It is max(1, p/(1.1547 ln(ro/ri) stress(a = 0))), which is our addition. Lr is this times the stress over Rp0.2.

    >>> thick_wall_factor(np.array([1.0, 1.0]), np.array([1.1, 3.0])).round(2).tolist()
    [1.0, 1.14]
    """
    sound = reference_stress(inner, outer - inner, 1.0, np.zeros_like(inner), None)
    return np.asarray(np.maximum(1.0, 1 / (_SHEAR * np.log(outer / inner) * sound)))
