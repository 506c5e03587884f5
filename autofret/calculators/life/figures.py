"""The figures of `life`."""

import numpy as np

from autofret.chart import Axis, Band, Figure, Panel, Series, titled
from autofret.result import Result
from autofret.units import LENGTH, NUMBER, STRESS, STRESS_INTENSITY

_DEPTH = Axis("crack depth", LENGTH)
_TREATED, UNTREATED = "with residual stress", "without autofrettage"


def figures(result: Result) -> list[Figure]:
    """K, its range and the cycles against depth, and the residual stress."""
    case, table, summary = result.case, result.table, result.summary
    crack, depth = case.checked()[1], table.depth

    def pair(name: str) -> list[Series]:
        untreated = table[f"{name}_without_autofrettage"]
        return [Series(_TREATED, depth, table[name], colour=0), Series(UNTREATED, depth, untreated, colour=1)]

    def level(label: str, value: float) -> Series:
        return Series(label, depth[[0, -1]], [value, value], "dashed", 6)

    def end(ending: str, colour: int) -> Series:
        label, cycles = summary[f"stop{ending}"].replace("_", " "), summary[f"cycles{ending}"]
        label += ", untreated" if ending else ""
        return Series(label, [summary[f"final_depth{ending}"]], [cycles or np.nan], "marker", colour)

    alone = Series("residual stress alone", depth, table.residual_stress_intensity, colour=2)
    highest = [*pair("stress_intensity"), alone]
    if crack.toughness < 2 * table.stress_intensity_without_autofrettage.max():
        highest.append(level("toughness", crack.toughness))
    ranges = pair("stress_intensity_range") + ([level("threshold", crack.threshold)] if crack.threshold else [])
    counts = np.concatenate([table.cycles, table.cycles_without_autofrettage])
    cycles = [*pair("cycles"), end("", 0), end("_without_autofrettage", 1)]
    beyond = [Band("not reached with residual stress", summary.final_depth, depth[-1])]
    radius = result.profile.radius
    panels = [
        Panel("At the highest pressure", _DEPTH, Axis("stress intensity K", STRESS_INTENSITY), highest, beyond),
        Panel("Over the cycle", _DEPTH, Axis("range of K", STRESS_INTENSITY), ranges, beyond),
        Panel("Growth", _DEPTH, Axis("cycles", NUMBER, log=bool((counts > 0).any())), cycles, beyond),
        Panel(
            "Residual stress",
            Axis("radius", LENGTH),
            Axis("hoop stress", STRESS),
            [Series("uncracked tube", radius, result.profile.residual_hoop_stress)],
            [Band("crack at its final depth", radius[0], radius[0] + summary.final_depth)],
        ),
    ]
    return [Figure("growth", titled(case.title, "growth of the bore crack"), panels)]
