"""Which of an export's columns hold the load and the deformation: by name, by unit, and failing both by shape."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from autofret.errors import CaseError
from autofret.exports import signals, vocabulary
from autofret.exports.record import Hints, Log, option
from autofret.numerics import Array, Mask
from autofret.tables import Column, Table
from autofret.tables.table import AmbiguousNumberError
from autofret.tables.units import find_unit, split_suffix

LOADS = ("stress", "force")
DEFORMATIONS = ("strain", "extension")
EXTENSOMETER, UNSTATED, CROSSHEAD = range(3)  # where a deformation was measured, best first
_LARGEST_READING = 1e15  # loggers write values such as 9.9e37 for "no reading"
_PLACEHOLDER = re.compile(r"9{3,}(\.9+)?|3276[78]|65535")
_KINDS = {"stress": "stress", "force": "force", "strain": "strain", "length": "extension"}


@dataclass(frozen=True, eq=False)
class Channel:
    """A column with its meaning. `kind` is one of LOADS or DEFORMATIONS, "other", or "" if nothing tells."""

    column: Column
    values: Array
    kind: str
    unit: str  # as written; "" if there is none
    true: bool  # true stress or logarithmic strain, as against engineering
    sensor: int
    unreadable: Sequence[int]

    def __str__(self) -> str:
        return str(self.column)

    @property
    def is_clock(self) -> bool:
        return self.kind == "other" and bool(vocabulary.TIME.search(vocabulary.plain(self.column.name)))

    @property
    def is_plastic_strain(self) -> bool:
        return bool(vocabulary.PLASTIC_STRAIN.search(vocabulary.plain(self.column.name)))

    @property
    def is_engineering(self) -> bool:
        return bool(vocabulary.ENGINEERING.search(vocabulary.plain(f"{self.column.group} {self.column.name}")))


def read_channels(table: Table) -> list[Channel]:
    """Every column whose numbers change."""
    channels = []
    for column, true_group in zip(table.columns, _true_groups(table), strict=True):
        try:
            values, unit, unreadable = column.numbers()
        except AmbiguousNumberError as error:
            raise CaseError(f"{str(error).rpartition(';')[0]}; give --decimal point or --decimal comma") from None
        values = np.where(np.abs(values) < _LARGEST_READING, values, np.nan)
        if (marks := _placeholders(values)).any():
            values, unreadable = np.where(marks, np.nan, values), sorted([*unreadable, *np.flatnonzero(marks).tolist()])
        present = values[np.isfinite(values)]
        if len(present) < min(3, max(len(table), 2)) or np.ptp(present) < 1e-12:
            continue
        name, unit = (column.name, unit) if unit else split_suffix(column.name)
        if not unit and (unknown := re.search(r"[(\[]([^\s()\[\]]{1,4}|\S+/\S+)[)\]]$", name)):
            unit = "" if vocabulary.plain(unknown[1]) in ("true", "eng", "avg", "1", "2", "raw") else unknown[1]
        words = vocabulary.plain(name)
        kind = _kind(words, unit) or _kind(vocabulary.plain(column.group), "")
        true = true_group or bool(vocabulary.TRUE.search(words))
        if (sensor := _sensor(words, kind)) == UNSTATED:
            sensor = _sensor(vocabulary.plain(column.group), "")
        channels.append(Channel(column, values, kind, unit, true, sensor, unreadable))
    return channels


def _true_groups(table: Table) -> list[bool]:
    """For each column, whether the row above the names puts it among true values, as against engineering ones."""
    groups = [vocabulary.plain(column.group) for column in table.columns]
    measures = [group for group in groups if vocabulary.TRUE.search(group) or vocabulary.ENGINEERING.search(group)]
    # One such word is a title's, as in "Calibrated, true". A merged cell stands above the first of its columns.
    for index in range(1, len(groups)):
        groups[index] = groups[index] or groups[index - 1]
    return [len(measures) > 1 and bool(vocabulary.TRUE.search(group)) for group in groups]


def _placeholders(values: Array) -> Mask:
    """Numbers such as -9999, far beyond the channel's others, which loggers write for "no reading"."""
    sizes = np.nan_to_num(np.abs(values))
    marks = np.isin(sizes, [size for size in np.unique(sizes)[-3:] if _PLACEHOLDER.fullmatch(f"{size:.15g}")])
    return np.asarray(marks & (sizes > 1.5 * sizes[~marks].max(initial=0.0)))


