"""Tubes of a known strength, which `[measured]` must find again from what the shop would read."""

from __future__ import annotations

import math

import numpy as np

import autofret
from autofret import Case
from scripts.campaign.draw import Family
from scripts.campaign.outcomes import Verdict, first_fault

READINGS = "bore_diameter_growth", "gauge_residual_strain", "outer_strain"
TOLERANCE = 1e-3


def draw(family: Family) -> Case:
    """The tube as it truly is."""
    case = family.part(family.even(1.2, 4), family.pick("closed", "open", "plane-strain"))
    true = {"material.strength_scale": family.even(0.8, 1.25), "autofrettage.overstrain": family.even(0.1, 0.9)}
    summary = autofret.load(case := case.with_settings(true)).summary
    return case.with_settings({"autofrettage.pressure": min(summary.pressure, 0.97 * summary.collapse_pressure)})


def judge(case: Case) -> Verdict:
    """The error is the worse, over the three readings, of the strength's and of the residual stress over it."""
    true, errors = autofret.unload(case), []
    if min(true.summary[key] for key in READINGS) <= 0:  # barely yielded, and with a modulus that has fallen
        return "refused: no growth is left to measure", math.nan
    for key in READINGS:
        settings = {"material.strength_scale": None, f"measured.{key}": true.summary[key]}
        found = autofret.unload(case.with_settings(settings))
        difference = np.abs(found.profile.residual_hoop_stress - true.profile.residual_hoop_stress).max()
        errors += [
            found.summary.strength_scale / case.material.strength_scale - 1,
            difference / case.material.proof_stress(),
        ]
    error = float(np.abs(errors).max())
    return first_fault({"NaN": math.isnan(error), "finds another tube": error > TOLERANCE}), error
