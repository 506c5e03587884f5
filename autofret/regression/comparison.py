"""Compare a stored JSON document with the same one computed again."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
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
_NUMBER = re.compile(r"([0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)")
_ABSENT: Any = object()


class Tolerance(NamedTuple):
    """A number may be off by `rtol` of itself, plus `atol` in its stored unit, plus `noise` of its usual size."""

    rtol: float = RTOL
    atol: float = 0.0
    noise: float = NOISE


class Difference(NamedTuple):
    """One value that differs, or the worst of `count` in a column. `excess` is in multiples of the tolerance."""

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
        text = f"{place}: stored {_shown(self.stored)}, now {_shown(self.computed)} {self.unit}".rstrip()
        if math.isfinite(self.excess) and _is_number(self.stored) and self.stored:
            text += f" ({100 * (self.computed - self.stored) / abs(self.stored):+.3g} %)"
        return text + (f"; {self.count_of_rows} rows differ" if self.count_of_rows > 1 else "")


def differences(
    stored: Mapping[str, Any], computed: Mapping[str, Any], kinds: Mapping[str, Kind], tolerance: Tolerance
) -> list[Difference]:
    """All that differs but the version and the case, the worst first. `kinds` has the kind of each quantity."""
    comparison = _Comparison(stored, computed, kinds, tolerance)
    found = [
        difference
        for part in {**computed, **stored}
        if part not in _INPUTS
        for difference in comparison.part(part, stored.get(part, _ABSENT), computed.get(part, _ABSENT))
    ]
    return sorted(found, key=lambda difference: (not difference.key.startswith("summary"), -difference.excess))


class _Comparison:
    def __init__(
        self, stored: Mapping[str, Any], computed: Mapping[str, Any], kinds: Mapping[str, Kind], tolerance: Tolerance
    ) -> None:
        self.kinds, self.tolerance = kinds, tolerance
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
        if part == "warnings" and isinstance(old, list):
            yield from self._warnings(old, new)
        elif isinstance(old, dict) and isinstance(new, dict):
            for name in {**new, **old}:
                yield from self._entry(f"{part}.{name}", name, old.get(name, _ABSENT), new.get(name, _ABSENT))
        elif old != new:
            yield Difference(part, old, new)

    def _entry(self, key: str, name: str, old: Any, new: Any) -> Iterator[Difference]:
        is_column = isinstance(new, list)
        if old is _ABSENT or new is _ABSENT or isinstance(old, list) != is_column:
            yield Difference(key, old, new)
            return
        if is_column and len(old) != len(new):
            yield Difference(key, len(old), len(new), unit="rows")
            return
        old, new, kind = _listed(old), _listed(new), self.kinds.get(name, NUMBER)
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

    def _warnings(self, old: list[Any], new: list[str]) -> Iterator[Difference]:
        left = list(new)
        for text in old:
            if (match := next((other for other in left if self._same_words(text, other)), None)) is None:
                yield Difference(f"warnings: {_shown(text)}", text, _ABSENT)
            else:
                left.remove(match)
        yield from (Difference(f"warnings: {_shown(text)}", _ABSENT, text) for text in left)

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


def _shown(value: Any) -> str:
    text = f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 120 else text[:117] + "..."
