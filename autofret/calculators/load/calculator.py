"""`load`: the state under the autofrettage pressure."""

from autofret.calculator import Calculator
from autofret.calculators.tube.as_built import as_built, many_as_built
from autofret.calculators.tube.batches import NOT_SOLVED, autofrettage_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.figures import figures
from autofret.calculators.tube.quantities import VERDICT, LoadSummary
from autofret.calculators.tube.results import TubeResults, summaries
from autofret.result import Result


@as_built
def load(case: Case) -> Result[Case, LoadSummary]:
    """Stresses and strains under the case's load. Raises `CollapseError` for a pressure that the tube cannot carry."""
    return TubeResults([case], autofrettage_of(case), released=False).result("load", case, LoadSummary)


CALCULATOR = Calculator(
    Case,
    load,
    figures=figures,
    verdict=VERDICT,
    run_many=many_as_built(lambda cases, thorough: summaries(cases, thorough, released=False)),
    ignores=(*NOT_SOLVED, "machining", "service"),
    headline=("pressure", "overstrain", "outer_strain", "burst_margin"),
)
