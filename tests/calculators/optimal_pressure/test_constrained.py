"""The optimum under requirements, against a sweep that tries every pressure."""

import numpy as np
import pytest
from support import A723, CASES, bilinear, tube

import autofret
from scripts.validation.decisions import STAINLESS


def random_case(seed):
    rng = np.random.default_rng(seed)
    proof = rng.uniform(700, 1200)
    elastic = {"youngs_modulus": 200_000, "poisson_ratio": 0.3}
    elastic["reverse"] = {"type": "masing", "reverse_proof_ratio": rng.uniform(0.4, 0.6)}
    materials = [
        A723,
        STAINLESS,
        bilinear(proof, rng.uniform(500, 5000)),
        elastic | {"curve": {"type": "handbook", "proof_stress": proof, "tensile_strength": 1.15 * proof}},
        elastic | {"curve": {"type": "asme", "proof_stress": 250, "tensile_strength": 580, "alloy": "austenitic"}},
        A723 | {"yield_criterion": "tresca"},
    ]
    case = tube(rng.uniform(1.3, 3.5), str(rng.choice(["closed", "open"])), materials[seed % len(materials)])
    rows = autofret.sweep_pressure(case.with_settings({"require.pressure": ">= 0"}), steps=12).table
    signs = {"collapse_margin": ">=", "bore_strain": "<=", "pressure": "<=", "bore_diameter_growth": "<="}
    require = {key: f"{signs[key]} {rows[key][rng.integers(4, 11)]}" for key in rng.choice(list(signs), 2)}
    if "bore_strain" in require and rows.bore_strain.max() > 0.2:
        require["bore_strain"] = "<= 5 %"
    return case.with_settings({"require": require | {"outer_strain": f">= {rows.outer_strain[2]}"}})


@pytest.mark.parametrize("seed", range(18))
def test_no_pressure_that_meets_the_requirements_is_better(seed):
    case = random_case(seed)
    best, sweep = autofret.optimal_pressure(case).summary, autofret.sweep_pressure(case, steps=200).table
    allowed = np.flatnonzero(sweep.meets_requirements)
    row = allowed[np.argmin(sweep.bore_residual_hoop_stress[allowed])]
    assert best.meets_requirements
    assert best.best_bore_residual_hoop_stress <= sweep.bore_residual_hoop_stress[row] * (1 - 1e-3)
    assert best.best_pressure == pytest.approx(sweep.pressure[row], abs=1.01 * (sweep.pressure[1] - sweep.pressure[0]))
    again = autofret.unload(case.with_settings({"autofrettage.pressure": best.pressure})).summary
    assert again.meets_requirements and again.bore_residual_hoop_stress == pytest.approx(best.bore_residual_hoop_stress)
    if row == allowed[-1]:
        beyond = autofret.unload(case.with_settings({"autofrettage.pressure": 1.001 * best.best_pressure}))
        assert best.limited_by in [verdict.quantity.name for verdict in beyond.requirements if not verdict.met]


def test_a_required_life_sets_a_lower_limit():
    settings = {"require.cycles_to_failure": ">= 8e4", "optimum.tolerance": 0.2}
    summary = autofret.optimal_pressure(autofret.read_case(CASES / "life/intensifier.toml", settings=settings)).summary
    assert summary.cycles_to_failure == pytest.approx(8e4, rel=2e-3) and summary.meets_requirements


def test_a_conflict_is_named_with_how_near_it_comes():
    case = tube(2, "closed", require={"collapse_margin": ">= 12 %", "bore_residual_hoop_stress": "<= -600"})
    with pytest.raises(autofret.NoSolutionError, match=r"collapse_margin.*bore_residual_hoop_stress.*-55[45]\.\d MPa"):
        autofret.optimal_pressure(case)


def test_requirements_that_do_not_bind_leave_the_range_to_end_at_burst():
    result = autofret.optimal_pressure(tube(2, "closed", require={"pressure": "<= 2000"}))
    summary = result.summary
    assert summary.best_pressure == pytest.approx(summary.burst_pressure)
    assert summary.limited_by is None and summary.at_range_edge and "range-edge" in result.warning_codes


def test_an_optimum_near_burst_offers_a_safer_pressure():
    result = autofret.optimal_pressure(case := tube(2, "closed"))
    summary = result.summary
    safer = autofret.unload(case.with_settings({"autofrettage.pressure": summary.safer_pressure}))
    assert "near-burst" in result.warning_codes and "near-burst" not in safer.warning_codes
    assert summary.safer_pressure == pytest.approx(0.95 * summary.burst_pressure, rel=0.005)
    kept = safer.summary.bore_residual_hoop_stress / summary.bore_residual_hoop_stress
    assert summary.safer_benefit == pytest.approx(kept, rel=1e-4)


def test_the_range_of_a_rounded_curve_does_not_end_at_its_proportional_limit():
    case = tube(2.5, "closed", STAINLESS)
    assert autofret.sweep_pressure(case, steps=3).table.pressure[-1] == pytest.approx(247.5, rel=5e-3)
    assert "range-edge" in autofret.optimal_pressure(case).warning_codes


@pytest.mark.parametrize(
    ("key", "limit"), [("overstrain_at_lower_yield", 0.4), ("best_pressure", 750), ("finished_inner_diameter", 20.03)]
)
def test_any_value_that_follows_from_the_load_constrains_it(key, limit):
    case = tube(2, "closed", require={key: f"<= {limit}"}, optimum={"tolerance": 0})
    summary = autofret.optimal_pressure(case).summary
    assert summary.meets_requirements and summary.limited_by == key
    assert summary[key] == pytest.approx(limit, rel=1e-3)
