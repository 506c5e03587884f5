"""Which of the columns that could hold the deformation does, judged by the elastic slope that each gives."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from autofret.errors import CaseError
from autofret.exports import channels as columns
from autofret.exports import signals, vocabulary
from autofret.exports.channels import CROSSHEAD, EXTENSOMETER, UNSTATED, Channel
from autofret.exports.load_faults import fracture_kick
from autofret.exports.record import FEWEST_ROWS, IF_CROSSHEAD, Hints, Log, option
from autofret.exports.scales import Reading, readings, scales
from autofret.exports.specimen import Specimen
from autofret.exports.strain_faults import glitches
from autofret.numerics import Array, Mask

_STIFF_AS_STEEL = 180e3  # [MPa] a slope that leaves little room for the stretch of a machine
_CHOOSE = "--strain-column or --extension-column"


class Trial(NamedTuple):
    """A column tried as the deformation."""

    channel: Channel
    values: Array  # rising with the load
    options: list[Reading]
    log: Log
    flipped: bool = False  # it falls as the load rises
    idle: bool = False  # it holds only noise
    problem: str = ""  # what must be given before it can be read

    @property
    def metal(self) -> Reading | None:
        return next((reading for reading in self.options if reading.is_metal), None)


def try_column(
    channel: Channel, rows: Mask, load: Channel, area: float, cyclic: bool, specimen: Specimen, hints: Hints
) -> Trial:
    log, values, force = Log(), channel.values[rows], load.values[rows]
    both = np.isfinite(values) & ~signals.spikes(force)
    if not cyclic and (kick := fracture_kick(force)) is not None:
        both[kick:] = False
    both[both] = ~signals.spikes(values[both])
    if (idle := signals.is_idle(values)) or both.sum() < FEWEST_ROWS:
        return Trial(channel, values, [], log, idle=idle)
    x, y = values[both], force[both]
    first = signals.first_loading(y) if cyclic else slice(0, int(np.argmax(y)) + 1)
    sign = 1.0 if y[first][-1] > 0 else -1.0
    x, y = sign * x[first], sign * y[first]
    flipped = _falls(x, y)
    if flipped:
        values, x = -values, -x
        log.notes.append(f"{channel} falls as the load rises, so its sign was changed")
    sound = ~glitches(x)
    x, y = x[sound], y[sound]
    try:
        length = 1.0
        if channel.kind == "extension":
            if not (length := hints.gauge_length or specimen.length(channel.sensor == CROSSHEAD, log) or 0.0):
                raise CaseError(f"{channel} is an extension, and the file gives no gauge length; give --gauge-length")
            values = values - values[both][0]  # a position is measured from anywhere
            log.notes += [f"gauge length {length:g} mm, as given"] if hints.gauge_length else []
        options = readings(y, x, scales(load, area, hints), scales(channel, length, hints))
    except CaseError as error:
        return Trial(channel, values, [], log, flipped, problem=str(error))
    return Trial(channel, values, options, log, flipped)


def _falls(values: Array, load: Array) -> bool:
    """Whether a column falls as the load rises, and does so throughout, as against in one slip."""
    # Only the start of the loading is sure to be measured: an extensometer may be taken off later.
    early = slice(0, max(int(np.argmax(load > 0.6 * load.max())) + 1, 3))
    x, y = values[early], load[early]
    if (x - x.mean()) @ y >= 0 or np.median(values) >= values[0]:
        return False
    levels = x[np.searchsorted(np.maximum.accumulate(y), np.linspace(0.1, 1, 10) * y.max()).clip(max=len(x) - 1)]
    return bool(np.sign(np.diff(levels)).sum() <= 0)


def choose_deformation(tried: Sequence[Trial], load: Array, hints: Hints, log: Log) -> Trial:
    """The best-placed column that gives a metal's modulus. A better one that cannot be read is never passed over."""
    trials = [trial for trial in tried if not trial.idle]
    if not trials:
        raise CaseError(f"{_fault(tried[0])}; give {_CHOOSE}, or export the crosshead's travel too")
    # A falling column may be the transverse strain, which for aluminium gives the modulus of steel.
    if any(not trial.flipped and (trial.options or trial.problem) for trial in trials):
        trials = [trial for trial in trials if not trial.flipped]
    readable = [trial for trial in trials if not trial.problem]
    sloped = [trial for trial in readable if any(np.isfinite(reading.slope) for reading in trial.options)]
    chosen = next((trial for trial in readable if trial.metal), (sloped or readable or trials)[0])
    better = [trial for trial in tried if trial.channel.sensor == EXTENSOMETER < chosen.channel.sensor]
    faults = "".join(f"{_fault(trial)}. " for trial in better[:2] if trial.idle or trial.flipped)
    for trial in trials:
        ahead = trial.channel.sensor < chosen.channel.sensor + (0 if chosen.metal else 1)
        if trial.problem and (trial is chosen or (ahead and not columns.in_step(trial.values, chosen.values, 0.001))):
            remedy = " (for the crosshead, the parallel length), and --youngs-modulus" if faults else ""
            raise CaseError(f"{faults}{trial.problem}{remedy}, or choose another column with --strain-column")
    peers = [trial for trial in trials if trial.metal and trial.channel.sensor == chosen.channel.sensor]
    chosen = _best_of_peers(peers, trials, load) if peers else chosen
    log.notes += chosen.log.notes
    log.warnings += chosen.log.warnings
    if others := [trial.channel for trial in tried if trial is not chosen]:
        log.notes.append(f"not used for the strain: {columns.listing(others)}")
    for trial in better:
        log.warn("faulty-column", f"{_fault(trial)}, so {chosen.channel} was used in its place")
    _warn_of_sensor(chosen, trials, load, hints, log)
    unused = "gauge_length" if chosen.channel.kind == "strain" else "strain_unit"
    if getattr(hints, unused):
        log.warn("unused-option", f"{option(unused)} is not used, as {chosen.channel} holds the {chosen.channel.kind}")
    return chosen


