"""Several specimens in one file, signs, and readings that the result itself shows to be wrong."""

import numpy as np
import pytest
from fitting.synthetic import STEEL, Metal, assert_is_the_steel, case_of, fit_arrays, fit_file, masing_cycles, rows

from autofret.errors import CaseError

e, S = STEEL.curve()
OTHER_STRAIN, OTHER_STRESS = Metal(205e3, 500.0, 640.0, 0.12).curve()
NAMES = "Strain (mm/mm),Stress (MPa)"
BESIDE = {
    "an extra column": f"{NAMES},{NAMES},Smoothed strain (mm/mm)\n" + rows(OTHER_STRAIN, OTHER_STRESS, e, S, e),
    "other names": "A strain (mm/mm),A stress (MPa),B strain (mm/mm),B stress (MPa)\n"
    + rows(OTHER_STRAIN, OTHER_STRESS, e, S),
}


@pytest.mark.parametrize("name", BESIDE)
def test_a_stress_is_paired_with_its_own_strain(tmp_path, name):
    with pytest.raises(CaseError, match="holds 2 tests"):
        case_of(tmp_path, BESIDE[name])
    assert_is_the_steel(case_of(tmp_path, BESIDE[name], specimen=2))
    assert_is_the_steel(case_of(tmp_path, BESIDE[name], stress_column=4))
    assert "mixed-specimens" in case_of(tmp_path, BESIDE[name], stress_column=4, strain_column=1).test.warning_codes


def test_columns_that_their_order_does_not_pair_must_both_be_named(tmp_path):
    content = "Ext 1 (mm),Ext 2 (mm),Stress 1 (MPa),Stress 2 (MPa)\n" + rows(40 * OTHER_STRAIN, 40 * e, OTHER_STRESS, S)
    with pytest.raises(CaseError, match="does not pair them"):
        case_of(tmp_path, content, stress_column=4, gauge_length=40)
    assert_is_the_steel(case_of(tmp_path, content, stress_column=4, extension_column=2, gauge_length=40))


@pytest.mark.parametrize("sign", ["Specimen", "Time (s)"])
def test_a_name_or_a_restarting_clock_parts_tests_whose_strain_runs_on(tmp_path, sign):
    marks = np.repeat([1.0, 2.0], len(e)) if sign == "Specimen" else np.tile(np.arange(len(e)), 2)
    content = f"{sign},{NAMES}\n" + rows(
        marks, np.append(OTHER_STRAIN, OTHER_STRAIN[-1] + e), np.append(OTHER_STRESS, S)
    )
    assert_is_the_steel(case_of(tmp_path, content, specimen=2))


def test_sparse_tests_below_each_other(tmp_path):
    kept = np.r_[0:40:5, 40:60:5, 60 : len(e) : 14]
    content = f"{NAMES}\n" + rows(OTHER_STRAIN[kept], OTHER_STRESS[kept]) + rows(e[kept], S[kept])
    for number, strengths in ((1, (500, 640)), (2, (820, 960))):
        summary = fit_file(tmp_path, content, specimen=number).summary
        assert (summary.proof_stress, summary.tensile_strength) == pytest.approx(strengths, rel=2e-3)


def test_a_second_test_that_was_not_told_apart_is_warned_of(tmp_path):
    strain = np.append(OTHER_STRAIN, np.full(len(e), np.nan))
    assert "mixed-specimens" in fit_arrays(tmp_path, strain, np.append(OTHER_STRESS, S)).warning_codes


TRUE_STRAIN, TRUE_STRESS = masing_cycles([0.05, 0.0])
CYCLE = np.expm1(TRUE_STRAIN), TRUE_STRESS / np.exp(TRUE_STRAIN)


@pytest.mark.parametrize("true_sign", [1, -1])
def test_true_columns_show_that_tension_is_negative(tmp_path, true_sign):
    true = true_sign * TRUE_STRAIN, true_sign * TRUE_STRESS
    content = f"{NAMES},True strain (mm/mm),True stress (MPa)\n" + rows(-CYCLE[0], -CYCLE[1], *true)
    assert fit_file(tmp_path, content).tables["reverse"].peak_stress == pytest.approx([TRUE_STRESS.max()], rel=1e-4)


def test_the_sign_of_tension_is_asked_for_and_can_be_given(tmp_path):
    assert "compression-first" in fit_arrays(tmp_path, -CYCLE[0], -CYCLE[1]).warning_codes
    result = fit_arrays(tmp_path, -CYCLE[0], -CYCLE[1], tension="negative")
    assert result.tables["reverse"].peak_stress == pytest.approx([TRUE_STRESS.max()], rel=1e-4)
    assert result.case.test.warnings == ()
    with pytest.raises(CaseError, match="--tension negative"):
        fit_arrays(tmp_path, -e, -S)
    assert_is_the_steel(fit_arrays(tmp_path, -e, -S, tension="negative").case)


def test_a_true_stress_that_does_not_follow_from_the_reading_is_warned_of(tmp_path):
    content = f"{NAMES},True stress (MPa)\n"
    assert case_of(tmp_path, content + rows(e, S, S * (1 + e))).test.warning_codes == ()
    assert case_of(tmp_path, content + rows(e, S, S)).test.warning_codes == ("columns-disagree",)


def test_a_curve_with_no_level_maximum_may_be_true_stress(tmp_path):
    strain, stress = Metal(200e3, 300.0, 740.0, 0.5).curve()
    rising = slice(int(np.argmax(stress)) + 1)
    true = np.append(np.log1p(strain[rising]), 0.44), np.append((stress * (1 + strain))[rising], 1050)
    assert "--measure true" in fit_arrays(tmp_path, *true).warnings[0]
    assert "true-or-engineering" not in fit_arrays(tmp_path, *true, measure="engineering").warning_codes
    assert "true-or-engineering" not in fit_arrays(tmp_path, strain, stress).warning_codes
    assert fit_arrays(tmp_path, *true, measure="true").summary.tensile_strength == pytest.approx(740)


def test_an_extension_with_no_unit_may_be_in_per_cent(tmp_path):
    content = "Stress (MPa),EXT\n" + rows(S, 100 * e)
    with pytest.raises(CaseError, match=r"mm.* 104 GPa.*%.* 205 GPa.*--extension-unit"):
        case_of(tmp_path, content, gauge_length="2 in")
    assert_is_the_steel(case_of(tmp_path, content, gauge_length="2 in", extension_unit="percent"))
    assert_is_the_steel(case_of(tmp_path, content, gauge_length=100))


@pytest.mark.parametrize("clock", [False, True])
def test_a_pause_in_logging_does_not_end_the_strain(tmp_path, clock):
    kept = np.r_[0:135, 150 : len(e)] if clock else np.r_[0:80, 95 : len(e)]
    stress = S + np.random.default_rng(0).normal(0, 0.05, len(S)) * (e > 0.03)
    columns = (e[kept], stress[kept], 1e4 * e[kept]) if clock else (e[kept], stress[kept])
    result = fit_file(tmp_path, f"{NAMES}{',Time (s)' * clock}\n" + rows(*columns))
    assert result.summary.uniform_elongation == pytest.approx(0.0647, rel=0.05)
    assert result.warnings == ()
