"""The lives of a batch, with and without the residual stress: what `life`, its studies and its optimum all share."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from autofret.calculators.life.batches import Batch
from autofret.calculators.life.case import LifeCase
from autofret.calculators.life.warnings import life_warnings
from autofret.cautions import Caution
from autofret.cracks.growth import ARREST, DEPTH_LIMIT, STOPS, Growth, Life
from autofret.errors import ConvergenceError
from autofret.numerics import Array, quietly


class Assessment:
    """`values` maps each summary key to an array shaped (cases,). `errors` is keyed by the place in the batch."""

    @quietly
    def __init__(self, cases: Sequence[LifeCase], batch: Batch) -> None:
        """`cases` are those that `batch.rows` refers to."""
        self._cases, self._batch = cases, batch
        self.growth = growth = batch.growth
        self.untreated_growth = Growth(growth.crack.untreated(), growth.duty)
        self.life, self.untreated = life, untreated = growth.life(), self.untreated_growth.life()
        start, names = growth.intensity(growth.rows, growth.duty.depth), np.array(STOPS, dtype=object)
        self.values: dict[str, Any] = {name: values[:, 0] for name, values in batch.tube.items()} | {
            "stop": names[life.stop],
            "cycles": life.cycles,
            "final_depth": life.depth,
            "cycles_to_failure": cycles_to_failure(life),
            "lower_bound": life.stop == DEPTH_LIMIT,
            "initial_stress_intensity": start.highest[:, 0],
            "initial_stress_intensity_range": start.range[:, 0],
            "face_contact": growth.crack.least_face_load(growth.duty.pressure, life.depth[:, None])[:, 0] < 0,
            "stop_without_autofrettage": names[untreated.stop],
            "cycles_without_autofrettage": untreated.cycles,
            "final_depth_without_autofrettage": untreated.depth,
            "life_gain": np.where(untreated.stop == ARREST, np.nan, cycles_to_failure(life) / untreated.cycles),
            "remainder": _remainder(growth, life),
        }
        self.errors = {int(place): unsettled() for place in np.flatnonzero(np.isnan(life.cycles + untreated.cycles))}

    @cached_property
    def warnings(self) -> list[tuple[Caution, ...]]:
        cases, batch = self._cases, self._batch
        rows = zip(*(values.tolist() for values in self.values.values()), strict=True)
        return [
            (*earlier, *life_warnings(cases[row], dict(zip(self.values, values, strict=True))))
            for row, earlier, values in zip(batch.rows, batch.warnings, rows, strict=True)
        ]

    def absent(self) -> dict[str, str]:
        """Of a batch of one, the words for a `life_gain` that has no value."""
        if self.untreated.stop[0] == ARREST:
            return {"life_gain": "the untreated life is unlimited"}
        return {"life_gain": "unlimited" if self.life.stop[0] == ARREST else "untreated, it breaks at once"}


def _remainder(growth: Growth, life: Life) -> Array:
    """The least share of the pressure's K that the residual stress leaves on the way; for an arrest, at the start."""
    start = growth.duty.depth
    end = np.where(life.stop[:, None] == ARREST, start, life.depth[:, None])
    found = growth.intensity(growth.rows, start * (end / start) ** np.linspace(0, 1, 16))
    return np.asarray((found.signed / (growth.duty.pressure * found.unit)).min(axis=1))


def cycles_to_failure(life: Life) -> Array:
    """Infinite for a crack that arrests."""
    return np.where(life.stop == ARREST, np.inf, life.cycles)


def unsettled() -> ConvergenceError:
    return ConvergenceError(
        "the count of cycles did not converge, because the crack all but stands still; check crack.paris_coefficient "
        "and crack.paris_exponent, or give a crack.threshold"
    )
