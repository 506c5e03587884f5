"""Numbers on their way out: in the chosen units, rounded for files, or worded for people."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from autofret.numerics import Rows
from autofret.result import Quantity
from autofret.units import FRACTION, STRAIN, STRESS, Kind, System

UNLIMITED = "unlimited"  # as the `absent` of a quantity, it says that the quantity can be infinite
FILE_DIGITS = 10  # far more than any result's accuracy, and few enough to hide rounding noise
_POWERS = 10.0 ** np.arange(23)  # those that a float holds exactly


def exported(values: Any, kind: Kind, system: System) -> NDArray[Any]:
    """Values in base units as they go into a file: converted, rounded, and with NaN for whatever is not finite."""
    array = np.asarray(values)
    if array.dtype.kind != "f":
        return array
    array = np.where(np.isfinite(array), array, np.nan) / kind.scale(system)
    with np.errstate(all="ignore"):
        places = FILE_DIGITS - 1 - np.floor(np.log10(np.abs(array)))
        power = _POWERS.take(places.astype(np.intp), mode="clip")
        rounded = np.where(places < len(_POWERS), np.rint(array * power) / power, array)
    return np.asarray(rounded + 0.0)  # the sum turns -0.0 into 0.0


def listed(array: NDArray[Any]) -> Any:
    """An exported array as plain Python values, with None for NaN."""
    if array.dtype.kind == "f" and (missing := np.isnan(array)).any():
        return np.where(missing, np.array(None), array).tolist()
    return array.tolist()


def shown_unit(kind: Kind, system: System) -> tuple[str, float]:
    """The unit that people see, and base units per that unit. Strains and fractions are shown in per cent."""
    return ("%", 0.01) if kind in (STRAIN, FRACTION) else (kind.unit(system), kind.scale(system))


def worded(value: Any, quantity: Quantity, system: System) -> tuple[str, str]:
    """A value and its unit as the console and the report show them."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return quantity.absent, ""
    if isinstance(value, bool):
        return "yes" if value else "no", ""
    if isinstance(value, str):
        return value, ""
    unit, scale = shown_unit(quantity.kind, system)
    number = value / scale
    size = abs(number)
    if isinstance(value, int) and scale == 1:
        text = str(value)
    elif quantity.kind in (STRESS, FRACTION) and 10 <= size < 1e7:
        text = f"{number:.1f}"
    elif 1000 <= size < 1e7:
        text = f"{number:.0f}"
    else:
        text = f"{number:z.{3 if quantity.kind in (STRESS, FRACTION) else 4}g}"
    return text, unit


def evenly_spread(count: int, most: int) -> Rows:
    """The rows to show of `count`: all of them, or `most` from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would act on."""
    return "".join(char if char.isprintable() or char == "\n" else " " for char in text)
