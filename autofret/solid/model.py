"""The mesh as equations: from displacements to strains, from stresses to forces, and the load of a unit pressure."""

import math

import numpy as np

from autofret.numerics import Array
from autofret.solid import bricks
from autofret.solid.bricks import TO_VECTOR, VOLUME
from autofret.solid.mesh import Mesh


class Model:
    """Strains and stresses are at 27 Gauss points a brick, shaped (bricks, 27, 6). Vectors have the `unknowns`.

    Each brick's change of volume is replaced by its linear fit, or plastic flow, which keeps the volume, would lock it.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self._unknowns = mesh, mesh.unknowns()
        self.size = int(self._unknowns.max()) + 1
        self.of_bricks = self._unknowns[mesh.bricks].reshape(len(mesh.bricks), -1)
        points, weights = bricks.gauss_points(3)
        corners = mesh.nodes[mesh.bricks]
        self.gradients, ratios = bricks.gradients(corners, points)
        self.volumes = ratios * weights
        terms = bricks.linear_terms(points)
        weighted = terms.T * self.volumes[:, None]
        self.volume_fit = np.linalg.solve(weighted @ terms, weighted)  # from 27 values to the four coefficients
        self.smoothing = terms @ self.volume_fit

        forces = np.zeros(corners.shape)
        for axis, on_bore in ((0, mesh.places[:, 2] == 0), (2, mesh.places[:, 0] == 0)):  # the tube's, and the hole's
            forces[on_bore] += bricks.face_forces(corners[on_bore], axis)
        self.load = self._gathered(forces)
        self.load[-1] += math.pi * mesh.part.inner**2 / 4 * mesh.part.is_closed

    def nodal(self, displacement: Array) -> Array:
        """Shaped (nodes, 3)."""
        return np.append(displacement, 0.0)[self._unknowns]

    def strain(self, displacement: Array) -> Array:
        count = len(self.volumes)
        moves = np.append(displacement, 0.0)[self.of_bricks].reshape(count, -1, 3)
        gradient = self.gradients.reshape(count, -1, moves.shape[1]) @ moves
        strain = (gradient.reshape(-1, 9) @ TO_VECTOR).reshape(count, -1, 6)
        strain[..., VOLUME:] = self.smoothing @ strain[..., VOLUME:]
        return np.asarray(strain)

    def forces(self, stress: Array) -> Array:
        """Those with which the stresses resist. It is the transpose of `strain`, weighted by volume."""
        count, weighted = len(self.volumes), stress * self.volumes[..., None]
        weighted[..., VOLUME:] = self.smoothing.swapaxes(1, 2) @ weighted[..., VOLUME:]
        tensors = (weighted.reshape(-1, 6) @ TO_VECTOR.T).reshape(count, -1, 3)
        return self._gathered(self.gradients.reshape(count, tensors.shape[1], -1).swapaxes(1, 2) @ tensors)

    def _gathered(self, forces: Array) -> Array:
        """From the forces on each brick's nodes."""
        return np.asarray(np.bincount(self.of_bricks.ravel() + 1, forces.ravel(), self.size + 1)[1:], dtype=float)
