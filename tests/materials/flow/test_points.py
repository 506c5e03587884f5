"""A single material point against hand results."""

import numpy as np
import pytest
from support import bilinear

from autofret.case.material import Material
from autofret.cylinder.flow.stand_in import flow_laws
from autofret.materials.flow import virgin_points
from autofret.materials.reverse import Branch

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


@pytest.mark.parametrize(("curve", "reverse"), LAWS)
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


@pytest.mark.parametrize(("curve", "reverse"), LAWS)
def test_tangent_is_exact(curve, reverse):
    random = np.random.default_rng(1)
    points = point(curve, reverse, 40).advanced(random.normal(0, 0.008, (3, 1, 40)))
    strain = points.strain + random.normal(0, 0.003, (3, 1, 40))
    tangent = points.respond(strain)[1]
    for axis, step in enumerate(1e-8 * np.eye(3)[:, :, None, None]):
        difference = (points.respond(strain + step)[0] - points.respond(strain - step)[0]) / 2e-8
        assert difference == pytest.approx(tangent[:, axis], abs=1e-4 * STIFFNESS)


@pytest.mark.parametrize(("curve", "reverse"), LAWS)
def test_heat_treatment_keeps_the_stress_and_restores_the_surface(curve, reverse):
    before = sheared(point(curve, reverse, 3), [0.04, 0.04, 0.04], [0.039, 0.036, 0.0])
    after = before.restored()
    assert after.respond(before.strain)[0] == pytest.approx(before.stress, abs=1e-5)
    inside = np.abs(stress(before)) < before.curve.yield_stress
    assert inside.any()
    assert after.radius[0, inside] == pytest.approx(before.curve.yield_stress)
    assert after.centre[0, inside] == pytest.approx(0, abs=1e-9)
