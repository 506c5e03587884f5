"""True stress against plastic strain, as a table or as a card for Abaqus and CalculiX."""

import tomllib

import numpy as np
import pytest
from fitting.synthetic import STEEL, assert_is_the_steel, case_of, fit_file, rows

from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.errors import CaseError

PLASTIC, STRESS = np.array([0, 0.002, 0.01, 0.04, 0.1]), np.array([900, 912.2, 955.3, 1058, 1129.5])
GIVEN = {"youngs_modulus": 205e3}
LINES = rows(STRESS, PLASTIC, separator=", ")
ELASTIC = "*Elastic\n205000., 0.29\n"
CARD = f"*Material, name=STEEL\n{ELASTIC}*Plastic\n{LINES}"
SOFT = "*Material, name=Soft\n*Elastic\n70000, 0.33\n*Plastic\n200, 0\n"
TABLES = {
    "named": "True plastic strain (mm/mm),True stress (MPa)\n" + rows(PLASTIC, STRESS),
    "as Abaqus names them": "Yield Stress,Plastic Strain\n" + rows(1e6 * STRESS, PLASTIC),
    "named only as strain": "strain (%),stress (MPa)\n" + rows(100 * PLASTIC, STRESS),
    "no heading": rows(STRESS, PLASTIC),
    "beside the total strain": "True strain,Plastic strain,Stress\n" + rows(PLASTIC + STRESS / 205e3, PLASTIC, STRESS),
    "from the origin": "Plastic strain,Stress\n0,0\n" + rows(PLASTIC, STRESS),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_kept_as_it_is_and_needs_the_modulus(tmp_path, name):
    with pytest.raises(CaseError, match="youngs_modulus: is missing"):
        case_of(tmp_path, TABLES[name])
    result = fit_file(tmp_path, TABLES[name], material=GIVEN)
    curve = tomllib.loads(result.files["toml"])["material"]["curve"]
    assert curve == {"type": "table", "plastic_strain": PLASTIC.tolist(), "stress": STRESS.tolist()}
    assert ("flow-curve-assumed" in result.warning_codes) == ("lastic" not in TABLES[name])


def test_the_strengths_of_a_flow_curve_are_engineering_ones(tmp_path):
    """S = s exp(-p - 2 nu s/E). The table stops before necking."""
    content = "strain,stress (MPa)\n0,409.463\n0.0002,545.987\n0.002,712.416\n0.01,863.367\n0.06,1070.25\n"
    result = fit_file(tmp_path, content, material=GIVEN)
    expected = [s * np.exp(-p - 0.6 * s / 205e3) for p, s in ((0.002, 712.416), (0.06, 1070.25))]
    assert [result.summary.proof_stress, result.summary.tensile_strength] == pytest.approx(expected)
    assert "no-necking" in result.warning_codes
    assert fit_curve(FitCase.parse(result.case.resolved())).files == result.files


def test_a_test_that_starts_at_a_preload_is_no_flow_curve(tmp_path):
    strain, stress = (values[8:160] for values in STEEL.curve())
    assert_is_the_steel(case_of(tmp_path, "Strain (%),Stress (MPa)\n" + rows(100 * (strain - strain[0]), stress)))


def test_the_search_for_a_flow_curve_leaves_a_tests_columns_alone(tmp_path):
    strain, stress = STEEL.curve()
    content = "Strain (mV),Extensometer (mm),Stress (MPa)\n" + rows(7 * strain, 40 * strain, stress)
    assert_is_the_steel(case_of(tmp_path, content, gauge_length=40))
    assert_is_the_steel(case_of(tmp_path, content, gauge_length=40, strain_column=2))


def test_a_flow_curve_that_was_taken_for_a_test_names_the_option(tmp_path):
    plastic = 0.1 * np.linspace(0, 1, 200) ** 3
    content = "Strain (mm/mm),Stress (MPa)\n" + rows(plastic, np.append(600 + 900 * plastic[:-1] ** 0.4, 900))
    assert "--kind flow" in " ".join(fit_file(tmp_path, content, material=GIVEN).warnings)
    result = fit_file(tmp_path, content, material=GIVEN, kind="flow")
    assert (result.summary.yield_stress, result.warning_codes) == (600, ("flow-curve-changed",))


CARDS = {
    "plain": (CARD, {}),
    "in a deck": (
        "*HEADING\nA tube, 3 * 4\n*NODE\n1, 0., 0., 0.\n** *Plastic\n*MATERIAL,\n NAME=S\n*DENSITY\n7.8e-9,\n"
        f"*ELASTIC, TYPE=ISO\n 2.05D5, .29\n*plastic , hardening = Kinematic\n** MPa\n\n{LINES}*STEP\n1., 1.\n",
        {"encoding": "utf-16"},
    ),
    "in pascals": ("*Elastic\r\n2.05e11,0.29\r\n*Plastic\r\n" + rows(1e6 * STRESS, PLASTIC), {}),
    "in psi": (f"*Elastic\n{205e3 * 145.0377},0.29\n*Plastic\n" + rows(145.0377 * STRESS, PLASTIC), {}),
    "the second material": (SOFT + CARD + SOFT, {"specimen": 2}),
    "the second temperature": (
        "*Elastic\n210000,0.29,0\n200000,0.29,200\n*Plastic\n950,0,20\n" + rows(STRESS, PLASTIC, 0 * STRESS + 100),
        {"specimen": 2},
    ),
    "the first rate": (f"{ELASTIC}*Plastic, rate=0.\n{LINES}*Plastic, rate=10.\n999,0\n", {"specimen": 1}),
}


@pytest.mark.parametrize("name", CARDS)
def test_a_card_gives_its_elasticity_and_its_table(tmp_path, name):
    test = case_of(tmp_path, CARDS[name][0], **CARDS[name][1]).test
    assert (test.youngs_modulus, test.poisson_ratio) == pytest.approx((205e3, 0.29))
    assert (test.strain, test.stress) == (pytest.approx(PLASTIC), pytest.approx(STRESS))
    assert test.warning_codes == (("unit-assumed",) if name == "in psi" else ())


def test_a_card_of_one_line_is_perfectly_plastic_and_given_constants_go_first(tmp_path):
    summary = fit_file(tmp_path, SOFT, material={"youngs_modulus": 72e3}).summary
    assert (summary.youngs_modulus, summary.poisson_ratio) == (72e3, 0.33)
    assert (summary.yield_stress, summary.highest_stress) == (200, 200)


def test_what_else_a_card_says_of_yielding_is_warned_of(tmp_path):
    assert case_of(tmp_path, CARD + "*Rate Dependent\n40, 5\n").test.warning_codes == ("block-passed-over",)
    assert case_of(tmp_path, CARD, strain_unit="percent").test.warning_codes == ("unused-option",)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SOFT + CARD, r"1: SOFT; 2: STEEL.*--specimen"),
        (f"{ELASTIC}*Plastic\n900,0,20\n800,0,300\n", r"at 300.*--specimen"),
        (f"{ELASTIC}*Plastic, hardening=JOHNSON COOK\n792,510,0.26\n", "not a plain isotropic table"),
        (f"{ELASTIC}*Plastic, hardening=combined\n{LINES}", "not a plain isotropic table"),
        (f"{ELASTIC}*Plastic\n<yield>, 0\n", "more than numbers"),
        (f"{ELASTIC}*Plastic\n" + rows(PLASTIC, STRESS), "no metal's strength"),
        (f"{ELASTIC}*Include, input=steel.inp\n", r"no \*PLASTIC"),
        (f"*Plastic\n{LINES}", r"no \*ELASTIC"),
        ("Plastic strain,Stress\n" + rows(PLASTIC, STRESS / 6.895), "--stress-unit"),
        ("Plastic strain,Eng. stress\n" + rows(PLASTIC, STRESS), "must be true stress"),
        ("Plastic strain,Stress\n" + rows(PLASTIC + 0.0044, STRESS), "not total strain"),
        ("Plastic strain,Stress\n" + rows(PLASTIC, STRESS) * 2, "goes back"),
        ("Plastic strain,Stress 20C,Stress 300C\n" + rows(PLASTIC, STRESS, 0.8 * STRESS), "--stress-column"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, content, message):
    with pytest.raises(CaseError, match=message):
        fit_file(tmp_path, content, material=GIVEN)


@pytest.mark.parametrize("heading", ["Plastic strain (0.1 %),True stress (MPa)", "Plastic strain,True stress (10 MPa)"])
def test_a_factor_in_a_heading_is_not_passed_over(tmp_path, heading):
    with pytest.raises(CaseError, match="may hold a factor"):
        fit_file(tmp_path, f"{heading}\n0,80\n0.1,90\n0.2,95\n")
