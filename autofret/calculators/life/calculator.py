"""`life`: the growth of flaws under pressure cycles, with the residual stress and without it."""

from collections.abc import Sequence

from autofret.calculator import Calculator, Summaries
from autofret.calculators.life.assessment import Assessment
from autofret.calculators.life.assumptions import assumptions
from autofret.calculators.life.batches import Errors, life_batches
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.figures import figures
from autofret.calculators.life.quantities import LifeSummary
from autofret.calculators.life.tables import life_tables
from autofret.calculators.tube.as_built import as_built, many_as_built
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import VERDICT
from autofret.errors import raise_first
from autofret.result import Result


@as_built
def life(case: Case) -> Result[LifeCase, LifeSummary]:
    """Cycles until a flaw at the bore, or one at the outside, breaks the tube, arrests or reaches its depth limit.

    `table` has K and the cycles against depth, and `profile` the residual stress that they rest on. Raises `CaseError`
    outside the method's range, and `CollapseError` for an autofrettage that the tube cannot carry.
    """
    case = LifeCase.of(case)
    errors: Errors = {}
    batches = list(life_batches([case], True, errors))
    raise_first(errors)
    found = Assessment(batches[0])
    raise_first(found.errors())
    values = {name: value for name, value in found.values.items() if name in LifeSummary.DECLARED}
    summary, tables = LifeSummary.of(values, found.absent()), life_tables(found, case.output.points)
    return Result("life", case, summary, tables, found.warnings[0], assumptions(found.batch.cases[0]))


def lives(cases: Sequence[Case], thorough: bool = True) -> Summaries:
    """The summaries of many cases, solved in batches."""
    summaries = Summaries(len(cases))
    errors: Errors = {}
    for batch in life_batches([LifeCase.of(case) for case in cases], thorough, errors):
        found = Assessment(batch)
        failed = list(map(found.errors().get, range(len(batch.rows))))
        summaries.put(batch.rows, list(LifeSummary.DECLARED.values()), found.values, failed, found.warnings)
    for row, error in errors.items():
        summaries.errors[row] = error
    return summaries


CALCULATOR = Calculator(
    LifeCase,
    life,
    figures=figures,
    run_many=many_as_built(lives),
    block_rows=lambda case: 256,
    verdict=VERDICT,
    headline=("cycles_to_failure", "lower_bound", "design_cycles", "governing_side", "life_gain"),
)
