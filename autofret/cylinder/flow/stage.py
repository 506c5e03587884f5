"""A stage of a history: the equilibria that the wall went through, from which any radius can be followed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from autofret.cylinder.recovery import settle
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Places, State
from autofret.materials.flow import FlowPoints, virgin_points
from autofret.materials.flow.base import Increment
from autofret.materials.stress import Law
from autofret.numerics import Array, Batched, Rows, quietly, unless_failed

ROUNDING = 1e-8  # in yield strains


def real_flow(plastic_strain: Array, points: FlowPoints) -> Array:
    """A plastic strain, or 0 where it is so small that the solver's tolerance may have left it."""
    return np.where(plastic_strain > 100 * ROUNDING * points.strain_scale, plastic_strain, 0.0)


class Stage(Batched):
    """`path` starts where the stage `before` ended, and ends at `state`, with the elements' points `inside`.

    A stage that is `heated` starts with a heat treatment.
    """

    skipped: tuple[int, int] | None = None  # it ends a cycle of so many stages, which then repeats so often

    def __init__(
        self, tube: Tube, before: Stage | None, path: Sequence[State], inside: FlowPoints, heated: bool = False
    ) -> None:
        self.tube, self.before, self.path, self.inside, self.heated = tube, before, path, inside, heated
        self.state = path[-1]

    @classmethod
    def virgin(cls, tube: Tube) -> Stage:
        """Before any load."""
        return cls(tube, None, [State.uniform(tube.wall)], virgin_points(tube.curve, tube.rule, tube.wall.widths.shape))

    def take(self, rows: Rows) -> Stage:
        other = super().take(rows)
        other.path = [state.take(rows) for state in self.path]
        return other

    def heat_treated(self) -> Stage:
        """The same stresses, in virgin material."""
        return Stage(self.tube, self, [self.state], self.inside.restored(), heated=True)

    def at(self, radii: Array) -> FlowPoints:
        """The points at undeformed radii shaped (cases, points), followed from the very start."""
        stages = [self]
        while stages[-1].before:
            stages.append(stages[-1].before)
        points = virgin_points(self.tube.curve, self.tube.rule, radii.shape)
        sums = []
        for stage in reversed(stages):
            sums.append(points.accumulated)
            points = stage.carry(points, radii)
            if stage.skipped:
                stage.add_skipped(points, sums[-stage.skipped[0]])
        return points

    def add_skipped(self, points: FlowPoints, before: Array) -> None:
        """Count the plastic strain of the cycles that were skipped. `before` is its sum before the last one done."""
        assert self.skipped
        points.accumulated = points.accumulated + self.skipped[1] * real_flow(points.accumulated - before, points)

    @quietly
    def carry(self, points: FlowPoints, radii: Array) -> FlowPoints:
        """Take the points at `radii` through this stage. As in `recover`, only smooth fields are interpolated."""
        if self.heated:
            points = points.restored()
        wall = self.state.wall
        places, plane_stress = Places(wall, radii), wall.ends == "plane-stress"
        rough = places.elemental(self.path[0].strain)
        for state in self.path[1:]:
            last, rough, hoop = rough, places.elemental(state.strain), places.nodal(state.hoop_strain)
            strain = points.strain + (rough - last)
            strain[0] -= hoop - strain[1]
            strain[1] = hoop
            if not plane_stress:
                strain[2] = state.axial_strain
            law, radial_stress = _Noting(points), places.nodal(state.radial_stress)
            settled = settle(law, strain, radial_stress, plane_stress)
            if plane_stress and (lost := np.isnan(settled.stress[1])).any():
                # Where a neighbour runs across a plateau, the elements give a poor guess: start from the last strain.
                strain[::2] = np.where(lost, points.strain[::2], settled.strain[::2])
                settled = settle(law, strain, radial_stress, plane_stress)
            # The last strain tried is near enough to go on from. The stage's result is taken at the very solution.
            points = points.advanced(settled.strain) if state is self.state else points.advanced(*law.last)
            points.strain, points.stress = unless_failed(points.strain, settled.strain), settled.stress
        return points


class _Noting(Law):
    """The law of some points, which keeps its last answer."""

    last: tuple[Array, Increment]

    def __init__(self, points: FlowPoints) -> None:
        self.points, self.strain_scale = points, points.strain_scale

    def respond(self, strain: Array) -> tuple[Array, Array]:
        self.last = strain, self.points.tried(strain)
        return self.points.respond(*self.last)
