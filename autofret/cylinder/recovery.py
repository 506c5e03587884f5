"""Stresses at any radius, without extrapolating them.

The radial stress and the hoop strain are smooth, and known at the surfaces. The material law is solved at the radius
for the rest, so the von Mises stress never exceeds the curve and the kinks stay sharp.
"""

import numpy as np

from autofret.cylinder.wall import Places, State, Wall
from autofret.materials.stress import Law, Points
from autofret.numerics import Array, Constant, quietly, unless_failed

TOLERANCE = 1e-6
MAX_ITERATIONS = 100
FREE_ITERATIONS = 6


@quietly
def recover(state: State, law: Law, radii: Array, since: tuple[State, Points] | None = None) -> Points:
    """The points at `radii`, shaped (cases, points). `law` is the law of those points. NaN where it has no solution.

    `since` is an earlier state on the same mesh, and its points at `radii`. Only the change is then interpolated.
    """
    places = Places(state.wall, radii)
    if since:
        strain = since[1].strain + places.elemental(state.strain - since[0].strain)
        hoop = since[1].strain[1] + places.nodal(state.hoop_strain - since[0].hoop_strain)
    else:
        strain, hoop = places.elemental(state.strain), places.nodal(state.hoop_strain)
    strain[0] -= hoop - strain[1]
    strain[1] = hoop
    if state.wall.ends != "plane-stress":
        strain[2] = state.axial_strain
    start = since[1].strain[0] if since else 0.0
    return settle(law, strain, places.nodal(state.radial_stress), state.wall.ends == "plane-stress", start)


def settle(law: Law, strain: Array, radial_stress: Array, plane_stress: bool, start: Constant = 0.0) -> Points:
    """Adjust the radial strain of a first guess, and in plane stress the axial, until the law gives `radial_stress`.

    Convergence is judged against the change of radial strain since `start`.

    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.stress import ElasticLaw
    >>> law, guess = ElasticLaw(Elasticity(208_000, 0.3), 0.004), np.array([0, 0.001, 0]).reshape(3, 1, 1)
    >>> settle(law, guess, column(-100), plane_stress=True).stress.ravel().round(1).tolist()  # s_t = E e_t + nu s_r
    [-100.0, 178.0, 0.0]
    """
    points = Points(np.full(strain.shape, np.nan), np.full(strain.shape, np.nan))
    active = np.ones(radial_stress.shape, dtype=bool)
    last_size, damping = np.inf, np.ones(radial_stress.shape)
    for iteration in range(MAX_ITERATIONS):
        stress, tangent = law.respond(strain)
        missing = radial_stress - stress[0]
        step = np.zeros(strain.shape)
        if plane_stress:
            coupling = tangent[0, 2] / tangent[2, 2]
            step[0] = (missing + coupling * stress[2]) / (tangent[0, 0] - coupling * tangent[2, 0])
            step[2] = -(stress[2] + tangent[2, 0] * step[0]) / tangent[2, 2]
        else:
            step[0] = missing / tangent[0, 0]
        size, scale = np.abs(step[0]) + np.abs(step[2]), np.abs(strain[0] - start) + law.strain_scale
        unsettled = size > TOLERANCE * scale
        if (done := active & ~unsettled).any():
            stress += tangent[:, 0] * step[0] + tangent[:, 2] * step[2]
            np.copyto(points.strain, strain + step, where=done)
            np.copyto(points.stress, stress, where=done)
            active &= unsettled
            if not active.any():
                break
        if iteration >= FREE_ITERATIONS:
            damping = np.where(size > 0.8 * last_size, 0.5 * damping, np.minimum(1.5 * damping, 1.0))
            step *= damping
        if plane_stress:  # the tangent of a point that hardly hardens may be all but singular
            step *= np.minimum(1.0, 0.5 * scale / size)
        strain, last_size = strain + step, size
    points.stress[0] = unless_failed(radial_stress, points.stress[1])
    if plane_stress:
        points.stress[2] = unless_failed(0.0, points.stress[1])
    return points


def share_above(wall: Wall, inside: Array, surfaces: Array) -> Array:
    """The fraction of the wall in which a smooth field, given at the material points and the surfaces, is positive.

    >>> wall = Wall(column(10), column(40), 8, "closed", finite=True)
    >>> share_above(wall, 25 - wall.points, 25 - wall.surfaces).round(6).item()
    0.5
    """
    radii = np.concatenate([wall.inner, wall.points, wall.outer], axis=1)
    field = np.concatenate([surfaces[:, :1], inside, surfaces[:, -1:]], axis=1)
    positive, size = np.maximum(field, 0.0), np.abs(field)
    share = (positive[:, 1:] + positive[:, :-1]) / (size[:, 1:] + size[:, :-1] + 1e-300)
    width = np.add.reduce(share * (radii[:, 1:] - radii[:, :-1]), axis=1, keepdims=True)
    return np.asarray(np.minimum(width / (wall.outer - wall.inner), 1.0))
