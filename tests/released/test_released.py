"""What users wrote and stored with a released version works with this one."""

import json
import tomllib
from pathlib import Path

import pytest
from support import blocks, needs_bash, run_page

import autofret

HERE = Path(__file__).parent
CORRECTIONS = tomllib.loads((HERE / "corrections.toml").read_text(encoding="utf-8"))


def name(path):
    return path.relative_to(HERE).as_posix()


def every(pattern):
    return pytest.mark.parametrize("path", sorted(HERE.glob(f"*/{pattern}")), ids=name)


@every("results/*.json")
def test_a_stored_result_holds_but_for_its_corrections(path):
    assert json.loads(path.read_text())["version"] == path.parents[1].name, "a released result was written again"
    (checked,) = autofret.check(path).files
    assert checked.problem == ""
    assert {found.key for found in checked.differences} == set(CORRECTIONS.get(name(path), {}).get("keys", ()))


def test_every_correction_is_of_a_stored_result_and_has_a_reason():
    assert [file for file, entry in CORRECTIONS.items() if not ((HERE / file).exists() and entry.get("reason"))] == []


@every("cases/**/*.toml")
def test_a_case_file_opens_whole(path):
    command = "unload" if path.parent.name == "cases" else path.parent.name
    release = HERE / path.relative_to(HERE).parts[0]
    stored = json.loads((release / "results" / f"{path.stem}.{command}.json").read_text())["case"]
    if command == "study":
        case = autofret.study(path).case
    else:
        case = autofret.read_case(path, command, {"solver.theory": "flow"} if command == "history" else None)
    assert_holds(json.loads(json.dumps(case.resolved())), stored)


def assert_holds(now, then):
    """`now` has every key of `then`, with the same value."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-8) if isinstance(then, float) else then)


@every("material.toml")
def test_a_material_file_opens_whole(path):
    case = autofret.read_case(path.parent / "cases" / "fuel-rail.toml", settings={"material.file": str(path)})
    assert_holds(case.resolved()["material"], tomllib.loads(path.read_text(encoding="utf-8"))["material"])
    assert autofret.unload(case).summary.bore_residual_hoop_stress < 0


@needs_bash
@every("docs/*.md")
def test_the_commands_and_programs_of_a_page_run(path, tmp_path):
    assert blocks(path, "sh|python")
    run_page(path, path.parents[1] / "cases", tmp_path)
