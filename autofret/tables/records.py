"""An export that is led by its numbers: blocks of measurements among titles, results and messages."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from pathlib import Path

from autofret.decoding import read_bytes
from autofret.errors import CaseError
from autofret.tables import limits
from autofret.tables.headings import find_heading
from autofret.tables.numbers import PLAIN_NUMBER, is_missing, is_number, is_text, parse_number
from autofret.tables.split import BLANKS, numeric_separator, split_sheet, text_lines, unquoted
from autofret.tables.table import Dialect, Heading, Row, Sheet, Table, build_table
from autofret.tables.workbooks import choose_sheet, is_workbook, read_workbook

MAX_BLOCKS = 5_000
_SHORTEST_RUN = 3  # of like rows with one number, for them to be measurements
_PLAIN_ROW = re.compile(rf"\|*(?:{PLAIN_NUMBER.pattern}(?:\|+|$)){{2,}}+")


@dataclass(frozen=True)
class Export:
    """The blocks of numbers in a file, and its sheets, which also hold whatever it says about the specimen."""

    tables: tuple[Table, ...]
    sheets: tuple[Sheet, ...]


@dataclass
class _Block:
    heading: Heading
    above: list[Row]
    body: list[int]
    skipped: list[int] = field(default_factory=list)


def read_records(path: str | os.PathLike[str], dialect: Dialect | None = None) -> Export:
    """Find every block of rows with two or more numbers, with the names and units above it.

    Blocks that carry on under a repeated heading, or after a message, are joined; one that starts again from zero is
    another table. Raises CaseError if there is none, and MissingExtraError for a workbook without its library.
    """
    path, dialect = Path(path), dialect or Dialect()
    data = read_bytes(path, limits.MAX_BYTES)
    if is_workbook(data):
        book = read_workbook(data, path.name, dialect.encoding)
        sheets = list(book.values())
        searched = [choose_sheet(book, dialect.sheet, path.name)] if dialect.sheet else sheets
    else:
        if dialect.sheet:
            raise CaseError(f"{path.name}: is a text file and has no sheets; leave out --sheet")
        lines, declared, encoding = text_lines(data, path.name, dialect.encoding)
        found = numeric_separator(lines)
        if found is None:
            lines = unquoted(lines)
            found = numeric_separator(lines)
        separator = dialect.separator or declared or found or ""
        sheets = searched = [split_sheet(lines, separator, path.name, encoding)]
    tables = [_table(sheet, block, dialect.decimal) for sheet in searched for block in _blocks(sheet)]
    if not tables:
        raise CaseError(
            f"{path.name}: has no rows with two or more numbers; export the test's raw data, or give --separator"
        )
    return Export(tuple(tables), tuple(sheets))


def _is_data(row: Row) -> bool:
    """Two numbers, or one among empty cells, as when a channel has stopped."""
    if _PLAIN_ROW.fullmatch("|".join(row)):
        return True
    if row and row[0].startswith(("#", "//")) and not is_missing(row[0]):
        return False
    numbers = sum(map(is_number, row))
    return numbers >= 2 or (numbers == 1 and len(row) > 1 and not any(map(is_text, row)))


def _blocks(sheet: Sheet) -> list[_Block]:
    blocks: list[_Block] = []
    between: list[int] = []
    filled = (index for index, row in enumerate(sheet.rows) if any(row))
    for count, (is_data, group) in enumerate(groupby(filled, lambda index: _is_data(sheet.rows[index]))):
        limits.check_limit(sheet.source, count // 2, MAX_BLOCKS, "separate blocks of numbers")
        if not is_data:
            between = list(group)
            if blocks:
                alone = _one_channel_left(sheet, between)
                blocks[-1].body += between[:alone]
                between = between[alone:]
            continue
        run, rows = list(group), [sheet.rows[index] for index in between]
        heading, top = find_heading(rows, _fullest(sheet, run), sheet.separator)
        last = blocks[-1] if blocks else None
        if last and heading[:2] in (((), ()), last.heading[:2]) and _carries_on(sheet, last.body, run):
            last.body += run
            last.skipped += [] if any(heading) else between
        else:
            if last and not any(heading) and len(last.body) > len(between):
                heading = last.heading
            blocks.append(_Block(heading, rows[:top], run))
        between = []
    return blocks


def _one_channel_left(sheet: Sheet, after: Sequence[int]) -> int:
    """How many of the rows after a block carry on with one number, beside nothing or beside a word such as OVER."""

    def shape(index: int) -> list[str | None]:
        return [None if is_number(cell) else cell for cell in sheet.rows[index]]

    first = shape(after[0])
    count = next((place for place, index in enumerate(after) if shape(index) != first), len(after))
    return count if None in first and count >= _SHORTEST_RUN else 0


def _fullest(sheet: Sheet, body: Sequence[int]) -> Row:
    """A row in which every channel still has a number: one may start late or stop early."""
    sample = [sheet.rows[index] for index in body[:: 1 + len(body) // 50]]
    counts = [sum(map(is_number, row)) for row in sample]
    # Notes beside the first few rows add numbers of their own.
    most = sorted(counts)[-min(3, (len(counts) + 1) // 2)]
    return sample[counts.index(most)]


def _carries_on(sheet: Sheet, before: Sequence[int], after: Sequence[int]) -> bool:
    """Whether `after` continues `before`: it is as wide, and no column that rose steadily starts again."""
    rows = [sheet.rows[index] for index in (*before[:: 1 + len(before) // 20], before[-1], after[0])]
    if len(before) < 3 and sum(map(bool, rows[-2])) != sum(map(bool, rows[-1])):
        return False
    for cells in zip(*rows, strict=False):
        numbers = [number.with_point for number in map(parse_number, cells) if number]
        if len(numbers) == len(cells) > 5:
            *earlier, following = numbers
            if earlier == sorted(earlier) and earlier[0] < earlier[-1] and following < (earlier[0] + earlier[-1]) / 2:
                return False
    return True


def _table(sheet: Sheet, block: _Block, decimal: str | None) -> Table:
    body, skipped = block.body, block.skipped
    usual = _fullest(sheet, body)
    # Rows such as "Maximum, 12.5, 480" below the data are not measurements. A word that repeats stands for no reading.
    while len(body) > 1 and _has_new_word(sheet.rows[body[-1]], sheet.rows[body[-2]], usual):
        skipped.append(body.pop())
    if len(body) > 5:
        _check_widths(sheet, block, len(usual))
    notes = []
    if skipped:
        line = sheet.lines[min(skipped)]
        notes.append(f"passed over {len(skipped)} rows that are not measurements, the first in line {line}")
    return build_table(sheet, block.heading, body, block.above, decimal, notes)


def _has_new_word(row: Row, above: Row, usual: Row) -> bool:
    cells = zip_longest(row, above, usual, fillvalue="")
    return any(is_text(cell) and is_number(typical) and cell != before for cell, before, typical in cells)


def _check_widths(sheet: Sheet, block: _Block, usual: int) -> None:
    """Refuse rows whose cells may have slipped into the wrong columns."""
    named = len(block.heading.names) or min(len(sheet.rows[index]) for index in block.body[:-1])
    for index in block.body[:-1]:
        row = sheet.rows[index]
        if sheet.separator == BLANKS and len(row) != usual:
            raise CaseError(
                f"{sheet.source}, line {sheet.lines[index]}: has {len(row)} values where other rows have {usual}, "
                "and blanks do not show which is which; export it with tabs or semicolons, or give --separator"
            )
        if sheet.separator == "," and len(row) > named and is_number(row[named]) and _is_cut_number(row):
            raise CaseError(
                f"{sheet.source}, line {sheet.lines[index]}: has {len(row)} values for {named} columns, so commas "
                "seem to stand inside numbers too; export it with tabs or semicolons, or give --separator"
            )


def _is_cut_number(row: Row) -> bool:
    return re.search(r"(?:^|,)-?\d+,\d+(?:,|$)|(?:^|,)-?[1-9]\d{0,2},\d{3}\.", ",".join(row)) is not None
