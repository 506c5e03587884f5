"""Numbers as they are written: decimal commas, thousands marks, other minus signs, a unit beside the digits."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from autofret.tables.units import find_unit

_MISSING = re.compile(r"(?i)|[-+]?(?:nan|inf|infinity)|n/?a|n\.a\.|null|none|[-–—*?.]+|#[\w/!?]+")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d*)?|[.,]?\d[\d.,]*)"
    r"(?:[eEdDеЕ](?P<exponent>[-+]?\d+))?(?P<minus>-?) ?(?P<unit>(?:[^\W\d_]|[%‰°\"]).{0,15})?",
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
PLAIN_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?")
_LOOKALIKES = str.maketrans("−–’", "--'")
_LONGEST = 80


class Number(NamedTuple):
    """The two readings of a cell. They differ only for the likes of 1,234 and 1.234."""

    with_point: float  # if the file's decimal mark is the point
    with_comma: float
    mark: str  # the decimal mark that the cell proves, or ""
    unit: str

    @property
    def ambiguous(self) -> bool:
        return self.with_point != self.with_comma


class StoredNumber(str):
    """The text of a number that a workbook stores. Its point says nothing of how the cells of text were typed."""

    __slots__ = ()


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or one of the usual ways to say "no value"."""
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    """Whether a cell is a number, alone or with a known unit."""
    if PLAIN_NUMBER.fullmatch(cell):
        return True
    number = parse_number(cell)
    return number is not None and (not number.unit or find_unit(number.unit) is not None)


def is_text(cell: str) -> bool:
    """Whether a cell holds something other than a number."""
    return not is_missing(cell) and not is_number(cell)


def parse_number(cell: str) -> Number | None:
    """The finite number in a cell, or None. Letters after the digits are returned as its unit."""
    if len(cell) > _LONGEST:
        return None
    if not cell.isascii():
        # Superscripts would otherwise fold into digits, and 10³ into 103.
        if re.search(r"\d[⁰¹²³⁴-⁻]", cell):
            return None
        cell = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES)
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    match = _NUMBER.fullmatch(cell)
    if not match or (match["sign"] and match["minus"]):
        return None
    readings = _readings(match["digits"], bool(match["exponent"]))
    if readings is None:
        return None
    sign, exponent = match["minus"] or match["sign"], match["exponent"] or 0
    with_point, with_comma = (float(f"{sign}{digits}e{exponent}") for digits in readings[:2])
    if not (math.isfinite(with_point) and math.isfinite(with_comma)):
        return None
    return Number(with_point, with_comma, readings[2], match["unit"] or "")


def _readings(digits: str, scientific: bool) -> tuple[str, str, str] | None:
    """The digits in Python's spelling if the decimal mark is a point, and if it is a comma; and the mark proved."""
    digits = digits.replace(" ", "").replace("'", "")
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0:
        return digits, digits, ""
    mark, whole, fraction = digits[last], digits[:last], digits[last + 1 :]
    other = "," if mark == "." else "."
    if _GROUPED[mark].fullmatch(digits) and not scientific:
        grouped, decimal = digits.replace(mark, ""), f"{whole}.{fraction}"
        if mark in whole:
            return grouped, grouped, other
        return (decimal, grouped, "") if mark == "." else (grouped, decimal, "")
    if mark in whole or (other in whole and not _GROUPED[other].fullmatch(whole)):
        return None
    plain = f"{whole.replace(other, '')}.{fraction}"
    return plain, plain, mark


def proved_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells leave no doubt about."""
    typed = (cell for cell in cells if not isinstance(cell, StoredNumber))
    numbers = (parse_number(cell) for cell in typed if "." in cell or "," in cell)
    return {number.mark for number in numbers if number and number.mark and (not number.unit or find_unit(number.unit))}
