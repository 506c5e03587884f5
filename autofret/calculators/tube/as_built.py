"""The tube as built: its material's stresses are scaled until the pressure that was applied does what was measured."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from autofret.calculator import Summaries
from autofret.calculators.tube.batches import batches
from autofret.calculators.tube.case import AutofrettageTable, Case
from autofret.calculators.tube.quantities import AsBuilt
from autofret.cautions import Caution
from autofret.errors import NoSolutionError
from autofret.numerics import Array, quietly
from autofret.result import Result

USUAL_SCALES = 0.85, 1.15
SCALES = 0.25, 4.0  # those that are tried
TOLERANCE = 1e-7  # of the pressure
MOST_TRIALS = 20
_SCALE = AsBuilt.DECLARED["strength_scale"]

_Run = TypeVar("_Run", bound=Callable[..., Result])
_RunMany = Callable[[Sequence[Case], bool], Summaries]


def _scaled(case: Case, scale: float, **tables: Any) -> Case:
    material = case.material.model_copy(update={"strength_scale": scale})
    return case.model_copy(update={"material": material, "measured": None, **tables})


def _trials(cases: Sequence[Case], scales: Array, rows: Sequence[int]) -> tuple[Array, Array, Array]:
    """Of the tubes `rows`, so scaled, when they do what was measured: the pressure, its slope and the overstrain."""
    trials = {}
    for row in rows:
        load = AutofrettageTable.model_construct(**dict(cases[row].measured or ()))
        trials[row] = _scaled(cases[row], float(scales[row]), autofrettage=load, machining=None, service=None)
    found = np.full((3, len(cases)), np.nan)
    for solved, autofrettage in batches(trials):
        state = autofrettage.loaded.state
        found[:, solved] = np.array([state.pressure, state.slope, autofrettage.overstrain])[..., 0]
        found[:, solved[list(autofrettage.load_errors)]] = np.nan
    return found[0], found[1], found[2]


@quietly
def _scales(cases: Sequence[Case]) -> Array:
    """By the secant rule from the origin, as the pressure is nearly proportional to the scale. NaN if none fits."""
    applied = np.array([case.autofrettage.pressure if case.autofrettage else None for case in cases], dtype=float)
    scales, found = np.ones(len(cases)), np.full(len(cases), np.nan)
    last_scales, last_pressures, rows = np.zeros(len(cases)), np.zeros(len(cases)), list(range(len(cases)))
    for _ in range(MOST_TRIALS):
        pressures, slopes, overstrains = _trials(cases, scales, rows)
        settled = np.abs(pressures / applied - 1) < TOLERANCE
        found = np.where(settled & (slopes > 0) & (overstrains > 0), scales, found)
        step = (applied - pressures) * (scales - last_scales) / (pressures - last_pressures)
        # A tube that stays elastic tells nothing but that it is weaker.
        step = np.where(overstrains == 0, -0.2 * scales, np.clip(step, -0.3 * scales, 0.3 * scales))
        last_scales, last_pressures, scales = scales, pressures, np.clip(scales + step, *SCALES)
        if not (rows := np.flatnonzero(~settled & np.isfinite(scales) & (scales != last_scales)).tolist()):
            break
    return found


def built(cases: Mapping[int, Case]) -> dict[int, Case | NoSolutionError]:
    """For cases with `[measured]`, by their rows: each with its material scaled, or why it cannot be."""
    found: dict[int, Case | NoSolutionError] = {}
    for (row, case), scale in zip(cases.items(), _scales(list(cases.values())).tolist(), strict=True):
        key = next(key for key, value in case.measured or () if value is not None)
        found[row] = (
            _scaled(case, scale)
            if math.isfinite(scale)
            else NoSolutionError(
                f"measured.{key}: no strength of the material from {SCALES[0]:g} to {SCALES[1]:g} times the nominal "
                "gives it at autofrettage.pressure. It may be less than an elastic tube shows, or beyond collapse; "
                "check both values and their units"
            )
        )
    return found


def built_one(case: Case) -> Case:
    """The tube as built, or the case itself if it has no `[measured]`."""
    if isinstance(found := built({0: case})[0] if case.measured else case, NoSolutionError):
        raise found
    return found


def _warnings(scale: float | None) -> list[Caution]:
    if scale is None or USUAL_SCALES[0] <= scale <= USUAL_SCALES[1]:
        return []
    words = (
        f"the measurement makes this tube {scale:.3f} times as strong as its material, which is more than steel "
        "scatters; check the measurement, the pressure, the sizes and the material before you rely on the result"
    )
    return [Caution("unusual-strength", words)]


def as_built(run: _Run) -> _Run:
    """Make a calculator's function answer for the tube as built, if its case has `[measured]`."""

    @functools.wraps(run)
    def run_as_built(case: Case, *arguments: Any, **keywords: Any) -> Result:
        if not getattr(case, "measured", None):
            return run(case, *arguments, **keywords)
        result = run(built_one(case), *arguments, **keywords)
        scale = result.case.material.strength_scale
        return dataclasses.replace(
            result,
            case=result.case.model_copy(update={"material": case.material, "measured": case.measured}),
            summary=result.summary.extended(_SCALE, scale),
            warnings=(*_warnings(scale), *result.cautions()),
        )

    return cast(_Run, run_as_built)


def many_as_built(run_many: _RunMany) -> _RunMany:
    """The same for a calculator's function of many cases."""

    def run_as_built(cases: Sequence[Case], thorough: bool) -> Summaries:
        if not (tubes := built({row: case for row, case in enumerate(cases) if case.measured})):
            return run_many(cases, thorough)
        found = Summaries(len(cases))
        for row, tube in tubes.items():
            found.errors[row] = tube if isinstance(tube, NoSolutionError) else None
        if sound := {row: one for row, case in enumerate(cases) if isinstance(one := tubes.get(row, case), Case)}:
            part = run_many(list(sound.values()), thorough)
            scales = [case.material.strength_scale if row in tubes else None for row, case in sound.items()]
            warnings = [(*_warnings(scale), *own) for scale, own in zip(scales, part.warnings, strict=True)]
            columns = part.columns | {_SCALE.name: np.array(scales, dtype=float)}
            found.put(np.array(list(sound)), [*part.quantities, _SCALE], columns, part.errors, warnings)
        return found

    return run_as_built
