"""Stress laws: given the strains of an array of points, the stresses and the tangent.

Strains and stresses are principal values shaped (3, cases, points), in the order radial, hoop, axial. The principal
axes of a tube never turn, so logarithmic strains add.
"""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from autofret.materials.curves.base import IntensityCurve
from autofret.materials.elasticity import Elasticity
from autofret.materials.reverse import Branch
from autofret.numerics import Array, Batched, Constant

_TINY = 1e-60  # keeps the intensity of an unstrained point away from 0/0


class Points(Batched):
    """The strains and stresses of an array of points. NaN marks a case that has no solution."""

    def __init__(self, strain: Array, stress: Array) -> None:
        self.strain = strain
        self.stress = stress


class Law(Batched, ABC):
    """All that the solver knows of a material. A law never changes: a new history is a new law."""

    strain_scale: Constant  # a strain that matters, such as that at yield; convergence is judged against it
    linear: ClassVar[bool] = False

    @abstractmethod
    def respond(self, strain: Array) -> tuple[Array, Array]:
        """Stress [MPa], and tangent[i, j] = d stress_i/d strain_j as a new array shaped (3, 3, cases, points)."""

    def scale(self, strain: Array) -> Constant:
        """For each case, the change of strain over which the law's tangent changes much."""
        return self.strain_scale


def split(strain: Array) -> tuple[Array, Array, Array]:
    """The change of volume v = e_r + e_t + e_z, the deviator e_k - v/3, and the intensity sqrt(2/3 sum (e_k - v/3)^2).

    >>> volume, _, intensity = split(np.array([-0.004, -0.004, 0.011]))
    >>> round(float(volume), 6), round(float(intensity), 6)
    (0.003, 0.01)
    """
    volume = strain[0] + strain[1] + strain[2]
    deviator = strain - volume * (1 / 3)
    squares = deviator * deviator
    return volume, deviator, np.sqrt((squares[0] + squares[1] + squares[2]) * (2 / 3) + _TINY)


def von_mises(stress: Array) -> Array:
    """The stress intensity [MPa], sqrt(((s_r - s_t)^2 + (s_t - s_z)^2 + (s_z - s_r)^2)/2).

    >>> round(float(von_mises(np.array([-300.0, 500.0, 100.0]))), 1)  # 400 sqrt(3)
    692.8
    """
    shear, axial = stress[1] - stress[0], stress[2] - 0.5 * (stress[0] + stress[1])
    return np.asarray(np.sqrt(0.75 * shear * shear + axial * axial))


def isotropic_tangent(bulk: Constant, shear: Constant, left: Array, right: Array) -> Array:
    """bulk 1 x 1 + shear (I - 1 x 1/3) + left x right, where `shear` is twice the shear modulus in force.

    >>> isotropic_tangent(5.0, 3.0, np.zeros(3), np.zeros(3)).tolist()
    [[7.0, 4.0, 4.0], [4.0, 7.0, 4.0], [4.0, 4.0, 7.0]]
    """
    tangent = left[:, None] * right
    tangent += bulk - shear * (1 / 3)
    tangent.reshape(9, *tangent.shape[2:])[::4] += shear
    return tangent


def hooke(elasticity: Elasticity, radial_stress: Any, hoop_strain: Any, axial_strain: Any | None) -> Array:
    """Elastic stresses [MPa] from what is smooth through a wall. With no `axial_strain`, the state is plane stress.

    s_t = E e_t + nu (s_r + s_z), where s_z = E e_z + nu (s_r + s_t), or 0 in plane stress.

    >>> hooke(Elasticity(208_000, 0.3), -100.0, np.array(0.001), None).round(1).tolist()
    [-100.0, 178.0, 0.0]
    """
    youngs, poisson = elasticity.youngs_modulus, elasticity.poisson_ratio
    hoop = youngs * hoop_strain + poisson * radial_stress
    stress = np.zeros((3, *hoop.shape))
    if axial_strain is not None:
        stress[2] = (youngs * axial_strain + poisson * (radial_stress + hoop)) / (1 - poisson * poisson)
    stress[0], stress[1] = radial_stress, hoop + poisson * stress[2]
    return stress


