"""From a case and a study's options to data that depend on no file."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from autofret import registry
from autofret.case.base import BaseCase
from autofret.case.settings import apply_settings, parse_value
from autofret.case.table import Change, Table, changed_bare, parse_key
from autofret.cautions import Caution, with_codes
from autofret.errors import CaseError
from autofret.keys import Choice, Number
from autofret.registry import command_for, read_data
from autofret.running.reading import Typed
from autofret.studies.case_table import read_cases
from autofret.studies.factors import Listed, parse_values, split_list, with_amounts
from autofret.studies.plan import DIALECT_KEYS, Plan, StudyCase, as_notes, dotted, parse_plan, plain
from autofret.studies.variables import locate, variable
from autofret.tables import Dialect

MAX_FILES = 1000

Source = BaseCase | Mapping[str, Any] | str | os.PathLike[str]


class Inputs(NamedTuple):
    """The case's tables before any key is varied, the plan, and the folder of any file that could not be read in."""

    tables: dict[str, Any]
    plan: Plan
    folder: Path


def read_inputs(
    source: Source,
    options: Mapping[str, Any],
    settings: Mapping[str, object],
    folder: Path = Path(),
    typed: bool = False,
) -> Inputs:
    """`options` are keys of `[study]`, and override the case's own. A table of cases among them is a path as given.

    With `typed`, they and the `settings` come from the command line, so that the case's `input_units` applies to them.
    """
    given = {key: value for key, value in options.items() if value is not None}
    if "command" in given:
        given["command"] = parse_key("--command", Choice("", list(registry.CALCULATORS)), given["command"])
    is_stored = not isinstance(source, str | os.PathLike) or Path(source).suffix.lower() == ".json"
    if isinstance(source, str | os.PathLike):
        folder, source = Path(source).parent, read_data(Path(source), given.get("command"))
    tables = plain(source.resolved() if isinstance(source, StudyCase) else source)
    own = apply_settings(Table, tables, {key: value for key, value in settings.items() if key.startswith("study.")})
    own = own.get("study", {})
    if not isinstance(own, dict):
        raise CaseError("study: must be a table, under the heading [study]")
    tables.pop("study", None)
    if isinstance(own.get("cases"), str):
        own["cases"] = folder / own["cases"].replace("\\", "/")
    if "cases" in given:
        own = {key: value for key, value in own.items() if key not in ("labels", "notes", "note_codes")}
    from_options = dotted(given["vary"]) if isinstance(given.get("vary"), Mapping) else {}
    if isinstance(own.get("vary"), dict) and isinstance(given.get("vary"), Mapping):
        given["vary"] = dotted(own["vary"]) | from_options
    if "correlate" in given:  # pair by pair, in whichever order their keys are named
        parts = (parse_plan({"correlate": part.get("correlate")}).correlate for part in (own, given))
        given["correlate"] = {pair: coefficient for part in parts for pair, coefficient in part.items()}
    wanted = own | given
    varied = dotted(wanted["vary"]) if isinstance(wanted.get("vary"), Mapping) else {}
    wants_life = "failure_before" in wanted and "crack" in tables
    wanted.setdefault("command", _default_command(command_for(tables), [*varied, *(["crack"] if wants_life else [])]))
    dialect = {key: str(wanted.pop(key)) for key in DIALECT_KEYS if key in wanted}
    table = wanted.pop("cases") if isinstance(wanted.get("cases"), str | os.PathLike) else None
    plan = parse_plan(plain(wanted))
    model = registry.calculator(plan.command).case
    if table is not None:
        plan = parse_plan(dict(plan) | _read_table(Path(table), model, dialect))
    elif dialect:
        raise CaseError(f"--{next(iter(dialect))} says how to read a table of cases, and there is none; give --cases")
    settings = {key: plain(value) for key, value in settings.items() if not key.startswith("study.")}
    case = Typed(model, tables, *((settings, {}) if typed else ({}, settings)), is_stored=is_stored)
    keys = [key for key in plan.vary if (typed if key in from_options else not is_stored or "input_units" in tables)]
    if table is not None or ("cases" not in given and (not is_stored or "input_units" in tables)):
        keys += plan.cases
    if case.change:
        plan = _with_bare(model, plan, keys, case.change)
    return _with_files_read(model, case.noted(plan.command), plan, folder)


