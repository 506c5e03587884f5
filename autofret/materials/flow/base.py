"""What all hardening laws share.

The principal axes never turn, so a deviator has two components. It is kept as a complex number whose size is its
intensity: the real part is the shear between hoop and radial, and the imaginary part is axial. Elastically, s = 3 G e.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from autofret.materials.curves import Curve
from autofret.materials.elasticity import Elasticity
from autofret.materials.stress import Law, Points, von_mises
from autofret.numerics import Array, find_root

Deviator: TypeAlias = NDArray[Any]
Tangent: TypeAlias = tuple[Deviator, Deviator]  # (same, mirrored): d stress = same d strain + mirrored conj(d strain)

TINY = 1e-100  # keeps the direction of a deviator that is nothing away from 0/0
_AXES = np.array([-(3**-0.5) - 1j / 3, 3**-0.5 - 1j / 3, 2j / 3])  # the deviator of each unit principal strain
_TO_STRESS = _AXES.conj()[:, None, None]
_SAME, _MIRRORED = (np.outer(_AXES.conj(), axes).ravel() for axes in (_AXES, _AXES.conj()))
_TO_TANGENT = np.array([_SAME.real, -_SAME.imag, _MIRRORED.real, -_MIRRORED.imag]).T.copy()


def distortion(strain: Array) -> Deviator:
    """The deviator of principal strains: (e_t - e_r)/sqrt(3) + i (2 e_z - e_r - e_t)/3.

    >>> distortion(np.array([-0.005, -0.005, 0.01]).reshape(3, 1, 1)).round(6).tolist()
    [[0.01j]]
    """
    found = np.empty(strain.shape[1:], dtype=complex)
    np.multiply(strain[1] - strain[0], 3**-0.5, out=found.real)
    np.multiply(2 * strain[2] - strain[0] - strain[1], 1 / 3, out=found.imag)
    return found


def principal(deviator: Deviator) -> Array:
    """The radial, hoop and axial stresses [MPa] of a stress deviator, shaped (3, cases, points). Their mean is 0.

    >>> principal(np.array([[300j]])).ravel().round(6).tolist()
    [-100.0, -100.0, 200.0]
    """
    return np.asarray((_TO_STRESS * deviator).real)


class Increment(NamedTuple):
    """The stress deviator after a `change` of the strain deviator. The tangent is worked out only when asked for."""

    change: Deviator
    deviator: Deviator
    tangent: Callable[[], Tangent]
    memory: dict[str, Any]  # the law's own attributes afterwards


class FlowPoints(Points, Law):
    """Material points with their history, which makes them the law of their next increment.

    A point yields when |deviator - centre| reaches `radius` [MPa], and flows along deviator - centre. `respond` tries a
    strain and changes nothing; `advanced` accepts it, and returns new points.
    """

    def __init__(self, curve: Curve, rule: Any, shape: tuple[int, ...]) -> None:
        super().__init__(np.zeros((3, *shape)), np.zeros((3, *shape)))
        self.curve, self.rule = curve, rule
        self.strain_scale = curve.yield_strain
        self.stiffness = curve.elasticity.stiffness  # 3 G of the next increment [MPa]
        self.deviator: Deviator = np.zeros(shape, dtype=complex)  # of the stress
        self.flow = self.deviator  # the plastic strain of the last increment
        self.accumulated = np.zeros(shape)  # plastic strain, summed without its sign
        self.radius = np.full(shape, curve.yield_stress, dtype=float)  # of the yield surface [MPa]

    @abstractmethod
    def increment(self, change: Deviator) -> Increment:
        """The answer to a change of the strain deviator."""

    @property
    @abstractmethod
    def centre(self) -> Deviator:
        """The centre of the yield surface [MPa]."""

    @property
    @abstractmethod
    def final_radius(self) -> Any:
        """The radius of the yield surface after any amount of plastic strain [MPa]."""

    @property
    def turn_scale(self) -> Any:
        """How far the flow may turn in one step under this law, against the usual angle."""
        return 1.0

    @property
    def elasticity(self) -> Elasticity:
        """The present elastic constants."""
        ratio = self.stiffness / (9 * self.curve.elasticity.bulk_modulus)
        return Elasticity(self.stiffness / (1 + ratio), (0.5 - ratio) / (1 + ratio))

    def reverse_excess(self, change: Array) -> Array:
        """How far an elastic `change` of the stresses [MPa] goes beyond the yield surface's far side, in diameters."""
        start = principal(self.deviator - self.centre)
        return np.asarray(np.minimum(von_mises(start + change), von_mises(change)) / (2 * self.radius) - 0.5)

    def _stress(self, strain: Array, deviator: Deviator) -> Array:
        return np.asarray(principal(deviator) + self.curve.elasticity.bulk_modulus * np.add.reduce(strain))

    def tried(self, strain: Array) -> Increment:
        """The increment that ends at `strain`."""
        return self.increment(distortion(strain - self.strain))

    def respond(self, strain: Array, increment: Increment | None = None) -> tuple[Array, Array]:
        increment = increment or self.tried(strain)
        same, mirrored = increment.tangent()
        parts = np.array([same.real, same.imag, mirrored.real, mirrored.imag])
        tangent = (_TO_TANGENT @ parts.reshape(4, -1)).reshape(3, *strain.shape)
        tangent += self.curve.elasticity.bulk_modulus
        return self._stress(strain, increment.deviator), tangent

    def advanced(self, strain: Array, increment: Increment | None = None) -> Self:
        """These points after the increment that ends at `strain`."""
        change, deviator, _, memory = increment or self.tried(strain)
        flow = change - (deviator - self.deviator) / self.stiffness
        flow *= np.abs(flow) > 1e-12 * self.strain_scale  # the rest is rounding
        stress, accumulated = self._stress(strain, deviator), self.accumulated + np.abs(flow)
        return self._with(**memory, strain=strain, stress=stress, deviator=deviator, flow=flow, accumulated=accumulated)

    def restored(self) -> Self:
        """After an ideal heat treatment: virgin material that carries the same stresses.

        A stress outside the virgin yield surface keeps just the hardening that a first loading to it would give.
        """
        virgin = type(self)(self.curve, self.rule, self.radius.shape)
        size = np.abs(self.deviator)
        strain = size / self.curve.elasticity.stiffness
        if (outside := size > self.curve.yield_stress * (1 + 1e-9)).any():

            def gap(trial: Array) -> Array:
                return np.asarray(virgin.increment(trial + 0j).deviator.real - size * (1 - 1e-10))

            ends = strain * np.geomspace(1, 1e6, 41)[:, None, None]
            gaps = np.array([gap(end) for end in ends])
            first = np.argmax(np.minimum(gaps, 0), axis=0)[None]  # the first end that carries it, or else the nearest
            high = np.take_along_axis(ends, first, axis=0)[0]
            strain = np.where(outside, np.fmin(find_root(gap, strain, high, 1e-10), high), strain)
        _, deviator, _, memory = virgin.increment(self.deviator * (strain / (size + TINY)))
        return self._with(**memory, deviator=deviator, flow=virgin.flow)

    def where(self, chosen: Any, other: Self) -> Self:
        """These points in the cases `chosen`, shaped (cases, 1), and the same points at another time in the rest."""
        ours, theirs = vars(self), vars(other)
        changed = (name for name in ours if ours[name] is not theirs[name])
        return self._with(**{name: np.where(chosen, ours[name], theirs[name]) for name in changed})

    def _with(self, **attributes: Any) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self), **attributes)
        return other


