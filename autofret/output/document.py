"""The JSON document of a result. It holds no date or path, so that a run can be repeated to the byte."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from numpy.typing import NDArray
from pydantic_core import to_json as encode_json

from autofret.output.values import exported, listed
from autofret.result import Result, Values, Verdict
from autofret.units import LENGTH, STRESS, TEXT, System
from autofret.version import VERSION

FORMAT = 1


def to_document(result: Result) -> dict[str, Any]:
    """A result as plain data. `case` is always in mm and MPa; `units` gives the units of the rest."""
    return _document(result, listed)


def _document(result: Result, convert: Callable[[NDArray[Any]], Any]) -> dict[str, Any]:
    system = result.case.output.units
    parts: dict[str, Values] = {"summary": result.summary, **result.tables}
    units = {"system": system, "length": LENGTH.unit(system), "stress": STRESS.unit(system)}
    for values in parts.values():
        units |= {name: q.kind.unit(system) for name, q in values.quantities.items() if q.kind.unit(system)}
    return {
        "format": FORMAT,
        "command": result.command,
        "version": VERSION,
        "case": result.case.resolved(),
        "units": units,
        **{
            part: {name: convert(exported(values[name], q.kind, system)) for name, q in values.quantities.items()}
            for part, values in parts.items()
        },
        **({"requirements": _requirements(result.requirements, system)} if result.requirements else {}),
        "warnings": list(result.warnings),
        "warning_codes": list(result.warning_codes),
    }


def _requirements(verdicts: Sequence[Verdict], system: System) -> dict[str, list[Any]]:
    """Columns, like any table. A value that is a word stands in the summary alone."""
    numbers = [math.nan if one.value is None or one.quantity.kind is TEXT else float(one.value) for one in verdicts]
    kinds = [one.quantity.kind for one in verdicts]
    return {
        "key": [one.quantity.name for one in verdicts],
        "requirement": [one.requirement for one in verdicts],
        "value": [listed(exported(number, kind, system)) for number, kind in zip(numbers, kinds, strict=True)],
        "unit": [kind.unit(system) for kind in kinds],
        "met": [one.met for one in verdicts],
        "judged_by": [one.judged_by for one in verdicts],
    }


def to_json(result: Result) -> str:
    """The text of a result's JSON file."""
    return b"".join(json_chunks(result)).decode()


def json_chunks(result: Result) -> Iterator[bytes]:
    """That text a column at a time, which takes far less memory for long tables."""
    return encoded(_document(result, lambda array: partial(listed, array)))


def dump(document: dict[str, Any]) -> str:
    """The text of any document."""
    return b"".join(encoded(document)).decode()


def encoded(document: dict[str, Any]) -> Iterator[bytes]:
    """ASCII JSON with a line for each value or column, so that a change in a stored result reads well in a diff.

    To keep a long column out of memory until its turn, give a function that returns it as a list or an iterator.
    """
    yield from _encoded(document, "")
    yield b"\n"


def _encoded(value: Any, indent: str) -> Iterator[bytes]:
    if callable(value):
        value = value()
    if isinstance(value, dict) and value:
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' if place else '{'}\n{indent}  {json.dumps(key)}: ".encode()
            yield from _encoded(item, indent + "  ")
        yield f"\n{indent}}}".encode()
    elif isinstance(value, Iterator):
        yield b"["
        for place, text in enumerate(map(lru_cache(typed=True)(json.dumps), value)):
            yield f",{text}".encode() if place else text.encode()
        yield b"]"
    elif isinstance(value, list) and value and isinstance(value[0], float):
        yield encode_json(value)  # ten times the standard library's speed on long columns
    else:
        yield json.dumps(value, allow_nan=False).encode()
