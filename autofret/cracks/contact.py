"""Contact of a crack's faces. Where their load is compressive they may touch, and the pressure between them raises K.

The depth is cut into strips. Their pressures are those, none negative, that make the least sum of K^2 over all
shallower cracks of the same length. For a long crack that sum is the elastic energy, so this is the true contact: K is
within 0.1 % of finite elements. For a flaw under autofrettage and pressure it is 2 % below them to 5 % above.
"""

import functools

import numpy as np

from autofret.cracks.crack import DEEPEST_POINT, SURFACE_POINT, Crack, aspect_of, intensity_of
from autofret.cracks.profile import Profile
from autofret.cracks.weight import Powers, Weight, shortness
from autofret.numerics import Array, Mask, Rows

STRIPS = 40
END_CONTACT = 0.15  # an empirical share, for the extra contact near the ends of a flaw
_EDGES = np.sin(np.linspace(0, np.pi / 2, STRIPS + 1)) ** 2  # of the depth; closest at the mouth and at the tip
_MIDDLES, _WIDTHS = (_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES)
_GRID = np.linspace(0, 1, 129)  # of the profile's span: where Lame's curve is sampled, besides the profile's points
_AT_ONCE = 128  # cracks, each with its matrix
_MOST_ITERATIONS = 100 * STRIPS
_SLIVER = 1e-6  # of a straight piece; a zero of the load is kept this far from its ends


class Contact:
    """Cracks under one pressure each, shaped (cases, 1). `onset` is the depth from which the faces may touch.

    >>> profile = Profile(np.array([[0.0, 5, 30, 50]]), np.array([[-450.0, -560, 170, 110]]))
    >>> crack, rows = Crack("bore", column(50), column(100), column(1), profile), np.array([0])
    >>> unit, residual = crack.intensities(rows, column(20))
    >>> signed = 150 * unit + residual
    >>> signed.round(2).item(), Contact(crack, column(150)).raised(signed, rows, column(20), None).round(2).item()
    (-1.92, 14.68)
    """

    def __init__(self, crack: Crack, pressure: Array) -> None:
        self.crack, self.pressure = crack, pressure
        self.onset = np.full(pressure.shape, np.inf)
        profile = crack.profile
        unit = pressure * crack.unit_load(np.arange(len(pressure)), profile.distance)
        # Both parts are monotonic between two points of the profile.
        bound = np.minimum(profile.stress[:, 1:], profile.stress[:, :-1]) + np.minimum(unit[:, 1:], unit[:, :-1])
        if (bound < 0).any():
            distance, load = self._face_load()
            self.onset, self._opens = _first(distance, load < 0), _first(distance, load > 0)
            self._tensile = Profile(distance, np.maximum(load, 0.0))
            self._at_mouth = Profile(distance, np.where(np.logical_and.accumulate(load > 0, axis=1), load, 0.0))

    def _face_load(self) -> tuple[Array, Array]:
        """The whole load as straight lines, with a point on each of its zeros."""
        profile = self.crack.profile
        distance = np.sort(np.concatenate([profile.distance, profile.distance[:, -1:] * _GRID[1:-1]], axis=1), axis=1)
        load = np.array([np.interp(*row) for row in zip(distance, profile.distance, profile.stress, strict=True)])
        load += self.pressure * self.crack.unit_load(np.arange(len(load)), distance)
        # Every piece gets one more point, so that all cases keep the same number.
        before, after = load[:, :-1], load[:, 1:]
        crosses = before * after < 0
        share = np.where(crosses, before / np.where(crosses, before - after, 1.0), 0.5).clip(_SLIVER, 1 - _SLIVER)
        places = np.arange(1, load.shape[1])
        return (
            np.insert(distance, places, distance[:, :-1] + share * np.diff(distance), axis=1),
            np.insert(load, places, np.where(crosses, 0.0, (before + after) / 2), axis=1),
        )

    def raised(self, signed: Array, rows: Rows, depth: Array, length: Array | None) -> Array:
        """K with contact, from the `signed` K, which is shaped (points, rows, depths) and is never the higher.

        A point that is closed keeps a value of at most 0. NaN marks a contact that could not be solved.
        """
        down, across = np.nonzero(depth > self.onset[rows])
        if not len(down):
            return signed
        ajar = depth[down, across] > self._opens[rows[down], 0]  # any other is shut all along
        down, across, found = down[ajar], across[ajar], signed.copy()
        for start in range(0, len(down), _AT_ONCE):
            some = down[start : start + _AT_ONCE], across[start : start + _AT_ONCE]
            sizes = depth[some][:, None], None if length is None else length[some][:, None]
            found[:, *some] = self._raised(signed[:, *some, None], rows[some[0]], *sizes)[..., 0]
        return found

    def _raised(self, signed: Array, rows: Rows, depth: Array, length: Array | None) -> Array:
        """For one size a row."""
        pressures, weights = self._pressures(rows, depth, length), self.crack.weights(rows, depth, length)
        found = signed + [_of_strips(pressures, point, weight) for point, weight in enumerate(weights)]
        # A tip that is pressed shut has no K; the strips would leave a trace of either sign.
        found[DEEPEST_POINT] = np.where(pressures[:, -1:] > 0, signed[DEEPEST_POINT], found[DEEPEST_POINT])
        if length is not None:
            opening = np.maximum(found[DEEPEST_POINT], 0.0)
            most = intensity_of(self._tensile, DEEPEST_POINT, weights[DEEPEST_POINT], rows, depth)
            more = END_CONTACT * shortness(aspect_of(depth, length)) * np.minimum(opening, most - opening)
            found[DEEPEST_POINT] += more
            mouth = intensity_of(self._at_mouth, SURFACE_POINT, weights[SURFACE_POINT], rows, depth)
            found[SURFACE_POINT] = np.maximum(found[SURFACE_POINT], np.where(mouth > 0, mouth, -np.inf))
        return np.asarray(np.maximum(found, signed))

    def _pressures(self, rows: Rows, depth: Array, length: Array | None) -> Array:
        """[MPa] on the strips, shaped (rows, strips)."""
        shallower = depth * _MIDDLES
        weight = self.crack.weights(rows, shallower, length)[DEEPEST_POINT]
        unit, residual = self.crack.at_point(DEEPEST_POINT, weight, rows, shallower)
        free, scale = self.pressure[rows] * unit + residual, np.sqrt(_WIDTHS)
        pressures, touching = np.zeros(free.shape), np.flatnonzero((free < 0).any(axis=1))
        matrices = (weight.terms[touching, :, None] @ _shallower_moments(weight.powers))[:, :, 0]
        for row, matrix in zip(touching, matrices, strict=True):
            pressures[row] = _least_squares(scale[:, None] * matrix, -scale * free[row])
        return pressures


