"""Faults of sensors and of files, each of which once gave a wrong number or a needless refusal."""

import numpy as np
import openpyxl
import pytest
from fitting.synthetic import AREA, STEEL, Metal, assert_is_the_steel, case_of, channels, fit_arrays, fit_file, rows

from autofret.calculators.fit_curve.case import FitCase
from autofret.errors import CaseError

t, F, S, e, dL, x = channels(*STEEL.curve(1000)).values()
ROW = np.arange(len(S))
ALUMINIUM = Metal(70e3, 280.0, 320.0, 0.08)
AXIAL, AL_STRESS = ALUMINIUM.curve(1000)
TRANSVERSE = -0.33 * AL_STRESS / 70e3 - 0.5 * (AXIAL - AL_STRESS / 70e3)


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(0, size, len(S))


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("names", ["Strain 1,Strain 2", "exx,eyy", "eyy,exx", "Major strain,Minor strain"])
def test_the_rising_strain_is_the_axial_one(tmp_path, names):
    result = fit_file(tmp_path, f"Stress,{names}\nMPa,mm/mm,mm/mm\n" + rows(AL_STRESS, AXIAL, TRANSVERSE))
    assert result.summary.youngs_modulus == pytest.approx(70e3, rel=1e-4)
    assert result.case.test.warnings == ()


def test_a_strain_that_may_be_transverse_is_never_used_silently(tmp_path):
    heading = "Stress (MPa),Strain 1 (mm/mm)"
    assert "transverse" in said(fit_file(tmp_path, f"{heading}\n" + rows(AL_STRESS, TRANSVERSE)))
    with pytest.raises(CaseError, match="both be the strain"):
        fit_file(tmp_path, f"{heading},Strain 2 (mm/mm)\n" + rows(AL_STRESS, AXIAL, -TRANSVERSE))
    backwards = f"{heading},Crosshead (mm)\n" + rows(S, -e, x)
    with pytest.raises(CaseError, match="if it is axial, give --strain-column 2"):
        fit_file(tmp_path, backwards)
    assert_is_the_steel(case_of(tmp_path, backwards, strain_column=2))


SOFT = e + S / 200e3  # with the machine's stretch, the slope of titanium


@pytest.mark.parametrize(
    "content",
    [
        "Gauge length,40,mm\nDisplacement (mm),Stress (MPa)\n" + rows(40 * SOFT, S),
        "Extension (mm),Tensile strain (mm/mm),Stress (MPa)\n" + rows(40 * SOFT, SOFT, S),
    ],
    ids=["travel", "its multiple"],
)
def test_plain_travel_may_be_the_crosshead(tmp_path, content):
    assert "crosshead's, the modulus is too low; give --youngs-modulus" in said(fit_file(tmp_path, content))
    assert "crosshead-strain" in case_of(tmp_path, content).test.warning_codes
    assert "too low" not in said(fit_file(tmp_path, content, material={"youngs_modulus": 205e3}))


@pytest.mark.parametrize(
    "content",
    [
        "Extension (mm),Stress (MPa)\n" + rows(dL, S),
        "Extensometer (mm),Stress (MPa)\n" + rows(40 * AXIAL, AL_STRESS),
        "Extension (mm),Stroke (mm),Stress (MPa)\n" + rows(40 * AXIAL, 56 * AXIAL + AL_STRESS / 500, AL_STRESS),
    ],
    ids=["as stiff as steel", "named", "beside the crosshead"],
)
def test_travel_that_is_not_the_crosshead_gives_no_warning(tmp_path, content):
    assert case_of(tmp_path, content, gauge_length=40).test.warnings == ()


@pytest.mark.parametrize("start", [50, 170])
@pytest.mark.parametrize("length", [1, 8])
@pytest.mark.parametrize("size", [0.0005, 0.0025, -0.004])
def test_a_slip_in_the_elastic_range_is_spliced_out(tmp_path, size, length, start):
    strain = e + size * np.clip((ROW - start) / length, 0, 1)
    case = case_of(tmp_path, "Strain (%),Stress (MPa)\n" + rows(100 * strain, S))
    assert_is_the_steel(case)
    assert [f"steps by {100 * size:+.2g} %" in warning for warning in case.test.warnings] == [True]


