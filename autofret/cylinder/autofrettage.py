"""One autofrettage of a batch of tubes: load, release, machining and service, each solved when first asked for."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from autofret.cylinder.burst import plainly_safe
from autofret.cylinder.collapse import collapse
from autofret.cylinder.finishing import stock_errors, wall_to_finish
from autofret.cylinder.loading import Errors, Loaded, first_yield_pressure, not_converged, overstrain
from autofret.cylinder.method import Method
from autofret.cylinder.release import Residual, ResidualPoints
from autofret.cylinder.service import Reloaded, elastic_limit
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.errors import CollapseError
from autofret.materials.curves import Curve
from autofret.materials.stress import Points, split, von_mises
from autofret.numerics import Array, Batched, quietly, unless_failed

SURFACES = np.array([0.0, 1.0])
FINER = 3  # the error estimate's mesh has this many times the elements
_CHECKS = np.linspace(0, 1, 101)  # where the meshes are compared: the default profile, which then serves twice
_CLOSE_CHECKS = np.concatenate([_CHECKS, np.geomspace(2e-5, 0.1, 80)])  # for a bore with steep fields or small elements


class Workpiece(Batched):
    """Tubes as ordered: with their finished wall, their service pressure and the method that solves them."""

    def __init__(
        self,
        tube: Tube,
        method: Method,
        machined: Wall | None = None,
        service: Array | None = None,
        finished: Array | None = None,
        von_mises: Curve | None = None,
    ) -> None:
        self.tube = tube
        self.method = method
        self.machined = machined  # the wall that remains; with `finished`, a first guess at it
        self.service = service  # pressure [MPa]
        self.finished = finished  # the inner and outer radius on the drawing [mm], shaped (cases, 2); NaN for none
        self.von_mises = von_mises  # the curve under that criterion, if the tube's own is another

    def repeated(self, count: int) -> Workpiece:
        """`count` copies of the first case."""
        return self.take(np.zeros(count, dtype=np.intp))

    def remeshed(self, elements: int, rough: bool = False) -> Workpiece:
        """The same workpieces with this many elements. For `rough`, see `Wall.remeshed`."""
        tube = self.tube.on(self.tube.wall.remeshed(elements, rough))
        machined = self.machined.remeshed(elements, rough) if self.machined else None
        return Workpiece(tube, self.method, machined, self.service, self.finished, self.von_mises)


class Autofrettage:
    """Workpieces under a load. Values are shaped (cases, 1), and NaN for a case that failed; `errors` says why.

    `loaded_points`, `residual_points` and `service_points` lie at `fractions` of the wall, which run from 0 to 1.

    `measure` is pressure [MPa], overstrain, bore_strain or outer_strain. All but incompressible, and released
    elastically, this tube has the pressure and the residual bore hoop stress of `Classical`:

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(210_000, 0.4999), yield_stress=240, plastic_modulus=0)
    >>> tube = Tube(Wall(column(100), column(200), 64, "plane-strain", finite=False), curve, Kinematic(curve))
    >>> done = Autofrettage(Workpiece(tube, Method()), "overstrain", column(0.5))
    >>> round(done.loaded.state.pressure.item()), round(done.residual_points.stress[1, 0, 0].item())
    (173, -184)
    """

    def __init__(
        self,
        workpiece: Workpiece,
        measure: str,
        target: Array,
        fractions: Array = SURFACES,
        near: Autofrettage | None = None,
    ) -> None:
        self.workpiece, self.tube, self._near = workpiece, workpiece.tube, near
        self.measure, self.target, self.fractions = measure, target, fractions
        start = near.loaded.state if near else None
        self.loaded: Loaded
        self.load_errors: Errors
        self.loaded, self.load_errors = workpiece.method.load(self.tube, measure, target, start)

    @cached_property
    def release_errors(self) -> Errors:
        """Of the load, the release and any machining. Of two errors of a case, the earlier stage's stays."""
        short = {} if self.workpiece.finished is None else stock_errors(self.released.state, self.workpiece.finished)
        return failures("release", self.residual_points.stress[1]) | short | self.load_errors

    @cached_property
    def limit_errors(self) -> Errors:
        """Those, and of the reloading to the elastic limit."""
        return failures("reloading", self.elastic_limit) | self.release_errors

    def errors(self, released: bool) -> Errors:
        """Of the load alone or, if `released`, of every stage. A case has that of the first stage in which it fails."""
        found = failures("loading", self.loaded_points(released).stress[1])
        if not released:
            return found | self.load_errors
        if (service := self.workpiece.service) is not None:
            found |= failures("service", self.service_points.stress[1])
            for row in np.flatnonzero(np.isnan(self.reloaded.state.pressure) & (service > self.elastic_limit)).tolist():
                found[row] = _bursts(service[row, 0], self.elastic_limit[row, 0])
        return found | self.limit_errors

    @cached_property
    @quietly
    def overstrain(self) -> Array:
        """(c - a)/(b - a), where c is the undeformed radius that just yields."""
        if self.measure == "overstrain":
            return unless_failed(self.target, self.loaded.state.pressure)
        return overstrain(self.tube, self.loaded.state)

    @cached_property
    def yield_pressure(self) -> Array:
        """The pressure [MPa] of first yield, before any machining."""
        return first_yield_pressure(self.tube)

    @cached_property
    def untreated_limit(self) -> Array:
        """The pressure of first yield of the final wall without autofrettage."""
        return first_yield_pressure(self.finished_tube) if self.workpiece.machined else self.yield_pressure

    def loaded_points(self, released: bool = False) -> Points:
        """In the wall as it was before any machining. The release of that wall finds them too, if it is wanted."""
        return self.residual_points.loaded if released and not self.workpiece.machined else self._loaded_points

    @cached_property
    def _loaded_points(self) -> Points:
        return self.loaded.at(self.tube.wall.radii(self.fractions))

    @cached_property
    def released(self) -> Residual:
        """Before any machining."""
        return self.workpiece.method.release(self.loaded, self._near.released.state if self._near else None)

    @cached_property
    def final_wall(self) -> Wall:
        """The undeformed wall that remains after any machining."""
        planned, finished = self.workpiece.machined or self.tube.wall, self.workpiece.finished
        if finished is None:
            return planned
        if self._near:
            return self._near.final_wall.remeshed(planned.elements)
        return wall_to_finish(self.workpiece.method, self.released, planned, finished)

    @property
    def finished_tube(self) -> Tube:
        return self.tube.on(self.final_wall) if self.workpiece.machined else self.tube

    @cached_property
    def residual(self) -> Residual:
        """After any machining."""
        workpiece = self.workpiece
        return workpiece.method.machine(self.released, self.final_wall) if workpiece.machined else self.released

    @cached_property
    def residual_points(self) -> ResidualPoints:
        """In the final wall, after release and any machining."""
        points = self.residual.at(self.final_wall.radii(self.fractions))
        # A tube that never yielded keeps nothing; what the solver leaves there is rounding.
        if len(elastic := np.flatnonzero(self.overstrain == 0)):
            points.stress[:, elastic] = unless_failed(0.0, points.stress[:, elastic])
            points.strain[:, elastic] = unless_failed(0.0, points.strain[:, elastic])
        return points

    @cached_property
    @quietly
    def reverse_zone(self) -> Array:
        """The fraction of the final wall that has yielded in reverse."""
        return self.residual.reverse_zone(self.residual_points)

    @cached_property
    def elastic_limit(self) -> Array:
        """The lowest pressure [MPa] at which the finished tube yields again."""
        surfaces = self.residual_points.columns(np.array([0, -1]))
        limit = elastic_limit(self.residual, surfaces)
        if not self.workpiece.machined:  # which is exact for a release that was elastic
            limit = np.minimum(limit, np.maximum(self.loaded.state.pressure, self.yield_pressure))
        return np.where(self.overstrain == 0, self.untreated_limit, limit)

    @cached_property
    def kinks(self) -> Array:
        """The radii of the plastic and the reverse front, shaped (cases, 2). Machining may have cut the first away."""
        fronts = self.tube.wall.radii(self.overstrain), self.final_wall.radii(self.reverse_zone)
        return np.concatenate(fronts, axis=1)

    @cached_property
    def reloaded(self) -> Reloaded:
        assert self.workpiece.service is not None
        return Reloaded(self.residual, self.workpiece.service)

    @cached_property
    def service_points(self) -> Points:
        """In the final wall at the service pressure. They hold only up to `elastic_limit`."""
        return self.reloaded.at(self.final_wall.radii(self.fractions), self.residual_points)

    @cached_property
    def service_peak(self) -> Array:
        """The highest von Mises stress in the wall at the service pressure."""
        return self.reloaded.peak_von_mises(self.kinks)

    def finished_collapse_pressure(self, service: Array) -> Array:
        """The collapse pressure [MPa] of the finished wall; NaN where the pressure `service` is plainly below it."""
        tube, limit = self.finished_tube, np.full(service.shape, np.nan)
        if len(rows := np.flatnonzero(service > np.maximum(plainly_safe(tube), self.elastic_limit))):
            limit[rows] = collapse(tube.take(rows)).pressure
        return limit

    def residual_over_yield(self) -> Array:
        """The highest residual von Mises stress over the flow stress of isotropic hardening; 0 if far below it."""
        curve, highest = self.tube.curve, np.zeros_like(self.tube.wall.inner)
        for points in (self.residual_points, self.residual.inside):
            if ((stress := von_mises(points.stress)) > curve.yield_stress).any():
                travelled = split(points.loaded.strain)[2] + split(points.strain - points.loaded.strain)[2]
                ratio = stress / curve(travelled + curve.yield_strain)[0]
                highest = np.maximum(highest, ratio.max(axis=1, keepdims=True))
        return highest

    @quietly
    def estimated_error(self, released: bool) -> Array:
        """A bound [MPa] on the mesh's error in any stress; NaN if the finer mesh has no solution, as at collapse.

        The error falls with the square of the element's width, so the difference from the finer mesh is 8/9 of it. The
        factor 2.2 and the last term cover where the fronts fall in their elements, and the solver's tolerance.
        """
        wall = self.tube.wall
        checks = _CLOSE_CHECKS if wall.ends == "plane-stress" or wall.elements > len(_CHECKS) else _CHECKS
        finer = Autofrettage(
            self.workpiece.remeshed(FINER * wall.elements, rough=True), self.measure, self.target, near=self
        )
        coarse, fine = self._stresses_at(checks, released), finer._stresses_at(checks, released)
        difference = np.abs(coarse - fine).max(axis=(0, 2))[:, None]
        yielded = np.minimum(von_mises(coarse[:3]).max(axis=1, keepdims=True), self.tube.curve.yield_stress)
        return np.asarray(2.2 * difference + yielded * (0.5 * wall.spacing**2 * (self.overstrain > 0) + 1e-5))

    def _stresses_at(self, fractions: Array, released: bool) -> Array:
        known = np.array_equal(self.fractions, fractions)
        if not released:
            return (self.loaded_points() if known else self.loaded.at(self.tube.wall.radii(fractions))).stress
        points = self.residual_points if known else self.residual.at(self.final_wall.radii(fractions))
        return np.concatenate([points.loaded.stress, points.stress])


def failures(stage: str, values: Array) -> Errors:
    """An error for each case whose `values`, shaped (cases, points), are not all finite.

    >>> list(failures("release", np.array([[1.0, 2.0], [1.0, np.nan]])))
    [1]
    """
    return {row: not_converged(stage) for row in np.flatnonzero(~np.isfinite(values).all(axis=1)).tolist()}


def _bursts(service: float, limit: float) -> CollapseError:
    return CollapseError(
        f"service.pressure = {service:g} MPa is far above the elastic limit, {limit:.4g} MPa, and the tube cannot "
        "carry it; lower it, or check its unit"
    )
