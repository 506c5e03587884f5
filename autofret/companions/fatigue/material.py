"""The `[material]` table of `fatigue`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from autofret.case.table import Table, parse_key
from autofret.companions.fatigue.published import CURVE_KEYS, MATERIALS, UPPER_CYCLES
from autofret.errors import BadKeyError
from autofret.keys import Choice, Number, strength_key
from autofret.units import NUMBER, STRESS


class Name(Choice):
    """A published material, whose first word may be left out: "40Kh(II)" is "steel 40Kh(II)"."""

    def parse(self, value: object) -> str:
        grades = {word.split()[-1].lower(): word for word in self.words}
        return super().parse(grades.get(str(value).strip().lower(), value))


_NAME = Name("a published material; keys beside it override its values", list(MATERIALS))
_MODULUS = Number(STRESS, "Young's modulus, for strains only", at_least=1e4, at_most=5e5)
_ENDURANCE = Number(STRESS, "fully reversed endurance limit", at_least=20, at_most=1500)
_SLACK = 1e-12  # so that a ratio typed at its limit is not refused for its rounding


class FatigueMaterial(Table):
    """Two points of a fully reversed S-N curve, and what mean stress and strains need."""

    SUPPLIED_ELSEWHERE = True
    name: Annotated[str, _NAME] | None = None
    behaviour: Annotated[str, Choice("what cycling does to the material", ["hardening", "softening"])]
    endurance_limit: Annotated[float, _ENDURANCE]
    endurance_cycles: Annotated[float, Number(NUMBER, "life at the endurance limit", above=0)]
    upper_stress: Annotated[float, strength_key("amplitude of the upper S-N point")]
    upper_cycles: Annotated[float, Number(NUMBER, "life at upper_stress", at_least=1e3, at_most=1e6)] = UPPER_CYCLES
    youngs_modulus: Annotated[float, _MODULUS] | None = None
    tensile_strength: Annotated[float, strength_key("tensile strength, for mean stress and the diagram")] | None = None
    yield_stress: Annotated[float, strength_key("yield stress, to check the peaks and for Soderberg's line")] | None = (
        None
    )
    pulsating_limit: Annotated[float, strength_key("peak stress at the R = 0 endurance limit")] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = super().prepare(given, folder)
        if "name" not in given:
            return given
        name = parse_key("name", _NAME, given["name"])
        return MATERIALS[name] | given | {"name": name}

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        # A whole S-N curve would override all of a newly named one, so it goes. The keys that no name supplies stay.
        if key == "name" and "endurance_limit" in data and "upper_stress" in data:
            data = {name: old for name, old in data.items() if name not in CURVE_KEYS}
        return super().override(data, key, value)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        limit, strength = self.endurance_limit, self.tensile_strength
        if not 1.02 - _SLACK <= self.upper_stress / limit <= 3 + _SLACK:
            wanted = f"{1.02 * limit:g} to {3 * limit:g} MPa"
            raise BadKeyError("upper_stress", f"must be 1.02 to 3 times endurance_limit, that is {wanted}")
        if not 1 < self.endurance_cycles / self.upper_cycles <= 1e4 + _SLACK:
            wanted = f"above upper_cycles, {self.upper_cycles:g}, and at most 10000 times that"
            raise BadKeyError("endurance_cycles", f"must be {wanted}")
        if strength and strength <= self.upper_stress:
            raise BadKeyError("tensile_strength", f"must be above upper_stress, {self.upper_stress:g} MPa")
        if strength and self.yield_stress and self.yield_stress > strength:
            raise BadKeyError("yield_stress", f"must be at most tensile_strength, {strength:g} MPa")
        if self.pulsating_limit and not limit < self.pulsating_limit <= 2 * limit:
            wanted = f"above endurance_limit, {limit:g} MPa, and at most twice that"
            raise BadKeyError("pulsating_limit", f"must be {wanted}; give the peak stress, not the amplitude")
        return self

    def label(self) -> str:
        """The material in a line, for people."""
        points = (
            f"cyclic {self.behaviour}; {self.upper_stress:g} MPa at {self.upper_cycles:g} cycles, "
            f"{self.endurance_limit:g} MPa at {self.endurance_cycles:g}"
        )
        if self.name is None:
            return points
        same = all(getattr(self, key) == value for key, value in MATERIALS[self.name].items())
        return f"{self.name}{'' if same else ', modified'}: {points}"
