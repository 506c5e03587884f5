"""The names and units among the rows above a block of numbers."""

import re
from collections.abc import Sequence

from autofret.tables.numbers import is_number, is_text
from autofret.tables.split import BLANKS
from autofret.tables.table import Heading, Row, is_unit_row
from autofret.tables.units import find_unit

_REACH = 6  # rows above the numbers in which their names are looked for
_LOGGER_REACH = 60
_COMMENT_MARK = re.compile(r"^(?:#+|//|%(?=\s*\w))\s*")


def find_heading(rows: Sequence[Row], data: Row, separator: str) -> tuple[Heading, int]:
    """The heading of a block whose fullest row is `data`, and how many of the rows above it are left as titles."""
    used = [index for index, cell in enumerate(data) if is_number(cell)]
    found: dict[str, Row] = {}
    top = _end_of_heading(rows, len(used))
    for index in reversed(range(max(top - _REACH, 0), top)):
        row = _lined_up(rows[index], separator, data)
        words = sum(is_text(row[column]) for column in used if column < len(row))
        # Above the names, "Thickness, 1, mm" is a size, though 1 is also the unit of a strain.
        has_value = any(is_number(cell) and cell != "1" for cell in row) or (
            "names" in found and "1" in row and not is_unit_row(row, share=1.0)
        )
        if "units" not in found and is_unit_row(row) and not has_value:
            slot = "units" if len(row) == len(data) or separator != BLANKS else "skipped"
        elif words >= max(2, 0.6 * len(used)) and (len(row) == len(data) or separator != BLANKS):
            slot = "groups" if "names" in found else "names"
            if slot == "groups" and any(map(is_number, row)):  # a title with its value
                break
        elif "names" in found:
            break
        else:
            continue
        found[slot] = row
        if slot == "groups":
            break
        top = index
    if "names" not in found and not is_unit_row(found.get("units", ()), share=1.0):
        found["names"] = found.pop("units", ())  # "t, F, s" are symbols, though some are also units
    return Heading(found.get("names", ()), found.get("units", ()), found.get("groups", ())), top


def _end_of_heading(rows: Sequence[Row], width: int) -> int:
    """A data logger describes each channel in many more rows, below its name and its unit."""
    for index in reversed(range(max(len(rows) - _LOGGER_REACH, 1), len(rows))):
        if sum(map(bool, rows[index])) != width:
            break
        if is_unit_row(rows[index], share=1.0):
            return index + 1 if len(rows) - index > 3 else len(rows)
    return len(rows)


def _lined_up(row: Row, separator: str, data: Row) -> Row:
    """A row without its comment mark, with each name above its column even if it is separated in another way."""
    cells = [_COMMENT_MARK.sub("", row[0]), *row[1:]]
    if separator == BLANKS:
        return _joined_words(cells, len(data))
    if separator == "," and len(cells) > len(data) and len(joined := _joined_at_commas(cells)) == len(data):
        return joined
    names, places = [cell for cell in cells if cell], [index for index, cell in enumerate(data) if cell]
    if len(names) == 1 and separator:
        names = re.split(r"\s*[,;\t]\s*|\s{2,}", names[0][:1000])
        if not all(name[-1:] in (")", "]") for name in names):  # a title may have commas too
            return cells
    elif separator != "\t":  # tabs are doubled to line columns up on a screen
        return cells
    if len(names) != len(places):
        return cells
    above = dict(zip(places, names, strict=True))
    return [above.get(index, "") for index in range(len(data))]


def _joined_at_commas(cells: Row) -> Row:
    """Names with a comma of their own and no quotes: "Force, kN" and "Load (0,1)"."""
    names: list[str] = []
    for cell in cells:
        if names and (names[-1].count("(") > names[-1].count(")") or _is_unit(cell)):
            names[-1] += f", {cell}"
        else:
            names.append(cell)
    return names


def _is_unit(cell: str) -> bool:
    return cell[:1] in ("(", "[") or (find_unit(cell) is not None and cell.casefold() != "strain")


def _joined_words(cells: Row, width: int) -> Row:
    """Between blanks, the words of each name are put together again."""
    cells = [cell for cell in cells if cell]
    if len(cells) > width and cells[0] == "%":
        cells.pop(0)
    # A name ends with its unit; failing that, the next one starts with a capital.
    for ends_with_unit in (True, False):
        names: list[str] = []
        closed = True
        for cell in cells:
            is_unit = _is_unit(cell)
            if names and (is_unit or (not closed if ends_with_unit else not cell[0].isupper())):
                names[-1] += f" {cell}"
            else:
                names.append(cell)
            closed = is_unit or cell[-1] in ")]"
        if len(cells) > width == len(names):
            return names
    return cells
