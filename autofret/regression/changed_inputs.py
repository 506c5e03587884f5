"""What has changed between a stored case and that of its file, in words."""

import math
from collections.abc import Iterator
from typing import Any

from autofret.regression.comparison import shown

SAME_INPUT = 1e-9  # relative; a number that is written in another unit differs in its last digits


def changed_inputs(stored: Any, now: Any, key: str = "case") -> Iterator[str]:
    """A line for each value that differs between two resolved cases, and one for each list of values.

    >>> list(changed_inputs({"steps": [{"pressure": 700.0}]}, {"steps": [{"pressure": 750.0}], "title": "New"}))
    ['case.steps.1.pressure: stored 700, now 750', 'case.title: stored nothing, now "New"']
    """
    before, after = _entries(stored), _entries(now)
    if before is not None and after is not None:
        for name in before | after:
            yield from changed_inputs(before.get(name), after.get(name), f"{key}.{name}")
    elif isinstance(stored, list) and isinstance(now, list):
        if len(stored) != len(now):
            yield f"{key}: stored {len(stored)} entries, now {len(now)}"
        elif places := [place for place, pair in enumerate(zip(stored, now, strict=True)) if not _same(*pair)]:
            more = f"; {len(places)} entries differ" if len(places) > 1 else ""
            yield _change(f"{key}.{places[0] + 1}", stored[places[0]], now[places[0]]) + more
    elif not _same(stored, now):
        yield _change(key, stored, now)


def _entries(value: Any) -> dict[str, Any] | None:
    """Of a table, of a list of tables by their numbers, or of nothing. None for any other value."""
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        return {str(number): item for number, item in enumerate(value, 1)}
    return {} if value is None else value if isinstance(value, dict) else None


def _same(stored: Any, now: Any) -> bool:
    if isinstance(stored, float) and isinstance(now, float):
        return math.isclose(stored, now, rel_tol=SAME_INPUT)
    return bool(stored == now)


def _change(key: str, stored: Any, now: Any) -> str:
    before, after = ("nothing" if value is None else shown(value) for value in (stored, now))
    return f"{key}: stored {before}, now {after}"
