"""The `[cylinder]` and `[machining]` tables. Diameters and the wall ratio are turned into radii."""

from pathlib import Path
from typing import Annotated, Any

from autofret.case.base import Table, parse_key
from autofret.cylinder.ends import ENDS, Ends
from autofret.errors import BadKeyError
from autofret.keys import Choice, Number, size_key
from autofret.units import NUMBER

THINNEST, THICKEST = 1.001, 100.0  # wall ratios


_INNER, _OUTER = size_key("radius of the bore"), size_key("outside radius")
_DIAMETERS = {"inner_diameter": size_key("diameter of the bore"), "outer_diameter": size_key("outside diameter")}
_RATIO = Number(NUMBER, "outer radius over inner radius", at_least=THINNEST, at_most=THICKEST)


def _radii(given: dict[str, Any]) -> dict[str, Any]:
    fields = dict(given)
    for side, key in (("inner", _INNER), ("outer", _OUTER)):
        radius, diameter = f"{side}_radius", f"{side}_diameter"
        if diameter in given:
            fields[radius] = parse_key(diameter, _DIAMETERS[diameter], fields.pop(diameter)) / 2
        elif radius in given:
            fields[radius] = parse_key(radius, key, given[radius])
    return fields


class Cylinder(Table):
    """The tube before any load."""

    ALTERNATIVES = (("inner_radius", "inner_diameter"), ("outer_radius", "outer_diameter", "wall_ratio"))
    OTHER_KEYS = _DIAMETERS | {"wall_ratio": _RATIO}

    inner_radius: Annotated[float, _INNER]
    outer_radius: Annotated[float, _OUTER]
    ends: Annotated[Ends, Choice("the axial condition", ENDS)]

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        fields = _radii(super().prepare(given, folder))
        inner = fields["inner_radius"]
        if "wall_ratio" in given:
            fields["outer_radius"] = inner * parse_key("wall_ratio", _RATIO, fields.pop("wall_ratio"))
        elif not THINNEST * (1 - 1e-12) <= fields["outer_radius"] / inner <= THICKEST * (1 + 1e-12):
            size, bore = ("diameter", 2 * inner) if "outer_diameter" in given else ("radius", inner)
            raise BadKeyError(
                f"outer_{size}",
                f"must be larger than the inner {size}, {bore:g} mm, by a factor of {THINNEST} to {THICKEST:g}; "
                "check both values and their units",
            )
        return fields

    @property
    def wall_ratio(self) -> float:
        return self.outer_radius / self.inner_radius


class Machining(Table):
    """The wall that remains after machining, in radii before any deformation."""

    ALTERNATIVES = (("inner_radius", "inner_diameter"), ("outer_radius", "outer_diameter"))
    ALTERNATIVES_REQUIRED = False
    OTHER_KEYS = _DIAMETERS

    inner_radius: Annotated[float, _INNER] | None = None
    outer_radius: Annotated[float, _OUTER] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if not super().prepare(given, folder):
            raise BadKeyError("inner_radius", "is missing; give the new inner or outer radius, or remove the table")
        return _radii(given)

    def cut(self, inner: float, outer: float, table: str = "machining") -> tuple[float, float]:
        """The radii that remain of a wall from `inner` to `outer`. A fault is blamed on a key of `table`."""
        new_inner, new_outer = self.inner_radius or inner, self.outer_radius or outer
        for key, radius in (("inner_radius", new_inner), ("outer_radius", new_outer)):
            if not inner * (1 - 1e-12) <= radius <= outer * (1 + 1e-12):
                raise BadKeyError(
                    f"{table}.{key}",
                    f"must lie in the wall, from {inner:g} to {outer:g} mm in radius or {2 * inner:g} to {2 * outer:g} "
                    f"mm as {key.replace('radius', 'diameter')}; give the size that remains after the cut",
                )
        if new_outer < THINNEST * new_inner:
            key = "outer_radius" if self.outer_radius else "inner_radius"
            raise BadKeyError(f"{table}.{key}", "leaves no wall; remove less material")
        return max(new_inner, inner), min(new_outer, outer)
