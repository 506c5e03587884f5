"""A file with one row for each tension-compression test: prestrain, peak stress and reverse proof stress."""

from pathlib import Path

import numpy as np

from autofret.errors import CaseError
from autofret.exports import vocabulary
from autofret.exports.record import Log
from autofret.numerics import Array
from autofret.tables import Column, Dialect, read_records
from autofret.tables.units import find_unit, split_suffix

_PATTERNS = {
    "prestrain": vocabulary.PRESTRAIN,
    "reverse_proof_stress": vocabulary.REVERSE_PROOF,
    "peak_stress": vocabulary.PEAK_STRESS,
}


def read_reverse_table(path: Path, units: dict[str, str | None], log: Log) -> dict[str, Array]:
    """The three columns by their keys, as fractions and MPa. `units` overrides those of "strain" and "stress"."""
    table = max(read_records(path, Dialect()).tables, key=len)
    log.notes += table.notes
    log.warnings += table.warnings
    for note in table.notes[1:]:  # in so short a table, a row that was passed over matters
        log.warn("rows-passed-over", f"{table.source}: {note}")
    found: dict[str, list[Column]] = {key: [] for key in _PATTERNS}
    for column in table.columns:
        words = vocabulary.plain(split_suffix(column.name)[0])
        if key := next((key for key, pattern in _PATTERNS.items() if pattern.search(words)), None):
            found[key].append(column)
    for key, columns in found.items():
        if len(columns) != 1:
            raise CaseError(
                f"{table.source}: has {len(columns)} columns for {key}; name the three columns prestrain, "
                "peak_stress and reverse_proof_stress"
            )
    return {
        key: _values(column, "strain" if key == "prestrain" else "stress", units, log)
        for key, [column] in found.items()
    }


def _values(column: Column, kind: str, units: dict[str, str | None], log: Log) -> Array:
    values, spelling, _ = column.numbers()
    if len(gaps := np.flatnonzero(np.isnan(values))):
        raise CaseError(
            f"{column.source}, line {column.lines[gaps[0]]}, {column}: has no number; fill it in, or remove the row"
        )
    spelling = units[kind] or spelling or split_suffix(column.name)[1]
    unit = find_unit(spelling or ("MPa" if kind == "stress" else "fraction"))
    doubtful = not spelling and (column.name[-1] in ")]" or (kind == "strain" and values.max() > 0.15))
    if unit is None or unit.kind != kind or doubtful:
        raise CaseError(f"{column.source}: the unit of {column} is unclear; give reverse.{kind}_unit")
    log.notes.append(f"{column} in {spelling or ('MPa' if kind == 'stress' else 'fractions') + ', as it has no unit'}")
    if kind == "stress" and vocabulary.TRUE.search(vocabulary.plain(column.name)):
        log.warn("true-or-engineering", f"{column} was read as engineering stress; if it is true stress, convert it")
    if kind == "strain" and "total" in vocabulary.plain(column.name):
        log.warn("column-assumed", f"{column} was read as plastic strain; if it is total, take the elastic part off")
    return np.asarray(values * unit.factor)
