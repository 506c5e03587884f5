"""Inches and ksi, as a US shop types and reads them."""

import json
import re
from pathlib import Path

import pytest
from support import CASES

import autofret
from autofret.units import INCH, KSI

BODY = """
[cylinder]
inner_diameter = {1:in}
wall_thickness = {0.75:in}
ends = "closed"
[material]
youngs_modulus = {29700:ksi}
poisson_ratio = 0.3
curve = { type = "handbook", proof_stress = {145:ksi}, tensile_strength = {162:ksi}, uniform_elongation = 0.05 }
reverse = { type = "masing", reverse_proof_ratio = 0.45 }
[autofrettage]
pressure = {130:ksi}
[service]
pressure = {60:ksi}
[crack]
depth = {0.01:in}
paris_coefficient = 6.5e-12
paris_units = "m"
paris_exponent = 3
toughness = {110:ksi*sqrt(in)}
"""
AMOUNT = r"\{([\d.]+):(.*?)\}"
METRIC = re.compile(r"\d (MPa|mm)\b")


@pytest.fixture
def files(cli):
    Path("us.toml").write_text('input_units = "us"' + re.sub(AMOUNT, r"\1", BODY) + '[require]\npressure = "<= 135"')
    spelt = re.sub(AMOUNT, r'"\1 \2"', BODY) + '[require]\npressure = "<= 135 ksi"\n[output]\nunits = "us"'
    Path("spelt.toml").write_text(spelt)


def document(cli, *arguments):
    outcome = cli(*arguments, "--json")
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize(
    ("command", "bare", "spelt"),
    [
        ("life", ["--set", "crack.depth=0.02"], ["--set", "crack.depth=0.02 in"]),
        ("optimal-pressure", ["--set", "require.pressure=<= 120"], ["--set", "require.pressure=<= 120 ksi"]),
        ("sweep-pressure", ["--from", "100", "--to", "150"], ["--from", "100 ksi", "--to", "150 ksi"]),
        ("history", ["--set", "steps=[{pressure=125}]"], ["--set", 'steps=[{pressure="125 ksi"}]']),
    ],
)
def test_bare_numbers_are_inches_and_ksi_in_the_file_and_in_options(cli, files, command, bare, spelt):
    found = document(cli, command, "us.toml", *bare)
    assert found == document(cli, command, "spelt.toml", *spelt)
    assert found["case"]["cylinder"]["inner_radius"] == 12.7 and "input_units" not in found["case"]
    assert not METRIC.search(" ".join(found["warnings"]))


@pytest.mark.parametrize("values", ["120{0},125{0}", "120{0}:125{0}:3", "normal(120{0},2{0})", "normal(120{0},2%)"])
def test_in_a_study_too(cli, files, values):
    found = []
    for name, length, stress in (("us.toml", "", ""), ("spelt.toml", " (in)", " ksi")):
        Path("t.csv").write_text(f"part,cylinder.wall_thickness{length}\nA,0.7\nB,20 mm\n")
        vary = f"autofrettage.pressure={values.format(stress)}"
        found.append(document(cli, "study", name, "--cases", "t.csv", "--vary", vary, "--out", "out"))
    assert found[0]["table"] == found[1]["table"]
    assert found[0]["table"]["cylinder.wall_thickness"][0] == 0.7
    assert cli("check", "out").code == 0


def test_the_numbers_of_python_and_of_material_files_stay_metric(cli, files):
    case = autofret.read_case("us.toml", settings={"autofrettage.pressure": 850, "require.pressure": "<= 860"})
    assert (case.autofrettage.pressure, case.cylinder.outer_radius) == (850, 1.25 * INCH)
    assert autofret.unload(case.with_settings({"autofrettage.pressure": 870})).summary.meets_requirements is False
    assert autofret.study("us.toml", {"autofrettage.pressure": [850]}).table.pressure[0] == pytest.approx(850)
    Path("steel.toml").write_text(cli("materials", "A723-1130").out)
    found = document(cli, "load", "us.toml", "--set", 'material={file="steel.toml"}')
    assert found["case"]["material"]["curve"]["yield_stress"] == 1130


