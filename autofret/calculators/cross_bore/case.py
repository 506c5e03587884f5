"""What `cross-bore` accepts of a tube's case."""

from typing import NamedTuple

from autofret.calculators.tube.batches import require_tube
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.cross_bore import CrossBoreTable
from autofret.errors import CaseError
from autofret.solid.mesh import HOLE_RATIOS, WALL_RATIOS, Fineness, Part

ROUNDING = 1e-9  # relative; a value this near a bound is on it
FLAW_SHARE = 0.1  # of the hole's radius, or of a thinner wall


class Checked(NamedTuple):
    """A case that lies within the method's range, with its defaults settled."""

    table: CrossBoreTable
    part: Part
    fineness: Fineness
    flaw_radius: float  # [mm]


def checked(case: Case) -> Checked:
    """Raises `CaseError` outside the method's range."""
    require_tube(case)
    table, tube = case.cross_bore, case.cylinder
    if table is None:
        raise CaseError(
            "cross_bore.diameter: is missing; add the [cross_bore] table (autofret new --command cross-bore writes a "
            "starter case)"
        )
    if case.machining:
        raise CaseError(
            "machining: is not offered with a cross-bore, as a cut would remove the corner and its stress; leave it "
            "out, and give the sizes that the part has under pressure"
        )
    if tube.ends not in ("closed", "open"):
        raise CaseError(f'cylinder.ends = "{tube.ends}": is not offered with a cross-bore; use "closed" or "open"')
    if not _within(tube.wall_ratio, WALL_RATIOS):
        raise CaseError(
            f"cylinder.wall_ratio = {tube.wall_ratio:.10g}: a cross-bore needs {WALL_RATIOS[0]:g} to "
            f"{WALL_RATIOS[1]:g}, the range in which its mesh has been checked; check the sizes"
        )
    part = Part(tube.inner_radius, tube.outer_radius, table.diameter / 2, tube.ends == "closed")
    if not _within(part.hole / part.inner, HOLE_RATIOS):
        least, most = (2 * part.inner * ratio for ratio in HOLE_RATIOS)
        raise CaseError(
            f"cross_bore.diameter = {table.diameter:g} mm: must be from {least:.6g} mm to {most:.6g} mm, which is "
            f"{HOLE_RATIOS[0]:g} to {HOLE_RATIOS[1]:g} of the bore's diameter; check the value and its unit"
        )
    flaw_radius = table.flaw_radius or FLAW_SHARE * min(part.hole, part.thickness)
    if flaw_radius > part.thickness / 2 * (1 + ROUNDING):
        raise CaseError(
            f"cross_bore.flaw_radius = {flaw_radius:g} mm: must be at most half of the wall, "
            f"{part.thickness / 2:.6g} mm; check the value and its unit"
        )
    usual = Fineness.usual(part)
    fineness = {"coarse": Fineness.coarse(part), "usual": usual, "fine": usual.finer()}[table.mesh]
    return Checked(table, part, fineness, flaw_radius)


def _within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] * (1 - ROUNDING) <= value <= bounds[1] * (1 + ROUNDING)
