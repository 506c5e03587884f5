"""The growth of a crack whose depth fixes its front: a long one, or a flaw that keeps its proportions."""

import numpy as np

from autofret.cracks.crack import DEEPEST_POINT
from autofret.cracks.front import Front, Intensity
from autofret.cracks.growth import ARREST, DEPTH_LIMIT, FRACTURE, Growth, Life, Sizes
from autofret.cracks.quadrature import integrate
from autofret.numerics import Array, Mask, Rows, find_root, quietly

SCAN_STEPS = 400
_SCAN_BLOCK = 68  # depths at a time, so that a case which has stopped costs no more
_FIRST_PIECES = 6
_TOLERANCE = 2e-6  # of the cycles
_TOLERANCE_IN_CONTACT = 1e-4  # K has a small corner wherever a strip comes into contact


class Deepening(Growth):
    """The cycles are the integral of da/rate, with the rate of the deepest point.

    >>> from autofret.cracks.crack import Crack
    >>> from autofret.cracks.front import Duty
    >>> from autofret.cracks.laws import Paris
    >>> duty = Duty(*np.reshape([300.0, 0.0, 1.0], (3, 1, 1, 1)))
    >>> front = Front(Crack("bore", column(50), column(100), column(1)), duty, Paris(1e-11, 3), column(150))
    >>> life = Deepening(front, Sizes(column(0.5), None, column(40))).life
    >>> life.stop.item() == FRACTURE, life.depth.round(3).item(), life.cycles.round(1).item()
    (True, 10.243, 1937.5)
    """

    accuracy = 1e-5

    @quietly
    def __init__(self, front: Front, start: Sizes) -> None:
        super().__init__(front, start)
        self._onset = np.min([contact.onset for contact in front.contacts], axis=0)
        self._slowest = start.depth.copy()  # the depth at which a crack comes nearest to standing
        self.life = self._life(self.rows, start.depth_limit)

    def length_at(self, depth: Array) -> Array | None:
        return self._length(self.rows, depth)

    @quietly
    def cycles_to(self, depth: Array) -> Array:
        edges = np.concatenate([depth, self._edges(self.rows, depth.max(axis=1, keepdims=True))], axis=1)
        order = np.argsort(edges, axis=1)
        pieces = self._cycles(self.rows, np.take_along_axis(edges, order, axis=1))[0]
        totals = np.pad(pieces.cumsum(axis=1), ((0, 0), (1, 0)))
        return np.take_along_axis(totals, np.argsort(order, axis=1)[:, : depth.shape[1]], axis=1)

    def _length(self, rows: Rows, depth: Array) -> Array | None:
        return None if self.start.length is None else depth * self.start.length[rows] / self.start.depth[rows]

    def _intensity(self, rows: Rows, depth: Array) -> Intensity:
        return self.front.intensity(rows, depth, self._length(rows, depth))

    def _life(self, rows: Rows, limit: Array) -> Life:
        start = self.start.depth[rows]
        stop, end = self._first_stop(rows, limit)
        creeps = self.front.creeps(rows, self._intensity(rows, end))[DEEPEST_POINT]
        endless = (stop == ARREST) & ((end > start) & creeps)[:, 0]
        pieces, missed = self._cycles(rows, self._edges(rows, np.where(endless[:, None], start, end)))
        length = np.full(end.shape, np.nan) if (known := self._length(rows, end)) is None else known
        life = Life(stop, end[:, 0], length[:, 0], np.where(endless, np.inf, pieces.sum(axis=1)))
        # The integral closes in on a dip of the rate, and may find an arrest that lay between two steps of the scan.
        if len(again := np.flatnonzero(missed < end[:, 0])):
            for values, better in zip(life, self._life(rows[again], missed[again, None]), strict=True):
                values[again] = better
        return life

    def _excesses(self, rows: Rows, depth: Array) -> tuple[Array, Array]:
        """Two continuous measures, which are not negative where the crack breaks and where it stands still."""
        length = self._length(rows, depth)
        found = self.front.intensity(rows, depth, length)
        return self.front.excess(rows, found, depth, length), -self.front.drive(rows, found)[DEEPEST_POINT]

    def _first_stop(self, rows: Rows, limit: Array) -> tuple[Rows, Array]:
        """The stop and its depth. K need not rise, so this is a scan."""
        start, kinks = self.start.depth[rows], self.front.crack.profile.kinks[rows]
        grid = np.minimum(start * (limit / start) ** np.linspace(0, 1, SCAN_STEPS + 1), limit)
        grid[:, -1:] = limit
        grid = np.sort(np.concatenate([grid, np.clip(kinks, start, limit)], axis=1), axis=1)
        stopped, stands = np.zeros(grid.shape, dtype=bool), np.full(grid.shape, -np.inf)
        going = np.arange(len(rows))
        for left in range(0, grid.shape[1], _SCAN_BLOCK):
            block = going, slice(left, left + _SCAN_BLOCK)
            breaks, stands[block] = self._excesses(rows[going], grid[block])
            stopped[block] = np.maximum(breaks, stands[block]) >= 0
            going = going[~stopped[block].any(axis=1)]
            if not len(going):
                break
        self._slowest[rows] = np.take_along_axis(grid, stands.argmax(axis=1)[:, None], axis=1)
        first, stop, end = stopped.argmax(axis=1), np.full(len(rows), DEPTH_LIMIT, dtype=np.intp), limit.copy()
        if len(some := np.flatnonzero(stopped.any(axis=1))):
            low, high = grid[some, np.maximum(first[some] - 1, 0), None], grid[some, first[some], None]
            end[some], broken = self._refine(rows[some], low, high)
            stop[some] = np.where(broken, FRACTURE, ARREST)
        return stop, end

    def _refine(self, rows: Rows, low: Array, high: Array) -> tuple[Array, Mask]:
        """The depth between `low` and `high` from which a stop holds, and whether that is fracture."""
        root = find_root(lambda depth: np.maximum(*self._excesses(rows, depth)), low, high, 1e-12)
        root = np.where(np.isnan(root), high, root)  # the stop holds from the start
        breaks, stands = self._excesses(rows, root)
        return root, ((breaks >= 0) | (breaks >= stands))[:, 0]

    def _edges(self, rows: Rows, end: Array) -> Array:
        """Rising depths, from the first to `end`, between which the rate of growth is smooth."""
        start = self.start.depth[rows]
        even = start * (end / start) ** np.linspace(0, 1, _FIRST_PIECES + 1)[:-1]
        edges = np.concatenate([even, self.front.crack.profile.kinks[rows], self._slowest[rows], end], axis=1)
        return np.sort(np.clip(edges, start, end), axis=1)

    def _cycles(self, rows: Rows, edges: Array) -> tuple[Array, Array]:
        """The cycles between neighbouring edges, and the least depth met at which the crack stands, or infinity."""
        logs, stands_at = np.log(edges), np.full(len(rows), np.inf)
        cycles = np.zeros(logs[:, 1:].shape)
        # Piece by piece across the cases, so that neighbours are of like depth and cover as many profile points.
        pieces, owners = np.nonzero((logs[:, 1:] > logs[:, :-1]).T)

        def per_log_depth(which: Rows, log_depth: Array) -> Array:
            cases, depth = rows[owners[which]], np.exp(log_depth)
            found = self._intensity(cases, depth)
            rate = self.front.rate(cases, found)[DEEPEST_POINT]
            if (rate == 0).any():
                stands = self.front.drive(cases, found)[DEEPEST_POINT] <= 0
                np.minimum.at(stands_at, owners[which], np.where(stands, depth, np.inf).min(axis=1))
            return np.where(rate == 0, np.nan, depth / rate)

        if len(owners):
            may_touch = edges[owners, pieces + 1] > self._onset[rows[owners], 0]
            tolerance = np.where(may_touch, _TOLERANCE_IN_CONTACT, _TOLERANCE)
            cycles[owners, pieces] = integrate(per_log_depth, logs[owners, pieces], logs[owners, pieces + 1], tolerance)
        return np.where(np.isfinite(cycles), cycles, np.nan), stands_at
