"""A modified form of the fatigue model of Tsyban'ov and Novikov (2010), whose equation numbers are in brackets.

A local cyclic yield stress sT drifts with each half-cycle, up in a hardening material and down in a softening one. The
state is the drift u [MPa], from `FIRST_DRIFT` to failure at 0.4 se. docs/fatigue.md lists the modifications.

Young's modulus E cancels from every life, so strains are held multiplied by E, in MPa. Cycles are real numbers.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from autofret.errors import ConvergenceError
from autofret.numerics import find_scalar_root, gauss_rule

FIRST_DRIFT = 1.0  # MPa, a convention: from 0 the state would never move
_LARGEST_EXPONENT = 300.0  # keeps exp finite; a life is nothing long before that


class SnCurve(NamedTuple):
    """Two points of a fully reversed S-N curve: (se, Ne) and (sk, Nk), in MPa and cycles."""

    hardening: bool
    endurance_limit: float
    endurance_cycles: float
    upper_stress: float
    upper_cycles: float


class Load(NamedTuple):
    """The amplitude sa [MPa], and m = max(mean stress, 0)/tensile strength, which is below 1."""

    amplitude: float
    mean_ratio: float = 0.0


@dataclass(frozen=True)
class Model:
    """An S-N curve with the constants A (`stress_scale` [MPa]) and c/E (`rate` [1/MPa]) that `calibrate` fits.

    Each half-cycle adds p/(1/(c u) + x(sT)/A) to the drift u [17], where p is the inelastic strain amplitude and x the
    nonlinear strain. The model is for uniaxial high-cycle fatigue: lives from Nk up.
    """

    curve: SnCurve
    stress_scale: float
    rate: float

    @property
    def last_drift(self) -> float:
        """U = 0.4 se [MPa], the drift at failure."""
        return 0.4 * self.curve.endurance_limit

    def cyclic_yield_stress(self, drift: Any) -> Any:
        """sT [MPa] = 0.5 se + u if hardening, and 0.9 se - u if softening [13]."""
        limit = self.curve.endurance_limit
        return 0.5 * limit + drift if self.curve.hardening else 0.9 * limit - drift

    def damage(self, drift: Any) -> Any:
        """D = (u - u0)/(U - u0), from 0 to 1 [19]."""
        return (drift - FIRST_DRIFT) / (self.last_drift - FIRST_DRIFT)

    def drift(self, damage: float) -> float:
        """The inverse of `damage`."""
        return FIRST_DRIFT + damage * (self.last_drift - FIRST_DRIFT)

    def _nonlinear(self, stress: Any) -> Any:
        """E x(s) = E x0 exp((s - se)/A) [9], where E x0 is sk - se if hardening, and 0.1 se if softening [16]."""
        limit = self.curve.endurance_limit
        at_limit = self.curve.upper_stress - limit if self.curve.hardening else 0.1 * limit
        return at_limit * np.exp(np.minimum((stress - limit) / self.stress_scale, _LARGEST_EXPONENT))

    def stress_offset(self, youngs_modulus: float) -> float:
        """B [MPa] = se - A ln(x0), so that x(s) = exp((s - B)/A)."""
        limit = self.curve.endurance_limit
        return limit - self.stress_scale * math.log(self._nonlinear(limit) / youngs_modulus)

    def _strains(self, load: Load, drift: Any) -> tuple[Any, Any]:
        """E p and E x(sT), where p = (s - sT)/E + x(s) - x(sT) [10] and s = sa + m sT [24, reconstructed]."""
        yield_stress = self.cyclic_yield_stress(drift)
        stress = load.amplitude + load.mean_ratio * yield_stress
        at_yield = self._nonlinear(yield_stress)
        return stress - yield_stress + self._nonlinear(stress) - at_yield, at_yield

    def strain_range(self, load: Load, drift: Any, youngs_modulus: float) -> Any:
        """2 p [18] under a damaging load. It is a virtual local measure, which no gauge would read."""
        return 2 * self._strains(load, drift)[0] / youngs_modulus

    def _integrands(self, load: Load, drift: Any) -> tuple[Any, Any]:
        """d(I/E) and dJ per unit of ln(u), where I is the integral of du/(u p) and J that of x(sT) du/(A p)."""
        inelastic, at_yield = self._strains(load, drift)
        return 1 / inelastic, drift * at_yield / (self.stress_scale * inelastic)

    def integrals(self, load: Load, start: float, stop: float) -> tuple[float, float]:
        """I/E and J from one drift to a later one, under a damaging load."""
        span = math.log(stop / start)
        # Under a mean stress, p changes by a factor e over A/m of drift. A panel resolves 30 such lengths.
        nodes, weights = gauss_rule(panels=1 + int(span * stop * load.mean_ratio / (30 * self.stress_scale)))
        first, second = self._integrands(load, start * np.exp(span * nodes))
        return span * float(first @ weights), span * float(second @ weights)

    def cycles(self, load: Load, start: float = FIRST_DRIFT, stop: float | None = None) -> float:
        """n = (I/c + J)/2 [12] under a damaging load; by default from new to failure.

        >>> model = calibrate(SnCurve(False, 300, 7e5, 380, 5e4))
        >>> round(model.cycles(Load(310)), -1), round(model.cycles(Load(260, mean_ratio=0.25)))
        (504980.0, 336616)
        """
        first, second = self.integrals(load, start, stop or self.last_drift)
        return (first / self.rate + second) / 2

    def advance(self, load: Load, start: float, cycles: float) -> float:
        """The drift after some cycles of a damaging load, or U if the part fails in them.

        Newton's method in ln(u), kept within a bracket, needs one or two integrals for a short step.

        >>> model = calibrate(SnCurve(False, 300, 7e5, 380, 5e4))
        >>> round(model.damage(model.advance(Load(310), FIRST_DRIFT, 504_980 / 2)), 4)  # at half of the life
        0.0522
        """
        low, high = 0.0, math.log(self.last_drift / start)
        span, missing = 0.0, cycles
        for _ in range(200):
            first, second = self._integrands(load, start * math.exp(span))
            step = 2 * missing / float(first / self.rate + second)
            if abs(step) <= 1e-7 * span + 1e-16 or high - low <= 1e-14:  # the error after this step is its square
                return min(start * math.exp(min(max(span + step, low), high)), self.last_drift)
            fallback = (low + high) / 2 if span else high  # the first try beyond the bracket is failure itself
            span = span + step if low < span + step < high else fallback
            missing = cycles - self.cycles(load, start, start * math.exp(span))
            low, high = (span, high) if missing >= 0 else (low, span)
        raise ConvergenceError(f"the damage after {cycles:g} cycles at {load.amplitude:g} MPa did not settle")

    def limit_amplitude(self, mean_ratio: float) -> float:
        """The amplitude [MPa] whose life is Ne. It lies between se (1 - 0.9 m) and se (1 - 0.5 m).

        >>> round(calibrate(SnCurve(False, 300, 7e5, 380, 5e4)).limit_amplitude(0.25), 3)
        235.565
        """
        limit = self.curve.endurance_limit
        low, high = limit * (1 - 0.9 * mean_ratio), limit * (1 - 0.5 * mean_ratio)
        if mean_ratio < 1e-10:  # the bracket is as narrow as the calibration is exact
            return low
        return find_scalar_root(
            lambda amplitude: math.log(self.cycles(Load(amplitude, mean_ratio)) / self.curve.endurance_cycles),
            low,
            high,
        )


def _through_upper_point(curve: SnCurve, steepness: float) -> Model:
    """The model with A = (sk - se)/q and c = I/(2 Nk - J), whose life at sk is Nk."""
    trial = Model(curve, (curve.upper_stress - curve.endurance_limit) / steepness, math.nan)
    first, second = trial.integrals(Load(curve.upper_stress), FIRST_DRIFT, trial.last_drift)
    return replace(trial, rate=first / (2 * curve.upper_cycles - second))


_STEEPNESS = (0.001, 30.0)  # the range of q


def fewest_endurance_cycles(curve: SnCurve) -> float:
    """The Ne of the steepest S-N curve through the upper point that the model can follow.

    >>> 1e5 < fewest_endurance_cycles(SnCurve(False, 300, 7e5, 380, 5e4)) < 7e5
    True
    """
    return _through_upper_point(curve, _STEEPNESS[0]).cycles(Load(curve.endurance_limit))


def calibrate(curve: SnCurve) -> Model:
    """The model through both points, for 1.02 <= sk/se <= 3 and `fewest_endurance_cycles` <= Ne <= 1e4 Nk.

    For a trial q, A = (sk - se)/q and c = I/(2 Nk - J) give the life Nk at sk. Then q is solved for the life Ne at se.
    For the softening steel 40Kh(II):

    >>> model = calibrate(SnCurve(False, endurance_limit=300, endurance_cycles=7e5, upper_stress=380, upper_cycles=5e4))
    >>> round(model.stress_scale, 4), round(model.cycles(Load(300))), round(model.cycles(Load(380)))
    (23.7932, 700000, 50000)
    """

    def surplus(steepness: float) -> float:
        life = _through_upper_point(curve, steepness).cycles(Load(curve.endurance_limit))
        return math.log(life / curve.endurance_cycles)

    steepness = find_scalar_root(surplus, *_STEEPNESS)
    if math.isnan(steepness):
        raise ConvergenceError("no constants of the fatigue model fit these two S-N points")
    return _through_upper_point(curve, steepness)
