"""A calculator's function as users get it: with its requirements judged, and its messages in the units of output."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from autofret import registry
from autofret.calculator import Summaries
from autofret.case.base import BaseCase
from autofret.cautions import Caution
from autofret.errors import AutofretError, CaseError
from autofret.result import MEETS, Columns, Result
from autofret.running.requirements import Requirements, judge_rows, overall, summary_keys, with_checked_bounds
from autofret.units import System, in_units

MOST_NAMED = 6  # keys in one warning


@functools.cache
def function(command: str) -> Callable[..., Result]:
    """What the command runs, and what `autofret` exports under the command's name."""
    run = registry.calculator(command).run

    @functools.wraps(run)
    def finished(case: BaseCase, *arguments: Any, **keywords: Any) -> Result:
        system = case.output.units if isinstance(case, BaseCase) else "si"
        try:
            result = _judged(run(with_checked_bounds(command, case), *arguments, **keywords))
        except AutofretError as error:
            if system == "si":
                raise
            raise error.reworded(in_units(str(error), system)) from None
        warnings = (*bare_numbers(result.case.output.bare_numbers), *in_system(result.cautions(), system))
        return dataclasses.replace(result, warnings=warnings)

    finished.__module__ = "autofret"  # where pickle is to find it
    return finished


def in_system(warnings: Sequence[Caution], system: System) -> list[Caution]:
    """Warnings with their amounts in the units of output."""
    return [Caution(warning.code, in_units(warning, system)) for warning in warnings]


def bare_numbers(keys: Sequence[str] | None) -> list[Caution]:
    """The warning about the keys of `output.bare_numbers`."""
    if not keys:
        return []
    named = ", ".join(keys[:MOST_NAMED]) + (f" and {len(keys) - MOST_NAMED} more" if keys[MOST_NAMED:] else "")
    words = (
        f"the output is in inches and ksi, but a number without a unit is read as mm or MPa: {named}. Give each its "
        'unit, or say which you mean with input_units = "us" or "si" at the top of the case'
    )
    return [Caution("bare-number", words)]


def _judged(result: Result) -> Result:
    if not result.case.require:
        return result
    if rows := registry.calculator(result.command).judged_rows:
        result = _with_rows_judged(result, rows.cases(result))
        return dataclasses.replace(result, summary=rows.summary(result))
    case = result.case
    verdicts = Requirements(case.answering(result.command), case.require, case.judge_of_whole).verdicts(result.summary)
    return dataclasses.replace(result, summary=result.summary.extended(MEETS, overall(verdicts)), requirements=verdicts)


def _with_rows_judged(result: Result, cases: Sequence[BaseCase]) -> Result:
    """Of the warnings that judging adds, the first of each code is kept; those of a row that fails do not matter."""
    table, found = result.table, Summaries(len(cases))
    errors = [None if status == "ok" else AutofretError(status) for status in table["status"]]
    shared = [key for key in summary_keys("unload") if key in result.summary and key not in table]  # by all rows
    quantities = [*table.quantities.values(), *(result.summary.quantities[key] for key in shared)]
    columns = {key: np.full(len(cases), result.summary[key], dtype=float) for key in shared} | dict(table)
    found.put(np.arange(len(cases)), quantities, columns, errors, [()] * len(cases))
    judge_rows("unload", cases, found)
    for error in found.errors:
        if isinstance(error, CaseError):
            raise error
    added: dict[str, Caution] = {}
    for step, warnings in enumerate(found.warnings, 1):
        for warning in warnings:
            matters = warning.code == "not-judged" or found.columns[MEETS.name][step - 1] is not False
            if matters and warning.code not in result.warning_codes:
                added.setdefault(warning.code, warning.about(f"first at step {step}"))
    tables = dict(result.tables) | {"table": Columns(found.quantities, found.columns | dict(table))}
    return dataclasses.replace(result, tables=tables, warnings=(*result.cautions(), *added.values()))
