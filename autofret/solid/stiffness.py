"""The tangent stiffness, factorised. It only guides an iteration, so it may be rough and out of date."""

import contextlib

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from autofret.errors import ConvergenceError
from autofret.numerics import Array
from autofret.solid.bricks import COMPONENTS, VOLUME
from autofret.solid.model import Model
from autofret.solid.response import Response

_LEAST_SLOPE = 1e-3  # of the secant: without hardening, the tangent itself may be singular
_DEVIATORS = COMPONENTS[:VOLUME].reshape(VOLUME, 9)
_PAIRS = np.tril_indices(60)  # of a brick's displacements


class Assembly:
    """Builds a model's stiffness as a band."""

    def __init__(self, model: Model) -> None:
        self.model = model
        unknowns = model.of_bricks.reshape(-1, 60).astype(np.int32)
        first, second = (unknowns[:, places] for places in _PAIRS)
        column, below = np.minimum(first, second), np.abs(first - second)
        is_free = column >= 0
        self._width = int(below[is_free].max()) + 1
        self._places = np.where(is_free, column * self._width + below, model.size * self._width).ravel()
        # Two nodes of the far end share an unknown, so both halves of the matrix add to its own entry.
        self._twice = np.flatnonzero((below == 0) & (_PAIRS[0] != _PAIRS[1]))

    def factorised(self, response: Response) -> "Factor":
        """By banded Cholesky, which is some seven times as quick here as a sparse LU.

        Single precision is twice as quick again, and is enough unless the material is all but incompressible.
        """
        for precision in np.float32, np.float64:
            with contextlib.suppress(np.linalg.LinAlgError):
                return self._factorised(response, precision)
        raise ConvergenceError("the tube with its cross-bore has no stiffness left, as at collapse; lower the pressure")

    def _factorised(self, response: Response, precision: type[np.floating]) -> "Factor":
        entries = self._matrices(response, precision).reshape(-1, 3600)[:, 60 * _PAIRS[0] + _PAIRS[1]].ravel()
        entries[self._twice] *= 2
        band = np.zeros(self.model.size * self._width + 1, dtype=precision)
        np.add.at(band, self._places, entries)
        band = band[:-1].reshape(self.model.size, self._width).T
        return Factor(cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False))

    def _matrices(self, response: Response, precision: type[np.floating]) -> Array:
        """Each brick's, for node i along a and node j along b. With the gradients g and the secant shear modulus m,

        m (g_ib g_ja/2 + delta_ab g_i . g_j/2 - g_ia g_jb/3) + K v_ia v_jb - (m - slope) f_ia f_jb

        is summed over the volume. v is the fitted change of volume, and f the strain in the direction of flow.
        """
        model, count = self.model, len(self.model.volumes)

        def summed(moduli: Array, rates: Array) -> Array:
            return np.asarray(((moduli * model.volumes).astype(precision)[..., None] * rates).swapaxes(1, 2) @ rates)

        gradients = model.gradients(precision)
        flat = gradients.reshape(count, -1, 60)
        matrices = summed(response.moduli[..., VOLUME], model.smoothed(flat))
        if (softening := response.shear - np.maximum(response.along, _LEAST_SLOPE * response.shear)).any():
            directions = (response.direction[..., :VOLUME] @ _DEVIATORS).reshape(count, -1, 3, 3).astype(precision)
            matrices -= summed(softening, (gradients @ directions).reshape(flat.shape))
        shear = summed(response.shear, flat).reshape(count, 20, 3, 20, 3)
        blocks, products = matrices.reshape(shear.shape), sum(shear[:, :, axis, :, axis] for axis in range(3))
        for a, b in np.ndindex(3, 3):
            blocks[:, :, a, :, b] += (shear[:, :, b, :, a] + (products if a == b else 0)) / 2 - shear[:, :, a, :, b] / 3
        return matrices


class Factor:
    def __init__(self, band: Array) -> None:
        self._band = band

    def solve(self, forces: Array) -> Array:
        """The displacements that they cause."""
        scale = np.abs(forces).max()
        found = cho_solve_banded((self._band, True), (forces / scale).astype(self._band.dtype), check_finite=False)
        return np.asarray(scale * found, dtype=float)
