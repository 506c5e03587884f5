"""`fit-curve --law chaboche`."""

import tomllib

import numpy as np
import pytest
from support import CASES, tube

import autofret
from autofret.calculators.fit_curve.case import FitCase
from autofret.calculators.tube.batches import autofrettage_of
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.tube import Tube
from autofret.fitting.back_stresses import fit_back_stresses
from autofret.materials.reverse.chaboche import ChabocheReverse

MODULI, RATES = np.array([90_000, 12_000, 1500]), np.array([700, 90, 0])


def record(noise, plateau=0.0, growth=-70):
    """Engineering strain and stress of a steel that softens or hardens, by small explicit steps of plastic strain.

    Its first loading stays at `plateau` until it has hardened to that stress.
    """
    back, total, plastic, rows = np.zeros(3), 0.0, 0.0, [(0.0, 0.0)]

    def stress(sign):
        law = back.sum() + sign * (450 + growth * (1 - np.exp(-12 * total)))
        return max(law, plateau) if sign > 0 and total == plastic else law

    for target in [0.01, -0.01] * 3 + [0.02, -0.02] * 2:
        sign = np.sign(target)
        rows += [(plastic + value / 2e5, value) for value in np.linspace(rows[-1][1], stress(sign), 60)[1:]]
        while sign * rows[-1][0] < abs(target):
            for _ in range(5):
                back, total, plastic = back + (sign * MODULI - RATES * back) * 2e-5, total + 2e-5, plastic + sign * 2e-5
            rows.append((plastic + stress(sign) / 2e5, stress(sign)))
    strain, true_stress = np.array(rows).T
    scatter = noise * np.random.default_rng(1).normal(size=(2, len(rows)))
    return {"strain": np.expm1(strain) + 2e-6 * scatter[0], "stress": true_stress * np.exp(-strain) + scatter[1]}


def test_a_record_gives_back_its_constants():
    result = autofret.fit_curve(FitCase.parse({"cyclic": record(noise=1), "fit": {"law": "chaboche"}}))
    curve = tomllib.loads(result.files["toml"])["material"]["curve"]
    assert (curve["yield_stress"], curve["voce_stress"], curve["voce_rate"]) == pytest.approx((450, -70, 12), rel=0.03)
    terms = zip(curve["back_stress_moduli"], curve["back_stress_rates"], strict=True)
    back = sum(modulus * (-np.expm1(-rate * 0.01) / rate if rate else 0.01) for modulus, rate in terms)
    assert back == pytest.approx(90_000 / 700 * (1 - np.exp(-7)) + 12_000 / 90 * (1 - np.exp(-0.9)) + 15, rel=0.02)
    assert result.summary.chaboche_error < 0.005
    assert not any("proof stress of" in warning for warning in result.warnings)


def test_a_law_that_misses_the_first_loading_says_what_that_costs():
    cyclic = record(noise=1, plateau=650, growth=200)
    result = autofret.fit_curve(FitCase.parse({"cyclic": cyclic, "fit": {"law": "chaboche"}}))
    assert result.summary.bore_stress_error > 0.1
    assert any("proof stress of" in warning and "without --law chaboche" in warning for warning in result.warnings)


def test_the_written_law_is_the_one_that_was_fitted(cli, tmp_path):
    outcome = cli("fit-curve", CASES / "fit-curve" / "chaboche.toml", "--report", "html")
    assert (outcome.code, outcome.err) == (0, "")
    written = {"file": str(tmp_path / "results" / "chaboche.fit-curve.toml")}
    given = autofrettage_of(tube(material=written, overstrain=0.6, solver={"theory": "flow", "step_scale": 4}))
    curve, source = tube(material={"name": "A723-1130"}).material.laws()
    rule = ChabocheReverse(curve, **fit_back_stresses(curve, source)[0])
    workpiece = Workpiece(Tube(given.tube.wall, curve, rule), given.workpiece.method)
    fitted = Autofrettage(workpiece, given.measure, given.target, given.fractions)
    assert given.residual_points.stress == pytest.approx(fitted.residual_points.stress, abs=1e-9)


def test_reverse_tests_give_back_stresses():
    case = autofret.read_case(CASES / "fit-curve" / "45KhGMA.toml", "fit-curve", {"fit.law": "chaboche"})
    result = autofret.fit_curve(case)
    assert tomllib.loads(result.files["toml"])["material"]["reverse"]["type"] == "chaboche"
    assert 0 < result.summary.bore_stress_error < 0.05


def test_no_reverse_data(cli):
    outcome = cli("fit-curve", CASES / "fit-curve" / "certificate.toml", "--law", "chaboche")
    assert outcome.code == 2
    assert "needs reverse data" in outcome.err
