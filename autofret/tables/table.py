"""A table that has been read: its columns of cells, and their values."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from autofret.cautions import Caution
from autofret.errors import CaseError
from autofret.numerics import Array
from autofret.tables.numbers import Number, is_missing, parse_number, proved_marks
from autofret.tables.units import find_unit, split_bracketed, unbracket

Row = Sequence[str]
UNCALCULATED = "#UNCALCULATED!"  # the text of a formula that has no result
RECALCULATE = "open it in Excel or LibreOffice, recalculate it (Ctrl+Alt+F9; Ctrl+Shift+F9 in LibreOffice) and save it"
_EVIDENCE_CELLS = 500


@dataclass(frozen=True)
class Dialect:
    """What the user knows about a file. Whatever is None is found from the file itself."""

    encoding: str | None = None
    separator: str | None = None  # one character; " " stands for any run of blanks
    decimal: str | None = None  # "." or ","
    sheet: str | None = None  # the name of a workbook's sheet, or its number from 1


@dataclass
class Layout:
    """How a workbook shows a sheet. Rows and columns count from 0."""

    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows and columns


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed cells, before anything is known of their meaning."""

    source: str  # for messages: the file's name, and the sheet's
    rows: list[Row]
    lines: Sequence[int]  # where each row starts, from 1
    separator: str  # "" in a workbook, and in a file of one column
    how: str  # for the notes: "UTF-8, separated by tabs"
    layout: Layout = field(default_factory=Layout)
    warnings: tuple[Caution, ...] = ()


class Numbers(NamedTuple):
    """A column as numbers."""

    values: Array  # NaN where a cell holds no number
    unit: str  # the column's, or else the one written in its cells
    unreadable: list[int]  # rows whose cell is neither a number nor empty


@dataclass(frozen=True, eq=False)
class Column:
    """One column. `name` is its heading without a bracketed unit; `unit` comes from the brackets or a row of units."""

    name: str
    unit: str
    position: int  # in the file, from 1
    cells: Sequence[str] = field(repr=False)
    lines: Sequence[int] = field(repr=False)
    source: str
    decimal: str  # "" if nothing in the table settles it
    group: str = ""  # the cell above the heading

    def __str__(self) -> str:
        return f'column {self.position} "{self.name}"' if self.name else f"column {self.position}"

    def values(self) -> list[float | str | None]:
        """Each cell as a case file would hold it: a float, a number with its unit ("2.5 in"), text, or None if empty.

        A bare number takes the column's unit, if that has one. Raises CaseError for a number such as 1,234 when
        nothing in the table shows which mark is the decimal one, and for a formula that was never calculated.
        """
        if UNCALCULATED in self.cells:
            line = self.lines[self.cells.index(UNCALCULATED)]
            raise CaseError(f"{self.source}, line {line}, {self}: the formula was never calculated; {RECALCULATE}")
        plain = self._plain()
        if plain is not None and np.isfinite(plain).all():
            return [self._with_unit(value, self.unit) for value in plain.tolist()]
        seen: dict[str, float | str | None] = {"": None}
        for row, cell in enumerate(self.cells):
            if cell not in seen:
                number = parse_number(cell)
                # "45KhGMA" is a name; "8000 bar" is a quantity, whether or not this package knows the unit.
                if number is None or (number.unit and not (f" {number.unit}" in cell or find_unit(number.unit))):
                    seen[cell] = cell
                else:
                    seen[cell] = self._with_unit(self._resolve(number, row), number.unit or self.unit)
        return [seen[cell] for cell in self.cells]

    def numbers(self) -> Numbers:
        """The column as measurements, all in one unit."""
        return self._numbers

    @cached_property
    def _numbers(self) -> Numbers:
        values = self._plain()
        if values is not None:
            return Numbers(np.where(np.isfinite(values), values, np.nan), self.unit, [])
        values, unit, unreadable = np.full(len(self.cells), np.nan), self.unit, []
        for row, cell in enumerate(self.cells):
            number = parse_number(cell)
            if number is None or (number.unit and not find_unit(number.unit)):
                if not is_missing(cell) or cell == UNCALCULATED:
                    unreadable.append(row)
                continue
            unit = unit or number.unit
            if number.unit not in ("", unit) and find_unit(number.unit) != find_unit(unit):
                raise CaseError(f"{self._place(row)} is not in {unit}, as the column is; use one unit in a column")
            values[row] = self._resolve(number, row)
        return Numbers(values, unit, unreadable)

    def _plain(self) -> Array | None:
        """The quick way, for a column of nothing but ordinary numbers and empty cells."""
        text = "\n".join(self.cells)
        if "_" not in text and all(mark == self.decimal or mark not in text for mark in ".,"):
            with contextlib.suppress(ValueError):
                return np.array([float(cell.replace(",", ".") or "nan") for cell in self.cells])
        return None

    def _resolve(self, number: Number, row: int) -> float:
        if number.ambiguous and not self.decimal:
            low, high = sorted((number.with_point, number.with_comma), key=abs)
            raise AmbiguousNumberError(
                f"{self._place(row)} may be {low:g} or {high:g}; write it with no thousands mark, "
                "or with other than three decimals"
            )
        return number.with_comma if self.decimal == "," else number.with_point

    def _place(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]}, {self}: {self.cells[row]!r}"

    @staticmethod
    def _with_unit(value: float, unit: str) -> float | str:
        return value if unit in ("", "-", "1") else f"{value!r} {unit}"


