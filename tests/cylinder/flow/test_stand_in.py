"""Tubes of a material whose reverse rule needs a stand-in, against deformation theory with the rule itself."""

import numpy as np
import pytest

from autofret.case.material import Material
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.flow.method import FlowTheory
from autofret.cylinder.flow.stand_in import GOOD_FIT, fit_error, fit_stresses, flow_laws
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.materials.curves import Curve
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.reverse import ReverseRule
from autofret.materials.reverse.textbook import Isotropic
from autofret.numerics import column

ENDS = ["closed", "open", "plane-strain"]
CURVES = {
    "tempered": {"type": "handbook", "proof_stress": 900, "tensile_strength": 1050},
    "stainless": {"type": "handbook", "proof_stress": 250, "tensile_strength": 580, "uniform_elongation": 0.4},
    "bilinear": {"type": "bilinear", "yield_stress": 900, "plastic_modulus": 2000},
    "asme": {"type": "asme", "proof_stress": 700, "tensile_strength": 850, "alloy": "ferritic"},
    "table": {"type": "table", "plastic_strain": [0, 0.01, 0.03, 0.2], "stress": [500, 500, 650, 800]},
}


def steel(name):
    return Material.parse({"name": name}).laws()


def masing(curve, factor):
    reverse = {"type": "masing", "bauschinger_factor": factor}
    return Material.parse({"youngs_modulus": 2e5, "poisson_ratio": 0.3, "curve": curve, "reverse": reverse}).laws()


def stacked(laws):
    curves, rules = zip(*laws, strict=True)
    return Curve.stack(curves), ReverseRule.stack(rules)


def by_flow(laws, ends, ratio, overstrain, step_scale=1.0, cut=0.0):
    """`laws` has a pair for each case, or one for all."""
    inner = np.ones_like(ratio)
    tube = Tube(Wall(inner, ratio, 64, ends, finite=True), *stacked([flow_laws(*pair) for pair in laws]))
    machined = Wall(inner + cut * (ratio - 1), ratio, 64, ends, finite=True) if cut else None
    return Autofrettage(
        Workpiece(tube, FlowTheory(step_scale), machined), "overstrain", overstrain, np.linspace(0, 1, 11)
    )


def by_deformation(flow):
    tube = Tube(flow.tube.wall, flow.tube.curve, flow.tube.rule.source)
    return Autofrettage(Workpiece(tube, Method()), "bore_strain", flow.loaded.state.bore_strain)


def random_tubes(seed, count=10):
    """Wall ratios and overstrains, with the corners of their ranges."""
    random = np.random.default_rng(seed)
    return column([1.3, 1.3, 4, 4, *random.uniform(1.3, 4, count)]), column(
        [0.1, 1, 0.1, 1, *random.uniform(0.1, 1, count)]
    )


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("name", ["A723-1130", "45KhGMA"])
def test_built_in_steels(name, ends):
    flow = by_flow([steel(name)], ends, *random_tubes(1))
    own = by_deformation(flow)
    assert fit_error(*fit_stresses(flow)).max() < GOOD_FIT
    assert flow.elastic_limit == pytest.approx(own.elastic_limit, rel=0.015)
    assert flow.reverse_zone == pytest.approx(own.reverse_zone, abs=0.03)


@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("curve", CURVES)
def test_constant_factors(curve, ends):
    ratio, overstrain = random_tubes(2)
    laws = [masing(CURVES[curve], factor) for factor in np.random.default_rng(3).uniform(0.2, 0.7, len(ratio))]
    flow = by_flow(laws, ends, ratio, overstrain)
    assert fit_error(*fit_stresses(flow)).max() < GOOD_FIT
    assert flow.elastic_limit == pytest.approx(by_deformation(flow).elastic_limit, rel=0.015)


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("factor", [-0.3, 0.0])
def test_factors_that_leave_next_to_no_compression(curve, factor):
    """The bore's stress passes through 0 among these tubes, so the error is taken against the proof stress."""
    laws = masing(CURVES[curve], factor)
    ours, own = fit_stresses(by_flow([laws], "closed", *random_tubes(4)))
    assert np.abs(ours - own).max() < GOOD_FIT * laws[0].flow_stress(PROOF_STRAIN)


@pytest.mark.parametrize("ends", ["open", "plane-stress"])
def test_first_loading_is_that_of_isotropic_hardening(ends):
    curve, rule = steel("45KhGMA")
    ours, isotropic = (by_flow([(curve, each)], ends, column(2.5), column(0.8)) for each in (rule, Isotropic(curve)))
    assert ours.loaded_points().stress == pytest.approx(isotropic.loaded_points().stress, abs=1e-3)


@pytest.mark.parametrize("ends", [*ENDS, "plane-stress"])
def test_halved_steps(ends):
    laws, ratio, overstrain = [steel("A723-1130")], column([1.6, 2.2, 3]), column([0.9, 0.7, 0.6])
    usual, halved = (by_flow(laws, ends, ratio, overstrain, scale, cut=0.05) for scale in (1, 0.5))
    assert usual.residual_points.stress == pytest.approx(halved.residual_points.stress, abs=1e-3 * 1130)


def test_error_estimate_covers_the_steps():
    usual, fine = (by_flow([steel("A723-1130")], "open", column(2.5), column(0.8), scale) for scale in (1, 0.1))
    error = np.abs(usual.residual_points.stress - fine.residual_points.stress).max()
    assert error < usual.estimated_error(released=True).item() < 0.01 * 1130


def test_a_batch_of_materials_is_its_single_cases():
    laws = [
        masing(CURVES["table"] | {"stress": [low, low, 700, 800]}, factor) for low, factor in ((500, 0.2), (600, 0.7))
    ]
    ratio, overstrain = column([3, 1.6]), column([0.8, 0.3])
    together = by_flow(laws, "closed", ratio, overstrain, cut=0.05).residual_points.stress
    for row, pair in enumerate(laws):
        alone = by_flow([pair], "closed", ratio[[row]], overstrain[[row]], cut=0.05).residual_points.stress
        assert together[:, [row]] == pytest.approx(alone, abs=1e-3)
