"""The list of calculators, and which of them a file is for. Only the one that is used gets imported."""

import importlib
import inspect
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from autofret.calculator import Calculator
from autofret.case.base import BaseCase
from autofret.case.files import read_toml
from autofret.errors import CaseError
from autofret.keys import did_you_mean
from autofret.output.stored import read_stored

MAIN = "Autofrettage"
FURTHER = "Histories, cracks and batches"
COMPANIONS = "Companion calculators"
HELPERS = "Case files"


class Entry(NamedTuple):
    """`package` has a `calculator.py`. `markers` are tables, or dotted keys, that only its case files have."""

    package: str
    group: str
    help: str
    markers: tuple[str, ...] = ()


CALCULATORS = {
    "load": Entry("calculators.load", MAIN, "Stresses and strains under the autofrettage pressure."),
    "unload": Entry("calculators.unload", MAIN, "Residual stresses after release, machining and in service."),
    "sweep-pressure": Entry("calculators.sweep_pressure", MAIN, "Results against the autofrettage pressure."),
    "optimal-pressure": Entry(
        "calculators.optimal_pressure", MAIN, "The best autofrettage pressure, and what it gains."
    ),
    "fit-curve": Entry("calculators.fit_curve", MAIN, "A material file from a certificate or a test export."),
    "history": Entry("calculators.history", FURTHER, "Pressures, machining and heat treatment in sequence."),
    "compare": Entry("calculators.compare", FURTHER, "One tube by every method and simplification."),
    "life": Entry("calculators.life", FURTHER, "Crack-growth and design life of flaws.", ("residual_stress",)),
    "cross-bore": Entry(
        "calculators.cross_bore", FURTHER, "Residual stress and crack arrest at a side hole.", ("cross_bore",)
    ),
    "pipe-crack": Entry("calculators.pipe_crack", FURTHER, "Stress intensity of a crack in a thin pipe.", ("pipe",)),
    "plate-fracture": Entry("companions.plate", COMPANIONS, "Breaking load of a cracked plate.", ("plate",)),
    "fatigue": Entry(
        "companions.fatigue",
        COMPANIONS,
        "High-cycle fatigue life.",
        ("material.behaviour", "material.endurance_limit", "steps.amplitude"),
    ),
    "spring": Entry("companions.spring", COMPANIONS, "Conical shape-memory spring.", ("spring",)),
}
# Those that take the same case, so that its `[require]` may name a value of any. The first four share its one load.
_TUBE = ("unload", "life", "load", "compare", "cross-bore", "optimal-pressure", "history", "sweep-pressure")


def relatives(command: str) -> list[str]:
    """A command, and then the others that take its kind of case."""
    return list(dict.fromkeys([command, *(_TUBE if command in _TUBE else ())]))


def helpers(command: str) -> list[str]:
    """The commands whose values can join a row of this one's, as they are about the same tube under the same load."""
    return [other for other in _TUBE[:2] if other != command and command in _TUBE[:4]]


def module(command: str) -> ModuleType:
    """The module with a command's `CALCULATOR`, and with the function of the command's name."""
    if command not in CALCULATORS:
        hint = did_you_mean(command, list(CALCULATORS))
        raise CaseError(f"no calculator is named {command!r}; {hint}use one of: {', '.join(CALCULATORS)}")
    return importlib.import_module(f"autofret.{CALCULATORS[command].package}.calculator")


def calculator(command: str) -> Calculator[BaseCase]:
    """The calculator behind a command."""
    found: Calculator[BaseCase] = module(command).CALCULATOR
    return found


def starter(command: str) -> str:
    """The text of `starter.toml` in a calculator's package or, failing that, in the package of its case."""
    for source in (module(command), calculator(command).case):
        if (path := Path(inspect.getfile(source)).with_name("starter.toml")).exists():
            return path.read_text(encoding="utf-8")
    raise CaseError(f"{command} has no starter case; autofret schema {command} lists its keys")


def read_data(path: Path, command: str | None = None) -> dict[str, Any]:
    """A case's tables before validation: from TOML, from a stored JSON result, or by the calculator's own reader."""
    if path.suffix.lower() == ".json":
        return dict(read_stored(path)["case"])
    reader = calculator(command).read if command else None
    return (reader or read_toml)(path)


def command_for(data: Mapping[str, Any]) -> str:
    """The calculator that a case's tables point to."""
    for command, entry in CALCULATORS.items():
        for marker in entry.markers:
            table, _, key = marker.partition(".")
            first = data[table][0] if isinstance(data.get(table), list) and data[table] else data.get(table)
            if table in data and (not key or (isinstance(first, Mapping) and key in first)):
                return command
    return "life" if "crack" in data and "material" not in data else "unload"
