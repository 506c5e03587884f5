"""The warnings that follow from a life's case alone: slips of units, and laws out of their range."""

from collections.abc import Iterator

import numpy as np

from autofret.calculators.life.case import ROUNDING, Checked, Flaw
from autofret.calculators.life.residual_stress import ResidualStress
from autofret.calculators.tube.case import Service
from autofret.calculators.tube.crack import PARIS_UNITS
from autofret.cautions import Caution
from autofret.cracks.laws import HIGH_STRENGTH, HYDROGEN_PRESSURE, HYDROGEN_STRENGTH

# Screens for a slip of units, and no more: metals lie well inside them.
TRIAL_RANGE = 20.0  # [MPa*sqrt(m)]
USUAL_RATES = 1.5e-8, 2e-6  # [m/cycle] at that range
HIGHEST_THRESHOLD, TOUGHEST = 15.0, 600.0  # [MPa*sqrt(m)]
SHALLOWEST = 0.01  # [mm]
HIGHEST_STRESS = 2500.0  # [MPa]
UNBALANCED = 0.2  # a profile's net force, over the integral of its size
WHOLE_WALL = 0.95  # a profile that covers this share of the wall must balance
_PROFILE_POINTS = 2001  # at which a profile is sampled for its balance


def input_warnings(checked: Checked) -> Iterator[Caution]:
    """A value that the outer flaw takes from the bore's is warned of once."""
    case = checked.case
    for flaw in checked.flaws:
        table = case.crack if flaw.side == "bore" else case.outer_crack
        yield from dict.fromkeys(one for key, one in _flaw_warnings(flaw, checked) if getattr(table, key) is not None)
    yield from _block_warnings(checked.service)
    if case.residual_stress:
        yield from _profile_warnings(case.residual_stress, checked)
    if case.residual_stress and case.steps:
        yield Caution("unused-steps", "[[steps]] are not applied, as [residual_stress] gives the stress")
    if not (case.residual_stress or case.autofrettage or case.steps):
        yield Caution(
            "untreated-tube",
            "the case has neither [autofrettage] nor [residual_stress], so this is the life of an untreated tube",
        )


def _flaw_warnings(flaw: Flaw, checked: Checked) -> Iterator[tuple[str, Caution]]:
    """Each with the key that it is about."""
    crack, name = flaw.crack, flaw.table
    if crack.depth < SHALLOWEST:
        units = [
            unit for unit, size in (("in", 25.4), ("m", 1e3)) if SHALLOWEST <= size * crack.depth < flaw.depth_limit
        ]
        meant = " or ".join(f'"{crack.depth:g} {unit}"' for unit in units)
        words = f"{name}.depth = {crack.depth:g} mm is less than any inspection finds, and makes the life far longer"
        yield "depth", Caution("tiny-flaw", f"{words}; " + (f"did you mean {meant}?" if meant else "check its unit"))
    if crack.paris_coefficient:
        yield from (
            (key, warning) for warning in _rate_warnings(flaw) for key in ("paris_coefficient", "paris_exponent")
        )
    for key, value, highest in (
        ("toughness", crack.toughness, TOUGHEST),
        ("threshold", crack.threshold, HIGHEST_THRESHOLD),
    ):
        if value > highest:
            words = (
                f'{name}.{key} = {value:g} MPa*sqrt(m) is beyond any metal; for N/mm^1.5 write "{value:g} MPa*sqrt(mm)"'
            )
            yield key, Caution("unusual-toughness" if highest == TOUGHEST else "unusual-threshold", words)
    yield from (("law", warning) for warning in _law_warnings(flaw, checked))


def _rate_warnings(flaw: Flaw) -> Iterator[Caution]:
    crack = flaw.crack
    assert crack.paris_exponent
    rates = {units: crack.coefficient_if(units) * TRIAL_RANGE**crack.paris_exponent for units in PARIS_UNITS}
    usual = [units for units, rate in rates.items() if USUAL_RATES[0] <= rate <= USUAL_RATES[1]]
    if crack.paris_units not in usual:
        meant = " or ".join(f'"{units}" ({_in_words(units)})' for units in usual)
        yield Caution(
            "unusual-growth-rate",
            f"{flaw.table}.paris_coefficient = {crack.paris_coefficient:g}, read as {_in_words(crack.paris_units)}, "
            f"gives {rates[crack.paris_units]:.2g} m a cycle at {TRIAL_RANGE:g} MPa*sqrt(m), which is unusual for a "
            "metal; "
            + (f"it would be usual with paris_units = {meant}" if usual else "check it, its exponent and paris_units"),
        )


