"""Load conditions. Each is one equation a case, which fixes the number that equilibrium leaves free."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from autofret.cylinder.linear import Linearised
from autofret.cylinder.wall import Places, State, Wall
from autofret.materials.curves import Curve
from autofret.materials.stress import hooke, von_mises
from autofret.numerics import Array, Batched, Constant


class Control(Batched, ABC):
    """A target for each case."""

    outer_pressure: Constant = 0.0

    @abstractmethod
    def outer_move(self, system: Linearised) -> Array:
        """The correction of the outer displacement that meets the target."""

    @abstractmethod
    def gap(self, state: State) -> Array:
        """How far a state is beyond the target: negative before it, and continuous."""


class Path(Control):
    """A target that can be approached in steps."""

    @abstractmethod
    def part(self, start: State, fraction: Array) -> Control:
        """The target that lies `fraction` of the way from `start` to this one."""


class Pressure(Path):
    """Pressures [MPa] on the bore and on the outside."""

    def __init__(self, pressure: Constant, outer_pressure: Constant = 0.0) -> None:
        self.pressure = pressure
        self.outer_pressure = outer_pressure

    def outer_move(self, system: Linearised) -> Array:
        force = system.forces[:, :, :1]
        if system.wall.finite:
            force = force + 2 * self.pressure * system.moves[:, :, :1]
        return np.asarray((force[0] + 2 * self.pressure * system.current[:, :1]) / -force[1])

    def gap(self, state: State) -> Array:
        return np.asarray(state.pressure - self.pressure)

    def part(self, start: State, fraction: Array) -> Pressure:
        left = (fraction - 1) * start.radial_stress[:, :: start.wall.elements]
        return Pressure(left[:, :1] + fraction * self.pressure, left[:, 1:] + fraction * self.outer_pressure)


class HoopStrain(Path):
    """The hoop strain of the bore, or of the outside."""

    def __init__(self, strain: Array, outside: bool = False) -> None:
        self.strain = strain
        self.outside = outside

    def outer_move(self, system: Linearised) -> Array:
        wall = system.wall
        node = np.s_[..., -1:] if self.outside else np.s_[..., :1]
        moves = system.moves[node]
        missing = wall.nodes[node] * wall.stretch_of(self.strain) - system.displacement[node]
        if wall.finite:  # Newton's loop applies a move to the square of the radius
            missing = missing * (1 + 0.5 * missing / system.current[node])
        return np.asarray((missing - moves[0]) / moves[1])

    def gap(self, state: State) -> Array:
        return (state.outer_strain if self.outside else state.bore_strain) - self.strain

    def part(self, start: State, fraction: Array) -> HoopStrain:
        return HoopStrain(self.strain + (1 - fraction) * self.gap(start), self.outside)


class Front(Control):
    """The radius at which the wall just yields.

    Hooke's law must give the yield stress there from the radial stress and the hoop strain, which are both smooth.
    The strain intensity has a kink at the front, and interpolating it would be only first-order accurate.
    """

    def __init__(self, wall: Wall, curve: Curve, radius: Array) -> None:
        self.places = Places(wall, radius)
        self.elasticity = curve.elasticity
        self.yield_stress = curve.yield_stress

    def outer_move(self, system: Linearised) -> Array:
        wall = system.wall
        fields = np.empty((2, *system.moves.shape))
        radial, hoop = fields
        np.divide(system.moves, system.current, out=hoop)
        np.divide(system.forces, 2 * system.current, out=radial)
        if wall.finite:
            radial -= (radial[0] - radial[1] * (hoop[0] / hoop[1])) * hoop
        hoop[0] += wall.strain_of(system.displacement / wall.nodes)
        axial: Constant = None if wall.ends == "plane-stress" else 0.0
        if system.axial_moves is not None:
            axial = system.axial_moves.copy()
            axial[0] += system.axial_strain
        at_front = self.places.nodal(fields)
        stress = hooke(self.elasticity, at_front[0], at_front[1], axial)
        return factor_to_yield(stress[:, 0], stress[:, 1], self.yield_stress)

    def gap(self, state: State) -> Array:
        radial, hoop = self.places.nodal(state.radial_stress), self.places.nodal(state.hoop_strain)
        stress = hooke(self.elasticity, radial, hoop, state.uniform_axial_strain)
        return np.asarray(von_mises(stress) / self.yield_stress - 1)


def factor_to_yield(stress: Array, change: Array, yield_stress: Constant) -> Array:
    """The larger t at which the von Mises stress of `stress + t change` is `yield_stress`, or comes nearest to it.

    >>> float(factor_to_yield(np.array([0.0, -400, 0]), np.array([0.0, 100, 0]), 800))  # -400 + 100 t = 800
    12.0
    """
    x, y = stress[1] - stress[0], stress[2] - 0.5 * (stress[0] + stress[1])
    dx, dy = change[1] - change[0], change[2] - 0.5 * (change[0] + change[1])
    square = 0.75 * dx * dx + dy * dy
    middle = (0.75 * x * dx + y * dy) / square
    spread = middle * middle + (yield_stress * yield_stress - 0.75 * x * x - y * y) / square
    return np.asarray(np.sqrt(np.maximum(spread, 0.0)) - middle)
