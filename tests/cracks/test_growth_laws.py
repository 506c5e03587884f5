"""The growth laws against their formulas, written out for one point at a time."""

import math

import numpy as np
import pytest

from autofret.cracks.laws import Asme, Hydrogen, Paris, Walker

STEELS = {
    "carbon-steel": (3.80e-12, 3.07, (5, 0.8, 5, 1.8)),
    "high-strength-steel": (3.64e-12, 3.26, (6.4, 0.85, 5.5, 2)),
    "precipitation-hardened": (4.49e-12, 3.15, (6.4, 0.85, 5.5, 0)),
    "austenitic": (2.05e-12, 3.3, None),
}
RANDOM = np.random.default_rng(0)
FULL = np.exp(RANDOM.uniform(0, 4, 400))
TOP = FULL * np.append(RANDOM.uniform(-0.3, 2, 200), RANDOM.uniform(2, 20, 200))


def asme(name, top, full):
    (coefficient, m, limits), r = STEELS[name], 1 - full / top
    if top <= 0 or (limits and full <= 1.098843 * max(limits[3], min(limits[0] * (1 - limits[1] * r), limits[2]))):
        return 0
    if name == "carbon-steel":
        factor = (2.88 / (2.88 - r)) ** m if r >= 0 else (1 / (1 - r)) ** m
    elif name == "austenitic":
        factor = 1 if r < 0 else 1 + 1.8 * r if r <= 0.79 else 57.97 * r - 43.35
    elif r < 0:
        factor = (1.5 / (1.5 - r)) ** m
    else:
        factor = 1 + 3.53 * r if name == "high-strength-steel" else 1 + 3.48 * r if r < 0.67 else 30.53 * r - 17
    return coefficient * factor * full**m


def hydrogen(top, full, pressure):
    swing, r = min(top, full), max(1 - full / top, 0)
    share = pressure * math.exp(15.84 * pressure / (8.314 * 293)) / (106 * math.exp(15.84 * 106 / (8.314 * 293)))
    if swing <= 2:
        return 0
    low = 3.5e-14 * (1 + 0.4286 * r) / (1 - r) * swing**6.5 * math.sqrt(share)
    return max(6.89e-12 * swing**3, min(low, 1.5e-11 * (1 + 2 * r) / (1 - r) * swing**3.66))


def rates(law):
    return law.rate(TOP, FULL, np.array(45.0))


def expected(function):
    return pytest.approx([function(top, full) for top, full in zip(TOP, FULL, strict=True)], rel=1e-12, abs=0)


@pytest.mark.parametrize("name", STEELS)
def test_the_asme_laws(name):
    assert rates(Asme(f"asme-{name}")) == expected(lambda top, full: asme(name, top, full))


def test_the_hydrogen_law():
    assert rates(Hydrogen(2)) == expected(lambda top, full: hydrogen(top, full, 45))


def test_walkers_law():
    def walker(top, full):
        return 1e-11 * (min(top, full) / (1 - max(1 - full / top, 0)) ** 0.6) ** 3 if min(top, full) > 3 else 0

    assert rates(Walker(1e-11, 3, 3, gamma=0.4)) == expected(walker)
    assert rates(Walker(1e-11, 3, gamma=1)) == pytest.approx(rates(Paris(1e-11, 3)), rel=1e-12, abs=0)


def test_with_half_of_k_cancelled_high_strength_steel_is_1_8_times_paris_and_carbon_steel_is_paris():
    point = np.array(20.0), np.array(40.0), np.array(100.0)
    assert Asme("asme-high-strength-steel").rate(*point) / Paris(3.64e-12, 3.26).rate(*point) == pytest.approx(
        1.8, abs=0.02
    )
    assert Asme("asme-carbon-steel").rate(*point) / Paris(3.8e-12, 3.07).rate(*point) == pytest.approx(1)
