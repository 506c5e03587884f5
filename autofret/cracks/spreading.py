"""The growth of a surface flaw whose depth and length each grow by their own K.

Either may stand while the other grows and frees it, so the flaw is followed along its *progress*, the sum of the
logarithms of the two. The *share* of that which goes into the depth lies between 0 and 1, and the *pace* is the
logarithm of the cycles that a unit of progress takes.

A point may be held on its threshold, or close to closure, while the other drags it on. An explicit rule would chatter
there, so the steps are implicit: by the backward difference formula of second order, with their length under control.
"""

from typing import NamedTuple

import numpy as np

from autofret.cracks.front import Front, Intensity
from autofret.cracks.growth import ARREST, DEPTH_LIMIT, FRACTURE, Growth, Life, Sizes
from autofret.numerics import Array, Mask, Rows, quietly

MOST_STEPS = 5000
ENDLESS = 1e6  # length over depth. A flaw that gets so long while its depth stands is an arrested long crack
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 0.03, 1e-6, 0.35  # of progress
# Of the depth, in one step, times its share: where that is small, the length hangs on the depth.
_SHAPE_TOLERANCE = 4e-4
_LEAST_SHARE = 0.02  # that counts there
_CYCLES_TOLERANCE = 2e-3  # of a step's own cycles, and `_EARLIER` times those before it
_EARLIER = 0.03
_END_TOLERANCE = 1e-4  # the product of the progress before and after the stop, in the step that holds it
_NEAR = 2e-3  # of the depth: a step aims this far beyond a landmark, and counts one this near as reached
_PROBES = np.array([-0.05, 0.05])  # K is found at the last share plus these, and taken as linear in the share
_TRIALS = np.linspace(0, 1, 33)
_ZOOMS = 2
_GOING = -1  # in place of a stop


class _Node(NamedTuple):
    """Flaws at the end of a step. Shaped (rows,), or (rows, steps) for whole paths."""

    depth: Array  # its logarithm
    length: Array  # its logarithm
    cycles: Array
    share: Array
    pace: Array  # infinite where both points stand
    excess: Array  # see `Front.excess`
    step: Array  # the progress since the node before
    mean_share: Array  # over that step
    share_slope: Array  # against progress, over that step
    pace_slope: Array


