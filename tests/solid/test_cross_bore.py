"""The solver in three dimensions, against closed forms and the plain tube. The check values are in tests/validation."""

import numpy as np
import pytest
from support import bilinear, tube

import autofret
from autofret.errors import ConvergenceError
from autofret.solid.corner_crack import mean_intensity
from autofret.solid.cross_bore import CrossBore
from autofret.solid.limit import limit_pressure, plain_limit
from autofret.solid.mesh import Fineness, Mesh, Part
from autofret.solid.model import Model

PART = Part(10, 20, 2, True)


def bore_of(case, part=PART, fineness=None):
    return CrossBore(part, *case.material.laws(), fineness or Fineness.coarse(part))


@pytest.mark.parametrize("ends", ["closed", "open"])
def test_far_from_the_hole_the_stresses_are_the_plain_tubes(ends):
    case = tube(ends=ends, pressure=700, solver={"strain": "small"}, service={"pressure": 200})
    plain, part = autofret.unload(case).profile, Part(10, 20, 1, ends == "closed")
    along = (plain.radius - 10)[None]
    far = bore_of(case, part, Fineness(4, 0.25)).treated(700).in_plane(along, np.full_like(along, 55.0))
    found = far.loaded, far.residual, far.residual + 200 * far.rise
    for ours, name in zip(found, ("hoop_stress", "residual_hoop_stress", "service_hoop_stress"), strict=True):
        assert np.sqrt(np.mean((ours - plain[name]) ** 2)) < 0.01 * 1130, name


def test_an_elastic_cycle_leaves_nothing():
    bore = bore_of(tube())
    treated, depth = bore.treated(0.99 * bore.yield_pressure), np.linspace(0, 14, 30)
    hoop = treated.on_path(depth)
    assert not hoop.residual.any() and treated.compressive_depth == treated.corner_plastic_strain == 0
    assert hoop.loaded == pytest.approx(treated.pressure * hoop.rise, abs=1e-6)
    assert treated.elastic_limit == bore.yield_pressure and treated.arrest(0.2)[0] == 0


def test_the_residual_stress_grows_from_nothing_at_first_yield():
    bore = bore_of(tube())
    assert np.abs(bore.treated(1.01 * bore.yield_pressure).on_path(np.linspace(0, 14, 30)).residual).max() < 20


def test_stresses_scale_with_the_material_and_depths_with_the_part():
    small = bore_of(tube(material=bilinear())).treated(600)
    material = bilinear(500, 1000, youngs_modulus=104500)
    large = bore_of(tube(material=material), Part(70, 140, 14, True)).treated(300)
    depth = np.linspace(0, 10, 21)
    assert 2 * large.on_path(7 * depth).residual == pytest.approx(small.on_path(depth).residual, abs=0.5)
    assert large.compressive_depth == pytest.approx(7 * small.compressive_depth, rel=1e-3)


def test_more_pressure_goes_deeper_and_the_order_of_solving_does_not_matter():
    bore = bore_of(tube())
    found = {pressure: bore.treated(pressure) for pressure in (750, 350, 550)}
    rising = [(found[p].compressive_depth, found[p].arrest(0.2)[0]) for p in sorted(found)]
    assert (np.diff(rising, axis=0) > 0).all()
    assert found[550].arrest(0.2)[0] == pytest.approx(bore_of(tube()).treated(550).arrest(0.2)[0], rel=1e-3)


def test_the_bauschinger_effect_takes_compression_away():
    rules = {"type": "masing", "bauschinger_factor": 0.3}, "kinematic", "isotropic", "elastic"
    corners = [bore_of(tube(material=bilinear(reverse=rule))).treated(600).corner.residual for rule in rules]
    assert (np.diff(corners) < 0).all() and corners[0] < 0


def test_no_answer_comes_back_above_the_limit():
    with pytest.raises(ConvergenceError):
        bore_of(tube(material=bilinear(plastic_modulus=0))).treated(850)


def test_a_larger_hole_lowers_the_limit_below_the_plain_tubes():
    assert plain_limit(PART) == pytest.approx(2 / 3**0.5 * np.log(2))
    limits = [limit_pressure(PART._replace(hole=hole), 0.3) for hole in (0.5, 2, 6)]
    assert limits[0] == pytest.approx(plain_limit(PART), rel=0.02) and (np.diff(limits) < 0).all()


def test_the_bricks_fill_the_part():
    y = 2 * np.sin(angle := np.linspace(0, np.pi / 2, 2001))
    hole = np.mean((np.sqrt(400 - y**2) - np.sqrt(100 - y**2)) * (2 * np.cos(angle)) ** 2) * np.pi / 2
    volume = Model(Mesh(PART, Fineness.usual(PART))).volumes.sum()
    assert volume == pytest.approx(np.pi / 4 * 300 * 62 - hole, rel=1e-4)


def test_k_of_a_uniform_load_is_a_penny_cracks_with_the_surfaces_gain():
    penny = 2 * 100 * np.sqrt(0.002 / np.pi)
    found = mean_intensity(np.array([2.0]), lambda radius: np.full_like(radius, 100.0))
    assert found == pytest.approx(penny * (1 + 0.267 / 3))
