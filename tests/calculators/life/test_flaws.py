"""Surface flaws, their laws, blocks, the design life and the best pressure, as users reach them."""

import json

import numpy as np
import pytest
from support import A723, CASES, bilinear, tube

import autofret
from autofret.calculators.life.calculator import lives
from scripts.validation.cracks import PROFILE, tube_case

BOTH, VESSEL, MEASURED = (
    CASES / "life" / f"{name}.toml" for name in ("reactor-tube-flaws", "hydrogen-vessel", "measured")
)
NAMED = {"paris_coefficient": None, "paris_exponent": None}
FLAW = {"depth": 0.3, "length": 0.9, "law": "asme-high-strength-steel", "toughness": 120}


def life(case, **settings):
    return autofret.life(case.with_settings({key.replace("__", "."): value for key, value in settings.items()}))


def plain(**crack):
    return tube_case(300, profile=None, **{"length": 3} | crack)


def test_the_table_of_a_flaw_follows_the_law_at_both_points():
    result = life(tube_case(300, length=3), output__points=400)
    table = result.table
    for size, intensity, ends in (
        (table.depth, table.deepest_stress_intensity, 1),
        (table.length, table.surface_stress_intensity, 2),
    ):
        early = table.depth < 8  # the residual stress keeps K below its open range there
        rate = ends * 1e-8 * intensity[early] ** 3
        grown = np.cumsum(np.diff(table.cycles[early]) * (rate[1:] + rate[:-1]) / 2)
        assert size[0] + grown == pytest.approx(size[early][1:], rel=0.01)
    assert (table.length[-1], table.cycles[-1]) == (result.summary.final_length, result.summary.cycles)


def test_the_path_ends_on_the_failure_diagram():
    table = autofret.life(tube(2, material=bilinear(600), pressure=0, service={"pressure": 300}, crack=FLAW)).table
    ratio = table.load_ratio[-1]
    limit = (1 - 0.14 * ratio**2) * (0.3 + 0.7 * np.exp(-0.65 * ratio**6))
    assert table.toughness_ratio[-1] == pytest.approx(limit, rel=1e-3)


@pytest.mark.parametrize("length", [None, 0.9])
def test_a_tough_tube_fails_where_its_load_ratio_is_1(length):
    crack = FLAW | {"length": length, "toughness": 590, "failure": "diagram"}
    result = autofret.life(tube(1.5, material=bilinear(500), pressure=0, service={"pressure": 200}, crack=crack))
    assert (result.summary.stop, result.table.load_ratio[-1]) == ("fracture", pytest.approx(1, rel=1e-3))
    assert "ligament-yields" in life(result.case, crack__failure="toughness").warning_codes


def test_the_diagram_takes_the_proof_stress_whatever_the_yield_criterion():
    case = tube(2, material=bilinear(700), pressure=0, service={"pressure": 250}, crack=FLAW)
    assert life(case, material__yield_criterion="tresca").summary.cycles == autofret.life(case).summary.cycles


@pytest.mark.parametrize("crack", [{}, {"length": 3}, {"length": 3, "shape": "fixed"}])
def test_a_deep_start_makes_the_design_life_the_cycles_to_a_quarter_of_the_way(crack):
    crack = {key: 10 * value if key == "length" else value for key, value in crack.items()} | {"depth": 7}
    summary = autofret.life(tube_case(200, profile=None, **crack)).summary
    depth = min(12.5, 7 + (summary.final_depth - 7) / 4)
    cycles = autofret.life(tube_case(200, profile=None, **crack, depth_limit=depth)).summary.cycles
    assert summary.design_cycles == pytest.approx(min(cycles, summary.cycles / 2), rel=2e-3)
    assert cycles < summary.cycles / 2


def test_the_design_life_after_an_arrest():
    assert autofret.life(tube_case(200)).summary.exact()["design_cycles"] == np.inf
    assert autofret.life(tube_case(100, depth=15)).summary.design_cycles == 0
    deep = {"radius": [50, 65, 70, 100], "hoop_stress": [0, 0, -900, -900]}
    summary, quarter = (autofret.life(tube_case(100, profile=deep, depth_limit=limit)).summary for limit in (40, 12.5))
    assert (summary.stop, summary.design_cycles) == ("arrest", pytest.approx(quarter.cycles, rel=1e-5))


