"""`compare`: one case by every method and simplification that applies."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from autofret.calculator import Calculator
from autofret.calculators.tube import assumptions as notes
from autofret.calculators.tube.batches import cycle_for, require_tube, target_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import FIELDS, RADIUS, STATUS, SUMMARY, section
from autofret.calculators.tube.results import Evaluation
from autofret.cylinder.autofrettage import Cycle
from autofret.cylinder.classical import Classical
from autofret.errors import CollapseError, NoSolutionError
from autofret.numerics import Array, quietly
from autofret.result import Columns, Quantity, Result, Summary
from autofret.units import FRACTION, STRESS, TEXT

if TYPE_CHECKING:
    from autofret.chart import Figure

_BASE = {"solver.theory": "deformation", "solver.method": "newton", "solver.strain": "finite"}
# Each changes one thing of the first.
_VARIANTS: dict[str, dict[str, object]] = {
    "newton": {},
    "variable-parameters": {"solver.method": "variable-parameters"},
    "flow": {"solver.theory": "flow"},
    "small-strain": {"solver.strain": "small"},
    "elastic-release": {"material.reverse": {"type": "elastic"}},
}
METHODS = (*_VARIANTS, "classical")

_METHOD = Quantity("method", TEXT, "method")
_NAMES = ("pressure", "overstrain", "bore_strain", "outer_strain", "bore_residual_hoop_stress", "reverse_zone")
_VALUES = tuple(quantity for quantity in SUMMARY if quantity.name in _NAMES)
_DIFFERENCES = (
    Quantity("pressure_difference", FRACTION, "pressure change"),
    Quantity("bore_stress_difference", FRACTION, "change of that stress"),
    Quantity("hoop_stress_difference", STRESS, "largest hoop change"),
    Quantity("axial_stress_difference", STRESS, "largest axial change"),
)
_KEYS = {method: f"{method.replace('-', '_')}_difference" for method in METHODS[1:]}
_SUMMARY = (
    *section("By Newton's method", *((quantity.name, quantity.kind, quantity.label) for quantity in _VALUES)),
    *section("More compression at the bore than that", *((key, FRACTION, name, "") for name, key in _KEYS.items())),
)
_STRESSES = (*FIELDS[:3], *(field.prefixed("residual") for field in FIELDS[:3]))


class _Answer(NamedTuple):
    values: dict[str, Any]
    stresses: Array  # under pressure and residual, shaped (6, points)
    warnings: Sequence[str] = ()


@quietly
def compare(case: Case) -> Result:
    """The case's load, release and machining by each method, against deformation theory at finite strain by Newton.

    `table` has a row a method, and `profile` their profiles one after another.
    """
    require_tube(case)
    target_of(case)
    base = case.with_settings(_BASE | {"service": None})
    cycle = cycle_for(base)
    reference = _solved(cycle, checked=True)
    radii = cycle.process.final_wall.radii(cycle.fractions)[0]
    left_out = _left_out(base)
    rows: list[dict[str, Any]] = []
    answers, warnings = {}, [*notes.case_warnings(base), *reference.warnings]
    for method in (method for method in METHODS if method not in left_out):
        try:
            if method == "classical":
                answer = _classical(base, cycle, radii)
            else:
                answer = _solved(cycle_for(base.with_settings(_VARIANTS[method]))) if _VARIANTS[method] else reference
        except NoSolutionError as error:
            status = "above collapse" if isinstance(error, CollapseError) else "not converged"
            rows.append({"method": method, "status": status})
            warnings.append(f"{method} has no solution: {error}")
            continue
        answers[method] = answer
        rows.append({"method": method, "status": "ok"} | answer.values | _differences(answer, reference))
        if method in ("flow", "small-strain"):
            warnings += [f"{method}: {warning}" for warning in answer.warnings if warning not in reference.warnings]
    columns = (_METHOD, *_VALUES, *_DIFFERENCES, STATUS)
    changes = {row["method"]: row.get("bore_stress_difference") for row in rows}
    stresses = np.concatenate([answer.stresses for answer in answers.values()], axis=1)
    profile = {"method": np.repeat(list(answers), len(radii)), "radius": np.tile(radii, len(answers))}
    profile |= {quantity.name: values for quantity, values in zip(_STRESSES, stresses, strict=True)}
    return Result(
        "compare",
        case,
        Summary(_SUMMARY, reference.values | {key: changes.get(method) for method, key in _KEYS.items()}),
        {
            "table": Columns(columns, {q.name: [row.get(q.name, np.nan) for row in rows] for q in columns}),
            "profile": Columns((_METHOD, RADIUS, *_STRESSES), profile),
        },
        tuple(warnings),
        (
            *notes.assumptions(base),
            ("compared", f"each method at the same {target_of(case)[0].replace('_', ' ')}"),
            ("classical", "incompressible, bilinear, plane strain, small strain and elastic release"),
            *(("left out", f"{method}, which {why}") for method, why in left_out.items()),
        ),
    )


def _left_out(case: Case) -> dict[str, str]:
    """The methods that do not apply, and why."""
    reasons = {}
    if not case.cylinder.ends.startswith("plane") or case.machining:
        reasons["variable-parameters"] = "takes plane strain or plane stress only, and no machining"
    if case.material.reverse.type == "elastic":
        reasons["flow"] = "needs a material that can yield in reverse"
    return reasons


def _solved(cycle: Cycle, checked: bool = False) -> _Answer:
    """With `checked`, the warnings take in collapse and the mesh's error."""
    if not cycle.errors:
        evaluation = Evaluation(cycle, released=True, thorough=checked)
    if cycle.errors:
        raise cycle.errors[0]
    points = cycle.residual_points
    stresses = np.concatenate([points.loaded.stress, points.stress])[:, 0]
    return _Answer({name: evaluation.values[name].item() for name in _NAMES}, stresses, evaluation.warnings[0])


