"""The words that go with a plate's loads: their assumptions and warnings."""

import math
from collections.abc import Iterator, Mapping

from autofret.cautions import Caution
from autofret.companions.plate.case import PlateCase
from autofret.companions.plate.model import DEEPEST_ACCURATE_CRACKS, LONGEST_CLOSED_FORM_ZONE, Branches, State
from autofret.companions.plate.quantities import BRANCHES

# MPa sqrt(m). Generous limits: grey cast iron lies just above the first, and the toughest alloys below the second.
LOWEST_TOUGHNESS, HIGHEST_TOUGHNESS = 5.0, 500.0
_EXAMPLE_TOUGHNESS = 50.0


def toughness_warnings(case: PlateCase) -> Iterator[Caution]:
    """It goes by the toughness with a long crack, since K at fracture of a short one is low in any metal."""
    toughness = case.toughness()
    if not LOWEST_TOUGHNESS <= toughness <= HIGHEST_TOUGHNESS:
        grain_size = case.material.grain_size * (_EXAMPLE_TOUGHNESS / toughness) ** 2
        yield Caution(
            "implausible-toughness",
            f"the inputs imply a long_crack_toughness of {toughness:.3g} MPa*sqrt(m), and structural metals have "
            f"{LOWEST_TOUGHNESS:g} to {HIGHEST_TOUGHNESS:g} MPa*sqrt(m), so for a metal the loads are too "
            f"{'low' if toughness < LOWEST_TOUGHNESS else 'high'}. It is set by material.grain_size and yield_stress, "
            "and within a factor of 2 by plasticity_reserve and opening_factor. To calibrate, multiply grain_size by "
            f"(measured toughness / long_crack_toughness)^2: {_EXAMPLE_TOUGHNESS:g} MPa*sqrt(m) needs "
            f"{grain_size:.3g} mm",
        )


def range_warnings(case: PlateCase, states: Mapping[tuple[str, str], State]) -> Iterator[Caution]:
    """`states` go by branch and method."""
    plate = case.cracked_plate()
    if case.plate.state == "plane-strain":
        words = "the plane-strain zone width is inferred, and has no published value to check it against"
        yield Caution("inferred-zone-width", words)
    if plate.grain_size > plate.crack_length:
        yield Caution(
            "large-grain",
            f"material.grain_size, {plate.grain_size:g} mm, is larger than the crack, {plate.crack_length:g} mm, so "
            "the average over one grain is doubtful; check both and their units",
        )
    spans = {key: 2 * (plate.crack_length + state.zone_length) / plate.width for key, state in states.items()}
    if deep := {key: span for key, span in spans.items() if span > DEEPEST_ACCURATE_CRACKS}:
        branches = ", ".join(dict.fromkeys(branch for branch, _ in deep))
        yield Caution(
            "deep-cracks",
            f"the cracks and their zones take up {100 * max(deep.values()):.1f} % of the width; above "
            f"{100 * DEEPEST_ACCURATE_CRACKS:.0f} % the edge correction loses accuracy (affected: {branches})",
        )
    if case.output.curves:
        words = f"the fracture curves lose accuracy above a cracked_fraction of {DEEPEST_ACCURATE_CRACKS:g}"
        yield Caution("deep-crack-curves", words)


def solution_warnings(case: PlateCase, methods: Mapping[str, Branches]) -> Iterator[Caution]:
    if math.isnan(methods["exact"].quasi_brittle.stress_ratio):
        yield Caution(
            "no-exact-solution",
            "there is no exact solution, as material.plasticity_reserve is too near the model's limit for this plate; "
            "any quasi-brittle or quasi-ductile load shown is a closed form (--method closed-form puts those in the "
            "summary and gives a verdict by them)",
        )
    elif math.isnan(methods["exact"].quasi_ductile.stress_ratio):
        words = "there is no exact solution on the quasi-ductile branch, as its zone would have no end"
        yield Caution("no-ductile-branch", words)
    for branch, state in zip(BRANCHES, methods["closed-form"], strict=True):
        if math.isnan(state.stress_ratio):
            yield Caution(
                "closed-form-withheld",
                f"the closed-form {branch} load is withheld: its zone is longer than {LONGEST_CLOSED_FORM_ZONE:g} of "
                "the crack, where only the exact method holds",
            )
    short, long = (state.stress_ratio for state in methods[case.solver.method])
    if long < short or short < case.cracked_plate().brittle().stress_ratio * (1 - 1e-9):
        yield Caution(
            "loads-out-of-order",
            "the load falls as the zone grows across this ligament, so the loads are not in their usual order of "
            "brittle, quasi-brittle, quasi-ductile; rely on the lowest",
        )


def assumptions(case: PlateCase) -> tuple[tuple[str, str], ...]:
    state = case.plate.state.replace("-", " ")
    branches = "the model does not say which one a part follows; use the quasi-brittle load"
    return (
        ("assumes", f"{state}, no hardening, one rising load; not checked against experiment"),
        (
            "branches",
            branches if case.ductility().parameter else "no plasticity, so the plate breaks at the brittle load",
        ),
    )
