"""The figures of `life`, and of the criterion `life`."""

from __future__ import annotations

import numpy as np

from autofret.calculators.life.calculator import lives
from autofret.calculators.life.case import LifeCase
from autofret.calculators.tube.batches import process_for
from autofret.calculators.tube.case import Autofrettage, Case
from autofret.calculators.tube.figures import titled
from autofret.chart import Axis, Band, Figure, Panel, Series
from autofret.cylinder.collapse import collapse
from autofret.cylinder.search import span
from autofret.result import Result
from autofret.units import LENGTH, NUMBER, STRESS, STRESS_INTENSITY

_DEPTH = Axis("crack depth", LENGTH)
_TREATED, _UNTREATED = "with residual stress", "without autofrettage"
_PRESSURES = 61


def figures(result: Result) -> list[Figure]:
    """K, its range and the cycles against depth, and the residual stress."""
    case, table, summary = result.case, result.table, result.summary
    assert isinstance(case, LifeCase)
    crack, depth = case.checked()[1], table.depth

    def pair(name: str) -> list[Series]:
        untreated = table[f"{name}_without_autofrettage"]
        return [Series(_TREATED, depth, table[name], colour=0), Series(_UNTREATED, depth, untreated, colour=1)]

    def level(label: str, value: float) -> Series:
        return Series(label, depth[[0, -1]], [value, value], "dashed", 6)

    def end(ending: str, colour: int) -> Series:
        label, cycles = summary[f"stop{ending}"].replace("_", " "), summary[f"cycles{ending}"]
        label += ", untreated" if ending else ""
        return Series(label, [summary[f"final_depth{ending}"]], [cycles or np.nan], "marker", colour)

    highest = [
        *pair("stress_intensity"),
        Series("residual stress alone", depth, table.residual_stress_intensity, colour=2),
    ]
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
    return [Figure("growth", titled(case, "growth of the bore crack"), panels)]


def against_pressure(case: Case, optimum: Result) -> Figure:
    """The life and the bore's residual stress over the range that `optimal-pressure` searched."""
    process, best = process_for([case]), optimum.summary
    useful = span(process, collapse(process.tube))
    strains = np.geomspace(useful.first.bore_strain[0, 0], useful.last.bore_strain[0, 0], _PRESSURES)
    loads = (Autofrettage.model_construct(bore_strain=strain) for strain in np.union1d(strains, best.bore_strain))
    found = lives([case.model_copy(update={"autofrettage": load}) for load in loads], False).columns
    pressure, axis = found["pressure"], Axis("autofrettage pressure", STRESS)
    arrested = np.diff(found["stop"] == "arrest", prepend=False, append=False).nonzero()[0].reshape(-1, 2)
    bands = [Band("arrest: unlimited life", pressure[first], pressure[after - 1]) for first, after in arrested]
    untreated = np.nan if best.stop_without_autofrettage == "arrest" else best.cycles_without_autofrettage
    life = [
        Series("life", pressure, found["cycles_to_failure"]),
        Series(_UNTREATED, pressure[[0, -1]], [untreated, untreated], "dashed"),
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
    return Figure("life", titled(case, "life against the autofrettage pressure"), panels)
