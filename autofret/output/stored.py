"""The files in which a result is stored, and reading its JSON document back."""

import json
from pathlib import Path
from typing import Any, NoReturn

from autofret.case.files import read_text
from autofret.errors import CaseError
from autofret.output.delimited import csv_chunks, main_table
from autofret.output.document import FORMAT, json_chunks
from autofret.output.files import Content
from autofret.result import Result

MAX_BYTES = 256 * 2**20
_SHAPE = {"format": int, "command": str, "case": dict, "summary": dict}


class NotAResultError(CaseError):
    """A sound JSON file that is something else, such as an editor's settings."""


def result_files(result: Result, stem: Path) -> dict[Path, Content]:
    """The data files of a result, each named `stem` and its ending. Their text is made as it is written."""
    system = result.case.output.units
    contents: dict[str, Content] = {"csv": csv_chunks(main_table(result), system), "json": json_chunks(result)}
    contents |= {f"{name}.csv": csv_chunks(table, system) for name, table in list(result.tables.items())[1:]}
    contents.update(result.files)
    return {stem.with_name(f"{stem.name}.{ending}"): content for ending, content in contents.items()}


def read_stored(path: Path) -> dict[str, Any]:
    """The document in a file that autofret wrote, in the current format."""
    text = read_text(path, MAX_BYTES)
    try:
        document = json.loads(text, parse_constant=_refuse)
    except (ValueError, RecursionError) as error:
        raise CaseError(f"{path}: is not valid JSON ({error}); give a result file that autofret wrote") from None
    entries = document if isinstance(document, dict) else {}
    for key, kind in _SHAPE.items():
        if not isinstance(entries.get(key), kind):
            foreign = len(entries.keys() & _SHAPE) < 2 or entries.get("command") == "check"
            fault = NotAResultError if foreign else CaseError
            raise fault(f"{path}: has no {key!r} entry; give a result file that autofret wrote")
    if entries["format"] != FORMAT:
        raise CaseError(f"{path}: has format {entries['format']}, and this autofret reads {FORMAT}; upgrade autofret")
    return entries


def _refuse(word: str) -> NoReturn:
    raise ValueError(f"it holds {word}")
