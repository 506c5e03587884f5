"""The range of loads that a sweep covers, and in which an optimum is sought."""

from functools import cached_property

import numpy as np

from autofret.cylinder.autofrettage import Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.collapse import Collapse
from autofret.cylinder.loading import Loaded, load
from autofret.cylinder.permanent_set import strain_that_leaves
from autofret.errors import raise_first
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.stress import split
from autofret.numerics import Array, Mask, quietly

BELOW_COLLAPSE = 1 - 2e-4  # the end of a range stays this far down, clear of the mesh's error in the maximum
ROUNDED = 0.8  # of the proof stress; a proportional limit below it is an accident of the curve's fit
WITHIN_STOCK = 0.999  # the share of its growth to a finished size that is used, so that something is left to cut
_ROUNDING = 1e-9  # relative; a finished size this near the rough one is that size
_PROOF_ROUNDS = 6  # each brings the outside's strain some thirty times nearer to that of the proof stress


class Span:
    """The ranges of a batch: from first yield to the burst pressure if `to_burst`, and otherwise to full overstrain.

    For a rounded curve, full overstrain is where the outside's strain intensity is Rp0.2/(3 G). A range ends sooner
    just below collapse, at a bore strain of 1, or where the bore grows to its finished size.

    `first` and `last` are the states at its two ends, and `ends` says in words what makes each the last.
    """

    @quietly
    def __init__(self, workpiece: Workpiece, limits: Burst, to_burst: bool) -> None:
        self._workpiece = workpiece
        self._tube, cases = workpiece.tube, np.arange(workpiece.tube.wall.cases)
        both, errors = load(self._tube.take(np.tile(cases, 2)), "overstrain", np.repeat([[0.0], [1.0]], len(cases), 0))
        raise_first({row: error for row, error in errors.items() if row < len(cases)})
        self.first, self.last = both.take(cases), both.take(len(cases) + cases)
        self.ends = np.full(len(cases), "at full overstrain", dtype=object)

        bursts = to_burst & np.isfinite(limits.pressure)
        self._end_at_proof(~bursts)
        self._end_below(limits.own, ~bursts)
        top = np.fmin(limits.pressure, BELOW_COLLAPSE * limits.own.pressure)
        self._end_at(bursts & (top == limits.pressure), "pressure", top, "at the burst pressure")
        self._end_at(bursts & (top != limits.pressure), "pressure", top, "at collapse")
        if workpiece.finished is not None and np.isfinite(radius := workpiece.finished[:, :1]).any():
            growth = WITHIN_STOCK * 2 * (radius - self._tube.wall.inner)
            strain = strain_that_leaves(workpiece, "bore_diameter_growth", growth)
            self._end_at(
                strain < self.last.bore_strain, "bore_strain", strain, "where the bore grows to its finished size"
            )

    @property
    def strains(self) -> Array:
        """Of the bore at both ends, shaped (cases, 2)."""
        return np.concatenate([self.first.bore_strain, self.last.bore_strain], axis=1)

    @cached_property
    def searched(self) -> Array:
        """`strains` for an optimum: from where the outside has grown to its finished size, if that is the larger.

        A tube that never grows so far keeps only its highest load, whose error says what the outside reaches.
        """
        strains, wall, finished = self.strains, self._tube.wall, self._workpiece.finished
        if finished is None:
            return strains
        stretch = (finished[:, 1:] / wall.outer - 1) / WITHIN_STOCK
        if len(rows := np.flatnonzero(stretch > _ROUNDING)):
            gauge = np.log1p(stretch[rows]) if wall.finite else stretch[rows]
            first = strain_that_leaves(self._workpiece.take(rows), "gauge_residual_strain", gauge)[:, 0]
            strains[rows, 0] = np.fmin(first, strains[rows, 1])
        return strains

    def _end_at(self, chosen: Mask, measure: str, target: Array, words: str) -> None:
        if len(rows := np.flatnonzero(chosen)):
            target = np.maximum(target, self.first.pressure) if measure == "pressure" else target
            state, errors = load(self._tube.take(rows), measure, target[rows])
            raise_first(errors)
            self.last.put(rows, state)
            self.ends[rows] = words

    def _end_at_proof(self, chosen: Mask) -> None:
        """Move the full overstrain of the rounded curves among these."""
        curve = self._tube.curve
        proof = curve.flow_stress(np.full(chosen.shape, PROOF_STRAIN))
        rounded = (chosen & (curve.yield_stress < ROUNDED * proof))[:, 0]
        for _ in range(_PROOF_ROUNDS):
            if not len(rows := np.flatnonzero(rounded & self.last.solved)):
                break
            tube, state = self._tube.take(rows), self.last.take(rows)
            reached = split(Loaded(tube, state).at(tube.wall.outer).strain)[2]
            strain = state.outer_strain * proof[rows] / (tube.curve.elasticity.stiffness * reached)
            self.last.put(rows, load(tube, "outer_strain", strain)[0])
        self.ends[rounded] = "where the outside reaches the proof stress"

    def _end_below(self, collapse: Collapse, chosen: Mask) -> None:
        """Keep these from collapse."""
        strain, pressure = self.last.bore_strain, self.last.pressure
        # A rising pressure would jump from an earlier maximum to beyond full overstrain.
        jumps = (strain > collapse.first_strain) & (pressure < collapse.first_pressure)
        top = BELOW_COLLAPSE * np.asarray(np.where(jumps, collapse.first_pressure, collapse.pressure), dtype=float)
        beyond = chosen & (jumps | np.isnan(pressure) | (strain > collapse.bore_strain) | (pressure > top))
        self._end_at(beyond & np.isfinite(top), "pressure", top, "at collapse")
        # Full overstrain lies beyond a bore strain of 1, and the pressure still rises there.
        self._end_at(beyond & np.isnan(top), "bore_strain", np.ones_like(top), "at collapse")
