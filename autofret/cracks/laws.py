"""Laws of fatigue crack growth. Rates are in m/cycle, K in MPa*sqrt(m) and pressures in MPa.

Each takes `top`, the K at a cycle's highest pressure, and `full`, the range that K would have if the crack never
closed. The stress ratio is R = 1 - full/top. The ASME laws are as transcribed in the Div3.jl and HELPR projects; the
standards themselves were not opened.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from autofret.numerics import Array, Batched, Constant

CLOSED = 1e-8  # a K below this share of the open crack's range is lost in rounding, and counts as none
KSI_ROOT_INCH = 1.098843  # [MPa*sqrt(m)]; the thresholds of KD-430 are given in it
AIR = 6.89e-12, 3.0  # C and m of the hydrogen law's floor
HYDROGEN_PRESSURE, HYDROGEN_STRENGTH = 106.0, 915.0  # the highest that it is stated for: of the gas, and Rm


class Law(Batched, ABC):
    """`threshold` is the range of the open part of the cycle up to which no crack grows."""

    def __init__(self, threshold: Constant = 0.0) -> None:
        self.threshold = threshold

    def drive(self, top: Array, full: Array) -> Array:
        """A continuous measure [MPa*sqrt(m)] that is positive where the crack grows."""
        return np.asarray(np.minimum(top, full) - np.maximum(self.threshold, CLOSED * full))

    def rate(self, top: Array, full: Array, pressure: Array) -> Array:
        """Of a cycle up to `pressure`; 0 where the crack stands."""
        growing = self._rate(np.maximum(top, CLOSED * full), full, pressure)
        return np.where(self.drive(top, full) <= 0, 0.0, growing)

    @property
    def fades(self) -> Constant:
        """Whether the rate tends to 0 as the crack closes, so that such an arrest is approached and never reached."""
        return self.threshold == 0

    @abstractmethod
    def _rate(self, top: Array, full: Array, pressure: Array) -> Array:
        """The law's own formula, for a crack that grows."""


class Paris(Law):
    """C dK^m, where dK = min(top, full) is the range over which the crack is open.

    >>> Paris(1e-11, 3).rate(np.array([10.0, 40.0, -1.0]), np.array(20.0), np.array(100.0)).round(12).tolist()
    [1e-08, 8e-08, 0.0]
    """

    def __init__(self, coefficient: Constant, exponent: Constant, threshold: Constant = 0.0) -> None:
        super().__init__(threshold)
        self.coefficient, self.exponent = coefficient, exponent

    def _rate(self, top: Array, full: Array, pressure: Array) -> Array:
        return np.asarray(self.coefficient * np.minimum(top, full) ** self.exponent)


class Walker(Paris):
    """C (dK/(1 - R)^(1 - gamma))^m, with R taken as 0 where it is negative. At gamma = 1 it is the Paris law.

    >>> Walker(1e-11, 3, gamma=0.5).rate(np.array(40.0), np.array(10.0), np.array(100.0)).round(12).item()  # as dK = 20
    8e-08
    """

    def __init__(
        self, coefficient: Constant, exponent: Constant, threshold: Constant = 0.0, *, gamma: Constant
    ) -> None:
        super().__init__(coefficient, exponent, threshold)
        self.gamma = gamma

    def _rate(self, top: Array, full: Array, pressure: Array) -> Array:
        equivalent = top * np.minimum(full / top, 1.0) ** self.gamma
        return np.asarray(self.coefficient * equivalent**self.exponent)


class Hydrogen(Law):
    """ASME Code Case 2938, for ferritic steel in hydrogen gas at room temperature and R >= 0: max(air, min(low, high)).

        air = 6.89e-12 dK^3        high = 1.5e-11 (1 + 2 R)/(1 - R) dK^3.66
        low = 3.5e-14 (1 + 0.4286 R)/(1 - R) dK^6.5 sqrt(f(p)/f(106)),    f(p) = p exp(15.84 p/(8.314 x 293))

    >>> f"{Hydrogen().rate(np.array(20.0), np.array(20.0), np.array(106.0)).item():.3g}"
    '8.67e-07'
    """

    def _rate(self, top: Array, full: Array, pressure: Array) -> Array:
        swing = np.minimum(top, full)
        ratio = 1 - swing / top
        high = 1.5e-11 * (1 + 2 * ratio) * swing**3.66
        low = 3.5e-14 * (1 + 0.4286 * ratio) * swing**6.5 * np.sqrt(_fugacity(pressure) / _fugacity(HYDROGEN_PRESSURE))
        return np.asarray(np.maximum(AIR[0] * swing ** AIR[1], np.minimum(low, high) * top / swing))


def _fugacity(pressure: Constant) -> Array:
    return np.asarray(pressure * np.exp(15.84 * pressure / (8.314 * 293)))


class Steel(NamedTuple):
    """A row of KD-430. For R < 0, f = (b/(b - R))^m with b = `compression`, or 1 if that is None."""

    coefficient: float
    exponent: float
    tension: Callable[[Array], Array]  # f for R >= 0
    compression: float | None
    threshold: tuple[float, float, float, float]  # G, H, I and the floor of max(floor, min(G (1 - H R), I))


ASME_STEELS = {
    "asme-carbon-steel": Steel(3.80e-12, 3.07, lambda r: (2.88 / (2.88 - r)) ** 3.07, 1.0, (5, 0.8, 5, 1.8)),
    "asme-high-strength-steel": Steel(3.64e-12, 3.26, lambda r: 1 + 3.53 * r, 1.5, (6.4, 0.85, 5.5, 2)),
    "asme-precipitation-hardened": Steel(
        4.49e-12, 3.15, lambda r: np.where(r < 0.67, 1 + 3.48 * r, 30.53 * r - 17), 1.5, (6.4, 0.85, 5.5, 0)
    ),
    "asme-austenitic": Steel(
        2.05e-12, 3.3, lambda r: np.where(r > 0.79, 57.97 * r - 43.35, 1 + 1.8 * r), None, (0, 0, 0, 0)
    ),
}
HIGH_STRENGTH = 620.0  # [MPa], the proof stress that divides the first two


class Asme(Law):
    """ASME VIII-3 KD-430: C f(R) full^m, above a threshold on the full range that falls as R rises.

    That the range is the unclipped one is inferred: only so does the law of carbon steel reduce to `Paris` for R < 0.

    >>> law = Asme("asme-high-strength-steel")
    >>> f"{law.rate(np.array(40.0), np.array(20.0), np.array(100.0)).item():.4g}"  # 3.64e-12 (1 + 3.53/2) 20^3.26
    '1.755e-07'
    """

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    @property
    def fades(self) -> Constant:
        return ASME_STEELS[self.name].compression is not None

    def drive(self, top: Array, full: Array) -> Array:
        g, h, i, floor = ASME_STEELS[self.name].threshold
        ratio = 1 - full / np.maximum(top, CLOSED * full)
        threshold = KSI_ROOT_INCH * np.maximum(floor, np.minimum(g * (1 - h * ratio), i))
        return np.asarray(np.minimum(top - CLOSED * full, full - threshold))

    def _rate(self, top: Array, full: Array, pressure: Array) -> Array:
        steel, ratio = ASME_STEELS[self.name], 1 - full / top
        factor = steel.tension(np.maximum(ratio, 0.0))
        if steel.compression:
            full = full * steel.compression / (steel.compression - np.minimum(ratio, 0.0))
        return np.asarray(steel.coefficient * factor * full**steel.exponent)
