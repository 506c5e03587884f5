"""`pipe-crack`: the stress intensity of a long axial crack in a thin pipe, with pressure stiffening and a dent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from autofret.calculator import Calculator
from autofret.calculators.pipe_crack.case import PipeCase
from autofret.calculators.tube.quantities import section
from autofret.chart import Axis, Figure, Panel, Series
from autofret.cracks.pipe import DEEPEST, PipeCrack, Ring, solve
from autofret.errors import CaseError
from autofret.numerics import Array
from autofret.result import Columns, Quantity, Result, Summary
from autofret.units import FRACTION, LENGTH, NUMBER, STRESS, STRESS_INTENSITY, Kind

PRESSURE_STEPS = 10  # of the table, from zero to the case's pressure
_WORKING_STRAIN = 1e-3  # for a case without pressure, the table ends at this hoop strain
_HIGHEST_STRAIN = 0.01  # no metal stays elastic beyond it
_SUMMARY = (
    *section(
        "Crack",
        ("stress_intensity", STRESS_INTENSITY, "stress intensity K"),
        ("signed_stress_intensity", STRESS_INTENSITY, "K before closure"),
        ("stress_intensity_without_dent", STRESS_INTENSITY, "K of a round pipe"),
        ("reduction", FRACTION, "reduction by the ring"),
        ("reduction_without_pressure", FRACTION, "that without pressure stiffening"),
    ),
    *section(
        "Ring",
        ("hoop_stress", STRESS, "hoop stress"),
        ("dent_stress", STRESS, "dent bending stress, outside"),
        ("restraint_stress", STRESS, "restraint bending stress, cracked side"),
        ("pressure_parameter", NUMBER, "dimensionless pressure"),
        ("ring_compliance", NUMBER, "compliance over that without pressure"),
    ),
)
_TABLE = (
    Quantity("pressure", STRESS, "pressure"),
    Quantity("depth", LENGTH, "crack depth"),
    Quantity("reduction", FRACTION, "reduction"),
    Quantity("stress_intensity", STRESS_INTENSITY, "stress intensity K"),
)


def pipe_crack(case: PipeCase) -> Result:
    """K of the case's crack. `table` has the reduction and K on a grid of pressures and depths."""
    if not isinstance(case, PipeCase):
        raise CaseError('pipe_crack needs a case with a [pipe] table; read it with read_case(path, "pipe-crack")')
    ring, pressure, depth = case.ring(), case.pipe.pressure, np.array([case.crack.depth])
    found = _solve(case, ring, pressure, depth)
    values = {name: value for name, value in found._asdict().items() if name in {q.name for q in _SUMMARY}}
    values["stress_intensity"] = _clipped(found)
    values["reduction_without_pressure"] = _solve(case, ring, 0.0, depth).reduction
    if case.dent:
        round_pipe = ring._replace(amplitudes=0 * ring.amplitudes)
        values["stress_intensity_without_dent"] = _clipped(_solve(case, round_pipe, pressure, depth))
    tables = {"table": _table(case, ring)}
    if case.dent:
        columns = Quantity("order", NUMBER, "order"), Quantity("amplitude", LENGTH, "amplitude")
        tables["harmonics"] = Columns(columns, {"order": ring.orders.astype(int), "amplitude": ring.amplitudes})
    warnings = tuple(_warnings(case, ring, found))
    return Result("pipe-crack", case, Summary(_SUMMARY, values), tables, warnings, _assumptions(case, ring))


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
    return Columns(_TABLE, columns)


def _amount(case: PipeCase, value: float, kind: Kind) -> str:
    return kind.written(value, case.output.units, digits=4)


