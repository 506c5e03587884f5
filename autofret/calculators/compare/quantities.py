"""The quantities of `compare`."""

from autofret.calculators.tube.quantities import FIELDS, STATUS, UnloadSummary
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, STRAIN, STRESS, TEXT


class CompareSummary(Summary):
    pressure: float = quantity(STRESS, "autofrettage pressure", section="By Newton's method")
    overstrain: float = quantity(FRACTION, "overstrain")
    bore_strain: float = quantity(STRAIN, "bore hoop strain")
    outer_strain: float = quantity(STRAIN, "outside hoop strain")
    bore_residual_hoop_stress: float = quantity(STRESS, "bore residual hoop stress")
    reverse_zone: float = quantity(FRACTION, "reverse zone")
    variable_parameters_difference: float | None = quantity(
        FRACTION, "variable-parameters", "", section="More compression at the bore than that"
    )
    flow_difference: float | None = quantity(FRACTION, "flow", "")
    small_strain_difference: float | None = quantity(FRACTION, "small-strain", "")
    elastic_release_difference: float | None = quantity(FRACTION, "elastic-release", "")
    classical_difference: float | None = quantity(FRACTION, "classical", "")


COMPARED = tuple(name for name in CompareSummary.DECLARED if name in UnloadSummary.DECLARED)
METHOD = Quantity("method", TEXT, "method")
DIFFERENCES = (
    Quantity("pressure_difference", FRACTION, "pressure change"),
    Quantity("bore_stress_difference", FRACTION, "change of that stress"),
    Quantity("hoop_stress_difference", STRESS, "largest hoop change"),
    Quantity("axial_stress_difference", STRESS, "largest axial change"),
)
TABLE = (METHOD, *CompareSummary.select(*COMPARED), *DIFFERENCES, STATUS)
STRESSES = (*FIELDS[:3], *(field.prefixed("residual") for field in FIELDS[:3]))
SHOWN = ("method", "pressure", "overstrain", "bore_residual_hoop_stress", *(one.name for one in DIFFERENCES[2:]))
