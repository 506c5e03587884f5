"""Growth of a bore crack under pressure cycles by the Paris law, da/dN [m/cycle] = C dK^m with dK in MPa*sqrt(m)."""

from typing import NamedTuple

import numpy as np

from autofret.cracks.bore import BoreCrack
from autofret.cracks.quadrature import integrate
from autofret.numerics import Array, Batched, Mask, Rows, find_root, quietly

STOPS = ("fracture", "arrest", "depth_limit")
FRACTURE, ARREST, DEPTH_LIMIT = range(3)
SCAN_STEPS = 400
_SCAN_BLOCK = 68  # depths at a time, so that a case which has stopped costs no more
_FIRST_PIECES = 6
_CLOSED = 1e-8  # a range below this share of the fully open crack's is lost in rounding, and counts as none


class Duty(Batched):
    """The pressure cycle, the crack's first and last depth, and the material's resistance. Shaped (cases, 1).

    Pressures are in MPa and depths in mm, with 0 < depth < depth_limit <= 0.8 of the wall. The Paris coefficient is in
    m/cycle for K in MPa*sqrt(m), the unit of the toughness and the threshold.

    >>> duty = Duty(np.array([[300, 0, 0.5, 40, 1e-11, 3, 150, 0]]))
    >>> duty.pressure.item(), duty.depth_limit.item(), duty.toughness.item()
    (300.0, 40.0, 150.0)
    """

    def __init__(self, values: Array) -> None:
        """`values` has a row a case, in the order of the attributes."""
        self.pressure, self.minimum_pressure, self.depth, self.depth_limit = values.T[:4, :, None]
        self.paris_coefficient, self.paris_exponent, self.toughness, self.threshold = values.T[4:, :, None]


class Intensity(NamedTuple):
    """Stress intensities at some depths. `signed` is the sum at the highest pressure, negative for a closed crack."""

    unit: Array  # per MPa of pressure
    residual: Array
    signed: Array
    open_range: Array  # what the range would be if the crack never closed

    @property
    def highest(self) -> Array:
        """K at the highest pressure, clipped at zero."""
        return np.maximum(self.signed, 0.0)

    @property
    def range(self) -> Array:
        """K at the highest pressure less K at the lowest, each clipped at zero first."""
        return np.minimum(self.highest, self.open_range)


class Life(NamedTuple):
    """Shaped (cases,). `stop` indexes `STOPS`.

    `cycles` are those to `depth`: infinite for an arrest that is only approached, NaN if the integral did not settle.
    """

    stop: Rows
    depth: Array
    cycles: Array


