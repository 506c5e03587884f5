"""A study's rows are those of the single command, whatever is varied and however the values are given."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import CASES

import autofret
from autofret import registry
from autofret.studies import rows
from autofret.units import KSI

WATERJET = CASES / "waterjet-intensifier.toml"
PLAIN = {
    "cylinder": {"inner_radius": 10, "wall_ratio": 2, "ends": "closed"},
    "material": {"name": "A723-1130"},
    "autofrettage": {"overstrain": 0.5},
}


def written(name="waterjet-intensifier"):
    with Path(f"results/{name}.study.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_rows_agree_with_single_runs_in_values_warnings_and_faults():
    vary = {
        "cylinder.outer_radius": [11.2, "1.1 in", -3, "wide"],
        "cylinder.ends": ["open", "plane-stress"],
        "material.curve.yield_stress": [900, 1130.0, True],
        "autofrettage.pressure": [300, 900, 5000],
    }
    table = autofret.study(WATERJET, vary, thorough=True).table
    kinds = set()
    for row, places in enumerate(np.ndindex(4, 2, 3, 3)):
        settings = {key: values[place] for (key, values), place in zip(vary.items(), places, strict=True)}
        kind, _, message = table.status[row].partition(": ")
        kinds.add(kind)
        try:
            single = autofret.unload(autofret.read_case(WATERJET, settings=settings))
        except autofret.AutofretError as error:
            assert kind != "ok" and message.endswith(str(error).rpartition(": ")[2])
            assert np.isnan(table.pressure[row])
        else:
            assert (kind, table.warnings[row]) == ("ok", " | ".join(single.warnings))
            assert {name: table[name][row] for name in single.summary} == pytest.approx(
                dict(single.summary), rel=1e-5, abs=1e-5
            )
    assert kinds == {"ok", "bad input", "above collapse"}


def test_a_ratio_in_the_case_follows_a_varied_radius():
    table = autofret.study(PLAIN, {"cylinder.inner_radius": "1:100:3:log"}).table
    assert list(table["cylinder.inner_radius"]) == [1, 10, 100]
    assert table.plastic_radius == pytest.approx([1.5, 15, 150])


def test_files_units_and_order(cli):
    arguments = "--vary", "cylinder.outer_radius=1 in:1.5 in:3", "--vary", "autofrettage.overstrain=1%,0.4"
    outcome = cli("study", WATERJET, *arguments, "--set", "output.units=us")
    assert outcome.code == 0 and max(map(len, outcome.out.splitlines())) < 80
    table = written()
    pairs = [(row["cylinder.outer_radius_in"], row["autofrettage.overstrain"]) for row in table]
    assert pairs == [(radius, share) for radius in ("1.0", "1.25", "1.5") for share in ("0.01", "0.4")]
    assert float(table[0]["service_pressure_ksi"]) == pytest.approx(600 / KSI)
    assert "yields again" in table[0]["warnings"] and "row 1 and" in outcome.err
    text = Path("results/waterjet-intensifier.study.json").read_text()
    assert json.loads(text)["table"]["pressure"] == [float(row["pressure_ksi"]) for row in table]
    assert cli("study", WATERJET, *arguments, "--set", "output.units=us", "--json").out == text
    assert cli("study", "results/waterjet-intensifier.study.json", "--json").out == text
    assert sorted(path.suffix for path in Path("results").iterdir()) == [".csv", ".json"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "nothing is varied"),
        (["--vary", "cylinder.outer_radus=20,30"], "did you mean cylinder.outer_radius"),
        (["--vary", "overstrain=0.1,0.2"], "did you mean autofrettage.overstrain"),
        (["--vary", "material.curve.plastic_modulus=1,2"], "plastic_modulus = 1: is not a known key"),
        (["--vary", "cylinder.wall_ratio"], "write KEY=VALUES"),
        (["--vary", "cylinder.wall_ratio=2:3"], "START:STOP:COUNT"),
        (["--vary", "cylinder.wall_ratio=2:3:0.5"], "COUNT"),
        (["--vary", "cylinder.wall_ratio=2,,3"], "empty value"),
        (["--vary", "cylinder.outer_radius=20 MPa:30:3"], "not a unit of length"),
        (["--vary", "cylinder.wall_ratio=2,3", "--vary", "cylinder.outer_radius=30"], "say the same thing"),
        (["--vary", "cylinder.wall_ratio=2,3", "--vary", "cylinder.wall_ratio=4"], "twice"),
        (["--vary", "cylinder.wall_ratio=2:3:9999", "--vary", "service.pressure=1:2:9999"], "limit is 5,000,000"),
        (["--vary", "cylinder.wall_ratio=2,3", "--set", "solver.theory=x"], "solver.theory"),
        (["--vary", "cylinder.wall_ratio=2,3", "--samples", "9"], "needs a key to draw"),
        (["--vary", "cylinder.wall_ratio=2,3", "--y", "presure"], "did you mean pressure"),
        (["--vary", "cylinder.wall_ratio=2,3", "--jobs", "-1"], "--jobs"),
        (["--vary", "cylinder.wall_ratio=2,3", "--command", "unlaod"], "did you mean unload"),
        (["--vary", "cylinder.wall_ratio=gauss(2,1)"], "normal(MEAN,SD)"),
        (["--vary", "cylinder.wall_ratio=normal(2,-1)"], "SD must not be negative"),
        (["--vary", "output.units=si,us"], "cannot be varied"),
        (["--vary", "autofrettage.overstrain=50,70"], 'did you mean "50 %"'),
    ],
)
def test_a_fault_of_the_whole_study_is_refused_before_any_file(cli, arguments, words):
    outcome = cli("study", WATERJET, *arguments)
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err
    assert not Path("results").exists()


def test_no_solution_in_any_row_is_exit_3_but_one_among_many_is_found(cli):
    assert cli("study", WATERJET, "--vary", "autofrettage.pressure=5000,6000").code == 3
    result = autofret.study(PLAIN, {"cylinder.wall_ratio": [0.5, 2] + [0.5] * 98})
    assert (result.summary.solved_rows, result.table.status[1]) == (1, "ok")


def test_a_crash_in_a_batch_spoils_one_row(monkeypatch):
    real = registry.calculator("unload")

    def fragile(cases, thorough):
        return real.run_many(cases, thorough) if all(case.cylinder.outer_radius != 30 for case in cases) else 1 / 0

    monkeypatch.setattr(registry, "calculator", lambda command: real._replace(run_many=fragile))
    table = autofret.study(PLAIN, {"cylinder.wall_ratio": "2:4:5"}).table
    assert [text[:20] for text in table.status] == ["ok", "ok", "failed: ZeroDivision", "ok", "ok"]


def test_rows_depend_neither_on_jobs_nor_on_the_executor(monkeypatch, start_method):
    monkeypatch.setattr(rows, "BATCH_ROWS", 16)
    vary = {"cylinder.ends": "open,closed", "cylinder.wall_ratio": "uniform(0.9,4)", "output.points": [5]}
    with ThreadPoolExecutor(2) as pool:
        runs = [autofret.study(PLAIN, vary, samples=50, **how) for how in ({}, {"jobs": 2}, {"executor": pool})]
    assert len({autofret.to_json(run) for run in runs}) == 1


def test_samples_follow_their_distributions_and_the_summary_their_rows():
    vary = {
        "cylinder.inner_radius": "normal(1 in, 2%)",
        "cylinder.wall_ratio": "uniform:2:3",
        "autofrettage.overstrain": "lognormal(30%, 6%)",
    }
    result = autofret.study(PLAIN, vary, samples=2500, seed=7, command="load")
    shape = np.sqrt(np.log(1.04))
    laws = stats.norm(25.4, 0.508), stats.uniform(2, 1), stats.lognorm(shape, scale=0.3 / np.sqrt(1.04))
    drawn = [result.table[key] for key in vary]
    assert min(stats.kstest(values, law.cdf).pvalue for values, law in zip(drawn, laws, strict=True)) > 0.01
    assert np.abs(np.corrcoef(drawn) - np.eye(3)).max() < 0.06
    pressures, summary = result.table.pressure, result.summary
    assert [summary.pressure_p5, summary.pressure_p99] == pytest.approx(np.percentile(pressures, [5, 99]))
    assert [summary.pressure_mean, summary.pressure_std] == pytest.approx([pressures.mean(), pressures.std(ddof=1)])
    one = {"cylinder.wall_ratio": vary["cylinder.wall_ratio"]}
    same, other = (autofret.study(PLAIN, one, samples=5, seed=seed).table["cylinder.wall_ratio"] for seed in (7, 8))
    assert list(same) == list(drawn[1][:5]) != list(other)


def test_a_mesh_of_ones_own_is_checked_or_said_not_to_be():
    quick, thorough = (autofret.study(PLAIN, {"solver.elements": [4, 64]}, thorough=way) for way in (False, True))
    assert "--thorough" in quick.warnings[0]
    assert ["raise solver.elements" in text for text in thorough.table.warnings] == [True, False]


def test_percentiles_say_when_a_tail_is_cut():
    result = autofret.study(PLAIN, {"autofrettage.pressure": "normal(880, 50)"}, samples=40)
    assert 0 < result.summary.failed_rows < 40 and "a tail is cut" in result.warnings[-1]


@pytest.mark.parametrize(
    ("command", "vary"),
    [
        ("optimal-pressure", "solver.elements=8,12"),
        ("life", "crack.depth=0.1,0.2"),
        ("pipe-crack", "dent.harmonics.2=1,2"),
        ("fit-curve", "material.poisson_ratio=0.28,0.3"),
        ("plate-fracture", "plate.crack_length=3,4"),
        ("fatigue", "steps.1.amplitude=350,360"),
        ("spring", "spring.coils=5,6"),
    ],
)
def test_any_calculator_is_studied_and_checked(cli, command, vary):
    case = min((CASES / command).glob("*.toml"), default=WATERJET)
    outcome = cli("study", case, "--calculator", command, "--vary", vary, "--thorough", "--json", "--out", ".")
    table = json.loads(outcome.out)["table"]
    last = vary.partition("=")[0] + "=" + vary.partition(",")[2]
    summary = json.loads(cli(command, case, "--set", last, "--json").out)["summary"]
    for name, value in summary.items():
        assert table[name][1] == (pytest.approx(value, rel=1e-6) if isinstance(value, float) else value)
    assert cli("check", ".").code == 0


def test_a_stored_study_needs_no_file_and_is_checked_row_by_row(cli, tmp_path):
    steel = 'youngs_modulus = 2e5\npoisson_ratio = 0.3\ncurve = {{type="bilinear", yield_stress={}, plastic_modulus=0}}'
    files = {"a.toml": steel.format(800), "b.toml": steel.format(1000)}
    files["tube.toml"] = WATERJET.read_text().replace('name = "A723-1130"', 'file = "a.toml"')
    for name, text in files.items():
        Path(name).write_text(text)
    vary = "--vary", "material.file=a.toml,b.toml,absent.toml", "--vary", "material.poisson_ratio=0.29,0.3"
    assert cli("study", tmp_path / "tube.toml", *vary).code == 0
    table = written("tube")
    assert float(table[2]["yield_pressure_MPa"]) / float(table[0]["yield_pressure_MPa"]) == pytest.approx(1.25, 0.01)
    assert "no such file" in table[4]["status"] and "kinematic rule is assumed" in table[0]["warnings"]
    for name in files:
        Path(name).unlink()
    stored = Path("results/tube.study.json")
    original = stored.read_text()
    assert str(tmp_path) not in original and cli("check", "results").code == 0
    document = json.loads(original)
    document["table"]["reverse_zone"][2] *= 1.001
    stored.write_text(json.dumps(document))
    assert "table.reverse_zone, row 3" in cli("check", "results").out
    assert cli("check", "results", "--update").code == 0 and stored.read_text() == original


@pytest.mark.parametrize(
    "vary",
    [
        ["cylinder.wall_ratio=3,2,0.1", "cylinder.ends=open,closed", "autofrettage.overstrain=0.2,0.4"],
        ["cylinder.ends=open,closed"],
        ["cylinder.ends=open,closed", "autofrettage.overstrain=uniform(0.2,0.4)"],
    ],
)
def test_figures_and_report(cli, vary):
    options = [word for text in vary for word in ("--vary", text)]
    assert cli("study", WATERJET, *options, "--y", "pressure", "--plot", "svg", "--report").code == 0
    for ending in ("svg", "html"):
        text = Path(f"results/waterjet-intensifier.study.{ending}").read_text(encoding="utf-8")
        assert "Autofrettage pressure [MPa]" in text
        assert ("autofrettage.overstrain = 40.0 %" in text) == (len(vary) == 3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--command", "optimal-pressure", "--vary", "autofrettage.overstrain=0.2,0.4"], "does not use [autofrettage]"),
        (["--vary", "autofrettage.pressure=normal(100 ksi,2)", "--samples", 3], "only the first number has a unit"),
        (["--cases", "sizes.csv"], "changes nothing"),
        (["--vary", "cylinder.wall_ratio=2,3", "--plot", "--y", "collapse_pressure"], "--thorough"),
    ],
)
def test_input_without_effect_is_pointed_out(cli, arguments, words):
    Path("sizes.csv").write_text("cylinder.inner_radius,OD\n10,50\n11,60\n")
    assert words in cli("study", CASES / "published-ratio-2.toml", *arguments).err


def test_a_table_that_only_a_requirement_uses_is_not_called_unused():
    case = autofret.read_case(CASES / "life" / "intensifier.toml", settings={"require.cycles_to_failure": ">= 5e4"})
    result = autofret.study(case, {"crack.depth": [0.25, 1]}, command="unload")
    assert "unused-tables" not in result.warning_codes
    assert result.table.cycles_to_failure[0] > result.table.cycles_to_failure[1]


def test_a_varied_crack_chooses_life():
    table = autofret.study(CASES / "life" / "intensifier.toml", {"crack.depth": [0.25, 1]}).table
    assert table.cycles[0] > table.cycles[1]


def test_the_applied_pressure_matters_to_the_optimum_of_a_tube_as_built():
    case = autofret.read_case(CASES / "reactor-tube.toml", settings={"measured.bore_diameter_growth": 0.19})
    result = autofret.study(case, {"autofrettage.pressure": [1000, 1050]}, command="optimal-pressure")
    assert "unused-tables" not in result.warning_codes and result.table.pressure[0] < result.table.pressure[1]
