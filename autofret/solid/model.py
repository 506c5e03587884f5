"""The mesh as equations: from displacements to strains, from stresses to forces, and the load of a unit pressure."""

import math

import numpy as np

from autofret.numerics import Array
from autofret.solid import bricks
from autofret.solid.bricks import TO_VECTOR, VOLUME
from autofret.solid.mesh import Mesh

_POINTS, _WEIGHTS = bricks.gauss_points(3)
_SLOPES = bricks.shapes(_POINTS)[1].transpose(1, 2, 0).copy()  # by the brick's coordinate, its node and its point
_TERMS = bricks.linear_terms(_POINTS)


class Model:
    """Strains and stresses are at 27 Gauss points a brick, shaped (bricks, 27, 6). Vectors have the `unknowns`.

    Each brick's change of volume is replaced by its linear fit, or plastic flow, which keeps the volume, would lock it.
    All bricks share their shape functions' slopes and keep only their Jacobians' inverses, as memory bounds the speed.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self._unknowns = mesh, mesh.unknowns()
        self.size = int(self._unknowns.max()) + 1
        self.of_bricks = self._unknowns[mesh.bricks]  # shaped (bricks, 20, 3)
        self._by_axis = np.moveaxis(self.of_bricks, -1, 0).copy()
        corners = mesh.nodes[mesh.bricks]
        jacobians = _SLOPES.transpose(2, 0, 1) @ corners[:, None]
        self._inverses = np.linalg.inv(jacobians).transpose(2, 3, 0, 1).copy()
        self.volumes = np.linalg.det(jacobians) * _WEIGHTS
        weighted = _TERMS.T * self.volumes[:, None]
        self.volume_fit = np.linalg.solve(weighted @ _TERMS, weighted)  # from 27 values to the four coefficients

        forces = np.zeros(corners.shape)
        for axis, on_bore in ((0, mesh.places[:, 2] == 0), (2, mesh.places[:, 0] == 0)):  # the tube's, and the hole's
            forces[on_bore] += bricks.face_forces(corners[on_bore], axis)
        self.load = self._gathered(np.moveaxis(forces, -1, 0))
        self.load[-1] += math.pi * mesh.part.inner**2 / 4 * mesh.part.is_closed

    def nodal(self, displacement: Array) -> Array:
        """Shaped (nodes, 3)."""
        return np.append(displacement, 0.0)[self._unknowns]

    def strain(self, displacement: Array) -> Array:
        moves = np.append(displacement, 0.0)[self._by_axis]
        gradient = np.einsum("ikbp,jkbp->jibp", self._inverses, moves[:, None] @ _SLOPES)
        strain = (gradient.reshape(9, -1).T @ TO_VECTOR).reshape(*self.volumes.shape, 6)
        strain[..., VOLUME] = self.smoothed(strain[..., VOLUME:])[..., 0]
        return np.asarray(strain)

    def forces(self, stress: Array) -> Array:
        """Those with which the stresses resist. It is the transpose of `strain`, weighted by volume."""
        weighted = stress * self.volumes[..., None]
        weighted[..., VOLUME] = ((weighted[..., VOLUME] @ _TERMS)[:, None] @ self.volume_fit)[:, 0]
        tensors = (TO_VECTOR @ weighted.reshape(-1, 6).T).reshape(self._inverses.shape)
        local = np.einsum("ikbp,jibp->jkbp", self._inverses, tensors)
        return self._gathered((local @ _SLOPES.swapaxes(1, 2)).sum(axis=1))

    def smoothed(self, values: Array) -> Array:
        """The linear fit in each brick, of values shaped (bricks, 27, any)."""
        return np.asarray(_TERMS.astype(values.dtype) @ (self.volume_fit.astype(values.dtype, copy=False) @ values))

    def gradients(self, precision: type[np.floating]) -> Array:
        """Of the shape functions, shaped (bricks, 27, 20, 3)."""
        return np.asarray(_SLOPES.T.astype(precision) @ self._inverses.transpose(2, 3, 1, 0).astype(precision))

    def _gathered(self, forces: Array) -> Array:
        """From the forces on each brick's nodes, shaped (3, bricks, 20)."""
        return np.asarray(np.bincount(self._by_axis.ravel() + 1, forces.ravel(), self.size + 1)[1:], dtype=float)
