"""`compare`: one case by every method and simplification that applies."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from autofret.calculator import Calculator
from autofret.calculators.compare.figures import figures
from autofret.calculators.compare.quantities import (
    COMPARED,
    DIFFERENCES,
    METHOD,
    SHOWN,
    STRESSES,
    TABLE,
    CompareSummary,
)
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import autofrettage_of, require_tube, target_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import RADIUS
from autofret.calculators.tube.results import TubeResults
from autofret.calculators.tube.warnings import case_warnings
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.classical import Classical
from autofret.errors import NoSolutionError, raise_first
from autofret.numerics import Array, quietly
from autofret.result import Columns, Result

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


class _Answer(NamedTuple):
    values: dict[str, Any]
    stresses: Array  # under pressure and residual, shaped (6, points)
    warnings: Sequence[Caution] = ()


@quietly
def compare(case: Case) -> Result[Case, CompareSummary]:
    """The case's load, release and machining by each method, against deformation theory at finite strain by Newton.

    `table` has a row a method, and `profile` their profiles one after another.
    """
    require_tube(case)
    target_of(case)
    base = case.with_settings(_BASE | {"service": None})
    autofrettage = autofrettage_of(base)
    reference = _solved(autofrettage, checked=True)
    radii = autofrettage.workpiece.final_wall.radii(autofrettage.fractions)[0]
    left_out = _left_out(base)
    rows: list[dict[str, Any]] = []
    answers, warnings = {}, [*case_warnings(base), *reference.warnings]
    for method in (method for method in METHODS if method not in left_out):
        try:
            if method == "classical":
                answer = _classical(base, autofrettage, radii)
            else:
                answer = (
                    _solved(autofrettage_of(base.with_settings(_VARIANTS[method]))) if _VARIANTS[method] else reference
                )
        except NoSolutionError as error:
            rows.append({"method": method, "status": error.status})
            warnings.append(Caution("unsolved-rows", f"{method} has no solution: {error}"))
            continue
        answers[method] = answer
        rows.append({"method": method, "status": "ok"} | answer.values | _differences(answer, reference))
        if method in ("flow", "small-strain"):
            warnings += [warning.about(method) for warning in answer.warnings if warning not in reference.warnings]
    changes = {row["method"]: row.get("bore_stress_difference") for row in rows}
    values = {f"{method.replace('-', '_')}_difference": changes.get(method) for method in METHODS[1:]}
    places = np.repeat(list(answers), len(radii)), np.tile(radii, len(answers))
    stresses = np.concatenate([answer.stresses for answer in answers.values()], axis=1)
    profile = Columns.in_order((METHOD, RADIUS, *STRESSES), *places, *stresses)
    stated = (
        *assumptions(base),
        ("compared", f"each method at the same {target_of(case)[0].replace('_', ' ')}"),
        ("classical", "incompressible, bilinear, plane strain, small strain and elastic release"),
        *(("left out", f"{method}, which {why}") for method, why in left_out.items()),
    )
    tables = {"table": Columns.from_rows(TABLE, rows), "profile": profile}
    return Result("compare", case, CompareSummary.of(reference.values | values), tables, tuple(warnings), stated)


def _left_out(case: Case) -> dict[str, str]:
    """The methods that do not apply, and why."""
    reasons = {}
    if not case.cylinder.ends.startswith("plane") or case.machining:
        reasons["variable-parameters"] = "takes plane strain or plane stress only, and no machining"
    if case.material.reverse.type == "elastic":
        reasons["flow"] = "needs a material that can yield in reverse"
    return reasons


def _solved(autofrettage: Autofrettage, checked: bool = False) -> _Answer:
    """With `checked`, the warnings take in collapse and the mesh's error."""
    results = TubeResults(autofrettage, released=True, thorough=checked)
    raise_first(results.errors)
    points = autofrettage.residual_points
    stresses = np.concatenate([points.loaded.stress, points.stress])[:, 0]
    return _Answer({name: results.values[name].item() for name in COMPARED}, stresses, results.warnings[0])


def _classical(case: Case, reference: Autofrettage, radii: Array) -> _Answer:
    inner, outer = case.cylinder.inner_radius, case.cylinder.outer_radius
    plastic_strain = float(reference.loaded.plastic_strain(reference.loaded_points())[0, 0])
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
    return _Answer(dict(zip(COMPARED, numbers, strict=True)), np.concatenate([tube.loaded(radii, front), residual]))


def _differences(answer: _Answer, reference: _Answer) -> dict[str, float]:
    def relative(name: str) -> float:
        ours, theirs = answer.values[name], reference.values[name]
        return 0.0 if ours == theirs else round(ours / theirs - 1, 9) if theirs else np.nan

    largest = np.abs(answer.stresses - reference.stresses)[4:].max(axis=1).round(6)
    numbers = relative("pressure"), relative("bore_residual_hoop_stress"), *largest
    return {quantity.name: number for quantity, number in zip(DIFFERENCES, numbers, strict=True)}


CALCULATOR = Calculator(
    Case,
    compare,
    figures=figures,
    shown_columns=SHOWN,
    headline=("pressure", "bore_residual_hoop_stress"),
    row_names=("method",),
)
