"""Solve cases so that a failure marks its own row only, in batches where the calculator has them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from autofret.calculator import Calculator, Summaries
from autofret.case.base import BaseCase
from autofret.errors import AutofretError, CaseError


def status(error: AutofretError | None) -> str:
    """The word ok, or the kind of failure and its message."""
    return f"{error.status}: {error}" if error else "ok"


def solve(calculator: Calculator[BaseCase], cases: Sequence[BaseCase | CaseError], thorough: bool) -> Summaries:
    """The summaries of cases, some of which are faults already."""
    found = Summaries(len(cases))
    found.errors = [case if isinstance(case, CaseError) else None for case in cases]
    if rows := [row for row, error in enumerate(found.errors) if not error]:
        _solve_into(found, calculator, cases, rows, thorough)
    return found


def _solve_into(
    found: Summaries, calculator: Calculator[BaseCase], cases: Sequence[Any], rows: list[int], thorough: bool
) -> None:
    """Any exception is caught, because one odd row among a million must not end the study. Its status shows it."""
    if calculator.run_many or len(rows) == 1:
        try:
            if calculator.run_many:
                part = calculator.run_many([cases[row] for row in rows], thorough)
                found.put(np.array(rows), part.quantities, part.columns, part.errors, part.warnings)
            else:
                found.put_result(rows[0], calculator.run(cases[rows[0]]))
            return
        except MemoryError:
            raise
        except Exception as error:
            if len(rows) == 1:
                known = error if isinstance(error, AutofretError) else AutofretError(f"{error!r}; please report this")
                found.errors[rows[0]] = known.with_traceback(None)
                return
    for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
        _solve_into(found, calculator, cases, half, thorough)
