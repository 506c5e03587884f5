"""The figures of `fit-curve`: the data, the laws and their errors, and the reverse rule."""

import numpy as np

from autofret.calculators.fit_curve.quantities import LAW_NAMES
from autofret.chart import Axis, Figure, Panel, Series
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.result import Result
from autofret.units import FRACTION, NUMBER, STRAIN, STRESS

_INTENSITY = Axis("strain intensity", STRAIN)
_TRUE_STRESS = Axis("true stress", STRESS)
_LARGEST_ERROR_SHOWN = 0.1


def figures(result: Result) -> list[Figure]:
    """The Chaboche law comes first if it was asked for."""
    return [_chaboche(result), *_curves(result)] if "loops" in result.tables else _curves(result)


def _curves(result: Result) -> list[Figure]:
    """The forward curve, and the reverse rule if there is one. That comes first unless there is a tensile test."""
    forward = Figure("curve", "Forward curve", _forward_panels(result))
    if "reverse" not in result.tables:
        return [forward]
    reverse = Figure("reverse", "Reverse yielding", _reverse_panels(result))
    return [forward, reverse] if "test" in result.tables else [reverse, forward]


def _forward_panels(result: Result) -> list[Panel]:
    table, chosen = result.tables["curve"], result.summary.law
    strain, data = table.strain, table.get("stress")
    laws = [
        Series(
            f"{name} (written)" if name == chosen else name,
            strain,
            table[key],
            "line" if name == chosen else "dashed",
            place,
        )
        for place, name in enumerate(LAW_NAMES, 1)
        if (key := f"{name.replace('-', '_')}_stress") in table
    ]
    laws.sort(key=lambda law: law.style == "line")  # the written law is drawn on top
    series = laws if data is None else [Series("data", strain, data, "points", 0), *laws]
    stress = table[f"{chosen.replace('-', '_')}_stress"]
    plastic = strain - stress * (1 + result.summary.poisson_ratio) / (1.5 * result.summary.youngs_modulus)
    proof = np.interp(PROOF_STRAIN, np.maximum.accumulate(plastic), stress)
    knee = (stress > 0.7 * proof) & (plastic < 0.01)
    close = [each._replace(x=strain[knee], y=np.asarray(each.y)[knee]) for each in series]
    panels = [_test_panel(result)] if "test" in result.tables else []
    panels += [Panel("True curve", _INTENSITY, _TRUE_STRESS, series), Panel("Knee", _INTENSITY, _TRUE_STRESS, close)]
    if data is not None:
        errors = [(law, np.asarray(law.y) / data - 1) for law in laws]
        shown = [law._replace(y=np.where(np.abs(error) < _LARGEST_ERROR_SHOWN, error, np.nan)) for law, error in errors]
        panels.append(
            Panel("Error of each law, where below 10 %", _INTENSITY, Axis("error in stress", FRACTION), shown)
        )
    return panels


def _test_panel(result: Result) -> Panel:
    test, summary = result.tables["test"], result.summary
    proof = summary.proof_stress / summary.youngs_modulus + PROOF_STRAIN
    # After fracture an extensometer may read anything.
    shown = (test.engineering_strain > -0.01) & (test.engineering_strain < 0.1 + 5 * result.tables["curve"].strain[-1])
    series = [
        Series("as read", test.engineering_strain[shown], test.engineering_stress[shown], "line", 0),
        Series("0.2 % offset", [PROOF_STRAIN, proof], [0, summary.proof_stress], "dashed", 1),
        Series("Rp0.2", [proof], [summary.proof_stress], "marker", 1),
    ]
    if summary.uniform_elongation:
        series.append(Series("Rm", [summary.uniform_elongation], [summary.tensile_strength], "marker", 2))
    return Panel("Test", Axis("engineering strain", STRAIN), Axis("engineering stress", STRESS), series)


def _reverse_panels(result: Result) -> list[Panel]:
    table = result.tables["reverse"]
    order = np.argsort(table.peak_strain)
    x, axis = table.peak_strain[order], Axis("peak strain", STRAIN)

    def model(label: str, name: str, colour: int) -> Series:
        return Series(label, x, table[name][order], "line" if len(x) > 1 else "marker", colour)

    def measured(name: str) -> Series:
        return Series("measured", x, table[name][order], "marker", 0)

    factor = [measured("bauschinger_factor"), model("fitted", "fitted_bauschinger_factor", 1)]
    proof = [
        measured("reverse_proof_stress"),
        model("masing", "fitted_reverse_proof_stress", 1),
        model("kinematic", "kinematic_reverse_proof_stress", 2),
    ]
    panels = [
        Panel("Bauschinger factor", axis, Axis("reverse yield stress / peak stress", NUMBER), factor),
        Panel("Reverse 0.2 % proof stress", axis, _TRUE_STRESS, proof),
        Panel(
            "Error of the masing rule",
            axis,
            Axis("error", FRACTION),
            [Series("masing", x, table.error[order], "marker", 1)],
        ),
    ]
    if len(x) == 1:  # a constant factor passes through its one measurement
        panels = panels[1:2]
    if record := result.tables.get("cyclic"):
        series = [Series("record", record.true_strain, record.true_stress, "line", 0)]
        # A record that yields first in compression was mirrored.
        sign = min((1, -1), key=lambda side: np.abs(side * record.true_strain - x[0]).min())
        series.append(Series("peaks used", sign * x, sign * table.peak_stress[order], "marker", 1))
        panels.insert(0, Panel("Cyclic record", Axis("true strain", STRAIN), _TRUE_STRESS, series))
    return panels


def _chaboche(result: Result) -> Figure:
    """The law beside what it was fitted to, and both in tubes."""
    loops, tubes = result.tables["loops"], result.tables["tubes"]
    record = result.summary.law == "chaboche" and "cyclic" in result.tables
    curves = [
        Series("record" if record else "own reverse rule", loops.strain, loops.stress),
        Series("Chaboche", loops.strain, loops.chaboche_stress, "dashed"),
    ]
    stresses = [
        Series("deformation theory", tubes.wall_ratio, tubes.deformation_bore_residual_hoop_stress),
        Series("Chaboche, by flow theory", tubes.wall_ratio, tubes.bore_residual_hoop_stress, "dashed"),
    ]
    strain = Axis("true strain" if record else "strain intensity", STRAIN)
    panels = [
        Panel("Loops" if record else "Reversals from three peaks", strain, _TRUE_STRESS, curves),
        Panel("Closed tubes", Axis("wall ratio", NUMBER), Axis("residual bore hoop stress", STRESS), stresses),
    ]
    return Figure("chaboche", "Chaboche law", panels)