class Spreading(Growth):
    """Each flaw takes its own steps, but all of a batch take them together.

    >>> from autofret.cracks.crack import Crack
    >>> from autofret.cracks.front import Duty
    >>> from autofret.cracks.laws import Paris
    >>> duty = Duty(*np.reshape([300.0, 0.0, 1.0], (3, 1, 1, 1)))
    >>> front = Front(Crack("bore", column(50), column(100), column(1)), duty, Paris(1e-11, 3), column(150))
    >>> life = Spreading(front, Sizes(column(0.5), column(3), column(40))).life
    >>> life.depth.round(1).item(), life.length.round().item(), life.cycles.round(-2).item()
    (23.3, 63.0, 6600.0)
    """

    accuracy = 1e-3

    @quietly
    def __init__(self, front: Front, start: Sizes) -> None:
        super().__init__(front, start)
        assert start.length is not None
        self._limit = np.log(start.depth_limit[:, 0])
        # A step ends on each of these, so that it passes neither the tables' end nor a narrow peak of the stress.
        self._landmarks = np.log(np.concatenate([front.crack.profile.kinks, start.depth_limit], axis=1))
        stop, self._path = self._follow(self._first(start.depth, start.length))
        end = _Node(*np.array(self._path)[..., -1])
        moved = end.cycles > 0
        depth = np.where(end.depth > self._path.depth[:, 0], np.exp(end.depth), start.depth[:, 0])
        depth = np.where(stop == DEPTH_LIMIT, start.depth_limit[:, 0], depth)
        length = np.maximum(np.where(moved, np.exp(end.length), start.length[:, 0]), depth)
        cycles = np.where(stop == _GOING, np.nan, end.cycles)
        if len(rows := np.flatnonzero((stop == ARREST) & moved)):
            deepest, surface = front.creeps(rows, front.intensity(rows, depth[rows, None], length[rows, None]))[..., 0]
            length[rows[_is_endless(end)[rows]]] = np.inf
            cycles[rows[deepest & surface | np.isinf(length[rows])]] = np.inf
        self.life = Life(np.where(stop == _GOING, DEPTH_LIMIT, stop), depth, length, cycles)

    @quietly
    def length_at(self, depth: Array) -> Array:
        length = np.maximum(np.exp(self._at(depth).length), depth)
        return np.where(depth <= self.life.depth[:, None], length, np.nan)

    @quietly
    def cycles_to(self, depth: Array) -> Array:
        return self._at(depth).cycles

    def _at(self, depth: Array) -> _Node:
        """Where the paths first reach depths shaped (cases, depths)."""
        path, wanted = np.array(self._path), np.minimum(np.log(depth), self._path.depth[:, -1:])
        places = np.array([known.searchsorted(some) for known, some in zip(self._path.depth, wanted, strict=True)])
        before, after = (_Node(*path[:, self.rows[:, None], place]) for place in (np.maximum(places - 1, 0), places))
        return _between(before, after, np.nan_to_num((wanted - before.depth) / (after.depth - before.depth)))

    def _first(self, depth: Array, length: Array) -> _Node:
        found = self.front.intensity(self.rows, depth, length)
        deeper, longer = self.front.relative_rates(self.rows, found, depth, length)[..., 0]
        share, zero = np.nan_to_num(deeper / (deeper + longer)), np.zeros(len(depth))
        excess = self.front.excess(self.rows, found, depth, length)[:, 0]
        sizes = np.log(depth[:, 0]), np.log(length[:, 0])
        return _Node(*sizes, zero, share, -np.log(deeper + longer), excess, zero, share, zero, zero)

    def _follow(self, first: _Node) -> tuple[Rows, _Node]:
        """The stops and the paths. A flaw that has stopped, or whose step was taken back, repeats its last node."""
        nodes, steps = [np.array(first)], np.full(len(self.rows), _FIRST_STEP)
        stop = np.where(first.excess >= 0, FRACTURE, np.where(first.pace == np.inf, ARREST, _GOING))
        for _ in range(MOST_STEPS):
            if not len(rows := np.flatnonzero((stop == _GOING) & np.isfinite(steps))):
                break
            old = _Node(*nodes[-1][:, rows])
            tried = self._step(rows, old, np.minimum(steps[rows], self._room(rows, old)))
            new, is_kept, stop[rows], steps[rows] = self._judge(rows, old, tried)
            nodes.append(nodes[-1].copy())
            nodes[-1][:, rows] = np.where(is_kept, new, old)
        return stop, _Node(*np.stack(nodes, axis=-1))

    def _room(self, rows: Rows, node: _Node) -> Array:
        """The longest step: just past the next landmark, and short enough to see a peak of K that breaks the tube."""
        ahead = self._landmarks[rows] - node.depth[:, None]
        nearest = np.where(ahead > _NEAR, ahead, np.abs(ahead[:, -1:])).min(axis=1)
        margin = np.sqrt(-node.excess / self.front.toughness[rows, 0])
        return np.asarray(np.minimum((nearest + _NEAR) / node.share, np.maximum(margin, _FIRST_STEP)))

    def _step(self, rows: Rows, old: _Node, step: Array) -> _Node:
        """The depth grows by the step times a mean of the last step's share and of the share at this one's end."""
        weight = (old.step + step) / (old.step + 2 * step)
        known, rest = (step * (1 - weight) * old.mean_share)[:, None], (step * weight)[:, None]
        shallowest, longest = old.depth[:, None] + known, (old.length + step)[:, None] - known

        def sizes(share: Array) -> tuple[Array, Array]:
            return np.exp(shallowest + rest * share), np.exp(longest - rest * share)

        probes = old.share[:, None] + _PROBES
        probed = self.front.intensity(rows, *sizes(probes))

        def intensity(share: Array) -> Intensity:
            along = (share - probes[:, :1]) / (_PROBES[1] - _PROBES[0])
            top, full = (k[..., :1] + along * (k[..., 1:] - k[..., :1]) for k in (probed.top, probed.full))
            return probed._replace(top=top, full=full)

        shares = np.tile(_TRIALS, (len(rows), 1))
        for _ in range(_ZOOMS):
            rates = self.front.relative_rates(rows, intensity(shares), *sizes(shares))
            low, high, share, speed = _consistent_share(shares, rates, old.share)
            shares = low[:, None] + (high - low)[:, None] * _TRIALS
        excess = self.front.excess(rows, intensity(share[:, None]), *sizes(share[:, None]))[:, 0]
        mean_share, pace = (1 - weight) * old.mean_share + weight * share, -np.log(speed)
        return _Node(
            depth=old.depth + step * mean_share,
            length=old.length + step * (1 - mean_share),
            cycles=old.cycles + step * _mean_exponential(old.pace, pace),
            share=share,
            pace=pace,
            excess=excess,
            step=step,
            mean_share=mean_share,
            share_slope=(share - old.share) / step,
            pace_slope=(pace - old.pace) / step,
        )

    def _judge(self, rows: Rows, old: _Node, new: _Node) -> tuple[_Node, Mask, Rows, Array]:
        """Of steps that were tried: their ends, cut back to a stop; which are kept; the stops; and the next steps."""
        step, stands = new.step, new.pace == np.inf
        # The error is told by how far the share and the pace depart from straight lines through the last two nodes.
        allowed = _SHAPE_TOLERANCE * np.clip(new.mean_share, _LEAST_SHARE, 0.5)
        shape_error = step**2 * np.abs(new.share_slope - old.share_slope) / (3 * allowed)
        spent = new.cycles - old.cycles
        bend = step * np.abs(new.pace_slope - old.pace_slope) * step / (step + old.step)
        cycles_error = bend / 3 * spent / (_CYCLES_TOLERANCE * (spent + _EARLIER * old.cycles))
        error = np.where(stands, np.inf, np.maximum(shape_error, cycles_error))
        is_shortest = step <= _SHORTEST_STEP
        is_kept = ((error <= 1) | is_shortest) & np.isfinite(new.pace)
        next_step = step * np.clip(0.85 * error ** (-1 / 2.5), 0.25, 2.0)
        stop = np.where(stands & is_shortest | is_kept & _is_endless(new), ARREST, _GOING)

        breaks = np.where(new.excess >= 0, old.excess / (old.excess - new.excess), np.inf)
        limited = np.where(
            new.depth >= self._limit[rows], (self._limit[rows] - old.depth) / (new.depth - old.depth), np.inf
        )
        if (passes := is_kept & ((part := np.minimum(breaks, limited)) <= 1)).any():
            ends = passes & (part * (1 - part) * step**2 <= _END_TOLERANCE)
            stop = np.where(ends, np.where(breaks <= limited, FRACTURE, DEPTH_LIMIT), np.where(passes, _GOING, stop))
            new, is_kept = _Node(*np.where(ends, _between(old, new, part), new)), is_kept & (ends | ~passes)
            next_step = np.where(passes, part * step + _END_TOLERANCE, next_step)
        return new, is_kept, stop, np.clip(next_step, _SHORTEST_STEP, _LONGEST_STEP)


