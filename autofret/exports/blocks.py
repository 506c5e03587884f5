"""Which block of an export is the test: files also hold tables of results, and often several specimens."""

import contextlib
from dataclasses import replace
from itertools import pairwise

import numpy as np

from autofret.errors import CaseError
from autofret.exports import signals, vocabulary
from autofret.exports.record import Log
from autofret.tables import Column, Export, Table
from autofret.tables.units import find_unit

FEWEST_ROWS = 8
MAX_TESTS = 100  # that are told apart under one heading
LARGEST_READING = 1e15  # loggers write values such as 9.9e37 for "no reading"


def choose_test(export: Export, specimen: int | None, log: Log) -> tuple[Table, int]:
    """The table of one test, and how many there are, below or beside each other or on sheets, counted from 1."""
    longest = max(export.tables, key=len)
    if len(longest) < FEWEST_ROWS:
        raise CaseError(
            f"{longest.source}: has at most {len(longest)} rows of numbers together, and a curve needs {FEWEST_ROWS}; "
            "export the test's raw data, with a column for each channel"
        )
    names = [column.name for column in longest.columns]
    tests = [
        test
        for table in export.tables
        if len(table) >= FEWEST_ROWS and (len(table) > 0.3 * len(longest) or [c.name for c in table.columns] == names)
        for part in _side_by_side(table)
        for test in _one_below_another(part)
    ]
    if (specimen is None and len(tests) > 1) or (specimen or 1) > len(tests):
        places = "; ".join(f"{number}: {_place(test)}" for number, test in enumerate(tests[:10], 1))
        raise CaseError(f"holds {len(tests)} tests ({places}); give --specimen with a number from 1 to {len(tests)}")
    test = tests[(specimen or 1) - 1]
    log.notes.append(test.notes[0])
    for note in test.notes[1:]:
        log.warn("rows-passed-over", note)
    if len(tests) > 1:
        log.notes.append(f"specimen {specimen} of {len(tests)}: {_place(test)}")
    passed = [table for table in export.tables if len(table) >= FEWEST_ROWS and table.lines is not test.lines]
    if len(tests) == 1 and passed:
        log.warn(
            "block-passed-over", f"used the longest block of numbers, and not the shorter one at {_place(passed[0])}"
        )
    return test, len(tests)


def _place(table: Table) -> str:
    sheet = table.source.partition(", sheet ")[2]
    return f"{'sheet ' + sheet + ', ' if sheet else ''}line {table.lines[0]}, column {table.columns[0].position}"


def true_groups(table: Table) -> list[bool]:
    """For each column, whether the row above the names puts it among true values, as against engineering ones."""
    groups = [vocabulary.plain(column.group) for column in table.columns]
    measures = [group for group in groups if vocabulary.TRUE.search(group) or vocabulary.ENGINEERING.search(group)]
    # One such word is a title's, as in "Calibrated, true". A merged cell stands above the first of its columns.
    for index in range(1, len(groups)):
        groups[index] = groups[index] or groups[index - 1]
    return [len(measures) > 1 and bool(vocabulary.TRUE.search(group)) for group in groups]


def _side_by_side(table: Table) -> list[Table]:
    """The table cut where its row of names repeats itself."""
    headings = [(column.name, column.unit) for column in table.columns]
    if any(true_groups(table)):
        return [table]  # one test, in engineering and in true values
    for width in range(2, len(headings) // 2 + 1):
        if len(set(headings[:width])) > 1 and headings == headings[:width] * (len(headings) // width):
            return [replace(table, columns=table.columns[at : at + width]) for at in range(0, len(headings), width)]
    return [table]


def _is_load(column: Column) -> bool:
    words, unit = vocabulary.plain(column.name), find_unit(column.unit)
    named = vocabulary.FORCE.search(words) or vocabulary.STRESS.search(words)
    return bool(unit.kind in ("force", "stress") if unit else named) and not vocabulary.OTHER.search(words)


def _one_below_another(table: Table) -> list[Table]:
    """The table cut where a new test starts under the same names: the load and the rest go back to zero, and rise."""
    shares = []  # of its range, that each channel is away from its first value
    loads = []
    for column in table.columns[:12]:
        with contextlib.suppress(CaseError):  # it is refused later, if it matters
            values = column.numbers().values
            present = values[np.abs(values) < LARGEST_READING]
            if len(present) <= FEWEST_ROWS or signals.is_idle(present):
                continue
            if (reach := np.percentile(np.abs(present - present[0]), 98)) > 0:
                loads.append(_is_load(column))
                shares.append(
                    np.abs(np.clip(values, -LARGEST_READING, LARGEST_READING) - present[0]) / max(reach, 1e-12)
                )
    if len(shares) < 2:
        return [table]
    away = np.array(shares)
    at_start = away < 0.1
    fell = at_start[:, 1:-1] & (away[:, 2:] < 0.4) & ~(away[:, :-2] < 0.4)
    unloaded = at_start[np.array(loads)].all(axis=0) if any(loads) else np.ones(len(table), dtype=bool)
    restarts = fell.any(axis=0) & (at_start[:, 1:-1].sum(axis=0) >= 2) & unloaded[1:-1]
    starts = [0]
    for row in np.flatnonzero(restarts)[:MAX_TESTS] + 1:
        before, after = away[:, starts[-1] : row], away[:, row:]
        # A clock, a counter or a specimen's number may run on.
        runs_on = (before[:, -1] <= after[:, 0]) & ~(np.diff(before) < 0).any(axis=1)
        rises = ((after > 0.3).sum(axis=1) > FEWEST_ROWS) & ((before > 0.3).sum(axis=1) > FEWEST_ROWS)
        if np.all(runs_on | at_start[:, row]) and np.all(rises[at_start[:, row]]):
            starts.append(int(row))
    return [table.part(slice(*ends)) for ends in pairwise([*starts, len(table)])] if len(starts) > 1 else [table]
