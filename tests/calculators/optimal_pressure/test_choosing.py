"""Sweeps, and each criterion against a brute-force search."""

import numpy as np
import pytest
from support import A723, bilinear, tube

import autofret


def random_tube(seed):
    random = np.random.default_rng(seed)
    masing = {"type": "masing", "bauschinger_factor": random.uniform(0.2, 0.8)}
    materials = [A723, {"name": "45KhGMA"}, bilinear(900, 6000, masing), bilinear(700, 0), bilinear(reverse="elastic")]
    ends = ["closed", "open", "plane-strain"][seed % 3]
    return tube(random.uniform(1.3, 3.5), ends, materials[seed % 5], output={"points": 2})


@pytest.mark.parametrize("seed", range(10))
def test_the_criteria_agree_with_a_fine_sweep(seed):
    case = random_tube(seed)
    first = autofret.sweep_pressure(case, steps=2).table
    service = 0.5 * (first.yield_pressure[0] + first.elastic_pressure_limit[-1])
    case = case.with_settings({"service.pressure": service})
    table = autofret.sweep_pressure(case, steps=300).table
    step = 1.01 * (table.pressure[1] - table.pressure[0])

    found = autofret.optimal_pressure(case, tolerance="1 %").summary
    best = table.bore_residual_hoop_stress.min()
    assert found.best_bore_residual_hoop_stress <= best + 0.02
    assert found.best_bore_residual_hoop_stress == pytest.approx(best, rel=2e-3)
    enough = table.bore_residual_hoop_stress <= 0.99 * found.best_bore_residual_hoop_stress
    assert found.pressure == pytest.approx(table.pressure[enough][0], abs=step)

    found = autofret.optimal_pressure(case, "no-reverse-yield").summary
    assert found.reverse_zone == 0
    assert found.pressure == pytest.approx(table.pressure[table.reverse_zone == 0][-1], abs=step)

    found = autofret.optimal_pressure(case, "service-stress").summary
    lowest = table.service_peak_von_mises_stress[table.elastic_pressure_limit >= service].min()
    assert found.elastic_pressure_limit >= service
    assert lowest - step <= found.service_peak_von_mises_stress <= lowest + 0.1


def test_an_optimum_on_the_edge_says_so():
    result = autofret.optimal_pressure(tube(1.5, material=bilinear(plastic_modulus=9000)))
    assert result.summary.at_range_edge
    assert result.summary.best_overstrain == pytest.approx(1, abs=1e-3)
    assert any("at full overstrain" in warning for warning in result.warnings)
    assert not autofret.optimal_pressure(tube(3)).summary.at_range_edge


def test_a_service_pressure_that_no_autofrettage_reaches():
    with pytest.raises(autofret.NoSolutionError, match="highest elastic limit"):
        autofret.optimal_pressure(tube(service={"pressure": 800}), "service-stress")
    with pytest.raises(autofret.CaseError, match=r"service\.pressure"):
        autofret.optimal_pressure(tube(), "service-stress")


def test_the_shop_figures_are_those_of_separate_runs():
    found = autofret.optimal_pressure(tube(2.5, material=bilinear(plastic_modulus=0)), "no-reverse-yield").summary
    for name, strength in (("lower", 950), ("higher", 1050)):
        other = autofret.load(tube(2.5, material=bilinear(strength, 0), pressure=found.pressure)).summary
        assert found[f"overstrain_at_{name}_yield"] == pytest.approx(other.overstrain, abs=1e-4)
    assert found.bore_diameter_growth == pytest.approx(2 * found.bore_residual_displacement)
    assert found.collapse_margin == pytest.approx(1 - found.pressure / found.collapse_pressure)


def test_a_sweep_marks_steps_above_collapse_and_keeps_the_rest():
    result = autofret.sweep_pressure(tube(), 700, 1000, 4)
    assert result.table.status.tolist() == ["ok", "ok", "above collapse", "above collapse"]
    assert np.isnan(result.table.bore_residual_hoop_stress[2:]).all()
    assert result.warning_codes == ("near-burst", "unsolved-rows")
    assert result.warnings[1] == "steps 3 to 4: no solution: above collapse"
    alone = autofret.unload(tube(pressure=800))
    assert {name: result.table[name][1] for name in alone.summary} == pytest.approx(dict(alone.summary))
    for name in ("residual_hoop_stress", "unloading_modulus", "elastic_range"):
        assert result.profile[name][result.profile.step == 2] == pytest.approx(alone.profile[name])


def test_a_sweep_runs_from_first_yield_to_full_overstrain():
    table = autofret.sweep_pressure(tube(material=bilinear(plastic_modulus=9000)), steps=5).table
    assert table.overstrain[[0, -1]] == pytest.approx([0, 1], abs=1e-4)
