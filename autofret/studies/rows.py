"""A study's work on one block of rows: from the values of the varied keys to lines of CSV."""

import functools
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from autofret import registry
from autofret.calculator import Summaries
from autofret.case.base import BaseCase
from autofret.cautions import Caution
from autofret.errors import CaseError
from autofret.output.delimited import cell, csv_lines
from autofret.output.values import exported
from autofret.result import MEETS, Quantity
from autofret.running.requirements import judge_rows
from autofret.running.single import function
from autofret.running.solving import solve, status
from autofret.studies.building import Builder
from autofret.studies.inputs import Inputs
from autofret.studies.journal import UNLIMITED_MARK
from autofret.studies.variables import Variable
from autofret.units import TEXT, System, in_units, parse_quantity

# Blocks depend on nothing but the study, so that a row's digits depend neither on --jobs nor on --resume.
BATCH_ROWS, LOOP_ROWS = 1024, 8
WARNING_MARK = " | "


class Job:
    """What a worker needs, besides a block's values. `results` are the names of the result columns.

    The `example` of a row's case gives the units of output, and shows how slow the rows are.
    """

    def __init__(
        self,
        inputs: Inputs,
        variables: Sequence[Variable],
        results: Sequence[str] = (),
        example: BaseCase | None = None,
    ) -> None:
        self.command, self.thorough = inputs.plan.command, inputs.plan.thorough
        self.variables, self.results = variables, results
        self.system: System = example.output.units if example else "si"
        self.builder = Builder(inputs, [varied.key for varied in variables if not varied.is_label])
        calculator = registry.calculator(self.command)
        self.block_rows = BATCH_ROWS if calculator.run_many else LOOP_ROWS
        if calculator.block_rows and example:
            self.block_rows = min(self.block_rows, calculator.block_rows(example))
        # By place, because a `Kind` that was sent to another process is no longer the one that `TEXT` names there.
        self.numeric = [varied.numeric for varied in variables]

    def settings(self, values: Sequence[Sequence[Any]]) -> list[Sequence[Any]]:
        """The columns that are not labels."""
        return [column for varied, column in zip(self.variables, values, strict=True) if not varied.is_label]

    def solve(self, values: Sequence[list[Any]]) -> tuple[list[BaseCase | CaseError], Summaries]:
        cases = self.builder.cases(self.settings(values))
        calculator = registry.calculator(self.command)
        if calculator.judged_rows:  # whose summary depends on the verdicts of its own rows
            calculator = calculator._replace(run=function(self.command))
        summaries = solve(calculator, cases, self.thorough)
        judge_rows(self.command, cases, summaries)
        return cases, summaries

    def __call__(self, values: Sequence[list[Any]]) -> bytes:
        """The lines of the rows that have these values."""
        summaries = self.solve(values)[1]
        columns = [
            self._numbers(varied, column) if numeric else _texts(column)
            for varied, numeric, column in zip(self.variables, self.numeric, values, strict=True)
        ]
        quantities, count = {quantity.name: quantity for quantity in summaries.quantities}, len(summaries.errors)
        for name in self.results:
            missing = np.full(count, False if name == MEETS.name else np.nan)
            columns.append(self._result(quantities[name], summaries.columns[name]) if name in quantities else missing)
        warnings = [*map(tuple, summaries.warnings)]
        for row, warning in self._more_warnings(values, summaries):
            warnings[row] += (warning,) if summaries.errors[row] is None else ()

        @functools.cache
        def ending(words: str, warned: tuple[Caution, ...]) -> str:
            codes = " ".join(warning.code for warning in warned)
            texts = (cell(_one_line(in_units(text, self.system))) for text in (words, WARNING_MARK.join(warned)))
            return f",{','.join(texts)},{codes}\n"

        endings = map(ending, map(status, summaries.errors), warnings)
        return "".join(map(str.__add__, csv_lines(columns, UNLIMITED_MARK), endings)).encode(errors="replace")

    def _numbers(self, varied: Variable, values: list[Any]) -> NDArray[Any]:
        """A varied key in the units of output. What is no number leaves its cell empty; the status has it."""
        kind = varied.quantity.kind

        @functools.cache
        def parsed(text: str) -> float:
            try:
                return parse_quantity(text, kind)
            except CaseError:
                return math.nan

        numbers = [value if type(value) is float else parsed(str(value)) for value in values]
        array = exported(np.array(numbers, dtype=float), kind, self.system)
        if varied.whole:
            return np.array([int(x) if x.is_integer() else x if x == x else None for x in array.tolist()], dtype=object)
        return array

    def _result(self, quantity: Quantity, values: NDArray[Any]) -> NDArray[Any]:
        if values.dtype == object:
            if quantity.kind is TEXT or not any(isinstance(value, float) for value in values):
                return _texts(values.tolist(), numbers_stay=True)
            values = values.astype(float)
        numbers = exported(values, quantity.kind, self.system)
        return np.where(np.isposinf(values), np.inf, numbers) if values.dtype.kind == "f" else numbers

    def _more_warnings(self, values: Sequence[list[Any]], summaries: Summaries) -> list[tuple[int, Caution]]:
        """For a cell that was left empty, and for a result that the table has no column for."""
        found = []
        columns = dict(zip(self.builder.keys, self.settings(values), strict=True))
        for key, column in columns.items():
            if None in column:
                others = [columns[other] for pair in self.builder.rivals if key in pair for other in pair]
                empty = (row for row, value in enumerate(column) if value is None)
                warning = Caution("empty-cell", f"{key} is empty, so the row has what the case has")
                found += [(row, warning) for row in empty if all(other[row] is None for other in others)]
        for name in [name for name in summaries.columns if name not in self.results]:
            given = (row for row, value in enumerate(summaries.columns[name]) if value is not None and value == value)
            warning = Caution("missing-column", f"the table has no column for this row's {name}; run it alone")
            found += [(row, warning) for row in given]
        return found


def _texts(values: Sequence[Any], numbers_stay: bool = False) -> NDArray[Any]:
    kept = (type(None), int, float) if numbers_stay else (type(None), bool)
    return np.array([value if isinstance(value, kept) else _one_line(str(value)) for value in values], dtype=object)


def _one_line(text: str) -> str:
    """A row is one line of the file, so that a line's end shows that the row is whole."""
    return text if text.isprintable() else re.sub(r"[\0-\x1f\x7f-\x9f\u2028\u2029]", " ", text)
