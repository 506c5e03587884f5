"""Any reverse rule under flow theory, by a law that remembers each point's peak and so closes its loops.

The stress deviator is s = S - R [MPa].

S hardens isotropically on the forward curve, but only on the side of its last peak: it never yields in reverse. It is
all of the stress in a first loading, and wherever a point goes beyond its peak.

R is what reverse yielding takes off an elastic release. The rule's `Branch` gives the change of stress B(d) over a
change of strain d from the peak. A broken line through B has its corners at the strains d_i, where its slope falls by
the moduli k_i [MPa]. Each corner has a slip, which moves only when the strain deviator e, counted from the peak, pushes
it:

    |e| - d_i <= slip_i <= e . u        Q = sum of k_i slip_i

A release pushes from the left, so that 3 G |e| - Q = B(|e|). A reloading pushes from the right, follows B too, and has
undone every slip when it is back at the peak. While Q is higher than ever since the peak, R grows along e by dQ.
Otherwise it is in proportion to Q, and keeps its direction u. So the same strains give the same stresses in every
cycle, even if the direction of loading is not that of release.

A point that first yields against the sense of a bore pressure, as a cut after a heat treatment can make it, takes no
peak and hardens isotropically. Otherwise every later loading would count as its release, however far that went.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self

import numpy as np

from autofret.materials.curves import Curve
from autofret.materials.flow.base import TINY, Deviator, FlowPoints, Increment, Return, Tangent
from autofret.materials.reverse import Branch, ReverseRule
from autofret.materials.stress import von_mises
from autofret.numerics import Array, Batched, Constant

CORNERS = 48
KNEE = 0.05  # of the elastic range; corners are evenly spaced this far beyond it, and then ever wider apart
LONGEST = 1.0  # the strain that the corners span, and the longest elastic range
NEW_PEAK = 1e-5  # of the yield strain; a point that goes on by less keeps its peak, or rounding would decide
AGAINST_PRESSURE = -0.1  # of the flow stress; a lower shear between hoop and radial is opposite to a pressure's


class StandIn(ReverseRule):
    """Marks the rule `source` as one that `StandInPoints` follow. It has no `Branch`: take that of `source`."""

    def __init__(self, curve: Curve, source: ReverseRule) -> None:
        self.source = source

    def structure(self) -> tuple[object, ...]:
        return (type(self), self.source.structure())

    def bauschinger_factor(self, curve: Curve, prestrain: Array, peak_stress: Array) -> Array:
        raise TypeError("a stand-in has no reverse curves of its own; use its source")

    def harden(self, branch: Branch, excess: Array) -> tuple[Array, Constant]:
        raise TypeError("a stand-in has no reverse curves of its own; use its source")


class _ReverseCurves(Batched):
    """The branches of points that peaked at `prestrain` beyond yield."""

    def __init__(self, curve: Curve, rule: ReverseRule, prestrain: Array) -> None:
        self.curve, self.rule, self.prestrain = curve, rule, prestrain
        branch = Branch(curve, rule, curve.yield_strain + prestrain)
        self.stiffness = branch.elasticity.stiffness
        self.elastic_strain = np.minimum(branch.elastic_range / self.stiffness, LONGEST)

    @cached_property
    def broken_line(self) -> Array:
        """The corners d_i and the moduli k_i [MPa], shaped (2, corners, cases, points). A first loading needs none."""
        knee, places = KNEE * self.elastic_strain, np.linspace(0, 1, CORNERS + 1).reshape(-1, 1, 1)
        strain = self.elastic_strain + knee * np.expm1(places * np.log1p(LONGEST / knee))
        # Laws take arrays shaped (cases, points), so the corners are laid side by side.
        branch = Branch(self.curve, self.rule, np.tile(self.curve.yield_strain + self.prestrain, len(strain)))
        stress = branch(np.concatenate(strain, axis=1))[0].reshape(len(knee), len(strain), -1).swapaxes(0, 1)
        slopes = np.diff(stress, axis=0) / np.diff(strain, axis=0)
        return np.array([strain[:-1], -np.diff(slopes, axis=0, prepend=self.stiffness[None])])


class StandInPoints(FlowPoints):
    """Points of a `StandIn`. A falling modulus lowers the shear modulus alone, as in `ChabochePoints`.

    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Masing
    >>> curve = Bilinear(Elasticity(208_000, 0.3), yield_stress=960, plastic_modulus=10_000)  # 3 G = 240,000
    >>> stretch = np.array([-0.5, -0.5, 1.0]).reshape(3, 1, 1)  # axial, and of unit intensity
    >>> points = StandInPoints(curve, StandIn(curve, Masing(curve, bauschinger_factor=0.5)), (1, 1))
    >>> for strain in (0.014, 0.0, 0.014, 0.024):  # F(0.014); less 1.65 F(0.014/1.65); back again; and F(0.024)
    ...     points = points.advanced(strain * stretch)
    ...     print(round(points.deviator.imag.item(), 1))
    1056.0
    -599.0
    1056.0
    1152.0
    """

    rule: StandIn

    def __init__(self, curve: Curve, rule: StandIn, shape: tuple[int, ...]) -> None:
        super().__init__(curve, rule, shape)
        none, nowhere = np.zeros(shape), self.deviator
        self.forward, self.flow_stress = nowhere, self.radius  # S, and the size at which it yields
        self.excess = none  # the place on the forward curve: strain beyond yield
        self.peak = nowhere  # S at the peak, or 0 for a point that has none
        self.reverse = _ReverseCurves(curve, rule.source, none)
        self.release = nowhere  # e
        self.slips = np.zeros((1, *shape))  # one stands for all until a point yields in reverse
        self.most_relief, self.most_relieved = nowhere, none  # R and Q, when Q was highest
        self.heading = nowhere  # u; before any slip it is opposite to the peak

    def increment(self, change: Deviator) -> Increment:
        forward, release = self._forward(change), self.release + change
        memory = forward.memory | {"release": release}
        slipping = (np.abs(release) > self.reverse.elastic_strain) & ((release * self.heading.conj()).real > 0)
        if not (slipping.any() or self.slips[0].any()):
            return forward._replace(memory=memory)
        relief = self._relief(change)

        def tangent() -> Tangent:
            (same, mirrored), (less_same, less_mirrored) = forward.tangent(), relief.tangent()
            return same - less_same, mirrored - less_mirrored

        return Increment(change, forward.deviator - relief.deviator, tangent, memory | relief.memory)

    def _forward(self, change: Deviator) -> Increment:
        """Of S, as in `IsotropicPoints`. It yields within some 60 degrees of its peak."""
        stiffness = self.stiffness
        elastic = stiffness * change
        trial = self.forward + elastic
        size = np.abs(trial) + TINY
        yielding = (size > self.flow_stress) & (((2 * trial - self.peak) * self.peak.conj()).real >= 0)
        excess = self.excess + yielding * (size - self.flow_stress) / stiffness
        flow_stress, slope = self.curve.harden(excess)
        back = Return(trial, size, np.where(yielding, flow_stress / size, 1.0), elastic)

        def tangent() -> Tangent:
            same, mirrored = back.derivative(np.where(yielding, slope / stiffness, 1.0))
            return stiffness * same, stiffness * mirrored

        memory = {"forward": back.result, "excess": excess, "flow_stress": flow_stress}
        return Increment(change, back.result, tangent, memory)

    def _relief(self, change: Deviator) -> Increment:
        """Of R. It grows along e as that is halfway through the step, so the error falls with the step's square."""
        corners, moduli = self.reverse.broken_line
        release, halfway = self.release + change, self.release + 0.5 * change
        size, halfway_size = np.abs(release) + TINY, np.abs(halfway) + TINY
        ceiling = np.maximum((release * self.heading.conj()).real, 0.0)
        pushed = np.maximum(self.slips, size - corners)
        slips = np.minimum(pushed, ceiling)
        beyond = np.add.reduce(moduli * slips) - self.most_relieved
        growth = np.maximum(beyond, 0.0)
        direction = np.where(beyond > 0, halfway / halfway_size, self.most_relief / (self.most_relieved + TINY))
        most_relief = self.most_relief + growth * direction

        def tangent() -> Tangent:
            held = pushed > ceiling
            outward = np.add.reduce(moduli * ((pushed > self.slips) & ~held))
            inward = np.add.reduce(moduli * held) * (ceiling > 0)
            gradient = 0.5 * (outward * release / size + inward * self.heading)  # half that of Q
            swing = 0.25 * growth / halfway_size
            return direction * gradient.conj() + swing, direction * (gradient - swing * direction)

        memory = {
            "slips": slips,
            "most_relief": most_relief,
            "most_relieved": self.most_relieved + growth,
            "heading": np.where(beyond > 0, _unit(most_relief), self.heading),
        }
        return Increment(change, self.most_relief + beyond * direction, tangent, memory)

    def advanced(self, strain: Array, increment: Increment | None = None) -> Self:
        after = super().advanced(strain, increment)
        # Steps are sized by the turning of `flow`. Slips that are undone or done again are exact in a step of any
        # length, so they are left out of it.
        stress_change = (after.forward - self.forward) - (after.most_relief - self.most_relief)
        flow = after.release - self.release - stress_change / self.stiffness
        after.flow = flow * (np.abs(flow) > 1e-10 * self.strain_scale)
        after.radius = np.where(self.peak == 0, after.flow_stress, self.radius)
        onward = after.excess > np.maximum(self.excess, self.reverse.prestrain + NEW_PEAK * self.strain_scale)
        onward &= (after.slips[0] == 0) & (after.forward.real > AGAINST_PRESSURE * after.flow_stress)
        return after._peaking(onward) if onward.any() else after

    def _peaking(self, onward: Any) -> Self:
        """These points, of which those that are `onward` forget their last peak and take their state for the next."""
        kept, peak = ~onward, np.where(onward, self.forward, self.peak)
        reverse = _ReverseCurves(self.curve, self.rule.source, np.where(onward, self.excess, self.reverse.prestrain))
        return self._with(
            peak=peak,
            reverse=reverse,
            release=kept * self.release,
            most_relief=kept * self.most_relief,
            most_relieved=kept * self.most_relieved,
            heading=np.where(onward, -_unit(peak), self.heading),
            stiffness=np.where(onward, reverse.stiffness, self.stiffness),
            radius=np.where(onward, 0.5 * reverse.stiffness * reverse.elastic_strain, self.radius),
        )

    def restored(self) -> Self:
        """No point has a peak afterwards, so the hardening that one keeps is isotropic."""
        hardened, virgin = super().restored(), type(self)(self.curve, self.rule, self.radius.shape)
        names = "strain", "stress", "accumulated", "deviator", "forward", "flow_stress", "excess"
        return virgin._with(
            **{name: getattr(hardened, name) for name in names},
            radius=hardened.flow_stress,
            reverse=_ReverseCurves(self.curve, self.rule.source, hardened.excess),
        )

    def where(self, chosen: Any, other: Self) -> Self:
        points = super().where(chosen, other._with(reverse=self.reverse))
        if other.reverse is not self.reverse:
            prestrain = np.where(chosen, self.reverse.prestrain, other.reverse.prestrain)
            points.reverse = _ReverseCurves(self.curve, self.rule.source, prestrain)
        return points

    def reverse_excess(self, change: Array) -> Array:
        return np.where(self.peak == 0, super().reverse_excess(change), von_mises(change) / (2 * self.radius) - 1)

    @property
    def centre(self) -> Deviator:
        """That of a surface whose diameter is the elastic range, laid along the line from the peak."""
        along = _unit(self.release + 100 * NEW_PEAK * self.strain_scale * self.heading)
        beyond_centre = self.stiffness * (np.abs(self.release) - self.slips[0]) - self.radius
        return np.where(self.peak == 0, 0.0, self.deviator - beyond_centre * along)

    @property
    def final_radius(self) -> Any:
        """Cycles below the peak leave the radius as it is."""
        return self.radius


def _unit(deviator: Deviator) -> Deviator:
    return np.asarray(deviator / (np.abs(deviator) + TINY))
