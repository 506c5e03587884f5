"""Which block of an export is the test: files also hold tables of results, and often several specimens."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from autofret.errors import CaseError
from autofret.exports import signals, vocabulary
from autofret.exports.channels import DEFORMATIONS, LOADS, Channel, is_named, read_channels, same_load
from autofret.exports.record import FEWEST_ROWS, Hints, Log
from autofret.tables import Export, Table

MAX_TESTS = 100  # that are told apart under one heading
_AT_START, _UNDER_WAY = 0.15, 0.4  # shares of the furthest that a channel has been from its first value
_SUDDEN_FALL = 0.25  # of the same, in one row; the next test may start at a preload


def choose_test(export: Export, hints: Hints, log: Log) -> tuple[Table, int, int]:
    """The table of one test, its number from 1, and how many there are, below or beside each other or on sheets."""
    longest = max(export.tables, key=len)
    tables = [table for table in export.tables if len(table) >= min(FEWEST_ROWS, len(longest))]
    alike = [table for table in export.tables if _is_peer(table, longest)]
    parts = [part for table in alike for part in _side_by_side(table, hints, log)]
    tests = [test for part in parts for test in _one_below_another(part, log)]
    holders = [number for number, test in enumerate(tests, 1) if _holds_named_columns(test, hints)]
    number = hints.specimen or (holders[0] if len(holders) == 1 else int(len(tests) == 1))
    if not 1 <= number <= len(tests):
        places = "; ".join(f"{number}: {_place(test)}" for number, test in enumerate(tests[:10], 1))
        if len(tests) == 1:
            raise CaseError(f"holds only one test that can be told apart ({places}); leave out --specimen")
        raise CaseError(f"holds {len(tests)} tests ({places}); give --specimen with a number from 1 to {len(tests)}")
    test = tests[number - 1]
    log.notes.append(test.notes[0])
    log.warnings += test.warnings
    for note in test.notes[1:]:
        log.warn("rows-passed-over", note)
    if len(tests) > 1:
        log.notes.append(f"specimen {number} of {len(tests)}: {_place(test)}")
    elif passed := [table for table in tables if table is not longest]:
        log.warn("block-passed-over", f"used the longest block of numbers, and not the one at {_place(passed[0])}")
    return test, number, len(tests)


def _is_peer(table: Table, longest: Table) -> bool:
    """Whether a block may be a test too. Under the same names a few rows are enough, as flow curves are short."""
    if [column.name for column in table.columns] == [column.name for column in longest.columns]:
        return table is longest or len(table) >= min(FEWEST_ROWS, max(2, 0.1 * len(longest)))
    return len(table) >= min(FEWEST_ROWS, len(longest)) and len(table) > 0.3 * len(longest)


def _place(table: Table) -> str:
    sheet = table.source.partition(", sheet ")[2]
    return f"{'sheet ' + sheet + ', ' if sheet else ''}line {table.lines[0]}, column {table.columns[0].position}"


def _holds_named_columns(table: Table, hints: Hints) -> bool:
    named = filter(None, (hints.stress_column, hints.force_column, hints.strain_column, hints.extension_column))
    return all(any(is_named(column, name) for column in table.columns) for name in named)


def _side_by_side(table: Table, hints: Hints, log: Log) -> list[Table]:
    """The table cut where the meanings of its columns come round again, with another load and its own deformation."""
    channels = {channel.column: channel for channel in read_channels(table) if not signals.is_idle(channel.values)}
    channels |= {column: replace(each, kind="plastic") for column, each in channels.items() if each.is_plastic_strain}
    meanings = {column: (each.kind or column.name, each.true, each.sensor) for column, each in channels.items()}
    keys = [meanings.get(column) for column in table.columns]
    loads = [channel for channel in channels.values() if channel.kind in LOADS] or list(channels.values())
    loads = [load for load in loads if meanings[load.column] == meanings[loads[0].column]]
    if len(loads) < 2 or (loads[0].column.name != loads[1].column.name and same_load(loads[0], loads[1])):
        return [table]
    places = [table.columns.index(load.column) for load in loads]
    lead = 0  # the columns of a test that stand before its load
    while lead < places[0] and keys[places[0] - lead - 1] == keys[places[1] - lead - 1]:
        lead += 1
    spans = [slice(*ends) for ends in pairwise([0, *(place - lead for place in places[1:]), len(keys)])]
    kinds = (*DEFORMATIONS, "plastic", "")
    deformations = {meanings[column] for column, each in channels.items() if each.kind in kinds}
    deformations.discard(meanings[loads[0].column])
    if not deformations.intersection(*(keys[span] for span in spans)):
        if len(loads) in map(keys.count, deformations) and not (hints.strain_column or hints.extension_column):
            raise CaseError(
                "has several loads and as many strains, and their order does not pair them; give --stress-column or "
                "--force-column, and --strain-column or --extension-column"
            )
        return [table]
    parts = [replace(table, columns=table.columns[span]) for span in spans]
    if _holds_named_columns(table, hints) and not any(_holds_named_columns(part, hints) for part in parts):
        log.warn("mixed-specimens", "the columns that were named seem to be of two specimens; name only one of them")
        return [table]
    return parts


def _one_below_another(table: Table, log: Log) -> list[Table]:
    """The table cut where the specimen's name changes, or else where the channels start again."""
    for column in table.columns:
        if vocabulary.SPECIMEN.fullmatch(vocabulary.plain(column.name)):
            named = [(row, cell) for row, cell in enumerate(column.cells) if cell]
            starts = [row for (_, before), (row, cell) in pairwise(named) if cell != before]
            if starts and np.diff([0, *starts, len(table)]).min() >= FEWEST_ROWS:
                break
            if 1 < len({cell for _, cell in named}) <= len(starts) / FEWEST_ROWS:
                log.warn("mixed-specimens", f"the names in {column} take turns; if they are specimens, sort by them")
    else:
        channels = [channel for channel in read_channels(table)[:12] if channel.kind != "other" or channel.is_clock]
        starts = _restarts([channel for channel in channels if not signals.is_idle(channel.values)])
    return [table.part(slice(*ends)) for ends in pairwise([0, *starts, len(table)])] if starts else [table]


