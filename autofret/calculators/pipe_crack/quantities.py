"""The quantities of `pipe-crack`."""

from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRESS, STRESS_INTENSITY

PRESSURE_STEPS = 10  # of the table, from zero to the case's pressure


class PipeSummary(Summary):
    stress_intensity: float = quantity(STRESS_INTENSITY, "stress intensity K", section="Crack")
    signed_stress_intensity: float = quantity(STRESS_INTENSITY, "K before closure")
    stress_intensity_without_dent: float = quantity(STRESS_INTENSITY, "K of a round pipe")
    reduction: float = quantity(FRACTION, "reduction by the ring")
    reduction_without_pressure: float = quantity(FRACTION, "that without pressure stiffening")
    hoop_stress: float = quantity(STRESS, "hoop stress", section="Ring")
    dent_stress: float = quantity(STRESS, "dent bending stress, outside")
    restraint_stress: float = quantity(STRESS, "restraint bending stress, cracked side")
    pressure_parameter: float = quantity(NUMBER, "dimensionless pressure")
    ring_compliance: float = quantity(NUMBER, "compliance over that without pressure")


TABLE = (
    Quantity("pressure", STRESS, "pressure"),
    Quantity("depth", LENGTH, "crack depth"),
    Quantity("reduction", FRACTION, "reduction"),
    Quantity("stress_intensity", STRESS_INTENSITY, "stress intensity K"),
)
HARMONICS = (Quantity("order", NUMBER, "order"), Quantity("amplitude", LENGTH, "amplitude"))
