"""Properties of synthetic curves with the faults of real ones."""

import numpy as np
import pytest
from fitting.synthetic import STEEL, Metal, channels, fit_arrays

from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.errors import CaseError
from autofret.exports import cleaning

STRAIN, STRESS = STEEL.curve(600)
TRAVEL = channels(STRAIN, STRESS)["x"]
OFF = int(np.argmax(STRAIN > 0.025))  # where the extensometer comes off
AGT = STEEL.ag + STEEL.strength / STEEL.modulus


def slack_toe():
    return STRAIN + 0.002 * (1 - np.exp(-np.maximum.accumulate(STRESS) / 40)), STRESS


def preload():
    return STRAIN[25:] - STRAIN[25], STRESS[25:]


def repeated_rows():
    return np.repeat(STRAIN, 3), np.repeat(STRESS, 3)


def unloading_loop():
    fall = STRESS[OFF] * np.sin(np.linspace(0, np.pi, 40)) * 0.9
    return np.insert(STRAIN, OFF, STRAIN[OFF] - fall / STEEL.modulus), np.insert(STRESS, OFF, STRESS[OFF] - fall)


def stray_readings():
    strain, stress = STRAIN.copy(), STRESS.copy()
    strain[[30, 250]], stress[[60, 300]] = (0.01, 0.0), (0.0, 2000.0)
    return strain, stress


def fracture():
    return np.append(STRAIN, [0.9, -0.4, 0.3, 0.3, 0.3, 0.3]), np.append(STRESS, [-400, 300, -90, 2, 1, 2])


def ringing():
    """A fast logger takes several readings of each swing after the fracture."""
    swings = np.repeat([-400, 240, -140, 0], 4) + np.arange(16)
    return np.append(STRAIN, np.full(16, STRAIN[-1])), np.append(STRESS, swings)


@pytest.mark.parametrize(
    "fault", [ringing, slack_toe, preload, repeated_rows, unloading_loop, stray_readings, fracture]
)
def test_faults_leave_the_properties_and_the_law_as_they_are(tmp_path, fault):
    result = fit_arrays(tmp_path, *fault())
    assert result.summary.youngs_modulus == pytest.approx(STEEL.modulus, rel=0.02)
    assert result.summary.proof_stress == pytest.approx(STEEL.proof, rel=0.002)
    assert result.summary.tensile_strength == pytest.approx(STEEL.strength, rel=1e-6)
    assert result.summary.uniform_elongation == pytest.approx(AGT, rel=0.005)
    assert result.summary.fit_error < 0.008


REMOVALS = {
    "is empty": np.nan,
    "stands still": STRAIN[OFF - 1],
    "stands still ": STRAIN[OFF - 1] + 1e-4 * (np.arange(len(STRAIN) - OFF) % 17 == 5),
    "is empty ": np.where(np.arange(OFF, len(STRAIN)) < len(STRAIN) - 20, np.nan, 0.0),
    "jumps": 0.0,
    "jumps ": 0.5,
    "falls back": np.maximum(STRAIN[OFF] - 0.0005 * np.arange(len(STRAIN) - OFF), 0),
}


@pytest.mark.parametrize("removal", REMOVALS)
def test_extensometer_taken_off(tmp_path, removal):
    strain = STRAIN.copy()
    strain[OFF:] = REMOVALS[removal]
    alone, carried = fit_arrays(tmp_path, strain, STRESS), fit_arrays(tmp_path, strain, STRESS, TRAVEL)
    for result in (alone, carried):
        assert result.summary.tensile_strength == pytest.approx(STEEL.strength, rel=1e-6)
        assert result.summary.proof_stress == pytest.approx(STEEL.proof, rel=1e-4)
        assert any(f"the strain {removal.strip()}" in note for _, note in result.assumptions)
        assert any("estimate" in warning for warning in result.warnings)
    assert alone.summary.uniform_elongation is None
    assert carried.summary.uniform_elongation == pytest.approx(AGT, rel=0.1)


@pytest.mark.parametrize("upper", [400.0, 470.0])
def test_upper_yield_point_is_reported_and_levelled(tmp_path, upper):
    plastic = np.linspace(0.0005, 0.25, 400)
    flow = np.where(plastic < 0.02, 350.0, 450 - 100 * ((0.18 - plastic) / 0.16) ** 2)
    stress = np.append(np.linspace(0, upper, 50), flow)
    strain = np.append(np.zeros(50), plastic) + stress / 205e3
    result = fit_arrays(tmp_path, strain, stress)
    summary = result.summary
    assert summary.upper_yield_stress == pytest.approx(upper)
    assert (summary.proof_stress, summary.tensile_strength) == pytest.approx((350, 450), rel=1e-4)
    assert summary.yield_stress == pytest.approx(350, rel=0.01)
    assert summary.fit_error < 0.008


def test_an_upper_yield_point_is_not_the_strength_when_the_strain_ends_on_the_plateau(tmp_path):
    plastic = np.linspace(0.0005, 0.25, 400)
    flow = np.where(plastic < 0.02, 350.0, 450 - 100 * ((0.18 - plastic) / 0.16) ** 2)
    stress = np.append(np.linspace(0, 470, 50), flow)
    strain = np.append(np.zeros(50), np.where(plastic < 0.018, plastic, np.nan)) + stress / 205e3
    assert fit_arrays(tmp_path, strain, stress).summary.tensile_strength == pytest.approx(450, rel=1e-4)


