"""The case file of `fatigue`."""

import math
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import StrictBool, model_validator

from autofret.case.base import BaseCase, Output
from autofret.case.table import Table
from autofret.companions.fatigue.material import FatigueMaterial
from autofret.companions.fatigue.model import Load, SnCurve
from autofret.errors import BadKeyError
from autofret.keys import Count, Number
from autofret.units import FRACTION, NUMBER, STRESS

MAX_STEPS = 10_000  # as written
MAX_APPLIED_STEPS = 100_000  # through all repeats


class FatigueStep(Table):
    """Cycles at one load."""

    amplitude: Annotated[float, Number(STRESS, "stress amplitude", at_least=0, at_most=1e4, typical=(20, 2500))]
    mean: Annotated[float, Number(STRESS, "mean stress", at_least=-1e4, at_most=1e4, typical=(20, 2500))] = 0.0
    cycles: Annotated[float, Number(NUMBER, "cycles; left out: until failure", above=0, at_most=1e15)] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        # The words stand for the missing key, which `--set` has no other way to remove.
        cycles = given.get("cycles")
        if isinstance(cycles, str) and cycles.lower().replace("-", " ").split() == ["until", "failure"]:
            del given["cycles"]
        return super().prepare(given, folder)

    @property
    def peak(self) -> float:
        """|mean| + amplitude [MPa]: the largest stress of a cycle, in tension or compression."""
        return abs(self.mean) + self.amplitude


class Programme(Table):
    """The steps are run once, unless `repeat` (until failure) or `blocks` says otherwise."""

    ALTERNATIVES = (("repeat", "blocks"),)
    ALTERNATIVES_REQUIRED = False

    repeat: StrictBool | None = None
    blocks: Annotated[int, Count("times to run the steps", at_least=1, at_most=MAX_APPLIED_STEPS)] | None = None


class Specimen(Table):
    """A test that the lives are scaled to."""

    cycle_ratio_sum: Annotated[float, Number(NUMBER, "sum of n/N of a broken specimen", at_least=0.1, at_most=10)]


class FatigueOutput(Output):
    """`diagram` adds the limit-amplitude diagram."""

    diagram: StrictBool = False
    diagram_damage: (
        Annotated[float, Number(FRACTION, "damage of the diagram's line of equal rate", at_least=0, at_most=1)] | None
    ) = None


class FatigueCase(BaseCase):
    """A material under a programme of uniaxial load cycles."""

    material: FatigueMaterial
    steps: tuple[FatigueStep, ...]
    programme: Programme | None = None
    specimen: Specimen | None = None
    output: FatigueOutput = FatigueOutput.model_construct()

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = super().prepare(given, folder)
        steps = given.get("steps")
        if not steps:
            raise BadKeyError("steps", "there are none; add a [[steps]] table with an amplitude")
        if isinstance(steps, list | tuple) and len(steps) > MAX_STEPS:
            raise BadKeyError("steps", f"there are {len(steps)}, and the limit is {MAX_STEPS}; merge similar loads")
        return given

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if self.output.diagram_damage is not None and not self.output.diagram:
            raise BadKeyError("output.diagram_damage", "belongs to the diagram; set output.diagram = true as well")
        if self.output.diagram and self.material.tensile_strength is None:
            raise BadKeyError("material.tensile_strength", "is missing; the limit-amplitude diagram needs it")
        if MAX_APPLIED_STEPS < self.blocks * len(self.steps) < math.inf:
            raise BadKeyError(
                "programme.blocks", f"makes more than {MAX_APPLIED_STEPS} steps; use fewer blocks with more cycles each"
            )
        for number, step in enumerate(self.steps, 1):
            self._check_step(number, step)
        return self

    def _check_step(self, number: int, step: FatigueStep) -> None:
        strength = self.material.tensile_strength
        if step.cycles is None and (number < len(self.steps) or self.blocks > 1):
            raise BadKeyError(
                f"steps.{number}.cycles",
                "give a number, as only the last step of a programme that is run once may go on until failure",
            )
        if step.mean and strength is None:
            raise BadKeyError("material.tensile_strength", f"is missing; the mean stress of step {number} needs it")
        if strength and step.peak >= strength:
            raise BadKeyError(
                f"steps.{number}.amplitude",
                f"{step.amplitude:g} MPa about a mean of {step.mean:g} MPa reaches material.tensile_strength, "
                f"{strength:g} MPa; lower the load",
            )

    @property
    def blocks(self) -> float:
        """How often the steps are run: infinite for until failure."""
        if self.programme is None:
            return 1
        return math.inf if self.programme.repeat else self.programme.blocks or 1

    @property
    def life_factor(self) -> float:
        """The specimen correction [23]."""
        return self.specimen.cycle_ratio_sum if self.specimen else 1.0

    def curve(self) -> SnCurve:
        """The S-N points, after any specimen correction."""
        material = self.material
        return SnCurve(
            material.behaviour == "hardening",
            material.endurance_limit,
            material.endurance_cycles * self.life_factor,
            material.upper_stress,
            material.upper_cycles * self.life_factor,
        )

    def loads(self) -> list[tuple[Load, float]]:
        """Each step's load and cycles, as the mechanics takes them."""
        strength = self.material.tensile_strength or math.inf
        return [(Load(step.amplitude, max(step.mean, 0.0) / strength), step.cycles or math.inf) for step in self.steps]
