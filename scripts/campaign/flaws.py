"""Surface flaws on both sides of autofrettaged tubes, against growth in small steps."""

from __future__ import annotations

import math

import autofret
from autofret import Case
from autofret.calculators.life.batches import life_batches
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.growths import growths_of
from autofret.calculators.tube.crack import CONSTANTS
from autofret.cracks.growth import ARREST
from scripts.campaign.draw import Family
from scripts.campaign.outcomes import Verdict, first_fault
from scripts.campaign.small_steps import in_small_steps

TOLERANCE = 0.01
STEPS = 4e-3, 1e-3, 2.5e-4  # the next is taken only if the last disagrees, as it does across a threshold


def draw(family: Family) -> Case:
    case = family.part(family.even(1.15, 4.5), family.pick("closed", "open"))
    case = case.with_settings({"autofrettage.overstrain": family.even(0, 0.8)})
    wall = case.cylinder.outer_radius - case.cylinder.inner_radius
    law = family.pick(*CONSTANTS)
    constants = {
        "paris_coefficient": family.spread(2e-12, 3e-11),
        "paris_exponent": family.even(2.5, 3.5),
        "walker_exponent": family.even(0.3, 1),
        "threshold": family.pick(0, family.even(1, 6)),
    }
    crack = {"law": law, "toughness": family.even(40, 200)} | {key: constants[key] for key in CONSTANTS[law]}
    first, second = (
        {"depth": wall * family.spread(0.005, 0.15), "length_over_depth": family.spread(1, 30)} for _ in range(2)
    )
    pressure = autofret.load(case).summary.pressure * family.even(0.25, 0.8)
    service = {"pressure": pressure, "minimum_pressure": pressure * family.pick(0, family.even(0, 0.7))}
    return case.with_settings({"crack": crack | first, "outer_crack": second, "service": service})


def judge(case: Case) -> Verdict:
    """The error is that of the cycles of the flaws that do not arrest."""
    summary = autofret.life(case).summary.exact()
    batch = next(life_batches([LifeCase.of(case)], False, {}))
    errors = []
    for side, growth in zip(("", "outer_"), growths_of(batch.cases, batch.radii, batch.profile), strict=True):
        for step in STEPS:
            stop, _, cycles, _ = in_small_steps(growth.front, growth.start, step)
            if summary[f"{side}stop"] == "arrest" or stop == ARREST:
                error = 0.0 if summary[f"{side}stop"] == "arrest" and stop == ARREST else math.inf
            else:
                error = abs(summary[f"{side}cycles"] - cycles.item()) / max(cycles.item(), 1)
            if error <= TOLERANCE:
                break
        errors.append(error)
    life = summary["cycles_to_failure"]
    faults = {
        "differs from small steps": not all(error <= TOLERANCE for error in errors),
        "a design life above half of the life": not summary["design_cycles"] <= life / 2 * (1 + 1e-9),
        "the outer flaw fails sooner than the tube": not life <= summary["outer_cycles_to_failure"],
    }
    kind = "both flaws arrest" if math.isinf(life) else "a limited life" if life else "breaks at the first cycle"
    return first_fault(faults, f"solved: {kind}"), max(errors)
