"""The warnings that follow from the solution of a batch of tubes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from autofret.cylinder.autofrettage import Cycle
from autofret.cylinder.collapse import Collapse, collapse
from autofret.cylinder.release import ResidualPoints
from autofret.materials.stress import split, von_mises
from autofret.numerics import Array

COARSE_MESH = 0.005  # an estimated error above this share of the yield stress gets a warning
LARGE_STRAIN = 0.05
REAL_RANGE = 1.3  # a release of this many times the peak stress makes A723 yield in reverse
OUTSIDE_YIELD = 1.05  # of the highest flow stress that a point can have reached

Warn = Callable[..., None]


def batch_warnings(
    cycle: Cycle, values: Mapping[str, Array], limit: Collapse | None, released: bool
) -> list[list[str]]:
    """For each case, the warnings that follow from its solution."""
    state, curve = cycle.loaded.state, cycle.tube.curve
    found: list[list[str]] = [[] for _ in range(state.wall.cases)]

    def warn(condition: Any, words: Callable[..., str], *numbers: Any) -> None:
        """`words` gets each of `numbers` for the case."""
        for row in np.flatnonzero(condition):
            found[row].append(words(*(np.broadcast_to(number, state.slope.shape)[row, 0] for number in numbers)))

    if hasattr(cycle.tube.rule, "source"):
        from autofret.calculators.tube.stand_in import fit_warnings

        found = [[warning] for warning in fit_warnings(cycle)]
    falling = (state.slope < 0) & state.wall.finite & (cycle.measure != "pressure")
    if limit:
        falling |= (values["bore_strain"] > 1.001 * limit.bore_strain) & (state.slope <= 0)
        passed = ~falling & (state.slope > 0) & (limit.first_strain < limit.bore_strain)
        passed &= values["bore_strain"] > limit.first_strain
        warn(passed, _PASSED.format, limit.first_pressure)
        falling |= ~passed & (values["bore_strain"] > 1.2 * limit.bore_strain)
        warn(limit.failed, "the search for the collapse pressure did not converge, so the margin is unknown".format)
    warn(falling, _BEYOND.format)
    peak = split(cycle.loaded_points.strain[:, :, :1])[2]
    flat = np.where(np.isfinite(curve.highest_stress), "taken as flat", "extrapolated")
    warn(peak > curve.last_strain, _PAST_DATA.format, 100 * peak, 100 * curve.last_strain, flat)
    if not state.wall.finite:
        warn(values["bore_strain"] > LARGE_STRAIN, _NOT_SMALL.format, 100 * values["bore_strain"])
    if "estimated_error" in values:
        error = values["estimated_error"]
        warn(error > COARSE_MESH * curve.yield_stress, _COARSE.format, error, state.wall.elements)
        warn(np.isnan(error), _NO_ESTIMATE.format)
    if released:
        _after_release(cycle, values, warn)
    return found


def _after_release(cycle: Cycle, values: Mapping[str, Array], warn: Warn) -> None:
    warn(values["overstrain"] == 0, _ELASTIC.format, values["yield_pressure"])
    points = cycle.residual_points
    if np.isinf(points.elastic_range[0, 0]):
        release = von_mises((points.loaded.stress - points.stress)[:, :, :1]) / points.reach[:, :1]
        warn(release > REAL_RANGE, _WOULD_YIELD.format, release)
    else:
        excess = np.maximum(*(_over_yield(cycle, some) for some in (points, cycle.residual.inside)))
        warn(excess > OUTSIDE_YIELD, _OUTSIDE_YIELD.format, excess)
    elastic, untreated = values["elastic_pressure_limit"], values["untreated_elastic_pressure_limit"]
    warn(elastic < 0.99 * untreated, _WEAKENED.format, elastic, untreated)
    if (service := values.get("service_pressure")) is not None:
        warn(service > elastic, _YIELDS_IN_SERVICE.format, service, elastic)
        limit = bursting_pressure(cycle, service)
        warn(service > limit, BURSTS_IN_SERVICE.format, service, limit)


def _over_yield(cycle: Cycle, points: ResidualPoints) -> Array:
    """The highest von Mises stress over the flow stress that isotropic hardening would have given; 0 if far below."""
    curve, stress = cycle.tube.curve, von_mises(points.stress)
    if not (stress > curve.yield_stress).any():
        return np.zeros((len(stress), 1))
    travelled = split(points.loaded.strain)[2] + split(points.strain - points.loaded.strain)[2]
    return np.asarray((stress / curve(travelled + curve.yield_strain)[0]).max(axis=1, keepdims=True))


def bursting_pressure(cycle: Cycle, service: Array) -> Array:
    """The collapse pressure of the finished wall; NaN where the service pressure is plainly below it."""
    wall, limit = cycle.process.final_wall, np.full(service.shape, np.nan)
    safe = 0.8 * cycle.tube.curve.yield_stress * np.minimum(np.log(wall.outer / wall.inner), 1.0)
    if len(rows := np.flatnonzero(service > np.maximum(safe, cycle.elastic_limit))):
        limit[rows] = collapse(cycle.tube.on(wall).take(rows)).pressure
    return limit


_BEYOND = (
    "this state lies beyond a maximum of the pressure, where collapse begins: a pump that raises the pressure "
    "would not stop here. Lower the load"
)
_PASSED = "the pressure passes an earlier maximum, {:.1f} MPa, at which the tube bulges suddenly; check the bore strain"
_PAST_DATA = "the bore's strain intensity, {:.3g} %, is past the end of material.curve at {:.3g} %; from there it is {}"
_NOT_SMALL = 'the bore strain of {:.3g} % is not small; use solver.strain = "finite"'
_COARSE = "the mesh may put the stresses off by {:.3g} MPa; raise solver.elements above {}"
_NO_ESTIMATE = "the mesh error is unknown, because a finer mesh finds no solution this near collapse; lower the load"
_ELASTIC = "the tube does not yield, so no residual stress is left; yielding starts above {:.1f} MPa"
_WOULD_YIELD = (
    "the elastic release spans {:.2f} times the bore's peak stress, and a real material such as A723 would have "
    "yielded in reverse; the compression is overstated. Choose another material.reverse.type"
)
_OUTSIDE_YIELD = (
    "the residual von Mises stress reaches {:.2f} times what the material can carry, so the compression is "
    'overstated. In plane stress, use open ends or solver.theory = "flow"; otherwise check material.reverse, whose '
    "curve rises above the forward one"
)
_WEAKENED = "this treatment lowers the elastic limit, to {:.1f} MPa from {:.1f} MPa for the same wall untreated"
BURSTS_IN_SERVICE = (
    "service.pressure = {:g} MPa is above the collapse pressure of the finished tube, {:.1f} MPa: it would burst in "
    "service"
)
_YIELDS_IN_SERVICE = (
    "service.pressure = {:g} MPa is above the elastic limit, {:.1f} MPa: the tube yields again, and the service "
    "stresses given here do not hold. Follow it by flow theory with autofret history"
)
