"""Elastic reloading of a released tube, each point with its own reduced modulus."""

import numpy as np

from autofret.cylinder.closed_forms import lame_stress
from autofret.cylinder.controls import Pressure, factor_to_yield
from autofret.cylinder.newton import follow
from autofret.cylinder.release import Residual, ResidualPoints
from autofret.cylinder.wall import Places
from autofret.materials.stress import ElasticLaw, Points, hooke, von_mises
from autofret.numerics import Array, quietly


class Reloaded:
    """A residual state under a bore pressure [MPa], whether or not that is within the elastic limit."""

    @quietly
    def __init__(self, residual: Residual, pressure: Array) -> None:
        self.residual, self.pressure = residual, pressure
        tube, start, inside = residual.tube, residual.state, residual.inside
        law = ElasticLaw(inside.elasticity, tube.curve.yield_strain, inside)
        self.state = follow(
            law, Pressure(pressure), start, tube.pushed(start, pressure, inside.elasticity.youngs_modulus)
        )
        self.state.set_pressure(pressure)
        self.inside_stress = law.respond(self.state.strain)[0]

    @quietly
    def at(self, radii: Array, before: ResidualPoints) -> Points:
        """The points at `radii`, whose residual state is `before`."""
        state, start = self.state, self.residual.state
        places = Places(state.wall, radii)
        radial = places.nodal(state.radial_stress - start.radial_stress)
        hoop = places.nodal(state.hoop_strain - start.hoop_strain)
        axial = None if state.wall.ends == "plane-stress" else state.axial_strain - start.axial_strain
        change = hooke(before.elasticity, radial, hoop, axial)
        poisson, youngs = before.elasticity.poisson_ratio, before.elasticity.youngs_modulus
        strain = ((1 + poisson) * change - poisson * change.sum(axis=0)) / youngs
        return Points(before.strain + strain, before.stress + change)

    def peak_von_mises(self, kinks: Array) -> Array:
        """The highest von Mises stress at the material points, the surfaces and the radii `kinks`."""
        wall = self.state.wall
        radii = np.concatenate([wall.surfaces, np.clip(kinks, wall.inner, wall.outer)], axis=1)
        stress = np.concatenate([self.inside_stress, self.at(radii, self.residual.at(radii)).stress], axis=-1)
        return np.asarray(von_mises(stress).max(axis=1, keepdims=True))


@quietly
def elastic_limit(residual: Residual, surfaces: ResidualPoints) -> Array:
    """The lowest pressure [MPa] at which a point yields again. `surfaces` are the bore's and the outside's points.

    Lame's stresses give a first estimate. The wall is solved there, and its stresses scaled the rest of the way.

    A point in the reverse zone yields when its stress has changed by its elastic range from the deepest point of its
    release. Any other does when its von Mises stress reaches its earlier peak, or the yield stress if that is higher.
    """
    wall, inside = residual.state.wall, residual.inside
    radii = wall.current(residual.state.displacement)[:, :: wall.elements]
    unit = lame_stress(radii, radii[:, :1], radii[:, 1:], wall.ends, residual.tube.curve.elasticity.poisson_ratio)
    estimate = factor_to_yield(surfaces.stress - surfaces.centre, unit, surfaces.reach).min(axis=1, keepdims=True)
    estimate = np.maximum(estimate, 1e-3 * surfaces.reach[:, :1] / von_mises(unit)[:, :1])
    reloaded = Reloaded(residual, estimate)
    factors = [
        factor_to_yield(points.stress - points.centre, stress - points.stress, points.reach).min(axis=1, keepdims=True)
        for points, stress in (
            (inside, reloaded.inside_stress),
            (surfaces, reloaded.at(wall.surfaces, surfaces).stress),
        )
    ]
    return np.asarray(estimate * np.maximum(np.minimum(*factors), 0.0))
