"""The stress intensity of one long axial crack at the bore. Lengths in mm, stresses in MPa, K in MPa*sqrt(m).

With x = a (1 - u^2), the weight function gives for a hoop stress s(x) of the uncracked tube

    K = sqrt(pi a/1000) (2 sqrt(2)/pi) integral(u = 0..1) s sum c_k u^(2k) du.

A profile of straight lines is a constant plus a ramp from each of its points, and a ramp's integral has a closed form.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from autofret.cracks import weight
from autofret.numerics import Array, Batched, Rows, gauss_rule, quietly

_POWERS = 2 * np.arange(weight.TERMS)
_CONSTANT = 1 / (_POWERS + 1)
_RAMP = 1 / (_POWERS + 1) - 1 / (_POWERS + 3)
_CHUNK = 32_768  # pairs of a depth and a profile point at a time, which stay in the cache
_MOST_DEPTHS = 4096  # at a time


class Profile(NamedTuple):
    """Residual hoop stress at rising distances from the bore, the first of them 0. Shaped (cases, points).

    `kinks` are the distances at which the slope changes abruptly; the other points only follow a smooth curve.
    """

    distance: Array
    stress: Array
    kinks: Array


class BoreCrack(Batched):
    """Cracked tubes. Radii are shaped (cases, 1), as is `faces`: 1 if the fluid enters the crack, and otherwise 0.

    One straight-fronted crack, linear elastic and in plane strain, for wall ratios from 1.1 to 5 and depths up to 0.8
    of the wall. The `profile` is that of the uncracked tube, and must cover the crack.

    >>> distance, stress = np.array([[0.0, 5, 30, 50]]), np.array([[-450.0, -560, 170, 110]])
    >>> crack = BoreCrack(column(50), column(100), column(1), Profile(distance, stress, kinks=distance[:, 1:3]))
    >>> unit, residual = crack.intensities(np.array([0]), np.array([[1.0, 10.0, 35.0]]))
    >>> unit.round(4).tolist(), residual.round(1).tolist()
    ([[0.1637, 0.4937, 1.1824]], [[-28.8, -98.8, -88.9]])
    """

    def __init__(self, inner: Array, outer: Array, faces: Array, profile: Profile | None = None) -> None:
        self.inner, self.outer, self.faces = inner, outer, faces
        self.thickness = outer - inner
        flat = self.thickness * np.array([0.0, 1.0])
        profile = profile or Profile(flat, np.zeros_like(flat), flat[:, :0])
        self.distance, self.stress, self.kinks = profile.distance, profile.stress, profile.kinks
        self.slopes = np.diff(self.stress) / np.diff(self.distance)
        self.bends = np.diff(self.slopes, prepend=0.0)
        at_nodes = weight.coefficients(weight.influence_at_nodes((outer / inner)[:, 0]))
        self._coefficients = at_nodes.reshape(len(inner), -1)  # two axes, as `take` expects

    def untreated(self) -> BoreCrack:
        """The same tubes without residual stress."""
        return BoreCrack(self.inner, self.outer, self.faces)

    def unit_load(self, rows: Rows, distance: Array) -> Array:
        """The load on the crack's faces per unit of pressure: Lame's hoop stress, and the fluid.

        It is (1 + (ro/r)^2)/((ro/ri)^2 - 1) + faces, at the radius r = ri + `distance` [mm].

        >>> BoreCrack(column(50), column(100), column(1)).unit_load(np.array([0]), column(0)).round(4).item()  # 5/3 + 1
        2.6667
        """
        inner, outer = self.inner[rows], self.outer[rows]
        return np.asarray((1 + (outer / (inner + distance)) ** 2) / ((outer / inner) ** 2 - 1) + self.faces[rows])

    def intensities(self, rows: Rows, depth: Array) -> tuple[Array, Array]:
        """K per MPa of pressure, and K of the residual stress, for the cases `rows` at depths shaped (rows, depths)."""
        unit, residual = np.empty(depth.shape), np.empty(depth.shape)
        for down, across in _tiles(depth.shape, _MOST_DEPTHS):
            unit[down, across], residual[down, across] = self._intensities(rows[down], depth[down, across])
        return unit, residual

    def _intensities(self, rows: Rows, depth: Array) -> tuple[Array, Array]:
        at_nodes = self._coefficients.reshape(len(self.inner), -1, weight.TERMS)
        terms = weight.at_depths(at_nodes, rows, depth / self.thickness[rows])
        nodes, weights = gauss_rule(16)
        load = self.unit_load(rows, (depth[..., None] * (1 - nodes**2)).reshape(len(rows), -1))
        unit = (load.reshape(-1, len(nodes)) @ (weights[:, None] * nodes[:, None] ** _POWERS)).reshape(terms.shape)
        residual = self.stress[rows, :1, None] * _CONSTANT + depth[..., None] * _RAMP * self._ramps(rows, depth)
        scale = np.sqrt(8 / (1000 * math.pi) * depth)
        return scale * np.einsum("rdk,rdk->rd", terms, unit), scale * np.einsum("rdk,rdk->rd", terms, residual)

    def _ramps(self, rows: Rows, depth: Array) -> Array:
        """For each k, the sum over the points x_j < a of their change of slope times (1 - x_j/a)^(k + 3/2)."""
        sums = np.zeros((*depth.shape, weight.TERMS))
        if not self.bends.any():
            return sums
        for down, across in _tiles(depth.shape, _CHUNK // self.bends.shape[1]):
            part, starts = depth[down, across], self.distance[rows[down], :-1]
            count = np.count_nonzero(starts.min(axis=0) < part.max())
            share = 1 - starts[:, None, :count] * (1 / part[..., None])
            np.maximum(share, 0.0, out=share)
            power, bends = np.sqrt(share), self.bends[rows[down], :count, None]
            for term in range(weight.TERMS):
                power *= share
                sums[down, across, term] = (power @ bends)[..., 0]
        return sums

    @quietly
    def least_face_load(self, pressure: Array, depth: Array) -> Array:
        """The lowest total load [MPa] on the faces of a crack this deep. Where it is negative, they may touch.

        >>> crack = BoreCrack(column(50), column(100), column(1))
        >>> crack.least_face_load(column(270), column(25)).round(1).item()  # at the tip: 270 (25/27 + 1)
        520.0
        """
        start, stop = self.distance[:, :-1], np.minimum(self.distance[:, 1:], depth)
        # Lame's stress is convex, so the sum has one minimum on each straight piece, where the slopes cancel.
        fall = 2 * pressure * self.outer**2 / ((self.outer / self.inner) ** 2 - 1)
        lowest = np.where(self.slopes > 0, np.cbrt(fall / self.slopes) - self.inner, np.inf)
        place = np.maximum(np.minimum(lowest, stop), start)
        load = self.stress[:, :-1] + self.slopes * (place - start)
        load += pressure * self.unit_load(np.arange(len(start)), place)
        return np.asarray(np.where(start < depth, load, np.inf).min(axis=1, keepdims=True))


def _tiles(shape: tuple[int, ...], size: int) -> list[tuple[slice, slice]]:
    """Cut a matrix into parts of about `size` entries."""
    width = max(1, min(shape[1], size))
    height = max(1, size // width)
    return [
        (slice(top, top + height), slice(left, left + width))
        for top in range(0, shape[0], height)
        for left in range(0, shape[1], width)
    ]
