"""`fatigue`: the life under a programme of load cycles, by the model and by Miner's rule."""

import math
from collections.abc import Sequence

from autofret.calculator import Calculator, Flag
from autofret.companions.fatigue.case import MAX_APPLIED_STEPS, FatigueCase
from autofret.companions.fatigue.figures import figures
from autofret.companions.fatigue.model import Model, calibrate, fewest_endurance_cycles
from autofret.companions.fatigue.programme import Stage, miner_life, rate_steps, run
from autofret.companions.fatigue.quantities import STEPS, FatigueSummary
from autofret.companions.fatigue.tables import diagram_table, history_table, sn_table, steps_table
from autofret.companions.fatigue.warnings import warnings
from autofret.errors import CaseError
from autofret.result import Result
from autofret.units import in_units


def fatigue(case: FatigueCase) -> Result[FatigueCase, FatigueSummary]:
    """Fit the model to the material's two S-N points, and run the steps."""
    model = _calibrated(case)
    stages = rate_steps(model, case.loads())
    miner_cycles, miner_steps = miner_life(stages, case.blocks)
    _refuse_beyond_range(case, model, stages, miner_steps)
    applied = run(model, stages, case.blocks)
    last, total = applied[-1], math.fsum(step.cycles for step in applied)
    failed = last.stop == model.last_drift
    endless = not failed and math.isinf(total * case.blocks)
    tables = {
        "table": steps_table(case, model, stages, applied, endless),
        "history": history_table(case, model, stages, applied),
        "sn_curve": sn_table(model, last.stop, case.output.points),
    }
    if case.output.diagram and case.material.tensile_strength:
        tables["diagram"] = diagram_table(case, model, case.material.tensile_strength)
    cycles = total if failed else math.inf
    lives = {"recommended_cycles": min(cycles, miner_cycles), "cycles": cycles, "miner_cycles": miner_cycles}
    # Only a programme without end shows that a life is unlimited. One that ends before failure leaves it unknown.
    unreached = math.inf if math.isinf(case.blocks) or math.isinf(stages[-1].cycles) else math.nan
    values = {
        **{name: life if math.isfinite(life) else unreached for name, life in lives.items()},
        "infinite_life": endless and math.isinf(miner_cycles),
        "failed": failed,
        "failing_step": len(applied) if failed else None,
        "failing_step_cycles": last.cycles if failed else None,
        "applied_cycles": None if endless else total,
        "cycle_ratio_sum": tables["table"].cycle_ratio.sum(),
        "damage": model.damage(last.stop),
        "model": "modified Tsyban'ov-Novikov",
        "stress_scale": model.stress_scale,
    }
    if modulus := case.material.youngs_modulus:
        values |= {"stress_offset": model.stress_offset(modulus), "rate_constant": model.rate * modulus}
    assumptions = (
        ("model", "exhaustion of plasticity, modified, because as published it cannot be solved"),
        ("checks", "fitted to two S-N points, not validated; the published constants a and b are not reproduced"),
        ("material", in_units(case.material.label(), case.output.units)),
    )
    return Result("fatigue", case, FatigueSummary.of(values), tables, tuple(warnings(case, stages)), assumptions)


def _calibrated(case: FatigueCase) -> Model:
    curve = case.curve()
    fewest = fewest_endurance_cycles(curve)
    if curve.endurance_cycles < fewest:
        raise CaseError(
            f"material.endurance_cycles = {case.material.endurance_cycles:g}: the S-N curve is too steep for the "
            f"model, which with these stresses needs at least {math.ceil(fewest / case.life_factor)}; check both points"
        )
    return calibrate(curve)


def _refuse_beyond_range(case: FatigueCase, model: Model, stages: Sequence[Stage], miner_steps: float) -> None:
    for number, (step, stage) in enumerate(zip(case.steps, stages, strict=True), 1):
        if stage.life < model.curve.upper_cycles * (1 - 1e-6):
            raise CaseError(
                f"steps.{number}.amplitude = {step.amplitude:g}: with a mean of {step.mean:g} MPa its life is below "
                f"that of the upper S-N point, {model.curve.upper_cycles:g} cycles. That is low-cycle fatigue, outside "
                "this model; lower the load, or give a higher material.upper_stress with its upper_cycles"
            )
    if math.isinf(case.blocks) and miner_steps > MAX_APPLIED_STEPS and not all(stage.harmless for stage in stages):
        raise CaseError(
            f"programme.repeat = true: failure by Miner's rule takes more than {MAX_APPLIED_STEPS} steps; multiply the "
            "cycles of every step by one factor, so that there are fewer and longer blocks"
        )


CALCULATOR = Calculator(
    FatigueCase,
    fatigue,
    flags=[
        Flag("--repeat", "programme.repeat", "Repeat the steps until failure.", switch=True),
        Flag("--diagram", "output.diagram", "Also write the limit-amplitude diagram.", switch=True),
    ],
    figures=figures,
    shown_columns=[quantity.name for quantity in STEPS if quantity.name != "cycle_ratio"],
    headline=("recommended_cycles", "damage"),
)
