"""Optima that are sought together are those that each tube gets alone."""

import numpy as np
import pytest
from support import A723, bilinear, tube

import autofret
from autofret.calculators.optimal_pressure.calculator import optima

CERTIFICATE = {
    "youngs_modulus": 195_000,
    "poisson_ratio": 0.3,
    "curve": {"type": "handbook", "proof_stress": 260, "tensile_strength": 600, "uniform_elongation": 0.45},
    "reverse": {"type": "masing", "reverse_proof_ratio": 0.5},
}
CRACK = {"depth": 0.2, "paris_coefficient": 1e-11, "paris_exponent": 3, "toughness": 100}
MARGIN = {"collapse_margin": ">= 12 %", "bore_residual_hoop_stress": "<= -480 MPa"}


@pytest.mark.parametrize(
    ("material", "tables", "failures"),
    [
        (A723, {}, 0),
        (CERTIFICATE, {}, 0),
        (A723, {"require": MARGIN}, 3),
        (bilinear(), {"optimum": {"criterion": "no-reverse-yield"}, "machining": {"finished_inner_diameter": 20.1}}, 0),
        (A723, {"optimum": {"criterion": "service-stress"}, "service": {"pressure": 620}}, 3),
        (A723, {"optimum": {"criterion": "life"}, "service": {"pressure": 330}, "crack": CRACK}, 0),
    ],
)
def test_a_batch_gives_each_tube_its_own_optimum(material, tables, failures):
    cases = [tube(ratio, "closed", material, **tables) for ratio in np.linspace(1.4, 2.5, 10)]
    found = optima(cases)
    assert sum(map(bool, found.errors)) >= failures
    assert not all(found.errors)
    for row in (0, 2, 5, 9):
        if error := found.errors[row]:
            with pytest.raises(type(error)) as alone:
                autofret.optimal_pressure(cases[row])
            assert str(alone.value) == str(error)
            continue
        alone = autofret.optimal_pressure(cases[row])
        assert tuple(found.warnings[row]) == alone.warnings
        for name, value in alone.summary.exact().items():
            ours = found.columns[name][row] if name in found.columns else alone.summary.meets_requirements
            assert ours == (pytest.approx(value, rel=1e-6) if isinstance(value, float) else value) or (
                value is None and ours != ours
            ), name


def test_a_row_that_cannot_be_sought_spoils_no_other():
    cases = [tube(optimum={"criterion": criterion}) for criterion in ("service-stress", "bore-stress", "life")]
    assert [error and str(error).partition(":")[0] for error in optima(cases).errors] == [
        "service.pressure",
        None,
        "crack",
    ]


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"require": {"collapse_margin": ">= 5 %"}},
        {"solver": {"strain": "small"}},
        {"optimum": {"criterion": "service-stress"}, "service": {"pressure": 620}},
        {"optimum": {"criterion": "life"}, "service": {"pressure": 330}, "crack": CRACK},
    ],
)
def test_the_search_starts_where_the_outside_has_grown_to_its_finished_size(tables):
    sizes = 49.9, 50, 50.002, 50.04
    cases = [tube(2.5, "closed", machining={"finished_outer_diameter": size}, **tables) for size in sizes]
    found = optima(cases)
    assert not any(found.errors)
    assert found.columns["finished_outer_diameter"] == pytest.approx(sizes, abs=1e-4)
    assert found.columns["pressure"][2] == pytest.approx(found.columns["pressure"][1], rel=0.01)
    assert found.columns["gauge_residual_strain"][3] > np.log(50.04 / 50)


def test_a_finished_outside_may_set_the_optimum_or_be_out_of_reach():
    case = tube(2.5, "closed", machining={"finished_outer_diameter": 50.02}, service={"pressure": 300})
    assert "outside grows to its finished size" in " ".join(autofret.optimal_pressure(case, "service-stress").warnings)
    with pytest.raises(autofret.NoSolutionError, match=r"outside has after autofrettage, 50\.\d"):
        autofret.optimal_pressure(case.with_settings({"machining.finished_outer_diameter": 55}))
