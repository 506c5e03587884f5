"""The autofrettage of a tube with a cross-bore: load, release and service, at small strain by deformation theory."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from autofret.cylinder.controls import factor_to_yield
from autofret.errors import ConvergenceError
from autofret.materials.curves import Curve
from autofret.materials.curves.base import IntensityCurve
from autofret.materials.reverse import Branch, ReverseRule
from autofret.materials.stress import Points, split, von_mises
from autofret.numerics import Array, gauss_rule, quietly
from autofret.solid.corner_crack import mean_intensity
from autofret.solid.equilibrium import Solver
from autofret.solid.mesh import Fineness, Mesh, Part
from autofret.solid.model import Model
from autofret.solid.recovery import Plane, hoop_of, on_hole_wall
from autofret.solid.response import Elastic, Response
from autofret.solid.stiffness import Assembly
from autofret.solid.surface import wall_points

FINE_POINTS = 601  # of a line on which a peak or a zero is sought
NO_STRESS = 1e-6  # of the yield stress; a residual stress below it is rounding
_ARCS, _ANGLES = 81, 12  # on which the load on a corner crack is averaged


class Hoop(NamedTuple):
    """The hoop stress s_yy [MPa]: under load, after release, and its rise per unit of service pressure."""

    loaded: Array
    residual: Array
    rise: Array


class CrossBore:
    """One part and its material, with the elastic solution. `treated` gives it a pressure.

    The factors are the elastic hoop stress at the corner, and the highest on the hole's wall, over that of the plain
    tube's bore. `peak_distance` [mm] is that one's from the corner.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.textbook import Isotropic
    >>> curve = Bilinear(Elasticity(209_000, 0.3), yield_stress=1000, plastic_modulus=0)
    >>> corner = CrossBore(Part(10, 20, 2, True), curve, Isotropic(curve), Fineness(4, 0.5)).treated(680).corner
    >>> round(corner.loaded.item()), round(corner.residual.item())  # Y - p, and -Y
    (320, -1000)
    """

    @quietly
    def __init__(self, part: Part, curve: Curve, rule: ReverseRule, fineness: Fineness | None = None) -> None:
        self.part, self.curve, self.rule = part, curve, rule
        self.model = Model(Mesh(part, fineness or Fineness.usual(part)))
        self.plane, assembly, elastic = Plane(self.model), Assembly(self.model), Elastic(curve.elasticity)
        self.loading = Solver(assembly)
        unit = curve.yield_stress  # a pressure whose strains are of the size that the solver's tolerance expects
        self.elastic: Array = self.loading.solve(elastic, unit, np.zeros(self.model.size), curve.yield_strain)[0] / unit
        self.release, self.service = (Solver(assembly, self.loading.factor) for _ in range(2))
        self._treated: dict[float, Treated] = {}

        distance, *strains = on_hole_wall(self.model, self.elastic)
        fine = part.thickness * np.linspace(0, 1, FINE_POINTS) ** 2
        at_nodes = wall_points(elastic, curve.yield_strain, 1.0, *strains).stress[:, 0]
        stress = CubicSpline(distance, at_nodes, axis=1)(fine)
        plain = (part.outer**2 + part.inner**2) / (part.outer**2 - part.inner**2)
        self.corner_factor, self.peak_factor = float(stress[1, 0] / plain), float(stress[1].max() / plain)
        self.peak_distance = float(fine[stress[1].argmax()])
        self.yield_pressure = float(curve.yield_stress / von_mises(stress).max())

    def treated(self, pressure: float) -> Treated:
        """After this pressure [MPa]. All pressures lie on one path, so each starts from the nearest that is solved."""
        if pressure not in self._treated:
            known = [one for one in self._treated.values() if one.pressure > self.yield_pressure]
            self._treated[pressure] = Treated(
                self, pressure, min(known, key=lambda one: abs(one.pressure - pressure), default=None)
            )
        return self._treated[pressure]


class Treated:
    """Raises `ConvergenceError` for a pressure that has no solution, as one above the limit without hardening.

    The release is the same pressure again, on each point's reverse curve, and is subtracted. Service is elastic, with
    the moduli that the load has left. Places are distances [mm] from the corner, along the hole and up the tube.
    """

    @quietly
    def __init__(self, bore: CrossBore, pressure: float, near: Treated | None = None) -> None:
        self.bore, self.pressure, self._scale = bore, pressure, bore.curve.yield_strain
        elastic = pressure * bore.elastic
        self.moves = self.release_moves = elastic
        self._peaks = np.zeros(bore.model.volumes.shape)
        if pressure > bore.yield_pressure:
            starts = (
                (elastic, elastic)
                if near is None
                else np.array([near.moves, near.release_moves]) * pressure / near.pressure
            )
            self.moves, response = bore.loading.solve(bore.curve, pressure, starts[0], self._scale)
            self._peaks = response.intensity
            self.release_moves = bore.release.solve(self._branch(self._peaks), pressure, starts[1], self._scale)[0]

    def _branch(self, peaks: Array) -> Branch:
        return Branch(self.bore.curve, self.bore.rule, peaks)

    @cached_property
    @quietly
    def _unit_moves(self) -> Array:
        """In service, per unit of pressure."""
        branch, unit = self._branch(self._peaks), self.bore.curve.yield_stress
        if np.all(branch.modulus_ratio == 1):
            return self.bore.elastic
        moves, _ = self.bore.service.solve(Elastic(branch.elasticity), unit, unit * self.bore.elastic, self._scale)
        return np.asarray(moves / unit)

    @cached_property
    def _sampled(self) -> Array:
        parts = self.moves, self.release_moves, self._unit_moves
        return np.concatenate([self.bore.plane.sampled(moves) for moves in parts], axis=-1)

    def _left(self, residual: Array) -> Array:
        """Without the rounding that stays where nothing has yielded."""
        is_rounding = np.abs(residual) < NO_STRESS * self.bore.curve.yield_stress
        return np.where(is_rounding | (self.pressure <= self.bore.yield_pressure), 0.0, residual)

    @quietly
    def in_plane(self, along: Array, up: Array) -> Hoop:
        """At places shaped (rows, columns). Inside the first Gauss points, they blend into the corner's values."""
        reach = np.hypot(along, up)
        share = np.minimum(reach / (2**0.5 * max(self.bore.plane.nearest)), 1.0)
        along, up = (np.where(reach > 0, distance / share, 0.0) for distance in (along, up))
        first, second, third = np.split(self.bore.plane.at(self._sampled, along, up), 3, axis=-1)
        loaded = Response(self.bore.curve, first)
        branch = self._branch(loaded.intensity)
        stresses = (
            loaded.stress,
            loaded.stress - Response(branch, second).stress,
            Response(Elastic(branch.elasticity), third).stress,
        )
        found = Hoop(
            *(
                share * hoop_of(stress) + (1 - share) * corner
                for stress, corner in zip(stresses, self.corner, strict=True)
            )
        )
        return found._replace(residual=self._left(found.residual))

    def on_path(self, depth: Array) -> Hoop:
        """At depths along the bisector of the corner."""
        return Hoop(*(values[0] for values in self.in_plane(*np.tile(depth / 2**0.5, (2, 1, 1)))))

    @cached_property
    @quietly
    def _wall(self) -> tuple[Points, Branch, Points, Points]:
        """The points of the hole's wall under load; their reverse curves; their release; and a unit of service."""

        def points(curve: IntensityCurve, pressure: float, moves: Array) -> Points:
            found = wall_points(curve, self._scale, pressure, *on_hole_wall(self.bore.model, moves)[1:])
            if not np.isfinite(found.stress).all():
                raise ConvergenceError("the stresses on the cross-bore's wall did not converge; lower the pressure")
            return found

        loaded = points(self.bore.curve, self.pressure, self.moves)
        branch = self._branch(split(loaded.strain)[2])
        unit = points(Elastic(branch.elasticity), 1.0, self._unit_moves)
        return loaded, branch, points(branch, self.pressure, self.release_moves), unit

    @cached_property
    def corner(self) -> Hoop:
        loaded, _, release, unit = self._wall
        return Hoop(loaded.stress[1, 0, 0], self._left((loaded.stress - release.stress)[1, 0, 0]), unit.stress[1, 0, 0])

    @property
    def corner_plastic_strain(self) -> float:
        loaded, curve = self._wall[0], self.bore.curve
        strain = split(loaded.strain)[2][0, 0]
        return float(strain - curve(strain)[0] / curve.elasticity.stiffness) if strain > curve.yield_strain else 0.0

    @cached_property
    @quietly
    def elastic_limit(self) -> float:
        """The lowest pressure [MPa] at which the corner or the hole's wall yields again, by the plain tube's rule."""
        if self.pressure <= self.bore.yield_pressure:
            return self.bore.yield_pressure
        loaded, branch, release, unit = self._wall
        is_reversed = split(release.strain)[2] > branch.yield_strain
        start = np.where(is_reversed, 0.0, loaded.stress - release.stress)
        limits = factor_to_yield(start, unit.stress, np.where(is_reversed, branch.elastic_range, branch.peak_stress))
        return float(np.clip(limits.min(), 0.0, self.pressure))

    @cached_property
    def compressive_depth(self) -> float:
        """[mm] of the residual stress's first zero on the path; 0 if the corner is not in compression."""
        depth = 2**0.5 * self.bore.part.thickness * np.linspace(0, 1, FINE_POINTS) ** 2
        residual = self.on_path(depth).residual
        if not (residual >= 0).any():
            return float(depth[-1])
        after = int(np.argmax(residual >= 0))
        return float(np.interp(0, residual[after - 1 : after + 1], depth[after - 1 : after + 1])) if after else 0.0

    def arrest(self, flaw_radius: float, threshold: float = 0.0) -> tuple[float, float]:
        """The highest pressure [MPa] whose cycles cannot drive a corner flaw to half of the wall; and where it stops.

        That is the highest (threshold - K[residual])/K[rise + 1] over the radii [mm] on its way, and at least 0.
        """
        radius = np.geomspace(flaw_radius, self.bore.part.thickness / 2, FINE_POINTS)
        residual, unit = self.crack_intensities(radius)
        pressures = (threshold - residual) / unit
        return max(float(pressures.max()), 0.0), float(radius[pressures.argmax()])

    def crack_intensities(self, radius: Array) -> tuple[Array, Array]:
        """K of corner cracks of these radii: of the residual stress, and per unit of a pressure that enters them."""
        arcs, residual, rise = self._arc_means
        loads = residual, rise + 1
        first, second = (mean_intensity(radius, CubicSpline(arcs, load)) for load in loads)
        return first, second

    @cached_property
    def _arc_means(self) -> tuple[Array, Array, Array]:
        """Radii up to half of the wall, and the mean on each arc of the residual stress and of the rise."""
        part, (shares, weights) = self.bore.part, gauss_rule(_ANGLES)
        arcs = part.scale * np.expm1(np.linspace(0, np.log1p(part.thickness / 2 / part.scale), _ARCS))
        found = self.in_plane(arcs[:, None] * np.cos(np.pi / 2 * shares), arcs[:, None] * np.sin(np.pi / 2 * shares))
        return arcs, found.residual @ weights, found.rise @ weights
