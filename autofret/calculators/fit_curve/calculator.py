"""`fit-curve`: from a certificate or test data to a material file."""

from pathlib import Path
from typing import Any

import numpy as np

from autofret.calculator import Calculator, Flag
from autofret.calculators.fit_curve.case import FitCase
from autofret.calculators.fit_curve.chaboche import from_record, from_rule
from autofret.calculators.fit_curve.figures import figures
from autofret.calculators.fit_curve.measurements import KIND, READING_KEYS, FromFile
from autofret.calculators.fit_curve.quantities import FitSummary
from autofret.calculators.fit_curve.results import Fitted, to_result
from autofret.case.files import read_toml
from autofret.case.material import Material, material_in
from autofret.case.table import with_unit
from autofret.cautions import with_codes
from autofret.errors import BadKeyError, CaseError
from autofret.exports.record import Log, option
from autofret.fitting import forward as sources
from autofret.fitting.bauschinger import Reversals, calibrate
from autofret.fitting.chaboche_record import SMALLEST_YIELD_STRESS, chaboche_law
from autofret.fitting.checks import check_law
from autofret.fitting.cyclic import Cyclic, evaluate_cyclic
from autofret.fitting.flow_curve import evaluate_flow_curve
from autofret.fitting.forward import Forward
from autofret.fitting.laws import LAWS, Law, hollomon_law, rounded
from autofret.fitting.tensile import Tensile, evaluate_tensile
from autofret.keys import Choice, Key
from autofret.materials.elasticity import Elasticity
from autofret.result import Result

DEFAULT_POISSON_RATIO = 0.3
POOR_FIT, POOR_KNEE = 0.02, 0.1
EARLY_YIELD = 0.6  # of the proof stress


def fit_curve(case: FitCase) -> Result[FitCase, FitSummary]:
    """Fit the forward laws and, with reverse data, the `masing` rule. `files["toml"]` is the material file."""
    return to_result(case, fit_material(case))


def fit_material(case: FitCase) -> Fitted:
    """The fits themselves."""
    tables: dict[str, FromFile | None] = {"test": case.test, "cyclic": case.cyclic, "reverse": case.reverse}
    logs = {
        name: Log(list(table.notes), with_codes(table.warnings, table.warning_codes))
        for name, table in tables.items()
        if table
    }
    logs["fit"] = Log()
    modulus = case.forward.youngs_modulus if case.forward else case.material.youngs_modulus
    ratio = case.forward.poisson_ratio if case.forward else case.material.poisson_ratio
    if case.test:  # a card has its own
        modulus, ratio = modulus or case.test.youngs_modulus, case.test.poisson_ratio if ratio is None else ratio
    tensile = cyclic = calibration = chaboche = None
    if case.test and case.test.kind == "tensile":
        tensile = evaluate_tensile(case.test.record(), modulus, logs["test"])
        modulus = tensile.youngs_modulus
    if case.cyclic_test:
        cyclic = evaluate_cyclic(case.cyclic_test.record(), modulus, logs["cyclic" if case.cyclic else "test"])
        modulus = cyclic.youngs_modulus
    assert modulus is not None
    if ratio is None:
        logs["fit"].notes.append(f"Poisson's ratio is not given, and is taken as {DEFAULT_POISSON_RATIO}")
    elasticity = Elasticity(rounded(modulus), DEFAULT_POISSON_RATIO if ratio is None else ratio)
    forward = _forward(case, elasticity, tensile, cyclic, logs["fit"])
    other_curve = case.certificate or case.hollomon or case.forward or (case.test and case.test.kind != "cyclic")
    if case.fit.law == "chaboche" and cyclic and not other_curve:
        law = chaboche_law(elasticity, cyclic)
        if law.curve.yield_stress < 1.001 * SMALLEST_YIELD_STRESS * cyclic.proof_stress:  # the fit wants still less
            _warn_of_early_yield(law, logs["fit"])
        chaboche = from_record(law, cyclic, logs["fit"])
        for log in logs.values():  # this law takes in what cycling did
            log.warnings[:] = [warning for warning in log.warnings if warning.code != "cycled-specimen"]
        return Fitted(Forward({law.name: law}, law.name, forward.properties), law, None, cyclic, None, logs, chaboche)
    law = _chosen_law(case, forward, logs["fit"])
    if tests := case.reverse:
        columns = np.abs([tests.prestrain, tests.peak_stress, tests.reverse_proof_stress])
        reversals = Reversals.from_engineering(columns[0], columns[1], columns[2], modulus)
        calibration = calibrate(law.curve, reversals, logs["fit"])
    elif cyclic:
        calibration = calibrate(law.curve, cyclic.reversals, logs["fit"])
    if case.fit.law == "chaboche":
        rule = calibration.rule if calibration else case.forward.laws()[1] if case.forward else None
        assert rule is not None
        chaboche = from_rule(law.curve, rule, logs["fit"])
    return Fitted(forward, law, tensile, cyclic, calibration, logs, chaboche)


