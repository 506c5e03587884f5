"""The case of `life`: a tube case, in which a measured residual stress may stand for the material and the load."""

from __future__ import annotations

from collections.abc import Hashable
from pathlib import Path
from typing import Any, NamedTuple

from autofret.calculators.life.residual_stress import ResidualStress
from autofret.calculators.tube.case import Case, Service
from autofret.calculators.tube.crack import Crack
from autofret.case.material import Material
from autofret.cracks.influence import DEEPEST, WALL_RATIOS, Side
from autofret.errors import BadKeyError, CaseError

MOST_CYCLE_POINTS = 1_000_000  # kinds of cycle, times the points of the table or of a measured profile
ROUNDING = 1e-9  # relative; a value this near a bound is on it
PREFIXES: dict[Side, str] = {"bore": "", "outer": "outer_"}  # of a flaw's table in the case, and of its results


class Flaw(NamedTuple):
    """One of a case's flaws, with its defaults settled."""

    side: Side
    crack: Crack
    depth_limit: float  # [mm]
    has_diagram: bool

    @property
    def table(self) -> str:
        return f"{PREFIXES[self.side]}crack"

    @property
    def is_free(self) -> bool:
        """Whether it has a length that grows by its own K."""
        return self.crack.shape == "free" and self.crack.surface_length is not None


class Checked(NamedTuple):
    """A case that lies within the method's range. `radii` are those of the wall that holds the flaws."""

    case: LifeCase
    service: Service
    flaws: tuple[Flaw, ...]  # the bore's first
    radii: tuple[float, float]

    def structure(self) -> Hashable:
        """Equal for cases whose cracks can grow in one batch."""
        kinds = (
            (flaw.crack.law, flaw.crack.surface_length is None, flaw.is_free, flaw.has_diagram) for flaw in self.flaws
        )
        return len(self.service.cycles or ()), *kinds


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

    @property
    def follows_steps(self) -> bool:
        """Whether the residual stress is that at the end of the history."""
        return bool(self.steps) and not (self.autofrettage or self.residual_stress)

    def cracked_radii(self) -> tuple[float, float]:
        """The undeformed radii of the wall that goes into service."""
        if not self.follows_steps:
            return self.final_radii()
        radii = self.cylinder.inner_radius, self.cylinder.outer_radius
        for step in self.steps or ():
            radii = step.machining.cut(*radii) if step.machining else radii
        return radii

    def checked(self) -> Checked:
        """Raises `CaseError` outside the method's range."""
        if self.crack is None:
            raise CaseError(
                "crack: is missing; add the [crack] table with depth, length, toughness and a law of growth (autofret "
                "new --command life writes a starter case)"
            )
        if self.service is None:
            raise CaseError("service.pressure: is missing; add the [service] table with the cycle's highest pressure")
        if self.service.pressure == 0:
            raise CaseError("service.pressure = 0: must be above 0 MPa; give the cycle's highest pressure")
        self._check_size(len(self.service.cycles or ()))
        radii = inner, outer = self.cracked_radii()
        if not WALL_RATIOS[0] * (1 - ROUNDING) <= outer / inner <= WALL_RATIOS[1] * (1 + ROUNDING):
            cut = "" if radii == (self.cylinder.inner_radius, self.cylinder.outer_radius) else " after machining"
            raise CaseError(
                f"cylinder.wall_ratio = {outer / inner:.10g}{cut}: a life needs {WALL_RATIOS[0]:g} to "
                f"{WALL_RATIOS[1]:g}, the range of the table of stress intensities; "
                + ("for a thinner wall, autofret pipe-crack gives K" if outer < 2 * inner else "check the radii")
            )
        flaws = [self._flaw("bore", self.crack, outer - inner)]
        if self.outer_crack:
            flaws.append(self._flaw("outer", self.crack.outside(self.outer_crack), outer - inner))
        if self.residual_stress:
            self._check_cover(self.residual_stress, inner, outer, flaws[0].depth_limit)
        return Checked(self, self.service, tuple(flaws), radii)

    def _check_size(self, kinds: int) -> None:
        measured = len(self.residual_stress.hoop_stress) if self.residual_stress else 0
        for key, points in ("output.points", self.output.points), ("residual_stress", measured):
            if kinds * points > MOST_CYCLE_POINTS:
                raise CaseError(
                    f"{key}: {points:,} points are too many for {kinds} kinds of service.cycles; give at most "
                    f"{MOST_CYCLE_POINTS // kinds:,}, or group like cycles"
                )

    def _flaw(self, side: Side, crack: Crack, thickness: float) -> Flaw:
        is_default = crack.failure is None and crack.surface_length is not None and self.material is not None
        deepest = DEEPEST * thickness
        flaw = Flaw(side, crack, crack.depth_limit or deepest, is_default or crack.failure == "diagram")
        name, limit, share = flaw.table, flaw.depth_limit, f"{100 * DEEPEST:g} % of the wall, {deepest:.6g} mm"
        if limit > deepest * (1 + ROUNDING):
            raise CaseError(f"{name}.depth_limit = {limit:g} mm: must be at most {share}; lower it, or leave it out")
        if crack.depth >= limit:
            bound = f"{name}.depth_limit, {limit:g} mm" if limit < deepest else share
            raise CaseError(f"{name}.depth = {crack.depth:g} mm: must be below {bound}; check the value and its unit")
        if crack.threshold > crack.toughness:
            raise CaseError(
                f"{name}.threshold = {crack.threshold:g} MPa*sqrt(m): must not be above the toughness, "
                f'{crack.toughness:g} MPa*sqrt(m); for N/mm^1.5 write "{crack.threshold:g} MPa*sqrt(mm)"'
            )
        if flaw.has_diagram and not self.material:
            raise CaseError(f'{name}.failure = "diagram": needs the proof stress; add the [material] table')
        return flaw

    def _check_cover(self, table: ResidualStress, inner: float, outer: float, limit: float) -> None:
        (key, places), radii = table.places, table.radii(inner)
        span, origin = (
            f"residual_stress.{key}: runs from {places[0]:.10g} to {places[-1]:.10g} mm",
            radii[0] - places[0],
        )
        if self.machining and not inner * (1 - ROUNDING) <= radii[0] < radii[-1] <= outer * (1 + ROUNDING):
            raise CaseError(
                f"{span}, beyond the wall that [machining] leaves, {inner - origin:g} to {outer - origin:g} mm. "
                "Machining changes the stress, so give the profile of the finished tube"
            )
        if radii[0] > inner * (1 + ROUNDING):
            raise CaseError(
                f"{span}, but must start at the bore, {round(inner - origin, 9):.10g} mm; add a point there"
            )
        if self.outer_crack and radii[-1] < outer * (1 - ROUNDING):
            raise CaseError(
                f"{span}, but [outer_crack] needs it up to the outside, {outer - origin:.10g} mm; add points"
            )
        if radii[-1] < (inner + limit) * (1 - ROUNDING):
            raise CaseError(
                f"{span}, but must cover the crack up to its depth limit, at a {key} of {inner + limit - origin:.10g} "
                "mm; add points, or lower crack.depth_limit"
            )

    def resolved(self) -> dict[str, Any]:
        data = super().resolved()
        if not self.material:
            del data["solver"]
        if self.crack and not self.crack.depth_limit:
            inner, outer = self.cracked_radii()
            crack = self.crack.model_copy(update={"depth_limit": DEEPEST * (outer - inner)})
            data["crack"] = crack.model_dump(exclude_none=True)
        return data