def _fault(trial: Trial) -> str:
    if trial.idle:
        return f"{trial.channel} holds only noise, as from an extensometer that is not connected"
    if trial.flipped:
        choice = f"{option(trial.channel.kind + '_column')} {trial.channel.column.position}"
        return f"{trial.channel} falls as the load rises, like a transverse strain (if it is axial, give {choice})"
    return f"{trial.channel} gives no metal's modulus"


def _warn_of_sensor(chosen: Trial, trials: Sequence[Trial], load: Array, hints: Hints, log: Log) -> None:
    if chosen.flipped and not (hints.strain_column or hints.extension_column):
        log.warn(
            "strain-sign-changed", f"{_fault(chosen)}; no other column rises, so it was used with its sign changed"
        )
    if chosen.channel.sensor == CROSSHEAD:
        log.warn(
            "crosshead-strain",
            f"{chosen.channel} follows the crosshead, so the strain includes the stretch of the machine, and the "
            "elastic slope is only apparent; give --youngs-modulus to take that stretch out",
        )
    elif travel := _unnamed_travel(chosen, trials, slice(int(np.argmax(np.abs(load))) + 1)):
        copy = "" if travel is chosen.channel else f"{chosen.channel} is a multiple of {travel}, and "
        log.warn("crosshead-strain", f"{copy}nothing shows that {travel} is an extensometer's travel; {IF_CROSSHEAD}")


def _unnamed_travel(chosen: Trial, trials: Sequence[Trial], rising: slice) -> Channel | None:
    """The plain "Extension" that the strain comes from, unless its slope or a column rules out the crosshead."""
    if not chosen.metal or chosen.metal.slope >= _STIFF_AS_STEEL:
        return None
    copies = [trial.channel for trial in trials if columns.copies(trial.values[rising], chosen.values[rising])]
    names = [vocabulary.plain(channel.column.name) for channel in copies]
    if any(vocabulary.EXTENSOMETER.search(name) or vocabulary.STRAIN_CHANNEL.search(name) for name in names):
        return None
    travels = [
        trial.channel
        for trial in trials
        if trial.channel.sensor == CROSSHEAD or (trial.channel.sensor == UNSTATED and trial.channel.kind == "extension")
    ]
    if any(travel not in copies for travel in travels):  # that one is the crosshead
        return None
    return chosen.channel if chosen.channel in travels else next(iter(travels), None)


def _best_of_peers(peers: Sequence[Trial], trials: Sequence[Trial], load: Array) -> Trial:
    """Of sensors of one rank, the one that measures longest if they are one signal. A much softer travel is ignored."""
    # The mean of gauges on opposite sides is free of bending.
    peers = [peer for peer in peers if vocabulary.AVERAGE.search(vocabulary.plain(peer.channel.column.name))] or peers
    if len(peers) == 1:
        return peers[0]
    slopes = [trial.metal.slope if trial.metal else 0.0 for trial in peers]
    ends = [_rows_measured(trial, load) for trial in peers]
    stiffest = int(np.argmax(slopes))
    crosshead = peers[0].channel.sensor == CROSSHEAD  # its position is often written with few digits
    alike = [
        columns.in_step(trial.values[:shared], peers[stiffest].values[:shared], 0.02 if crosshead else 0.001)
        for trial, shared in zip(peers, np.minimum(ends, ends[stiffest]), strict=True)
    ]
    alike[stiffest] = True
    best = max(np.flatnonzero(alike).tolist(), key=lambda index: ends[index])
    travels = [trial.values for trial in trials if trial.channel.kind == "extension"]
    for index, (trial, slope) in enumerate(zip(peers, slopes, strict=True)):
        other_scale = trial.channel.kind == peers[best].channel.kind and abs(slope / slopes[best] - 1) > 0.01
        same = alike[index] and (crosshead or not other_scale)
        if not same and (slope > 0.7 * slopes[best] or not any(columns.copies(trial.values, each) for each in travels)):
            raise CaseError(
                f"{trial.channel.column.source}: {peers[best].channel} and {trial.channel} could both be the strain, "
                f"and they differ; give {_CHOOSE}"
            )
    return peers[best]


def _rows_measured(trial: Trial, load: Array) -> int:
    """All of them, if the column gets to maximum force."""
    assert trial.metal is not None
    rows = np.flatnonzero(np.isfinite(trial.values))
    stress = np.append(load[rows], load[rows[-1] + 1 :]) * trial.metal.load.factor
    end = signals.extensometer_end(trial.values[rows] * trial.metal.deformation.factor, stress)
    return len(load) if end is None else int(rows[end[0] - 1]) + 1
