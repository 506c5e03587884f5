"""The text of a material card for Abaqus and CalculiX."""

import re
import textwrap
from collections.abc import Sequence

import numpy as np

from autofret.fitting.flow_curve import MOST_POINTS
from autofret.fitting.laws import Law, thinned_table

LAST_PLASTIC_STRAIN = 1.0  # to which a formula is tabulated
TOLERANCE = 2e-4  # of the stress, between the points
_WIDTH, _LONGEST_NAME = 78, 60
_LEFT_OUT = (
    "Units: MPa, so the model must be in N and mm. *PLASTIC is true stress against logarithmic plastic strain; the "
    "stress stays level after its last line.",
    "Left out: reverse yielding. This card hardens isotropically, with no Bauschinger effect and no fall of the "
    "modulus, so it overstates the compression that autofrettage leaves at a bore that yields on release. Also left "
    "out: temperature, strain rate, density and damage.",
)


def card_text(law: Law, name: str, comments: Sequence[str]) -> str:
    """*MATERIAL, *ELASTIC and *PLASTIC, in ASCII. A table keeps its own points, as far as CalculiX takes them."""
    elasticity = law.curve.elasticity
    if law.type == "table":
        plastic, stress = (np.array(law.constants[key]) for key in ("plastic_strain", "stress"))
    else:
        plastic = np.append(0.0, np.geomspace(1e-6, LAST_PLASTIC_STRAIN, 1500))
        stress = np.maximum.accumulate(law.curve.flow_stress(plastic))
        comments = [*comments, f"The {law.name} law, as a table. Beyond necking it is an extrapolation."]
    if len(plastic) > MOST_POINTS:
        points = thinned_table(elasticity, plastic, stress, TOLERANCE, MOST_POINTS).constants
        plastic, stress = points["plastic_strain"], points["stress"]
    paragraphs = (re.sub(r"[^ -~]", "?", paragraph) for paragraph in (*comments, *_LEFT_OUT))
    lines = [f"** {line}" for paragraph in paragraphs for line in textwrap.wrap(paragraph, _WIDTH)]
    label = "_".join(re.findall(r"[A-Z0-9]+", name.upper()))[:_LONGEST_NAME]
    lines.append(f"*MATERIAL, NAME={label if label[:1].isalpha() else 'METAL_' + label}".rstrip("_"))
    lines += ["*ELASTIC", f"{elasticity.youngs_modulus:.7g}, {elasticity.poisson_ratio:.7g}", "*PLASTIC"]
    lines += [f"{value:.7g}, {strain:.7g}" for value, strain in zip(stress, plastic, strict=True)]
    return "\n".join(lines) + "\n"
