"""`unload`: the residual state after release and machining, and the state in service."""

from autofret.calculator import Calculator
from autofret.calculators.tube.as_built import as_built, many_as_built
from autofret.calculators.tube.batches import NOT_SOLVED, autofrettage_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.figures import figures
from autofret.calculators.tube.quantities import VERDICT, UnloadSummary
from autofret.calculators.tube.results import TubeResults, summaries
from autofret.result import Result


@as_built
def unload(case: Case) -> Result[Case, UnloadSummary]:
    """Load, release, machine and reload. Raises `CollapseError` for a pressure that the tube cannot carry."""
    return TubeResults([case], autofrettage_of(case), released=True).result("unload", case, UnloadSummary)


CALCULATOR = Calculator(
    Case,
    unload,
    figures=figures,
    verdict=VERDICT,
    run_many=many_as_built(lambda cases, thorough: summaries(cases, thorough, released=True)),
    ignores=NOT_SOLVED,
    sketch=("radius", "residual_hoop_stress"),
    headline=("pressure", "bore_residual_hoop_stress", "elastic_pressure_limit", "burst_margin"),
)
