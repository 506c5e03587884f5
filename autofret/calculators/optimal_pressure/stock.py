"""The loads that leave something to cut from the outside, if its finished size is above the rough one."""

import numpy as np

from autofret.cylinder.autofrettage import Workpiece
from autofret.cylinder.permanent_set import strain_that_leaves
from autofret.cylinder.span import WITHIN_STOCK, Span
from autofret.numerics import Array

_ROUNDING = 1e-9  # relative; a finished size this near the rough one is that size


def searched_strains(workpiece: Workpiece, span: Span) -> Array:
    """The bore strains of `span`, from where the outside has grown to its finished size. Shaped (cases, 2).

    A tube that never grows so far keeps only its highest load, whose error says what the outside reaches.
    """
    strains, wall = span.strains, workpiece.tube.wall
    if workpiece.finished is None:
        return strains
    stretch = (workpiece.finished[:, 1:] / wall.outer - 1) / WITHIN_STOCK
    if len(rows := np.flatnonzero(stretch > _ROUNDING)):
        gauge = np.log1p(stretch[rows]) if wall.finite else stretch[rows]
        first = strain_that_leaves(workpiece.take(rows), "gauge_residual_strain", gauge)[:, 0]
        strains[rows, 0] = np.fmin(first, strains[rows, 1])
    return strains
