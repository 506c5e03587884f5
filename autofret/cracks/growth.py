"""What the growth of any crack gives: its life, and its design life."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from autofret.cracks.front import Front
from autofret.numerics import Array, Rows

STOPS = ("fracture", "arrest", "depth_limit")
FRACTURE, ARREST, DEPTH_LIMIT = range(3)
DESIGN_CYCLES = 0.5  # of those to the final depth
DESIGN_DEPTH = 0.25  # of the wall, and of the way to the final depth


class Sizes(NamedTuple):
    """[mm], shaped (cases, 1), with 0 < depth < depth_limit <= 0.8 of the wall. A long crack has no `length`."""

    depth: Array
    length: Array | None
    depth_limit: Array


class Life(NamedTuple):
    """Where growth ends, shaped (cases,). `stop` indexes `STOPS`, and a long crack's `length` is NaN.

    `cycles` are those to there: infinite for an arrest that is only approached, NaN if their count did not settle.
    """

    stop: Rows
    depth: Array
    length: Array
    cycles: Array

    @property
    def to_failure(self) -> Array:
        """The cycles, but infinite for a crack that arrests."""
        return np.where((self.stop == ARREST) & ~np.isnan(self.cycles), np.inf, self.cycles)


class Growth(ABC):
    """Cracks that grow from their `start` until they break the tube, arrest or reach their depth limit.

    There is no initiation, and the residual stress does not change in service.
    """

    accuracy: float  # of the cycles, relative
    life: Life

    def __init__(self, front: Front, start: Sizes) -> None:
        self.front, self.start, self.rows = front, start, front.rows

    def untreated(self) -> "Growth":
        """The same cracks without residual stress."""
        return type(self)(self.front.untreated(), self.start)

    @abstractmethod
    def length_at(self, depth: Array) -> Array | None:
        """The length of flaws when they first have depths shaped (cases, depths); NaN where that is not known."""

    @abstractmethod
    def cycles_to(self, depth: Array) -> Array:
        """The cycles until then, for depths short of the final one."""

    def design_depth(self) -> Array:
        """Shaped (cases,): a quarter of the wall or, if less and there is no arrest, of the way to the end."""
        start, life, quarter = self.start.depth[:, 0], self.life, DESIGN_DEPTH * self.front.crack.thickness[:, 0]
        return np.where(life.stop == ARREST, quarter, np.minimum(quarter, start + DESIGN_DEPTH * (life.depth - start)))

    def design_cycles(self) -> Array:
        """Half the life, or the cycles to `design_depth` if fewer: ASME VIII-3 KD-412, as Div3.jl transcribes it.

        They are infinite for a crack that arrests short of that depth, and 0 for one that starts beyond it.
        """
        start, life, depth = self.start.depth[:, 0], self.life, self.design_depth()
        is_reached = depth < life.depth
        cycles = self.cycles_to(np.where(is_reached, np.maximum(depth, start), start)[:, None])[:, 0]
        return np.asarray(np.minimum(np.where(depth > life.depth, np.inf, cycles), DESIGN_CYCLES * life.to_failure))
