"""Kinematic hardening on any curve, as an overlay of parts that are elastic and then perfectly plastic.

All parts share the strain, and each yields at one corner of a broken line through the curve. Together they follow
Masing's rule, and remember earlier loops. For a bilinear curve this is exactly linear kinematic hardening.
"""

from typing import Any, Self

import numpy as np

from autofret.materials.curves import Curve
from autofret.materials.curves.bilinear import Bilinear
from autofret.materials.curves.table import Table
from autofret.materials.flow.base import TINY, Deviator, FlowPoints, Increment, Return, Tangent
from autofret.materials.reverse.masing import Kinematic
from autofret.numerics import Array

TOLERANCE = 1e-4  # of the broken line, relative to the stress
_EXCESS = np.concatenate([[0.0], np.geomspace(1e-7, 2, 1500), np.geomspace(3, 1e5, 12)])
_BLOCK = 16  # the number of parts is a multiple of this, so that similar curves stack into one batch
_NEVER = 1e30


class Overlay(Kinematic):
    """The kinematic rule with its parts: their yield strains `corners` and `moduli` [MPa], shaped (parts, cases, 1).

    A part's modulus is the fall of the broken line's slope at its corner. A bilinear curve has a single part:

    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> round(Overlay(curve).corners.item(), 6), round(Overlay(curve).moduli.item())  # e_y, and 3 G - 9600
    (0.004, 230400)
    """

    def __init__(self, curve: Curve) -> None:
        super().__init__(curve)
        excess = np.array([0.0, 1.0]) if isinstance(curve, Bilinear) else _corners(curve)
        slopes = np.append(curve.elasticity.stiffness, np.diff(curve.harden(excess)[0]) / np.diff(excess))
        spare = 0 if isinstance(curve, Bilinear) else (1 - len(excess)) % _BLOCK
        self.corners = np.append(curve.yield_strain + excess[:-1], np.full(spare, _NEVER)).reshape(-1, 1, 1)
        self.moduli = np.append(-np.diff(slopes), np.zeros(spare)).reshape(-1, 1, 1)


def _corners(curve: Curve) -> Array:
    """Few strains beyond yield, between which straight lines stay near the curve. Each round splits the worst lines."""
    excess = np.union1d(_EXCESS, curve.segments.knots) if isinstance(curve, Table) else _EXCESS
    stress = curve.harden(excess)[0]
    chosen = np.zeros(len(excess), dtype=bool)
    chosen[[0, -1]] = True
    while True:
        error = np.abs(np.interp(excess, excess[chosen], stress[chosen]) / stress - 1)
        worst = np.maximum.reduceat(error, np.flatnonzero(chosen))[np.cumsum(chosen) - 1]
        if not (new := (error == worst) & (error > TOLERANCE)).any():
            return excess[chosen]
        chosen |= new


class KinematicPoints(FlowPoints):
    """Points of an `Overlay`, whose stress deviator is 3 G e - sum of modulus slip [MPa].

    `slips` are the plastic strains of the parts that have yielded anywhere so far; the others cost nothing.

    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> stretch = np.array([-0.5, -0.5, 1.0]).reshape(3, 1, 1)  # axial, and of unit intensity
    >>> points = KinematicPoints(curve, Overlay(curve), (1, 1)).advanced(0.014 * stretch).advanced(0 * stretch)
    >>> round(points.deviator.imag.item(), 1)  # Masing's rule: F(0.014) - 2 F(0.007)
    -921.6
    """

    rule: Overlay

    def __init__(self, curve: Curve, rule: Overlay, shape: tuple[int, ...]) -> None:
        super().__init__(curve, rule, shape)
        self.total = self.deviator  # the strain deviator since the material was virgin
        self.slips: Deviator = np.zeros((1, *shape), dtype=complex)

    def increment(self, change: Deviator) -> Increment:
        total, slips, corners = self.total + change, self.slips, self.rule.corners
        if len(slips) < len(corners):
            slips = _padded(slips, int(np.count_nonzero(corners.min(axis=1) < np.fmax.reduce(abs(total), axis=None))))
        corners, moduli = corners[: len(slips)], self.rule.moduli[: len(slips)]
        trial = total - slips
        size = np.abs(trial) + TINY
        share = np.minimum(corners / size, 1.0)
        parts = Return(trial, size, share, change)
        slips, stiffness = slips + (trial - parts.result), self.curve.elasticity.stiffness

        def tangent() -> Tangent:
            same, mirrored = parts.derivative(np.floor(share))
            return stiffness + np.add.reduce(moduli * (same - 1)), np.add.reduce(moduli * mirrored)

        deviator = stiffness * total - np.add.reduce(moduli * slips)
        return Increment(change, deviator, tangent, {"total": total, "slips": slips})

    def where(self, chosen: Any, other: Self) -> Self:
        return super().where(chosen, other._with(slips=_padded(other.slips, len(self.slips))))

    @property
    def centre(self) -> Deviator:
        return np.asarray(self.deviator - self.curve.elasticity.stiffness * (self.total - self.slips[0]))

    @property
    def final_radius(self) -> Any:
        return self.curve.yield_stress


def _padded(slips: Deviator, count: int) -> Deviator:
    if count <= len(slips):
        return slips
    return np.concatenate([slips, np.zeros((count - len(slips), *slips.shape[1:]))])
