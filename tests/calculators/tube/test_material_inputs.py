"""Material inputs that a user may take to mean something else."""

import re

import numpy as np
import pytest
from support import CASES, tube

import autofret
from scripts.validation.decisions import REACTOR_STEEL


def steel(proof=980, strength=1100, **rule):
    curve = REACTOR_STEEL["curve"] | {"proof_stress": proof, "tensile_strength": strength}
    return REACTOR_STEEL | {"curve": curve} | ({"reverse": {"type": "masing", **rule}} if rule else {})


@pytest.mark.parametrize("seed", range(6))
def test_a_ratio_is_what_a_tension_compression_test_would_show(seed):
    rng = np.random.default_rng(seed)
    ratio, prestrain = rng.uniform(0.35, 0.7), rng.uniform(0.005, 0.04)
    case = tube(2.5, material=steel(reverse_proof_ratio=ratio, prestrain=prestrain), overstrain=0.5)
    factor, curve = autofret.unload(case).profile.bauschinger_factor[0], case.material.laws()[0]
    peak = curve.flow_stress(prestrain)
    alpha = (1 + factor) * peak / curve.yield_stress
    assert alpha * curve.flow_stress(0.002 / alpha) / peak - 1 == pytest.approx(ratio, abs=1e-4)


@pytest.mark.parametrize(
    ("material", "warned"),
    [
        (steel(bauschinger_factor=0.4), True),
        (steel(bauschinger_factor=0.28), False),
        (steel(reverse_proof_ratio=0.6), False),
        (steel(500, 560, bauschinger_factor=0.4), False),
        (steel(500, 560, bauschinger_factor=0.7), True),
    ],
)
def test_a_hopeful_factor_is_warned_of(material, warned):
    result = autofret.unload(tube(2.5, material=material, overstrain=0.5))
    assert ("hopeful-reverse" in result.warning_codes) == warned
    assert "reverse proof ratio" in dict(result.assumptions)["reverse rule"]


def test_following_the_advice_on_missing_reverse_data_lessens_the_compression():
    assumed = autofret.unload(tube(3, material=steel(), pressure=1100))
    advised = autofret.unload(tube(3, material=steel(reverse_proof_ratio=0.45), pressure=1100))
    said = float(re.search(r"reverse_proof_ratio = 0.45.*leaves (\S+) MPa", assumed.warnings[0])[1])
    assert said == pytest.approx(advised.summary.bore_residual_hoop_stress, abs=0.1)
    assert said > assumed.summary.bore_residual_hoop_stress and not advised.warnings
    assert "0.45" not in autofret.unload(tube(3, material=steel(), pressure=550)).warnings[0]


def test_a_result_that_rests_on_a_certificates_knee_is_warned_of():
    material = steel(760, 900, reverse_proof_ratio=0.45)
    result = autofret.unload(tube(1.25, "closed", material, pressure=165))
    assert "assumed-knee" in result.warning_codes
    echo = dict(result.assumptions)["material"]
    assert "Rp0.2 760 MPa, Rm 900 MPa" in echo and "estimated proportional limit" in echo
    assert not autofret.unload(tube(2.5, "closed", material, pressure=700)).warnings


def test_a_study_mixes_certificates_with_and_without_an_elongation():
    case = tube(
        2.5,
        material=steel() | {"curve": {"type": "handbook", "proof_stress": 980, "tensile_strength": 1100}},
        pressure=900,
    )
    table = autofret.study(case, cases={"material.curve.uniform_elongation": [0.05, None]}).table
    assert table.status.tolist() == ["ok", "ok"]
    assert ["estimated-elongation" in codes for codes in table.warning_codes] == [False, True]


@pytest.mark.parametrize("command", ["load", "unload", "optimal-pressure", "life"])
def test_the_starters_are_sound(cli, command):
    cli("new", "starter.toml", "--command", command)
    outcome = cli(command, "starter.toml", "--strict")
    assert (outcome.code, outcome.err) == (0, "") and "collapse_margin >= 12 %: met" in outcome.out


@pytest.mark.parametrize("name", ["pump-liner", "reactor-tube", "waterjet-intensifier"])
def test_the_examples_are_sound(cli, name):
    assert cli("unload", CASES / f"{name}.toml", "--strict").code == 0


@pytest.mark.parametrize("setting", ["yield_criterion=tresca", "strength_scale=1.1"])
def test_a_fit_refuses_a_rescaled_material(cli, setting):
    outcome = cli("fit-curve", CASES / "fit-curve" / "chaboche.toml", "--set", f"forward.{setting}")
    assert outcome.code == 2 and setting.partition("=")[0] in outcome.err
