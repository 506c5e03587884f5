"""Birger's method of variable elasticity parameters, on integral equations in the current radius.

It shares no discretisation with Newton's method, so each checks the other. Newton's answer serves only as the first
guess at the outer strain, which picks the same branch of the pressure curve. Plane strain and plane stress only.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from autofret.cylinder.controls import Control, Pressure
from autofret.cylinder.loading import Errors, Loaded, control_for
from autofret.cylinder.method import Method
from autofret.cylinder.recovery import recover
from autofret.cylinder.release import Released, Residual
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State, Wall
from autofret.errors import ConvergenceError
from autofret.materials.curves.base import IntensityCurve
from autofret.materials.elasticity import Elasticity
from autofret.materials.reverse import Branch
from autofret.materials.stress import hooke, split
from autofret.numerics import Array, quietly

POINTS_PER_ELEMENT = 8
TOLERANCE = 1e-9
MAX_PASSES = 600
MAX_ADJUSTMENTS = 30
RELAXED_FROM = 6.0  # wall ratio

# Given radii of a body's start shape: its radial, hoop and axial strains and stresses there, and its curves.
Start = Callable[[Array], tuple[Array, Array, IntensityCurve]]


class _Body:
    """One deformation, from a shape with the surfaces `inner` and `outer`, on points even in the current radius."""

    def __init__(self, wall: Wall, inner: Array, outer: Array, start: Start) -> None:
        self.wall, self.inner, self.outer, self.start = wall, inner, outer, start
        self.fraction = np.linspace(0, 1, POINTS_PER_ELEMENT * wall.elements + 1)
        self.radius = inner + (outer - inner) * self.fraction
        self.strain, self.stress = np.zeros((2, 3, *self.radius.shape))
        self.start_strain, self.start_stress, curve = start(self.radius)
        self.secant = np.full_like(self.radius, curve.elasticity.stiffness)
        self.relaxation = np.where(wall.outer >= RELAXED_FROM * wall.inner, 0.5, 1.0)

    def _integral(self, values: Array) -> Array:
        """From the outside to each point, by the trapezoidal rule."""
        pieces = 0.5 * (values[:, 1:] + values[:, :-1]) * np.diff(self.radius)
        return np.pad(-np.cumsum(pieces[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))

    def settle(self, outer_strain: Array) -> State:
        """Repeat the passes until the strains stop changing. A case in which they do not comes back as NaN."""
        for _ in range(MAX_PASSES):
            before = self.strain
            self._pass(outer_strain)
            change = np.abs(self.strain - before).max(axis=(0, 2))
            unsettled = change > TOLERANCE * np.abs(self.strain).max(axis=(0, 2)) + 1e-16
            if not unsettled.any():
                break
        state = self._state()
        state.discard(np.flatnonzero(unsettled | ~np.isfinite(change)))
        return state

    def _pass(self, outer_strain: Array) -> None:
        wall, (radial, hoop, _) = self.wall, self.strain
        grow = np.exp if wall.finite else np.ones_like
        inner, outer = self.inner * grow(hoop[:, :1]), self.outer * grow(outer_strain)
        radius = self.radius = inner + (outer - inner) * self.fraction
        # Compatibility. The integral of 1/x^2 is taken exactly, or its quadrature error would swamp the strain.
        stretch = wall.stretch_of(outer_strain) / outer - self._integral(wall.stretch_of(2 * hoop - radial) / radius**2)
        hoop = wall.strain_of(radius * stretch)
        self.start_strain, self.start_stress, curve = self.start(radius / grow(hoop))
        k = curve.elasticity.compressibility * self.secant
        youngs, poisson = self.secant / (1 + k), (0.5 - k) / (1 + k)
        plane_strain = wall.ends == "plane-strain"
        stress = hooke(Elasticity(youngs, poisson), self.stress[0], hoop, 0.0 if plane_strain else None)
        # Equilibrium of the summed stresses.
        stress[0] = self._integral(self.start_stress[1] + stress[1]) / radius - self.start_stress[0]
        stress[2] = poisson * (stress[0] + stress[1]) * plane_strain
        self.stress, self.strain = stress, ((1 + poisson) * stress - poisson * stress.sum(axis=0)) / youngs
        intensity = split(self.strain)[2]
        self.secant = self.secant + self.relaxation * (curve(intensity)[0] / intensity - self.secant)

    def _state(self) -> State:
        """The summed fields at the nodes of the wall."""
        wall, strain = self.wall, self.start_strain + self.strain
        undeformed = self.radius / np.exp(strain[1]) if wall.finite else self.radius.copy()
        undeformed[:, :: undeformed.shape[1] - 1] = wall.surfaces

        def at(radii: Array, values: Array) -> Array:
            return np.array([np.interp(*row) for row in zip(radii, undeformed, values, strict=True)])

        axial = at(wall.points, strain[2]) if wall.ends == "plane-stress" else np.zeros_like(wall.inner)
        state = State(wall, wall.nodes * wall.stretch_of(at(wall.nodes, strain[1])), axial)
        state.radial_stress = at(wall.nodes, self.start_stress[0] + self.stress[0])
        return state

    def meet(self, control: Control, outer_strain: Array) -> State:
        """Adjust the outer strain by the secant rule until `control` is met."""
        last_strain, last_gap = outer_strain, control.gap(self.settle(outer_strain))
        outer_strain = outer_strain * (1 + 1e-4)
        for _ in range(MAX_ADJUSTMENTS):
            state = self.settle(outer_strain)
            gap = control.gap(state)
            step = np.where(gap == last_gap, 0.0, gap * (last_strain - outer_strain) / (gap - last_gap))
            unsettled = np.abs(step) > 100 * TOLERANCE * np.abs(outer_strain)
            if not unsettled.any():
                break
            step = np.clip(step, -0.2 * np.abs(outer_strain), 0.2 * np.abs(outer_strain))
            last_strain, last_gap, outer_strain = outer_strain, gap, outer_strain + step * unsettled
        state.discard(np.flatnonzero(unsettled))
        return state

    def reversed(self, tube: Tube) -> _Body:
        """The body of the release: it starts from this one's shape and stresses, on each point's reverse curve."""
        inner, outer = self.radius[:, :1], self.radius[:, -1:]
        fields = np.concatenate([self.strain, self.stress])
        last, rows = fields.shape[-1] - 1, np.arange(len(inner))[:, None]

        def start(radii: Array) -> tuple[Array, Array, IntensityCurve]:
            position = np.minimum(np.fmax((radii - inner) / (outer - inner) * last, 0), last)
            index = np.minimum(position, last - 1).astype(np.intp)
            values = fields[:, rows, index] + (position - index) * (fields[:, rows, index + 1] - fields[:, rows, index])
            return values[:3], values[3:], Branch(tube.curve, tube.rule, split(values[:3])[2])

        return _Body(self.wall, inner, outer, start)


class _Loaded(Loaded):
    body: _Body


class VariableParameters(Method):
    """Each pass solves an elastic wall, whose constants E* and nu* at each point follow from the secant S = F(e_i)/e_i:

        E* = S/(1 + k S)      nu* = (1/2 - k S)/(1 + k S)      k = (1 - 2 nu)/(3 E)
        exp(e_t) = rho/b - rho integral(R..rho) exp(2 e_t - e_r)/x^2 dx          compatibility
        s_r = (1/rho) integral(R..rho) s_t dx                                    equilibrium

    rho is the current radius and R that of the outside, which the secant rule adjusts to meet the load. The method is
    slower than Newton's, and may give up on a very thick, fully yielded wall.
    """

    @quietly
    def load(self, tube: Tube, measure: str, target: Array, near: State | None = None) -> tuple[Loaded, Errors]:
        first, errors = super().load(tube, measure, target, near)
        wall, nothing = tube.wall, np.zeros((3, 1, 1))
        body = _Body(wall, wall.inner, wall.outer, lambda radii: (nothing, nothing, tube.curve))
        state = body.meet(control_for(tube, measure, target), first.state.outer_strain)
        state.slope = first.state.slope
        if measure == "pressure":
            state.set_pressure(target)
        for row in np.flatnonzero(first.state.solved & ~state.solved):
            errors[int(row)] = ConvergenceError(
                'solver.method = "variable-parameters" did not converge, as may happen in a very thick, deeply '
                'yielded wall or near collapse; use method = "newton"'
            )
        loaded = _Loaded(tube, state, recover(state, tube.law, wall.points))
        loaded.body = body
        return loaded, errors

    @quietly
    def release(self, loaded: Loaded, near: State | None = None) -> Residual:
        assert isinstance(loaded, _Loaded)
        tube = loaded.tube
        guess = tube.pushed(loaded.state, -loaded.state.pressure).outer_strain - loaded.state.outer_strain
        state = loaded.body.reversed(tube).meet(Pressure(0.0), guess)
        state.set_pressure(0.0)
        return Released(loaded, state=state)
