"""`[require]`: the verdict of each command, its exit code, and what a study makes of it."""

import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import CASES, tube

import autofret
from autofret import registry

SHOP = {"collapse_margin": ">= 12 %", "bore_strain": [">= 0.5 %", "<= 2 %"]}
LIFE = CASES / "life" / "intensifier.toml"
REACTOR = CASES / "reactor-tube.toml"


def judged(cli, command, case, *requirements, options=()):
    settings = [word for one in requirements for word in ("--set", f"require.{one}")]
    outcome = cli(command, case, *settings, *options, "--json")
    return outcome, json.loads(outcome.out) if outcome.out else None


@pytest.mark.parametrize("run", [autofret.load, autofret.unload, autofret.compare, autofret.history])
@pytest.mark.parametrize(("pressure", "met"), [(500, False), (760, True), (800, False)])
def test_each_calculator_gives_the_verdict(run, pressure, met):
    result = run(tube(2, "closed", pressure=pressure, require=SHOP))
    assert result.summary.meets_requirements is met
    assert [verdict.met for verdict in result.requirements] == [pressure < 791, pressure > 600, True]


def test_without_requirements_there_is_no_verdict():
    result = autofret.unload(tube(pressure=700, require={}))
    assert "meets_requirements" not in result.summary and "requirements" not in json.loads(autofret.to_json(result))


def test_a_failed_requirement_is_exit_1_with_the_files_written(cli):
    outcome = cli("unload", REACTOR, "--set", "require.pressure=<= 9000 bar", "--report")
    assert outcome.code == 1
    assert "pressure <= 9000 bar: NOT met (950 MPa)" in outcome.out and "require.pressure" in outcome.err
    stored = json.loads(Path("results/reactor-tube.unload.json").read_text())
    assert (stored["summary"]["meets_requirements"], stored["requirements"]["met"]) == (False, [True, True, False])
    page = Path("results/reactor-tube.unload.html").read_text(encoding="utf-8")
    assert page.index("are NOT met") < page.index("Outside (gauge) hoop strain") < page.index("Assumptions")
    assert cli("check", "results").code == 0


@pytest.mark.parametrize(("more", "verdict", "codes"), [((), None, (0, 1)), (("pressure=<= 1",), False, (1, 1))])
def test_what_another_command_computes_is_not_judged(cli, more, verdict, codes):
    outcomes = [judged(cli, "unload", LIFE, "cycles_to_failure=>= 1e4", *more, options=o) for o in ((), ["--strict"])]
    assert tuple(outcome.code for outcome, _ in outcomes) == codes
    assert outcomes[0][1]["summary"]["meets_requirements"] is verdict
    assert "life" in outcomes[0][1]["requirements"]["judged_by"] and "autofret life" in outcomes[1][0].err


@pytest.mark.parametrize(
    ("settings", "requirement", "met"),
    [
        ({"crack.threshold": 30}, {"cycles_to_failure": ">= 1e12"}, True),
        ({"crack.threshold": 30}, {"cycles_to_failure": "<= 1e12"}, False),
        ({}, {"cycles_to_failure": ">= 1e12"}, False),
        ({"solver.strain": "small"}, {"collapse_margin": ">= 12 %"}, False),
        ({"solver.strain": "small"}, {"collapse_margin": "<= 12 %"}, False),
        ({}, {"strength_scale": ">= 0"}, False),
        ({}, {"stop": "== fracture", "lower_bound": False}, True),
        ({}, {"stop": "!= fracture"}, False),
    ],
)
def test_an_unlimited_life_meets_a_lower_bound_and_other_missing_values_nothing(settings, requirement, met):
    case = autofret.read_case(LIFE, settings=settings | {"require": requirement})
    assert autofret.life(case).summary.meets_requirements is met
    assert autofret.study(case, {"title": ["one"]}, command="life").table.meets_requirements.tolist() == [met]


@pytest.mark.parametrize(
    ("requirement", "words"),
    [
        ("colapse_margin=>= 12 %", "did you mean collapse_margin"),
        ("collapse_margin=>= 12", 'did you mean ">= 12 %"'),
        ("pressure=900", "give a bound"),
        ("pressure=<= 3 mm", "not a unit of stress"),
        ("pressure=== 900", "give >="),
        ("bore_residual_hoop_stress=<= 500", "compression is negative"),
        ("stop=>= 3", "is a word"),
    ],
)
@pytest.mark.parametrize("command", ["load", "sweep-pressure", "optimal-pressure", "study"])
def test_a_senseless_requirement_is_bad_input(cli, command, requirement, words):
    options = ["--vary", "cylinder.wall_ratio=2.5,3"] if command == "study" else []
    outcome, _ = judged(cli, command, REACTOR, requirement, options=options)
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


def test_a_history_is_judged_at_its_worst_step():
    steps = [{"pressure": 850}, {"pressure": 0}, {"pressure": 300}]
    require = {"pressure": "<= 800", "bore_strain": "<= 1 %", "collapse_margin": ">= 12 %"}
    result = autofret.history(tube(2, "closed", steps=steps, require=require))
    assert [verdict.met for verdict in result.requirements] == [False] * 3
    assert (result.summary.pressure, result.requirements[0].value) == pytest.approx((300, 850))


