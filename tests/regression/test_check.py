"""`check` catches every real change of a stored result, and none that another machine's rounding makes."""

import copy
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from support import CASES, bilinear, tube

import autofret
from autofret.cylinder import search
from autofret.output.document import to_document
from autofret.registry import CALCULATORS
from autofret.regression.comparison import Tolerance, compare

WATERJET = CASES / "waterjet-intensifier.toml"


@pytest.fixture
def stored(cli, tmp_path):
    cli("unload", WATERJET)
    return tmp_path / "results" / "waterjet-intensifier.unload.json"


def edit(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


def compared(document, result):
    parts = result.summary, *result.tables.values()
    kinds = {name: quantity.kind for part in parts for name, quantity in part.quantities.items()}
    return compare(document, to_document(result), kinds, Tolerance()).differences


@pytest.mark.parametrize("command", list(CALCULATORS))
def test_a_fresh_result_holds(cli, command):
    cli("new", "starter.toml", "--command", command)
    own = min((CASES / command).glob("*.toml"), default="starter.toml")
    case = WATERJET if command in ("load", "unload", "sweep-pressure", "optimal-pressure") else own
    assert cli(command, case, "--set", "output.units=us", "--set", "output.points=11").code == 0
    outcome = cli("check", "results")
    assert (outcome.code, outcome.err) == (0, "")
    assert "1 ok" in outcome.out


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("run", [autofret.unload, autofret.optimal_pressure])
def test_a_thousandth_of_any_value_is_caught(run, units):
    result = run(autofret.read_case(WATERJET, settings={"output.units": units, "output.points": 11}))
    document = to_document(result)
    for name, value in document["summary"].items():
        if isinstance(value, float):
            changed = document | {"summary": document["summary"] | {name: value * 1.001}}
            assert [found.key for found in compared(changed, result)] == [f"summary.{name}"]
    for row in range(11):
        changed = copy.deepcopy(document)
        names = {name for name, values in document["profile"].items() if abs(values[row]) > 1e-9}
        for name in names:
            changed["profile"][name][row] *= 0.999
        assert {found[::5] for found in compared(changed, result)} == {(f"profile.{name}", row + 1) for name in names}


@pytest.mark.parametrize("ends", ["closed", "plane-stress"])
@pytest.mark.parametrize("ratio", [1.01, 3])
def test_rounding_noise_is_no_difference(ends, ratio):
    first, second = (
        autofret.unload(tube(ratio, ends, bilinear(1000 + nudge), inner=10 + nudge / 100, overstrain=0.555))
        for nudge in (0, 1e-12)
    )
    assert not np.array_equal(first.profile.residual_hoop_stress, second.profile.residual_hoop_stress)
    document = to_document(first)
    document["profile"]["residual_radial_stress"][-1] += 1e-9
    assert compared(document, second) == []


@pytest.mark.parametrize("criterion", ["bore-stress", "no-reverse-yield", "service-stress"])
def test_an_optimum_may_stop_at_a_neighbouring_point(monkeypatch, criterion):
    case = autofret.read_case(WATERJET, settings={"solver.elements": 24})
    document = to_document(autofret.optimal_pressure(case, criterion))
    monkeypatch.setattr(search, "SCAN_POINTS", search.SCAN_POINTS + 3)
    result = autofret.optimal_pressure(case, criterion)
    assert 1e-7 < abs(result.summary.bore_strain / document["summary"]["bore_strain"] - 1) < 2e-4
    assert compared(document, result) == []
    document["summary"]["pressure"] *= 1.01
    assert [found.key for found in compared(document, result)] == ["summary.pressure"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda d: d["summary"].pop("pressure"), "summary.pressure: is missing"),
        (lambda d: d["summary"].update(extra=1), "summary.extra: is stored, but"),
        (lambda d: d["summary"].update(pressure=None), "summary.pressure: stored null"),
        (lambda d: d["summary"].update(pressure="high"), 'stored "high"'),
        (lambda d: d["summary"].update(pressure=10**400), "summary.pressure"),
        (lambda d: d["profile"]["radius"].pop(), "stored 100, now 101 rows"),
        (lambda d: d["profile"].update(radius={}), "profile.radius"),
        (lambda d: d.pop("profile"), "profile: is missing"),
        (lambda d: d["units"].update(stress="ksi"), "units.stress"),
        (lambda d: d["warnings"].append("mind the gap"), "mind the gap"),
        (lambda d: d["case"]["cylinder"].update(ends="closed"), "more; --json lists them all"),
        (lambda d: d["case"].update(autofrettage={"pressure": 5000}), "has no solution now"),
    ],
)
def test_a_difference_is_named(cli, stored, change, words):
    edit(stored, change)
    outcome = cli("check", stored)
    assert outcome.code == 1
    assert words in outcome.out


def test_tolerances_are_adjustable_and_the_version_is_free(cli, stored):
    edit(stored, lambda d: d.update(version="0.0.1") or d["summary"].update(pressure=d["summary"]["pressure"] + 2))
    codes = [cli("check", stored, *more).code for more in ([], ["--rtol", "0.5%"], ["--atol", 3], ["--rtol", "nan"])]
    assert codes == [1, 0, 0, 2]
    assert not autofret.check(stored) and autofret.check([stored], rtol=0.01)


def test_update_restores_the_files_that_differ(cli, stored):
    table = stored.with_suffix(".csv")
    original = stored.read_bytes(), table.read_bytes()
    edit(stored, lambda d: d["summary"].update(pressure=1))
    table.write_text("stale")
    assert "1 updated" in cli("check", "results", "--update").out
    assert (stored.read_bytes(), table.read_bytes()) == original
    edit(stored, lambda d: d.update(version="0.0.1"))
    assert cli("check", "results", "--update").code == 0
    assert "0.0.1" in stored.read_text()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[:2000],
        lambda text: "",
        lambda text: "[]",
        lambda text: text.replace('"overstrain": 0.45,', '"overstrain": NaN,'),
        lambda text: text.replace('"unload"', '"unlaod"'),
        lambda text: text.replace('"ends"', '"end"'),
        lambda text: text.replace('"format": 1', '"format": 2'),
    ],
)
def test_a_corrupt_file_is_bad_input_and_is_left_alone(cli, stored, spoil):
    cli("load", WATERJET)
    stored.write_text(text := spoil(stored.read_text()))
    outcome = cli("check", "results", "--update")
    assert outcome.code == 2
    assert stored.name in outcome.err and "1 ok, 1 unreadable" in outcome.out
    assert stored.read_text() == text


def test_a_folder_without_results_is_an_error(cli, stored, tmp_path):
    (tmp_path / "other").mkdir()
    assert cli("check", "results", "other").code == cli("check", "absent").code == 2
    (tmp_path / "other" / "package.json").write_text('{"name": "x"}')
    assert "holds no stored result" in cli("check", "other").err
    outcome = cli("check", ".")
    assert outcome.code == 0 and "package.json: is not a result" in outcome.err


def test_reports_for_machines(cli, stored, tmp_path):
    cli("load", WATERJET)
    edit(stored, lambda d: d["warnings"].append("<b>&\x01"))
    outcome = cli("check", "results", "--junit", "check.xml", "--json")
    assert json.loads(outcome.out)["table"]["status"] == ["ok", "differs"]
    suite = ElementTree.parse(tmp_path / "check.xml").find("testsuite")
    assert (outcome.code, suite.get("tests"), suite.get("failures")) == (1, "2", "1")
    assert "<b>&" in suite.find("testcase/failure").text
