"""`life`: the growth of a bore crack under pressure cycles, with the residual stress and without it."""

from collections.abc import Sequence

import numpy as np

from autofret.calculator import Calculator, Summaries
from autofret.calculators.life.assessment import Assessment
from autofret.calculators.life.batches import life_batches
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.figures import figures
from autofret.calculators.life.quantities import PROFILE, TABLE, LifeSummary
from autofret.calculators.life.warnings import assumptions
from autofret.calculators.tube.as_built import as_built, many_as_built
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import VERDICT
from autofret.cracks.growth import ARREST, Growth, Life
from autofret.errors import AutofretError, raise_first
from autofret.numerics import Array
from autofret.result import Columns, Result


@as_built
def life(case: Case) -> Result[LifeCase, LifeSummary]:
    """Cycles until a long bore crack breaks the tube, arrests or reaches its depth limit.

    `table` has K and the cycles against depth, and `profile` the residual stress that they rest on. Raises `CaseError`
    outside the method's range, and `CollapseError` for an autofrettage that the tube cannot carry.
    """
    case = LifeCase.of(case)
    errors: dict[int, AutofretError] = {}
    batches = list(life_batches([case], True, errors))
    raise_first(errors)
    found = Assessment([case], batches[0])
    raise_first(found.errors)
    crack = found.growth.crack
    profile = Columns.in_order(PROFILE, (crack.inner + crack.distance)[0], crack.stress[0])
    values = {name: value for name, value in found.values.items() if name in LifeSummary.DECLARED}
    tables = {"table": _table(found, case.output.points), "profile": profile}
    return Result("life", case, LifeSummary.of(values, found.absent()), tables, found.warnings[0], assumptions(case))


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
    checked, summaries = [LifeCase.of(case) for case in cases], Summaries(len(cases))
    errors: dict[int, AutofretError] = {}
    for batch in life_batches(checked, thorough, errors):
        found = Assessment(checked, batch)
        failed = [found.errors.get(place) for place in range(len(batch.rows))]
        summaries.put(batch.rows, list(LifeSummary.DECLARED.values()), found.values, failed, found.warnings)
    for row, error in errors.items():
        summaries.errors[row] = error
    return summaries


CALCULATOR = Calculator(
    LifeCase,
    life,
    figures=figures,
    run_many=many_as_built(lives),
    verdict=VERDICT,
    headline=("cycles_to_failure", "lower_bound", "stop", "life_gain"),
)
