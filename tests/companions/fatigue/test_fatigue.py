"""`fatigue`: programmes, published trends, refusals and warnings."""

import math

import numpy as np
import pytest
from companions.examples import refusal, solve, warned

from autofret.companions.fatigue.published import MATERIALS
from autofret.companions.fatigue.quantities import FatigueSummary

STRENGTH = {"material.tensile_strength": 800}
HARDENING = {"material.behaviour": "hardening"}
REPEAT = {"programme.repeat": True}


def steps(*written):
    """Each is (amplitude, cycles, mean), or the start of that."""
    return {"steps": [dict(zip(("amplitude", "cycles", "mean"), step, strict=False)) for step in written]}


def fatigue(settings=None):
    return solve("fatigue", {"output.points": 11} | (settings or {}))


@pytest.mark.parametrize("name", MATERIALS)
def test_the_sequence_effect_is_as_published_for_softening_and_reversed_for_hardening(name):
    material = MATERIALS[name]
    low, high = (material["endurance_limit"], material["endurance_cycles"]), (material["upper_stress"], 5e4)
    low_high, high_low = (
        fatigue({"material": {"name": name}} | steps((first, life / 2), (second,))).summary
        for (first, life), (second, _) in ((low, high), (high, low))
    )
    longer, shorter = (low_high, high_low) if material["behaviour"] == "softening" else (high_low, low_high)
    assert 0.85 < shorter.cycle_ratio_sum < 1 < longer.cycle_ratio_sum < 1.15
    assert longer.recommended_cycles == longer.miner_cycles < longer.cycles
    assert shorter.recommended_cycles == shorter.cycles < shorter.miner_cycles


@pytest.mark.parametrize("name", MATERIALS)
def test_the_strain_range_falls_with_hardening_and_rises_with_softening(name):
    material = {"name": name, "youngs_modulus": 2e5}
    history = fatigue({"material": material} | steps((1.1 * MATERIALS[name]["endurance_limit"],))).tables["history"]
    sign = 1 if MATERIALS[name]["behaviour"] == "softening" else -1
    assert (sign * np.diff(history.virtual_strain_range) > 0).all()
    assert (sign * np.diff(history.cyclic_yield_stress) < 0).all()
    assert history.damage[[0, -1]].tolist() == [0, 1]


def test_the_modulus_changes_strains_but_no_life():
    stiff, soft = (fatigue({"material.youngs_modulus": modulus}) for modulus in (2e5, 1e5))
    assert soft.summary.cycles == stiff.summary.cycles == fatigue().summary.cycles
    assert soft.tables["history"].virtual_strain_range == pytest.approx(
        2 * stiff.tables["history"].virtual_strain_range
    )


def test_the_specimen_correction_scales_every_life():
    plain, scaled = fatigue(), fatigue({"specimen.cycle_ratio_sum": 0.4})
    lives = plain.tables["sn_curve"].constant_amplitude_cycles
    assert scaled.tables["sn_curve"].constant_amplitude_cycles == pytest.approx(0.4 * lives, rel=1e-4)


def test_a_programme_that_ends_early_gives_the_life_that_is_left():
    result = fatigue(steps((370, 2e4), (200, 1e6), (316, 1e4)))
    summary = result.summary
    assert (summary.failed, summary.infinite_life, summary.applied_cycles) == (False, False, 1.03e6)
    assert summary.cycles is summary.miner_cycles is summary.recommended_cycles is summary.failing_step is None
    left = fatigue(steps((370, 2e4), (316, 1e4), (316,))).summary.failing_step_cycles
    assert result.table.residual_cycles[1:] == pytest.approx([math.inf, left], rel=1e-9)
    assert result.tables["sn_curve"].residual_cycles[2] == pytest.approx(left, rel=1e-9)


def test_a_harmless_step_only_adds_its_cycles():
    plain, idle = (fatigue(steps((370, 2e4), *pause, (310,))).summary for pause in ([], [(299.9, 1e6)]))
    assert (idle.cycles, idle.miner_cycles) == pytest.approx((plain.cycles + 1e6, plain.miner_cycles + 1e6))
    assert (idle.cycle_ratio_sum, idle.failing_step) == (plain.cycle_ratio_sum, 3)


@pytest.mark.parametrize("settings", [steps((0,)), steps((370, 2e4), (299,)), steps((200, 10), (299, 10)) | REPEAT])
def test_infinite_life(settings):
    summary = fatigue(settings).summary
    assert (summary.infinite_life, summary.failed, summary.recommended_cycles) == (True, False, None)


