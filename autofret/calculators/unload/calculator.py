"""`unload`: the residual state after release and machining, and the state in service."""

from __future__ import annotations

from functools import partial

from autofret.calculator import Calculator
from autofret.calculators.load.calculator import tube_figures
from autofret.calculators.tube.batches import NOT_SOLVED, cycle_for
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.results import Evaluation, summaries
from autofret.result import Result


def unload(case: Case) -> Result:
    """Load, release, machine and reload. Raises `CollapseError` for a pressure that the tube cannot carry."""
    cycle = cycle_for(case)
    if cycle.errors:
        raise cycle.errors[0]
    return Evaluation(cycle, released=True).result("unload", case)


CALCULATOR = Calculator(
    Case,
    unload,
    figures=tube_figures,
    sketch=("radius", "residual_hoop_stress"),
    run_many=partial(summaries, released=True),
    ignores=NOT_SOLVED,
)
