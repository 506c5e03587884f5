"""The residual stress that a crack meets, from the bore outwards: computed, left by a history, or measured."""

import numpy as np

from autofret.calculators.life.case import Checked
from autofret.cracks.profile import Profile
from autofret.cylinder.autofrettage import Autofrettage, failures
from autofret.cylinder.flow.history import History
from autofret.cylinder.loading import Errors
from autofret.numerics import Array, quietly

MOST_KINKS = 400  # of a measured profile; the integral's own refinement finds the weaker ones


def _fractions(points: int) -> Array:
    """Of the wall: closest at the bore, where the stress bends most and the life is spent."""
    return np.asarray(np.expm1(3.5 * np.linspace(0, 1, points)) / np.expm1(3.5))


FRACTIONS = _fractions(161)
HISTORY_FRACTIONS = _fractions(321)  # more, since a history's fronts are not known


@quietly
def computed_profile(autofrettage: Autofrettage) -> tuple[Profile, Errors]:
    """That of the wall that remains, with a point on each front; and why a case has none."""
    wall = autofrettage.final_wall
    fronts = np.clip(np.nan_to_num(wall.fraction(autofrettage.kinks)), 0, 1)
    fractions = np.tile(FRACTIONS, (wall.cases, 1))
    for front in fronts.T:
        nearest = np.abs(FRACTIONS - front[:, None]).argmin(axis=1)
        inside = np.flatnonzero((nearest > 0) & (nearest < len(FRACTIONS) - 1))
        fractions[inside, nearest[inside]] = front[inside]
    stress = np.where(autofrettage.overstrain == 0, 0.0, autofrettage.residual.at(wall.radii(fractions)).stress[1])
    thickness, errors = wall.outer - wall.inner, failures("release", stress) | autofrettage.release_errors
    return Profile(thickness * fractions, stress, thickness * fronts), errors


def history_profile(run: History) -> Profile:
    """That of a history at its end, once the pressure is off."""
    return Profile(run.radii - run.radii[:, :1], run.released().points.stress[1])


def measured_profile(checked: Checked) -> Profile:
    """One case's table, cut to its wall. Without a table, no stress."""
    (inner, outer), table = checked.radii, checked.case.residual_stress
    given, stress = (table.radii(inner), table.hoop_stress) if table else (np.array([inner, outer]), (0.0, 0.0))
    last = min(given[-1], outer)
    radii = np.concatenate([[inner], given[(given > inner * (1 + 1e-12)) & (given < last * (1 - 1e-12))], [last]])
    distance, stresses = radii[None] - inner, np.interp(radii, given, stress)[None]
    strongest = np.argsort(-np.abs(Profile(distance, stresses).bends[0, 1:]), kind="stable")[:MOST_KINKS]
    return Profile(distance, stresses, distance[:, 1 + strongest])
