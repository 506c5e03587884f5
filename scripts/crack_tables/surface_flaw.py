"""One semi-elliptical axial surface flaw in a long tube with free ends, by three-dimensional elasticity.

The model is a quarter of the tube: finite elements in the flaw's plane (`flaw_mesh`) times a Fourier series round the
circumference (`harmonics`), reduced to the stiffness of the crack's face (`condensation`).

The pressure (x/a)^n on the face gives the load vector f_n, and the displacements solve S u_n = f_n. Let one node of the
front advance along its ray, so that the flaw's area A grows. As for the long crack, K at that node follows from

    K_n K_0 = E' d(f_n . u_0)/dA = E' (df_n/dA . u_0 + df_0/dA . u_n - u_n . dS/dA u_0).

The derivatives with respect to the nodes' positions are exact. They are integrals over the elements that move.

In `einsum`, e is an element, q a Gauss point, m a node, f and g are fields, k and l directions, and n is the load.
"""

from __future__ import annotations

import functools
import math

import numpy as np

from autofret.numerics import Array, Rows
from scripts.crack_tables.condensation import CondensedTube, condense
from scripts.crack_tables.flaw_mesh import DEEPEST_RAY, SURFACE_RAY, FlawMesh, mesh_flaw
from scripts.crack_tables.harmonics import OVER_R, sample_series, strain_operator
from scripts.crack_tables.quadrilaterals import DEGREE, VALUE, GaussPoints
from scripts.crack_tables.wall import HOOKE, PLANE_STRAIN_MODULUS, Wall

POWERS = np.arange(4)  # n, of the pressures (x/a)^n

HIGHEST_ORDER = 10.0  # of the Fourier series, over (outer radius / finest element)
FACE_GAUSS_POINTS = 16  # along each side of an element
MOVING_LAYERS = 3  # on either side of the front; all but the outermost move as one with it
SMALL_FLAW = 1e-3  # the longer semi-axis of a flaw to which the wall is a half space
HALF_SPACE = Wall.of_tube("bore", 1.1)
IN_PLANE = slice(VALUE)  # D_DX and D_DZ


def shape_factor(a_over_c: float) -> float:
    """Q = 1 + 1.464 min(a/c, c/a)^1.65, close to the square of the ellipse's complete integral of the second kind."""
    return 1 + 1.464 * math.pow(min(a_over_c, 1 / a_over_c), 1.65)


def influence_coefficients(wall: Wall, depth: float, a_over_c: float) -> Array:
    """Gn = K_n / sqrt(pi a / Q) as [(deepest point, surface point), n], where 0 < a = `depth` < 1."""
    mesh = mesh_flaw(depth, depth / a_over_c, wall.outer_radius)
    intensities = _stress_intensities(wall, mesh)[[DEEPEST_RAY, SURFACE_RAY]]
    return intensities / math.sqrt(math.pi * depth / shape_factor(a_over_c))


@functools.cache
def half_space_coefficients(a_over_c: float) -> Array:
    """Gn of a flaw that is very small beside the wall's thickness and radius."""
    return influence_coefficients(HALF_SPACE, SMALL_FLAW * min(a_over_c, 1), a_over_c)


def _stress_intensities(wall: Wall, mesh: FlawMesh) -> Array:
    """K [ray, n] along the whole front."""
    harmonics = sample_series(HIGHEST_ORDER * wall.outer_radius / mesh.finest_size)
    tube = condense(wall, mesh, harmonics, first_stored_layer=mesh.first_face_layer - MOVING_LAYERS)

    face = np.concatenate(mesh.layers[mesh.first_face_layer :])
    points = mesh.gauss_points(face, FACE_GAUSS_POINTS)
    forces = points.area[..., None] * (points.x[..., None] / mesh.depth) ** POWERS
    opening = tube.opening(_sum_at_nodes(mesh, face, points.shapes[:, :, VALUE].transpose(0, 2, 1) @ forces))

    driving = _sum_at_nodes(mesh, face, _load_terms(points, forces, opening[face]))
    driving += _stiffness_terms(wall, tube, opening)
    by_ring_and_ray = driving.reshape(*mesh.nodes.shape, len(POWERS))
    layers_from_front = np.abs(np.arange(len(mesh.nodes)) / DEGREE - mesh.first_face_layer)
    ring_velocity = np.clip(MOVING_LAYERS - layers_from_front, 0, 1)
    release = np.einsum("i,jl,ijln->jn", ring_velocity, mesh.normals, by_ring_and_ray)
    products = PLANE_STRAIN_MODULUS * release / mesh.front_lengths[:, None]  # K_n K_0
    intensities: Array = products / np.sqrt(products[:, :1])
    return intensities


