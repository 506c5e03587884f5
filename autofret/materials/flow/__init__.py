"""Flow theory at a material point: von Mises plasticity, by radial return."""

from autofret.materials.curves import Curve
from autofret.materials.flow.base import FlowPoints
from autofret.materials.flow.chaboche import ChabochePoints
from autofret.materials.flow.isotropic import IsotropicPoints
from autofret.materials.flow.kinematic import KinematicPoints, Overlay
from autofret.materials.flow.stand_in import StandIn, StandInPoints
from autofret.materials.reverse import ReverseRule
from autofret.materials.reverse.chaboche import ChabocheReverse
from autofret.materials.reverse.textbook import Isotropic

__all__ = ["FlowPoints", "virgin_points"]

_POINTS: dict[type[ReverseRule], type[FlowPoints]] = {
    Isotropic: IsotropicPoints,
    Overlay: KinematicPoints,
    ChabocheReverse: ChabochePoints,
    StandIn: StandInPoints,
}


def virgin_points(curve: Curve, rule: ReverseRule, shape: tuple[int, ...]) -> FlowPoints:
    """Unstrained points, shaped (cases, points). The rule is `Isotropic`, `Overlay`, `ChabocheReverse` or `StandIn`.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> virgin_points(curve, Isotropic(curve), (1, 2)).radius.tolist()
    [[960.0, 960.0]]
    """
    return next(points for kind, points in _POINTS.items() if isinstance(rule, kind))(curve, rule, shape)
