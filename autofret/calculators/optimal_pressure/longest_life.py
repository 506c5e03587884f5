"""The criterion `life` of `optimal-pressure`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from autofret.calculators.life.assessment import Assessment, unsettled
from autofret.calculators.life.batches import Batch
from autofret.calculators.life.calculator import lives
from autofret.calculators.life.case import Checked, LifeCase
from autofret.calculators.life.profiles import computed_profile
from autofret.calculators.optimal_pressure.warnings import arrest_range, falls_steeply, outside_unseen
from autofret.calculators.tube.batches import workpiece_of
from autofret.calculators.tube.case import AutofrettageTable, Case
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.search import Choice, Search
from autofret.cylinder.span import Span
from autofret.errors import NoSolutionError, raise_first
from autofret.numerics import Array, Rows, column

_PRESSURES = 61  # of a figure
_INSIDE = 2e-3  # of the bore strain: far enough from a jump of the life that rounding the pressure does not cross it
_BESIDE = 0.02  # of the bore strain: a shop could not tell loads this near apart
_JUMP, _STEEP = 0.9, 0.7  # shares of the longest life that are warned of, if less is left at those two distances
# The search replaces whatever a case says of the residual stress.
_REPLACED = {"autofrettage": AutofrettageTable.model_construct(pressure=0.0), "steps": None, "residual_stress": None}


def checked_life(case: Case) -> Checked:
    """Raises `CaseError` if the case allows no life."""
    return LifeCase.of(case).model_copy(update=_REPLACED).checked()


class LongestLife:
    """For a batch of cases whose flaws are alike. Where a method takes some loads, `cases` says whose each is."""

    def __init__(self, cases: Sequence[Case]) -> None:
        self.checked = list(map(checked_life, cases))
        self._warnings: dict[tuple[int, float], Caution] = {}  # by the case, and the bore strain that was chosen
        self._tie = 0.0  # lives that differ by less than this share are equal, to the accuracy of their count

    def _batch(self, autofrettage: Autofrettage, cases: Rows) -> Batch:
        profile, errors = computed_profile(autofrettage)
        raise_first(errors)
        return Batch(cases, [self.checked[case] for case in cases], autofrettage.final_wall.surfaces, profile, {}, ())

    def _lives(self, autofrettage: Autofrettage, cases: Rows) -> Array:
        growths = Assessment(self._batch(autofrettage, cases)).growths
        self._tie = max(growth.accuracy for growth in growths)
        if np.isnan(least := np.min([growth.life.to_failure for growth in growths], axis=0)).any():
            raise unsettled()
        return np.asarray(least)

    def choose(self, workpiece: Workpiece, cases: Rows, useful: Array) -> Choice:
        """The least load that gives the longest life, for workpieces of these cases."""
        along = Search(workpiece, useful, lambda tried, rows: -self._lives(tried, cases[rows]))
        best = strain, value = along.lowest()
        chosen, notes = strain.copy(), dict[int, Caution]()
        if len(rows := np.flatnonzero(np.isinf(value))):
            chosen[rows], ranges = _inside_arrest(along, rows, strain[rows])
            notes |= ranges
        if len(rows := np.flatnonzero(np.isfinite(value) & (value < 0))):
            least = along.first_below(rows, value * (1 - self._tie), best)
            chosen[rows] = np.where(least < 0.99 * strain[rows], least, strain[rows])
            chosen[rows], falls = _clear_of_falls(along, rows, chosen[rows], value[rows])
            notes |= falls
        self._warnings |= {(cases[row], chosen[row]): warning for row, warning in notes.items()}
        words = (
            "the crack breaks the tube at the first cycle, whatever the autofrettage; lower service.pressure, or check "
            "crack.depth and crack.toughness"
        )
        return Choice(
            chosen, chosen, value, {row: NoSolutionError(words) for row in np.flatnonzero(value == 0).tolist()}
        )

    def value(self, autofrettage: Autofrettage, cases: Rows, name: str) -> Any:
        """One summary value of the life under each load; NaN if these cases have no such."""
        found = Assessment(self._batch(autofrettage, cases))
        is_treated = name in found.treated_values
        raise_first(found.errors(untreated=not is_treated))
        return (found.treated_values if is_treated else found.life_values).get(name, np.full(len(cases), np.nan))

    def assessed(self, autofrettage: Autofrettage, tube: Mapping[str, Array]) -> Assessment:
        """The lives of all cases at their chosen loads, whose summary values as tubes are `tube`."""
        warnings = []
        for case, checked in enumerate(self.checked):
            own = [warning] if (warning := self._warnings.get((case, autofrettage.target[case, 0]))) else []
            outside = [] if checked.case.outer_crack else [outside_unseen(tube["outer_residual_hoop_stress"][case, 0])]
            warnings.append(own + outside)
        return Assessment(self._batch(autofrettage, np.arange(len(warnings)))._replace(tube=tube, warnings=warnings))


def _pressures(along: Search, rows: Rows, strains: Array) -> Array:
    """At bore strains shaped (rows, strains)."""
    tried = Autofrettage(along.workpiece.take(np.repeat(rows, strains.shape[1])), "bore_strain", column(strains))
    return tried.loaded.state.pressure.reshape(strains.shape)


def _inside_arrest(along: Search, rows: Rows, first: Array) -> tuple[Array, dict[int, Caution]]:
    """Strains just inside the ranges of arrest that start at `first`, and for each row the warning of its range."""
    last = np.maximum(along.last_below(rows, -np.inf), first)
    inside = np.minimum(first * (1 + _INSIDE), (first + last) / 2)
    holds = (first > along.strains[rows, 0]) & np.isinf(along.evaluate(rows, column(inside))[:, 0])
    ends = _pressures(along, rows, np.column_stack([first, last]))
    return np.where(holds, inside, first), {row: arrest_range(*pair) for row, pair in zip(rows, ends, strict=True)}


def _clear_of_falls(along: Search, rows: Rows, strain: Array, value: Array) -> tuple[Array, dict[int, Caution]]:
    """The longest life may lie right where a flaw that stood begins to grow. Step back from such jumps."""
    steps = 1 + np.array([-_INSIDE, _INSIDE, -_BESIDE, _BESIDE])
    beside = np.clip(strain[:, None] * steps, along.strains[rows, :1], along.strains[rows, -1:])
    shares, pressures = along.evaluate(rows, beside) / value[:, None], _pressures(along, rows, np.c_[beside, strain])
    chosen, warnings = strain.copy(), {}
    for place, (row, share, pressure) in enumerate(zip(rows, shares, pressures, strict=True)):
        if share[worse := int(share[:2].argmin())] < _JUMP:
            chosen[place] = beside[place, 1 - worse] if share[1 - worse] > _JUMP else strain[place]
            warnings[row] = falls_steeply(f"just {('below', 'above')[worse]} {pressure[-1]:.1f} MPa", share[worse])
        elif share.min() < _STEEP:
            warnings[row] = falls_steeply(f"by {pressure[share.argmin()]:.1f} MPa", share.min())
    return chosen, warnings


def lives_over_range(case: Case, bore_strain: float) -> Mapping[str, Any]:
    """The summaries of `life` over the range that is searched, and at one more bore strain."""
    workpiece = workpiece_of([case])
    span = Span(workpiece, Burst(workpiece.tube, workpiece.von_mises), to_burst=bool(case.require))
    first, last = span.searched[0]
    strains = np.union1d(np.geomspace(first, last, _PRESSURES), bore_strain)
    loads = (AutofrettageTable.model_construct(bore_strain=strain) for strain in strains)
    return lives([case.model_copy(update={"autofrettage": load, "require": None}) for load in loads], False).columns
