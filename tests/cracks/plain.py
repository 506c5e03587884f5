"""K by plain quadrature between the kinks, and growth in small steps: none of the closed forms, and no step control."""

import math

import numpy as np

from autofret.cracks.crack import Crack
from autofret.cracks.front import Duty, Front
from autofret.cracks.growth import ARREST, DEPTH_LIMIT, FRACTURE
from autofret.cracks.laws import Paris
from autofret.cracks.profile import Profile
from autofret.numerics import column, quietly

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


@quietly
def in_small_steps(front, start, step):
    """The stop, the depth, the cycles, and the share of the steps in which one point stood, for each of a batch.

    Each step adds `step` to the sum of the logarithms of depth and length, at the rates halfway along the last
    direction.
    """
    sizes, cycles = np.log([start.depth[:, 0], start.length[:, 0]]), np.zeros(len(front.rows))
    stop, last, (steps, stood, spent, before) = np.full(len(cycles), -1), 0 * sizes, np.zeros((4, len(cycles)))
    while len(rows := np.flatnonzero(stop < 0)):
        depth, length = np.exp(sizes[:, rows] + last[:, rows] / 2)[..., None]
        found = front.intensity(rows, depth, length)
        rates = (front.rate(rows, found) / [depth, length / 2])[..., 0]
        breaks = (front.excess(rows, found, depth, length) / front.toughness[rows])[:, 0]
        beyond = np.maximum(breaks, np.log(depth / start.depth_limit[rows])[:, 0])
        stands = (rates.sum(axis=0) == 0) | (np.log(length / depth)[:, 0] > math.log(1000))
        stop[rows] = np.select([breaks >= 0, stands, beyond >= 0], [FRACTURE, ARREST, DEPTH_LIMIT], -1)
        # The end lies between the middles of two steps.
        cycles[rows] += np.where(beyond >= 0, spent[rows] * (before[rows] / (before[rows] - beyond) - 0.5), 0)
        before[rows] = beyond
        rows, rates = rows[stop[rows] < 0], rates[:, stop[rows] < 0]
        last[:, rows] = step * rates / rates.sum(axis=0)
        sizes[:, rows] += last[:, rows]
        spent[rows] = step / rates.sum(axis=0)
        cycles[rows] += spent[rows]
        steps[rows] += 1
        stood[rows] += (rates == 0).any(axis=0)
    return stop, np.exp(sizes[0]), cycles, stood / np.maximum(steps, 1)