def test_a_slip_can_be_kept(tmp_path):
    strain = e + 0.003 * (ROW >= 190)
    assert "--slips keep" in said(fit_arrays(tmp_path, strain, S))
    assert fit_arrays(tmp_path, strain, S, slips="keep").summary.proof_stress == pytest.approx(S[190], rel=0.02)


def test_a_plateau_passed_between_two_readings_is_no_slip(tmp_path):
    plastic = np.linspace(0.02, 0.25, 400)
    stress = np.append(np.linspace(0, 350, 100), 450 - 100 * ((0.18 - plastic) / 0.16) ** 2)
    result = fit_arrays(tmp_path, np.append(np.zeros(100), plastic) + stress / 205e3, stress)
    assert result.summary.proof_stress == pytest.approx(350)
    assert result.case.test.warnings == ()


@pytest.mark.parametrize("reading", [0.0, 0.09, np.nan, -9999.0])
@pytest.mark.parametrize(("start", "length"), [(60, 2), (150, 3), (400, 2), (400, 40)])
def test_a_gap_after_which_the_strain_resumes_is_bridged(tmp_path, start, length, reading):
    strain = np.where((start <= ROW) & (start + length > ROW), reading, e)
    assert_is_the_steel(case_of(tmp_path, "Strain (mm/mm),Stress (MPa)\n" + rows(strain, S)))


LOAD_FAULTS = {
    "brief spike": (e, np.where(np.isin(ROW, [500, 501, 502]), 1000, S)),
    "kicks up to 1300": (np.append(e, [0.12] * 8), np.append(S, [1300, 1250, -300, 100, 0, 0, 0, 0])),
    "kicks up to 1200": (np.append(e, [0.12] * 6), np.append(S, [-600, 1200, -900, 500, -100, 0])),
    "not zeroed": (np.append(e, [0.12] * 20), np.append(S, [0] * 20) - 35),
    "not readings": (np.append(e, [-9999, 9999]), np.append(S, [-9999, 9999])),
}


@pytest.mark.parametrize("warning", LOAD_FAULTS)
def test_a_fault_of_the_load_stays_out_of_the_strength(tmp_path, warning):
    case = case_of(tmp_path, "Strain (mm/mm),Stress (MPa)\n" + rows(*LOAD_FAULTS[warning]))
    assert_is_the_steel(case)
    assert warning in case.test.warnings[0]


@pytest.mark.parametrize(
    "record",
    [(e, S - 35), (np.append(e[30:], [0.12] * 20), np.append(S[30:], [0] * 20) - 35)],
    ids=["at the start", "after the fracture"],
)
def test_a_doubtful_zero_names_the_option_that_settles_it(tmp_path, record):
    assert "--stress-offset" in said(fit_arrays(tmp_path, *record))
    case = fit_arrays(tmp_path, *record, stress_offset=-35).case
    assert_is_the_steel(case)
    assert case.test.warnings == ()


def test_a_dead_extensometer_is_named_with_the_way_round_it(tmp_path):
    content = "Extension (mm),Strain 1 (mm/mm),Stress (MPa)\n" + rows(x, noise(1e-5), S)
    with pytest.raises(CaseError, match=r"only noise.*--gauge-length.*--youngs-modulus"):
        fit_file(tmp_path, content)
    assert_is_the_steel(case_of(tmp_path, content, gauge_length=56, material={"youngs_modulus": STEEL.modulus}))


