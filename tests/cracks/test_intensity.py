"""K of long cracks and surface flaws, with and without contact, against closed forms and plain quadrature."""

import math
from pathlib import Path

import numpy as np
import pytest
from cracks.plain import ONE, by_quadrature, crack_of, front_of

from autofret.cracks import influence
from autofret.cracks.contact import Contact
from autofret.cracks.weight import LongCracks, SurfaceFlaws
from autofret.numerics import column

SIDES = ["bore", "outer"]


def random_crack(seed):
    random = np.random.default_rng(seed)
    outer = 50 * random.uniform(1.1, 5)
    distance = (outer - 50) * np.concatenate([[0], np.sort(random.uniform(0.02, 0.9, 4)), [1]])
    crack = crack_of(outer, distance, random.uniform(-600, 400, 6), 1 - seed % 2, SIDES[seed % 2])
    depth = (outer - 50) * random.uniform(0.01, 0.8, (1, 12))
    return crack, depth, depth * np.exp(random.uniform(0, 6, depth.shape))


@pytest.mark.parametrize("side", SIDES)
def test_a_shallow_crack_is_the_edge_crack_of_a_half_plane(side):
    unit, residual = crack_of(side=side).intensities(ONE, column(1e-5))
    root, hoop = 1.12152 * math.sqrt(math.pi * 1e-8), 5 / 3 if side == "bore" else 2 / 3
    assert (unit.item(), residual.item()) == pytest.approx((root * (hoop + 1), root * -450), rel=1e-4)


@pytest.mark.parametrize("aspect", [0.2, 0.5, 1])
def test_a_shallow_flaw_is_that_of_newman_and_raju(aspect):
    """Their equation for a plate: 1.13 - 0.09 a/c at the deepest point, and 1.1 sqrt(a/c) times that at the surface."""
    crack = crack_of(100, np.array([0.0, 50]), np.array([1.0, 1]))
    found = crack.intensities(ONE, column(1e-3), column(2e-3 / aspect))[1].ravel()
    deepest = (1.13 - 0.09 * aspect) * math.sqrt(math.pi * 1e-6 / (1 + 1.464 * aspect**1.65))
    assert found[0] == pytest.approx(deepest, rel=0.02)
    assert found[1] == pytest.approx(1.1 * aspect**0.5 * deepest, rel=0.1)


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("power", range(4))
def test_the_weight_functions_give_back_the_tables(side, power):
    distance = np.append(np.linspace(0, 20, 4001), 50)
    crack, root, ratio = (
        crack_of(100, distance, (distance / 20) ** power, side=side),
        math.sqrt(math.pi * 0.02),
        np.array([2.0]),
    )
    long = LongCracks(side, ratio).influence(ONE, column(0.4))[0, 0, power]
    flaw = SurfaceFlaws(side, ratio).influence(ONE, column(0.4), column(0.5))[0, 0, :, power]
    assert crack.intensities(ONE, column(20))[1].item() == pytest.approx(long * root, rel=1e-6)
    assert crack.intensities(ONE, column(20), column(80))[1].ravel() == pytest.approx(flaw * root, rel=1e-5)


@pytest.mark.parametrize("side", SIDES)
def test_the_interpolation_passes_through_a_row_of_the_file(side):
    lines = Path(influence.__file__).with_name("surface-flaw-k.csv").read_text().splitlines()
    row = next(line for line in lines if line.startswith(f"{side},3,1.5,0.6,")).split(",")[4:]
    found = SurfaceFlaws(side, np.array([3.0])).influence(ONE, column(0.6), column(1.5)).ravel()
    assert found * math.sqrt(1 + 1.464 / 1.5**1.65) == pytest.approx(list(map(float, row)))


@pytest.mark.parametrize("seed", range(6))
def test_the_closed_forms_agree_with_plain_quadrature(seed):
    crack, depth, length = random_crack(seed)
    distance, stress, outer = crack.profile.distance[0], crack.profile.stress[0], crack.outer.item()

    def lame(x):
        radius = 50 + x if crack.side == "bore" else outer - x
        return (1 + (outer / radius) ** 2) / (outer**2 / 2500 - 1) + crack.faces.item()

    for ours, load in zip(
        crack.intensities(ONE, depth, length), (lame, lambda x: np.interp(x, distance, stress)), strict=True
    ):
        plain = [
            [by_quadrature(crack, a, load, distance, c, point) for a, c in zip(*depth, *length, strict=True)]
            for point in (0, 1)
        ]
        assert ours[:, 0] == pytest.approx(np.array(plain), rel=1e-7)


def test_a_step_in_the_stress_loses_no_digits_that_matter():
    distance, stress = np.array([0, 3, 3 + 1e-8, 50]), np.array([-500.0, -500, 200, 200])
    crack = crack_of(100, distance, stress)
    for length, point in ((None, 0), (90, 0), (90, 1)):
        ours = crack.intensities(ONE, column(30), length and column(length))[1][point].item()
        assert ours == pytest.approx(
            by_quadrature(crack, 30, lambda x: np.interp(x, distance, stress), distance, length, point), 1e-4
        )


@pytest.mark.parametrize("seed", range(6))
def test_a_very_long_flaw_tends_to_the_long_crack(seed):
    crack, depth, _ = random_crack(seed)
    front = front_of(crack, 200)
    long = front.intensity(ONE, depth, None)
    gaps = [
        np.abs(front.intensity(ONE, depth, times * depth).highest[0] - long.highest[0]).max()
        for times in (1e2, 1e4, 1e8)
    ]
    assert gaps[0] > gaps[1] > gaps[2]
    assert gaps[2] < 1e-5 * long.full.max()
    assert front.intensity(ONE, depth, 1e8 * depth).highest[1].max() < 1e-3 * long.full.max()


@pytest.mark.parametrize("seed", range(12))
def test_contact_never_lowers_k_nor_passes_that_of_the_tensile_load_alone(seed):
    crack, depth, length = random_crack(seed)
    distance, stress = crack.profile.distance[0], crack.profile.stress[0]
    fine = np.union1d(distance, np.linspace(0, distance[-1], 2000))
    tensile = crack_of(crack.outer.item(), fine, np.maximum(np.interp(fine, distance, stress), 0), side=crack.side)
    for lengths in (None, length):
        signed, most = (one.intensities(ONE, depth, lengths)[1] for one in (crack, tensile))
        raised = Contact(crack, column(0)).raised(signed, ONE, depth, lengths)
        assert (raised >= signed).all()
        assert (raised[0] <= most[0] + 0.005 * np.abs(signed).max()).all()


def test_faces_that_stay_apart_leave_k_as_it_is():
    """At 220 MPa the load is compressive from 4 mm on, but a crack of 5 mm is held open by its mouth."""
    front = front_of(crack_of(), 220)
    found = front.intensity(ONE, column(5), None)
    assert front.contacts[0].onset < 5
    assert found.top[0] == 220 * found.unit + found.residual


def test_a_crack_under_compression_all_along_is_shut():
    front = front_of(crack_of(), 100)
    assert (front.intensity(ONE, np.array([[1.0, 10]]), np.array([[3.0, 30]])).highest == 0).all()


def test_the_faces_may_first_touch_between_two_points_of_the_profile():
    crack = crack_of(100, np.array([0.0, 50]), np.array([-790.0, -490]))
    along = np.linspace(0, 50, 50_001)
    negative = along[-790 + 6 * along + 300 * crack.unit_load(ONE, along[None])[0] < 0]
    assert 0 < negative[0] < negative[-1] < 50
    assert Contact(crack, column(300)).onset.item() == pytest.approx(negative[0], abs=0.01)
