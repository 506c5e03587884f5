"""The quantities of `optimal-pressure`."""

from autofret.calculators.life.quantities import CrackLife
from autofret.calculators.tube.quantities import Accuracy, AfterRelease, AsBuilt, ForTheShop, Limits, UnderPressure
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, STRESS, TEXT


class Choice(Summary):
    overstrain_at_lower_yield: float | None = quantity(
        FRACTION, "overstrain if yield is 5 % lower", "not converged", section="At the same pressure"
    )
    overstrain_at_higher_yield: float | None = quantity(FRACTION, "overstrain if yield is 5 % higher", "not converged")
    best_pressure: float = quantity(STRESS, "pressure", section="Best point by the criterion")
    best_overstrain: float = quantity(FRACTION, "overstrain")
    best_bore_residual_hoop_stress: float = quantity(STRESS, "bore residual hoop stress")
    at_range_edge: bool = quantity(TEXT, "on the edge of the range searched")
    limited_by: str | None = quantity(TEXT, "limited by the requirement on", "")
    safer_pressure: float | None = quantity(STRESS, "best pressure that is not near burst", "")
    safer_benefit: float | None = quantity(FRACTION, "share of the benefit that it keeps", "")


class OptimumSummary(UnderPressure, Limits, AfterRelease, ForTheShop, Choice, CrackLife, Accuracy, AsBuilt):
    """The crack's life is there with the criterion `life`, or if it is required.

    With the criterion `arrest` the values are those of `CrossBoreSummary`, which declares the ones below.
    """

    corner_residual_hoop_stress: float
    compressive_depth: float
    arrest_pressure: float
    limit_pressure: float
    limit_margin: float


# The ranges of pressure that meet the requirements, and the keys that end them.
ALLOWED = (
    Quantity("from_pressure", STRESS, "from"),
    Quantity("to_pressure", STRESS, "to"),
    Quantity("from_limited_by", TEXT, "lower end set by"),
    Quantity("to_limited_by", TEXT, "upper end set by"),
)
