"""A specimen's area and gauge length, from the rows around an export's data."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from autofret.errors import CaseError
from autofret.exports import vocabulary
from autofret.exports.record import Log
from autofret.tables import Export, Table
from autofret.tables.numbers import is_number, parse_number
from autofret.tables.table import Row
from autofret.tables.units import Unit, find_unit, split_bracketed, split_suffix
from autofret.units import INCH

_REACH = 300  # rows searched at each end of a sheet
_NOTES_BESIDE = 40  # rows
_NO_SIZE = "notes"  # a second name, which makes a row of one name a heading
# A label, a number that no further word and number follow, as they do in "Width 2: 12.5", and perhaps a unit.
_STATEMENT = re.compile(
    r"([^\W\d_].*?)(?<![\w.^-])((?>\d+(?:[.,]\d+)*|\.\d+)(?:[eE][-+]?\d+)?+)(?!\s*[:=(\[]*\s*\d)"
    r"\s*+((?:[^\s,;|=:]++(?!\s*[:=]))?)"
)
_CUT_NUMBER = re.compile(r"(?m)((?:^|[:=] *)\d+)\n(\d+(?: *[^\W\d].*)?)$")


class Size(NamedTuple):
    """A stated size, in mm or mm^2."""

    value: float
    label: str
    unit_stated: bool


class Specimen:
    """The sizes that a file states. A size that it states in two ways is refused, but only if it is needed.

    `table` is test `number`, from 1, of the `tests` in the file.
    """

    def __init__(self, export: Export, table: Table, number: int, tests: int) -> None:
        self._number, self._tests = number, tests
        self.source = table.source
        self._imperial = any(re.fullmatch(r"(?i)in|lbf?|kips?|[kp]si", column.unit) for column in table.columns)
        self._labels = {column.group for column in table.columns} | {table.source}
        if table.above and len(title := [cell for cell in table.above[-1] if cell]) == 1:
            self._labels.add(title[0])
        elsewhere: list[Row] = []
        separator = export.sheets[0].separator
        for sheet in export.sheets:
            data = range(table.lines[0], table.lines[-1] + 1) if sheet.source == table.source else range(0)
            rows = [row for row, line in zip(sheet.rows, sheet.lines, strict=True) if line not in data]
            elsewhere += [*(rows if len(rows) < 2 * _REACH else rows[:_REACH] + rows[-_REACH:]), ()]
        # In a file of several specimens, the rows just above the data describe this one.
        above = table.above[-_REACH:]
        self._shapes = _shapes(above) or _shapes(elsewhere)
        self._sizes = self._collect(_beside(table), "") | self._collect(elsewhere, separator)
        self._sizes |= self._collect(above, separator)

    def area(self, log: Log) -> float | None:
        """The original cross-section [mm^2]: as stated, or else from the diameter, or the width and thickness."""
        if stated := self._one("area"):
            self._compare(stated, log)
            return self._use(stated, "area", log)
        if self._is_hollow():
            return self._tube_area(log)
        diameter, width, thickness = map(self._one, ("diameter", "width", "thickness"))
        # A test method keeps the sizes of shapes that are not in use.
        if diameter and width and thickness and len(self._shapes) != 1:
            raise CaseError(f"{self.source}: its rows do not show whether the specimen is round or flat; give --area")
        if diameter and not (width and thickness and "flat" in self._shapes):
            if "round" not in self._shapes and (thickness or _is_outer(diameter)):
                log.warn(
                    "solid-bar-assumed",
                    f'took "{diameter.label}" for that of a solid bar; if it is a tube, give --area',
                )
            return math.pi / 4 * self._use(diameter, "diameter", log) ** 2
        if width and thickness:
            return self._use(width, "width", log) * self._use(thickness, "thickness", log)
        return None

    def _is_hollow(self) -> bool:
        outer = any(map(_is_outer, self._sizes.get("diameter", []))) and not self._shapes
        inner = bool(self._sizes.keys() & {"wall", "bore", "hollow"})
        return "tube" in self._shapes or inner or (outer and "thickness" in self._sizes)

    def _tube_area(self, log: Log) -> float:
        """From two of the outer diameter, the bore and the wall; the third must agree."""
        outer, bore = self._one("diameter"), self._one("bore")
        wall = self._one("wall") or (None if bore else self._one("thickness"))
        walls = [wall.value] if wall else []
        walls += [(outer.value - bore.value) / 2] if outer and bore else []
        across = outer.value if outer else bore.value + 2 * wall.value if bore and wall else 0.0
        # With a width it may be a strip cut from a tube, and with another shape the sizes may not be in use.
        other = self._sizes.keys() & {"width", "hollow"} or (self._shapes and "tube" not in self._shapes)
        if other or not walls or not 0 < walls[0] < across / 2 or abs(walls[-1] / walls[0] - 1) > 0.02:
            raise CaseError(
                f"{self.source}: speaks of a tube, but its sizes do not settle the specimen's cross-section; give "
                "--area, or for a solid specimen --diameter, or --width and --thickness"
            )
        for size, name in ((outer, "outer diameter"), (bore, "inner diameter"), (wall, "wall")):
            if size:
                self._use(size, name, log)
        area = math.pi * walls[0] * (across - walls[0])
        log.notes.append(f"area {area:.6g} mm2, of a tube")
        return area

    def _compare(self, stated: Size, log: Log) -> None:
        diameters, widths, thicknesses = (self._sizes.get(name, []) for name in ("diameter", "width", "thickness"))
        areas = [math.pi / 4 * diameter.value**2 for diameter in diameters]
        areas += [width.value * thickness.value for width, thickness in zip(widths, thicknesses, strict=False)]
        if areas and not self._is_hollow() and all(abs(area / stated.value - 1) > 0.015 for area in areas):
            log.warn(
                "area-mismatch",
                f'"{stated.label}", {stated.value:.5g} mm2, was used, but the other sizes in the file give '
                f"{areas[0]:.5g} mm2; give --area to confirm or change it",
            )

    def length(self, crosshead: bool, log: Log) -> float | None:
        """The length [mm] over which the extensometer, or the crosshead, measures."""
        own = "parallel_length" if crosshead else "extensometer_length"
        doubtful = ("gauge", "length", "grip_length") if crosshead else ("gauge", "length")
        for name in (own, "standard_length", "gauge_length", *doubtful):
            if size := self._one(name, "--gauge-length"):
                if name in doubtful:
                    log.warn(
                        "gauge-length-assumed",
                        f'took "{size.label}" for the gauge length; if it is not, give --gauge-length',
                    )
                return self._use(size, "gauge length", log)
        return None

    def _one(self, name: str, remedy: str = "--area") -> Size | None:
        sizes = _as_measured(self._sizes.get(name, []))
        other = next((size for size in sizes if abs(size.value / sizes[0].value - 1) > 0.003), None)
        if other:
            raise CaseError(
                f'{self.source}: states both {sizes[0].value:g} ("{sizes[0].label}") and {other.value:g} '
                f'("{other.label}") for the {name.replace("_", " ")}; give {remedy}'
            )
        return sizes[0] if sizes else None

    def _use(self, size: Size, name: str, log: Log) -> float:
        unit = "mm2" if name == "area" else "mm"
        log.notes.append(f'{name} {size.value:.6g} {unit}, from "{size.label}"')
        if not size.unit_stated:
            remedy = "--gauge-length" if name == "gauge length" else "--area"
            system = "inches" if self._imperial else "millimetres"
            log.warn(
                "unit-assumed", f'"{size.label}" has no unit, and was read in {system}; if that is wrong, give {remedy}'
            )
        return size.value

    def _collect(self, rows: Sequence[Row], separator: str) -> dict[str, list[Size]]:
        sizes = defaultdict(list)
        for label, number, unit in chain(self._along_rows(rows, separator), self._down_columns(rows)):
            if found := self._size(label, number, unit):
                sizes[found[0]].append(found[1])
        return dict(sizes)

    def _size(self, label: str, cell: str, spelling: str) -> tuple[str, Size] | None:
        label, own = split_bracketed(label.strip(" \t,;|:=#"))
        if not own:
            label, own = split_suffix(label)
        number, words = parse_number(cell), vocabulary.plain(label)
        if number is None or number.with_point <= 0 or vocabulary.NOT_ORIGINAL.search(words):
            return None
        unit = find_unit(number.unit) or find_unit(spelling) or find_unit(own)
        if unit is None and (number.unit or re.fullmatch(r"\S{1,4}", spelling)):
            return None  # a unit that we cannot convert
        patterns = vocabulary.SIZES
        if vocabulary.WALL.search(words):
            patterns = {"wall": vocabulary.WALL}
        elif vocabulary.INNER.search(words):
            if words == "id" and unit is None:  # the specimen's number
                return None
            # An inner size that is no diameter still shows a hollow section, and rules out a round one.
            round_ = vocabulary.SIZES["diameter"].search(words) or len(words) <= 4
            patterns = {"bore" if round_ else "hollow": vocabulary.INNER}
        # No specimen measures a thousand of anything, so a lone mark is a decimal one.
        value = min(number.with_point, number.with_comma)
        for name, pattern in patterns.items():
            kind, power = ("area", 2) if name == "area" else ("length", 1)
            taken = unit or Unit(kind, INCH**power if self._imperial else 1.0)
            if pattern.search(words) and taken.kind == kind and 1e-3 < value * taken.factor < 1e6:
                return name, Size(value * taken.factor, label.strip(" ,;:="), unit is not None)
        return None

    def _along_rows(self, rows: Sequence[Row], separator: str) -> Iterator[tuple[str, str, str]]:
        """Sizes written as a label, then a number and a unit in either order, in one cell or in several."""
        for row in rows:
            cells = [cell[:300] for cell in row if cell.strip(":=")][:40]
            if separator == " ":
                cells = [" ".join(cells)]
            if separator == ",":  # an unquoted decimal comma has cut its number in two
                cells = _CUT_NUMBER.sub(r"\1.\2", "\n".join(cells)).split("\n")
            places = [index for index, cell in enumerate(cells) if is_number(cell)]
            if 1 < len(places) == self._tests == places[-1] - places[0] + 1:  # a value for each test
                cells[places[0] : places[-1] + 1] = [cells[places[self._number - 1]]]
            for index, label in enumerate(cells):
                first, second = (*cells[index + 1 : index + 3], "", "")[:2]
                if parse_number(label):
                    continue
                if parse_number(first):
                    yield label, first, "" if parse_number(second) or second.endswith(":") else second
                elif find_unit(first) and parse_number(second):
                    yield label, second, first
                else:
                    for match in _STATEMENT.finditer(label):
                        yield match[1], match[2], match[3] or (first if find_unit(first) else "")

    def _down_columns(self, rows: Sequence[Row]) -> Iterator[tuple[str, str, str]]:
        """Sizes in a table of results: a name, perhaps a unit below it, and a value for each specimen."""
        for top, names in enumerate(rows):
            if sum(map(bool, names)) < 2 or any(map(parse_number, names)):
                continue
            # A bare number names a specimen only in a first column that holds no size.
            numbered = self._size(names[0], "1", "") is None
            for index, label in enumerate(names):
                unit = ""
                values: list[tuple[str, Row]] = []
                for row in rows[top + 1 : top + 100] if label else ():
                    cell = row[index] if index < len(row) else ""
                    if not (unit or values) and find_unit(cell) and not parse_number(cell):
                        unit = cell
                    elif parse_number(cell):
                        values.append((cell, row))
                    else:
                        break
                yield from ((label, cell, unit) for cell in self._own(values, numbered))

    def _own(self, values: Sequence[tuple[str, Row]], numbered: bool) -> list[str]:
        """The cell in the row that names this specimen; else the one in its place, if each test has a row; else all."""
        values = [pair for pair in values if not vocabulary.STATISTIC.search(vocabulary.plain(pair[1][0]))] or values
        named = [
            cell
            for cell, row in values
            if any(
                self._names_this_specimen(name) and (not is_number(name) or (numbered and not place))
                for place, name in enumerate(row)
            )
        ]
        cells = [cell for cell, _ in values]
        if len(cells) == self._tests and len(named) in (0, len(cells)):
            return [cells[self._number - 1]]
        return named or cells

    def _names_this_specimen(self, cell: str) -> bool:
        return bool(cell) and any(cell == label or label.endswith((f' {cell}"', f'"{cell}"')) for label in self._labels)


def _is_outer(diameter: Size) -> bool:
    return vocabulary.OUTER.search(vocabulary.plain(diameter.label)) is not None


def _as_measured(sizes: list[Size]) -> list[Size]:
    """Of close values of one size: the stated mean, or the measured one before the nominal, or the readings' mean."""
    values = [size.value for size in sizes]
    if len(sizes) < 2 or not 1.003 * min(values) < max(values) < 1.05 * min(values):
        return sizes
    labels = [vocabulary.plain(size.label) for size in sizes]
    means = [size for size, label in zip(sizes, labels, strict=True) if vocabulary.AVERAGE.search(label)]
    measured = [size for size, label in zip(sizes, labels, strict=True) if not vocabulary.NOMINAL.search(label)]
    numbered = len(set(labels)) == len(labels) and len({label.rstrip("0123456789") for label in labels}) == 1
    if numbered and not means:
        return [Size(sum(values) / len(values), f"{sizes[0].label} to {sizes[-1].label}", sizes[0].unit_stated)]
    return means or measured or sizes


def _beside(table: Table) -> list[Row]:
    """The first rows of the columns that are no channels: notes beside the data, and sizes repeated in every row."""
    columns = [
        column for column in table.columns if len(set(column.cells) - {""}) <= min(_NOTES_BESIDE, len(table) // 4)
    ]
    names = [f"{column.name} ({column.unit})" if column.unit else column.name for column in columns]
    return [[*names, _NO_SIZE], *zip(*(column.cells[:_NOTES_BESIDE] for column in columns), strict=True)]


def _shapes(rows: Sequence[Row]) -> set[str]:
    """The shapes that rows such as "Geometry: circular" state."""
    texts = [text for row in rows if vocabulary.SHAPE.search(text := vocabulary.plain(" ".join(row)))]
    texts = [text for text in texts if not vocabulary.PRODUCT.search(text)]
    words = {"round": vocabulary.ROUND, "flat": vocabulary.FLAT, "tube": vocabulary.TUBULAR}
    return {shape for shape, pattern in words.items() if any(map(pattern.search, texts))}
