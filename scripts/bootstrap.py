"""Set up .venv with nothing but Python, and run a task in it: scripts/bootstrap.py example | test | lint | lowest."""

import importlib.util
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


def lowest_versions(project: str) -> list[str]:
    """A pin on each lower bound among the dependencies and the extras in the text of a pyproject.toml."""
    import tomllib  # here, so that an old Python gets as far as the message that it is too old

    table = tomllib.loads(project)["project"]
    pins = []
    for requirements in (table["dependencies"], *table["optional-dependencies"].values()):
        for requirement in requirements:
            versions, semicolon, marker = requirement.partition(";")
            if bound := re.match(r"([\w.-]+).*?[>~]=\s*([\w.]+)", versions):
                pins.append(f"{bound[1]}=={bound[2]}{semicolon}{marker}")
    return pins


def environment_works() -> bool:
    """It does not if it is missing or half made, or if the Python that it was made from is gone."""
    try:
        return subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    except OSError:
        return False


def create_environment() -> None:
    if importlib.util.find_spec("ensurepip") is None:
        sys.exit("this Python cannot make an environment; on Debian or Ubuntu, run: sudo apt install python3-venv")
    venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")


def install(extras: str) -> None:
    """Install the project, unless these extras are there already from the same pyproject.toml."""
    if not environment_works():
        create_environment()
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    # Type checkers cannot follow the import hook of setuptools' default mode; this one writes a plain path.
    arguments = ["--editable", f".[{extras}]", "--config-settings", "editable_mode=compat"]
    if LOWEST:  # every time, since the newest of what is not pinned changes
        arguments += ["--upgrade", "--upgrade-strategy", "eager", *lowest_versions(project)]
    stamp, wanted = ENVIRONMENT / f"installed-{extras}", f"{arguments}\n{project}".encode()
    if LOWEST or not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing autofret[{extras}] into {ENVIRONMENT.name}", file=sys.stderr, flush=True)
        run("pip", "install", "--quiet", "--disable-pip-version-check", *arguments)
        stamp.write_bytes(wanted)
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
