"""The quantities of `compare`."""

from autofret.calculators.tube.quantities import FIELDS, STATUS, AsBuilt, Limits
from autofret.result import Quantity, quantity
from autofret.units import FRACTION, STRAIN, STRESS, TEXT


class CompareSummary(Limits, AsBuilt):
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
    von_mises_difference: float | None = quantity(FRACTION, "von-mises", "")
    average_shear_difference: float | None = quantity(FRACTION, "average-shear", "")
    tresca_difference: float | None = quantity(FRACTION, "tresca", "")
    asme_kd5_difference: float | None = quantity(FRACTION, "asme-kd5", "")


COMPARED = "pressure", "overstrain", "bore_strain", "outer_strain", "bore_residual_hoop_stress", "reverse_zone"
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
