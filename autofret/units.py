"""Kinds of quantity, the units that each accepts on input, and the units that it is shown in.

Inside autofret every number is in its kind's base unit: mm, MPa, N, MPa*sqrt(m), degrees Celsius, or a fraction.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Literal

from autofret.errors import CaseError

System = Literal["si", "us"]

INCH = 25.4
POUND_FORCE = 4.4482216152605
KSI = 1000 * POUND_FORCE / INCH**2


class Kind:
    """A kind of quantity. `factors` gives base units per unit; `si` and `us` name the units of output."""

    def __init__(self, name: str, si: str, us: str, factors: Mapping[str, float]) -> None:
        self.name = name
        self.si = si
        self.us = us
        self.factors = factors

    def unit(self, system: System) -> str:
        """The unit of output, or "" for a pure number."""
        return self.si if system == "si" else self.us

    def scale(self, system: System) -> float:
        """Base units per unit of output."""
        return self.factors.get(self.unit(system), 1.0)

    def written(self, value: float, system: System, digits: int = 6) -> str:
        """A value in base units as a number and its unit of output."""
        return f"{value / self.scale(system):.{digits}g} {self.unit(system)}"

    def factor(self, unit: str) -> float:
        """Base units per `unit`, whatever its letter case or spacing."""
        for name, factor in self.factors.items():
            if _spelling(name) == _spelling(unit):
                return factor
        if not self.factors:
            raise CaseError("give a plain number, with no unit")
        raise CaseError(f"{unit!r} is not a unit of {self.name}; use one of: {', '.join(self.factors)}")


def _spelling(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", unit).lower().replace("\u03bc", "u").replace("\u221a", "sqrt")
    unit = re.sub(r'^(?:in\.|["\u201c\u201d]|\u2032\u2032|\'\')$', "in", unit)
    return re.sub(r"[\s^*()\u00b7\u00b0]", "", unit)


_PER_CENT = {"%": 0.01}
_LENGTHS = {"mm": 1.0, "m": 1e3, "cm": 10.0, "um": 1e-3, "in": INCH, "inch": INCH, "inches": INCH, "ft": 12 * INCH}
_STRESSES = {"MPa": 1.0, "GPa": 1e3, "Pa": 1e-6, "psi": KSI / 1e3, "ksi": KSI, "Msi": 1e3 * KSI, "bar": 0.1}
_STRESSES |= {"kbar": 100.0, "kPa": 1e-3, "N/mm2": 1.0, "kN/mm2": 1e3, "kgf/mm2": 9.80665, "kgf/cm2": 0.0980665}
_INTENSITIES = {"MPa*sqrt(m)": 1.0, "ksi*sqrt(in)": KSI * math.sqrt(INCH / 1e3), "MPa*sqrt(mm)": math.sqrt(1e-3)}
_INTENSITIES |= {"MPa*m^0.5": 1.0, "ksi*in^0.5": _INTENSITIES["ksi*sqrt(in)"]}

LENGTH = Kind("length", "mm", "in", _LENGTHS)
AREA = Kind("area", "mm2", "in2", {"mm2": 1.0, "m2": 1e6, "cm2": 100.0, "in2": INCH**2})
STRESS = Kind("stress", "MPa", "ksi", _STRESSES)
FORCE = Kind("force", "N", "lbf", {"N": 1.0, "kN": 1e3, "lbf": POUND_FORCE, "kip": 1e3 * POUND_FORCE, "kgf": 9.80665})
STRESS_INTENSITY = Kind("stress intensity", "MPa*sqrt(m)", "ksi*sqrt(in)", _INTENSITIES)
TEMPERATURE = Kind("temperature", "degC", "degC", {"degC": 1.0, "C": 1.0})
STRAIN = Kind("strain", "", "", _PER_CENT | {"mm/mm": 1.0, "in/in": 1.0, "um/m": 1e-6, "microstrain": 1e-6})
FRACTION = Kind("fraction", "", "", _PER_CENT)
NUMBER = Kind("number", "", "", {})
TEXT = Kind("text", "", "", {})  # words and yes/no answers

_QUANTITY = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)(.*)", re.DOTALL)
_FRACTION = r"(?:([0-9]{1,6})[ -])?([0-9]{1,6})/([0-9]{1,6})(?![0-9.,/])(.*)"  # as in 1-1/8 in
_GROUPED = r"([+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+)(\.[0-9]+)?(?![0-9.,])(.*)"


def parse_quantity(value: object, kind: Kind) -> float:
    """A bare number, or a string such as "2.5 in", as a finite number in the base unit of `kind`.

    >>> parse_quantity("8000 bar", STRESS)
    800.0
    >>> parse_quantity('1-1/8"', LENGTH), round(parse_quantity("100,000 psi", STRESS), 1)
    (28.575, 689.5)
    """
    if type(value) is float:
        number = value
    elif isinstance(value, str):
        number = _parse_text(value, kind)
    elif isinstance(value, bool) or not hasattr(value, "__float__"):
        raise CaseError(_how_to_write(kind))
    else:
        try:
            number = float(value)
        except (OverflowError, TypeError, ValueError):
            raise CaseError(_how_to_write(kind)) from None
    if not math.isfinite(number):
        raise CaseError("give a finite number")
    return number


def _parse_text(text: str, kind: Kind) -> float:
    match = _QUANTITY.fullmatch(_as_decimal(text.replace("\u2212", "-").strip()))
    if not match:
        raise CaseError(_how_to_write(kind))
    number, unit = float(match[1]), match[2].strip()
    if re.match(r"[,.'_]?[0-9]", unit):
        raise CaseError("write the number with a decimal point, and without commas or thousands marks")
    # Fifteen digits undo the rounding of the product, so that "70 %" is exactly 0.7.
    return float(f"{number * kind.factor(unit):.15g}") if unit else number


def _as_decimal(text: str) -> str:
    """The text with a fraction, or with thousands marks that can be nothing else, turned into a plain number."""
    if "/" in text and (found := re.fullmatch(_FRACTION, text)) and int(found[3]) > int(found[2]):
        return f"{int(found[1] or 0) + int(found[2]) / int(found[3])!r} {found[4]}"
    if "," in text and (found := re.fullmatch(_GROUPED, text)):
        digits, decimals, unit = found.groups("")
        if decimals or digits.count(",") > 1 or _spelling(unit) == "psi":  # nobody gives a thousandth of a psi
            return f"{digits.replace(',', '')}{decimals} {unit}"
    return text


def is_bare(value: object) -> bool:
    """Whether a value is a number without a unit."""
    try:
        parse_quantity(value, NUMBER)
    except CaseError:
        return False
    return True


def in_units(message: str, system: System) -> str:
    """A message, which is written in base units, with its amounts in those of `system`. Quoted text stays as it is.

    >>> in_units('must lie from 12.7 to 25.4 mm, and below 689.5 MPa, as in "600 MPa"', "us")
    'must lie from 0.5 to 1 in, and below 100 ksi, as in "600 MPa"'
    """
    if system == "si":
        return message
    kinds = {kind.si: kind for kind in (STRESS_INTENSITY, STRESS, AREA, LENGTH, FORCE)}
    number = r"(?<![\w.^*/-])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
    amounts = rf"{number}(?: (?:to|and)(?: at most| below)? {number})*"

    def converted(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        kind = kinds[found[2]]
        return f"{re.sub(number, lambda one: _rescaled(one[0], kind.scale(system)), found[1])} {kind.us}"

    return re.sub(rf'"[^"\n]*"+|({amounts}) ({"|".join(map(re.escape, kinds))})(?![\w/*^])', converted, message)


def _rescaled(number: str, scale: float) -> str:
    """With as many digits as it had, and from four to six."""
    digits = min(max(len(re.sub(r"e.*|\D", "", number).lstrip("0")), 4), 6)
    return f"{float(f'{float(number) / scale:.{digits}g}'):g}"


def _how_to_write(kind: Kind) -> str:
    if not kind.si:
        return "give a number"
    return f'give a number, or a string with its unit such as "2.5 {kind.us}"'
