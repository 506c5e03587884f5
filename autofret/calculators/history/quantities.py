"""The quantities of `history`."""

from autofret.calculators.tube.quantities import FIELDS, RADIUS, STEP, AsBuilt
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS, TEXT


class Virgin(Summary):
    yield_pressure: float = quantity(STRESS, "pressure at first yield", section="The tube before any step")
    collapse_pressure: float | None = quantity(STRESS, "collapse pressure")
    tresca_collapse_pressure: float | None = quantity(STRESS, "collapse pressure by Tresca")
    burst_pressure: float | None = quantity(STRESS, "estimated burst pressure")
    highest_pressure: float = quantity(STRESS, "highest pressure", section="At the worst step")
    highest_bore_strain: float = quantity(STRAIN, "highest bore hoop strain")
    highest_outer_strain: float = quantity(STRAIN, "highest outside hoop strain")
    collapse_margin: float | None = quantity(FRACTION, "margin to collapse", "")
    burst_margin: float | None = quantity(FRACTION, "margin to burst", "")


class AfterStep(Summary):
    pressure: float = quantity(STRESS, "pressure", section="After the last step")
    bore_hoop_stress: float = quantity(STRESS, "bore hoop stress")
    outer_hoop_stress: float = quantity(STRESS, "outside hoop stress")
    peak_von_mises_stress: float = quantity(STRESS, "peak von Mises stress")
    bore_strain: float = quantity(STRAIN, "bore hoop strain")
    outer_strain: float = quantity(STRAIN, "outside hoop strain")
    bore_displacement: float = quantity(LENGTH, "bore displacement")
    bore_plastic_strain: float = quantity(STRAIN, "bore plastic strain, summed")


class Unloaded(Summary):
    bore_residual_hoop_stress: float = quantity(
        STRESS, "bore residual hoop stress", section="Without pressure, at the end"
    )
    outer_residual_hoop_stress: float = quantity(STRESS, "outside residual hoop stress")
    bore_residual_displacement: float = quantity(LENGTH, "bore residual displacement")
    elastic_pressure_limit: float = quantity(STRESS, "elastic pressure limit")


class Cycling(Summary):
    cycling: str | None = quantity(TEXT, "they lead to", "", section="The last cycles")
    plastic_strain_range: float | None = quantity(STRAIN, "plastic strain range", "")
    ratchet_strain: float | None = quantity(STRAIN, "growth of bore strain per cycle", "")


class HistorySummary(Virgin, AfterStep, Unloaded, Cycling, AsBuilt):
    """Of `history`."""


TABLE = (
    STEP,
    Quantity("action", TEXT, "action"),
    Quantity("name", TEXT, "name"),
    Quantity("cycles", NUMBER, "cycles"),
    Quantity("inner_radius", LENGTH, "inner radius"),
    Quantity("outer_radius", LENGTH, "outer radius"),
    *AfterStep.DECLARED.values(),
    Quantity("plastic_zone", FRACTION, "wall yielding"),
    *Unloaded.DECLARED.values(),
    *Cycling.DECLARED.values(),
)
_SUMMED = Quantity("plastic_strain", STRAIN, "plastic strain, summed")
PROFILE = (STEP, *AfterStep.select("pressure"), RADIUS, *FIELDS, _SUMMED)
