"""Array helpers for batches, in which every array that differs between cases has the cases on its last axis but one.

The root finders stand in for scipy's on the paths that every command takes: importing `scipy.optimize` costs more than
a whole `autofret unload`.
"""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ParamSpec, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]
Constant: TypeAlias = Any  # a float that all cases share, or an array shaped (cases, 1)

BLOCK_POINTS = 32_768  # material points solved at once: enough to hide numpy's overhead, few enough to stay in cache
_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


class Batched:
    """An object whose attributes describe a batch of cases, so that it can be cut down to some of them.

    An attribute is either shared by all cases, or an array with the cases on its last axis but one.

    >>> from autofret.materials.elasticity import Elasticity
    >>> batch = Elasticity.stack([Elasticity(200e3, 0.3), Elasticity(70e3, 0.3)]).take(np.array([1, 1, 0]))
    >>> batch.youngs_modulus.tolist(), batch.poisson_ratio
    ([[70000.0], [70000.0], [200000.0]], 0.3)
    """

    def take(self, rows: Rows) -> Self:
        """The same object for the cases `rows`, which may repeat."""
        other = object.__new__(type(self))
        vars(other).update({name: take(value, rows) for name, value in vars(self).items()})
        return other

    @classmethod
    def stack(cls, items: Sequence[Self]) -> Self:
        """One object for single cases that differ only in their numbers."""
        first = items[0]
        if all(item is first for item in items):
            return first
        stacked = object.__new__(type(first))
        for name, value in vars(first).items():
            values = [getattr(item, name) for item in items]
            if isinstance(value, Batched):
                value = value.stack(values)
            elif isinstance(value, np.ndarray):
                value = value if all(other is value for other in values) else np.concatenate(values, axis=-2)
            elif not isinstance(value, str | None) and values.count(value) != len(values):
                value = column(values)
            setattr(stacked, name, value)
        return stacked

    def structure(self) -> tuple[object, ...]:
        """Equal for single cases that `stack` can join."""
        shapes = (value.shape for value in vars(self).values() if isinstance(value, np.ndarray))
        return (type(self), *shapes)


def take(value: Any, rows: Rows) -> Any:
    """The cases `rows` of an array or a `Batched`. Whatever all cases share is returned as it is.

    >>> take(column([10, 20, 30]), np.array([2, 0])).tolist(), take(0.3, np.array([2, 0]))
    ([[30.0], [10.0]], 0.3)
    """
    if isinstance(value, np.ndarray):
        return value if value.ndim < 2 else value.take(rows, axis=-2, mode="clip")
    return value.take(rows) if isinstance(value, Batched) else value


def column(values: Any) -> Array:
    """One number a case, shaped (cases, 1).

    >>> column([1, 2]).tolist()
    [[1.0], [2.0]]
    """
    return np.array(values, dtype=float).reshape(-1, 1)


def unless_failed(value: Any, result: Any) -> Array:
    """`value` in the shape of `result`, but NaN wherever that is not finite: so a case that failed stays marked.

    >>> unless_failed(5.0, np.array([1.0, np.nan]))
    array([ 5., nan])
    """
    return np.asarray(value + 0 * result)


@functools.cache
def _keep_freed_memory() -> None:
    """Once glibc has freed a block this large, it stops handing smaller ones back to the system between iterations.

    That makes a batch a third faster. The block is never touched, so it costs nothing here or on other systems.
    """
    np.empty(30 * 2**20, dtype=np.uint8)


def blocks(rows: Rows, points_each: int) -> Iterator[Rows]:
    """`rows` in pieces of at most `BLOCK_POINTS` material points, or of one case if that has more.

    >>> [len(block) for block in blocks(np.arange(600), points_each=64)]
    [512, 88]
    """
    _keep_freed_memory()
    size = max(1, BLOCK_POINTS // points_each)
    return (rows[start : start + size] for start in range(0, len(rows), size))


def quietly(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Silence numpy inside a function, in which NaN marks the cases that failed and is checked for afterwards.

    >>> quietly(np.sqrt)(np.array([4.0, -1.0])).tolist()
    [2.0, nan]
    """

    @functools.wraps(function)
    def quiet(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Value:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return quiet


@functools.cache
def gauss_rule(points: int = 64, panels: int = 1) -> tuple[Array, Array]:
    """Gauss-Legendre nodes in 0..1, and weights that sum to 1: as many `points` in each of some equal panels.

    The rule is exact for polynomials up to the degree 2 `points` - 1. The arrays are cached: do not write to them.

    >>> nodes, weights = gauss_rule(2)
    >>> round(float(weights @ nodes**3), 12)
    0.25
    """
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return (np.arange(panels)[:, None] + (nodes + 1) / 2).ravel() / panels, np.tile(weights / (2 * panels), panels)


def find_root(function: Callable[[Array], Array], low: Any, high: Any, tolerance: float = 1e-13) -> Array:
    """Roots of an elementwise function, each between `low` and `high`, by the Illinois rule with bisection as a guard.

    `tolerance` is relative to the root. The result is NaN where the ends do not bracket a root.

    >>> find_root(lambda x: x * x - np.array([4, 2, -1]), 0.0, np.full(3, 10.0)).round(6).tolist()
    [2.0, 1.414214, nan]
    """
    old, new = (np.array(end, dtype=float) for end in np.broadcast_arrays(low, high))
    with np.errstate(all="ignore"):
        f_old, f_new = function(old), function(new)
        new, f_new = np.where(f_old == 0, old, new), np.where(f_old == 0, 0.0, f_new)
        bracketed = np.sign(f_old) * np.sign(f_new) <= 0
        for count in range(400):
            active = bracketed & (np.abs(f_new) > 0) & (np.abs(new - old) > tolerance * np.abs(new))
            if not active.any():
                break
            weight = f_new / (f_new - f_old)
            weight = np.where((weight >= 0) & (weight < 1) & (count % 5 != 4), weight, 0.5)
            least = 0.5 * tolerance * np.abs(new)  # a step this long closes the bracket once the root is found
            step = np.sign(old - new) * np.maximum(weight * np.abs(old - new), least)
            trial = np.where(active, new + step, new)
            f_trial = function(trial)
            crossed = np.sign(f_trial) != np.sign(f_new)
            old, f_old = np.where(crossed, new, old), np.where(crossed, f_new, 0.5 * f_old)
            new, f_new = trial, f_trial
    return np.where(bracketed & ~np.isnan(f_new), new, np.nan)


def find_scalar_root(function: Callable[[float], float], low: float, high: float) -> float:
    """`find_root` for one root in plain floats, which is some fifty times faster than arrays of one.

    >>> round(find_scalar_root(math.cos, 0.0, 2.0), 6)  # pi/2
    1.570796
    """
    old, new, f_old, f_new = low, high, function(low), function(high)
    if not f_old * f_new <= 0:
        return math.nan
    if f_old == 0:
        return low
    for count in range(400):
        if f_new == 0 or abs(new - old) <= 1e-13 * abs(new):
            break
        weight = f_new / (f_new - f_old) if count % 5 != 4 else 0.5
        trial = new + math.copysign(max(weight * abs(old - new), 5e-14 * abs(new)), old - new)
        f_trial = function(trial)
        old, f_old = (new, f_new) if (f_trial > 0) != (f_new > 0) else (old, 0.5 * f_old)
        new, f_new = trial, f_trial
    return new
