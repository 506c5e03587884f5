"""Check values of `life` and `pipe-crack`, beside what the code gives."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import autofret
from autofret.calculators.life.case import LifeCase
from autofret.calculators.pipe_crack.case import PipeCase
from autofret.cracks import pipe
from autofret.cracks.weight import LongCracks
from scripts.validation.rows import INDEPENDENT, Row, within

API_579 = "API 579-1, Table 9B.10"
PIPE_PAPER = "published, by the Cheng-Finnie method"
PROFILE = {"radius": [50, 55, 80, 100], "hoop_stress": [-450, -560, 170, 110]}


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    groups = {"life": (_weight_function(), _bore_intensities(), _lives()), "pipe-crack": (_ring(), _pipe_intensities())}
    return [
        (f"{command}: {what}", *rest) for command, parts in groups.items() for part in parts for what, *rest in part
    ]


def tube_case(pressure: float, minimum_pressure: float = 0, profile: Any = PROFILE, **crack: Any) -> LifeCase:
    """The tube of the check values: radii 50 and 100 mm."""
    return LifeCase.parse(
        {
            "cylinder": {"inner_radius": 50, "outer_radius": 100},
            "residual_stress": profile,
            "service": {"pressure": pressure, "minimum_pressure": minimum_pressure},
            "crack": {"depth": 0.5, "paris_coefficient": 1e-11, "paris_exponent": 3, "toughness": 150} | crack,
        }
    )


def pipe_case(radius: float = 300, pressure: float = 6, dent: Any = None, **crack: Any) -> PipeCase:
    """The steel pipe of the check values, with a wall of 10 mm."""
    return PipeCase.parse(
        {
            "pipe": {"mean_radius": radius, "thickness": 10, "pressure": pressure},
            "material": {"youngs_modulus": 200_000, "poisson_ratio": 0.3},
            "crack": {"depth": 4, "side": "outer"} | crack,
            "dent": dent,
        }
    )


def influence(wall_ratio: float, relative_depth: float) -> Any:
    """G0 to G4."""
    return LongCracks("bore", np.array([wall_ratio])).influence(np.arange(1), np.array([[relative_depth]]))[0, 0]


def _weight_function() -> Iterator[Row]:
    for ratio, depth, values, source, share in (
        (1.2, 0.4, (1.833, 0.955), API_579, 0.01),
        (2, 0.6, (1.553, 0.856), API_579, 0.01),
        (4, 0.8, (1.451, 0.866), API_579, 0.01),
        (1.8, 0.33, (1.31983, 0.76103, 0.56987, 0.47046, 0.40822), INDEPENDENT, 2e-4),
    ):
        for n, value in enumerate(values):
            yield within(f"G{n}, wall ratio {ratio}, a/t {depth}", source, value, influence(ratio, depth)[n], share)
    ours = LongCracks("bore", np.array([2.0])).coefficients(np.arange(1), np.array([[0.4]])).ravel() * math.pi / 8**0.5
    for k, value in enumerate((1.23159, 0.32651, -0.30082, 0.60999, -0.32256), 1):
        yield f"weight function c{k}, wall ratio 2, a/t 0.4", INDEPENDENT, value, float(ours[k]), 1e-4


def _bore_intensities() -> Iterator[Row]:
    for depth, unit, residual in ((1, 0.163720, -28.798), (10, 0.493654, -98.847), (35, 1.182361, -88.877)):
        table = autofret.life(tube_case(300, depth=depth)).table
        ours = table.stress_intensity_per_pressure[0], table.residual_stress_intensity[0]
        yield within(f"K per MPa of pressure, depth {depth} mm [sqrt(m)]", INDEPENDENT, unit, ours[0], 1e-3)
        yield within(f"K of the residual stress, depth {depth} mm [MPa sqrt(m)]", INDEPENDENT, residual, ours[1], 1e-3)


def _lives() -> Iterator[Row]:
    for what, case, stop, depth, cycles, share in (
        ("untreated, 300 MPa", tube_case(300, profile=None), "fracture", 10.243, 1937.5, 0.005),
        ("untreated, 100 MPa", tube_case(100, profile=None), "depth_limit", 40, 58856, 0.005),
        ("0 to 300 MPa", tube_case(300), "fracture", 24.626, 39137, 0.005),
        ("250 to 300 MPa", tube_case(300, 250), "fracture", 24.626, 460620, 0.005),
        ("200 MPa, threshold 2.5", tube_case(200, threshold=2.5), "arrest", 3.072, 6.027e6, 0.01),
        ("200 MPa, no threshold", tube_case(200), "arrest", 4.289, None, 0.01),
        ("150 MPa", tube_case(150), "arrest", 0.5, 0, 0),
    ):
        summary = autofret.life(case).summary
        yield f"{what}: the stop is {stop} (1 = yes)", INDEPENDENT, 1, float(summary.stop == stop), 0
        yield within(f"{what}: final depth [mm]", INDEPENDENT, depth, summary.final_depth, share)
        if cycles is None:
            yield f"{what}: no count of cycles (1 = yes)", INDEPENDENT, 1, float(summary.cycles is None), 0
        else:
            yield within(f"{what}: cycles", INDEPENDENT, cycles, summary.cycles, share)


def _ring() -> Iterator[Row]:
    for parameter, value, source, tolerance in (
        (0, 1, PIPE_PAPER, 1e-9),
        (1, 9 / (3 + math.pi**2), PIPE_PAPER, 1e-9),
        (0.5, 0.812785, INDEPENDENT, 1e-6),
        (2, 0.565323, INDEPENDENT, 1e-6),
        (5, 0.394527, INDEPENDENT, 1e-6),
        (20, 0.208885, INDEPENDENT, 1e-6),
    ):
        what = f"ring compliance, pressure parameter {parameter}"
        yield what, source, value, pipe.ring_compliance(parameter), tolerance
    half = np.array(0.5)
    factors = *pipe.strip_factors(half), *pipe.hinge_compliances(half)
    for (name, value), ours in zip(
        {"Y_N": 2.82658, "Y_M": 1.47523, "b_N": 0.29207, "b_M": 0.17925}.items(), factors, strict=True
    ):
        yield within(f"{name} at a/t 0.5", INDEPENDENT, value, ours, 1e-4)
    for parameter, value in ((0, 0.06995), (1, 0.09661)):
        pressure = parameter * 200_000 / (12 * 0.91 * 18**3)
        ours = autofret.pipe_crack(pipe_case(180, pressure, depth=5)).summary.reduction
        yield within(f"reduction, R/t 18, a/t 0.5, pressure parameter {parameter}", INDEPENDENT, value, ours, 1e-3)
    for slenderness, depth, value, source, tolerance in (
        (40, 0.4, 0.06, PIPE_PAPER, 0.01),
        (40, 0.6, 0.15, PIPE_PAPER, 0.01),
        (20, 0.4, 0.04543, INDEPENDENT, 0.04543e-3),
        (20, 0.6, 0.11421, INDEPENDENT, 0.11421e-3),
    ):
        summary = autofret.pipe_crack(pipe_case(10 * slenderness, 200 / slenderness, depth=10 * depth)).summary
        what = f"rise of the reduction up to a hoop stress of 200 MPa, R/t {slenderness}, a/t {depth}"
        yield what, source, value, summary.reduction - summary.reduction_without_pressure, tolerance


def _pipe_intensities() -> Iterator[Row]:
    for side, value in (("outer", 38.322), ("inner", 40.392)):
        ours = autofret.pipe_crack(pipe_case(side=side)).summary.stress_intensity
        yield within(f"K of an {side} crack [MPa sqrt(m)]", INDEPENDENT, value, ours, 1e-3)
    dented = autofret.pipe_crack(pipe_case(dent={"harmonics": {2: -2, 3: -1, 4: -0.5}})).summary
    for name, value, unit in (
        ("dent_stress", 139.965, "MPa"),
        ("restraint_stress", -34.485, "MPa"),
        ("stress_intensity", 56.007, "MPa sqrt(m)"),
    ):
        yield within(f"dented pipe, {name.replace('_', ' ')} [{unit}]", INDEPENDENT, value, dented[name], 1e-3)
