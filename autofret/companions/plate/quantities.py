"""The names, units and labels of the results of `plate-fracture`."""

from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRESS, STRESS_INTENSITY, TEXT


class PlateSummary(Summary):
    quasi_brittle_stress: float | None = quantity(
        STRESS, "quasi-brittle (reached first)", section="Remote stress at fracture"
    )
    quasi_ductile_stress: float | None = quantity(STRESS, "quasi-ductile (not a safe value)")
    brittle_stress: float = quantity(STRESS, "brittle (a zone starts here)")
    implied_toughness: float | None = quantity(
        STRESS_INTENSITY, "K at fracture of this plate", section="Toughness that the inputs imply"
    )
    long_crack_toughness: float = quantity(STRESS_INTENSITY, "with a long crack, as in a test")
    applied_stress: float = quantity(STRESS, "applied stress", section="Under the applied stress")
    verdict: str = quantity(TEXT, "verdict")
    applied_zone_length: float | None = quantity(LENGTH, "zone length (closed form)", "")
    model: str = quantity(TEXT, "model", section="Model")
    method: str = quantity(TEXT, "method")
    ductility_parameter: float = quantity(NUMBER, "ductility parameter t (at most 1)")
    quasi_brittle_zone_length: float | None = quantity(LENGTH, "quasi-brittle zone length", "")
    quasi_ductile_zone_length: float | None = quantity(LENGTH, "quasi-ductile zone length", "")
    first_order_stress: float | None = quantity(STRESS, "first-order estimate of the load", "")
    twin_grain_size: float | None = quantity(LENGTH, "twin grain size", "")


BRANCHES = ("quasi-brittle", "quasi-ductile")
STATES = (
    Quantity("branch", TEXT, "branch"),
    Quantity("method", TEXT, "method"),
    Quantity("stress", STRESS, "stress"),
    Quantity("stress_ratio", NUMBER, "stress / yield stress"),
    Quantity("zone_length", LENGTH, "zone length"),
    Quantity("zone_width", LENGTH, "zone width"),
    Quantity("critical_opening", LENGTH, "critical opening"),
    Quantity("stress_intensity", STRESS_INTENSITY, "stress intensity"),
    Quantity("intensity_opening", LENGTH, "opening from the stress intensity"),
    Quantity("classical_stress", STRESS, "classical strip stress at the critical opening"),
    Quantity("classical_intensity_stress", STRESS, "classical strip stress at the opening from the stress intensity"),
)

CURVES = (
    Quantity("cracked_fraction", FRACTION, "cracked fraction of the width"),
    Quantity("crack_length", LENGTH, "crack length"),
    Quantity("brittle_stress", STRESS, "brittle"),
    Quantity("quasi_brittle_stress", STRESS, "quasi-brittle"),
    Quantity("quasi_ductile_stress", STRESS, "quasi-ductile"),
)
