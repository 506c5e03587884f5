"""A plate in tension with two equal, opposite edge cracks, in an elastic, perfectly plastic material with grains.

This is the Leonov-Panasyuk-Dugdale strip with a pre-fracture zone of length b and width a. The plate breaks when the
stress averaged over one grain ahead of the zone is at yield (Neuber-Novozhilov) and the opening at the real crack tip
is critical. Lengths are in mm and stresses in MPa. A stress ratio s is remote stress / yield stress.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from autofret.numerics import find_scalar_root

DEEPEST_ACCURATE_CRACKS = 0.7  # 2 l/w above which the polynomial for Ys degrades
LONGEST_CLOSED_FORM_ZONE = 0.55  # b/l0 at which sqrt(2 beta) is 5 % off arccos(1 - beta)
_SHORTEST_ZONE, _LONGEST_ZONE = 1e-200, 1e12  # the range of b/l0 that is searched


@dataclass(frozen=True)
class Ductility:
    """The material's side of the opening condition. `poisson_ratio` is None in plane stress.

    `plasticity_reserve` e is (failure strain - yield strain)/yield strain; `opening_factor` m corrects the opening.

    >>> round(Ductility(plasticity_reserve=3, opening_factor=0.15).parameter, 6)  # t = pi m e/2 in plane stress
    0.706858
    """

    plasticity_reserve: float
    opening_factor: float
    poisson_ratio: float | None = None

    @property
    def width_factor(self) -> float:
        """q in a = q (K/yield stress)^2: pi/4, or in plane strain 9 (1 - nu)/(2 sqrt(2) (2 + pi)), an inferred form."""
        if self.poisson_ratio is None:
            return math.pi / 4
        return 9 * (1 - self.poisson_ratio) / (2 * math.sqrt(2) * (2 + math.pi))

    @property
    def largest_reserve(self) -> float:
        """The e at which t = 1: 1/(4 m p), with p = q/2 in plane stress and q/(2 (1 - nu^2)) in plane strain."""
        return (1 - (self.poisson_ratio or 0.0) ** 2) / (2 * self.opening_factor * self.width_factor)

    @property
    def parameter(self) -> float:
        """t = 4 m p e. There is no critical state above 1."""
        return self.plasticity_reserve / self.largest_reserve


class State(NamedTuple):
    """A critical state: s, b [mm], and the edge factor Ys that its method used. All are NaN if there is none."""

    stress_ratio: Any = math.nan
    zone_length: Any = math.nan
    edge_factor: Any = math.nan


class Branches(NamedTuple):
    """The two critical states: that with the short zone, and that with the long one."""

    quasi_brittle: State = State()
    quasi_ductile: State = State()


def edge_factor(cracked_fraction: Any) -> Any:
    """Ys = 1.12 + 0.203 x - 1.197 x^2 + 1.930 x^3, with x = 2 l/w. It loses accuracy above x = 0.7.

    >>> round(edge_factor(0.5), 4)
    1.1635
    """
    x = cracked_fraction
    return 1.12 + x * (0.203 + x * (-1.197 + x * 1.930))


@dataclass(frozen=True)
class CrackedPlate:
    """Full width w (may be infinite), length l0 < w/2 of each crack, and grain size d, all in mm.

    The closed forms also take an array of crack lengths. In them L = l0/d, and Ys and Yr = 1/(1 - x) are taken at l0.
    """

    width: float
    crack_length: Any
    grain_size: float

    @property
    def cracked_fraction(self) -> Any:
        """x = 2 l0/w."""
        return 2 * self.crack_length / self.width

    def _closed_form_ratio(self, weight: float) -> Any:
        """s = 1/(Yr + weight Ys sqrt(2 L))."""
        x = self.cracked_fraction
        return 1 / (1 / (1 - x) + weight * edge_factor(x) * np.sqrt(2 * self.crack_length / self.grain_size))

    def brittle(self) -> State:
        """s0 = 1/(Yr + Ys sqrt(2 L)): where a zone starts, and where a material with no plasticity breaks.

        >>> round(float(CrackedPlate(100, 6, 0.02).brittle().stress_ratio), 6)
        0.03469
        """
        return State(self._closed_form_ratio(1.0), 0.0, edge_factor(self.cracked_fraction))

    def first_order_ratio(self, t: float) -> Any:
        """s1 = 1/(Yr + Ys sqrt(2 L) (1 - t/4)), a rough and low estimate of the quasi-brittle load.

        >>> plate, t = CrackedPlate(100, 6, 0.02), Ductility(3, 0.15).parameter
        >>> round(float(plate.first_order_ratio(t)), 4)
        0.0418
        """
        return self._closed_form_ratio(1 - t / 4)

    def closed_form(self, t: float) -> Branches:
        """s = 1/(Yr + Ys sqrt(L/2) (1 +- r)) and b/l0 = (pi Ys s (1 -+ r))^2/32, with r = sqrt(1 - t) and 0 < t <= 1.

        A branch with b/l0 above `LONGEST_CLOSED_FORM_ZONE` is withheld.

        >>> plate, t = CrackedPlate(100, 6, 0.02), Ductility(3, 0.15).parameter
        >>> [round(float(state.stress_ratio), 4) for state in plate.closed_form(t)]
        [0.0445, 0.1336]
        """
        plus = 1 + math.sqrt(1 - t)
        minus = t / plus
        ys = edge_factor(self.cracked_fraction)

        def branch(load_term: float, zone_term: float) -> State:
            ratio = self._closed_form_ratio(load_term / 2)
            beta = (math.pi * ys * ratio * zone_term) ** 2 / 32
            valid = np.where(beta <= LONGEST_CLOSED_FORM_ZONE, 1.0, np.nan)  # as a factor, NaN withholds a value
            return State(ratio * valid, beta * self.crack_length * valid, ys * valid)

        return Branches(branch(plus, minus), branch(minus, plus))

    def zone_length(self, stress_ratio: float) -> float:
        """b [mm] = l0 (pi (s/s0 - 1))^2/(16 L) under a load between s0 and fracture, and 0 below s0.

        >>> round(CrackedPlate(100, 6, 0.02).zone_length(0.04), 7)
        0.0002891
        """
        excess = max(stress_ratio / float(self.brittle().stress_ratio) - 1, 0.0)
        return self.grain_size * (math.pi * excess) ** 2 / 16

    def twin_grain_size(self, t: float) -> float:
        """d2 [mm] = d ((1 - r)^2/t)^2: with it, the closed-form quasi-ductile load is the quasi-brittle load with d."""
        return self.grain_size * t**2 / (1 + math.sqrt(1 - t)) ** 4

    def conditions(self, relative_zone: Any) -> tuple[State, Any]:
        """The state that meets the stress condition with a zone b = `relative_zone` l0, and its opening H.

        With l = l0 + b, beta = b/l, u = (4/pi) arcsin(sqrt(beta/2)), k = sqrt(d/(2 l)), and Ys, Yr taken at l:
        s = (u + k)/(Ys + Yr k) and H = 8 sqrt(2 beta) (Ys s - u)/(pi (Ys s)^2).
        """
        x0 = self.cracked_fraction
        beta = relative_zone / (1 + relative_zone)
        ys, yr = edge_factor(x0 * (1 + relative_zone)), 1 / (1 - x0 - x0 * relative_zone)
        u = 4 / math.pi * np.arcsin(np.sqrt(beta / 2))
        k = np.sqrt(self.grain_size / (2 * self.crack_length * (1 + relative_zone)))
        ratio = (u + k) / (ys + yr * k)
        excess = k * (ys - yr * u) / (ys + yr * k)  # Ys s - u, without its cancellation
        opening = 8 * np.sqrt(2 * beta) * excess / (math.pi * (ys * ratio) ** 2)
        return State(ratio, relative_zone * self.crack_length, ys), opening

    def exact(self, t: float) -> Branches:
        """The roots of H = t on each side of H's one peak. That peak is below 1, so a t near 1 may have none.

        H is the opening of `conditions`. The quasi-brittle load is the lower, and is reached first.

        >>> plate, t = CrackedPlate(100, 6, 0.02), Ductility(3, 0.15).parameter
        >>> [round(float(state.stress_ratio), 4) for state in plate.exact(t)]
        [0.0445, 0.1324]
        """

        def surplus(log_zone: Any) -> Any:
            return self.conditions(np.exp(log_zone))[1] - t

        def state(log_zone: float) -> State:
            return State() if math.isnan(log_zone) else self.conditions(math.exp(log_zone))[0]

        ligament = (1 - self.cracked_fraction) / self.cracked_fraction if self.cracked_fraction else math.inf
        shortest, longest = math.log(_SHORTEST_ZONE), math.log(min(ligament * (1 - 1e-12), _LONGEST_ZONE))
        low, high = shortest, longest
        while high - low > 1e-8:
            grid = np.linspace(low, high, 201)
            best = int(np.argmax(self.conditions(np.exp(grid))[1]))
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, 200)]
        if surplus(low) < 0:
            return Branches()
        short = shortest if surplus(shortest) >= 0 else find_scalar_root(surplus, shortest, low)
        return Branches(state(short), state(find_scalar_root(surplus, low, longest)))


class Tip(NamedTuple):
    """K [MPa sqrt(m)], and the zone's width a, the critical opening delta and the opening delta_K [mm]."""

    stress_intensity: float
    zone_width: float
    critical_opening: float
    intensity_opening: float


