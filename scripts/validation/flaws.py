"""Check values of surface flaws, face contact, the growth laws and the failure diagram, beside what the code gives."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import autofret
from autofret.cracks import diagram, influence
from autofret.cracks.contact import Contact
from autofret.cracks.crack import Crack
from autofret.cracks.influence import Side
from autofret.cracks.profile import Profile
from autofret.cracks.weight import LongCracks, SurfaceFlaws
from autofret.numerics import Array, column
from scripts.validation.cracks import PROFILE, tube_case
from scripts.validation.rows import INDEPENDENT, Row, within

API_579 = "API 579-1, Table 9B.12"
ELEMENTS = "direct finite elements"
HELPR = "Sandia's HELPR 2.1, on API 579's tables"
POINTS = "deepest", "surface"
_ONE = np.arange(1)
_NAMED = {"paris_coefficient": None, "paris_exponent": None}


def preface() -> str:
    return (
        "The tube has radii of 50 and 100 mm. *S* is a residual stress through (50, -450), (55, -560), (80, 170) and "
        "(100, 110), in mm and MPa. Unless stated, a life is that of a free flaw 0.5 mm deep and 3 mm long, from 0 to "
        "300 MPa, by the Paris law with 1e-11 and 3, to a toughness of 150 MPa·√m. HELPR's tables differ from ours by "
        "a few per cent in K, and the tolerance of its rows allows for that."
    )


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    return [*_coefficients(), *_intensities(), *_lives()]


def _influence(side: Side, ratio: float, aspect: float, depth: float) -> Array:
    found = SurfaceFlaws(side, np.array([ratio])).influence(_ONE, column(depth), column(aspect))[0, 0]
    return found * np.sqrt(influence.shape_factor(np.array(aspect)))


def _coefficients() -> Iterator[Row]:
    for side, geometry, point, values, source, share in (
        ("bore", (2, 0.25, 0.4), 0, (1.148, 0.696), API_579, 0.005),
        ("bore", (2, 1, 0.6), 0, (1.042,), API_579, 0.015),
        ("bore", (2, 1, 0.6), 1, (1.174,), API_579, 0.015),
        ("bore", (1.8, 0.3, 0.33), 0, (1.09188, 0.67898, 0.52937, 0.44830), INDEPENDENT, 0),
        ("bore", (1.8, 0.3, 0.33), 1, (0.72506, 0.10544, 0.03984, 0.02095), INDEPENDENT, 0),
        ("outer", (4, 1.2, 0.7), 0, (1.04717,), INDEPENDENT, 0),
        ("outer", (4, 1.2, 0.7), 1, (1.41037,), INDEPENDENT, 0),
    ):
        ours = _influence(side, *geometry)[point]
        for n, value in enumerate(values):
            what = f"G{n}, {POINTS[point]} point, {side}, (wall ratio, a/c, a/t) = {geometry}"
            yield what, source, value, float(ours[n]), share * value or 2e-5
    scale = np.sqrt(influence.shape_factor(column(0.3)))
    deepest, surface = SurfaceFlaws("bore", np.array([1.8])).weights(_ONE, column(0.33), column(0.3), scale)
    for name, values, ours in (
        ("d", (0.9973, -0.3550, 0.5481, 0.3577), deepest.terms.ravel()),
        ("e", (1.5339, 1.2006, -5.1680, 3.7736), surface.terms.cumsum()),  # which divides by 1 - u
    ):
        for n, value in enumerate(values):
            yield f"weight function {name}{n}, bore, (1.8, 0.3, 0.33)", INDEPENDENT, value, float(ours[n]), 2e-4
    ours = LongCracks("outer", np.array([1.8])).influence(_ONE, column(0.33)).ravel()
    for n, value in enumerate((1.48372, 0.82340, 0.60440, 0.49298, 0.42434)):
        yield f"G{n}, long outer crack, wall ratio 1.8, a/t 0.33", INDEPENDENT, value, float(ours[n]), 2e-5


def _both(side: Side, depth: float, half: float | None, stress: Any, pressure: float) -> dict[str, Array]:
    """K at each point, signed and with contact."""
    profile = Profile(np.array([PROFILE["radius"]]) - 50.0, np.array([stress], dtype=float))
    crack = Crack(side, column(50), column(100), column(1), profile if side == "bore" else profile.from_outside())
    sizes = column(depth), None if half is None else column(2 * half)
    unit, residual = crack.intensities(_ONE, *sizes)
    signed = pressure * unit + residual
    raised = Contact(crack, column(pressure)).raised(signed, _ONE, *sizes)
    return {"signed": signed.ravel(), "with contact": np.maximum(raised, 0.0).ravel()}


def _intensities() -> Iterator[Row]:
    s = np.array(PROFILE["hoop_stress"])
    for side, depth, half, load, stress, pressure, kind, values, source, tolerance in (
        ("bore", 10, 30, "100 MPa", 0 * s + 100, 0, "signed", (16.330, 11.194), INDEPENDENT, 0.01),
        ("bore", 10, 30, "S", s, 0, "signed", (-77.954, -53.193), INDEPENDENT, 0.01),
        ("bore", 10, 30, "S", s, 0, "with contact", (0, 0), ELEMENTS, 0.01),
        ("outer", 30, 20, "S", s, 0, "signed", (3.182, 31.572), INDEPENDENT, 0.01),
        ("outer", 35, None, "S", s, 0, "signed", (39.607,), INDEPENDENT, 0.01),
        ("bore", 20, 1280, "S + 600", s + 600, 0, "signed", (85.471, 5.836), INDEPENDENT, 0.01),
        ("bore", 20, None, "S and 150 MPa inside", s, 150, "signed", (-1.92,), INDEPENDENT, 0.02),
        ("bore", 20, None, "S and 150 MPa inside", s, 150, "with contact", (14.68,), INDEPENDENT, 0.02),
        ("bore", 20, 40, "S + 350", s + 350, 0, "signed", (9.514, -21.929), INDEPENDENT, 0.01),
        ("bore", 20, 40, "S + 350", s + 350, 0, "with contact", (18.573, 0), INDEPENDENT, 0.02),
        ("outer", 38, 60, "S", s, 0, "with contact", (0, 45.900), INDEPENDENT, 0.02),
    ):
        size = f"a = {depth}, " + (f"c = {half}" if half else "long")
        for point, value, ours in zip(POINTS, values, _both(side, depth, half, stress, pressure)[kind], strict=False):
            yield f"K {kind}, {point} point, {side}, {size}, {load}", source, value, float(ours), tolerance


def _flaw(profile: Any = None, **crack: Any) -> autofret.Case:
    return tube_case(300, profile=profile, **{"length": 3, "failure": "toughness"} | crack)


def _lives() -> Iterator[Row]:
    steel = {"youngs_modulus": 205e3, "poisson_ratio": 0.3}
    steel["curve"] = {"type": "bilinear", "yield_stress": 500, "plastic_modulus": 0}
    in_diagram = {"material": steel, "autofrettage.pressure": 0, "crack.failure": "diagram"}
    vessel = {"cylinder.inner_radius": 150, "cylinder.outer_radius": 200, "crack.depth_limit": 40}
    hydrogen = tube_case(90, 9, None, length=3, law="hydrogen", toughness=45, **_NAMED).with_settings(vessel)
    strong = {"law": "asme-high-strength-steel", **_NAMED}
    walker = tube_case(300, 150, None, length=3, law="walker", walker_exponent=0.5)
    outside = _flaw(PROFILE, **strong).with_settings({"outer_crack": {}})
    for what, case, prefix, stop, values, share, helpr in (
        ("untreated", _flaw(), "", "fracture", (23.32, 63.08, 6603, 3302), 0.01, 6533),
        ("fixed shape", _flaw(shape="fixed"), "", "fracture", (16.96, 101.7, 3355), 0.01, 3183),
        ("walker with 0.5, 150 to 300 MPa", walker, "", "fracture", (None, None, 18677), 0.01, None),
        ("diagram, Rp0.2 500", _flaw().with_settings(in_diagram), "", "fracture", (15.23, 39.28, 6100), 0.01, None),
        ("S", _flaw(PROFILE), "", "depth_limit", (40, 61.33, 112576), 0.01, None),
        ("S, ASME high-strength", _flaw(PROFILE, **strong), "", "depth_limit", (40, 66.73, 66136), 0.01, None),
        ("the same at the outside", outside, "outer_", "depth_limit", (40, 100.3, 197415), 0.01, None),
        ("S, long", tube_case(300), "", "fracture", (None, None, 39137), 0.005, None),
        ("S, long, ASME high-strength", tube_case(300, **strong), "", "fracture", (None, None, 21215), 0.005, None),
        ("S, long, 20 mm, 150 MPa", tube_case(150, depth=20), "", "depth_limit", (None, None, 59838, 0), 0.01, None),
        ("hydrogen, radii 150 and 200, 9 to 90 MPa", hydrogen, "", "fracture", (7.07, 17.08, 3161), 0.01, 3076),
    ):
        summary = autofret.life(case).summary
        yield f"life, {what}: the stop is {stop} (1 = yes)", INDEPENDENT, 1, float(summary[f"{prefix}stop"] == stop), 0
        for name, value in zip(("final_depth", "final_length", "cycles", "design_cycles"), values, strict=False):
            if value is not None:
                yield within(
                    f"life, {what}: {name.replace('_', ' ')}", INDEPENDENT, value, summary[prefix + name], share
                )
        if helpr:
            yield within(f"life, {what}: cycles by another code", HELPR, helpr, summary.cycles, 0.06)
    ours = diagram.reference_stress(3, 9.5, 100, np.array(0.5), np.array(1.5)).item()
    yield within("reference stress, a = 0.5, c = 0.75, ri = 3, t = 9.5, 100 MPa", "FFS.jl's test", 52.846, ours, 1e-5)
    units = _flaw(paris_coefficient=5.21e-13, paris_units="N-mm"), _flaw(paris_coefficient=1.6475e-11)
    first, second = (autofret.life(case).summary.cycles for case in units)
    yield within("life with 5.21e-13 in N-mm over that with 1.6475e-11 in m", "conversion", 1, first / second, 1e-4)
