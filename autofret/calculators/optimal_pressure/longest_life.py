"""The criterion `life` of `optimal-pressure`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autofret.calculators.life.assessment import Assessment, unsettled
from autofret.calculators.life.batches import Batch
from autofret.calculators.life.calculator import lives
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.profiles import computed_profile
from autofret.calculators.optimal_pressure.warnings import arrest_range, falls_steeply, outside_unseen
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
_INSIDE = 2e-3  # of the bore strain: far enough into a range of arrest that rounding the pressure does not leave it
_BESIDE = np.array([0.98, 1.02])  # bore strains over the chosen one, which a shop could not tell from it
_STEEP = 0.7  # of the longest life; less than this at those strains is warned of


class LongestLife:
    """The search of one case. Raises `CaseError` at once if the case allows no life."""

    def __init__(self, case: Case) -> None:
        # The search replaces whatever else the case says of the residual stress.
        tables = {"autofrettage": AutofrettageTable(pressure=0), "steps": None, "residual_stress": None}
        self.checked = LifeCase.of(case).model_copy(update=tables).checked()
        self._warnings: dict[float, list[Caution]] = {}  # by the bore strain that was chosen
        self._tie = 0.0  # lives that differ by less than this share are equal, to the accuracy of their count

    def _assessment(self, autofrettage: Autofrettage, tube: Mapping[str, Array], *warnings: Caution) -> Assessment:
        """Of a batch of this tube."""
        profile, errors = computed_profile(autofrettage)
        raise_first(errors)
        count, radii = len(profile.stress), autofrettage.final_wall.surfaces
        return Assessment(Batch(np.arange(count), [self.checked] * count, radii, profile, tube, [warnings] * count))

    def _lives(self, autofrettage: Autofrettage) -> Array:
        """The cycles to failure, shaped (cases, 1)."""
        growths = self._assessment(autofrettage, {}).growths
        self._tie = max(growth.accuracy for growth in growths)
        if np.isnan(least := np.min([growth.life.to_failure for growth in growths], axis=0)).any():
            raise unsettled()
        return column(least)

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
        elif (least := along.first_below(value * (1 - self._tie), best)) < 0.99 * strain:
            strain = least
        if np.isfinite(value):
            self._note_fall(workpiece, useful, strain, -value)
        return search.Choice(strain, strain, value)

    def _note_fall(self, workpiece: Workpiece, useful: search.Interval, strain: float, life: float) -> None:
        """The longest life may lie right where a flaw that stood begins to grow."""
        beside = Autofrettage(workpiece.repeated(2), "bore_strain", column(np.clip(strain * _BESIDE, *useful)))
        lives, pressures = self._lives(beside)[:, 0], beside.loaded.state.pressure[:, 0]
        if lives.min() < _STEEP * life:
            self._warnings[strain] = [falls_steeply(pressures[lives.argmin()], lives.min() / life)]

    def _inside_arrest(self, along: search.Search, first: float) -> float:
        last = max(along.last_below(-np.inf), first)
        inside = min(first * (1 + _INSIDE), (first + last) / 2)
        autofrettage = Autofrettage(along.workpiece.repeated(3), "bore_strain", column([first, inside, last]))
        lowest, _, highest = autofrettage.loaded.state.pressure[:, 0]
        chosen = inside if first > along.strains[0] and np.isinf(self._lives(autofrettage)[1, 0]) else first
        self._warnings[chosen] = [arrest_range(lowest, highest)]
        return chosen

    def value(self, autofrettage: Autofrettage, name: str) -> Any:
        """One summary value of the lives of a batch of this tube, shaped (cases,); NaN if the case has no such."""
        found = self._assessment(autofrettage, {})
        is_treated = name in found.treated_values
        raise_first(found.errors(untreated=not is_treated))
        values = found.treated_values if is_treated else found.life_values
        return values.get(name, np.full(len(found.batch.rows), np.nan))

    def assessed(self, autofrettage: Autofrettage, tube: dict[str, Array]) -> Assessment:
        """The life at the chosen load, whose summary values as a tube are `tube`."""
        unseen = [] if self.checked.case.outer_crack else [outside_unseen(tube["outer_residual_hoop_stress"].item())]
        found = self._assessment(autofrettage, tube, *self._warnings.get(autofrettage.target.item(), []), *unseen)
        raise_first(found.errors())
        return found


def lives_over_range(case: Case, bore_strain: float) -> Mapping[str, Any]:
    """The summaries of `life` over the range that is searched, and at one more bore strain."""
    workpiece = workpiece_of([case])
    useful = span(workpiece, Burst(workpiece.tube, workpiece.von_mises), to_burst=bool(case.require))
    strains = np.geomspace(*useful.strains, _PRESSURES)
    loads = (AutofrettageTable.model_construct(bore_strain=strain) for strain in np.union1d(strains, bore_strain))
    return lives([case.model_copy(update={"autofrettage": load, "require": None}) for load in loads], False).columns
