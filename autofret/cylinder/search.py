"""Searches for the best autofrettage of a batch of tubes. Each round of a search is one batch of loads.

They run along the bore strain, which rises steadily where the pressure flattens out near collapse.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.loading import Errors
from autofret.errors import NoSolutionError, raise_first
from autofret.numerics import Array, Mask, Rows, blocks, column, quietly

SCAN_POINTS = 33
ZOOM_POINTS = 9
FEW_LOADS = 64  # up to here a batch of loads takes hardly longer than one load does
FINER = 6
RESOLUTION = 1e-4  # of the bore strain, relative
_SAME_STRAIN = 1e-12  # relative
BARRIER = 1e7  # [MPa], above any stress; with the elastic limit's shortfall added, it leads towards that limit's peak
CLEAR_OF_LIMIT = 1.001  # an elastic limit this many times the service pressure does not hold the minimum back

# From some loads, and the search's row of each, to one value for each. It raises the error of a stage that failed.
Measure = Callable[[Autofrettage, Rows], Array]
# From values at rising strains, and their search's rows, to three places in each: a bracket's ends, and its best.
_Bracket = Callable[[Array, Rows], tuple[Rows, Rows, Rows]]


class Choice(NamedTuple):
    """Bore strains, shaped (cases,): the one to use, and the one that is best by the criterion, with its `value`.

    Of two choices by one criterion, that with the lower value is the better. A case in `errors` has none.
    """

    chosen: Array
    best: Array
    value: Array
    errors: Errors


class Search:
    """A measure along the bore strains `useful`, which has the lowest and the highest of each case: (cases, 2).

    It scans some `points` in geometric steps, and its methods close in to `RESOLUTION`. A dip that lies wholly between
    two points of the scan is missed. Results are shaped (cases,), or (rows,) where a method takes some `rows`.
    """

    def __init__(self, workpiece: Workpiece, useful: Array, measure: Measure, points: int | None = None) -> None:
        self.workpiece, self.measure, self.rows = workpiece, measure, np.arange(len(useful))
        self.strains = np.geomspace(useful[:, 0], useful[:, 1], points or SCAN_POINTS, axis=1)
        self.values = self.evaluate(self.rows, self.strains)

    @quietly
    def evaluate(self, rows: Rows, strains: Array) -> Array:
        """The measure at strains shaped (rows, strains)."""
        owners, loads, values = np.repeat(rows, strains.shape[1]), column(strains), np.empty(strains.size)
        for some in blocks(np.arange(strains.size), self.workpiece.tube.wall.elements):
            tried = Autofrettage(self.workpiece.take(owners[some]), "bore_strain", loads[some])
            raise_first(tried.load_errors)
            values[some] = self.measure(tried, owners[some]).ravel()
        return values.reshape(strains.shape)

    def _zoom(
        self, rows: Rows, strains: Array, values: Array, bracket: _Bracket, ripples: bool = False
    ) -> tuple[Array, Array]:
        """Lay finer and finer points into each bracket. The result is its best strain, and the value there.

        The first brackets may hold several turns of a measure that `ripples`; no other holds more than one.
        """
        found, going = np.empty((2, len(rows))), np.arange(len(rows))
        while len(going):
            places = np.column_stack(bracket(values, rows[going]))
            ends, known = np.take_along_axis(strains, places, axis=1), np.take_along_axis(values, places, axis=1)
            found[:, going] = ends[:, 2], known[:, 2]
            is_wide = ends[:, 1] - ends[:, 0] > RESOLUTION * ends[:, 1]
            going, ends, known = going[is_wide], ends[is_wide], known[is_wide]
            strains = np.linspace(ends[:, 0], ends[:, 1], ZOOM_POINTS, axis=1)
            values = np.where(np.abs(strains / ends[:, 2:] - 1) < _SAME_STRAIN, known[:, 2:], np.nan)
            values[:, 0], values[:, -1] = known[:, 0], known[:, 1]
            values = self._filled(rows[going], strains, values, None if ripples else bracket)
            ripples = False
        return found[0], found[1]

    def _filled(self, rows: Rows, strains: Array, values: Array, bracket: _Bracket | None) -> Array:
        """`values` with their gaps, which are NaN, filled in.

        Many rows find their `bracket` by halving, which takes half the loads, and get infinity at the points outside.
        """
        places = np.arange(ZOOM_POINTS)
        for stride in (4, 2, 1) if bracket and strains.size > FEW_LOADS else (0,):
            wanted = np.isnan(values)
            if bracket and stride:
                low, high, _ = 2 * stride * np.array(bracket(np.where(wanted, np.inf, values)[:, :: 2 * stride], rows))
                wanted &= (places % stride == 0) & (places > low[:, None]) & (places < high[:, None])
            values[wanted] = self.evaluate(rows[np.nonzero(wanted)[0]], column(strains[wanted]))[:, 0]
        return np.where(np.isnan(values), np.inf, values)

    def lowest(self, rows: Rows | None = None) -> tuple[Array, Array]:
        """The bore strain with the lowest value, the first of any that tie, and that value."""

        def around(values: Array, _: Rows) -> tuple[Rows, Rows, Rows]:
            place = values.argmin(axis=1)
            return np.maximum(place - 1, 0), np.minimum(place + 1, values.shape[1] - 1), place

        rows = self.rows if rows is None else rows
        return self._zoom(rows, self.strains[rows], self.values[rows], around, ripples=True)

    def first_below(self, rows: Rows, level: Array, known: tuple[Array, Array]) -> Array:
        """The lowest bore strain whose value is at most `level`. `known` is one such strain, with its value.

        Those two are given for all cases.
        """

        strains, values = self._with(*known)
        return self._zoom(rows, strains[rows], values[rows], lambda tried, some: _first(tried <= level[some, None]))[0]

    def last_below(self, rows: Rows, level: float) -> Array:
        """The highest bore strain whose value is at most `level`, or the first if none is."""

        return self._zoom(rows, self.strains[rows], self.values[rows], lambda values, _: _last(values <= level))[0]

    def intervals(self) -> tuple[Rows, Array]:
        """Where the value is at most 0: the case of each such interval, and its ends, shaped (intervals, 2).

        The ends lie inside by `RESOLUTION`, unless they are those of the search.
        """
        strain, value = self.strains[:, 0].copy(), self.values[:, 0].copy()
        none = np.flatnonzero(self.values.min(axis=1) > 0)  # there may still be a narrow dip
        strain[none], value[none] = self.lowest(none)
        # Each end of the scan is repeated, as a point outside.
        strains, values = (np.pad(part, ((0, 0), (1, 1)), mode="edge") for part in self._with(strain, value))
        values[:, [0, -1]] = np.inf

        def crossing(values: Array, _: Rows) -> tuple[Rows, Rows, Rows]:
            low, high, best = np.where(values[:, 0] > 0, _first(values <= 0), _last(values <= 0))
            return low, high, best

        rows, places = np.nonzero(np.diff(values <= 0))
        pairs = rows[:, None], places[:, None] + np.arange(2)
        return rows[::2], self._zoom(rows, strains[pairs], values[pairs], crossing)[0].reshape(-1, 2)

    def _with(self, strain: Array, value: Array) -> tuple[Array, Array]:
        """The scan's strains and values, with one more point in each case."""
        strains, values = np.column_stack([strain, self.strains]), np.column_stack([value, self.values])
        order = np.argsort(strains, axis=1, kind="stable")
        return np.take_along_axis(strains, order, axis=1), np.take_along_axis(values, order, axis=1)


