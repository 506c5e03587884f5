"""What a user's type checker makes of the package, and whether the declared types are true."""

import json
import re
import subprocess
import sys
import typing

import pytest
from support import CASES, ROOT

import autofret
from autofret import registry

PROGRAM = """
from typing import assert_type

import autofret

case = autofret.read_case("tube.toml", "unload")
result = autofret.unload(case)
assert_type(result.summary.pressure, float)
assert_type(result.summary.collapse_pressure, float | None)
assert_type(result.case.cylinder.inner_radius, float)
assert_type(result.warning_codes, tuple[str, ...])
assert_type(autofret.optimal_pressure(case.with_settings({})).summary.at_range_edge, bool)
assert_type(autofret.life(case).summary.cycles, float | None)
assert_type(autofret.study(case).summary.rows, int)
result.profile.radius.max(), autofret.study(case).summary.pressure_p95, autofret.to_json(result)
spring = autofret.read_case("spring.toml", "spring")
assert_type(autofret.spring(spring).summary.force, float)
autofret.spring(autofret.read_case("spring.toml"))
of_any_calculator: autofret.Result = result
of_any_calculator.summary.pressure

result.summary.presure  # attr-defined
autofret.load(case).summary.reverse_zone  # attr-defined
result.case.cylindre  # attr-defined
autofret.unlaod  # attr-defined
autofret.unload(spring)  # arg-type
autofret.spring(case)  # arg-type
"""


def test_mypy_finds_the_mistakes_and_nothing_else(tmp_path):
    (path := tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", path]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    wanted = [(str(n), line.partition("  # ")[2]) for n, line in enumerate(PROGRAM.split("\n"), 1) if "  # " in line]
    assert re.findall(r":(\d+): error: .*\[([\w-]+)\]$", said, re.MULTILINE) == wanted, said


@pytest.mark.parametrize("path", sorted((CASES / "expected").glob("*.json")), ids=lambda path: path.stem)
def test_the_examples_values_have_their_declared_types(path):
    document = json.loads(path.read_text())
    if document["command"] == "study":
        summary = typing.get_args(typing.get_type_hints(autofret.study)["return"])[1]
    else:
        calculator = registry.calculator(document["command"])
        summary = typing.get_args(typing.get_type_hints(calculator.run)["return"])[1]
        assert set(calculator.headline) <= typing.get_type_hints(summary).keys()
        assert document["summary"].keys() - {"meets_requirements"} <= summary.DECLARED.keys()
    types = typing.get_type_hints(summary)
    values = {name: value for name, value in document["summary"].items() if name in types}
    assert values and [name for name, value in values.items() if not isinstance(value, types[name])] == []
