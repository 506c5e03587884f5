"""A table that is led by its row of names: every row below is data, whether numbers or text."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from autofret.cautions import Caution
from autofret.decoding import read_bytes
from autofret.errors import CaseError
from autofret.tables import limits
from autofret.tables.numbers import is_number
from autofret.tables.split import BLANKS, SEPARATORS, delimited, split_line, split_sheet, text_lines
from autofret.tables.table import (
    RECALCULATE,
    UNCALCULATED,
    Dialect,
    Heading,
    Row,
    Sheet,
    Table,
    build_table,
    is_unit_row,
)
from autofret.tables.units import find_unit, unbracket
from autofret.tables.workbooks import choose_sheet, is_workbook, read_workbook

_KEY = re.compile(r"(?i)[a-z_]{2}\w*(?:\[\d+\])?(?:\.[\w\[\]]+)+(?:%|/\w+2)?(?<!\.toml)(?<!\.csv)(?<!\.txt)(?<!\.xlsx)")
_KEY_AND_UNIT = re.compile(r"([\w.\[\]]+?)\s*[(\[](\D[^()\[\]]*)[)\]]")
_ERROR = re.compile(r"#[¡¿]?(?:N/[A-Z]|[^\W\da-z]{2}[^\sa-z]*[!?]|NV|[A-Z/0]+)|#Н/Д")  # #REF!, #WERT!, #ЗНАЧ!
_LIST = re.compile(r"""\[\s*(?:[-+.\d][^,]*,|["'{].).*\]""")  # [0, 700] and ["2 in"], but not the unit ["]
_TITLE_ROWS = 100
_LONGEST_HEADING = 20_000


def read_table(path: str | os.PathLike[str], dialect: Dialect | None = None) -> Table:
    """Read one table of named columns from a text file or a workbook.

    The names are the row with the most dotted keys, such as cylinder.outer_radius; with no such row, the first
    full row of text. Rows above are titles. A row of units may follow. Empty rows and comments ("# ...") are passed
    over; every other row is data, and one row or one column is enough. See `Column.values` for the cells.

    Raises CaseError if the file cannot be read, is past a limit, has no rows, repeats a name, or has a value under
    no name; MissingExtraError for a workbook without its library.
    """
    dialect = dialect or Dialect()
    sheet = _open(Path(path), dialect)
    top = _names_row(sheet.rows[:_TITLE_ROWS])
    if top is None:
        raise CaseError(f"{sheet.source}: has no row of column names; put one above the values")
    if UNCALCULATED in sheet.rows[top]:
        raise CaseError(f"{sheet.source}, line {sheet.lines[top]}: a formula was never calculated; {RECALCULATE}")
    names, units = zip(*map(_name_and_unit, sheet.rows[top]), strict=True)
    labels = [index for index, name in enumerate(names) if "." not in name] if _keys(sheet.rows[top]) else []
    filled = [index for index in range(top + 1, len(sheet.rows)) if any(sheet.rows[index])]
    _fill_merged(sheet, top)
    body = [index for index in filled if not _is_comment(sheet.rows[index])]
    notes = [f"passed over {len(filled) - len(body)} comment rows"] if len(body) < len(filled) else []
    if body and _holds_units(sheet.rows[body[0]], names, labels):
        pairs = zip_longest(sheet.rows[body.pop(0)], units, fillvalue="")
        units = tuple(_one_unit(own, below, sheet.source) for below, own in pairs)
        if any(find_unit(unit) and unit != "-" and not name for name, unit in zip_longest(names, units)):
            raise CaseError(f"{sheet.source}: the row of units has one under no name; put each below its name")
    if not body:
        raise CaseError(f"{sheet.source}: has no rows below the names in line {sheet.lines[top]}; add some")
    above = [row for row in sheet.rows[:top] if any(row)]
    if above:
        notes.append(f"took line {sheet.lines[top]} for the names, and the {len(above)} rows above it for titles")
    table = build_table(sheet, Heading(names, units), body, above, dialect.decimal, notes, labels)
    _check_names(table)
    return replace(table, warnings=(*table.warnings, *_hidden(sheet, table, dialect)))


def _open(path: Path, dialect: Dialect) -> Sheet:
    data = read_bytes(path, limits.MAX_BYTES)
    if is_workbook(data):
        sheets = read_workbook(data, path.name, dialect.encoding)
        if dialect.sheet:
            return choose_sheet(sheets, dialect.sheet, path.name)
        keyed = [sheet for sheet in sheets.values() if any(map(_keys, sheet.rows[:_TITLE_ROWS]))]
        found = keyed or [sheet for sheet in sheets.values() if any(map(any, sheet.rows))]
        found = [sheet for sheet in found if not sheet.layout.hidden] or found
        if len(found) != 1:
            raise CaseError(
                f"{path.name}: has {len(found)} sheets with a table; give --sheet, or save the one table by itself"
            )
        return found[0]
    lines, declared, encoding = text_lines(data, path.name, dialect.encoding)
    separator = dialect.separator or declared or _separator(lines[:_TITLE_ROWS], path.name)
    return split_sheet(lines, separator, path.name, encoding)


def _fill_merged(sheet: Sheet, top: int) -> None:
    """Below the names, a merged cell gives its value to each named column that it spans, in each row that is in use."""
    named = [index for index, name in enumerate(sheet.rows[top]) if name]
    for rows, columns in sheet.layout.merged:
        if top < rows.start < len(sheet.rows):
            value = next(iter(sheet.rows[rows.start][columns.start :]), "")
            for index in range(rows.start, min(rows.stop, len(sheet.rows))):
                if any(sheet.rows[index]):
                    cells = enumerate([*sheet.rows[index], *[""] * (len(sheet.rows[top]) - len(sheet.rows[index]))])
                    sheet.rows[index] = [value if at in columns and at in named else cell for at, cell in cells]


def _hidden(sheet: Sheet, table: Table, dialect: Dialect) -> list[Caution]:
    """Whatever is hidden is read like the rest, and said."""
    layout = sheet.layout
    parts = ["the whole sheet"] if layout.hidden and not dialect.sheet else []
    if lines := [line for line in table.lines if line - 1 in layout.hidden_rows]:
        parts.append(f"line {lines[0]}" + (f" and {len(lines) - 1} more" if lines[1:] else ""))
    columns = (column for column in table.columns if _keys([column.name]))
    parts += [str(column) for column in columns if any(column.position - 1 in span for span in layout.hidden_columns)]
    words = (
        f"{sheet.source}: hidden, but read like the rest: {', '.join(parts)}; show it, or delete it if it is not meant"
    )
    return [Caution("hidden-cells", words)] if parts else []


def _holds_units(row: Row, names: Row, labels: Sequence[int]) -> bool:
    """Beside keys, labels have no say, since a part may be named C. For paris_units, mm is a value."""
    if any(name.endswith("_units") and cell.strip("-") for name, cell in zip(names, row, strict=False)):
        return False
    cells = [cell for index, cell in enumerate(row) if index not in labels]
    if any(map(_LIST.fullmatch, cells)):
        return False
    plain_unit = _keys(names) > 0 and any(find_unit(cell) for cell in cells if cell != "-")
    return not any(map(is_number, row)) and (plain_unit or is_unit_row(cells if any(cells) else row))


def _separator(lines: Sequence[str], source: str) -> str:
    """The separator of the row of names; "" for a single column, whose cells may hold commas and blanks."""
    lines = [line[:_LONGEST_HEADING] for line in lines]
    tried = {mark: [row for _, row in delimited(lines, mark, source)] for mark in SEPARATORS if mark != BLANKS}
    # Prose in a title may mention keys, so blanks count only in a row of nothing else.
    tried[BLANKS] = [row for row in (split_line(line, BLANKS) for line in lines) if _keys(row) == len(row) > 1]
    keyed = {
        separator: max(((_keys(row), len(row)) for row in rows), default=(0, 0)) for separator, rows in tried.items()
    }
    best = max(keyed, key=keyed.__getitem__)
    if keyed[best][0]:
        return best if keyed[best][1] > 1 else ""
    for separator, rows in tried.items():
        top = _names_row(rows)
        if top is not None and len(rows[top]) > 1:
            return separator
    return ""


def _name_and_unit(cell: str) -> tuple[str, str]:
    """Whatever is bracketed after a key is its unit; the case that takes the value judges it."""
    match = _KEY_AND_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match else (cell, "")


def _one_unit(own: str, below: str, source: str) -> str:
    """A dash in the row of units leaves the unit in the name as it is."""
    if own and unbracket(below) not in ("", "-", own) and find_unit(below) != (find_unit(own) or own):
        raise CaseError(f"{source}: a column has {own!r} in its name and {below!r} below it; keep one unit")
    return own or below


def _keys(row: Row) -> int:
    return 0 if _is_comment(row) else sum(bool(_KEY.fullmatch(_name_and_unit(cell[:300])[0])) for cell in row)


def _is_comment(row: Row) -> bool:
    """A spreadsheet's error, such as #REF!, is a value and no comment."""
    return bool(row) and row[0].startswith("#") and not _ERROR.fullmatch(row[0])


def _names_row(rows: Sequence[Row]) -> int | None:
    keys = [_keys(row) for row in rows]
    if any(keys):
        return keys.index(max(keys))
    widths = [0 if _is_comment(row) else sum(map(bool, row)) for row in rows]
    full = max(widths, default=0)
    text = (index for index, row in enumerate(rows) if 0 < widths[index] == full and not any(map(is_number, row)))
    return next(text, None)


def _check_names(table: Table) -> None:
    seen = set()
    for column in table.columns:
        if not column.name:
            row = next(row for row, cell in enumerate(column.cells) if cell)
            raise CaseError(
                f"{table.source}, line {table.lines[row]}: {column.cells[row]!r} in {column} is under no name; "
                "name the column, or put quotes round a value that holds the separator"
            )
        if column.name in seen:
            raise CaseError(f"{table.source}: two columns are named {column.name!r}; remove or rename one")
        seen.add(column.name)