def test_the_rates_of_a_block_add():
    """Without a residual stress, a range of 100 MPa does 1/27 of what one of 300 MPa does."""
    block = [{"pressure": 300, "count": 1}, {"pressure": 250, "minimum_pressure": 150, "count": 54}]
    for case in (plain(), plain(length=None)):
        one, mixed = autofret.life(case).summary, life(case, service__cycles=block).summary
        assert (mixed.blocks, mixed.cycles) == pytest.approx((one.cycles / 3, 55 * one.cycles / 3), rel=1e-4)
        assert mixed.design_blocks == pytest.approx(one.design_cycles / 3, rel=1e-4)


def test_each_kind_of_cycle_has_its_own_contact_and_the_service_pressure_breaks_the_tube():
    low = autofret.life(tube_case(150, depth=20)).summary
    result = life(tube_case(150, depth=20), service__pressure=160, service__cycles=[{"pressure": 150, "count": 7}])
    assert result.summary.cycles == pytest.approx(low.cycles, rel=1e-4)
    assert result.summary.initial_stress_intensity > low.initial_stress_intensity
    assert "main-cycle-not-counted" in result.warning_codes


@pytest.mark.parametrize(
    ("units", "coefficient"), [("mm", 1e-8), ("N-mm", 1e-8 / 1000**1.5), ("in", 1e-11 / 0.0254 * 1.098843**3)]
)
def test_constants_in_other_units_give_the_same_life(units, coefficient):
    result = autofret.life(tube_case(300, threshold=2, paris_coefficient=coefficient, paris_units=units))
    assert result.summary.cycles == pytest.approx(39137, rel=1e-4)
    assert "unusual-growth-rate" not in result.warning_codes


def test_us_input_takes_the_coefficient_in_inches_and_a_stored_case_keeps_its_own(cli, tmp_path):
    (tmp_path / "us.toml").write_text(
        'input_units = "us"\ncylinder = { inner_radius = "50 mm", outer_radius = "100 mm" }\nservice.pressure = "300 '
        'MPa"\n'
        'crack = { depth = "0.5 mm", paris_coefficient = 5.2236e-10, paris_exponent = 3, toughness = 136.507 }\n'
    )
    document = json.loads(cli("life", "us.toml", "--json").out)
    assert document["summary"]["cycles"] == pytest.approx(1937.5, rel=1e-3)
    assert autofret.life(autofret.read_case(MEASURED).parse(document["case"])).summary.cycles == pytest.approx(
        1937.5, rel=1e-3
    )
    released = CASES.parent / "tests/released/0.1.0/results/measured.life.json"
    again = json.loads(cli("life", released, "--set", "input_units=us", "--json").out)
    assert again["summary"]["cycles"] == pytest.approx(39137, rel=1e-4)


def outer(crack, given):
    return tube_case(90, **crack).with_settings({"outer_crack": given}).checked().flaws[1].crack


def test_the_outer_flaw_takes_what_it_leaves_out():
    flaw = outer({"length": 3, "threshold": 2}, {"toughness": 90})
    assert (flaw.depth, flaw.surface_length, flaw.threshold, flaw.toughness, flaw.pressurised_faces) == (
        0.5,
        3,
        2,
        90,
        False,
    )
    assert outer({"length": 3}, {"depth": 1}).surface_length is None
    assert outer({"length_over_depth": 3}, {"depth": 2}).surface_length == 6
    assert outer({"threshold": 2}, {"law": "asme-austenitic"}).paris_coefficient is None


def test_hydrogen_becomes_air_at_the_outside():
    law = outer({"law": "hydrogen", "paris_units": "in", **NAMED}, {}).growth_law()
    assert (law.coefficient, law.exponent) == (6.89e-12, 3)


def test_the_shorter_life_governs():
    case = autofret.read_case(BOTH)
    for pressure, side in ((800, "bore"), (950, "outer")):
        summary = life(case, autofrettage__pressure=pressure).summary
        assert (summary.governing_side, summary.cycles_to_failure) == (side, min(summary.cycles, summary.outer_cycles))
        assert summary.life_gain == pytest.approx(summary.cycles_to_failure / summary.cycles_without_autofrettage)
    assert summary.design_cycles == summary.outer_design_cycles


