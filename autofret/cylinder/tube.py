"""A batch of tubes, and first guesses at their deformation."""

from __future__ import annotations

import numpy as np

from autofret.cylinder.closed_forms import axial_share, yield_pressure
from autofret.cylinder.controls import HoopStrain
from autofret.cylinder.newton import follow, solve
from autofret.cylinder.wall import State, Wall
from autofret.materials.curves import Curve
from autofret.materials.reverse import ReverseRule
from autofret.materials.stress import DeformationLaw
from autofret.numerics import Array, Batched, Constant


class Tube(Batched):
    """Walls with their materials. Rows that `take` copied from one tube keep its `identity`, and share its collapse.

    The bore of this tube moves by 0.26286 mm at 180 MPa (de Souza Neto, Peric and Owen, example 7.5.1):

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(210_000, 0.3), yield_stress=240, plastic_modulus=0)
    >>> tube = Tube(Wall(column(100), column(200), 64, "plane-strain", finite=False), curve, Kinematic(curve))
    >>> round(tube.strained(column(0.26286 / 100)).pressure.item())
    180
    """

    def __init__(self, wall: Wall, curve: Curve, rule: ReverseRule) -> None:
        self.wall = wall
        self.curve = curve
        self.rule = rule
        self.identity = np.arange(wall.cases)[:, None]

    @property
    def law(self) -> DeformationLaw:
        """The law of first loading."""
        return DeformationLaw(self.curve, self.curve.yield_strain)

    def on(self, wall: Wall) -> Tube:
        """The same materials on another wall. Copies of one tube stay so if their new radii are the same too."""
        other = Tube(wall, self.curve, self.rule)
        if wall.cases > 1:
            alike = np.unique(np.hstack([self.identity, wall.surfaces]), axis=0, return_inverse=True)[1]
            other.identity = alike.reshape(-1, 1)
        return other

    def elastic_outer_strain(self, pressure: Constant, inner: Array, outer: Array) -> Array:
        """The outer hoop strain of an elastic wall between the radii a and b: p (2 - nu q)/(E (b^2/a^2 - 1)).

        q is the `axial_share` of its ends.
        """
        elasticity = self.curve.elasticity
        poisson = elasticity.poisson_ratio
        compliance = (2 - poisson * axial_share(self.wall.ends, poisson)) / elasticity.youngs_modulus
        return np.asarray(pressure * compliance / ((outer / inner) ** 2 - 1))

    def outer_strain_at(self, plastic_radius: Array) -> Array:
        """The outer hoop strain, at small strain, when the elastic ring outside `plastic_radius` just yields."""
        wall, curve = self.wall, self.curve
        radius = np.minimum(plastic_radius, wall.outer * (1 - 1e-6))
        ring = yield_pressure(radius, wall.outer, wall.ends, curve.elasticity.poisson_ratio, curve.yield_stress)
        return self.elastic_outer_strain(ring, radius, wall.outer)

    def guess(self, strain: Array, outside: bool) -> State:
        """Lame's shape with this hoop strain of the outside or the bore, keeping the volume once all has yielded."""
        wall = self.wall
        area = np.expm1(2 * strain) if wall.finite else 2 * strain  # relative growth of the area inside the radius
        spread = (wall.outer / wall.nodes) ** 2
        elastic = np.minimum(1.0, 2 * self.curve.yield_strain * (1 if outside else spread[:, :1]) / (area + 1e-300))
        uniform, axial = _lame_shape(wall, 0.5 - (0.5 - self.curve.elasticity.poisson_ratio) * elastic)
        shape = uniform + (1 - uniform) * spread
        area = area * (shape if outside else shape / shape[:, :1])
        if not wall.finite:
            return _state(wall, 0.5 * area * wall.nodes, 0.5 * axial * area[:, -1:])
        axial = -np.log1p(-0.5 * axial * area[:, -1:])
        return _state(wall, wall.nodes * area / (1 + np.sqrt(1 + area)), axial)

    def pushed(self, state: State, pressure: Constant, moduli: Constant = None) -> State:
        """A guess at `state` after an elastic change of the bore pressure. `moduli` are the points' own values of E."""
        wall, radii = state.wall, state.wall.current(state.displacement)
        strain = self.elastic_outer_strain(pressure, radii[:, :1], radii[:, -1:])
        if moduli is not None:  # each counts by its share of the strain energy
            weights = wall.widths / wall.sums**3
            mean = np.add.reduce(weights * moduli, axis=1) / np.add.reduce(weights, axis=1)
            strain = strain * self.curve.elasticity.youngs_modulus / mean[:, None]
        uniform, axial = _lame_shape(wall, self.curve.elasticity.poisson_ratio)
        move = strain * (uniform * radii + (1 - uniform) * radii[:, -1:] ** 2 / radii)
        return State(wall, state.displacement + move, state.axial_strain + axial * strain)

    def strained(self, bore_strain: Array, start: State | None = None, guess: State | None = None) -> State:
        """The loaded state at a bore strain: of all load conditions, the one that always has a single answer.

        With `start`, a solved state nearby, a case that fails at one go is taken there in parts.
        """
        if start:
            return follow(self.law, HoopStrain(bore_strain), start, guess)
        return solve(self.law, HoopStrain(bore_strain), self.guess(bore_strain, outside=False))


def _lame_shape(wall: Wall, poisson: Constant) -> tuple[Constant, Constant]:
    """The uniform part of the hoop strain, and the axial strain, both per unit of outer hoop strain."""
    share = axial_share(wall.ends, poisson)
    outer = 2 - poisson * share
    return (1 - poisson - poisson * share) / outer, (share - 2 * poisson) / outer


def _state(wall: Wall, displacement: Array, axial: Array) -> State:
    return State(wall, displacement, np.full_like(wall.widths, axial) if wall.ends == "plane-stress" else axial)
