"""From one stage to the next, in steps whose length is chosen on the way.

Radial return is exact while the direction of plastic flow stays put, and its error grows with the angle through
which that direction turns in a step. So each step is sized to turn it by `TURN` at the worst point. A step prescribes
the bore strain, which carries the wall over any maximum of the pressure, and stops short if it meets the target.
"""

import copy
import math

import numpy as np

from autofret.cylinder.closed_forms import lame_stress
from autofret.cylinder.collapse import largest_strain, pressure_cap
from autofret.cylinder.controls import Control, HoopStrain, Pressure, factor_to_yield
from autofret.cylinder.flow.stage import Stage
from autofret.cylinder.linear import Linearised
from autofret.cylinder.newton import follow, solve
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State, Wall
from autofret.materials.flow.base import TINY, FlowPoints, principal
from autofret.numerics import Array, Mask, quietly

TURN = 0.028  # [rad]
PLANE_STRESS_TURN = 0.06  # there equilibrium all but fixes the direction, which leaves little to get wrong
FIRST_STRIDE = 0.1  # of the yield strain, on leaving the elastic range
LONGEST_STRIDE = 0.25  # of the yield strain and the bore strain travelled so far
SHORTEST_STRIDE = 1e-7  # likewise
ON_THE_WAY = 12  # a step that cannot be the last may stop at this many times Newton's tolerance
MAX_STEPS = 5000
MACHINING_STEPS = 8


class _Stride(Control):
    """A bore strain `limit` or, in the cases that are `near` it, the target if that lies on the way from `start`."""

    def __init__(self, target: Control, start: State, limit: Array, sign: Array, near: Mask) -> None:
        self.target, self.limit, self.sign, self.near = target, HoopStrain(limit), sign, near
        self.start = start.displacement[:, :1]

    def outer_move(self, system: Linearised) -> Array:
        to_limit = self.limit.outer_move(system)
        if not self.near.any():
            return to_limit
        to_target = self.target.outer_move(system)
        free, unit = system.moves[:, :, :1]
        advance = system.displacement[:, :1] + free + to_target * unit - self.start
        nearer = self.near & (self.sign * (to_limit - to_target) * unit > 0) & (self.sign * advance > 0)
        if isinstance(self.target, Pressure):
            nearer &= system.slope() > 0
        return np.where(nearer, to_target, to_limit)

    def gap(self, state: State) -> Array:
        return self.target.gap(state)


@quietly
def advance(stage: Stage, target: Control, step_scale: float = 1.0) -> tuple[Stage, Array]:
    """Load or unload to the first state that meets `target`. Every step is `step_scale` times its usual length.

    A case that never gets there comes back as NaN. The second result is the highest pressure on its way if the bore
    strain ran out, and otherwise NaN.
    """
    tube, state, points = stage.tube, stage.state, stage.inside
    gap = target.gap(state)
    noise = 1e-8 * (np.abs(gap) + (tube.curve.yield_stress if isinstance(target, Pressure) else points.strain_scale))
    sign, origin, end = -np.sign(gap), state.bore_strain, largest_strain(tube)
    arrived = np.abs(gap) <= noise
    active: Mask = np.abs(gap) > noise
    allowed = step_scale * points.turn_scale * (PLANE_STRESS_TURN if tube.wall.ends == "plane-stress" else TURN)
    stride_scale = step_scale * points.turn_scale**0.65  # found by halving the steps of random histories
    first = FIRST_STRIDE * stride_scale * points.strain_scale
    stride, heading = _elastic_stride(tube, state, points, sign)
    stride, elastic, near = np.maximum(stride, first), np.ones_like(active), np.ones_like(active)
    left = np.abs(gap)
    flow, highest, path, cap = np.zeros_like(points.flow), state.pressure, [state], pressure_cap(tube)
    for _ in range(math.ceil(MAX_STEPS / min(step_scale, 1))):
        if not active.any():
            break
        limit = np.clip(state.bore_strain + sign * stride, -end, end)
        trial = _step(points, _Stride(target, state, limit, sign, near), state, heading, stride, active)
        after = points.advanced(trial.strain)
        beyond, turn = sign * target.gap(trial), _turn(flow, after) / allowed
        scale = np.abs(state.bore_strain - origin) + points.strain_scale
        short = stride < 1e-3 * first  # a turn that so short a step does not lessen is a corner of the path
        good = active & (beyond <= 100 * noise) & ((turn < 3) | short)
        if isinstance(target, Pressure):  # a maximum inside the step may have been high enough
            hidden = (state.slope > 0) & (trial.slope <= 0) & (state.slope * stride > left)
            good &= ~hidden | short | elastic
        moved = np.abs(trial.bore_strain - state.bore_strain)
        change = (trial.displacement - state.displacement) / moved, (trial.axial_strain - state.axial_strain) / moved
        if good.all():
            state, points, flow, heading = trial, after, after.flow, change
        else:
            state, points = _either(good, trial, state), after.where(good, points)
            flow = np.where(good, after.flow, flow)
            heading = np.where(good, change[0], heading[0]), np.where(good, change[1], heading[1])
        if good.any():
            path.append(state)
        longer = np.minimum(stride / np.maximum(turn, 0.5), LONGEST_STRIDE * stride_scale * scale)
        stride = np.where(good, np.where(elastic, first, np.maximum(longer, 1e-3 * first)), 0.4 * stride)
        near = ~good | (-beyond * moved < 2 * (left + beyond) * stride)
        left = np.where(good, -beyond, left)
        highest, elastic = np.fmax(highest, state.pressure), elastic & ~good
        capped = state.pressure >= cap
        arrived |= good & (beyond >= -100 * noise) & ~capped
        active &= ~arrived & ~capped & (stride > SHORTEST_STRIDE * scale) & ~(good & (np.abs(limit) >= end))
    at_end = np.abs(state.bore_strain) >= end * (1 - 1e-6)
    ran_out = ~arrived & (sign > 0) & (at_end | (state.pressure < highest) | (highest >= cap))
    if not arrived.all():
        path.append(_either(arrived, state, State.uniform(tube.wall, np.nan)))
        points = points.advanced(path[-1].strain)
    if isinstance(target, Pressure) and len(path) > 1:
        path[-1].set_pressure(target.pressure)
    return Stage(tube, stage, path, points), np.where(ran_out, highest, np.nan)


