"""The quantities of `life`."""

from autofret.calculators.tube.quantities import RADIUS, AsBuilt, ForTheShop, Limits
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS, STRESS_INTENSITY, TEXT, Kind

PER_PRESSURE = Kind("stress intensity per pressure", "sqrt(m)", "sqrt(in)", {"sqrt(m)": 1.0, "sqrt(in)": 0.0254**0.5})


class CrackLife(Summary):
    """`cycles` is None for an arrest that is only approached, and `cycles_to_failure` for any arrest."""

    stop: str = quantity(TEXT, "growth ends by", section="Crack growth")
    cycles: float | None = quantity(NUMBER, "cycles until growth ends", "unlimited")
    final_depth: float = quantity(LENGTH, "final depth")
    cycles_to_failure: float | None = quantity(NUMBER, "life in cycles", "unlimited")
    lower_bound: bool = quantity(TEXT, "that life is only a lower bound")
    initial_stress_intensity: float = quantity(STRESS_INTENSITY, "highest K at the start")
    initial_stress_intensity_range: float = quantity(STRESS_INTENSITY, "range of K at the start")
    face_contact: bool = quantity(TEXT, "the faces may touch")
    stop_without_autofrettage: str = quantity(TEXT, "growth if untreated ends by", section="Without autofrettage")
    cycles_without_autofrettage: float | None = quantity(NUMBER, "cycles if untreated", "unlimited")
    final_depth_without_autofrettage: float = quantity(LENGTH, "final depth if untreated")
    life_gain: float | None = quantity(NUMBER, "life over the untreated life", section="Gain")


class CrackedTube(Summary):
    """With a measured residual stress there is no load, and without a material there are no limits."""

    pressure: float = quantity(STRESS, "autofrettage pressure", section="Tube")
    overstrain: float = quantity(FRACTION, "overstrain")
    bore_strain: float = quantity(STRAIN, "bore hoop strain")
    outer_strain: float = quantity(STRAIN, "outside (gauge) hoop strain")
    bore_residual_hoop_stress: float = quantity(STRESS, "bore residual hoop stress")
    elastic_pressure_limit: float = quantity(STRESS, "elastic pressure limit")
    untreated_elastic_pressure_limit: float = quantity(STRESS, "elastic limit if untreated")


class LifeSummary(CrackLife, CrackedTube, Limits, ForTheShop, AsBuilt):
    """Of `life`."""


TABLE = (
    Quantity("depth", LENGTH, "depth"),
    Quantity("cycles", NUMBER, "cycles"),
    Quantity("stress_intensity", STRESS_INTENSITY, "highest K"),
    Quantity("stress_intensity_range", STRESS_INTENSITY, "range of K"),
    Quantity("signed_stress_intensity", STRESS_INTENSITY, "highest K before closure"),
    Quantity("residual_stress_intensity", STRESS_INTENSITY, "K of the residual stress"),
    Quantity("stress_intensity_per_pressure", PER_PRESSURE, "K per pressure"),
    Quantity("cycles_without_autofrettage", NUMBER, "cycles if untreated"),
    Quantity("stress_intensity_without_autofrettage", STRESS_INTENSITY, "highest K if untreated"),
    Quantity("stress_intensity_range_without_autofrettage", STRESS_INTENSITY, "range of K if untreated"),
)
PROFILE = (RADIUS, Quantity("residual_hoop_stress", STRESS, "residual hoop stress"))
