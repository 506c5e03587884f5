"""`theory = "flow"` in the commands that deformation theory serves too."""

import numpy as np
import pytest
from support import A723, ENDS, bilinear, tube

import autofret
from autofret.calculators.tube.batches import autofrettage_of
from autofret.calculators.unload.calculator import CALCULATOR

FLOW = {"theory": "flow"}
QUICK = {"theory": "flow", "step_scale": 4}


def stresses(case):
    points = autofrettage_of(case).residual_points
    return np.array([points.loaded.stress, points.stress])


@pytest.mark.parametrize(
    ("ends", "material"),
    [*((ends, bilinear()) for ends in ENDS), ("open", bilinear(1000, 0, "isotropic")), ("open", A723)],
)
def test_halving_the_steps_moves_no_stress(ends, material):
    usual, halved = (
        stresses(tube(2.8, ends, material, overstrain=0.65, solver=FLOW | {"step_scale": scale})) for scale in (1, 0.5)
    )
    assert 0 < np.abs(usual - halved).max() < 1.0


def test_theories_agree_where_the_strain_does_not_turn_and_only_there():
    def gap(poisson_ratio):
        material = bilinear(poisson_ratio=poisson_ratio)
        one, other = (stresses(tube(3, material=material, overstrain=0.8, solver=solver)) for solver in (FLOW, {}))
        return np.abs(one - other).max()

    assert gap(0.4999) < 0.1
    assert gap(0.3) > 10


@pytest.mark.parametrize("ends", ["closed", "plane-stress"])
def test_all_measures_of_load_give_one_state(ends):
    first = autofret.load(tube(2, ends, bilinear(), overstrain=0.6, solver=FLOW)).summary
    for measure in ("pressure", "bore_strain", "outer_strain"):
        other = autofrettage_of(tube(2, ends, bilinear(), solver=FLOW, **{measure: first[measure]}))
        assert other.overstrain == pytest.approx(0.6, abs=1e-6)


def test_collapse():
    limit = autofret.load(tube(1.5, material=bilinear(900), overstrain=0.5)).summary.collapse_pressure
    near = autofrettage_of(tube(1.5, material=bilinear(900), pressure=0.9999 * limit, solver=FLOW))
    assert near.loaded.state.slope > 0
    with pytest.raises(autofret.CollapseError, match=r"429\.5"):
        autofret.load(tube(1.5, material=bilinear(900), pressure=1.002 * limit, solver=FLOW))
    beyond = autofret.load(tube(1.5, material=bilinear(900), bore_strain=0.2, solver=FLOW))
    assert "beyond a maximum" in beyond.warnings[0]


def test_a_pressure_past_a_yield_plateau_is_reached():
    curve = {"type": "table", "plastic_strain": [0, 0.02, 0.1], "stress": [400, 400, 700]}
    flow, deformation = (
        autofrettage_of(tube(1.5, "closed", bilinear() | {"curve": curve}, pressure=210, solver=solver)).loaded.state
        for solver in (FLOW, {})
    )
    assert flow.bore_strain == pytest.approx(deformation.bore_strain, rel=2e-3)


def test_a_batch_gives_each_case_its_own_answer():
    tables = {"machining": {"inner_radius": 10.4}, "service": {"pressure": 400}, "solver": QUICK}
    loads = [(1000, 300), (900, 850), (1000, 5000), (1100, 1250)]
    cases = [tube(3, "open", bilinear(strength), pressure=pressure, **tables) for strength, pressure in loads]
    many = CALCULATOR.run_many(cases, False)
    assert [type(error) for error in many.errors] == [type(None), type(None), autofret.CollapseError, type(None)]
    for row in (0, 1, 3):
        alone = CALCULATOR.run_many([cases[row]], False)
        for name, values in alone.columns.items():
            assert many.columns[name][row] == pytest.approx(values[0], rel=1e-7, abs=1e-9), name


def test_estimated_error_covers_the_steps():
    case = tube(3, "open", bilinear(), overstrain=0.7, solver=QUICK)
    error = np.abs(stresses(case) - stresses(case.with_settings({"solver.step_scale": 0.3}))).max()
    assert error < autofret.unload(case).summary.estimated_error < 5 * error


def test_sweep_and_optimum():
    case = tube(2, "closed", bilinear(), solver=QUICK)
    other = case.with_settings({"solver.theory": "deformation"})
    flow, deformation = (autofret.sweep_pressure(each, steps=5).table for each in (case, other))
    assert flow.bore_residual_hoop_stress == pytest.approx(deformation.bore_residual_hoop_stress, abs=10)
    flow, deformation = (autofret.optimal_pressure(each).summary for each in (case, other))
    assert flow.pressure == pytest.approx(deformation.pressure, rel=2e-3)


@pytest.mark.parametrize("name", ["A723-1130", "45KhGMA"])
def test_a_stand_in_is_announced_with_its_error(name):
    case = tube(2.5, material={"name": name}, overstrain=0.7)
    own, fitted = (autofret.unload(each) for each in (case, case.with_settings({"solver": QUICK})))
    error = fitted.summary.bore_residual_hoop_stress / own.summary.bore_residual_hoop_stress - 1
    warning = fitted.warnings[0]
    assert fitted.warning_codes == ("stand-in-law", *own.warning_codes)
    assert float(warning.partition(" % ")[0].split()[-1]) == pytest.approx(100 * abs(error), abs=0.2)
    assert abs(error) < 0.05
    assert fitted.summary.elastic_pressure_limit == pytest.approx(own.summary.elastic_pressure_limit, rel=0.03)


def test_what_flow_theory_cannot_follow_is_said():
    with pytest.raises(autofret.CaseError, match=r'material\.reverse\.type = "elastic"'):
        tube(material=bilinear(reverse="elastic"), solver=FLOW)
    material = bilinear(reverse={"type": "kinematic", "modulus_drop": 0.1, "modulus_rate": 100})
    assert "modulus_drop" in autofret.unload(tube(material=material, overstrain=0.3, solver=QUICK)).warnings[0]


@pytest.mark.parametrize(
    ("curve", "reverse", "key"),
    [
        ({"back_stress_rates": [100]}, None, "curve.back_stress_rates"),
        ({"voce_stress": -600, "voce_rate": 5}, None, "curve.voce_stress"),
        ({"voce_stress": 50}, None, "curve.voce_rate"),
        ({}, {"type": "chaboche", "back_stress_moduli": [9e4], "back_stress_rates": [1]}, "reverse.back_stress_moduli"),
    ],
)
def test_bad_chaboche_constants(curve, reverse, key):
    good = {"type": "chaboche", "yield_stress": 500, "back_stress_moduli": [5e4, 2e3], "back_stress_rates": [500, 10]}
    with pytest.raises(autofret.CaseError, match=key):
        tube(material=bilinear() | {"curve": good | curve, "reverse": reverse})


def test_a_plateau_at_a_crushed_bore_in_plane_stress():
    curve = {"type": "table", "plastic_strain": [0, 0.04, 0.06, 0.2], "stress": [110, 110, 132, 154]}
    material = {"youngs_modulus": 70_000, "poisson_ratio": 0.3, "curve": curve, "reverse": {"type": "kinematic"}}
    found = stresses(tube(4, "plane-stress", material, overstrain=0.6, solver=FLOW))
    assert np.isfinite(found).all()
    assert found[0, 0, 0, 0] < -2 / 3**0.5 * 110  # more than the plateau can carry
