"""The tables `[crack]` and `[outer_crack]`. Any tube's case may hold them, and only a life reads them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import model_validator

from autofret.case.table import Table
from autofret.cracks import laws
from autofret.errors import BadKeyError, CaseError
from autofret.keys import Choice, Number, depth_key
from autofret.units import LENGTH, NUMBER, STRESS_INTENSITY

# For each `paris_units`: the unit of length in a cycle, and that of K.
PARIS_UNITS = {
    "m": ("m", "MPa*sqrt(m)"),
    "mm": ("mm", "MPa*sqrt(m)"),
    "N-mm": ("mm", "MPa*sqrt(mm)"),
    "in": ("in", "ksi*sqrt(in)"),
}
_PARIS = ("paris_coefficient", "paris_exponent")
# The constants that each law needs. All but ASME's take a threshold as well.
CONSTANTS = {"paris": _PARIS, "walker": (*_PARIS, "walker_exponent"), "hydrogen": ()} | dict.fromkeys(
    laws.ASME_STEELS, ()
)

_DEPTH = depth_key("depth of the flaw at the start, from the finished surface")
_LENGTH = Number(LENGTH, "whole length of the flaw along the tube; without it, a long crack", above=0, at_most=1e9)
_PROPORTION = Number(NUMBER, "the length over the depth, in place of length; codes assume 3", at_least=1, at_most=1e9)
_SHAPE = Choice("free: depth and length grow by their own K; fixed: in proportion", ["free", "fixed"])
_LAW = Choice("law of crack growth", list(CONSTANTS))
_COEFFICIENT = Number(NUMBER, "C of da/dN = C dK^m, in paris_units: by default m/cycle, MPa*sqrt(m)", above=0, below=1)
_EXPONENT = Number(NUMBER, "m of da/dN = C dK^m", at_least=1, at_most=50)
_UNITS = Choice("of paris_coefficient alone", list(PARIS_UNITS))
_WALKER = Number(NUMBER, "gamma of dK/(1 - R)^(1 - gamma); at 1 the stress ratio has no effect", at_least=0, at_most=1)
_TOUGHNESS = Number(STRESS_INTENSITY, "fracture toughness", above=0)
_THRESHOLD = Number(STRESS_INTENSITY, "range of K up to which no crack grows", at_least=0)
_FAILURE = Choice("by default the diagram for a flaw with a length and a [material]", ["toughness", "diagram"])


class OuterCrack(Table):
    """A second flaw, at the outside. It has the keys of `[crack]`, and takes from there those that it leaves out."""

    ALTERNATIVES = (("length", "length_over_depth"),)
    ALTERNATIVES_REQUIRED = False

    depth: Annotated[float, _DEPTH] | None = None
    length: Annotated[float, _LENGTH] | None = None
    length_over_depth: Annotated[float, _PROPORTION] | None = None
    shape: Annotated[str, _SHAPE] | None = None
    depth_limit: Annotated[float, depth_key("depth at which to stop; by default 80 % of the wall")] | None = None
    pressurised_faces: bool | None = None
    law: Annotated[str, _LAW] | None = None
    paris_coefficient: Annotated[float, _COEFFICIENT] | None = None
    paris_exponent: Annotated[float, _EXPONENT] | None = None
    paris_units: Annotated[str, _UNITS] | None = None
    walker_exponent: Annotated[float, _WALKER] | None = None
    toughness: Annotated[float, _TOUGHNESS] | None = None
    threshold: Annotated[float, _THRESHOLD] | None = None
    failure: Annotated[str, _FAILURE] | None = None

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        """Another law drops the constants that it does not take."""
        try:
            unused = _unused_keys(_LAW.parse(value)) if key == "law" else ()
        except CaseError:  # validation says so, and names the key
            unused = ()
        return super().override({name: old for name, old in data.items() if name not in unused}, key, value)


class Crack(OuterCrack):
    """An axial flaw at the bore, and the material's resistance to it."""

    depth: Annotated[float, _DEPTH]
    shape: Annotated[str, _SHAPE] = "free"
    pressurised_faces: bool = True
    law: Annotated[str, _LAW] = "paris"
    paris_units: Annotated[str, _UNITS] = "m"
    toughness: Annotated[float, _TOUGHNESS]
    threshold: Annotated[float, _THRESHOLD] = 0.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.check()
        return self

    def check(self, prefix: str = "") -> None:
        """Raise `BadKeyError`, with `prefix` before the key, for keys that do not go together."""
        for key in CONSTANTS[self.law]:
            if getattr(self, key) is None:
                number = {"paris_coefficient": _COEFFICIENT, "paris_exponent": _EXPONENT}.get(key, _WALKER)
                named = ", ".join(law for law, keys in CONSTANTS.items() if not keys)
                raise BadKeyError(prefix + key, f"is missing; add it: {number.description}. Or name a law: {named}")
        for key in _unused_keys(self.law):
            if getattr(self, key):
                other = "walker" if key == "walker_exponent" else "paris"
                raise BadKeyError(
                    prefix + key, f'does not go with law = "{self.law}"; remove it, or give law = "{other}"'
                )
        if self.length and self.length < self.depth:
            raise BadKeyError(
                f"{prefix}length",
                f"must be at least the depth, {self.depth:g} mm. It is the flaw's whole length at the surface, and "
                "codes assume three times the depth; length_over_depth = 3 keeps it so",
            )

    @property
    def surface_length(self) -> float | None:
        """[mm]; None for a long crack."""
        return self.length_over_depth * self.depth if self.length_over_depth else self.length

    def coefficient_if(self, units: str) -> float:
        """`paris_coefficient` in m/cycle for K in MPa*sqrt(m), if it is given in these `units`."""
        assert self.paris_coefficient and self.paris_exponent
        length, intensity = PARIS_UNITS[units]
        metres = LENGTH.factors[length] / LENGTH.factors["m"]
        return float(self.paris_coefficient * metres / STRESS_INTENSITY.factors[intensity] ** self.paris_exponent)

    def growth_law(self) -> laws.Law:
        """In m/cycle and MPa*sqrt(m)."""
        if self.law in laws.ASME_STEELS:
            return laws.Asme(self.law)
        if self.law == "hydrogen":
            return laws.Hydrogen(self.threshold)
        constants = self.coefficient_if(self.paris_units), self.paris_exponent, self.threshold
        return laws.Walker(*constants, gamma=self.walker_exponent) if self.law == "walker" else laws.Paris(*constants)

    def outside(self, given: OuterCrack) -> Crack:
        """The outer flaw in full. No fluid reaches it, so it grows as in air where this one grows in hydrogen."""
        own, data = given.model_dump(exclude_none=True), self.model_dump(exclude_none=True)
        if "paris_units" in own and "paris_coefficient" not in own:
            raise BadKeyError("outer_crack.paris_units", "goes with outer_crack.paris_coefficient only; remove it")
        if self.law == "hydrogen" and own.keys() & _PARIS:
            data["law"] = "paris"
        elif self.law == "hydrogen":
            data |= dict(zip(_PARIS, laws.AIR, strict=True), law="paris", paris_units="m")
        if "depth" in own:
            data.pop("length", None)
        for key in sorted(own, key=lambda name: name != "law"):
            data = self.override(data, key, own[key])
        data["pressurised_faces"] = False
        crack = Crack.model_construct(**data)
        crack.check("outer_crack.")
        return crack


def _unused_keys(law: str) -> list[str]:
    unused = [key for key in CONSTANTS["walker"] if key not in CONSTANTS[law]]
    return [*unused, "threshold"] if law in laws.ASME_STEELS else unused
