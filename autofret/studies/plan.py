"""The `[study]` table: what to run, and what to vary."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from pydantic import StrictBool

from autofret.case.base import BaseCase
from autofret.case.settings import MAX_DEPTH
from autofret.case.table import Table
from autofret.cautions import Caution
from autofret.errors import CaseError
from autofret.keys import Choice, Count, Key, Number, Numbers
from autofret.registry import CALCULATORS
from autofret.studies.correlation import Correlations
from autofret.studies.factors import MAX_ROWS
from autofret.units import NUMBER

MAX_FAILURE_COUNTS = 10
DIALECT_KEYS = ("encoding", "separator", "decimal", "sheet")  # how to read a table of cases


def plain(value: Any, depth: int = 0) -> Any:
    """A value as JSON can hold it. What it cannot, such as NaN or a date, becomes text for its key to refuse."""
    if depth > 2 * MAX_DEPTH:
        raise CaseError("a value is nested too deeply; check its brackets")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, int) and value.bit_length() > 1000:
        return "inf"
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Table):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, Mapping):
        return {str(key): plain(item, depth + 1) for key, item in value.items()}
    return [plain(item, depth + 1) for item in value] if isinstance(value, Iterable) else str(value)


def dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as one with dotted keys: in TOML, `cylinder.ends = ...` makes a table `cylinder`."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= dotted(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {prefix + key: value}
    return flat


class _Lists(Key):
    """A table of lists; with `texts`, of lists or of strings."""

    def __init__(self, description: str, texts: bool = False) -> None:
        super().__init__(description)
        self.kinds = (list, str) if texts else (list,)

    def parse(self, value: object) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise CaseError("must be a table of keys, each with its values")
        lists = dotted(value)
        for key, items in lists.items():
            if not isinstance(items, self.kinds):
                raise CaseError(f"{key} must have a list of values in square brackets")
        return lists

    def json_schema(self) -> dict[str, Any]:
        values = {"type": ["array", "object", *(["string"] if str in self.kinds else [])]}
        return {"description": self.description, "type": "object", "additionalProperties": values}


class _Cycles(Numbers):
    """One count of cycles, or several: in a list, or in text with commas."""

    def __init__(self, description: str) -> None:
        super().__init__(Number(NUMBER, description, above=0), shortest=0, longest=MAX_FAILURE_COUNTS)

    def parse(self, value: object) -> tuple[float, ...]:
        counts: list[object] = []
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, str) and re.search(r"(?<![0-9.eE+])[0-9]{1,3},[0-9]{3}(?![0-9.eE])", item):
                raise CaseError("write a count without thousands marks, as in 1e5; between counts, put ', '")
            counts += item.split(",") if isinstance(item, str) else [item]
        return tuple(dict.fromkeys(super().parse(counts)))

    def json_schema(self) -> dict[str, Any]:
        return super().json_schema() | {"type": ["number", "string", "array"]}


class Plan(Table):
    """A study, with its table of cases and its material files read in."""

    command: Annotated[str, Choice("the calculator", list(CALCULATORS))] = "unload"
    vary: Annotated[dict[str, Any], _Lists("keys with their values, range or distribution", texts=True)] = {}
    correlate: Annotated[dict[str, float], Correlations("pairs of random keys with their correlation")] = {}
    samples: Annotated[int, Count("number of random samples", at_least=1, at_most=MAX_ROWS)] | None = None
    seed: Annotated[int, Count("start of the random numbers", at_least=0, at_most=2**53 - 1)] = 0
    failure_before: Annotated[tuple[float, ...], _Cycles("cycles for the probability of failure")] = ()
    thorough: StrictBool = False
    cases: Annotated[dict[str, list[Any]], _Lists("keys with a value for each row")] = {}
    labels: Annotated[dict[str, list[Any]], _Lists("names with a text for each row")] = {}
    notes: tuple[str, ...] = ()  # warnings about the table of cases and the files
    note_codes: tuple[str, ...] = ()
    # For a varied key such as material.file: each file's name with the table that it gives, or with its fault.
    files: dict[str, dict[str, dict[str, Any] | str]] = {}

    @classmethod
    def describe(cls, schema: dict[str, Any]) -> None:
        super().describe(schema)
        keys = schema["properties"]
        keys["cases"] |= {"description": "a table's file, or keys with a value a row", "type": ["string", "object"]}
        for name in DIALECT_KEYS:
            keys[name] = {"description": f"as --{name}, for the table of cases", "type": ["string", "integer"]}


def as_notes(warnings: Sequence[Caution]) -> dict[str, Any]:
    """The keys of a `Plan` that hold warnings."""
    return {"notes": tuple(map(str, warnings)), "note_codes": tuple(warning.code for warning in warnings)}


class StudyCase(BaseCase):
    """All that a study's rows are made from. Of `tables`, those that hold a varied key are as they were written."""

    tables: dict[str, Any]
    study: Plan

    def resolved(self) -> dict[str, Any]:
        plan = {key: value for key, value in self.study if value is not None and value not in ({}, ())}
        return self.tables | {"study": plan}


class _Holder(Table):
    study: Plan


def parse_plan(data: Mapping[str, Any]) -> Plan:
    """`Plan.parse`, with the full key in the message of a fault."""
    return _Holder.parse({"study": data}).study
