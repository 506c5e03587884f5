"""One description of a workbook, written as xlsx, xls or ods."""

import datetime
import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

import openpyxl
import xlwt

FORMATS = ("xlsx", "xls", "ods")


@dataclass(frozen=True)
class Shown:
    """A number, its format in Excel, and the text that this shows."""

    value: float
    format: str
    text: str


@dataclass
class Tab:
    """A sheet. Text that starts with = is a formula with no result. Rows and columns count from 0."""

    rows: list
    name: str = "Cases"
    hidden: bool = False
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()
    merged: list = field(default_factory=list)  # top, bottom, left, right

    def cells(self):
        return [(r, c, value) for r, row in enumerate(self.rows) for c, value in enumerate(row) if value is not None]


def write(kind, *tabs):
    return {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](tabs)


def patched(content, *pairs):
    """A zipped workbook with some of its XML replaced."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in pairs:
        assert any(old in part for part in parts.values()), old
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return _zipped(parts)


def _zipped(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return saved.getvalue()


def _xlsx(tabs):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for tab in tabs:
        sheet = book.create_sheet(tab.name)
        sheet.sheet_state = "hidden" if tab.hidden else "visible"
        for row, column, value in tab.cells():
            cell = sheet.cell(row + 1, column + 1, value.value if isinstance(value, Shown) else value)
            if isinstance(value, Shown):
                cell.number_format = value.format
        for row in tab.hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
        for column in tab.hidden_columns:
            sheet.column_dimensions["ABCDEFGH"[column]].hidden = True
        for top, bottom, left, right in tab.merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(saved)
    return saved.getvalue()


def _xls(tabs):
    book, saved = xlwt.Workbook(), io.BytesIO()
    for tab in tabs:
        sheet = book.add_sheet(tab.name, cell_overwrite_ok=True)
        sheet.visibility = int(tab.hidden)
        for area in tab.merged:
            sheet.merge(*area)
        for row, column, value in tab.cells():
            if isinstance(value, Shown):
                sheet.write(row, column, value.value, xlwt.easyxf(num_format_str=value.format))
            elif isinstance(value, datetime.date):
                sheet.write(row, column, value, xlwt.easyxf(num_format_str="d-mmm"))
            elif value == "#DIV/0!":
                sheet.row(row).set_cell_error(column, 0x07)
            else:
                sheet.write(row, column, xlwt.Formula(value[1:]) if str(value).startswith("=") else value)
        for row in tab.hidden_rows:
            sheet.row(row).hidden = True
        for column in tab.hidden_columns:
            sheet.col(column).hidden = True
    book.save(saved)
    return saved.getvalue()


def _ods(tabs):
    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    content = (
        f'<office:document-content {spaces}><office:automatic-styles><style:style style:name="hidden">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles><office:body>'
        f"<office:spreadsheet>{''.join(map(_ods_table, tabs))}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    return _zipped({"content.xml": content, "meta.xml": "<meta:generator>a script</meta:generator>"})


def _ods_table(tab):
    def visibility(hidden):
        return f'table:visibility="{"collapse" if hidden else "visible"}"'

    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, bottom, left, right in tab.merged
    }
    xml = f'<table:table table:name="{tab.name}" table:style-name="{"hidden" if tab.hidden else "plain"}">'
    xml += "".join(f"<table:table-column {visibility(column in tab.hidden_columns)}/>" for column in range(8))
    for index, row in enumerate(tab.rows):
        xml += f"<table:table-row {visibility(index in tab.hidden_rows)}>"
        for column, value in enumerate(row):
            attributes, text = _ods_cell(value)
            xml += f"<table:table-cell {attributes} {spans.get((index, column), '')}>"
            xml += "".join(f"<text:p>{escape(line)}</text:p>" for line in text.splitlines()) + "</table:table-cell>"
        xml += '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    return xml + '<table:table-row table:number-rows-repeated="900"><table:table-cell/></table:table-row></table:table>'


def _ods_cell(value):
    if value is None:
        return "", ""
    if isinstance(value, Shown):
        kind = "percentage" if value.format.endswith("0%") else "float"
        return f'office:value-type="{kind}" office:value="{value.value}"', value.text
    if isinstance(value, datetime.date):
        return f'office:value-type="date" office:date-value="{value}"', f"{value.day}.{value.month}"
    if not isinstance(value, str):
        return f'office:value-type="float" office:value="{value}"', str(value)
    return (f'table:formula="of:{value}"', "") if value.startswith("=") else ('office:value-type="string"', value)
