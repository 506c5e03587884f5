"""The figure of `history`."""

from typing import Literal

import numpy as np

from autofret.calculators.tube.figures import RADIUS, stress_panel
from autofret.chart import Axis, Figure, Panel, Series, titled
from autofret.result import Columns, Result
from autofret.units import NUMBER, STRESS

MOST_PROFILES = 6


def figures(result: Result) -> list[Figure]:
    """The hoop stress after the steps without and with pressure, the bore step by step, and the last state."""
    table, profile = result.table, result.profile
    panels = []
    for title, chosen in (("Without pressure", table.pressure == 0), ("Under pressure", table.pressure != 0)):
        rows = np.flatnonzero(chosen)
        if len(rows) > MOST_PROFILES:
            rows = rows[np.linspace(0, len(rows) - 1, MOST_PROFILES).round().astype(int)]
        series = []
        for row in rows:
            mine = profile.step == table.step[row]
            label = f"{table.step[row]}: {table.name[row][:30] or table.action[row]}"
            style: Literal["dashed", "line"] = "dashed" if table.plastic_zone[row] == 0 and row else "line"
            series.append(Series(label, profile.radius[mine], profile.hoop_stress[mine], style))
        if series:
            panels.append(Panel(title, RADIUS, Axis("hoop stress", STRESS), series))
    bore = [
        Series("bore hoop stress", table.step, table.bore_hoop_stress, "points"),
        Series("pressure", table.step, table.pressure, "points"),
    ]
    last = profile.step == table.step[-1]
    panels += [
        Panel("After each step", Axis("step", NUMBER), Axis("stress", STRESS), bore),
        stress_panel(
            "At the end", Columns(profile.quantities.values(), {name: profile[name][last] for name in profile})
        ),
    ]
    return [Figure("history", titled(result.case.title, "stresses through the history"), panels)]
