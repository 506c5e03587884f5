"""A crack in service: for any size, the K at each point of its front, how fast that grows, and whether it fails."""

from __future__ import annotations

import dataclasses
import functools
from typing import NamedTuple

import numpy as np

from autofret.cracks import diagram
from autofret.cracks.contact import Contact
from autofret.cracks.crack import Crack
from autofret.cracks.laws import Law
from autofret.cracks.profile import tiles
from autofret.numerics import Array, Mask, Rows, take

_MOST_SIZES = 4096  # at a time
_ALL_BUT_CLOSED = 1e-3  # of the open crack's range


class Duty(NamedTuple):
    """The kinds of pressure cycle [MPa], and each one's `share` of all cycles. Shaped (kinds, cases, 1).

    The first kind has the highest pressure, at which failure is judged. Its share may be 0.
    """

    highest: Array
    lowest: Array
    share: Array


class Intensity(NamedTuple):
    """K [MPa*sqrt(m)] at some sizes, shaped (points, rows, sizes). `top` and `full` have the kinds in front."""

    unit: Array  # per MPa of pressure
    residual: Array
    top: Array  # at a cycle's highest pressure, with contact; at most 0 where the crack is closed
    full: Array  # what its range would be if the crack never closed

    @property
    def highest(self) -> Array:
        """K at the highest pressure of all; 0 where the crack is closed."""
        return np.asarray(np.maximum(self.top[0], 0.0))


@dataclasses.dataclass(eq=False)
class Front:
    """Arrays are shaped (cases, 1). Without a `proof_stress` [MPa] the crack fails by its `toughness` alone.

    Methods take the cases `rows`, and sizes [mm] shaped (rows, sizes). A long crack has no `length`.

    >>> from autofret.cracks.laws import Paris
    >>> duty = Duty(*np.reshape([300.0, 0.0, 1.0], (3, 1, 1, 1)))
    >>> front = Front(Crack("bore", column(50), column(100), column(1)), duty, Paris(1e-11, 3), column(150))
    >>> front.intensity(front.rows, column(10), column(30)).highest.round(1).ravel().tolist()
    [95.8, 96.7]
    """

    crack: Crack
    duty: Duty
    law: Law
    toughness: Array
    proof_stress: Array | None = None

    def __post_init__(self) -> None:
        self.rows = np.arange(len(self.toughness))
        self.contacts = [Contact(self.crack, pressure) for pressure in self.duty.highest]

    def untreated(self) -> Front:
        """The same without residual stress."""
        return dataclasses.replace(self, crack=self.crack.untreated())

    def intensity(self, rows: Rows, depth: Array, length: Array | None) -> Intensity:
        """With the contact of the faces, which is solved for each pressure on its own."""
        unit, residual = np.empty((2, 1 if length is None else 2, *depth.shape))
        for part in tiles(depth.shape, _MOST_SIZES):
            sizes = depth[part], None if length is None else length[part]
            unit[:, *part], residual[:, *part] = self.crack.intensities(rows[part[0]], *sizes)
        highest, lowest = self.duty.highest[:, None, rows], self.duty.lowest[:, None, rows]
        top = highest * unit + residual
        for kind, contact in enumerate(self.contacts):
            top[kind] = contact.raised(top[kind], rows, depth, length)
        return Intensity(unit, residual, top, (highest - lowest) * unit)

    def rate(self, rows: Rows, found: Intensity) -> Array:
        """[mm/cycle] at each point: the mean over the kinds of cycle, which do not interact."""
        rates = take(self.law, rows).rate(found.top, found.full, self.duty.highest[:, None, rows])
        return np.asarray((1000 * self.duty.share[:, None, rows] * rates).sum(axis=0))

    def relative_rates(self, rows: Rows, found: Intensity, depth: Array, length: Array) -> Array:
        """The growth in a cycle of a flaw's depth and of its length, which has two ends, each over its size."""
        return np.asarray(self.rate(rows, found) / np.array([depth, length / 2]))

    def drive(self, rows: Rows, found: Intensity) -> Array:
        """A continuous measure [MPa*sqrt(m)] at each point, which is positive where it grows."""
        return self._most(rows, take(self.law, rows).drive(found.top, found.full))

    def range(self, rows: Rows, found: Intensity) -> Array:
        """At each point, the widest range of K over which a cycle opens the crack."""
        return self._most(rows, np.clip(found.top, 0.0, found.full))

    def _most(self, rows: Rows, values: Array) -> Array:
        """The highest of the kinds of cycle that occur."""
        return np.asarray(np.where(self.duty.share[:, None, rows] > 0, values, -np.inf).max(axis=0))

    def creeps(self, rows: Rows, found: Intensity) -> Mask:
        """At each point of a front that arrests, whether it closes ever more slowly, and so never gets there."""
        is_closing = self._most(rows, found.top / found.full) < _ALL_BUT_CLOSED
        return np.asarray(is_closing & take(self.law, rows).fades)

    def excess(self, rows: Rows, found: Intensity, depth: Array, length: Array | None) -> Array:
        """A continuous measure [MPa*sqrt(m)], shaped (rows, sizes), which is not negative where the tube fails."""
        highest, toughness = found.top[0].max(axis=0), self.toughness[rows]
        if self.proof_stress is None:
            return np.asarray(highest - toughness)
        ratio = self.reference_stress(rows, depth, length) / self.proof_stress[rows]
        limit = diagram.toughness_ratio_limit(np.minimum(ratio, 1.0))
        return np.asarray(np.maximum(highest - toughness * limit, toughness * (ratio - 1)))

    def reference_stress(self, rows: Rows, depth: Array, length: Array | None) -> Array:
        """[MPa] at the highest pressure. The diagram's load ratio is this over the proof stress."""
        wall = self.crack.inner[rows], self.crack.thickness[rows]
        return self._thick_wall[rows] * diagram.reference_stress(*wall, self.duty.highest[0, rows], depth, length)

    @functools.cached_property
    def _thick_wall(self) -> Array:
        return diagram.thick_wall_factor(self.crack.inner, self.crack.outer)
