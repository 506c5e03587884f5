"""A curve given point by point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Key, Number, Numbers, strength_key
from autofret.materials.curves.base import Curve
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, Batched, Rows
from autofret.units import STRAIN

MAX_POINTS = 10_000
LARGEST_PLASTIC_STRAIN = 5.0


class _Segments(Batched):
    """Straight lines, shaped (tables, knots): one table that all cases share, or one for each case."""

    def __init__(self, knots: Array, stress: Array) -> None:
        slope = np.append(np.diff(stress) / np.diff(knots), 0.0)
        self.knots, self.slope, self.intercept = knots[None], slope[None], (stress - slope * knots)[None]

    def take(self, rows: Rows) -> _Segments:
        return self if len(self.knots) == 1 else super().take(rows)

    def __call__(self, x: Array) -> tuple[Array, Array]:
        if len(self.knots) == 1:
            index = np.searchsorted(self.knots[0], x, side="right") - 1
        else:  # lay the tables end to end, so that one search serves them all
            end = 2 * LARGEST_PLASTIC_STRAIN
            offset = 2 * end * np.arange(len(self.knots))[:, None]
            index = np.searchsorted((self.knots + offset).ravel(), np.fmin(x, end) + offset, side="right") - 1
        slope = self.slope.take(index)
        return self.intercept.take(index) + slope * x, slope


class Table(Curve):
    """Straight lines between points of true stress against plastic strain, and flat after the last.

    The plastic strains rise from 0, and the stresses [MPa] never fall. The first stress is the yield stress.

    >>> curve = Table(Elasticity(208_000, 0.3), plastic_strain=[0, 0.02], stress=[800, 900])
    >>> curve.flow_stress(np.array([0.01, 0.05])).round(1).tolist()
    [850.0, 900.0]
    """

    KEYS: ClassVar[Mapping[str, Key]] = {
        "plastic_strain": Numbers(
            Number(STRAIN, "rising plastic strains, from 0", at_least=0, at_most=LARGEST_PLASTIC_STRAIN),
            longest=MAX_POINTS,
        ),
        "stress": Numbers(strength_key("true stresses, which must not fall"), longest=MAX_POINTS),
    }
    STRENGTH_KEY = "stress"

    def __init__(
        self, elasticity: Elasticity, *, plastic_strain: Sequence[float] | Array, stress: Sequence[float] | Array
    ) -> None:
        strains, stresses = np.asarray(plastic_strain, dtype=float), np.asarray(stress, dtype=float)
        _check(strains, stresses)
        super().__init__(elasticity, float(stresses[0]))
        knots = strains + (stresses - stresses[0]) / elasticity.stiffness
        if np.any(np.diff(knots) < 1e-14):
            raise BadKeyError("plastic_strain", "has two entries too close to tell apart; remove one of them")
        self.segments = _Segments(knots, stresses)
        self.highest_stress = float(stresses[-1])
        self.last_strain = float(knots[-1]) + self.yield_strain
        self.concave = bool(np.all(np.diff(self.segments.slope[0]) <= 1e-9 * elasticity.stiffness))

    def structure(self) -> tuple[object, ...]:
        return (type(self), self.segments.structure())

    def harden(self, excess: Array) -> tuple[Array, Array]:
        return self.segments(excess)


def _check(strains: Array, stresses: Array) -> None:
    if len(strains) != len(stresses):
        raise BadKeyError(
            "stress", f"has {len(stresses)} entries and plastic_strain {len(strains)}; give as many of each"
        )
    if strains[0] != 0:
        raise BadKeyError("plastic_strain", "must start at 0, the yield point; give plastic strain, not total strain")
    if len(stalls := np.flatnonzero(np.diff(strains) <= 0)):
        raise BadKeyError(
            "plastic_strain", f"does not rise at entry {stalls[0] + 2}; sort the points, and drop repeats"
        )
    if len(falls := np.flatnonzero(np.diff(stresses) < 0)):
        before, after = stresses[falls[0] : falls[0] + 2]
        raise BadKeyError(
            "stress",
            f"falls from {before:g} to {after:g} MPa at entry {falls[0] + 2}; give true stress, which must not fall: "
            "cut the table at maximum force and level any upper yield point (autofret fit-curve does both)",
        )
