"""One autofrettage of a batch of tubes: load, release, machining and service, each solved when first asked for."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from autofret.cylinder.loading import Errors, Loaded, first_yield_pressure, not_converged, overstrain
from autofret.cylinder.method import Method
from autofret.cylinder.release import Residual, ResidualPoints
from autofret.cylinder.service import Reloaded, elastic_limit
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.errors import CollapseError
from autofret.materials.stress import Points, von_mises
from autofret.numerics import Array, Batched, Mask, quietly

SURFACES = np.array([0.0, 1.0])
FINER = 3  # the error estimate's mesh has this many times the elements
_CHECKS = np.linspace(0, 1, 101)  # where the meshes are compared: the default profile, which then serves twice
_CLOSE_CHECKS = np.concatenate([_CHECKS, np.geomspace(2e-5, 0.1, 80)])  # for a bore with steep fields or small elements


class Process(Batched):
    """Tubes, and all that is done to them but the autofrettage load."""

    def __init__(self, tube: Tube, method: Method, machined: Wall | None = None, service: Array | None = None) -> None:
        self.tube = tube
        self.method = method
        self.machined = machined  # the wall that remains
        self.service = service  # pressure [MPa]

    @property
    def final_wall(self) -> Wall:
        return self.machined or self.tube.wall

    def repeated(self, count: int) -> Process:
        """`count` copies of the first case."""
        return self.take(np.zeros(count, dtype=np.intp))

    def remeshed(self, elements: int, rough: bool = False) -> Process:
        tube = self.tube.on(self.tube.wall.remeshed(elements, rough))
        tube.identity = self.tube.identity
        return Process(tube, self.method, self.machined and self.machined.remeshed(elements, rough), self.service)


class Cycle:
    """Values are shaped (cases, 1), and NaN for a case that has an entry in `errors`.

    `loaded_points`, `residual_points` and `service_points` lie at `fractions` of the wall, which run from 0 to 1.
    """

    def __init__(
        self, process: Process, measure: str, target: Array, fractions: Array = SURFACES, near: Cycle | None = None
    ) -> None:
        self.process, self.measure, self.target, self.fractions, self._near = process, measure, target, fractions, near
        self.tube = process.tube
        self.loaded: Loaded
        self.errors: Errors
        self.loaded, self.errors = process.method.load(self.tube, measure, target, near.loaded.state if near else None)

    def _checked(self, stage: str, stress: Array) -> None:
        for row in np.flatnonzero(~np.isfinite(np.add.reduce(stress[1], axis=-1))):
            self.errors.setdefault(int(row), not_converged(stage))

    @property
    def solved(self) -> Mask:
        """Of the stages asked for so far, shaped (cases,)."""
        solved = np.ones(self.tube.wall.cases, dtype=bool)
        solved[list(self.errors)] = False
        return solved

    @cached_property
    @quietly
    def overstrain(self) -> Array:
        if self.measure == "overstrain":
            return self.target + 0 * self.loaded.state.pressure
        return overstrain(self.tube, self.loaded.state)

    @cached_property
    def yield_pressure(self) -> Array:
        return first_yield_pressure(self.tube)

    @cached_property
    def untreated_limit(self) -> Array:
        """The pressure of first yield of the final wall without autofrettage."""
        machined = self.process.machined
        return first_yield_pressure(self.tube.on(machined)) if machined else self.yield_pressure

    @cached_property
    def loaded_points(self) -> Points:
        """In the wall as it was before any machining."""
        if not self.process.machined and "residual_points" in self.__dict__:
            return self.residual_points.loaded
        points = self.loaded.at(self.tube.wall.radii(self.fractions))
        self._checked("loading", points.stress)
        return points

    @cached_property
    def released(self) -> Residual:
        """Before any machining."""
        return self.process.method.release(self.loaded, self._near.released.state if self._near else None)

    @cached_property
    def residual(self) -> Residual:
        """After any machining."""
        machined = self.process.machined
        return self.process.method.machine(self.released, machined) if machined else self.released

    @cached_property
    def residual_points(self) -> ResidualPoints:
        points = self.residual.at(self.process.final_wall.radii(self.fractions))
        self._checked("release", points.stress)
        # A tube that never yielded keeps nothing; what the solver leaves there is rounding.
        if len(elastic := np.flatnonzero(self.overstrain == 0)):
            points.stress[:, elastic] *= 0
            points.strain[:, elastic] *= 0
        return points

    @cached_property
    @quietly
    def reverse_zone(self) -> Array:
        return self.residual.reverse_zone(self.residual_points)

    @cached_property
    def elastic_limit(self) -> Array:
        surfaces = self.residual_points.columns(np.array([0, -1]))
        limit = elastic_limit(self.residual, surfaces)
        if not self.process.machined:  # which is exact for a release that was elastic
            limit = np.minimum(limit, np.maximum(self.loaded.state.pressure, self.yield_pressure))
        limit = np.where(self.overstrain == 0, self.untreated_limit, limit)
        self._checked("reloading", np.array([limit, limit]))
        return limit

    @cached_property
    def kinks(self) -> Array:
        """The radii of the plastic and the reverse front, shaped (cases, 2). Machining may have cut the first away."""
        fronts = self.tube.wall.radii(self.overstrain), self.process.final_wall.radii(self.reverse_zone)
        return np.concatenate(fronts, axis=1)

    @cached_property
    def reloaded(self) -> Reloaded:
        assert self.process.service is not None
        return Reloaded(self.residual, self.process.service)

    @cached_property
    def service_points(self) -> Points:
        points = self.reloaded.at(self.process.final_wall.radii(self.fractions), self.residual_points)
        for row in np.flatnonzero(
            np.isnan(self.reloaded.state.pressure) & (self.reloaded.pressure > self.elastic_limit)
        ):
            self.errors.setdefault(int(row), _bursts(self.reloaded.pressure[row, 0], self.elastic_limit[row, 0]))
        self._checked("service", points.stress)
        return points

    @cached_property
    def service_peak(self) -> Array:
        """The highest von Mises stress in the wall at the service pressure."""
        return self.reloaded.peak_von_mises(self.kinks)

    @quietly
    def estimated_error(self, released: bool) -> Array:
        """A bound [MPa] on the mesh's error in any stress; NaN if the finer mesh has no solution, as at collapse.

        The error falls with the square of the element's width, so the difference from the finer mesh is 8/9 of it. The
        factor 2.2 and the last term cover where the fronts fall in their elements, and the solver's tolerance.
        """
        wall = self.tube.wall
        checks = _CLOSE_CHECKS if wall.ends == "plane-stress" or wall.elements > len(_CHECKS) else _CHECKS
        finer = Cycle(self.process.remeshed(FINER * wall.elements, rough=True), self.measure, self.target, near=self)
        coarse, fine = self._stresses_at(checks, released), finer._stresses_at(checks, released)
        difference = np.abs(coarse - fine).max(axis=(0, 2))[:, None]
        yielded = np.minimum(von_mises(coarse[:3]).max(axis=1, keepdims=True), self.tube.curve.yield_stress)
        return np.asarray(2.2 * difference + yielded * (0.5 * wall.spacing**2 * (self.overstrain > 0) + 1e-5))

    def _stresses_at(self, fractions: Array, released: bool) -> Array:
        known = np.array_equal(self.fractions, fractions)
        if not released:
            return (self.loaded_points if known else self.loaded.at(self.tube.wall.radii(fractions))).stress
        points = self.residual_points if known else self.residual.at(self.process.final_wall.radii(fractions))
        return np.concatenate([points.loaded.stress, points.stress])


def _bursts(service: float, limit: float) -> CollapseError:
    return CollapseError(
        f"service.pressure = {service:g} MPa is far above the elastic limit, {limit:.4g} MPa, and the tube cannot "
        "carry it; lower it, or check its unit"
    )
