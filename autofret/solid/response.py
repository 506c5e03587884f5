"""Hencky's law in tensor form, on any curve of stress intensity against strain intensity."""

from typing import Any

import numpy as np

from autofret.materials.curves.base import IntensityCurve
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, Constant
from autofret.solid.bricks import VOLUME

_TINY = 1e-60  # keeps the intensity of an unstrained point away from 0/0


class Elastic(IntensityCurve):
    """A material that never yields."""

    def __init__(self, elasticity: Elasticity) -> None:
        self.elasticity, self.yield_strain = elasticity, np.inf

    def harden(self, excess: Array) -> tuple[Array, Constant]:
        return excess, 0.0


class Response:
    """The `stress` [MPa] of points with a `strain`, which is a vector of six on the last axis; and their tangent.

    The deviator is (2/3) (s_i/e_i) times the strain's, with s_i = curve(e_i), and the mean stress K times the change of
    volume. The tangent has the modulus `shear` across the deviator's `direction`, and `along` in it.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=0)
    >>> Response(curve, np.array([0.01, 0, 0, 0, 0, 0.001])).stress.round(1).tolist()  # 960 sqrt(2/3); K/1000
    [783.8, 0.0, 0.0, 0.0, 0.0, 173.3]
    """

    def __init__(self, curve: IntensityCurve, strain: Array) -> None:
        self.strain = strain
        size = np.sqrt(_product(strain[..., :VOLUME], strain[..., :VOLUME]) + _TINY)
        self.intensity = (2 / 3) ** 0.5 * size
        stress_intensity, slope = curve(self.intensity)
        self.shear, self.along = (2 / 3) * stress_intensity / self.intensity, (2 / 3) * slope
        self.moduli = np.empty(strain.shape)
        self.moduli[..., :VOLUME], self.moduli[..., VOLUME] = self.shear[..., None], curve.elasticity.bulk_modulus
        self.stress = self.moduli * strain
        self.direction = strain / size[..., None]
        self.direction[..., VOLUME] = 0.0

    def change(self, strain: Array) -> Array:
        """Of the stress, for a small change of strain."""
        softening = (self.along - self.shear) * _product(self.direction, strain)
        return np.asarray(self.moduli * strain + softening[..., None] * self.direction)


def _product(first: Array, second: Array) -> Any:
    return np.einsum("...k,...k->...", first, second)
