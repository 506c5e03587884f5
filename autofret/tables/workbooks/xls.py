"""An xls workbook, of Excel 2 to 2003. xlrd does not say which cells are formulas, so their records are looked up."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from autofret.errors import MissingExtraError
from autofret.tables.workbooks.page import Page, Writer, cell_text

CONTAINER = b"\xd0\xcf\x11\xe0"
_FORMULA_RECORDS = (0x0006, 0x0206, 0x0406)
_CALCULATE_ON_LOAD = 2


def pages(data: bytes, source: str, encoding: str | None) -> Iterator[Page]:
    """The worksheets, in order."""
    try:
        import xlrd
    except ImportError:
        raise MissingExtraError(f"reading {source}", "xlrd", "xlsx") from None
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, encoding_override=encoding, logfile=io.StringIO()
    )
    writer, formulas = _formulas(data, book.user_name)
    cells = 0
    for sheet in book.sheets():
        page = Page(source, "xls", sheet.name, writer, cells)
        for row in range(sheet.nrows):
            page.add([_text(cell, book) for cell in sheet.row(row)])
            places = ((row, column, cell.xf_index) for column, cell in enumerate(sheet.row(row)) if cell.ctype)
            page.formulas += [place[:2] for place in places if place in formulas]
        page.layout.hidden = bool(sheet.visibility)
        page.layout.hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        page.layout.hidden_columns = [range(at, at + 1) for at, info in sheet.colinfo_map.items() if info.hidden]
        page.layout.merged = [(range(*area[:2]), range(*area[2:])) for area in sheet.merged_cells]
        cells = page.cells
        yield page


def _text(cell: Any, book: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode)) if 0 <= cell.value < 2e6 else "#VALUE!"
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        shown = book.format_map.get(book.xf_list[cell.xf_index].format_key) if book.xf_list else None
        return cell_text(cell.value, (shown and shown.format_str) or "")
    return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, "")


def _formulas(data: bytes, user: str) -> tuple[Writer, set[tuple[int, ...]]]:
    """Who wrote the workbook, and the row, column and style of each formula in any of its sheets."""
    from xlrd.compdoc import CompDoc

    described = False  # spreadsheet programs store the document's properties, and most scripts do not
    if data.startswith(CONTAINER):
        container = CompDoc(data, logfile=io.StringIO())
        data = container.get_named_stream("Workbook") or container.get_named_stream("Book")
        described = container.get_named_stream("\x05SummaryInformation") is not None
    formulas, waiting, at = set(), False, 0
    while at + 20 <= len(data):
        record, length, *place, flags = struct.unpack_from("<5H8xH", data, at)
        if record in _FORMULA_RECORDS:
            formulas.add(tuple(place))
            waiting |= bool(flags & _CALCULATE_ON_LOAD)
        at += 4 + length
    if user.strip() == "Calc":
        return "LibreOffice", formulas
    return "Excel" if described and not waiting else "script", formulas