def _kind(words: str, spelling: str) -> str:
    unit = find_unit(spelling)
    if vocabulary.OTHER.search(words) or (vocabulary.TIME.search(words) and not (unit and unit.kind in _KINDS)):
        return "other"
    if unit and spelling not in ("-", "1") and unit.kind != "other":
        return _KINDS.get(unit.kind, "other")
    named = (
        ("stress", vocabulary.STRESS),
        ("force", vocabulary.FORCE),
        ("strain", vocabulary.STRAIN),
        ("extension", vocabulary.EXTENSOMETER),
        ("extension", vocabulary.CROSSHEAD),
        ("extension", vocabulary.TRAVEL),
    )
    kind = next((kind for kind, pattern in named if pattern.search(words)), "")
    if unit and unit.kind == "other":
        return kind or "other"
    return "strain" if unit and kind == "extension" else kind


def _sensor(words: str, kind: str) -> int:
    if vocabulary.EXTENSOMETER.search(words):
        return EXTENSOMETER
    if vocabulary.CROSSHEAD.search(words) or (kind == "strain" and vocabulary.STRAIN_FROM_TRAVEL.search(words)):
        return CROSSHEAD
    # "Nominal" strain is the crosshead's to some, and engineering strain to others.
    return EXTENSOMETER if kind == "strain" and "nominal" not in words else UNSTATED


def listing(channels: Sequence[Channel]) -> str:
    """The columns, for a message."""
    return ", ".join(map(str, channels[:12])) or "none"


def named_channel(channels: Sequence[Channel], kinds: Sequence[str], hints: Hints) -> Channel | None:
    """The column that the user named, or numbered from 1, as one of these kinds."""
    for kind in kinds:
        wanted = getattr(hints, f"{kind}_column")
        if wanted is None:
            continue
        numbered = [channel for channel in channels if wanted.strip() == str(channel.column.position)]
        found = numbered or [channel for channel in channels if is_named(channel.column, wanted)]
        if len(found) != 1:
            raise CaseError(
                f"{option(kind + '_column')} {wanted!r} matches {len(found)} columns of changing numbers; "
                f"give the name or the number of one of: {listing(channels)}"
            )
        unit = find_unit(found[0].unit)
        stated = _KINDS.get(unit.kind) if unit and not getattr(hints, f"{kind}_unit") else None
        return replace(found[0], kind=stated if stated and stated in kinds else kind)
    return None


def is_named(column: Column, name: str) -> bool:
    spellings = (str(column.position), column.name, f"{column.name} {column.unit}")
    return vocabulary.plain(name) in map(vocabulary.plain, spellings)


def in_step(first: Array, second: Array, tolerance: float = 0.004) -> bool:
    """Whether two channels are one signal in two scales, to this share of their range."""
    both = np.isfinite(first) & np.isfinite(second)
    x, y = first[both], second[both]
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return False
    x, y = (x - x.mean()) / np.ptp(x), (y - y.mean()) / np.ptp(y)
    return bool(np.percentile(np.abs(y - x * (x @ y) / (x @ x)), 98) < tolerance)


def load_channels(channels: Sequence[Channel], hints: Hints, log: Log) -> list[Channel]:
    """The columns that hold the load: one signal, though perhaps both as force and as stress."""
    if named := named_channel(channels, LOADS, hints):
        return [named]
    loads = [channel for channel in channels if channel.kind in LOADS] or _load_by_shape(channels, hints, log)
    loads = [load for load in loads if load.unit.casefold() not in ("v", "mv", "mv/v")] or loads
    loads = _of_one_measure([load for load in loads if not signals.is_idle(load.values)] or loads, hints)
    for load in loads[1:]:
        twin = next(other for other in loads if other.kind == load.kind)
        if not (in_step(loads[0].values, load.values, 0.01) and same_load(twin, load)):
            raise CaseError(
                f"{load.column.source}: more than one column could be the load ({listing(loads)}), and they "
                "differ; give --stress-column or --force-column"
            )
    return loads


