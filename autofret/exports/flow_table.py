"""A table of true stress against plastic strain, as finite-element programs take it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from autofret.errors import CaseError
from autofret.exports import vocabulary
from autofret.exports.channels import DEFORMATIONS, LOADS, Channel, listing, named_channel
from autofret.exports.record import METAL_MODULI, Hints, Log, Record, option
from autofret.exports.scales import scales, stated_unit
from autofret.numerics import Array
from autofret.tables.units import find_unit

# With no elastic slope to go by, a missing unit is taken only if the highest value is in this range. Less may be ksi.
_HIGHEST = {"MPa": (300, 4000), "Pa": (20, 4000), "fraction": (0, 1.5)}


def read_flow_table(channels: Sequence[Channel], hints: Hints, log: Log) -> Record | None:
    """None unless the user, the name of the only strain, or a start at the yield stress says that it is one."""
    bare = [channel for channel in channels if not channel.kind]
    plastic = [each for each in channels if vocabulary.PLASTIC_STRAIN.search(vocabulary.plain(each.column.name))]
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
    if hints.measure == "engineering" or (pair[1].is_engineering and not hints.measure):
        raise CaseError(f"{pair[1]} must be true stress, as it has no elastic part; else give --kind tensile")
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
    if strain[0] != 0 or stress[0] < 0.1 * stress.max() or min(np.diff([strain, stress]).flat, default=-1) < 0:
        return False
    slopes = (stress[1:3] - stress[0]) / np.maximum(strain[1:3], 1e-12)
    return not (len(stress) > 3 and slopes[0] > METAL_MODULI[0] and abs(slopes[1] / slopes[0] - 1) < 0.05)


def _factor(channel: Channel, hints: Hints, log: Log) -> float:
    remedy = f"give {option(channel.kind + '_unit')}"
    for scale in scales(channel, 1.0, hints):
        low, high = _HIGHEST.get(scale.unit, (0, 0))
        if scale.stated or low < np.nanmax(channel.values) * scale.factor <= high:
            log.notes.append(f"{'plastic' if channel.kind == 'strain' else 'true'} {channel.kind} from {channel}")
            if not scale.stated:
                log.warn("unit-assumed", f"{channel} has no unit, and was read as {scale.unit}; {remedy} to confirm it")
            return scale.factor
    raise CaseError(f"no unit is stated for {channel}, and the data do not settle it; {remedy}")
