"""Solve cases so that a failure marks its own row only, in batches where the calculator has them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from autofret.calculator import Calculator, Summaries
from autofret.case.base import BaseCase
from autofret.errors import AutofretError, CaseError, CollapseError, ConvergenceError, NoSolutionError
from autofret.result import Quantity
from autofret.units import TEXT

_REASONS = {
    CaseError: "bad input",
    CollapseError: "above collapse",
    ConvergenceError: "not converged",
    NoSolutionError: "no solution",
    AutofretError: "failed",
}


def status(error: AutofretError | None) -> str:
    """The word ok, or the kind of failure and its message."""
    if error is None:
        return "ok"
    return f"{next(words for kind, words in _REASONS.items() if isinstance(error, kind))}: {error}"


def solve(calculator: Calculator, cases: Sequence[BaseCase | CaseError], thorough: bool) -> Summaries:
    """The summaries of cases, some of which are faults already. A row with an error has no values and no warnings."""
    errors: list[AutofretError | None] = [case if isinstance(case, CaseError) else None for case in cases]
    warnings: list[Sequence[str]] = [()] * len(cases)
    quantities: list[Quantity] = []
    columns: dict[str, NDArray[Any]] = {}
    for rows, part in _parts(calculator, cases, [row for row, error in enumerate(errors) if not error], thorough):
        good = np.array([error is None for error in part.errors])
        solved = np.array(rows)[good]
        quantities = merged(quantities, part.quantities)
        for quantity in part.quantities:
            values = np.asarray(part.columns[quantity.name])
            if quantity.name not in columns:
                numeric = values.dtype.kind == "f" and quantity.kind is not TEXT
                columns[quantity.name] = np.full(len(cases), np.nan if numeric else None)
            columns[quantity.name][solved] = values[good]
        for row, error, warned in zip(rows, part.errors, part.warnings, strict=True):
            errors[row], warnings[row] = error, () if error else warned
    return Summaries(quantities, columns, errors, warnings)


def merged(first: Sequence[Quantity], second: Sequence[Quantity]) -> list[Quantity]:
    """The quantities of both. One that only the second has follows the one that it follows there."""
    union, names, place = list(first), [quantity.name for quantity in first], 0
    for quantity in second:
        if quantity.name not in names:
            union.insert(place, quantity)
            names.insert(place, quantity.name)
        place = names.index(quantity.name) + 1
    return union


def _parts(
    calculator: Calculator, cases: Sequence[Any], rows: list[int], thorough: bool
) -> list[tuple[list[int], Summaries]]:
    """Any exception is caught, because one odd row among a million must not end the study. Its status shows it."""
    if not rows:
        return []
    if calculator.run_many or len(rows) == 1:
        try:
            if calculator.run_many:
                return [(rows, calculator.run_many([cases[row] for row in rows], thorough))]
            result = calculator.run(cases[rows[0]])
            values = {name: np.array([value], dtype=object) for name, value in result.summary.items()}
            return [(rows, Summaries(list(result.summary.quantities.values()), values, [None], [result.warnings]))]
        except MemoryError:
            raise
        except Exception as error:
            if len(rows) == 1:
                known = error if isinstance(error, AutofretError) else AutofretError(f"{error!r}; please report this")
                return [(rows, Summaries((), {}, [known.with_traceback(None)], [()]))]
    half = len(rows) // 2
    return _parts(calculator, cases, rows[:half], thorough) + _parts(calculator, cases, rows[half:], thorough)