def same_load(first: Channel, second: Channel) -> bool:
    """Whether two columns of one kind agree, in whatever units."""
    factors = [unit.factor if (unit := find_unit(each.unit)) else 1.0 for each in (first, second)]
    ranges = np.multiply(factors, [np.nanmax(each.values) - np.nanmin(each.values) for each in (first, second)])
    return in_step(first.values, second.values, 0.01) and abs(ranges[1] / ranges[0] - 1) <= 0.01


def _of_one_measure(channels: list[Channel], hints: Hints) -> list[Channel]:
    """Engineering columns if there are any, as they are the measured ones."""
    return [channel for channel in channels if channel.true == (hints.measure == "true")] or channels


def _load_by_shape(channels: Sequence[Channel], hints: Hints, log: Log) -> list[Channel]:
    """In a tensile test the load stays near its highest over most of the range of every other column."""

    def fullness(load: Channel) -> float:
        scores = []
        for other in channels:
            both = np.isfinite(load.values) & np.isfinite(other.values)
            if both.sum() > 3 and not in_step(load.values, other.values, 0.01):
                y, steps = np.abs(load.values[both]), np.abs(np.diff(other.values[both]))
                scores.append(float(y[1:] @ steps / max(steps.sum() * y.max(), 1e-300)))
        return min(scores, default=0.0)

    unknown = [channel for channel in channels[:12] if not channel.kind]
    scores = [fullness(channel) for channel in unknown]
    found = [channel for channel, score in zip(unknown, scores, strict=True) if score > max(0.55, max(scores) - 0.02)]
    if len(found) != 1:
        raise CaseError(
            "no name, unit or shape singles out the stress or the force; give --stress-column or "
            f"--force-column. The columns of changing numbers are: {listing(channels)}"
        )
    kind = "force" if hints.force_unit or (hints.area and not hints.stress_unit) else "stress"
    log.warn(
        "column-assumed",
        f"took {found[0]} for the {kind}, by its shape; if it is not, give --stress-column or --force-column",
    )
    return [replace(found[0], kind=kind)]


def deformation_channels(channels: Sequence[Channel], loads: Sequence[Channel], hints: Hints) -> list[Channel]:
    """The columns that could hold the deformation, the extensometer's first."""
    if named := named_channel(channels, DEFORMATIONS, hints):
        return [named]
    rest = [channel for channel in channels if all(channel.column is not load.column for load in loads)]
    found = [channel for channel in rest if channel.kind in DEFORMATIONS]
    if not found:
        kind = "extension" if hints.extension_unit or (hints.gauge_length and not hints.strain_unit) else "strain"
        found = [replace(channel, kind=kind) for channel in rest if not channel.kind]
    if not found:
        raise CaseError(
            f"{loads[0].column.source}: no column holds a strain or an extension; give --strain-column or "
            f"--extension-column. The columns of changing numbers are: {listing(channels)}"
        )
    measured = _of_one_measure([channel for channel in found if channel.sensor != CROSSHEAD], hints)
    found = measured + [channel for channel in found if channel.sensor == CROSSHEAD]
    # Whatever its name, a column that copies the crosshead through the elastic range is the crosshead.
    rising = slice(int(np.nanargmax(np.abs(loads[0].values))) + 1)
    crossheads = [channel.values[rising] for channel in found if channel.sensor == CROSSHEAD]
    for index, channel in enumerate(found):
        if any(copies(channel.values[rising], travel) for travel in crossheads):
            found[index] = replace(channel, sensor=CROSSHEAD)
    # A stated gauge length is meant to be used, so it puts an extension before the strain made from it.
    second = "strain" if hints.gauge_length else "extension"
    return sorted(found, key=lambda channel: (channel.sensor, channel.kind == second))


def copies(values: Array, travel: Array) -> bool:
    """Whether a channel is a multiple of a travel, to within the digits that the travel is written with."""
    steps = np.abs(np.diff(travel[np.isfinite(travel)]))
    if not (steps > 0).any():
        return False
    resolution = float(steps[steps > 0].min() / steps.sum()) if np.median(steps) == 0 else 0.0
    return in_step(values, travel, 0.001 + resolution)
