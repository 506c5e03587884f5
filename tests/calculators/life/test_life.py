"""`life` and its criterion, from the case to the files."""

import json

import numpy as np
import pytest
from support import CASES, bilinear, tube

import autofret
from autofret.calculators.life.calculator import lives
from autofret.calculators.life.case import LifeCase
from scripts.validation.cracks import PROFILE, tube_case

EXAMPLE, MEASURED = CASES / "life" / "intensifier.toml", CASES / "life" / "measured.toml"
CRACK = {"depth": 0.2, "paris_coefficient": 1e-11, "paris_exponent": 3, "toughness": 100}


def cracked(service=400, crack=None, **rest):
    service = service if isinstance(service, dict) else {"pressure": service}
    return tube(service=service, crack=CRACK | (crack or {}), **rest)


def fed_back(case, profile):
    inner, outer = case.final_radii()
    table = {"radius": profile.radius, "hoop_stress": profile.residual_hoop_stress}
    cylinder = {"inner_radius": inner, "outer_radius": outer}
    return LifeCase.parse(
        {"cylinder": cylinder, "residual_stress": table, "service": case.service, "crack": case.crack}
    )


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "case",
    [
        cracked(overstrain=0.7),
        cracked(500, ratio=3, ends="open", overstrain=0.5, machining={"inner_radius": 10.6, "outer_radius": 28}),
        cracked(material=bilinear(), ends="closed", overstrain=0.4),
        cracked(material=bilinear(), ends="closed", overstrain=0.4, solver={"theory": "flow"}),
    ],
)
def test_the_computed_profile_fed_back_gives_the_same_life(case):
    result = autofret.life(case)
    assert result.summary.life_gain > 2
    fine = autofret.unload(case.with_settings({"output.points": 1001})).profile
    for profile, tolerance in ((result.profile, 1e-5), (fine, 3e-4)):
        again = autofret.life(fed_back(case, profile)).summary
        assert again.stop == result.summary.stop
        assert again.cycles == pytest.approx(result.summary.cycles, rel=tolerance)


def test_the_points_change_only_the_table():
    results = [autofret.life(cracked(overstrain=0.7, output={"points": points})) for points in (2, 3, 400)]
    assert dict(results[0].summary) == dict(results[1].summary) == dict(results[2].summary)
    assert [len(result.table.depth) for result in results] == [2, 3, 400]


def test_the_table_follows_the_paris_law_to_each_stop():
    result = autofret.life(tube_case(300).with_settings({"output.points": 1001}))
    table, summary = result.table, result.summary
    middle = (table.stress_intensity_range[1:] + table.stress_intensity_range[:-1]) / 2
    assert np.diff(table.cycles) == pytest.approx(np.diff(table.depth) / (1e-8 * middle**3), rel=2e-3, abs=0.05)
    assert (table.depth[-1], table.cycles[-1]) == (summary.final_depth, summary.cycles)
    assert table.stress_intensity[-1] == pytest.approx(150)
    reached = table.depth <= summary.final_depth_without_autofrettage
    assert table.cycles_without_autofrettage[reached][-1] == summary.cycles_without_autofrettage
    assert np.isnan(table.cycles_without_autofrettage[~reached]).all()


def test_a_tube_that_never_yields_gains_nothing():
    assert autofret.life(cracked(pressure=0)).summary.life_gain == pytest.approx(1, rel=1e-5)


def test_dry_faces_lower_k_by_the_pressures_share():
    wet, dry = (autofret.life(tube_case(300, profile=None, depth=1e-4, pressurised_faces=f)) for f in (True, False))
    assert dry.table.stress_intensity[0] / wet.table.stress_intensity[0] == pytest.approx(5 / 8, rel=1e-4)


def test_an_arrest_is_an_unlimited_life():
    summary = autofret.life(tube_case(200, threshold=2.5)).summary
    assert (summary.cycles_to_failure, summary.life_gain, summary.lower_bound) == (None, None, False)


def test_a_sound_case_has_no_warning():
    assert (
        autofret.life(autofret.read_case(EXAMPLE)).warnings
        == autofret.life(autofret.read_case(MEASURED)).warnings
        == ()
    )


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (tube_case(150), "cycles counts only those until the arrest"),
        (cracked(720, overstrain=0.2), "above the elastic limit"),
        (cracked({"pressure": 720, "minimum_pressure": 719}, {"threshold": 3}, overstrain=0.2), "rests on a residual"),
        (tube_case(700).with_settings({"material": bilinear(800)}), "above the elastic limit"),
        (tube_case(100, profile=None), "lower bound"),
        (tube_case(100, profile=None), "untreated tube"),
        (tube_case(300, toughness=10), "first cycle"),
        (tube_case(200, threshold=5, depth=0.1), "short crack"),
        (tube_case(200), "small error"),
        (tube_case(230), "small error"),  # not at the start, but deeper in
        (tube_case(300, 280), "stress ratio"),
        (tube_case(300, paris_coefficient=1e-8), "mm/cycle"),
        (tube_case(300, paris_coefficient=3e-13), "N/mm^1.5"),
        (tube_case(300, toughness=4743), '"4743 MPa*sqrt(mm)"'),
        (tube_case(300, profile=PROFILE | {"radius": [49, 55, 80, 100]}), "beyond the wall"),
        (cracked(crack={"toughness": 300}, overstrain=0.7), "ligament may yield"),
        (cracked(550, overstrain=0.7), "life_gain may be overstated"),
        (cracked(600, ratio=4, bore_strain=0.05), "% wider"),
    ],
)
def test_doubts_are_warnings(case, words):
    assert says(autofret.life(case), words)


