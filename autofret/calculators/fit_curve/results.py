"""The result of `fit-curve`: its summary, its tables and the material file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from autofret.fitting.laws import LAWS, Law
from autofret.fitting.material_file import material_text
from autofret.materials.curves.handbook import Handbook
from autofret.materials.curves.power import Power
from autofret.result import Columns, Quantity, Result, Summary
from autofret.units import FRACTION, NUMBER, STRAIN, STRESS, TEXT, Kind

if TYPE_CHECKING:
    from autofret.calculators.fit_curve.calculator import Fitted
    from autofret.calculators.fit_curve.case import FitCase

Declared = tuple[str, Kind, str]


def _section(title: str, *quantities: Declared) -> tuple[Quantity, ...]:
    return tuple(Quantity(*quantity, absent="", section=title) for quantity in quantities)


PROPERTIES = _section(
    "Properties",
    ("youngs_modulus", STRESS, "Young's modulus"),
    ("measured_slope", STRESS, "measured elastic slope"),
    ("poisson_ratio", NUMBER, "Poisson's ratio"),
    ("upper_yield_stress", STRESS, "upper yield stress ReH"),
    ("proof_stress", STRESS, "proof stress Rp0.2"),
    ("tensile_strength", STRESS, "tensile strength Rm"),
    ("uniform_elongation", STRAIN, "uniform elongation Agt"),
    ("plastic_uniform_elongation", STRAIN, "its plastic part Ag"),
)
LAW = _section(
    "Forward law in the material file",
    ("law", TEXT, "law"),
    ("yield_stress", STRESS, "yield stress"),
    ("yield_strain", STRAIN, "yield strain intensity"),
    ("coefficient", STRESS, "coefficient A"),
    ("exponent", NUMBER, "exponent n"),
    ("shift", STRAIN, "shift e0"),
    ("plastic_modulus", STRESS, "plastic modulus"),
    ("a", NUMBER, "knee height a"),
    ("c", NUMBER, "knee sharpness c"),
    ("d", NUMBER, "final slope d"),
    ("highest_stress", STRESS, "highest true stress"),
    ("fit_error", FRACTION, "worst error beyond proof"),
    ("rms_error", FRACTION, "rms error beyond proof"),
    ("knee_error", FRACTION, "worst error at knee"),
)
RULE = _section(
    "Reverse rule: masing",
    ("bauschinger_factor", NUMBER, "Bauschinger factor"),
    ("hyperbola_coefficient", NUMBER, "hyperbola A"),
    ("hyperbola_shift", STRAIN, "hyperbola B"),
    ("hyperbola_exponent", NUMBER, "hyperbola C"),
    ("reverse_mean_error", FRACTION, "mean error in reverse proof"),
    ("reverse_worst_error", FRACTION, "worst error in reverse proof"),
)
CURVE = _section(
    "",
    ("strain", STRAIN, "strain intensity"),
    ("plastic_strain", STRAIN, "plastic strain"),
    ("stress", STRESS, "true stress"),
    *((f"{name.replace('-', '_')}_stress", STRESS, name) for name in LAWS),
)
RECORD = _section(
    "",
    ("engineering_strain", STRAIN, "engineering strain"),
    ("engineering_stress", STRESS, "engineering stress"),
    ("true_strain", STRAIN, "true strain"),
    ("true_stress", STRESS, "true stress"),
)
REVERSALS = _section(
    "",
    ("peak_strain", STRAIN, "peak strain"),
    ("peak_stress", STRESS, "peak stress"),
    ("reverse_proof_stress", STRESS, "reverse proof stress"),
    ("bauschinger_factor", NUMBER, "Bauschinger factor"),
    ("fitted_bauschinger_factor", NUMBER, "fitted factor"),
    ("fitted_reverse_proof_stress", STRESS, "by the masing rule"),
    ("kinematic_reverse_proof_stress", STRESS, "by the kinematic rule"),
    ("error", FRACTION, "error"),
)
_MOST_RECORD_ROWS = 2000


def to_result(case: FitCase, fitted: Fitted) -> Result:
    """The main table has a row for each law."""
    elasticity = fitted.law.curve.elasticity
    values: dict[str, Any] = dict.fromkeys(quantity.name for quantity in PROPERTIES)
    values |= {"youngs_modulus": elasticity.youngs_modulus, "poisson_ratio": elasticity.poisson_ratio}
    values |= fitted.forward.properties
    if values["uniform_elongation"]:
        elastic = values["tensile_strength"] / elasticity.youngs_modulus
        values["plastic_uniform_elongation"] = values["uniform_elongation"] - elastic
    values |= _law_row(fitted.law, fitted)
    rows = [_law_row(fitted.forward.laws[name], fitted) for name in LAWS if name in fitted.forward.laws]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    if not fitted.forward.data:
        columns = {name: column for name, column in columns.items() if not name.endswith("_error")}
    tables = {"table": Columns(LAW, columns), "curve": _curves(fitted, case.output.points)} | _records(fitted)
    if calibration := fitted.calibration:
        error = np.abs(calibration.error)
        values |= dict.fromkeys(quantity.name for quantity in RULE) | dict(calibration.constants)
        values |= {"reverse_mean_error": error.mean(), "reverse_worst_error": error.max()}
        measured = (*calibration.reversals, calibration.measured_factor)
        fit = (calibration.fitted_factor, calibration.predicted, calibration.kinematic, calibration.error)
        tables["reverse"] = Columns(REVERSALS, dict(zip((q.name for q in REVERSALS), (*measured, *fit), strict=True)))
    declared = (*PROPERTIES, *LAW, *RULE)
    if fitted.chaboche:
        from autofret.calculators.fit_curve.chaboche import SUMMARY

        declared, values, tables = declared + SUMMARY, values | fitted.chaboche.values, tables | fitted.chaboche.tables
    summary = Summary(declared, values)
    assumptions = tuple(_assumptions(case, fitted))
    prefixes = {"cyclic": "cyclic record: " if case.test else ""}
    warnings = tuple(prefixes.get(topic, "") + text for topic, log in fitted.logs.items() for text in log.warnings)
    files = {"toml": _material_file(case, fitted, summary, warnings)}
    return Result("fit-curve", case, summary, tables, warnings, assumptions, files)


def _law_row(law: Law, fitted: Fitted) -> dict[str, Any]:
    curve, data = law.curve, fitted.forward.data
    row: dict[str, Any] = {quantity.name: law.constants.get(quantity.name) for quantity in LAW}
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


def _records(fitted: Fitted) -> dict[str, Columns]:
    tables = {}
    if test := fitted.tensile:
        step = 1 + len(test.strain) // _MOST_RECORD_ROWS
        tables["test"] = Columns(
            RECORD, {"engineering_strain": test.strain[::step], "engineering_stress": test.stress[::step]}
        )
    if fitted.cyclic:
        tables["cyclic"] = Columns(RECORD, {"true_strain": fitted.cyclic.strain, "true_stress": fitted.cyclic.stress})
    return tables


def _assumptions(case: FitCase, fitted: Fitted) -> list[tuple[str, str]]:
    lines = []
    for topic, log in fitted.logs.items():
        source = getattr(getattr(case, topic), "source", None)
        notes = [*([source] if source else []), *log.notes]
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
    if not forward.data:
        return "the forward curve is as given"
    if name == "table":
        return "recommended: table, since no formula is shown to fit both the knee and the whole curve"
    return f"recommended: {name}, the simplest law that fits both the knee and the whole curve"


def _material_file(case: FitCase, fitted: Fitted, summary: Summary, warnings: tuple[str, ...]) -> str:
    description = case.material.description or case.title
    material: dict[str, Any] = {"description": description} if description else {}
    material |= {"youngs_modulus": summary.youngs_modulus, "poisson_ratio": summary.poisson_ratio}
    material["curve"] = {"type": fitted.law.type, **fitted.law.constants}
    sources = [table.source for table in (case.test, case.cyclic, case.reverse) if table and table.source]
    sources = ["certificate values"] * bool(case.certificate) + ["a Hollomon curve"] * bool(case.hollomon) + sources
    head = [f"Written by autofret fit-curve{' from ' if sources else ''}{' and '.join(sources)}."]
    head.append('To use it, put file = "<the path of this file>" under [material] in a case.')
    stated = (
        ("Rp0.2", "proof_stress", 1, "MPa"),
        ("Rm", "tensile_strength", 1, "MPa"),
        ("Agt", "uniform_elongation", 100, "%"),
    )
    if properties := [
        f"{label} {summary[key] * scale:.5g} {unit}" for label, key, scale, unit in stated if summary[key]
    ]:
        head.append(f"Engineering properties: {', '.join(properties)}.")
    head += [f"Warning: {text}." for text in warnings]

    curve = [f"True stress against logarithmic strain; {_choice(case, fitted)}."]
    if case.hollomon:
        curve = [f"{case.hollomon.coefficient:g} e^{case.hollomon.exponent:g} MPa against uniaxial strain, as a table."]
    if isinstance(fitted.law.curve, Handbook):
        curve.append(f"It is {summary.coefficient:.7g} (e - {summary.shift:.6g})^{summary.exponent:.6g} MPa.")
    if data := fitted.forward.data:
        curve.append(
            f"Worst error: {100 * summary.fit_error:.2f} % from the proof point to the end of the data, at "
            f"{100 * data.strain[-1]:.3g} % strain, and {100 * summary.knee_error:.2f} % at the knee."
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
