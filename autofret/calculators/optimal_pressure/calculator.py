"""`optimal-pressure`: the best autofrettage by a criterion, and what the shop needs to carry it out."""

import math
from typing import Any

from autofret.calculator import Calculator, Flag
from autofret.calculators.life.assumptions import crack_assumptions
from autofret.calculators.optimal_pressure.chooser import Chooser
from autofret.calculators.optimal_pressure.figures import life_against_pressure
from autofret.calculators.optimal_pressure.longest_life import lives_over_range
from autofret.calculators.optimal_pressure.quantities import OptimumSummary
from autofret.calculators.optimal_pressure.scatter import FACTORS, YIELD_SCATTER, scaled_overstrain
from autofret.calculators.optimal_pressure.warnings import choice_warnings, with_safer
from autofret.calculators.sweep_pressure.calculator import sweep_pressure
from autofret.calculators.tube import figures as tube_figures
from autofret.calculators.tube.as_built import as_built, built_one
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import fractions_of, require_tube
from autofret.calculators.tube.case import CRITERIA, Case, Optimum
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.quantities import VERDICT
from autofret.calculators.tube.results import TubeResults
from autofret.chart import Figure
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.collapse import Collapse
from autofret.errors import CollapseError, raise_first
from autofret.numerics import column, quietly
from autofret.result import Result

_SURE = 0.005  # of the collapse pressure: a weaker tube's is known this well without solving it


@as_built
def optimal_pressure(
    case: Case, criterion: str | None = None, tolerance: float | str | None = None
) -> Result[Case, OptimumSummary]:
    """`unload` at the best pressure: up to full overstrain or, with `[require]`, of those up to burst that meet it.

    The arguments override the case's `[optimum]`. Raises `NoSolutionError` if no pressure meets the criterion and the
    requirements.
    """
    require_tube(case)
    given = {key: value for key, value in (("criterion", criterion), ("tolerance", tolerance)) if value is not None}
    optimum = Optimum.parse(dict(case.optimum or {}) | given)
    case = case.model_copy(update={"optimum": optimum})
    chooser = Chooser(case, optimum)
    workpiece, limits, life = chooser.workpiece, chooser.limits, chooser.life
    choice, window = chooser.best(chooser.windows)

    autofrettage = Autofrettage(workpiece, "bore_strain", column(choice.chosen), fractions_of(case))
    results = TubeResults([case], autofrettage, released=True, limits=limits)
    raise_first(results.errors)
    best = autofrettage if choice.best == choice.chosen else Autofrettage(workpiece, "bore_strain", column(choice.best))
    pressure, edge = results.values["pressure"].item(), chooser.edge(choice.best)
    values, bursts = _scatter(autofrettage, limits.own)
    safer, kept = chooser.safer(choice) if pressure > limits.line else (math.nan, math.nan)
    values |= results.values | {
        "best_pressure": best.loaded.state.pressure,
        "best_overstrain": best.overstrain,
        "best_bore_residual_hoop_stress": search.bore_hoop_stress(best),
        "at_range_edge": bool(edge),
        "limited_by": window.binding(choice.best) or window.binding(choice.chosen),
        "safer_pressure": safer,
        "safer_benefit": kept,
    }
    absent = {"overstrain_at_lower_yield": "bursts"} if bursts else {}
    warnings = [*case_warnings(case), *results.warnings[0], *choice_warnings(edge, bursts, pressure, limits.own)]
    if pressure > limits.line:
        place = [warning.code for warning in warnings].index("near-burst")
        warnings[place] = with_safer(warnings[place], safer, kept, chooser.benefit)
    stated = (("criterion", chooser.goal), *assumptions(case))
    if life:
        found = life.assessed(autofrettage, results.values)
        values |= found.life_values
        absent |= found.absent()
        warnings += found.warnings[0]
        stated += crack_assumptions(life.checked)
    tables = results.tables() | ({"allowed": chooser.table()} if case.require else {})
    return Result("optimal-pressure", case, OptimumSummary.of(values, absent), tables, tuple(warnings), stated)


@quietly
def _scatter(autofrettage: Autofrettage, limit: Collapse) -> tuple[dict[str, Any], bool]:
    """What the same pressure does to a weaker and a stronger tube; and whether the weaker one bursts."""
    pressure = autofrettage.loaded.state.pressure[0, 0]
    # The collapse pressure is all but proportional to the curve, and finding it again would take a whole scan.
    collapses = bool(pressure > (1 + _SURE - YIELD_SCATTER) * limit.pressure[0, 0])
    pair, pressures = autofrettage.workpiece.repeated(2).tube, column([0 if collapses else pressure, pressure])
    (lower, higher), errors = scaled_overstrain(pair, column(list(FACTORS.values())), pressures)
    values = {
        "overstrain_at_lower_yield": None if collapses else lower,
        "overstrain_at_higher_yield": higher,
    }
    return values, collapses or isinstance(errors.get(0), CollapseError)


def _figures(result: Result) -> list[Figure]:
    """The range around the optimum is solved here, and only when a figure is asked for."""
    case, strain = built_one(result.case), result.summary.bore_strain
    sweep = sweep_pressure(case.model_copy(update={"sweep": None})).table
    life = [life_against_pressure(result, lives_over_range(case, strain))] if "cycles" in result.summary else []
    return [*life, tube_figures.against_pressure(result, sweep), *tube_figures.figures(result)]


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
    headline=(
        "pressure",
        "bore_residual_hoop_stress",
        "cycles_to_failure",
        "design_cycles",
        "burst_margin",
        "limited_by",
    ),
    verdict=VERDICT,
)
