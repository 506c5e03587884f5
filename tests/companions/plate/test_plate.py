"""`plate-fracture`: its equations, verdicts, refusals and warnings."""

import json
import math

import numpy as np
import pytest
from companions.examples import log_uniform, refusal, solve, warned

PLANE_STRAIN = {"plate.state": "plane-strain", "material.poisson_ratio": 0.3}
METAL = {"material.grain_size": 0.5}  # the published example is more brittle than any
BRITTLE, SHORT_EXACT, SHORT_CLOSED, LONG_EXACT, LONG_CLOSED = range(5)  # the rows of the table


def plate(settings=None):
    return solve("plate-fracture", settings)


def conditions(beta, width, crack_length, grain_size):
    """s and H of the exact system, written as they are published."""
    length = crack_length / (1 - beta)
    x = 2 * length / width
    ys, yr = 1.12 + 0.203 * x - 1.197 * x**2 + 1.930 * x**3, 1 / (1 - x)
    u, k = 4 / np.pi * np.arcsin(np.sqrt(beta / 2)), np.sqrt(grain_size / (2 * length))
    s = (u + k) / (ys + yr * k)
    return s, 8 * np.sqrt(2 * beta) * (ys * s - u) / (np.pi * (ys * s) ** 2)


@pytest.mark.parametrize("seed", range(40))
def test_exact_loads_are_the_outermost_roots_of_the_published_system(seed):
    random = np.random.default_rng(seed)
    length, t = log_uniform(random, 0.01, 1000), random.choice([random.uniform(0.02, 1), random.uniform(0.9, 1)])
    width = 2 * length / random.uniform(0.01, 0.97) if seed % 4 else math.inf
    grain = length * log_uniform(random, 1e-5, 10)
    settings = {"plate.width": width, "plate.crack_length": length, "material.grain_size": grain}
    result = plate(settings | {"material.plasticity_reserve": t / (4 * 0.15 * math.pi / 8)})
    grid = np.geomspace(1e-14, (1 - 2 * length / width) * (1 - 1e-9), 20_000)
    above = grid[conditions(grid, width, length, grain)[1] >= t]
    if not len(above):
        assert result.summary.quasi_brittle_stress is None
        assert warned(result, "no exact solution")
        return
    for row, crossing in ((SHORT_EXACT, above[0]), (LONG_EXACT, above[-1])):
        zone = result.table.zone_length[row]
        beta = zone / (length + zone)
        assert beta == pytest.approx(crossing, rel=2e-3)  # the step of the grid
        assert conditions(beta, width, length, grain) == pytest.approx((result.table.stress_ratio[row], t), rel=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_a_longer_crack_is_weaker_and_plasticity_moves_the_branches_together(seed):
    random = np.random.default_rng(seed)
    length, reserve = random.uniform(1, 25), random.uniform(0.5, 3.5)
    base, longer, tougher = (
        plate(
            {"plate.crack_length": length * more_crack, "material.plasticity_reserve": reserve * more_reserve}
        ).summary
        for more_crack, more_reserve in ((1, 1), (1.1, 1), (1, 1.1))
    )
    assert base.brittle_stress < base.first_order_stress < base.quasi_brittle_stress < base.quasi_ductile_stress
    assert longer.quasi_brittle_stress < base.quasi_brittle_stress < tougher.quasi_brittle_stress
    assert tougher.quasi_ductile_stress < base.quasi_ductile_stress


def test_scaling_every_length_keeps_the_loads():
    base = plate().table
    inches = plate({"plate.width": "100 in", "plate.crack_length": "6 in", "material.grain_size": "0.02 in"}).table
    assert inches.stress == pytest.approx(base.stress, rel=1e-10)
    assert inches.zone_length == pytest.approx(25.4 * base.zone_length, rel=1e-10)


def test_the_twin_grain_size_swaps_the_branches():
    base = plate({"solver.method": "closed-form"}).summary
    twin = plate({"solver.method": "closed-form", "material.grain_size": base.twin_grain_size}).summary
    assert twin.quasi_ductile_stress == pytest.approx(base.quasi_brittle_stress, rel=1e-12)


def test_stress_intensity_is_in_mpa_root_metre():
    table = plate({"plate.width": math.inf}).table
    assert table.stress_intensity == pytest.approx(1.12 * table.stress * np.sqrt(np.pi * (6 + table.zone_length) / 1e3))


@pytest.mark.parametrize("width", [math.inf, "inf", "Infinite"])
def test_an_infinite_plate_is_the_limit_of_wide_ones(width):
    result = plate({"plate.width": width})
    assert result.table.stress == pytest.approx(plate({"plate.width": 1e9}).table.stress, rel=1e-7)
    assert result.case.resolved()["plate"]["width"] == "inf"
    assert result.case.with_settings({"title": "again"}).plate.width == math.inf


def test_the_classical_load_is_only_for_an_infinite_sheet_in_plane_stress():
    assert "classical_stress" in plate({"plate.width": math.inf}).table
    assert "classical_stress" not in plate().table
    assert "classical_stress" not in plate({"plate.width": math.inf} | PLANE_STRAIN).table


def test_without_plasticity_there_is_only_the_brittle_load():
    result = plate(METAL | {"material.plasticity_reserve": 0, "load.stress": 64})
    assert (result.summary.quasi_brittle_stress, result.summary.quasi_ductile_stress) == (None, None)
    assert (result.table.branch.tolist(), result.table.zone_length.tolist()) == (["brittle"], [0])
    assert (result.summary.verdict, result.warnings) == ("fracture", ())


@pytest.mark.parametrize("method", ["exact", "closed-form"])
def test_the_verdict_changes_at_the_brittle_and_quasi_brittle_loads(method):
    loads = plate({"solver.method": method}).summary
    start, end = loads.brittle_stress, loads.quasi_brittle_stress
    stresses = (0, start, start * (1 + 1e-9), end * (1 - 1e-9), end, 2 * loads.quasi_ductile_stress)
    found = [plate({"solver.method": method, "load.stress": stress}).summary for stress in stresses]
    assert [one.verdict for one in found] == 2 * ["no growth"] + 2 * ["stable zone"] + 2 * ["fracture"]
    assert [found[place].applied_zone_length for place in (0, 1, 4)] == [0, 0, None]
    assert found[3].applied_zone_length > found[2].applied_zone_length > 0


def test_a_point_of_the_fracture_curves_is_the_plate_with_that_crack():
    curves = plate({"output.curves": True, "output.points": 9}).tables["curves"]
    assert curves.cracked_fraction == pytest.approx(np.arange(1, 10) / 10)
    single = plate({"plate.crack_length": 25, "solver.method": "closed-form"}).summary
    for name in ("brittle_stress", "quasi_brittle_stress", "quasi_ductile_stress"):
        assert curves[name][4] == pytest.approx(single[name], rel=1e-12)


def test_the_documented_errors_of_the_closed_forms():
    def excess(table):
        return table.stress[LONG_CLOSED] / table.stress[LONG_EXACT] - 1

    base = plate()
    assert excess(base.table) == pytest.approx(0.009, abs=5e-4)
    assert excess(plate({"material.plasticity_reserve": 0.5}).table) == pytest.approx(0.12, abs=5e-3)
    assert base.summary.first_order_stress / base.summary.quasi_brittle_stress == pytest.approx(0.94, abs=5e-3)


def test_with_no_exact_solution_the_closed_forms_are_labelled_and_not_passed_off():
    settings = {"material.plasticity_reserve": 4.244, "load.stress": 20}
    exact, closed = plate(settings), plate(settings | {"solver.method": "closed-form"})
    assert warned(exact, "no exact solution") and warned(closed, "no exact solution")
    assert (exact.summary.quasi_brittle_stress, exact.summary.verdict) == (None, "undetermined")
    assert set(exact.table.method[np.isfinite(exact.table.stress)]) == {"closed-form"}
    assert (closed.summary.method, closed.summary.verdict) == ("closed-form", "stable zone")


def test_a_closed_form_with_a_long_zone_is_withheld():
    settings = {"material.plasticity_reserve": 0.1, "solver.method": "closed-form", "output.curves": True}
    result = plate(settings)
    assert warned(result, "closed-form quasi-ductile load is withheld")
    assert result.summary.quasi_ductile_stress is None
    assert np.isnan(result.table.stress).tolist() == [row == LONG_CLOSED for row in range(5)]
    assert np.isnan(result.tables["curves"].quasi_ductile_stress[0])


@pytest.mark.parametrize(
    ("calm", "settings", "words"),
    [
        ({}, PLANE_STRAIN, "plane-strain zone width is inferred"),
        ({"plate.crack_length": 34.8}, {"plate.crack_length": 34.95}, "loses accuracy (affected: quasi-ductile)"),
        ({}, {"plate.crack_length": 36}, "(affected: brittle, quasi-brittle, quasi-ductile)"),
        ({"material.grain_size": 6}, {"material.grain_size": 6.1}, "larger than the crack"),
        ({}, {"output.curves": True}, "fracture curves lose accuracy"),
        ({}, {"material.plasticity_reserve": 1e-9, "plate.width": math.inf}, "no exact solution on the quasi-ductile"),
        ({}, {"plate.width": 12.3, "material.grain_size": 11}, "usual order"),
    ],
)
def test_warnings(calm, settings, words):
    assert warned(plate(settings), words)
    assert not warned(plate(calm), words)


def test_a_real_metal_has_no_warning():
    assert plate(METAL).warnings == ()


def test_the_published_example_is_more_brittle_than_any_metal():
    """K = 0.044485 * 400 MPa * Ys sqrt(pi 0.006001 m), from the published load, with Ys = 1.1305."""
    result = plate()
    assert result.summary.implied_toughness == pytest.approx(2.762, abs=1e-3)
    assert result.warning_codes == ("implausible-toughness",)
    assert warned(result, "too low") and warned(result, "50 MPa*sqrt(m) needs 5.91 mm")
    assert plate({"material.grain_size": 5.91}).summary.long_crack_toughness == pytest.approx(50, rel=1e-3)


@pytest.mark.parametrize("settings", [{}, PLANE_STRAIN, {"material.plasticity_reserve": 0}])
def test_a_long_crack_breaks_at_the_long_crack_toughness(settings):
    summary = plate(settings | {"plate.width": math.inf, "plate.crack_length": 1e6}).summary
    assert summary.implied_toughness == pytest.approx(summary.long_crack_toughness, rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "doubted"),
    [
        ({"material.grain_size": 0.058}, True),
        ({"material.grain_size": 0.06}, False),
        ({"material.grain_size": 580}, False),
        ({"material.grain_size": 600}, True),
        ({"material.plasticity_reserve": 4.244}, True),  # no exact solution
        (METAL | {"plate.crack_length": 0.01}, False),  # K at fracture is low, but the metal is real
    ],
)
def test_the_toughness_of_the_material_decides_the_warning(settings, doubted):
    assert ("implausible-toughness" in plate(settings).warning_codes) == doubted


