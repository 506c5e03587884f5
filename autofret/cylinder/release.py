"""Release of the pressure, and the machining that continues it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from autofret.cylinder.controls import Pressure
from autofret.cylinder.loading import Loaded
from autofret.cylinder.newton import follow
from autofret.cylinder.recovery import recover, share_above
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State, Wall
from autofret.materials.elasticity import Elasticity
from autofret.materials.reverse import Branch
from autofret.materials.stress import ContinuedRelease, DeformationLaw, Points, hooke, split, von_mises
from autofret.numerics import Array, Batched, Rows, quietly


class ResidualPoints(Points):
    """Points after release, with what they remember. Arrays are shaped (cases, points), or (3, cases, points)."""

    loaded: Points  # the same points under the autofrettage pressure
    elasticity: Elasticity  # on release and in service
    elastic_range: Array  # [MPa], of the release
    bauschinger_factor: Array
    reverse_excess: Array  # smooth through the wall, and positive where a point has yielded in reverse
    centre: Array  # in service a point yields when the von Mises stress of (stress - centre) reaches `reach`
    reach: Array

    def columns(self, chosen: Rows) -> ResidualPoints:
        """Some of the points of every case, with what service needs of them."""
        points = ResidualPoints(self.strain[..., chosen], self.stress[..., chosen])
        points.centre, points.reach = self.centre[..., chosen], self.reach[..., chosen]
        youngs = np.full_like(self.reach, self.elasticity.youngs_modulus)
        poisson = self.elasticity.poisson_ratio
        if np.shape(poisson) == self.reach.shape:  # each point's own, under flow theory
            poisson = poisson[..., chosen]
        points.elasticity = Elasticity(youngs[..., chosen], poisson)
        return points


class Residual(ABC):
    """Tubes after release, by whatever theory: `state` on the wall that remains, and its material points `inside`."""

    tube: Tube
    state: State
    inside: ResidualPoints

    @abstractmethod
    def at(self, radii: Array) -> ResidualPoints:
        """The points at undeformed radii shaped (cases, points)."""

    def reverse_zone(self, surfaces: ResidualPoints) -> Array:
        """The fraction of the wall that has yielded in reverse. `surfaces` starts and ends with them."""
        return share_above(self.state.wall, self.inside.reverse_excess, surfaces.reverse_excess)


class _Reversal(Batched):
    """The reverse curves of loaded points. `offset` moves the strains from which the release is measured."""

    def __init__(self, tube: Tube, loaded: Points, offset: Array | None = None) -> None:
        self.loaded = loaded if offset is None else Points(loaded.strain + offset, loaded.stress)
        self.plane_stress = tube.wall.ends == "plane-stress"
        self.branch = Branch(tube.curve, tube.rule, split(loaded.strain)[2])
        self.law = DeformationLaw(self.branch, tube.curve.yield_strain, self.loaded)

    def excess(self, points: Points) -> Array:
        """The release's von Mises stress, had it been elastic, over the elastic range, less 1."""
        strain = points.strain - self.loaded.strain
        radial_stress = points.stress[0] - self.loaded.stress[0]
        trial = hooke(self.branch.elasticity, radial_stress, strain[1], None if self.plane_stress else strain[2])
        return np.asarray(von_mises(trial) / self.branch.elastic_range - 1)

    def residual(self, points: Points, before: ResidualPoints | None = None) -> ResidualPoints:
        """`points` with their memory. `before` are the same points ahead of machining."""
        branch, residual = self.branch, ResidualPoints(points.strain, points.stress)
        residual.loaded, residual.elasticity = self.loaded, branch.elasticity
        residual.elastic_range, residual.bauschinger_factor = branch.elastic_range, branch.bauschinger_factor
        excess, deepest = self.excess(points), points.stress
        if before:  # a point that went back has already used up a part of its range
            deepest = np.where(excess >= before.reverse_excess, points.stress, before.stress)
            excess = np.maximum(excess, before.reverse_excess)
        residual.reverse_excess = excess
        residual.centre = deepest * (excess > 0)
        residual.reach = np.where(excess > 0, branch.elastic_range, branch.peak_stress)
        return residual


class Released(Residual):
    """Each point unloads along its own reverse curve, and the summed stresses balance on the final shape.

    The change of stress follows Hencky's law with the point's `Branch`, so the release should be nearly proportional to
    the loading. With a `state` from another method of solution, nothing is solved here.
    """

    @quietly
    def __init__(self, loaded: Loaded, guess: State | None = None, state: State | None = None) -> None:
        self.tube, self.loaded = loaded.tube, loaded
        self._reversal, self._is_given = _Reversal(self.tube, loaded.inside), state is not None
        if state:
            self.state = state
            return
        guess = guess or self.tube.pushed(loaded.state, -loaded.state.pressure)
        self.state = follow(self._reversal.law, Pressure(0.0), loaded.state, guess)
        self.state.set_pressure(0.0)

    @cached_property
    @quietly
    def inside(self) -> ResidualPoints:  # type: ignore[override]
        """A search for the bore's stress never asks for these."""
        law, state = self._reversal.law, self.state
        if self._is_given:
            return self._reversal.residual(recover(state, law, state.wall.points))
        strain = state.strain
        return self._reversal.residual(Points(strain, law.respond(strain)[0]))

    @quietly
    def at(self, radii: Array) -> ResidualPoints:
        reversal = _Reversal(self.tube, self.loaded.at(radii))
        return reversal.residual(recover(self.state, reversal.law, radii, (self.loaded.state, reversal.loaded)))


class Machined(Residual):
    """The release goes on, on the wall that remains, until its new surfaces are free."""

    @quietly
    def __init__(self, released: Residual, wall: Wall) -> None:
        self.tube, self.released = released.tube.on(wall), released
        self.start, before = released.state.moved_to(wall), released.at(wall.points)
        # The new elements' strains miss those of their points by a mesh error, which must not turn into stress.
        start = Points(self.start.strain, before.stress)
        reversal = _Reversal(self.tube, before.loaded, start.strain - before.strain)
        law = ContinuedRelease(reversal.branch, reversal.loaded, start)
        self.state = follow(law, Pressure(0.0), self.start)
        self.state.set_pressure(0.0)
        strain = self.state.strain
        self.inside = reversal.residual(Points(strain, law.respond(strain)[0]), before)

    @quietly
    def at(self, radii: Array) -> ResidualPoints:
        before = self.released.at(radii)
        reversal = _Reversal(self.tube, before.loaded)
        law = ContinuedRelease(reversal.branch, before.loaded, before)
        return reversal.residual(recover(self.state, law, radii, (self.start, before)), before)
