"""The tables of a result of `fatigue`: steps, history, S-N curves and the limit-amplitude diagram."""

import math
from collections.abc import Sequence

import numpy as np

from autofret.companions.fatigue.case import FatigueCase
from autofret.companions.fatigue.diagram import limit_amplitudes
from autofret.companions.fatigue.model import Load, Model
from autofret.companions.fatigue.programme import Applied, Stage, history
from autofret.companions.fatigue.quantities import DIAGRAM, HISTORY, SN_CURVE, STEPS
from autofret.result import Columns


def steps_table(
    case: FatigueCase, model: Model, stages: Sequence[Stage], applied: Sequence[Applied], endless: bool
) -> Columns:
    """A row for each step as written, with its cycles summed over all repeats, and the life then left at its load."""
    drift = applied[-1].stop
    left_if_harmless = 0.0 if drift == model.last_drift else math.inf
    cycles = np.bincount([step.place for step in applied], [step.cycles for step in applied], len(stages))
    if endless and math.isinf(case.blocks):
        cycles = np.full(len(stages), math.inf)
    columns = {
        "step": np.arange(1, len(stages) + 1),
        "amplitude": [step.amplitude for step in case.steps],
        "mean": [step.mean for step in case.steps],
        "limit_amplitude": [stage.limit_amplitude for stage in stages],
        "constant_amplitude_cycles": [stage.life for stage in stages],
        "applied_cycles": cycles,
        "cycle_ratio": [stage.ratio(count) for stage, count in zip(stages, cycles.tolist(), strict=True)],
        "residual_cycles": [left_if_harmless if one.harmless else model.cycles(one.load, drift) for one in stages],
    }
    return Columns(STEPS, columns)


def history_table(case: FatigueCase, model: Model, stages: Sequence[Stage], applied: Sequence[Applied]) -> Columns:
    """The state against cycles. `step` counts through all repeats. A harmless step has no strain range."""
    moments = history(model, stages, applied, case.output.points)
    places = [applied[moment.step].place for moment in moments]
    drift = np.array([moment.drift for moment in moments])
    columns = {
        "applied_cycles": [moment.cycles for moment in moments],
        "step": [moment.step + 1 for moment in moments],
        "amplitude": [case.steps[place].amplitude for place in places],
        "mean": [case.steps[place].mean for place in places],
        "cyclic_yield_stress": model.cyclic_yield_stress(drift),
        "damage": model.damage(drift),
    }
    if modulus := case.material.youngs_modulus:
        columns["virtual_strain_range"] = [
            math.nan if stages[place].harmless else model.strain_range(stages[place].load, moment.drift, modulus)
            for place, moment in zip(places, moments, strict=True)
        ]
    return Columns(HISTORY, columns)


def sn_table(model: Model, drift: float, points: int) -> Columns:
    """Fully reversed lives between the two S-N points: of new material, and from `drift` on (0 after failure)."""
    amplitudes = np.linspace(model.curve.endurance_limit, model.curve.upper_stress, points).tolist()
    columns = {
        "amplitude": amplitudes,
        "constant_amplitude_cycles": [model.cycles(Load(amplitude)) for amplitude in amplitudes],
        "residual_cycles": [model.cycles(Load(amplitude), drift) for amplitude in amplitudes],
    }
    return Columns(SN_CURVE, columns)


def diagram_table(case: FatigueCase, model: Model, tensile_strength: float) -> Columns:
    """Limit amplitudes from no mean stress to just short of the tensile strength."""
    mean = np.linspace(0, tensile_strength, case.output.points, endpoint=False)
    curves = limit_amplitudes(
        model,
        mean,
        tensile_strength,
        yield_stress=case.material.yield_stress,
        pulsating_limit=case.material.pulsating_limit,
        damage=case.output.diagram_damage,
    )
    return Columns(DIAGRAM, {"mean": mean} | {f"{name}_amplitude": curve for name, curve in curves.items()})
