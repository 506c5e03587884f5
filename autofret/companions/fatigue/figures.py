"""The figures of `fatigue`."""

import numpy as np

from autofret.chart import Axis, Figure, Panel, Series
from autofret.result import Result
from autofret.units import NUMBER, STRESS

_AMPLITUDE = Axis("stress amplitude", STRESS)


def figures(result: Result) -> list[Figure]:
    """The S-N curves and the histories; and the limit-amplitude diagram, if the case asks for it."""
    history = result.tables["history"]
    panels = [_sn_panel(result)]
    titles = {
        "damage": "Damage",
        "cyclic_yield_stress": "Cyclic yield stress",
        "virtual_strain_range": "Virtual strain range (not measurable)",
    }
    for name, title in titles.items():
        if result.summary.damage > 0 and name in history and np.isfinite(history[name]).any():
            quantity = history.quantities[name]
            series = [Series(quantity.label, history.applied_cycles, history[name])]
            panels.append(Panel(title, Axis("cycles", NUMBER), Axis(quantity.label, quantity.kind), series))
    drawn = [Figure("life", "High-cycle fatigue (modified model)", panels)]
    if "diagram" in result.tables:
        drawn.append(Figure("diagram", "Limit-amplitude diagram", [_diagram_panel(result)]))
    return drawn


def _sn_panel(result: Result) -> Panel:
    curve = result.tables["sn_curve"]
    lives = curve.constant_amplitude_cycles
    series = [
        Series("new, no mean stress", lives, curve.amplitude, colour=0),
        Series("points it is fitted to", lives[[0, -1]], curve.amplitude[[0, -1]], "points", 0),
    ]
    if result.summary.damage > 0 and not result.summary.failed:
        series.append(Series("after the programme", curve.residual_cycles, curve.amplitude, "dashed", 1))
    return Panel("S-N curve", Axis("cycles to failure", NUMBER, log=True), _AMPLITUDE, series)


def _diagram_panel(result: Result) -> Panel:
    diagram, steps = result.tables["diagram"], result.table
    series = [Series("this model", diagram.mean, diagram.limit_amplitude)]
    for name, quantity in diagram.quantities.items():
        if name not in ("mean", "limit_amplitude"):
            series.append(Series(quantity.label, diagram.mean, diagram[name], "dashed"))
    series.append(Series("steps", steps.mean, steps.amplitude, "points"))
    return Panel("Amplitude endured (the model's line is untested)", Axis("mean stress", STRESS), _AMPLITUDE, series)
