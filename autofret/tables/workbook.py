"""From an xlsx workbook to rows of cells."""

import io
import re
import warnings
import zipfile
from typing import Any

from autofret.errors import AutofretError, CaseError, MissingExtraError
from autofret.tables import limits
from autofret.tables.table import Row, Sheet


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are a zip archive, as xlsx is. Machines also give the name .xls to plain text."""
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, source: str) -> dict[str, Sheet]:
    """Every sheet, by name."""
    try:
        import openpyxl
    except ImportError:
        raise MissingExtraError(f"reading {source}", "openpyxl", "xlsx") from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_limit(source, unpacked, limits.MAX_BYTES, "bytes when unpacked")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets, cells = {}, 0
            for page in book.worksheets:
                rows, cells = _rows(page, source, cells)
                name = f'{source}, sheet "{page.title}"'
                sheets[page.title] = Sheet(name, rows, range(1, len(rows) + 1), "", "xlsx")
            return sheets
    except AutofretError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        reason = type(error).__name__
        raise CaseError(f"{source}: is not a readable xlsx workbook ({reason}); save it as .xlsx or CSV") from None


def choose_sheet(sheets: dict[str, Sheet], wanted: str, source: str) -> Sheet:
    """The sheet with this name, or this number from 1."""
    by_name = {str(number): sheet for number, sheet in enumerate(sheets.values(), 1)}
    by_name |= {name.casefold(): sheet for name, sheet in sheets.items()}
    if wanted.casefold() not in by_name:
        raise CaseError(f"{source}: has no sheet {wanted!r}; give --sheet one of: {', '.join(sheets)}")
    return by_name[wanted.casefold()]


def _rows(page: Any, source: str, cells: int) -> tuple[list[Row], int]:
    page.reset_dimensions()  # some writers declare too small a range
    rows: list[Row] = []
    for row in page.iter_rows():
        cells += len(row)
        limits.check_limit(source, len(rows), limits.MAX_ROWS, "rows")
        limits.check_limit(source, cells, limits.MAX_CELLS, "cells")
        texts = [_text(cell) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        limits.check_limit(source, len(texts), limits.MAX_COLUMNS, "columns")
        rows.append(tuple(texts))
    return rows, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        return str(value).strip()
    # A cell that shows 5 % holds 0.05; a quoted or escaped per cent sign is only a label.
    shown = cell.number_format or ""
    per_cent = "%" in shown and "%" in re.sub(r'"[^"]*"|\\.', "", shown)
    text = f"{100 * value:.15g}" if per_cent else repr(value)
    if text[-4:-3] == "." and "e" not in text:
        text += "0"  # a stored number is never in doubt, as the text 1.234 is
    return f"{text} %" if per_cent else text
