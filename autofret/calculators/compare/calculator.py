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
from autofret.calculators.tube.as_built import as_built
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import autofrettage_of, in_plain_terms, require_tube, target_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.input_warnings import case_warnings, criterion_warnings
from autofret.calculators.tube.quantities import RADIUS, Limits
from autofret.calculators.tube.results import TubeResults
from autofret.cautions import Caution
from autofret.cylinder import kd5
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.classical import Classical
from autofret.errors import NoSolutionError, raise_first
from autofret.materials.rescaling import YIELD_CRITERIA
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
METHODS = (*_VARIANTS, "classical", *YIELD_CRITERIA, "asme-kd5")
_VARIANTS |= {criterion: {"material.yield_criterion": criterion} for criterion in YIELD_CRITERIA}


class _Answer(NamedTuple):
    values: dict[str, Any]
    stresses: Array | None  # under pressure and residual, shaped (6, points)
    warnings: Sequence[Caution] = ()


@as_built
@quietly
def compare(case: Case) -> Result[Case, CompareSummary]:
    """The case's load, release and machining by each method, against deformation theory at finite strain by Newton.

    `table` has a row a method, and `profile` their profiles one after another.
    """
    require_tube(case)
    target_of(case)
    base = in_plain_terms(case.with_settings(_BASE | {"service": None, "require": None}))
    autofrettage = autofrettage_of(base)
    reference = _solved(base, autofrettage, checked=True)
    radii = autofrettage.final_wall.radii(autofrettage.fractions)[0]
    left_out = _left_out(base)
    rows: list[dict[str, Any]] = []
    profiles, warnings = {}, [*case_warnings(base), *reference.warnings]
    for method in (method for method in METHODS if method not in left_out):
        try:
            if method == "classical":
                answer = _classical(base, autofrettage, radii)
            elif method == "asme-kd5":
                answer = _kd5(base)
            elif method in ("newton", base.material.yield_criterion or "von-mises"):
                answer = reference
            else:
                variant = base.with_settings(_VARIANTS[method])
                answer = _solved(variant, autofrettage_of(variant))
        except NoSolutionError as error:
            rows.append({"method": method, "status": error.status})
            warnings.append(Caution("unsolved-rows", f"{method} has no solution: {error}"))
            continue
        if answer.stresses is not None:
            profiles[method] = answer.stresses
        rows.append({"method": method, "status": "ok"} | answer.values | _differences(answer, reference))
        if method in ("flow", "small-strain"):
            # Whether the load is near burst is for the reference to say.
            own = (one for one in answer.warnings if one not in reference.warnings and one.code != "near-burst")
            warnings += [warning.about(method) for warning in own]
    if case.machining and case.machining.finished_inner_diameter:  # the stock of that size has been checked
        warnings = [warning for warning in warnings if warning.code != "outgrown-stock"]
    if base.material.yield_criterion in (None, "von-mises"):
        warnings += criterion_warnings(base, "tresca or average-shear")
    changes = {row["method"]: row.get("bore_stress_difference") for row in rows}
    values = {f"{method.replace('-', '_')}_difference": changes.get(method) for method in METHODS[1:]}
    places = np.repeat(list(profiles), len(radii)), np.tile(radii, len(profiles))
    stresses = np.concatenate(list(profiles.values()), axis=1)
    profile = Columns.in_order((METHOD, RADIUS, *STRESSES), *places, *stresses)
    stated = (
        *assumptions(base),
        ("compared", f"each method at the same {target_of(base)[0].replace('_', ' ')}"),
        ("classical", "incompressible, bilinear, plane strain, small strain and elastic release"),
        ("asme-kd5", "the bore stress by ASME VIII-3 KD-5 from a transcription; not code-compliant"),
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
    if case.machining or case.cylinder.wall_ratio > kd5.THICKEST * (1 + 1e-12):
        reasons["asme-kd5"] = f"takes wall ratios up to {kd5.THICKEST:g} only, and no machining"
    return reasons


def _solved(case: Case, autofrettage: Autofrettage, checked: bool = False) -> _Answer:
    """With `checked`, the warnings take in collapse and the mesh's error."""
    results = TubeResults([case], autofrettage, released=True, thorough=checked)
    raise_first(results.errors)
    points = autofrettage.residual_points
    stresses = np.concatenate([points.loaded.stress, points.stress])[:, 0]
    names = (*COMPARED, *(Limits.DECLARED if checked else ()))
    return _Answer({name: results.values[name].item() for name in names}, stresses, results.warnings[0])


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


def _kd5(case: Case) -> _Answer:
    """Plane strain counts as closed ends, and plane stress as open ones."""
    material, proof = case.material, case.material.proof_stress()
    curve = {"type": "bilinear", "yield_stress": proof, "plastic_modulus": 0}
    ideal = {"youngs_modulus": material.youngs_modulus, "poisson_ratio": material.poisson_ratio, "curve": curve}
    loaded = autofrettage_of(case.with_settings({"material": ideal}))
    overstrain, is_open = loaded.overstrain.item(), case.cylinder.ends in ("open", "plane-stress")
    stress = proof * kd5.bore_stress_ratio(case.cylinder.wall_ratio, overstrain, is_open)
    values = {"pressure": loaded.loaded.state.pressure.item(), "overstrain": overstrain}
    return _Answer(values | {"bore_residual_hoop_stress": stress}, None)


def _differences(answer: _Answer, reference: _Answer) -> dict[str, float]:
    def relative(name: str) -> float:
        ours, theirs = answer.values[name], reference.values[name]
        return 0.0 if ours == theirs else round(ours / theirs - 1, 9) if theirs else np.nan

    largest = np.full(2, np.nan)
    if answer.stresses is not None and reference.stresses is not None:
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
