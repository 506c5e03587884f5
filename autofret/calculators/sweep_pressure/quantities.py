"""The quantities of `sweep-pressure`. Its table has those of `unload`."""

from autofret.calculators.tube.quantities import AsBuilt
from autofret.result import quantity
from autofret.units import NUMBER, STRESS


class SweepSummary(AsBuilt):
    """With `[require]`, the best step is of those that meet it, and there may be none."""

    steps: int = quantity(NUMBER, "steps", section="Sweep")
    solved_steps: int = quantity(NUMBER, "steps with a solution")
    steps_meeting_requirements: int | None = quantity(NUMBER, "steps that meet the requirements", "not judged")
    yield_pressure: float = quantity(STRESS, "pressure at first yield")
    collapse_pressure: float | None = quantity(STRESS, "collapse pressure")
    tresca_collapse_pressure: float | None = quantity(STRESS, "collapse pressure by Tresca")
    burst_pressure: float | None = quantity(STRESS, "estimated burst pressure")
    best_bore_residual_hoop_stress: float | None = quantity(STRESS, "most compressive bore stress")
    best_pressure: float | None = quantity(STRESS, "pressure of that step")