def _elastic_stride(tube: Tube, state: State, points: FlowPoints, sign: Array) -> tuple[Array, tuple[Array, Array]]:
    """By Lame's solution: the bore strain up to the next yielding, and the changes of the state per unit of it."""
    wall = tube.wall
    radii = wall.current(state.displacement)
    middle = np.sqrt(radii[:, 1:] * radii[:, :-1])
    unit = lame_stress(middle, radii[:, :1], radii[:, -1:], wall.ends, tube.curve.elasticity.poisson_ratio)
    room = factor_to_yield(principal(points.deviator - points.centre), sign * unit, points.radius)
    pushed = tube.pushed(state, sign)
    move = pushed.displacement - state.displacement
    strain = np.abs(move[:, :1]) / radii[:, :1]
    heading = move / strain, (pushed.axial_strain - state.axial_strain) / strain
    return strain * room.min(axis=1, keepdims=True), heading


def _step(
    points: FlowPoints, control: _Stride, state: State, heading: tuple[Array, Array], stride: Array, active: Mask
) -> State:
    wall = copy.copy(state.wall)
    wall.tolerance = wall.tolerance * np.where(control.near, 1, ON_THE_WAY)
    guess = State(wall, state.displacement + stride * heading[0], state.axial_strain + stride * heading[1])
    if active.all():
        trial = solve(points, control, guess)
        trial.wall = state.wall
        return trial
    rows, trial = np.flatnonzero(active), State.uniform(state.wall, np.nan)
    trial.put(rows, solve(points.take(rows), control.take(rows), guess.take(rows)))
    return trial


def _turn(before: Array, after: FlowPoints) -> Array:
    """The largest angle between two steps' plastic flow. It counts for more where the stress is above yield."""
    product = after.flow * before.conj()
    weight = np.maximum(np.abs(after.deviator) / after.curve.yield_stress, 1.0) / (np.abs(product) + TINY)
    return np.asarray(np.maximum.reduce(weight * np.abs(product.imag), axis=1, keepdims=True))


def _either(chosen: Mask, first: State, second: State) -> State:
    state = second.take(np.arange(len(chosen)))
    if len(rows := np.flatnonzero(chosen)):
        state.put(rows, first.take(rows))
    return state


@quietly
def machine(stage: Stage, wall: Wall, points: FlowPoints, step_scale: float = 1.0) -> Stage:
    """Cut an unloaded tube down to `wall`, by letting go of the stresses on its new surfaces little by little.

    `points` are those of the new wall's elements, before the cut.
    """
    path = [stage.state.moved_to(wall)]
    count = math.ceil(MACHINING_STEPS / step_scale)
    for step in range(1, count + 1):
        path.append(follow(points, Pressure(0.0).part(path[0], np.full_like(wall.inner, step / count)), path[-1]))
        points = points.advanced(path[-1].strain)
    path[-1].set_pressure(0.0)
    return Stage(stage.tube.on(wall), stage, path, points)
