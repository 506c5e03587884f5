"""Tables of cases, as spreadsheets save them."""

import csv
import json
from pathlib import Path

import pytest
from support import CASES

import autofret
from autofret import registry
from autofret.studies.case_table import read_cases
from autofret.tables import Dialect

WATERJET = CASES / "waterjet-intensifier.toml"


@pytest.fixture
def run(tmp_path):
    def call(text, encoding="utf-8", **options):
        (tmp_path / "cases.csv").write_text(text, encoding=encoding)
        return autofret.study(WATERJET, cases=tmp_path / "cases.csv", **options)

    return call


@pytest.mark.parametrize(
    "text",
    [
        "part,cylinder.outer_radius,autofrettage.overstrain\n007,31.75,0.4\n1.10,38.1,0.55\n",
        "part;cylinder.outer_radius [in];autofrettage.overstrain (%)\n007;1,25;40\n1.10;1,5;55\n",
        "Liners\n\npart\tCylinder.Outer_Radius_in\tautofrettage.overstrain\n007\t1.25\t40%\n1.10\t1.5\t55 %\n",
        "part,cylinder.outer_radius,autofrettage.overstrain\n,in,-\n007,1.25,0.4\n1.10,38.1 mm,0.55\n",
        "part,cylinder.outer_radius (in),autofrettage.overstrain\n,-,-\n007,1.25,0.4\n1.10,1.5,0.55\n",
    ],
)
def test_spellings_of_one_table(run, text):
    table = run(text, "utf-16").table
    assert list(table.part) == ["007", "1.10"]
    assert list(table["cylinder.outer_radius"]) == [31.75, 38.1]
    assert list(table.overstrain) == [0.4, 0.55]


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("cylinder.outer_radus", "did you mean cylinder.outer_radius"),
        ("Outer radius (mm)", "write cylinder.outer_radius or machining.outer_radius"),
        ("cylinder_outer_radius", "write cylinder.outer_radius"),
        ("material", "material.name"),
        ("cylinder.outer_radius (MPa)", "not a unit of length"),
        ("material.curve.stress (mm)", "not a unit of stress"),
        ("cylinder.outer_radius_furlong", "furlong"),
        ("Service.Pressure", "two columns give service.pressure"),
    ],
)
def test_a_heading_that_is_nearly_a_key_is_refused(run, heading, words):
    with pytest.raises(autofret.CaseError, match=words):
        run(f"service.pressure,{heading}\n100,30\n")


@pytest.mark.parametrize(
    "text",
    [
        "material.curve.stress (ksi);material.curve.plastic_strain (%)\n[130, 160];[0, 10]\n",
        'material.curve.stress;material.curve.plastic_strain\nksi;-\n[130, "160000 psi"];[0, 0.1]\n',
    ],
)
def test_the_unit_of_a_column_holds_inside_its_lists(run, text):
    settings = {"material.curve": {"type": "table", "plastic_strain": [0, 0.1], "stress": ["130 ksi", "160 ksi"]}}
    expected = run("autofrettage.overstrain\n0.5\n", settings=settings).table.pressure
    assert run(text, settings=settings | {"autofrettage.overstrain": 0.5}).table.pressure == pytest.approx(expected)


@pytest.mark.parametrize("first", ["[0, 700]", '["7000 bar"]'])
def test_a_first_row_of_lists_is_no_row_of_units(tmp_path, first):
    (tmp_path / "cases.csv").write_text(f"part;steps.1.pressures\nA;{first}\nB;[0, 800]\n")
    found = read_cases(tmp_path / "cases.csv", registry.calculator("history").case, Dialect())
    assert found["labels"] == {"part": ["A", "B"]}


def test_the_unit_of_a_column_holds_inside_its_tables(tmp_path):
    (tmp_path / "cases.csv").write_text("dent.harmonics (in)\n{2 = -0.05}\n")
    found = read_cases(tmp_path / "cases.csv", registry.calculator("pipe-crack").case, Dialect())
    assert found["cases"] == {"dent.harmonics": [{"2": "-0.05 in"}]}


def test_two_units_for_one_column_are_refused(run):
    with pytest.raises(autofret.CaseError, match="keep one unit"):
        run("service.pressure (bar),cylinder.wall_ratio\nMPa,-\n100,3\n")


def test_empty_cells_alternatives_and_bad_cells(run):
    result = run("n,autofrettage.pressure,autofrettage.overstrain\n1,900,\n2,,0.3\n3,900,0.3\n4,,\n5,#REF!,\n")
    table = result.table
    assert (table.pressure[0], table.overstrain[1], table.overstrain[3]) == (900, 0.3, 0.45)
    assert "given together" in table.status[2] and "#REF!" in table.status[4]
    assert ["is empty" in text for text in table.warnings] == [False, False, False, True, False]


def test_results_that_only_late_rows_have_get_columns():
    case = {"cylinder": {"inner_radius": 5, "ends": "open"}, "material": {"name": "A723-1130"}}
    cases = {"cylinder.wall_ratio": [2] * 40, "service.pressure": [None] * 37 + [300, None, None]}
    table = autofret.study(case, {"autofrettage.overstrain": [0.2, 0.3]}, cases=cases).table
    assert [row for row, value in enumerate(table.service_pressure) if value == 300] == [74, 75]


def test_what_was_passed_over_or_guessed_is_said(run):
    result = run("part,OD (mm),service.pressure\n#1,70,100\nDüse,70,200\nTotal,140,300\n", "cp1252")
    for words in ("1 comment rows", "changes nothing", "code page is a guess", "looks like a total"):
        assert any(words in warning for warning in result.warnings)


def test_stray_quotes_that_swallow_rows_are_said(run):
    assert "rows-in-a-cell" in run('note,service.pressure\nnew,100\n",200\n",300\n').warning_codes
    assert "rows-in-a-cell" not in run('note,service.pressure\n"one, then\ntwo",100\n').warning_codes


def test_labels_stay_text(cli):
    labels = ["=1+1", '<b>"a", b</b>', "[red]x[/red]", "true", "two\nlines", "'tis"]
    with Path("cases.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["status", "service.pressure"], *([label, 100] for label in labels)])
    outcome = cli("study", WATERJET, "--cases", "cases.csv", "--out", ".", "--report", "--y", "pressure")
    assert "[red]x[/red]" in outcome.out
    stem, flat = "waterjet-intensifier.study", [label.replace("\n", " ") for label in labels]
    with Path(f"{stem}.csv").open(newline="") as file:
        assert [row["label_status"] for row in csv.DictReader(file)] == ["'=1+1", *flat[1:]]
    assert json.loads(Path(f"{stem}.json").read_text())["table"]["label_status"] == flat
    assert '<b>"a"' not in Path(f"{stem}.html").read_text(encoding="utf-8")
    assert cli("check", ".").code == 0
    assert "would replace this input" in cli("study", WATERJET, "--cases", f"{stem}.csv", "--out", ".").err
