"""The lives of a batch, with and without the residual stress: what `life`, its studies and its optimum all share."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from autofret.calculators.life.batches import Batch
from autofret.calculators.life.case import PREFIXES
from autofret.calculators.life.growths import growths_of
from autofret.calculators.life.quantities import CrackLife
from autofret.calculators.life.warnings import life_warnings
from autofret.cautions import Caution
from autofret.cracks.growth import DEPTH_LIMIT, STOPS, Growth
from autofret.errors import ConvergenceError
from autofret.numerics import Array, quietly

Values = dict[str, Any]  # for each summary key, an array shaped (cases,)

_STOPS = np.array(STOPS, dtype=object)
_SIDES = np.array(list(PREFIXES), dtype=object)


class Assessment:
    """`growths` has that of each flaw. What takes more growing than theirs is found when it is asked for."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.growths = batch, growths_of(batch.cases, batch.radii, batch.profile)

    @cached_property
    def untreated(self) -> list[Growth]:
        """The same flaws without residual stress."""
        return [growth.untreated() for growth in self.growths]

    @cached_property
    @quietly
    def treated_values(self) -> Values:
        """The values of the life that do not need `untreated`."""
        values = _by_side(self.growths, _flaw_values)
        lives = np.array([growth.life.to_failure for growth in self.growths])
        side, rows = lives.argmin(axis=0), np.arange(lives.shape[1])
        values |= {
            "cycles_to_failure": lives.min(axis=0),
            "design_cycles": np.minimum(values["design_cycles"], values.get("outer_design_cycles", np.inf)),
            "governing_side": _SIDES[side],
            "lower_bound": np.array([growth.life.stop == DEPTH_LIMIT for growth in self.growths])[side, rows],
        }
        if self.batch.cases[0].service.cycles:
            block = np.array([case.service.block_cycles for case in self.batch.cases])
            values |= {"blocks": values["cycles_to_failure"] / block, "design_blocks": values["design_cycles"] / block}
        return values

    @cached_property
    @quietly
    def life_values(self) -> Values:
        """All those of `CrackLife`."""
        values = self.treated_values | _by_side(self.untreated, _untreated_values)
        lives = [growth.life.to_failure for growth in self.untreated]
        values["cycles_to_failure_without_autofrettage"] = untreated = np.min(lives, axis=0)
        values["life_gain"] = _gain(values["cycles_to_failure"], untreated)
        if len(lives) > 1:
            values["outer_life_gain"] = _gain(values["outer_cycles_to_failure"], lives[1])
        return {name: value for name, value in values.items() if name in CrackLife.DECLARED}

    @cached_property
    def values(self) -> Values:
        """Those of the tube as well."""
        return {name: values[:, 0] for name, values in self.batch.tube.items()} | self.life_values

    def errors(self, untreated: bool = True) -> dict[int, ConvergenceError]:
        """By the place in the batch."""
        counts = [self.treated_values["design_cycles"]]
        counts += [growth.life.cycles for growth in (*self.growths, *(self.untreated if untreated else ()))]
        return {int(place): unsettled() for place in np.flatnonzero(np.isnan(counts).any(axis=0))}

    @cached_property
    def warnings(self) -> list[tuple[Caution, ...]]:
        own = life_warnings(self.batch.cases, self.growths, self.values)
        return [(*earlier, *more) for earlier, more in zip(self.batch.warnings, own, strict=True)]

    def absent(self) -> dict[str, str]:
        """Of a batch of one, the words for values that are null, where they depend on the cause."""
        values, words = self.life_values, {}
        untreated = {"": values["cycles_to_failure_without_autofrettage"], "outer_": self.untreated[-1].life.to_failure}
        for prefix, growth in zip(PREFIXES.values(), self.growths, strict=False):
            gain = "unlimited" if np.isinf(values[f"{prefix}cycles_to_failure"]) else "untreated, it breaks at once"
            words[f"{prefix}life_gain"] = "the untreated life is unlimited" if np.isinf(untreated[prefix]) else gain
            words[f"{prefix}final_length"] = "a long crack" if growth.start.length is None else "unlimited"
        return words


def _by_side(growths: Sequence[Growth], values: Callable[[Growth], Values]) -> Values:
    return {PREFIXES[one.front.crack.side] + name: value for one in growths for name, value in values(one).items()}


def _flaw_values(growth: Growth) -> Values:
    front, life = growth.front, growth.life
    start = front.intensity(growth.rows, growth.start.depth, growth.start.length)
    return {
        "stop": _STOPS[life.stop],
        "cycles": life.cycles,
        "final_depth": life.depth,
        "final_length": life.length,
        "cycles_to_failure": life.to_failure,
        "design_cycles": growth.design_cycles(),
        "lower_bound": life.stop == DEPTH_LIMIT,
        "initial_stress_intensity": start.highest.max(axis=0)[:, 0],
        "initial_stress_intensity_range": front.range(growth.rows, start).max(axis=0)[:, 0],
        "face_contact": front.contacts[0].onset[:, 0] < life.depth,
    }


def _untreated_values(growth: Growth) -> Values:
    life = growth.life
    values = {"stop": _STOPS[life.stop], "cycles": life.cycles, "final_depth": life.depth}
    return {f"{name}_without_autofrettage": value for name, value in values.items()}


def _gain(life: Array, untreated: Array) -> Array:
    return np.where(np.isinf(untreated), np.nan, life / untreated)


def unsettled() -> ConvergenceError:
    return ConvergenceError(
        "the count of cycles did not converge, because the crack all but stands still; check the constants of its law, "
        "or give a crack.threshold"
    )
