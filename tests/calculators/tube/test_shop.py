"""Finished sizes, loads by what is measured afterwards, and the tube as built."""

import re

import pytest
from support import A723, CASES, bilinear, tube

import autofret

SETS = "bore_diameter_growth", "gauge_residual_strain"


def test_the_finished_sizes_hold_the_permanent_growth():
    result = autofret.unload(tube(2.5, "open", pressure=1000, machining={"inner_radius": 10.4, "outer_radius": 24}))
    ends = 2 * (result.profile.radius + result.profile.residual_displacement)[[0, -1]]
    assert (result.summary.finished_inner_diameter, result.summary.finished_outer_diameter) == pytest.approx(ends)
    assert ends[0] > 20.8


@pytest.mark.parametrize("theory", ["deformation", "flow"])
def test_the_sizes_on_the_drawing_give_the_same_tube(theory):
    case = tube(2.5, "open", pressure=1000, machining={"inner_radius": 10.4, "outer_radius": 24})
    rough = autofret.unload(case := case.with_settings({"solver.theory": theory})).summary
    drawn = {key: rough[key] for key in ("finished_inner_diameter", "finished_outer_diameter")}
    finished = autofret.unload(case.with_settings({"machining": drawn})).summary
    for key in (*drawn, "bore_residual_hoop_stress", "elastic_pressure_limit"):
        assert finished[key] == pytest.approx(rough[key], rel=1e-5)


def test_an_outgrown_bore_is_refused_with_a_rough_size_that_will_do():
    case = tube(2.5, "open", pressure=1100, machining={"finished_inner_diameter": 20.05})
    with pytest.raises(autofret.NoSolutionError, match="finished_inner_diameter") as refusal:
        autofret.unload(case)
    advised = float(re.search(r"at most ([\d.]+) mm", str(refusal.value))[1])
    mended = autofret.unload(case.with_settings({"cylinder.inner_diameter": advised})).summary
    assert advised + mended.bore_diameter_growth == pytest.approx(20.05, abs=0.02)


@pytest.mark.parametrize(("diameter", "warned"), [(20.05, True), (20.5, False)])
def test_a_growth_beyond_the_stock_is_warned_of(diameter, warned):
    result = autofret.unload(tube(2.5, "open", pressure=1100, machining={"inner_diameter": diameter}))
    assert ("outgrown-stock" in result.warning_codes) == warned


@pytest.mark.parametrize("key", SETS)
@pytest.mark.parametrize("run", [autofret.load, autofret.unload, autofret.compare, autofret.history])
def test_the_load_follows_from_what_is_left_afterwards(run, key):
    case = tube(2.5, "closed", bilinear(), pressure=900, machining={"inner_radius": 10.4})
    result = run(case.with_settings({f"autofrettage.{key}": autofret.unload(case).summary[key]}))
    assert result.summary.get("highest_pressure", result.summary.pressure) == pytest.approx(900, rel=2e-3)


@pytest.mark.parametrize("key", [*SETS, "outer_strain"])
@pytest.mark.parametrize("scale", [0.8, 0.95, 1.06, 1.2])
def test_the_tube_as_built_is_the_one_that_was_measured(key, scale):
    real = autofret.unload(tube(2.5, "closed", bilinear(1000 * scale, 2000 * scale), pressure=750)).summary
    result = autofret.unload(tube(2.5, "closed", bilinear(1000, 2000), pressure=750, measured={key: real[key]}))
    assert result.summary.strength_scale == pytest.approx(scale, abs=1e-4)
    for name in ("bore_residual_hoop_stress", "burst_pressure"):
        assert result.summary[name] == pytest.approx(real[name], rel=1e-3)
    assert ("unusual-strength" in result.warning_codes) == (scale in (0.8, 1.2))
    assert autofret.unload(autofret.Case.parse(result.case.resolved())).summary == result.summary


def test_a_measurement_that_no_tube_gives_is_refused():
    with pytest.raises(autofret.NoSolutionError, match=r"measured\.outer_strain"):
        autofret.unload(tube(2.5, "closed", A723, pressure=900, measured={"outer_strain": 1e-4}))
    with pytest.raises(autofret.CaseError, match="pressure that was applied"):
        tube(overstrain=0.5, measured={"outer_strain": 2e-3})


def test_a_table_of_serial_numbers_is_a_quality_record():
    table = autofret.study(CASES / "study" / "as-built.toml").table
    assert table.serial[0] == "L-0411" and table.meets_requirements.all()
    assert table.bore_diameter_growth == pytest.approx(table["measured.bore_diameter_growth"], rel=1e-4)
    assert table.strength_scale.argmax() == table.bore_diameter_growth.argmin()


@pytest.mark.parametrize("heading", ["wall_thickness", "Wall thickness (mm)", "yield_criterion", "outer_strain_x"])
def test_a_label_of_the_first_release_stays_one(tmp_path, heading):
    (path := tmp_path / "t.csv").write_text(f"{heading},autofrettage.pressure\n3,700\n")
    result = autofret.study(tube(), cases=path)
    assert result.table[heading][0] == "3" and result.table.finished_outer_diameter[0] > 40
    assert ("unused-column" in result.warning_codes) == (heading != "outer_strain_x")


def test_a_sweep_judges_the_strength_as_built():
    case = tube(2.5, "closed", pressure=1000, measured={"bore_diameter_growth": 0.07})
    for sign, met in ((">=", True), ("<=", False)):
        table = autofret.sweep_pressure(case.with_settings({"require.strength_scale": f"{sign} 0.5"}), steps=2).table
        assert table.meets_requirements.tolist() == [met, met]


def test_sweeps_and_comparisons_of_a_finished_size_say_what_holds():
    case = tube(2.5, "closed", pressure=1000, machining={"finished_inner_diameter": 20.1})
    assert "outgrown-stock" not in autofret.compare(case).warning_codes
    assert "finished_inner_diameter" in " ".join(autofret.sweep_pressure(case, 900, 1150, 2).warnings)
