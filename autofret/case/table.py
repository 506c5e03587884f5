"""The base of every table in a case file."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import core_schema

from autofret.case.messages import explain
from autofret.errors import BadKeyError, CaseError
from autofret.keys import Choice, Key, Number, did_you_mean
from autofret.units import Kind, System, is_bare

Groups = tuple[tuple[str, ...], ...]
Change = Callable[[str, Any, Kind], Any]  # from a dotted key, its value and its kind to the new value


class Table(BaseModel):
    """A table of a case file. An unknown key is refused with the nearest known one.

    A validator reports a fault by raising `BadKeyError(key, problem)`, with the key relative to its own table.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    # Groups of keys that say the same thing. Exactly one of each group is given; `--set` on one drops the others.
    ALTERNATIVES: ClassVar[Groups] = ()
    ALTERNATIVES_REQUIRED: ClassVar[bool] = True
    # Keys that are not fields, because `prepare` turns them into fields.
    OTHER_KEYS: ClassVar[Mapping[str, Key]] = {}
    # Whether a name or a file may supply the fields, so that the schema requires none of them.
    SUPPLIED_ELSEWHERE: ClassVar[bool] = False

    @model_validator(mode="before")
    @classmethod
    def _check_and_prepare(cls, data: Any, info: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        given = {key: value for key, value in data.items() if value is not None}
        return cls.prepare(given, (info.context or {}).get("folder", _HERE))

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        """Check the keys as they were written, and return the fields. File names are relative to `folder`.

        A table among the values may be a `Table` already.
        """
        known = _known_keys(cls)
        for key in sorted(unknown := given.keys() - known.keys(), key=str):
            if key == "input_units":
                raise BadKeyError(key, "belongs at the top of the case, above its first table")
            if home := next((name for name in cls.model_fields if key in declared(cls.child(name))), None):
                raise BadKeyError(key, f"is not a known key here; it belongs in the table {home}, as {home}.{key}")
        if unknown or cls.ALTERNATIVES:
            check_keys(given, known, cls.ALTERNATIVES, cls.ALTERNATIVES_REQUIRED)
        return given

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        """A copy of this table's data with one key set, and without the keys that it replaces."""
        rivals = {other for group in cls.ALTERNATIVES if key in group for other in group}
        return {name: old for name, old in data.items() if name not in rivals} | {key: value}

    def renumbered(self, numbers: Mapping[str, Any]) -> Self | None:
        """A quick way to this table with other values of dotted keys that it has, if there is one; otherwise None.

        It is the table that setting those keys would give. Raises `ValueError` if that has a fault.
        """
        return None

    @classmethod
    def child(cls, key: str) -> type[Table]:
        """The model of the table, or list of tables, under `key`; a plain `Table` if there is none."""
        pending = [cls.model_fields[key].annotation] if key in cls.model_fields else []
        while pending:
            annotation = pending.pop()
            if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, Table):
                return annotation
            pending += get_args(annotation)
        return Table

    @classmethod
    def holds_text(cls, key: str) -> bool:
        """Whether the value under `key` is free text, even if it looks like a number."""
        return isinstance(declared(cls).get(key), Title)

    @classmethod
    def with_bare(cls, data: Any, change: Change, prefix: str = "") -> Any:
        """A table's data, with `change` applied to each bare number whose unit differs between the systems."""
        if isinstance(data, list | tuple):
            return [cls.with_bare(item, change, f"{prefix}{place}.") for place, item in enumerate(data, 1)]
        if not isinstance(data, Mapping):
            return data
        keys = declared(cls)
        return {
            name: changed_bare(keys.get(name), value, f"{prefix}{name}", change)
            if cls.child(name) is Table
            else cls.child(name).with_bare(value, change, f"{prefix}{name}.")
            for name, value in data.items()
        }

    @classmethod
    def parse(cls, data: Mapping[str, Any], folder: Path | None = None) -> Self:
        """`model_validate`, but raising a `CaseError` that names each key at fault and the remedy."""
        try:
            return cls.model_validate(data, context={"folder": folder or _HERE})
        except ValidationError as error:
            raise CaseError(explain(error, data, cls._missing)) from None

    @classmethod
    def _missing(cls, path: Sequence[str]) -> str:
        """What to do about a required key, or table, that is not given."""
        model: type[Table] = cls
        for table in path[:-1]:
            model = model.child(table)
        if model.child(path[-1]) is not Table:
            return f"add the [{'.'.join(path)}] table (autofret new writes a starter case)"
        key = declared(model).get(path[-1])
        if isinstance(key, Choice):
            return f"give one of: {', '.join(key.words)}"
        return f"add it: {key.json_schema()['description']}" if isinstance(key, Key) else "add it"

    @classmethod
    def __get_pydantic_json_schema__(cls, fields: Any, handler: Any) -> dict[str, Any]:
        cls.model_rebuild()  # older pydantic cannot write a default of a table whose build is still deferred
        schema: dict[str, Any] = handler(fields)
        cls.describe(handler.resolve_ref_schema(schema))
        return schema

    @classmethod
    def describe(cls, schema: dict[str, Any]) -> None:
        """Change the fields' JSON Schema into that of the keys as users write them."""
        schema["properties"] |= {name: key.json_schema() for name, key in cls.OTHER_KEYS.items()}
        grouped = {name for group in cls.ALTERNATIVES for name in group}
        required = () if cls.SUPPLIED_ELSEWHERE else schema.get("required", ())
        schema["required"] = [name for name in required if name not in grouped]


