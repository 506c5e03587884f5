"""What the formats share: a sheet while it is read, and the text of a stored value."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from autofret.cautions import Caution
from autofret.tables import limits
from autofret.tables.numbers import StoredNumber, parse_number
from autofret.tables.table import RECALCULATE, UNCALCULATED, Layout, Row, Sheet
from autofret.tables.units import find_unit

Writer = Literal["Excel", "LibreOffice", "script"]  # a script stores formulas without calculating them

# The parts of a number format: digits, then text that is shown (quoted, escaped, a currency, bare), then the rest.
_FORMAT_PART = re.compile(
    r'(?i)(?P<digits>general|@|[0#?](?:[0#?.,/]|e[-+]|(?<=/)\d+)*)|"(?P<quoted>[^"]*)"|\\(?P<escaped>.)'
    r"|\[\$(?P<currency>[^-\]]*)[^\]]*\]|(?P<condition>\[[<>=][^\]]*\])|\[[^\]]*\]|[_*].|(?P<bare>.)"
)
_NO_UNIT = " \u00a0\u202f()+-−.,"


@dataclass
class Page:
    """One sheet. Rows and columns count from 0."""

    file: str
    kind: str
    name: str
    writer: Writer
    cells: int  # in the workbook so far
    layout: Layout = field(default_factory=Layout)
    rows: list[Row] = field(default_factory=list)
    formulas: list[tuple[int, int]] = field(default_factory=list)

    def add(self, texts: list[str], times: int = 1) -> None:
        """Append a row, within the limits."""
        self.cells += len(texts) * times
        while texts and not texts[-1]:
            texts.pop()
        limits.check_limit(self.file, len(self.rows) + times, limits.MAX_ROWS, "rows")
        limits.check_limit(self.file, self.cells, limits.MAX_CELLS, "cells")
        limits.check_limit(self.file, len(texts), limits.MAX_COLUMNS, "columns")
        self.rows += [tuple(texts)] * times

    def mark_uncalculated(self, row: int, column: int) -> None:
        cells = [*self.rows[row], *[""] * (column - len(self.rows[row]))]
        self.rows[row] = (*cells[:column], UNCALCULATED, *cells[column + 1 :])

    def sheet(self) -> Sheet:
        """A script leaves a formula empty or zero. LibreOffice keeps such zeros when it saves the script's file."""
        source = f'{self.file}, sheet "{self.name}"'
        results = {(row, column): "".join(self.rows[row][column : column + 1]) for row, column in self.formulas}
        zeros = {place for place, text in results.items() if (number := parse_number(text)) and not number.with_point}
        warnings = []
        if self.writer == "script":
            for place, text in results.items():
                if not text or place in zeros:
                    self.mark_uncalculated(*place)
        elif self.writer == "LibreOffice" and len(zeros) == len(results) > 1:
            warnings.append(
                Caution("zero-formulas", f"{source}: every formula gives 0; if that is wrong, {RECALCULATE}")
            )
        return Sheet(source, self.rows, range(1, len(self.rows) + 1), "", self.kind, self.layout, tuple(warnings))


def cell_text(value: object, number_format: str) -> str:
    """A value in all its digits, with the unit that its format shows. A date is text, and never its serial number."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        return str(value).strip()
    shown = _shown_unit(number_format)
    if shown is None:
        return f"{value!r} (shown as {number_format})"
    return number_text(value, *shown)


def number_text(value: float, unit: str, per_cent: bool) -> str:
    """A cell that shows 5 % holds 0.05, unless the sign is only text in its format."""
    text = f"{100 * value:.15g}" if per_cent else repr(value).removesuffix(".0")
    if text[-4:-3] == "." and "e" not in text:
        text += "0"  # a stored number is never in doubt, as the text 1.234 is
    return StoredNumber(f"{text} {unit}".rstrip())


def unit_beside(before: str, after: str) -> str:
    """Any text after the digits is their unit. Before them it may be a sign such as Ø, so it must be a known one."""
    before, after = before.strip(_NO_UNIT), after.strip(_NO_UNIT)
    after += ")" * (after.count("(") - after.count(")"))
    return after or (before if before and find_unit(before) else "")


@lru_cache(maxsize=256)
def _shown_unit(number_format: str) -> tuple[str, bool] | None:
    """The unit, and whether it is a true per cent; None if the format shows thousands, or has a choice of units."""
    sections, per_cent, conditional = [[""]], False, False
    for part in _FORMAT_PART.finditer(number_format):
        if part["digits"]:
            if part["digits"].endswith(",") or ",." in part["digits"]:
                return None
            sections[-1].append("")
        elif part["bare"] == ";":
            sections.append([""])
        else:
            sections[-1][-1] += part["quoted"] or part["escaped"] or part["currency"] or part["bare"] or ""
            per_cent |= part["bare"] == "%"
            conditional |= bool(part["condition"])
    units = [unit_beside(texts[0], texts[-1]) for texts in sections if len(texts) > 1] or [""]
    if conditional and len(set(units)) > 1:
        return None
    return ("%", True) if per_cent else (units[0], False)
