"""Chaboche's back stresses, with a yield surface that grows or shrinks."""

from typing import Any

import numpy as np

from autofret.materials.back_stresses import climb
from autofret.materials.curves import Curve
from autofret.materials.flow.base import TINY, Deviator, FlowPoints, Increment, Return, Tangent
from autofret.materials.reverse.chaboche import ChabocheReverse, along
from autofret.numerics import Array


class ChabochePoints(FlowPoints):
    """Back stresses are integrated exactly for a fixed direction n of flow, so only its turning needs short steps:

    X = X0 exp(-gamma dp) + n (C/gamma) (1 - exp(-gamma dp))

    The rule's `modulus_drop` lowers the shear modulus. The bulk modulus stays, or a first loading would change with it.

    >>> from autofret.materials.curves.chaboche import Chaboche
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Chaboche(Elasticity(208e3, 0.3), yield_stress=700, back_stress_moduli=[3e4], back_stress_rates=[100])
    >>> stretch = np.array([-0.5, -0.5, 1.0]).reshape(3, 1, 1)  # axial, and of unit intensity
    >>> points = ChabochePoints(curve, ChabocheReverse(curve), (1, 1)).advanced(curve.strain_at(0.01) * stretch)
    >>> round(points.radius.item(), 1), round(points.centre.imag.item(), 1)  # Y, and 300 (1 - 1/e)
    (700.0, 189.6)
    """

    rule: ChabocheReverse

    def __init__(self, curve: Curve, rule: ChabocheReverse, shape: tuple[int, ...]) -> None:
        super().__init__(curve, rule, shape)
        self.place, self.plastic_strain = np.zeros((2, *shape))  # on the forward curve
        self.peak = self.radius  # the forward curve's stress there
        self.back: Deviator = np.zeros((len(rule.back_stresses.moduli), *shape), dtype=complex)

    def increment(self, change: Deviator) -> Increment:
        stiffness, back_stresses, total = self.stiffness, self.rule.back_stresses, np.add.reduce
        moduli, rates, clock = back_stresses.moduli, back_stresses.rates, back_stresses.clock
        virgin = self.curve.elasticity.stiffness
        elastic = stiffness * change
        trial = self.deviator + elastic
        relative = trial - self.centre
        yielding = np.abs(relative) > self.radius
        start, kept = clock(self.plastic_strain)[0], stiffness / virgin
        # Of each modulus, the part that the forward curve no longer holds; the rest is taken out of the radius.
        spent = -moduli * np.expm1(-rates * start)
        found: list[Any] = []

        def shortfall(place: Array) -> tuple[Array, Array]:
            peak, peak_rate, plastic_strain, plastic_rate = along(self.curve, place)
            time, pace = clock(plastic_strain)
            fade = np.expm1(rates * (start - time))
            lost = fade * self.back
            shifted = relative - total(lost)
            size = np.abs(shifted) + TINY
            # The trial stress of the strain along the curve, so that a first loading keeps to it as the modulus falls.
            onward = stiffness * (plastic_strain - self.plastic_strain) + kept * (peak - self.peak)
            onward_rate, pace = stiffness * plastic_rate + kept * peak_rate, pace * plastic_rate
            recall = total(rates * (self.back + lost)) * shifted.conj() * (pace / size)
            slope = onward_rate + total(spent * (1 + fade)) * pace - recall.real
            found[:] = peak, plastic_strain, fade, shifted, size, onward, onward_rate - peak_rate, recall, slope
            return (self.radius + onward - total(spent * fade / rates) - size) * yielding, slope

        place = climb(shortfall, self.place, 1e-10 * self.strain_scale)
        peak, plastic_strain, fade, shifted, size, onward, relief_rate, recall, slope = found
        growth, gain = fade * (-moduli / rates), peak - self.peak
        share = 1 - (onward - gain) / size
        relative_return = Return(shifted, size, share, elastic)
        result = relative_return.result

        def tangent() -> Tangent:
            rate = yielding / slope
            drift = recall * rate
            outward = 1 + drift - relief_rate * rate - 1j * (1 - share) * drift.imag
            same, mirrored = relative_return.derivative(outward, drift)
            return stiffness * (same - 0.5 * drift), stiffness * (mirrored - 0.5 * drift * relative_return.direction**2)

        prestrain = plastic_strain + (peak - self.curve.yield_stress) / virgin
        memory = {
            "place": place,
            "plastic_strain": plastic_strain,
            "peak": peak,
            "back": self.back * (1 + fade) + growth * (result / (share * size)),
            "radius": self.radius + gain - total(growth + spent * fade / rates),
            "stiffness": virgin * self.rule.modulus_ratio(self.curve, prestrain),
        }
        return Increment(change, trial - shifted + result, tangent, memory)

    @property
    def turn_scale(self) -> Any:
        """A back stress grows along the step's last direction. That is right to first order only, and worst for one
        that is all but complete within the step in which its point yields."""
        return 0.2 / (1 + np.minimum(0.15 * self.rule.back_stresses.head_start_rate * self.strain_scale, 1.2))

    @property
    def centre(self) -> Deviator:
        return np.asarray(np.add.reduce(self.back))

    @property
    def final_radius(self) -> Any:
        return self.rule.final_radius