class AmbiguousNumberError(CaseError):
    """A number reads one way with a decimal point and another with a decimal comma."""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. A column with neither a heading nor a value is left out."""

    source: str
    columns: tuple[Column, ...]
    lines: Sequence[int] = field(repr=False)  # the line of the file that each row came from
    notes: tuple[str, ...]  # how it was read, and what was passed over
    above: tuple[Row, ...] = field(default=(), repr=False)  # the title rows
    warnings: tuple[Caution, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def part(self, rows: slice) -> Table:
        """The same columns with only these rows."""
        lines = self.lines[rows]
        columns = tuple(replace(column, cells=column.cells[rows], lines=lines) for column in self.columns)
        return replace(self, columns=columns, lines=lines)


class Heading(NamedTuple):
    """The rows that describe the columns. Any may be empty."""

    names: Row = ()
    units: Row = ()
    groups: Row = ()


def is_unit_row(row: Row, share: float = 0.5) -> bool:
    """Whether at least this share of a row's filled cells are units, known or bracketed."""
    filled = [cell for cell in row if cell]
    units = [cell for cell in filled if find_unit(cell) or (cell[0] in "([" and cell[-1] in ")]")]
    if len(units) < len(filled):  # "Strain, Stress" are names
        units = [cell for cell in units if cell.casefold() not in ("strain", "count", "cycles")]
    return any(cell != "1" for cell in units) and len(units) >= share * len(filled)


def build_table(
    sheet: Sheet,
    heading: Heading,
    body: Sequence[int],
    above: Sequence[Row],
    decimal: str | None,
    notes: Sequence[str],
    labels: Sequence[int] = (),
) -> Table:
    """The table whose data are the rows of `sheet` at the indices `body`.

    The columns `labels` may hold "1.2" or "1,2" that is no number, so they cannot settle another's decimal mark.
    """
    lines = [sheet.lines[index] for index in body]
    cells = list(zip_longest(*(sheet.rows[index] for index in body), fillvalue=""))
    cells += [("",) * len(body)] * (len(heading.names) - len(cells))
    step = 1 + len(body) // _EVIDENCE_CELLS
    proved = [proved_marks(column[::step]) for column in cells]
    everywhere = set().union(*(marks for index, marks in enumerate(proved) if index not in labels))
    if not everywhere and any("," in marks for marks in proved):
        everywhere = {".", ","}
    columns = []
    for index, column in enumerate(cells):
        name, unit, group = (row[index] if index < len(row) else "" for row in heading)
        if name or any(column):
            name, bracketed = split_bracketed(" ".join(name.split()))
            mark = decimal or _decimal_mark(proved[index] or everywhere, column, sheet.separator)
            columns.append(
                Column(name, unbracket(unit) or bracketed, index + 1, column, lines, sheet.source, mark, group)
            )
    how = sheet.how + (", decimal commas" if (decimal or "".join(everywhere)) == "," else "")
    summary = f"{sheet.source}: {how}; {len(body)} rows, lines {lines[0]} to {lines[-1]}"
    return Table(sheet.source, tuple(columns), lines, (summary, *notes), tuple(above), sheet.warnings)


def _decimal_mark(proved: set[str], cells: Sequence[str], separator: str) -> str:
    if proved:
        return next(iter(proved)) if len(proved) == 1 else ""
    # With no evidence, 1.234 is a decimal, except among the semicolons of the countries that write it for 1234.
    return "" if separator == ";" or any("," in cell for cell in cells) else "."
