"""Check values of the burst estimate, the reverse proof ratio, constrained optima and the tube as built."""

import csv
import functools
from collections.abc import Iterator
from typing import Any

import numpy as np

import autofret
from autofret.cylinder.kd5 import bore_stress_ratio
from scripts.validation.references import ROOT
from scripts.validation.rows import INDEPENDENT, Row, near

LIMITS = "collapse_pressure", "tresca_collapse_pressure", "burst_pressure"
A723 = {"name": "A723-1130"}
_ELASTIC = {"youngs_modulus": 209_000, "poisson_ratio": 0.3}
REACTOR_STEEL = {
    "youngs_modulus": 205_000,
    "poisson_ratio": 0.3,
    "curve": {"type": "handbook", "proof_stress": 980, "tensile_strength": 1100, "uniform_elongation": 0.055},
}
STAINLESS = {
    "youngs_modulus": 190_000,
    "poisson_ratio": 0.3,
    "curve": {
        "type": "chaboche",
        "yield_stress": 40,
        "back_stress_moduli": [220_000, 50_000, 20_000],
        "back_stress_rates": [1800, 750, 160],
        "voce_stress": 60,
        "voce_rate": 4,
    },
    "reverse": {"type": "chaboche"},
}


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    return [*_limits(), *_measured(), *_reverse(), *_optima(), *_kd5(), _as_built()]


def _tube(ratio: float, material: dict[str, Any], ends: str = "closed", **tables: Any) -> autofret.Case:
    cylinder = {"inner_radius": 10, "wall_ratio": ratio, "ends": ends}
    return autofret.Case.parse({"cylinder": cylinder, "material": material, "autofrettage": {"pressure": 0}} | tables)


def _bilinear(yield_stress: float, plastic_modulus: float, **more: str) -> dict[str, Any]:
    curve = {"type": "bilinear", "yield_stress": yield_stress, "plastic_modulus": plastic_modulus}
    return _ELASTIC | {"curve": curve, "reverse": {"type": "kinematic"}} | more


def _limits() -> Iterator[Row]:
    for what, case, expected in (
        ("bilinear, Y 900, H 2000, b = 25, closed", _tube(2.5, _bilinear(900, 2000)), (967.28, 823.07, 895.17)),
        ("A723-1130, b = 20, closed", _tube(2, A723), (899.05, 778.91, 838.98)),
        ("A723-1130, b = 30, open", _tube(3, A723, "open"), (1405.26, 1228.28, 1316.77)),
    ):
        summary = autofret.load(case).summary
        for name, value in zip(LIMITS, expected, strict=True):
            yield near(f"{what}: {name}", value, summary[name], 5e-4)
    pair = _bilinear(900 * 3**0.5 / 2, 1500), _bilinear(900, 2000, yield_criterion="tresca")
    stresses = [
        autofret.unload(_tube(2.5, one, autofrettage={"pressure": 750})).summary.bore_residual_hoop_stress
        for one in pair
    ]
    what = "the first by tresca at 750 MPa: bore stress"
    yield near(what, round(stresses[0], 4), stresses[1], 1e-5, "von Mises with Y 779.42 and H 1500")


@functools.cache
def _bursts() -> list[tuple[dict[str, str], list[float]]]:
    """Each tested pipe, with our three pressures over the measured one."""
    lines = (ROOT / "tests" / "reference" / "measured-burst.csv").read_text(encoding="utf-8").splitlines()
    found = []
    for pipe in csv.DictReader(line for line in lines if not line.startswith("#")):
        curve = {"type": "handbook", "proof_stress": pipe["yield_MPa"], "tensile_strength": pipe["tensile_MPa"]}
        material = {"youngs_modulus": 207_000, "poisson_ratio": 0.3, "curve": curve}
        cylinder = {"outer_diameter": pipe["outer_diameter_mm"], "wall_thickness": pipe["wall_mm"], "ends": "closed"}
        summary = autofret.load(_tube(2, material, cylinder=cylinder)).summary
        found.append((pipe, [summary[name] / float(pipe["burst_MPa"]) for name in LIMITS]))
    return found


def _measured() -> Iterator[Row]:
    means = np.mean([ratios for _, ratios in _bursts()], axis=0).tolist()
    for name, theirs, ours in zip(LIMITS, (1.150, 0.983, 1.067), means, strict=True):
        yield f"eleven pipes: mean of {name} over the measured burst", INDEPENDENT, theirs, ours, 0.01


