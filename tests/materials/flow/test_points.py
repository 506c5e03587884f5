"""A single material point against hand results."""

import numpy as np
import pytest
from support import bilinear

from autofret.case.material import Material
from autofret.cylinder.flow.stand_in import flow_laws
from autofret.materials.flow import virgin_points
from autofret.materials.reverse import Branch
from autofret.materials.reverse.textbook import ElasticRelease

STIFFNESS = 1.5 * 200_000 / 1.3
SHEAR = np.array([-1.0, 1.0, 0.0]) * 0.75**0.5  # of unit intensity
HANDBOOK = {"type": "handbook", "proof_stress": 900, "tensile_strength": 1200}
PLATEAU = {"type": "table", "plastic_strain": [0, 0.01, 0.03, 0.2], "stress": [500, 500, 650, 800]}
CHABOCHE = {
    "type": "chaboche",
    "yield_stress": 400,
    "back_stress_moduli": [60_000, 8000],
    "back_stress_rates": [600, 50],
    "voce_stress": -80,
    "voce_rate": 20,
}
EARLY = {
    "type": "chaboche",
    "back_stress_moduli": [30_000],
    "back_stress_rates": [100],
    "head_start": 0.02,
    "head_start_rate": 300,
    "modulus_drop": 0.15,
    "modulus_rate": 120,
}
LAWS = [
    (HANDBOOK, {"type": "isotropic"}),
    (HANDBOOK, {"type": "kinematic"}),
    (PLATEAU, {"type": "isotropic"}),
    (PLATEAU, {"type": "kinematic"}),
    (bilinear()["curve"], {"type": "kinematic"}),
    (CHABOCHE, None),
    (HANDBOOK, EARLY),
]
TANH = {
    "type": "tanh",
    "bauschinger_floor": 0.17,
    "bauschinger_scale": 0.1684,
    "bauschinger_exponent": 3.6,
    "bauschinger_strain": 0.01,
    "rate_coefficient": 29.05,
    "rate_exponent": 0.323,
    "modulus_drop": 0.15,
    "modulus_rate": 120,
}
STAINLESS = {"type": "handbook", "proof_stress": 250, "tensile_strength": 580, "uniform_elongation": 0.4}
STAND_INS = [
    ({"type": "tanh", "yield_stress": 1130, "a": 0.0065, "c": 4000, "d": 1.3}, TANH),
    (HANDBOOK, {"type": "masing", "bauschinger_factor": 0.2, "modulus_drop": 0.2, "modulus_rate": 300}),
    (STAINLESS, {"type": "masing", "bauschinger_factor": -0.3}),
    (STAINLESS, {"type": "masing", "bauschinger_factor": 0.7}),
    (bilinear()["curve"], {"type": "masing", "bauschinger_factor": 0.4}),
    (CHABOCHE, {"type": "masing", "bauschinger_factor": 0.3}),
    (PLATEAU, {"type": "masing", "bauschinger_factor": 0.5}),
]


def point(curve, reverse=None, count=1):
    material = Material.parse({"youngs_modulus": 200_000, "poisson_ratio": 0.3, "curve": curve, "reverse": reverse})
    return virgin_points(*flow_laws(*material.laws()), (1, count))


def sheared(points, *strains):
    for strain in strains:
        points = points.advanced(SHEAR[:, None, None] * np.reshape(strain, (1, -1)))
    return points


def stress(points):
    """The signed intensity."""
    return (points.stress[1, 0] - points.stress[0, 0]) * 0.75**0.5


@pytest.mark.parametrize(("curve", "reverse"), LAWS + STAND_INS)
def test_first_loading_follows_the_curve_in_any_number_of_steps(curve, reverse):
    virgin, strains = point(curve, reverse, 5), np.array([0.001, 0.005, 0.01, 0.03, 0.4])
    for shares in ([1], np.linspace(0.1, 1, 10)):
        points = sheared(virgin, *(share * strains for share in shares))
        assert stress(points) == pytest.approx(virgin.curve(strains)[0], rel=1.1e-4)


@pytest.mark.parametrize(("curve", "reverse"), LAWS)
def test_reversal_is_that_of_deformation_theory(curve, reverse):
    virgin, release = point(curve, reverse, 4), np.array([0.002, 0.008, 0.012, 0.03])
    branch = Branch(virgin.curve, virgin.rule, np.full(4, 0.02))
    peak = sheared(virgin, np.full(4, 0.02))
    assert stress(peak) - stress(sheared(peak, 0.02 - release)) == pytest.approx(branch(release)[0], rel=2e-4)


