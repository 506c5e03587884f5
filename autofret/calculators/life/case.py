"""The case of `life`: a tube case, in which a measured residual stress may stand for the material and the load."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from autofret.calculators.tube.case import Case, Crack, Service
from autofret.case.material import Material
from autofret.case.table import Table, Title, parse_key
from autofret.cracks.weight import DEEPEST, WALL_RATIOS
from autofret.errors import BadKeyError, CaseError
from autofret.keys import Number, Numbers
from autofret.tables import read_table
from autofret.units import LENGTH, STRESS

ROUNDING = 1e-9  # relative; a value this near a bound is on it
MOST_POINTS = 100_001  # as many as a profile of `unload` may have
_FILE = Title("a CSV or xlsx file with the columns radius and hoop_stress, relative to this file")
_RADIUS = Number(LENGTH, "rising radii, from the bore", above=0, at_most=1e6)
_STRESS = Number(STRESS, "residual hoop stress at each radius", at_least=-10_000, at_most=10_000)
_COLUMNS = {"radius": ("radius",), "hoop_stress": ("residual_hoop_stress", "hoop_stress")}


class ResidualStress(Table):
    """The residual hoop stress of the finished, uncracked tube, as points that are joined by straight lines."""

    SUPPLIED_ELSEWHERE = True
    OTHER_KEYS = {"file": _FILE}

    radius: Annotated[tuple[float, ...], Numbers(_RADIUS, shortest=2, longest=MOST_POINTS)]
    hoop_stress: Annotated[tuple[float, ...], Numbers(_STRESS, shortest=2, longest=MOST_POINTS)]

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if "file" not in super().prepare(given, folder):
            return given
        if len(given) > 1:
            raise BadKeyError("file", "is given together with radius or hoop_stress; keep the file or the lists")
        path = folder / parse_key("file", _FILE, given["file"]).replace("\\", "/")
        try:
            return _read_columns(path)
        except CaseError as error:
            raise BadKeyError("file", str(error)) from None

    @classmethod
    def override(cls, data: Any, key: str, value: object) -> dict[str, Any]:
        return {key: value} if key == "file" else {name: data[name] for name in data if name != "file"} | {key: value}

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if len(self.radius) != len(self.hoop_stress):
            counts = f"has {len(self.hoop_stress)} values for {len(self.radius)} radii"
            raise BadKeyError("hoop_stress", f"{counts}; give one for each radius")
        for place, (before, after) in enumerate(pairwise(self.radius), 2):
            if after - before < 1e-11 * after:
                raise BadKeyError(
                    "radius",
                    f"must increase, but entry {place}, {after:g} mm, follows {before:g} mm; sort the points from "
                    "the bore outwards, and give a step in the stress two slightly different radii",
                )
        return self


def _read_columns(path: Path) -> dict[str, list[Any]]:
    """A heading may end in its unit, as those of `unload` do: radius_in, residual_hoop_stress_ksi."""
    columns = {column.name.lower().replace(" ", "_"): column for column in read_table(path).columns}
    found = {}
    for (key, names), kind in zip(_COLUMNS.items(), (LENGTH, STRESS), strict=True):
        headings = {f"{name}_{unit}".rstrip("_").lower(): unit for name in names for unit in ("", *kind.factors)}
        heading = next((heading for heading in headings if heading in columns), None)
        if heading is None:
            raise CaseError(f"{path.name} has no column named {' or '.join(names)}; name the columns in its first row")
        unit, values = headings[heading], columns[heading].values()
        found[key] = [f"{value!r} {unit}" if unit and isinstance(value, float) else value for value in values]
    return found


class LifeCase(Case):
    """With neither a material nor a residual stress, the tube is an untreated one."""

    material: Material | None = None  # type: ignore[assignment]
    residual_stress: ResidualStress | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = super().prepare(given, folder)
        if "autofrettage" in given and "residual_stress" in given:
            raise BadKeyError("residual_stress", "is given together with [autofrettage]; keep exactly one")
        if "material" in given:
            return given
        if needy := sorted(given.keys() & {"autofrettage", "steps"}):
            raise BadKeyError("material", f"is missing, and {needy[0]} needs it; add the [material] table")
        given.pop("solver", None)  # there is nothing to solve
        if isinstance(given.get("cylinder"), dict):
            given["cylinder"] = {"ends": "plane-strain"} | given["cylinder"]  # the stress intensity does not use it
        return given

    @classmethod
    def of(cls, case: Case) -> LifeCase:
        """Any tube case as a case of `life`."""
        if not isinstance(case, Case):
            raise CaseError('life needs the case of a tube; read it with autofret.read_case(path, "life")')
        return case if isinstance(case, LifeCase) else cls.model_construct(**dict(case))

    def checked(self) -> tuple[Service, Crack, float]:
        """The service, the crack and its depth limit. Raises `CaseError` outside the method's range."""
        service, crack = self.service, self.crack
        if crack is None:
            raise CaseError(
                "crack: is missing; add the [crack] table with depth, paris_coefficient (m/cycle, for K in "
                "MPa*sqrt(m)), paris_exponent and toughness (autofret new --command life writes a starter case)"
            )
        if service is None:
            raise CaseError("service.pressure: is missing; add the [service] table with the cycle's highest pressure")
        if service.pressure == 0:
            raise CaseError("service.pressure = 0: must be above 0 MPa; give the cycle's highest pressure")
        inner, outer = self.final_radii()
        if not WALL_RATIOS[0] * (1 - ROUNDING) <= outer / inner <= WALL_RATIOS[1] * (1 + ROUNDING):
            raise CaseError(
                f"cylinder.wall_ratio = {outer / inner:.10g}{' after machining' if self.machining else ''}: a life "
                f"needs {WALL_RATIOS[0]:g} to {WALL_RATIOS[1]:g}, the range of the table of stress intensities; "
                + ("for a thinner wall, autofret pipe-crack gives K" if outer < 2 * inner else "check the radii")
            )
        deepest = DEEPEST * (outer - inner)
        limit, share = crack.depth_limit or deepest, f"{100 * DEEPEST:g} % of the wall, {deepest:.6g} mm"
        if limit > deepest * (1 + ROUNDING):
            raise CaseError(f"crack.depth_limit = {limit:g} mm: must be at most {share}; lower it, or leave it out")
        if crack.depth >= limit:
            bound = f"crack.depth_limit, {limit:g} mm" if limit < deepest else share
            raise CaseError(f"crack.depth = {crack.depth:g} mm: must be below {bound}; check the value and its unit")
        if self.residual_stress:
            self._check_cover(self.residual_stress.radius, inner, outer, limit)
        return service, crack, limit

    def _check_cover(self, radii: tuple[float, ...], inner: float, outer: float, limit: float) -> None:
        span = f"residual_stress.radius: runs from {radii[0]:.10g} to {radii[-1]:.10g} mm"
        if self.machining and not inner * (1 - ROUNDING) <= radii[0] < radii[-1] <= outer * (1 + ROUNDING):
            raise CaseError(
                f"{span}, beyond the wall that [machining] leaves, {inner:g} to {outer:g} mm. Machining changes the "
                "stress, so give the profile of the finished tube"
            )
        if radii[0] > inner * (1 + ROUNDING):
            raise CaseError(f"{span}, but must start at the bore, {inner:.10g} mm; add a point there")
        if radii[-1] < (inner + limit) * (1 - ROUNDING):
            raise CaseError(
                f"{span}, but must cover the crack up to its depth limit, at a radius of {inner + limit:.10g} mm; "
                "add points, or lower crack.depth_limit"
            )

    def resolved(self) -> dict[str, Any]:
        data = super().resolved()
        if not self.material:
            del data["solver"]
        if self.crack and not self.crack.depth_limit:
            inner, outer = self.final_radii()
            crack = self.crack.model_copy(update={"depth_limit": DEEPEST * (outer - inner)})
            data["crack"] = crack.model_dump()
        return data
