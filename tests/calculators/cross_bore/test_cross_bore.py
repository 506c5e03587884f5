"""`cross-bore` as a user runs it."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import CASES

import autofret
from autofret.calculators.cross_bore.calculator import solved_figures
from scripts.validation.cross_bores import NO_HARDENING, tube_t

RAIL = CASES / "fuel-rail.toml"


def coarse(*arguments, **tables):
    return tube_t(*arguments, **tables).with_settings({"cross_bore.mesh": "coarse"})


def test_the_fuel_rail_and_the_starter_pass_without_a_warning(cli):
    assert cli("new", "valve.toml", "--command", "cross-bore").code == 0
    for case in RAIL, "valve.toml":
        outcome = cli("cross-bore", case, "--strict")
        assert (outcome.code, outcome.err) == (0, "") and "arrest pressure" in outcome.out
    assert (
        Path("results/valve.cross-bore.plane.csv").exists() and cli("check", "results/valve.cross-bore.json").code == 0
    )


def test_the_plain_tube_can_fail_a_drilled_part_but_not_pass_it(cli):
    document = json.loads(cli("unload", RAIL, "--json").out)
    assert "unseen-cross-bore" in document["warning_codes"] and document["summary"]["meets_requirements"] is None
    assert cli("unload", RAIL, "--strict").code == 1
    assert cli("unload", RAIL, "--set", "require.bore_strain=<= 0.1 %").code == 1


def test_service_values_follow_from_the_residual_stress_and_the_rise():
    result = autofret.cross_bore(coarse(service={"pressure": 200, "minimum_pressure": 50}))
    summary, path = result.summary, result.profile
    rise = (summary.service_corner_hoop_stress - summary.corner_residual_hoop_stress) / 200
    assert summary.corner_stress_range == pytest.approx(150 * rise)
    assert summary.corner_mean_stress == pytest.approx(summary.corner_residual_hoop_stress + 125 * rise)
    assert path.residual_hoop_stress[0] == pytest.approx(summary.corner_residual_hoop_stress)
    assert np.interp(summary.compressive_depth, path.depth, path.residual_hoop_stress) == pytest.approx(0, abs=2)


def test_another_load_is_the_plain_tubes_pressure():
    case = coarse(autofrettage={"overstrain": 0.3})
    assert autofret.cross_bore(case).summary.pressure == pytest.approx(autofret.load(case).summary.pressure)


def test_the_mesh_error_covers_the_difference_from_the_independent_solution():
    summary = autofret.cross_bore(coarse().with_settings({"cross_bore.mesh_error": True})).summary
    assert abs(summary.corner_residual_hoop_stress + 1092) < summary.estimated_error < 0.1 * 1130
    assert summary.estimated_arrest_error < 0.05 * summary.arrest_pressure


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"cross_bore": None}, "cross_bore.diameter: is missing"),
        ({"cross_bore.diameter": 0.9}, "must be from 1 mm to 14 mm"),
        ({"cross_bore.diameter": 14.1}, "must be from 1 mm to 14 mm"),
        ({"cross_bore.flaw_radius": 6}, "at most half of the wall"),
        ({"cylinder.wall_ratio": 1.4}, "needs 1.5 to 4"),
        ({"cylinder.ends": "plane-strain"}, 'use "closed" or "open"'),
        ({"machining.inner_radius": 11}, "machining: is not offered"),
    ],
)
def test_a_case_outside_the_range_is_refused(settings, words):
    with pytest.raises(autofret.CaseError, match=words):
        autofret.cross_bore(tube_t().with_settings(settings))


def test_a_pressure_that_only_the_plain_tube_carries_is_exit_3(cli):
    case = tube_t(775, NO_HARDENING)
    Path("case.json").write_text(autofret.to_json(autofret.unload(case)))
    outcome = cli("cross-bore", "case.json")
    assert outcome.code == 3 and "its limit pressure is 757" in outcome.err and not Path("results").exists()


@pytest.mark.parametrize(
    ("code", "settings"),
    [
        ("no-yield", {"autofrettage.pressure": 150}),
        ("near-limit", {"autofrettage.pressure": 820}),
        ("large-corner-strain", {"autofrettage.pressure": 840}),
        ("no-arrest", {"service.pressure": 300}),
        ("yields-in-service", {"service.pressure": 300}),
        ("short-crack", {"cross_bore.threshold": 15, "cross_bore.flaw_radius": 0.02}),
        ("would-yield-in-reverse", {"material.reverse": {"type": "elastic"}}),
    ],
)
def test_warnings(code, settings):
    assert code in autofret.cross_bore(coarse(700).with_settings(settings)).warning_codes


def test_a_study_gives_the_same_bytes_with_two_jobs_and_keeps_its_sound_rows(cli):
    study = (
        "study",
        RAIL,
        "--command",
        "cross-bore",
        "--set",
        "cross_bore.mesh=coarse",
        "--set",
        "autofrettage.pressure=890",
    )
    for jobs in 1, 2:
        assert cli(*study, "--vary", "cross_bore.diameter=0.1,2,7", "--jobs", jobs, "--out", jobs).code == 0
    one, two = (Path(jobs, "fuel-rail.study.json").read_text() for jobs in "12")
    table = json.loads(one)["table"]
    assert one == two and [status.partition(":")[0] for status in table["status"]] == [
        "bad input",
        "ok",
        "above collapse",
    ]
    assert table["meets_requirements"] == [False, True, False]


def test_the_figures_and_the_report(cli):
    result = autofret.cross_bore(coarse(service={"pressure": 200}))
    plane, _, arrest = solved_figures(result)
    assert plane.panels[0].field.values[0, 0] == pytest.approx(result.summary.corner_residual_hoop_stress)
    assert (np.diff(arrest.panels[0].series[0].y) > 0).all()
    assert cli("cross-bore", RAIL, "--mesh", "coarse", "--plot", "--report").code == 0
    assert len(list(Path("results").glob("*.png"))) == 3
    assert Path("results/fuel-rail.cross-bore.html").read_text(encoding="utf-8").count("<figure") == 3


def test_other_commands_do_not_import_the_solver():
    program = (
        f"import sys, autofret; autofret.optimal_pressure(autofret.read_case({str(CASES / 'reactor-tube.toml')!r}));"
        "print([name for name in sys.modules if name.startswith(('scipy', 'autofret.solid'))])"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"
