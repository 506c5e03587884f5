"""The quantities of the cylinder calculators, in the order in which they are written."""

from __future__ import annotations

from autofret.result import Quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS, TEXT, Kind


def section(heading: str, *rows: tuple[str, Kind, str] | tuple[str, Kind, str, str]) -> tuple[Quantity, ...]:
    """Summary quantities under one heading, from (name, kind, label) and optionally the words for no value."""
    return tuple(Quantity(*row, section=heading) for row in rows)  # type: ignore[misc]


LOADED = section(
    "Under pressure",
    ("pressure", STRESS, "autofrettage pressure"),
    ("overstrain", FRACTION, "overstrain"),
    ("proof_overstrain", FRACTION, "wall past 0.2 % plastic strain"),
    ("plastic_radius", LENGTH, "plastic radius"),
    ("bore_strain", STRAIN, "bore hoop strain"),
    ("outer_strain", STRAIN, "outside hoop strain"),
    ("bore_displacement", LENGTH, "bore displacement"),
    ("yield_pressure", STRESS, "pressure at first yield"),
    ("collapse_pressure", STRESS, "collapse pressure"),
    ("collapse_margin", FRACTION, "margin to collapse", ""),
)
RELEASED = section(
    "After release",
    ("bore_residual_hoop_stress", STRESS, "bore residual hoop stress"),
    ("outer_residual_hoop_stress", STRESS, "outside residual hoop stress"),
    ("reverse_zone", FRACTION, "reverse zone"),
    ("bore_residual_displacement", LENGTH, "bore residual displacement"),
    ("outer_residual_strain", STRAIN, "outside residual hoop strain"),
    ("elastic_pressure_limit", STRESS, "elastic pressure limit"),
    ("untreated_elastic_pressure_limit", STRESS, "elastic limit if untreated"),
)
SERVICE = section(
    "In service",
    ("service_pressure", STRESS, "service pressure"),
    ("service_bore_hoop_stress", STRESS, "bore hoop stress in service"),
    ("service_peak_von_mises_stress", STRESS, "peak von Mises stress in service"),
)
ACCURACY = section("Accuracy", ("estimated_error", STRESS, "mesh error of any stress, at most", "unknown"))
SUMMARY = (*LOADED, *RELEASED, *SERVICE, *ACCURACY)

STEP = Quantity("step", NUMBER, "step")
STATUS = Quantity("status", TEXT, "status")
RADIUS = Quantity("radius", LENGTH, "radius")
FIELDS = (
    Quantity("radial_stress", STRESS, "radial stress"),
    Quantity("hoop_stress", STRESS, "hoop stress"),
    Quantity("axial_stress", STRESS, "axial stress"),
    Quantity("von_mises_stress", STRESS, "von Mises stress"),
    Quantity("radial_strain", STRAIN, "radial strain"),
    Quantity("hoop_strain", STRAIN, "hoop strain"),
    Quantity("axial_strain", STRAIN, "axial strain"),
    Quantity("displacement", LENGTH, "displacement"),
)
PROFILE = (
    RADIUS,
    *FIELDS,
    Quantity("plastic_strain", STRAIN, "plastic strain"),
    *(field.prefixed("residual") for field in FIELDS),
    Quantity("unloading_modulus", STRESS, "unloading modulus"),
    Quantity("elastic_range", STRESS, "elastic range"),
    Quantity("bauschinger_factor", NUMBER, "Bauschinger factor"),
    *(field.prefixed("service") for field in FIELDS),
)
