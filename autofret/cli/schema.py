"""The `schema` command."""

import json
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from autofret import registry
from autofret.case.base import INPUT_UNITS
from autofret.case.material import Material
from autofret.studies.plan import Plan

Schema = dict[str, Any]

_HELP = "The calculator whose case to describe, or `material` for a material file."


def schema(command: Annotated[str, typer.Argument(help=_HELP)] = "unload") -> None:
    described = _material_file() if command == "material" else _case_file(command)
    print(json.dumps({"$schema": "https://json-schema.org/draft/2020-12/schema"} | described, indent=2))


def _case_file(command: str) -> Schema:
    """With `[study]` no key is required, since the study may vary it."""
    case = registry.calculator(command).case.model_json_schema()
    required = _required_keys(case, case["$defs"])
    for table in (case, *case["$defs"].values()):
        table.pop("required", None)
    case["properties"]["study"] = Plan.model_json_schema()
    return case | {"if": {"required": ["study"]}, "else": required}


def _required_keys(part: Schema, tables: Mapping[str, Schema]) -> Schema:
    """Of all that a schema says, only which keys must be given."""
    if "$ref" in part:
        return _required_keys(tables[part["$ref"].rpartition("/")[2]], tables)
    if "properties" not in part and (choices := part.get("anyOf") or part.get("allOf")):  # as for an optional table
        return _required_keys(choices[0], tables)
    keys = {name: _required_keys(key, tables) for name, key in part.get("properties", {}).items()}
    found = {
        "required": part.get("required"),
        "properties": {name: key for name, key in keys.items() if key},
        "items": _required_keys(part["items"], tables) if "items" in part else None,
    }
    return {word: value for word, value in found.items() if value}


def _material_file() -> Schema:
    """Its keys stand at the top, or under `[material]`, beside which any other table is passed over."""
    material = Material.model_json_schema()
    tables = material.pop("$defs") | {"Material": material}
    reference = {"$ref": "#/$defs/Material"}
    under_heading = {"properties": {"material": reference, "input_units": INPUT_UNITS.json_schema()}}
    return {"$defs": tables, "if": {"required": ["material"]}, "then": under_heading, "else": reference}
