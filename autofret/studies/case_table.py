"""A table of cases: which of its columns are keys of the case, which are labels, and their values."""

import dataclasses
import re
from pathlib import Path
from typing import Any

from autofret.case.settings import parse_value
from autofret.case.table import Table
from autofret.cautions import Caution
from autofret.decoding import MIXED
from autofret.errors import CaseError
from autofret.keys import Number
from autofret.studies.plan import as_notes
from autofret.studies.variables import all_keys, locate
from autofret.tables import Column, Dialect, read_table
from autofret.tables.numbers import is_number
from autofret.tables.units import split_suffix
from autofret.units import is_bare

# Keys of some table that are far likelier to be meant as labels.
_LABELS = {"title", "name", "description", "type", "file", "source", "notes", "warnings", "kind", "test", "specimen"}
# A heading that is nearly a key is refused, but not for these: in 0.1 such a heading was a label, and it stays one.
_NEWER = {"wall_thickness", "bore_diameter_growth", "gauge_residual_strain", "prestrain", "reverse_proof_ratio"}
_NEWER |= {"strength_scale", "yield_criterion", "finished_inner_diameter", "finished_outer_diameter", "measured"}
_NEWER |= {"accepted_warnings", "bare_numbers", "sizes", "require", "input_units"}
_NEWER |= {"length", "length_over_depth", "shape", "law", "paris_units", "walker_exponent", "failure", "outer_crack"}
_NEWER |= {"count", "cross_bore"}
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|summe|gesamt|итого|average|mean):?")
_MEASURE = re.compile(r"(?i)\b(od|wall|bore|thick|diam|radius|ratio|press|stress|strength|yield|modulus|depth)")
_DOTTED = re.compile(r"[a-z_]{2}\w*(?:\.\w+)+")


def read_cases(path: Path, model: type[Table], dialect: Dialect) -> dict[str, Any]:
    """The entries `cases`, `labels` and `notes` of a study's plan."""
    table = read_table(path, dialect)
    known = list(all_keys(model))
    cases: dict[str, list[Any]] = {}
    labels: dict[str, list[str]] = {}
    notes = [Caution("rows-passed-over", f"{table.source}: {note}") for note in table.notes[1:]]
    notes += table.warnings
    for column in table.columns:
        try:
            key, unit = _key_and_unit(column, model, known)
        except CaseError as error:
            raise CaseError(f"{table.source}, column {column.position}: {error}") from None
        if key in cases:
            raise CaseError(f"{table.source}: two columns give {key}; remove or rename one")
        if key:
            cases[key] = _values(dataclasses.replace(column, unit=unit), locate(model, key)[1])
            continue
        name = f"{column.name} ({column.unit})" if column.unit else column.name
        labels[name] = list(column.cells)
        if similar := _newer_keys(column, known):
            words = f"{table.source}: {column} is only a label; to set a key, head it {' or '.join(similar)}"
            notes.append(Caution("unused-column", words))
            continue
        measured = column.unit or split_suffix(column.name)[1] or _MEASURE.search(column.name)
        if measured and any(map(is_number, column.cells[:100])):
            words = f"{table.source}: {column} is not a key of the case, so it changes nothing; it is a label"
            notes.append(Caution("unused-column", words))
    if not cases:
        example = next(key for key in known if "." in key and not key.startswith("output."))
        raise CaseError(f"{table.source}: no column is a key of the case; head one with a key such as {example}")
    notes += _label_notes(table.source, table.notes[0], labels, dialect)
    return {"cases": cases, "labels": labels, **as_notes(notes)}


