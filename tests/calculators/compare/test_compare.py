import numpy as np
import pytest
from support import CASES, bilinear, tube

import autofret


def row(result, method):
    (place,) = np.flatnonzero(result.table.method == method)
    return {name: values[place] for name, values in result.table.items()}


def test_each_row_is_what_unload_gives():
    case = tube(2.5, material=bilinear(), overstrain=0.8)
    result = autofret.compare(case)
    settings = {"flow": {"solver.theory": "flow"}, "small-strain": {"solver.strain": "small"}, "newton": {}}
    settings["elastic-release"] = {"material.reverse.type": "elastic"}
    for method, changes in settings.items():
        alone = autofret.unload(case.with_settings(changes)).summary.bore_residual_hoop_stress
        assert row(result, method)["bore_residual_hoop_stress"] == pytest.approx(alone)
        assert row(result, method)["bore_stress_difference"] == pytest.approx(
            alone / result.summary.bore_residual_hoop_stress - 1, abs=1e-8
        )
    assert row(result, "variable-parameters")["hoop_stress_difference"] < 0.2


@pytest.mark.parametrize(
    "tables",
    [
        {"overstrain": 0.6},
        {"pressure": 300},
        {"pressure": 700, "machining": {"inner_radius": 11, "outer_radius": 19}},
        {"bore_strain": 0.04},
        {"outer_strain": 0.003},
    ],
)
def test_classical_formula_is_the_solver_under_its_assumptions(tables):
    case = tube(2, material=bilinear(1000, 10_000, "elastic", 0.49999), **tables)
    result = autofret.compare(case)
    profile = result.profile
    for name in (
        "hoop_stress",
        "axial_stress",
        "residual_radial_stress",
        "residual_hoop_stress",
        "residual_axial_stress",
    ):
        classical, solved = (profile[name][profile.method == method] for method in ("classical", "small-strain"))
        assert classical == pytest.approx(solved, abs=0.3)
    assert row(result, "classical")["bore_strain"] == pytest.approx(
        row(result, "small-strain")["bore_strain"], rel=1e-3
    )


def test_methods_that_do_not_apply_are_left_out():
    result = autofret.compare(tube(2, "closed", bilinear(reverse="elastic"), overstrain=0.5))
    assert list(result.table.method) == [
        *("newton", "small-strain", "elastic-release", "classical"),
        *("von-mises", "average-shear", "tresca", "asme-kd5"),
    ]
    assert result.summary.flow_difference is None


def test_a_method_without_a_solution_spoils_no_other(monkeypatch):
    monkeypatch.setattr("autofret.cylinder.variable_parameters.MAX_PASSES", 2)
    result = autofret.compare(tube(2, material=bilinear(), overstrain=0.5))
    assert list(result.table.status) == ["ok", "not converged", *["ok"] * 8]
    assert "variable-parameters has no solution" in result.warnings[-1]
    assert "variable-parameters" not in result.profile.method


def test_no_load_leaves_no_difference():
    result = autofret.compare(tube(2, material=bilinear(), pressure=0))
    assert result.table.bore_stress_difference == pytest.approx(0)


def test_command(cli):
    outcome = cli("compare", CASES / "compare" / "intensifier.toml", "--report", "html", "--set", "solver.step_scale=4")
    assert outcome.code == 0
    assert "classical" in outcome.out
    assert "stands in" in outcome.err
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert cli("compare", CASES / "compare" / "intensifier.toml", "--set", "autofrettage.pressure=950").code == 3
