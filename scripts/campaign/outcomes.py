"""What became of a case, and how the kinds that solve one case at a time are run."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

from autofret import AutofretError, Case
from scripts.campaign.draw import Family

Verdict = tuple[str, float]


class Outcome(NamedTuple):
    verdict: str  # "solved", "refused: ..." or "FAILED: ..."
    error: float  # against the kind's own check, as a share; NaN if there is none
    case: Case


def one_by_one(
    draw: Callable[[Family], Case], judge: Callable[[Case], Verdict], seed: int, number: int, count: int
) -> list[Outcome]:
    """Each case is of a family of its own. A numpy warning, or an error that `judge` does not expect, is a failure."""
    outcomes = []
    for member in range(number * count, (number + 1) * count):
        case = draw(Family(seed, member))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                verdict = judge(case)
            except (AutofretError, Warning) as error:
                verdict = f"FAILED: {error}", math.nan
        outcomes.append(Outcome(*verdict, case))
    return outcomes


def first_fault(faults: dict[str, bool], otherwise: str = "solved") -> str:
    return next((f"FAILED: {name}" for name, is_found in faults.items() if is_found), otherwise)
