"""`fatigue` on random materials and programmes, against an ODE solver on the model's rate equation."""

import math

import numpy as np
import pytest
from companions.examples import log_uniform, solve
from scipy.integrate import solve_ivp

from autofret.companions.fatigue.model import SnCurve, fewest_endurance_cycles


def random_material(random):
    hardening, limit, upper_cycles = random.random() < 0.5, log_uniform(random, 20, 1500), log_uniform(random, 1e3, 1e6)
    upper = limit * (1 + log_uniform(random, 0.02, 2))
    fewest = fewest_endurance_cycles(SnCurve(hardening, limit, math.nan, upper, upper_cycles))
    return {
        "behaviour": "hardening" if hardening else "softening",
        "endurance_limit": limit,
        "endurance_cycles": log_uniform(random, 1.001 * fewest, 1e4 * upper_cycles),
        "upper_stress": upper,
        "upper_cycles": upper_cycles,
        "youngs_modulus": log_uniform(random, 1e4, 5e5),
        "tensile_strength": upper * random.uniform(1.1, 2.2),
    }


def march(material, constants, drift, step):
    """Cycles run and the drift reached, by du/dn = 2 p/(1/(c u) + x(sT)/A) with the reported A, B and c."""
    limit, scale = material["endurance_limit"], constants.stress_scale

    def rate(_, u):
        u = min(max(u[0], 0.5), 0.42 * limit)  # the solver's trial steps may overshoot
        cyclic = 0.5 * limit + u if material["behaviour"] == "hardening" else 0.9 * limit - u
        stress = step["amplitude"] + cyclic * max(step.get("mean", 0), 0) / material["tensile_strength"]
        at_load, at_yield = (math.exp((s - constants.stress_offset) / scale) for s in (stress, cyclic))
        strain = (stress - cyclic) / material["youngs_modulus"] + at_load - at_yield
        return [2 * strain / (1 / (constants.rate_constant * u) + at_yield / scale)]

    def failure(_, u):
        return u[0] - 0.4 * limit

    failure.terminal = True
    path = solve_ivp(rate, (0, step.get("cycles", 1e12)), [drift], "DOP853", events=failure, rtol=1e-11, atol=0)
    return path.t[-1], path.y[0, -1], path.status == 1


@pytest.mark.parametrize("seed", range(20))
def test_the_fitted_constants_pass_through_both_points_and_the_limit_amplitudes(seed):
    material = random_material(np.random.default_rng(seed))
    output = {"diagram": True, "points": 6}
    result = solve("fatigue", {"material": material, "steps": [{"amplitude": 0}], "output": output})
    diagram = result.tables["diagram"]
    loads = [({"amplitude": material["upper_stress"]}, material["upper_cycles"])]
    for mean, amplitude in zip(diagram.mean, diagram.limit_amplitude, strict=True):
        if amplitude != material["tensile_strength"] - mean:
            loads.append(({"amplitude": amplitude, "mean": mean}, material["endurance_cycles"]))
    for step, life in loads:
        assert march(material, result.summary, 1.0, step)[0] == pytest.approx(life, rel=1e-7)
    assert (np.diff(result.tables["sn_curve"].constant_amplitude_cycles) < 0).all()


@pytest.mark.parametrize("seed", range(20))
def test_a_repeated_programme_fails_where_the_rate_equation_and_miners_sum_say(seed):
    random = np.random.default_rng(1000 + seed)
    material = random_material(random)
    limit, upper = material["endurance_limit"], material["upper_stress"]
    steps = []
    for _ in range(random.integers(1, 5)):
        amplitude = random.uniform(limit, upper)
        mean = random.uniform(-1, 1) * (upper - amplitude)  # the load stays below that of the upper point
        steps.append({"amplitude": amplitude, "mean": mean, "cycles": 1})
    settings = {"material": material, "steps": steps, "output.points": 3}
    lives = solve("fatigue", settings).table.constant_amplitude_cycles
    for step, life in zip(steps, lives, strict=True):
        step["cycles"] = life * random.uniform(0.03, 0.4)
    summary = solve("fatigue", settings | {"programme.repeat": True}).summary

    total, drift, count, failed = 0.0, 1.0, 0, False
    while not failed:
        cycles, drift, failed = march(material, summary, drift, steps[count % len(steps)])
        total, count = total + cycles, count + 1
    assert (summary.failing_step, summary.cycles) == (count, pytest.approx(total, rel=1e-6))

    cycles = np.array([0.0] + 40 * [step["cycles"] for step in steps])
    ratios = cycles / np.concatenate([[1], np.tile(lives, 40)])
    assert summary.miner_cycles == pytest.approx(np.interp(1, ratios.cumsum(), cycles.cumsum()), rel=1e-9)
    assert summary.recommended_cycles == min(summary.cycles, summary.miner_cycles)
