"""The quantities of one autofrettage, in the order in which they are written."""

from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS, TEXT


class UnderPressure(Summary):
    pressure: float = quantity(STRESS, "autofrettage pressure", section="Under pressure")
    overstrain: float = quantity(FRACTION, "overstrain")
    proof_overstrain: float = quantity(FRACTION, "wall past 0.2 % plastic strain")
    plastic_radius: float = quantity(LENGTH, "plastic radius")
    bore_strain: float = quantity(STRAIN, "bore hoop strain")
    outer_strain: float = quantity(STRAIN, "outside (gauge) hoop strain")
    bore_displacement: float = quantity(LENGTH, "bore displacement")
    yield_pressure: float = quantity(STRESS, "pressure at first yield")


class Limits(Summary):
    """Of the tube before machining. The collapse pressure is von Mises', whatever the material's yield criterion."""

    collapse_pressure: float | None = quantity(STRESS, "collapse pressure", section="Burst")
    collapse_margin: float | None = quantity(FRACTION, "margin to collapse", "")
    tresca_collapse_pressure: float | None = quantity(STRESS, "collapse pressure by Tresca")
    burst_pressure: float | None = quantity(STRESS, "estimated burst pressure")
    burst_margin: float | None = quantity(FRACTION, "margin to burst", "")


class AfterRelease(Summary):
    """The values in service are there if the case has `[service]`."""

    bore_residual_hoop_stress: float = quantity(STRESS, "bore residual hoop stress", section="After release")
    outer_residual_hoop_stress: float = quantity(STRESS, "outside residual hoop stress")
    reverse_zone: float = quantity(FRACTION, "reverse zone")
    bore_residual_displacement: float = quantity(LENGTH, "bore residual displacement")
    outer_residual_strain: float = quantity(STRAIN, "outside residual hoop strain")
    elastic_pressure_limit: float = quantity(STRESS, "elastic pressure limit")
    untreated_elastic_pressure_limit: float = quantity(STRESS, "elastic limit if untreated")
    service_pressure: float = quantity(STRESS, "service pressure", section="In service")
    service_bore_hoop_stress: float = quantity(STRESS, "bore hoop stress in service")
    service_peak_von_mises_stress: float = quantity(STRESS, "peak von Mises stress in service")


class ForTheShop(Summary):
    gauge_residual_strain: float = quantity(STRAIN, "gauge strain left after release", section="For the shop")
    bore_diameter_growth: float = quantity(LENGTH, "growth of the bore's diameter")
    finished_inner_diameter: float = quantity(LENGTH, "finished bore diameter")
    finished_outer_diameter: float = quantity(LENGTH, "finished outside diameter")


class AsBuilt(Summary):
    """Is there if the case has `[measured]`."""

    strength_scale: float = quantity(NUMBER, "strength over the nominal", section="As built")


class Accuracy(Summary):
    estimated_error: float | None = quantity(STRESS, "mesh error of any stress, at most", "unknown", section="Accuracy")


class LoadSummary(UnderPressure, Limits, Accuracy, AsBuilt):
    """Of `load`."""


class UnloadSummary(UnderPressure, Limits, AfterRelease, ForTheShop, Accuracy, AsBuilt):
    """Of `unload`, and of each row of a sweep."""


MAX_PROFILE_ROWS = 300_000  # of the profiles of all steps together
VERDICT = (
    *("pressure", "outer_strain", "gauge_residual_strain", "bore_diameter_growth", "limited_by", "strength_scale"),
    *("collapse_margin", "burst_margin", "burst_pressure", "bore_residual_hoop_stress", "cycles_to_failure"),
    "design_cycles",
)
SUMMARY = tuple(UnloadSummary.DECLARED.values())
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
