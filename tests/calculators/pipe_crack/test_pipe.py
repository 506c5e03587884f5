"""`pipe-crack`."""

import math

import numpy as np
import pytest
from support import CASES

import autofret
from autofret.cracks.pipe import ring_compliance
from scripts.validation.cracks import pipe_case, tube_case

DENTED, OVAL = (CASES / "pipe-crack" / name for name in ("dented-pipeline.toml", "measured-ovality.toml"))


@pytest.mark.parametrize("parameter", [0, 1e-12, 0.3, 0.9989, 0.9991, 1, 1.0009, 1.0011, 7, 5000])
def test_the_rings_compliance_is_its_series(parameter):
    orders = np.arange(2.0, 200_001)
    series = np.sum(1 / (orders**2 - 1 + parameter)) + 1 / 200_000.5
    assert ring_compliance(parameter) == pytest.approx(1 / (1 + 2 / 3 * parameter * series), rel=1e-8)


@pytest.mark.parametrize("depth", [1, 3, 5, 6])
def test_the_two_crack_models_agree_where_they_overlap(depth):
    """At R/t = 10.5 the wall ratio is 1.1. The pipe's model is within 1.5 % of finite elements up to a/t = 0.6."""
    thin = autofret.pipe_crack(pipe_case(105, 1e-3, depth=depth, side="inner")).summary
    thick = tube_case(1e-3, profile=None, depth=depth).with_settings(
        {"cylinder.inner_radius": 100, "cylinder.outer_radius": 110}
    )
    assert thin.stress_intensity == pytest.approx(autofret.life(thick).summary.initial_stress_intensity, rel=0.015)


@pytest.mark.parametrize("count", [9, 12, 360])
def test_radii_give_the_same_as_their_cosine_harmonics(count):
    phi = 2 * math.pi * np.arange(count) / count
    radii = 305 + 3 * np.cos(phi) - 2 * np.cos(2 * phi) - 0.5 * np.cos(4 * phi) + np.sin(3 * phi)
    measured, given = (
        autofret.pipe_crack(pipe_case(dent=dent)).summary
        for dent in ({"radii": radii}, {"harmonics": {"1": 20, "2": -2, "4": "-0.05 cm"}})
    )
    assert dict(measured) == pytest.approx(dict(given), rel=1e-9)


def test_the_fluid_loads_only_an_inner_crack():
    def intensity(side, faces):
        return autofret.pipe_crack(pipe_case(side=side, pressurised_faces=faces)).summary.stress_intensity

    assert intensity("outer", True) == intensity("outer", False)
    assert intensity("inner", True) > 1.03 * intensity("inner", False)


def test_a_dent_can_close_an_inner_crack_and_says_so():
    result = autofret.pipe_crack(pipe_case(side="inner", depth=1, dent={"harmonics": {6: -5}}))
    assert result.summary.signed_stress_intensity < result.summary.stress_intensity == 0
    assert "partial contact" in result.warnings[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"crack.side": "inner", "dent.harmonics.4": -2, "crack.depth": 6}, "part of the crack's faces"),
        ({}, "2.5 % low"),
        ({"dent.harmonics.2": -10}, "6 % low"),
        ({"dent.harmonics.1": 1}, "order 1"),
        ({"material.yield_stress": 300}, "past its elastic limit"),
        ({"crack.depth": 8}, "may collapse"),
    ],
)
def test_doubts_are_warnings(settings, words):
    assert words in " ".join(autofret.pipe_crack(autofret.read_case(DENTED, settings=settings)).warnings)


def test_the_table_holds_the_case_and_rises_both_ways():
    result = autofret.pipe_crack(pipe_case(depth=3.333))
    table = result.table
    (own,) = np.flatnonzero((table.pressure == 6) & (table.depth == 3.333))
    assert table.stress_intensity[own] == pytest.approx(result.summary.stress_intensity)
    grid = table.reduction.reshape(-1, 101)[:, 1:]
    assert (np.diff(grid, axis=0) > 0).all()
    assert (np.diff(grid, axis=1) > 0).all()
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("pipe.thickness=31", "10 to 200"),
        ("pipe.mean_radius=2001", "10 to 200"),
        ("pipe.pressure=-1", "at least 0"),
        ("crack.depth=8.01", "80 % of the wall"),
        ("crack.side=top", "inner, outer"),
        ("material.youngs_modulus=200", "200 GPa"),
        ("material.poisson_ratio=0.5", "below 0.5"),
        ("dent.harmonics.2=-14", "5 % of the mean radius"),
        ("dent.harmonics.0=1", "no order"),
        ("dent.harmonics.2=inf", "finite"),
        ("dent.harmonics=[1,2]", "order = amplitude"),
        ("dent.radii=[300,301,300,301]", "not 4"),
        ("dent.radii=[600,601,600,601,600]", "not diameters"),
        ("output.points=20000", "at most 10001"),
    ],
)
def test_bad_input_is_refused(cli, setting, words):
    outcome = cli("pipe-crack", DENTED, "--set", setting)
    assert outcome.code == 2
    assert words in outcome.err


@pytest.mark.parametrize("path", [DENTED, OVAL])
@pytest.mark.parametrize("setting", ["pipe.pressure=0", "output.points=2", "output.units=us"])
def test_a_stored_result_computes_again_to_the_same_bytes(cli, tmp_path, path, setting):
    assert cli("pipe-crack", path, "--set", setting, "--report").code == 0
    stored = tmp_path / "results" / f"{path.stem}.pipe-crack.json"
    assert cli("pipe-crack", stored, "--json").out == stored.read_text()
