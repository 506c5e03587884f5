"""The words that go with a life: its assumptions, and a warning for all that can make it too hopeful."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from autofret.calculators.life.case import ROUNDING, LifeCase
from autofret.calculators.tube import assumptions as tube
from autofret.case.material import proof_stress_of
from autofret.cautions import Caution
from autofret.units import LENGTH, STRESS, STRESS_INTENSITY, Kind

SMALL_REMAINDER = 0.2  # of the pressure's K; then an error of 5 % in the residual stress moves K by 20 %
HIGH_RATIO = 0.5  # of the lowest K to the highest
SHORT_CRACK = 0.5  # mm
GROWN_BORE = 0.02  # of its radius
# Screens for a slip of units, and no more: metals lie well inside them.
_RATES = (4e-9, 1e-5)  # m/cycle at a range of 20 MPa*sqrt(m)
_TOUGHEST = 600.0


def assumptions(case: LifeCase) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    if case.autofrettage:
        return (*tube.assumptions(case), *crack_assumptions(case))
    table = case.residual_stress
    limit = "estimated from the hoop stress alone" if case.material else "not checked, as the case has no [material]"
    return (
        ("tube", tube.sizes(case, *case.final_radii())),
        ("residual stress", f"as given at {len(table.radius)} radii, joined by straight lines" if table else "none"),
        ("elastic limit", limit),
        *crack_assumptions(case),
    )


def crack_assumptions(case: LifeCase) -> tuple[tuple[str, str], ...]:
    """Those of the crack and its growth alone. The Paris constants keep their units in any system of output."""
    service, crack, limit = case.checked()
    faces = "the fluid enters it" if crack.pressurised_faces else "no fluid enters it"
    law = f"da/dN = {crack.paris_coefficient:g} dK^{crack.paris_exponent:g} in METRES a cycle, dK in MPa*sqrt(m)"
    return (
        ("service", f"{_amount(case, service.minimum_pressure, STRESS)} to {_amount(case, service.pressure, STRESS)}"),
        (
            "crack",
            f"one long axial crack at the bore, {_amount(case, crack.depth, LENGTH)} deep, followed to at most "
            f"{_amount(case, limit, LENGTH)}; {faces}",
        ),
        ("Paris law", law),
        (
            "resistance",
            f"toughness {_amount(case, crack.toughness, STRESS_INTENSITY)}, "
            f"threshold {_amount(case, crack.threshold, STRESS_INTENSITY)}",
        ),
    )


def _amount(case: LifeCase, value: float, kind: Kind) -> str:
    return kind.written(value, case.output.units)


def life_warnings(case: LifeCase, values: Mapping[str, Any]) -> list[Caution]:
    """For one case. `values` holds its summary, and `remainder`: the least share of the pressure's K that is left."""
    return [*_input_warnings(case), *_stop_warnings(case, values), *_model_warnings(case, values)]


def _input_warnings(case: LifeCase) -> Iterator[Caution]:
    crack, table = case.checked()[1], case.residual_stress
    if not _RATES[0] <= (rate := crack.paris_coefficient * 20**crack.paris_exponent) <= _RATES[1]:
        yield Caution(
            "unusual-growth-rate",
            f"crack.paris_coefficient = {crack.paris_coefficient:g} gives {rate:.2g} m a cycle at 20 MPa*sqrt(m), "
            "which is unusual for a metal; it must be in m/cycle for K in MPa*sqrt(m), not in mm/cycle or for K in "
            "N/mm^1.5",
        )
    if crack.toughness > _TOUGHEST:
        yield Caution(
            "unusual-toughness",
            f"crack.toughness = {crack.toughness:g} MPa*sqrt(m) is beyond any metal; for N/mm^1.5 write "
            f'"{crack.toughness:g} MPa*sqrt(mm)"',
        )
    inner, outer = case.final_radii()
    if table and not inner * (1 - ROUNDING) <= table.radius[0] < table.radius[-1] <= outer * (1 + ROUNDING):
        yield Caution(
            "profile-beyond-wall",
            f"residual_stress.radius runs from {table.radius[0]:g} to {table.radius[-1]:g} mm, beyond the wall, and "
            "only the part inside is used; check that the profile is that of this tube as finished",
        )
    if not table and not case.autofrettage:
        yield Caution(
            "untreated-tube",
            "the case has neither [autofrettage] nor [residual_stress], so this is the life of an untreated tube",
        )


