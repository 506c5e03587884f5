"""Block programmes: the model's state carried from step to step [20, 22], and Miner's rule beside it."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from autofret.companions.fatigue.model import FIRST_DRIFT, Load, Model

_ROUNDING = 1e-9  # a load or a count of cycles this near its limit has reached it
_NEAR_FAILURE = 0.999  # of the drift at failure; beyond it, the cycles that remain decide whether a step fails
MOST_STEPS_TRACED = 1000  # up to this many applied steps, a history has both ends of each


class Stage(NamedTuple):
    """A step with its constant-amplitude life N. Infinite `cycles` mean until failure; an infinite `life`, harmless."""

    load: Load
    cycles: float
    life: float
    limit_amplitude: float

    @property
    def harmless(self) -> bool:
        return math.isinf(self.life)

    def ratio(self, cycles: float) -> float:
        """n/N [21]."""
        return 0.0 if self.harmless else cycles / self.life


class Applied(NamedTuple):
    """A stage as it was run: its place in the programme from 0, its cycles, and the drift [MPa] before and after."""

    place: int
    cycles: float
    start: float
    stop: float


class Moment(NamedTuple):
    """A row of a history: the applied step from 0, the cycles since new, and the drift [MPa]."""

    step: int
    cycles: float
    drift: float


def rate_steps(model: Model, steps: Sequence[tuple[Load, float]]) -> list[Stage]:
    """Each (load, cycles) with its life. A load below its limit amplitude does no damage.

    >>> from autofret.companions.fatigue.model import SnCurve, calibrate
    >>> model = calibrate(SnCurve(False, 300, 7e5, 380, 5e4))
    >>> [round(stage.life, 1) for stage in rate_steps(model, [(Load(370), 5000), (Load(200), 10_000)])]
    [72365.6, inf]
    """
    limits = {ratio: model.limit_amplitude(ratio) for ratio in {load.mean_ratio for load, _ in steps}}
    stages = []
    for load, cycles in steps:
        limit = limits[load.mean_ratio]
        life = math.inf if load.amplitude < limit * (1 - _ROUNDING) else model.cycles(load)
        stages.append(Stage(load, cycles, life, limit))
    return stages


def miner_life(stages: Sequence[Stage], blocks: float) -> tuple[float, float]:
    """The cycles and the steps until the sum of n/N is 1, in a programme run `blocks` times; or infinity.

    >>> stages = [Stage(Load(370), 3000, 10_000, 300), Stage(Load(200), 500, math.inf, 300)]  # n/N = 0.3 a block
    >>> np.round(miner_life(stages, math.inf)).tolist()  # three blocks, and 1000 cycles of the seventh step
    [11500.0, 7.0]
    """
    per_block = sum(stage.ratio(stage.cycles) for stage in stages)
    needed = (1 - _ROUNDING) / per_block if per_block else math.inf
    if math.isinf(needed) or needed > blocks:
        return math.inf, math.inf
    whole = float(max(math.ceil(needed) - 1, 0))
    left, cycles = (1 - whole * per_block, whole * sum(stage.cycles for stage in stages)) if whole else (1.0, 0.0)
    last = max(place for place, stage in enumerate(stages) if not stage.harmless)
    place = 0
    while place < last and stages[place].ratio(stages[place].cycles) < left - _ROUNDING:
        left -= stages[place].ratio(stages[place].cycles)
        cycles += stages[place].cycles
        place += 1
    return cycles + left * stages[place].life, whole * len(stages) + place + 1


def run(model: Model, stages: Sequence[Stage], blocks: float) -> list[Applied]:
    """Apply the stages `blocks` times, or until failure if that comes first. Endless harmless stages are run once.

    >>> from autofret.companions.fatigue.model import SnCurve, calibrate
    >>> model = calibrate(SnCurve(False, 300, 7e5, 380, 5e4))
    >>> stages = rate_steps(model, [(Load(370), 5000), (Load(200), 10_000), (Load(310), 40_000)])
    >>> applied = run(model, stages, math.inf)
    >>> len(applied), round(sum(step.cycles for step in applied))
    (21, 359703)
    """
    if math.isinf(blocks) and all(stage.harmless for stage in stages):
        blocks = 1
    applied: list[Applied] = []
    drift = FIRST_DRIFT
    for place, stage in itertools.cycle(enumerate(stages)):
        cycles, after = stage.cycles, drift
        if not stage.harmless:
            after = model.last_drift if cycles >= stage.life else model.advance(stage.load, drift, cycles)
        if not stage.harmless and after > _NEAR_FAILURE * model.last_drift:
            remaining = model.cycles(stage.load, drift)
            if remaining <= cycles + _ROUNDING * stage.life or after == model.last_drift:
                return [*applied, Applied(place, remaining, drift, model.last_drift)]
        applied.append(Applied(place, cycles, drift, after))
        drift = after
        if len(applied) >= blocks * len(stages):
            break
    return applied


def history(model: Model, stages: Sequence[Stage], applied: Sequence[Applied], points: int) -> list[Moment]:
    """The state at `points` evenly spaced cycle counts, and at the ends of steps. An endless step only starts.

    >>> from autofret.companions.fatigue.model import SnCurve, calibrate
    >>> model = calibrate(SnCurve(False, 300, 7e5, 380, 5e4))
    >>> stages = rate_steps(model, [(Load(310), math.inf)])
    >>> [round(model.damage(moment.drift), 4) for moment in history(model, stages, run(model, stages, 1), points=3)]
    [0.0, 0.0522, 1.0]
    """
    ends = np.cumsum([0.0, *(step.cycles if math.isfinite(step.cycles) else 0.0 for step in applied)])
    samples = np.linspace(0, ends[-1], points)
    firsts, lasts = np.searchsorted(samples, ends[:-1], "right"), np.searchsorted(samples, ends[1:], "right")
    traced = len(applied) <= MOST_STEPS_TRACED
    moments = []
    for number, step in enumerate(applied):
        stage, begin, end = stages[step.place], float(ends[number]), float(ends[number + 1])
        if traced or number == 0:
            moments.append(Moment(number, begin, step.start))
        counts = samples[firsts[number] : lasts[number]].tolist()
        if traced and end > begin and end not in counts[-1:]:
            counts.append(end)
        drift = step.start
        for before, count in itertools.pairwise([begin, *counts]):
            drift = step.stop if stage.harmless or count == end else model.advance(stage.load, drift, count - before)
            moments.append(Moment(number, count, drift))
    return moments
