"""Fracture curves: the closed-form loads against crack length, as a table and as a figure."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import cast

import numpy as np

from autofret.chart import Axis, Band, Figure, Panel, Series
from autofret.companions.plate.case import PlateCase
from autofret.companions.plate.model import DEEPEST_ACCURATE_CRACKS, Branches
from autofret.companions.plate.quantities import CURVES
from autofret.result import Columns, Result
from autofret.units import LENGTH, STRESS


def fracture_curves(case: PlateCase) -> Columns:
    """The loads from no crack to no ligament, ends left out; in an infinite plate, around the case's crack length."""
    plate, t, points = case.cracked_plate(), case.ductility().parameter, case.output.points
    if math.isinf(plate.width):
        lengths = plate.crack_length * np.geomspace(0.1, 10, points)
    else:
        lengths = np.linspace(0, plate.width / 2, points + 2)[1:-1]
    plate = replace(plate, crack_length=lengths)
    states = {"brittle": plate.brittle(), **(plate.closed_form(t) if t else Branches())._asdict()}
    scale = np.full(points, case.material.yield_stress)
    stresses = {f"{name}_stress": scale * state.stress_ratio for name, state in states.items()}
    return Columns(CURVES, {"cracked_fraction": plate.cracked_fraction, "crack_length": lengths, **stresses})


def figures(result: Result) -> list[Figure]:
    """The fracture curves, with this plate's loads and the applied stress on them."""
    case, summary = cast(PlateCase, result.case), result.summary
    curves, length, half_width = fracture_curves(case), case.plate.crack_length, case.plate.width / 2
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
