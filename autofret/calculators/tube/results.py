"""The summaries and profiles of a solved batch, which `load`, `unload`, sweeps, searches and studies all share."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from autofret.calculator import Summaries
from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import NO_LOAD, batches
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.quantities import FIELDS, PROFILE, SUMMARY, Limits
from autofret.calculators.tube.warnings import batch_warnings
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.burst import Burst
from autofret.cylinder.permanent_set import SETS, permanent_set
from autofret.cylinder.wall import Wall
from autofret.errors import CaseError, raise_first
from autofret.materials.stress import Points, von_mises
from autofret.numerics import Array, quietly
from autofret.result import Columns, Result, Summary

_Summary = TypeVar("_Summary", bound=Summary)


class TubeResults:
    """`values` maps each summary key to an array shaped (cases, 1); `errors` and `warnings` go by case.

    Without `thorough`, the limits and the error estimate are left out unless a case requires them: they cost more than
    all the rest. `limits` are given if they are known, and `is_sweep` if the cases are one tube under many loads.
    """

    @quietly
    def __init__(
        self,
        cases: Sequence[Case],
        autofrettage: Autofrettage,
        released: bool,
        thorough: bool = True,
        limits: Burst | None = None,
        is_sweep: bool = False,
    ) -> None:
        self.autofrettage, self.released = autofrettage, released
        required = {key for case in cases if case.require for key in case.required}
        if not limits and (thorough or required & Limits.DECLARED.keys()):
            limits = Burst(autofrettage.tube, autofrettage.workpiece.von_mises)
        self.limits = limits
        self.values = tube_values(autofrettage, released, limits)
        if thorough or "estimated_error" in required:
            self.values["estimated_error"] = autofrettage.estimated_error(released)
        self.errors = autofrettage.errors(released)
        self.warnings = batch_warnings(cases, autofrettage, self.values, limits, is_sweep)

    @quietly
    def profile(self) -> dict[str, Array]:
        """The profile's columns, shaped (cases, points)."""
        autofrettage = self.autofrettage
        wall = autofrettage.final_wall if self.released else autofrettage.tube.wall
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


@quietly
def tube_values(autofrettage: Autofrettage, released: bool, limits: Burst | None) -> dict[str, Array]:
    """The summary's values, shaped (cases, 1), but for the error estimate."""
    values = _released_values(autofrettage) if released else {}
    values |= _loaded_values(autofrettage, released)
    if limits:
        state = autofrettage.loaded.state
        # A strain beyond collapse has a pressure below it, which is no margin.
        beyond = limits.own.beyond(state) & (autofrettage.measure != "pressure")
        values |= limit_values(limits) | {"collapse_pressure": limits.von_mises.pressure_with(state)}
        lowest = np.fmin(values["collapse_pressure"], limits.own.pressure_with(state))
        values["collapse_margin"] = np.where(beyond, 0.0, 1 - state.pressure / lowest)
        values["burst_margin"] = 1 - np.where(beyond, lowest, state.pressure) / np.minimum(limits.pressure, lowest)
    return values


def limit_values(limits: Burst) -> dict[str, Array]:
    """The three pressures."""
    names = "collapse_pressure", "tresca_collapse_pressure", "burst_pressure"
    return dict(zip(names, (limits.von_mises.pressure, limits.tresca, limits.pressure), strict=True))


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
    wall, points = autofrettage.final_wall, autofrettage.residual_points
    values = {
        "bore_residual_hoop_stress": points.stress[1, :, :1],
        "outer_residual_hoop_stress": points.stress[1, :, -1:],
        "reverse_zone": autofrettage.reverse_zone,
        "bore_residual_displacement": wall.inner * wall.stretch_of(points.strain[1, :, :1]),
        "outer_residual_strain": points.strain[1, :, -1:],
        "elastic_pressure_limit": autofrettage.elastic_limit,
        "untreated_elastic_pressure_limit": autofrettage.untreated_limit,
    }
    values |= {measure: permanent_set(autofrettage.released.state, measure) for measure in SETS}
    if len(elastic := np.flatnonzero(autofrettage.overstrain == 0)):  # what the solver leaves there is rounding
        for measure in SETS:
            values[measure][elastic] = 0.0
    values["finished_inner_diameter"] = 2 * (wall.inner + values["bore_residual_displacement"])
    values["finished_outer_diameter"] = 2 * wall.outer * (1 + wall.stretch_of(values["outer_residual_strain"]))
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
        results = TubeResults([cases[row] for row in rows.tolist()], autofrettage, released, thorough)
        own = zip(rows.tolist(), results.warnings, strict=True)
        warnings = [(*case_warnings(cases[row], released), *solved) for row, solved in own]
        found.put(rows, SUMMARY, results.values, list(map(results.errors.get, range(len(rows)))), warnings)
    return found