def _with_bare(model: type[Table], plan: Plan, keys: Collection[str], change: Change) -> Plan:
    """The plan with `change` applied to the bare numbers among the values of these keys."""

    def changed(key: str, given: Any) -> Any:
        table, declaration = locate(model, key)
        if isinstance(given, str) and isinstance(declaration, Number):
            return with_amounts(given, lambda amount: changed_bare(declaration, amount, key, change))
        if isinstance(given, str):  # words, or lists or tables of numbers
            values = list(map(parse_value, split_list(given)))
            return given if (found := changed(key, values)) == values else found
        child = table.child(key.rpartition(".")[2])
        return changed_bare(declaration, given, key, change) if child is Table else child.with_bare(given, change)

    parts = {"vary": plan.vary, "cases": plan.cases}
    return plan.model_copy(
        update={
            name: {key: changed(key, given) if key in keys else given for key, given in part.items()}
            for name, part in parts.items()
        }
    )


def _default_command(command: str, keys: Collection[str]) -> str:
    """A tube's case serves several calculators, and a key of the study may belong to just one of them."""
    owners = dict.fromkeys(("crack", "outer_crack", "service.cycles"), "life")
    owners |= {"steps": "history", "optimum": "optimal-pressure"}
    found = (owner for key in keys for table, owner in owners.items() if f"{key}.".startswith(f"{table}."))
    return next(found, command) if command == "unload" else command


def _read_table(path: Path, model: type[Table], dialect: dict[str, str]) -> dict[str, Any]:
    if "decimal" in dialect:
        marks = {"point": ".", "comma": ",", ".": ".", ",": ","}
        dialect["decimal"] = marks[parse_key("--decimal", Choice("", list(marks)), dialect["decimal"])]
    return read_cases(path, model, Dialect(**dialect))


def _with_files_read(model: type[Table], tables: dict[str, Any], plan: Plan, folder: Path) -> Inputs:
    """Read each file once, for the tables in which a key is varied, so that the stored study needs none."""
    keys, files, notes = [*plan.cases, *plan.vary], dict(plan.files), with_codes(plan.notes, plan.note_codes)
    for name in dict.fromkeys(key.partition(".")[0] for key in keys):
        child, table, file_key = model.child(name), tables.get(name, {}), f"{name}.file"
        if "file" not in child.OTHER_KEYS or not isinstance(table, dict):
            continue
        if any(f"{name}.{other}" in keys for other in (*child.OTHER_KEYS, "name") if other != "file"):
            note = f"[{name}] is read from a file in each row, so check will need that file beside the stored study"
            if ("file" in table or file_key in keys) and note not in notes:
                notes.append(Caution("file-not-stored", note))
            continue
        if file_key in keys:
            known = files.get(file_key, {})
            files[file_key] = {
                file: known.get(file) or _read_or_fault(child, child.override(table, "file", file), folder)
                for file in _file_names(model, plan, file_key)
            }
        if "file" in table:
            read = _read_or_fault(child, table, folder)
            if isinstance(read, str) and file_key not in plan.vary:
                raise CaseError(f"{name}.{read}")
            tables = tables | {name: {} if isinstance(read, str) else read}
    return Inputs(tables, plan.model_copy(update={"files": files, **as_notes(notes)}), folder)


def _file_names(model: type[Table], plan: Plan, key: str) -> list[str]:
    values = parse_values(variable(model, key), plan.vary[key], 0) if key in plan.vary else Listed(plan.cases[key])
    assert isinstance(values, Listed)
    names = list(dict.fromkeys(str(name) for name in values.items if name is not None))
    if len(names) > MAX_FILES:
        raise CaseError(f"{key}: names {len(names):,} files, and the limit is {MAX_FILES:,}; split the study")
    return names


def _read_or_fault(model: type[Table], table: dict[str, Any], folder: Path) -> dict[str, Any] | str:
    try:
        fields: dict[str, Any] = plain(model.prepare(table, folder))
    except CaseError as error:
        return str(error).replace(f": {folder}{os.sep}", ": ")
    if fields.pop("reverse_assumed", None):  # it is assumed again in each row that gives no rule of its own
        fields.pop("reverse", None)
    return fields