def _first(distance: Array, holds: Mask) -> Array:
    """The distance of the last point before one at which something `holds`, or infinity."""
    place = np.maximum(holds.argmax(axis=1, keepdims=True) - 1, 0)
    return np.where(holds.any(axis=1, keepdims=True), np.take_along_axis(distance, place, axis=1), np.inf)


def _least_squares(matrix: Array, wanted: Array) -> Array:
    from scipy.optimize import nnls

    try:
        return np.asarray(nnls(matrix, wanted, maxiter=_MOST_ITERATIONS)[0])
    except RuntimeError:
        return np.full(len(wanted), np.nan)


def _strip_moments(u: Array, powers: Powers) -> Array:
    """The integrals of u^n between neighbouring values of u; n is on a new axis, before the last."""
    n = np.array(powers)[:, None]
    return np.asarray(np.abs(np.diff(u[..., None, :] ** (n + 1))) / (n + 1))


@functools.cache
def _shallower_moments(powers: Powers) -> Array:
    """Of a unit pressure on each strip, for a crack that ends in the middle of each: (cracks, powers, strips)."""
    return _strip_moments(np.sqrt(np.maximum(1 - _EDGES / _MIDDLES[:, None], 0.0)), powers)


@functools.cache
def _whole_moments(point: int, powers: Powers) -> Array:
    """The same for one point of the whole crack: (strips, powers)."""
    return _strip_moments(np.sqrt(1 - _EDGES if point == DEEPEST_POINT else _EDGES), powers).T


def _of_strips(pressures: Array, point: int, weight: Weight) -> Array:
    return weight.times((pressures @ _whole_moments(point, weight.powers))[:, None])
