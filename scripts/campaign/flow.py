"""Tubes by flow theory, against equilibrium, finer steps and the loading by deformation theory."""

from __future__ import annotations

import math

import numpy as np
from scipy.integrate import trapezoid

import autofret
from autofret import Case, CollapseError
from scripts.campaign.draw import Family
from scripts.campaign.outcomes import Verdict, first_fault

BALANCE = 2e-3  # of the largest stress; the trapezoidal rule across the kinks takes most of it
THEORIES = 0.02  # by which their pressures may differ at one strain
FINER = 2  # times the elements, and times the steps
STRESSES = [f"{state}{name}_stress" for state in ("", "residual_") for name in ("radial", "hoop", "axial")]


def draw(family: Family) -> Case:
    if family.reverse_type == "elastic":  # which flow theory does not offer
        family.curve_type = "chaboche"
    case = family.part(family.even(1.1, 5), family.ends)
    load = family.pick("overstrain", "pressure")
    amount = family.even(0.02, 1)
    if load == "pressure":
        summary = autofret.load(case.with_settings({"autofrettage.overstrain": 0.1})).summary
        amount = (summary.collapse_pressure or 2 * summary.pressure) * family.pick(
            *family.random.uniform(0.5, 1, 9), 1.03
        )
    settings = {f"autofrettage.{load}": amount, "solver.theory": "flow", "output.points": 401}
    if family.machined:
        inner, outer = case.cylinder.inner_radius, case.cylinder.outer_radius
        settings["machining.inner_radius"] = inner + family.even(0, 0.2) * (outer - inner)
    return case.with_settings(settings)


def judge(case: Case) -> Verdict:
    """The error is the largest difference from finer steps and a finer mesh, over the yield stress."""
    plain = case.with_settings({"solver.theory": "deformation"})
    try:
        result = autofret.unload(case)
    except CollapseError:
        return _refusal(plain), math.nan
    summary, profile, yield_stress = result.summary, result.profile, case.material.laws()[0].yield_stress
    radius, scale = profile.radius + profile.residual_displacement, profile.von_mises_stress.max()
    force = trapezoid(profile.residual_hoop_stress, radius) / np.ptp(radius)
    solver = {"solver.elements": FINER * case.resolved()["solver"]["elements"], "solver.step_scale": 1 / FINER}
    finer = autofret.unload(case.with_settings(solver)).profile
    error = max(np.abs(profile[name] - finer[name]).max() for name in STRESSES)
    is_warned = not {"coarse-mesh", "unknown-mesh-error"}.isdisjoint(result.warning_codes)
    other = autofret.load(plain.with_settings({"autofrettage.bore_strain": summary.bore_strain})).summary
    is_alike = case.cylinder.ends != "plane-stress"  # where the load is far from proportional, and the theories part
    faults = {
        "NaN": not math.isfinite(error),
        "traction": np.abs(profile.residual_radial_stress[[0, -1]]).max() > 1e-5 * scale,
        "balance": abs(force) > BALANCE * scale,
        "error above its estimate": error > (summary.estimated_error or math.inf),
        "far from deformation theory": is_alike and abs(summary.pressure / other.pressure - 1) > THEORIES,
    }
    return first_fault(faults, "solved, and warned of the mesh" if is_warned else "solved"), error / yield_stress


def _refusal(plain: Case) -> str:
    """It is true if deformation theory refuses a little more."""
    load = plain.autofrettage
    more = (
        {"pressure": (1 + THEORIES) * load.pressure} if load.pressure else {"overstrain": min(1.1 * load.overstrain, 1)}
    )
    try:
        autofret.load(plain.with_settings({"autofrettage": more}))
    except CollapseError:
        return "refused: above collapse"
    return "FAILED: refused without reason"
