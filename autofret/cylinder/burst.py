"""The burst estimate. Real pipe bursts sooner than von Mises' criterion says, and later than Tresca's or about there.

The estimate is the mean of the two collapse pressures: the average shear stress of Zhu and Leis. It is no bound.
"""

import numpy as np

from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.materials.curves import Curve
from autofret.materials.rescaling import TRESCA, Rescaled
from autofret.numerics import Array, Batched, Constant, Mask, gauss_rule, quietly, take

NEAR_BURST = 0.95  # of the burst pressure
THIN_WALL = 1.5  # a wall ratio; measured bursts of thinner walls scatter about Tresca's value
NEAR_TRESCA = 0.9  # of that value
PLAINLY_SAFE = 0.8  # of Y ln(b/a), Tresca's collapse pressure without hardening or thinning
_STRAINS = np.linspace(0, 1, 20)  # of the estimate, in equal ratios from the yield of the outside to a bore strain of 1
_LOWEST, _LOWEST_OPEN, _HIGHEST = 0.965, 0.83, 1.03  # the solved collapse pressure over `estimated_collapse`


class Burst(Batched):
    """The limits [MPa] of tubes, shaped (cases, 1) and NaN where there is none.

    `own` is the collapse under the tubes' own yield criterion, which may be von Mises'. A load above the pressure
    `line` is near burst, and must be controlled by a strain gauge.

    Without hardening and at small strain, they are (2/sqrt 3) Y ln(b/a), Y ln(b/a) and their mean:

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(210_000, 0.3), yield_stress=240, plastic_modulus=0)
    >>> limits = Burst(Tube(Wall(column(100), column(200), 64, "closed", finite=False), curve, Kinematic(curve)))
    >>> [round(one.item(), 1) for one in (limits.von_mises.pressure, limits.tresca, limits.pressure, limits.line)]
    [192.1, 166.4, 179.2, 170.3]
    """

    def __init__(self, tube: Tube, von_mises: Curve | None = None) -> None:
        """`von_mises` is the tubes' curve under that criterion, if their own is another."""
        wall = tube.wall
        self.own: Collapse = collapse(tube)
        self.von_mises = collapse(_like(tube, wall, von_mises)) if von_mises else self.own
        # A closed tube deforms in shear, where rescaling the curve gives Tresca's criterion exactly.
        closed = Wall(wall.inner, wall.outer, wall.elements, "closed", wall.finite)
        tresca = collapse(_like(tube, closed, Rescaled(von_mises or tube.curve, TRESCA, 1 / TRESCA))).pressure
        self.tresca = np.minimum(tresca, self.von_mises.pressure)
        self.pressure = (self.von_mises.pressure + self.tresca) / 2
        self.line = _line(wall, self.own.pressure, self.von_mises.pressure, self.tresca)
        if not wall.finite and np.isnan(self.line).any():  # the real tube bursts, even if one of small strain does not
            real = Wall(wall.inner, wall.outer, wall.elements, wall.ends, finite=True)
            self.line = np.where(np.isnan(self.line), Burst(_like(tube, real, tube.curve), von_mises).line, self.line)

    def shares(self, pressure: Constant) -> Array:
        """Of a pressure [MPa] in the tubes' own collapse, and in their burst if that is lower. Shaped (2, cases, 1)."""
        return np.asarray(pressure / np.array([self.own.pressure, np.minimum(self.own.pressure, self.pressure)]))


def _like(tube: Tube, wall: Wall, curve: Curve) -> Tube:
    other = Tube(wall, curve, tube.rule)
    other.identity = tube.identity
    return other


def _line(wall: Wall, own: Array, von_mises: Array, tresca: Array) -> Array:
    line = NEAR_BURST * np.fmin(own, (von_mises + tresca) / 2)
    thin = wall.outer < THIN_WALL * (1 - 1e-12) * wall.inner
    return np.where(thin, np.fmin(line, NEAR_TRESCA * np.fmin(own, tresca)), line)


@quietly
def estimated_collapse(wall: Wall, curve: Curve, factor: Constant = 1.0) -> Array:
    """The collapse pressure [MPa] of incompressible closed tubes, by the yield criterion of this `factor`.

    If the area inside the outside has grown by the share g, that inside the radius r has by z = g b^2/r^2, and

        p = (factor/sqrt 3) integral of F(factor ln(1 + z)/sqrt 3) d(ln z)/(1 + z)

    The maximum over g is taken from a coarse scan. It is NaN if the pressure still rises at a bore strain of 1.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(209_000, 0.3), yield_stress=900, plastic_modulus=2000)
    >>> round(estimated_collapse(Wall(column(10), column(25), 64, "closed", finite=True), curve).item(), -1)
    970.0
    """
    nodes, weights = gauss_rule(4)
    spread, first = (wall.outer / wall.inner) ** 2, 3**0.5 * curve.yield_strain / factor
    growth = first * (np.expm1(2.0) / spread / first) ** _STRAINS
    areas = (growth[..., None] * spread[..., None] ** nodes).reshape(wall.cases, -1)
    loads = curve(factor * np.log1p(areas) / 3**0.5)[0] / (1 + areas)
    pressures = factor / 3**0.5 * np.log(spread) * (loads.reshape(wall.cases, len(_STRAINS), -1) @ weights)
    peaks = pressures.argmax(axis=1, keepdims=True) < len(_STRAINS) - 1
    return np.where(peaks, pressures.max(axis=1, keepdims=True), np.nan)


def line_bounds(tube: Tube, von_mises: Curve | None) -> tuple[Array, Array]:
    """Two pressures [MPa] between which `Burst.line` lies, at a small part of its cost. NaN where none are known."""
    wall = tube.wall
    mises, tresca = (estimated_collapse(wall, von_mises or tube.curve, factor) for factor in (1.0, TRESCA))
    own = estimated_collapse(wall, tube.curve) if von_mises else mises
    regular = wall.finite and wall.outer <= 6 * wall.inner
    share = _LOWEST if wall.ends in ("closed", "plane-strain") else _LOWEST_OPEN
    low = _line(wall, share * own, share * mises, np.minimum(_LOWEST * tresca, share * mises))
    high = _HIGHEST * _line(wall, own, mises, tresca)
    unknown = ~(regular & np.isfinite(mises + tresca + own)) | (wall.ends == "plane-stress")
    return np.where(unknown, np.nan, low), np.where(unknown, np.nan, high)


def plainly_safe(tube: Tube) -> Array:
    """A pressure [MPa] below `Burst.line`, whatever the hardening."""
    return np.asarray(PLAINLY_SAFE * tube.curve.yield_stress * np.minimum(np.log(tube.wall.outer / tube.wall.inner), 1))


def near_burst(tube: Tube, von_mises: Curve | None, pressure: Array) -> Mask:
    """Whether pressures are above `Burst.line`. Only the tubes that closed forms leave in doubt are solved."""
    near = pressure > plainly_safe(tube)
    if len(rows := np.flatnonzero(near)):
        _, first, place = np.unique(tube.identity[rows, 0], return_index=True, return_inverse=True)
        low, high = (bound[place] for bound in line_bounds(tube.take(rows[first]), take(von_mises, rows[first])))
        near[rows] = pressure[rows] > high
        if len(rows := rows[~(near[rows] | (pressure[rows] < low))[:, 0]]):
            near[rows] = pressure[rows] > Burst(tube.take(rows), take(von_mises, rows)).line
    return near
