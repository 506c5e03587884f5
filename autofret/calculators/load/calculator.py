"""`load`: the state under the autofrettage pressure."""

from functools import partial

from autofret.calculator import Calculator
from autofret.calculators.tube.batches import NOT_SOLVED, autofrettage_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.figures import figures
from autofret.calculators.tube.quantities import LoadSummary
from autofret.calculators.tube.results import TubeResults, summaries
from autofret.result import Result


def load(case: Case) -> Result[Case, LoadSummary]:
    """Stresses and strains under the case's load. Raises `CollapseError` for a pressure that the tube cannot carry."""
    return TubeResults(autofrettage_of(case), released=False).result("load", case, LoadSummary)


CALCULATOR = Calculator(
    Case,
    load,
    figures=figures,
    run_many=partial(summaries, released=False),
    ignores=(*NOT_SOLVED, "machining", "service"),
    headline=("pressure", "overstrain", "outer_strain", "collapse_margin"),
)