class Growth:
    """Cracks under their duty: cycles = integral of da/(1000 C dK^m), with the depth a in mm.

    A crack stops at the first depth at which the highest K reaches the toughness, dK falls to the threshold, or its
    limit is met. There is no initiation, and no effect of the stress ratio but that K is clipped at zero.

    >>> duty = Duty(np.array([[300, 0, 0.5, 40, 1e-11, 3, 150, 0]]))
    >>> life = Growth(BoreCrack(column(50), column(100), column(1)), duty).life()
    >>> STOPS[life.stop[0]], life.depth.round(3).item(), life.cycles.round(1).item()
    ('fracture', 10.243, 1937.5)
    """

    def __init__(self, crack: BoreCrack, duty: Duty) -> None:
        self.crack, self.duty = crack, duty
        self.rows = np.arange(len(crack.inner))

    def intensity(self, rows: Rows, depth: Array) -> Intensity:
        """Of the cases `rows`, at depths shaped (rows, depths)."""
        unit, residual = self.crack.intensities(rows, depth)
        highest, lowest = self.duty.pressure[rows], self.duty.minimum_pressure[rows]
        return Intensity(unit, residual, highest * unit + residual, (highest - lowest) * unit)

    @quietly
    def life(self) -> Life:
        """Where and why each crack stops, and after how many cycles."""
        return self._life(self.rows, self.duty.depth_limit)

    def _life(self, rows: Rows, limit: Array) -> Life:
        start = self.duty.depth[rows]
        stop, end, slowest = self._first_stop(rows, limit)
        floor = _CLOSED * self.intensity(rows, end).open_range
        endless = (stop == ARREST) & ((end > start) & (self.duty.threshold[rows] <= floor))[:, 0]
        edges = self._edges(rows, np.where(endless[:, None], start, end), slowest)
        pieces, missed = self._cycles(rows, edges)
        life = Life(stop, end[:, 0], np.where(endless, np.inf, pieces.sum(axis=1)))
        # The integral closes in on a dip of the range, and may find an arrest that lay between two steps of the scan.
        if len(again := np.flatnonzero(missed < end[:, 0])):
            for values, better in zip(life, self._life(rows[again], missed[again, None]), strict=True):
                values[again] = better
        return life

    @quietly
    def cycles_to(self, depth: Array) -> Array:
        """For a batch of one, the cycles to each of some rising depths, which the crack must reach."""
        edges = np.union1d(self._edges(self.rows, depth[None, -1:], depth[None, -1:]), depth)
        total = np.append(0.0, np.cumsum(self._cycles(self.rows, edges[None])[0]))
        return np.asarray(total[np.searchsorted(edges, depth)])

    def _excesses(self, rows: Rows, found: Intensity) -> tuple[Array, Array]:
        """Two continuous measures, which are not negative where the crack breaks and where it stands still."""
        least = np.maximum(self.duty.threshold[rows], _CLOSED * found.open_range)
        return found.signed - self.duty.toughness[rows], least - np.minimum(found.signed, found.open_range)

    def _first_stop(self, rows: Rows, limit: Array) -> tuple[Rows, Array, Array]:
        """The stop, its depth, and the depth of the lowest range on the way. K need not rise, so this is a scan."""
        start = self.duty.depth[rows]
        grid = np.minimum(start * (limit / start) ** np.linspace(0, 1, SCAN_STEPS + 1), limit)
        grid[:, -1:] = limit
        grid = np.sort(np.concatenate([grid, np.clip(self.crack.kinks[rows], start, limit)], axis=1), axis=1)
        stopped, ranges = np.zeros(grid.shape, dtype=bool), np.full(grid.shape, np.inf)
        going = np.arange(len(rows))
        for left in range(0, grid.shape[1], _SCAN_BLOCK):
            block = going, slice(left, left + _SCAN_BLOCK)
            found = self.intensity(rows[going], grid[block])
            stopped[block], ranges[block] = np.maximum(*self._excesses(rows[going], found)) >= 0, found.range
            going = going[~stopped[block].any(axis=1)]
            if not len(going):
                break
        first, stop, end = stopped.argmax(axis=1), np.full(len(rows), DEPTH_LIMIT, dtype=np.intp), limit.copy()
        if len(some := np.flatnonzero(stopped.any(axis=1))):
            low, high = grid[some, np.maximum(first[some] - 1, 0), None], grid[some, first[some], None]
            end[some], broken = self._refine(rows[some], low, high)
            stop[some] = np.where(broken, FRACTURE, ARREST)
        return stop, end, np.take_along_axis(grid, ranges.argmin(axis=1)[:, None], axis=1)

    def _refine(self, rows: Rows, low: Array, high: Array) -> tuple[Array, Mask]:
        """The depth between `low` and `high` from which a stop holds, and whether that is fracture."""

        def excesses(depth: Array) -> tuple[Array, Array]:
            return self._excesses(rows, self.intensity(rows, depth))

        root = find_root(lambda depth: np.maximum(*excesses(depth)), low, high, 1e-12)
        root = np.where(np.isnan(root), high, root)  # the stop holds from the start
        breaks, stands = excesses(root)
        return root, ((breaks >= 0) | (breaks >= stands))[:, 0]

    def _edges(self, rows: Rows, end: Array, slowest: Array) -> Array:
        """Rising depths, from the first to `end`, between which the rate of growth is smooth."""
        start = self.duty.depth[rows]
        even = start * (end / start) ** np.linspace(0, 1, _FIRST_PIECES + 1)[:-1]
        edges = np.concatenate([even, self.crack.kinks[rows], slowest, end], axis=1)
        return np.sort(np.clip(edges, start, end), axis=1)

    def _cycles(self, rows: Rows, edges: Array) -> tuple[Array, Array]:
        """The cycles between neighbouring edges, and the least depth met at which the crack is closed, or infinity."""
        logs, closed_at = np.log(edges), np.full(len(rows), np.inf)
        cycles = np.zeros(logs[:, 1:].shape)
        # Piece by piece across the cases, so that neighbours are of like depth and cover as many profile points.
        pieces, owners = np.nonzero((logs[:, 1:] > logs[:, :-1]).T)

        def per_log_depth(which: Rows, log_depth: Array) -> Array:
            cases, depth = rows[owners[which]], np.exp(log_depth)
            found = self.intensity(cases, depth)
            closed = found.signed < 0.5 * _CLOSED * found.open_range
            if closed.any():
                np.minimum.at(closed_at, owners[which], np.where(closed, depth, np.inf).min(axis=1))
            rate = 1000 * self.duty.paris_coefficient[cases] * found.range ** self.duty.paris_exponent[cases]
            return np.where(closed, np.nan, depth / rate)

        if len(owners):
            cycles[owners, pieces] = integrate(per_log_depth, logs[owners, pieces], logs[owners, pieces + 1])
        return np.where(np.isfinite(cycles), cycles, np.nan), closed_at
