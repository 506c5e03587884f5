"""Synthetic tests whose properties are known in closed form, and files made from them."""

from typing import NamedTuple

import numpy as np
import pytest

from autofret.calculators.fit_curve.calculator import fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.exports.record import Log
from autofret.fitting.tensile import evaluate_tensile

DIAMETER, GAUGE, PARALLEL = 8.0, 40.0, 56.0
AREA = np.pi * DIAMETER**2 / 4


class Metal(NamedTuple):
    """Engineering stress against plastic strain p: a knee to the proof stress, then a parabola that peaks at Ag."""

    modulus: float = 205e3
    proof: float = 820.0
    strength: float = 960.0
    ag: float = 0.06

    def stress(self, plastic):
        knee = self.proof * (0.8 + 0.2 * np.sqrt(1 - (1 - np.minimum(plastic / 0.002, 1)) ** 2))
        rest = self.strength - (self.strength - self.proof) * ((self.ag - plastic) / (self.ag - 0.002)) ** 2
        return np.where(plastic < 0.002, knee, rest)

    def curve(self, points=200):
        """Strain and stress from zero to well past necking."""
        plastic = np.concatenate(
            [np.linspace(0, 0.002, points // 10 + 1), np.linspace(0.002, self.ag, points // 2)[1:]]
        )
        plastic = np.append(plastic, np.linspace(self.ag, 1.6 * self.ag, points // 5)[1:])
        elastic = np.linspace(0, 0.8 * self.proof, points // 5, endpoint=False)
        stress = np.append(elastic, self.stress(plastic))
        return np.append(0 * elastic, plastic) + stress / self.modulus, stress


STEEL = Metal()


def channels(strain, stress):
    """What a machine records, in s, N and mm. The crosshead sees the parallel length and the machine's stretch."""
    travel = PARALLEL * strain + stress * AREA / 25e3
    time = np.arange(len(stress)) * 0.5
    return {"t": time, "F": stress * AREA, "S": stress, "e": strain, "dL": GAUGE * strain, "x": travel}


def rows(*columns, separator=",", form="{:.7g}", decimal="."):
    def cell(value):
        return "" if np.isnan(value) else form.format(value).replace(".", decimal)

    return "".join(separator.join(map(cell, row)) + "\n" for row in zip(*columns, strict=True))


def case_of(folder, content, encoding="utf-8", material=None, **options):
    (folder / "test.csv").write_bytes(content.encode(encoding))
    return FitCase.parse({"test": {"file": "test.csv", **options}, "material": material or {}}, folder)


def assert_is_the_steel(case):
    test = evaluate_tensile(case.test.record(), case.material.youngs_modulus, Log())
    assert test.youngs_modulus == pytest.approx(STEEL.modulus, rel=1e-3)
    assert test.proof_stress == pytest.approx(STEEL.proof, rel=1e-3)
    assert test.tensile_strength == pytest.approx(STEEL.strength, rel=1e-4)
    assert test.uniform_elongation == pytest.approx(STEEL.ag + STEEL.strength / STEEL.modulus, rel=1e-3)


def fit_file(folder, content, **options):
    return fit_curve(case_of(folder, content, **options))


def fit_arrays(folder, strain, stress, travel=None, **options):
    columns = (strain, stress) if travel is None else (strain, stress, travel)
    names = "Strain (mm/mm),Stress (MPa)" + ("" if travel is None else ",Crosshead (mm)")
    return fit_file(folder, f"{names}\n{rows(*columns)}", **options)


def masing_cycles(amplitudes, modulus=200e3, yield_stress=400.0, hardening=4000.0, step=2e-4):
    """True strain and stress of a linear kinematic material, taken to each strain in turn."""
    strain = np.concatenate(
        [
            np.linspace(a, b, round(abs(b - a) / step), endpoint=False)
            for a, b in zip([0, *amplitudes], amplitudes, strict=False)
        ]
    )
    stress, plastic = [], 0.0
    for total in strain:
        excess = modulus * (total - plastic) - hardening * plastic
        plastic += np.sign(excess) * max(abs(excess) - yield_stress, 0) / (modulus + hardening)
        stress.append(modulus * (total - plastic))
    return strain, np.array(stress)
