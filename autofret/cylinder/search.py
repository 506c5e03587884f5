"""Searches for the best autofrettage of one tube. Each round of a search is one batch.

They run along the bore strain, which rises steadily where the pressure flattens out near collapse.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.errors import NoSolutionError, raise_first
from autofret.numerics import Array, blocks, column, quietly

SCAN_POINTS = 33
ZOOM_POINTS = 9
FINER = 6
RESOLUTION = 1e-4  # of the bore strain, relative
BARRIER = 1e7  # [MPa], above any stress; with the elastic limit's shortfall added, it leads towards that limit's peak
CLEAR_OF_LIMIT = 1.001  # an elastic limit this many times the service pressure does not hold the minimum back

Measure = Callable[[Autofrettage], Array]  # one value a case, shaped (cases, 1)


Interval = tuple[float, float]  # of the bore strain


class Choice(NamedTuple):
    """Bore strains: the one to use, and the one that is best by the criterion, where it has the `value`.

    Of two choices by one criterion, that with the lower value is the better.
    """

    chosen: float
    best: float
    value: float


class Search:
    """A measure along an interval or, with `near`, within a few elements' worth of that bore strain.

    It scans `SCAN_POINTS` bore strains in geometric steps, and its methods close in to `RESOLUTION`. A dip that lies
    wholly between two points of the scan is missed.
    """

    def __init__(self, workpiece: Workpiece, useful: Interval, measure: Measure, near: float | None = None) -> None:
        self.workpiece, self.measure = workpiece, measure
        low, high = useful
        if near is None:
            self.strains = np.geomspace(low, high, SCAN_POINTS)
        else:
            self.strains = np.geomspace(max(low, 0.95 * near), min(high, 1.05 * near), ZOOM_POINTS)
        self.values = self._evaluate(self.strains)

    @quietly
    def _evaluate(self, strains: Array) -> Array:
        values = []
        for rows in blocks(np.arange(len(strains)), self.workpiece.tube.wall.elements):
            autofrettage = Autofrettage(self.workpiece.repeated(len(rows)), "bore_strain", column(strains[rows]))
            values.append(self.measure(autofrettage)[:, 0])
            raise_first(autofrettage.release_errors)
        return np.concatenate(values)

    def _zoom(self, strains: Array, values: Array, bracket: Callable[[Array], tuple[int, int]]) -> tuple[Array, Array]:
        """Lay finer and finer points between the two that `bracket` picks from the values."""
        while True:
            low, high = bracket(values)
            if strains[high] - strains[low] <= RESOLUTION * strains[high]:
                return strains, values
            strains = np.linspace(strains[low], strains[high], ZOOM_POINTS)
            values = np.array([values[low], *self._evaluate(strains[1:-1]), values[high]])

    def lowest(self) -> tuple[float, float]:
        """The bore strain with the lowest value, the first of any that tie, and that value."""

        def around(values: Array) -> tuple[int, int]:
            place = int(np.argmin(values))
            return max(place - 1, 0), min(place + 1, len(values) - 1)

        strains, values = self._zoom(self.strains, self.values, around)
        return float(strains[np.argmin(values)]), float(values.min())

    def first_below(self, level: float, known: tuple[float, float]) -> float:
        """The lowest bore strain whose value is at most `level`. `known` is one such strain, with its value."""
        before = self.strains < known[0]
        strains, values = np.append(self.strains[before], known[0]), np.append(self.values[before], known[1])

        def crossing(values: Array) -> tuple[int, int]:
            place = int(np.argmax(values <= level))
            return max(place - 1, 0), place

        strains, values = self._zoom(strains, values, crossing)
        return float(strains[crossing(values)[1]])

    def last_below(self, level: float) -> float:
        """The highest bore strain whose value is at most `level`, or the first if none is."""

        def crossing(values: Array) -> tuple[int, int]:
            places = np.flatnonzero(values <= level)
            return (int(places[-1]), min(int(places[-1]) + 1, len(values) - 1)) if len(places) else (0, 0)

        strains, values = self._zoom(self.strains, self.values, crossing)
        return float(strains[crossing(values)[0]])

    def intervals(self) -> list[Interval]:
        """Where the value is at most 0. Their ends lie inside by `RESOLUTION`, unless they are those of the search."""
        strains, values = self.strains, self.values
        if values.min() > 0:  # there may still be a narrow dip
            strain, value = self.lowest()
            place = int(np.searchsorted(strains, strain))
            strains, values = np.insert(strains, place, strain), np.insert(values, place, value)

        def crossing(values: Array) -> tuple[int, int]:
            place = int(np.argmax(np.diff(values <= 0)))
            return place, place + 1

        ends = [strains[0]] if values[0] <= 0 else []
        for place in np.flatnonzero(np.diff(values <= 0)).tolist():
            closer, near = self._zoom(strains[place : place + 2], values[place : place + 2], crossing)
            before, after = crossing(near)
            ends.append(closer[before if near[before] <= 0 else after])
        ends += [strains[-1]] if values[-1] <= 0 else []
        return [(float(low), float(high)) for low, high in zip(ends[::2], ends[1::2], strict=True)]


def bore_hoop_stress(autofrettage: Autofrettage) -> Array:
    """The residual hoop stress [MPa] at the finished bore; negative in compression."""
    return autofrettage.residual_points.stress[1, :, :1]


def by_bore_stress(workpiece: Workpiece, useful: Interval, tolerance: float) -> Choice:
    """The least load whose residual bore hoop stress is within `tolerance` of the most compressive one.

    `tolerance` is a fraction of that stress. Beyond this load, more pressure buys next to nothing.
    """
    search = Search(workpiece, useful, bore_hoop_stress)
    best = search.lowest()
    return Choice(search.first_below(best[1] + tolerance * abs(best[1]), best), *best)


def by_no_reverse_yield(workpiece: Workpiece, useful: Interval) -> Choice:
    """The highest load that releases elastically: no point of the finished wall leaves its elastic range."""

    def excess(autofrettage: Autofrettage) -> Array:
        surfaces, inside = autofrettage.residual_points, autofrettage.residual.inside
        both = np.concatenate([surfaces.reverse_excess, inside.reverse_excess], axis=1)
        return np.asarray(both.max(axis=1, keepdims=True))

    search = Search(workpiece, useful, excess)
    if search.values.min() > 0:
        raise NoSolutionError("the release yields in reverse; choose another optimum.criterion")
    strain = search.last_below(0.0)
    return Choice(strain, strain, -strain)


def by_service_stress(workpiece: Workpiece, useful: Interval) -> Choice:
    """The load with the lowest peak von Mises stress in service, among those whose elastic limit reaches that far."""
    assert workpiece.service is not None
    service = float(workpiece.service[0, 0])

    def peak(autofrettage: Autofrettage) -> Array:
        raise_first(autofrettage.limit_errors)
        shortfall = service - autofrettage.elastic_limit
        if (shortfall > 0).all():
            return BARRIER + shortfall
        return np.where(shortfall > 0, BARRIER + shortfall, autofrettage.service_peak)

    strain, value = Search(workpiece, useful, peak).lowest()
    if not value < BARRIER:
        raise NoSolutionError(
            f"service.pressure = {service:g} MPa is above the highest elastic limit that autofrettage gives this tube, "
            f"{service - (value - BARRIER):.1f} MPa; lower it, or choose a thicker wall or a stronger material"
        )
    # The minimum is so flat that the mesh's ripple moves it by up to half an element, so place it on a finer mesh.
    # One that the elastic limit holds back is sharp already.
    finer = workpiece.remeshed(FINER * workpiece.tube.wall.elements)
    if Autofrettage(workpiece, "bore_strain", column(strain)).elastic_limit[0, 0] > CLEAR_OF_LIMIT * service:
        closer = Search(finer, useful, peak, near=strain).lowest()[0]
        if Autofrettage(workpiece, "bore_strain", column(closer)).elastic_limit[0, 0] >= service:
            strain = closer
    return Choice(strain, strain, value)
