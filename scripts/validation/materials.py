"""Check values of the forward curves and of the `masing` calibration, beside what `fit-curve` and `unload` give."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import autofret
from autofret import read_case
from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.materials.curves.asme import Km620
from autofret.result import Result
from scripts.validation.rows import INDEPENDENT, Row

PUBLISHED = "published"
# The independent calibration leaves out the shift of 4.3e-6 that starts the plastic strain at 0. Without it, the same
# procedure gives its three constants to every digit; with it they move by up to 0.5 %, and the bore stress by 0.15 MPa.
UNSHIFTED = "independent implementation, with the curve's plastic strain not shifted to start at 0"
CASE = Path(__file__).parents[2] / "cases" / "fit-curve" / "45KhGMA.toml"


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    parts = (_handbook(), _km620(), _calibration(), _tube())
    return [
        (what, source, float(theirs), float(ours), tolerance)
        for part in parts
        for what, source, theirs, ours, tolerance in part
    ]


def _certificate(modulus: float, proof: float, strength: float, elongation: float | None, law: str) -> Result:
    material = {"youngs_modulus": modulus, "poisson_ratio": 0.3, "alloy": "ferritic"}
    values = {"proof_stress": proof, "tensile_strength": strength, "uniform_elongation": elongation}
    return fit_curve(FitCase.parse({"material": material, "certificate": values, "fit": {"law": law}}))


def _handbook() -> Iterator[Row]:
    """Each value is checked to half a unit of its last digit."""
    checks = {
        (200e3, 1300, 1650, 0.05, "handbook"): {
            "exponent": "0.111096",
            "coefficient": "2445.306",
            "shift": "0.00405436",
            "yield_stress": "1052.556",
        },
        (200e3, 1300, 1650, 0.05, "plain-power"): {
            "exponent": "0.151686",
            "coefficient": "2739.698",
            "yield_strain": "0.00537320",
        },
        (200e3, 1300, 1650, None, "handbook"): {"uniform_elongation": "0.110611", "exponent": "0.0992718"},
        (195e3, 240, 600, 0.45, "handbook"): {
            "exponent": "0.260975",
            "coefficient": "1125.238",
            "yield_stress": "107.816",
        },
    }
    for given, expected in checks.items():
        _, proof, strength, elongation, law = given
        summary = _certificate(*given).summary
        what = f"{law}, Rp0.2 {proof}, Rm {strength}, " + (f"Agt {elongation}" if elongation else "no Agt")
        for name, value in expected.items():
            yield _to_last_digit(f"{what}: {name}", INDEPENDENT, value, summary[name])


def _to_last_digit(what: str, source: str, theirs: str, ours: float) -> Row:
    return what, source, float(theirs), ours, 0.5 * 10.0 ** -len(theirs.partition(".")[2])


def _km620() -> Iterator[Row]:
    what, formula = "KM-620, ferritic, Rp0.2 825, Rm 930", Km620(825, 930, "ferritic")
    for stress, strain in ((825, "0.00189578"), (900, "0.0153642"), (950, "0.0341172")):
        yield _to_last_digit(f"{what}: plastic strain at {stress} MPa", INDEPENDENT, strain, formula(stress))
    summary = _certificate(205e3, 825, 930, None, "asme").summary
    yield _to_last_digit(f"{what}: yield_stress", INDEPENDENT, "731.868", summary.yield_stress)
    yield _to_last_digit(f"{what}: highest_stress", INDEPENDENT, "995.183", summary.highest_stress)


def _calibration() -> Iterator[Row]:
    result = fit_curve(read_case(CASE, "fit-curve"))
    summary, table = result.summary, result.tables["reverse"]
    for name, value in (("peak_strain", "0.0061"), ("peak_stress", "830.1"), ("reverse_proof_stress", "671.5")):
        yield _to_last_digit(f"45KhGMA, first test converted: {name}", PUBLISHED, value, table[name][0])
    masing = 100 * np.abs(table.error)
    plain = 100 * np.abs(table.kinematic_reverse_proof_stress / table.reverse_proof_stress - 1)
    for name, of, ours, kinematic, published in (
        ("mean", np.mean, "3.5", "43", 4.8),
        ("worst", np.max, "6.8", "55", 15.1),
    ):
        what = f"45KhGMA, {name} error in the reverse proof stress [%]"
        yield _to_last_digit(f"{what}: masing", INDEPENDENT, ours, of(masing))
        yield _to_last_digit(f"{what}: kinematic", INDEPENDENT, kinematic, of(plain))
        yield f"{what}: from none, within the published fit's {published}", PUBLISHED, 0.0, of(masing), published
    for name, constant in (("coefficient", 8.50e-5), ("shift", 0.004414), ("exponent", 1.830)):
        yield f"45KhGMA: hyperbola_{name}", UNSHIFTED, constant, summary[f"hyperbola_{name}"], 0.005 * constant


def _tube() -> Iterator[Row]:
    def unloaded(**overrides: Any) -> Any:
        cylinder = {"inner_radius": 10, "wall_ratio": 2, "ends": "plane-strain"}
        data = {"cylinder": cylinder, "material": {"name": "45KhGMA", **overrides}, "autofrettage": {"overstrain": 0.7}}
        return autofret.unload(autofret.Case.parse(data)).summary

    what, built_in = "45KhGMA tube, wall ratio 2, plane strain, overstrain 0.7", unloaded()
    yield f"{what}: pressure", INDEPENDENT, 613.83, built_in.pressure, 0.02
    yield f"{what}: bore_residual_hoop_stress", UNSHIFTED, -539.2, built_in.bore_residual_hoop_stress, 0.25
    constants = {"hyperbola_coefficient": 8.49872e-5, "hyperbola_shift": 0.00441449, "hyperbola_exponent": 1.829656}
    alike = unloaded(reverse={"type": "masing", **constants}).bore_residual_hoop_stress
    yield f"{what}: the same, with the hyperbola of the unshifted curve", INDEPENDENT, -539.2, alike, 0.05
