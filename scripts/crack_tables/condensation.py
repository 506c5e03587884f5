"""Reduce a tube with a surface flaw to the stiffness of the crack's face.

Each harmonic has a stiffness S between its displacements u and the opening w. No load acts on u, so that

    face stiffness = sum over the harmonics of weight * (S_ww - S_wu S_uu^-1 S_uw).

The displacements are eliminated one layer at a time, from the far end of the tube inwards (a frontal method), so every
matrix is small and dense.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular

from autofret.numerics import Array, Rows
from scripts.crack_tables.flaw_mesh import FlawMesh
from scripts.crack_tables.harmonics import OPENING, OVER_R, Harmonic, strain_operator
from scripts.crack_tables.quadrilaterals import DEGREE
from scripts.crack_tables.wall import HOOKE, U_Y, U_Z, Wall

ON_SYMMETRY_PLANE = 1e-9  # a node with a smaller z / c lies on z = 0
RIGID_HARMONICS = 2  # n = 0 can turn about the axis, and n = 1 can move sideways


class _Elimination(NamedTuple):
    """The equations of one harmonic in one layer, once they are solved for all but the layer's last ring.

    root^T u[eliminated] + coupling (u[kept], w) = 0, where w runs from the front to the layer's last ring.
    """

    eliminated: Rows
    kept: Rows
    root: Array  # the lower Cholesky factor of the eliminated unknowns' stiffness
    coupling: Array


@dataclass(frozen=True, eq=False)
class CondensedTube:
    mesh: FlawMesh
    face_stiffness: Array  # between the openings of the nodes of the front and the face
    eliminations: dict[Harmonic, list[_Elimination]]

    def opening(self, loads: Array) -> Array:
        """w [node, load] under the nodal forces `loads` [node, load]. It is zero at the front and beyond."""
        front = self.mesh.ray_count
        face = slice(self.mesh.first_front_node + front, None)
        opening = np.zeros_like(loads)
        opening[face] = cho_solve(cho_factor(self.face_stiffness[front:, front:]), loads[face])
        return opening

    def fields(self, harmonic: Harmonic, opening: Array) -> Array:
        """[node, (U_X, U_Y, U_Z, OPENING), load], by back substitution through the layers that were stored."""
        node_count, load_count = opening.shape
        displacements = np.zeros((3 * node_count, load_count))
        for eliminated, kept, root, coupling in reversed(self.eliminations[harmonic]):
            known = np.concatenate([displacements[kept], opening[self.mesh.first_front_node :]])[: coupling.shape[1]]
            displacements[eliminated] = -solve_triangular(root, coupling @ known, trans="T", lower=True)
        return np.concatenate([displacements.reshape(node_count, 3, load_count), opening[:, None]], axis=1)


def condense(wall: Wall, mesh: FlawMesh, harmonics: Sequence[Harmonic], first_stored_layer: int) -> CondensedTube:
    """Eliminate all the displacements. Those from `first_stored_layer` inwards can be recovered."""
    size = len(mesh.coordinates) - mesh.first_front_node
    face_stiffness = np.zeros((size, size))
    eliminations: dict[Harmonic, list[_Elimination]] = {harmonic: [] for harmonic in harmonics}
    # The stiffness that the layers so far leave on their last ring: [its u, its u and then the w met so far].
    carried = {harmonic: np.zeros((0, 0)) for harmonic in harmonics}

    for layer, elements in enumerate(mesh.layers):
        nodes, stiffness = _layer_stiffness(wall, mesh, elements)
        unknowns = (3 * nodes[:, None] + np.arange(3)).ravel()
        count = len(unknowns)
        is_last = layer == len(mesh.layers) - 1
        kept = 0 if is_last else count // (DEGREE + 1)
        eliminated = count - kept
        on_face = layer >= mesh.first_face_layer
        openings = nodes[-1] + 1 - mesh.first_front_node if on_face else 0  # met so far, ending with the layer's own

        s_uu = stiffness[:, :, :OPENING, :, :OPENING].reshape(3, count, count)
        s_uw = stiffness[:, :, :OPENING, :, OPENING].reshape(3, count, len(nodes))
        s_ww = stiffness[0, :, OPENING, :, OPENING]
        if on_face:
            own = slice(openings - len(nodes), openings)
            face_stiffness[own, own] += sum(harmonic.weight for harmonic in harmonics) * s_ww

        for index, harmonic in enumerate(harmonics):
            powers = harmonic.order ** np.arange(3)
            equations = np.zeros((count, count + openings))  # [u, u and then w]
            equations[:, :count] = np.tensordot(powers, s_uu, 1)
            if on_face:
                equations[:, -len(nodes) :] = np.tensordot(powers, s_uw, 1)
            _add_carried(equations, carried[harmonic])
            if is_last and index < RIGID_HARMONICS:
                equations[U_Y, U_Y] *= 2  # a spring at one node stops the rigid motion, and stays unloaded

            root = cholesky(equations[:eliminated, :eliminated], lower=True, check_finite=False)
            coupling = solve_triangular(root, equations[:eliminated, eliminated:], lower=True, check_finite=False)
            relief = coupling.T @ coupling
            carried[harmonic] = equations[eliminated:, eliminated:] - relief[:kept]
            face_stiffness[:openings, :openings] -= harmonic.weight * relief[kept:, kept:]
            if layer >= first_stored_layer:
                step = _Elimination(unknowns[:eliminated], unknowns[eliminated:], root, coupling)
                eliminations[harmonic].append(step)
    return CondensedTube(mesh, face_stiffness, eliminations)


def _add_carried(equations: Array, carried: Array) -> None:
    """Add the previous layers' stiffness, whose displacements and openings both come first among this layer's."""
    shared, first_opening = len(carried), len(equations)
    between_displacements, with_openings = carried[:, :shared], carried[:, shared:]
    equations[:shared, :shared] += between_displacements
    equations[:shared, first_opening : first_opening + with_openings.shape[1]] += with_openings


def _moduli_by_power(wall: Wall) -> Array:
    """strain . HOOKE strain is quadratic in n. Its coefficients are [power of n, field, operator, field, operator]."""
    constant = strain_operator(wall, 0)
    by_power = [constant, strain_operator(wall, 1) - constant]
    products = np.einsum("isfa,st,jtgb->ijfagb", by_power, HOOKE, by_power, optimize=True)
    return np.array([products[0, 0], products[0, 1] + products[1, 0], products[1, 1]])


def _layer_stiffness(wall: Wall, mesh: FlawMesh, elements: Rows) -> tuple[Rows, Array]:
    """The layer's nodes in rising order, and its stiffness [power of n, node, field, node, field]."""
    nodes = np.unique(elements)
    shapes, x, area = mesh.gauss_points(elements)
    radius = wall.radius(x)
    shapes[:, :, OVER_R] /= radius[..., None]
    integrals = np.einsum("eq,eqam,eqbn->eambn", area * radius, shapes, shapes, optimize=True)
    blocks = np.einsum("pfagb,eambn->emnpfg", _moduli_by_power(wall), integrals, optimize=True)

    stiffness = np.zeros((3, len(nodes), 4, len(nodes), 4))
    for own, block in zip(np.searchsorted(nodes, elements), blocks, strict=True):
        stiffness[:, own[:, None], :, own, :] += block

    held = np.flatnonzero(mesh.coordinates[nodes, 1] < ON_SYMMETRY_PLANE * mesh.half_length)  # there u_z = 0
    stiffness[:, held, U_Z] = 0
    stiffness[:, :, :, held, U_Z] = 0
    stiffness[0, held, U_Z, held, U_Z] = 1
    return nodes, stiffness
