"""The layouts of spreadsheets and loggers, and the sizes that test methods leave in their exports."""

import numpy as np
import openpyxl
import pytest
from fitting.synthetic import AREA, STEEL, assert_is_the_steel, case_of, channels, fit_file, rows

from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.errors import CaseError

t, F, S, e, dL, x = channels(*STEEL.curve()).values()
TRUE = np.log1p(e), S * (1 + e)
NAMES = "Strain (%),Stress (MPa)\n"
FORCES = "Strain (%),Load (N)\n" + rows(100 * e, F)


def beside(text, *notes):
    lines = text.splitlines()
    return "".join(f"{line},{note}\n" for line, note in zip(lines, [*notes, *[""] * len(lines)], strict=False))


LAYOUTS = {
    "commas in unquoted names": "Area,50.265,mm2\nForce, N,Strain (rig 0,1) (%)\n" + rows(F, 100 * e),
    "every line in quotes": "".join(f'"{line}"\n' for line in (NAMES + rows(100 * e, S)).splitlines()),
    "names between commas, data between tabs": NAMES + rows(100 * e, S, separator="\t"),
    "doubled tabs": NAMES.replace(",", "\t") + rows(100 * e, S, separator="\t\t"),
    "units above the names": "%,MPa\nStrain,Stress\n" + rows(100 * e, S),
    "a scale in the name": "Strain (x10^-3),Stress (MPa)\n" + rows(1e3 * e, S),
    "a logger's long heading": "Area,50.265,mm2\nForce,DD1\nN,%\n" + "filter off,filter off\n" * 8 + rows(F, 100 * e),
    "true, in the row above": "True,True\nStrain,Stress\n-,MPa\n" + rows(*TRUE),
    "true beside engineering, in the row above": "True,True,Eng.,Eng.\nStrain,Stress,Strain,Stress\n-,MPa,-,MPa\n"
    + rows(*TRUE, e, S),
    "true, in a title": "Calibrated,True\n" + NAMES + rows(100 * e, S),
    "volts beside newtons": "Area,50.265,mm2\nLoad (V),Load (N),Strain (%)\n" + rows(F / 1e4, F, 100 * e),
    "two gauges and their mean": "Stress (MPa),Strain 1 (%),Strain 2 (%),Average strain (%)\n"
    + rows(S, 103 * e, 97 * e, 100 * e),
    "sizes beside the data": beside(
        "Load (N),Extensometer (mm)\n" + rows(F, dL), ",Diameter (mm),8", ",Gauge length (mm),40", ",Rm,960"
    ),
    "sizes in every row": "d0 (mm),L0 (mm),Load (N),Extensometer (mm)\n" + rows(0 * t + 8, 0 * t + 40, F, dL),
    "a size in the first row": beside(FORCES, "Area (mm2)", f"{AREA:.3f}"),
    "sizes of a shape that is not in use": "Geometry,Circular\nWidth,1,mm\nThickness,1,mm\nDiameter,8,mm\n" + FORCES,
    "a gauge length for each sensor": "Tensile strain (Displacement) gauge length,56,mm\n"
    "Tensile strain (Strain 1) gauge length,40,mm\nDisplacement (mm),Displacement (Strain 1) (mm),Stress (MPa)\n"
    + rows(x, dL, S),
    "nominal strain from the crosshead": "Grip to grip separation at the start position,56,mm\n"
    "Marked initial gage length,50,mm\nGage length standard travel,40,mm\n"
    "Nominal strain (%),Standard travel (mm),Standard force (MPa)\n" + rows(100 * x / 56, dL, S),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout_is_read_with_nothing_left_to_guess(tmp_path, name):
    case = case_of(tmp_path, LAYOUTS[name])
    assert_is_the_steel(case)
    assert case.test.warnings == ()


@pytest.mark.parametrize("clock", [False, True])
def test_tests_below_each_other_under_one_heading(tmp_path, clock):
    strain, stress = np.tile(100 * e, 3), np.concatenate([1.1 * S, S, 0.9 * S])
    content = (
        f"Time (s),{NAMES}" + rows(np.arange(len(stress)), strain, stress) if clock else NAMES + rows(strain, stress)
    )
    with pytest.raises(CaseError, match=r"holds 3 tests.*--specimen"):
        case_of(tmp_path, content)
    assert_is_the_steel(case_of(tmp_path, content, specimen=2))


@pytest.mark.parametrize("gap", ["", ",", ",OVER", ",---"])
def test_the_force_counts_however_a_missing_strain_is_written(tmp_path, gap):
    lines = [
        f"{stress},{100 * strain}" if strain < 0.012 else f"{stress}{gap}" for strain, stress in zip(e, S, strict=True)
    ]
    result = fit_file(tmp_path, "Stress (MPa),Strain (%)\n" + "\n".join(lines))
    assert (result.summary.tensile_strength, result.summary.uniform_elongation) == (pytest.approx(960), None)
    assert not any("unit" in warning for warning in result.warnings)


def test_the_force_counts_where_a_workbook_has_no_strain(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Stress (MPa)", "Strain (%)"])
    for strain, stress in zip(e, S, strict=True):
        book.active.append([stress, 100 * strain if strain < 0.02 else None])
    book.save(tmp_path / "book.xlsx")
    result = fit_curve(FitCase.parse({"test": {"file": "book.xlsx"}}, tmp_path))
    assert result.summary.tensile_strength == pytest.approx(960)


DOUBTS = {
    "Area,45,mm2\nDiameter,8,mm\n" + FORCES: "other sizes in the file give 50.265",
    "True stress-strain curve\n" + NAMES + rows(100 * TRUE[0], TRUE[1]): "--measure true",
    NAMES + rows(100 * (e + S / 100e3), S): "not the modulus of a common metal of this strength",
}


@pytest.mark.parametrize("content", DOUBTS, ids=DOUBTS.values())
def test_a_file_that_contradicts_itself_is_warned_of(tmp_path, content):
    assert DOUBTS[content] in " ".join(fit_file(tmp_path, content).warnings)