def _first(holds: Mask) -> tuple[Rows, Rows, Rows]:
    """The bracket that ends at the first place of each row where something holds."""
    place = holds.argmax(axis=1)
    return np.maximum(place - 1, 0), place, place


def _last(holds: Mask) -> tuple[Rows, Rows, Rows]:
    """The bracket that starts at the last such place."""
    end = holds.shape[1] - 1
    place = np.where(holds, np.arange(end + 1), 0).max(axis=1)
    return place, np.minimum(place + holds.any(axis=1), end), place


def bore_hoop_stress(autofrettage: Autofrettage) -> Array:
    """The residual hoop stress [MPa] at the finished bore; negative in compression. Raises if a release failed."""
    raise_first(autofrettage.release_errors)
    return autofrettage.residual_points.stress[1, :, :1]


def by_bore_stress(workpiece: Workpiece, useful: Array, tolerance: Array, points: int | None = None) -> Choice:
    """The least load whose residual bore hoop stress is within `tolerance` of the most compressive one.

    `tolerance` is a fraction of that stress. Beyond this load, more pressure buys next to nothing.
    """
    search = Search(workpiece, useful, lambda tried, _: bore_hoop_stress(tried), points)
    best = _, value = search.lowest()
    return Choice(search.first_below(search.rows, value + tolerance * np.abs(value), best), *best, {})


