"""The growth of a long crack, against closed forms and against plain quadrature."""

import math

import numpy as np
import pytest
from cracks.plain import ONE, by_quadrature, crack_of, front_of
from scipy.integrate import quad, simpson
from scipy.optimize import brentq, minimize_scalar

from autofret.cracks.deepening import Deepening
from autofret.cracks.growth import STOPS, Sizes
from autofret.cracks.laws import Paris
from autofret.cracks.quadrature import integrate
from autofret.numerics import column


def grow(crack, pressure, lowest=0, depth=0.5, exponent=3, toughness=150, threshold=0, limit=None):
    front = front_of(crack, pressure, lowest, Paris(1e-11, exponent, threshold), toughness)
    life = Deepening(front, Sizes(column(depth), None, column(limit or 0.8 * crack.thickness))).life
    return STOPS[life.stop[0]], life.depth[0], life.cycles[0]


def plain_life(outer, distance, stress, faces, pressure, lowest, depth, exponent, toughness, threshold):
    crack = crack_of(outer)

    def intensity(a, p):
        def load(x):
            return np.interp(x, distance, stress) + p * ((1 + (outer / (50 + x)) ** 2) / (outer**2 / 2500 - 1) + faces)

        return by_quadrature(crack, a, load, distance)

    def swing(a):
        return intensity(a, pressure) - max(intensity(a, lowest), 0)

    tests = {"fracture": lambda a: intensity(a, pressure) - toughness, "arrest": lambda a: threshold - swing(a)}
    stop, end, before = "depth_limit", 0.8 * (outer - 50), depth
    for a in np.geomspace(depth, end, 60):
        if held := [name for name, test in tests.items() if test(a) >= 0]:
            stop, end = held[0], brentq(tests[held[0]], before, a) if a > depth else depth
            break
        before = a
    if end == depth or (stop == "arrest" and not threshold):
        return stop, end, 0 if end == depth else math.inf
    kinks = distance[(distance > depth) & (distance < end)]
    return stop, end, quad(lambda a: 1e8 / swing(a) ** exponent, depth, end, points=kinks, epsrel=1e-6, limit=200)[0]


def random_problem(seed):
    random = np.random.default_rng(seed)
    outer = 50 * random.uniform(1.1, 5)
    distance = (outer - 50) * np.concatenate([[0], np.sort(random.uniform(0.02, 0.9, 3)), [1]])
    stress = random.uniform([-500, -700, -300, -100, 0], [0, -100, 200, 300, 300])
    pressure = random.uniform(150, 400) * (1 - (50 / outer) ** 2)
    duty = pressure, pressure * random.choice([0, 0.7]), (outer - 50) * random.uniform(0.002, 0.03)
    resistance = random.uniform(2, 4), random.uniform(60, 300), random.choice([0, 2.0])
    return (outer, distance, stress, int(random.random() < 0.8)), (*duty, *resistance)


@pytest.mark.parametrize("seed", range(14))
def test_lives_agree_with_plain_quadrature(seed):
    tube, duty = random_problem(seed)
    stop, depth, cycles = plain_life(*tube, *duty)
    assert grow(crack_of(*tube), *duty) == (stop, pytest.approx(depth, rel=1e-6), pytest.approx(cycles, rel=1e-5))


def test_a_shallow_cracks_life_is_the_closed_form():
    rate = 1e-8 * (1.12152 * 300 * 8 / 3 * math.sqrt(math.pi / 1000)) ** 3
    cycles = grow(crack_of().untreated(), 300, depth=1e-5, limit=1e-3)[2]
    assert cycles == pytest.approx(2 * (1e-5**-0.5 - 1e-3**-0.5) / rate, rel=2e-4)


def test_the_first_stop_counts_though_k_falls_again():
    crack = crack_of(100, np.array([0.0, 1, 2, 50]), np.array([900.0, 900, -900, -900]))
    stop, depth, _ = grow(crack, 100, toughness=60)
    assert stop == "fracture"
    assert 0.5 < depth < 1


def test_fracture_wins_a_tie_with_arrest():
    assert grow(crack_of().untreated(), 300, 299, toughness=10, threshold=5) == ("fracture", 0.5, 0)


def test_an_arrest_between_two_steps_of_the_scan_is_found():
    crack = crack_of()

    def opening_pressure(depth):
        unit, residual = crack.intensities(ONE, np.array([[depth]]))
        return -residual.item() / unit.item()

    peak = minimize_scalar(lambda depth: -opening_pressure(depth), bounds=(5, 12), method="bounded")
    stop, depth, cycles = grow(crack, -peak.fun * (1 - 1e-9))
    assert (stop, depth, cycles) == ("arrest", pytest.approx(peak.x, rel=2e-3), math.inf)
    stop, _, cycles = grow(crack, -peak.fun * (1 + 1e-5))
    assert stop != "arrest"
    assert 1e12 < cycles < math.inf


def test_the_life_of_a_crack_whose_faces_touch_agrees_with_simpsons_rule():
    front, depth = front_of(crack_of(), 150), np.linspace(20, 40, 201)
    slowness = 1e8 / front.intensity(ONE, depth[None], None).highest.ravel() ** 3
    assert grow(crack_of(), 150, depth=20)[2] == pytest.approx(simpson(slowness, x=depth), rel=2e-4)


def test_the_integral_finds_a_narrow_peak_and_owns_up_to_a_divergence():
    width = np.array([1e-6, 0.0])
    totals = integrate(
        lambda which, x: 1 / ((x - 0.3) ** 2 + width[which, None] ** 2 + 1e-300),
        np.zeros(2),
        np.ones(2),
        np.full(2, 2e-6),
    )
    assert totals[0] == pytest.approx((math.atan(0.7e6) + math.atan(0.3e6)) * 1e6, rel=1e-5)
    assert np.isnan(totals[1])
