"""`optimal-pressure`: the best autofrettage by a criterion, and what the shop needs to carry it out."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from autofret.calculator import Calculator, Flag
from autofret.calculators.load.calculator import tube_figures
from autofret.calculators.tube.batches import fractions_of, process_for, require_tube
from autofret.calculators.tube.case import CRITERIA, Case, Optimum
from autofret.calculators.tube.quantities import SUMMARY, section
from autofret.calculators.tube.results import Evaluation
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Cycle, Process
from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.loading import load, overstrain
from autofret.cylinder.tube import Tube
from autofret.errors import CaseError, CollapseError
from autofret.materials.curves.scaled import Scaled
from autofret.numerics import column, quietly
from autofret.result import Result, Summary
from autofret.units import FRACTION, LENGTH, STRAIN, STRESS, TEXT

if TYPE_CHECKING:
    from autofret.calculators.optimal_pressure.longest_life import LongestLife
    from autofret.chart import Figure

YIELD_SCATTER = 0.05
_GOALS = {
    "bore-stress": "the lowest pressure within {tolerance:g} % of the most compressive bore stress",
    "no-reverse-yield": "the highest pressure that releases elastically",
    "service-stress": "the lowest peak von Mises stress in service, within the elastic limit",
    "life": "the lowest pressure that gives the longest crack-growth life",
}
_SHOP = section(
    "For the shop",
    ("gauge_residual_strain", STRAIN, "gauge strain left after release"),
    ("bore_diameter_growth", LENGTH, "growth of the bore's diameter"),
    ("overstrain_at_lower_yield", FRACTION, "overstrain if yield is 5 % lower", "no solution"),
    ("overstrain_at_higher_yield", FRACTION, "overstrain if yield is 5 % higher", "no solution"),
)
_BEST = section(
    "Best point by the criterion",
    ("best_pressure", STRESS, "pressure"),
    ("best_overstrain", FRACTION, "overstrain"),
    ("best_bore_residual_hoop_stress", STRESS, "bore residual hoop stress"),
    ("at_range_edge", TEXT, "on the edge of the range searched"),
)


def optimal_pressure(case: Case, criterion: str | None = None, tolerance: float | str | None = None) -> Result:
    """`unload` at the best pressure between first yield and full overstrain or collapse.

    The arguments override the case's `[optimum]`. Raises `NoSolutionError` if no pressure meets the criterion.
    """
    require_tube(case)
    given = {"criterion": criterion, "tolerance": tolerance}
    optimum = Optimum.parse(
        dict(case.optimum or {}) | {key: value for key, value in given.items() if value is not None}
    )
    case = case.model_copy(update={"optimum": optimum})
    longest = _longest_life(case) if optimum.criterion == "life" else None
    process = process_for([case])
    limit = collapse(process.tube)
    useful = search.span(process, limit)
    choice = longest.choose(process, useful) if longest else _choose(case, optimum, process, useful)
    cycle = Cycle(process, "bore_strain", column(choice.chosen), fractions_of(case))
    result = Evaluation(cycle, released=True, limit=limit).result("optimal-pressure", case)
    best = cycle if choice.best == choice.chosen else Cycle(process, "bore_strain", column(choice.best))
    edge = _edge(choice.best, useful)
    values, warnings = _shop(cycle, limit)
    values |= {
        "best_pressure": best.loaded.state.pressure,
        "best_overstrain": best.overstrain,
        "best_bore_residual_hoop_stress": search.bore_hoop_stress(best),
        "at_range_edge": bool(edge),
    }
    if edge:
        warnings.insert(
            0, f"the best point lies on the edge of the range searched, {edge}: there is no optimum inside it"
        )
    goal = _GOALS[optimum.criterion].format(tolerance=100 * optimum.tolerance)
    quantities = [*SUMMARY[:-1], *_SHOP, *_BEST]
    assumptions = [("criterion", f"{optimum.criterion}: {goal}"), *result.assumptions]
    if longest:
        life, doubts = longest.report(cycle, result)
        values |= life
        warnings += doubts
        quantities += longest.QUANTITIES
        assumptions += longest.assumptions()
    return dataclasses.replace(
        result,
        summary=Summary((*quantities, SUMMARY[-1]), {**result.summary, **values}),
        warnings=(*result.warnings, *warnings),
        assumptions=tuple(assumptions),
    )


def _longest_life(case: Case) -> LongestLife:
    from autofret.calculators.optimal_pressure.longest_life import LongestLife

    return LongestLife(case)


def _choose(case: Case, optimum: Optimum, process: Process, useful: search.Span) -> search.Choice:
    if optimum.criterion == "bore-stress":
        return search.by_bore_stress(process, useful, optimum.tolerance)
    if optimum.criterion == "no-reverse-yield":
        return search.by_no_reverse_yield(process, useful)
    assert optimum.criterion == "service-stress"
    if case.service is None:
        raise CaseError(f"service.pressure: is missing, and the criterion {optimum.criterion} needs it; add [service]")
    return search.by_service_stress(process, useful)


def _edge(strain: float, useful: search.Span) -> str:
    if strain >= useful.last.bore_strain[0, 0] * (1 - 2 * search.RESOLUTION):
        return "at collapse" if useful.ends_at_collapse else "at full overstrain"
    return "at first yield" if strain <= useful.first.bore_strain[0, 0] * (1 + 2 * search.RESOLUTION) else ""


@quietly
def _shop(cycle: Cycle, limit: Collapse) -> tuple[dict[str, Any], list[str]]:
    """What the gauges show before any machining, and what the same pressure does to a weaker or a stronger tube."""
    released, pair = cycle.released.state, cycle.process.repeated(2).tube
    pair = Tube(pair.wall, Scaled(pair.curve, column([1 - YIELD_SCATTER, 1 + YIELD_SCATTER])), pair.rule)
    pressure = cycle.loaded.state.pressure[0, 0]
    # The collapse pressure is all but proportional to the curve, and finding it again would take a whole scan.
    collapses = bool(pressure > (1.005 - YIELD_SCATTER) * limit.pressure[0, 0])
    state, errors = load(pair, "pressure", column([0 if collapses else pressure, pressure]))
    lower, higher = overstrain(pair, state)
    values = {
        "gauge_residual_strain": released.outer_strain,
        "bore_diameter_growth": 2 * released.displacement[:, :1],
        "overstrain_at_lower_yield": None if collapses else lower,
        "overstrain_at_higher_yield": higher,
    }
    bursts = (
        "a tube whose yield stress is 5 % lower would collapse at this pressure; control the load by the outside "
        "strain gauge, or accept a lower pressure"
    )
    warnings = [bursts] if collapses or isinstance(errors.get(0), CollapseError) else []
    margin = float(1 - pressure / limit.first_pressure[0, 0])
    if limit.first_strain < limit.bore_strain and 0 <= margin < YIELD_SCATTER:
        warnings.append(
            f"this pressure is only {100 * margin:.2g} % below an earlier maximum, {limit.first_pressure[0, 0]:.1f} "
            "MPa, at which the tube bulges suddenly, as a slightly weaker one would; control the load by the outside "
            "strain gauge, or accept a lower pressure"
        )
    return values, warnings


def _figures(result: Result) -> Sequence[Figure]:
    if "cycles" not in result.summary:
        return tube_figures(result)
    from autofret.calculators.life.figures import against_pressure

    assert isinstance(result.case, Case)
    return [against_pressure(result.case, result), *tube_figures(result)]


CALCULATOR = Calculator(
    Case,
    optimal_pressure,
    flags=(
        Flag("--criterion", "optimum.criterion", f"One of {', '.join(CRITERIA)}; by default the first.", "NAME"),
        Flag("--tolerance", "optimum.tolerance", "Share of the best bore stress to give up; by default 0.5%.", "SHARE"),
    ),
    figures=_figures,
    ignores=("autofrettage", "steps", "sweep"),
    sketch=("radius", "residual_hoop_stress"),
)
