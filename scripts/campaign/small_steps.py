"""The growth of surface flaws in small, even steps, with no step control: a check on the solver's."""

import math

import numpy as np

from autofret.cracks.front import Front
from autofret.cracks.growth import ARREST, DEPTH_LIMIT, FRACTURE, Sizes
from autofret.numerics import Array, quietly


@quietly
def in_small_steps(front: Front, start: Sizes, step: float) -> tuple[Array, Array, Array, Array]:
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
