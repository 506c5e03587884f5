"""Curved quadrilateral elements in the (x, z) plane, with Lagrange shape functions on Gauss-Lobatto nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from autofret.numerics import Array

DEGREE = 3
D_DX, D_DZ, VALUE = range(3)  # what is taken of a shape function

_LEGENDRE = legendre.Legendre.basis(DEGREE)
_NODES = np.r_[-1, _LEGENDRE.deriv().roots(), 1]  # along one side, on [-1, 1]
NODE_WEIGHTS = 1 / (DEGREE * (DEGREE + 1) * _LEGENDRE(_NODES) ** 2)  # each node's share of a side


class GaussPoints(NamedTuple):
    shapes: Array  # [element, point, (D_DX, D_DZ, VALUE), node]
    x: Array  # [element, point]
    area: Array  # [element, point]


def nodes_between(edges: Array) -> Array:
    """All the nodes of a row of elements whose `edges` lie along axis 0."""
    offsets = np.einsum("k,e...->ek...", (_NODES[:-1] + 1) / 2, np.diff(edges, axis=0))
    return np.concatenate([*(edges[:-1, None] + offsets), edges[-1:]])


def gauss_points(coordinates: Array, count: int) -> GaussPoints:
    """`count` by `count` points in each element, from the coordinates [element, node, (x, z)] of its nodes."""
    abscissae, weights = legendre.leggauss(count)
    lagrange = np.linalg.inv(legendre.legvander(_NODES, DEGREE))  # as Legendre series
    side_values = legendre.legval(abscissae, lagrange).T
    side_slopes = legendre.legval(abscissae, legendre.legder(lagrange)).T
    values = np.kron(side_values, side_values)
    slopes = np.stack([np.kron(side_slopes, side_values), np.kron(side_values, side_slopes)], axis=1)

    relative = coordinates - coordinates[:, :1]  # keeps the digits of a tiny element far from the origin
    jacobian = slopes @ relative[:, None]
    gradients = np.linalg.inv(jacobian) @ slopes
    return GaussPoints(
        shapes=np.concatenate([gradients, np.broadcast_to(values[:, None], gradients[:, :, :1].shape)], axis=2),
        x=coordinates[..., 0] @ values.T,
        area=np.abs(np.linalg.det(jacobian)) * np.kron(weights, weights),
    )
