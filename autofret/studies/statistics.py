"""The statistics of samples. An unlimited value is +inf, and counts as the largest."""

import math

import numpy as np
from numpy.typing import ArrayLike

from autofret.numerics import Array

_TAIL = 0.025  # on each side of 95 % bounds


def quantiles(values: Array, shares: ArrayLike) -> Array:
    """Interpolated between neighbours, and unlimited only beyond the share of the values that are finite.

    >>> quantiles(np.array([10.0, 30.0, np.inf, np.inf, np.inf]), [0.125, 0.4, 0.5]).tolist()
    [20.0, 30.0, inf]
    """
    wanted, finite = np.asarray(shares, dtype=float), np.isfinite(values)
    if not finite.any():
        return np.full(wanted.shape, math.inf)
    found = np.quantile(np.minimum(values, values[finite].max()), wanted, overwrite_input=True)
    return np.where(wanted > finite.sum() / len(values), math.inf, found)


def standard_deviation(values: Array) -> float:
    """Unlimited if some values are; NaN if all are, or if there is only one."""
    if len(values) < 2 or np.isinf(values).all():
        return math.nan
    return math.inf if np.isinf(values).any() else float((values - values[0]).std(ddof=1))


def share_with_bounds(name: str, count: int, rows: int, samples: int | None) -> dict[str, float]:
    """The share that `count` is of the rows; of random `samples`, also its 95 % bounds as `<name>_low` and `_high`.

    They are Clopper and Pearson's, which hold even for a count of none or all. Each point of a grid gets the same
    samples, so it is their number, and not that of the rows, that says how much is known.
    """
    if samples is None:
        return {name: count / rows}
    from scipy.special import betaincinv  # here, as it takes longer to import than a small study to run

    hits = count * samples / rows
    low = float(betaincinv(hits, samples - hits + 1, _TAIL)) if count else 0.0
    high = float(betaincinv(hits + 1, samples - hits, 1 - _TAIL)) if count < rows else 1.0
    return {name: count / rows, f"{name}_low": low, f"{name}_high": high}
