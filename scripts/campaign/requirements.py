"""The best pressure under random requirements, against a plain sweep."""

from __future__ import annotations

import math

import numpy as np

import autofret
from autofret import Case, NoSolutionError
from scripts.campaign.draw import Family
from scripts.campaign.outcomes import Verdict, first_fault

STEPS = 200
SHORTFALL = 1e-3  # of the proof stress, by which a step of the sweep may beat the optimum


def draw(family: Family) -> Case:
    case = family.part(family.even(1.2, 4), family.pick("closed", "open", "plane-strain"))
    middle = autofret.unload(case).summary
    bounds = {
        "collapse_margin": f">= {family.even(0.02, 0.4)}",
        "burst_margin": f">= {family.even(0.02, 0.3)}",
        "bore_strain": f"<= {middle.bore_strain * family.spread(0.4, 4)}",
        "pressure": f"<= {middle.pressure * family.even(0.6, 1.3)}",
        "overstrain": f">= {family.even(0.05, 0.7)}",
        "outer_residual_hoop_stress": f"<= {middle.outer_residual_hoop_stress * family.spread(0.3, 4)}",
        "elastic_pressure_limit": f">= {middle.elastic_pressure_limit * family.even(0.7, 1.05)}",
    }
    keys = family.random.choice(list(bounds), family.pick(1, 2, 3), replace=False)
    return case.with_settings({"optimum.tolerance": 0} | {f"require.{key}": bounds[key] for key in keys})


def judge(case: Case) -> Verdict:
    """The error is the compression by which the best step of the sweep beats the optimum, over the proof stress."""
    limits = autofret.load(case).summary
    highest = min(limits.burst_pressure, 0.9998 * limits.collapse_pressure)
    pressures = np.linspace(limits.yield_pressure, highest, STEPS + 2)[1:-1]
    sweep = autofret.study(case, {"autofrettage.pressure": pressures.tolist()}, command="unload").table
    allowed = sweep.bore_residual_hoop_stress[sweep.meets_requirements.astype(bool)]
    try:
        best = autofret.optimal_pressure(case).summary
    except NoSolutionError:
        return first_fault(
            {"refused, but a step meets them": len(allowed)}, "refused: no pressure meets them"
        ), math.nan
    again = autofret.unload(case.with_settings({"autofrettage.bore_strain": best.bore_strain})).summary
    error = max(best.bore_residual_hoop_stress - allowed.min(initial=math.inf), 0) / case.material.proof_stress()
    faults = {
        "misses a requirement": not (best.meets_requirements and again.meets_requirements),
        "a step of the sweep is better": error > SHORTFALL,
    }
    return first_fault(faults), error