def _restarts(channels: Sequence[Channel]) -> list[int]:
    """The rows at which the load, and a deformation or the clock, are suddenly back at their start, and rise again."""
    if len(channels) < 2:
        return []
    away = np.array([np.abs(each.values - each.values[np.isfinite(each.values)][0]) for each in channels])
    share = away / np.fmax(np.fmax.accumulate(away, axis=1), 1e-300)
    loads = np.array([channel.kind in LOADS for channel in channels])
    at_start = share < _AT_START
    fell = at_start[:, 1:-1] & (share[:, 2:] < _UNDER_WAY) & ~(share[:, :-2] < _UNDER_WAY)
    at_start[loads, 1:] |= np.diff(share[loads]) < -_SUDDEN_FALL
    restarts = fell.any(axis=0) & (at_start.sum(axis=0) >= 2)[1:-1] & at_start[loads].all(axis=0)[1:-1]
    moved = away > _AT_START * np.nanpercentile(away, 98, axis=1, keepdims=True)
    starts = [0]
    for row in np.flatnonzero(restarts)[:MAX_TESTS] + 1:
        before = away[:, starts[-1] : row]
        # A clock may run on, and a strain may do so or step to a new zero. One that came down slowly was unloaded.
        fresh = at_start[:, row] | ~(np.diff(before) < 0).any(axis=1) | (share[:, row] < share[:, row - 1] - _AT_START)
        rises = np.minimum(moved[:, starts[-1] : row].sum(axis=1), moved[:, row:].sum(axis=1)) >= FEWEST_ROWS
        if fresh.all() and rises[loads if loads.any() else at_start[:, row]].all():
            starts.append(int(row))
    return starts[1:]