def _label_notes(source: str, how: str, labels: dict[str, list[str]], dialect: Dialect) -> list[Caution]:
    notes = []
    guess = re.search(rf": ({MIXED}|(?:cp|gb|koi|big)\w+), ", how.removeprefix(source))
    if guess and not dialect.encoding and not all("".join([name, *cells]).isascii() for name, cells in labels.items()):
        words = f"is not UTF-8, so its code page is a guess ({guess[1]}); if the labels look wrong, give --encoding"
        notes.append(Caution("guessed-encoding", f"{source}: {words}"))
    if any(_TOTAL.fullmatch(cells[-1]) for cells in labels.values()):
        words = f"{source}: the last row looks like a total, and was run as a case; remove it if it is none"
        notes.append(Caution("total-row", words))
    return notes


def _spelling(name: str) -> str:
    name = re.sub(r"\[(\d+)\]", r".\1", name.strip().lower())
    return re.sub(r"[\s-]+", "_", re.sub(r"\s*\.\s*", ".", name))


def _key_and_unit(column: Column, model: type[Table], known: list[str]) -> tuple[str, str]:
    """The key of a column, or "" for a label. A name that is nearly a key is refused, lest its values be ignored."""
    name, (stem, suffix) = _spelling(column.name), split_suffix(column.name)
    readings = [(name, column.unit)]
    if not column.unit:
        readings += [(_spelling(stem), suffix), *((name[: cut.start()], name[cut.end() :]) for cut in _cuts(name))]
    for key, unit in readings:
        if "." in key and _is_key(model, key):
            declaration = locate(model, key)[1]
            if key == name or isinstance(declaration, Number):
                return key, _checked_unit(key, unit, declaration)
    older = [key for key in known if not _is_newer(key)]
    for key, _ in readings[:2]:
        meant = [
            other for other in older if key in (other.replace(".", "_"), other.rpartition(".")[2]) and "." in other
        ]
        meant = meant or [
            other for other in known if other.startswith(f"{key}.") and other.endswith((".name", ".file"))
        ]
        if meant and key not in _LABELS:
            raise CaseError(
                f'"{column.name}" is not a full key; write {" or ".join(meant)}, or for a label "{key} label"'
            )
    if _DOTTED.match(name) and (" " not in column.name or name.partition(".")[0] in older):
        locate(model, _spelling(stem))
        locate(model, name)
    return "", ""


def _is_newer(key: str) -> bool:
    return not _NEWER.isdisjoint(key.split("."))


def _newer_keys(column: Column, known: list[str]) -> list[str]:
    """Those that a label resembles."""
    names = {_spelling(column.name), _spelling(split_suffix(column.name)[0])}
    return [
        key
        for key in known
        if "." in key and _is_newer(key) and names & {key.replace(".", "_"), key.rpartition(".")[2]}
    ]


def _cuts(name: str) -> list[re.Match[str]]:
    return list(re.finditer("_", name))[:-5:-1]


def _is_key(model: type[Table], key: str) -> bool:
    try:
        locate(model, key)
    except CaseError:
        return False
    return True


def _checked_unit(key: str, unit: str, declaration: Any) -> str:
    number = getattr(declaration, "item", declaration)  # of a list or a table of numbers, its entries
    if unit in ("", "-", "1") or not isinstance(number, Number):
        return ""
    unit = unit.replace("_sqrt_", " sqrt ")  # as in the headings of autofret's own tables
    try:
        number.kind.factor(unit)
    except CaseError as error:
        raise CaseError(f"{key} with the unit {unit!r}: {error}; check the heading") from None
    return unit


def _values(column: Column, declaration: Any) -> list[Any]:
    if isinstance(declaration, Number) or declaration is None:
        return list(column.values())
    words: dict[str, Any] = {}
    for cell in set(column.cells):
        if declaration is bool or cell.startswith(("[", "{")):
            words[cell] = _with_unit(parse_value(cell.lower() if declaration is bool else cell), column.unit)
    return [words.get(cell, cell) if cell else None for cell in column.cells]


def _with_unit(value: Any, unit: str) -> Any:
    """The bare numbers in a list or a table take the unit of their column."""
    if isinstance(value, dict):
        return {name: _with_unit(item, unit) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    return f"{value} {unit}" if unit and is_bare(value) else value
