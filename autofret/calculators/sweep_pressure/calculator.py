"""`sweep-pressure`: the results of `unload` against the autofrettage pressure."""

from __future__ import annotations

from typing import Any

import numpy as np

from autofret.calculator import Calculator, Flag
from autofret.calculators.load.calculator import tube_figures
from autofret.calculators.tube import assumptions as notes
from autofret.calculators.tube.batches import fractions_of, process_for, require_tube
from autofret.calculators.tube.case import Case, Sweep
from autofret.calculators.tube.quantities import LOADED, PROFILE, STATUS, STEP, SUMMARY, section
from autofret.calculators.tube.results import Evaluation
from autofret.cylinder.autofrettage import FINER, Cycle, Process
from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.search import span
from autofret.errors import CaseError, CollapseError, NoSolutionError
from autofret.numerics import Array, blocks, column
from autofret.result import Columns, Result, Summary
from autofret.units import NUMBER, STRESS

MAX_PROFILE_ROWS = 300_000
_SUMMARY = section(
    "Sweep",
    ("steps", NUMBER, "steps"),
    ("solved_steps", NUMBER, "steps with a solution"),
    ("yield_pressure", STRESS, "pressure at first yield"),
    ("collapse_pressure", STRESS, "collapse pressure"),
    ("best_bore_residual_hoop_stress", STRESS, "most compressive bore stress"),
    ("best_pressure", STRESS, "pressure of that step"),
)


def sweep_pressure(
    case: Case, from_pressure: float | None = None, to_pressure: float | None = None, steps: int | None = None
) -> Result:
    """`unload` at evenly spaced pressures [MPa], by default from first yield to full overstrain or collapse.

    The arguments override the case's `[sweep]`. `table` has a row a step, and `profile` the profiles one after another.
    """
    require_tube(case)
    given = {"from_pressure": from_pressure, "to_pressure": to_pressure, "steps": steps}
    sweep = Sweep.parse(dict(case.sweep or {}) | {key: value for key, value in given.items() if value is not None})
    case = case.model_copy(update={"sweep": sweep})
    if sweep.steps * case.output.points > MAX_PROFILE_ROWS:
        raise CaseError(f"sweep.steps times output.points is above the limit of {MAX_PROFILE_ROWS}; lower one of them")
    process = process_for([case])
    limit = collapse(process.tube)
    pressures = _pressures(sweep, process, limit)
    tables, profiles, warned, errors = [], [], [], []
    for rows in blocks(np.arange(sweep.steps), FINER * case.elements + case.output.points):
        cycle = Cycle(process.repeated(len(rows)), "pressure", column(pressures[rows]), fractions_of(case))
        evaluation = Evaluation(cycle, released=True, limit=limit.take(0 * rows))
        good = cycle.solved
        tables.append({name: np.where(good, values[:, 0], np.nan) for name, values in evaluation.values.items()})
        labels = {"step": rows[:, None] + 1, "pressure": pressures[rows, None]}
        columns = {name: np.repeat(values, case.output.points, axis=1) for name, values in labels.items()}
        profiles.append({name: values[good].ravel() for name, values in (columns | evaluation.profile()).items()})
        warned += evaluation.warnings
        errors += [cycle.errors.get(place) for place in range(len(rows))]
    if errors[0] and all(errors):
        raise type(errors[0])(str(errors[0]).replace("autofrettage.pressure", "sweep.from_pressure"))
    table = _joined(tables) | {"step": np.arange(1, sweep.steps + 1), "pressure": pressures}
    table["status"] = [_status(error) for error in errors]
    return Result(
        "sweep-pressure",
        case,
        _summary(table, errors),
        {
            "table": Columns((STEP, *SUMMARY, STATUS), table),
            "profile": Columns((STEP, LOADED[0], *PROFILE), _joined(profiles)),
        },
        (*notes.case_warnings(case), *_warnings(table, warned)),
        notes.assumptions(case),
    )


def _pressures(sweep: Sweep, process: Process, limit: Collapse) -> Array:
    first, last = sweep.from_pressure, sweep.to_pressure
    if first is not None and last is None and first > limit.pressure[0, 0]:
        raise CollapseError(
            f"sweep.from_pressure = {first:g} MPa is above the collapse pressure of this tube, "
            f"{limit.pressure[0, 0]:.6g} MPa; lower it"
        )
    if first is None or last is None:
        useful = span(process, limit)
        first = float(useful.first.pressure[0, 0]) if first is None else first
        last = float(useful.last.pressure[0, 0]) if last is None else last
    if last <= first and (sweep.from_pressure is not None or sweep.to_pressure is not None):
        key = "from_pressure" if sweep.to_pressure is None else "to_pressure"
        raise CaseError(
            f"sweep.{key}: the sweep would run from {first:g} to {last:g} MPa; make the last pressure the higher"
        )
    return np.linspace(first, last, sweep.steps)


def _joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _status(error: NoSolutionError | None) -> str:
    return "ok" if error is None else "above collapse" if isinstance(error, CollapseError) else "not converged"


def _summary(table: dict[str, Any], errors: list[NoSolutionError | None]) -> Summary:
    best = np.nanargmin(table["bore_residual_hoop_stress"])
    values = {name: table[name][best] for name in ("yield_pressure", "collapse_pressure")}
    values |= {f"best_{name}": table[name][best] for name in ("pressure", "bore_residual_hoop_stress")}
    return Summary(_SUMMARY, values | {"steps": len(errors), "solved_steps": errors.count(None)})


def _warnings(table: dict[str, Any], warned: list[list[str]]) -> list[str]:
    """One warning of each kind, with the steps that have it."""
    kinds: dict[str, tuple[str, list[int]]] = {}
    for step, (status, warnings) in enumerate(zip(table["status"], warned, strict=True), 1):
        for warning in warnings if status == "ok" else [f"no solution: {status}"]:
            if "does not yield" not in warning:  # the table shows that, and the first step is meant not to
                kinds.setdefault("".join(filter(str.isalpha, warning)), (warning, []))[1].append(step)
    return [f"{_which(steps)}: {warning}" for warning, steps in kinds.values()]


def _which(steps: list[int]) -> str:
    first, last = steps[0], steps[-1]
    if first == last:
        return f"step {first}"
    return f"steps {first} to {last}" if len(steps) == last - first + 1 else f"{len(steps)} of steps {first} to {last}"


CALCULATOR = Calculator(
    Case,
    sweep_pressure,
    flags=(
        Flag("--from", "sweep.from_pressure", "First pressure; by default that of first yield.", "PRESSURE"),
        Flag("--to", "sweep.to_pressure", "Last pressure; by default full overstrain or collapse.", "PRESSURE"),
        Flag("--steps", "sweep.steps", "Number of rows; by default 50.", "COUNT"),
    ),
    figures=tube_figures,
    ignores=("autofrettage", "crack", "steps", "optimum"),
    shown_columns=("pressure", "overstrain", "outer_strain", "bore_residual_hoop_stress", "reverse_zone", "status"),
)