@pytest.mark.parametrize("curve", [HANDBOOK, PLATEAU])
def test_masing_loops_close_and_are_forgotten(curve):
    peak = sheared(point(curve, {"type": "kinematic"}), 0.03)
    bottom = sheared(peak, -0.01)
    assert stress(peak) - stress(bottom) == pytest.approx(2 * peak.curve(0.02)[0], rel=1.1e-4)
    again = sheared(bottom, 0.015, 0.0, 0.03)
    assert stress(again) == pytest.approx(stress(peak), abs=1e-9)
    assert stress(sheared(again, 0.05)) == pytest.approx(float(peak.curve(0.05)[0]), rel=1.1e-4)


def test_chaboche_saturates():
    assert stress(sheared(point(CHABOCHE), 2.0)) == pytest.approx(400 - 80 + 100 + 160, abs=1e-6)


def test_chaboche_settles_on_the_textbook_loop():
    """Half the stress range is R + sum of (C/gamma) tanh(gamma times half the plastic strain range)."""
    points = sheared(point(CHABOCHE), *[0.01, -0.01] * 40, 0.01)
    plastic = 0.01 - stress(points) / STIFFNESS
    assert stress(points) == pytest.approx(320 + 100 * np.tanh(600 * plastic) + 160 * np.tanh(50 * plastic), abs=1e-4)


@pytest.mark.parametrize("rule", ["isotropic", "kinematic"])
def test_turning_strain_against_the_exact_solution(rule):
    """Without hardening, tan(angle/2) between stress and strain rate falls as exp(-3 G strain/Y)."""
    points = sheared(point(bilinear(1000, 0)["curve"], {"type": rule}), 0.01)
    rate, length = np.cos(0.3) * SHEAR + np.sin(0.3) * np.array([-0.5, -0.5, 1.0]), 1000 / STIFFNESS
    for _ in range(4):
        points = points.advanced(points.strain + rate[:, None, None] * length / 4)
    assert 0.3 - np.angle(points.deviator) == pytest.approx(2 * np.arctan(np.tan(0.15) / np.e), abs=5e-4)


@pytest.mark.parametrize(("curve", "reverse"), LAWS + STAND_INS)
def test_tangent_is_exact(curve, reverse):
    random = np.random.default_rng(1)
    points = point(curve, reverse, 40).advanced(random.normal(0, 0.008, (3, 1, 40)))
    strain = points.strain + random.normal(0, 0.003, (3, 1, 40))
    tangent = points.respond(strain)[1]
    for axis, step in enumerate(1e-8 * np.eye(3)[:, :, None, None]):
        difference = (points.respond(strain + step)[0] - points.respond(strain - step)[0]) / 2e-8
        assert difference == pytest.approx(tangent[:, axis], abs=1e-4 * STIFFNESS)


@pytest.mark.parametrize(("curve", "reverse"), LAWS + STAND_INS)
def test_heat_treatment_keeps_the_stress_and_restores_the_surface(curve, reverse):
    before = sheared(point(curve, reverse, 4), np.full(4, 0.04), [0.039, 0.0383, 0.036, 0.0])
    after = before.restored()
    assert after.respond(before.strain)[0] == pytest.approx(before.stress, abs=1e-5)
    inside = np.abs(stress(before)) < before.curve.yield_stress
    assert inside.any()
    assert after.radius[0, inside] == pytest.approx(before.curve.yield_stress)
    assert after.centre[0, inside] == pytest.approx(0, abs=1e-9)


def wandered(points, seed, steps=3):
    """After a peak, a release and a part of a reloading, none of them straight."""
    random = np.random.default_rng(seed)
    for share in (1.0, 0.5, 0.75)[:steps]:
        points = points.advanced(0.03 * share * SHEAR[:, None, None] + random.normal(0, 5e-4, points.strain.shape))
    return points


