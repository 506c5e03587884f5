"""The `[material.curve]` and `[material.reverse]` tables, whose keys are those that each law declares."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

from pydantic import ConfigDict

from autofret.case.table import Table, check_keys, parse_key
from autofret.errors import BadKeyError
from autofret.keys import Choice
from autofret.materials.curves import CURVES
from autofret.materials.reverse import REVERSE_RULES


class LawTable(Table):
    """`type` chooses a law; the law's own keys become attributes."""

    model_config = ConfigDict(extra="allow")

    LAWS: ClassVar[Mapping[str, Any]]
    KEEPS_SHARED_KEYS: ClassVar[bool]  # when `type` changes

    type: str

    @property
    def constants(self) -> dict[str, Any]:
        """The law's keyword arguments."""
        return self.model_extra or {}

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if "type" not in given:
            check_keys(given, ["type", *{name: None for law in cls.LAWS.values() for name in law.KEYS}], ())
            raise BadKeyError("type", f"is missing; give one of: {', '.join(cls.LAWS)}")
        fields = {"type": parse_key("type", Choice("", list(cls.LAWS)), given["type"])}
        law = cls.LAWS[fields["type"]]
        check_keys(given, ["type", *law.KEYS], law.ALTERNATIVES)
        for name, key in law.KEYS.items():
            if name in given:
                fields[name] = parse_key(name, key, given[name])
            elif key.default is ...:
                raise BadKeyError(name, f"is missing; add it: {key.json_schema()['description']}")
            elif key.default is not None:
                fields[name] = key.default
        return fields

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        if key == "type" and data.get("type", value) != value:
            law = cls.LAWS.get(str(value))
            data = {name: old for name, old in data.items() if cls.KEEPS_SHARED_KEYS and law and name in law.KEYS}
        groups = [group for law in cls.LAWS.values() for group in law.ALTERNATIVES if key in group]
        return {name: old for name, old in data.items() if not any(name in group for group in groups)} | {key: value}

    def renumbered(self, numbers: Mapping[str, Any]) -> Self | None:
        if not numbers.keys() <= self.constants.keys():
            return None
        keys = self.LAWS[self.type].KEYS
        return self.model_copy(update={name: keys[name].parse(value) for name, value in numbers.items()})

    @classmethod
    def describe(cls, schema: dict[str, Any]) -> None:
        # No key is required, because a name or file beside this table may supply it.
        schema["properties"] = {"type": {"enum": list(cls.LAWS)}}
        schema["required"] = []
        schema["anyOf"] = [
            {
                "description": (law.__doc__ or name).strip().splitlines()[0],
                "properties": {"type": {"const": name}} | {key: law.KEYS[key].json_schema() for key in law.KEYS},
                "additionalProperties": False,
            }
            for name, law in cls.LAWS.items()
        ]


class CurveTable(LawTable):
    """The forward curve."""

    LAWS = CURVES
    KEEPS_SHARED_KEYS = True


class ReverseTable(LawTable):
    """The reverse rule."""

    LAWS = REVERSE_RULES
    KEEPS_SHARED_KEYS = False
