"""The S-N points of the eight materials of Tsyban'ov and Novikov (2010). They give no modulus and no strength."""

from typing import Any

UPPER_CYCLES = 5e4
CURVE_KEYS = ("behaviour", "upper_stress", "endurance_limit", "endurance_cycles", "upper_cycles")
_ROWS = {
    "steel 40Kh(II)": ("softening", 380.0, 300.0, 7e5),
    "steel 1Kh17N2Sh": ("softening", 490.0, 390.0, 1e7),
    "copper": ("softening", 175.0, 100.0, 1e7),
    "brass L62": ("softening", 300.0, 150.0, 1e7),
    "steel 45(I)": ("hardening", 320.0, 270.0, 1e6),
    "steel 15kp": ("hardening", 205.0, 157.0, 4e6),
    "steel 45(II)": ("hardening", 265.0, 210.0, 8e5),
    "steel 1Kh13": ("hardening", 335.0, 270.0, 1e7),
}

MATERIALS: dict[str, dict[str, Any]] = {
    name: dict(zip(CURVE_KEYS, (*row, UPPER_CYCLES), strict=True)) for name, row in _ROWS.items()
}
# Where the power of ten of `endurance_cycles` is uncertain in the source: the other reading. The shorter one is used.
OTHER_READINGS = {"steel 40Kh(II)": 7e6, "steel 45(I)": 1e8, "steel 15kp": 4e8, "steel 45(II)": 8e7}
