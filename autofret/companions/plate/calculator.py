"""`plate-fracture`: the remote tension that breaks a plate with two edge cracks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from autofret.calculator import Calculator, Flag
from autofret.companions.plate.case import PlateCase
from autofret.companions.plate.figures import figures, fracture_curves
from autofret.companions.plate.model import (
    DEEPEST_ACCURATE_CRACKS,
    LONGEST_CLOSED_FORM_ZONE,
    Branches,
    State,
    classical_ratio,
    crack_tip,
)
from autofret.companions.plate.quantities import STATES, SUMMARY
from autofret.result import Columns, Result, Summary

States = Mapping[tuple[str, str], State]  # by branch and method
_BRANCHES = ("quasi-brittle", "quasi-ductile")


def plate_fracture(case: PlateCase) -> Result:
    """The brittle, quasi-brittle and quasi-ductile breaking loads, and a verdict if the case has a `[load]`."""
    plate, t, yield_stress = case.cracked_plate(), case.ductility().parameter, case.material.yield_stress
    methods = {"exact": plate.exact(t), "closed-form": plate.closed_form(t)} if t else {}
    states = {("brittle", "closed-form"): plate.brittle()}
    for place, branch in enumerate(_BRANCHES):
        states |= {(branch, method): found[place] for method, found in methods.items()}
    chosen = methods.get(case.solver.method, Branches())
    values = {
        "brittle_stress": plate.brittle().stress_ratio * yield_stress,
        "model": "yield strip, zone width reconstructed",
        "method": case.solver.method,
        "ductility_parameter": t,
        "first_order_stress": plate.first_order_ratio(t) * yield_stress if t else None,
        "twin_grain_size": plate.twin_grain_size(t) if t else None,
    }
    for name, state in chosen._asdict().items():
        values |= {f"{name}_stress": state.stress_ratio * yield_stress, f"{name}_zone_length": state.zone_length}
    if case.load:
        values |= _verdict(case, case.load.stress, chosen.quasi_brittle if t else plate.brittle())
    rows = [{"branch": branch, "method": method} | _row(case, state) for (branch, method), state in states.items()]
    tables = {"table": Columns(STATES, {name: [row[name] for row in rows] for name in rows[0]})}
    if case.output.curves:
        tables["curves"] = fracture_curves(case)
    warnings = (*_range_warnings(case, states), *(_solution_warnings(case, methods) if t else ()))
    return Result("plate-fracture", case, Summary(SUMMARY, values), tables, warnings, _assumptions(case))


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


def _range_warnings(case: PlateCase, states: States) -> Iterator[str]:
    plate = case.cracked_plate()
    if case.plate.state == "plane-strain":
        yield "the plane-strain zone width is inferred, and has no published value to check it against"
    if plate.grain_size > plate.crack_length:
        yield (
            f"material.grain_size, {plate.grain_size:g} mm, is larger than the crack, {plate.crack_length:g} mm, so "
            "the average over one grain is doubtful; check both and their units"
        )
    spans = {key: 2 * (plate.crack_length + state.zone_length) / plate.width for key, state in states.items()}
    if deep := {key: span for key, span in spans.items() if span > DEEPEST_ACCURATE_CRACKS}:
        branches = ", ".join(dict.fromkeys(branch for branch, _ in deep))
        yield (
            f"the cracks and their zones take up {100 * max(deep.values()):.1f} % of the width; above "
            f"{100 * DEEPEST_ACCURATE_CRACKS:.0f} % the edge correction loses accuracy (affected: {branches})"
        )
    if case.output.curves:
        yield f"the fracture curves lose accuracy above a cracked_fraction of {DEEPEST_ACCURATE_CRACKS:g}"


def _solution_warnings(case: PlateCase, methods: Mapping[str, Branches]) -> Iterator[str]:
    if math.isnan(methods["exact"].quasi_brittle.stress_ratio):
        yield (
            "there is no exact solution, as material.plasticity_reserve is too near the model's limit for this plate; "
            "any quasi-brittle or quasi-ductile load shown is a closed form (--method closed-form puts those in the "
            "summary and gives a verdict by them)"
        )
    elif math.isnan(methods["exact"].quasi_ductile.stress_ratio):
        yield "there is no exact solution on the quasi-ductile branch, as its zone would have no end"
    for branch, state in zip(_BRANCHES, methods["closed-form"], strict=True):
        if math.isnan(state.stress_ratio):
            yield (
                f"the closed-form {branch} load is withheld: its zone is longer than {LONGEST_CLOSED_FORM_ZONE:g} of "
                "the crack, where only the exact method holds"
            )
    short, long = (state.stress_ratio for state in methods[case.solver.method])
    if long < short or short < case.cracked_plate().brittle().stress_ratio * (1 - 1e-9):
        yield (
            "the load falls as the zone grows across this ligament, so the loads are not in their usual order of "
            "brittle, quasi-brittle, quasi-ductile; rely on the lowest"
        )


def _assumptions(case: PlateCase) -> tuple[tuple[str, str], ...]:
    state = case.plate.state.replace("-", " ")
    branches = "the model does not say which one a part follows; use the quasi-brittle load"
    return (
        ("assumes", f"{state}, no hardening, one rising load; not checked against experiment"),
        (
            "branches",
            branches if case.ductility().parameter else "no plasticity, so the plate breaks at the brittle load",
        ),
    )


CALCULATOR = Calculator(
    PlateCase,
    plate_fracture,
    flags=[
        Flag("--stress", "load.stress", "Remote tension to give a verdict on."),
        Flag("--method", "solver.method", "exact (the default) or closed-form.", "NAME"),
        Flag("--curves", "output.curves", "Also write the loads against crack length.", switch=True),
    ],
    figures=figures,
    shown_columns=("branch", "method", "stress", "zone_length", "zone_width", "critical_opening"),
)
