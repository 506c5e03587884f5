"""A long axial crack in a thin pipe, as an elastic hinge in a ring (the crack-compliance method of Cheng and Finnie).

The ring resists the hinge's rotation, which lowers K, and pressure stiffens the ring. Lengths in mm, stresses in MPa,
K in MPa*sqrt(m). Valid for 10 <= R/t <= 200, a/t <= 0.8 and internal pressure.
"""

import math
from typing import NamedTuple

import numpy as np

from autofret.numerics import Array, gauss_rule

SLENDERNESS = (10.0, 200.0)  # mean radius over thickness
DEEPEST = 0.8  # of the wall
LARGEST_DENT = 0.05  # the sum of the amplitudes over the mean radius


class Ring(NamedTuple):
    """The unloaded pipe, r = radius + sum amplitudes * cos(orders * phi), with the crack at phi = 0."""

    radius: float
    thickness: float
    youngs_modulus: float
    poisson_ratio: float
    orders: Array
    amplitudes: Array


class PipeCrack(NamedTuple):
    """The solution at one pressure. Arrays have a value for each depth; a bending stress is that of a surface."""

    hoop_stress: float
    pressure_parameter: float
    ring_compliance: float
    dent_stress: float  # at the outer surface
    membrane_stress: float
    bending_stress: float  # at the cracked surface, as is the restraint
    restraint_stress: Array
    reduction: Array
    signed_stress_intensity: Array


def strip_factors(relative_depth: Array) -> tuple[Array, Array]:
    """Tada's K/(s sqrt(pi a)) of an edge-cracked strip, in tension and in bending.

    With x = a/t below 1, q = pi x/2 and F = sqrt(tan(q)/q)/cos(q):

        Y_N = F (0.752 + 2.02 x + 0.37 (1 - sin q)^3)        Y_M = F (0.923 + 0.199 (1 - sin q)^4)

    Against finite elements, Y_M is up to 2.4 % low, near x = 0.3.

    >>> np.round(strip_factors(np.array(0.5)), 5).tolist()
    [2.82658, 1.47523]
    """
    angle = math.pi / 2 * relative_depth
    common, rest = np.sqrt(np.sinc(relative_depth / 2) / np.cos(angle)) / np.cos(angle), 1 - np.sin(angle)
    return common * (0.752 + 2.02 * relative_depth + 0.37 * rest**3), common * (0.923 + 0.199 * rest**4)


def hinge_compliances(relative_depth: Array) -> tuple[Array, Array]:
    """The integrals over s = 0..a/t of s Y_N Y_M and s Y_M^2: the hinge's rotation under tension and under bending.

    >>> np.round(hinge_compliances(np.array(0.5)), 5).tolist()
    [0.29207, 0.17925]
    """
    nodes, weights = gauss_rule(32)
    along = relative_depth[..., None] * nodes
    tension, bending = strip_factors(along)
    return relative_depth * ((along * tension * bending) @ weights), relative_depth * ((along * bending**2) @ weights)


def ring_compliance(pressure_parameter: float) -> float:
    """The ring's compliance over that without pressure: 1/(1 + (2/3) p sum(n >= 2) 1/(n^2 - 1 + p)), in closed form.

    p = 12 (1 - nu^2) pressure (R/t)^3/E, and is not negative.

    >>> [round(ring_compliance(p), 6) for p in (0, 1, 5)]  # the second is 9/(3 + pi^2)
    [1.0, 0.699322, 0.394527]
    """
    p, pi = pressure_parameter, math.pi
    z = 1 - p
    c = math.sqrt(abs(z))
    if abs(z) < 0.001:
        return 3 / (1 + p * (pi**2 / 3 + z * pi**4 / 45 + 2 * z**2 * pi**6 / 945))
    if z < 0:
        return 3 * z / (1 - p * pi * c / math.tanh(pi * c))
    d = pi * p / (1 + c)
    return 3 * z / (1 + c * (1 + c) * (d / math.tan(d) if d else 1.0))


def harmonics_of(radii: Array) -> tuple[Array, Array]:
    """The orders from 2 to below N/2, and their cosine amplitudes, of N equally spaced radii from the crack on.

    w_n = (2/N) sum r_j cos(n phi_j) [mm]. These radii are 300 - 2 cos(2 phi):

    >>> np.round(harmonics_of(np.array([298.0, 301, 301, 298, 301, 301])), 6).tolist()
    [[2.0], [-2.0]]
    """
    orders = np.arange(2, (len(radii) + 1) // 2)
    return orders.astype(float), 2 / len(radii) * np.fft.rfft(radii - radii[0]).real[orders]


def solve(ring: Ring, pressure: float, depth: Array, outer: bool, pressurised_faces: bool) -> PipeCrack:
    """A crack in the outer or the inner surface. The fluid cannot reach the faces of an outer one.

    With Y from `strip_factors`, b from `hinge_compliances`, lambda from `ring_compliance` at its parameter P, the hoop
    stress s_h = p R/t, and f = 1 if the fluid enters the crack:

        s_D = -(6 s_h/t) sum w_n (n^2 - 1)/(n^2 - 1 + P)          the dent's bending
        s_N = s_h - p/2 + f p      s_B = +-(s_D - p/2)            membrane and bending, + for an outer crack
        s_M = -(s_N b_N + s_B b_M)/(lambda R/(9 t) + b_M)         the ring's restraint
        K   = sqrt(pi a/1000) (s_N Y_N + (s_B + s_M) Y_M)

    At low pressure K is within 1.5 % of finite elements up to a/t = 0.6, and within 3 % at 0.8.

    >>> dented = Ring(300, 10, 200_000, 0.3, orders=np.array([2.0, 3, 4]), amplitudes=np.array([-2, -1, -0.5]))
    >>> crack = solve(dented, 6, np.array([4.0]), outer=True, pressurised_faces=False)
    >>> round(crack.dent_stress, 3), crack.signed_stress_intensity.round(3).item()
    (139.965, 56.007)
    """
    slenderness, relative_depth = ring.radius / ring.thickness, depth / ring.thickness
    hoop = pressure * slenderness
    parameter = 12 * (1 - ring.poisson_ratio**2) * hoop * slenderness**2 / ring.youngs_modulus
    compliance = ring_compliance(parameter)
    tension, bending = strip_factors(relative_depth)
    by_tension, by_bending = hinge_compliances(relative_depth)
    total = compliance * slenderness / 9 + by_bending
    modes = ring.orders**2 - 1
    dent = -6 * hoop / ring.thickness * float(np.sum(ring.amplitudes * modes / (modes + parameter)))
    membrane = hoop - pressure / 2 + (pressure if pressurised_faces and not outer else 0.0)
    moment = (1 if outer else -1) * (dent - pressure / 2)
    restraint = -(membrane * by_tension + moment * by_bending) / total
    signed = np.sqrt(math.pi * depth / 1000) * (membrane * tension + (moment + restraint) * bending)
    reduction = bending / tension * by_tension / total
    return PipeCrack(hoop, parameter, compliance, dent, membrane, moment, restraint, reduction, signed)
