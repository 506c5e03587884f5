"""The quantities of `sweep-pressure`. Its table has those of `unload`."""

from autofret.result import Summary, quantity
from autofret.units import NUMBER, STRESS


class SweepSummary(Summary):
    steps: int = quantity(NUMBER, "steps", section="Sweep")
    solved_steps: int = quantity(NUMBER, "steps with a solution")
    yield_pressure: float = quantity(STRESS, "pressure at first yield")
    collapse_pressure: float | None = quantity(STRESS, "collapse pressure")
    best_bore_residual_hoop_stress: float = quantity(STRESS, "most compressive bore stress")
    best_pressure: float = quantity(STRESS, "pressure of that step")
