"""From a test machine's export to a record of engineering strain and stress."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from autofret.decoding import read_bytes
from autofret.errors import CaseError
from autofret.exports import channels as columns
from autofret.exports import signals, vocabulary
from autofret.exports.blocks import choose_test
from autofret.exports.card import read_card
from autofret.exports.channels import Channel
from autofret.exports.cleaning import clean_record
from autofret.exports.deformation import choose_deformation, try_column
from autofret.exports.flow_table import read_flow_table
from autofret.exports.record import FEWEST_ROWS, Hints, Log, Record
from autofret.exports.scales import scales, settle, stated_unit
from autofret.exports.specimen import Specimen
from autofret.numerics import Array, Mask
from autofret.tables import Dialect, Table, limits, read_records
from autofret.tables.numbers import is_number


def read_export(path: Path, dialect: Dialect, hints: Hints, log: Log) -> Record:
    """Read one test. Every choice goes into `log`; one that the file leaves open raises CaseError with its option."""
    if card := read_card(read_bytes(path, limits.MAX_BYTES), hints, log):
        return card
    export = read_records(path, dialect)
    table, number, tests = choose_test(export, hints, log)
    channels = columns.read_channels(table)
    if hints.kind in (None, "flow") and (flow := read_flow_table(channels, hints, log)):
        return flow
    if len(table) < FEWEST_ROWS:
        raise CaseError(
            f"{table.source}: has at most {len(table)} rows of numbers together, and a test needs {FEWEST_ROWS}; "
            "export the test's raw data, with a column for each channel"
        )
    if hints.tension == "negative":
        channels = [each if each.kind == "other" else replace(each, values=-each.values) for each in channels]
    return _read_test(table, channels, Specimen(export, table, number, tests), hints, log)


def _read_test(table: Table, channels: Sequence[Channel], specimen: Specimen, hints: Hints, log: Log) -> Record:
    loads = columns.load_channels(channels, hints, log)
    load, area = _choose_load(loads, specimen, hints, log)
    rows = np.isfinite(load.values)
    if rows.sum() < FEWEST_ROWS:
        raise CaseError(f"{table.source}: {load} has only {rows.sum()} numbers; give --stress-column or --force-column")
    force = load.values[rows]
    steady = force[~signals.spikes(force)]
    cyclic = signals.is_cyclic(steady) if hints.kind is None else hints.kind == "cyclic"
    if not cyclic and steady.max() <= -0.2 * steady.min():
        raise CaseError(
            f"{table.source}: {load} has the sign of a compression test; give a tensile test, or if this is one, "
            f"--tension {'positive' if hints.tension == 'negative' else 'negative'}"
        )

    candidates = columns.deformation_channels(channels, loads, hints)
    trials = [try_column(channel, rows, load, area, cyclic, specimen, hints) for channel in candidates[:12]]
    trial = choose_deformation(trials, force, hints, log)
    if cyclic and not trial.metal and (measured := np.isfinite(trial.values)).sum() >= FEWEST_ROWS:
        signals.check_starts_unstrained(trial.values[measured], force[measured])  # before the units take the blame
    slopes = [other.metal.slope for other in trials if other.metal and other.metal.deformation.stated]
    reading = settle(trial.options, load, trial.channel, slopes, log)
    for channel, scale in ((load, reading.load), (trial.channel, reading.deformation)):
        log.notes.append(f"{'true ' if _is_true(channel, hints) else ''}{channel.kind} from {channel} [{scale.unit}]")
        if channel.unreadable:
            row = channel.unreadable[0]
            log.warn(
                "unreadable-cells",
                f"left out {len(channel.unreadable)} cells of {channel} that are not readings, the first "
                f"{channel.column.cells[row][:40]!r} in line {table.lines[row]}",
            )
    strain, stress = trial.values * reading.deformation.factor, force * reading.load.factor
    true = [each.values[rows] for each in channels if each.kind == "stress" and each.true]
    if _is_true(trial.channel, hints):
        strain = np.expm1(np.clip(strain, -5, 5))
    if _is_true(load, hints):  # the rule by which machines work it out
        if np.isnan(strain[np.argmax(stress)]):
            log.warn("true-stress-unconverted", "true stress with no strain cannot be converted, so Rm may be too low")
        stress = stress / np.maximum(1 + strain, 0.01)
    elif not load.true and _tension_is_negative(strain, stress, next(iter(true), None), cyclic, hints, log):
        strain, stress = -strain, -stress
    if hints.stress_column or hints.force_column:
        _check_pairing(load, trial.channel, channels, rows, strain, hints, log)
    stated = bool(hints.measure or load.true or load.is_engineering or true) or load.kind == "force"
    titles = [vocabulary.plain(" ".join(row)) for row in table.above[-3:] if not any(map(is_number, row))]
    if not stated and any(map(vocabulary.TRUE_CURVE.search, titles)):
        log.warn(
            "true-or-engineering",
            f"a title speaks of true values, but {load} was read as engineering stress; give --measure true or "
            "--measure engineering",
        )
    travels = [other.values for other in trials if other.channel.sensor > trial.channel.sensor and not other.idle]
    travel = next((values for values in reversed(travels) if np.isfinite(values).all()), None)
    clock = next((channel.values[rows] for channel in channels if channel.is_clock), None)
    raw = Record(strain, stress, "cyclic" if cyclic else "tensile", measure_stated=stated)
    return clean_record(raw, travel, clock, np.asarray(table.lines)[rows], hints, log)


def _check_pairing(
    load: Channel, used: Channel, channels: Sequence[Channel], rows: Mask, strain: Array, hints: Hints, log: Log
) -> None:
    """Beside a load that is not the named one, true or engineering, the deformation found may be that load's."""
    if hints.strain_column or hints.extension_column or sum(each.kind in columns.DEFORMATIONS for each in channels) < 2:
        return
    rising = slice(int(np.argmax(load.values[rows])) + 1)
    own, stretch = load.values[rows][rising], np.maximum(1 + strain[rising], 0.01)
    for other in channels:
        if other.kind in columns.LOADS and not signals.is_idle(other.values):
            values = other.values[rows][rising]
            if not any(columns.in_step(own * stretch**power, values, 0.01) for power in (0, 1, -1)):
                log.warn(
                    "mixed-specimens",
                    f"{other} is another load than {load}, and {used} may belong to it; give --strain-column or "
                    "--extension-column too",
                )
                return


