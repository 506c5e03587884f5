"""The quantities of `life`."""

from autofret.calculators.tube.quantities import RADIUS, AsBuilt, ForTheShop, Limits
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, LENGTH, NUMBER, STRAIN, STRESS, STRESS_INTENSITY, TEXT, Kind

PER_PRESSURE = Kind("stress intensity per pressure", "sqrt(m)", "sqrt(in)", {"sqrt(m)": 1.0, "sqrt(in)": 0.0254**0.5})


class TubeLife(Summary):
    """That of the flaw which fails first. An unlimited life is None. Blocks are there with `[[service.cycles]]`."""

    cycles_to_failure: float | None = quantity(NUMBER, "life in cycles", "unlimited", section="Life")
    lower_bound: bool = quantity(TEXT, "that life is only a lower bound")
    design_cycles: float | None = quantity(NUMBER, "design life in cycles", "unlimited")
    blocks: float | None = quantity(NUMBER, "life in blocks", "unlimited")
    design_blocks: float | None = quantity(NUMBER, "design life in blocks", "unlimited")
    governing_side: str = quantity(TEXT, "flaw that sets the life")
    cycles_to_failure_without_autofrettage: float | None = quantity(NUMBER, "life if untreated", "unlimited")
    life_gain: float | None = quantity(NUMBER, "life over the untreated life")


class BoreFlaw(Summary):
    """`cycles` is None for an arrest that is only approached. A K is the higher of the flaw's two points'."""

    stop: str = quantity(TEXT, "growth ends by", section="The bore flaw")
    cycles: float | None = quantity(NUMBER, "cycles until growth ends", "unlimited")
    final_depth: float = quantity(LENGTH, "final depth")
    final_length: float | None = quantity(LENGTH, "final length")
    initial_stress_intensity: float = quantity(STRESS_INTENSITY, "highest K at the start")
    initial_stress_intensity_range: float = quantity(STRESS_INTENSITY, "range of K at the start")
    face_contact: bool = quantity(TEXT, "the faces may touch")
    stop_without_autofrettage: str = quantity(TEXT, "growth if untreated ends by")
    cycles_without_autofrettage: float | None = quantity(NUMBER, "cycles if untreated", "unlimited")
    final_depth_without_autofrettage: float = quantity(LENGTH, "final depth if untreated")


class OuterFlaw(Summary):
    """Is there if the case has `[outer_crack]`."""

    outer_stop: str = quantity(TEXT, "outer growth ends by", section="The outer flaw")
    outer_cycles: float | None = quantity(NUMBER, "cycles until outer growth ends", "unlimited")
    outer_final_depth: float = quantity(LENGTH, "final outer depth")
    outer_final_length: float | None = quantity(LENGTH, "final outer length")
    outer_initial_stress_intensity: float = quantity(STRESS_INTENSITY, "highest outer K at the start")
    outer_initial_stress_intensity_range: float = quantity(STRESS_INTENSITY, "range of outer K at the start")
    outer_face_contact: bool = quantity(TEXT, "the outer faces may touch")
    outer_stop_without_autofrettage: str = quantity(TEXT, "untreated outer growth ends by")
    outer_cycles_without_autofrettage: float | None = quantity(NUMBER, "outer cycles if untreated", "unlimited")
    outer_final_depth_without_autofrettage: float = quantity(LENGTH, "final outer depth if untreated")
    outer_cycles_to_failure: float | None = quantity(NUMBER, "outer life in cycles", "unlimited")
    outer_lower_bound: bool = quantity(TEXT, "outer life is only a lower bound")
    outer_design_cycles: float | None = quantity(NUMBER, "outer design life in cycles", "unlimited")
    outer_life_gain: float | None = quantity(NUMBER, "outer life over the untreated")


class CrackLife(TubeLife, BoreFlaw, OuterFlaw):
    """All that follows from the growth of the flaws."""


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
    Quantity("signed_stress_intensity", STRESS_INTENSITY, "highest K before closure and contact"),
    Quantity("residual_stress_intensity", STRESS_INTENSITY, "K of the residual stress"),
    Quantity("stress_intensity_per_pressure", PER_PRESSURE, "K per pressure"),
    Quantity("cycles_without_autofrettage", NUMBER, "cycles if untreated"),
    Quantity("stress_intensity_without_autofrettage", STRESS_INTENSITY, "highest K if untreated"),
    Quantity("stress_intensity_range_without_autofrettage", STRESS_INTENSITY, "range of K if untreated"),
    # Of a flaw with a length:
    Quantity("length", LENGTH, "length"),
    Quantity("deepest_stress_intensity", STRESS_INTENSITY, "highest K at the deepest point"),
    Quantity("surface_stress_intensity", STRESS_INTENSITY, "highest K at the surface"),
    Quantity("length_without_autofrettage", LENGTH, "length if untreated"),
    # In the failure diagram:
    Quantity("load_ratio", NUMBER, "load ratio"),
    Quantity("toughness_ratio", NUMBER, "K over the toughness"),
    Quantity("load_ratio_without_autofrettage", NUMBER, "load ratio if untreated"),
    Quantity("toughness_ratio_without_autofrettage", NUMBER, "K over the toughness if untreated"),
)
PROFILE = (RADIUS, Quantity("residual_hoop_stress", STRESS, "residual hoop stress"))
