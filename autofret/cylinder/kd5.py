"""The residual bore stress of ASME VIII-3 KD-5, as the Div3.jl project transcribes it.

The Code itself was not consulted, so no result is to be called code-compliant.
"""

import math

THICKEST = 4.0  # wall ratio


def bore_stress_ratio(wall_ratio: float, overstrain: float, is_open: bool) -> float:
    """The residual hoop stress at the bore over the proof stress, for W = b/a up to 4.

    M is the overstrain of a tube of that yield stress without hardening, and P = 1 + M (W - 1):

        B = ln P + (W^2 - P^2)/(2 W^2)      ideal = (P^2 + W^2)/(2 W^2) - ln P - B (1 + W^2)/(W^2 - 1)
        f1 = 1.6695 - 0.1651 W - 1.8871 M + 1.9837 M^2 - 0.7296 M^3
        f2 = -0.5484 + 1.8141 W - 0.6502 W^2 + 0.0791 W^3 for open ends, and 1.15 for closed ones
        ratio = max(min(f1, f2) ideal, -0.7)

    >>> round(bore_stress_ratio(2, 0.4, is_open=True), 4)
    -0.4936
    """
    w, m = wall_ratio, overstrain
    p = 1 + m * (w - 1)
    b = math.log(p) + (w**2 - p**2) / (2 * w**2)
    ideal = (p**2 + w**2) / (2 * w**2) - math.log(p) - b * (1 + w**2) / (w**2 - 1)
    first = 1.6695 - 0.1651 * w - 1.8871 * m + 1.9837 * m**2 - 0.7296 * m**3
    second = -0.5484 + 1.8141 * w - 0.6502 * w**2 + 0.0791 * w**3 if is_open else 1.15
    return max(min(first, second) * ideal, -0.7) if m else 0.0
