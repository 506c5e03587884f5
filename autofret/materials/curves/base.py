"""What every forward curve provides."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from autofret.cautions import Caution
from autofret.errors import BadKeyError
from autofret.keys import Key
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, Batched, Constant, find_root, find_scalar_root

PROOF_STRAIN = 0.002
SMALLEST_YIELD_STRAIN, LARGEST_YIELD_STRAIN = 1e-6, 0.05  # of any metal, as Y/E


class IntensityCurve(Batched, ABC):
    """Stress intensity against strain intensity: straight up to `yield_strain`, and `harden` beyond it.

    The straight part has the slope 3 G, not E. Stresses are true [MPa] and strains logarithmic.
    """

    elasticity: Elasticity
    yield_strain: Constant

    @abstractmethod
    def harden(self, excess: Array) -> tuple[Array, Constant]:
        """Stress and slope [MPa] at `excess` >= 0, the strain intensity beyond the yield strain."""

    def __call__(self, strain: Any) -> tuple[Array, Array]:
        """Stress intensity and its slope [MPa] at a strain intensity."""
        stiffness = self.elasticity.stiffness
        excess = strain - self.yield_strain
        stress, slope = self.harden(np.maximum(excess, 0.0))
        plastic = excess > 0
        return np.where(plastic, stress, stiffness * strain), np.where(plastic, slope, stiffness)

    def excess_at(self, plastic_strain: float) -> float:
        """Of a single curve: the strain beyond yield whose plastic part is `plastic_strain` > 0."""
        stiffness = float(self.elasticity.stiffness)
        start = float(self.yield_strain)

        def gap(excess: float) -> float:
            return excess + start - float(self.harden(np.array(excess))[0]) / stiffness - plastic_strain

        return find_scalar_root(gap, 0.5 * plastic_strain, 100 * (plastic_strain + start) + 1)


class Curve(IntensityCurve):
    """A forward curve. Its stress never falls, except in some `Chaboche` curves.

    A subclass declares its `KEYS`, takes them as keyword arguments after the elasticity, and raises `BadKeyError` for
    constants that do not fit together. It is built from the plain floats of one case; `stack` joins cases.
    """

    KEYS: ClassVar[Mapping[str, Key]]
    ALTERNATIVES: ClassVar[tuple[tuple[str, ...], ...]] = ()
    STRENGTH_KEY: ClassVar[str] = "yield_stress"  # the key to blame for a yield stress that no metal has
    ASSUMED_KNEE: ClassVar[bool] = False  # it is made from a certificate, which says nothing of the start of yielding

    def __init__(self, elasticity: Elasticity, yield_stress: float) -> None:
        if not SMALLEST_YIELD_STRAIN <= yield_stress / elasticity.youngs_modulus <= LARGEST_YIELD_STRAIN:
            raise BadKeyError(
                self.STRENGTH_KEY,
                f"gives a yield stress of {yield_stress:.4g} MPa at a youngs_modulus of {elasticity.youngs_modulus:g} "
                "MPa, which no metal has; check the units of both",
            )
        self.elasticity = elasticity
        self.yield_stress: Constant = yield_stress
        self.yield_strain = yield_stress / elasticity.stiffness
        self.highest_stress: Constant = math.inf  # that the curve ever reaches
        self.last_strain: Constant = math.inf  # beyond it the curve has no data behind it
        self.concave: Constant = True  # the slope never rises, so a tube's pressure has a single maximum
        self.note: Caution | None = None  # what the user should know of how the curve was made

    def stress_at(self, plastic_strain: float) -> float:
        """`flow_stress` of a single curve, which is far quicker."""
        return float(self.harden(np.array(self.excess_at(plastic_strain)))[0])

    def strain_at(self, plastic_strain: Any) -> Array:
        """The strain intensity e, at or beyond yield, whose plastic part e - F(e)/(3 G) is `plastic_strain`.

        >>> from autofret.materials.curves.bilinear import Bilinear
        >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
        >>> round(float(curve.strain_at(0.024)), 6)  # 0.024 + 1200/240,000
        0.029
        """
        stiffness = self.elasticity.stiffness
        start = plastic_strain + self.yield_strain

        def gap(strain: Array) -> Array:
            return np.asarray(strain - self(strain)[0] / stiffness - plastic_strain)

        return np.where(plastic_strain > 0, find_root(gap, start * (1 - 1e-9), 100 * start + 1), start)

    def flow_stress(self, plastic_strain: Any) -> Array:
        """True stress [MPa] at a plastic strain.

        >>> from autofret.materials.curves.bilinear import Bilinear
        >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
        >>> round(float(curve.flow_stress(0.002)), 1)  # the proof stress, Y + 0.002 H
        980.0
        """
        return self(self.strain_at(plastic_strain))[0]