def test_life_is_not_called_infinite_if_miners_rule_has_run_out():
    result = fatigue(steps((300, 3.5e5), (380, 2.6e4), (200,)))
    assert (result.summary.failed, result.summary.infinite_life) == (False, False)
    assert result.summary.recommended_cycles == pytest.approx(3.75e5)


def test_failure_at_the_very_end_of_a_step_belongs_to_that_step():
    summary = fatigue(steps((380, 1e4), (0, 1e6)) | REPEAT).summary
    assert summary.failing_step == 9
    assert (summary.cycles, summary.miner_cycles) == pytest.approx((4.05e6, 4.05e6), rel=1e-9)


def test_thousands_of_short_steps_add_up_to_the_constant_amplitude_life():
    result = fatigue(steps((380, 20)) | REPEAT)
    assert (result.summary.failing_step, result.summary.cycles) == (2500, pytest.approx(5e4, rel=1e-9))
    assert result.tables["history"].damage == pytest.approx(fatigue(steps((380,))).tables["history"].damage, rel=1e-8)


def test_a_compressive_mean_changes_nothing():
    assert fatigue(STRENGTH | steps((310, None, -200))).summary.cycles == fatigue().summary.cycles


def test_the_diagram():
    settings = {"output.diagram": True, "output.points": 8, "output.diagram_damage": 1, "material.yield_stress": 600}
    diagram = fatigue(STRENGTH | settings).tables["diagram"]
    assert diagram.mean.tolist() == list(range(0, 800, 100))
    assert diagram.equal_rate_amplitude == pytest.approx(np.minimum(300 - 150 * diagram.mean / 800, 800 - diagram.mean))
    assert (diagram.limit_amplitude[0], diagram.soderberg_amplitude[-1]) == (300, 0)
    assert fatigue(STRENGTH | HARDENING | settings).tables["diagram"].limit_amplitude[-1] == 800 - 700
    assert (diagram.limit_amplitude >= diagram.goodman_amplitude).all()
    assert "kinasoshvili_amplitude" not in diagram
    for factor, life in ((1, pytest.approx(7e5)), (1 - 1e-8, None)):
        assert fatigue(STRENGTH | steps((factor * diagram.limit_amplitude[2], None, 200))).summary.cycles == life


def test_a_name_replaces_the_s_n_curve_and_keeps_the_other_keys():
    material = fatigue(STRENGTH).case.with_settings({"material.name": "1kh13"}).material
    assert (material.name, material.endurance_limit, material.tensile_strength) == ("steel 1Kh13", 270, 800)
    changed = fatigue({"material": {"name": "steel 40Kh(II)", "endurance_cycles": 7e6}} | steps((300,)))
    assert changed.summary.cycles == pytest.approx(7e6)
    assert "steel 40Kh(II), modified" in dict(changed.assumptions)["material"]
    assert changed.warnings == ()


