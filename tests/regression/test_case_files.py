"""`check --from` notices an edited design, and never passes on another file or on the stored case."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
import tomli_w
from companions.examples import EXAMPLES

import autofret

TUBE = """
[cylinder]
inner_radius = 10
outer_radius = 20
ends = "open"
[material]
file = "steel.toml"
[autofrettage]
pressure = 600
"""
STEEL = """
youngs_modulus = 209000
poisson_ratio = 0.3
curve = { type = "bilinear", yield_stress = 1000, plastic_modulus = 2000 }
reverse = { type = "kinematic" }
"""
CHECK = ("check", "results", "--from", "cases")


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


def design(name="cases/tube.toml", more=""):
    write(Path(name).with_name("steel.toml"), STEEL)
    return write(name, TUBE + more)


def edit(name, old, new):
    assert old in Path(name).read_text()
    write(name, Path(name).read_text().replace(old, new))


def words(outcome):
    return " ".join((outcome.out + outcome.err).split())


def export(name, scale=1.0):
    strains = [step * 0.0001 for step in range(600)]
    stresses = [scale * min(2e5 * strain, 800 * (strain / 0.004) ** 0.08) for strain in strains]
    rows = [f"{100 * strain:.4f},{stress:.3f}" for strain, stress in zip(strains, stresses, strict=True)]
    return write(name, "\n".join(["Strain (%),Stress (MPa)", *rows]))


@pytest.mark.parametrize("name", ["tube", "tube.v1.2", "tube.unload"])
def test_an_edit_is_named_before_what_it_moves_and_can_be_stored(cli, name):
    cli("unload", case := design(f"cases/{name}.toml"))
    edit(case, "outer_radius = 20", 'outer_radius = "2 cm"  # the same')
    assert (cli(*CHECK).code, "note" in cli(*CHECK).out) == (0, False)
    edit(case, '"2 cm"', "21")
    assert cli("check", "results").code == 0
    outcome = cli(*CHECK, "--junit", "check.xml")
    cause = "case.cylinder.outer_radius: stored 20, now 21"
    assert (outcome.code, outcome.out.splitlines()[2].strip()) == (1, cause)
    assert ElementTree.parse("check.xml").find(".//failure").get("message") == cause
    table = json.loads(cli(*CHECK, "--json").out)["table"]
    assert (table["case_file"], table["differences"][0][0]) == ([case], cause)
    assert cli(*CHECK, "--update").code == 0
    assert Path(f"results/{name}.unload.json").read_text() == cli("unload", case, "--json").out


def test_an_edited_material_file_differs(cli):
    cli("unload", design())
    edit("cases/steel.toml", "1000", "990")
    (checked,) = autofret.check("results", cases="cases/tube.toml").files
    assert checked.status == "differs"
    assert checked.findings[0] == "case.material.curve.yield_stress: stored 1000, now 990"


def test_an_input_that_moves_nothing_is_a_note(cli):
    cli("unload", case := design())
    write(case, 'title = "Liner"' + TUBE)
    outcome = cli(*CHECK)
    assert outcome.code == 0 and 'note: case.title: stored nothing, now "Liner"' in words(outcome)
    assert "1 updated" in cli(*CHECK, "--update").out


@pytest.mark.parametrize(
    ("pressure", "code", "said"),
    [("-1", 2, "tube.toml: autofrettage.pressure"), ("", 2, "not valid TOML"), ("5000", 1, "now 5000 has no solution")],
)
def test_a_file_without_a_result_fails_and_updates_nothing(cli, pressure, code, said):
    cli("unload", case := design())
    before = Path("results/tube.unload.json").read_bytes()
    edit(case, "600", pressure)
    outcome = cli(*CHECK, "--update")
    assert outcome.code == code and said in words(outcome)
    assert Path("results/tube.unload.json").read_bytes() == before


def test_no_case_file_is_an_error(cli):
    cli("unload", case := design())
    Path(case).rename("cases/tube.old.toml")
    outcome = cli(*CHECK)
    assert outcome.code == 2 and "has no case file tube.toml in cases" in words(outcome)
    assert cli("check", "results", "--from", "nowhere").code == 2
    with pytest.raises(autofret.CaseError, match="no place"):
        autofret.check("results", cases=[])
    assert cli(*CHECK, "--from", design("more/tube.toml"), "--from", "more").code == 0


@pytest.mark.parametrize("copy", ["cases/tube.toml", "cases/old/tube.toml"])
def test_an_unedited_copy_does_not_stand_in(cli, copy):
    cli("unload", case := design("cases/new/tube.toml"))
    design(copy)
    edit(case, "600", "650")
    outcome = cli(*CHECK)
    assert outcome.code == 2 and "may be the result of any of" in words(outcome)


@pytest.mark.parametrize(
    "layout",
    [
        {"cases/a": "results/a", "cases/b": "results/b", "cases": "results", "cases/a/b": "results/a/b"},
        {"a": "a/results", "b": "b/results"},
        {"a/cases": "a/expected", "b/cases": "b/expected"},
    ],
)
def test_folders_tell_namesakes_apart(cli, layout):
    for number, (folder, out) in enumerate(layout.items()):
        edit(case := design(f"{folder}/tube.toml"), "600", f"6{number}0")
        cli("unload", case, "--out", out)
    assert autofret.check(".", cases=".").count("ok") == len(layout)
    Path(case).unlink()
    report = autofret.check(".", cases=".")
    assert (report.count("ok"), report.count("error")) == (len(layout) - 1, 1)


def test_a_folder_named_after_the_command_tells_namesakes_apart(cli):
    for command in ("load", "unload"):
        cli(command, design(f"cases/{command}/tube.toml"))
    edit("cases/load/tube.toml", "600", "650")
    assert [file.status for file in autofret.check("results", cases="cases").files] == ["differs", "ok"]


def test_an_optimum_for_life_belongs_to_the_folder_of_life(cli):
    crack = "[crack]\ndepth = 0.5\nparis_coefficient = 6e-12\nparis_exponent = 3\ntoughness = 120\n"
    case = design("cases/life/tube.toml", crack + "[service]\npressure = 400")
    design("cases/compare/tube.toml")
    assert cli("optimal-pressure", case, "--criterion", "life").code == 0
    (checked,) = autofret.check("results", cases="cases").files
    assert (checked.status, checked.case_file) == ("ok", Path(case))


@pytest.mark.parametrize(
    ("command", "options", "said", "table"),
    [
        ("sweep-pressure", ["--steps", "4"], "--steps 4", "[sweep]"),
        ("optimal-pressure", ["--criterion", "no-reverse-yield"], '--criterion "no-reverse-yield"', "[optimum]"),
    ],
)
def test_run_options_are_taken_only_if_the_file_lacks_their_table(cli, command, options, said, table):
    cli(command, design(), *options)
    outcome = cli(*CHECK, "--update")
    assert outcome.code == 0 and said in words(outcome) and "1 ok" in outcome.out
    design(more=table)
    assert cli(*CHECK).code == 1


def test_what_was_set_differs(cli):
    cli("unload", design(), "--set", "solver.strain=small")
    outcome = cli(*CHECK)
    assert outcome.code == 1 and 'case.solver.strain: stored "small", now "finite"' in words(outcome)


@pytest.mark.parametrize(
    ("command", "options", "code"),
    [
        ("plate-fracture", ["--method", "closed-form", "--curves"], 0),
        ("plate-fracture", ["--stress", "16"], 1),
        ("fatigue", ["--repeat"], 1),
        ("spring", ["--force", "5"], 1),
    ],
)
def test_a_flag_that_describes_the_design_must_stand_in_the_file(cli, command, options, code):
    data = EXAMPLES[command] | ({"steps": [{"amplitude": 370, "cycles": 9000}]} if command == "fatigue" else {})
    assert cli(command, write("cases/part.toml", tomli_w.dumps(data)), *options).code == 0
    assert cli(*CHECK).code == code


def test_an_upgrade_does_not_excuse_what_an_edit_adds(cli):
    cli("unload", design())
    stored = Path("results/tube.unload.json")
    stored.write_text(json.dumps(json.loads(stored.read_text()) | {"version": "0.0.1"}))
    assert cli(*CHECK).code == 0
    design(more="[service]\npressure = 700")
    outcome = cli(*CHECK)
    assert outcome.code == 1 and "case.service.pressure: stored nothing, now 700" in words(outcome)


@pytest.mark.parametrize("pressure", [6000, -1])
def test_a_stored_case_that_has_no_result_any_more_is_no_fault_of_the_file(cli, pressure):
    cli("unload", design())
    stored = Path("results/tube.unload.json")
    document = json.loads(stored.read_text()) | {"version": "0.0.1"}
    document["case"]["autofrettage"]["pressure"] = pressure
    stored.write_text(json.dumps(document))
    outcome = cli(*CHECK)
    assert outcome.code == 0 and "note: the stored case has no result any more" in words(outcome)
    design(more="[service]\npressure = 700")  # what an edit adds must still not pass as the upgrade's
    assert [cli(*CHECK).code, cli(*CHECK, "--update").code, cli("check", "results").code] == [1, 0, 0]


@pytest.mark.parametrize("name", ["range.1", "range.study"])
def test_a_study_reads_its_table_of_cases_again(cli, name):
    write("cases/rows.csv", "part,autofrettage.pressure\nA,550\nB,600\n")
    cli("study", design(f"cases/{name}.toml", '[study]\ncases = "rows.csv"'))
    assert cli(*CHECK).code == 0
    edit("cases/rows.csv", "600", "610")
    outcome = cli(*CHECK)
    assert outcome.code == 1 and "case.study.cases.autofrettage.pressure.2: stored 600, now 610" in words(outcome)
    assert (cli(*CHECK, "--update").code, cli(*CHECK).code, cli("check", "results").code) == (0, 0, 0)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--vary", "material.file=steel.toml,other.toml"], "--vary material.file"),
        (["--vary", "autofrettage.pressure=normal(600,5)", "--samples", "4", "--seed", "2"], "--samples 4, --seed 2"),
        (["--cases", "rows.csv", "--command", "load"], "an edit of that table is NOT seen"),
    ],
)
def test_a_study_from_the_command_line_keeps_its_plan_and_reads_its_materials_again(cli, options, said):
    write("rows.csv", "part,autofrettage.pressure\nA,550\nB,600\n")
    write("cases/other.toml", STEEL)
    cli("study", design(), *options)
    outcome = cli(*CHECK)
    assert outcome.code == 0 and said in words(outcome) and "note" not in outcome.out
    edit("cases/steel.toml", "1000", "990")
    assert cli(*CHECK).code == 1


def test_a_test_export_is_its_own_case(cli):
    assert cli("fit-curve", export("cases/heat.7.csv"), "--poisson-ratio", "0.28").code == 0
    write("cases/heat.7.pdf", "the laboratory's report")
    outcome = cli(*CHECK)
    assert outcome.code == 0 and "--poisson-ratio 0.28" in words(outcome) and "note" not in outcome.out
    export("cases/heat.7.csv", scale=1.01)
    outcome = cli(*CHECK)
    assert outcome.code == 1 and "case.test.stress.2" in words(outcome)


def test_a_fit_case_goes_before_the_export_that_it_reads(cli):
    export("cases/heat.csv")
    cli("fit-curve", case := write("cases/heat.toml", '[test]\nfile = "heat.csv"\n[material]\nyoungs_modulus = 2.05e5'))
    assert cli(*CHECK).code == 0
    edit(case, "[material]\nyoungs_modulus = 2.05e5", "")
    assert cli(*CHECK).code == 1
    shutil.copy("cases/heat.csv", "cases/retest.csv")
    edit(case, "heat.csv", "retest.csv")
    assert cli(*CHECK).code == 2
