"""The criterion `life` of `optimal-pressure`."""

from __future__ import annotations

from typing import Any

import numpy as np

from autofret.calculators.life.assessment import Assessment, cycles_to_failure, unsettled
from autofret.calculators.life.batches import Batch, computed_profile, growth_of
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.quantities import LIFE
from autofret.calculators.life.warnings import crack_assumptions
from autofret.calculators.tube.case import Autofrettage, Case
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Cycle, Process
from autofret.errors import NoSolutionError
from autofret.numerics import Array, column
from autofret.result import Result

_TIE = 1e-5  # lives that differ by less than this share are equal to the accuracy of the integral
_INSIDE = 2e-3  # of the bore strain: far enough into a range of arrest that rounding the pressure does not leave it


class LongestLife:
    """The search of one case. Raises `CaseError` at once if the case allows no life."""

    QUANTITIES = LIFE

    def __init__(self, case: Case) -> None:
        self.case = LifeCase.of(case)
        self.case.checked()
        self._notes: list[str] = []

    def lives(self, cycle: Cycle) -> Array:
        """The cycles to failure of a batch of this tube, shaped (cases, 1)."""
        profile = computed_profile(cycle)
        if cycle.errors:
            raise next(iter(cycle.errors.values()))
        life = growth_of([self.case] * len(profile.stress), profile).life()
        if np.isnan(life.cycles).any():
            raise unsettled()
        return cycles_to_failure(life)[:, None]

    def choose(self, process: Process, useful: search.Span) -> search.Choice:
        """The least load that gives the longest life."""
        along = search.Search(process, useful, lambda cycle: -self.lives(cycle))
        best = strain, value = along.lowest()
        if value == 0:
            raise NoSolutionError(
                "the crack breaks the tube at the first cycle, whatever the autofrettage; lower service.pressure, or "
                "check crack.depth and crack.toughness"
            )
        if np.isinf(value):
            strain = self._inside_arrest(along, strain)
        elif (least := along.first_below(value * (1 - _TIE), best)) < 0.99 * strain:
            strain = least
        return search.Choice(strain, strain)

    def _inside_arrest(self, along: search.Search, first: float) -> float:
        last = max(along.last_below(-np.inf), first)
        inside = min(first * (1 + _INSIDE), (first + last) / 2)
        cycle = Cycle(along.process.repeated(3), "bore_strain", column([first, inside, last]))
        lowest, _, highest = cycle.loaded.state.pressure[:, 0]
        self._notes.append(
            f"the lowest autofrettage pressure that arrests the crack is {lowest:.1f} MPa, and the highest "
            f"{highest:.1f} MPa; the result is for the low end, which has no margin, so choose a pressure well inside"
        )
        return inside if first > along.strains[0] and np.isinf(self.lives(cycle)[1, 0]) else first

    def report(self, cycle: Cycle, tube: Result) -> tuple[dict[str, Any], list[str]]:
        """The summary values and the warnings of the life at the chosen load, whose `unload` result is `tube`."""
        case = self.case.model_copy(update={"autofrettage": Autofrettage(pressure=tube.summary.pressure)})
        known = {name: column(value) for name, value in tube.summary.items()}
        found = Assessment(
            [case], Batch(np.arange(1), growth_of([case], computed_profile(cycle)), known, [self._notes])
        )
        if errors := cycle.errors | found.errors:
            raise errors[0]
        return {quantity.name: found.values[quantity.name] for quantity in LIFE}, list(found.warnings[0])

    def assumptions(self) -> tuple[tuple[str, str], ...]:
        return crack_assumptions(self.case)
