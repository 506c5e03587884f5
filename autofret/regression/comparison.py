"""Compare a stored JSON document with the same one computed again.

A changed or missing value is a difference. What a new release may do without harm is only a note: adding keys, columns
and named rows, and changing warnings or the words of a status. Within one version only the words of a warning are free.
"""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from autofret.numerics import Array, quietly
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS, Kind, System

RTOL = 1e-4
NOISE = 1e-9
# Rounding noise goes with the size of what was subtracted, not of what is left. These sizes are in base units.
_USUAL_SIZES = {STRESS: 1000.0, LENGTH: 0.1, STRAIN: 0.01, FRACTION: 1.0}
_LEAST_SIZE = 1e-6

# A search resolves this value to 1e-4, so another machine may stop at a neighbouring point of a flat optimum.
_SEARCHED = {"optimal-pressure": "bore_strain"}
SEARCH_STEP = 3e-4  # relative; the furthest that counts as a neighbouring point
SEARCH_SLACK = 2e-3  # of a value's size; what such a step may do to it

_INPUTS = ("version", "case")
_WARNINGS = ("warnings", "warning_codes")
_NUMBER = re.compile(r"([0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)")
_ABSENT: Any = object()


class Tolerance(NamedTuple):
    """A number may be off by `rtol` of itself, plus `atol` in its stored unit, plus `noise` of its usual size."""

    rtol: float = RTOL
    atol: float = 0.0
    noise: float = NOISE


class Difference(NamedTuple):
    """One value that differs, or the worst of `count_of_rows` in a column. `excess` is in tolerances."""

    key: str
    stored: Any
    computed: Any
    excess: float = math.inf
    unit: str = ""
    row: int | None = None  # from 1
    count_of_rows: int = 1

    def __str__(self) -> str:
        place = self.key if self.row is None else f"{self.key}, row {self.row}"
        if self.stored is _ABSENT:
            return f"{place}: is missing from the stored result"
        if self.computed is _ABSENT:
            return f"{place}: is stored, but no longer computed"
        text = f"{place}: stored {shown(self.stored)}, now {shown(self.computed)} {self.unit}".rstrip()
        if math.isfinite(self.excess) and _is_number(self.stored) and self.stored:
            text += f" ({100 * (self.computed - self.stored) / abs(self.stored):+.3g} %)"
        return text + (f"; {self.count_of_rows} rows differ" if self.count_of_rows > 1 else "")


class Findings(NamedTuple):
    """The differences, the summary's and the worst first; and the notes, which do not count against a result."""

    differences: list[Difference]
    notes: list[str]


def compare(
    stored: Mapping[str, Any],
    computed: Mapping[str, Any],
    kinds: Mapping[str, Kind],
    tolerance: Tolerance,
    row_names: Sequence[str] = (),
) -> Findings:
    """Of all but the version and the case. `kinds` has each quantity's kind, and `row_names` is the calculator's."""
    comparison = _Comparison(stored, computed, kinds, tolerance, row_names)
    found = list(comparison.warnings(stored, computed))
    for part in {**computed, **stored}:
        if part not in (*_INPUTS, *_WARNINGS):
            found += comparison.part(part, stored.get(part, _ABSENT), computed.get(part, _ABSENT))
    found.sort(key=lambda difference: (not difference.key.startswith("summary"), -difference.excess))
    return Findings(found, comparison.notes)


