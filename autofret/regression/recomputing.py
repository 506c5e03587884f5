"""A stored result computed again, from the case in it or from a case file, and written again."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from autofret import registry
from autofret.case.base import BaseCase
from autofret.output.document import to_document
from autofret.output.files import Content, write_files
from autofret.output.stored import result_files
from autofret.running.single import function
from autofret.studies.inputs import Inputs, read_inputs
from autofret.studies.running import Study
from autofret.units import Kind


class Recomputed(NamedTuple):
    document: dict[str, Any]
    kinds: Mapping[str, Kind]
    files: Callable[[Path], Mapping[Path, Content]]  # from the stem of their names
    row_names: Sequence[str] = ()


def from_stored_case(stored: Mapping[str, Any], folder: Path) -> Recomputed:
    command = stored["command"]
    if command == "study":
        return run_study(read_inputs(stored["case"], {}, {}, folder))
    return run_calculator(command, registry.calculator(command).case.parse(stored["case"], folder))


def run_calculator(command: str, case: BaseCase) -> Recomputed:
    calculator = registry.calculator(command)
    result = function(command)(case)
    parts = result.summary, *result.tables.values()
    kinds = {name: quantity.kind for part in parts for name, quantity in part.quantities.items()}
    return Recomputed(to_document(result), kinds, partial(result_files, result), calculator.row_names)


def run_study(inputs: Inputs) -> Recomputed:
    with Study(inputs).run() as finished:
        table, document = b"".join(finished.journal.chunks()), b"".join(finished.json_chunks())
    quantities = {**finished.summary.quantities, **finished.store.quantities}
    kinds = {name: quantity.kind for name, quantity in quantities.items()}
    return Recomputed(
        json.loads(document), kinds, lambda stem: {Path(f"{stem}.csv"): table, Path(f"{stem}.json"): document}
    )


def rewrite(path: Path, command: str, recomputed: Recomputed) -> None:
    """Replace the JSON file, and those of the result's other files that lie beside it under their usual names."""
    stem = path.with_suffix("")
    files = dict(recomputed.files(stem))
    document = files.pop(stem.with_name(f"{stem.name}.json"))
    beside = {other: text for other, text in files.items() if stem.name.endswith(f".{command}") and other.exists()}
    write_files({path: document} | beside)
