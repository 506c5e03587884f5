"""A table of true stress against plastic strain, as finite-element programs take it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from autofret.errors import CaseError
from autofret.exports.channels import DEFORMATIONS, LOADS, Channel, listing, named_channel
from autofret.exports.record import METAL_MODULI, Hints, Log, Record, option
from autofret.exports.scales import scales, stated_unit
from autofret.numerics import Array
from autofret.tables.units import find_unit

# With no elastic slope to go by, a missing unit is taken only if the highest value is in this range. Less may be ksi.
_HIGHEST = {"MPa": (300, 4000), "Pa": (20, 4000), "fraction": (0, 1.5)}
# Of the highest stress: the lowest start of a flow curve, and the highest that may be the preload of a test.
_LOWEST_YIELD, _HIGHEST_PRELOAD = 0.1, 0.3
_MULTIPLE = re.compile(r"[(\[][^)\]]*\d[^)\]]*[)\]]$")  # of a unit, as in "Stress (10 MPa)"
_SCATTER = 0.02  # of the highest stress


def read_flow_table(channels: Sequence[Channel], hints: Hints, log: Log) -> Record | None:
    """None unless the user, the name of the only strain, or a start at the yield stress says that it is one."""
    bare = [channel for channel in channels if not channel.kind]
    plastic = [each for each in channels if each.is_plastic_strain]
    strains = plastic or [each for each in channels if each.kind == "strain"] or [c for c in bare if c.values[0] == 0]
    stresses = [each for each in channels if each.kind == "stress"] or [each for each in bare if each not in strains]
    stresses = [channel for channel in stresses if channel.true] or stresses
    strains = [named] if (named := named_channel(channels, DEFORMATIONS, hints)) else strains
    stresses = [named] if (named := named_channel(channels, LOADS, hints)) else stresses
    is_plastic = any(strain.column is channel.column for strain in strains for channel in plastic)
    alone = hints.strain_column or not any(each.kind in DEFORMATIONS for each in channels if each not in plastic)
    sure = hints.kind == "flow" or (is_plastic and alone)
    if len(strains) != 1 or len(stresses) != 1 or strains[0].kind == "extension" or stresses[0].kind == "force":
        if sure:
            raise CaseError(f"give --stress-column and --strain-column, for the plastic strain, of {listing(channels)}")
        return None
    pair = replace(strains[0], kind="strain"), replace(stresses[0], kind="stress")
    rows = np.isfinite(pair[0].values + pair[1].values)
    units = [find_unit(stated_unit(channel, hints)) for channel in pair]
    strain, stress = (each.values[rows] * (unit.factor if unit else 1) for each, unit in zip(pair, units, strict=True))
    if not rows.any() or not (sure or _starts_at_yield(strain, stress)):
        return None
    if hints.measure == "engineering" or (any(each.is_engineering for each in pair) and not hints.measure):
        raise CaseError(
            f"{pair[1]} must be true stress, and {pair[0]} true strain, as the table has no elastic part; convert "
            "them, or give --kind tensile"
        )
    if not (sure or is_plastic):
        log.warn(
            "flow-curve-assumed",
            "the table starts at zero strain with no elastic part, and was read as true stress against plastic "
            "strain; give --kind flow to confirm it, or --kind tensile",
        )
    if rows.sum() < len(rows):
        log.warn("unreadable-cells", f"left out {(~rows).sum()} rows that lack a stress or a strain; check them")
    strain, stress = (channel.values[rows] * _factor(channel, hints, log) for channel in pair)
    return Record(strain, stress, "flow")


def _starts_at_yield(strain: Array, stress: Array) -> bool:
    """Whether the curve starts high at zero strain and never falls, and is no test that begins at a preload."""
    if len(strain) > 2 and strain[1] == stress[0] == 0:  # drawn from the origin
        strain, stress = strain[1:], stress[1:]
    highest = stress.max()
    if len(strain) < 2 or strain[0] != 0 or stress[0] < _LOWEST_YIELD * highest or np.diff(strain).min() < 0:
        return False
    may_be_preload = stress[0] < _HIGHEST_PRELOAD * highest
    if (np.maximum.accumulate(stress) - stress).max() > (0 if may_be_preload else _SCATTER * highest):
        return False
    slopes = (stress[1:3] - stress[0]) / np.maximum(strain[1:3], 1e-12)
    straight = len(stress) > 3 and abs(slopes[1] - slopes[0]) < 0.05 * slopes[0]
    return not (straight and (may_be_preload or slopes[0] > METAL_MODULI[0]))


def _factor(channel: Channel, hints: Hints, log: Log) -> float:
    remedy = f"give {option(channel.kind + '_unit')}"
    is_from_name = channel.unit and not (channel.column.unit or getattr(hints, f"{channel.kind}_unit"))
    if is_from_name and _MULTIPLE.search(channel.column.name):
        raise CaseError(f"the heading of {channel} may hold a factor; convert the column, or else {remedy}")
    for scale in scales(channel, 1.0, hints):
        low, high = _HIGHEST.get(scale.unit, (0, 0))
        if scale.stated or low < np.nanmax(channel.values) * scale.factor <= high:
            log.notes.append(f"{'plastic' if channel.kind == 'strain' else 'true'} {channel.kind} from {channel}")
            if not scale.stated:
                log.warn("unit-assumed", f"{channel} has no unit, and was read as {scale.unit}; {remedy} to confirm it")
            return scale.factor
    raise CaseError(f"no unit is stated for {channel}, and the data do not settle it; {remedy}")