@pytest.mark.parametrize(("curve", "reverse"), STAND_INS)
def test_a_stand_in_releases_and_reloads_along_the_rule(curve, reverse):
    """The broken line cuts a smooth curve by less than 0.3 %, and a table's kink by less than 1 %."""
    peaks, release = (values.ravel() for values in np.meshgrid([0.006, 0.01, 0.03, 0.1], np.geomspace(1e-3, 0.05, 9)))
    virgin, tolerance = point(curve, reverse, len(peaks)), 0.01 if curve is PLATEAU else 0.003
    branch = Branch(virgin.curve, virgin.rule.source, peaks)
    peak = sheared(virgin, peaks)
    bottom = sheared(peak, peaks - 0.5 * release, peaks - release)
    assert 2 * peak.radius[0] == pytest.approx(branch.elastic_range)
    assert peak.stiffness[0] == pytest.approx(branch.elasticity.stiffness)
    assert stress(peak) - stress(bottom) == pytest.approx(branch(release)[0], rel=tolerance)
    risen = stress(sheared(bottom, peaks - 0.3 * release)) - stress(bottom)
    assert risen == pytest.approx(branch(0.7 * release)[0], rel=tolerance)


@pytest.mark.parametrize(("curve", "reverse"), STAND_INS)
def test_a_stand_in_closes_loops_that_are_not_straight(curve, reverse):
    peak = wandered(point(curve, reverse, 20), seed=2, steps=1)
    bottom = wandered(point(curve, reverse, 20), seed=2, steps=2)
    inner = wandered(point(curve, reverse, 20), seed=2).advanced(bottom.strain)
    assert inner.stress == pytest.approx(bottom.stress, abs=1e-8)
    assert inner.advanced(peak.strain).stress == pytest.approx(peak.stress, abs=1e-8)


@pytest.mark.parametrize(("curve", "reverse"), STAND_INS)
def test_a_stand_in_rejoins_the_forward_curve_with_a_new_branch(curve, reverse):
    beyond = sheared(point(curve, reverse), 0.02, 0.0, 0.015, 0.005, 0.05)
    assert stress(beyond) == pytest.approx(float(beyond.curve(0.05)[0]), rel=1e-9)
    direct = sheared(point(curve, reverse), 0.05, 0.03)
    assert stress(sheared(beyond, 0.03)) == pytest.approx(stress(direct), rel=1e-9)


@pytest.mark.parametrize(("curve", "reverse"), STAND_INS)
@pytest.mark.parametrize("steps", [1, 2, 3])
def test_tangent_of_a_stand_in_is_exact_on_every_branch(curve, reverse, steps):
    points, random = wandered(point(curve, reverse, 60), 3, steps), np.random.default_rng(4)
    strain = points.strain + SHEAR[:, None, None] * random.normal(0, 0.012, 60) + random.normal(0, 5e-4, (3, 1, 60))
    tangent = points.respond(strain)[1]
    assert points.respond(points.strain)[0] == pytest.approx(points.stress, abs=1e-8)
    for axis, step in enumerate(1e-8 * np.eye(3)[:, :, None, None]):
        difference = (points.respond(strain + step)[0] - points.respond(strain - step)[0]) / 2e-8
        assert difference == pytest.approx(tangent[:, axis], abs=1e-4 * STIFFNESS)


@pytest.mark.parametrize(("curve", "reverse"), STAND_INS)
def test_a_treated_stand_in_loads_like_new_material(curve, reverse):
    before = sheared(point(curve, reverse), 0.04)
    treated = sheared(before, 0.04 - 0.1 * before.radius / STIFFNESS).restored()
    start = np.interp(stress(treated), treated.curve(strains := np.linspace(0, 0.04, 40_001))[0], strains)
    after = treated.advanced(treated.strain + 0.05 * SHEAR[:, None, None])
    assert stress(after) == pytest.approx(treated.curve(start + 0.05)[0], rel=1e-4)


def test_a_stand_in_for_a_rule_that_never_yields():
    curve = point(HANDBOOK, {"type": "isotropic"}).curve
    peak = sheared(virgin_points(*flow_laws(curve, ElasticRelease(curve)), (1, 1)), 0.03)
    assert stress(peak) - stress(sheared(peak, 0.0)) == pytest.approx(0.03 * STIFFNESS)


@pytest.mark.parametrize(("curve", "reverse"), STAND_INS)
def test_a_stand_in_that_first_yields_against_the_pressure_keeps_to_the_forward_curve(curve, reverse):
    virgin = point(curve, reverse)
    start = 1.001 * virgin.curve.yield_strain
    assert stress(sheared(virgin, -start, 0.0, 0.1)) == pytest.approx(float(virgin.curve(0.1)[0]), rel=1e-4)
