"""From a test machine's export to a record of engineering strain and stress."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from autofret.errors import CaseError
from autofret.exports import channels as columns
from autofret.exports import signals, vocabulary
from autofret.exports.blocks import FEWEST_ROWS, choose_test
from autofret.exports.channels import Channel
from autofret.exports.cleaning import clean_record
from autofret.exports.deformation import choose_deformation, confirmed_readings, try_column
from autofret.exports.record import Hints, Log, Record
from autofret.exports.scales import scales, settle, stated_unit
from autofret.exports.specimen import Specimen
from autofret.tables import Dialect, Table, read_records
from autofret.tables.numbers import is_number
from autofret.tables.table import AmbiguousNumberError


def read_export(path: Path, dialect: Dialect, hints: Hints, log: Log) -> Record:
    """Read one test. Every choice goes into `log`; one that the file leaves open raises CaseError with its option."""
    export = read_records(path, dialect)
    table, tests = choose_test(export, hints.specimen, log)
    try:
        channels = columns.read_channels(table)
    except AmbiguousNumberError as error:
        raise CaseError(f"{str(error).rpartition(';')[0]}; give --decimal point or --decimal comma") from None
    specimen = Specimen(export, table, hints.specimen or 1, tests)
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
            f"{table.source}: {load} is negative, as in a compression test; give a tensile test, with tension positive"
        )

    candidates = columns.deformation_channels(channels, loads, hints)
    trials = [try_column(channel, rows, load, area, cyclic, specimen, hints) for channel in candidates[:12]]
    trial = choose_deformation(trials, force, hints, log)
    reading = settle(confirmed_readings(trial, trials), load, trial.channel, log)
    for channel, scale in ((load, reading.load), (trial.channel, reading.deformation)):
        log.notes.append(f"{'true ' if _is_true(channel, hints) else ''}{channel.kind} from {channel} [{scale.unit}]")
        if channel.unreadable:
            row = channel.unreadable[0]
            log.warn(
                "unreadable-cells",
                f"left out {len(channel.unreadable)} cells of {channel} that are not readings, the first "
                f"{channel.column.cells[row][:40]!r} in line {table.lines[row]}",
            )
    if not hints.measure and not load.true and load.kind == "stress":
        _mention_of_true_values(table, load, log)
    strain, stress = trial.values * reading.deformation.factor, force * reading.load.factor
    if _is_true(trial.channel, hints):
        strain = np.expm1(np.clip(strain, -5, 5))
    if _is_true(load, hints):  # the rule by which machines work it out
        if np.isnan(strain[np.argmax(stress)]):
            log.warn(
                "true-stress-unconverted",
                "true stress with no strain cannot be converted, so the tensile strength may be too low",
            )
        stress = stress / np.maximum(1 + strain, 0.01)
    travels = [other.values for other in trials if other.channel.sensor > trial.channel.sensor and not other.idle]
    travel = next((values for values in reversed(travels) if np.isfinite(values).all()), None)
    return clean_record(strain, stress, travel, np.asarray(table.lines)[rows], cyclic, hints, log)


def _mention_of_true_values(table: Table, load: Channel, log: Log) -> None:
    if vocabulary.ENGINEERING.search(vocabulary.plain(f"{load.column.group} {load.column.name}")):
        return
    titles = [" ".join(row) for row in table.above[-3:] if not any(map(is_number, row))]
    if any(vocabulary.TRUE_CURVE.search(vocabulary.plain(title)) for title in titles):
        log.warn(
            "true-or-engineering",
            f"a title speaks of true values, but {load} was read as engineering stress; give --measure true or "
            "--measure engineering",
        )


def _is_true(channel: Channel, hints: Hints) -> bool:
    return channel.kind in ("stress", "strain") and (hints.measure == "true" if hints.measure else channel.true)


def _choose_load(loads: Sequence[Channel], specimen: Specimen, hints: Hints, log: Log) -> tuple[Channel, float]:
    """The load's column, and the area [mm^2] to divide it by; 1 for a stress."""
    stress, force = (next((load for load in loads if load.kind == kind), None) for kind in columns.LOADS)
    wants_force = hints.force_unit or (
        hints.area and force and (force.unit or not (stress and stated_unit(stress, hints)))
    )
    if stress and not (force and wants_force):
        stated = _stated_area(specimen)
        if stated_unit(stress, hints) or not (force and force.unit and stated):
            if hints.area or hints.force_unit:
                log.warn(
                    "unused-option", f"the area and force unit that were given are not used, as {stress} is a stress"
                )
            elif force and force.unit and stated:
                _compare_areas(force, stress, stated, hints, log)
            return stress, 1.0
    assert force is not None
    area = hints.area or specimen.area(log)
    if area is None:
        raise CaseError(
            f"{specimen.source}: {force} is a force, and the file gives no cross-section; give --area, --diameter, "
            "or --width and --thickness"
        )
    if hints.area:
        log.notes.append(f"area {area:.6g} mm2, as given")
    return force, area


def _stated_area(specimen: Specimen) -> float | None:
    try:
        return specimen.area(Log())
    except CaseError:
        return None


def _compare_areas(force: Channel, stress: Channel, area: float, hints: Hints, log: Log) -> None:
    peaks = [np.nanmax(np.abs(load.values)) * scales(load, 1.0, hints)[0].factor for load in (force, stress)]
    if abs(peaks[0] / peaks[1] / area - 1) > 0.005 and not _is_true(stress, hints):
        log.warn(
            "area-mismatch",
            f"{stress} was worked out for an area of {peaks[0] / peaks[1]:.5g} mm2, but the file states "
            f"{area:.5g} mm2; give --area to use the force instead",
        )
