"""The load that leaves a permanent set, as the shop measures it after release and before machining."""

import numpy as np

from autofret.cylinder.autofrettage import SURFACES, Autofrettage, Workpiece
from autofret.cylinder.loading import load
from autofret.cylinder.wall import State
from autofret.errors import NoSolutionError
from autofret.numerics import Array, find_root, quietly

SETS = ("bore_diameter_growth", "gauge_residual_strain")
_NEAR_FAILURE = 1e-3  # relative; the search comes this close to a bore strain that has no solution


def permanent_set(released: State, measure: str) -> Array:
    """The growth of the bore's diameter [mm], or the hoop strain of the outside."""
    return 2 * released.displacement[:, :1] if measure == "bore_diameter_growth" else released.outer_strain


@quietly
def strain_that_leaves(workpiece: Workpiece, measure: str, target: Array) -> Array:
    """The bore strain under load that leaves the set `target` > 0; NaN if none up to 1 does."""

    def gap(strain: Array) -> Array:
        left = permanent_set(Autofrettage(workpiece, "bore_strain", strain).released.state, measure)
        return np.asarray(np.sqrt(np.maximum(left, 0.0) / target) - 1)  # the set starts as the square of the excess

    low = load(workpiece.tube, "overstrain", np.zeros_like(target))[0].bore_strain
    high, failed = 4 * low, np.full_like(low, np.inf)
    while True:  # go up in long steps, and back by halves from a strain with no solution, as where the bore gives way
        found = gap(high)
        short, lost = (found < 0) & (high < 1), np.isnan(found) & (target > 0)
        low, failed = np.where(short, high, low), np.where(lost, high, failed)
        if not (going := (short | lost) & (failed - low > _NEAR_FAILURE * low)).any():
            return find_root(gap, low, high, 1e-8)
        high = np.where(going, np.minimum(np.minimum(3 * low, 1.0), (low + failed) / 2), high)


def loaded_to(workpiece: Workpiece, measure: str, target: Array, fractions: Array = SURFACES) -> Autofrettage:
    """An `Autofrettage` by any measure, which may be one of `SETS`."""
    if measure not in SETS:
        return Autofrettage(workpiece, measure, target, fractions)
    strain = strain_that_leaves(workpiece, measure, target)
    autofrettage = Autofrettage(workpiece, "bore_strain", np.nan_to_num(strain), fractions)
    for row in np.flatnonzero(np.isnan(strain)).tolist():
        given = f"{target[row, 0]:g}{' mm' if measure == 'bore_diameter_growth' else ''}"
        autofrettage.load_errors[row] = NoSolutionError(
            f"autofrettage.{measure} = {given}: no load that this tube can take leaves so much; check it and its unit"
        )
    return autofrettage
