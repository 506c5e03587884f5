"""`unload`: the residual state after release and machining, and the state in service."""

from functools import partial

from autofret.calculator import Calculator
from autofret.calculators.tube.batches import NOT_SOLVED, autofrettage_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.figures import figures
from autofret.calculators.tube.quantities import UnloadSummary
from autofret.calculators.tube.results import TubeResults, summaries
from autofret.result import Result


def unload(case: Case) -> Result[Case, UnloadSummary]:
    """Load, release, machine and reload. Raises `CollapseError` for a pressure that the tube cannot carry."""
    return TubeResults(autofrettage_of(case), released=True).result("unload", case, UnloadSummary)


CALCULATOR = Calculator(
    Case,
    unload,
    figures=figures,
    run_many=partial(summaries, released=True),
    ignores=NOT_SOLVED,
    sketch=("radius", "residual_hoop_stress"),
    headline=("pressure", "bore_residual_hoop_stress", "elastic_pressure_limit", "collapse_margin"),
)
