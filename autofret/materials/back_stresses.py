"""Armstrong-Frederick back stresses, dX = (C n - gamma X) dp, which Chaboche's law adds up."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from autofret.errors import BadKeyError
from autofret.keys import Number, Numbers
from autofret.numerics import Array, Batched, Constant
from autofret.units import NUMBER, STRESS

MAX_TERMS = 16
PLASTIC_STRAINS = np.append(0.0, np.geomspace(1e-7, 1e4, 400))  # at which a law's constants are checked
_SLOWEST = 1e-30  # stands for a rate of 0, which makes a back stress linear


def back_stress_keys(default: object = ...) -> dict[str, Numbers]:
    """The case keys of the moduli C and the rates gamma. They are required, unless given a `default`."""
    items = {
        "back_stress_moduli": Number(STRESS, "C of each back stress", at_least=0, at_most=1e8),
        "back_stress_rates": Number(NUMBER, "gamma of each back stress; 0 makes it linear", at_least=0, at_most=1e6),
    }
    keys = {name: Numbers(item, longest=MAX_TERMS) for name, item in items.items()}
    for key in keys.values():
        key.default = default
    return keys


class BackStresses(Batched):
    """Moduli C [MPa] and rates gamma, shaped (terms, cases, 1).

    With a head start d, they grow with t = p + d (1 - exp(-w p)) in place of the plastic strain p. That describes
    steels whose Bauschinger effect sets in within far less strain than it takes to fade on reversal.
    """

    def __init__(
        self, moduli: Sequence[float], rates: Sequence[float], head_start: float = 0.0, head_start_rate: float = 0.0
    ) -> None:
        if head_start and not head_start_rate:
            raise BadKeyError("head_start_rate", "must be above 0 for head_start to act; give both, or neither")
        self.head_start, self.head_start_rate = head_start, head_start_rate
        if len(moduli) != len(rates):
            raise BadKeyError("back_stress_rates", f"must have {len(moduli)} entries, as back_stress_moduli has")
        self.moduli = np.array(moduli, dtype=float).reshape(-1, 1, 1)
        self.rates = np.maximum(np.array(rates, dtype=float), _SLOWEST).reshape(-1, 1, 1)

    def against(self, values: Any) -> tuple[Array, Array]:
        """The moduli and the rates, shaped to put the terms on a new first axis of `values`."""
        if np.ndim(values) >= 2:
            return self.moduli, self.rates
        shape = (-1,) + (1,) * np.ndim(values)
        return self.moduli.reshape(shape), self.rates.reshape(shape)

    def clock(self, plastic_strain: Any) -> tuple[Any, Any]:
        """t = p + d (1 - exp(-w p)) at the plastic strain p, and dt/dp.

        >>> clock = BackStresses([30_000], [100], head_start=0.01, head_start_rate=100).clock
        >>> np.round(clock(0.01), 5).tolist()  # 0.01 (2 - 1/e), and 1 + 1/e
        [0.01632, 1.36788]
        """
        if isinstance(self.head_start, float) and not self.head_start:
            return plastic_strain, 1.0
        used = -self.head_start * np.expm1(-self.head_start_rate * plastic_strain)
        return plastic_strain + used, 1 + self.head_start_rate * (self.head_start - used)

    def grown(self, plastic_strain: Any) -> tuple[Array, Array]:
        """Each back stress after a first loading, (C/gamma) (1 - exp(-gamma t)), and its slope [MPa].

        >>> BackStresses([30_000, 1000], [100, 0]).grown(0.01)[0].round(1).tolist()  # 300 (1 - 1/e), and C p
        [189.6, 10.0]
        """
        moduli, rates = self.against(plastic_strain)
        time, pace = self.clock(plastic_strain)
        change = np.expm1(-rates * time)
        return change * (-moduli / rates), moduli * (1 + change) * pace


def climb(function: Callable[[Array], tuple[Array, Array]], start: Array, tolerance: Constant) -> Array:
    """The root at or above `start` of a rising function, which returns its value and slope. NaN where none is found.

    Newton's method, which bisects when a step leaves the bracket. The last call of `function` is at the result.

    >>> climb(lambda x: (x * x - 2, 2 * x), np.ones(1), 1e-12).round(6).tolist()
    [1.414214]
    """
    x, low, high = start, start, np.full_like(start, np.inf)
    for _ in range(100):
        value, slope = function(x)
        step = value / slope
        unsettled = np.abs(step) > tolerance + 1e-13 * x
        if not unsettled.any():
            return x
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        trial = x - step
        x = np.where(unsettled, np.where((trial > low) & (trial < high), trial, 0.5 * (low + high)), x)
    x = np.where(unsettled, np.nan, x)
    function(x)
    return x
