"""A quarter-circular crack at the corner, in the plane y = 0. Lengths in mm, stresses in MPa, K in MPa*sqrt(m)."""

from collections.abc import Callable

import numpy as np

from autofret.numerics import Array, gauss_rule

_SURFACE_EFFECT = 0.267


def mean_intensity(radius: Array, mean_load: Callable[[Array], Array]) -> Array:
    """K averaged along the front of cracks of these radii R. `mean_load` gives that on the arc of a radius, m(r).

        K = 2 sqrt(R/(1000 pi)) integral(u = 0..1) m(R sqrt(1 - u^2)) (1 + 0.267 u^2) du

    Against thirteen meshed cracks it is 1 % low to 18 % high, and the ratio of two loads' K is within 1.5 %, or 4 % for
    a crack near half of the wall. Without its last factor it is that of a penny-shaped crack:

    >>> (mean_intensity(np.array([1000 * np.pi]), np.ones_like) / (1 + 0.267 / 3)).round(6).tolist()
    [2.0]
    """
    u, weights = gauss_rule(16)
    loads = mean_load(radius[:, None] * np.sqrt(1 - u**2))
    return np.asarray(2 * np.sqrt(radius / (1000 * np.pi)) * (loads @ (weights * (1 + _SURFACE_EFFECT * u**2))))
