"""An OpenDocument spreadsheet. Each cell holds its value, and the text that it shows, from which the unit comes."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from autofret.errors import CaseError
from autofret.tables import limits
from autofret.tables.numbers import parse_number
from autofret.tables.units import find_unit
from autofret.tables.workbooks.page import Page, Writer, number_text, unit_beside

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_SHOWN = re.compile(r"(\D*(?:(?<=[a-z])2\s)?)(\d(?:[\d\s.,'’/]*\d)?(?:[eE][-+]?\d+)?)(.*)", re.DOTALL)


def pages(archive: ZipFile, source: str) -> Iterator[Page]:
    """The sheets, in order. The file is streamed, a row at a time."""
    parts = {
        name: archive.read(name) for name in ("content.xml", "styles.xml", "meta.xml") if name in archive.namelist()
    }
    writer = _writer(parts.get("meta.xml", b""))
    if writer == "script":
        _check_units_are_shown(b"".join(parts.values()).decode(), source)
    scaled = any(b":display-factor=" in part for part in parts.values())
    page = Page(source, "ods", "", writer, 0)
    hidden_styles, columns = set(), 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == f"{_STYLE}style" and element.find(f"*[@{_TABLE}display='false']") is not None:
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-column":
            first, columns = columns, columns + _count(element, "columns-repeated")
            if _is_hidden(element):
                page.layout.hidden_columns.append(range(first, columns))
        elif element.tag == f"{_TABLE}table-row":
            _add_row(element, page, scaled)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            page.name = element.get(f"{_TABLE}name", "")
            page.layout.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            last_formula = max(page.formulas, default=(-1, 0))[0]
            while len(page.rows) - 1 > last_formula and not page.rows[-1]:  # the empty rest, of a million rows
                page.rows.pop()
            yield page
            page, columns = Page(source, "ods", "", writer, page.cells), 0


def _writer(meta: bytes) -> Writer:
    if re.search(rb"generator>MicrosoftOffice", meta):
        return "Excel"
    return "LibreOffice" if re.search(rb"generator>[^<]*Office", meta) else "script"


def _check_units_are_shown(xml: str, source: str) -> None:
    """A script may give a cell a format, and leave its text bare."""
    for style in xml.split(":number-style>")[:-1]:
        for unit in re.findall(r":text>\s*([^<]*[^<\s-])", style.rpartition(":number-style ")[2]):
            if find_unit(unit) and not re.search(rf"\d\s*{re.escape(unit)}\s*</", xml):
                raise CaseError(f"{source}: has {unit!r} in a number format, but in no cell; save it in LibreOffice")


def _add_row(row: Element, page: Page, scaled: bool) -> None:
    top, times = len(page.rows), _count(row, "rows-repeated")
    texts: list[str] = []
    formulas: list[int] = []
    end = 0
    for cell in row:
        left, end = end, end + _count(cell, "columns-repeated")
        text, is_formula = _text(cell, scaled), f"{_TABLE}formula" in cell.attrib
        if text or is_formula:
            limits.check_limit(page.file, end, limits.MAX_COLUMNS, "columns")
            texts += [""] * (left - len(texts)) + [text] * (end - left)
            formulas += range(left, end) if is_formula else ()
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            page.layout.merged.append((range(top, top + height), range(left, left + width)))
    page.add(texts, times)
    page.formulas += [(top + copy, column) for column in formulas for copy in range(times)]
    if _is_hidden(row):
        page.layout.hidden_rows.update(range(top, top + times))


def _text(cell: Element, scaled: bool) -> str:
    """If any format of the workbook is `scaled`, a number that shows far less than it holds is in doubt."""
    shown = "\n".join(map(_words, cell.findall(f"{_TEXT}p"))).strip()
    kind, stored = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if kind not in ("float", "percentage", "currency") or not stored or re.match(r"#\w|Err:", shown):
        return cell.get(f"{_OFFICE}{kind}-value") or shown
    value, parts = float(stored), _SHOWN.fullmatch(shown)
    before, digits, after = parts.groups() if parts else ("", "", "")
    if scaled and (number := parse_number(digits)) and min(number[:2]) < abs(value) / 100:
        return f"{stored} (shown as {shown})"
    return number_text(value, "%" if kind == "percentage" else unit_beside(before, after), kind == "percentage")


def _words(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
