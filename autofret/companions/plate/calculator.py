"""`plate-fracture`: the remote tension that breaks a plate with two edge cracks."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from autofret.calculator import Calculator, Flag
from autofret.companions.plate.case import PlateCase
from autofret.companions.plate.figures import figures
from autofret.companions.plate.model import Branches, State, classical_ratio, crack_tip
from autofret.companions.plate.quantities import BRANCHES, CURVES, STATES, PlateSummary
from autofret.companions.plate.warnings import assumptions, range_warnings, solution_warnings, toughness_warnings
from autofret.result import Columns, Result


def plate_fracture(case: PlateCase) -> Result[PlateCase, PlateSummary]:
    """The brittle, quasi-brittle and quasi-ductile breaking loads, and a verdict if the case has a `[load]`."""
    plate, t, yield_stress = case.cracked_plate(), case.ductility().parameter, case.material.yield_stress
    methods = {"exact": plate.exact(t), "closed-form": plate.closed_form(t)} if t else {}
    states = {("brittle", "closed-form"): plate.brittle()}
    for place, branch in enumerate(BRANCHES):
        states |= {(branch, method): found[place] for method, found in methods.items()}
    chosen = methods.get(case.solver.method, Branches())
    critical = chosen.quasi_brittle if t else plate.brittle()
    values = {
        "brittle_stress": plate.brittle().stress_ratio * yield_stress,
        "implied_toughness": _row(case, critical)["stress_intensity"],
        "long_crack_toughness": case.toughness(),
        "model": "yield strip, zone width reconstructed",
        "method": case.solver.method,
        "ductility_parameter": t,
        "first_order_stress": plate.first_order_ratio(t) * yield_stress if t else None,
        "twin_grain_size": plate.twin_grain_size(t) if t else None,
    }
    for name, state in chosen._asdict().items():
        values |= {f"{name}_stress": state.stress_ratio * yield_stress, f"{name}_zone_length": state.zone_length}
    if case.load:
        values |= _verdict(case, case.load.stress, critical)
    rows = [{"branch": branch, "method": method} | _row(case, state) for (branch, method), state in states.items()]
    tables = {"table": Columns(STATES, {name: [row[name] for row in rows] for name in rows[0]})}
    if case.output.curves:
        tables["curves"] = fracture_curves(case)
    warnings = (
        *toughness_warnings(case),
        *range_warnings(case, states),
        *(solution_warnings(case, methods) if t else ()),
    )
    return Result("plate-fracture", case, PlateSummary.of(values), tables, warnings, assumptions(case))


def _row(case: PlateCase, state: State) -> dict[str, Any]:
    length, yield_stress, modulus = case.plate.crack_length, case.material.yield_stress, case.material.youngs_modulus
    tip = crack_tip(state, length, case.ductility(), yield_stress, modulus)
    if state.zone_length == 0:  # the brittle load has no zone
        tip = tip._replace(zone_width=math.nan, critical_opening=math.nan, intensity_opening=math.nan)
    row = {"stress": state.stress_ratio * yield_stress, "stress_ratio": state.stress_ratio}
    row |= {"zone_length": state.zone_length, **tip._asdict()}
    if math.isinf(case.plate.width) and case.plate.state == "plane-stress":
        openings = {"classical_stress": tip.critical_opening, "classical_intensity_stress": tip.intensity_opening}
        for name, opening in openings.items():
            row[name] = yield_stress * classical_ratio(opening, length, yield_stress, modulus)
    return row


def _verdict(case: PlateCase, stress: float, critical: State) -> dict[str, Any]:
    plate, yield_stress = case.cracked_plate(), case.material.yield_stress
    if stress >= critical.stress_ratio * yield_stress:
        verdict, zone = "fracture", None
    elif stress <= plate.brittle().stress_ratio * yield_stress:
        verdict, zone = "no growth", 0.0
    elif math.isnan(critical.stress_ratio):
        verdict, zone = "undetermined", None
    else:
        verdict, zone = "stable zone", plate.zone_length(stress / yield_stress)
    return {"applied_stress": stress, "verdict": verdict, "applied_zone_length": zone}


def fracture_curves(case: PlateCase) -> Columns:
    """The loads from no crack to no ligament, ends left out; in an infinite plate, around the case's crack length."""
    plate, t, points = case.cracked_plate(), case.ductility().parameter, case.output.points
    if math.isinf(plate.width):
        lengths = plate.crack_length * np.geomspace(0.1, 10, points)
    else:
        lengths = np.linspace(0, plate.width / 2, points + 2)[1:-1]
    plate = replace(plate, crack_length=lengths)
    states = {"brittle": plate.brittle(), **(plate.closed_form(t) if t else Branches())._asdict()}
    scale = np.full(points, case.material.yield_stress)
    stresses = {f"{name}_stress": scale * state.stress_ratio for name, state in states.items()}
    return Columns(CURVES, {"cracked_fraction": plate.cracked_fraction, "crack_length": lengths, **stresses})


CALCULATOR = Calculator(
    PlateCase,
    plate_fracture,
    flags=[
        Flag("--stress", "load.stress", "Remote tension to give a verdict on."),
        Flag("--method", "solver.method", "exact (the default) or closed-form.", "NAME"),
        Flag("--curves", "output.curves", "Also write the loads against crack length.", switch=True),
    ],
    figures=lambda result: figures(result, fracture_curves(result.case)),
    shown_columns=("branch", "method", "stress", "zone_length", "zone_width", "critical_opening"),
    headline=("quasi_brittle_stress", "brittle_stress", "verdict"),
    row_names=("branch", "method"),
)
