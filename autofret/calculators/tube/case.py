"""The case of an autofrettaged tube, which all the cylinder commands share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from autofret.calculators.tube.crack import Crack, OuterCrack
from autofret.calculators.tube.cross_bore import CrossBoreTable
from autofret.calculators.tube.geometry import Cylinder, Finishing
from autofret.calculators.tube.steps import LOAD_KEYS, OVERSTRAIN, Step, check_steps
from autofret.case.base import BaseCase, Output
from autofret.case.material import Material
from autofret.case.table import Table
from autofret.cylinder.permanent_set import SETS
from autofret.cylinder.wall import default_elements
from autofret.errors import BadKeyError
from autofret.keys import Choice, Count, Number, pressure_key, strain_key
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, System

MEASURES = (*LOAD_KEYS, *SETS)
_GROWTH = Number(LENGTH, "permanent growth of the bore's diameter, before machining", at_least=1e-7, at_most=1e5)
_GAUGE = Number(STRAIN, "hoop strain left on the outside", at_least=1e-8, at_most=0.2, typical=(1e-5, 0.02))
_DIAMETERS = {"inner_diameter", "outer_diameter"}
CRITERIA = ("bore-stress", "no-reverse-yield", "service-stress", "life", "arrest")
_ELEMENTS = Count("through the wall; by default from the wall ratio", at_least=4, at_most=16_384)
_STEP_SCALE = Number(NUMBER, "flow theory's steps over their usual length", at_least=0.02, at_most=20)
_REPEATS = Number(NUMBER, "how often this cycle comes in a block", above=0, at_most=1e15)
MOST_KINDS = 100  # of cycle in a block


class AutofrettageTable(Table):
    """The load, by exactly one measure: under pressure, or what is left after release."""

    ALTERNATIVES = (MEASURES,)

    pressure: Annotated[float, pressure_key("pressure in the bore")] | None = None
    overstrain: Annotated[float, OVERSTRAIN] | None = None
    bore_strain: Annotated[float, strain_key("logarithmic hoop strain of the bore under load")] | None = None
    outer_strain: Annotated[float, strain_key("logarithmic hoop strain of the outside under load")] | None = None
    bore_diameter_growth: Annotated[float, _GROWTH] | None = None
    gauge_residual_strain: Annotated[float, _GAUGE] | None = None

    def target(self) -> tuple[str, float]:
        """The key that was given, and its value."""
        return next((key, value) for key in MEASURES if (value := getattr(self, key)) is not None)


class Measured(Table):
    """What the pressure did to this very tube. The material's stresses are scaled until the two agree."""

    ALTERNATIVES = ((*SETS, "outer_strain"),)

    bore_diameter_growth: Annotated[float, _GROWTH] | None = None
    gauge_residual_strain: Annotated[float, _GAUGE] | None = None
    outer_strain: Annotated[float, strain_key("hoop strain of the outside under load")] | None = None


class PressureCycle(Table):
    """A cycle from the minimum pressure up and back."""

    pressure: Annotated[float, pressure_key("highest pressure in service")]
    minimum_pressure: Annotated[float, pressure_key("lowest pressure of a service cycle")] = 0.0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.minimum_pressure and self.minimum_pressure >= self.pressure:
            raise BadKeyError("minimum_pressure", f"must be below the pressure, {self.pressure:g} MPa")
        return self


class BlockCycle(PressureCycle):
    """One kind of cycle in a block that is repeated."""

    count: Annotated[float, _REPEATS]


class Service(PressureCycle):
    """The working pressure. For a life, a block of `cycles` may take the place of its one cycle."""

    cycles: tuple[BlockCycle, ...] | None = None

    @model_validator(mode="after")
    def _within_pressure(self) -> Self:
        if self.cycles is not None and not 1 <= len(self.cycles) <= MOST_KINDS:
            raise BadKeyError(
                "cycles", f"has {len(self.cycles)} entries; give 1 to {MOST_KINDS}, and group like cycles"
            )
        for number, cycle in enumerate(self.cycles or (), 1):
            if not 0 < cycle.pressure <= self.pressure * (1 + 1e-12):
                words = f"is {cycle.pressure:g} MPa, but must be above 0 and at most {self.pressure:g} MPa"
                raise BadKeyError(f"cycles.{number}.pressure", f"{words}: service.pressure is the highest of all")
        return self

    @property
    def block_cycles(self) -> float:
        """The cycles of all kinds in one block."""
        return sum(cycle.count for cycle in self.cycles or ())


