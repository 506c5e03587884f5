"""The laws: independent check values for certificates, and constants recovered from exact curves."""

import tomllib

import numpy as np
import pytest
from fitting.synthetic import fit_arrays
from scipy.optimize import brentq

from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.case.material import Material
from autofret.errors import CaseError


def certificate(modulus, proof, strength, elongation=None, law="recommended", **material):
    values = {"proof_stress": proof, "tensile_strength": strength, "uniform_elongation": elongation}
    data = {"material": {"youngs_modulus": modulus, **material}, "certificate": values, "fit": {"law": law}}
    return fit_curve(FitCase.parse(data))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            (200e3, 1300, 1650, 0.05),
            {"exponent": 0.111096, "coefficient": 2445.306, "shift": 0.00405436, "yield_stress": 1052.556},
        ),
        (
            (200e3, 1300, 1650, 0.05, "plain-power"),
            {"exponent": 0.151686, "coefficient": 2739.698, "yield_strain": 0.0053732},
        ),
        ((200e3, 1300, 1650), {"uniform_elongation": 0.110611, "exponent": 0.0992718}),
        ((195e3, 240, 600, 0.45), {"exponent": 0.260975, "coefficient": 1125.238, "yield_stress": 107.816}),
    ],
)
def test_certificate_against_independent_values(given, expected):
    result = certificate(*given)
    assert {name: result.summary[name] for name in expected} == pytest.approx(expected, rel=5e-6)
    assert list(result.table.law) == ["handbook", "plain-power"]
    assert any("estimate" in warning for warning in result.warnings) == (len(given) == 3)


def test_km620_against_independent_values():
    result = certificate(205e3, 825, 930, law="asme", alloy="ferritic")
    assert (result.summary.yield_stress, result.summary.highest_stress) == pytest.approx((731.868, 995.183), abs=1e-3)
    curve = Material.parse(tomllib.loads(result.files["toml"])["material"]).laws()[0]
    plastic = np.array([0.00189578, 0.0153642, 0.0341172]) - 2e-5
    assert curve.flow_stress(plastic) == pytest.approx([825, 900, 950], rel=2e-5)


def test_km620_is_left_out_where_it_has_no_curve_and_refused_if_asked_for():
    assert "asme" not in certificate(205e3, 920, 930, alloy="ferritic").table.law
    with pytest.raises(CaseError, match="no asme law; use one of: handbook"):
        certificate(205e3, 920, 930, law="asme", alloy="ferritic")


def tensile_test_of(law, modulus=205e3, ratio=0.3):
    """Engineering values of a bar whose stress intensity is law(strain intensity), from its change of volume."""
    stiffness = 1.5 * modulus / (1 + ratio)
    yield_strain = brentq(lambda strain: law(strain) - stiffness * strain, 0.003, 0.01)
    intensity = np.append(np.linspace(0, yield_strain, 60), yield_strain + 0.2 * np.linspace(0, 1, 400)[1:] ** 2)
    stress = np.where(intensity <= yield_strain, stiffness * intensity, law(np.maximum(intensity, yield_strain)))
    dilatation = (1 - 2 * ratio) * stress / modulus
    axial = intensity + dilatation / 3
    return np.expm1(axial), stress * np.exp(dilatation - axial)


YIELD_STRAIN = 900 / (1.5 * 205e3 / 1.3)
EXACT = {
    "bilinear": (
        lambda e: 900 + (e - YIELD_STRAIN) / (1 / 1000 + YIELD_STRAIN / 900),
        {"yield_stress": 900, "plastic_modulus": 1000},
    ),
    "power": (lambda e: 1500 * (e + 0.01) ** 0.12, {"coefficient": 1500, "exponent": 0.12, "shift": -0.01}),
    "tanh": (
        lambda e: 900 * (1 + 0.15 * np.tanh(100 * max_zero(e - YIELD_STRAIN)) + 1.2 * (e - YIELD_STRAIN)),
        {"yield_stress": 900, "a": 0.15, "c": 100, "d": 1.2},
    ),
}


def max_zero(x):
    return np.maximum(x, 0)


@pytest.mark.parametrize("name", EXACT)
def test_an_exact_curve_gives_back_its_law(tmp_path, name):
    law, constants = EXACT[name]
    result = fit_arrays(tmp_path, *tensile_test_of(law))
    assert result.summary.law == name
    assert {key: result.summary[key] for key in constants} == pytest.approx(constants, rel=0.02)
    # The table alone shows the conversion to true stress, which leaving out compressibility would put 0.2 % off.
    curve = result.tables["curve"]
    plastic = curve.plastic_strain > 0.002
    assert curve.stress[plastic] == pytest.approx(law(curve.strain[plastic]), rel=1e-4)
    assert curve.table_stress[plastic] == pytest.approx(curve.stress[plastic], rel=1.1e-3)
    written = Material.parse(tomllib.loads(result.files["toml"])["material"]).laws()[0]
    assert written(curve.strain)[0] == pytest.approx(curve[f"{name}_stress"], rel=1e-12)
