"""Strains in the crack's plane y = 0, and on the hole's wall within it, from the displacements.

Strains are smooth where stresses have kinks, so it is they that are interpolated. The material law is applied last.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from autofret.numerics import Array
from autofret.solid import bricks
from autofret.solid.bricks import COMPONENTS, TO_VECTOR, VOLUME
from autofret.solid.model import Model

_GAUSS = bricks.gauss_points(2)[0]  # strains are most accurate at these
_EVEN = np.array([[1, 0, 1], [0, 1, 0], [1, 0, 1]])  # the components that are the same on both sides of the plane


class Plane:
    """Places in it are given by their distances [mm] from the corner: `along` the hole, and `up` the tube.

    `nearest` are those of the Gauss points next to the corner. Closer in, values are extrapolated.
    """

    def __init__(self, model: Model) -> None:
        mesh, self._model = model.mesh, model
        self._bricks = np.flatnonzero(mesh.places[:, 1] == 0)  # ring by ring, and in each through the wall
        corners = mesh.nodes[mesh.bricks[self._bricks]]
        self._gradients = bricks.gradients(corners, _GAUSS)
        x, self._y, _ = np.moveaxis(bricks.shapes(_GAUSS)[0] @ corners, -1, 0)
        cos, sin = np.array([x, self._y]) / np.hypot(x, self._y)
        zero, one = np.zeros_like(cos), np.ones_like(cos)
        self._to_polar = np.stack([cos, sin, zero, -sin, cos, zero, zero, zero, one], axis=-1).reshape(-1, 8, 3, 3)
        places = [
            np.interp(np.arange(len(v) // 2)[:, None] * 2 + 1 + _GAUSS[:2, 2], np.arange(len(v)), v - v[0]).ravel()
            for v in (mesh.x, mesh.z)
        ]
        self._splines = [CubicSpline(nodes, np.eye(len(nodes))) for nodes in places]
        self.nearest = float(places[0][0]), float(places[1][0])

    def sampled(self, displacement: Array) -> Array:
        """The strains at the Gauss points, carried to the plane as A + B y^2. Shaped (along, up, 6)."""
        model, (along, up) = self._model, (len(spline.x) for spline in self._splines)
        gradient = self._gradients @ model.nodal(displacement)[model.mesh.bricks[self._bricks]][:, None]
        strain = (_EVEN * (self._to_polar @ gradient @ self._to_polar.swapaxes(2, 3))).reshape(-1, 8, 9) @ TO_VECTOR
        volume = model.volume_fit[self._bricks] @ model.strain(displacement)[self._bricks, :, VOLUME:]
        strain[..., VOLUME:] = bricks.linear_terms(_GAUSS) @ volume
        near, far = np.moveaxis(strain.reshape(-1, 2, 2, 2, 6), 2, 0)
        near_y, far_y = np.moveaxis(self._y.reshape(-1, 2, 2, 2, 1) ** 2, 2, 0)
        on_plane = ((near * far_y - far * near_y) / (far_y - near_y)).reshape(up // 2, along // 2, 2, 2, 6)
        return np.asarray(on_plane.transpose(1, 2, 0, 3, 4).reshape(along, up, 6))

    def at(self, sampled: Array, along: Array, up: Array) -> Array:
        """Interpolate to places of one shape, which gains the last axis of `sampled`."""
        by_along, by_up = self._splines[0](along.ravel()), self._splines[1](up.ravel())
        partly = (by_along @ sampled.reshape(len(sampled), -1)).reshape(along.size, *sampled.shape[1:])
        return np.asarray((by_up[:, None] @ partly).reshape(*along.shape, -1))


def on_hole_wall(model: Model, displacement: Array) -> tuple[Array, Array, Array]:
    """At the bricks' corners, from the bore outwards: the distance [mm], and the strains: hoop, and along the hole.

    The hoop strain is A of u_y = A y + B y^3 through the next two nodes round the hole.
    """
    mesh, moves = model.mesh, model.nodal(displacement)
    beside = mesh.numbers[0, 1:3, ::2]
    (near, far), y = moves[beside, 1] / mesh.nodes[beside, 1], mesh.nodes[beside, 1]
    hoop = (near * y[1] ** 2 - far * y[0] ** 2) / (y[1] ** 2 - y[0] ** 2)
    along = CubicSpline(mesh.x, moves[mesh.numbers[0, 0], 0])(mesh.x[::2], 1)
    return mesh.x[::2] - mesh.x[0], hoop, np.asarray(along, dtype=float)


def hoop_of(stress: Array) -> Array:
    """s_yy, from vectors of six."""
    return np.asarray(stress @ COMPONENTS[:, 1, 1])
