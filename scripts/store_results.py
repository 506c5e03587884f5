"""Store the result of every example in cases/expected, for `autofret check`: python -m scripts.store_results."""

from __future__ import annotations

import shutil
import sys
import tempfile
from pathlib import Path

from autofret.cli.app import run

CASES = Path(__file__).resolve().parent.parent / "cases"
EXPECTED = CASES / "expected"
# The other commands that the tube cases at the top serve. The sweep is cut short to keep its file small.
FURTHER = [
    ("load", "published-perfectly-plastic"),
    ("optimal-pressure", "published-ratio-2"),
    ("optimal-pressure", "published-ratio-3"),
    ("optimal-pressure", "reactor-tube", "--criterion", "service-stress"),
    ("optimal-pressure", "life/intensifier", "--criterion", "life"),
    ("optimal-pressure", "life/reactor-tube-flaws", "--criterion", "life"),
    ("cross-bore", "fuel-rail"),
    ("sweep-pressure", "fuel-rail", "--steps", "8", "--set", "output.points=11"),
]


def runs() -> list[tuple[str, Path, list[str]]]:
    """(command, case, options). A folder is named after its command."""
    found = [("unload" if path.parent == CASES else path.parent.name, path, []) for path in CASES.rglob("*.toml")]
    return sorted(found) + [(command, CASES / f"{name}.toml", options) for command, name, *options in FURTHER]


def store(folder: Path) -> None:
    """Write the JSON results, and no other files, into `folder`."""
    with tempfile.TemporaryDirectory() as scratch:
        for command, case, options in runs():
            if code := run([command, str(case), *options, "--quiet", "--out", scratch]):
                sys.exit(code)
            shutil.copy(Path(scratch, f"{case.stem}.{command}.json"), folder)


if __name__ == "__main__":
    EXPECTED.mkdir(exist_ok=True)
    store(EXPECTED)
