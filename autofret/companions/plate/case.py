"""The case file of `plate-fracture`."""

import math
from typing import Annotated, Self

from pydantic import StrictBool, field_serializer, model_validator

from autofret.case.base import BaseCase, Output
from autofret.case.table import Table
from autofret.companions.plate.model import CrackedPlate, Ductility, long_crack_toughness
from autofret.errors import BadKeyError
from autofret.keys import POISSON_RATIO, YOUNGS_MODULUS, Choice, Number, strength_key
from autofret.units import LENGTH, NUMBER, STRESS


class Width(Number):
    """A length, or infinity: `inf` in TOML, and the word "inf" in JSON."""

    def parse(self, value: object) -> float:
        if isinstance(value, str | float) and str(value).strip().lower() in ("inf", "infinite", "infinity"):
            return math.inf
        return float(super().parse(value))


class Plate(Table):
    """The plate and its two cracks."""

    width: Annotated[float, Width(LENGTH, "full width of the plate, or inf", above=0)]
    crack_length: Annotated[float, Number(LENGTH, "length of each of the two cracks", at_least=1e-6, at_most=1e6)]
    state: Annotated[str, Choice("stress state at the crack tips", ["plane-stress", "plane-strain"])]

    @model_validator(mode="after")
    def _ligament_remains(self) -> Self:
        if 2 * self.crack_length >= self.width:
            raise BadKeyError(
                "crack_length",
                f"two such cracks cut right through the plate; keep it below half the width, {self.width / 2:g} mm",
            )
        return self

    @field_serializer("width", when_used="json")
    def _without_infinity(self, width: float) -> float | str:
        return "inf" if math.isinf(width) else width


class PlateMaterial(Table):
    """An elastic, perfectly plastic material with a grain size and a failure strain."""

    youngs_modulus: Annotated[float, YOUNGS_MODULUS]
    poisson_ratio: Annotated[float, POISSON_RATIO] | None = None
    yield_stress: Annotated[float, strength_key("yield stress")]
    grain_size: Annotated[float, Number(LENGTH, "mean grain diameter", at_least=1e-9, at_most=1e6)]
    plasticity_reserve: Annotated[float, Number(NUMBER, "(failure strain - yield strain)/yield strain", at_least=0)]
    opening_factor: Annotated[
        float, Number(NUMBER, "correction of the critical opening, from a test or a simulation", above=0, at_most=1e6)
    ]

    @model_validator(mode="after")
    def _yields_below_modulus(self) -> Self:
        if self.yield_stress >= self.youngs_modulus:
            raise BadKeyError(
                "yield_stress", f"must be below youngs_modulus, {self.youngs_modulus:g} MPa; check the units of both"
            )
        return self


class PlateLoad(Table):
    """The load that gets a verdict."""

    stress: Annotated[float, Number(STRESS, "remote tension", at_least=0, at_most=1e5, typical=(1, 2500))]


class PlateSolver(Table):
    """Which method gives the summary. The table of results has both."""

    method: Annotated[str, Choice("the exact system or the closed forms", ["exact", "closed-form"])] = "exact"


class PlateOutput(Output):
    """`curves` adds the fracture curves."""

    curves: StrictBool = False


class PlateCase(BaseCase):
    """A plate in tension with two edge cracks."""

    plate: Plate
    material: PlateMaterial
    load: PlateLoad | None = None
    solver: PlateSolver = PlateSolver.model_construct()
    output: PlateOutput = PlateOutput.model_construct()

    @model_validator(mode="after")
    def _model_applies(self) -> Self:
        if self.plate.state == "plane-strain" and self.material.poisson_ratio is None:
            raise BadKeyError("material.poisson_ratio", "is missing; plane strain needs it")
        if self.output.curves and math.isinf(self.plate.width):
            raise BadKeyError(
                "output.curves", "fracture curves run over a fraction of the width; give a finite plate.width"
            )
        ductility = self.ductility()
        if ductility.parameter > 1:
            raise BadKeyError(
                "material.plasticity_reserve",
                f"the model has no critical state for so ductile a material; with this opening_factor and state the "
                f"limit is plasticity_reserve <= {ductility.largest_reserve:.6g}",
            )
        return self

    def cracked_plate(self) -> CrackedPlate:
        """The geometry, as the mechanics takes it."""
        return CrackedPlate(self.plate.width, self.plate.crack_length, self.material.grain_size)

    def toughness(self) -> float:
        """The toughness [MPa sqrt(m)] that a test with a long crack would measure on this material."""
        return long_crack_toughness(self.material.grain_size, self.ductility().parameter, self.material.yield_stress)

    def ductility(self) -> Ductility:
        """The material, as the mechanics takes it."""
        poisson_ratio = self.material.poisson_ratio if self.plate.state == "plane-strain" else None
        return Ductility(self.material.plasticity_reserve, self.material.opening_factor, poisson_ratio)
