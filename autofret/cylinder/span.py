"""The range of loads that a sweep covers, and in which an optimum is sought."""

from typing import NamedTuple

import numpy as np

from autofret.cylinder.autofrettage import Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.collapse import Collapse
from autofret.cylinder.loading import Loaded, load
from autofret.cylinder.permanent_set import strain_that_leaves
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State
from autofret.errors import raise_first
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.stress import split
from autofret.numerics import Array, column, quietly

BELOW_COLLAPSE = 1 - 2e-4  # the end of a range stays this far down, clear of the mesh's error in the maximum
ROUNDED = 0.8  # of the proof stress; a proportional limit below it is an accident of the curve's fit
WITHIN_STOCK = 0.999  # of the growth that would take the bore to its finished size


class Span(NamedTuple):
    """The states at first yield and at the end of the range, and what ends it."""

    first: State
    last: State
    end: str

    @property
    def strains(self) -> tuple[float, float]:
        """Of the bore."""
        return self.first.bore_strain.item(), self.last.bore_strain.item()


@quietly
def span(workpiece: Workpiece, limits: Burst, to_burst: bool) -> Span:
    """The range of one tube: from first yield to the burst pressure if `to_burst`, and otherwise to full overstrain.

    For a rounded curve, full overstrain is where the outside's strain intensity is Rp0.2/(3 G). The range ends sooner
    just below collapse, at a bore strain of 1, or where the bore grows to its finished size.
    """
    tube = workpiece.tube
    both, errors = load(workpiece.repeated(2).tube, "overstrain", column([0, 1]))
    if 0 in errors:
        raise errors[0]
    first, full = both.take(np.array([0])), both.take(np.array([1]))
    if to_burst and np.isfinite(limits.pressure):
        top = np.fmin(limits.pressure, BELOW_COLLAPSE * limits.own.pressure)
        last = _solved(tube, "pressure", np.maximum(top, first.pressure))
        found = Span(first, last, "at the burst pressure" if top == limits.pressure else "at collapse")
    else:
        found = _to_full_overstrain(tube, first, end := _outside_at_proof(tube, full), limits.own)
        if found.last is end and end is not full:
            found = found._replace(end="where the outside reaches the proof stress")
    if workpiece.finished is not None and np.isfinite(radius := workpiece.finished[:, :1]):
        growth = WITHIN_STOCK * 2 * (radius - tube.wall.inner)
        if (strain := strain_that_leaves(workpiece, "bore_diameter_growth", growth)) < found.last.bore_strain:
            return Span(first, _solved(tube, "bore_strain", strain), "where the bore grows to its finished size")
    return found


def _solved(tube: Tube, measure: str, target: Array) -> State:
    state, errors = load(tube, measure, target)
    raise_first(errors)
    return state


def _outside_at_proof(tube: Tube, full: State) -> State:
    """`full`, the state of full overstrain; or for a rounded curve the one that takes its place."""
    proof = tube.curve.stress_at(PROOF_STRAIN)
    for _ in range(6 if tube.curve.yield_stress < ROUNDED * proof else 0):
        if not full.solved[0]:
            break
        reached = split(Loaded(tube, full).at(tube.wall.outer).strain)[2]
        full = load(tube, "outer_strain", full.outer_strain * proof / (tube.curve.elasticity.stiffness * reached))[0]
    return full


def _to_full_overstrain(tube: Tube, first: State, full: State, collapse: Collapse) -> Span:
    top = collapse.pressure
    if (full.bore_strain > collapse.first_strain) & (full.pressure < collapse.first_pressure):
        top = collapse.first_pressure  # a rising pressure would jump from there to beyond full overstrain
    elif full.solved[0] and not (full.bore_strain > collapse.bore_strain or full.pressure > BELOW_COLLAPSE * top):
        return Span(first, full, "at full overstrain")
    if np.isnan(top):  # full overstrain lies beyond a bore strain of 1, and the pressure still rises there
        return Span(first, _solved(tube, "bore_strain", column(1)), "at collapse")
    return Span(first, _solved(tube, "pressure", np.maximum(BELOW_COLLAPSE * top, first.pressure)), "at collapse")
