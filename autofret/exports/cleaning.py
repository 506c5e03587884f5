"""From raw channels to a record: gaps, stray readings, an extensometer that was taken off, and too many rows."""

from dataclasses import replace

import numpy as np

from autofret.errors import CaseError
from autofret.exports import signals
from autofret.exports.elastic import elastic_line, offset_crossing
from autofret.exports.load_faults import fracture_kick, zero_error
from autofret.exports.record import FEWEST_ROWS, Hints, Log, Record
from autofret.exports.strain_faults import glitches, without_slips
from autofret.numerics import Array, Rows

MAX_POINTS = 50_000  # of a record; a longer one is thinned


def clean_record(raw: Record, travel: Array | None, clock: Array | None, lines: Rows, hints: Hints, log: Log) -> Record:
    """The raw strain may have NaN, `travel` is the crosshead's, and `lines` gives each row's line in the file."""
    strain, stress, cyclic = raw.strain, raw.stress, raw.kind == "cyclic"
    if (offset := hints.stress_offset) is not None:
        stress = stress - offset
        log.notes.append(f"{offset:g} MPa taken off every stress, as given")
    if not cyclic:
        strain = _without_glitches(strain, stress, lines, log)
        stress = _sound_load(strain, stress, lines, offset is None, log)
    measured = np.isfinite(strain) & np.isfinite(stress)
    if measured.sum() < 3:
        raise CaseError("the strain is empty in nearly every row; give --strain-column or --extension-column")
    # Rows after the last strain keep their stress, for the tensile strength.
    keep = measured.copy()
    if not cyclic:
        peak = int(np.argmax(np.where(np.isfinite(stress) & ~signals.spikes(stress), stress, -np.inf)))
        if stress[peak] > 1.001 * stress[measured].max() and measured[:peak].any():
            measured[peak:] = keep[peak:] = False  # a strain that comes back after maximum force is no measurement
        tail = int(np.flatnonzero(measured)[-1]) + 1
        keep[tail:] = np.isfinite(stress[tail:])
    gaps = np.cumsum(~keep & np.isfinite(stress))
    if gaps[-1]:
        log.notes.append(f"cut {gaps[-1]} rows with no strain")
    # Repeated rows say nothing new, and hide the scatter and the jumps of the others.
    repeated = keep & np.append(False, (np.diff(stress) == 0) & (np.diff(np.nan_to_num(strain)) == 0) & keep[:-1])
    if repeated.any() and (keep & ~repeated).sum() >= FEWEST_ROWS:
        log.notes.append(f"cut {repeated.sum()} repeated rows")
        keep, measured = keep & ~repeated, measured & ~repeated
    stray = np.zeros_like(keep)
    stray[keep] = signals.spikes(stress[keep])
    stray[measured] |= signals.spikes(strain[measured])
    if stray.any():
        log.notes.append(f"cut {stray.sum()} stray readings, the first in line {lines[stray][0]}")
        if stress[stray & keep].max() > 1.005 * stress[keep & ~stray].max():
            log.warn(
                "load-spike", f"the highest load, in line {lines[np.nanargmax(stress)]}, is a brief spike and was cut"
            )
    rows = np.flatnonzero(keep & ~stray)
    if len(rows) > MAX_POINTS:
        rows = rows[_thinned(stress[rows], cyclic)]
        log.notes.append(f"thinned to {len(rows)} rows, with the peaks kept")
    strain, stress = strain[rows][measured[rows]], stress[rows]
    if not cyclic:
        strain = strain if hints.slips == "keep" else without_slips(strain, stress, lines[rows], log)
        spans = 1.0 + np.diff(gaps[rows])
        if clock is not None and (tick := np.median(np.diff(clock[rows]))) > 0:
            spans = np.fmax(spans, np.diff(clock[rows]) / tick)
        strain = _while_measured(strain, stress, None if travel is None else travel[rows], spans, lines[rows], log)
    return replace(raw, strain=strain, stress=stress)


def _without_glitches(strain: Array, stress: Array, lines: Rows, log: Log) -> Array:
    rows = np.flatnonzero(np.isfinite(strain) & np.isfinite(stress))
    # A slip back, and then the quick steps of yielding, would pass for a glitch.
    rows = rows[glitches(without_slips(strain[rows], stress[rows], lines[rows], Log()))]
    if len(rows):
        log.notes.append(f"the strain leaves its course and resumes it, in {len(rows)} rows from line {lines[rows[0]]}")
        strain = strain.copy()
        strain[rows] = np.nan
    return strain


def _sound_load(strain: Array, stress: Array, lines: Rows, check_zero: bool, log: Log) -> Array:
    """The stress from its true zero, and NaN from a kick at fracture on."""
    rows = np.flatnonzero(np.isfinite(stress))
    rows = rows[~signals.spikes(stress[rows])]
    if len(rows) < FEWEST_ROWS:
        return stress
    kick = fracture_kick(stress[rows])
    sound = stress.copy()
    if kick is not None:
        log.warn(
            "fracture-kick",
            f"the load kicks up to {stress[rows[kick:]].max():.4g} MPa as the specimen breaks; the rows from line "
            f"{lines[rows[kick]]} on were cut",
        )
        sound[rows[kick] :] = np.nan
    return sound - zero_error(strain[rows], stress[rows], log) if check_zero else sound


def _thinned(stress: Array, cyclic: bool) -> Rows:
    """Evenly spread rows, the peaks, and more of the first rise, which fixes the modulus and the proof stress."""
    peaks = signals.turning_points(stress, 0.3 * np.abs(stress).max()) if cyclic else []
    rise = int(np.argmax(np.abs(stress) > 0.7 * np.abs(stress).max()))
    even = np.linspace(0, len(stress) - 1, MAX_POINTS * 3 // 4)
    early = np.linspace(0, min(2 * rise, len(stress) - 1), MAX_POINTS // 10)
    return np.unique(np.concatenate([even, early, peaks[: MAX_POINTS // 10], [np.argmax(stress)]]).astype(np.intp))


def _while_measured(strain: Array, stress: Array, travel: Array | None, spans: Array, lines: Rows, log: Log) -> Array:
    end = signals.extensometer_end(strain, stress, travel, spans)
    if end is None:
        return strain
    row, fault = end
    strain = strain[:row]
    log.notes.append(
        f"the strain {fault} from line {lines[row]}, before maximum force, as when an extensometer is taken off"
    )
    line = elastic_line(strain, stress[:row])
    if line is None or travel is None:
        return strain
    proof = offset_crossing(line.plastic_strain(strain, stress[:row]), stress[:row], line.last_row)
    carried = signals.continue_from_travel(strain, stress, travel, spans, proof[0]) if proof else None
    if carried is None:
        return strain
    log.warn(
        "strain-from-crosshead",
        f"the extensometer stops at {100 * (strain[-1] - strain[0]):.3g} % strain; the strain beyond it, and so the "
        "uniform elongation, are estimates from the crosshead's travel",
    )
    return carried
