"""Faults after which an extensometer goes on measuring: a glitch that passes, and a slip that stays."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from autofret.exports.record import Log
from autofret.exports.signals import noise
from autofret.numerics import Array, Mask, Rows

_MOST_JUMPS = 5000  # that are paired; a channel with more is past repair
_MOST_SLIPS = 5
_BANDS = 100  # of stress, into which the first loading is cut
_WIDEST_SLIP = 12  # bands
_SMALLEST_SLIP = 1e-4
_ELASTIC_STRAINS = (4e-4, 0.04)  # a metal's strength over its modulus, even with a soft machine


def glitches(strain: Array) -> Mask:
    """Rows between a jump away from a rising strain and a jump back to where it would have been. Any unit will do."""
    found = np.zeros(len(strain), dtype=bool)
    steps = np.diff(strain)
    if len(steps) < 20 or not steps.any():
        return found
    sizes = np.abs(steps)
    smallest = max(3e-4 * np.ptp(np.percentile(strain, [2, 98])), 10 * noise(strain), 2.5 * sizes[sizes > 0].min())
    jumps = np.flatnonzero(sizes > smallest)
    windows = sliding_window_view(np.pad(steps, 7, mode="reflect"), 7)
    (outs, rates_before), (ends, rates_after) = (_abrupt(jumps, sizes, windows[jumps + side]) for side in (0, 8))
    resumed = 0
    for out, rate in zip(outs[:_MOST_JUMPS], rates_before, strict=False):
        near = slice(*np.searchsorted(ends, [out, out + max(5, len(strain) // 10)], side="right"))
        backs = ends[near]
        if out < resumed or not len(backs):
            continue
        gain = strain[backs + 1] - strain[out]
        height = np.minimum(sizes[out], sizes[backs])
        expected = (backs + 1 - out) * np.maximum(rate, rates_after[near])
        returns = (steps[backs] * steps[out] < 0) & (gain > -0.2 * height) & (gain < 0.2 * height + 1.5 * expected)
        # In between it stays away.
        away = np.minimum.accumulate(np.sign(steps[out]) * (strain[out + 1 : backs[-1] + 1] - strain[out]))
        returns &= away[backs - out - 1] > 0
        if returns.any():
            resumed = int(backs[np.argmax(returns)]) + 1
            found[out + 1 : resumed] = True
    return found


def _abrupt(jumps: Rows, sizes: Array, beside: Array) -> tuple[Rows, Array]:
    """The jumps that are far larger than the steps beside them, and the usual step there."""
    abrupt = sizes[jumps] > 5 * np.percentile(np.abs(beside), 35, axis=1)
    return jumps[abrupt], np.maximum(np.median(beside[abrupt], axis=1), 0)


def without_slips(strain: Array, load: Array, lines: Rows, log: Log) -> Array:
    """The strain with the steps in its elastic part spliced out. The load may be in any unit.

    After yield a metal is never again as stiff as before, so a step with the elastic slope on both sides is a slip.
    """
    for _ in range(_MOST_SLIPS):
        if not (slip := _first_slip(strain, load)):
            break
        first, last, size = slip
        strain = strain.copy()
        strain[last:] -= size
        share = (load[first:last] - load[first]) / (load[last] - load[first])
        strain[first:last] = strain[first] + share * (strain[last] - strain[first])
        log.warn(
            "slip-spliced",
            f"the strain steps by {100 * size:+.2g} % between lines {lines[first]} and {lines[last]}, near "
            f"{(load[first] + load[last]) / 2:.3g} MPa, and the elastic slope then goes on; this was taken for a slip "
            "of the extensometer and spliced out. If the steel did that, give --slips keep",
        )
    return strain


def _first_slip(strain: Array, load: Array) -> tuple[int, int, float] | None:
    """Two rows, and the strain that is gained between them beyond what the load accounts for."""
    if len(strain) < 12 or load.max() <= 0:
        return None
    share = load[: min(int(np.argmax(load)) + 1, len(strain))] / load.max()
    bands = np.floor(np.maximum.accumulate(share) * _BANDS)
    rising = np.flatnonzero((share * _BANDS >= bands) & (bands >= 2))
    groups = np.split(rising, np.flatnonzero(np.diff(bands[rising])) + 1)
    if len(groups) < 8:
        return None
    x, y = (np.array([values[rows].mean() for rows in groups]) for values in (share, strain))
    rows = np.array([group[len(group) // 2] for group in groups])
    compliances = (y[3:] - y[:-3]) / (x[3:] - x[:-3])
    elastic = compliances[(compliances > _ELASTIC_STRAINS[0]) & (compliances < _ELASTIC_STRAINS[1])]
    if len(elastic) < 3:
        return None
    compliance = float(np.percentile(elastic, 35))
    levels = np.diff(np.unique(np.round(np.abs(np.diff(strain[: len(share)])), 9)))
    resolution = float(levels.min()) if len(levels) > 1 else 0.0
    smallest = max(_SMALLEST_SLIP, 2.5 * resolution, 8 * noise(strain[: len(share)]))
    sides = {reach: _lines(x, y, reach) for reach in (3, 5, 10) if len(x) > 2 * reach + 1}
    for width in range(1, _WIDEST_SLIP + 1):
        for reach, (slope, scatter) in sides.items():
            low = np.arange(reach, len(x) - width - reach)
            high = low + width
            before, after, span = slope[low - reach], slope[high], x[high] - x[low]
            step = np.abs(y[high] - y[low] - span * (before + after) / 2)
            # The rows that the step takes, over those that the load needed for such a rise before it.
            delay = (rows[high] - rows[low]) / (rows[low] - rows[low - reach]) * (x[low] - x[low - reach]) / span
            # A large step that the load takes no notice of is a slip even where the curve has begun to bend.
            plain = (np.abs(delay - 1) < 0.3) & (step > 2 * span * np.maximum(before, after))
            found = (before > _ELASTIC_STRAINS[0]) & (before < (2 if width <= 2 else 1.25) * compliance)
            found &= plain | (width <= 1.2 * reach)
            found &= (after > 0.75 * before) & (after < np.where(plain | (width <= 2), 2.5, 1.3) * before)
            found &= step > 0.75 * span * np.maximum(before, after)
            found &= step > np.maximum(smallest, 12 * np.maximum(scatter[low - reach], scatter[high]))
            # The stairs of a coarse reading are no straight line.
            straight = scatter < 0.12 * slope * (x[reach:] - x[:-reach])
            found &= straight[low - reach] & straight[high]
            # A change of speed on a yield plateau also gives a short steep rise, but the load has stalled first.
            found &= ((delay < 3) | (reach == 10)) & ((delay > 0.7) | (width <= 2))
            if found.any():
                start = int(low[np.argmax(np.where(found, step, 0))])
                # One more band on each side takes in the ends of a gradual slip.
                first, last = start - 1, start + width + 1
                between = (slope[max(first - reach, 0)] + slope[min(last, len(slope) - 1)]) / 2
                size = y[last] - y[first] - between * (x[last] - x[first])
                if abs(size) > smallest:
                    return int(rows[first]), int(rows[last]), float(size)
    return None


def _lines(x: Array, y: Array, reach: int) -> tuple[Array, Array]:
    """The slope, and the largest residual, of a line through each point and the `reach` points after it."""
    xs, ys = sliding_window_view(x, reach + 1), sliding_window_view(y, reach + 1)
    xs, ys = xs - xs.mean(axis=1, keepdims=True), ys - ys.mean(axis=1, keepdims=True)
    slope = (xs * ys).sum(axis=1) / (xs * xs).sum(axis=1)
    return slope, np.abs(ys - slope[:, None] * xs).max(axis=1)
