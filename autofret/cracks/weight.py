"""The weight function of one long crack at the bore of a cylinder, from the table `bore-crack-k.csv`.

    h(x) = sqrt(2/(pi (a - x))) * sum c_k (1 - x/a)^k,  k = 0..5,  c_0 = 1

The coefficients are those that reproduce the table's stress intensities G_n for the face loads (x/a)^n, n = 0..4.
"""

import functools
import math
from pathlib import Path

import numpy as np

from autofret.numerics import Array, Rows

WALL_RATIOS = (1.1, 5.0)  # the table's range
DEEPEST = 0.8  # of the wall
TERMS = 6


@functools.cache
def _table() -> tuple[Array, Array, Array]:
    """The nodes in ln(wall ratio - 1) and in relative depth, and G shaped (ratios, depths, 5)."""
    lines = Path(__file__).with_name("bore-crack-k.csv").read_text(encoding="ascii").splitlines()
    data = np.array([line.split(",") for line in lines if line[:1].isdigit()], dtype=float)
    grid = data.reshape(-1, np.count_nonzero(data[:, 0] == data[0, 0]), data.shape[1])
    return np.log(grid[:, 0, 0] - 1), grid[0, :, 1], grid[:, :, 2:]


def _cubic(nodes: Array, x: Array) -> tuple[Rows, Array]:
    """The two nodes on either side of each x, or the four at an end, and their Lagrange weights, on a new last axis."""
    first = np.minimum(np.maximum(np.searchsorted(nodes, x) - 2, 0), len(nodes) - 4)
    p, q, r, s = (nodes[first + step] for step in range(4))
    a, b, c, d = x - p, x - q, x - r, x - s
    weights = (
        b * c * d / ((p - q) * (p - r) * (p - s)),
        a * c * d / ((q - p) * (q - r) * (q - s)),
        a * b * d / ((r - p) * (r - q) * (r - s)),
        a * b * c / ((s - p) * (s - q) * (s - r)),
    )
    return first[..., None] + np.arange(4), np.stack(weights, axis=-1)


def influence_at_nodes(wall_ratio: Array) -> Array:
    """G_0..G_4 at the table's depths, shaped (cases, depths, 5), for wall ratios shaped (cases,).

    G_n is K/sqrt(pi a) under the face load (x/a)^n. It is interpolated by cubics in ln(wall ratio - 1), and holds
    within `WALL_RATIOS`.
    """
    ratios, _, values = _table()
    index, weights = _cubic(ratios, np.log(wall_ratio - 1))
    return np.asarray(np.einsum("cj,cjdn->cdn", weights, values[index]))


def at_depths(at_nodes: Array, rows: Rows, relative_depth: Array) -> Array:
    """Interpolate values shaped (cases, the table's depths, n) to a/t shaped (rows, depths); the last axis is kept.

    >>> at_depths(influence_at_nodes(np.array([1.8])), np.array([0]), column(0.33)).ravel().round(5).tolist()
    [1.31983, 0.76103, 0.56987, 0.47046, 0.40822]
    """
    index, weights = _cubic(_table()[1], relative_depth)
    values = at_nodes.reshape(-1, at_nodes.shape[2]).take(index + at_nodes.shape[1] * rows[:, None, None], axis=0)
    return np.asarray(np.einsum("rdj,rdjn->rdn", weights, values))


@functools.cache
def _moments() -> tuple[Array, Array]:
    """Euler's B(k + 1/2, n + 1): its column k = 0, and the inverse of the rest."""
    beta = np.array(
        [[math.gamma(k + 0.5) * math.factorial(n) / math.gamma(k + n + 1.5) for k in range(TERMS)] for n in range(5)]
    )
    return beta[:, 0], np.linalg.inv(beta[:, 1:])


def coefficients(influence: Array) -> Array:
    """c_0..c_5 from G_0..G_4, on the last axis. The map is linear, so it may come before or after interpolation.

    They solve sum c_k B(k + 1/2, n + 1) = pi G_n/sqrt(2) for n = 0..4, where B is Euler's beta function.

    >>> influence = at_depths(influence_at_nodes(np.array([2.0])), np.array([0]), column(0.4))
    >>> coefficients(influence).ravel().round(4).tolist()
    [1.0, 1.2316, 0.3265, -0.3008, 0.61, -0.3226]
    """
    first, inverse = _moments()
    rest = (math.pi / math.sqrt(2) * influence - first) @ inverse.T
    return np.concatenate([np.ones_like(rest[..., :1]), rest], axis=-1)
