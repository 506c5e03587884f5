"""A method takes a batch of tubes through loading, release and machining. This one is deformation theory by Newton."""

import numpy as np

from autofret.cylinder.loading import Errors, Loaded, control_for, load
from autofret.cylinder.newton import solve
from autofret.cylinder.release import Machined, Released, Residual
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State, Wall
from autofret.numerics import Array


class Method:
    """Other theories and methods of solution override these stages. `near` is the same stage on another mesh."""

    def load(self, tube: Tube, measure: str, target: Array, near: State | None = None) -> tuple[Loaded, Errors]:
        """The tubes when `measure` has the value `target`, and why any case has no solution."""
        if near is None:
            state, errors = load(tube, measure, target)
            return Loaded(tube, state), errors
        state = solve(tube.law, control_for(tube, measure, target), near.moved_to(tube.wall))
        if len(rows := np.flatnonzero(near.solved & ~state.solved)):
            state.put(rows, load(tube.take(rows), measure, target[rows])[0])
        return Loaded(tube, state), {}

    def release(self, loaded: Loaded, near: State | None = None) -> Residual:
        """The same tubes without their pressure."""
        return Released(loaded, near.moved_to(loaded.tube.wall) if near else None)

    def machine(self, released: Residual, wall: Wall) -> Residual:
        """The released tubes, cut down to `wall`."""
        return Machined(released, wall)
