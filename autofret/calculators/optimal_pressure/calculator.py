"""`optimal-pressure`: the best autofrettage by a criterion, and what the shop needs to carry it out."""

from typing import Any

from autofret.calculator import Calculator, Flag
from autofret.calculators.life.quantities import CrackLife
from autofret.calculators.life.warnings import crack_assumptions
from autofret.calculators.optimal_pressure.figures import life_against_pressure
from autofret.calculators.optimal_pressure.longest_life import LongestLife, lives_over_range
from autofret.calculators.optimal_pressure.quantities import OptimumSummary
from autofret.calculators.optimal_pressure.warnings import YIELD_SCATTER, choice_warnings
from autofret.calculators.sweep_pressure.calculator import sweep_pressure
from autofret.calculators.tube import figures as tube_figures
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import fractions_of, require_tube, workpiece_of
from autofret.calculators.tube.case import CRITERIA, Case, Optimum
from autofret.calculators.tube.results import TubeResults
from autofret.calculators.tube.warnings import case_warnings
from autofret.chart import Figure
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.loading import load, overstrain
from autofret.cylinder.tube import Tube
from autofret.errors import CaseError, CollapseError, raise_first
from autofret.materials.curves.scaled import Scaled
from autofret.numerics import column, quietly
from autofret.result import Result

_SURE = 0.005  # of the collapse pressure: a weaker tube's is known this well without solving it
_GOALS = {
    "bore-stress": "the lowest pressure within {tolerance:g} % of the most compressive bore stress",
    "no-reverse-yield": "the highest pressure that releases elastically",
    "service-stress": "the lowest peak von Mises stress in service, within the elastic limit",
    "life": "the lowest pressure that gives the longest crack-growth life",
}


def optimal_pressure(
    case: Case, criterion: str | None = None, tolerance: float | str | None = None
) -> Result[Case, OptimumSummary]:
    """`unload` at the best pressure between first yield and full overstrain or collapse.

    The arguments override the case's `[optimum]`. Raises `NoSolutionError` if no pressure meets the criterion.
    """
    require_tube(case)
    given = {key: value for key, value in (("criterion", criterion), ("tolerance", tolerance)) if value is not None}
    optimum = Optimum.parse(dict(case.optimum or {}) | given)
    case = case.model_copy(update={"optimum": optimum})
    longest = LongestLife(case) if optimum.criterion == "life" else None
    workpiece = workpiece_of([case])
    limit = collapse(workpiece.tube)
    useful = search.span(workpiece, limit)
    choice = longest.choose(workpiece, useful) if longest else _choose(case, optimum, workpiece, useful)
    autofrettage = Autofrettage(workpiece, "bore_strain", column(choice.chosen), fractions_of(case))
    results = TubeResults(autofrettage, released=True, limit=limit)
    raise_first(results.errors)
    best = autofrettage if choice.best == choice.chosen else Autofrettage(workpiece, "bore_strain", column(choice.best))
    edge, (values, bursts) = _edge(choice.best, useful), _shop(autofrettage, limit)
    values |= results.values | {
        "best_pressure": best.loaded.state.pressure,
        "best_overstrain": best.overstrain,
        "best_bore_residual_hoop_stress": search.bore_hoop_stress(best),
        "at_range_edge": bool(edge),
    }
    absent = {"overstrain_at_lower_yield": "bursts"} if bursts else {}
    warnings = [*case_warnings(case), *results.warnings[0]]
    warnings += choice_warnings(edge, bursts, results.values["pressure"].item(), limit)
    goal = _GOALS[optimum.criterion].format(tolerance=100 * optimum.tolerance)
    stated = (("criterion", f"{optimum.criterion}: {goal}"), *assumptions(case))
    if longest:
        life = longest.assessed(autofrettage, results.values)
        values |= {name: life.values[name] for name in CrackLife.DECLARED}
        absent |= life.absent()
        warnings += life.warnings[0]
        stated += crack_assumptions(longest.case)
    summary = OptimumSummary.of(values, absent)
    return Result("optimal-pressure", case, summary, results.tables(), tuple(warnings), stated)


def _choose(case: Case, optimum: Optimum, workpiece: Workpiece, useful: search.Span) -> search.Choice:
    if optimum.criterion == "bore-stress":
        return search.by_bore_stress(workpiece, useful, optimum.tolerance)
    if optimum.criterion == "no-reverse-yield":
        return search.by_no_reverse_yield(workpiece, useful)
    assert optimum.criterion == "service-stress"
    if case.service is None:
        raise CaseError(f"service.pressure: is missing, and the criterion {optimum.criterion} needs it; add [service]")
    return search.by_service_stress(workpiece, useful)


def _edge(strain: float, useful: search.Span) -> str:
    if strain >= useful.last.bore_strain[0, 0] * (1 - 2 * search.RESOLUTION):
        return "at collapse" if useful.ends_at_collapse else "at full overstrain"
    return "at first yield" if strain <= useful.first.bore_strain[0, 0] * (1 + 2 * search.RESOLUTION) else ""


@quietly
def _shop(autofrettage: Autofrettage, limit: Collapse) -> tuple[dict[str, Any], bool]:
    """What the gauges show before any machining, and what the same pressure does to a weaker or a stronger tube.

    The second result is whether the weaker one bursts.
    """
    released, pair = autofrettage.released.state, autofrettage.workpiece.repeated(2).tube
    pair = Tube(pair.wall, Scaled(pair.curve, column([1 - YIELD_SCATTER, 1 + YIELD_SCATTER])), pair.rule)
    pressure = autofrettage.loaded.state.pressure[0, 0]
    # The collapse pressure is all but proportional to the curve, and finding it again would take a whole scan.
    collapses = bool(pressure > (1 + _SURE - YIELD_SCATTER) * limit.pressure[0, 0])
    state, errors = load(pair, "pressure", column([0 if collapses else pressure, pressure]))
    lower, higher = overstrain(pair, state)
    values = {
        "gauge_residual_strain": released.outer_strain,
        "bore_diameter_growth": 2 * released.displacement[:, :1],
        "overstrain_at_lower_yield": None if collapses else lower,
        "overstrain_at_higher_yield": higher,
    }
    return values, collapses or isinstance(errors.get(0), CollapseError)


def _figures(result: Result) -> list[Figure]:
    """The range around the optimum is solved here, and only when a figure is asked for."""
    case, strain = result.case, result.summary.bore_strain
    sweep = sweep_pressure(case.model_copy(update={"sweep": None})).table
    life = [life_against_pressure(result, lives_over_range(case, strain))] if "cycles" in result.summary else []
    return [*life, tube_figures.against_pressure(case, sweep, result), *tube_figures.figures(result)]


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
    headline=("pressure", "bore_residual_hoop_stress", "cycles_to_failure", "collapse_margin"),
)
