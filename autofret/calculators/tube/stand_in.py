"""A case's material under flow theory, and the words that go with it."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from autofret.cylinder.autofrettage import Cycle, Process
from autofret.cylinder.flow.stand_in import FittedChaboche
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.materials.curves import Curve
from autofret.materials.flow.kinematic import Overlay
from autofret.materials.reverse import ReverseRule
from autofret.materials.reverse.chaboche import ChabocheReverse
from autofret.materials.reverse.masing import Kinematic
from autofret.materials.reverse.textbook import Isotropic
from autofret.numerics import Array, quietly

GOOD_FIT = 0.05  # of the bore's residual stress


@functools.lru_cache(maxsize=1024)
def flow_laws(curve: Curve, rule: ReverseRule) -> tuple[Curve, ReverseRule]:
    """The same curve, with a rule that flow theory can follow."""
    if isinstance(rule, Isotropic | ChabocheReverse):
        return curve, rule
    if type(rule) is Kinematic:
        return curve, Overlay(curve)
    return curve, FittedChaboche(curve, rule)


@quietly
def fit_stresses(cycle: Cycle) -> tuple[Array, Array]:
    """The bore's residual hoop stress with the fitted law that stands in, and by the material's own rule.

    The second is by deformation theory, at the same bore strain.
    """
    process, rule = cycle.process, cycle.tube.rule
    assert isinstance(rule, FittedChaboche)
    own = Process(Tube(process.tube.wall, process.tube.curve, rule.source), Method(), process.machined)
    other = Cycle(own, "bore_strain", np.nan_to_num(cycle.loaded.state.bore_strain))
    return cycle.residual_points.stress[1, :, :1], other.residual_points.stress[1, :, :1]


def fit_warnings(cycle: Cycle) -> list[str]:
    """For each row, the warning that a fitted law stands in. The rows of a sweep all get that of the worst."""
    fitted, own = (stress[:, 0] for stress in fit_stresses(cycle))
    if len(own) > 1 and not np.ptp(cycle.tube.identity):
        row = np.argmax(np.nan_to_num(fit_error(fitted, own)))
        pressure = cycle.loaded.state.pressure[row, 0]
        return [fit_warning(fitted[row], own[row], f"at worst, from {pressure:.1f} MPa,")] * len(own)
    return [fit_warning(*pair, "for this tube and load") for pair in zip(fitted, own, strict=True)]


def fit_error(fitted: Any, own: Any) -> Any:
    """The relative difference of two stresses [MPa], which is 0 where no stress is left."""
    return np.abs(fitted - own) / np.where(np.abs(own) < 1e-3, np.inf, np.abs(own))


def fit_warning(fitted: float, own: float, where: str) -> str:
    """From the bore's residual hoop stress [MPa] by both laws."""
    words = (
        "flow theory cannot follow this material's reverse rule, so a Chaboche law fitted to its forward and reverse "
        f"curves stands in; {where} the fit's error in the bore's residual hoop stress is "
    )
    if not np.isfinite(fitted - own):
        return words + "unknown, as the comparison with deformation theory has no solution"
    error = fit_error(fitted, own)
    words += f"{100 * error:.1f} % ({fitted:z.1f} MPa, against {own:z.1f} MPa by deformation theory)"
    return words + (". That is more than 5 %, so allow for it in every result" if error > GOOD_FIT else "")
