"""An unlimited life counts as the longest, and no gap in the rows flatters the probability of failure."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from scipy import stats
from support import CASES

import autofret
from autofret.studies import figures, rows
from autofret.studies.inputs import read_inputs
from autofret.studies.running import Study
from autofret.studies.statistics import quantiles

# With no residual stress, a crack that is less than about 0.52 mm deep stays below the threshold.
UNTREATED = {
    "cylinder": {"inner_radius": 50, "outer_radius": 100, "ends": "closed"},
    "residual_stress": {"radius": [50, 100], "hoop_stress": [0, 0]},
    "service": {"pressure": 100},
    "crack": {"depth": 0.5, "paris_coefficient": 1e-11, "paris_exponent": 3, "toughness": 60, "threshold": 12},
}
DEPTHS = {"crack.depth": "uniform(0.1,0.7)"}


def lives(result):
    return np.where(result.table.stop == "arrest", np.inf, result.table.cycles_to_failure)


def exact_bounds(count, samples):
    return list(stats.binomtest(count, samples).proportion_ci(method="exact"))


def panels(vary, **options):
    study = Study(read_inputs(UNTREATED, {"vary": vary, **options}, {}))
    view = figures.choose_view(study.design, study.layout, [], [])
    with study.run() as finished:
        return [one.panels[0] for one in figures.figures(study.design, finished.store, finished.summary, view, "")]


def test_statistics_are_of_all_solved_samples():
    result = autofret.study(UNTREATED, DEPTHS, samples=100)
    summary, found = result.summary, lives(result)
    unlimited = np.isinf(found).sum()
    assert 50 < unlimited < 90
    assert summary.cycles_to_failure_p5 == pytest.approx(np.percentile(np.minimum(found, 1e99), 5))
    assert summary.cycles_to_failure_unlimited_rows == unlimited
    assert summary.cycles_to_failure_unlimited_share == unlimited / 100
    for name in (f"cycles_to_failure_{end}" for end in ("p50", "p99", "mean", "std", "max")):
        assert (summary[name], summary.exact()[name]) == (None, math.inf)
    assert not any("no value of cycles_to_failure" in warning for warning in result.warnings)
    assert np.isnan(result.table.cycles_to_failure).sum() == unlimited  # as released


def test_a_percentile_is_not_unlimited_while_that_share_fails():
    assert quantiles(np.array([7.0, *[np.inf] * 9]), [0.05, 0.1, 0.11]).tolist() == [7, 7, np.inf]


def test_any_calculators_unlimited_value_counts():
    case = {
        "material": autofret.read_case(CASES / "fatigue" / "pump-shaft.toml").resolved()["material"],
        "steps": [{"amplitude": 100}],
    }
    summary = autofret.study(case, {"steps.1.amplitude": [10, 20, 380]}, command="fatigue").summary.exact()
    assert (summary["miner_cycles_unlimited_rows"], summary["miner_cycles_max"]) == (2, math.inf)


def test_resumed_parallel_and_streamed_studies_have_the_same_bytes(monkeypatch, tmp_path):
    def stop(done, total):
        if done == 32:
            raise KeyboardInterrupt

    monkeypatch.setattr(rows, "BATCH_ROWS", 16)
    study = {"case": UNTREATED, "vary": {"crack.depth": "uniform(-0.1,0.8)"}, "samples": 60, "failure_before": 5e4}
    whole = autofret.study(**study, out=tmp_path / "whole")
    with pytest.raises(KeyboardInterrupt):
        autofret.study(**study, out=tmp_path / "parts", progress=stop)
    autofret.study(**study, out=tmp_path / "parts", resume=True, jobs=2)
    for name in ("case.study.csv", "case.study.json"):
        assert (tmp_path / "parts" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()
    assert json.loads((tmp_path / "parts" / "case.study.json").read_text()) == json.loads(autofret.to_json(whole))
    assert (tmp_path / "parts" / "case.study.csv").read_text() == autofret.to_csv(whole)
    assert whole.summary.failed_rows and whole.summary.cycles_to_failure_unlimited_rows
    assert autofret.check(tmp_path / "parts")


def test_the_probability_of_failure_has_exact_bounds():
    result = autofret.study(UNTREATED, DEPTHS, samples=100, failure_before=[5e4, 10])
    summary, count = result.summary, int((lives(result) < 5e4).sum())
    assert count and (summary.failure_before, summary.failure_probability) == (5e4, count / 100)
    bounds = [summary.failure_probability_low, summary.failure_probability_high]
    assert bounds == pytest.approx(exact_bounds(count, 100))
    assert (summary.failure_before_2, summary.failure_probability_2, summary.failure_probability_2_low) == (10, 0, 0)
    assert summary.failure_probability_2_high == pytest.approx(1 - 0.025 ** (1 / 100))
    assert not {"assumed-failures", "pooled-probability"} & set(result.warning_codes)


def test_rows_without_a_result_and_short_lower_bounds_count_as_failures():
    vary, settings = {"crack.depth": [-1, 0.2, 0.6, 1.9]}, {"crack.depth_limit": 2}
    result = autofret.study(UNTREATED, vary, settings=settings, failure_before=1e4)
    assert result.table.lower_bound.tolist() == [None, False, True, True]
    assert result.table.cycles_to_failure[2] > 1e4 > result.table.cycles_to_failure[3]
    assert result.summary.failure_probability == 0.5 and "failure_probability_high" not in result.summary
    assert result.warnings[result.warning_codes.index("assumed-failures")].startswith("2 of the 2 failures")


def test_a_grid_does_not_narrow_the_bounds():
    case, vary = UNTREATED | {"require": {"cycles_to_failure": ">= 5e4"}}, DEPTHS | {"output.points": [5, 6, 7]}
    summary = autofret.study(case, vary, samples=40, failure_before=5e4).summary
    count = round(40 * summary.failure_probability)
    assert [summary.failure_probability_low, summary.failure_probability_high] == pytest.approx(exact_bounds(count, 40))
    assert summary.share_meeting_requirements_low == pytest.approx(1 - summary.failure_probability_high)
    pooled = autofret.study(UNTREATED, DEPTHS | {"service.pressure": [20, 300]}, samples=10, failure_before=1e9)
    assert "the worst has 100 %" in pooled.warnings[pooled.warning_codes.index("pooled-probability")]


def test_the_distribution_ends_at_the_share_that_fails_and_marks_the_probability():
    summary = autofret.study(UNTREATED, DEPTHS, samples=50, failure_before=5e4).summary
    curve, _, bounds, mark = panels(DEPTHS, samples=50, failure_before=5e4)[0].series
    assert np.isfinite(curve.x).all() and curve.y[-1] == pytest.approx(1 - summary.cycles_to_failure_unlimited_share)
    assert (mark.x, mark.y) == ([5e4], [summary.failure_probability])
    assert bounds.y == [summary.failure_probability_low, summary.failure_probability_high]


def test_a_chart_draws_unlimited_values_above_the_rest():
    curve, points, line = panels({"crack.depth": [0.2, 0.6, 1]})[0].series
    assert np.isfinite(points.y).tolist() == [True, False, False]
    assert points.y[0] == line.y[0] > max(curve.y[1:]) and "unlimited" in line.label


@pytest.mark.parametrize("depths", ["uniform(0.1,0.7)", "uniform(0.1,0.2)"])
def test_the_console_and_the_report_say_unlimited(cli, depths):
    Path("tube.toml").write_text(tomli_w.dumps(UNTREATED))
    options = "--vary", f"crack.depth={depths}", "--samples", 20, "--failure-before", "4e4,5e4", "--report"
    outcome = cli("study", "tube.toml", *options)
    count = json.loads(Path("results/tube.study.json").read_text())["summary"]["cycles_to_failure_unlimited_rows"]
    assert f"unlimited in {count} of 20 rows" in outcome.out and "Failure before 50,000 cycles" in outcome.out
    assert outcome.out.index("life in cycles") < outcome.out.index("cycles until growth ends")
    assert max(map(len, outcome.out.splitlines())) < 80
    assert Path("results/tube.study.html").read_text(encoding="utf-8").count("<td>unlimited</td>") >= count
    assert "--failure-before 40000" in cli("check", "results", "--from", "tube.toml").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--failure-before", "1e5", "--command", "unload"], "has no cycles_to_failure"),
        (["--failure-before", "0"], "must be above 0"),
        (["--failure-before", "12,500"], "without thousands marks"),
    ],
)
def test_a_count_that_makes_no_sense_is_refused(cli, options, words):
    outcome = cli("study", CASES / "life" / "intensifier.toml", "--vary", "service.pressure=300,350", *options)
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


def test_asking_for_failures_chooses_life():
    result = autofret.study(CASES / "life" / "intensifier.toml", {"service.pressure": [380]}, failure_before=1)
    assert (result.case.study.command, result.summary.failure_probability) == ("life", 0)
