"""The burst estimate, its warning, and the yield criteria."""

import numpy as np
import pytest
from support import A723, CASES, ENDS, bilinear, tube

import autofret
from scripts.validation.decisions import REACTOR_STEEL, STAINLESS

CRITERIA = {"von-mises": 1, "average-shear": (2 + 3**0.5) / 4, "tresca": 3**0.5 / 2}


def line(case):
    summary = autofret.load(case.with_settings({"autofrettage.pressure": 0})).summary
    is_thin = case.cylinder.wall_ratio < 1.5
    return min(0.95 * summary.burst_pressure, 0.9 * summary.tresca_collapse_pressure if is_thin else np.inf)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_an_ideal_tube_has_the_closed_forms_under_any_criterion(criterion):
    material = bilinear(1000, 0) | {"yield_criterion": criterion}
    summary = autofret.load(tube(2, "closed", material, pressure=600, solver={"strain": "small"})).summary
    tresca = 1000 * np.log(2)
    mises = tresca * 2 / 3**0.5
    found = summary.collapse_pressure, summary.tresca_collapse_pressure, summary.burst_pressure
    assert found == pytest.approx((mises, tresca, (mises + tresca) / 2), rel=1e-3)
    assert summary.collapse_margin == pytest.approx(1 - 600 / (CRITERIA[criterion] * mises), abs=1e-3)
    assert summary.yield_pressure == pytest.approx(CRITERIA[criterion] * 1000 * 0.75 / 3**0.5, rel=1e-4)


@pytest.mark.parametrize("run", [autofret.load, autofret.unload, autofret.history, autofret.compare, autofret.life])
@pytest.mark.parametrize("ratio", [1.3, 2.5])
def test_every_command_warns_from_the_same_pressure_on(run, ratio):
    settings = {"cylinder.wall_ratio": ratio, "service.pressure": 100, "machining": None, "require": None}
    case = autofret.read_case(CASES / "life" / "intensifier.toml", "unload", settings)
    for share in (0.97, 1.002):
        result = run(case.with_settings({"autofrettage.pressure": share * line(case)}))
        assert ("near-burst" in result.warning_codes) == (share > 1)
        assert result.summary.burst_pressure == pytest.approx(
            (result.summary.collapse_pressure + result.summary.tresca_collapse_pressure) / 2
        )


@pytest.mark.parametrize("seed", range(12))
def test_a_quick_study_has_the_warnings_of_the_single_command(seed):
    rng = np.random.default_rng(seed)
    material = [A723, STAINLESS, REACTOR_STEEL][seed % 3]
    case = tube(rng.uniform(1.05, 4), ENDS[seed % 4], material, pressure=0)
    pressures = line(case) * np.array([0.6, 0.95, 0.99, 0.999, 1.001, 1.01, 1.04])
    table = autofret.study(case, {"autofrettage.pressure": pressures}).table
    assert ["near-burst" in codes for codes in table.warning_codes] == [False] * 4 + [True] * 3
    for pressure, codes in zip(pressures, table.warning_codes, strict=True):
        alone = autofret.unload(case.with_settings({"autofrettage.pressure": pressure})).warning_codes
        assert codes.split() == [code for code in alone if "mesh" not in code]


@pytest.mark.parametrize(
    ("ratio", "ends", "warned"),
    [(2, "plane-stress", True), (1.3, "open", True), (2, "open", False), (1.3, "closed", False)],
)
def test_another_criterion_is_warned_of_outside_shear(ratio, ends, warned):
    result = autofret.load(tube(ratio, ends, A723 | {"yield_criterion": "tresca"}, overstrain=0.2))
    assert ("criterion-outside-shear" in result.warning_codes) == warned


def test_compare_has_a_row_for_each_criterion_and_for_kd5():
    case = tube(2, "open", bilinear(1000, 0), overstrain=0.4)
    table = autofret.compare(case).table
    rows = dict(zip(table.method, table.bore_residual_hoop_stress, strict=True))
    for criterion, factor in CRITERIA.items():
        assert rows[criterion] == pytest.approx(factor * rows["newton"], rel=2e-3)
    assert rows["asme-kd5"] == pytest.approx(-493.6, abs=0.1)
    for settings in ({"cylinder.wall_ratio": 4.1}, {"machining.inner_radius": 10.2}):
        assert "asme-kd5" not in autofret.compare(case.with_settings(settings)).table.method
