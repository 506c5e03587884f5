"""The quantities of `life`."""

from __future__ import annotations

from autofret.calculators.tube.quantities import RADIUS, SUMMARY, section
from autofret.result import Quantity
from autofret.units import LENGTH, NUMBER, STRESS, STRESS_INTENSITY, TEXT, Kind

PER_PRESSURE = Kind("stress intensity per pressure", "sqrt(m)", "sqrt(in)", {"sqrt(m)": 1.0, "sqrt(in)": 0.0254**0.5})

_OF_THE_TUBE = (
    "pressure",
    "overstrain",
    "bore_residual_hoop_stress",
    "elastic_pressure_limit",
    "untreated_elastic_pressure_limit",
)
TUBE = section("Tube", *((q.name, q.kind, q.label) for q in SUMMARY if q.name in _OF_THE_TUBE))
LIFE = (
    *section(
        "Crack growth",
        ("stop", TEXT, "growth ends by"),
        ("cycles", NUMBER, "cycles until growth ends", "no count"),
        ("final_depth", LENGTH, "final depth"),
        ("cycles_to_failure", NUMBER, "life in cycles", "unlimited"),
        ("lower_bound", TEXT, "that life is only a lower bound"),
        ("initial_stress_intensity", STRESS_INTENSITY, "highest K at the start"),
        ("initial_stress_intensity_range", STRESS_INTENSITY, "range of K at the start"),
        ("face_contact", TEXT, "the faces may touch"),
    ),
    *section(
        "Without autofrettage",
        ("stop_without_autofrettage", TEXT, "growth if untreated ends by"),
        ("cycles_without_autofrettage", NUMBER, "cycles if untreated", "no count"),
        ("final_depth_without_autofrettage", LENGTH, "final depth if untreated"),
    ),
    *section("Gain", ("life_gain", NUMBER, "life over the untreated life", "no ratio")),
)
LIFE_SUMMARY = (*LIFE, *TUBE)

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
