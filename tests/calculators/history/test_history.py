import json

import numpy as np
import pytest
from support import A723, CASES, bilinear, tube

import autofret
from autofret.calculators.tube.batches import autofrettage_of

PERFECT = bilinear(1000, 0, "isotropic")
SMALL = {"strain": "small"}


def pressures(*values):
    return [{"pressure": value} for value in values]


def history(steps, ratio=3, ends="closed", material=None, **tables):
    return autofret.history(tube(ratio, ends, material or bilinear(), steps=steps, **tables))


def after(result, step, name="hoop_stress"):
    return result.profile[name][result.profile.step == step]


def test_one_release_is_unload_by_flow_theory():
    result = history(pressures(1150, 0))
    unloaded = autofret.unload(tube(3, "closed", bilinear(), pressure=1150, solver={"theory": "flow"}))
    assert after(result, 2) == pytest.approx(unloaded.profile.residual_hoop_stress, abs=1e-6)
    assert result.table.plastic_zone[0] == pytest.approx(unloaded.summary.overstrain)
    assert result.summary.elastic_pressure_limit == pytest.approx(unloaded.summary.elastic_pressure_limit)


def test_pressures_on_the_way_change_nothing():
    assert after(history(pressures(600, 900, 1150, 500, 0)), 5) == pytest.approx(
        after(history(pressures(1150, 0)), 2), abs=1.0
    )


@pytest.mark.parametrize("ends", ["open", "plane-stress"])
def test_elastic_cycles_leave_nothing_behind(ends):
    result = history([*pressures(400, 0, 900, 0, 700, 0), {"pressure": 700, "cycles": 10**9}], ends=ends)
    assert after(result, 2) == pytest.approx(0, abs=1e-4)
    for step in (6, 7):
        assert after(result, step) == pytest.approx(after(result, 4), abs=1e-4)
    assert (result.summary.cycling, result.summary.plastic_strain_range) == ("shakedown", 0)


def test_shakedown_up_to_twice_first_yield():
    limit = 2 * 1000 / 3**0.5 * (1 - 1 / 9)
    below, above = (
        history([{"pressure": share * limit, "cycles": 3}], material=PERFECT, solver=SMALL) for share in (0.995, 1.005)
    )
    assert (below.summary.cycling, above.summary.cycling) == ("shakedown", "alternating-plasticity")
    assert "back and forth" in above.warnings[-1]


@pytest.mark.parametrize(("ends", "axial"), [("open", 1), ("plane-strain", 0.16)])
def test_slow_shakedown_just_below_the_limit_is_shakedown(ends, axial):
    limit = 2 * 1000 * (9 - 1) / (3 * 81 + axial) ** 0.5
    below, above = (
        history([{"pressure": share * limit, "cycles": 3}], 3, ends, PERFECT, solver=SMALL) for share in (0.999, 1.001)
    )
    assert (below.summary.cycling, above.summary.cycling) == ("shakedown", "alternating-plasticity")


def test_plane_stress_shakes_down_only_while_the_release_is_elastic():
    hoop = (9 + 1) / (9 - 1)
    limit = 1000 * (1 + 2 * hoop) / (1 + hoop + hoop**2)
    below, above = (
        history([{"pressure": share * limit, "cycles": 3}], 3, "plane-stress", PERFECT, solver=SMALL).summary
        for share in (0.99, 1.01)
    )
    assert below.cycling == "shakedown" != above.cycling


def test_shakedown_up_to_collapse():
    limit = 2 * 1000 / 3**0.5 * np.log(1.8)
    below = history([{"pressure": 0.998 * limit, "cycles": 3}], 1.8, material=PERFECT, solver=SMALL)
    assert below.summary.cycling == "shakedown"
    with pytest.raises(autofret.CollapseError, match=r"steps\.1\.pressure.*collapse pressure of this tube, 678\.7"):
        history([{"pressure": 1.002 * limit, "cycles": 3}], 1.8, material=PERFECT, solver=SMALL)


def test_cycles_written_step_by_step_are_judged_too():
    assert history(pressures(1100, 0, 1100)).summary.cycling == "alternating-plasticity"
    assert history(pressures(1100, 0, 900)).summary.cycling is None


def test_a_fading_back_stress_ratchets():
    curve = {"type": "chaboche", "yield_stress": 400, "back_stress_moduli": [40_000], "back_stress_rates": [100]}
    material = bilinear() | {"curve": curve, "reverse": None}
    result = history(
        [{"pressure": 520, "cycles": 3}, {"pressure": 520}, {"pressure": 0}],
        2,
        "closed",
        material,
        solver={"step_scale": 4},
    )
    assert result.summary.cycling == "ratcheting"
    assert result.table.bore_strain[2] - result.table.bore_strain[0] == pytest.approx(
        result.table.ratchet_strain[0], rel=0.2
    )


def test_skipped_cycles_count():
    few, many = (history([{"pressure": 1100, "cycles": count}], solver=SMALL).summary for count in (10, 10**6))
    assert many.bore_hoop_stress == pytest.approx(few.bore_hoop_stress, abs=1)
    assert many.bore_plastic_strain == pytest.approx(2e6 * many.plastic_strain_range, rel=1e-3)


