"""Faults of the load in a tensile test: a kick as the specimen breaks, and a load cell that was not zeroed."""

import numpy as np

from autofret.exports.record import Log
from autofret.exports.signals import noise
from autofret.numerics import Array

_MATTERS = 0.005  # of the highest load
_FEWEST_AT_REST = 5  # rows


def fracture_kick(load: Array) -> int | None:
    """The row at which the specimen breaks, if the shock then sends the reading above the load that it carried."""
    width = max(11, int((load > 0.3 * load.max()).sum()) // 50)
    if len(load) < 3 * width:
        return None
    levels = np.median(load[: len(load) // width * width].reshape(-1, width), axis=1)
    start, level = width * int(np.argmax(levels)), float(levels.max())
    top = start + int(np.argmax(load[start:]))
    steps = np.diff(load)
    for row in range(max(start + 1, top - 3 * width, 10), top + 1):
        usual = max(np.abs(steps[row - 10 : row - 1]).max(), 1e-3 * level)
        if abs(steps[row - 1]) < 5 * usual or load[row - 1] < 0.3 * level:
            continue
        carried = load[start:row].max()
        breaks = load[row : top + width].min() < 0.3 * level
        ends_necked = top + width >= len(load) and load[row - 1] < 0.98 * carried
        if (breaks or ends_necked) and load[top] > (1 + _MATTERS) * carried:
            return row
    return None


def zero_error(strain: Array, stress: Array, log: Log) -> float:
    """The stress [MPa] to take off every reading: one that is read both before the loading and after the fracture.

    Either alone may be real, as a preload or the pull of the grips is, and only gives a warning.
    """
    peak = int(np.argmax(stress))
    highest, first = float(stress[peak]), float(np.median(stress[:3]))
    rest = _after_fracture(stress[peak:])
    remedy = "give --stress-offset with the stress that is read at no load, or 0"
    if rest is None:
        # A strain that was zeroed at no load too shows that a compression at the start is real.
        if first >= -0.02 * highest or abs(strain[np.argmax(stress >= 0)]) < 0.5 * abs(strain[0]):
            return 0.0
    elif abs(rest) < _MATTERS * highest:
        return 0.0
    elif min(abs(first - rest), abs(stress[0] - rest)) < 0.25 * abs(rest):
        log.warn(
            "load-zeroed",
            f"the stress reads {rest:.3g} MPa both before the loading and after the fracture, so the load cell was "
            f"not zeroed, and that was taken off every stress; to change it, {remedy}",
        )
        return rest
    sign = f"starts at {first:.3g} MPa" if rest is None else f"rests at {rest:.3g} MPa after the fracture"
    log.warn("load-not-zeroed", f"the stress {sign}. If the load cell was not zeroed, all are as far out; {remedy}")
    return 0.0


def _after_fracture(stress: Array) -> float | None:
    """The steady reading after a sudden fall from the first row's, the highest; None if there is none."""
    broken = int(np.argmax(stress < 0.25 * stress[0]))
    if not broken or stress[max(broken - 5, 0)] - stress[broken] < 0.25 * stress[0]:
        return None
    if len(stress) - broken < _FEWEST_AT_REST:
        return 0.0 if abs(stress[-1]) < _MATTERS * stress[0] else None
    rest = stress[-max((len(stress) - broken) // 2, _FEWEST_AT_REST - 1) :]
    level, spread = float(np.median(rest)), float(np.ptp(np.percentile(rest, [10, 90])))
    if spread > 0.003 * stress[0] + 4 * noise(rest):
        return None
    return level if abs(level) > spread else 0.0
