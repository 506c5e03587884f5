"""One part under any pressure: the values, tables and warnings that `cross-bore` and the criterion `arrest` share."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from autofret.calculators.cross_bore.case import checked
from autofret.calculators.cross_bore.limits import Limits
from autofret.calculators.cross_bore.quantities import PATH, PLANE, FarFromTheHole, MeshError
from autofret.calculators.tube.batches import autofrettage_of
from autofret.calculators.tube.case import AutofrettageTable, Case
from autofret.calculators.tube.results import tube_values
from autofret.errors import ConvergenceError, raise_first
from autofret.numerics import Array
from autofret.result import Columns
from autofret.solid.cross_bore import CrossBore, Hoop, Treated

MOST_GRID_POINTS = 41  # each way, in the crack's plane
_WIDER = 1.5  # that grid reaches so much further along the tube than along the hole
_COMPARED = np.linspace(0, 1, 41) ** 2  # of the compressive depth


class Drilled:
    """A case's tube with its cross-bore. Pressures are in MPa, and all lie on one loading path."""

    def __init__(self, case: Case) -> None:
        self.case, self.checked = case, checked(case)
        self.plain_case = case.model_copy(update={"cross_bore": None, "service": None, "require": None})
        self.limits = Limits(self.plain_case, self.checked.part)

    @cached_property
    def bore(self) -> CrossBore:
        return CrossBore(self.checked.part, *self.case.material.laws(), self.checked.fineness)

    def treated(self, pressure: float) -> Treated:
        """Raises `CollapseError` for a pressure that the part cannot carry."""
        self.limits.check(pressure)
        return self.bore.treated(pressure)

    def arrest(self, treated: Treated) -> tuple[float, float]:
        """The arrest pressure, and the radius [mm] of the crack that has it."""
        return treated.arrest(self.checked.flaw_radius, self.checked.table.threshold)

    def far_values(self, pressure: float) -> dict[str, float]:
        """The summary's values that need no solution in three dimensions."""
        plain = autofrettage_of(
            self.plain_case.model_copy(update={"autofrettage": AutofrettageTable(pressure=pressure)})
        )
        raise_first(plain.errors(released=True))
        found = tube_values(plain, released=True, limits=None)
        far = {name: float(found[name].item()) for name in FarFromTheHole.DECLARED}
        return {"pressure": pressure} | self.limits.values(pressure) | far

    def corner_values(self, pressure: float) -> dict[str, float]:
        """The rest, but for the mesh error."""
        treated, bore = self.treated(pressure), self.bore
        arrest_pressure, arrest_radius = self.arrest(treated)
        values = {
            "corner_hoop_stress": float(treated.corner.loaded),
            "corner_plastic_strain": treated.corner_plastic_strain,
            "corner_factor": bore.corner_factor,
            "peak_factor": bore.peak_factor,
            "peak_distance": bore.peak_distance,
            "yield_pressure": bore.yield_pressure,
            "corner_residual_hoop_stress": float(treated.corner.residual),
            "compressive_depth": treated.compressive_depth,
            "elastic_pressure_limit": treated.elastic_limit,
            "arrest_pressure": arrest_pressure,
            "untreated_arrest_pressure": self.arrest(bore.treated(0.0))[0],
            "arrest_radius": arrest_radius,
        }
        if self.case.service:
            names = "service_corner_hoop_stress", "corner_stress_range", "corner_mean_stress"
            values |= zip(names, map(float, self._in_service(treated.corner)), strict=True)
            values["service_pressure"] = self.case.service.pressure
        return values

    def values(self, pressure: float) -> dict[str, float]:
        """The whole summary."""
        values = self.corner_values(pressure) | self.far_values(pressure)
        if self.checked.table.mesh_error or not MeshError.DECLARED.keys().isdisjoint(self.case.required):
            values |= zip(MeshError.DECLARED, self._mesh_errors(self.treated(pressure)), strict=True)
        return values

    def _in_service(self, hoop: Hoop) -> Iterator[Array]:
        """The highest stress, the range and the mean; nothing without `[service]`."""
        if service := self.case.service:
            yield hoop.residual + service.pressure * hoop.rise
            yield (service.pressure - service.minimum_pressure) * hoop.rise
            yield hoop.residual + (service.pressure + service.minimum_pressure) / 2 * hoop.rise

    def _mesh_errors(self, treated: Treated) -> tuple[float, float]:
        """How far the stresses in the compressive zone, and the arrest pressure, move on a finer mesh.

        Its bricks are two thirds as wide. If the error goes with the square of the width, it is 1.8 times the change.
        """
        try:
            laws, fineness = self.case.material.laws(), self.checked.fineness.finer()
            finer = CrossBore(self.checked.part, *laws, fineness).treated(treated.pressure)
            depth = max(treated.compressive_depth, self.checked.part.scale) * _COMPARED
            change = np.subtract(treated.on_path(depth)[:2], finer.on_path(depth)[:2])
            changes = np.abs(change).max(), abs(self.arrest(treated)[0] - self.arrest(finer)[0])
        except ConvergenceError:
            return np.nan, np.nan
        factor = 1 / (1 - (fineness.step / self.checked.fineness.step) ** 2)
        return factor * float(changes[0]), factor * changes[1]

    def tables(self, pressure: float) -> dict[str, Columns]:
        """The path and the plane. Their points crowd towards the corner."""
        treated, part, points = self.treated(pressure), self.checked.part, self.case.output.points
        depth = 2**0.5 * part.thickness * np.linspace(0, 1, points) ** 2
        hoop = treated.on_path(depth)
        path = [depth, hoop.loaded, hoop.residual, *self._in_service(hoop)]
        reach = min(max(3 * treated.compressive_depth, part.hole), part.thickness)
        line = reach * np.linspace(0, 1, min(points, MOST_GRID_POINTS)) ** 1.5
        along_tube, along_hole = np.meshgrid(_WIDER * line, line)
        plane = along_hole, along_tube, treated.in_plane(along_hole, along_tube).residual
        return {
            "profile": Columns.in_order(PATH[: len(path)], *path),
            "plane": Columns.in_order(PLANE, *(values.ravel() for values in plane)),
        }
