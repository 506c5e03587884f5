"""The tables of one life: each flaw against its depth, and the residual stress."""

import numpy as np

from autofret.calculators.life.assessment import Assessment
from autofret.calculators.life.case import PREFIXES
from autofret.calculators.life.quantities import PROFILE, TABLE
from autofret.cracks.crack import DEEPEST_POINT, SURFACE_POINT
from autofret.cracks.growth import ARREST, Growth
from autofret.numerics import Array, quietly
from autofret.result import Columns


def life_tables(found: Assessment, points: int) -> dict[str, Columns]:
    """Of a batch of one."""
    sides = zip(PREFIXES.values(), found.growths, found.untreated, strict=False)
    tables = {f"{prefix}table": _table(growth, untreated, points) for prefix, growth, untreated in sides}
    inner, profile = found.batch.radii[0, 0], found.batch.profile
    return tables | {"profile": Columns.in_order(PROFILE, inner + profile.distance[0], profile.stress[0])}


def _table(growth: Growth, untreated: Growth, points: int) -> Columns:
    depth, declared = _depths(growth, untreated, points), {one.name for one in TABLE}
    plain = {f"{name}_without_autofrettage": values for name, values in _columns(untreated, depth).items()}
    plain = {name: values for name, values in plain.items() if name in declared}
    return Columns(TABLE, {"depth": depth} | _columns(growth, depth) | plain)


def _depths(growth: Growth, untreated: Growth, points: int) -> Array:
    """Geometric steps to the later stop, with a row on each. After an arrest they go on, to show what lies beyond."""
    start, limit = growth.start.depth.item(), growth.start.depth_limit.item()
    last = max(untreated.life.depth.item(), growth.life.depth.item())
    depth = np.geomspace(start, limit if growth.life.stop[0] == ARREST or last == start else last, points)
    for life in (untreated.life, growth.life):
        if points > 2 and life.cycles[0] > 0 and life.depth[0] < depth[-1]:
            depth[1 + np.abs(depth[1:-1] - life.depth[0]).argmin()] = life.depth[0]
    return np.asarray(depth, dtype=float)


@quietly
def _columns(growth: Growth, depth: Array) -> dict[str, Array]:
    """The cycles are NaN at depths that the crack never reaches. So is all else, if its length there is not known."""
    front, life, rows = growth.front, growth.life, growth.rows
    is_end = (depth == life.depth) & (np.arange(len(depth)) > 0) & np.isfinite(life.cycles)
    cycles = np.where(is_end, life.cycles, np.nan)
    cycles[0] = 0.0
    if (before := depth < life.depth).any():
        cycles[before] = growth.cycles_to(depth[None, before])[0]
    if (length := growth.length_at(depth[None])) is not None:
        length = np.where(is_end, life.length, length)
    found = front.intensity(rows, depth[None], None if length is None else np.where(length > 0, length, depth))
    higher = found.top[0].argmax(axis=0)[None]
    unit, residual = (np.take_along_axis(part, higher, axis=0)[0] for part in (found.unit, found.residual))
    columns = {
        "stress_intensity": found.highest.max(axis=0),
        "stress_intensity_range": front.range(rows, found).max(axis=0),
        "signed_stress_intensity": front.duty.highest[0] * unit + residual,
        "residual_stress_intensity": residual,
        "stress_intensity_per_pressure": unit,
    }
    if front.proof_stress is not None:
        columns["load_ratio"] = front.reference_stress(rows, depth[None], length) / front.proof_stress
        columns["toughness_ratio"] = columns["stress_intensity"] / front.toughness
    if length is not None:
        columns["length"] = length
        columns["deepest_stress_intensity"] = found.highest[DEEPEST_POINT]
        columns["surface_stress_intensity"] = found.highest[SURFACE_POINT]
        columns = {name: np.where(np.isnan(length), np.nan, values) for name, values in columns.items()}
    return {"cycles": cycles} | {name: values[0] for name, values in columns.items()}
