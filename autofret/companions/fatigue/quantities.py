"""The quantities of `fatigue`."""

from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, NUMBER, STRAIN, STRESS, TEXT


class FatigueSummary(Summary):
    recommended_cycles: float | None = quantity(
        NUMBER, "recommended (the smaller)", "not reached", section="Life in cycles"
    )
    cycles: float | None = quantity(NUMBER, "by the model", "not reached")
    miner_cycles: float | None = quantity(NUMBER, "by Miner's rule", "not reached")
    infinite_life: bool = quantity(TEXT, "infinite by both")
    failed: bool = quantity(TEXT, "failed, by the model", section="At the end of the programme")
    failing_step: int | None = quantity(NUMBER, "in step (through all repeats)", "")
    failing_step_cycles: float | None = quantity(NUMBER, "after cycles of that step", "")
    applied_cycles: float | None = quantity(NUMBER, "cycles applied", "endless")
    cycle_ratio_sum: float = quantity(NUMBER, "sum of cycle ratios")
    damage: float = quantity(FRACTION, "damage")
    model: str = quantity(TEXT, "model", section="Fitted to the two S-N points")
    stress_scale: float = quantity(STRESS, "stress scale A")
    stress_offset: float = quantity(STRESS, "stress offset B")
    rate_constant: float = quantity(NUMBER, "rate constant c")


_STEP, _AMPLITUDE = Quantity("step", NUMBER, "step"), Quantity("amplitude", STRESS, "amplitude")
_MEAN, _LIMIT = Quantity("mean", STRESS, "mean"), Quantity("limit_amplitude", STRESS, "limit amplitude")
_LIFE = Quantity("constant_amplitude_cycles", NUMBER, "life at this load", "infinite")
_LEFT = Quantity("residual_cycles", NUMBER, "life left, by the model", "infinite")

STEPS = (
    _STEP,
    _AMPLITUDE,
    _MEAN,
    _LIMIT,
    _LIFE,
    Quantity("applied_cycles", NUMBER, "cycles applied", "endless"),
    Quantity("cycle_ratio", NUMBER, "cycle ratio"),
    _LEFT,
)
HISTORY = (
    Quantity("applied_cycles", NUMBER, "cycles"),
    _STEP,
    _AMPLITUDE,
    _MEAN,
    Quantity("cyclic_yield_stress", STRESS, "cyclic yield stress"),
    Quantity("damage", FRACTION, "damage"),
    Quantity("virtual_strain_range", STRAIN, "virtual strain range"),
)
SN_CURVE = (_AMPLITUDE, _LIFE, _LEFT)
DIAGRAM = (
    _MEAN,
    _LIMIT,
    Quantity("equal_rate_amplitude", STRESS, "equal damage rate"),
    *(
        Quantity(f"{name.lower()}_amplitude", STRESS, name)
        for name in ("Goodman", "Gerber", "Smith", "Oding", "Soderberg", "Kinasoshvili")
    ),
)
