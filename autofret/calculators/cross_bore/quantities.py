"""The quantities of `cross-bore`."""

from autofret.calculators.tube.quantities import AsBuilt
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS


class AtTheHole(Summary):
    """The values in service are there if the case has `[service]`."""

    pressure: float = quantity(STRESS, "autofrettage pressure", section="Under pressure")
    corner_hoop_stress: float = quantity(STRESS, "corner hoop stress")
    corner_plastic_strain: float = quantity(STRAIN, "corner plastic strain")
    corner_factor: float = quantity(NUMBER, "stress factor at the corner", section="While elastic")
    peak_factor: float = quantity(NUMBER, "highest factor on the hole's wall")
    peak_distance: float = quantity(LENGTH, "its distance from the corner")
    yield_pressure: float = quantity(STRESS, "pressure at first yield")
    limit_pressure: float = quantity(STRESS, "limit pressure, without hardening", section="Burst")
    limit_margin: float = quantity(FRACTION, "margin to the limit")
    collapse_margin: float = quantity(FRACTION, "margin to limit or collapse, the lesser")
    burst_pressure: float | None = quantity(STRESS, "estimated burst pressure")
    burst_margin: float | None = quantity(FRACTION, "margin to burst", "")
    corner_residual_hoop_stress: float = quantity(STRESS, "corner residual hoop stress", section="After release")
    compressive_depth: float = quantity(LENGTH, "depth of the compression")
    elastic_pressure_limit: float = quantity(STRESS, "elastic pressure limit")
    arrest_pressure: float = quantity(STRESS, "arrest pressure", section="Corner crack")
    untreated_arrest_pressure: float = quantity(STRESS, "arrest pressure if untreated")
    arrest_radius: float = quantity(LENGTH, "radius at which it arrests")
    service_pressure: float = quantity(STRESS, "service pressure", section="In service")
    service_corner_hoop_stress: float = quantity(STRESS, "corner hoop stress in service")
    corner_stress_range: float = quantity(STRESS, "corner stress range")
    corner_mean_stress: float = quantity(STRESS, "corner mean stress")


class FarFromTheHole(Summary):
    """As `unload` gives them."""

    overstrain: float = quantity(FRACTION, "overstrain", section="Far from the hole")
    bore_strain: float = quantity(STRAIN, "bore hoop strain")
    outer_strain: float = quantity(STRAIN, "outside (gauge) hoop strain")
    bore_residual_hoop_stress: float = quantity(STRESS, "bore residual hoop stress")
    gauge_residual_strain: float = quantity(STRAIN, "gauge strain left after release")
    bore_diameter_growth: float = quantity(LENGTH, "growth of the bore's diameter")


class MeshError(Summary):
    """Is there with `cross_bore.mesh_error`, or if it is required."""

    estimated_error: float | None = quantity(STRESS, "mesh error in the compression", "unknown", section="Accuracy")
    estimated_arrest_error: float | None = quantity(STRESS, "mesh error of the arrest pressure", "unknown")


class CrossBoreSummary(AtTheHole, FarFromTheHole, MeshError, AsBuilt):
    """Of `cross-bore`."""


HEADLINE = "pressure", "corner_residual_hoop_stress", "arrest_pressure", "elastic_pressure_limit", "limit_margin"
VERDICT = (*HEADLINE, "limit_pressure", "outer_strain", "gauge_residual_strain", "limited_by", "strength_scale")
# Along the bisector of the corner.
PATH = (
    Quantity("depth", LENGTH, "depth"),
    Quantity("hoop_stress", STRESS, "hoop stress"),
    Quantity("residual_hoop_stress", STRESS, "residual hoop stress"),
    Quantity("service_hoop_stress", STRESS, "service hoop stress"),
    Quantity("stress_range", STRESS, "stress range"),
    Quantity("mean_stress", STRESS, "mean stress"),
)
# A square grid in the crack's plane. The distance along the tube changes fastest.
PLANE = (
    Quantity("along_hole", LENGTH, "distance along the hole"),
    Quantity("along_tube", LENGTH, "distance along the tube"),
    Quantity("residual_hoop_stress", STRESS, "residual hoop stress"),
)
