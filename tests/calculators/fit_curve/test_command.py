"""The command, as users run it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

from autofret.case.material import Material

CASES = ROOT / "cases" / "fit-curve"


@pytest.mark.parametrize(
    "path", [*sorted(CASES.iterdir()), ROOT / "autofret/calculators/fit_curve/starter.toml"], ids=lambda path: path.name
)
def test_examples_write_a_material_that_a_case_can_name(cli, path):
    outcome = cli("fit-curve", path)
    assert (outcome.code, outcome.err) == (0, "")
    summary = json.loads(Path(f"results/{path.stem}.fit-curve.json").read_text())["summary"]
    curve = Material.parse({"file": f"results/{path.stem}.fit-curve.toml"}).laws()[0]
    assert curve.yield_stress == pytest.approx(summary["yield_stress"], rel=1e-9)


def test_a_stored_result_holds_no_path_and_recomputes_without_its_file(cli, tmp_path):
    copy = Path(shutil.copy(CASES / "tensile.csv", tmp_path))
    stored = cli("fit-curve", copy, "--json", "--diameter", "0.315 in", "--law", "tanh").out
    assert str(tmp_path) not in stored
    copy.unlink()
    Path("stored.json").write_text(stored)
    assert cli("fit-curve", "stored.json", "--json").out == stored


def test_options_reach_the_reader(cli):
    summary = json.loads(cli("fit-curve", CASES / "tensile.csv", "--json", "--area", 40, "--gauge-length", 20).out)[
        "summary"
    ]
    assert summary["tensile_strength"] == pytest.approx(960 * 50.265 / 40, rel=2e-3)
    assert summary["youngs_modulus"] == pytest.approx(205e3 * 50.265 / 80, rel=5e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "no such file"),
        ([CASES / "tensile.csv", "--width", 5], "give both width and thickness"),
        ([CASES / "tensile.csv", "--youngs-modulus", 205], '"205 GPa"'),
        ([CASES / "tensile.csv", "--force-unit", "mm"], "not a known unit of force"),
        ([CASES / "tensile.csv", "--law", "asme"], "give material.alloy"),
        ([CASES / "certificate.toml", "--diameter", 5], "keep exactly one"),
        ([CASES / "certificate.toml", "--set", "certificate.proof_stress=950"], "certificate.tensile_strength"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("fit-curve", *arguments)
    assert outcome.code == 2
    assert message in outcome.err
    assert not Path("results").exists()


@pytest.mark.parametrize(("name", "law"), [("tensile.csv", "table"), ("certificate.toml", "handbook")])
def test_a_written_card_reads_back_to_the_same_curve(cli, name, law):
    assert cli("fit-curve", CASES / name, "--law", law, "--card").code == 0
    stem = f"results/{Path(name).stem}.fit-curve"
    card = Path(f"{stem}.inp").read_text(encoding="ascii")
    assert "Units: MPa" in card
    assert "Left out: reverse yielding" in card
    assert cli("fit-curve", f"{stem}.inp").code == 0
    written, read = (Material.parse({"file": f"{each}.toml"}).laws()[0] for each in (stem, f"{stem}.fit-curve"))
    plastic = np.append(0, np.geomspace(1e-5, 0.5, 200))
    assert read.flow_stress(plastic) == pytest.approx(written.flow_stress(plastic), rel=5e-4)
    assert vars(read.elasticity) == vars(written.elasticity)
