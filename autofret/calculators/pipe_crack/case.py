"""The case of `pipe-crack`."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from autofret.case.base import BaseCase
from autofret.case.table import Table
from autofret.cracks.pipe import DEEPEST, LARGEST_DENT, SLENDERNESS, Ring, harmonics_of
from autofret.errors import BadKeyError, CaseError
from autofret.keys import (
    POISSON_RATIO,
    YOUNGS_MODULUS,
    Choice,
    Key,
    Number,
    Numbers,
    depth_key,
    pressure_key,
    size_key,
    strength_key,
)
from autofret.units import LENGTH

HIGHEST_ORDER = 50_000
MOST_DEPTHS = 10_001
_SLACK = 1 + 1e-9  # for rounding at a bound
_AMPLITUDE = Number(LENGTH, "amplitude", at_least=-1e6, at_most=1e6)


class Harmonics(Key):
    """A table of order = amplitude, kept in the order of the orders."""

    item = _AMPLITUDE  # what a study of one entry varies

    def parse(self, value: object) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise CaseError("give a table of order = amplitude, as in { 2 = -1.5, 3 = -0.5 }")
        found: dict[int, float] = {}
        for name, amplitude in value.items():
            order = int(name) if str(name).isdecimal() and len(str(name)) < 9 else 0
            if not 1 <= order <= HIGHEST_ORDER or order in found:
                raise CaseError(f"{name!r} is no order, or is there twice; use whole numbers from 2 to {HIGHEST_ORDER}")
            try:
                found[order] = _AMPLITUDE.parse(amplitude)
            except CaseError as error:
                raise CaseError(f"order {order} ({amplitude!r}): {error}") from None
        return {str(order): found[order] for order in sorted(found)}

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "type": "object", "additionalProperties": _AMPLITUDE.json_schema()}


class Pipe(Table):
    """A thin pipe under internal pressure."""

    mean_radius: Annotated[float, size_key("radius of the middle of the wall")]
    thickness: Annotated[float, size_key("thickness of the wall")]
    pressure: Annotated[float, pressure_key("internal pressure; external pressure is not covered")]

    @model_validator(mode="after")
    def _thin(self) -> Self:
        ratio, (least, most) = self.mean_radius / self.thickness, SLENDERNESS
        if not least / _SLACK <= ratio <= most * _SLACK:
            raise BadKeyError(
                "thickness",
                f"makes mean_radius/thickness {ratio:.6g}, and the method needs {least:g} to {most:g}; "
                + ("for a thicker wall use autofret life" if ratio < least else "check both values and their units"),
            )
        return self


class PipeMaterial(Table):
    """Elastic constants."""

    youngs_modulus: Annotated[float, YOUNGS_MODULUS]
    poisson_ratio: Annotated[float, POISSON_RATIO]
    yield_stress: Annotated[float, strength_key("yield stress, used only to warn of yielding")] | None = None


class PipeCrack(Table):
    """A long axial crack. The fluid reaches the faces of an inner crack only."""

    depth: Annotated[float, depth_key("depth of the crack")]
    side: Annotated[str, Choice("the surface that the crack starts from", ["inner", "outer"])]
    pressurised_faces: bool = True


class Dent(Table):
    """The shape of the unloaded pipe, with the crack at the angle 0."""

    ALTERNATIVES = (("harmonics", "radii"),)

    harmonics: Annotated[dict[str, float], Harmonics("order = cosine amplitude [mm]; a dent's are negative")] | None = (
        None
    )
    radii: (
        Annotated[tuple[float, ...], Numbers(size_key("equally spaced round the pipe, from the crack"), shortest=5)]
        | None
    ) = None


class PipeCase(BaseCase):
    """A thin pipe with a crack, and perhaps a dent."""

    pipe: Pipe
    material: PipeMaterial
    crack: PipeCrack
    dent: Dent | None = None

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        radius, thickness = self.pipe.mean_radius, self.pipe.thickness
        if self.crack.depth > DEEPEST * thickness * _SLACK:
            raise BadKeyError(
                "crack.depth", f"must be at most {100 * DEEPEST:g} % of the wall, {DEEPEST * thickness:g} mm"
            )
        if self.output.points > MOST_DEPTHS:
            raise BadKeyError(
                "output.points", f"must be at most {MOST_DEPTHS}, because each pressure has that many rows"
            )
        radii, largest = self.dent.radii if self.dent else None, LARGEST_DENT * radius
        if radii and abs((mean := sum(radii) / len(radii)) - radius) > thickness / 2 + largest:
            raise BadKeyError(
                "dent.radii",
                f"have a mean of {mean:.6g} mm, far from pipe.mean_radius, {radius:g} mm; give radii, not diameters "
                "or deviations, and check their unit",
            )
        if (total := np.abs(self.ring().amplitudes).sum()) > largest * _SLACK:
            raise BadKeyError(
                "dent.radii" if radii else "dent.harmonics",
                f"the amplitudes sum to {total:.6g} mm in size, and the method holds up to {100 * LARGEST_DENT:g} % of "
                f"the mean radius, {largest:g} mm; check the units, or assess this dent by finite elements",
            )
        return self

    def ring(self) -> Ring:
        """The pipe for the mechanics. Order 1 only shifts the pipe, and is left out."""
        if self.dent and self.dent.radii:
            orders, amplitudes = harmonics_of(np.array(self.dent.radii))
        else:
            given = (self.dent and self.dent.harmonics) or {}
            pairs = [(int(order), amplitude) for order, amplitude in given.items() if order != "1"]
            orders, amplitudes = np.array(pairs, dtype=float).reshape(-1, 2).T
        pipe, material = self.pipe, self.material
        return Ring(
            pipe.mean_radius, pipe.thickness, material.youngs_modulus, material.poisson_ratio, orders, amplitudes
        )