class Return:
    """Radial return of `trial`, measured from the surface's centre, to `share` of its `size`.

    Plain radial return closes the angle to the elastic increment `change` by 1/(1 + x), with x = 1/share - 1, where the
    exact solution has exp(-x). Turning `result` by the difference makes the error fall with the square of the step.
    """

    def __init__(self, trial: Deviator, size: Array, share: Array, change: Deviator) -> None:
        self.size, self.share, self.length = size, share, np.abs(change) + TINY
        self.direction, self.heading, self.ratio = trial / size, change / self.length, 1 / share
        self.angle, self.decay = self.direction * self.heading.conj(), np.exp(1 - self.ratio) * self.ratio
        self.turn = np.exp(1j * ((self.decay - 1) * self.angle.imag))
        self.result = share * trial * self.turn

    def derivative(self, along: Any, drift: Deviator | None = None) -> Tangent:
        """Of `result`, with respect to `change`.

        For a change in the direction of `trial`, and relative to it, the plain return moves by `along`. Then `trial`
        itself moves by 1, and by `drift` more if the centre gives way.
        """
        share, direction, lag = self.share, self.direction, (1 - self.decay) * self.angle.real
        spread = share if drift is None else share * (1 + drift.real)
        outward = (self.ratio - 1) * self.ratio * self.decay * self.angle.imag * (spread - along.real)
        if drift is not None:
            outward += lag * drift.imag
        # The turn's angle changes by the real part of conj(rate) d change.
        rate = (1j * lag) * (self.heading / self.length - direction / self.size) - (outward / self.size) * direction
        swing, turn = 0.5j * self.result, 0.5 * self.turn
        same = (along + share) * turn + swing * rate.conj()
        return same, (along - share) * turn * direction * direction + swing * rate
