"""One long axial crack, by finite elements in plane strain.

The model is half a ring, 0 <= x <= 1 and 0 <= y <= pi, with the crack on y = 0, x < a. Its mesh is the product of two
lines of elements that are graded to the tip. With r' = dr/dx, the strains are

    e_xx = du_x/dx,    e_yy = (du_y/dy + r' u_x) / r,    g_xy = du_y/dx + (du_x/dy - r' u_y) / r.

The pressure (x/a)^n on the crack's face gives the load vector f_n, and the displacements solve S u_n = f_n. K follows
from the rate at which energy is released as the crack deepens (a virtual crack extension):

    K_n K_0 = E' d(f_n . u_0)/da = E' (df_n/da . u_0 + df_0/da . u_n - u_n . dS/da u_0).

The derivatives are exact for a mesh that moves with the tip at the velocity v(x), so one factorisation is enough.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from autofret.numerics import Array, Rows
from scripts.crack_tables.line_elements import DEGREE, SLOPE, VALUE, Line
from scripts.crack_tables.wall import HOOKE, PLANE_STRAIN_MODULUS, STRIP, U_X, U_Y, XX, XY, YY, Wall

POWERS = np.arange(5)  # n, of the pressures (x/a)^n

TIP_ELEMENT = 1e-4  # its size over the shorter of the crack and the ligament
GROWTH = 3.0  # of the distance from the tip, from one element's edge to the next
LONGEST_THROUGH_WALL = 0.2  # an element's greatest length, in wall thicknesses
LONGEST_ON_FACE = 0.25  # in crack depths
LONGEST_ROUND_RING = 0.4  # in radians
LONGEST_ALONG_STRIP = 1.0
STRIP_HALF_LENGTH = 4.0
RIGID_ZONE = 0.2  # how far the mesh moves as one with the tip, over the shorter of the crack and the ligament
SHALLOW_DEPTH = 1e-4  # of a crack in a strip that is nearly a half plane


def influence_coefficients(wall: Wall, depth: float) -> Array:
    """Gn = K_n / sqrt(pi a) for each of the `POWERS`, where 0 < a = `depth` < 1."""
    through, around = _mesh(wall, depth)
    x, radius = through.points, wall.radius(through.points)
    velocity, stretching = _mesh_velocity(through, depth)
    radius_rate = wall.radius_slope * velocity

    stiffness = _assemble(wall, through, around, [1 / radius, 1.0, radius])
    stiffness_rate = _assemble(  # as the mesh moves, dx grows at the rate dv/dx, and d/dx shrinks at that rate
        wall, through, around, [stretching / radius - radius_rate / radius**2, 0.0, radius_rate - radius * stretching]
    )

    unknowns = np.arange(2 * through.size * around.size).reshape(2, through.size, around.size)
    opening = unknowns[U_Y, :, 0]
    pressures = np.where(x[:, None] < depth, (x[:, None] / depth) ** POWERS, 0.0)
    loads = np.zeros((unknowns.size, len(POWERS)))
    loads[opening] = through.integrate(VALUE, pressures)
    load_rates = -through.integrate(SLOPE, velocity[:, None] * pressures)

    tip = DEGREE * int(np.searchsorted(through.edges, depth))
    held = [opening[tip:], unknowns[U_X, -1, :1]]  # the ligament, and one point against rigid motion
    if wall != STRIP:
        held.append(unknowns[U_Y, :, -1])  # the plane of symmetry opposite the crack
    displacements = _solve(stiffness, loads, np.concatenate(held))

    work_rates = load_rates.T @ displacements[opening]
    release = work_rates[:, 0] + work_rates[0] - displacements.T @ (stiffness_rate @ displacements[:, 0])
    coefficients: Array = release * math.sqrt(PLANE_STRAIN_MODULUS / (release[0] * math.pi * depth))
    return coefficients


@functools.cache
def half_plane_coefficients() -> Array:
    """Gn of an edge crack in a half plane, extrapolated linearly from two shallow cracks in a strip."""
    shallow, deeper = (influence_coefficients(STRIP, depth) for depth in (SHALLOW_DEPTH, 2 * SHALLOW_DEPTH))
    return 2 * shallow - deeper


def _graded(length: float, first: float, longest: float) -> Array:
    """Edges on [0, length] whose spacing grows geometrically from about `first` to about `longest`."""
    edges = [0.0, first]
    while edges[-1] < length:
        edges.append(edges[-1] + min(edges[-1] * (GROWTH - 1), longest))
    scaled: Array = np.array(edges) * length / edges[-1]
    return scaled


def _mesh(wall: Wall, depth: float) -> tuple[Line, Line]:
    """The elements in x and in y."""
    first = TIP_ELEMENT * min(depth, 1 - depth)
    face = depth - _graded(depth, first, min(LONGEST_THROUGH_WALL, LONGEST_ON_FACE * depth))[::-1]
    ligament = depth + _graded(1 - depth, first, LONGEST_THROUGH_WALL)
    if wall == STRIP:
        around = _graded(STRIP_HALF_LENGTH, first, LONGEST_ALONG_STRIP)
    else:
        tip_radius = wall.surface_radius + wall.radius_slope * depth
        around = _graded(math.pi, first / tip_radius, LONGEST_ROUND_RING)
    return Line(np.r_[0.0, face[1:], ligament[1:]]), Line(around)


def _mesh_velocity(through: Line, depth: float) -> tuple[Array, Array]:
    """v and dv/dx, where v is 1 around the tip and 0 on both surfaces."""
    reach = RIGID_ZONE * min(depth, 1 - depth)
    return through.piecewise_linear(np.interp(through.edges, [0, depth - reach, depth + reach, 1], [0, 1, 1, 0]))


class _Term(NamedTuple):
    """One term of a strain. Those with no derivative in x are also divided by r."""

    strain: int
    displacement: int
    in_x: int
    in_y: int
    factor: float = 1.0


def _assemble(wall: Wall, through: Line, around: Line, factors: Sequence[Array | float]) -> sparse.csr_matrix:
    """The integral of strain . HOOKE strain over x and y, as a sum of Kronecker products.

    `factors` multiply the products of two terms of which none, one and both have a derivative in x.
    """
    terms = [
        _Term(XX, U_X, SLOPE, VALUE),
        _Term(YY, U_Y, VALUE, SLOPE),
        _Term(YY, U_X, VALUE, VALUE, wall.radius_slope),
        _Term(XY, U_X, VALUE, SLOPE),
        _Term(XY, U_Y, SLOPE, VALUE),
        _Term(XY, U_Y, VALUE, VALUE, -wall.radius_slope),
    ]
    derivatives = list(itertools.product((VALUE, SLOPE), repeat=2))
    in_x = {(i, j): through.matrix(i, j, factors[i + j]) for i, j in derivatives}
    in_y = {(i, j): around.matrix(i, j) for i, j in derivatives}
    size = through.size * around.size
    blocks = [[sparse.csr_matrix((size, size)) for _ in (U_X, U_Y)] for _ in (U_X, U_Y)]
    for left, right in itertools.product(terms, repeat=2):
        if modulus := HOOKE[left.strain, right.strain] * left.factor * right.factor:
            product = sparse.kron(in_x[left.in_x, right.in_x], in_y[left.in_y, right.in_y], format="csr")
            blocks[left.displacement][right.displacement] += modulus * product
    return sparse.csr_matrix(sparse.bmat(blocks))


def _solve(stiffness: sparse.csr_matrix, loads: Array, held: Rows) -> Array:
    """The displacements under each column of `loads`, with the unknowns `held` at zero."""
    free = np.setdiff1d(np.arange(len(loads)), held)
    factorised = splu(  # the matrix is symmetric and positive definite, so it needs no pivoting
        stiffness[free][:, free].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
    )
    displacements = np.zeros_like(loads)
    displacements[free] = factorised.solve(loads[free])
    return displacements