def by_no_reverse_yield(workpiece: Workpiece, useful: Array) -> Choice:
    """The highest load that releases elastically: no point of the finished wall leaves its elastic range."""

    def excess(autofrettage: Autofrettage, _: Rows) -> Array:
        raise_first(autofrettage.release_errors)
        surfaces, inside = autofrettage.residual_points, autofrettage.residual.inside
        return np.asarray(np.maximum(surfaces.reverse_excess.max(axis=1), inside.reverse_excess.max(axis=1)))

    search, words = Search(workpiece, useful, excess), "the release yields in reverse; choose another optimum.criterion"
    errors = {row: NoSolutionError(words) for row in np.flatnonzero(search.values.min(axis=1) > 0).tolist()}
    strain = search.last_below(search.rows, 0.0)
    return Choice(strain, strain, -strain, errors)


def by_service_stress(workpiece: Workpiece, useful: Array) -> Choice:
    """The load with the lowest peak von Mises stress in service, among those whose elastic limit reaches that far."""
    assert workpiece.service is not None
    service = workpiece.service[:, 0]

    def peak(autofrettage: Autofrettage, _: Rows) -> Array:
        raise_first(autofrettage.limit_errors)
        assert autofrettage.workpiece.service is not None
        shortfall = autofrettage.workpiece.service - autofrettage.elastic_limit
        if (shortfall > 0).all():
            return BARRIER + shortfall
        return np.where(shortfall > 0, BARRIER + shortfall, autofrettage.service_peak)

    def limit(rows: Rows, strains: Array) -> Array:
        return Autofrettage(workpiece.take(rows), "bore_strain", column(strains)).elastic_limit[:, 0]

    search = Search(workpiece, useful, peak)
    strain, value = search.lowest()
    errors = {
        row: NoSolutionError(
            f"service.pressure = {service[row]:g} MPa is above the highest elastic limit that autofrettage gives this "
            f"tube, {service[row] - (value[row] - BARRIER):.1f} MPa; lower it, or choose a thicker wall or a stronger "
            "material"
        )
        for row in np.flatnonzero(~(value < BARRIER)).tolist()
    }
    # The minimum is so flat that the mesh's ripple moves it by up to half an element, so place it on a finer mesh.
    # One that the elastic limit holds back is sharp already.
    if len(rows := np.flatnonzero(limit(search.rows, strain) > CLEAR_OF_LIMIT * service)):
        finer = workpiece.take(rows).remeshed(FINER * workpiece.tube.wall.elements)
        near = np.clip(strain[rows, None] * np.array([0.95, 1.05]), useful[rows, :1], useful[rows, 1:])
        closer = Search(finer, near, peak, ZOOM_POINTS).lowest()[0]
        strain[rows] = np.where(limit(rows, closer) >= service[rows], closer, strain[rows])
    return Choice(strain, strain, value, errors)
