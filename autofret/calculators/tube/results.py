"""The summaries and profiles of a solved batch, which `load`, `unload`, sweeps, searches and studies all share."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from autofret.calculator import Summaries
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import NO_LOAD, batches
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import FIELDS, PROFILE, SUMMARY
from autofret.calculators.tube.warnings import batch_warnings, case_warnings
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.wall import Wall
from autofret.errors import CaseError, raise_first
from autofret.materials.stress import Points, von_mises
from autofret.numerics import Array, quietly
from autofret.result import Columns, Result, Summary

_Summary = TypeVar("_Summary", bound=Summary)


class TubeResults:
    """`values` maps each summary key to an array shaped (cases, 1); `errors` and `warnings` go by case.

    Without `thorough`, the collapse pressure and the error estimate are left out: they cost more than all the rest.
    """

    @quietly
    def __init__(
        self, autofrettage: Autofrettage, released: bool, thorough: bool = True, limit: Collapse | None = None
    ) -> None:
        self.autofrettage, self.released = autofrettage, released
        values = _released_values(autofrettage) if released else {}
        values |= _loaded_values(autofrettage, released)
        if thorough:
            limit, state = limit or collapse(autofrettage.tube), autofrettage.loaded.state
            highest = limit.pressure_with(state)
            # A strain beyond collapse has a pressure below it, which is no margin.
            beyond = limit.beyond(state) & (autofrettage.measure != "pressure")
            margin = np.where(beyond, 0.0, 1 - state.pressure / highest)
            values |= {"collapse_pressure": highest, "collapse_margin": margin}
            values["estimated_error"] = autofrettage.estimated_error(released)
        self.values, self.errors = values, autofrettage.errors(released)
        self.warnings = batch_warnings(autofrettage, values, limit, released)

    @quietly
    def profile(self) -> dict[str, Array]:
        """The profile's columns, shaped (cases, points)."""
        autofrettage = self.autofrettage
        wall = autofrettage.workpiece.final_wall if self.released else autofrettage.tube.wall
        radii = wall.radii(autofrettage.fractions)
        loaded = autofrettage.residual_points.loaded if self.released else autofrettage.loaded_points()
        columns = {"radius": radii, **fields("", wall, radii, loaded)}
        columns["plastic_strain"] = autofrettage.loaded.plastic_strain(loaded)
        if self.released:
            points = autofrettage.residual_points
            columns |= fields("residual_", wall, radii, points)
            columns["unloading_modulus"] = np.broadcast_to(points.elasticity.youngs_modulus, radii.shape)
            ranges = {"elastic_range": points.elastic_range, "bauschinger_factor": points.bauschinger_factor}
            columns |= {name: np.where(np.isfinite(values), values, np.nan) for name, values in ranges.items()}
            if autofrettage.workpiece.service is not None:
                columns |= fields("service_", wall, radii, autofrettage.service_points)
        return columns

    def tables(self) -> dict[str, Columns]:
        """Those of a batch of one."""
        return {"profile": Columns(PROFILE, {name: values[0] for name, values in self.profile().items()})}

    def result(self, command: str, case: Case, summary: type[_Summary]) -> Result[Case, _Summary]:
        """The result of a batch of one."""
        raise_first(self.errors)
        warnings = (*case_warnings(case, self.released), *self.warnings[0])
        return Result(command, case, summary.of(self.values), self.tables(), warnings, assumptions(case, self.released))


def fields(prefix: str, wall: Wall, radii: Array, points: Points) -> dict[str, Array]:
    """The columns of `quantities.FIELDS` for one state."""
    values = *points.stress, von_mises(points.stress), *points.strain, radii * wall.stretch_of(points.strain[1])
    return {prefix + field.name: value for field, value in zip(FIELDS, values, strict=True)}


def _loaded_values(autofrettage: Autofrettage, released: bool) -> dict[str, Array]:
    state = autofrettage.loaded.state
    return {
        "pressure": state.pressure,
        "overstrain": autofrettage.overstrain,
        "proof_overstrain": autofrettage.loaded.proof_overstrain(autofrettage.loaded_points(released)),
        "plastic_radius": state.wall.radii(autofrettage.overstrain),
        "bore_strain": state.bore_strain,
        "outer_strain": state.outer_strain,
        "bore_displacement": state.displacement[:, :1],
        "yield_pressure": autofrettage.yield_pressure,
    }


def _released_values(autofrettage: Autofrettage) -> dict[str, Array]:
    wall, points = autofrettage.workpiece.final_wall, autofrettage.residual_points
    values = {
        "bore_residual_hoop_stress": points.stress[1, :, :1],
        "outer_residual_hoop_stress": points.stress[1, :, -1:],
        "reverse_zone": autofrettage.reverse_zone,
        "bore_residual_displacement": wall.inner * wall.stretch_of(points.strain[1, :, :1]),
        "outer_residual_strain": points.strain[1, :, -1:],
        "elastic_pressure_limit": autofrettage.elastic_limit,
        "untreated_elastic_pressure_limit": autofrettage.untreated_limit,
    }
    if autofrettage.workpiece.service is not None:
        values["service_pressure"] = autofrettage.workpiece.service
        values["service_bore_hoop_stress"] = autofrettage.service_points.stress[1, :, :1]
        values["service_peak_von_mises_stress"] = autofrettage.service_peak
    return values


def summaries(cases: Sequence[Case], thorough: bool, released: bool) -> Summaries:
    """The summaries of many cases, solved in batches."""
    found, loaded = Summaries(len(cases)), {row: case for row, case in enumerate(cases) if case.autofrettage}
    found.errors = [None if case.autofrettage else CaseError(NO_LOAD) for case in cases]
    for rows, autofrettage in batches(loaded):
        results = TubeResults(autofrettage, released, thorough)
        own = zip(rows.tolist(), results.warnings, strict=True)
        warnings = [(*case_warnings(cases[row], released), *solved) for row, solved in own]
        found.put(rows, SUMMARY, results.values, list(map(results.errors.get, range(len(rows)))), warnings)
    return found
