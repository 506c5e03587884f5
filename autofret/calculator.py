"""What a calculator declares in order to get a command, `--set`, every output, `study`, `check` and `schema`."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from autofret.cautions import Caution
from autofret.chart import Figure
from autofret.errors import AutofretError
from autofret.numerics import Rows
from autofret.result import Quantity, Result, Summary

CaseT = TypeVar("CaseT")


class Flag(NamedTuple):
    """A command-line option that is short for `--set key=VALUE`. A `switch` takes no value and sets true."""

    name: str
    key: str
    help: str
    metavar: str = "VALUE"
    switch: bool = False


class Summaries:
    """The summaries of many cases, in their order, filled in part by part. A row with an error has nothing else."""

    def __init__(self, count: int) -> None:
        self.quantities: list[Quantity] = []
        self.columns: dict[str, NDArray[Any]] = {}  # a value a case, in base units; NaN or None for none, or infinity
        self.errors: list[AutofretError | None] = [None] * count
        self.warnings: list[Sequence[Caution]] = [()] * count

    def put(
        self,
        rows: Rows,
        quantities: Sequence[Quantity],
        columns: Mapping[str, NDArray[Any]],
        errors: Sequence[AutofretError | None],
        warnings: Sequence[Sequence[Caution]],
    ) -> None:
        """Enter some rows. `quantities` may declare more than `columns` has."""
        good = np.array([error is None for error in errors])
        quantities = [quantity for quantity in quantities if quantity.name in columns]
        self.quantities = merged(self.quantities, quantities)
        for name in (quantity.name for quantity in quantities):
            if name not in self.columns:
                self.columns[name] = np.full(len(self.errors), np.nan if columns[name].dtype.kind == "f" else None)
            self.columns[name][rows[good]] = columns[name].ravel()[good]
        for row, error, warned in zip(rows.tolist(), errors, warnings, strict=True):
            self.errors[row], self.warnings[row] = error, () if error else warned

    def put_result(self, row: int, result: Result) -> None:
        """Enter a row that was solved by itself."""
        values = {name: np.array([value], dtype=object) for name, value in result.summary.exact().items()}
        self.put(np.array([row]), list(result.summary.quantities.values()), values, [None], [result.cautions()])

    def put_error(self, row: int, error: AutofretError) -> None:
        """Take back a row that was entered."""
        self.errors[row], self.warnings[row] = error, ()
        for values in self.columns.values():
            values[row] = None


def merged(first: Sequence[Quantity], second: Sequence[Quantity]) -> list[Quantity]:
    """The quantities of both. One that only the second has follows the one that it follows there."""
    union, names, place = list(first), [quantity.name for quantity in first], 0
    for quantity in second:
        if quantity.name not in names:
            union.insert(place, quantity)
            names.insert(place, quantity.name)
        place = names.index(quantity.name) + 1
    return union


class JudgedRows(NamedTuple):
    """For a main table whose rows are results of `unload`, so that `[require]` judges those and not the summary."""

    cases: Callable[[Result], Sequence[Any]]  # of the rows
    summary: Callable[[Result], Summary]  # once the table has its column `meets_requirements`


class Calculator(NamedTuple, Generic[CaseT]):
    """A case model and a function from it to a result, with optional extras."""

    case: type[CaseT]
    run: Callable[[CaseT], Result]
    flags: Sequence[Flag] = ()
    # Figures for --plot and --report.
    figures: Callable[[Result], Sequence[Figure]] | None = None
    # The columns of the main table that the console and the report print below the summary.
    shown_columns: Sequence[str] = ()
    # The (x, y) columns of the main table that the console draws as a small chart. Without that x, its first.
    sketch: tuple[str, str] | None = None
    # A faster way to many summaries than a loop over `run`. With False, it leaves out those that cost extra solves.
    run_many: Callable[[Sequence[CaseT], bool], Summaries] | None = None
    # For slow rows, the most like a given case that a study solves at a time: few enough to share out and to resume.
    block_rows: Callable[[CaseT], int] | None = None
    # Turns the command's input file into case data, for a calculator that takes more than TOML.
    read: Callable[[Path], dict[str, Any]] | None = None
    # Tables that the case may hold for other calculators. A study warns if it varies one of their keys.
    ignores: Sequence[str] = ()
    # The few summary values that a terminal shows first.
    headline: Sequence[str] = ()
    # The columns that name a table's rows. `check` matches such rows by them, so that a release may add some.
    row_names: Sequence[str] = ()
    # The summary values that open the report, with the verdict; by default the headline.
    verdict: Sequence[str] = ()
    # For some keys of `[require]`, the summary value that is judged in their place.
    judged_as: Mapping[str, str] = {}
    judged_rows: JudgedRows | None = None