def test_the_estimated_elastic_limit_of_a_measured_stress_is_exact_without_axial_stress():
    material = bilinear(plastic_modulus=0, reverse="isotropic")
    case = cracked(material=material, ends="plane-stress", overstrain=0.3, solver={"strain": "small"})
    computed = autofret.life(case)
    settings = {"material": case.material, "cylinder.ends": "plane-stress"}
    estimate = autofret.life(fed_back(case, computed.profile).with_settings(settings)).summary
    assert estimate.elastic_pressure_limit == pytest.approx(computed.summary.elastic_pressure_limit, rel=1e-3)


@pytest.mark.parametrize(
    ("path", "setting", "words"),
    [
        (EXAMPLE, "cylinder.wall_ratio=5.2", "1.1 to 5"),
        (EXAMPLE, "machining.outer_radius=22", "after machining"),
        (EXAMPLE, "crack.depth=24", "crack.depth = 24"),
        (EXAMPLE, "crack.depth=0", "crack.depth = 0"),
        (EXAMPLE, "crack.depth_limit=24", "80 % of the wall"),
        (EXAMPLE, "crack.depth_limit=0.25", "below crack.depth_limit"),
        (EXAMPLE, "crack.paris_exponent=0.5", "at least 1"),
        (EXAMPLE, "crack.paris_coefficient=nan", "finite"),
        (EXAMPLE, "crack={depth=1,paris_exponent=3,toughness=90}", "m/cycle"),
        (EXAMPLE, "service.pressure=0", "above 0"),
        (EXAMPLE, "service.pressure=-5", "at least 0"),
        (EXAMPLE, "service.minimum_pressure=380", "below the pressure, 380"),
        (EXAMPLE, "residual_stress={radius=[20,50],hoop_stress=[0,0]}", "keep exactly one"),
        (MEASURED, "residual_stress.radius=[50,80,55,90,100]", "entry 3"),
        (MEASURED, "residual_stress.radius=[50,55,55,90,100]", "must increase"),
        (MEASURED, "residual_stress.radius=[51,55,80,90,100]", "start at the bore"),
        (MEASURED, "residual_stress.radius=[50,55,80,85,89]", "cover the crack"),
        (MEASURED, "residual_stress.radius=[50,100]", "5 values for 2 radii"),
        (MEASURED, "residual_stress.file=none.csv", "none.csv"),
        (MEASURED, "machining.inner_radius=51", "finished tube"),
    ],
)
def test_bad_input_is_refused(cli, path, setting, words):
    outcome = cli("life", path, "--set", setting)
    assert outcome.code == 2
    assert words in outcome.err


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (cracked(), "autofrettage: is missing"),
        (tube(overstrain=0.5, crack=CRACK), "service.pressure: is missing"),
        (tube(overstrain=0.5, service={"pressure": 300}), "crack: is missing"),
    ],
)
def test_a_missing_table_is_named(case, words):
    with pytest.raises(autofret.CaseError, match=words):
        autofret.life(case)


@pytest.mark.parametrize("ratio", [1.1, 5])
def test_the_bounds_allow_for_rounding(ratio):
    case = cracked(40, {"depth_limit": 0.8 * 7 * (ratio - 1) * (1 + 1e-12)}, ratio=ratio, inner=7, pressure=0)
    assert autofret.life(case).summary.cycles > 0


def test_collapse_has_no_life(cli):
    assert cli("life", EXAMPLE, "--set", "autofrettage.pressure=2000").code == 3


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_csv_of_unload_serves_as_a_measured_profile(cli, tmp_path, units):
    cli("unload", EXAMPLE, "--set", "output.points=801", "--set", f"output.units={units}")
    crack = EXAMPLE.read_text().partition("[service]")[2]
    (tmp_path / "m.toml").write_text(
        "cylinder = { inner_radius = 20.2, outer_radius = 50 }\n"
        f'residual_stress.file = "results/intensifier.unload.csv"\n[service]{crack}'
    )
    measured, computed = (autofret.life(autofret.read_case(path)) for path in (tmp_path / "m.toml", EXAMPLE))
    assert measured.summary.cycles == pytest.approx(computed.summary.cycles, rel=3e-4)
    assert measured.warnings == ()
    assert "csv" not in json.dumps(measured.case.resolved())


