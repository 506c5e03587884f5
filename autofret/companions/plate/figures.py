"""The figure of `plate-fracture`."""

import math

import numpy as np

from autofret.chart import Axis, Band, Figure, Panel, Series
from autofret.companions.plate.model import DEEPEST_ACCURATE_CRACKS
from autofret.result import Columns, Result
from autofret.units import LENGTH, STRESS


def figures(result: Result, curves: Columns) -> list[Figure]:
    """The fracture curves, with this plate's loads and the applied stress on them."""
    case, summary = result.case, result.summary
    length, half_width = case.plate.crack_length, case.plate.width / 2
    series, loads = [], []
    for colour, name in enumerate(("quasi_brittle_stress", "quasi_ductile_stress", "brittle_stress")):
        if np.isfinite(curves[name]).any():
            label = curves.quantities[name].label
            series.append(Series(label, curves.crack_length, curves[name], "dashed" if colour else "line", colour))
        if summary[name] is not None:
            loads.append(summary[name])
    series.append(Series(f"this plate ({summary.method})", [length] * len(loads), loads, "points", 3))
    if case.load and case.load.stress:
        series.append(Series("applied stress", [length], [case.load.stress], "marker", 4))
    infinite = math.isinf(half_width)
    bands = [] if infinite else [Band("less accurate", DEEPEST_ACCURATE_CRACKS * half_width, half_width)]
    x, y = Axis("length of each crack", LENGTH, log=infinite), Axis("remote stress", STRESS, log=True)
    return [
        Figure("curves", "Plate with two edge cracks", [Panel("Fracture curves (closed forms)", x, y, series, bands)])
    ]
