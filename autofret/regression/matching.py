"""Which case file a stored result belongs to.

Names and folders decide, and never the numbers: an old copy of an edited design would match the stored ones best.
"""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

from autofret import registry
from autofret.errors import CaseError
from autofret.regression.folders import files_at


def is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def stored_value(case: Mapping[str, Any], key: str) -> Any:
    """What a case's data hold under `table.key`, or None."""
    table, _, name = key.partition(".")
    return case[table].get(name) if isinstance(case.get(table), Mapping) else None


class CaseFiles:
    """The files at some places that may be the cases of some results."""

    def __init__(self, places: Sequence[Path], results: Sequence[Path]) -> None:
        if not places:
            raise CaseError("--from: no place is given; give the files or folders of the cases")
        self.places = places
        self.namesakes: dict[str, list[Path]] = defaultdict(list)
        for result in results:
            self.namesakes[result.name].append(result)
        stems = {stem for result in results for stem in (result.stem, result.stem.rpartition(".")[0])}
        self.by_stem: dict[str, dict[Path, Path]] = defaultdict(dict)
        for place in places:
            for path in files_at(place, lambda name: Path(name).stem in stems, "case files"):
                self.by_stem[path.stem].setdefault(_folder(path) / path.name, path)

    def find(self, result: Path, stored: Mapping[str, Any]) -> Path:
        """The one case file of a result. Raises `CaseError` if there is none, or no telling which."""
        command, case = stored["command"], stored["case"]
        name = result.stem.removesuffix(f".{command}")
        calculator = stored_value(case, "study.command") if command == "study" else command
        stems = dict.fromkeys([name, f"{name}.study"] if command == "study" else [name])
        files = [path for stem in stems for path in self.by_stem[stem].values()]
        if calculator == "fit-curve":
            files = _fit_inputs(files, stored_value(case, "test.source"))
        else:
            files = list(filter(is_toml, files))
        if not files:
            export = f" or test export {name}.*" if calculator == "fit-curve" else ""
            raise CaseError(
                f"has no case file {name}.toml{export} in {_listed(self.places)}; give its place with another --from, "
                "or rename the result after its case, or delete the result if the case is gone"
            )
        # A study runs another calculator, and the criterion `life` needs a case of that command.
        criterion = stored_value(case, "optimum.criterion") if calculator == "optimal-pressure" else None
        serves = [word for word in (calculator, criterion) if isinstance(word, str)]
        chosen = _by_layout(files, result, self.namesakes[result.name], command, serves)
        if not chosen:
            raise CaseError(
                f"has no case file of its own: by its folder, {_listed(files)} belongs to another result of this name; "
                "restore the case, or delete the result, or check it by itself"
            )
        if len(chosen) > 1:
            raise CaseError(
                f"may be the result of any of {_listed(chosen)}; give only the right one with --from, or rename one, "
                "or keep the results in subfolders named like those of their cases"
            )
        return chosen[0]


def _fit_inputs(files: Sequence[Path], source: object) -> list[Path]:
    """Fit cases and test exports. An export gives way to a case beside it that reads it."""
    cases = list(filter(is_toml, files))
    exports = [path for path in files if not is_toml(path) and path.suffix.lower() != ".json"]
    recorded = [path for path in exports if path.name == source]
    if not cases:
        return recorded or exports
    return cases + [export for export in recorded if not any(_reads(case, export) for case in cases)]


def _reads(case: Path, export: Path) -> bool:
    if not _folder(export).is_relative_to(_folder(case)):
        return False
    named = stored_value(registry.read_data(case), "test.file")
    return isinstance(named, str) and os.path.realpath(case.parent / named) == os.path.realpath(export)


def _by_layout(
    files: Sequence[Path], result: Path, namesakes: Sequence[Path], command: str, serves: Sequence[str]
) -> list[Path]:
    """The files whose folders share most names with the result's folders and its command.

    Between equals, a folder named after a calculator that it `serves` decides. A file that suits another of the
    result's `namesakes` better belongs to that one.
    """
    parts = {path: _folder(path).parts for path in (*files, result, *namesakes)}
    shared = len(list(takewhile(lambda level: len(set(level)) == 1, zip(*parts.values(), strict=False))))
    names = {path: set(folders[shared:]) for path, folders in parts.items()}

    def likeness(file: Path, to: Path) -> tuple[int, bool]:
        return len(names[file] & {*names[to], command}), any(word in names[file] for word in serves)

    best = max(likeness(file, result) for file in files)
    return [
        file
        for file in files
        if likeness(file, result) == best and all(likeness(file, other) <= best for other in namesakes)
    ]


def _folder(path: Path) -> Path:
    return Path(os.path.realpath(path.parent))


def _listed(paths: Sequence[Path]) -> str:
    return ", ".join(map(str, paths))