def _sum_at_nodes(mesh: FlawMesh, elements: Rows, values: Array) -> Array:
    """From [element, node of the element, ...] to [node, ...]."""
    sums = np.zeros((len(mesh.coordinates), *values.shape[2:]))
    np.add.at(sums, elements, values)
    return sums


def _load_terms(points: GaussPoints, forces: Array, opening: Array) -> Array:
    """df_n . u_0 + df_0 . u_n for a unit move of each node, as [element, node, direction, n].

    The pressure p stays where it is. So, by parts, df . u is the integral of -p (velocity . grad w) over the face.
    """
    slopes = points.shapes[:, :, IN_PLANE] @ opening[:, None]
    work = forces[:, :, None] * slopes[..., :1] + forces[:, :, None, :1] * slopes
    terms: Array = -np.einsum("eqm,eqln->emln", points.shapes[:, :, VALUE], work, optimize=True)
    return terms


def _stiffness_terms(wall: Wall, tube: CondensedTube, opening: Array) -> Array:
    """-u_n . dS u_0 for a unit move of each node, as [node, direction, n].

    This is the integral of Eshelby's tensor times the velocity's gradient, of which the hoop part is r' v_x / r.
    """
    mesh = tube.mesh
    moving = np.concatenate(mesh.layers[mesh.first_face_layer - MOVING_LAYERS : mesh.first_face_layer + MOVING_LAYERS])
    shapes, x, area = mesh.gauss_points(moving)
    radius = wall.radius(x)
    shapes[:, :, OVER_R] /= radius[..., None]

    eshelby = np.zeros((*x.shape, 3, 3, len(POWERS)))
    for harmonic in tube.eliminations:
        gradients = np.einsum("eqkm,emfn->eqkfn", shapes, tube.fields(harmonic, opening)[moving], optimize=True)
        eshelby += harmonic.weight * _mutual_eshelby_tensor(strain_operator(wall, harmonic.order), gradients)

    volume = area * radius
    terms = np.einsum("eq,eqkm,eqkln->emln", volume, shapes[:, :, IN_PLANE], eshelby[:, :, IN_PLANE, IN_PLANE])
    hoop = np.einsum("eq,eqm,eqn->emn", volume, shapes[:, :, OVER_R], eshelby[:, :, OVER_R, OVER_R])
    terms[:, :, 0] += wall.radius_slope * hoop
    return _sum_at_nodes(mesh, moving, terms)


def _mutual_eshelby_tensor(operator: Array, gradients: Array) -> Array:
    """s_n grad u_0 + s_0 grad u_n - (s_n . e_0) I, for stresses s and strains e, as [element, point, k, l, n]."""
    moduli = np.einsum("sfk,st,tgl->kflg", operator, HOOKE, operator, optimize=True)
    stresses = np.einsum("kflg,eqlgn->eqkfn", moduli, gradients, optimize=True)
    pairs = np.einsum("eqkfn,eqlf->eqkln", stresses, gradients[..., 0], optimize=True)
    pairs += np.einsum("eqkf,eqlfn->eqkln", stresses[..., 0], gradients, optimize=True)
    tensor: Array = pairs - np.einsum("eqiin,kl->eqkln", pairs, np.eye(3)) / 2
    return tensor
