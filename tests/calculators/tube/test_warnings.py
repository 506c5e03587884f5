"""Answers that the equations give, but that a user should not take at face value."""

import pytest
from support import bilinear, tube

import autofret

PLATEAU = {"type": "table", "plastic_strain": [0, 0.03, 0.1, 0.3, 2], "stress": [400, 400, 600, 700, 720]}


def said(case, calculator=autofret.unload):
    return " ".join(calculator(case).warnings)


def test_a_residual_stress_outside_the_yield_surface():
    case = tube(3, "plane-stress", bilinear(1100, 0), overstrain=0.6)
    assert autofret.unload(case).summary.bore_residual_hoop_stress < -1.4 * 1100
    assert "1.44 times what the material can carry" in said(case)
    assert autofret.unload(case.with_settings({"cylinder.ends": "open"})).warning_codes == ("near-burst",)
    flow = autofret.unload(case.with_settings({"solver.theory": "flow"}))
    assert flow.summary.bore_residual_hoop_stress == pytest.approx(-1100, abs=0.1)


@pytest.mark.parametrize("overstrain", [0.1, 0.25, 0.7])
def test_elastic_release_warns_where_a723_yields_in_reverse(overstrain):
    case = tube(overstrain=overstrain)
    yields = autofret.unload(case).summary.reverse_zone > 0
    assert ("would have yielded" in said(case.with_settings({"material.reverse.type": "elastic"}))) == yields


def test_an_optimum_just_below_a_first_maximum():
    assert "bulges suddenly" in said(tube(1.2, "closed", bilinear() | {"curve": PLATEAU}), autofret.optimal_pressure)


def test_there_is_no_margin_beyond_collapse():
    assert autofret.load(tube(bore_strain=0.3)).summary.collapse_margin == 0


def test_service_above_the_elastic_limit_points_to_flow_theory():
    assert autofret.unload(tube(overstrain=0.7, service={"pressure": 610})).warning_codes == ("near-burst",)
    assert "autofret history" in said(tube(overstrain=0.7, service={"pressure": 620}))


def test_a_service_pressure_that_bursts_the_finished_tube():
    limit = autofret.load(tube(1.3, overstrain=0)).summary.collapse_pressure
    case = tube(overstrain=0.7, machining={"outer_radius": 13}, service={"pressure": 500})
    assert f"finished tube, {limit:.1f} MPa: it would burst" in said(case)
    assert "lowers the elastic limit" in said(case)
    crack = {"depth": 0.2, "paris_coefficient": 1e-11, "paris_exponent": 3, "toughness": 150}
    assert "would burst" in said(case.with_settings({"crack": crack}), autofret.life)
    with pytest.raises(autofret.CollapseError, match=r"service\.pressure = 320"):
        autofret.unload(tube(1.001, overstrain=0.7, service={"pressure": 320}))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"material.youngs_modulus": 29000}, '"29000 ksi"'),
        ({"material.curve.plastic_modulus": 3}, '"3 GPa"'),
        ({"material.curve": PLATEAU | {"plastic_strain": [0, 0.2, 1, 3, 5]}}, '"5 %"'),
        ({"cylinder.inner_radius": 0.01, "cylinder.outer_radius": 0.02}, "metres"),
    ],
)
def test_a_likely_slip_of_units(settings, words):
    assert words in said(tube(material=bilinear(), overstrain=0.2).with_settings(settings))


def test_a_rule_that_is_set_afterwards_is_not_assumed():
    case = tube(material=bilinear() | {"reverse": None}, overstrain=0.2)
    assert "is assumed" in said(case)
    assert said(case.with_settings({"material.reverse.type": "kinematic"})) == ""


@pytest.mark.parametrize("name", ["load", "unload", "sweep_pressure", "optimal_pressure", "history", "compare"])
def test_a_path_in_place_of_a_case(name):
    with pytest.raises(autofret.CaseError, match="read_case"):
        getattr(autofret, name)("tube.toml")
