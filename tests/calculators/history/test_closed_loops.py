"""A law that stands in for a reverse rule gains nothing from a repeated pressure."""

import pytest

import autofret

A723 = {"name": "A723-1130"}
ONCE = [{"pressure": 1080}, {"pressure": 0}]


def history(steps, ends="open", material=A723):
    cylinder = {"inner_radius": 12.0, "outer_radius": 30.0, "ends": ends}
    return autofret.history(autofret.Case.parse({"cylinder": cylinder, "material": material, "steps": steps}))


@pytest.mark.parametrize("ends", ["open", "closed", "plane-strain", "plane-stress"])
@pytest.mark.parametrize("cycles", [10, 1_000_000])
def test_the_same_pressure_again(ends, cycles):
    result = history([*ONCE, {"pressure": 1080, "cycles": cycles}], ends)
    assert result.table.bore_hoop_stress[2] == pytest.approx(result.table.bore_hoop_stress[1], rel=1e-5)
    assert result.summary.cycling == "alternating-plasticity"


def test_cycles_that_are_all_followed():
    table = history(ONCE * 30).table
    for start in (0, 1):
        assert table.bore_hoop_stress[start::2] == pytest.approx(table.bore_hoop_stress[start], abs=0.01)
        assert table.bore_strain[start::2] == pytest.approx(table.bore_strain[start], rel=1e-5)


def test_a_lower_pressure_that_yields_the_bore():
    result = history([*ONCE, {"pressure": 1000, "cycles": 500}])
    assert result.summary.cycling == "alternating-plasticity"
    assert result.table.bore_hoop_stress[2] == pytest.approx(result.table.bore_hoop_stress[1], rel=1e-5)


def test_a_higher_pressure_forgets_the_earlier_loop():
    higher = [{"pressure": 1150}, {"pressure": 0}]
    later, direct = history([*ONCE, *higher]).table, history(higher).table
    assert later.bore_hoop_stress[2:] == pytest.approx(direct.bore_hoop_stress, abs=1e-3 * 1130)
    assert later.bore_strain[2:] == pytest.approx(direct.bore_strain, rel=1e-3)


@pytest.mark.parametrize("between", [{"heat_treatment": True}, {"inner_radius": 12.5}])
def test_loops_close_after_a_heat_treatment_or_a_cut(between):
    result = history([*ONCE, between, *ONCE, {"pressure": 1080, "cycles": 300}])
    assert result.table.bore_hoop_stress[5] == pytest.approx(result.table.bore_hoop_stress[4], rel=1e-4)
    assert result.summary.cycling != "ratcheting"


def test_a_heat_treatment_gains_what_repetition_does_not():
    stress = history([*ONCE, {"heat_treatment": True}, *ONCE]).table.bore_hoop_stress
    assert stress[4] < 1.1 * stress[1] < 0


def test_given_back_stresses_still_ratchet():
    curve = {"type": "chaboche", "yield_stress": 600, "back_stress_moduli": [100_000], "back_stress_rates": [180]}
    material = {"youngs_modulus": 209_000, "poisson_ratio": 0.3, "curve": curve}
    assert history([{"pressure": 1000, "cycles": 5}], material=material).summary.cycling == "ratcheting"
