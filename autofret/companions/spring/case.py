"""The case file of `spring`."""

import re
from typing import Annotated, Self

from pydantic import model_validator

from autofret.case.base import BaseCase
from autofret.case.table import Table
from autofret.companions.spring.model import SHAPES, Coils
from autofret.errors import BadKeyError
from autofret.keys import Choice, Number
from autofret.units import FORCE, FRACTION, LENGTH, NUMBER, STRESS, TEMPERATURE, parse_quantity

_EITHER = (
    "give either spring.wire_diameter, material.shear_yield_stress and material.shear_modulus, or the measured "
    "spring.yield_force and spring.yield_deflection"
)
_OTHER_SCALE = re.compile(r"(.{0,40}?[0-9.]) *(?:deg|\u00b0)? *([FK])", re.IGNORECASE)


def _size(description: str) -> Number:
    return Number(LENGTH, description, at_least=1e-4, at_most=1e5, typical=(1, 1000))


def _modulus(description: str) -> Number:
    return Number(STRESS, description, at_least=500, at_most=1e6, typical=(5e3, 1e5))


class Temperature(Number):
    """Also takes Fahrenheit and kelvin, whose zeros differ from that of Celsius, so that no factor converts them."""

    def parse(self, value: object) -> float:
        if isinstance(value, str) and (match := _OTHER_SCALE.fullmatch(value.strip())):
            reading = parse_quantity(match[1], NUMBER)
            celsius = (reading - 32) / 1.8 if match[2].upper() == "F" else reading - 273.15
            value = round(celsius, 10)
        return float(super().parse(value))


def _temperature(description: str) -> Number:
    return Temperature(TEMPERATURE, description, above=-273.15, at_most=2000)


class Spring(Table):
    """The helix, and either its wire or its measured first yield."""

    shape: Annotated[str, Choice("what is the same in every coil", list(SHAPES))]
    small_radius: Annotated[float, _size("radius of the smallest coil, to the wire's centre")]
    large_radius: Annotated[float, _size("radius of the largest coil, to the wire's centre")]
    coils: Annotated[float, Number(NUMBER, "number of active coils", at_least=1e-3, at_most=1e5)]
    wire_diameter: Annotated[float, _size("diameter of the wire")] | None = None
    yield_force: Annotated[float, Number(FORCE, "measured force at first yield", at_least=1e-9, at_most=1e9)] | None = (
        None
    )
    yield_deflection: Annotated[float, _size("measured deflection at first yield")] | None = None

    @model_validator(mode="after")
    def _can_be_wound(self) -> Self:
        if self.small_radius > self.large_radius:
            raise BadKeyError("small_radius", f"must be at most large_radius, {self.large_radius:g} mm; swap them")
        if self.wire_diameter and self.wire_diameter >= 2 * self.small_radius:
            raise BadKeyError(
                "wire_diameter", f"must be below the diameter of the smallest coil, {2 * self.small_radius:g} mm"
            )
        return self

    def helix(self) -> Coils:
        """The geometry, as the mechanics takes it."""
        return Coils(self.shape, self.small_radius, self.large_radius, self.coils)


class SpringMaterial(Table):
    """The cold wire (martensite)."""

    shear_modulus: Annotated[float, _modulus("shear modulus of the martensite")] | None = None
    shear_yield_stress: (
        Annotated[float, Number(STRESS, "its yield stress in shear", at_least=1, at_most=1e4, typical=(10, 1500))]
        | None
    ) = None
    hardening_ratio: Annotated[float, Number(FRACTION, "slope beyond yield / shear modulus", at_least=1e-6, below=1)]


class SpringLoad(Table):
    """How far the spring is stretched."""

    ALTERNATIVES = (("force", "deflection", "residual_deflection"),)

    force: Annotated[float, Number(FORCE, "peak force", at_least=0, at_most=1e12)] | None = None
    deflection: Annotated[float, Number(LENGTH, "peak deflection", at_least=0)] | None = None
    residual_deflection: Annotated[float, Number(LENGTH, "set wanted after release", at_least=0)] | None = None


class Heating(Table):
    """The released spring is held at its new length and heated."""

    austenite_shear_modulus: Annotated[float, _modulus("shear modulus of the austenite")]
    start_temperature: Annotated[float, _temperature("temperature at which the change to austenite starts")]
    finish_temperature: Annotated[float, _temperature("temperature at which it is complete")]
    temperature: Annotated[float, _temperature("temperature of the spring")]
    recovery: Annotated[float, Number(FRACTION, "share of the set that a free spring recovers", above=0, at_most=1)] = (
        1.0
    )

    @model_validator(mode="after")
    def _starts_first(self) -> Self:
        if self.start_temperature >= self.finish_temperature:
            raise BadKeyError(
                "start_temperature", f"must be below finish_temperature, {self.finish_temperature:g} degC"
            )
        return self


class SpringCase(BaseCase):
    """A conical shape-memory spring."""

    spring: Spring
    material: SpringMaterial
    load: SpringLoad
    heating: Heating | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.first_yield()
        if self.heating and self.material.shear_modulus is None:
            raise BadKeyError("material.shear_modulus", "is missing; [heating] needs the modulus of the martensite")
        return self

    def first_yield(self) -> tuple[float, float]:
        """Force [N] and deflection [mm] at first yield: as measured, or from the wire."""
        spring, material = self.spring, self.material
        wire = {
            "spring.wire_diameter": spring.wire_diameter,
            "material.shear_yield_stress": material.shear_yield_stress,
        }
        measured = {"spring.yield_force": spring.yield_force, "spring.yield_deflection": spring.yield_deflection}
        if not any(measured.values()):
            return spring.helix().first_yield(*_all_of(wire | {"material.shear_modulus": material.shear_modulus}))
        for key, value in wire.items():
            if value is not None:
                raise BadKeyError(key, f"is given together with a measured first yield; {_EITHER}")
        force, deflection = _all_of(measured)
        return force, deflection


def _all_of(values: dict[str, float | None]) -> list[float]:
    given = []
    for key, value in values.items():
        if value is None:
            raise BadKeyError(key, f"is missing; {_EITHER}")
        given.append(value)
    return given
