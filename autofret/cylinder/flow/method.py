"""Loading, release and machining by flow theory."""

from collections.abc import Sequence

import numpy as np

from autofret.cylinder.autofrettage import FINER
from autofret.cylinder.controls import Pressure
from autofret.cylinder.flow.stage import ROUNDING, Stage
from autofret.cylinder.flow.stepping import advance, machine
from autofret.cylinder.loading import Errors, Loaded, control_for, load, not_converged
from autofret.cylinder.method import Method
from autofret.cylinder.release import Residual, ResidualPoints
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State, Wall
from autofret.errors import CollapseError
from autofret.materials.flow.base import FlowPoints, principal
from autofret.materials.stress import Points, hooke
from autofret.numerics import Array, quietly


class FlowTheory(Method):
    """Incremental von Mises plasticity, on the elements and with the Newton loop of deformation theory.

    The tube's rule must be one that `virgin_points` takes; `flow_laws` gives one. `step_scale` multiplies the length of
    the steps, and halving the usual ones moves the stresses by less than 0.1 % of yield. A stage that is solved again
    on a finer mesh also takes shorter steps, so the error estimate covers both.
    """

    def __init__(self, step_scale: float = 1.0) -> None:
        self.step_scale = step_scale

    def load(self, tube: Tube, measure: str, target: Array, near: State | None = None) -> tuple[Loaded, Errors]:
        scale = self.step_scale / (FINER if near else 1)
        stage, highest = advance(Stage.virgin(tube), control_for(tube, measure, target), scale)
        errors: Errors = {}
        if not near and len(rows := np.flatnonzero(~stage.state.solved)):
            reasons = load(tube.take(rows), measure, target[rows])[1]  # a first loading fails alike by both theories
            for place, row in enumerate(rows.tolist()):
                errors[row] = reasons.get(place) or (
                    not_converged("loading")
                    if np.isnan(highest[row, 0])
                    else CollapseError(
                        f"autofrettage.{measure} = {target[row, 0]:g} is out of reach by flow theory, which gives this "
                        f"tube a collapse pressure of {highest[row, 0]:.6g} MPa; lower it"
                    )
                )
        return FlowLoaded(stage, scale), errors

    def release(self, loaded: Loaded, near: State | None = None) -> Residual:
        assert isinstance(loaded, FlowLoaded)
        stage = advance(loaded.stage, Pressure(0.0), loaded.step_scale)[0]
        return FlowResidual(stage, loaded, (loaded.stage.inside, stage.inside))

    def machine(self, released: Residual, wall: Wall) -> Residual:
        assert isinstance(released, FlowResidual)
        loaded = released.loaded.at(wall.points)
        before = released.stage.carry(loaded, wall.points)
        stage = machine(released.stage, wall, before, released.loaded.step_scale)
        return FlowResidual(stage, released.loaded, (loaded, before, stage.inside), released.stage)


class FlowLoaded(Loaded):
    """Tubes under pressure, with the way that they came."""

    def __init__(self, stage: Stage, step_scale: float) -> None:
        super().__init__(stage.tube, stage.state, stage.inside)
        self.stage, self.step_scale = stage, step_scale

    def at(self, radii: Array) -> FlowPoints:
        return self.stage.at(radii)

    def plastic_strain(self, points: Points) -> Array:
        assert isinstance(points, FlowPoints)
        return np.where(points.accumulated < ROUNDING * points.strain_scale, 0.0, points.accumulated)


def at_rest(points: FlowPoints) -> ResidualPoints:
    """Unloaded points, with what an elastic reloading needs of them."""
    residual = ResidualPoints(points.strain.copy(), points.stress.copy())
    residual.elasticity, residual.centre, residual.reach = points.elasticity, principal(points.centre), points.radius
    return residual


class FlowResidual(Residual):
    """Tubes after release or, if the stage `released` came before, after machining.

    `inside` are the elements' points under pressure, after release, and after any machining.
    """

    @quietly
    def __init__(
        self, stage: Stage, loaded: FlowLoaded, inside: Sequence[FlowPoints], released: Stage | None = None
    ) -> None:
        self.stage, self.loaded, self.released = stage, loaded, released
        self.tube, self.state = stage.tube, stage.state
        self.inside = self._residual(*inside)

    @quietly
    def at(self, radii: Array) -> ResidualPoints:
        points = [self.loaded.at(radii)]
        for stage in filter(None, (self.released, self.stage)):
            points.append(stage.carry(points[-1], radii))
        return self._residual(*points)

    def _residual(self, loaded: FlowPoints, *later: FlowPoints) -> ResidualPoints:
        residual = at_rest(later[-1])
        residual.loaded, residual.elastic_range = loaded, 2 * loaded.radius
        residual.bauschinger_factor = 2 * loaded.radius / np.maximum(np.abs(loaded.deviator), loaded.radius) - 1
        residual.reverse_excess = np.max([self._excess(loaded, points) for points in later], axis=0)
        return residual

    def _excess(self, loaded: FlowPoints, points: FlowPoints) -> Array:
        """How far an elastic release would have gone beyond the far side of the yield surface, in its diameters."""
        strain = points.strain - loaded.strain
        axial = None if self.state.wall.ends == "plane-stress" else strain[2]
        change = hooke(loaded.elasticity, points.stress[0] - loaded.stress[0], strain[1], axial)
        return loaded.reverse_excess(change)
