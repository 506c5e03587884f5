import numpy as np
import pytest
from support import A723, ENDS, bilinear, deformation_cases, tube

import autofret
from autofret.calculators.tube.results import summaries

STRESSES = [f"{state}{name}_stress" for state in ("", "residual_") for name in ("radial", "hoop", "axial")]


def random_tube(seed, **tables):
    random = np.random.default_rng(seed)
    masing = {"type": "masing", "bauschinger_factor": random.uniform(0.2, 1)}
    materials = A723, bilinear(random.uniform(300, 1500), random.uniform(1000, 9000), masing)
    ends = ENDS[seed % 4]
    ratio = random.uniform(1.2, 2.5 if ends == "plane-stress" else 4)
    return tube(ratio, ends, materials[seed // 4 % 2], overstrain=random.uniform(0.1, 0.9), **tables)


def worst_difference(first, second):
    return max(np.abs(first[name] - second[name]).max() for name in STRESSES)


def integral(values, along):
    return np.sum(0.5 * (values[1:] + values[:-1]) * np.diff(along))


@pytest.mark.parametrize("seed", range(8))
def test_residual_stresses_balance(seed):
    case = random_tube(seed, output={"points": 2001})
    profile = autofret.unload(case).profile
    radius = profile.radius + profile.residual_displacement
    assert profile.residual_radial_stress[[0, -1]].tolist() == [0, 0]
    assert abs(integral(profile.residual_hoop_stress, radius) / np.ptp(radius)) < 0.05
    if case.cylinder.ends in ("open", "closed"):
        assert abs(integral(profile.residual_axial_stress, radius**2) / np.ptp(radius**2)) < 0.05


@pytest.mark.parametrize("ends", ENDS)
def test_an_elastic_cycle_leaves_nothing(ends):
    result = autofret.unload(tube(2, ends, pressure=400))
    assert not any(result.profile[name].any() for name in result.profile if name.startswith("residual"))
    assert result.summary.elastic_pressure_limit == result.summary.yield_pressure
    assert "does not yield" in result.warnings[0]


@pytest.mark.parametrize("seed", range(8))
def test_the_four_measures_of_load_give_one_state(seed):
    case = random_tube(seed)
    first = autofret.unload(case)
    for measure in ("pressure", "bore_strain", "outer_strain"):
        other = autofret.unload(case.with_settings({f"autofrettage.{measure}": first.summary[measure]}))
        assert other.summary.overstrain == pytest.approx(first.summary.overstrain, abs=1e-5)
        assert worst_difference(first.profile, other.profile) < 0.005


@pytest.mark.parametrize("ends", ENDS)
def test_size_and_stress_scale_out(ends):
    small = autofret.unload(tube(2.2, ends, bilinear(500, 2000, youngs_modulus=1e5), inner=0.05, overstrain=0.6))
    large = autofret.unload(tube(2.2, ends, bilinear(1000, 4000, youngs_modulus=2e5), inner=2500, overstrain=0.6))
    assert large.profile.residual_hoop_stress == pytest.approx(2 * small.profile.residual_hoop_stress, abs=1e-5)
    assert large.summary.bore_displacement == pytest.approx(5e4 * small.summary.bore_displacement)


def test_trends():
    def summary(**material):
        return autofret.unload(tube(3, material=bilinear(**material), pressure=1150)).summary

    assert summary(yield_stress=1100).overstrain < summary().overstrain
    assert summary(plastic_modulus=9000).overstrain < summary().overstrain
    rules = "elastic", "isotropic", "kinematic", {"type": "masing", "bauschinger_factor": 0.4}
    assert np.all(np.diff([summary(reverse=rule).bore_residual_hoop_stress for rule in rules]) > 0)


@pytest.mark.parametrize("ends", ENDS)
def test_the_error_falls_with_the_square_of_the_element(ends):
    """Averaged over loads, since the error also depends on where the front falls in its element."""
    counts, errors = [8, 16, 32, 64], np.zeros(4)
    for overstrain in (0.31, 0.47, 0.58, 0.73):
        profiles = [
            autofret.unload(tube(2, ends, overstrain=overstrain, solver={"elements": count})).profile
            for count in [*counts, 1024]
        ]
        errors += [worst_difference(profile, profiles[-1]) for profile in profiles[:-1]]
    assert -np.polyfit(np.log(counts), np.log(errors), 1)[0] == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("elements", [8, 24, None])
def test_the_estimated_error_bounds_that_against_the_mesh_free_solutions(elements):
    for reference in deformation_cases():
        case = autofret.Case.parse(reference["case"] | {"solver": {"elements": elements}, "output": {"points": 11}})
        result = autofret.unload(case)
        error = worst_difference(result.profile, reference["profile"])
        assert error - 0.01 <= result.summary.estimated_error <= 20 * error + 0.2  # they are good to 0.01 MPa


def test_a_coarse_mesh_is_warned_of():
    assert "raise solver.elements" in autofret.unload(tube(4, overstrain=0.6, solver={"elements": 4})).warnings[0]


def test_the_summary_does_not_depend_on_the_points():
    tables = {"service": {"pressure": 400}, "machining": {"inner_radius": 10.4}}
    few, many = (autofret.unload(random_tube(0, output={"points": count}, **tables)).summary for count in (2, 101))
    assert dict(few) == pytest.approx(dict(many), rel=1e-9)


def test_a_case_is_the_same_in_any_batch_and_a_failure_spoils_no_other():
    cases = [tube(1.5 + 0.02 * step, "closed", pressure=620) for step in range(40)]
    batch = summaries(cases, thorough=True, released=True)
    failed = [row for row, error in enumerate(batch.errors) if error]
    assert failed == list(range(6))
    for row in (6, 20, 39):
        alone = autofret.unload(cases[row]).summary
        assert {name: column[row] for name, column in batch.columns.items()} == pytest.approx(dict(alone), rel=1e-9)


def test_results_are_read_only():
    result = autofret.unload(tube(overstrain=0.5))
    with pytest.raises(ValueError, match="read-only"):
        result.profile.hoop_stress[0] = 0
    with pytest.raises(AttributeError):
        result.summary.pressure = 0
