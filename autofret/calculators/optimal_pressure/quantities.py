"""The quantities of `optimal-pressure`."""

from autofret.calculators.life.quantities import CrackLife
from autofret.calculators.tube.quantities import Accuracy, AfterRelease, UnderPressure
from autofret.result import Summary, quantity
from autofret.units import FRACTION, LENGTH, STRAIN, STRESS, TEXT


class Choice(Summary):
    gauge_residual_strain: float = quantity(STRAIN, "gauge strain left after release", section="For the shop")
    bore_diameter_growth: float = quantity(LENGTH, "growth of the bore's diameter")
    overstrain_at_lower_yield: float | None = quantity(FRACTION, "overstrain if yield is 5 % lower", "not converged")
    overstrain_at_higher_yield: float | None = quantity(FRACTION, "overstrain if yield is 5 % higher", "not converged")
    best_pressure: float = quantity(STRESS, "pressure", section="Best point by the criterion")
    best_overstrain: float = quantity(FRACTION, "overstrain")
    best_bore_residual_hoop_stress: float = quantity(STRESS, "bore residual hoop stress")
    at_range_edge: bool = quantity(TEXT, "on the edge of the range searched")


class OptimumSummary(UnderPressure, AfterRelease, Choice, CrackLife, Accuracy):
    """The crack's life is there with the criterion `life`."""