def _stop_warnings(case: LifeCase, values: Mapping[str, Any]) -> Iterator[Caution]:
    (service, crack, _), stop, depth = case.checked(), values["stop"], values["final_depth"]
    yields = service.pressure > values.get("elastic_pressure_limit", math.inf)
    if values["face_contact"]:
        yield Caution(
            "face-contact",
            "the crack's faces may be in partial contact at the service pressure, where the residual compression "
            "exceeds the opening load; contact raises K, so the life may be too hopeful",
        )
    if yields:
        yield Caution(
            "yields-in-service",
            f"service.pressure = {service.pressure:g} MPa is above the elastic limit, "
            f"{values['elastic_pressure_limit']:.1f} MPa: the tube yields in service and its residual stress changes, "
            "so the life may be too hopeful",
        )
    doubts = ["faces that may be in partial contact"] if values["face_contact"] else []
    doubts += ["a residual stress that service above the elastic limit will change"] if yields else []
    if stop == "arrest":
        yield Caution(
            "arrest",
            f"the crack arrests at {depth:.4g} mm, so the life is unlimited: cycles counts only those until the "
            "arrest, and cycles_to_failure has no value. A deeper crack may still grow",
        )
    if stop == "arrest" and doubts:
        yield Caution(
            "doubtful-arrest", f"the arrest rests on {' and on '.join(doubts)}; do not rely on an unlimited life"
        )
    if stop == "arrest" and crack.threshold and depth < SHORT_CRACK:
        yield Caution(
            "short-crack-arrest",
            f"the arrest is that of a crack only {depth:.3g} mm deep; a short crack may grow below the threshold",
        )
    if stop == "fracture" and depth == crack.depth:
        yield Caution(
            "immediate-fracture",
            f"the tube breaks at the first cycle: K at crack.depth is {values['initial_stress_intensity']:.4g} "
            f"MPa*sqrt(m), against a toughness of {crack.toughness:g} MPa*sqrt(m)",
        )
    if stop == "depth_limit":
        yield Caution(
            "depth-limit",
            f"the crack reaches the depth limit, {depth:.4g} mm, without fracture, so the cycles are a lower bound on "
            "the life, provided that the ligament does not collapse first",
        )


def _model_warnings(case: LifeCase, values: Mapping[str, Any]) -> Iterator[Caution]:
    (service, crack, _), (inner, outer) = case.checked(), case.final_radii()
    highest, remainder = values["initial_stress_intensity"], values["remainder"]
    if abs(remainder) < SMALL_REMAINDER:
        yield Caution(
            "small-remainder",
            f"the residual stress cancels up to {100 * (1 - remainder):.0f} % of the pressure's K, so a small "
            "error in it changes the life greatly; vary the material's values with autofret study",
        )
    if highest > 0 and (ratio := 1 - values["initial_stress_intensity_range"] / highest) > HIGH_RATIO:
        yield Caution(
            "high-stress-ratio",
            f"the lowest K of the cycle is {ratio:.2f} of the highest at the start, and the Paris law has no term for "
            "that; use constants and a threshold that were measured at such a stress ratio",
        )
    if not case.material:
        return
    # The uncracked ring outside the tip, without hardening, yields through at p = (2/sqrt 3) Y ln(outer/tip).
    strength = proof_stress_of(case.material.laws()[0])
    sound = outer * math.exp(-service.pressure * 3**0.5 / (2 * strength)) - inner
    if values["final_depth"] > sound:
        yield Caution(
            "ligament-yields",
            f"the ligament may yield through from a depth of about {max(sound, crack.depth):.3g} mm, before the final "
            "depth; plastic collapse is not a stop, so set crack.depth_limit to count only the cycles before it",
        )
    untreated = values["untreated_elastic_pressure_limit"]
    if untreated < service.pressure <= values["elastic_pressure_limit"]:
        yield Caution(
            "untreated-bore-yields",
            f"without autofrettage the bore would yield above {untreated:.1f} MPa and gain some residual stress in "
            "service; cycles_without_autofrettage ignores that, so life_gain may be overstated",
        )
    if (growth := values.get("bore_residual_displacement", 0.0) / inner) > GROWN_BORE:
        yield Caution(
            "grown-bore",
            f"autofrettage leaves the bore {100 * growth:.1f} % wider, but K is that of the undeformed wall, so the "
            "life may be too hopeful",
        )
