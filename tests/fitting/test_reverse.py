"""The masing rule, from the published 45KhGMA tests and from cyclic records with a closed form."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from fitting.synthetic import fit_arrays, fit_file, masing_cycles, rows

from autofret import read_case
from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.case.material import BUILTIN_FOLDER
from autofret.errors import CaseError

CASE = Path(__file__).parents[2] / "cases" / "fit-curve" / "45KhGMA.toml"


@pytest.fixture(scope="module")
def steel():
    return fit_curve(read_case(CASE, "fit-curve"))


def test_45khgma_first_row_as_published(steel):
    table = steel.tables["reverse"]
    assert table.peak_strain[0] == pytest.approx(0.0061, abs=5e-5)
    assert (table.peak_stress[0], table.reverse_proof_stress[0]) == pytest.approx((830.1, 671.5), abs=0.05)


def test_45khgma_against_independent_values(steel):
    summary, table = steel.summary, steel.tables["reverse"]
    assert (summary.reverse_mean_error, summary.reverse_worst_error) == pytest.approx((0.035, 0.068), abs=5e-4)
    plain = np.abs(table.kinematic_reverse_proof_stress / table.reverse_proof_stress - 1)
    assert (plain.mean(), plain.max()) == pytest.approx((0.43, 0.55), abs=5e-3)
    # The three constants trade against each other, so the curve is known far better than they are.
    constants = summary.hyperbola_coefficient, summary.hyperbola_shift, summary.hyperbola_exponent
    assert constants == pytest.approx((8.50e-5, 0.004414, 1.830), rel=0.005)
    strain = table.peak_strain - table.peak_stress * 0.4 / (3 * 210e3)
    factor = 1 + 8.50e-5 * ((strain + 0.004414) ** -1.83 - (summary.yield_strain + 0.004414) ** -1.83)
    assert table.fitted_bauschinger_factor == pytest.approx(factor, abs=2e-3)  # C is given to 0.0005


def test_the_built_in_45khgma_is_what_the_calibration_writes(steel):
    """To renew it, run fit-curve on the case and copy the material file."""
    shipped = tomllib.loads((BUILTIN_FOLDER / "45KhGMA.toml").read_text())["material"]
    written = tomllib.loads(steel.files["toml"])["material"]
    rules = shipped.pop("reverse"), written.pop("reverse")
    assert [rule.pop("type") for rule in rules] == ["masing", "masing"]
    assert rules[0] == pytest.approx(rules[1], rel=1e-4)
    assert shipped == written


def test_reverse_tests_from_a_file_with_a_known_forward_material(tmp_path, steel):
    tests = steel.case.reverse
    columns = -np.array(tests.reverse_proof_stress), 100 * np.array(tests.prestrain), tests.peak_stress
    (tmp_path / "r.csv").write_text("SC [MPa];Prestrain [%];SA [MPa]\n" + rows(*columns, separator=";", decimal=","))
    case = FitCase.parse({"forward": {"name": "45KhGMA"}, "reverse": {"file": "r.csv"}}, tmp_path)
    assert fit_curve(case).summary.hyperbola_exponent == steel.summary.hyperbola_exponent


def test_a_total_prestrain_is_pointed_out(tmp_path, steel):
    tests = steel.case.reverse
    body = rows(tests.prestrain, tests.peak_stress, tests.reverse_proof_stress)
    (tmp_path / "r.csv").write_text(f"Total prestrain,Peak stress (MPa),Reverse proof stress (MPa)\n{body}")
    case = FitCase.parse({"forward": {"name": "45KhGMA"}, "reverse": {"file": "r.csv"}}, tmp_path)
    assert "column-assumed" in fit_curve(case).warning_codes


@pytest.mark.parametrize("word", ["True", "Engineering"])
def test_true_stress_in_a_file_of_reverse_tests_is_pointed_out(tmp_path, steel, word):
    tests = steel.case.reverse
    body = rows(tests.prestrain, tests.peak_stress, tests.reverse_proof_stress)
    (tmp_path / "r.csv").write_text(f"Prestrain,{word} peak stress (MPa),Reverse proof stress (MPa)\n{body}")
    case = FitCase.parse({"forward": {"name": "45KhGMA"}, "reverse": {"file": "r.csv"}}, tmp_path)
    assert ("true-or-engineering" in fit_curve(case).warning_codes) == (word == "True")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"reverse.prestrain": [0.01, 0.02]}, "must have 2 entries"),
        ({"reverse.prestrain.1": 0.7}, 'did you mean "0.7 %"'),
        ({"reverse.reverse_proof_stress.1": -675}, "same sign"),
        ({"reverse.peak_stress": [130] * 13, "reverse.reverse_proof_stress": [60] * 13}, "do not belong"),
        ({"hollomon.yield_stress": 600}, "far from its yield_stress"),
    ],
)
def test_reverse_tests_that_cannot_be_right(settings, message):
    with pytest.raises(CaseError, match=message):
        fit_curve(read_case(CASE, "fit-curve", settings))


@pytest.mark.parametrize("sign", [1, -1], ids=["tension first", "compression first"])
def test_linear_kinematic_cycles(tmp_path, sign):
    """Yield 400 and H 4000: from a peak s', the reverse proof stress is 800 + 0.002 H - s', and the range 2 Y."""
    strain, stress = masing_cycles(sign * np.array([0.02, -0.02, 0.02, -0.02]))
    result = fit_file(
        tmp_path, "True strain (-),True stress (MPa)\n" + rows(strain, stress), material={"youngs_modulus": 200e3}
    )
    peak = 400 + (0.02 - 0.002) / (1 / 4000 + 1 / 200e3)
    table = result.tables["reverse"]
    assert table.peak_stress == pytest.approx([peak], rel=1e-3)
    assert table.reverse_proof_stress == pytest.approx([808 - peak], rel=2e-3)
    assert result.summary.bauschinger_factor == pytest.approx(800 / peak - 1, abs=0.01)
    assert result.summary.plastic_modulus == pytest.approx(4000, rel=0.01)
    assert result.tables["cyclic"].true_stress == pytest.approx(stress, abs=0.01)


def test_growing_cycles_give_the_factor_against_prestrain(tmp_path):
    peaks = np.array([0.005, 0.01, 0.015, 0.02, 0.03])
    strain, stress = masing_cycles(np.ravel([peaks, -peaks], order="F"))
    result = fit_file(tmp_path, "Strain (%),Stress (MPa)\n" + rows(100 * np.expm1(strain), stress / np.exp(strain)))
    table = result.tables["reverse"]
    assert table.peak_strain == pytest.approx(peaks, abs=1e-5)
    assert table.bauschinger_factor == pytest.approx(800 / table.peak_stress - 1, abs=0.01)
    assert result.summary.reverse_worst_error < 0.02
    assert any("already been cycled" in warning for warning in result.warnings)


def test_cycles_that_stay_elastic_are_refused(tmp_path):
    with pytest.raises(CaseError, match="never yields"):
        fit_file(tmp_path, "Strain (-),Stress (MPa)\n" + rows(*masing_cycles([0.0015, -0.0015, 0.0015], step=5e-5)))


def test_relaxation_in_a_hold_is_no_part_of_the_curve(tmp_path):
    strain, stress = masing_cycles([0.02, -0.01])
    top = int(np.argmax(strain))
    strain = np.insert(strain, top + 1, strain[top] + 1e-5 * np.arange(1, 5))
    stress = np.insert(stress, top + 1, stress[top] - 10 * np.arange(1, 5))
    case = fit_arrays(tmp_path, strain, stress, measure="true").case
    summary = fit_curve(case.with_settings({"fit.law": "table"})).summary
    assert (summary.yield_stress, summary.highest_stress) == pytest.approx((400, stress.max()), rel=0.003)


@pytest.mark.parametrize("start", [100, 111, 150, 200], ids=["at a peak", "unloaded", "flowing", "at no strain"])
def test_a_loop_without_its_first_loading_is_refused_for_that(tmp_path, start):
    strain, stress = masing_cycles([0.02, -0.02, 0.02, -0.02])
    with pytest.raises(CaseError, match="starts within a loop"):
        fit_arrays(tmp_path, strain[start:], stress[start:])


def test_chaboches_law_keeps_a_yield_stress_near_the_proof_stress(tmp_path):
    """Masing loops of a curve that bends from zero on, for which least squares wants almost no yield stress."""
    first, leg = np.linspace(0, 400, 100), np.linspace(0, 800, 100)[1:]

    def strain_at(stress):
        return stress / 195e3 + 0.002 * (stress / 259) ** 2.5

    fall, peak = 2 * strain_at(leg / 2), strain_at(400.0)
    strain = np.concatenate([strain_at(first), peak - fall, fall - peak, peak - fall])
    case = fit_arrays(tmp_path, strain, np.concatenate([first, 400 - leg, leg - 400, 400 - leg]), measure="true").case
    result = fit_curve(case.with_settings({"fit.law": "chaboche"}))
    assert result.summary.yield_stress == pytest.approx(0.5 * result.summary.proof_stress)
    assert "early-yield" in result.warning_codes