def _tension_is_negative(
    strain: Array, stress: Array, true: Array | None, cyclic: bool, hints: Hints, log: Log
) -> bool:
    """The file's own true stress, over the engineering one, must grow as 1 + e; with tension negative it falls."""
    rows = (np.abs(stress) > 0.3 * np.abs(stress).max()) & np.isfinite(strain if true is None else strain + true)
    rows[len(rows) if cyclic else np.argmax(stress) :] = False
    if true is not None and rows.sum() > 3 and np.ptp(np.percentile(strain[rows], [10, 90])) > 0.005:
        ratio = np.abs(true[rows] / stress[rows])
        high = strain[rows] > np.mean(np.percentile(strain[rows], [10, 90]))
        gain, stretch = (np.median(values[high]) - np.median(values[~high]) for values in (ratio, strain[rows]))
        growth = gain / stretch / max(float(np.median(ratio)), 1e-300)
        if cyclic and not hints.tension and -2 < growth < -0.5:
            log.notes.append("the true stress shows that tension is negative, so the signs were changed")
            return True
        if not 0.4 < growth < 2:
            log.warn("columns-disagree", "the file's true stress is not S (1 + e); check --strain-unit and --tension")
    elif cyclic and not hints.tension and stress[signals.first_loading(stress)][-1] < 0:
        log.warn("compression-first", "the test was read as starting in compression; give --tension with its sign")
    return False


def _is_true(channel: Channel, hints: Hints) -> bool:
    return channel.kind in ("stress", "strain") and (hints.measure == "true" if hints.measure else channel.true)


def _choose_load(loads: Sequence[Channel], specimen: Specimen, hints: Hints, log: Log) -> tuple[Channel, float]:
    """The load's column, and the area [mm^2] to divide it by; 1 for a stress."""
    stress, force = (next((load for load in loads if load.kind == kind), None) for kind in columns.LOADS)
    stress_has_unit = stress and stated_unit(stress, hints)
    if force and (not stress or hints.force_unit or (hints.area and (force.unit or not stress_has_unit))):
        if not (area := hints.area or specimen.area(log)):
            raise CaseError(
                f"{specimen.source}: {force} is a force, and the file gives no cross-section; give --area, --diameter, "
                "or --width and --thickness"
            )
        log.notes += [f"area {area:.6g} mm2, as given"] if hints.area else []
        return force, area
    assert stress is not None
    if hints.area or hints.force_unit:
        log.warn("unused-option", f"the area and force unit that were given are not used, as {stress} is a stress")
    elif force and force.unit:
        with contextlib.suppress(CaseError):  # sizes that are unclear do not matter beside a stress
            if area := specimen.area(Log() if stress_has_unit else log):
                if not stress_has_unit:
                    return force, area
                _compare_areas(force, stress, area, hints, log)
    return stress, 1.0


def _compare_areas(force: Channel, stress: Channel, area: float, hints: Hints, log: Log) -> None:
    peaks = [np.nanmax(np.abs(load.values)) * scales(load, 1.0, hints)[0].factor for load in (force, stress)]
    if abs(peaks[0] / peaks[1] / area - 1) > 0.005 and not _is_true(stress, hints):
        log.warn(
            "area-mismatch",
            f"{stress} was worked out for an area of {peaks[0] / peaks[1]:.5g} mm2, but the file states "
            f"{area:.5g} mm2; give --area to use the force instead",
        )
