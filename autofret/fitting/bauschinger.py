"""Calibration of the generalised Masing rule from reverse proof stresses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from autofret.errors import CaseError
from autofret.exports.record import Log
from autofret.fitting.laws import best_fit, rounded
from autofret.materials.curves.base import PROOF_STRAIN, Curve
from autofret.materials.reverse.base import Branch, ReverseRule
from autofret.materials.reverse.masing import Kinematic, Masing
from autofret.numerics import Array, find_root

FEWEST_FOR_HYPERBOLA = 4  # different prestrains: one more than it has constants
_DOUBTFUL_MISMATCH, _REFUSED_MISMATCH = 0.08, 0.5  # of a test's peak stress from the forward curve
_POOR_FIT = 0.15  # the error in a reverse proof stress


class Reversals(NamedTuple):
    """For each test: logarithmic strain and true stress at the peak, and the true reverse proof stress, positive."""

    peak_strain: Array
    peak_stress: Array
    reverse_proof_stress: Array

    @classmethod
    def from_engineering(cls, prestrain: Array, peak: Array, reverse_proof: Array, youngs_modulus: float) -> Reversals:
        """From the plastic prestrain and the engineering stresses [MPa] of a table of tests."""
        strain = prestrain + peak / youngs_modulus
        return cls(
            np.log1p(strain), peak * (1 + strain), reverse_proof * (1 - PROOF_STRAIN - reverse_proof / youngs_modulus)
        )


@dataclass(frozen=True, eq=False)
class Calibration:
    """The rule, and for each reversal what was measured and what the rule predicts."""

    constants: Mapping[str, float]
    rule: Masing
    reversals: Reversals
    strain: Array  # the strain intensity at the peak
    measured_factor: Array
    fitted_factor: Array
    predicted: Array  # reverse proof stress [MPa]
    kinematic: Array  # the same by plain Masing

    @property
    def error(self) -> Array:
        """In the reverse proof stress. One near zero is measured against a tenth of the peak stress instead."""
        measured = self.reversals.reverse_proof_stress
        return np.asarray((self.predicted - measured) / np.maximum(np.abs(measured), 0.1 * self.reversals.peak_stress))


def reverse_proof_stress(curve: Curve, rule: ReverseRule, peak_strain: Array) -> Array:
    """alpha s(0.002/alpha) - s' [MPa], with s the stress against plastic strain and s' = F(e') the peak stress."""
    branch = Branch(curve, rule, peak_strain)
    alpha = branch.elastic_range / curve.yield_stress
    return np.asarray(alpha * curve.flow_stress(PROOF_STRAIN / alpha) - branch.peak_stress)


def calibrate(curve: Curve, reversals: Reversals, log: Log) -> Calibration:
    """Solve alpha s(0.002/alpha) = peak + reverse proof for each test; then beta = alpha Y/peak - 1.

    The hyperbola 1 + A/(e' + B)^C - A/(e_y + B)^C is fitted to beta by plain least squares. Too few prestrains give
    a constant beta instead.
    """
    peak, span = reversals.peak_stress, reversals.peak_stress + reversals.reverse_proof_stress
    strain = reversals.peak_strain - curve.elasticity.compressibility * peak
    low, high = np.full(len(peak), 0.05), np.full(len(peak), 100.0)
    alpha = find_root(
        lambda trial: np.asarray(trial * curve.flow_stress(PROOF_STRAIN / trial) - span), low, high, 1e-11
    )
    factor = alpha * curve.yield_stress / peak - 1
    mismatch = np.abs(curve(strain)[0] / peak - 1).max()
    if not np.all(factor > -0.9) or mismatch > _REFUSED_MISMATCH or np.any(strain <= curve.yield_strain):
        raise CaseError(
            "the reverse tests do not belong to this forward curve: their peak stresses are far from it, or their "
            "prestrains are within its elastic range; check their units and columns"
        )
    if mismatch > _DOUBTFUL_MISMATCH:
        log.warn(
            "reverse-tests-mismatch",
            f"the peak stresses of the reverse tests are up to {100 * mismatch:.0f} % from the forward "
            "curve; check that both are of one material and heat treatment",
        )
    if len(np.unique(np.round(np.log(strain) / 0.05))) >= FEWEST_FOR_HYPERBOLA:
        constants = _hyperbola(strain - curve.yield_strain, factor, curve.yield_strain)
    else:
        constants = {"bauschinger_factor": rounded(min(float(factor.mean()), 1.0), 4)}
        tested = ", ".join(dict.fromkeys(f"{100 * value:.2g}" for value in np.sort(strain)))
        log.warn(
            "constant-factor",
            f"the Bauschinger factor is taken as constant, as it was measured only at {tested} % strain; its change "
            f"with prestrain needs tests at {FEWEST_FOR_HYPERBOLA} or more",
        )
    rule = Masing(curve, **constants)
    fitted = Branch(curve, rule, strain).bauschinger_factor
    predicted, kinematic = (reverse_proof_stress(curve, each, strain) for each in (rule, Kinematic(curve)))
    result = Calibration(constants, rule, reversals, strain, factor, fitted, predicted, kinematic)
    if (worst := np.abs(result.error).max()) > _POOR_FIT:
        log.warn("poor-reverse-fit", f"the masing rule misses a reverse proof stress by {100 * worst:.0f} %")
    return result


def _hyperbola(prestrain: Array, factor: Array, yield_strain: float) -> dict[str, float]:
    """It is sought as 1 - fall (1 - (1 + x/start)^-C), whose parameters are nearly independent."""

    def errors(x: Array) -> Array:
        return np.asarray(1 - x[0] * (1 - (1 + prestrain / np.exp(x[1])) ** -x[2]) - factor)

    bounds = ((0.0, np.log(1e-5), 0.02), (1.85, 0.0, 10.0))
    starts = [(0.6, np.log(start), 1.0) for start in (1e-3, 1e-2)]
    fall, log_start, exponent = best_fit(errors, starts, bounds=bounds, xtol=1e-13, ftol=1e-13)
    shift, exponent = rounded(np.exp(log_start) - yield_strain, 5), rounded(exponent, 5)
    coefficient = rounded(fall * (shift + yield_strain) ** exponent, 5)
    return {"hyperbola_coefficient": coefficient, "hyperbola_shift": shift, "hyperbola_exponent": exponent}
