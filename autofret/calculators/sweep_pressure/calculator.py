"""`sweep-pressure`: the results of `unload` against the autofrettage pressure."""

import numpy as np

from autofret.calculator import Calculator, Flag, JudgedRows, Summaries
from autofret.calculators.sweep_pressure.figures import figures
from autofret.calculators.sweep_pressure.quantities import SweepSummary
from autofret.calculators.sweep_pressure.warnings import step_warnings
from autofret.calculators.tube.as_built import as_built, built_one
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import fractions_of, require_tube, workpiece_of
from autofret.calculators.tube.case import AutofrettageTable, Case, Sweep
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.quantities import MAX_PROFILE_ROWS, PROFILE, STATUS, STEP, SUMMARY, UnloadSummary
from autofret.calculators.tube.results import TubeResults
from autofret.cylinder.autofrettage import FINER, Autofrettage, Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.span import Span
from autofret.errors import CaseError, CollapseError
from autofret.numerics import Array, blocks, column
from autofret.result import Columns, Result


@as_built
def sweep_pressure(
    case: Case, from_pressure: float | None = None, to_pressure: float | None = None, steps: int | None = None
) -> Result[Case, SweepSummary]:
    """`unload` at evenly spaced pressures [MPa], by default from first yield to the end of the useful range.

    The arguments override the case's `[sweep]`. `table` has a row a step, and `profile` the profiles one after another.
    """
    require_tube(case)
    given = {"from_pressure": from_pressure, "to_pressure": to_pressure, "steps": steps}
    sweep = Sweep.parse(dict(case.sweep or {}) | {key: value for key, value in given.items() if value is not None})
    case = case.model_copy(update={"sweep": sweep})
    if sweep.steps * case.output.points > MAX_PROFILE_ROWS:
        raise CaseError(f"sweep.steps times output.points is above the limit of {MAX_PROFILE_ROWS}; lower one of them")
    workpiece = workpiece_of([case])
    limits = Burst(workpiece.tube, workpiece.von_mises)
    pressures = _pressures(sweep, workpiece, limits, to_burst=bool(case.require))
    found, profiles = Summaries(sweep.steps), []
    for rows in blocks(np.arange(sweep.steps), FINER * case.elements + case.output.points):
        loaded = Autofrettage(workpiece.repeated(len(rows)), "pressure", column(pressures[rows]), fractions_of(case))
        results = TubeResults([case] * len(rows), loaded, True, limits=limits.take(np.zeros_like(rows)), is_sweep=True)
        errors = [results.errors.get(place) for place in range(len(rows))]
        found.put(rows, SUMMARY, results.values, errors, results.warnings)
        labels = {"step": rows[:, None] + 1, "pressure": pressures[rows, None]}
        columns = {name: np.repeat(values, case.output.points, axis=1) for name, values in labels.items()}
        solved = [error is None for error in errors]
        profiles.append({name: values[solved].ravel() for name, values in (columns | results.profile()).items()})
    if (first := found.errors[0]) and all(found.errors):
        raise first.reworded(str(first).replace("autofrettage.pressure", "sweep.from_pressure"))

    statuses = [error.status if error else "ok" for error in found.errors]
    table = found.columns | {"step": np.arange(1, sweep.steps + 1), "pressure": pressures}
    best = np.nanargmin(table["bore_residual_hoop_stress"])
    values = {name: table[name][best] for name in SweepSummary.DECLARED if name in found.columns}
    values |= {f"best_{name}": table[name][best] for name in ("pressure", "bore_residual_hoop_stress")}
    summary = SweepSummary.of(values | {"steps": sweep.steps, "solved_steps": statuses.count("ok")})
    tables = {
        "table": Columns((STEP, *SUMMARY, STATUS), table | {"status": statuses}),
        "profile": Columns.joined((STEP, *UnloadSummary.select("pressure"), *PROFILE), profiles),
    }
    warnings = (*case_warnings(case), *step_warnings(found.errors, found.warnings, int(best)))
    return Result("sweep-pressure", case, summary, tables, warnings, assumptions(case))


def _pressures(sweep: Sweep, workpiece: Workpiece, limits: Burst, to_burst: bool) -> Array:
    first, last, limit = sweep.from_pressure, sweep.to_pressure, limits.own
    if first is not None and last is None and first > limit.pressure[0, 0]:
        raise CollapseError(
            f"sweep.from_pressure = {first:g} MPa is above the collapse pressure of this tube, "
            f"{limit.pressure[0, 0]:.6g} MPa; lower it"
        )
    if first is None or last is None:
        useful = Span(workpiece, limits, to_burst)
        first = float(useful.first.pressure[0, 0]) if first is None else first
        last = float(useful.last.pressure[0, 0]) if last is None else last
    if last <= first and (sweep.from_pressure is not None or sweep.to_pressure is not None):
        key = "from_pressure" if sweep.to_pressure is None else "to_pressure"
        raise CaseError(
            f"sweep.{key}: the sweep would run from {first:g} to {last:g} MPa; make the last pressure the higher"
        )
    return np.linspace(first, last, sweep.steps)


def _row_cases(result: Result) -> list[Case]:
    case = built_one(result.case)
    loads = (AutofrettageTable.model_construct(pressure=pressure) for pressure in result.table.pressure.tolist())
    return [case.model_copy(update={"autofrettage": load}) for load in loads]


def _among_met(result: Result) -> SweepSummary:
    """The best step is then the best of those that fail no requirement."""
    table, name = result.table, "bore_residual_hoop_stress"
    verdicts = table.meets_requirements.tolist()
    kept = [row for row, verdict in enumerate(verdicts) if verdict is not False]
    best = min(kept, key=lambda row: table[name][row], default=None)
    values = {f"best_{key}": None if best is None else table[key][best] for key in ("pressure", name)}
    values["steps_meeting_requirements"] = len(kept) if set(verdicts) <= {True, False} else None
    return SweepSummary.of(dict(result.summary) | values)


CALCULATOR = Calculator(
    Case,
    sweep_pressure,
    flags=(
        Flag("--from", "sweep.from_pressure", "First pressure; by default that of first yield.", "PRESSURE"),
        Flag(
            "--to",
            "sweep.to_pressure",
            "Last pressure; by default full overstrain, or burst with [require].",
            "PRESSURE",
        ),
        Flag("--steps", "sweep.steps", "Number of rows; by default 50.", "COUNT"),
    ),
    figures=figures,
    ignores=("autofrettage", "crack", "outer_crack", "cross_bore", "steps", "optimum"),
    shown_columns=(
        "pressure",
        "overstrain",
        "outer_strain",
        "bore_residual_hoop_stress",
        "reverse_zone",
        "meets_requirements",
        "status",
    ),
    headline=("best_bore_residual_hoop_stress", "best_pressure", "burst_pressure"),
    judged_rows=JudgedRows(_row_cases, _among_met),
)
