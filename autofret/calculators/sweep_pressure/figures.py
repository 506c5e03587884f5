"""The figures of `sweep-pressure`."""

import numpy as np

from autofret.calculators.tube.case import Case
from autofret.calculators.tube.figures import RADIUS, against_pressure, material_curves
from autofret.chart import Axis, Figure, Panel, Series, titled
from autofret.result import Columns, Result
from autofret.units import STRESS

MOST_PROFILES = 5


def figures(result: Result) -> list[Figure]:
    """The results against the pressure, some profiles, and the material's curves."""
    case, strain = result.case, float(np.nanmax(result.table.bore_strain))
    return [against_pressure(result, result.table), _profiles(case, result.profile), material_curves(result, strain)]


def _profiles(case: Case, profile: Columns) -> Figure:
    steps, system = np.unique(profile.step), case.output.units
    chosen = np.unique(steps[np.linspace(0, len(steps) - 1, MOST_PROFILES + 1).round().astype(int)[1:]])
    panels = []
    for name in ("residual_hoop_stress", "unloading_modulus", "elastic_range"):
        series = []
        for rows in (profile.step == step for step in chosen):
            label = STRESS.written(profile.pressure[rows][0], system, digits=4)
            series.append(Series(label, profile.radius[rows], profile[name][rows]))
        if np.isfinite(profile[name]).any():
            label = profile.quantities[name].label
            panels.append(Panel(label.capitalize(), RADIUS, Axis(label, STRESS), series))
    return Figure("wall", titled(case.title, "profiles at some of the pressures"), panels)
