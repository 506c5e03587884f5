"""`check`: compute stored results again, from the cases that they hold or from their case files, and compare."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from autofret import registry
from autofret.case.table import parse_key
from autofret.errors import AutofretError, CaseError, NoSolutionError
from autofret.keys import Number
from autofret.output.stored import NotAResultError, read_stored
from autofret.regression.changed_inputs import changed_inputs
from autofret.regression.comparison import NOISE, RTOL, Difference, Findings, Tolerance, compare
from autofret.regression.folders import Place, as_paths, files_at
from autofret.regression.matching import CaseFiles, is_toml
from autofret.regression.recomputing import Recomputed, from_stored_case, rewrite, run_calculator, run_study
from autofret.regression.run_options import calculator_options, study_options
from autofret.running.reading import read_case
from autofret.studies.inputs import read_inputs
from autofret.studies.running import Progress
from autofret.units import FRACTION, NUMBER

_SHARE = Number(FRACTION, "", at_least=0, below=1)
_EXPORT_OPTIONS = "options that say how to read an export are not stored; give them under [test] in a case file"


class Checked(NamedTuple):
    """One file. `problem` says why it has no comparison: it is unreadable, no result, or has no solution any more."""

    path: Path
    status: Literal["ok", "differs", "updated", "error", "skipped"]
    differences: Sequence[Difference] = ()
    problem: str = ""
    notes: Sequence[str] = ()  # what another version, or other words, changed without harm
    case_file: Path | None = None  # what it was computed from, if not from the case stored in it
    changed_inputs: Sequence[str] = ()  # the causes of the differences; a change that moves no result is a note
    stored_options: Sequence[str] = ()  # run options that the case file lacks, as taken from the stored case

    @property
    def findings(self) -> list[str]:
        """The changed inputs, and then the differences, the worst first, or the problem, in words."""
        return [*self.changed_inputs, *([self.problem] if self.problem else map(str, self.differences))]

    @property
    def origin(self) -> list[str]:
        """Where the inputs came from, in words, if from a case file."""
        options = f"taken from the stored case, as the file has no table for it: {', '.join(self.stored_options)}"
        return [f"from {self.case_file}", *([options] if self.stored_options else [])] if self.case_file else []


@dataclass(frozen=True)
class Report:
    """What `check` found. It is true if every stored result holds, so `assert autofret.check(folder)` is a test."""

    files: tuple[Checked, ...]
    tolerance: Tolerance
    from_case_files: bool = False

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
    cases: Place | Iterable[Place] | None = None,
    rtol: float | str = RTOL,
    atol: float | str = 0.0,
    noise: float | str = NOISE,
    update: bool = False,
    progress: Progress = lambda done, total: None,
) -> Report:
    """Check JSON results, given as files or as folders to search. With `update`, rewrite those that differ,
    or have notes.

    Each is computed from the case stored in it or, with `cases`, from the case file of its name among those files and
    folders. A result that cannot be read, or whose case file is missing or bad, gets the status "error". Raises
    `CaseError` if a path holds no result at all.
    """
    tolerance = Tolerance(
        parse_key("--rtol", _SHARE, rtol),
        parse_key("--atol", Number(NUMBER, "", at_least=0), atol),
        parse_key("--noise", _SHARE, noise),
    )
    places = as_paths(stored)
    if not places:
        raise CaseError("nothing to check; give the files or folders of the stored results")
    found = {place: list(files_at(place, _is_json, "JSON files")) for place in places}
    results = [path for paths in found.values() for path in paths]
    case_files = None if cases is None else CaseFiles(as_paths(cases), results)
    checked: dict[str, Checked] = {}
    for place, paths in found.items():
        for path in paths:
            progress(len(checked), len(results))
            if path == place or os.path.realpath(path) not in checked:
                checked[os.path.realpath(path)] = _check_file(path, case_files, tolerance, update, named=path == place)
        if all(checked[os.path.realpath(path)].status == "skipped" for path in paths):
            raise CaseError(f"{place}: holds no stored result; write some with a command such as autofret unload")
    return Report(tuple(checked.values()), tolerance, from_case_files=cases is not None)


def _is_json(name: str) -> bool:
    return name.lower().endswith(".json")


def _check_file(path: Path, cases: CaseFiles | None, tolerance: Tolerance, update: bool, named: bool) -> Checked:
    try:
        stored = read_stored(path)
        if cases:
            checked, recomputed = _against_case_file(path, stored, cases.find(path, stored), tolerance)
        else:
            recomputed = from_stored_case(stored, path.parent)
            found, notes = _compare(stored, recomputed, tolerance)
            checked = Checked(path, "differs" if found else "ok", found, notes=notes)
        if update and recomputed and (checked.differences or checked.notes):
            rewrite(path, stored["command"], recomputed)
            return checked._replace(status="updated")
    except NoSolutionError as error:
        return Checked(path, "differs", problem=f"has no solution now: {error}")
    except AutofretError as error:
        claims_to_be = named or path.stem.rpartition(".")[2] in (*registry.CALCULATORS, "study")
        foreign = isinstance(error, NotAResultError) and not claims_to_be
        return Checked(path, "skipped" if foreign else "error", problem=str(error).removeprefix(f"{path}: "))
    return checked


def _against_case_file(
    path: Path, stored: Mapping[str, Any], file: Path, tolerance: Tolerance
) -> tuple[Checked, Recomputed | None]:
    """The findings, and the file's result if it has one."""
    command, old_case = stored["command"], stored["case"]
    checked = Checked(path, "differs", case_file=file)
    try:
        taken = study_options(file, old_case) if command == "study" else calculator_options(file, command, old_case)
        checked = checked._replace(stored_options=taken.words)
        if command == "study":
            recomputed = run_study(read_inputs(file, taken.values, {}))
        else:
            case = read_case(file, command, taken.values)
            checked = checked._replace(changed_inputs=list(changed_inputs(old_case, case.resolved())))
            recomputed = run_calculator(command, case)
    except NoSolutionError as error:
        return checked._replace(problem=f"has no solution now: {error}"), None
    except AutofretError as error:
        problem = str(error) if str(file) in str(error) else f"{file}: {error}"
        hint = "" if is_toml(file) else f" ({_EXPORT_OPTIONS})"
        return Checked(path, "error", problem=problem + hint, case_file=file), None
    found, notes = _compare(stored, recomputed, tolerance)
    changed = list(changed_inputs(old_case, recomputed.document["case"]))
    if changed and not found and stored.get("version") != recomputed.document["version"]:
        # New values and warnings are only notes after an upgrade. Those that an edit brings must not pass as such.
        try:
            unedited = from_stored_case(stored, path.parent).document
        except AutofretError as error:  # no fault of the file, but nothing new can then be put down to the upgrade
            unedited = {**stored, "version": recomputed.document["version"]}
            notes = [f"the stored case has no result any more: {error}", *notes]
        found = _compare(unedited, recomputed, tolerance).differences
        changed = list(changed_inputs(unedited["case"], recomputed.document["case"]))
    if found:
        return checked._replace(differences=found, notes=notes, changed_inputs=changed), recomputed
    notes = [*(f"{change}; no result moves" for change in changed), *notes]
    return checked._replace(status="ok", notes=notes, changed_inputs=()), recomputed


def _compare(stored: Mapping[str, Any], recomputed: Recomputed, tolerance: Tolerance) -> Findings:
    return compare(stored, recomputed.document, recomputed.kinds, tolerance, recomputed.row_names)