def test_an_arrest_at_the_bore_leaves_the_life_to_the_outside():
    result = life(tube_case(150, length=3), outer_crack={"toughness": 40})
    assert (result.summary.stop, result.summary.outer_stop, result.summary.lower_bound) == ("arrest", "fracture", False)
    assert result.summary.cycles_to_failure == result.summary.outer_cycles
    assert not any("life is unlimited" in warning for warning in result.warnings)


def test_a_life_after_a_history_is_that_of_its_residual_stress():
    tables = {"material": bilinear(), "ends": "closed", "service": {"pressure": 400}, "crack": FLAW}
    cut = {"inner_radius": 10.4}
    once = autofret.life(tube(pressure=720, machining=cut, solver={"theory": "flow"}, **tables))
    steps = [{"pressure": 720}, {"pressure": 0}, {"machining": cut}, {"pressure": 100}]
    after = autofret.life(tube(steps=steps, **tables))
    for key in (
        "cycles",
        "design_cycles",
        "pressure",
        "collapse_margin",
        "elastic_pressure_limit",
        "untreated_elastic_pressure_limit",
    ):
        assert after.summary[key] == pytest.approx(once.summary[key], rel=0.01)
    assert after.profile.radius[0] == 10.4
    assert not {"unused-steps", "unused-tables", "untreated-tube"} & {*after.warning_codes}
    with pytest.raises(autofret.CollapseError, match=r"steps\.1"):
        autofret.life(tube(steps=[{"pressure": 2000}], **tables))


def test_the_tube_as_built_has_its_own_life():
    case = tube(pressure=750, service={"pressure": 400}, crack=FLAW, outer_crack={})
    strong = life(case, material__strength_scale=1.06).summary
    built = life(case, measured__bore_diameter_growth=strong.bore_diameter_growth).summary
    assert (built.cycles, built.final_depth) == pytest.approx((strong.cycles, strong.final_depth), rel=1e-3)
    assert built.cycles != pytest.approx(autofret.life(case).summary.cycles, rel=0.02)


def test_a_profile_may_be_given_against_depth(tmp_path):
    (tmp_path / "xrd.csv").write_text("depth_mm,hoop_stress\n0,-450\n5,-560\n30,170\n50,110\n")
    for table in (
        {"depth": [0, 5, 30, 50], "hoop_stress": PROFILE["hoop_stress"]},
        {"file": str(tmp_path / "xrd.csv")},
    ):
        assert autofret.life(tube_case(300, profile=table)).summary.cycles == pytest.approx(39137, rel=1e-4)


def test_unlike_cases_in_one_call_give_what_each_gives_alone():
    cases = [plain(), plain(shape="fixed"), plain(length=None), plain(law="hydrogen", **NAMED), plain(length=9)]
    cases += [plain().with_settings({"outer_crack": {}}), autofret.read_case(VESSEL), autofret.read_case(BOTH)]
    found = lives(cases)
    for row, case in enumerate(cases):
        alone = autofret.life(case)
        assert tuple(found.warnings[row]) == alone.warnings
        assert found.columns["design_cycles"][row] == pytest.approx(alone.summary.design_cycles, rel=1e-6)


def scaled(factor):
    return PROFILE | {"hoop_stress": [factor * stress for stress in PROFILE["hoop_stress"]]}


def in_steel(material=A723, pressure=90, **crack):
    return tube(material=material, overstrain=0.3, service={"pressure": pressure}, crack=FLAW | crack)


