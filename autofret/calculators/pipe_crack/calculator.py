"""`pipe-crack`: the stress intensity of a long axial crack in a thin pipe, with pressure stiffening and a dent."""

import numpy as np

from autofret.calculator import Calculator
from autofret.calculators.pipe_crack.case import PipeCase
from autofret.calculators.pipe_crack.figures import figures
from autofret.calculators.pipe_crack.quantities import HARMONICS, PRESSURE_STEPS, TABLE, PipeSummary
from autofret.calculators.pipe_crack.warnings import assumptions, warnings
from autofret.cracks.pipe import DEEPEST, PipeCrack, Ring, solve
from autofret.errors import CaseError
from autofret.numerics import Array
from autofret.result import Columns, Result

_WORKING_STRAIN = 1e-3  # for a case without pressure, the table ends at this hoop strain


def pipe_crack(case: PipeCase) -> Result[PipeCase, PipeSummary]:
    """K of the case's crack. `table` has the reduction and K on a grid of pressures and depths."""
    if not isinstance(case, PipeCase):
        raise CaseError('pipe_crack needs a case with a [pipe] table; read it with read_case(path, "pipe-crack")')
    ring, pressure, depth = case.ring(), case.pipe.pressure, np.array([case.crack.depth])
    found = _solve(case, ring, pressure, depth)
    values = {name: value for name, value in found._asdict().items() if name in PipeSummary.DECLARED}
    values["stress_intensity"] = _clipped(found)
    values["reduction_without_pressure"] = _solve(case, ring, 0.0, depth).reduction
    if case.dent:
        round_pipe = ring._replace(amplitudes=np.zeros_like(ring.amplitudes))
        values["stress_intensity_without_dent"] = _clipped(_solve(case, round_pipe, pressure, depth))
    tables = {"table": _table(case, ring)}
    if case.dent:
        tables["harmonics"] = Columns.in_order(HARMONICS, ring.orders.astype(int), ring.amplitudes)
    warned = tuple(warnings(case, ring, found))
    return Result("pipe-crack", case, PipeSummary.of(values), tables, warned, assumptions(case, ring))


def _solve(case: PipeCase, ring: Ring, pressure: float, depth: Array) -> PipeCrack:
    return solve(ring, pressure, depth, case.crack.side == "outer", case.crack.pressurised_faces)


def _clipped(found: PipeCrack) -> Array:
    return np.maximum(found.signed_stress_intensity, 0.0)


def _table(case: PipeCase, ring: Ring) -> Columns:
    """The case's own pressure and depth are on the grid."""
    top = case.pipe.pressure or _WORKING_STRAIN * ring.youngs_modulus * ring.thickness / ring.radius
    pressures = np.linspace(0, top, PRESSURE_STEPS + 1)
    depths = np.linspace(0, DEEPEST * ring.thickness, case.output.points)
    depths[1 + np.abs(depths[1:] - case.crack.depth).argmin()] = case.crack.depth
    found = [_solve(case, ring, pressure, depths) for pressure in pressures.tolist()]
    columns = {
        "pressure": np.repeat(pressures, len(depths)),
        "depth": np.tile(depths, len(pressures)),
        "reduction": np.concatenate([one.reduction for one in found]),
        "stress_intensity": np.concatenate([_clipped(one) for one in found]),
    }
    return Columns(TABLE, columns)


CALCULATOR = Calculator(PipeCase, pipe_crack, figures=figures, headline=("stress_intensity", "reduction"))
