"""Turn pydantic's findings into messages that name the key, the value and the remedy."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError

from autofret.errors import BadKeyError

MOST_SHOWN = 8
_REMEDIES = {
    "model_type": "must be a table, under a heading in square brackets or as { key = value }",
    "tuple_type": "must be a list, or tables under headings in double square brackets",
    "list_type": "must be a list, or tables under headings in double square brackets",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "string_type": "must be text in quotes",
}


def explain(error: ValidationError, data: Mapping[str, Any], remedy: Callable[[Sequence[str]], str]) -> str:
    """One line for each fault. `remedy` says what to do about a missing key, from its path."""
    findings = error.errors(include_url=False)
    lines = [_line(finding, data, remedy) for finding in findings[:MOST_SHOWN]]
    if len(findings) > MOST_SHOWN:
        lines.append(f"and {len(findings) - MOST_SHOWN} more")
    return "\n".join(lines)


def _line(finding: Mapping[str, Any], data: Mapping[str, Any], remedy: Callable[[Sequence[str]], str]) -> str:
    path, value = list(finding["loc"]), finding["input"]
    cause = finding.get("ctx", {}).get("error")
    if isinstance(cause, BadKeyError):
        inner = cause.key.split(".")
        path, value, problem = path + inner, _look_up(value, inner), cause.problem
    elif finding["type"] == "missing":
        value, problem = None, f"is missing; {remedy([part for part in path if isinstance(part, str)])}"
    else:
        message = finding["msg"]
        problem = str(cause) if cause else _REMEDIES.get(finding["type"], message[:1].lower() + message[1:])
    key = ".".join(str(part + 1) if isinstance(part, int) else part for part in path) or "the case"
    file = _look_up(data, [*path[:1], "file"])
    source = f" (from {file})" if isinstance(file, str) and _look_up(data, path) is None else ""
    shown = "" if value is None or isinstance(value, Mapping | BaseModel) else f" = {_show(value)}"
    return f"{key}{shown}{source}: {problem}"


def _look_up(data: Any, path: Sequence[Any]) -> Any:
    for part in path:
        data = data.get(part) if isinstance(data, Mapping) else getattr(data, str(part), None)
    return None if callable(data) else data


def _show(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = f'"{value}"' if isinstance(value, str) else f"{value:.12g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."
