"""`history`: pressures, cycles, machining and heat treatment in sequence, by flow theory."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from autofret.calculator import Calculator
from autofret.calculators.history.figures import figures
from autofret.calculators.history.margins import Margins
from autofret.calculators.history.quantities import PROFILE, TABLE, AfterStep, Cycling, HistorySummary, Unloaded
from autofret.calculators.history.warnings import history_assumptions, history_warnings, released_first
from autofret.calculators.tube.as_built import as_built
from autofret.calculators.tube.batches import fractions_of, in_plain_terms, require_tube, workpiece_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import MAX_PROFILE_ROWS
from autofret.calculators.tube.results import fields
from autofret.calculators.tube.steps import Step
from autofret.cylinder.flow.history import History, Loop
from autofret.cylinder.flow.stage import real_flow
from autofret.cylinder.loading import first_yield_pressure, overstrain
from autofret.errors import CaseError, ConvergenceError, NoSolutionError
from autofret.materials.stress import von_mises
from autofret.numerics import Array, quietly
from autofret.result import Columns, Result


@as_built
def history(case: Case) -> Result[Case, HistorySummary]:
    """The state after each of the case's `[[steps]]`, or else after its autofrettage, release, machining and service.

    `table` has a row a step, and `profile` the profiles one after another. Raises `CollapseError` for a pressure that
    the tube cannot carry.
    """
    require_tube(case)
    return followed(case, fractions_of(case))[0]


@quietly
def followed(case: Case, fractions: Array) -> tuple[Result[Case, HistorySummary], History]:
    """The result with its profiles at `fractions` of the wall, and the tube at the end."""
    case = case.with_settings({"solver.theory": "flow"})
    steps = steps_of(case)
    if len(steps) * case.output.points > MAX_PROFILE_ROWS:
        raise CaseError(f"output.points times the number of steps is above the limit of {MAX_PROFILE_ROWS}; lower it")
    workpiece = workpiece_of([case])
    tube = workpiece.tube
    margins = Margins(workpiece)
    run = History(tube, fractions, case.solver.step_scale or 1.0)
    rows: list[dict[str, Any]] = []
    profiles, warnings = [], []
    for number, (key, step) in enumerate(steps, 1):
        run.remember = any(later.machining for _, later in steps[number - 1 :])
        if (step.machining or step.heat_treatment) and run.pressure:
            warnings.append(released_first(number, run.pressure))
            _apply(run, Step(pressure=0), key)
        row = {"step": number, "name": step.name or "", "cycling": ""} | _apply(run, step, key) | _state(run)
        warnings += margins.note(run, number, max(run.pressure, *step.cycle, 0.0))
        row["inner_radius"], row["outer_radius"] = run.stage.tube.wall.surfaces[0]
        rows.append(row if run.pressure else row | _residual(run))
        profiles.append(_profile(run, number))
    _judge_written_cycles(run, [step for _, step in steps], rows)
    cycled = [row for row in rows if row["cycling"]]
    values = {name: cycled[-1][name] if cycled else None for name in Cycling.DECLARED}
    values |= _state(run) | _residual(run.released()) | margins.values(run)
    values |= {"yield_pressure": first_yield_pressure(tube)}
    tables = {"table": Columns.from_rows(TABLE, rows), "profile": Columns.joined(PROFILE, profiles)}
    warned = (*history_warnings(case, run, rows), *warnings)
    return Result("history", case, HistorySummary.of(values), tables, warned, history_assumptions(case)), run


def steps_of(case: Case) -> list[tuple[str, Step]]:
    """The steps, each with the table of the case that it comes from."""
    if case.steps:
        return [(f"steps.{number}", step) for number, step in enumerate(case.steps, 1)]
    if case.autofrettage is None:
        raise CaseError(
            "steps: is missing; add [[steps]] tables, each with pressure = ..., a machining or a heat treatment "
            "(autofret new --command history writes a starter case)"
        )
    case = in_plain_terms(case)
    steps = [("autofrettage", Step.parse(dict(case.autofrettage or ()))), ("autofrettage", Step(pressure=0))]
    if case.machining:
        steps.append(("machining", Step(machining=case.machining)))
    if service := case.service:
        pressures = service.pressure, service.minimum_pressure
        steps += [("service", Step(pressure=pressure)) for pressure in pressures]
    return steps


def _apply(run: History, step: Step, key: str) -> dict[str, Any]:
    """Carry a step out. The result is what the table says of the step itself."""
    before, wall = run.stage.inside, run.stage.tube.wall
    values: dict[str, Any] = {}
    try:
        if step.machining:
            values["action"] = "machining"
            before = run.machine(*step.machining.cut(wall.inner[0, 0], wall.outer[0, 0]))
        elif step.heat_treatment:
            values["action"] = "heat-treatment"
            run.heat_treat()
        elif step.load:
            start = run.pressure
            run.load(*step.load)
            values["action"] = "load" if run.pressure > start else "unload" if run.pressure < start else "hold"
        else:
            values |= {"action": "cycles", "cycles": step.cycles or 1}
            values |= _cycling(*run.judge(step.cycle, run.cycle(step.cycle, step.cycles or 1)))
    except ConvergenceError as error:
        raise ConvergenceError(f"{key}: {error}") from None
    except NoSolutionError as error:
        measure, value = step.load or ("pressure", max(step.cycle))
        unit = " MPa" if measure == "pressure" else ""
        cycles = f", with cycles = {step.cycles}," if step.cycles else ""
        raise type(error)(f"{key}.{measure} = {value:g}{unit}{cycles} {error}") from None
    stage, wall = run.stage, run.stage.tube.wall
    if step.load and not before.accumulated.any():
        return values | {"plastic_zone": overstrain(stage.tube, stage.state).item()}
    flowed = real_flow(stage.inside.accumulated - before.accumulated, before) > 0
    return values | {"plastic_zone": np.sum(wall.widths * flowed) / np.sum(wall.widths)}


def _cycling(verdict: str, loop: Loop) -> dict[str, Any]:
    growth = loop.growth if loop.plastic else 0.0
    return {"cycling": verdict, "plastic_strain_range": 0.5 * loop.plastic, "ratchet_strain": growth}


def _judge_written_cycles(run: History, steps: Sequence[Step], rows: list[dict[str, Any]]) -> None:
    """A history that ends by going back to the pressure before its last one is a cycle too, written step by step."""
    if len(steps) > 2 and all(step.load for step in steps[-3:]):
        first, turn, last = (row["pressure"] for row in rows[-3:])
        if first == last != turn:
            rows[-1] |= _cycling(*run.judge((turn, last)))


def _state(run: History) -> dict[str, Any]:
    state, points = run.stage.state, run.points
    peak = max(von_mises(points.stress).max(), von_mises(run.stage.inside.stress).max())
    numbers = (
        *(run.pressure, *points.stress[1, 0, [0, -1]], peak),
        *(state.bore_strain[0, 0], state.outer_strain[0, 0], state.displacement[0, 0], points.accumulated[0, 0]),
    )
    return dict(zip(AfterStep.DECLARED, numbers, strict=True))


def _residual(run: History) -> dict[str, Any]:
    numbers = *run.points.stress[1, 0, [0, -1]], run.stage.state.displacement[0, 0], run.elastic_limit()
    return dict(zip(Unloaded.DECLARED, numbers, strict=True))


def _profile(run: History, number: int) -> dict[str, Any]:
    radii = run.radii
    columns = {"radius": radii, **fields("", run.stage.tube.wall, radii, run.points)}
    columns |= {"plastic_strain": run.points.accumulated, "pressure": np.full(radii.shape, run.pressure)}
    return {"step": np.full(radii.size, number)} | {name: values[0] for name, values in columns.items()}


CALCULATOR = Calculator(
    Case,
    history,
    figures=figures,
    shown_columns=("step", "action", "pressure", "bore_hoop_stress", "bore_strain", "plastic_zone"),
    headline=("highest_pressure", "bore_residual_hoop_stress", "elastic_pressure_limit", "cycling"),
    verdict=(
        "highest_pressure",
        "highest_outer_strain",
        "collapse_margin",
        "burst_margin",
        "bore_residual_hoop_stress",
    ),
    judged_as={name: f"highest_{name}" for name in ("pressure", "bore_strain", "outer_strain")},
)