class _Comparison:
    def __init__(
        self,
        stored: Mapping[str, Any],
        computed: Mapping[str, Any],
        kinds: Mapping[str, Kind],
        tolerance: Tolerance,
        row_names: Sequence[str],
    ) -> None:
        self.kinds, self.tolerance, self.row_names = kinds, tolerance, row_names
        self.other_version = isinstance(stored.get("version"), str) and stored["version"] != computed["version"]
        self.notes: list[str] = []
        self.system: System = computed["units"]["system"]
        plan = computed["case"].get("study")
        self.searched = _SEARCHED.get(plan["command"] if plan else computed["command"])
        # The stored point itself tells whether the search stopped elsewhere. If it did not, nothing is loosened.
        self.moved = np.zeros(1, dtype=bool)
        part = "table" if plan else "summary"
        if self.searched and isinstance(stored.get(part), dict):
            old, new = (_floats(_listed(document[part].get(self.searched))) for document in (stored, computed))
            if old is not None and new is not None and len(old) == len(new):
                step = np.abs(new - old)
                self.moved = (step > 1e-8 * np.abs(new)) & (step <= SEARCH_STEP * np.abs(new))

    def part(self, part: str, old: Any, new: Any) -> Iterator[Difference]:
        if old is _ABSENT and self.other_version:
            self.notes.append(f"{part}: is new")
        elif isinstance(old, dict) and isinstance(new, dict):
            if self.other_version and old.keys() & new.keys():
                if (added := [name for name in new if name not in old]) and part != "units":
                    self.notes.append(f"{part}: new: {', '.join(added)}")
                new = self._stored_rows(part, old, {name: new[name] for name in new if name in old})
            for name in {**new, **old}:
                found = self._entry(f"{part}.{name}", name, old.get(name, _ABSENT), new.get(name, _ABSENT))
                free = (*_WARNINGS, "warned_rows") if self.other_version else ("warnings",)
                if name in free and name in new and name in old:
                    self.notes += map(str, found)
                else:
                    yield from found
        elif old != new:
            yield Difference(part, old, new)

    def _stored_rows(self, part: str, old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
        """A table without the rows whose names the stored one lacks, and with the rest in the stored order."""
        before, after = ([table.get(name, _ABSENT) for name in self.row_names] for table in (old, new))
        if not before or not all(isinstance(column, list) and column for column in (*before, *after)):
            return new
        stored, names = ([", ".join(map(str, row)) for row in zip_longest(*columns)] for columns in (before, after))
        places = {name: place for place, name in enumerate(dict.fromkeys(stored))}
        if added := [name for name in dict.fromkeys(names) if name not in places]:
            self.notes.append(f"{part}: new rows: {'; '.join(added)}")
        rows = sorted((row for row, name in enumerate(names) if name in places), key=lambda row: places[names[row]])
        return {name: [column[row] for row in rows] for name, column in new.items()}

    def _entry(self, key: str, name: str, old: Any, new: Any) -> Iterator[Difference]:
        is_column = isinstance(new, list)
        if old is _ABSENT or new is _ABSENT or isinstance(old, list) != is_column:
            yield Difference(key, old, new)
            return
        if is_column and len(old) != len(new):
            yield Difference(key, len(old), len(new), unit="rows")
            return
        old, new, kind = _listed(old), _listed(new), self.kinds.get(name, NUMBER)
        if name == "status" and self.other_version:
            self.notes += [] if old == new else [f"{key}: has other words"]
            old, new = ([str(status).partition(":")[0] for status in statuses] for statuses in (old, new))
        excess = self._excess(name, kind, old, new)
        if count := int(np.count_nonzero(excess > 1)):
            row = int(np.argmax(excess))
            unit = kind.unit(self.system) if _is_number(new[row]) else ""
            yield Difference(key, old[row], new[row], float(excess[row]), unit, row + 1 if is_column else None, count)

    @quietly
    def _excess(self, name: str, kind: Kind, old: list[Any], new: list[Any]) -> Array:
        before, after = _floats(old), _floats(new)
        if before is None or after is None:
            return np.array([self._cell_excess(name, kind, *pair) for pair in zip(old, new, strict=True)])
        if all(isinstance(value, int) for value in new):  # counts, and yes or no
            return np.where(before == after, 0.0, np.inf)
        rtol, atol, noise = self.tolerance
        largest = np.max(np.abs(after), initial=0.0, where=np.isfinite(after))
        size = max(largest, _USUAL_SIZES.get(kind, _LEAST_SIZE) / kind.scale(self.system))
        slack: Array | float = 0.0
        if self.searched:
            moved = self.moved if len(self.moved) == len(after) else self.moved.any()
            slack = SEARCH_SLACK * size * moved
            rtol += SEARCH_STEP * name.startswith("best_")
        # A life spans many decades, and each of its values is good to its own last digits.
        allowed = rtol * np.abs(after) + atol + slack + noise * (size if kind in _USUAL_SIZES else min(size, 1.0))
        same = (before == after) | (np.isnan(before) & np.isnan(after))
        return np.where(same, 0.0, np.nan_to_num(np.abs(after - before) / allowed, nan=np.inf, posinf=np.inf))

    def _cell_excess(self, name: str, kind: Kind, old: Any, new: Any) -> float:
        if old == new:
            return 0.0
        if _is_number(old) and _is_number(new) and _floats([old]) is not None:
            return float(self._excess(name, kind, [old], [new])[0])
        return 0.0 if name in ("status", "warnings") and self._same_words(old, new) else math.inf

    def warnings(self, stored: Mapping[str, Any], computed: Mapping[str, Any]) -> Iterator[Difference]:
        """Warnings are paired by their words, and then by their codes."""
        old, new = (
            list(zip_longest(*(_listed(document.get(part, [])) for part in _WARNINGS)))
            for document in (stored, computed)
        )
        changes = []
        for text, code in old:
            alike = [pair for pair in new if pair[1] == code or self.other_version]
            if same := [pair for pair in alike if self._same_words(text, pair[0])]:
                new.remove(same[0])
            elif same := [pair for pair in alike if pair[1] == code]:
                new.remove(same[0])
                self.notes.append(f"warnings: {code} now reads {shown(same[0][0])}")
            else:
                changes.append(Difference(f"warnings: {shown(text or code)}", text, _ABSENT))
        changes += [Difference(f"warnings: {shown(text)}", _ABSENT, text) for text, _ in new]
        if self.other_version:
            self.notes += map(str, changes)
        else:
            yield from changes

    def _same_words(self, old: Any, new: Any) -> bool:
        """Whether two messages have the same words, and the same numbers within the tolerance."""
        if not (isinstance(old, str) and isinstance(new, str)):
            return False
        before, after = _NUMBER.split(old), _NUMBER.split(new)
        rtol = self.tolerance.rtol + 0.02 * self.moved.any()  # a message may give only three digits
        return before[::2] == after[::2] and all(
            math.isclose(float(a), float(b), rel_tol=rtol) for a, b in zip(before[1::2], after[1::2], strict=True)
        )


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _floats(values: list[Any]) -> Array | None:
    """The values with NaN for null, or None unless they are all numbers."""
    if not set(map(type, values)) <= {int, float, bool, type(None)}:
        return None
    try:
        return np.array(values, dtype=float)
    except OverflowError:
        return None


def shown(value: Any) -> str:
    """A value of a JSON document, short enough for a line."""
    text = f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 120 else text[:117] + "..."
