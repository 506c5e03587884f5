"""The text of a material file."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from autofret.keys import Key
from autofret.materials.curves import CURVES
from autofret.materials.reverse import REVERSE_RULES

_WIDTH = 110


def material_text(material: Mapping[str, Any], comments: Mapping[str, Sequence[str]]) -> str:
    """TOML for the keys of a `[material]` table. `comments` holds the paragraphs above "", "curve" and "reverse"."""
    lines = [*_comment(comments[""]), "", "[material]"]
    for key, value in material.items():
        if not isinstance(value, Mapping):
            lines.append(_entry(key, value) + ("  # MPa" if key == "youngs_modulus" else ""))
    for name, laws in (("curve", CURVES), ("reverse", REVERSE_RULES)):
        lines += ["", *_comment(comments[name])]
        if name in material:
            law: Any = laws[material[name]["type"]]
            lines.append(f"[material.{name}]")
            lines += [_entry(key, value, law.KEYS.get(key)) for key, value in material[name].items()]
    return "\n".join(lines) + "\n"


def _comment(paragraphs: Sequence[str]) -> list[str]:
    texts = ("".join(char if char.isprintable() else " " for char in paragraph) for paragraph in paragraphs)
    return [
        line for text in texts for line in textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="#   ")
    ]


def _entry(key: str, value: Any, declared: Key | None = None) -> str:
    remark = f"  # {declared.json_schema()['description']}" if declared else ""
    if isinstance(value, list | tuple):
        items = " ".join(f"{item!r}," for item in value)
        rows = textwrap.wrap(items, _WIDTH, initial_indent="    ", subsequent_indent="    ", break_on_hyphens=False)
        return "\n".join([f"{key} = [{remark}", *rows, "]"])
    return tomli_w.dumps({key: value}).strip() + remark