@pytest.mark.parametrize(
    ("calm", "settings", "words"),
    [
        (steps((300,)), steps((310, 10), (299.99,)), "step 2: below the limit amplitude"),
        ({}, steps(*10 * [(0, 1)]), "steps 1, 2, 3, 4, 5, 6, 7, 8 and 2 more: below"),
        ({}, STRENGTH | steps((310, None, -1)), "compressive mean stress is ignored"),
        (STRENGTH, STRENGTH | steps((310, None, 1)), "tensile mean stress is a reconstruction"),
        (STRENGTH, STRENGTH | {"output.diagram": True}, "the diagram: the effect of a tensile mean"),
        (HARDENING | steps((310, 10), (310,)), HARDENING | steps((320, 10), (310,)), "sequence effect is the reverse"),
        (steps((320, 10), (310,)), HARDENING | steps((310, 10), (320, 10)), "sequence effect is the reverse"),
        ({"material": {"name": "1Kh13"}}, {"material": {"name": "45(I)"}}, "uncertain power of ten"),
        ({}, {"specimen.cycle_ratio_sum": 1.5}, "that is a calibration"),
    ],
)
def test_warnings(calm, settings, words):
    assert warned(fatigue(settings), words)
    assert not warned(fatigue(calm), words)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("material.name", "steel 46"),
        *[("material.behaviour", value) for value in ("stable", None)],
        *[("material.endurance_limit", value) for value in (19, 1501, math.nan, None)],
        *[("material.endurance_cycles", value) for value in (5e4, 5.1e8, math.inf)],
        *[("material.upper_stress", value) for value in (305, 901)],
        *[("material.upper_cycles", value) for value in (999, 1.1e6)],
        *[("material.youngs_modulus", value) for value in (9e3, 5.1e5)],
        ("material.tensile_strength", 380),
        *[("material.yield_stress", value) for value in (0, 801)],
        *[("material.pulsating_limit", value) for value in (300, 601)],
        *[("specimen.cycle_ratio_sum", value) for value in (0.09, 11)],
        *[("steps.1.amplitude", value) for value in (-1, math.nan, None)],
        *[("steps.1.cycles", value) for value in (0, math.inf, "many")],
        ("steps.1.mean", math.inf),
        *[("steps", value) for value in ([], None, 3)],
        ("programme.blocks", 0),
        ("output.diagram_damage", 1.1),
    ],
)
def test_a_value_out_of_range_is_refused_by_its_key(cli, key, value):
    assert key in refusal(cli, "fatigue", STRENGTH | {key: value})


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [
        (steps((310,), (320, 10)), "steps.1.cycles", "only the last step"),
        (steps((310, 10), (320,)) | REPEAT, "steps.2.cycles", "run once"),
        ({"programme.blocks": 2}, "steps.1.cycles", "run once"),
        (steps((310, None, 50)), "material.tensile_strength", "mean stress of step 1"),
        (steps((310, None, -50)), "material.tensile_strength", "mean stress of step 1"),
        ({"output.diagram": True}, "material.tensile_strength", "diagram needs it"),
        ({"output.diagram_damage": 0.5}, "output.diagram_damage", "output.diagram = true"),
        (STRENGTH | steps((100, None, 700)), "steps.1.amplitude", "reaches material.tensile_strength"),
        (STRENGTH | steps((100, None, -700)), "steps.1.amplitude", "reaches material.tensile_strength"),
        (steps((310, 10), (380.01, 1)), "steps.2.amplitude", "low-cycle fatigue"),
        (steps((1e4,)), "steps.1.amplitude", "low-cycle fatigue"),
        (STRENGTH | steps((350, None, 300)), "steps.1.amplitude", "low-cycle fatigue"),
        ({"material.endurance_cycles": 1e5}, "material.endurance_cycles", "too steep"),
        (steps((380, 0.49)) | REPEAT, "programme.repeat", "more than 100000 steps"),
        (steps((380, 1e-320)) | REPEAT, "programme.repeat", "more than 100000 steps"),
        (steps((310, 1), (320, 1)) | {"programme.blocks": 50_001}, "programme.blocks", "more than 100000 steps"),
        (steps(*10_001 * [(310, 1)]), "steps", "the limit is 10000"),
        ({"programme": {"repeat": True, "blocks": 2}}, "programme.repeat", "keep exactly one"),
    ],
)
def test_refusals(cli, settings, key, words):
    message = refusal(cli, "fatigue", settings)
    assert key in message
    assert words in message


@pytest.mark.parametrize(("mean", "yields"), [(560, False), (561, True), (-561, True)])
def test_a_peak_above_yield_is_warned_of_though_the_life_is_endless(mean, yields):
    result = fatigue(STRENGTH | {"material.yield_stress": 600} | steps((100, 10), (40, None, mean)))
    assert result.summary.infinite_life
    assert ("peak-above-yield" in result.warning_codes) == yields
    assert warned(result, "step 2: |mean| + amplitude reaches 601 MPa") == yields


@pytest.mark.parametrize(
    ("settings", "kinds"),
    [
        (steps((200,)), "inf inf inf"),
        (steps((200, 1000)) | REPEAT, "inf inf inf"),
        (steps((370, 1000), (200,)), "inf inf inf"),
        (steps((200, 1000)), "nan nan nan"),
        (steps((370, 1000)) | {"programme.blocks": 3}, "nan nan nan"),
        (steps((370,)), "finite finite finite"),
        (steps((380, 25_000), (300, 340_000)), "finite nan finite"),
        (steps((380, 25_000), (300, 340_000), (200,)), "finite inf finite"),
        (steps((300, 350_000), (380, 25_500)), "nan finite finite"),
        (steps((300, 350_000), (380, 25_500), (200,)), "inf finite finite"),
    ],
)
def test_a_life_is_unlimited_only_in_a_programme_without_end(monkeypatch, settings, kinds):
    given, summary_of = {}, FatigueSummary.of
    monkeypatch.setattr(FatigueSummary, "of", lambda values: given.update(values) or summary_of(values))
    fatigue(settings)
    lives = [given[name] for name in ("cycles", "miner_cycles", "recommended_cycles")]
    assert ["finite" if math.isfinite(life) else str(life) for life in lives] == kinds.split()
