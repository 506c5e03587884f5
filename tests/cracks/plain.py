"""K by plain quadrature between the kinks, with none of the closed forms."""

import numpy as np

from autofret.cracks.crack import Crack
from autofret.cracks.front import Duty, Front
from autofret.cracks.laws import Paris
from autofret.cracks.profile import Profile
from autofret.numerics import column

ONE = np.arange(1)
DISTANCE, STRESS = np.array([0.0, 5, 30, 50]), np.array([-450.0, -560, 170, 110])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def crack_of(outer=100.0, distance=DISTANCE, stress=STRESS, faces=1, side="bore"):
    profile = Profile(distance[None], stress[None], distance[None, 1:-1])
    return Crack(side, column(50), column(outer), column(faces), profile)


def front_of(crack, pressure, lowest=0, law=None, toughness=150):
    duty = Duty(*np.reshape([pressure, lowest, 1.0], (3, 1, 1, 1)))
    return Front(crack, duty, law or Paris(1e-11, 3), column(toughness))


def by_quadrature(crack, depth, stress_at, kinks, length=None, point=0):
    weight = crack.weights(ONE, column(depth), length and column(length))[point]
    places = np.concatenate([[0], kinks[kinks < depth], [depth]]) / depth
    edges = np.sort(np.sqrt(places if point else 1 - places))
    half = np.diff(edges)[:, None] / 2
    u = edges[:-1, None] + half * (NODES + 1)
    shape = sum(term * u**power for term, power in zip(weight.terms.ravel(), weight.powers, strict=True))
    return np.sum(half * WEIGHTS * stress_at(depth * (u**2 if point else 1 - u**2)) * shape)