def test_skipped_cycles_still_count_after_machining():
    table = history([{"pressure": 1100, "cycles": 10**6}, {"outer_radius": 29}], solver=SMALL).table
    assert table.bore_plastic_strain[0] > 100
    assert table.bore_plastic_strain[1] == pytest.approx(table.bore_plastic_strain[0], rel=1e-6)


def test_many_cycles_are_followed_for_as_long_as_they_are_settling():
    steps, solver = [{"pressure": 1100, "cycles": 10**5}], SMALL | {"elements": 16, "step_scale": 8}
    summary = history(steps, material=bilinear(1000, 4000, "isotropic"), solver=solver).summary
    assert summary.cycling == "shakedown"
    assert summary.elastic_pressure_limit == pytest.approx(1100, rel=1e-4)


@pytest.mark.parametrize("cut", [{"inner_radius": 11.5}, {"outer_radius": 25}])
@pytest.mark.parametrize("ends", ["closed", "plane-strain"])
def test_machining_agrees_with_deformation_theory(cut, ends):
    result = history([*pressures(1150, 0), {"machining": cut}], ends=ends)
    unloaded = autofret.unload(tube(3, ends, bilinear(), pressure=1150, machining=cut)).profile
    assert after(result, 3, "radius") == pytest.approx(unloaded.radius)
    assert after(result, 3) == pytest.approx(
        unloaded.residual_hoop_stress, abs=8
    )  # the theories differ by 0.8 % of yield
    flow = autofrettage_of(tube(3, ends, bilinear(), pressure=1150, machining=cut, solver={"theory": "flow"}))
    assert after(result, 3) == pytest.approx(flow.residual_points.stress[1, 0], abs=1e-6)


def test_two_cuts_are_one():
    start = pressures(1150, 0)
    one, two = history([*start, {"inner_radius": 12}]), history([*start, {"inner_radius": 11}, {"inner_diameter": 24}])
    assert after(two, 4) == pytest.approx(after(one, 3), abs=1)


def test_double_autofrettage_gains_compression():
    steps = [*pressures(1050, 0), {"heat_treatment": True}, *pressures(1050, 0)]
    result = history(steps, 2.5, material=A723, solver={"step_scale": 4})
    assert after(result, 3) == pytest.approx(after(result, 2), abs=1e-9)
    assert result.table.elastic_pressure_limit[2] > 1.2 * result.table.elastic_pressure_limit[1]
    assert result.table.bore_hoop_stress[4] < 1.08 * result.table.bore_hoop_stress[1] < 0
    assert result.warning_codes[0] == "stand-in-law"


def test_a_case_without_steps_follows_its_own_tables():
    result = history(None, overstrain=0.5, machining={"inner_radius": 10.5}, service={"pressure": 500})
    assert list(result.table.action) == ["load", "unload", "machining", "load", "unload"]
    with pytest.raises(autofret.CaseError, match="steps: is missing"):
        history(None)


def test_pressure_is_released_for_machining():
    result = history([{"pressure": 900}, {"type": "machining", "outer_diameter": 58}])
    assert (result.summary.pressure, result.table.outer_radius[1]) == (0, 29)
    assert "released first" in result.warnings[-1]


def test_spellings():
    def stored(step):
        return tube(steps=[step]).resolved()["steps"][0]

    assert stored({"pressure": ["4000 bar", 0], "repeat": 3}) == {"pressures": [400, 0], "cycles": 3}
    assert stored({"type": "heat treatment"}) == stored({"heat_treatment": {}}) == {"heat_treatment": True}
    assert stored({"inner_diameter": 22}) == stored({"machining": {"inner_radius": 11}})


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([], "has 0 entries"),
        (pressures(1) * 1001, "1 to 1000"),
        ([{}], r"steps\.1\.pressure: is missing"),
        (pressures(-1), r"steps\.1\.pressure = -1"),
        ([{"presure": 1}], "did you mean pressure"),
        ([{"pressure": 1, "inner_radius": 11}], "together with"),
        ([{"heat_treatment": False}], "heat_treatment = true"),
        ([{"heat_treatment": True, "cycles": 2}], "goes with pressure"),
        ([{"pressure": 100, "minimum_pressure": 100}], "must be below"),
        ([{"pressure": 100}, {"overstrain": 0.5}], r"steps\.2\.overstrain.*first loading"),
        ([{"inner_radius": 12}, {"inner_radius": 11}], r"steps\.2\.machining\.inner_radius.*11 mm.*from 12"),
    ],
)
def test_bad_steps(steps, words):
    with pytest.raises(autofret.CaseError, match=words):
        tube(steps=steps)


def test_a_strain_that_needs_suction_is_refused():
    with pytest.raises(autofret.NoSolutionError, match=r"steps\.2\.bore_strain"):
        history([{"bore_strain": 0.02}, {"bore_strain": 0.012}], 2)


def test_command_and_its_stored_case(cli, tmp_path):
    first = cli(
        "history", CASES / "history" / "proof-test-and-service.toml", "--set", "solver.step_scale=4", "--report", "html"
    )
    assert first.code == 0
    assert "shakedown" in first.out
    assert max(map(len, first.out.splitlines())) <= 80
    stored = tmp_path / "results" / "proof-test-and-service.history.json"
    assert json.loads(cli("history", stored, "--json").out) == json.loads(stored.read_text())
