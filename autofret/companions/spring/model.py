"""A conical spring of round wire in pure torsion, whose shear diagram has slope G up to yield and n G beyond.

Torque m, twist th, force p and deflection y are each divided by their value at first yield, which is in the largest
coil. Deflections are small: the helix angle and the coil radii do not change.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from autofret.numerics import Array, find_root, find_scalar_root, gauss_rule

# The power k: the coils up to radius r hold a share of the elastic deflection that grows as r^k.
SHAPES = {"constant-pitch": 4, "constant-angle": 3}
_CHUNK = 4096  # forces integrated at once, which bounds the memory


def torque_ratio(twist: Any, hardening_ratio: float) -> Any:
    """m = th up to th = 1, and n th + (1 - n) (4 - 1/th^3)/3 beyond: the stress integrated over the section.

    >>> round(float(torque_ratio(2.0, 0.23)), 6)  # 0.46 + 0.77 (31/24)
    1.454583
    """
    plastic = hardening_ratio * twist + (1 - hardening_ratio) * (4 - np.maximum(twist, 1.0) ** -3) / 3
    return np.where(twist > 1, plastic, twist)


def twist_ratio(torque: Any, hardening_ratio: float) -> Array:
    """The inverse of `torque_ratio`, for m >= 0. For m > 1 the root lies between 1 and m/n + 1.

    >>> round(float(twist_ratio(2.0, 0.23)), 6)
    4.246457
    """
    plastic = np.maximum(torque, 1.0)
    twist = find_root(lambda th: torque_ratio(th, hardening_ratio) - plastic, 1.0, plastic / hardening_ratio + 1)
    return np.where(torque > 1, twist, torque)


@dataclass(frozen=True)
class Coils:
    """The helix: a key of `SHAPES`, radii 0 < r1 <= r2 [mm], and the number i of active coils."""

    shape: str
    small_radius: float
    large_radius: float
    count: float

    @property
    def taper(self) -> float:
        """rho = r1/r2."""
        return self.small_radius / self.large_radius

    def moment(self, power: int) -> float:
        """I(j) [mm^j], the integral of r^j over the coil angle, in which r is linear or exponential.

        Constant pitch: 2 pi i (r2^(j+1) - r1^(j+1))/((j + 1) (r2 - r1)).
        Constant angle: 2 pi i (r2^j - r1^j)/(j ln(r2/r1)).

        >>> round(Coils("constant-pitch", 14, 17.5, 6).moment(1), 2)  # six turns at the mean radius, 15.75
        593.76
        """
        if self.shape == "constant-pitch":
            mean = sum(self.taper**order for order in range(power + 1)) / (power + 1)
        else:
            exponent = power * math.log(self.taper)
            mean = math.expm1(exponent) / exponent if exponent else 1.0
        return 2 * math.pi * self.count * self.large_radius**power * mean

    @property
    def wire_length(self) -> float:
        """I(1) [mm]."""
        return self.moment(1)

    def first_yield(self, wire_diameter: float, yield_stress: float, modulus: float) -> tuple[float, float]:
        """Force [N] = tau pi d^3/(16 r2) and deflection [mm] = force I(3)/(G pi d^4/32), from mm and shear MPa.

        >>> np.round(Coils("constant-pitch", 14, 17.5, 6).first_yield(1.6, 92, 15_000), 3).tolist()
        [4.228, 65.324]
        """
        force = yield_stress * math.pi * wire_diameter**3 / (16 * self.large_radius)
        return force, force * self.moment(3) / (modulus * math.pi * wire_diameter**4 / 32)


@dataclass(frozen=True)
class Stretch:
    """Force against deflection for the power k, rho = r1/r2 in (0, 1] and the hardening ratio n in (0, 1)."""

    power: int
    taper: float
    hardening_ratio: float

    def residual(self, force: Any) -> Array:
        """y - p, the set that an elastic release from p >= 0 leaves. That the release is elastic is inferred.

        With x = r/r2 and xe = max(rho, 1/p): y - p = k/(1 - rho^k) * integral from xe to 1 of x^(k-2) (th - m) dx,
        where m = p x.

        >>> round(float(Stretch(power=4, taper=0.8, hardening_ratio=0.23).residual(1.2)), 6)
        0.026697
        """
        forces = np.maximum(np.ravel(force), 1.0)
        parts = [self._residual(forces[start : start + _CHUNK]) for start in range(0, len(forces), _CHUNK)]
        return np.concatenate(parts).reshape(np.shape(force))

    def _residual(self, force: Array) -> Array:
        # The set is p times the yielded coils' share of the elastic deflection, times their mean of (th - m)/m. Taken
        # over ln(th), that mean has a smooth, explicit integrand, and it keeps its digits as rho goes to 1.
        n, k = self.hardening_ratio, self.power
        inner = np.maximum(self.taper, 1 / force)
        share = np.expm1(k * np.log(inner)) / math.expm1(k * math.log(self.taper)) if self.taper < 1 else 1.0
        low, high = twist_ratio(np.array([np.maximum(force * self.taper, 1.0), force]), n)[..., None]
        nodes, weights = gauss_rule()
        twist = low * (high / low) ** nodes
        torque = torque_ratio(twist, n)
        density = weights * torque ** (k - 1) * (n * twist + (1 - n) / twist**3)  # m^(k-1) dm/d(ln th)
        excess = (1 - n) * (twist - 1) ** 2 * (3 * twist**2 + 2 * twist + 1) / (3 * twist**3)  # th - m
        return np.asarray(force * share * (density * excess / torque).sum(axis=1) / density.sum(axis=1))

    def force_at_deflection(self, deflection: float) -> float:
        """The p that gives y >= 0.

        >>> round(Stretch(4, 1.0, 0.23).force_at_deflection(2.0), 6)  # with equal coils, p = m(y)
        1.454583
        """
        if deflection <= 1:
            return deflection
        return _force_where(lambda force: force + float(self.residual(force)) - deflection)

    def force_at_residual(self, residual: float) -> float:
        """The p that leaves a set >= 0. For no set it is 1, the largest such force.

        >>> round(Stretch(4, 0.8, 0.23).force_at_residual(4.0), 6)
        2.662449
        """
        return _force_where(lambda force: float(self.residual(force)) - residual)


def _force_where(surplus: Callable[[float], float]) -> float:
    """The root, at 1 or above, of a function that rises without bound."""
    high = 2.0
    while surplus(high) < 0:
        high *= 2
    return find_scalar_root(surplus, high / 2, high)


def transformed_fraction(temperature: Any, start: float, finish: float) -> Any:
    """The share of austenite, z = (T - As)/(Af - As) within 0..1.

    >>> transformed_fraction(np.array([20, 45, 70]), 25, 65).tolist()
    [0.0, 0.5, 1.0]
    """
    return (np.clip(temperature, start, finish) - start) / (finish - start)


def reactive_force(cold_force: float, austenite: Any, modulus_ratio: float) -> Any:
    """R [N] = cold_force z (1 + (G_A/G_M - 1) z), of a spring held at its set with a share z of austenite.

    `cold_force` [N] is the cold elastic stiffness times the deflection that a free spring would recover. This is an
    inferred estimate: the austenite stays elastic, and the modulus is linear in z.

    >>> round(reactive_force(17.2, 0.5, 22_800 / 15_000), 3)
    10.836
    """
    return cold_force * austenite * (1 + (modulus_ratio - 1) * austenite)