class DeformationLaw(Law):
    """Hencky's law, s_k = K v + (2/3) (s_i/e_i) (e_k - v/3) with s_i = curve(e_i), measured from `origin`.

    v is the change of volume. The law has no memory: it holds for one loading, or one release, in which e_i only grows.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=0)
    >>> stress, _ = DeformationLaw(curve, curve.yield_strain).respond(np.array([-0.01, 0.01, 0.0]))
    >>> stress.round(1).tolist()  # the yield stress in shear is Y/sqrt(3)
    [-554.3, 554.3, 0.0]
    """

    def __init__(self, curve: IntensityCurve, strain_scale: Constant, origin: Points | None = None) -> None:
        self.curve = curve
        self.strain_scale = strain_scale
        self.origin = origin

    def scale(self, strain: Array) -> Constant:
        bore = np.abs(strain[:2, :, :1] - self.origin.strain[:2, :, :1] if self.origin else strain[:2, :, :1])
        scale = bore[0] + bore[1] + self.strain_scale
        if self.origin:
            return scale
        # The last trial's stresses enter a state's `slope`, and near incompressibility a tiny strain changes them much.
        elasticity = self.curve.elasticity
        return np.minimum(scale, self.strain_scale * (0.01 + 50 * elasticity.stiffness / elasticity.bulk_modulus))

    def respond(self, strain: Array) -> tuple[Array, Array]:
        volume, deviator, intensity = split(strain - self.origin.strain if self.origin else strain)
        stress_intensity, slope = self.curve(intensity)
        bulk = self.curve.elasticity.bulk_modulus
        shear = (2 / 3) * stress_intensity / intensity
        stress = shear * deviator
        stress += bulk * volume
        if self.origin:
            stress += self.origin.stress
        softening = (slope - 1.5 * shear) * (4 / 9) / (intensity * intensity)
        return stress, isotropic_tangent(bulk, shear, softening * deviator, deviator)


class ElasticLaw(Law):
    """Hooke's law, s_k = 2 G e_k + (K - 2 G/3) (e_r + e_t + e_z), measured from `origin`.

    >>> law = ElasticLaw(Elasticity(208_000, 0.3), strain_scale=0.004)  # 2 G = 160,000 and K - 2 G/3 = 120,000
    >>> law.respond(np.array([0.0, 0.001, 0.0]))[0].round(1).tolist()
    [120.0, 280.0, 120.0]
    """

    linear = True

    def __init__(self, elasticity: Elasticity, strain_scale: Constant, origin: Points | None = None) -> None:
        self.strain_scale = strain_scale
        self.origin = origin
        self.shear = elasticity.stiffness * (2 / 3)
        self.lame = elasticity.bulk_modulus - self.shear / 3

    def respond(self, strain: Array) -> tuple[Array, Array]:
        change = strain - self.origin.strain if self.origin else strain
        stress = self.shear * change
        stress += self.lame * (change[0] + change[1] + change[2])
        if self.origin:
            stress += self.origin.stress
        tangent = np.empty((3, *strain.shape))
        tangent[:] = self.lame
        tangent.reshape(9, *strain.shape[1:])[::4] += self.shear
        return stress, tangent


class ContinuedRelease(Law):
    """Release that goes on from a released state, as in machining.

    A point whose release intensity rises follows its reverse curve. One whose intensity falls goes back elastically,
    keeping the plastic strain that it had. The two differ slightly if the strain has turned meanwhile, so the plastic
    strain's direction passes from one to the other over a fall of `BLEND` yield strains; a jump would stall Newton.
    Where they differ by more strain than that, the fall is as long as the difference, lest the stress run backwards.
    """

    BLEND = 0.02

    def __init__(self, branch: Branch, loaded: Points, released: Points) -> None:
        self.onward = DeformationLaw(branch, branch.curve.yield_strain, loaded)
        self.back = ElasticLaw(branch.elasticity, branch.curve.yield_strain, released)
        self.strain_scale = branch.curve.yield_strain
        self.loaded = loaded
        _, deviator, self.intensity = split(released.strain - loaded.strain)
        self.direction = deviator / self.intensity
        # What the reverse plastic strain has taken off the elastic stress, per unit of direction.
        self.relief = (2 / 3) * (branch.elasticity.stiffness * self.intensity - branch(self.intensity)[0])

    def respond(self, strain: Array) -> tuple[Array, Array]:
        _, deviator, intensity = split(strain - self.loaded.strain)
        direction = deviator / intensity
        turn = direction - self.direction
        squared = np.add.reduce(turn * turn) + _TINY
        least, gap = self.BLEND * self.strain_scale, np.sqrt(squared) * self.relief / self.back.shear
        width = np.maximum(least, gap)
        weight = np.clip(1 - (self.intensity - intensity) / width, 0, 1)
        stress, tangent = self.back.respond(strain)
        stress -= self.relief * weight * turn
        pull = weight * direction / intensity - np.where(weight > 0, turn / width, 0)
        tangent += isotropic_tangent(0, -self.relief * weight / intensity, (2 / 3) * self.relief * pull, direction)
        if (wide := (gap > least) & (weight > 0)).any():
            across = turn - (2 / 3) * np.add.reduce(turn * direction) * direction
            tangent -= turn[:, None] * (wide * self.relief * (1 - weight) / (squared * intensity) * across)
        onward_stress, onward_tangent = self.onward.respond(strain)
        rising = intensity >= self.intensity
        return np.where(rising, onward_stress, stress), np.where(rising, onward_tangent, tangent)