@pytest.mark.parametrize(
    ("command", "name", "key"),
    [
        ("fatigue", "pump-shaft", "cycles"),
        ("plate-fracture", "tie-plate", "brittle_stress"),
        ("pipe-crack", "dented-pipeline", "stress_intensity"),
        ("fit-curve", "certificate", "proof_stress"),
    ],
)
def test_the_other_calculators_are_judged_alike(cli, command, name, key):
    case = CASES / command / f"{name}.toml"
    codes = [judged(cli, command, case, one)[0].code for one in (f"{key}=>= 1", f"{key}=< 1", "collapse_margin=>= 0")]
    assert codes == [0, 1, 2]


def test_strict_fails_on_a_warning_that_is_not_accepted(cli):
    case, accept = CASES / "published-ratio-2.toml", ("--set", 'output.accepted_warnings=["near-burst"]')
    for command in (["unload", case], ["study", case, "--vary", "cylinder.wall_ratio=2,2.1"]):
        assert [cli(*command, *more).code for more in ((), ["--strict"], ["--strict", *accept])] == [0, 1, 0]
    assert cli("unload", REACTOR, "--strict").code == 0


def test_two_rival_settings_are_warned_of(cli):
    outcome = cli("load", REACTOR, "--set", "autofrettage.pressure=900", "--set", "autofrettage.overstrain=0.3")
    assert "autofrettage.overstrain replaces autofrettage.pressure" in outcome.err
    assert cli("load", REACTOR, "--set", "autofrettage.pressure=900", "--set", "cylinder.ends=open").err == ""


def test_a_sweep_and_a_study_compute_the_life_that_they_need(cli):
    case = autofret.read_case(LIFE, settings={"require.cycles_to_failure": ">= 5e4"})
    sweep = autofret.sweep_pressure(case, 800, 1150, 8)
    pressures = sweep.table.pressure
    study = autofret.study(case, {"autofrettage.pressure": pressures}, command="unload")
    alone = [autofret.life(case.with_settings({"autofrettage.pressure": p})).summary for p in pressures[:7]]
    verdicts = [*(one.meets_requirements for one in alone), False]
    assert verdicts == [False, False, True, True, False, False, False, False]
    for table in (sweep.table, study.table):
        assert table.meets_requirements.tolist() == verdicts and table.status[7].startswith("above collapse")
        assert table.cycles_to_failure[:7] == pytest.approx([one.cycles_to_failure for one in alone], rel=1e-6)
    assert (sweep.summary.best_pressure, sweep.summary.steps_meeting_requirements) == (950, 2)
    assert study.summary.share_meeting_requirements == 2 / 8
    assert cli("sweep-pressure", LIFE, "--set", "require.pressure=<= 1").code == 0
    with open("results/intensifier.sweep-pressure.csv") as file:
        assert {row["meets_requirements"] for row in csv.DictReader(file)} == {"false"}


def test_a_required_life_needs_a_crack(cli):
    for command, *options in (["sweep-pressure"], ["optimal-pressure"], ["study", "--vary", "cylinder.wall_ratio=3"]):
        outcome, _ = judged(cli, command, REACTOR, "cycles_to_failure=>= 1e6", options=options)
        assert (outcome.code, "[crack]" in outcome.err) == (2, True)


def test_the_share_of_random_samples_has_exact_bounds():
    case = tube(2, "closed", pressure=700, require={"collapse_margin": ">= 12 %"})
    result = autofret.study(case, {"autofrettage.pressure": "normal(791.18,80)"}, samples=400)
    summary, met = result.summary, int(np.sum(result.table["autofrettage.pressure"] <= 791.177))
    assert summary.failed_rows > 10 and summary.share_meeting_requirements == met / 400
    bounds = summary.share_meeting_requirements_low, summary.share_meeting_requirements_high
    assert bounds[0] < 0.5 < bounds[1]
    tails = stats.binom.sf(met - 1, 400, bounds[0]), stats.binom.cdf(met, 400, bounds[1])
    assert tails == pytest.approx((0.025, 0.025))


def test_a_study_gives_no_share_of_what_it_cannot_judge():
    result = autofret.study(tube(pressure=700, require={"cycling": "== elastic"}), {"cylinder.wall_ratio": [2, 3]})
    assert result.summary.share_meeting_requirements is None and "not-judged" in result.warning_codes
    sweep = autofret.sweep_pressure(tube(require={"cycling": "== elastic"}), steps=2)
    assert sweep.summary.steps_meeting_requirements is None and "not-judged" in sweep.warning_codes


def test_the_exported_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(autofret.optimal_pressure)) is autofret.optimal_pressure


@pytest.mark.parametrize(("bound", "marked"), [("<= 760", [750]), ("<= 1", [])])
def test_a_sweeps_figure_marks_the_best_step_of_its_summary(bound, marked):
    result = autofret.sweep_pressure(tube(2, "closed", require={"pressure": bound}), 700, 800, 3)
    panel = registry.calculator("sweep-pressure").figures(result)[0].panels[0]
    assert [series.x[0] for series in panel.series if "step" in series.label] == marked


def test_a_study_of_sweeps_takes_the_best_step_that_is_allowed():
    case = tube(
        2, "closed", require={"pressure": "<= 760"}, sweep={"from_pressure": 700, "to_pressure": 800, "steps": 3}
    )
    assert autofret.study(case, {"title": ["one"]}, command="sweep-pressure").table.best_pressure.tolist() == [750]
