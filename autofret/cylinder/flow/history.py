"""One tube through a sequence of loads, cycles, cuts and heat treatments."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from autofret.cylinder.closed_forms import lame_stress
from autofret.cylinder.collapse import collapse, largest_strain
from autofret.cylinder.flow.method import at_rest
from autofret.cylinder.flow.stage import ROUNDING, Stage, real_flow
from autofret.cylinder.flow.stepping import advance, machine
from autofret.cylinder.loading import control_for, not_converged
from autofret.cylinder.release import Residual, ResidualPoints
from autofret.cylinder.service import elastic_limit
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.errors import CollapseError, NoSolutionError
from autofret.materials.flow import FlowPoints
from autofret.materials.stress import von_mises
from autofret.numerics import Array, column, quietly

SHAKEDOWN, ALTERNATING, RATCHETING = "shakedown", "alternating-plasticity", "ratcheting"
MAX_CYCLES = 1000  # of one step, that are followed one by one
PATIENCE = 100  # a step of more cycles than `MAX_CYCLES` is given up after each so many, unless it is settling
JUDGED_AFTER = 24  # cycles; a step with fewer is tried further, to see where it leads
STEADY = 0.92  # a cycle that does more than this share of what the one before did is not dying away
LASTING_GROWTH = 0.3  # the bore ratchets if its growth in a cycle keeps this share of what it was halfway through,
ONE_WAY_FLOW = 0.25  # or is this share of the cycle's plastic strain
SAME_COLLAPSE = 2e-3  # relative; within it, the highest pressure of the steps is the new tube's collapse pressure
SUCTION = -1e-6  # of the yield stress; a pressure below it is truly negative
# In yield strains:
ELASTIC = 1e-3  # the plastic strain of a cycle that counts as none
RATCHET = 1e-4  # the growth of the bore's strain in a cycle that counts as ratcheting, unless it is dying away
NEGLIGIBLE = 2e-4  # the change over all the remaining cycles, below which they are skipped
FADED = 1e-5  # a change in one cycle that is small enough to trust that it goes on fading as it does


class Loop(NamedTuple):
    """What one cycle did. The first three are strains."""

    plastic: float  # there and back, at the worst point
    growth: float  # of the bore
    change: float  # the largest in any strain or, over 3 G, in any stress or yield surface
    fits: bool = False  # whether its range of elastic stress fits inside every yield surface


class History:
    """One tube by flow theory. `stage` is its state, and `points` are those at `fractions` of its wall, from 0 to 1.

    A method that finds no solution raises `NoSolutionError`, with a message that goes on from the name of a load.

    Without hardening, cycles from 0 shake down up to the lesser of collapse and twice first yield (192 and 208 MPa):

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.textbook import Isotropic
    >>> curve = Bilinear(Elasticity(210_000, 0.3), yield_stress=240, plastic_modulus=0)
    >>> wall = Wall(column(100), column(200), 64, "plane-strain", finite=False)
    >>> History(Tube(wall, curve, Isotropic(curve)), np.linspace(0, 1, 5)).judge([180, 0])[0]
    'shakedown'
    """

    def __init__(self, tube: Tube, fractions: Array, step_scale: float = 1.0) -> None:
        self.fractions, self.step_scale = fractions, step_scale
        self.stage = Stage.virgin(tube)
        self.points = self.stage.at(self.radii)
        self.remember = True  # the way so far, which only machining needs
        self.highest_pressure = self.highest_bore_strain = self.highest_outer_strain = 0.0
        self.passed_maximum = False

    @property
    def radii(self) -> Array:
        return self.stage.tube.wall.radii(self.fractions)

    @property
    def pressure(self) -> float:
        return float(self.stage.state.pressure[0, 0])

    def _enter(self, stage: Stage, what: str) -> None:
        cut = stage.tube.wall is not self.stage.tube.wall
        self.stage = stage
        self.points = stage.at(self.radii) if cut else stage.carry(self.points, self.radii)
        if not (stage.state.solved.all() and np.isfinite(self.points.stress).all()):
            raise not_converged(what)
        if not self.remember:
            stage.before = None

    @quietly
    def load(self, measure: str, target: float) -> None:
        """Go to a pressure, an overstrain, or a hoop strain of the bore or the outside."""
        tube = self.stage.tube
        stage, highest = advance(self.stage, control_for(tube, measure, column(target)), self.step_scale)
        if np.isfinite(top := float(highest[0, 0])):
            virgin = float(collapse(tube).pressure[0, 0])  # known more closely, and the same unless cycles changed it
            if np.isnan(virgin):
                raise CollapseError(
                    f"is out of reach: up to a bore strain of {largest_strain(tube).item():.3g} this tube carries "
                    f"{top:.6g} MPa; lower it, or choose a thicker wall"
                )
            if abs(virgin / top - 1) < SAME_COLLAPSE and (measure != "pressure" or virgin < target):
                top = virgin
            what = "is above the collapse pressure" if measure == "pressure" else "is out of reach, beyond the collapse"
            raise CollapseError(f"{what} of this tube, {top:.6g} MPa; lower it, or choose a thicker wall")
        self._enter(stage, "this step")
        if self.pressure < SUCTION * tube.curve.yield_stress:
            raise NoSolutionError("is less than the strain that stays after release; raise it, or give pressure = 0")
        self.highest_pressure = max(self.highest_pressure, *(float(state.pressure[0, 0]) for state in stage.path))
        self.highest_bore_strain = max(self.highest_bore_strain, stage.state.bore_strain.item())
        self.highest_outer_strain = max(self.highest_outer_strain, stage.state.outer_strain.item())
        self.passed_maximum |= tube.wall.finite and any(state.slope[0, 0] < 0 for state in stage.path[1:])

    def machine(self, inner: float, outer: float) -> FlowPoints:
        """Cut the unloaded tube down to these undeformed radii. The result is the new elements' points before it."""
        old = self.stage.tube.wall
        wall = Wall(column(inner), column(outer), old.elements, old.ends, old.finite)
        before = self.stage.at(wall.points)
        self._enter(machine(self.stage, wall, before, self.step_scale), "machining")
        return before

    @quietly
    def heat_treat(self) -> None:
        """Restore the yield surfaces, and keep the stresses."""
        self._enter(self.stage.heat_treated(), "the heat treatment")

    def cycle(self, pressures: Sequence[float], count: int) -> list[Loop]:
        """Go through the pressures `count` times. Cycles that can change nothing more are not followed."""
        loops: list[Loop] = []
        for remaining in range(count - 1, -1, -1):
            before = self.stage.inside, self.points
            loops.append(self._loop(pressures))
            if remaining and self._settled(loops, remaining):
                self.stage.skipped = len(pressures), remaining
                for old, new in zip(before, (self.stage.inside, self.points), strict=True):
                    self.stage.add_skipped(new, old.accumulated)
                break
            if count > MAX_CYCLES and len(loops) % PATIENCE == 0 and not self._settling(loops):
                raise NoSolutionError(
                    f"still changes the tube after {len(loops)} cycles ({self._verdict(loops)}: the plastic strain is "
                    f"{0.5 * loops[-1].plastic:.2g} each way, and the bore's strain grows by {loops[-1].growth:.2g} a "
                    f"cycle), so every cycle must be followed; give at most {MAX_CYCLES}"
                )
        return loops

    def _settling(self, loops: Sequence[Loop]) -> bool:
        """Whether the change in a cycle, if it goes on fading as it does, is gone by `MAX_CYCLES`."""
        span, left = PATIENCE // 2, MAX_CYCLES - len(loops)
        earlier, last = loops[-1 - span].change, loops[-1].change
        if left <= 0 or last >= earlier:
            return False
        return bool(last * (last / earlier) ** (left / span) < 10 * ROUNDING * self.points.strain_scale)

    def _fits(self, pressure_range: float) -> bool:
        """Melan's condition: some residual stress lets every point take this range of pressure elastically.

        It is not enough in plane stress, where the bore can hold no residual stress but the hoop stress.
        """
        points, wall = self.points, self.stage.tube.wall
        if wall.ends == "plane-stress":
            return False
        radii = self.radii * np.exp(points.strain[1]) if wall.finite else self.radii
        unit = lame_stress(radii, radii[:, :1], radii[:, -1:], wall.ends, points.curve.elasticity.poisson_ratio)
        return bool(np.all(pressure_range * von_mises(unit) <= 2 * np.minimum(points.radius, points.final_radius)))

    def _loop(self, pressures: Sequence[float]) -> Loop:
        old, fits = self.points, True
        for pressure in pressures:
            self.load("pressure", pressure)
            fits = fits and self._fits(max(pressures) - min(pressures))
        new = self.points
        stresses = np.abs(new.stress - old.stress).max(), np.abs(new.radius - old.radius).max()
        change = max(np.abs(new.strain - old.strain).max(), max(stresses) / new.curve.elasticity.stiffness)
        plastic = real_flow(new.accumulated - old.accumulated, new).max()
        return Loop(float(plastic), float(new.strain[1, 0, 0] - old.strain[1, 0, 0]), float(change), fits)

    def _settled(self, loops: Sequence[Loop], remaining: float) -> bool:
        points, unit, loop = self.points, self.points.strain_scale, loops[-1]
        changing = remaining
        if len(loops) > 2 and ROUNDING * unit < loop.change < FADED * unit:
            ratio = max(loop.change / loops[-2].change, loops[-2].change / loops[-3].change)
            changing = min(remaining, 3 / (1 - ratio)) if ratio < 1 else remaining  # a geometric series, with a margin
        if loop.change * changing > NEGLIGIBLE * unit and loop.change > ROUNDING * unit:
            return False
        # On a plateau of its curve a point stays as it is for a while, and then hardens.
        left = np.abs(points.final_radius - points.radius)[0, np.argmax(points.accumulated)] / points.curve.yield_stress
        return bool(loop.plastic * remaining <= NEGLIGIBLE * unit or left <= NEGLIGIBLE)

    def judge(self, pressures: Sequence[float], loops: Sequence[Loop] = ()) -> tuple[str, Loop]:
        """Where these cycles lead, and the last that was done. `loops` are those done; more are tried on a copy.

        The first of `loops` starts from another load, so after it alone the second result is the next cycle.
        """
        shown = max(len(loops) - 1, 1) if loops else 0
        trial, loops, unit = copy.copy(self), list(loops), self.points.strain_scale
        trial.remember = False
        while len(loops) < JUDGED_AFTER:
            if loops and (loops[-1].change < 0.1 * RATCHET * unit or self._steady(loops)):
                break
            try:
                loops.append(trial._loop(pressures))
            except CollapseError:
                return RATCHETING, loops[-1] if loops else Loop(np.nan, np.nan, np.nan)
        return self._verdict(loops), loops[min(shown, len(loops) - 1)]

    def _steady(self, loops: Sequence[Loop]) -> bool:
        """Whether the last two cycles are so alike that more would not change the verdict."""
        if len(loops) < 3:
            return False
        before, last = loops[-2:]
        still = abs(last.growth) <= RATCHET * self.points.strain_scale
        return last.plastic > STEADY * before.plastic and (still or abs(last.growth) > STEADY * abs(before.growth))

    def _verdict(self, loops: Sequence[Loop]) -> str:
        last, earlier, unit = loops[-1], loops[len(loops) // 2], self.points.strain_scale
        lasting = min(LASTING_GROWTH * abs(earlier.growth), ONE_WAY_FLOW * last.plastic)
        if abs(last.growth) > max(RATCHET * unit, lasting):
            return RATCHETING
        # Just below the limit, the plastic strain takes hundreds of cycles to die away.
        return SHAKEDOWN if last.fits or last.plastic <= ELASTIC * unit else ALTERNATING

    def released(self) -> History:
        """A copy, without its pressure."""
        other = copy.copy(self)
        other.load("pressure", 0.0)
        return other

    @quietly
    def elastic_limit(self) -> float:
        """The pressure [MPa] at which the unloaded tube yields again."""
        return float(elastic_limit(_Unloaded(self.stage), at_rest(self.points).columns(np.array([0, -1])))[0, 0])


class _Unloaded(Residual):
    def __init__(self, stage: Stage) -> None:
        self.stage, self.tube, self.state, self.inside = stage, stage.tube, stage.state, at_rest(stage.inside)

    def at(self, radii: Array) -> ResidualPoints:
        return at_rest(self.stage.at(radii))
