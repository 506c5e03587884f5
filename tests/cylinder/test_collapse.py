import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from support import bilinear, tube

import autofret

PLATEAU = {"type": "table", "plastic_strain": [0, 0.03, 0.1, 0.3, 2], "stress": [400, 400, 600, 700, 720]}


def incompressible_pressure(bore_strain, ratio, yield_stress, plastic_modulus):
    """A fully yielded tube in plane strain: p is the integral of (2/sqrt 3) s d rho/rho, with rho^2 - r^2 constant."""
    growth = np.expm1(2 * bore_strain)

    def integrand(r):
        strain = np.log1p(growth / r**2) / 3**0.5
        stress = (yield_stress + plastic_modulus * strain) / (1 + plastic_modulus / 209000)
        return 2 / 3**0.5 * stress * r / (r**2 + growth)

    return quad(integrand, 1, ratio)[0]


@pytest.mark.parametrize(("ratio", "plastic_modulus"), [(1.05, 3000), (2, 2000), (5, 2000), (10, 1500)])
@pytest.mark.parametrize("ends", ["closed", "plane-strain"])
def test_collapse_of_an_incompressible_tube(ratio, plastic_modulus, ends):
    found = minimize_scalar(lambda e: -incompressible_pressure(e, ratio, 650, plastic_modulus), bounds=(0.05, 1))
    material = bilinear(650, plastic_modulus, poisson_ratio=0.4999)
    assert found.x < 0.99
    summary = autofret.load(tube(ratio, ends, material, overstrain=0.1)).summary
    assert summary.collapse_pressure == pytest.approx(-found.fun, rel=2e-4)


def test_a_pressure_that_still_rises_at_a_bore_strain_of_one_has_no_collapse():
    assert incompressible_pressure(1, 10, 650, 4400) > incompressible_pressure(0.99, 10, 650, 4400)
    case = tube(10, "closed", bilinear(650, 4400, poisson_ratio=0.499), overstrain=0.1)
    assert autofret.load(case).summary.collapse_pressure is None


def test_small_strain_with_hardening_has_no_collapse():
    assert autofret.load(tube(overstrain=0.5, solver={"strain": "small"})).summary.collapse_pressure is None


@pytest.mark.parametrize("strain", ["finite", "small"])
@pytest.mark.parametrize("ends", ["closed", "open", "plane-strain", "plane-stress"])
def test_just_below_collapse_solves_and_just_above_is_refused(ends, strain):
    case = tube(2, ends, bilinear(plastic_modulus=0), overstrain=0, solver={"strain": strain})
    limit = autofret.load(case).summary.collapse_pressure
    below = autofret.unload(case.with_settings({"autofrettage.pressure": 0.9999 * limit})).summary
    assert below.collapse_margin == pytest.approx(1e-4, rel=0.01)
    with pytest.raises(autofret.CollapseError, match=f"{int(limit)}"):
        autofret.load(case.with_settings({"autofrettage.pressure": 1.0003 * limit}))


def test_a_strain_beyond_collapse_is_solved_with_a_warning():
    result = autofret.unload(tube(bore_strain=0.2))
    assert result.summary.pressure < result.summary.collapse_pressure
    assert "beyond a maximum" in result.warnings[0]


def test_a_yield_plateau_gives_two_maxima():
    case = tube(1.2, "closed", bilinear() | {"curve": PLATEAU}, bore_strain=0.01)

    def load(measure, value):
        return autofret.load(case.with_settings({f"autofrettage.{measure}": value}))

    pressures = np.array([load("bore_strain", strain).summary.pressure for strain in np.geomspace(0.002, 0.4, 40)])
    first = pressures[np.argmax(np.diff(pressures) < 0)]
    assert first < pressures.max() <= load("pressure", 0).summary.collapse_pressure < 1.01 * pressures.max()
    before, after = load("pressure", 0.995 * first), load("pressure", 1.02 * first)
    assert before.summary.bore_strain < 0.004
    assert before.warning_codes == ("near-burst",)
    assert after.summary.bore_strain > 0.03
    assert "earlier maximum" in after.warnings[0]


def test_the_end_of_a_table_is_warned_of():
    curve = {"type": "table", "plastic_strain": [0, 0.002], "stress": [900, 950]}
    result = autofret.load(tube(material=bilinear() | {"curve": curve}, overstrain=0.7))
    assert "taken as flat" in result.warnings[0]
    assert result.profile.von_mises_stress.max() == pytest.approx(950)


def test_a_thick_plane_stress_wall_gives_way_once_its_curve_is_flat():
    curve = {"type": "asme", "proof_stress": 220, "tensile_strength": 270, "alloy": "ferritic"}
    with pytest.raises(autofret.CollapseError, match="gives way"):
        autofret.load(tube(6, "plane-stress", bilinear() | {"curve": curve}, bore_strain=0.3))


@pytest.mark.parametrize("strain", [0.01, 0.03, 0.3, 0.6, 0.9])
@pytest.mark.parametrize("stress", [[400, 400, 400, 400], [400, 400, 700, 700], [400, 400, 410, 900]])
def test_a_state_without_margin_is_warned_of_as_beyond_collapse(strain, stress):
    curve = {"type": "table", "plastic_strain": [0, 0.02, 0.3, 2], "stress": stress}
    result = autofret.load(tube(2, "closed", bilinear() | {"curve": curve}, bore_strain=strain))
    if result.summary.collapse_margin == 0:
        assert "beyond-collapse" in result.warning_codes and "passed-maximum" not in result.warning_codes
    else:
        assert result.summary.pressure < result.summary.collapse_pressure
