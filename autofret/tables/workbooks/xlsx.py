"""An xlsx workbook. openpyxl streams the values; what it leaves out when it streams is taken from the XML."""

import io
import posixpath
import warnings
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from autofret.errors import MissingExtraError
from autofret.tables.workbooks.page import Page, Writer, cell_text

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_TRUE = ("1", "true")


def pages(data: bytes, archive: ZipFile, source: str) -> list[Page]:
    """The worksheets, in order."""
    try:
        import openpyxl
    except ImportError:
        raise MissingExtraError(f"reading {source}", "openpyxl", "xlsx") from None
    writer, parts = _contents(archive)
    found: list[Page] = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            page = Page(source, "xlsx", sheet.title, writer, found[-1].cells if found else 0)
            page.layout.hidden = sheet.sheet_state != "visible"
            sheet.reset_dimensions()  # some writers declare too small a range
            for row in sheet.iter_rows():
                page.add([cell_text(cell.value, cell.number_format or "") for cell in row])
            _read_layout(archive.open(parts[sheet.title]), page)
            found.append(page)
    return found


def _contents(archive: ZipFile) -> tuple[Writer, dict[str, str]]:
    """Who wrote the workbook, and the file of each sheet. A script asks for a calculation when the file is opened."""
    links = next(name for name in archive.namelist() if name.startswith("xl/_rels/workbook"))
    book = ElementTree.fromstring(archive.read(links.replace("_rels/", "").removesuffix(".rels")))
    targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(archive.read(links))}
    parts = {
        sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get(_LINK), "")))[1:]
        for sheet in book.iter(f"{_MAIN}sheet")
    }
    settings = book.find(f"{_MAIN}calcPr")
    if settings is None or settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcOnSave", "1") not in _TRUE:
        return "script", parts
    return "Excel" if book.find(f"{_MAIN}fileVersion[@appName='Calc']") is None else "LibreOffice", parts


def _read_layout(xml: IO[bytes], page: Page) -> None:
    """Formulas, merged cells, and hidden rows and columns. A row or cell without a number follows the last one."""
    from openpyxl.utils.cell import coordinate_to_tuple
    from openpyxl.worksheet.cell_range import CellRange

    line = 0
    for _, element in ElementTree.iterparse(xml):
        hidden = element.get("hidden") in _TRUE
        if element.tag == f"{_MAIN}col" and hidden:
            page.layout.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
        elif element.tag == f"{_MAIN}mergeCell":
            area = CellRange(element.attrib["ref"])
            page.layout.merged.append((range(area.min_row - 1, area.max_row), range(area.min_col - 1, area.max_col)))
        elif element.tag == f"{_MAIN}row":
            line, position = int(float(element.get("r", line + 1))), 0
            if hidden:
                page.layout.hidden_rows.add(line - 1)
            for cell in element:
                position = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else position + 1
                if cell.find(f"{_MAIN}f") is not None:
                    page.formulas.append((line - 1, position - 1))
                    if not cell.findtext(f"{_MAIN}v") and cell.get("t") not in ("str", "inlineStr"):
                        page.mark_uncalculated(line - 1, position - 1)
            element.clear()
