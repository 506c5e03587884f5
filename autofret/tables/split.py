"""From a text file to rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from autofret.cautions import Caution
from autofret.decoding import decode
from autofret.errors import CaseError
from autofret.tables import limits
from autofret.tables.numbers import is_number
from autofret.tables.table import Row, Sheet

BLANKS = " "
# In order of preference: a comma or a blank may also stand inside a number.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", BLANKS: "blanks"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+')
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x1a\ufeff\u200b\u200e\u200f]")
_SAMPLE_LINES = 300
_LONGEST_SAMPLE = 20_000


def text_lines(data: bytes, source: str, encoding: str | None) -> tuple[list[str], str | None, str]:
    """The lines without their invisible characters, any declared separator, and the name of the encoding.

    A first line "sep=;" declares the separator. That line and code fences are blanked.
    """
    try:
        text, encoding = decode(data, encoding)
    except (LookupError, ValueError):
        raise CaseError(f"{source}: cannot be read as {encoding!r}; give another --encoding, or none") from None
    limits.check_limit(source, text.count("\n"), limits.MAX_ROWS, "rows")
    sample = text[:_LONGEST_SAMPLE]
    if len(_CONTROL.findall(sample)) > 2 + 0.02 * len(sample):
        raise CaseError(f"{source}: is not a text table; export the data as CSV, text or xlsx")
    text = _INVISIBLE.sub("", text.replace("\0", ""))
    if not text or text.isspace():
        raise CaseError(f"{source}: is empty; export or save it again")
    lines = ["" if line.startswith("```") else line for line in text.split("\n")]
    declared = _DECLARED.fullmatch(lines[0])
    if declared:
        lines[0] = ""
    return lines, declared[1] if declared else None, encoding


def unquoted(lines: Sequence[str]) -> list[str]:
    """The lines, where a spreadsheet has taken each for one cell and saved it in quotes."""
    return [line[1:-1].replace('""', '"') if line[:1] == line[-1:] == '"' else line for line in lines]


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, for trying a separator out."""
    line = line[:_LONGEST_SAMPLE]
    if separator == BLANKS:
        return [token.strip('"') for token in _TOKEN.findall(line)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def numeric_separator(lines: Sequence[str]) -> str | None:
    """The separator that cuts the lines into numbers, or None if none does."""
    sample = [line for line in lines[:: 1 + len(lines) // _SAMPLE_LINES] if not line.startswith("#")]
    rows, clean = {}, {}
    for separator in SEPARATORS:
        filled = [[cell for cell in split_line(line, separator)[:50] if cell] for line in sample]
        counts = [(sum(map(is_number, cells)), len(cells)) for cells in filled]
        rows[separator] = sum(numbers >= 2 for numbers, _ in counts)
        clean[separator] = sum(numbers / cells for numbers, cells in counts if numbers >= 2)
    if clean[BLANKS] > clean[","]:  # "0,5 1,5"
        rows[","] = 0
    best = max(rows.values())
    return next((separator for separator in SEPARATORS if best and rows[separator] >= 0.5 * best), None)


def split_sheet(lines: Sequence[str], separator: str, source: str, encoding: str) -> Sheet:
    """Cut every line into cells. With the separator "", each line is one cell."""
    if len(separator) > 1 or separator in ('"', "\n", "\r"):
        raise CaseError(f"{source}: {separator!r} cannot separate cells; give one character as --separator")
    if separator == BLANKS:
        counts = (len(line.split(maxsplit=limits.MAX_COLUMNS)) for line in lines)
        numbered_rows = _aligned(lines)
    else:
        delimiter = separator or "\x1f"  # a control character, which cuts no text
        counts = (line.count(delimiter) + 1 for line in lines)
        numbered_rows = delimited(lines, delimiter, source)
    limits.check_limit(source, sum(counts), limits.MAX_CELLS, "cells")
    rows, starts = [], []
    for start, row in numbered_rows:
        limits.check_limit(source, len(row), limits.MAX_COLUMNS, "columns")
        rows.append(row)
        starts.append(start)
    how = f"separated by {SEPARATORS.get(separator, repr(separator))}" if separator else "one column"
    sheet = Sheet(source, rows, starts, separator, f"{encoding}, {how}")
    return replace(sheet, warnings=_swallowed(lines, sheet))


def delimited(lines: Sequence[str], separator: str, source: str) -> Iterator[tuple[int, Row]]:
    """Each row, with the line in which it starts."""
    reader = csv.reader(_closed_quotes(lines, separator), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            yield start, tuple(map(str.strip, row))
            start = reader.line_num + 1
    except csv.Error as error:
        raise CaseError(f"{source}, line {start}: cannot be cut into cells ({error}); check its quotes") from None


def _closed_quotes(lines: Sequence[str], separator: str) -> Iterator[str]:
    """The lines, less any opening quote that is closed neither in its line nor, as in RFC 4180, at a cell's end."""
    text = "\n".join(lines)
    if '"' in text:
        edge = re.escape(separator) + r"\n"
        closed = rf'"(?:[^"]|"")*+"(?=[ \t]*(?![^{edge}]))|"[^"\n]*"'
        lines = re.sub(rf'(?<![^{edge}]) *+(?:({closed})|")', r"\1", text).split("\n")
    return (line + "\n" for line in lines)


def _swallowed(lines: Sequence[str], sheet: Sheet) -> tuple[Caution, ...]:
    """Two stray quotes, such as ditto marks, make one cell of the rows between them."""
    for start, end, row in zip(sheet.lines, [*sheet.lines[1:], len(lines) + 1], sheet.rows, strict=True):
        if sheet.separator and end - start > 1:
            cut = [line.replace('"', "").split(sheet.separator) for line in lines[start - 1 : end - 1]]
            if sum(len(cells) >= len(row) and any(is_number(cell.strip()) for cell in cells) for cells in cut) > 1:
                words = "a quoted cell runs over lines that look like rows; check its quotes"
                return (Caution("rows-in-a-cell", f"{sheet.source}, line {start}: {words}"),)
    return ()


def _aligned(lines: Iterable[str]) -> Iterator[tuple[int, Row]]:
    """Cells between blanks. A row of numbers with gaps is lined up with the last full one."""
    full = ""
    width = 0
    for start, line in enumerate(lines, 1):
        row = [token.strip('"') for token in _TOKEN.findall(line[: 100 * limits.MAX_COLUMNS])]
        if row and is_number(row[0]) and is_number(row[-1]):
            if len(row) >= width:
                full, width = line, len(row)
            else:
                row = _fill_gaps(line, full) or row
        elif row:
            width = 0
        yield start, tuple(row)


def _fill_gaps(line: str, full: str) -> list[str] | None:
    spans = [token.span() for token in _TOKEN.finditer(full)]
    row = [""] * len(spans)
    for token in _TOKEN.finditer(line):
        under = [index for index, (start, end) in enumerate(spans) if token.start() < end and start < token.end()]
        if len(under) != 1 or row[under[0]] or "  " not in line:
            return None
        row[under[0]] = token[0]
    return row