class Solver(Table):
    """Theory and numerical method."""

    theory: Annotated[str, Choice("theory of plasticity", ["deformation", "flow"])] = "deformation"
    method: Annotated[str, Choice("how the equations are solved", ["newton", "variable-parameters"])] = "newton"
    strain: Annotated[str, Choice("finite, or small as in textbooks", ["finite", "small"])] = "finite"
    elements: Annotated[int, _ELEMENTS] | None = None
    step_scale: Annotated[float, _STEP_SCALE] | None = None


class Sweep(Table):
    """The rows of `sweep-pressure`."""

    from_pressure: Annotated[float, pressure_key("first pressure; by default that of first yield")] | None = None
    to_pressure: Annotated[float, pressure_key("last pressure; by default full overstrain or collapse")] | None = None
    steps: Annotated[int, Count("number of rows", at_least=2, at_most=5000)] = 50


class Optimum(Table):
    """What `optimal-pressure` looks for."""

    criterion: Annotated[str, Choice("what makes a pressure best", CRITERIA)] = "bore-stress"
    tolerance: Annotated[
        float, Number(FRACTION, "share of the best bore stress that may be given up", at_least=0, below=0.5)
    ] = 0.005


class TubeOutput(Output):
    """How results are written."""

    sizes: Annotated[str, Choice("how the tube is echoed; by default as given", ["radii", "diameters"])] | None = None


class Case(BaseCase):
    """A tube, its material, and what is done to it."""

    cylinder: Cylinder
    material: Material
    autofrettage: AutofrettageTable | None = None
    measured: Measured | None = None
    machining: Finishing | None = None
    service: Service | None = None
    crack: Crack | None = None
    outer_crack: OuterCrack | None = None
    cross_bore: CrossBoreTable | None = None
    steps: tuple[Step, ...] | None = None
    sweep: Sweep | None = None
    optimum: Optimum | None = None
    solver: Solver = Solver.model_construct()
    output: TubeOutput = TubeOutput.model_construct()

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = super().prepare(given, folder)
        cylinder, output = given.get("cylinder"), given.get("output", {})
        if isinstance(cylinder, dict) and isinstance(output, dict) and cylinder.keys() & _DIAMETERS:
            given["output"] = {"sizes": "diameters"} | output
        return given

    @classmethod
    def with_units(cls, data: Mapping[str, Any], system: System) -> dict[str, Any]:
        found = super().with_units(data, system)
        if isinstance(crack := found.get("crack"), Mapping):
            found["crack"] = {"paris_units": "in" if system == "us" else "m", **crack}
        return found

    @model_validator(mode="after")
    def _offered(self) -> Self:
        self.final_radii()
        if self.crack and self.outer_crack:
            self.crack.outside(self.outer_crack)
        if self.measured and not (self.autofrettage and self.autofrettage.pressure):
            raise BadKeyError("autofrettage.pressure", "is missing; [measured] needs the pressure that was applied")
        if self.steps is not None:
            check_steps(self.steps, self.cylinder.inner_radius, self.cylinder.outer_radius)
        if self.solver.theory == "flow" and self.material.reverse.type == "elastic":
            raise BadKeyError(
                "material.reverse.type", 'is not offered with flow theory; use "isotropic" or "kinematic"'
            )
        if self.solver.method == "variable-parameters":
            limits = {
                "closed or open ends": not self.cylinder.ends.startswith("plane"),
                "flow theory": self.solver.theory == "flow",
                "machining": self.machining is not None,
            }
            for what, present in limits.items():
                if present:
                    raise BadKeyError("solver.method", f'is not offered with {what}; use method = "newton"')
        return self

    def answering(self, command: str) -> str:
        is_arrest = command == "optimal-pressure" and self.optimum and self.optimum.criterion == "arrest"
        return "cross-bore" if is_arrest else command

    @property
    def judge_of_whole(self) -> str | None:
        return "cross-bore" if self.cross_bore else None

    @property
    def elements(self) -> int:
        """The number of elements through the wall."""
        return self.solver.elements or default_elements(self.cylinder.wall_ratio, self.cylinder.ends)

    def final_radii(self) -> tuple[float, float]:
        """The undeformed radii of the wall that remains after machining; roughly, if it has finished sizes."""
        radii = self.cylinder.inner_radius, self.cylinder.outer_radius
        return self.machining.cut(*radii) if self.machining else radii

    def resolved(self) -> dict[str, Any]:
        data = super().resolved()
        data["solver"]["elements"] = self.elements
        return data
