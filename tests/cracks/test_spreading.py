"""Flaws whose depth and length grow apart, against growth in small steps."""

import numpy as np
import pytest
from cracks.plain import crack_of, front_of

from autofret.cracks import spreading
from autofret.cracks.crack import Crack
from autofret.cracks.deepening import Deepening
from autofret.cracks.front import Duty, Front
from autofret.cracks.growth import ARREST, FRACTURE, Sizes
from autofret.cracks.laws import Asme, Hydrogen, Paris, Walker
from autofret.cracks.profile import Profile
from autofret.cracks.spreading import Spreading
from autofret.numerics import column
from scripts.campaign.small_steps import in_small_steps


def random_flaws(seed, law, side, count=12):
    random = np.random.default_rng(seed)

    def uniform(low, high):
        return random.uniform(low, high, (count, 1))

    inner, thickness = np.full((count, 1), 50.0), 50 * uniform(0.1, 4)
    distance = thickness * np.pad(
        np.sort(random.uniform(0.02, 0.9, (count, 3))), ((0, 0), (1, 1)), constant_values=(0, 1)
    )
    stress = random.uniform([-450, -450, -200, -100, 0], [0, -100, 200, 300, 300], (count, 5))
    profile = Profile(distance, stress, distance[:, 1:-1])
    crack = Crack(
        side,
        inner,
        inner + thickness,
        np.full((count, 1), float(side == "bore")),
        profile if side == "bore" else profile.from_outside(),
    )
    pressure = uniform(150, 400) * (1 - (inner / crack.outer) ** 2)
    duty = Duty(pressure[None], (pressure * random.choice([0, 0.6], (count, 1)))[None], np.ones((1, count, 1)))
    depth = thickness * np.exp(uniform(-4, -2))
    return Front(crack, duty, law, uniform(50, 250), uniform(600, 1500)), Sizes(
        depth, depth * np.exp(uniform(0, 3)), 0.8 * thickness
    )


def assert_as_in_small_steps(front, start, step):
    """The result is the share of the way on which one point stood, for the flaws that fail."""
    life, (stop, depth, cycles, stood) = Spreading(front, start).life, in_small_steps(front, start, step)
    fails = stop != ARREST
    assert life.stop.tolist() == stop.tolist()
    assert life.cycles[fails] == pytest.approx(cycles[fails], rel=0.01)
    assert life.depth[fails] == pytest.approx(depth[fails], rel=0.01)
    return stood[fails]


@pytest.mark.parametrize(
    ("seed", "law", "side"),
    [
        (0, Paris(1e-11, 3, 6), "bore"),
        (1, Walker(1e-11, 3, 5, gamma=0.5), "outer"),
        (2, Asme("asme-high-strength-steel"), "bore"),
        (3, Asme("asme-austenitic"), "outer"),
        (4, Hydrogen(), "bore"),
    ],
)
def test_random_lives_agree_with_small_steps(seed, law, side):
    assert len(assert_as_in_small_steps(*random_flaws(seed, law, side), step=4e-3)) >= 4


@pytest.mark.parametrize(
    ("pressure", "law", "depth", "length"),
    [
        (300, Paris(1e-11, 3, 10), 0.5, 6),  # the surface point stands, until the deepest frees it
        (300, Paris(1e-11, 3, 9.6), 0.5, 0.7),  # the reverse
        (222, Paris(1e-11, 3, 5), 1.5, 4),  # the deepest point is dragged along its threshold
        (211, Asme("asme-austenitic"), 3, 6),  # and along its closure, where this law jumps
    ],
)
def test_a_point_that_stands_for_a_while(pressure, law, depth, length):
    start = Sizes(column(depth), column(length), column(12))
    stood = assert_as_in_small_steps(front_of(crack_of(), pressure, law=law), start, step=2e-3)
    assert stood.item() > 0.02


def test_a_batch_gives_what_each_flaw_gives_alone():
    front, start = random_flaws(5, Paris(1e-11, 3, 3), "bore", count=4)
    together, crack = Spreading(front, start).life, front.crack
    for row in np.arange(4)[:, None]:
        alone = Crack("bore", crack.inner[row], crack.outer[row], crack.faces[row], crack.profile.take(row))
        duty = Duty(*(part[:, row] for part in front.duty))
        one = Spreading(
            Front(alone, duty, front.law, front.toughness[row], front.proof_stress[row]),
            Sizes(*(part[row] for part in start)),
        )
        assert np.ravel(one.life) == pytest.approx(np.array(together)[:, row].ravel(), rel=1e-6)


@pytest.mark.parametrize("pressure", [300, 215])
def test_a_very_long_flaw_lives_as_long_as_the_long_crack(pressure):
    front = front_of(crack_of(), pressure)
    long = Deepening(front, Sizes(column(0.5), None, column(40)))
    flaw = Spreading(front, Sizes(column(0.5), column(1e8), column(40)))
    assert flaw.life.stop == long.life.stop
    assert (*flaw.life.depth, *flaw.life.cycles) == pytest.approx((*long.life.depth, *long.life.cycles), rel=3e-3)
    assert flaw.cycles_to(column(3)) == pytest.approx(long.cycles_to(column(3)), rel=3e-3)


def test_a_flaw_that_lengthens_for_ever_arrests_where_the_long_crack_does():
    life = Spreading(front_of(crack_of(), 200), Sizes(column(0.5), column(3), column(40))).life
    assert np.ravel(life).tolist() == [ARREST, pytest.approx(4.289, rel=1e-3), np.inf, np.inf]


def test_a_flaw_breaks_the_tube_at_a_narrow_peak_of_k():
    crack = crack_of(100, np.array([0, 3, 3.01, 3.05, 3.06, 50]), np.array([0.0, 0, 2500, 2500, 0, 0]))
    life = Spreading(front_of(crack, 100, toughness=40), Sizes(column(0.5), column(1.5), column(40))).life
    assert life.stop == FRACTURE
    assert 3 < life.depth < 3.06


def test_a_flaw_that_takes_too_many_steps_has_no_count(monkeypatch):
    monkeypatch.setattr(spreading, "MOST_STEPS", 5)
    life = Spreading(front_of(crack_of(), 300), Sizes(column(0.5), column(3), column(40))).life
    assert np.isnan(life.to_failure)