def test_the_starter_is_a_real_steel(cli):
    cli("new", "plate.toml", "--command", "plate-fracture")
    document = json.loads(cli("plate-fracture", "plate.toml", "--json").out)
    assert document["warnings"] == []
    assert document["summary"]["long_crack_toughness"] == pytest.approx(50, abs=0.5)
    assert document["units"]["implied_toughness"] == "MPa*sqrt(m)"


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("plate.width", value) for value in (0, -math.inf, math.nan, "wide")],
        *[("plate.crack_length", value) for value in (0, 50, math.inf, None)],
        *[("plate.state", value) for value in ("plane", None)],
        *[("material.grain_size", value) for value in (0, math.inf)],
        *[("material.youngs_modulus", value) for value in (0, 200, math.nan)],
        *[("material.yield_stress", value) for value in (0, 3e5)],
        *[("material.plasticity_reserve", value) for value in (-0.1, math.inf)],
        *[("material.opening_factor", value) for value in (0, None)],
        *[("material.poisson_ratio", value) for value in (-0.1, 0.5)],
        *[("load.stress", value) for value in (-1, math.inf)],
        ("solver.method", "newton"),
    ],
)
def test_a_value_out_of_range_is_refused_by_its_key(cli, key, value):
    assert key in refusal(cli, "plate-fracture", {key: value})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"material.plasticity_reserve": 4.25}, "plasticity_reserve <= 4.24413"),
        ({"material.plasticity_reserve": 7.1} | PLANE_STRAIN, "plasticity_reserve <= 7.00"),
        ({"material.youngs_modulus": 2000, "material.yield_stress": 2000}, "must be below youngs_modulus"),
        ({"plate.state": "plane-strain"}, "material.poisson_ratio: is missing"),
        ({"plate.width": math.inf, "output.curves": True}, "give a finite plate.width"),
    ],
)
def test_refusals(cli, settings, words):
    assert words in refusal(cli, "plate-fracture", settings)