@pytest.mark.parametrize(
    ("case", "code", "words"),
    [
        (plain(paris_coefficient=5.21e-13), "unusual-growth-rate", 'paris_units = "N-mm"'),
        (plain(paris_coefficient=1e-8), "unusual-growth-rate", 'paris_units = "mm"'),
        (plain(paris_coefficient=3.6e-10), "unusual-growth-rate", 'paris_units = "in"'),
        (plain().with_settings({"outer_crack.paris_exponent": 2}), "unusual-growth-rate", "outer_crack"),
        (plain(depth=25, length=30, toughness=500), "deep-round-flaw", "whole life"),
        (plain(depth=0.0002), "tiny-flaw", '"0.0002 m"'),
        (plain(depth=0.005), "tiny-flaw", '"0.005 in"'),
        (plain(threshold=63), "unusual-threshold", '"63 MPa*sqrt(mm)"'),
        (tube_case(300, profile=PROFILE | {"hoop_stress": [-450, -560, -170, -110]}), "unbalanced-profile", "100 %"),
        (tube_case(300, profile=scaled(10)), "unusual-residual-stress", '"-4500 bar"'),
        (tube_case(100).with_settings({"material": bilinear(400, 0)}), "unusual-residual-stress", "strength, 400 MPa"),
        (tube_case(300, profile=scaled(-1)), "tensile-bore", "signs"),
        (plain(), "deep-round-flaw", "depth_limit to 20 mm"),
        (plain(length=0.6, shape="fixed"), "flaw-would-lengthen", '"free"'),
        (plain(law="hydrogen", **NAMED), "hydrogen-pressure", "106 MPa"),
        (in_steel(law="hydrogen"), "hydrogen-strength", "915 MPa"),
        (in_steel(law="hydrogen"), "hydrogen-ratio", "negative"),
        (in_steel(law="asme-carbon-steel"), "law-of-softer-steel", "asme-high-strength-steel"),
        (in_steel(pressure=550).with_settings({"outer_crack": {}}), "plasticity-with-tension", "the outer flaw"),
    ],
)
def test_doubts_are_warnings(case, code, words):
    assert any(warning.code == code and words in warning for warning in autofret.life(case).cautions())


def test_an_untreated_tube_has_its_margins_at_the_service_pressure():
    margins = "collapse_margin", "burst_margin"
    untreated = autofret.read_case(VESSEL)
    loaded = untreated.with_settings({"autofrettage.pressure": 90})
    cases = [untreated, loaded, untreated.with_settings({"autofrettage.pressure": 1})]
    rows, wanted = lives(cases), autofret.unload(loaded).summary
    for name in margins:
        assert autofret.life(untreated).summary[name] == pytest.approx(wanted[name])
        assert rows.columns[name][:2] == pytest.approx(wanted[name])
        assert rows.columns[name][2] > 0.99
    assert ["no-yield" in [one.code for one in row] for row in rows.warnings] == [False, True, True]
    assert lives([untreated], thorough=False).warnings[0] == ()
    assert autofret.unload(untreated).summary.collapse_margin == 1

    cut, thin = (life(untreated, **{f"{table}.outer_diameter": 380}).summary for table in ("machining", "cylinder"))
    assert [cut[name] for name in margins] == pytest.approx([thin[name] for name in margins], rel=1e-3)


def test_sound_cases_have_no_warning_of_their_own():
    assert autofret.life(autofret.read_case(MEASURED)).warnings == ()
    assert autofret.life(autofret.read_case(VESSEL)).warnings == ()
    assert autofret.life(plain(shape="fixed", toughness=100)).warning_codes == ("untreated-tube",)


@pytest.mark.parametrize(
    ("path", "settings", "words"),
    [
        (MEASURED, ["crack.threshold=151"], "above the toughness"),
        (MEASURED, ["crack.length=0.4"], "at least the depth"),
        (MEASURED, ["crack.failure=diagram"], "add the [material]"),
        (MEASURED, ["crack.law=walker"], "crack.walker_exponent: is missing"),
        (MEASURED, ["crack.walker_exponent=0.5"], 'law = "walker"'),
        (MEASURED, ["crack.law=hydrogen", "crack.paris_exponent=3"], "does not go with"),
        (MEASURED, ["crack.law=asme"], "asme-austenitic"),
        (MEASURED, ["outer_crack.depth=41"], "outer_crack.depth = 41"),
        (MEASURED, ["outer_crack.paris_units=mm"], "outer_crack.paris_coefficient only"),
        (MEASURED, ["outer_crack={}", "residual_stress={radius=[50,95],hoop_stress=[-9,9]}"], "up to the outside"),
        (MEASURED, ["residual_stress={depth=[1,50],hoop_stress=[-9,9]}"], "start at the bore, 0 mm"),
        (MEASURED, ["residual_stress={hoop_stress=[-9,9]}"], "radius, depth"),
        (BOTH, ["crack.threshold=3"], "does not go with"),
        (BOTH, ["outer_crack.paris_coefficient=1e-11"], "outer_crack.paris_coefficient"),
        (BOTH, ["outer_crack.length=0.5"], "outer_crack.length"),
        (VESSEL, ["service.cycles.1.pressure=95"], "service.cycles.1.pressure"),
        (VESSEL, ["service.cycles.2.count=0"], "above 0"),
        (VESSEL, ["service.cycles=[]"], "1 to 100"),
    ],
)
def test_bad_input_is_refused(cli, path, settings, words):
    outcome = cli("life", path, *(word for setting in settings for word in ("--set", setting)))
    assert outcome.code == 2
    assert words in outcome.err


