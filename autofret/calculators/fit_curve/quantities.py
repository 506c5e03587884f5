"""The quantities of `fit-curve`."""

from autofret.fitting.laws import LAWS
from autofret.materials.curves import CURVES
from autofret.result import Quantity, Summary, quantity
from autofret.units import FRACTION, NUMBER, STRAIN, STRESS, TEXT

LAW_NAMES = tuple(dict.fromkeys([*LAWS, *CURVES]))  # those that are fitted, and any that [forward] may give


class Properties(Summary):
    youngs_modulus: float = quantity(STRESS, "Young's modulus", "", section="Properties")
    measured_slope: float | None = quantity(STRESS, "measured elastic slope", "")
    poisson_ratio: float = quantity(NUMBER, "Poisson's ratio", "")
    upper_yield_stress: float | None = quantity(STRESS, "upper yield stress ReH", "")
    proof_stress: float | None = quantity(STRESS, "proof stress Rp0.2", "")
    tensile_strength: float | None = quantity(STRESS, "tensile strength Rm", "")
    uniform_elongation: float | None = quantity(STRAIN, "uniform elongation Agt", "")
    plastic_uniform_elongation: float | None = quantity(STRAIN, "its plastic part Ag", "")


class ForwardLaw(Summary):
    law: str = quantity(TEXT, "law", "", section="Forward law in the material file")
    yield_stress: float = quantity(STRESS, "yield stress", "")
    yield_strain: float = quantity(STRAIN, "yield strain intensity", "")
    coefficient: float | None = quantity(STRESS, "coefficient A", "")
    exponent: float | None = quantity(NUMBER, "exponent n", "")
    shift: float | None = quantity(STRAIN, "shift e0", "")
    plastic_modulus: float | None = quantity(STRESS, "plastic modulus", "")
    a: float | None = quantity(NUMBER, "knee height a", "")
    c: float | None = quantity(NUMBER, "knee sharpness c", "")
    d: float | None = quantity(NUMBER, "final slope d", "")
    highest_stress: float | None = quantity(STRESS, "highest true stress", "")
    fit_error: float | None = quantity(FRACTION, "worst error beyond proof", "")
    rms_error: float | None = quantity(FRACTION, "rms error beyond proof", "")
    knee_error: float | None = quantity(FRACTION, "worst error at knee", "")


class MasingRule(Summary):
    bauschinger_factor: float | None = quantity(NUMBER, "Bauschinger factor", "", section="Reverse rule: masing")
    hyperbola_coefficient: float | None = quantity(NUMBER, "hyperbola A", "")
    hyperbola_shift: float | None = quantity(STRAIN, "hyperbola B", "")
    hyperbola_exponent: float | None = quantity(NUMBER, "hyperbola C", "")
    reverse_mean_error: float = quantity(FRACTION, "mean error in reverse proof", "")
    reverse_worst_error: float = quantity(FRACTION, "worst error in reverse proof", "")


class ChabocheLaw(Summary):
    back_stresses: int = quantity(NUMBER, "back stresses", section="Chaboche law")
    voce_stress: float | None = quantity(STRESS, "Voce growth Q", "")
    voce_rate: float | None = quantity(NUMBER, "Voce rate b", "")
    head_start: float | None = quantity(STRAIN, "head start d", "")
    head_start_rate: float | None = quantity(NUMBER, "its rate w", "")
    chaboche_error: float = quantity(FRACTION, "rms error, of the peak stress")
    bore_stress_error: float | None = quantity(FRACTION, "error in residual bore stress", "unknown")


class FitSummary(Properties, ForwardLaw, MasingRule, ChabocheLaw):
    """The masing rule is there with reverse data, and Chaboche's law if it was asked for."""


CURVE = (
    Quantity("strain", STRAIN, "strain intensity"),
    Quantity("plastic_strain", STRAIN, "plastic strain"),
    Quantity("stress", STRESS, "true stress"),
    *(Quantity(f"{name.replace('-', '_')}_stress", STRESS, name) for name in LAW_NAMES),
)
TEST = (
    Quantity("engineering_strain", STRAIN, "engineering strain"),
    Quantity("engineering_stress", STRESS, "engineering stress"),
)
CYCLIC = (Quantity("true_strain", STRAIN, "true strain"), Quantity("true_stress", STRESS, "true stress"))
REVERSALS = (
    Quantity("peak_strain", STRAIN, "peak strain"),
    Quantity("peak_stress", STRESS, "peak stress"),
    Quantity("reverse_proof_stress", STRESS, "reverse proof stress"),
    Quantity("bauschinger_factor", NUMBER, "Bauschinger factor"),
    Quantity("fitted_bauschinger_factor", NUMBER, "fitted factor"),
    Quantity("fitted_reverse_proof_stress", STRESS, "by the masing rule"),
    Quantity("kinematic_reverse_proof_stress", STRESS, "by the kinematic rule"),
    Quantity("error", FRACTION, "error"),
)
BACK_STRESSES = Quantity("back_stress_moduli", STRESS, "C"), Quantity("back_stress_rates", NUMBER, "gamma")
TUBES = (
    Quantity("wall_ratio", NUMBER, "wall ratio"),
    Quantity("bore_strain", STRAIN, "bore hoop strain"),
    Quantity("bore_residual_hoop_stress", STRESS, "by flow theory"),
    Quantity("deformation_bore_residual_hoop_stress", STRESS, "by deformation theory"),
    Quantity("bore_stress_error", FRACTION, "error"),
)
LOOPS = (
    Quantity("strain", STRAIN, "strain"),
    Quantity("stress", STRESS, "given"),
    Quantity("chaboche_stress", STRESS, "law"),
)
