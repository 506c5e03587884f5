"""Faults and turns in raw channels: stray readings, reversals, and an extensometer that stops measuring."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from autofret.errors import CaseError
from autofret.numerics import Array, Mask

_SOFTEST_UNLOADING = 5e3  # [MPa] of a specimen together with a soft machine
_LONGEST_SPIKE = 5  # rows
_STILL = 1.5e-4  # the strain within which a parked extensometer flickers
_PRELOAD, _LOADED = 0.2, 0.5  # of a cyclic record's highest load
_LOOP_CLOSES = 0.04  # of its ranges of load and strain


def noise(values: Array) -> float:
    """The standard deviation of a channel's scatter, from its second differences."""
    return float(np.median(np.abs(np.diff(values, 2)))) / 1.65 if len(values) > 20 else 0.0


def _nearby_steps(steps: Array) -> Array:
    """For each step, the largest of the four steps on either side."""
    windows = sliding_window_view(np.pad(np.abs(steps), 4), 9)
    return np.asarray(np.maximum(windows[:, :4].max(axis=1), windows[:, -4:].max(axis=1)))


def spikes(values: Array) -> Mask:
    """Up to five readings in a row that are far from those on both sides, where the channel is otherwise smooth."""
    found = np.zeros(len(values), dtype=bool)
    if len(values) < 12:
        return found
    steps = np.diff(values)
    scale = np.ptp(np.percentile(values, [2, 98]))
    smallest = max(0.003 * scale, 5 * noise(values))
    large = np.flatnonzero(np.abs(steps) > smallest)
    around = np.pad(np.abs(steps), 4)
    for width in range(1, min(_LONGEST_SPIKE, 1 + len(values) // 30) + 1):
        out = large[large + width < len(steps)]
        inside = values[out[:, None] + np.arange(1, width + 1)]
        before, after = values[out], values[out + width + 1]
        height = np.maximum(
            inside.min(axis=1) - np.maximum(before, after), np.minimum(before, after) - inside.max(axis=1)
        )
        nearby = around[out[:, None] + np.r_[0:4, width + 5 : width + 9]].max(axis=1)
        found[out[height > np.maximum(smallest, 5 * nearby), None] + np.arange(1, width + 1)] = True
    # Sizes or results in the first rows: the channel jumps back from them, and only then sets out.
    for row in large[large < 3]:
        backward = steps[row] * (np.median(values) - values[row + 1]) < 0
        if backward and abs(steps[row]) > max(0.02 * scale, 10 * np.abs(steps[row + 1 : row + 6]).max()):
            found[: row + 1] = True
    return found


def is_idle(values: Array) -> bool:
    """Whether a channel holds only noise: each reading is about as far from the next as from any other."""
    values = values[np.isfinite(values)]
    if len(values) < 30:
        return False
    values = np.clip(values, *np.percentile(values, [2, 98]))
    return bool(np.var(np.diff(values)) > 1.3 * np.var(values))


def turning_points(values: Array, threshold: float) -> list[int]:
    """The rows at which a channel turns back by more than `threshold`."""
    turns: list[int] = []
    numbers = values.tolist()
    extreme, direction = 0, 0
    for row, value in enumerate(numbers):
        change = value - numbers[extreme]
        if change * direction > 0:
            extreme = row
        elif abs(change) > threshold:
            turns += [extreme] if direction else []
            extreme, direction = row, 1 if change > 0 else -1
    return turns


def is_cyclic(load: Array) -> bool:
    """Whether the load goes well into both tension and compression. The ringing after a fracture does not count."""
    if len(load) < 10:
        return False
    level = 0.2 * np.abs(load).max()
    compressed = np.flatnonzero(load < -level)
    if 0 < len(compressed) < 0.03 * len(load) and load[max(compressed[0] - 1, 0)] - load[compressed[0]] > 2.5 * level:
        return False
    return all(sliding_window_view(sign * load > level, 3).all(axis=1).any() for sign in (1, -1))


def extensometer_end(
    strain: Array, stress: Array, travel: Array | None = None, spans: Array | None = None
) -> tuple[int, str] | None:
    """The first row before maximum force from which the strain is no measurement, and what it does there.

    `travel` is the crosshead's. A jump that it shares is the specimen's own. `spans` counts the rows that each step
    stands for, where some with no strain were cut or the logging paused.
    """
    peak = int(np.argmax(stress))
    start = int(np.argmax(stress >= 0.25 * stress[peak]))
    last = min(peak, len(strain) - 1)
    ends = [(len(strain), "is empty")] if len(strain) <= peak else []
    if last - start >= 8:
        strain, stress = strain[: last + 1], stress[: last + 1]
        scatter = 6 * noise(strain)
        steps = np.diff(strain)
        rates = steps if spans is None else np.where(steps > 0, steps / spans[:last], steps)
        jumps = (np.abs(steps) > 0.001 + scatter) & (np.abs(rates) > 6 * _nearby_steps(rates))
        jumps &= np.abs(steps) > np.abs(np.diff(stress)) / _SOFTEST_UNLOADING
        # Under force control, a specimen runs through its yield plateau between two readings.
        still_elastic = strain[:-1] - strain[start] < stress[:-1] / 150e3
        jumps &= ~(still_elastic & (steps > 0) & (steps < 0.04))
        # After a pause in logging, the stress has gone on up its curve too.
        jumps &= ~((steps > 0) & (steps < 0.04) & (np.diff(stress) > 3 * _nearby_steps(np.diff(stress))))
        if travel is not None:
            moves = np.diff(travel[: last + 1])
            jumps &= ~(np.abs(moves) > 3 * _nearby_steps(moves))
        jumps[:start] = False
        ends += [(int(row) + 1, "jumps") for row in np.flatnonzero(jumps)[:1]]

        loaded, force = strain[start:], stress[start:]
        unloading = (np.maximum.accumulate(force) - force) / _SOFTEST_UNLOADING
        falls = np.flatnonzero(np.maximum.accumulate(loaded) - loaded > 0.001 + scatter + unloading)
        ends += [(start + int(np.argmax(loaded[:row])) + 1, "falls back") for row in falls[:1]]

        moving = np.flatnonzero(np.abs(strain - strain[-1]) > max(_STILL, 6 * noise(strain[-30:])))
        if len(moving) and (frozen := int(moving[-1]) + 1) <= last - 4:
            before = strain[frozen] - strain[max(2 * frozen - last, start)]
            if stress[-1] - stress[: frozen + 1].max() > 0.002 * stress[-1] and before > 0.001 + 3 * scatter:
                settled = np.abs(strain[frozen:] - strain[-1]) <= 2e-5 + 6 * noise(strain[-30:])
                ends.append((frozen + int(np.argmax(settled)), "stands still"))
    return min(ends, key=lambda end: end[0], default=None)


def continue_from_travel(strain: Array, stress: Array, travel: Array, spans: Array, plastic_from: int) -> Array | None:
    """The strain carried on to the last row by the crosshead, or None if the two did not move in step.

    Over the later half of the plastic strain that both recorded, from the row `plastic_from`, the strain must be a
    straight line of the travel. Uniform straining keeps that line up to maximum force.
    """
    end = len(strain)
    if plastic_from >= end or strain[-1] - strain[plastic_from] < 0.008:
        return None
    first = plastic_from + int(np.argmax(strain[plastic_from:] >= (strain[plastic_from] + strain[-1]) / 2))
    x, y = travel[first:end] - travel[end - 1], strain[first:]
    if len(x) < 5 or np.ptp(x) == 0:
        return None
    slope = float(np.cov(x, y)[0, 1] / np.var(x, ddof=1))
    if slope <= 0 or np.std(y - slope * x) > 0.03 * np.ptp(y):
        return None
    carried = np.concatenate([strain, strain[-1] + slope * (travel[end:] - travel[end - 1])])
    return None if extensometer_end(carried, stress, spans=spans) else carried


def check_starts_unstrained(strain: Array, load: Array) -> None:
    """Refuse a cyclic record that starts within a loop: under load, or off zero at a point that it comes back to.

    Any units will do.
    """
    x, y = ((values - values[0]) / max(np.ptp(values), 1e-300) for values in (strain, load))
    first = abs(load[0]) / np.abs(load).max()
    off_zero = first > _PRELOAD or abs(strain[0]) > _LOOP_CLOSES * np.ptp(strain)
    later = np.arange(np.argmax(np.abs(x) > 0.4), len(x) - 0.95, 0.1)  # between the rows too
    distance = np.hypot(*(np.interp(later, np.arange(len(x)), values) for values in (x, y)))
    # A single loop ends a row or two short of its start.
    ends_near = np.hypot(x[-1], y[-1]) < 2.5 * min(np.hypot(x[-1] - x[-2], y[-1] - y[-2]), _LOOP_CLOSES)
    if first > _LOADED or (off_zero and (ends_near or (distance < _LOOP_CLOSES).any())):
        raise CaseError(
            "the cyclic record starts within a loop, as a stabilised one does, so it lacks the first loading and the "
            "first reversal, which are what an autofrettage sees; export the test from its start"
        )


def first_loading(load: Array) -> slice:
    """The rows of a cyclic record up to its first turn at over half of the highest load."""
    level = np.abs(load).max()
    turns = [row for row in turning_points(load, 0.4 * level) if abs(load[row]) > 0.5 * level]
    return slice(0, (turns[0] if turns else int(np.argmax(np.abs(load)))) + 1)
