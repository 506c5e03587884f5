"""The brick of 20 nodes, and the strains in it.

A strain or a stress is a vector of six: five orthonormal components of its deviator, and then the change of volume or
the mean stress. The product of the two vectors is the work.
"""

from itertools import product

import numpy as np

from autofret.numerics import Array, gauss_rule

# In the brick's own coordinates, which run from -1 to 1 through the wall, around the hole, and from ring to ring.
NODES = np.array([place for place in product((-1, 0, 1), repeat=3) if place.count(0) <= 1])
# Each component as a tensor. A strain's is its product with that, and a stress is the sum of its own times that.
COMPONENTS = np.array(
    [
        np.diag([-1, 2, -1]) / 6**0.5,
        np.diag([1, 0, -1]) / 2**0.5,
        *(np.roll([[0, 1, 0], [1, 0, 0], [0, 0, 0]], shift, axis=(0, 1)) / 2**0.5 for shift in range(3)),
        np.eye(3),
    ]
)
VOLUME = 5
TO_VECTOR = COMPONENTS.reshape(6, 9).T.copy()  # from the nine entries of a strain, or of a displacement's gradient
# Its shape functions span these products of the powers of the three coordinates.
_POWERS = np.array([powers for powers in product(range(3), repeat=3) if powers.count(2) <= 1])


def _monomials(points: Array, powers: Array) -> Array:
    return np.asarray((points[:, None] ** np.maximum(powers, 0)).prod(axis=-1))


_COEFFICIENTS = np.linalg.inv(_monomials(NODES.astype(float), _POWERS))


def shapes(points: Array) -> tuple[Array, Array]:
    """The shape functions at points shaped (points, 3), as (points, 20); and their derivatives, as (points, 3, 20).

    >>> values, _ = shapes(NODES.astype(float))
    >>> bool(np.allclose(values, np.eye(20)))
    True
    """
    slopes = [_POWERS[:, axis] * _monomials(points, _POWERS - np.eye(3)[axis]) for axis in range(3)]
    return _monomials(points, _POWERS) @ _COEFFICIENTS, np.stack(slopes, axis=1) @ _COEFFICIENTS


def gauss_points(count: int, axes: int = 3) -> tuple[Array, Array]:
    """The points, with the last coordinate changing fastest, and their weights."""
    nodes, weights = gauss_rule(count)
    return np.array(list(product(2 * nodes - 1, repeat=axes))), np.prod(list(product(2 * weights, repeat=axes)), axis=1)


def gradients(corners: Array, points: Array) -> Array:
    """For bricks with the nodes `corners`, shaped (bricks, 20, 3): the shape functions' gradients at some points.

    They are shaped (bricks, points, 3, 20).
    """
    slopes = shapes(points)[1]
    return np.asarray(np.linalg.inv(slopes @ corners[:, None]) @ slopes)


def linear_terms(points: Array) -> Array:
    """1 and the three coordinates, in which a brick's change of volume is fitted."""
    return np.column_stack([np.ones(len(points)), points])


def face_forces(corners: Array, axis: int) -> Array:
    """The nodal forces of a unit pressure on the face of each brick where one of its coordinates is -1."""
    on_face, weights = gauss_points(3, axes=2)
    values, slopes = shapes(np.insert(on_face, axis, -1.0, axis=1))
    tangents = slopes @ corners[:, None]
    inwards = np.cross(tangents[:, :, (axis + 1) % 3], tangents[:, :, (axis + 2) % 3])
    return np.asarray((weights * values.T) @ inwards)
