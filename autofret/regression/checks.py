"""`check`: compute stored results again from the cases that they hold, and compare."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

from autofret import registry
from autofret.case.base import parse_key
from autofret.errors import AutofretError, CaseError, NoSolutionError
from autofret.keys import Number
from autofret.output.document import to_document
from autofret.output.files import Content, write_files
from autofret.output.stored import NotAResultError, read_stored, result_files
from autofret.regression.comparison import NOISE, RTOL, Difference, Tolerance, compare
from autofret.studies.inputs import read_inputs
from autofret.studies.running import Progress, Study
from autofret.units import FRACTION, NUMBER, Kind

MAX_FILES = 100_000
_SHARE = Number(FRACTION, "", at_least=0, below=1)

Place = str | os.PathLike[str]


class Checked(NamedTuple):
    """One file. `problem` says why it has no comparison: it is unreadable, no result, or has no solution any more."""

    path: Path
    status: Literal["ok", "differs", "updated", "error", "skipped"]
    differences: Sequence[Difference] = ()
    problem: str = ""
    notes: Sequence[str] = ()  # what another version, or other words, changed without harm

    @property
    def findings(self) -> list[str]:
        """The differences, the worst first, or the problem, in words."""
        return [self.problem] if self.problem else [str(difference) for difference in self.differences]


@dataclass(frozen=True)
class Report:
    """What `check` found. It is true if every stored result holds, so `assert autofret.check(folder)` is a test."""

    files: tuple[Checked, ...]
    tolerance: Tolerance

    def count(self, status: str) -> int:
        return sum(file.status == status for file in self.files)

    @property
    def exit_code(self) -> int:
        return 2 if self.count("error") else 1 if self.count("differs") else 0

    @property
    def ok(self) -> bool:
        return self.exit_code == 0

    def __bool__(self) -> bool:
        return self.ok


def check(
    stored: Place | Iterable[Place],
    *,
    rtol: float | str = RTOL,
    atol: float | str = 0.0,
    noise: float | str = NOISE,
    update: bool = False,
    progress: Progress = lambda done, total: None,
) -> Report:
    """Check JSON results, given as files or as folders to search. With `update`, rewrite those that differ,
    or have notes.

    A file that cannot be read gets the status "error". Raises `CaseError` if a path holds no result at all.
    """
    tolerance = Tolerance(
        parse_key("--rtol", _SHARE, rtol),
        parse_key("--atol", Number(NUMBER, "", at_least=0), atol),
        parse_key("--noise", _SHARE, noise),
    )
    places = [Path(stored)] if isinstance(stored, str | os.PathLike) else [Path(place) for place in stored]
    if not places:
        raise CaseError("nothing to check; give the files or folders of the stored results")
    found = {place: list(_json_files(place)) for place in places}
    checked: dict[str, Checked] = {}
    for place, paths in found.items():
        for path in paths:
            progress(len(checked), sum(map(len, found.values())))
            if path == place or os.path.realpath(path) not in checked:
                checked[os.path.realpath(path)] = _check_file(path, tolerance, update, named=path == place)
        if all(checked[os.path.realpath(path)].status == "skipped" for path in paths):
            raise CaseError(f"{place}: holds no stored result; write some with a command such as autofret unload")
    return Report(tuple(checked.values()), tolerance)


def _json_files(place: Path) -> Iterator[Path]:
    """The file itself, or the JSON files in a folder and below it, in order. Hidden ones are left out."""
    if not os.path.exists(place):
        raise CaseError(f"{place}: no such file or folder; check the name")
    if not place.is_dir():
        yield place
        return

    def refuse(error: OSError) -> None:
        raise CaseError(f"{error.filename}: cannot be read ({error.strerror}); give a readable folder")

    count = 0
    for folder, folders, names in os.walk(place, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if name.lower().endswith(".json") and not name.startswith("."):
                if (count := count + 1) > MAX_FILES:
                    raise CaseError(f"{place}: has more than {MAX_FILES:,} JSON files; check it in parts")
                yield Path(folder, name)


def _check_file(path: Path, tolerance: Tolerance, update: bool, named: bool) -> Checked:
    try:
        stored = read_stored(path)
        recomputed = _recompute(stored, path.parent)
        found, notes = compare(stored, recomputed.document, recomputed.kinds, tolerance, recomputed.row_names)
        if updated := update and bool(found or notes):
            _rewrite(path, stored["command"], recomputed)
    except NoSolutionError as error:
        return Checked(path, "differs", problem=f"has no solution now: {error}")
    except AutofretError as error:
        claims_to_be = named or path.stem.rpartition(".")[2] in (*registry.CALCULATORS, "study")
        foreign = isinstance(error, NotAResultError) and not claims_to_be
        return Checked(path, "skipped" if foreign else "error", problem=str(error).removeprefix(f"{path}: "))
    return Checked(path, "updated" if updated else "differs" if found else "ok", found, notes=notes)


class _Recomputed(NamedTuple):
    document: dict[str, Any]
    kinds: Mapping[str, Kind]
    files: Callable[[Path], Mapping[Path, Content]]  # from the stem of their names
    row_names: Sequence[str] = ()


def _recompute(stored: Mapping[str, Any], folder: Path) -> _Recomputed:
    if stored["command"] == "study":
        return _recompute_study(stored["case"], folder)
    calculator = registry.calculator(stored["command"])
    result = calculator.run(calculator.case.parse(stored["case"], folder))
    parts = result.summary, *result.tables.values()
    kinds = {name: quantity.kind for part in parts for name, quantity in part.quantities.items()}
    return _Recomputed(to_document(result), kinds, partial(result_files, result), calculator.row_names)


def _recompute_study(case: Mapping[str, Any], folder: Path) -> _Recomputed:
    with Study(read_inputs(case, {}, {}, folder)).run() as finished:
        table, document = b"".join(finished.journal.chunks()), b"".join(finished.json_chunks())
    quantities = {**finished.summary.quantities, **finished.store.quantities}
    kinds = {name: quantity.kind for name, quantity in quantities.items()}
    return _Recomputed(
        json.loads(document), kinds, lambda stem: {Path(f"{stem}.csv"): table, Path(f"{stem}.json"): document}
    )


def _rewrite(path: Path, command: str, recomputed: _Recomputed) -> None:
    """Replace the JSON file, and those of the result's other files that lie beside it under their usual names."""
    stem = path.with_suffix("")
    files = dict(recomputed.files(stem))
    document = files.pop(stem.with_name(f"{stem.name}.json"))
    beside = {other: text for other, text in files.items() if stem.name.endswith(f".{command}") and other.exists()}
    write_files({path: document} | beside)