def crack_tip(state: State, crack_length: float, ductility: Ductility, yield_stress: float, modulus: float) -> Tip:
    """K = s sy Ys sqrt(pi (l0 + b)), a = q (K/sy)^2, delta = m e a sy/E and delta_K = K^2/(E sy).

    The form of a is a reconstruction, which published values confirm for plane stress.

    >>> ductility = Ductility(3, 0.15)
    >>> state = CrackedPlate(100, 6, 0.02).exact(ductility.parameter).quasi_brittle
    >>> round(float(crack_tip(state, 6, ductility, 400, 200_000).zone_width), 6)
    0.037446
    """
    size = math.pi * (crack_length + state.zone_length) * (state.stress_ratio * state.edge_factor) ** 2  # (K/sy)^2
    width, yield_strain = ductility.width_factor * size, yield_stress / modulus
    opening = ductility.opening_factor * ductility.plasticity_reserve * yield_strain * width
    return Tip(yield_stress * math.sqrt(size / 1000), width, opening, size * yield_strain)


def long_crack_toughness(grain_size: float, t: float, yield_stress: float) -> float:
    """Kc [MPa sqrt(m)] = sy sqrt(2 pi d)/(1 + sqrt(1 - t)): K at the quasi-brittle load of a crack far longer than d.

    It is the limit of the closed form, and belongs to the material alone, as a measured toughness does.

    >>> round(long_crack_toughness(0.02, Ductility(3, 0.15).parameter, 400), 3)
    2.909
    """
    return yield_stress * math.sqrt(2 * math.pi * grain_size / 1000) / (1 + math.sqrt(1 - t))


def classical_ratio(opening: float, crack_length: float, yield_stress: float, modulus: float) -> float:
    """s = (2/pi) arccos(exp(-pi opening E/(8 l0 sy))) at a critical opening [mm].

    This is the strip of zero width, for a centre crack in an infinite sheet in plane stress.

    >>> round(classical_ratio(3.199059e-4, 6, 400, 200_000), 6)
    0.091958
    """
    exponent = math.pi * opening * modulus / (8 * crack_length * yield_stress)
    return 4 / math.pi * math.asin(math.sqrt(-math.expm1(-exponent) / 2))
