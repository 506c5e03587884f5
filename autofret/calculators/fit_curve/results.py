"""The result of `fit-curve`: its summary, its tables and the material file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from autofret.calculators.fit_curve.case import FitCase
from autofret.calculators.fit_curve.chaboche import ChabocheFit
from autofret.calculators.fit_curve.quantities import (
    CURVE,
    CYCLIC,
    LAW_NAMES,
    REVERSALS,
    TEST,
    FitSummary,
    ForwardLaw,
    MasingRule,
    Properties,
)
from autofret.exports.record import Log
from autofret.fitting.bauschinger import Calibration
from autofret.fitting.card import card_text
from autofret.fitting.cyclic import Cyclic
from autofret.fitting.forward import Forward
from autofret.fitting.laws import Law
from autofret.fitting.material_file import material_text
from autofret.fitting.tensile import Tensile
from autofret.materials.curves.handbook import Handbook
from autofret.materials.curves.power import Power
from autofret.result import Columns, Result
from autofret.units import in_units

_MOST_RECORD_ROWS = 2000


@dataclass(frozen=True, eq=False)
class Fitted:
    """All that was found, before it is laid out as a result. `logs` holds what was said, by topic."""

    forward: Forward
    law: Law
    tensile: Tensile | None
    cyclic: Cyclic | None
    calibration: Calibration | None
    logs: dict[str, Log]
    chaboche: ChabocheFit | None


def to_result(case: FitCase, fitted: Fitted) -> Result[FitCase, FitSummary]:
    """The main table has a row for each law."""
    elasticity = fitted.law.curve.elasticity
    values: dict[str, Any] = dict.fromkeys(Properties.DECLARED)
    values |= {"youngs_modulus": elasticity.youngs_modulus, "poisson_ratio": elasticity.poisson_ratio}
    values |= fitted.forward.properties
    if values["uniform_elongation"]:
        elastic = values["tensile_strength"] / elasticity.youngs_modulus
        values["plastic_uniform_elongation"] = values["uniform_elongation"] - elastic
    values |= _law_row(fitted.law, fitted)
    rows = [_law_row(fitted.forward.laws[name], fitted) for name in LAW_NAMES if name in fitted.forward.laws]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    if not fitted.forward.data:
        columns = {name: column for name, column in columns.items() if not name.endswith("_error")}
    tables = {"table": Columns(ForwardLaw.DECLARED.values(), columns), "curve": _curves(fitted, case.output.points)}
    if test := fitted.tensile:
        step = 1 + len(test.strain) // _MOST_RECORD_ROWS
        tables["test"] = Columns.in_order(TEST, test.strain[::step], test.stress[::step])
    if fitted.cyclic:
        tables["cyclic"] = Columns.in_order(CYCLIC, fitted.cyclic.strain, fitted.cyclic.stress)
    if calibration := fitted.calibration:
        error = np.abs(calibration.error)
        values |= dict.fromkeys(MasingRule.DECLARED) | dict(calibration.constants)
        values |= {"reverse_mean_error": error.mean(), "reverse_worst_error": error.max()}
        measured = (*calibration.reversals, calibration.measured_factor)
        fit = (calibration.fitted_factor, calibration.predicted, calibration.kinematic, calibration.error)
        tables["reverse"] = Columns.in_order(REVERSALS, *measured, *fit)
    if fitted.chaboche:
        values, tables = values | fitted.chaboche.values, tables | fitted.chaboche.tables
    summary, assumptions = FitSummary.of(values), tuple(_assumptions(case, fitted))
    warnings = tuple(
        warning.about("cyclic record") if topic == "cyclic" and case.test else warning
        for topic, log in fitted.logs.items()
        for warning in log.warnings
    )
    files = {"toml": _material_file(case, fitted, summary, warnings)}
    if case.fit.card:
        name = case.material.description or case.title or ""
        files["inp"] = card_text(fitted.law, name, [_origin(case), *_findings(summary, warnings)])
    return Result("fit-curve", case, summary, tables, warnings, assumptions, files)


def _law_row(law: Law, fitted: Fitted) -> dict[str, Any]:
    curve, data = law.curve, fitted.forward.data
    row: dict[str, Any] = {name: law.constants.get(name) for name in ForwardLaw.DECLARED}
    row |= {"law": law.name, "yield_stress": curve.yield_stress, "yield_strain": curve.yield_strain}
    row["highest_stress"] = curve.highest_stress if np.isfinite(curve.highest_stress) else None
    if isinstance(curve, Power):
        shift = curve.shift if isinstance(curve, Handbook) else law.constants.get("shift", 0.0)
        row |= {"coefficient": curve.coefficient, "exponent": curve.exponent, "shift": shift}
    if data:
        row["fit_error"], row["knee_error"] = law.worst_errors(data)
        row["rms_error"] = float(np.sqrt(np.mean(law.error(data)[data.beyond_proof] ** 2)))
    return row


def _curves(fitted: Fitted, points: int) -> Columns:
    """Each law at the strains of the data; with no data, from zero to necking, closer together at the knee."""
    data = fitted.forward.data
    if data:
        values = {"strain": data.strain, "plastic_strain": data.plastic_strain, "stress": data.stress}
    else:
        end = np.log1p(fitted.forward.properties.get("uniform_elongation") or 0.1)
        values = {"strain": end * np.linspace(0, 1, points) ** 2}
    for name, law in fitted.forward.laws.items():
        values[f"{name.replace('-', '_')}_stress"] = law.curve(values["strain"])[0]
    return Columns(CURVE, values)


def _assumptions(case: FitCase, fitted: Fitted) -> list[tuple[str, str]]:
    lines = []
    for topic, log in fitted.logs.items():
        source = getattr(getattr(case, topic), "source", None)
        notes = [*([source] if source else []), *(in_units(note, case.output.units) for note in log.notes)]
        if topic == "fit":
            notes.append(_choice(case, fitted))
        lines += [(topic.capitalize() if index == 0 else "", note) for index, note in enumerate(notes)]
    return lines


def _choice(case: FitCase, fitted: Fitted) -> str:
    name, forward = fitted.law.name, fitted.forward
    if name != forward.recommended:
        return f"{name} was asked for; the recommended law is {forward.recommended}"
    if case.certificate:
        return "recommended: handbook, the shifted power law, since the plain one overshoots at the knee"
    if name == "chaboche" and fitted.chaboche and not case.forward:
        return "the forward curve is the first loading of the Chaboche law"
    if not forward.data or (case.test and case.test.kind == "flow"):
        return "the forward curve is as given"
    if name == "table":
        return "recommended: table, since no formula is shown to fit both the knee and the whole curve"
    return f"recommended: {name}, the simplest law that fits both the knee and the whole curve"


def _origin(case: FitCase) -> str:
    sources = ["certificate values"] if case.certificate else ["a Hollomon curve"] if case.hollomon else []
    sources += [table.source for table in (case.test, case.cyclic, case.reverse) if table and table.source]
    return f"Written by autofret fit-curve{' from ' if sources else ''}{' and '.join(sources)}."


def _findings(summary: FitSummary, warnings: tuple[str, ...]) -> list[str]:
    """The engineering properties and the warnings, as comments for a file."""
    stated = (
        ("Rp0.2", "proof_stress", 1, "MPa"),
        ("Rm", "tensile_strength", 1, "MPa"),
        ("Agt", "uniform_elongation", 100, "%"),
    )
    values = [f"{label} {summary[key] * scale:.5g} {unit}" for label, key, scale, unit in stated if summary[key]]
    properties = [f"Engineering properties: {', '.join(values)}."] if values else []
    return [*properties, *(f"Warning: {text}." for text in warnings)]


def _material_file(case: FitCase, fitted: Fitted, summary: FitSummary, warnings: tuple[str, ...]) -> str:
    description = case.material.description or case.title
    material: dict[str, Any] = {"description": description} if description else {}
    material |= {"youngs_modulus": summary.youngs_modulus, "poisson_ratio": summary.poisson_ratio}
    material["curve"] = {"type": fitted.law.type, **fitted.law.constants}
    usage = 'To use it, put file = "<the path of this file>" under [material] in a case.'
    head = [_origin(case), usage, *_findings(summary, warnings)]

    curve = [f"True stress against logarithmic strain; {_choice(case, fitted)}."]
    if case.hollomon:
        curve = [f"{case.hollomon.coefficient:g} e^{case.hollomon.exponent:g} MPa against uniaxial strain, as a table."]
    if isinstance(fitted.law.curve, Handbook):
        curve.append(f"It is {summary.coefficient:.7g} (e - {summary.shift:.6g})^{summary.exponent:.6g} MPa.")
    if data := fitted.forward.data:
        curve.append(
            f"Worst error: {100 * summary['fit_error']:.2f} % from the proof point to the end of the data, at "
            f"{100 * data.strain[-1]:.3g} % strain, and {100 * summary['knee_error']:.2f} % at the knee."
        )
    reverse = [
        "There were no reverse data. A case will assume the kinematic rule, which may overstate bore compression."
    ]
    if calibration := fitted.calibration:
        material["reverse"] = {"type": "masing", **calibration.constants}
        reverse = [
            f"Reversals used: {len(calibration.strain)}, up to {100 * calibration.strain.max():.2g} % strain. Error in "
            f"the reverse proof stress: {100 * summary.reverse_mean_error:.1f} % mean, "
            f"{100 * summary.reverse_worst_error:.1f} % worst.",
            "These constants hold only with the curve above.",
        ]
    if fitted.chaboche:
        material["reverse"] = fitted.chaboche.reverse
        reverse = [fitted.chaboche.remark, "It holds only with the curve above."]
    return material_text(material, {"": head, "curve": curve, "reverse": reverse})
