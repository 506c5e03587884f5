"""The figure of the criterion `life`. The other figures of `optimal-pressure` are those of any tube."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autofret.calculators.life.figures import UNTREATED
from autofret.calculators.tube.figures import marked
from autofret.chart import Axis, Band, Figure, Panel, Series, titled
from autofret.result import Result
from autofret.units import NUMBER, STRESS


def life_against_pressure(optimum: Result, found: Mapping[str, Any]) -> Figure:
    """The life and the bore's residual stress. `found` has the summaries of `life` over the range searched."""
    case, best = optimum.case, optimum.summary
    pressure, axis = found["pressure"], Axis("autofrettage pressure", STRESS)
    arrested = np.diff(np.isinf(found["cycles_to_failure"]), prepend=False, append=False).nonzero()[0].reshape(-1, 2)
    bands = [Band("arrest: unlimited life", pressure[first], pressure[after - 1]) for first, after in arrested]
    untreated = best.cycles_to_failure_without_autofrettage or np.nan
    flaws = [Series("life", pressure, found["cycles_to_failure"])]
    if case.outer_crack:
        bore = np.where(found["stop"] == "arrest", np.nan, found["cycles"])
        flaws = [
            Series("bore flaw", pressure, bore),
            Series("outer flaw", pressure, found["outer_cycles_to_failure"], colour=3),
        ]
    life = [
        *flaws,
        Series(UNTREATED, pressure[[0, -1]], [untreated, untreated], "dashed"),
        Series("optimum", [best.pressure], [best.cycles_to_failure or np.nan], "marker", 2),
    ]
    stress = [
        Series("after release", pressure, found["bore_residual_hoop_stress"]),
        Series("optimum", [best.pressure], [best.bore_residual_hoop_stress], "marker", 2),
    ]
    panels = [
        Panel("Crack-growth life", axis, Axis("cycles", NUMBER, log=True), life, bands),
        Panel("Bore", axis, Axis("residual hoop stress", STRESS), stress, bands),
    ]
    panels = [marked(panel, optimum) for panel in panels]
    return Figure("life", titled(case.title, "life against the autofrettage pressure"), panels)
