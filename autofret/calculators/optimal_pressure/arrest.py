"""The criterion `arrest`: the lowest pressure after which a crack at a cross-bore's corner stops in service."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import brentq

from autofret.calculators.cross_bore.limits import NEAR_LIMIT
from autofret.calculators.cross_bore.quantities import AtTheHole, CrossBoreSummary, FarFromTheHole
from autofret.calculators.cross_bore.results import Drilled
from autofret.calculators.cross_bore.warnings import assumptions, warnings
from autofret.calculators.optimal_pressure.chooser import goal
from autofret.calculators.optimal_pressure.quantities import Choice, OptimumSummary
from autofret.calculators.optimal_pressure.warnings import on_edge
from autofret.calculators.tube.case import Case
from autofret.case.bounds import Bound
from autofret.cautions import Caution
from autofret.errors import CaseError, NoSolutionError
from autofret.output.values import worded
from autofret.result import Result

STEPS = 6  # in which the range is scanned for a pressure that meets a bound
RESOLUTION = 2e-4  # of the pressure
_SEARCHED = AtTheHole.DECLARED | FarFromTheHole.DECLARED
_DECLARED = [*CrossBoreSummary.DECLARED.values(), *Choice.select("best_pressure", "at_range_edge", "limited_by")]


def by_arrest(case: Case) -> Result[Case, OptimumSummary]:
    """`cross-bore` at that pressure. Raises `NoSolutionError` if none arrests the crack and meets the requirements."""
    drilled = Drilled(case)
    if not (case.service and case.service.pressure):
        raise CaseError("service.pressure: is missing or 0, and the criterion arrest needs it; add [service]")
    arrests = Bound.parse(_SEARCHED["arrest_pressure"], f">= {case.service.pressure!r}")
    required = case.require.bounds(_SEARCHED) if case.require else []
    search = _Search(drilled, arrests)
    pressure, binding = search.lowest([arrests, *required])
    values = drilled.values(pressure)
    chosen = {
        "best_pressure": pressure,
        "at_range_edge": binding is None,
        "limited_by": binding.quantity.name if binding and binding is not arrests else None,
    }
    cautions = (*warnings(drilled, values), *_choice_warnings(binding, arrests))
    stated = (("criterion", goal(case)), *assumptions(drilled))
    summary = OptimumSummary(_DECLARED, values | chosen)
    return Result("optimal-pressure", case, summary, drilled.tables(pressure), cautions, stated)


def _choice_warnings(binding: Bound | None, arrests: Bound) -> Iterator[Caution]:
    if binding is None:
        yield on_edge("at first yield, as even the untreated corner arrests its flaw")
    elif binding is arrests:
        yield Caution(
            "no-arrest-margin",
            "at this pressure the arrest pressure only just reaches the service pressure, so it leaves no margin; "
            f'require one, as in arrest_pressure = ">= {1.1 * arrests.limit:.4g} MPa"',
        )


class _Search:
    """Over the pressures [MPa] from the corner's first yield to 0.9 of the limit pressure, on one loading path."""

    def __init__(self, drilled: Drilled, arrests: Bound) -> None:
        self._arrests = arrests
        self._far, self._corner = functools.cache(drilled.far_values), functools.cache(drilled.corner_values)
        self._scan = np.linspace(drilled.bore.yield_pressure, NEAR_LIMIT * drilled.limits.own, STEPS + 1).tolist()

    def lowest(self, bounds: Sequence[Bound]) -> tuple[float, Bound | None]:
        """The lowest pressure that meets all bounds, and the one that holds it there.

        No answer can lie below the next pressure that meets a bound which is missed now, so the search goes there.
        """
        pressure, binding = self._scan[0], None
        while missed := next((bound for bound in bounds if self._shortfall(bound, pressure) > 0), None):
            if (met := self._next_meeting(missed, pressure)) is None:
                raise self._conflict(missed, pressure, binding)
            pressure, binding = met, missed
        return pressure, binding

    def _value(self, bound: Bound, pressure: float) -> float:
        far = self._far(pressure)
        return (far if bound.quantity.name in far else self._corner(pressure))[bound.quantity.name]

    def _shortfall(self, bound: Bound, pressure: float) -> float:
        return min(float(bound.shortfall(self._value(bound, pressure))), 1e30)

    def _next_meeting(self, bound: Bound, low: float) -> float | None:
        meeting = []

        def shortfall(pressure: float) -> float:
            if (found := self._shortfall(bound, pressure)) <= 0:
                meeting.append(pressure)
            return found

        for high in (pressure for pressure in self._scan if pressure > low):
            if shortfall(high) <= 0:
                brentq(shortfall, low, high, rtol=RESOLUTION)  # its root may lie on either side
                return min(meeting)
            low = high
        return None

    def _conflict(self, bound: Bound, low: float, binding: Bound | None) -> NoSolutionError:
        tried = [low, *(pressure for pressure in self._scan if pressure > low)]
        nearest = min(tried, key=lambda pressure: self._shortfall(bound, pressure))
        amount = " ".join(worded(self._value(bound, nearest), bound.quantity, "si")).strip() or "none"
        needs = f"{self._named(binding)} needs {low:.1f} MPa or more, and there " if binding else ""
        return NoSolutionError(
            f"no autofrettage pressure up to {self._scan[-1]:.1f} MPa, which is {100 * NEAR_LIMIT:g} % of the limit "
            f"pressure, will do: {needs}{self._named(bound)} comes no nearer than {amount}, at {nearest:.1f} MPa. "
            "Ask for less, or choose a thicker wall or a stronger material"
        )

    def _named(self, bound: Bound) -> str:
        if bound is self._arrests:
            return f"arrest at service.pressure = {bound.limit:g} MPa"
        return f'require.{bound.quantity.name} = "{bound.text}"'
