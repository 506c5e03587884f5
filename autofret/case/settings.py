"""Overrides of case keys, as `--set` and studies make them."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, Protocol

from pydantic import BaseModel

from autofret.cautions import Caution
from autofret.errors import CaseError

MAX_DEPTH = 8
# These choose what the other keys of their table mean, so they are set first.
SELECTORS = ("name", "file", "type", "law")


class Settable(Protocol):
    """What setting a key asks of the model of a table."""

    def child(self, key: str) -> Settable: ...
    def holds_text(self, key: str) -> bool: ...
    def override(self, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]: ...


class AsTyped(str):
    """A value from the command line. Only its key tells whether `4340.10` is a number or a name."""

    def value(self, is_text: bool) -> object:
        parsed = parse_value(self)
        return self.strip() if is_text and not isinstance(parsed, str) else parsed


def parse_value(text: str) -> object:
    """A TOML value if `text` is one, and otherwise the text, so that `closed` and `2.5 in` need no quotes."""
    try:
        parsed = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return text.strip()
    value = parsed["value"]
    commented = "#" in text and not isinstance(value, str)
    return text.strip() if len(parsed) > 1 or commented or hasattr(value, "isoformat") else value


def parse_settings(texts: Sequence[str]) -> dict[str, object]:
    """`KEY=VALUE` strings as a mapping."""
    settings: dict[str, object] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals or not value.strip():
            raise CaseError(f"--set {text}: write KEY=VALUE, as in --set cylinder.outer_radius=25")
        settings.pop(key.strip(), None)
        settings[key.strip()] = AsTyped(value)
    return settings


def apply_settings(model: Settable, data: Mapping[str, Any], settings: Mapping[str, object]) -> dict[str, Any]:
    """A copy of `data` with dotted keys set. Tables that no key touches are shared with `data`, not copied.

    An entry of a list is reached by its number, from 1: `steps.2.pressure`.
    """
    result = dict(data)
    for key in sorted(settings, key=_order):
        path = key.split(".")
        if not all(path) or len(path) > MAX_DEPTH:
            raise CaseError(f"{key!r} is not a case key; write table.key, as in cylinder.outer_radius")
        result = _set(model, result, path, settings[key], key)
    return result


def rivals(model: Settable, keys: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of keys of which setting the second would drop the first."""
    pairs = []
    for first, second in combinations(keys, 2):
        (*table, one), (*other_table, other) = first.split("."), second.split(".")
        holder = model
        for name in table:
            holder = holder if name.isdecimal() else holder.child(name)
        if table == other_table and one != "type" and one not in holder.override({one: 0}, other, 0):
            pairs.append((first, second))
    return pairs


def rival_settings(model: Settable, settings: Mapping[str, object]) -> list[Caution]:
    """A warning for each setting that another one replaces."""
    words = "{1} replaces {0}, which says the same thing and is not used; set only one of them"
    return [Caution("rival-settings", words.format(*pair)) for pair in rivals(model, sorted(settings, key=_order))]


def _order(key: str) -> tuple[int, bool]:
    return key.count("."), key.rpartition(".")[2] not in SELECTORS


def _set(model: Settable, data: Any, path: Sequence[str], value: object, key: str) -> Any:
    name, rest = path[0], path[1:]
    if isinstance(value, AsTyped) and not rest:
        value = value.value(model.holds_text(name))
    if isinstance(data, BaseModel):
        data = data.model_dump(exclude_none=True)
    if isinstance(data, list | tuple):
        if not (name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(data)):
            raise CaseError(f"{key}: {name!r} is not an entry of that list; give a number from 1 to {len(data)}")
        items = list(data)
        items[int(name) - 1] = _set(model, items[int(name) - 1], rest, value, key) if rest else value
        return items
    if not isinstance(data, Mapping):
        raise CaseError(f"{key}: the key before {name!r} holds a value, not a table; check the spelling")
    if rest:
        value = _set(model.child(name), data.get(name, {}), rest, value, key)
    return model.override(data, name, value)