FORCES = "Strain (%),Load (N)\n" + rows(100 * e, F)
CLEAN = {
    # A tube of 10 by 2 mm has the area of a bar of 8 mm.
    "a tube by its wall": "Outer diameter,10,mm\nWall thickness,2,mm\n" + FORCES,
    "a tube by its thickness": "Geometry,Tubular\nDiameter,10,mm\nThickness,2,mm\n" + FORCES,
    "a tube in German": "Außendurchmesser,10,mm\nProbendicke,2,mm\n" + FORCES,
    "a tube by its bore": "OD,10,mm\nID,6,mm\n" + FORCES,
    "a wall of 1 mm": "Diameter,17,mm\nWall thickness,1,mm\n" + FORCES,
    "a bar cut from a pipe": "Product form,pipe\nID,6\nDiameter,8,mm\n" + FORCES,
    "other parts' diameters": "Pin diameter,6,mm\nDiameter,8,mm\nThread diameter,12,mm\n" + FORCES,
    "a mean diameter": "Diameter 1,8.04,mm\nDiameter 2,7.98,mm\nAverage diameter,8,mm\n" + FORCES,
    "readings of the diameter": "Diameter 1,8.03,mm\nDiameter 2,7.97,mm\n" + FORCES,
    "a nominal diameter": "Nominal diameter,8.2,mm\nDiameter,8,mm\n" + FORCES,
    "idle channels": "Stress (MPa),Strain 1 (%),Strain 2 (%),Load 2 (kN),Aux (mm),Out (V)\n"
    + rows(S, 100 * e, *(noise(1e-3, seed) for seed in range(4))),
    "a strain that is carried on": "Strain 1 (%),Composite strain (%),Stress (MPa)\n"
    + rows(np.minimum(100 * e, 2), 100 * e, S),
    "an offset line": "Strain (%),Stress (MPa),0.2% line (MPa)\n" + rows(100 * e, S, (e - 0.002) * 205e3),
    "a principal strain": "Max principal strain (%),Crosshead (mm),Stress (MPa)\n" + rows(100 * e, x, S),
    "sizes in the first row": "Strain (%),Stress (MPa)\n12.5,2\n" + rows(100 * e, S),
}


@pytest.mark.parametrize("name", CLEAN)
def test_file_is_read_with_no_warning(tmp_path, name):
    case = case_of(tmp_path, CLEAN[name])
    assert_is_the_steel(case)
    assert case.test.warnings == ()


@pytest.mark.parametrize(
    "sizes",
    [
        "Pin diameter,8,mm",
        "Geometry,Tubular\nDiameter,10,mm",
        "OD,10,mm\nID,6,mm\nWall,3,mm",
        "Outer diameter,10,mm\nWall,2,mm\nWidth,5,mm",
    ],
)
def test_sizes_that_settle_no_area_are_refused(tmp_path, sizes):
    with pytest.raises(CaseError, match="give --area"):
        case_of(tmp_path, f"{sizes}\n{FORCES}")


def test_a_bare_gauge_goes_before_the_length_of_the_specimen(tmp_path):
    content = "Length (mm),200\nGauge (mm),40\nExtensometer (mm),Stress (MPa)\n" + rows(dL, S)
    assert_is_the_steel(case_of(tmp_path, content))


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize(
    "results",
    [
        "Name,Area\n,mm2\nA,50.2655\nB,100.531\nMean,75.4\n",
        "No,Area\n,mm2\n1,50.2655\n2,100.531\n",
        "Area (mm2),50.2655,100.531\n",
    ],
)
def test_each_specimen_takes_its_own_sizes_from_the_results(tmp_path, results, number):
    tests = "".join("\nStrain (%),Load (N)\n" + rows(100 * e, scale * F) for scale in (1, 2))
    assert_is_the_steel(case_of(tmp_path, results + tests, specimen=number))


def test_a_size_is_not_taken_for_the_number_of_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["a0", "b0"], ["mm", "mm"], [2, 10], [4, AREA / 4]):
        book.active.append(row)
    for name in ("Specimen 1", "Specimen 2"):
        sheet = book.create_sheet(name)
        for row in (["Strain (%)", "Load (N)"], *np.transpose([100 * e, F]).tolist()):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert_is_the_steel(FitCase.parse({"test": {"file": "book.xlsx", "specimen": 2}}, tmp_path))


@pytest.mark.parametrize(
    "keys",
    [
        "proof_stress = 1300\ntensile_strength = 1650",
        'curve = {type = "handbook", proof_stress = 1300, tensile_strength = 1650}',
        'poisson_ratio = 0.3\ncurve = {type = "handbook", proof_stress = 1300, tensile_strength = 1650}',
    ],
)
def test_strengths_under_material_are_pointed_to_the_certificate(cli, tmp_path, keys):
    (tmp_path / "case.toml").write_text(f"[material]\nyoungs_modulus = 200000\n{keys}\n")
    outcome = cli("fit-curve", tmp_path / "case.toml")
    assert outcome.code == 2
    assert "[certificate]" in outcome.err
    assert "forward." not in outcome.err
    assert "forward:" not in outcome.err
