"""Random keys follow their distributions and correlations, and a released seed keeps its samples."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from support import CASES

import autofret
from autofret.studies.design import Design
from autofret.studies.plan import parse_plan

INTENSIFIER = CASES / "life" / "intensifier.toml"
PROOF, TENSILE = "material.curve.proof_stress", "material.curve.tensile_strength"
BORE, PRESSURE = "cylinder.inner_radius", "autofrettage.pressure"
STEEL = {PROOF: "normal(1000,20)", TENSILE: "normal(1120,25)", PRESSURE: "uniform(800,900)"}


def drawn(vary, rows=range(4000), **plan):
    design = Design(autofret.Case, parse_plan({"vary": vary, "samples": 10**6, "seed": 7, **plan}))
    return np.array(design.values(np.array(rows)))


def test_a_released_seed_keeps_its_samples():
    """A regression check: the samples of version 0.1."""
    vary = {BORE: "normal(1 in, 2%)", "cylinder.wall_ratio": "uniform:2:3"}
    assert drawn(vary | {"autofrettage.overstrain": "lognormal(30%, 6%)"}, [0, 1, 999_999]).tolist() == [
        [25.6052467945, 25.0957288638, 25.2928260706],
        [2.97366350064, 2.75694107011, 2.25303147728],
        [0.42706882567, 0.212332410098, 0.295976181813],
    ]


@pytest.mark.parametrize(
    ("text", "quantile"),
    [
        ("weibull(scale=1 in, shape=2)", lambda share: 25.4 * np.sqrt(-np.log1p(-share))),
        ("weibull:shape=0.5:scale=3:location=10", lambda share: 10 + 3 * np.log1p(-share) ** 2),
        ("weibull(shape=1,scale=2,min=3)", lambda share: 3 - 2 * np.log1p(-share)),  # it has no memory
        ("normal(20,10%,min=19,max=24)", stats.truncnorm(-0.5, 2, 20, 2).ppf),
        ("normal(sd=2,mean=20,max=20)", lambda share: 20 - stats.halfnorm(scale=2).isf(share)),
        (
            "lognormal(20,4,min=18)",
            lambda share: np.exp(
                stats.truncnorm.ppf(share, np.log(0.9 * 1.04**0.5) / np.log(1.04) ** 0.5, np.inf) * np.log(1.04) ** 0.5
                + np.log(20 / 1.04**0.5)
            ),
        ),
    ],
)
def test_weibull_and_truncated_samples_are_the_quantiles_of_the_uniform_ones(text, quantile):
    assert drawn({BORE: text})[0] == pytest.approx(quantile(drawn({BORE: "uniform(0,1)"})[0]), rel=1e-7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("weibull(1000,20)", "name each number"),
        ("weibull(shape=2 in,scale=20)", "SHAPE"),
        ("weibull(shape=2,scale=0)", "SCALE must be above 0"),
        ("weibull(shape=2)", "scale=SCALE"),
        ("normal(20,1,18,22)", "min=, max="),
        ("normal(20,1,mean=3)", "write normal(MEAN,SD)"),
        ("truncnormal(20,1,18,22)", "min=LOW,max=HIGH"),
        ("uniform(1,2,max=3)", "write uniform(LOW,HIGH)"),
        ("normal(20,1,min=22,max=18)", "max must be above min"),
        ("normal(20,0,min=18)", "nothing to truncate"),
        ("normal(1 in,1%,max=1.1)", "their units"),
    ],
)
def test_a_faulty_distribution_is_refused(text, words):
    with pytest.raises(autofret.CaseError, match=f"{BORE}.*{re.escape(words)}"):
        drawn({BORE: text})


@pytest.mark.parametrize(
    ("text", "is_warned"),
    [
        ("normal(1 in,2%,min=0.98)", True),
        ("uniform(1,2 in)", True),
        ("weibull(shape=2,scale=1 in,location=0)", False),
        ("normal(25,2%,min=24)", False),
    ],
)
def test_a_number_that_may_have_lost_its_unit_is_pointed_out(text, is_warned):
    notes = Design(autofret.Case, parse_plan({"vary": {BORE: text}})).notes
    assert [note.code for note in notes] == ["lone-unit"] * is_warned


def test_us_input_units_reach_every_argument_but_the_shape(cli):
    Path("us.toml").write_text(
        'input_units = "us"\ncylinder = {inner_radius = 1, wall_ratio = 2, ends = "open"}\n'
        'material = {name = "A723-1130"}\nautofrettage = {overstrain = 0.5}\n'
    )
    vary = f"{BORE}=weibull(shape=3, scale=0.1, location=1, max=1.1)"
    outcome = cli("study", "us.toml", "--vary", vary, "--samples", 9, "--seed", 7, "--set", "output.units=si", "--json")
    expected = drawn({BORE: "weibull(shape=3,scale=2.54,location=25.4,max=27.94)"}, range(9))[0]
    assert json.loads(outcome.out)["table"][BORE] == pytest.approx(expected)


def test_a_correlation_keeps_the_distributions_and_the_other_keys_samples():
    alone, joined = drawn(STEEL), drawn(STEEL, correlate={f"{PROOF},{TENSILE}": 0.9})
    assert np.corrcoef(joined)[0, 1] == pytest.approx(0.9, abs=0.01)
    assert stats.kstest(joined[0], stats.norm(1000, 20).cdf).pvalue > 0.01
    assert stats.kstest(joined[1], stats.norm(1120, 25).cdf).pvalue > 0.01
    assert joined[2].tolist() == alone[2].tolist()
    assert drawn(STEEL, [17], correlate={(TENSILE, PROOF): 0.9})[:, 0].tolist() == joined[:, 17].tolist()
    assert drawn(STEEL, correlate={(TENSILE, PROOF): 0}).tolist() == alone.tolist()


def test_the_rank_correlation_of_any_distributions_is_the_copulas():
    vary = STEEL | {PROOF: "weibull(shape=0.7,scale=50,location=900,max=1100)"}
    found = drawn(vary, correlate={(PROOF, TENSILE): 0.5, (PROOF, PRESSURE): -0.7})
    expected = 6 / np.pi * np.arcsin(np.array([[1, 0.5, -0.7], [0.5, 1, 0], [-0.7, 0, 1]]) / 2)
    assert stats.spearmanr(found.T).statistic == pytest.approx(expected, abs=0.04)
    assert stats.kstest(found[2], stats.uniform(800, 100).cdf).pvalue > 0.01


def test_keys_may_move_as_one():
    proof, tensile, pressure = drawn(STEEL, correlate={(PROOF, TENSILE, PRESSURE): 1})
    assert (tensile - 1120) / 25 == pytest.approx((proof - 1000) / 20, abs=1e-8)
    assert pressure == pytest.approx(800 + 100 * stats.norm.cdf(proof, 1000, 20))


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ([f"{PROOF},{TENSILE}"], "write KEY,KEY=R"),
        ([f"{PROOF},{TENSILE}=1.1"], "at most 1"),
        ([f"{PROOF},{PROOF}=0.5"], "two or more different keys"),
        ([f"{PROOF},{BORE}=0.5"], f"{BORE} is not drawn at random"),
        ([f"{PROOF},{TENSILE}=0.5", f"{TENSILE},{PROOF}=0.6"], "two coefficients"),
        ([f"{PROOF},{TENSILE}=0.9", f"{PROOF},{PRESSURE}=0.9"], "not positive semi-definite"),
    ],
)
def test_a_faulty_correlation_is_refused(cli, texts, words):
    options = [f"--vary={key}={text}" for key, text in STEEL.items()] + [f"--correlate={text}" for text in texts]
    outcome = cli("study", INTENSIFIER, *options)
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


def test_a_correlation_is_stored_only_if_used_and_an_option_overrides_the_files(cli):
    plain = autofret.study(INTENSIFIER, STEEL, samples=4)
    assert plain.case.resolved()["study"].keys() == {"command", "vary", "samples", "seed", "thorough"}
    table = f'\n[study.correlate]\n"{TENSILE}, {PROOF}" = 0.2\n"{PROOF},{PRESSURE}" = 0.3\n'
    Path("tube.toml").write_text(INTENSIFIER.read_text() + table)
    result = autofret.study("tube.toml", STEEL, samples=4, correlate={(PROOF, TENSILE): 0.9}, out="results")
    assert result.case.resolved()["study"]["correlate"] == {f"{PRESSURE},{PROOF}": 0.3, f"{PROOF},{TENSILE}": 0.9}
    assert cli("check", "results").code == 0


def test_a_study_with_another_correlation_is_not_resumed(tmp_path):
    def stop(done, total):
        raise KeyboardInterrupt

    study = {"case": INTENSIFIER, "vary": STEEL, "samples": 4, "out": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        autofret.study(**study, correlate={(PROOF, TENSILE): 0.9}, progress=stop)
    for other in (None, {(PROOF, TENSILE): 0.8}):
        with pytest.raises(autofret.CaseError, match="--resume"):
            autofret.study(**study, correlate=other, resume=True)
