"""The files at the places that `check` is given."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from autofret.errors import CaseError

MAX_FILES = 100_000

Place = str | os.PathLike[str]


def as_paths(places: Place | Iterable[Place]) -> list[Path]:
    """One place, or several, as a list."""
    return [Path(places)] if isinstance(places, str | os.PathLike) else [Path(place) for place in places]


def files_at(place: Path, wanted: Callable[[str], bool], what: str) -> Iterator[Path]:
    """The file itself, or those with a `wanted` name in a folder and below it, in order. Hidden ones are left out."""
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
            if wanted(name) and not name.startswith("."):
                if (count := count + 1) > MAX_FILES:
                    raise CaseError(f"{place}: has more than {MAX_FILES:,} {what}; check it in parts")
                yield Path(folder, name)
