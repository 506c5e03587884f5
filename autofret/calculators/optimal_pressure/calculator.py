"""`optimal-pressure`: the best autofrettage by a criterion, and what the shop needs to carry it out."""

from collections.abc import Sequence

from autofret.calculator import Calculator, Flag, Summaries
from autofret.calculators.life.assumptions import crack_assumptions
from autofret.calculators.optimal_pressure.chooser import goal, optimum_of
from autofret.calculators.optimal_pressure.figures import life_against_pressure
from autofret.calculators.optimal_pressure.longest_life import lives_over_range
from autofret.calculators.optimal_pressure.quantities import OptimumSummary
from autofret.calculators.optimal_pressure.results import Optima, kind_of_search
from autofret.calculators.sweep_pressure.calculator import sweep_pressure
from autofret.calculators.tube import figures as tube_figures
from autofret.calculators.tube.as_built import as_built, built_one, many_as_built
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import fractions_of, require_tube, workpiece_of, workpieces
from autofret.calculators.tube.case import CRITERIA, Case, Optimum
from autofret.calculators.tube.quantities import VERDICT
from autofret.chart import Figure
from autofret.errors import AutofretError, raise_first
from autofret.result import Result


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
    case = case.model_copy(update={"optimum": Optimum.parse(dict(case.optimum or {}) | given)})
    if optimum_of(case).criterion == "arrest":
        return _by_arrest(case)
    kind_of_search(case)
    found = Optima([case], workpiece_of([case]), fractions_of(case))
    raise_first(found.errors)
    absent = {"overstrain_at_lower_yield": "bursts"} if found.weaker_bursts[0] else {}
    stated = (("criterion", goal(case)), *assumptions(case))
    if found.life:
        absent |= found.life.absent()
        stated += crack_assumptions(found.life.batch.cases[0])
    tables = found.tube.tables() | ({"allowed": found.chooser.table()} if case.require else {})
    summary = OptimumSummary.of(found.values, absent)
    return Result("optimal-pressure", case, summary, tables, tuple(found.warnings[0]), stated)


def _by_arrest(case: Case) -> Result[Case, OptimumSummary]:
    """The import brings scipy, which no other criterion needs."""
    from autofret.calculators.optimal_pressure.arrest import by_arrest

    return by_arrest(case)


def optima(cases: Sequence[Case], thorough: bool = True) -> Summaries:
    """The summaries of many cases, sought in batches. They are always thorough, as the search needs the limits."""
    summaries, kinds = Summaries(len(cases)), {}
    for row, case in enumerate(cases):
        try:
            if optimum_of(case).criterion == "arrest":
                summaries.put_result(row, _by_arrest(case))
            else:
                kinds[row] = kind_of_search(case)
        except AutofretError as error:
            summaries.errors[row] = error
    for rows, workpiece in workpieces({row: cases[row] for row in kinds}, kinds):
        found = Optima([cases[row] for row in rows], workpiece)
        errors = list(map(found.errors.get, range(len(rows))))
        summaries.put(rows, list(OptimumSummary.DECLARED.values()), found.values, errors, found.warnings)
    return summaries


def _figures(result: Result) -> list[Figure]:
    """The range around the optimum is solved here, and only when a figure is asked for."""
    if optimum_of(result.case).criterion == "arrest":
        from autofret.calculators.cross_bore.calculator import solved_figures  # as in `_by_arrest`

        return solved_figures(result)[::-1]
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
    run_many=many_as_built(optima),
    block_rows=lambda case: 1 if optimum_of(case).criterion == "arrest" else 256,
    ignores=("autofrettage", "steps", "sweep"),
    sketch=("radius", "residual_hoop_stress"),
    headline=(
        "pressure",
        "corner_residual_hoop_stress",
        "arrest_pressure",
        "bore_residual_hoop_stress",
        "cycles_to_failure",
        "design_cycles",
        "burst_margin",
        "limited_by",
    ),
    verdict=(*VERDICT, "corner_residual_hoop_stress", "arrest_pressure", "limit_margin"),
)
