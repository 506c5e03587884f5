"""The textbook's autofrettage: an incompressible bilinear tube at small plane strain, released elastically."""

import numpy as np

from autofret.cylinder.closed_forms import classical_pressure
from autofret.errors import CollapseError
from autofret.materials.curves import Curve
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.numerics import Array, Constant, find_scalar_root


class Classical:
    """The strain intensity is (Y/E) c^2/r^2, where the plastic radius c may lie in the bore or beyond the outside.

    A curve is replaced by the straight line from its yield point that has the same area up to `plastic_strain`. Radii
    are in mm. Without hardening the residual hoop stress at the bore is 2 Y/sqrt(3) - 2 p b^2/(b^2 - a^2):

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> curve = Bilinear(Elasticity(210_000, 0.3), yield_stress=240, plastic_modulus=0)
    >>> tube = Classical(100, 200, curve, plastic_strain=0.0)
    >>> round(float(tube.pressure(100, front=150)), 2), tube.residual(np.array([100, 200]), 150)[1, 0].round(2).item()
    (172.99, -184.17)
    """

    def __init__(self, inner: float, outer: float, curve: Curve, plastic_strain: float) -> None:
        self.inner, self.outer, self.yield_stress = inner, outer, float(curve.yield_stress)
        youngs, span = curve.elasticity.youngs_modulus, max(plastic_strain, PROOF_STRAIN)
        gain = curve.flow_stress(span * (np.arange(50) + 0.5) / 50).mean() - curve.yield_stress
        modulus = max(2 * float(gain) / span, 0.0)
        self.tangent_ratio = modulus / (youngs + modulus) if modulus > 1e-9 * youngs else 0.0
        self.front_strain = 0.75**0.5 * self.yield_stress / youngs  # the hoop strain at the plastic radius

    def pressure(self, radius: Constant, front: float) -> Constant:
        """Minus the radial stress [MPa], when the plastic radius is `front`."""
        inside = np.clip(front, radius, self.outer)
        pressure = classical_pressure(radius, self.outer, inside, self.yield_stress, self.tangent_ratio)
        beyond = max(front**2 - self.outer**2, 0.0) * (radius**-2.0 - self.outer**-2.0)
        return pressure * np.minimum(front / radius, 1) ** 2 + self.tangent_ratio * self.yield_stress / 3**0.5 * beyond

    def front(self, measure: str, target: float) -> float:
        """The plastic radius [mm] at which `measure` has the value `target`."""
        if measure == "overstrain":
            return self.inner + target * (self.outer - self.inner)
        if measure != "pressure":
            return float((self.inner if measure == "bore_strain" else self.outer) * (target / self.front_strain) ** 0.5)
        last = self.inner / self.front_strain**0.5 if self.tangent_ratio else self.outer  # a bore strain of 1
        front = find_scalar_root(lambda front: float(self.pressure(self.inner, front)) - target, 0.0, last)
        if np.isnan(front):
            raise CollapseError(f"the classical formula carries at most {self.pressure(self.inner, last):.6g} MPa")
        return front

    def loaded(self, radii: Array, front: float) -> Array:
        """Radial, hoop and axial stress [MPa]: s_t - s_r is 2/sqrt(3) times the flow stress, and s_z lies midway."""
        strain = (front / radii) ** 2  # over the yield strain
        shear = self.yield_stress / 3**0.5 * np.minimum(strain, 1 + self.tangent_ratio * (strain - 1))
        return np.asarray(shear * np.array([[0], [2], [1]]) - self.pressure(radii, front))

    def residual(self, radii: Array, front: float) -> Array:
        """The same after Lame's stresses have freed the surfaces of the wall from the first radius to the last."""
        stress = self.loaded(radii, front)
        spread = (radii[0] / radii) ** 2
        shear = (stress[0, -1] - stress[0, 0]) / (1 - spread[-1])
        return np.asarray(stress - stress[0, 0] - shear - shear * spread * np.array([[-1], [1], [0]]))