def preface() -> str:
    """The measured bursts, and how little they show."""
    early = sum(1 - 1 / ratios[0] > 0.12 for _, ratios in _bursts())
    lines = [
        f"The only measured evidence is {len(_bursts())} thin line pipes, of which seven share one lot of steel. They "
        f"scatter about Tresca's value, and {early} of them burst at a `collapse_margin` above 12 %. **No figure "
        "here is a bound**, and no thick tube is among them. The tests are those of Mok (1991), Freire (2006), and "
        "Cronin and Pick (2000), as compiled by Cai, Jiang, Yang, Lodewijks and Wang, J. Marine Sci. Appl. 21 (2022) "
        "115; the original reports were not read."
        " Closed ends, E = 207 GPa and the `handbook` curve are assumed.",
        "",
        "| Pipe | Tested by | Diameter over wall | Burst at [MPa] | Collapse over that | Tresca | Burst estimate |",
        "|---|---|--:|--:|--:|--:|--:|",
    ]
    for pipe, ratios in _bursts():
        slenderness = float(pipe["outer_diameter_mm"]) / float(pipe["wall_mm"])
        cells = f"{pipe['specimen']}, {pipe['grade']}", pipe["tested_by"], f"{slenderness:.0f}", pipe["burst_MPa"]
        lines.append(f"| {' | '.join([*cells, *(f'{ratio:.2f}' for ratio in ratios)])} |")
    return "\n".join(lines)


def _reverse() -> Iterator[Row]:
    def reactor(**rule: float) -> autofret.Case:
        return _tube(2.5, REACTOR_STEEL | {"reverse": {"type": "masing", **rule}}, autofrettage={"pressure": 900})

    what = "handbook, Rp0.2 980, Rm 1100, Agt 5.5 %"
    implied = reactor(bauschinger_factor=0.4).material.reverse_proof_ratio()
    yield f"{what}: the reverse proof ratio of a factor of 0.4", INDEPENDENT, 0.581, implied, 0.002
    yield "A723-1130: its reverse proof ratio", INDEPENDENT, 0.459, _tube(2, A723).material.reverse_proof_ratio(), 0.002
    for ratio, factor, stress in ((0.40, 0.2333, -516.6), (0.45, 0.2792, -566.6)):
        result, case = autofret.unload(reactor(reverse_proof_ratio=ratio)), f"{what}, ratio {ratio}"
        yield near(f"{case}: factor", factor, result.profile.bauschinger_factor[0], 1e-3)
        yield near(
            f"{case}, b = 25, closed, 900 MPa: bore stress", stress, result.summary.bore_residual_hoop_stress, 1e-3
        )


def _optima() -> Iterator[Row]:
    stainless = "Chaboche stainless steel that yields at 40 MPa, b = 25, closed"
    for what, case, expected, share in (
        (
            "A723-1130, b = 20, closed, margin 12 %",
            _tube(2, A723, require={"collapse_margin": ">= 12 %"}),
            (791.2, -555.0),
            1e-3,
        ),
        (stainless, _tube(2.5, STAINLESS), (247.5, -146.5), 5e-3),
        ("the same, bore strain 2 %", _tube(2.5, STAINLESS, require={"bore_strain": "<= 2 %"}), (326.5, -206.5), 5e-3),
    ):
        summary = autofret.optimal_pressure(case).summary
        for name, value in zip(("best_pressure", "best_bore_residual_hoop_stress"), expected, strict=True):
            yield near(f"{what}: {name}", value, summary[name], share, "`unload` at the limit")


def _kd5() -> Iterator[Row]:
    for ratio, overstrain, value in ((1.5, 0.4, -0.2854), (2, 0.4, -0.4936), (2, 0.7, -0.5810), (3, 0.4, -0.7)):
        what = f"KD-5, open ends, W = {ratio}, M = {overstrain}: bore stress over Sy"
        yield what, INDEPENDENT, value, bore_stress_ratio(ratio, overstrain, True), 1e-4


def _as_built() -> Row:
    load = {"pressure": 800}
    growth = autofret.unload(_tube(2.5, _bilinear(954, 2120), autofrettage=load)).summary.bore_diameter_growth
    nominal = _tube(2.5, _bilinear(900, 2000), autofrettage=load, measured={"bore_diameter_growth": growth})
    what = "a tube 1.06 times as strong, from the growth of its bore: strength_scale"
    return what, "by construction", 1.06, autofret.unload(nominal).summary.strength_scale, 1e-3
