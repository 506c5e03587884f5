"""`life`: the growth of a bore crack under pressure cycles, with the residual stress and without it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from autofret.calculator import Calculator, Summaries
from autofret.calculators.life import warnings as life_notes
from autofret.calculators.life.assessment import Assessment
from autofret.calculators.life.batches import life_batches
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.quantities import LIFE_SUMMARY, PROFILE, TABLE
from autofret.calculators.tube.case import Case
from autofret.cracks.growth import ARREST, Growth, Life
from autofret.errors import AutofretError
from autofret.numerics import Array
from autofret.result import Columns, Result, Summary

if TYPE_CHECKING:
    from autofret.chart import Figure


def life(case: Case) -> Result:
    """Cycles until a long bore crack breaks the tube, arrests or reaches its depth limit.

    `table` has K and the cycles against depth, and `profile` the residual stress that they rest on. Raises `CaseError`
    outside the method's range, and `CollapseError` for an autofrettage that the tube cannot carry.
    """
    case = LifeCase.of(case)
    errors: dict[int, AutofretError] = {}
    batches = list(life_batches([case], True, errors))
    if errors:
        raise errors[0]
    found = Assessment([case], batches[0])
    if found.errors:
        raise found.errors[0]
    crack = found.growth.crack
    profile = {"radius": (crack.inner + crack.distance)[0], "residual_hoop_stress": crack.stress[0]}
    return Result(
        "life",
        case,
        Summary(LIFE_SUMMARY, {q.name: found.values[q.name] for q in LIFE_SUMMARY if q.name in found.values}),
        {"table": _table(found, case.output.points), "profile": Columns(PROFILE, profile)},
        found.warnings[0],
        life_notes.assumptions(case),
    )


def _table(found: Assessment, points: int) -> Columns:
    depth = _depths(found, points)
    intensity = found.growth.intensity(found.growth.rows, depth[None])
    columns = {
        "stress_intensity": intensity.highest,
        "stress_intensity_range": intensity.range,
        "signed_stress_intensity": intensity.signed,
        "residual_stress_intensity": intensity.residual,
        "stress_intensity_per_pressure": intensity.unit,
        "stress_intensity_without_autofrettage": found.growth.duty.pressure * intensity.unit,
        "stress_intensity_range_without_autofrettage": intensity.open_range,
    }
    cycles = {
        "cycles": _cycles(found.growth, found.life, depth),
        "cycles_without_autofrettage": _cycles(found.untreated_growth, found.untreated, depth),
    }
    return Columns(TABLE, {"depth": depth} | cycles | {name: values[0] for name, values in columns.items()})


def _depths(found: Assessment, points: int) -> Array:
    """Geometric steps to the later stop, with a row on each. After an arrest they go on, to show what lies beyond."""
    start, limit = found.growth.duty.depth[0, 0], found.growth.duty.depth_limit[0, 0]
    ends = found.untreated.depth[0], found.life.depth[0]
    depth = np.geomspace(start, limit if found.life.stop[0] == ARREST or max(ends) == start else max(ends), points)
    for end in ends:
        if points > 2 and start < end < depth[-1]:
            depth[1 + np.abs(depth[1:-1] - end).argmin()] = end
    return np.asarray(depth, dtype=float)


def _cycles(growth: Growth, life: Life, depth: Array) -> Array:
    """NaN at the depths that the crack never reaches."""
    cycles = np.where((depth == life.depth[0]) & np.isfinite(life.cycles[0]), life.cycles[0], np.nan)
    if (before := depth < life.depth[0]).any():
        cycles[before] = growth.cycles_to(depth[before])
    return cycles


def lives(cases: Sequence[Case], thorough: bool = True) -> Summaries:
    """The summaries of many cases, solved in batches."""
    checked = [LifeCase.of(case) for case in cases]
    errors: dict[int, AutofretError] = {}
    columns: dict[str, Any] = {}
    warnings: list[Sequence[str]] = [()] * len(cases)
    for batch in life_batches(checked, thorough, errors):
        found = Assessment(checked, batch)
        for name, values in found.values.items():
            numeric = values.dtype.kind == "f"
            if name not in columns:
                columns[name] = np.full(len(cases), np.nan if numeric else None)
            columns[name][batch.rows] = np.where(np.isfinite(values), values, np.nan) if numeric else values
        errors |= {int(batch.rows[place]): error for place, error in found.errors.items()}
        for row, warned in zip(batch.rows, found.warnings, strict=True):
            warnings[row] = warned
    quantities = [quantity for quantity in LIFE_SUMMARY if quantity.name in columns]
    kept = {quantity.name: columns[quantity.name] for quantity in quantities}
    return Summaries(quantities, kept, [errors.get(row) for row in range(len(cases))], warnings)


def _figures(result: Result) -> Sequence[Figure]:
    from autofret.calculators.life.figures import figures

    return figures(result)


CALCULATOR = Calculator(LifeCase, life, figures=_figures, run_many=lives)