def test_a_stored_case_stays_metric_when_its_options_are_not(cli, files):
    cli("unload", "us.toml")
    options = "--set", "input_units=us", "--set", "autofrettage.pressure=125"
    found = document(cli, "unload", "results/us.unload.json", *options)
    assert found == document(cli, "unload", "us.toml", *options)
    assert found["case"]["autofrettage"]["pressure"] == pytest.approx(125 * KSI)


def test_a_bare_number_under_us_output_is_warned_of_and_the_warning_is_stored(cli, files):
    assert "bare-number" not in document(cli, "life", "spelt.toml")["warning_codes"]
    found = document(cli, "life", "spelt.toml", "--set", "crack.depth=0.005", "--out", "out")
    assert found["warning_codes"][0] == "bare-number" and "crack.depth" in found["warnings"][0]
    assert document(cli, "life", "out/spelt.life.json")["warnings"] == found["warnings"]
    for more in (["--vary", "crack.depth=0.1,0.2"], ["--vary", "title=a", "--set", "require.pressure=<= 1000"]):
        assert "bare-number" in document(cli, "study", "spelt.toml", *more, "--out", "out")["warning_codes"]
    assert cli("check", "out").code == 0
    assert "bare-number" in document(cli, "life", "spelt.toml", "--set", "crack.depth=1/8")["warning_codes"]
    metric = document(cli, "life", "spelt.toml", "--set", "crack.depth=0.005", "--set", "input_units=si")
    assert "bare-number" not in metric["warning_codes"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["unload", "--set", "autofrettage.pressure=300"], "= 300 ksi is above"),
        (["unload", "--set", "machining.inner_diameter=0.9"], " in"),
        (["life", "--set", "crack.depth=0.7"], "= 0.7 in: must be below"),
        (["optimal-pressure", "--set", "require.pressure=<= 10"], " ksi"),
        (["study", "--vary", "autofrettage.pressure=300"], "300 ksi"),
        (["study", "--vary", "autofrettage.pressure=155,300"], "155 ksi"),
    ],
)
def test_messages_are_in_the_units_of_output(cli, files, arguments, words):
    said = cli(arguments[0], "us.toml", *arguments[1:]).err
    assert words in said and not METRIC.search(said), said


@pytest.mark.parametrize("case", ["fatigue/tie-rod", "fit-curve/tensile-and-reverse", "life/intensifier"])
def test_the_summary_is_in_the_units_of_output(cli, case):
    shown = cli(case.partition("/")[0], CASES / f"{case}.toml", "--set", "output.units=us").out
    assert " ksi" in shown and not METRIC.search(shown), shown


def test_a_tube_is_echoed_as_it_was_given(cli):
    assert "diameters 1.125 in and 2.875 in" in cli("unload", CASES / "pump-liner.toml").out
    assert "radii 10 mm and 20 mm" in cli("unload", CASES / "compare" / "intensifier.toml").out


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("cylinder.inner_radius", "1/8 in", INCH / 8),
        ("cylinder.inner_radius", '0.375"', 0.375 * INCH),
        ("cylinder.inner_radius", "1 1/8 in", 1.125 * INCH),
        ("autofrettage.pressure", "100,000 psi", 100 * KSI),
        ("cylinder.inner_radius", "1,125 in", None),
        ("autofrettage.pressure", "9,500 bar", None),
    ],
)
def test_amounts_as_a_shop_types_them(key, text, value):
    case = autofret.read_case(CASES / "reactor-tube.toml")
    if value is None:
        with pytest.raises(autofret.CaseError, match="decimal point"):
            case.with_settings({key: text})
    else:
        table, name = key.split(".")
        assert case.with_settings({key: text}).resolved()[table][name] == pytest.approx(value)
