"""Set up .venv with nothing but Python, and run a task in it: scripts/bootstrap.py example | test | lint | lowest."""

import os
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOWEST = sys.argv[1:] == ["lowest"]  # the tests on the lowest versions of the dependencies
ENVIRONMENT = ROOT / (".venv-lowest" if LOWEST else ".venv")
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The extras that a task needs, and the tools that it runs.
TASKS = {
    "example": ("plot,xlsx", ["autofret unload cases/waterjet-intensifier.toml"]),
    "test": ("test", ["pytest -q -n auto --dist worksteal", "autofret check cases/expected"]),
    "lint": ("test,lint", ["ruff check .", "ruff format --check .", "mypy", "lint-imports"]),
}
TASKS["lowest"] = TASKS["test"]


def run(name: str, *arguments: str) -> None:
    program = [str(PYTHON.with_name(name))] if name == "lint-imports" else [str(PYTHON), "-m", name]
    if code := subprocess.call([*program, *arguments], cwd=ROOT):
        sys.exit(code)


def install(extras: str) -> None:
    """Install the project, unless these extras are there already from the same pyproject.toml."""
    stamp, project = ENVIRONMENT / f"installed-{extras}", (ROOT / "pyproject.toml").read_bytes()
    if not (PYTHON.exists() and stamp.exists() and stamp.read_bytes() == project):
        print(f"Installing autofret[{extras}] into {ENVIRONMENT.name}", file=sys.stderr, flush=True)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        bounds = re.findall(r'"([\w-]+)>=([\d.]+)"', project.decode().partition("[project]")[2])
        pins = [f"{name}=={version}" for name, version in bounds if LOWEST]
        run("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".[{extras}]", *pins)
        stamp.write_bytes(project)
    run("compileall", "-q", "autofret")  # pip leaves an editable install uncompiled, and so slow to start


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("autofret needs Python 3.11 or newer")
    if len(sys.argv) != 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    extras, commands = TASKS[sys.argv[1]]
    install(extras)
    for command in commands:
        run(*command.split())


if __name__ == "__main__":
    main()
