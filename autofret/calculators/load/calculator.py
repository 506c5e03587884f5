"""`load`: the state under the autofrettage pressure."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from autofret.calculator import Calculator
from autofret.calculators.tube.batches import NOT_SOLVED, cycle_for
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.results import Evaluation, summaries
from autofret.result import Result

if TYPE_CHECKING:
    from autofret.chart import Figure


def load(case: Case) -> Result:
    """Stresses and strains under the case's load. Raises `CollapseError` for a pressure that the tube cannot carry."""
    cycle = cycle_for(case)
    if cycle.errors:
        raise cycle.errors[0]
    return Evaluation(cycle, released=False).result("load", case)


def tube_figures(result: Result) -> Sequence[Figure]:
    """The figures of any of the cylinder's commands."""
    from autofret.calculators.tube.figures import figures

    return figures(result)


CALCULATOR = Calculator(
    Case,
    load,
    figures=tube_figures,
    run_many=partial(summaries, released=False),
    ignores=(*NOT_SOLVED, "machining", "service"),
)
