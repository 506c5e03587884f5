"""The summaries and profiles of a solved batch, which `load`, `unload`, sweeps, searches and studies all share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from autofret.calculator import Summaries
from autofret.calculators.tube import assumptions as notes
from autofret.calculators.tube.batches import batches, target_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.quantities import FIELDS, PROFILE, SUMMARY
from autofret.calculators.tube.warnings import batch_warnings
from autofret.cylinder.autofrettage import Cycle
from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.wall import Wall
from autofret.errors import AutofretError, CaseError
from autofret.materials.stress import Points, von_mises
from autofret.numerics import Array, quietly
from autofret.result import Columns, Result, Summary


class Evaluation:
    """`values` maps each summary key to an array shaped (cases, 1); `warnings` has a list for each case.

    Without `thorough`, the collapse pressure and the error estimate are left out: they cost more than all the rest.
    """

    @quietly
    def __init__(self, cycle: Cycle, released: bool, thorough: bool = True, limit: Collapse | None = None) -> None:
        self.cycle, self.released = cycle, released
        values = _released_values(cycle) if released else {}
        values |= _loaded_values(cycle)
        if thorough:
            limit = limit or collapse(cycle.tube)
            # A solved state on the rising path shows that the maximum, known to a tolerance, is at least that high.
            highest = np.where(
                cycle.loaded.state.bore_strain <= 1, np.maximum(limit.pressure, values["pressure"]), np.nan
            )
            highest = np.where(highest <= 1.001 * limit.pressure, highest, limit.pressure)
            beyond = (values["bore_strain"] > limit.bore_strain) & (cycle.measure != "pressure")
            beyond &= (cycle.loaded.state.slope < 0) | (values["bore_strain"] > 1.2 * limit.bore_strain)
            margin = np.where(beyond, 0.0, 1 - values["pressure"] / highest)
            values |= {"collapse_pressure": highest, "collapse_margin": margin}
            values["estimated_error"] = cycle.estimated_error(released)
        self.values = values
        self.warnings = batch_warnings(cycle, values, limit, released)

    @quietly
    def profile(self) -> dict[str, Array]:
        """The profile's columns, shaped (cases, points)."""
        cycle = self.cycle
        wall = cycle.process.final_wall if self.released else cycle.tube.wall
        radii = wall.radii(cycle.fractions)
        loaded = cycle.residual_points.loaded if self.released else cycle.loaded_points
        columns = {
            "radius": radii,
            **fields("", wall, radii, loaded),
            "plastic_strain": cycle.loaded.plastic_strain(loaded),
        }
        if self.released:
            points = cycle.residual_points
            columns |= fields("residual_", wall, radii, points)
            columns["unloading_modulus"] = points.elasticity.youngs_modulus + 0 * radii
            for name, values in (
                ("elastic_range", points.elastic_range),
                ("bauschinger_factor", points.bauschinger_factor),
            ):
                columns[name] = np.where(np.isfinite(values), values, np.nan)
            if cycle.process.service is not None:
                columns |= fields("service_", wall, radii, cycle.service_points)
        return columns

    def result(self, command: str, case: Case) -> Result:
        """The result of a batch of one."""
        if self.cycle.errors:
            raise self.cycle.errors[0]
        return Result(
            command,
            case,
            Summary(SUMMARY, self.values),
            {"profile": Columns(PROFILE, {name: values[0] for name, values in self.profile().items()})},
            (*notes.case_warnings(case, self.released), *self.warnings[0]),
            notes.assumptions(case, self.released),
        )


def fields(prefix: str, wall: Wall, radii: Array, points: Points) -> dict[str, Array]:
    """The columns of `quantities.FIELDS` for one state."""
    values = *points.stress, von_mises(points.stress), *points.strain, radii * wall.stretch_of(points.strain[1])
    return {prefix + field.name: value for field, value in zip(FIELDS, values, strict=True)}


def _loaded_values(cycle: Cycle) -> dict[str, Array]:
    state = cycle.loaded.state
    return {
        "pressure": state.pressure,
        "overstrain": cycle.overstrain,
        "proof_overstrain": cycle.loaded.proof_overstrain(cycle.loaded_points),
        "plastic_radius": state.wall.radii(cycle.overstrain),
        "bore_strain": state.bore_strain,
        "outer_strain": state.outer_strain,
        "bore_displacement": state.displacement[:, :1],
        "yield_pressure": cycle.yield_pressure,
    }


def _released_values(cycle: Cycle) -> dict[str, Array]:
    wall, points = cycle.process.final_wall, cycle.residual_points
    values = {
        "bore_residual_hoop_stress": points.stress[1, :, :1],
        "outer_residual_hoop_stress": points.stress[1, :, -1:],
        "reverse_zone": cycle.reverse_zone,
        "bore_residual_displacement": wall.inner * wall.stretch_of(points.strain[1, :, :1]),
        "outer_residual_strain": points.strain[1, :, -1:],
        "elastic_pressure_limit": cycle.elastic_limit,
        "untreated_elastic_pressure_limit": cycle.untreated_limit,
    }
    if cycle.process.service is not None:
        values["service_pressure"] = cycle.process.service
        values["service_bore_hoop_stress"] = cycle.service_points.stress[1, :, :1]
        values["service_peak_von_mises_stress"] = cycle.service_peak
    return values


def summaries(cases: Sequence[Case], thorough: bool, released: bool) -> Summaries:
    """The summaries of many cases, solved in batches."""
    columns: dict[str, Any] = {}
    errors: list[AutofretError | None] = [None] * len(cases)
    warnings: list[Sequence[str]] = [()] * len(cases)
    for row, case in enumerate(cases):
        try:
            target_of(case)
        except CaseError as error:
            errors[row] = error
    general: dict[tuple[object, ...], tuple[str, ...]] = {}
    for rows, cycle in batches(cases):
        evaluation = Evaluation(cycle, released, thorough)
        for name, values in evaluation.values.items():
            columns.setdefault(name, np.full(len(cases), np.nan))[rows] = values[:, 0]
        for place, row in enumerate(rows.tolist()):
            case = cases[row]
            key = id(case.material), id(case.steps), case.solver.theory, case.cylinder.inner_radius < notes.TINY_BORE
            if key not in general:
                general[key] = notes.case_warnings(case, released)
            errors[row], warnings[row] = cycle.errors.get(place), (*general[key], *evaluation.warnings[place])
    quantities = [quantity for quantity in SUMMARY if quantity.name in columns]
    return Summaries(quantities, {quantity.name: columns[quantity.name] for quantity in quantities}, errors, warnings)