def _is_endless(node: _Node) -> Mask:
    return np.asarray((node.length - node.depth > np.log(ENDLESS)) & (node.share < 0.5))


def _consistent_share(shares: Array, rates: Array, last: Array) -> tuple[Array, Array, Array, Array]:
    """The share that equals the depth's part of the two `rates`, which are known at some `shares` for each flaw.

    The result is the two that enclose it, the share itself, and the sum of the rates there. Of several it is the one
    nearest to the `last`, so that a point which stands does not start of itself. Where a rate jumps at a threshold, the
    interpolation gives it the value that holds the point there.
    """
    surplus, flaws = (1 - shares) * rates[0] - shares * rates[1], np.arange(len(last))
    crosses = (surplus[:, :-1] >= 0) & (surplus[:, 1:] <= 0)
    place = np.where(crosses, np.abs(shares[:, :-1] + shares[:, 1:] - 2 * last[:, None]), np.inf).argmin(axis=1)
    values = np.array([shares, rates[0] + rates[1], surplus])
    before, after = values[:, flaws, place], values[:, flaws, place + 1]
    part = np.where(before[2] == after[2], 0.0, before[2] / (before[2] - after[2]))
    share, speed = (1 - part) * before[:2] + part * after[:2]
    return before[0], after[0], share, speed


def _mean_exponential(first: Array, last: Array) -> Array:
    """The mean of exp(x), where x runs evenly between these."""
    rise = last - first
    return np.asarray(np.exp(first) * np.where(rise == 0, 1.0, np.expm1(rise) / rise))


def _between(old: _Node, new: _Node, part: Array) -> _Node:
    """The node at a `part` of the step between two."""
    node = _Node(*(np.array(old) + part * (np.array(new) - np.array(old))))
    progress = new.depth + new.length - old.depth - old.length
    spent = np.where(part > 0, part * progress * _mean_exponential(old.pace, node.pace), 0.0)
    return node._replace(cycles=old.cycles + spent)
