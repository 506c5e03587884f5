"""The criterion `life` of `optimal-pressure`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autofret.calculators.life.assessment import Assessment, cycles_to_failure, unsettled
from autofret.calculators.life.batches import Batch, computed_profile, growth_of
from autofret.calculators.life.calculator import lives
from autofret.calculators.life.case import LifeCase
from autofret.calculators.optimal_pressure.warnings import arrest_range
from autofret.calculators.tube.batches import workpiece_of
from autofret.calculators.tube.case import AutofrettageTable, Case
from autofret.cautions import Caution
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.span import span
from autofret.errors import NoSolutionError, raise_first
from autofret.numerics import Array, column

_PRESSURES = 61  # of a figure
_TIE = 1e-5  # lives that differ by less than this share are equal to the accuracy of the integral
_INSIDE = 2e-3  # of the bore strain: far enough into a range of arrest that rounding the pressure does not leave it


class LongestLife:
    """The search of one case. Raises `CaseError` at once if the case allows no life."""

    def __init__(self, case: Case) -> None:
        self.case = LifeCase.of(case)
        self.case.checked()
        self._warnings: dict[float, list[Caution]] = {}  # by the bore strain that was chosen

    def _lives(self, autofrettage: Autofrettage) -> Array:
        """The cycles to failure of a batch of this tube, shaped (cases, 1)."""
        profile, errors = computed_profile(autofrettage)
        raise_first(errors)
        life = growth_of([self.case] * len(profile.stress), profile, autofrettage.final_wall).life()
        if np.isnan(life.cycles).any():
            raise unsettled()
        return cycles_to_failure(life)[:, None]

    def choose(self, workpiece: Workpiece, useful: search.Interval) -> search.Choice:
        """The least load that gives the longest life."""
        along = search.Search(workpiece, useful, lambda tried: -self._lives(tried))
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
        return search.Choice(strain, strain, value)

    def _inside_arrest(self, along: search.Search, first: float) -> float:
        last = max(along.last_below(-np.inf), first)
        inside = min(first * (1 + _INSIDE), (first + last) / 2)
        autofrettage = Autofrettage(along.workpiece.repeated(3), "bore_strain", column([first, inside, last]))
        lowest, _, highest = autofrettage.loaded.state.pressure[:, 0]
        chosen = inside if first > along.strains[0] and np.isinf(self._lives(autofrettage)[1, 0]) else first
        self._warnings[chosen] = [arrest_range(lowest, highest)]
        return chosen

    def values(self, autofrettage: Autofrettage) -> dict[str, Any]:
        """The summary values of the lives of a batch of this tube, shaped (cases,)."""
        profile, errors = computed_profile(autofrettage)
        cases = [self.case] * len(profile.stress)
        growth = growth_of(cases, profile, autofrettage.final_wall)
        found = Assessment(cases, Batch(np.arange(len(cases)), growth, {}, ()))
        raise_first(found.errors | errors)
        return found.values

    def assessed(self, autofrettage: Autofrettage, tube: dict[str, Array]) -> Assessment:
        """The life at the chosen load, whose summary values as a tube are `tube`."""
        case = self.case.model_copy(update={"autofrettage": AutofrettageTable(pressure=tube["pressure"].item())})
        profile, errors = computed_profile(autofrettage)
        arrest = self._warnings.get(autofrettage.target.item(), [])
        found = Assessment(
            [case], Batch(np.arange(1), growth_of([case], profile, autofrettage.final_wall), tube, [arrest])
        )
        raise_first(found.errors | errors)
        return found


def lives_over_range(case: Case, bore_strain: float) -> Mapping[str, Any]:
    """The summaries of `life` over the range that is searched, and at one more bore strain."""
    workpiece = workpiece_of([case])
    useful = span(workpiece, Burst(workpiece.tube, workpiece.von_mises), to_burst=bool(case.require))
    strains = np.geomspace(*useful.strains, _PRESSURES)
    loads = (AutofrettageTable.model_construct(bore_strain=strain) for strain in np.union1d(strains, bore_strain))
    return lives([case.model_copy(update={"autofrettage": load, "require": None}) for load in loads], False).columns