def test_setting_a_named_law_drops_the_constants():
    assert life(tube_case(300, threshold=1), crack__law="asme-high-strength-steel").summary.cycles == pytest.approx(
        21215, rel=1e-3
    )


@pytest.mark.parametrize("settings", [[], ["service.pressure=30"], ["crack.toughness=1"], ["output.points=2"]])
def test_the_report_draws_both_flaws_whatever_they_do(cli, tmp_path, settings):
    cli("life", BOTH, "--report", *(word for setting in settings for word in ("--set", setting)))
    page = (tmp_path / "results" / f"{BOTH.stem}.life.html").read_text(encoding="utf-8")
    assert page.count("Failure diagram") >= 2
    assert page.count("The growing front") >= 2


def swept(case, pressures):
    cases = [case.with_settings({"autofrettage.pressure": pressure}) for pressure in pressures]
    return lives(cases, False).columns


@pytest.mark.parametrize("seed", range(3))
def test_the_best_pressure_agrees_with_a_sweep(seed):
    random = np.random.default_rng(seed)
    ratio, depth = random.uniform(1.8, 3), random.uniform(0.1, 0.4)
    crack = FLAW | {"depth": depth, "length": 3 * depth, "shape": ["free", "fixed"][seed == 2]}
    tables = {"crack": crack, "outer_crack": {"depth": 0.6, "length": 2}, "require": {"collapse_margin": ">= 8 %"}}
    case = tube(ratio, "closed", service={"pressure": random.uniform(520, 600) * (1 - ratio**-2)}, **tables)
    best = autofret.optimal_pressure(case, "life").summary
    others = swept(case, np.linspace(best.yield_pressure, 0.92 * best.collapse_pressure, 80))["cycles_to_failure"]
    assert 0.96 * best.cycles_to_failure < others.max() <= 1.002 * best.cycles_to_failure


def test_the_outer_flaw_sets_the_best_pressure_of_the_example():
    case = autofret.read_case(BOTH)
    both, alone = (autofret.optimal_pressure(one, "life") for one in (case, case.with_settings({"outer_crack": None})))
    assert both.summary.limited_by is None
    assert both.summary.outer_cycles == pytest.approx(both.summary.cycles, rel=2e-3)
    assert alone.summary.limited_by == "collapse_margin"
    assert ["no-outer-flaw" in result.warning_codes for result in (both, alone)] == [False, True]
    assert "life-falls-steeply" not in both.warning_codes


def test_a_required_design_life_ends_the_range_on_both_sides():
    case = autofret.read_case(BOTH).with_settings({"require.design_cycles": ">= 2.6e5"})
    allowed = autofret.optimal_pressure(case).tables["allowed"]
    ends = [*allowed.from_pressure, *allowed.to_pressure]
    assert [*allowed.from_limited_by, *allowed.to_limited_by] == ["design_cycles"] * 2
    assert swept(case, ends)["design_cycles"] == pytest.approx(2.6e5, rel=2e-3)


def test_an_optimum_on_the_edge_of_an_arrest_steps_back_and_is_warned_of():
    """The outer flaw stands until the residual tension lowers its threshold, and then fails long before the bore's."""
    case = autofret.read_case(BOTH).with_settings({"service.pressure": 250})
    best = autofret.optimal_pressure(case, "life")
    printed, beyond = swept(case, [round(best.summary.pressure, 1), best.summary.pressure + 2])["cycles_to_failure"]
    assert printed == pytest.approx(best.summary.cycles_to_failure, rel=0.01)
    assert beyond < printed / 4
    assert any(one.code == "life-falls-steeply" and "just above" in one for one in best.cautions())


def test_many_kinds_of_cycle_limit_the_points():
    cycles = [{"pressure": 300 - kind, "count": 1} for kind in range(100)]
    with pytest.raises(autofret.CaseError, match=r"output\.points: 10,001 points are too many .* at most 10,000"):
        life(plain(), service__cycles=cycles, output__points=10_001)