def _classical(case: Case, reference: Cycle, radii: Array) -> _Answer:
    inner, outer = case.cylinder.inner_radius, case.cylinder.outer_radius
    plastic_strain = float(reference.loaded.plastic_strain(reference.loaded_points)[0, 0])
    tube = Classical(inner, outer, reference.tube.curve, plastic_strain)
    front = tube.front(*target_of(case))
    residual = tube.residual(radii, front) * (front > inner)
    numbers = (
        float(tube.pressure(inner, front)),
        min(max((front - inner) / (outer - inner), 0.0), 1.0),
        *(tube.front_strain * (front / radius) ** 2 for radius in (inner, outer)),
        residual[1, 0],
        0.0,
    )
    return _Answer(dict(zip(_NAMES, numbers, strict=True)), np.concatenate([tube.loaded(radii, front), residual]))


def _differences(answer: _Answer, reference: _Answer) -> dict[str, float]:
    def relative(name: str) -> float:
        ours, theirs = answer.values[name], reference.values[name]
        return 0.0 if ours == theirs else round(ours / theirs - 1, 9) if theirs else np.nan

    largest = np.abs(answer.stresses - reference.stresses)[4:].max(axis=1).round(6)
    numbers = relative("pressure"), relative("bore_residual_hoop_stress"), *largest
    return {quantity.name: number for quantity, number in zip(_DIFFERENCES, numbers, strict=True)}


def _figures(result: Result) -> Sequence[Figure]:
    from autofret.calculators.tube.figures import RADIUS, titled
    from autofret.chart import Axis, Figure, Panel, Series

    case, profile = result.case, result.profile
    assert isinstance(case, Case)
    chosen = {method: rows for method in METHODS if (rows := profile.method == method).any()}

    def panel(title: str, name: str, less_newton: bool = False) -> Panel:
        base = profile[name][chosen["newton"]] * less_newton
        series = [
            Series(method, profile.radius[rows], profile[name][rows] - base, "dashed" if place % 2 else "line", place)
            for place, (method, rows) in enumerate(chosen.items())
        ]
        return Panel(title, RADIUS, Axis("difference" if less_newton else "stress", STRESS), series)

    panels = [
        panel("Residual hoop stress", "residual_hoop_stress"),
        panel("Residual hoop stress, less Newton's", "residual_hoop_stress", less_newton=True),
        panel("Residual axial stress", "residual_axial_stress"),
        panel("Hoop stress under pressure", "hoop_stress"),
    ]
    return [Figure("methods", titled(case, "what each simplification costs"), panels)]


CALCULATOR = Calculator(
    Case,
    compare,
    figures=_figures,
    shown_columns=(
        "method",
        "pressure",
        "overstrain",
        "bore_residual_hoop_stress",
        "hoop_stress_difference",
        "axial_stress_difference",
    ),
)