def _assumptions(case: PipeCase, ring: Ring) -> tuple[tuple[str, str], ...]:
    pipe, crack, shape = case.pipe, case.crack, "round"
    if case.dent:
        source = f" from {len(case.dent.radii)} radii" if case.dent.radii else ""
        offset = float(ring.amplitudes.sum())
        shape = (
            f"{len(ring.orders)} harmonics{source}; at the crack the wall lies {_amount(case, abs(offset), LENGTH)} "
            f"{'outside' if offset > 0 else 'inside'} the circle"
        )
    faces = "the fluid enters it" if crack.pressurised_faces and crack.side == "inner" else "no fluid enters it"
    return (
        (
            "pipe",
            f"mean radius {_amount(case, pipe.mean_radius, LENGTH)}, wall {_amount(case, pipe.thickness, LENGTH)}, "
            f"pressure {_amount(case, pipe.pressure, STRESS)}",
        ),
        ("shape", shape),
        (
            "crack",
            f"one long axial crack in the {crack.side} surface, {_amount(case, crack.depth, LENGTH)} deep; {faces}",
        ),
        ("solution", "crack compliance, linear elastic, plane strain; no check of plastic collapse"),
    )


def _warnings(case: PipeCase, ring: Ring, found: PipeCrack) -> Iterator[str]:
    relative_depth = case.crack.depth / ring.thickness
    bending = found.bending_stress + float(found.restraint_stress[0])
    loads = [
        found.membrane_stress + s * x for s in (found.bending_stress, bending) for x in (1, 1 - 2 * relative_depth)
    ]
    if found.signed_stress_intensity[0] < 0:
        yield (
            "the bending stress closes the crack, so K is given as 0; its faces may be in only partial contact, "
            "which would leave K above that"
        )
    elif min(loads) < 0:
        yield "the bending stress presses a part of the crack's faces together; partial contact can only raise K"
    if (size := np.abs(ring.amplitudes).sum() / ring.radius) > 1e-9:
        yield (
            f"the dent's bending stress may be up to {2.5 if size <= 0.02 else 6:g} % low, and its share of K a "
            "further 2.4 %; the residual stresses of plastic denting are ignored"
        )
    if case.dent and case.dent.harmonics and "1" in case.dent.harmonics:
        yield "dent.harmonics has the order 1, which only shifts the pipe and has no effect; ovality is the order 2"
    peak, strength = found.membrane_stress + abs(found.bending_stress), case.material.yield_stress
    if peak > (strength or _HIGHEST_STRAIN * ring.youngs_modulus):
        limit = f"material.yield_stress, {strength:g} MPa" if strength else "1 % of Young's modulus"
        yield (
            f"the uncracked wall's stress, {peak:.0f} MPa, is above {limit}: the pipe is past its elastic limit, and "
            "K may be too low"
        )
    elif strength and (net := found.membrane_stress / (1 - relative_depth)) > strength:
        yield (
            f"the ligament's mean stress, {net:.0f} MPa, is above material.yield_stress, {strength:g} MPa: it may "
            "collapse whatever K is"
        )


def _figures(result: Result) -> Sequence[Figure]:
    case, summary = result.case, result.summary
    assert isinstance(case, PipeCase)
    grid = {name: values.reshape(PRESSURE_STEPS + 1, -1) for name, values in result.table.items()}
    axes = {quantity.name: Axis(quantity.label, quantity.kind) for quantity in _TABLE}
    own = {"pressure": case.pipe.pressure, "depth": case.crack.depth, **summary}

    def panel(title: str, x: str, y: str, by: str, parts: Sequence[tuple[int | slice, int | slice]]) -> Panel:
        curves = [Series(_amount(case, grid[by][at][0], axes[by].kind), grid[x][at], grid[y][at]) for at in parts]
        return Panel(title, axes[x], axes[y], [*curves, Series("this case", [own[x]], [own[y]], "marker", 6)])

    pressures = [(step, slice(None)) for step in (PRESSURE_STEPS, PRESSURE_STEPS // 2, 0)]
    last = case.output.points - 1
    depths = [(slice(None), place) for place in dict.fromkeys(max(1, last * k // 4) for k in (4, 3, 2, 1))]
    panels = [
        panel("Reduction against depth", "depth", "reduction", "pressure", pressures),
        panel("Reduction against pressure", "pressure", "reduction", "depth", depths),
        panel("K against depth", "depth", "stress_intensity", "pressure", pressures[:2]),
        panel("K against pressure", "pressure", "stress_intensity", "depth", depths),
    ]
    subject = "the ring's reduction of the stress intensity"
    return [Figure("reduction", f"{case.title}: {subject}" if case.title else subject.capitalize(), panels)]


CALCULATOR = Calculator(PipeCase, pipe_crack, figures=_figures)
