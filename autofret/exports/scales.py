"""The units of the load and the deformation. One that is not stated is taken only if no other gives a metal."""

from itertools import product
from typing import NamedTuple

import numpy as np

from autofret.errors import CaseError
from autofret.exports.channels import Channel
from autofret.exports.elastic import elastic_line
from autofret.exports.record import METAL_MODULI, METAL_STRENGTHS, Hints, Log, option
from autofret.exports.strain_faults import without_slips
from autofret.numerics import Array
from autofret.tables.units import find_unit

# For a column with no unit: those that may be taken without asking, and those that are only suggested. A soft machine
# lowers the slope just as a misread ksi or lbf does, so the slope alone never proves one of these.
_TAKEN = {
    "stress": ("MPa", "Pa"),
    "force": ("N", "kN"),
    "strain": ("fraction", "%", "microstrain"),
    "extension": ("mm",),
}
_SUGGESTED = {
    "stress": ("ksi", "psi", "GPa", "kPa"),
    "force": ("lbf", "kip"),
    "strain": (),
    "extension": ("in", "um", "m", "%"),
}
_COMMON_MODULI = (60e3, 300e3)  # [MPa] within which a suggested unit is a serious rival
_LARGEST_STRAIN = 1.5


class Scale(NamedTuple):
    """A unit, and the factor from a column in that unit to MPa or to strain."""

    unit: str
    factor: float
    stated: bool = True


class Reading(NamedTuple):
    """One way to read a pair of columns, with the elastic slope and the strength [MPa] that it gives."""

    load: Scale
    deformation: Scale
    slope: float
    strength: float

    @property
    def is_metal(self) -> bool:
        stiff = METAL_MODULI[0] <= self.slope <= METAL_MODULI[1]
        return stiff and METAL_STRENGTHS[0] <= self.strength <= METAL_STRENGTHS[1]


def stated_unit(channel: Channel, hints: Hints) -> str:
    """The unit that the user gave for a column, or else the file; "" if neither did."""
    own = "" if channel.unit == "-" and channel.kind != "strain" else channel.unit
    return getattr(hints, f"{channel.kind}_unit") or own


def scales(channel: Channel, size: float, hints: Hints) -> list[Scale]:
    """The units that a column may be in. `size` is the area or the gauge length, or 1 for stress and strain."""
    stated = stated_unit(channel, hints)
    names = (*_TAKEN[channel.kind], *_SUGGESTED[channel.kind])
    found: dict[float, Scale] = {}
    for name in [stated] if stated else names:
        unit = find_unit(name)
        if unit is None or unit.kind not in (("length", "strain") if channel.kind == "extension" else [channel.kind]):
            raise CaseError(
                f"{channel.column.source}: {name!r}, for {channel}, is not a known unit of {channel.kind}; "
                f"give {option(channel.kind + '_unit')} with one of: {', '.join(names)}"
            )
        factor = unit.factor if unit.kind == "strain" else unit.factor / size
        found.setdefault(factor, Scale(name, factor, bool(stated)))  # over 100 mm, per cent are millimetres
    return list(found.values())


def readings(load: Array, deformation: Array, loads: list[Scale], deformations: list[Scale]) -> list[Reading]:
    """Every pair of units that gives a strain which a specimen can reach. The slope is NaN if there is none."""
    rising = slice(int(np.argmax(load)) + 1)
    load, deformation = load[rising], deformation[rising]
    reached = np.ptp(np.percentile(deformation, [1, 90]))
    possible = [scale for scale in deformations if scale.stated or 0.001 < reached * scale.factor < _LARGEST_STRAIN]
    spliced = [without_slips(deformation * scale.factor, load, np.arange(len(load)), Log()) for scale in possible]
    lines = {scale: elastic_line(strain, load) for scale, strain in zip(possible, spliced, strict=True)}
    slopes = {scale: line.slope if line else np.nan for scale, line in lines.items()}
    # In too small a unit the plastic part passes for the elastic one; it is then far flatter than the steepest part.
    sure = [line.slope * scale.factor for scale, line in lines.items() if line and line.uncertainty < 0.2]
    found = [scale for scale in possible if not slopes[scale] * scale.factor < 0.5 * max(sure, default=0)]
    return [
        Reading(unit, scale, slopes[scale] * unit.factor, float(load[-1]) * unit.factor)
        for scale, unit in product(found, loads)
    ]


def settle(options: list[Reading], load: Channel, deformation: Channel, slopes: list[float], log: Log) -> Reading:
    """The one reading to use, or a CaseError that lists the choices. `slopes` are those of columns that have units."""
    for reading in options:
        agrees = any(abs(reading.slope / slope - 1) < 0.01 for slope in slopes)
        if reading.load.stated and (reading.deformation.stated or agrees):
            return reading

    def guesses(reading: Reading) -> list[tuple[Channel, str]]:
        pairs = ((load, reading.load), (deformation, reading.deformation))
        return [(channel, scale.unit) for channel, scale in pairs if not scale.stated]

    taken = [each for each in options if all(unit in _TAKEN[channel.kind] for channel, unit in guesses(each))]
    likely = [each for each in options if each in taken or _COMMON_MODULI[0] < each.slope < _COMMON_MODULI[1]]
    metals = [reading for reading in likely if reading.is_metal]
    if len(metals) == 1 and metals[0] in taken:
        for channel, unit in guesses(metals[0]):
            log.warn(
                "unit-assumed",
                f"{channel} has no unit, and was read as {unit}, the one unit that gives a metal's modulus; "
                f"give {option(channel.kind + '_unit')} to confirm or change it",
            )
        return metals[0]
    shown = dict.fromkeys([*taken[:1], *metals[:3]])
    # Ask only about a unit in which the likely readings differ.
    tried = [channel for channel, _ in dict.fromkeys(guess for reading in shown for guess in guesses(reading))]
    unknown = [each for each in (load, deformation) if tried.count(each) > 1] or tried or [deformation]
    choices = "".join(
        f" In {reading.load.unit} and {reading.deformation.unit}, the highest stress is {reading.strength:.4g} MPa and "
        f"the elastic slope {reading.slope / 1e3:.3g} GPa{'' if reading.is_metal else ', which is no metal'}."
        for reading in shown
        if np.isfinite(reading.slope)
    )
    raise CaseError(
        f"{load.column.source}: no unit is stated for {' or '.join(map(str, unknown))}, and the data do not settle it."
        f"{choices} Give {' and '.join(option(channel.kind + '_unit') for channel in unknown)}"
    )