def _forward(
    case: FitCase, elasticity: Elasticity, tensile: Tensile | None, cyclic: Cyclic | None, log: Log
) -> Forward:
    alloy = case.material.alloy
    if values := case.certificate:
        strengths = values.proof_stress, values.tensile_strength
        return sources.from_certificate(elasticity, *strengths, values.uniform_elongation, alloy, log)
    if power := case.hollomon:
        try:
            law = hollomon_law(elasticity, power.coefficient, power.exponent, power.yield_stress, power.last_strain)
        except CaseError as error:
            raise BadKeyError("hollomon", str(error)) from None
        return Forward({law.name: law}, law.name)
    if case.forward:
        for key, plain in (("yield_criterion", "von-mises"), ("strength_scale", 1)):
            if getattr(case.forward, key) not in (None, plain):
                remedy = "fit the material without it, and give it beside material.file in the tube's case"
                raise BadKeyError(f"forward.{key}", f"is no part of a fitted law; {remedy}")
        curve = case.forward.curve
        return Forward({curve.type: Law(curve.type, curve.type, curve.constants, case.forward.laws()[0])}, curve.type)
    if case.test and case.test.kind == "flow":
        return sources.from_flow_curve(evaluate_flow_curve(case.test.record(), elasticity, log), alloy, log)
    if tensile:
        return sources.from_tensile(elasticity, tensile, alloy, log)
    assert cyclic is not None
    return sources.from_cyclic(elasticity, cyclic, log)


def _chosen_law(case: FitCase, forward: Forward, log: Log) -> Law:
    name = case.fit.law
    if name == "recommended" or (name == "chaboche" and name not in forward.laws):  # its back stresses suit any curve
        name = forward.recommended
    if name not in forward.laws:
        more = ", or give material.alloy" if name == "asme" and not case.material.alloy else ""
        raise BadKeyError("fit.law", f"these data give no {name} law; use one of: {', '.join(forward.laws)}{more}")
    law = forward.laws[name]
    error, knee = law.worst_errors(forward.data) if forward.data else (0.0, 0.0)
    if error > POOR_FIT or knee > POOR_KNEE:
        log.warn(
            "poor-fit",
            f"the {name} law is up to {100 * error:.1f} % from the data beyond the proof point, and {100 * knee:.1f} % "
            "at the knee; look at it with --plot",
        )
    check_law(law, forward.properties, log)
    if (proof := forward.properties.get("proof_stress")) and law.curve.yield_stress < EARLY_YIELD * proof:
        _warn_of_early_yield(law, log)
    return law


def _warn_of_early_yield(law: Law, log: Log) -> None:
    log.warn(
        "early-yield",
        f"the law leaves the elastic line at {law.curve.yield_stress:.4g} MPa, far below the proof stress, and "
        "overstrain is measured from there; set a case's autofrettage by its pressure or a strain",
    )


def _read(path: Path) -> dict[str, Any]:
    """A fit case, or one that names the input: as its test or, if it holds a whole material, as its forward one."""
    if path.suffix.lower() != ".toml":
        return {"test": {"file": path.name}}
    data = read_toml(path)
    material = data.get("material", data)
    whole = isinstance(material, dict) and material.keys() & {"name", "file", "curve"}
    fit_tables = data.keys() & {"certificate", "test", "hollomon", "forward", "cyclic"}
    if not whole or fit_tables or (material is not data and "reverse" in data):
        return data
    try:  # so that a fault is reported under the file's own table
        Material.parse(material, path.parent)
    except CaseError as error:
        table = "" if material is data else "under [material], "
        raise CaseError(
            f"{path}: {table}{error}\nA whole material is fitted only by --law chaboche; strengths to fit a curve to "
            "go under [certificate]"
        ) from None
    forward = Material.with_bare(material_in(data), with_unit("si"))  # whatever units the options are in
    return {"forward": forward} | {key: data[key] for key in ("title", "fit") if key in data}


def _test_flag(name: str, key: Key) -> Flag:
    text = key.json_schema()["description"].replace("[", "(").replace("]", ")")
    words = f": {', '.join(key.words)}" if isinstance(key, Choice) else ""
    return Flag(option(name), f"test.{name}", f"{text[0].upper()}{text[1:]}{words}".rstrip(".") + ".")


CALCULATOR = Calculator(
    FitCase,
    fit_curve,
    flags=[
        Flag(
            "--youngs-modulus", "material.youngs_modulus", 'Use this modulus, as in "205 GPa", not the measured slope.'
        ),
        Flag("--poisson-ratio", "material.poisson_ratio", f"Poisson's ratio; by default {DEFAULT_POISSON_RATIO}."),
        Flag("--alloy", "material.alloy", "Family of the alloy, to add the KM-620 curve."),
        Flag("--law", "fit.law", f"Write this law, not the recommended one: {', '.join(LAWS)}."),
        Flag("--card", "fit.card", "Also write the material as a card for Abaqus and CalculiX.", switch=True),
        _test_flag("kind", KIND),
        *(_test_flag(name, key) for name, key in READING_KEYS.items()),
    ],
    figures=figures,
    shown_columns=("law", "yield_stress", "coefficient", "exponent", "fit_error", "knee_error"),
    read=_read,
    headline=("youngs_modulus", "proof_stress", "tensile_strength", "law", "fit_error"),
    row_names=("law",),
)
