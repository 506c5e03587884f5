"""The options of the command line that a result was stored with, and that its case file does not hold.

A stored case does not tell a flag from a table that has since left the file. So only options that say how to run are
taken from it. A flag that describes the design, such as a plate's `--stress`, a spring's `--force` or a fatigue
programme's `--repeat`, must stand in the file, or removing its table would go unnoticed.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from autofret import registry
from autofret.regression.comparison import shown
from autofret.regression.matching import is_toml, stored_value

RUN_TABLES = ("optimum", "sweep", "fit", "solver", "output")


class Taken(NamedTuple):
    """Values from the stored case, and the words that say so."""

    values: dict[str, Any]
    words: list[str]


def calculator_options(path: Path, command: str, stored_case: Mapping[str, Any]) -> Taken:
    """Settings for the flags whose tables the file lacks. A test export has no tables, so all of its flags count."""
    calculator = registry.calculator(command)
    tables = registry.read_data(path, command) if is_toml(path) else {}
    taken = Taken({}, [])
    for flag in calculator.flags:
        table, _, key = flag.key.partition(".")
        value = stored_value(stored_case, flag.key)
        if value is None or table in tables or (is_toml(path) and table not in RUN_TABLES):
            continue
        field = calculator.case.child(table).model_fields.get(key)
        if field is None or value != field.default:
            taken.words.append(flag.name if flag.switch else f"{flag.name} {shown(value)}")
        elif not is_toml(path):  # what an export shows by itself, such as the kind of test, is read from it again
            continue
        taken.values[flag.key] = value
    return taken


def study_options(path: Path, stored_case: Mapping[str, Any]) -> Taken:
    """The stored `[study]`, if the file has none, but for the material files that it read: those are read again."""
    plan = stored_case.get("study")
    if not isinstance(plan, Mapping) or (is_toml(path) and "study" in registry.read_data(path)):
        return Taken({}, [])
    words = [f"--command {plan.get('command')}"]
    if isinstance(plan.get("vary"), Mapping):
        words += [f"--vary {key}" for key in plan["vary"]]
    if isinstance(plan.get("correlate"), Mapping):
        words += [f"--correlate {pair}={coefficient}" for pair, coefficient in plan["correlate"].items()]
    if isinstance(plan.get("failure_before"), list):
        words += [f"--failure-before {shown(cycles)}" for cycles in plan["failure_before"]]
    words += [f"--{key} {plan[key]}" for key in ("samples", "seed") if plan.get(key)]
    if plan.get("thorough"):
        words.append("--thorough")
    if plan.get("cases"):
        words.append("the rows of --cases (an edit of that table is NOT seen; name it as cases under [study])")
    return Taken({key: value for key, value in plan.items() if key != "files"}, words)
