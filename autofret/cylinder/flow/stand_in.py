"""Which law flow theory follows for a material, and how far a stand-in is from the material's own reverse rule."""

import functools
from typing import Any

import numpy as np

from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.materials.curves import Curve
from autofret.materials.flow.kinematic import Overlay
from autofret.materials.flow.stand_in import StandIn
from autofret.materials.reverse import ReverseRule
from autofret.materials.reverse.chaboche import ChabocheReverse
from autofret.materials.reverse.masing import Kinematic
from autofret.materials.reverse.textbook import Isotropic
from autofret.numerics import Array, quietly

GOOD_FIT = 0.05  # of the bore's residual stress
_NO_STRESS = 1e-3  # [MPa]; a smaller residual stress has no relative error


def needs_stand_in(rule: ReverseRule) -> bool:
    """Whether flow theory has no law of its own for a rule, as for `Masing` and `TanhReverse`."""
    return not (isinstance(rule, Isotropic | ChabocheReverse) or type(rule) is Kinematic)


@functools.lru_cache(maxsize=1024)
def flow_laws(curve: Curve, rule: ReverseRule) -> tuple[Curve, ReverseRule]:
    """The same curve, with a rule that flow theory can follow.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> type(flow_laws(curve, Kinematic(curve))[1]).__name__
    'Overlay'
    """
    if needs_stand_in(rule):
        return curve, StandIn(curve, rule)
    return curve, Overlay(curve) if type(rule) is Kinematic else rule


@quietly
def fit_stresses(autofrettage: Autofrettage) -> tuple[Array, Array]:
    """The bore's residual hoop stress with the law that stands in, and by the material's own rule.

    The second is by deformation theory, at the same bore strain.
    """
    workpiece, rule = autofrettage.workpiece, autofrettage.tube.rule
    assert isinstance(rule, StandIn)
    machined = autofrettage.final_wall if workpiece.machined else None
    own = Workpiece(Tube(workpiece.tube.wall, workpiece.tube.curve, rule.source), Method(), machined)
    other = Autofrettage(own, "bore_strain", np.nan_to_num(autofrettage.loaded.state.bore_strain))
    return autofrettage.residual_points.stress[1, :, :1], other.residual_points.stress[1, :, :1]


def fit_error(fitted: Any, own: Any) -> Any:
    """The relative difference of two stresses [MPa], which is 0 where no stress is left.

    >>> fit_error(np.array([-630.0, 1.0]), np.array([-600.0, 0.0])).round(6).tolist()
    [0.05, 0.0]
    """
    return np.abs(fitted - own) / np.where(np.abs(own) < _NO_STRESS, np.inf, np.abs(own))
