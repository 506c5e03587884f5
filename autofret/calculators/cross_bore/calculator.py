"""`cross-bore`: load, release and service of a tube with a side hole, and the arrest of a crack at its corner."""

import numpy as np

from autofret.calculator import Calculator, Flag
from autofret.calculators.cross_bore import figures
from autofret.calculators.cross_bore.limits import NEAR_LIMIT
from autofret.calculators.cross_bore.quantities import HEADLINE, VERDICT, CrossBoreSummary
from autofret.calculators.cross_bore.results import Drilled
from autofret.calculators.cross_bore.warnings import assumptions, warnings
from autofret.calculators.tube.as_built import as_built, built_one
from autofret.calculators.tube.batches import autofrettage_of, target_of
from autofret.calculators.tube.case import Case
from autofret.chart import Figure
from autofret.result import Result

CURVE_POINTS = 9  # of the arrest pressure against the autofrettage pressure


@as_built
def cross_bore(case: Case) -> Result[Case, CrossBoreSummary]:
    """The stresses at the corner, and the highest service pressure at which a crack there stops.

    A load that is not a pressure is that of the plain tube. `profile` runs along the corner's bisector, and the table
    `plane` covers the crack's plane. Raises `CaseError` outside the method's range, and `CollapseError` for a pressure
    that the part cannot carry.
    """
    drilled = Drilled(case)
    measure, pressure = target_of(case)
    if measure != "pressure":
        pressure = float(autofrettage_of(drilled.plain_case).loaded.state.pressure.item())
    values = drilled.values(pressure)
    summary, tables = CrossBoreSummary.of(values), drilled.tables(pressure)
    return Result("cross-bore", case, summary, tables, warnings(drilled, values), assumptions(drilled))


def solved_figures(result: Result) -> list[Figure]:
    """The other pressures of the last figure are solved here, and only when a figure is asked for."""
    drilled = Drilled(built_one(result.case))
    first, own = drilled.bore.yield_pressure, result.summary.pressure
    pressures = np.linspace(first, max(NEAR_LIMIT * drilled.limits.own, own), CURVE_POINTS)
    found = {pressure: drilled.corner_values(pressure) for pressure in pressures.tolist()} | {own: result.summary}
    rows = [{**found[pressure], "pressure": pressure} for pressure in sorted(found)]
    return [figures.in_plane(result), figures.along_path(result), figures.against_pressure(result, rows)]


CALCULATOR = Calculator(
    Case,
    cross_bore,
    flags=(
        Flag("--mesh", "cross_bore.mesh", "coarse, usual or fine; by default usual.", "NAME"),
        Flag("--mesh-error", "cross_bore.mesh_error", "Estimate the mesh error, by a finer mesh.", switch=True),
    ),
    figures=solved_figures,
    block_rows=lambda case: 1,
    ignores=("crack", "outer_crack", "steps", "sweep", "optimum"),
    sketch=("depth", "residual_hoop_stress"),
    headline=HEADLINE,
    verdict=VERDICT,
)