_HERE = Path()


@functools.cache
def _known_keys(model: type[Table]) -> dict[str, None]:
    return dict.fromkeys([*model.model_fields, *model.OTHER_KEYS])


def declared(model: type[Table]) -> dict[str, Any]:
    """Each key of a table with its `Key`, or with its annotation if it has none. Of laws, all the keys of any."""
    keys: dict[str, Any] = dict(model.OTHER_KEYS)
    for name, field in model.model_fields.items():
        parts = [*field.metadata, field.annotation]
        for part in parts:
            parts += get_args(part)
        container = next((get_origin(part) for part in parts if get_origin(part) in (tuple, list, dict)), None)
        plain = container or next((kind for kind in (bool, str) if kind in parts), None)
        keys[name] = next((part for part in parts if isinstance(part, Key)), plain)
    for law in getattr(model, "LAWS", {}).values():
        keys = dict(law.KEYS) | keys
    return keys


def check_keys(given: Collection[str], known: Collection[str], groups: Groups, required: bool = True) -> None:
    """Refuse an unknown key, two keys of one group and, if `required`, a group with none."""
    for key in given:
        if key not in known:
            hint = did_you_mean(str(key), list(known))
            raise BadKeyError(str(key), f"is not a known key; {hint}use one of: {', '.join(known)}")
    for group in groups:
        present: Sequence[str] = [key for key in group if key in given]
        if len(present) > 1:
            raise BadKeyError(present[0], f"is given together with {' and '.join(present[1:])}; keep exactly one")
        if required and not present:
            raise BadKeyError(group[0], f"is missing; give exactly one of: {', '.join(group)}")


def parse_key(name: str, key: Key, value: object) -> Any:
    """`key.parse`, blaming `name` for a fault."""
    try:
        return key.parse(value)
    except CaseError as error:
        raise BadKeyError(name, str(error)) from None


def changed_bare(key: object, value: Any, name: str, change: Change) -> Any:
    """`Table.with_bare` for the value of one key, which may be a list or a table of numbers."""
    number = getattr(key, "item", key)
    if not isinstance(number, Number) or number.kind.us == number.kind.si:
        return value
    if isinstance(value, Mapping):
        return {entry: changed_bare(number, item, name, change) for entry, item in value.items()}
    if isinstance(value, list | tuple):
        return [changed_bare(number, item, name, change) for item in value]
    return change(name, value, number.kind) if is_bare(value) else value


def with_unit(system: System) -> Change:
    """The change that gives a bare number its unit in a system."""
    return lambda key, value, kind: f"{value} {kind.unit(system)}"


class Title(Key):
    """Free text. A bare number, as a shell loop makes with `--set title=25`, counts as text."""

    def parse(self, value: object) -> str:
        if not isinstance(value, str | int | float) or len(str(value)) > 1000:
            raise CaseError("give text in quotes, of at most 1000 characters")
        return str(value)

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> Any:
        """A field is stored, and so must be valid Unicode. The name of a file to open keeps its bytes."""
        return core_schema.no_info_plain_validator_function(
            lambda value: self.parse(value).encode("utf-8", "replace").decode("utf-8")
        )

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "type": "string"}
