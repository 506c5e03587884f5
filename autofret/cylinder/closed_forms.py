"""Textbook solutions at small strain. They are the solver's first guesses, and the yardsticks of `compare`."""

import numpy as np

from autofret.cylinder.ends import Ends
from autofret.numerics import Array, Constant


def axial_share(ends: Ends, poisson_ratio: Constant) -> Constant:
    """The elastic axial stress over the mean of the radial and hoop stresses.

    >>> [axial_share(ends, 0.3) for ends in ("closed", "open", "plane-strain", "plane-stress")]
    [1.0, 0.0, 0.6, 0.0]
    """
    return {"closed": 1.0, "plane-strain": 2 * poisson_ratio}.get(ends, 0.0)


def lame_stress(radius: Array, inner: Constant, outer: Constant, ends: Ends, poisson_ratio: Constant) -> Array:
    """Lame's elastic stresses per unit of bore pressure: a^2 (1 -+ b^2/r^2)/(b^2 - a^2), and the axial stress.

    They hold for a <= r <= b before yield, and are stacked on a new first axis as radial, hoop and axial.

    >>> (300 * lame_stress(np.array(50.0), 50, 100, "closed", 0.3)).round(1).tolist()
    [-300.0, 500.0, 100.0]
    """
    mean = inner * inner / (outer * outer - inner * inner)
    shear = mean * (outer / radius) ** 2
    return np.array([mean - shear, mean + shear, np.full_like(shear, mean * axial_share(ends, poisson_ratio))])


def yield_pressure(
    inner: Constant, outer: Constant, ends: Ends, poisson_ratio: Constant, yield_stress: Constant
) -> Constant:
    """The pressure [MPa] of first yield: Y (b^2 - a^2)/sqrt(3 b^4 + q a^4), with q = (1 - axial share)^2.

    It is where the von Mises stress of `lame_stress` reaches Y [MPa] at the bore.

    >>> round(float(yield_pressure(50, 100, "closed", 0.3, 1000)), 2)  # 750/sqrt(3)
    433.01
    """
    ratio = (inner / outer) ** 2
    return yield_stress * (1 - ratio) / np.sqrt(3 + ((1 - axial_share(ends, poisson_ratio)) * ratio) ** 2)


def classical_pressure(
    inner: Constant, outer: Constant, plastic_radius: Constant, yield_stress: Constant, tangent_ratio: Constant = 0.0
) -> Constant:
    """The pressure [MPa] that yields an incompressible bilinear tube in plane strain out to the radius c.

    p = (Y/sqrt 3) (2 L ln(c/a) + (1 - L) (c^2/a^2 - 1) + 1 - c^2/b^2), with L = 1 - tangent modulus/E.

    >>> round(float(classical_pressure(100, 200, 200, 240)), 2)
    192.09
    """
    spread = (plastic_radius / inner) ** 2
    plastic = (1 - tangent_ratio) * np.log(spread) + tangent_ratio * (spread - 1)
    return yield_stress / 3**0.5 * (plastic + 1 - (plastic_radius / outer) ** 2)


def classical_front(inner: Constant, outer: Constant, pressure: Constant, yield_stress: Constant) -> Array:
    """A rough inverse of `classical_pressure` without hardening: the plastic radius, but at most 0.9 of the outside.

    >>> round(float(classical_front(100, 200, classical_pressure(100, 200, 150, 240), 240)))
    150
    """
    spare = np.minimum(np.maximum(2 * np.log(outer / inner) - 3**0.5 * pressure / yield_stress, 0.02), 8.0)
    return np.asarray(outer * np.exp(-0.5 * (np.sqrt(2 * spare) + spare * (1 / 3 + spare / 18))))
