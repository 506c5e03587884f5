"""Isotropic elastic constants."""

from __future__ import annotations

from autofret.numerics import Batched, Constant


class Elasticity(Batched):
    """Moduli [MPa]. `stiffness` is 3 G, the slope of stress intensity against strain intensity: it is not E.

    3 G = 1.5 E/(1 + nu) and `bulk_modulus` K = E/(3 (1 - 2 nu)), for nu below 0.5.

    >>> steel = Elasticity(208_000, 0.3)
    >>> round(steel.stiffness), round(steel.bulk_modulus)
    (240000, 173333)
    """

    def __init__(self, youngs_modulus: Constant, poisson_ratio: Constant) -> None:
        self.youngs_modulus = youngs_modulus
        self.poisson_ratio = poisson_ratio
        self.stiffness = 1.5 * youngs_modulus / (1 + poisson_ratio)
        self.bulk_modulus = youngs_modulus / (3 - 6 * poisson_ratio)

    @property
    def compressibility(self) -> Constant:
        """k = (1 - 2 nu)/(3 E) [1/MPa]. In a tensile test the strain intensity is e - k s."""
        return 1 / (9 * self.bulk_modulus)

    def scaled(self, ratio: Constant) -> Elasticity:
        """Every modulus times `ratio`, with the same Poisson's ratio."""
        return Elasticity(self.youngs_modulus * ratio, self.poisson_ratio)