def _in_words(units: str) -> str:
    length, intensity = PARIS_UNITS[units]
    return f"{length}/cycle for K in {intensity.replace('MPa*sqrt(mm)', 'N/mm^1.5')}"


def _law_warnings(flaw: Flaw, checked: Checked) -> Iterator[Caution]:
    law, material, pressure = flaw.crack.law, checked.case.material, checked.service.pressure
    if law == "hydrogen" and pressure > HYDROGEN_PRESSURE:
        yield Caution(
            "hydrogen-pressure",
            f"service.pressure = {pressure:g} MPa is above {HYDROGEN_PRESSURE:g} MPa, the highest that the hydrogen "
            "law is stated for; use rates that were measured at your pressure",
        )
    if law == "hydrogen" and material and (strength := material.tensile_strength()) > HYDROGEN_STRENGTH:
        yield Caution(
            "hydrogen-strength",
            f"the tensile strength, {strength:.0f} MPa, is above {HYDROGEN_STRENGTH:g} MPa, the highest that the "
            "hydrogen law is stated for; such steel may crack far faster, so use its own rates and toughness in "
            "hydrogen",
        )
    if law == "asme-carbon-steel" and material and (proof := material.proof_stress()) > HIGH_STRENGTH:
        yield Caution(
            "law-of-softer-steel",
            f'{flaw.table}.law = "{law}" is for a proof stress up to {HIGH_STRENGTH:g} MPa, and this one is '
            f'{proof:.0f} MPa; use "asme-high-strength-steel", which grows a crack faster',
        )


def _block_warnings(service: Service) -> Iterator[Caution]:
    low, high = service.minimum_pressure, service.pressure * (1 - ROUNDING)
    if service.cycles and not any(one.minimum_pressure <= low and one.pressure >= high for one in service.cycles):
        yield Caution(
            "main-cycle-not-counted",
            f"only the cycles of [[service.cycles]] are counted, and none runs from {low:g} to {service.pressure:g} "
            "MPa, as [service] says; add that cycle to the block, if it occurs at start-up and shutdown",
        )


def _profile_warnings(table: ResidualStress, checked: Checked) -> Iterator[Caution]:
    (inner, outer), material = checked.radii, checked.case.material
    radii, (key, places) = table.radii(inner), table.places
    if not inner * (1 - ROUNDING) <= radii[0] < radii[-1] <= outer * (1 + ROUNDING):
        yield Caution(
            "profile-beyond-wall",
            f"residual_stress.{key} runs from {places[0]:g} to {places[-1]:g} mm, beyond the wall, and only the part "
            "inside is used; check that the profile is that of this tube as finished",
        )
    stress = np.interp(np.linspace(inner, min(outer, radii[-1]), _PROFILE_POINTS), radii, table.hoop_stress)
    if radii[-1] - inner >= WHOLE_WALL * (outer - inner) and abs(stress.sum()) > UNBALANCED * np.abs(stress).sum():
        yield Caution(
            "unbalanced-profile",
            f"residual_stress.hoop_stress does not balance over the wall, as a residual stress must: its net force is "
            f"{100 * abs(stress.sum()) / np.abs(stress).sum():.0f} % of the integral of its size; check its signs and "
            "points",
        )
    highest = max(map(abs, table.hoop_stress))
    limit = min(HIGHEST_STRESS, material.tensile_strength()) if material else HIGHEST_STRESS
    if highest > limit:
        beyond = "any steel's strength" if limit == HIGHEST_STRESS else f"the material's strength, {limit:.0f} MPa"
        yield Caution(
            "unusual-residual-stress",
            f"residual_stress.hoop_stress reaches {highest:g} MPa, which is beyond {beyond}; if it is in bar, give "
            f'each value its unit, as in "{table.hoop_stress[0]:g} bar"',
        )
    if stress[0] > 0:
        yield Caution(
            "tensile-bore",
            f"residual_stress.hoop_stress is a tension of {stress[0]:g} MPa at the bore, where autofrettage leaves "
            "compression; compression is negative, so check the signs and that the points start at the bore",
        )
