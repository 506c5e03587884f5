"""An adaptive Gauss-Legendre rule that does the integrals of a whole batch at once."""

from collections.abc import Callable

import numpy as np

from autofret.numerics import Array, Rows, gauss_rule

_POINTS = 6
_MOST_HALVINGS = 50
_MOST_PIECES = 2000  # that one integral may have unsettled at a time


def integrate(function: Callable[[Rows, Array], Array], low: Array, high: Array, tolerance: Array) -> Array:
    """The integrals of a positive function from each `low` to its `high`; NaN for one that does not settle.

    `function(which, x)` gets abscissae shaped (pieces, points), and for each piece the number of its integral. Each
    integral has its own relative `tolerance`.

    >>> ends, tolerance = (np.zeros(2), np.full(2, 3.0)), np.full(2, 1e-6)
    >>> integrate(lambda which, x: x ** (1 + which[:, None]), *ends, tolerance).round(6).tolist()  # x and x^2
    [4.5, 9.0]
    """
    nodes, weights = gauss_rule(_POINTS)
    halves = np.concatenate([nodes, 1 + nodes]) / 2
    totals, which, width = np.zeros(len(low)), np.arange(len(low)), high - low
    whole = width * (function(which, low[:, None] + width[:, None] * nodes) @ weights)
    for _ in range(_MOST_HALVINGS):
        values = function(which, low[:, None] + width[:, None] * halves)
        parts = width[:, None] / 2 * (values.reshape(-1, 2, _POINTS) @ weights)
        both = parts.sum(axis=1)
        # A piece with a corner in it never settles by its own measure, but soon ceases to matter to its integral.
        unsettled = np.abs(both - whole) > tolerance[which] * (both + 0.02 * totals[which])
        totals += np.bincount(which[~unsettled], both[~unsettled], len(totals))
        totals[np.bincount(which[unsettled], minlength=len(totals)) > _MOST_PIECES] = np.nan
        unsettled &= np.isfinite(totals[which])
        which, width = np.repeat(which[unsettled], 2), np.repeat(width[unsettled] / 2, 2)
        whole = parts[unsettled].ravel()
        if not len(which):
            break
        low = np.repeat(low[unsettled], 2)
        low[1::2] += width[1::2]
    totals[which] = np.nan
    return totals