def test_a_given_modulus_draws_the_offset_line_where_the_slope_is_ill_defined(tmp_path):
    rows = np.r_[0:70:22, 145 : len(STRAIN)]
    strain = STRAIN[rows]
    strain[:4] += 6e-5 * np.arange(-1.5, 2)
    assert fit_arrays(tmp_path, strain, STRESS[rows]).summary.proof_stress > 1.001 * STEEL.proof
    summary = fit_arrays(tmp_path, strain, STRESS[rows], material={"youngs_modulus": STEEL.modulus}).summary
    assert summary.measured_slope < 0.95 * STEEL.modulus
    assert summary.proof_stress == pytest.approx(STEEL.proof, rel=2e-4)


def test_a_proof_stress_between_distant_readings_is_warned_of(tmp_path):
    rows = np.r_[0:120, 190 : len(STRAIN)]
    assert "proof stress is interpolated" in fit_arrays(tmp_path, STRAIN[rows], STRESS[rows]).warnings[0]


@pytest.mark.parametrize("after", [[], [5.0, 1.0, 0.0]], ids=["stopped", "broken"])
def test_a_test_that_never_yields_is_refused(tmp_path, after):
    strain = np.append(STRAIN[:100], 0.01 + 0.001 * np.arange(len(after)))
    with pytest.raises(CaseError, match="never yields"):
        fit_arrays(tmp_path, strain, np.append(STRESS[:100], after))


def test_a_test_stopped_before_necking_says_so(tmp_path):
    assert "lower bounds" in fit_arrays(tmp_path, STRAIN[:OFF], STRESS[:OFF]).warnings[0]


def test_a_long_record_is_thinned_without_losing_its_peak(tmp_path, monkeypatch):
    monkeypatch.setattr(cleaning, "MAX_POINTS", 200)
    result = fit_arrays(tmp_path, STRAIN, STRESS)
    assert len(result.case.test.stress) <= 200
    assert result.summary.tensile_strength == STEEL.strength


def noisy_test(seed):
    random = np.random.default_rng(seed)
    proof = random.uniform(120, 1500)
    ratio = random.uniform(1.05, min(2.8, 2200 / proof))
    modulus = 205e3 if proof > 600 else random.choice([70e3, 115e3, 195e3])
    metal = Metal(modulus, proof, ratio * proof, random.uniform(0.04, 0.2) * ratio)
    strain, stress = metal.curve(int(random.choice([600, 3000])))
    strain = np.round(strain + random.normal(0, 0.002 * proof / modulus, len(strain)), 6)
    return metal, strain, stress + random.normal(0, 0.0007 * proof, len(stress))


@pytest.mark.parametrize("seed", range(8))
def test_random_metals_with_scatter(tmp_path, seed):
    metal, strain, stress = noisy_test(seed)
    summary = fit_arrays(tmp_path, strain, stress).summary
    assert summary.youngs_modulus == pytest.approx(metal.modulus, rel=0.02)
    assert summary.proof_stress == pytest.approx(metal.proof, rel=0.005)
    assert summary.tensile_strength == pytest.approx(metal.strength, rel=0.005)
    assert summary.uniform_elongation is not None
    assert summary.fit_error < 0.01


@pytest.mark.parametrize(
    ("plastic", "flow", "upper"),
    [
        ([0, 0.0005, 0.001, 0.002, 0.02], [380, 360, 390, 350, 350], 380),
        ([0, 0.0035, 0.0045, 0.02], [370, 400, 350, 350], 400),
    ],
    ids=["the first of two peaks", "a late peak"],
)
def test_the_upper_yield_stress_is_the_first_peak(tmp_path, plastic, flow, upper):
    strain = np.append(np.linspace(0, 0.02, 201)[1:], np.linspace(0.021, 0.25, 200))
    flow = np.where(strain <= 0.02, np.interp(strain, plastic, flow), 450 - 100 * ((0.18 - strain) / 0.16) ** 2)
    stress = np.append(np.linspace(0, 380 if upper == 380 else 370, 50), flow)
    result = fit_arrays(tmp_path, np.append(np.zeros(50), strain) + stress / 205e3, stress)
    assert result.summary.upper_yield_stress == pytest.approx(upper)


def test_a_digitised_curve_needs_only_the_ends_of_its_elastic_line(tmp_path):
    strain = np.array([0, 0.44, 0.7, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 9]) / 100
    stress = np.array([0, 900, 935, 955, 980, 1000, 1025, 1040, 1048, 1050, 1046, 1030, 1000])
    summary = fit_arrays(tmp_path, strain, stress, material={"youngs_modulus": 205e3}).summary
    assert (summary.yield_stress, summary.tensile_strength) == (pytest.approx(900, rel=0.005), 1050)
    assert "ill-defined-modulus" in fit_arrays(tmp_path, strain, stress).warning_codes


def test_an_ill_defined_slope_may_also_be_no_common_metals(tmp_path):
    result = fit_arrays(tmp_path, *Metal(330e3).curve(50))
    assert result.warning_codes[:2] == ("ill-defined-modulus", "unusual-modulus")


def with_bilinear_law(folder, strain, stress):
    return fit_curve(fit_arrays(folder, strain, stress).case.with_settings({"fit.law": "bilinear"}))


def test_a_law_that_misses_its_own_proof_stress_is_warned_of(tmp_path):
    result = with_bilinear_law(tmp_path, *Metal(205e3, 300.0, 600.0, 0.3).curve())
    assert result.warning_codes == ("poor-fit", "law-misses-strength")


def test_a_law_that_misses_only_the_knee_is_warned_of(tmp_path):
    plastic = np.append(0.002 * np.linspace(0, 1, 100) ** 3, np.linspace(0.003, 0.03, 50))
    stress = np.append(np.linspace(0, 300, 100), np.full(50, 300.0))
    result = with_bilinear_law(tmp_path, plastic + stress / 205e3, stress)
    assert result.summary.fit_error < 0.01 < 0.1 < result.summary.knee_error
    assert "poor-fit" in result.warning_codes
