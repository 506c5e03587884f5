"""The `[cylinder]` and `[machining]` tables. Diameters and the wall ratio are turned into radii."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar

from autofret.case.table import Groups, Table, parse_key
from autofret.cylinder.ends import ENDS, Ends
from autofret.errors import BadKeyError
from autofret.keys import Choice, Number, size_key
from autofret.units import NUMBER

THINNEST, THICKEST = 1.001, 100.0  # wall ratios


_INNER, _OUTER = size_key("radius of the bore"), size_key("outside radius")
_DIAMETERS = {"inner_diameter": size_key("diameter of the bore"), "outer_diameter": size_key("outside diameter")}
_THICKNESS = size_key("thickness of the wall")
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


def _is_sold_as_tubing(given: Mapping[str, Any]) -> bool:
    """Whether the sizes are the outside and the wall."""
    return given.keys() - {"ends"} in ({"outer_diameter", "wall_thickness"}, {"outer_radius", "wall_thickness"})


class Cylinder(Table):
    """The tube before any load."""

    ALTERNATIVES = (
        ("inner_radius", "inner_diameter"),
        ("outer_radius", "outer_diameter", "wall_ratio", "wall_thickness"),
    )
    OTHER_KEYS = _DIAMETERS | {"wall_ratio": _RATIO, "wall_thickness": _THICKNESS}

    inner_radius: Annotated[float, _INNER]
    outer_radius: Annotated[float, _OUTER]
    ends: Annotated[Ends, Choice("the axial condition", ENDS)]

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if _is_sold_as_tubing(given):
            given = _radii(given)
            thickness = parse_key("wall_thickness", _THICKNESS, given.pop("wall_thickness"))
            given["inner_radius"] = given["outer_radius"] - thickness
            if not THINNEST <= given["outer_radius"] / max(given["inner_radius"], 1e-300) <= THICKEST:
                raise BadKeyError("wall_thickness", "does not fit the outside diameter; check both and their units")
        fields = _radii(super().prepare(given, folder))
        inner = fields["inner_radius"]
        if "wall_ratio" in given:
            fields["outer_radius"] = inner * parse_key("wall_ratio", _RATIO, fields.pop("wall_ratio"))
        elif "wall_thickness" in given:
            fields["outer_radius"] = inner + parse_key("wall_thickness", _THICKNESS, fields.pop("wall_thickness"))
            if not THINNEST <= fields["outer_radius"] / inner <= THICKEST:
                raise BadKeyError(
                    "wall_thickness", f"must give a wall ratio of {THINNEST} to {THICKEST:g}; check its unit"
                )
        elif not THINNEST * (1 - 1e-12) <= fields["outer_radius"] / inner <= THICKEST * (1 + 1e-12):
            size, bore = ("diameter", 2 * inner) if "outer_diameter" in given else ("radius", inner)
            raise BadKeyError(
                f"outer_{size}",
                f"must be larger than the inner {size}, {bore:g} mm, by a factor of {THINNEST} to {THICKEST:g}; "
                "check both values and their units",
            )
        return fields

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        if not _is_sold_as_tubing(data):
            return super().override(data, key, value)
        if key in data or key == "ends":
            return {**data, key: value}
        changed = super().override({name: data[name] for name in data if name != "wall_thickness"}, key, value)
        return changed | ({"wall_thickness": data["wall_thickness"]} if key.startswith("outer_") else {})

    @property
    def wall_ratio(self) -> float:
        return self.outer_radius / self.inner_radius


class Machining(Table):
    """The wall that remains after machining, in radii before any deformation."""

    ALTERNATIVES: ClassVar[Groups] = (("inner_radius", "inner_diameter"), ("outer_radius", "outer_diameter"))
    ALTERNATIVES_REQUIRED = False
    OTHER_KEYS = _DIAMETERS

    inner_radius: Annotated[float, _INNER] | None = None
    outer_radius: Annotated[float, _OUTER] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if not super().prepare(given, folder):
            raise BadKeyError("inner_radius", "is missing; give the new inner or outer radius, or remove the table")
        return _radii(given)

    def _planned(self, inner: float, outer: float) -> tuple[float, float]:
        return self.inner_radius or inner, self.outer_radius or outer

    def cut(self, inner: float, outer: float, table: str = "machining") -> tuple[float, float]:
        """The radii that remain of a wall from `inner` to `outer`. A fault is blamed on a key of `table`."""
        new_inner, new_outer = self._planned(inner, outer)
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


class Finishing(Machining):
    """The wall that remains after machining: in sizes before any deformation, or as finished, as on the drawing."""

    ALTERNATIVES = (
        ("inner_radius", "inner_diameter", "finished_inner_diameter"),
        ("outer_radius", "outer_diameter", "finished_outer_diameter"),
    )

    finished_inner_diameter: Annotated[float, size_key("diameter of the finished bore")] | None = None
    finished_outer_diameter: Annotated[float, size_key("outside diameter of the finished tube")] | None = None

    @property
    def drawn(self) -> tuple[float, float] | None:
        """The finished radii, with NaN for one that is not given; None if neither is."""
        sizes = self.finished_inner_diameter, self.finished_outer_diameter
        return ((sizes[0] or math.nan) / 2, (sizes[1] or math.nan) / 2) if any(sizes) else None

    def _planned(self, inner: float, outer: float) -> tuple[float, float]:
        """A finished size stands for the undeformed one, which depends on the load."""
        new_inner, new_outer = super()._planned(inner, outer)
        if size := self.finished_outer_diameter:
            new_outer = min(size / 2, outer)
            if new_outer < THINNEST * new_inner:
                raise BadKeyError("machining.finished_outer_diameter", "leaves no wall; check it and its unit")
        if size := self.finished_inner_diameter:
            new_inner = size / 2
            if not inner < new_inner <= new_outer / THINNEST:
                words = f"must be above the rough bore's diameter, {2 * inner:g} mm, and leave a wall; check both"
                raise BadKeyError("machining.finished_inner_diameter", words)
        return new_inner, new_outer