@pytest.mark.parametrize("path", [EXAMPLE, MEASURED])
def test_a_stored_result_computes_again_to_the_same_bytes(cli, path):
    assert cli("life", path, "--report").code == 0
    again = cli("life", f"results/{path.stem}.life.json", "--json").out
    assert again == autofret.to_json(autofret.life(autofret.read_case(path)))


def test_a_case_without_any_residual_stress_is_recognised(tmp_path):
    head, _, rest = MEASURED.read_text().partition("\n[residual_stress]")
    (tmp_path / "plain.toml").write_text(head + "\n[service]" + rest.partition("[service]")[2])
    assert autofret.life(autofret.read_case(tmp_path / "plain.toml")).summary.cycles == pytest.approx(1937.5, rel=1e-4)


def test_many_cases_give_what_each_gives_alone():
    cases = [cracked(service, overstrain=0.6) for service in (100, 300, 450)]
    cases += [cracked(pressure=5000), cracked(pressure=700), cracked(ratio=6, pressure=700), cracked()]
    cases += [tube_case(300), tube_case(200), tube_case(100, profile=None), tube_case(200, threshold=2.5)]
    found = lives(cases)
    for row, case in enumerate(cases):
        if found.errors[row]:
            with pytest.raises(type(found.errors[row])):
                autofret.life(case)
            continue
        alone = autofret.life(case)
        assert tuple(found.warnings[row]) == alone.warnings
        for name, value in alone.summary.exact().items():
            if not isinstance(value, str | bool):
                value = pytest.approx(np.nan if value is None else value, rel=1e-6, nan_ok=True)
            assert found.columns[name][row] == value
    assert [row for row, error in enumerate(found.errors) if error] == [3, 5, 6]


def life_at(case, pressure):
    return autofret.life(case.with_settings({"autofrettage.pressure": pressure})).summary


def test_the_best_pressure_beats_every_other():
    case = cracked(600, {"depth": 0.05}, ratio=3)
    best = autofret.optimal_pressure(case, "life").summary
    assert life_at(case, best.pressure).cycles == pytest.approx(best.cycles, rel=1e-5)
    pressures = np.linspace(best.yield_pressure, 0.999 * best.collapse_pressure, 100)
    others = lives([case.with_settings({"autofrettage.pressure": p}) for p in pressures], False).columns["cycles"]
    assert 0.98 * best.cycles < others.max() <= best.cycles * (1 + 1e-5)


def test_of_unlimited_lives_the_lowest_pressure_is_chosen():
    case = cracked(180)
    result = autofret.optimal_pressure(case, "life")
    assert result.summary.stop == life_at(case, round(result.summary.pressure, 1)).stop == "arrest"
    assert life_at(case, 0.995 * result.summary.pressure).stop != "arrest"
    assert says(result, "no margin")
    assert result.summary.face_contact


def test_a_life_that_autofrettage_cannot_change_asks_for_none():
    case = cracked({"pressure": 400, "minimum_pressure": 390}, {"depth_limit": 1})
    summary = autofret.optimal_pressure(case, "life").summary
    assert summary.pressure == pytest.approx(summary.yield_pressure, rel=1e-3)


def test_the_criterion_refuses_what_has_no_life():
    with pytest.raises(autofret.CaseError, match="crack: is missing"):
        autofret.optimal_pressure(tube(service={"pressure": 300}), "life")
    with pytest.raises(autofret.CaseError, match="material: is missing"):
        autofret.optimal_pressure(tube_case(300), "life")
    with pytest.raises(autofret.NoSolutionError, match="first cycle"):
        autofret.optimal_pressure(cracked(crack={"toughness": 1}), "life")


@pytest.mark.parametrize("command", [("life",), ("optimal-pressure", "--criterion", "life")])
@pytest.mark.parametrize("pressure", [100, 380])
def test_the_report_draws_growth_and_arrest(cli, tmp_path, command, pressure):
    assert cli(*command, EXAMPLE, "--set", f"service.pressure={pressure}", "--report").code == 0
    page = (tmp_path / "results" / f"intensifier.{command[0]}.html").read_text(encoding="utf-8")
    assert "Cycles" in page
    assert ("unlimited" in page) == (pressure == 100)


def test_a_study_gives_the_distribution_of_life(cli):
    """The life is inversely proportional to the Paris coefficient, so its percentiles follow from the coefficient's."""
    vary = "crack.paris_coefficient=uniform(1e-11,2e-11)"
    outcome = cli("study", MEASURED, "--command", "life", "--vary", vary, "--samples", 200, "--json")
    document = json.loads(outcome.out)
    coefficients = np.array(document["table"]["crack.paris_coefficient"])
    assert document["table"]["cycles"] == pytest.approx(39137e-11 / coefficients, rel=1e-4)
    assert document["summary"]["cycles_p50"] == pytest.approx(39137e-11 / np.median(coefficients), rel=1e-3)
