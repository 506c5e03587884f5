"""Tubes with a cross-bore over the whole range, against equilibrium, the plain tube and a finer mesh."""

from __future__ import annotations

import math

import numpy as np
from scipy.integrate import trapezoid

import autofret
from autofret import Case, CollapseError
from autofret.calculators.cross_bore.limits import NEAR_LIMIT
from autofret.calculators.cross_bore.results import Drilled
from autofret.solid.cross_bore import Treated
from autofret.solid.mesh import HOLE_RATIOS, WALL_RATIOS
from scripts.campaign.draw import Family
from scripts.campaign.outcomes import Verdict, first_fault

BALANCE = 0.01  # of the proof stress, in the mean over the crack's plane
FAR = 0.05  # of the proof stress, three outside radii from the hole
FINER_SHARE = 0.1  # of the cases, which are solved on a finer mesh too


def draw(family: Family) -> Case:
    if family.random.random() < 1 / 6:
        family.curve_type = "chaboche"
    wall_ratio, hole_ratio = (
        family.pick(*bounds, *(family.spread(*bounds) for _ in range(6))) for bounds in (WALL_RATIOS, HOLE_RATIOS)
    )
    case = family.part(wall_ratio, family.pick("closed", "open"))
    table = {"diameter": 2 * hole_ratio * case.cylinder.inner_radius, "mesh_error": family.even(0, 1) < FINER_SHARE}
    case = case.with_settings({"cross_bore": table})
    share = family.pick(*family.random.uniform(0.2, NEAR_LIMIT, 7), family.even(NEAR_LIMIT, 1), family.even(1, 1.3))
    return case.with_settings({"autofrettage.pressure": share * Drilled(case).limits.own})


def judge(case: Case) -> Verdict:
    """The error is the estimate of the mesh's, over the proof stress."""
    drilled, pressure, proof = Drilled(case), case.autofrettage.pressure, case.material.proof_stress()
    try:
        values = drilled.values(pressure)
    except CollapseError:
        is_above = pressure >= np.fmin(drilled.limits.own, drilled.limits.collapse)
        return "refused: above the limit or collapse" if is_above else "FAILED: refused without reason", math.nan
    treated, is_near = drilled.treated(pressure), pressure > NEAR_LIMIT * drilled.limits.own
    optional = "burst_pressure", "burst_margin", "estimated_error", "estimated_arrest_error"
    numbers = [value for name, value in values.items() if name not in optional]
    numbers += [column.sum() for table in drilled.tables(pressure).values() for column in table.values()]
    faults = {
        "NaN": not np.isfinite(numbers).all(),
        "balance": max(_unbalanced(treated)) > BALANCE * proof,
        "far from the hole": not is_near and _far_difference(drilled, treated) > FAR * proof,
    }
    solved = "solved, and warned that it is near the limit pressure" if is_near else "solved"
    return first_fault(faults, solved), values.get("estimated_error", math.nan) / proof


def _unbalanced(treated: Treated) -> tuple[float, float]:
    """The plane y = 0 carries the pressure on both bores, and no force after release. As mean stresses [MPa]."""
    part, length = treated.bore.part, 3 * treated.bore.part.outer
    along, up = (reach * np.linspace(0, 1, 81) ** 2 for reach in (part.thickness, length))
    hoop = treated.in_plane(*np.meshgrid(along, up))
    loaded, residual = (trapezoid(trapezoid(stress, along), up) for stress in hoop[:2])
    applied = treated.pressure * (part.inner * (part.hole + length) + part.hole * part.thickness)
    return abs(loaded - applied) / (part.thickness * length), abs(residual) / (part.thickness * length)


def _far_difference(drilled: Drilled, treated: Treated) -> float:
    """[MPa] of the residual hoop stress from the plain tube's, in the root mean square over the wall."""
    plain, part = (
        autofret.unload(drilled.plain_case.with_settings({"solver.strain": "small"})).profile,
        treated.bore.part,
    )
    along = (plain.radius - part.inner)[None]
    found = treated.in_plane(along, np.full_like(along, 2.9 * part.outer)).residual[0]
    return float(np.sqrt(np.mean((found - plain.residual_hoop_stress) ** 2)))
