"""The calculators. Each line names a module that has a `CALCULATOR`; it is imported only when it is used."""

from __future__ import annotations

import importlib
import inspect
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from autofret.errors import CaseError

if TYPE_CHECKING:
    from autofret.calculator import Calculator

MAIN = "Autofrettage"
FURTHER = "Histories, cracks and batches"
COMPANIONS = "Companion calculators"
HELPERS = "Case files"


class Entry(NamedTuple):
    """`markers` are tables, or dotted keys, that only this calculator's case files have."""

    module: str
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
    "life": Entry("calculators.life", FURTHER, "Crack-growth life of the bore.", ("residual_stress",)),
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


def calculator(command: str) -> Calculator:
    """The calculator behind a command."""
    if command not in CALCULATORS:
        from autofret.keys import did_you_mean

        hint = did_you_mean(command, list(CALCULATORS))
        raise CaseError(f"no calculator is named {command!r}; {hint}use one of: {', '.join(CALCULATORS)}")
    found: Calculator = importlib.import_module(f"autofret.{CALCULATORS[command].module}.calculator").CALCULATOR
    return found


def starter(command: str) -> str:
    """The text of `starter.toml` in a calculator's package or, failing that, in the package of its case."""
    own = importlib.import_module(f"autofret.{CALCULATORS[command].module}")
    for source in (own, calculator(command).case):
        if (path := Path(inspect.getfile(source)).with_name("starter.toml")).exists():
            return path.read_text(encoding="utf-8")
    raise CaseError(f"{command} has no starter case; autofret schema {command} lists its keys")
