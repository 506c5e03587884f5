"""Machining to the sizes on a drawing, which are those of the tube after it has grown."""

import numpy as np

from autofret.cylinder.loading import Errors
from autofret.cylinder.method import Method
from autofret.cylinder.release import Residual
from autofret.cylinder.wall import State, Wall
from autofret.errors import NoSolutionError
from autofret.numerics import Array, quietly

_SPARE = 1.05  # times the growth: the rough size that is advised leaves this much for it


@quietly
def wall_to_finish(method: Method, released: Residual, planned: Wall, finished: Array) -> Wall:
    """The undeformed wall whose surfaces end at the radii `finished` [mm]; `planned`'s surface where that is NaN.

    It solves r + u(r) = finished by Newton's method: first with the displacement u before the cut, and then with that
    after it, since a cut wall springs back a little.
    """
    whole, wall = released.tube.wall, planned
    for is_cut in (False, False, False, True, True):
        strain = (method.machine(released, wall) if is_cut else released).at(wall.surfaces).strain
        step = (finished - wall.surfaces * (1 + whole.stretch_of(strain[1]))) / (1 + whole.stretch_of(strain[0]))
        radii = np.clip(wall.surfaces + np.nan_to_num(step), whole.inner, whole.outer)
        wall = Wall(radii[:, :1], radii[:, 1:], planned.elements, planned.ends, planned.finite)
    return wall


def stock_errors(released: State, finished: Array) -> Errors:
    """For each tube that is left with nothing to remove from a surface: the rough size that would do."""
    rough = 2 * released.wall.surfaces
    grown, drawn = rough + 2 * released.displacement[:, :: released.wall.elements], 2 * finished
    errors: Errors = {}
    for row in np.flatnonzero(grown[:, 1] < drawn[:, 1] * (1 - 1e-9)).tolist():
        errors[row] = NoSolutionError(
            f"machining.finished_outer_diameter = {drawn[row, 1]:g} mm is more than the outside has after "
            f"autofrettage, {grown[row, 1]:.6g} mm; start from a cylinder.outer_diameter of {drawn[row, 1]:g} mm"
        )
    for row in np.flatnonzero(grown[:, 0] > drawn[:, 0] * (1 + 1e-9)).tolist():
        size = drawn[row, 0] - _SPARE * (grown[row, 0] - rough[row, 0])
        errors[row] = NoSolutionError(
            f"machining.finished_inner_diameter = {drawn[row, 0]:g} mm is less than the bore has grown to, "
            f"{grown[row, 0]:.6g} mm; start from a cylinder.inner_diameter of at most {size:.6g} mm, less your "
            "allowance for the cut, or lower the load"
        )
    return errors
