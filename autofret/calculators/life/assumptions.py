"""The statements at the head of a life's summary."""

from collections.abc import Iterator

from autofret.calculators.history.warnings import history_assumptions
from autofret.calculators.life.case import Checked, Flaw
from autofret.calculators.tube import assumptions as tube
from autofret.calculators.tube.case import Service
from autofret.calculators.tube.crack import PARIS_UNITS, Crack
from autofret.cracks.laws import ASME_STEELS
from autofret.units import LENGTH, STRESS, STRESS_INTENSITY, System

Statements = tuple[tuple[str, str], ...]  # (topic, statement) pairs

MOST_KINDS = 4  # of cycle, that are listed
_LENGTHS = {"m": "METRES", "mm": "MILLIMETRES", "in": "INCHES"}


def assumptions(checked: Checked) -> Statements:
    case = checked.case
    if case.autofrettage:
        return (*tube.assumptions(case), *crack_assumptions(checked))
    if case.follows_steps:
        stress = (
            f"that at the end of the {len(case.steps or ())} steps, in a wall of {tube.sizes(case, *checked.radii)}"
        )
        history = history_assumptions(case.with_settings({"solver.theory": "flow"}))
        return (*history, ("residual stress", stress), *crack_assumptions(checked))
    table = case.residual_stress
    limit = "estimated from the hoop stress alone" if case.material else "not checked, as the case has no [material]"
    return (
        ("tube", tube.sizes(case, *checked.radii)),
        (
            "residual stress",
            f"as given at {len(table.hoop_stress)} points, joined by straight lines" if table else "none",
        ),
        ("elastic limit", limit),
        *crack_assumptions(checked),
    )


def crack_assumptions(checked: Checked) -> Statements:
    """Those of the flaws and their growth alone. The outer flaw's are left out where they are the bore flaw's."""
    system = checked.case.output.units
    bore, *outer = (list(_flaw(flaw, checked, system)) for flaw in checked.flaws)
    more = [(f"outer {topic}", words) for lines in outer for topic, words in lines if (topic, words) not in bore]
    design = "half the life, or the cycles to a quarter of the way if fewer (after KD-412). No result is code-compliant"
    return ("service", _service(checked.service, system)), *bore, *more, ("design life", design)


def _service(service: Service, system: System) -> str:
    def span(low: float, high: float) -> str:
        return f"{STRESS.written(low, system)} to {STRESS.written(high, system)}"

    if not service.cycles:
        return span(service.minimum_pressure, service.pressure)
    kinds = [f"{one.count:g} of {span(one.minimum_pressure, one.pressure)}" for one in service.cycles]
    listed = ", ".join(kinds[:MOST_KINDS]) + (
        f" and {len(kinds) - MOST_KINDS} more kinds" if kinds[MOST_KINDS:] else ""
    )
    return f"blocks of {service.block_cycles:g} cycles: {listed}; failure at {STRESS.written(service.pressure, system)}"


def _flaw(flaw: Flaw, checked: Checked, system: System) -> Iterator[tuple[str, str]]:
    crack, where = flaw.crack, "the bore" if flaw.side == "bore" else "the outside"
    size = f"one long axial crack at {where}, {LENGTH.written(crack.depth, system)} deep"
    if length := crack.surface_length:
        size = f"one semi-elliptical axial flaw at {where}, {LENGTH.written(crack.depth, system)} deep and "
        size += f"{LENGTH.written(length, system)} long in all, of {crack.shape} shape"
    faces = "the fluid enters it" if crack.pressurised_faces else "no fluid enters it"
    yield "crack", f"{size}, followed to at most {LENGTH.written(flaw.depth_limit, system)}; {faces}"
    yield "growth law", _law(crack)
    toughness, threshold = (STRESS_INTENSITY.written(value, system) for value in (crack.toughness, crack.threshold))
    words = f"toughness {toughness}, " + (
        "the law's threshold" if crack.law in ASME_STEELS else f"threshold {threshold}"
    )
    if flaw.has_diagram and (material := checked.case.material):
        words += f"; the failure diagram of API 579, with Rp0.2 {STRESS.written(material.proof_stress(), system, 4)}"
    yield "resistance", words


def _law(crack: Crack) -> str:
    """The constants keep their own units in any system of output."""
    if crack.law == "hydrogen":
        return "hydrogen: ASME Code Case 2938, for ferritic steel at room temperature"
    if crack.law in ASME_STEELS:
        return f"{crack.law}: ASME VIII-3 KD-430, with the stress ratio"
    length, intensity = PARIS_UNITS[crack.paris_units]
    swing = "dK" if crack.law == "paris" else f"(dK/(1 - R)^(1 - {crack.walker_exponent:g}))"
    formula = f"da/dN = {crack.paris_coefficient:g} {swing}^{crack.paris_exponent:g}"
    return f"{crack.law}: {formula} in {_LENGTHS[length]} a cycle, dK in {intensity}"
