"""The choice of a load by a case's criterion, among those that its requirements allow."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from autofret.calculators.life.quantities import CrackLife
from autofret.calculators.optimal_pressure.allowed import Window, allowed, below
from autofret.calculators.optimal_pressure.longest_life import LongestLife
from autofret.calculators.optimal_pressure.quantities import ALLOWED, Choice
from autofret.calculators.optimal_pressure.scatter import FACTORS, scaled_overstrain
from autofret.calculators.tube.batches import workpiece_of
from autofret.calculators.tube.case import Case, Optimum
from autofret.calculators.tube.quantities import AfterRelease, ForTheShop, Limits, UnderPressure
from autofret.calculators.tube.results import tube_values
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.burst import Burst
from autofret.cylinder.span import span
from autofret.errors import CaseError, ConvergenceError, NoSolutionError, raise_first
from autofret.numerics import column, quietly
from autofret.result import Columns

_GOALS = {
    "bore-stress": "the lowest pressure within {tolerance:g} % of the most compressive bore stress",
    "no-reverse-yield": "the highest pressure that releases elastically",
    "service-stress": "the lowest peak von Mises stress in service, within the elastic limit",
    "life": "the lowest pressure that gives the longest crack-growth life",
}
# The values that a search can hold to their bounds. Any others are judged at the pressure that it chooses.
_LOADED = UnderPressure.DECLARED | Limits.DECLARED
_SEARCHED = _LOADED | AfterRelease.DECLARED | ForTheShop.DECLARED | CrackLife.DECLARED
_SEARCHED |= {name: one for name, one in Choice.DECLARED.items() if name.startswith("best_") or name in FACTORS}


class Chooser:
    """`windows` are the parts of the range `span` that meet the requirements. `life` is there if a life is needed."""

    def __init__(self, case: Case, optimum: Optimum) -> None:
        self.optimum, self.is_constrained = optimum, bool(case.require)
        if optimum.criterion == "service-stress" and case.service is None:
            raise CaseError("service.pressure: is missing, and the criterion service-stress needs it; add [service]")
        needs_life = optimum.criterion == "life" or CrackLife.DECLARED.keys() & case.required
        self.life = LongestLife(case) if needs_life else None
        self.workpiece = workpiece_of([case])
        self.limits = Burst(self.workpiece.tube, self.workpiece.von_mises)
        self.span = span(self.workpiece, self.limits, to_burst=self.is_constrained)
        self.windows = [Window(*self.span.strains)]
        if case.require:
            bounds = case.require.bounds(_SEARCHED)
            self.windows = allowed(self.workpiece, self.span.strains, self.limits.own, bounds, self._values)

    @property
    def goal(self) -> str:
        """The criterion in words."""
        words = _GOALS[self.optimum.criterion].format(tolerance=100 * self.optimum.tolerance)
        among = ", of those that meet the requirements" if self.is_constrained else ""
        return f"{self.optimum.criterion}: {words}{among}"

    @property
    def benefit(self) -> str:
        return "the life" if self.optimum.criterion == "life" else "the bore's compression"

    def _values(self, tried: Autofrettage, name: str) -> Any:
        if self.life and name in CrackLife.DECLARED:
            return self.life.value(tried, name)
        if name in FACTORS:
            return scaled_overstrain(tried.tube, FACTORS[name], tried.loaded.state.pressure)[0][:, 0]
        name = name.removeprefix("best_")
        released, cases = name not in _LOADED, tried.tube.wall.cases
        raise_first(tried.limit_errors if released else tried.load_errors)
        values = tube_values(tried, released, self.limits.take(np.zeros(cases, dtype=np.intp)))
        return values.get(name, np.full((cases, 1), np.nan))[:, 0]

    def best(self, windows: Sequence[Window]) -> tuple[search.Choice, Window]:
        """The best choice in any of these, and the one that holds it. Of equals, the lowest load."""
        found, refusal = [], NoSolutionError("no pressure will do")
        for window in windows:
            try:
                found.append((self._choose((window.low, window.high)), window))
            except ConvergenceError:
                raise
            except NoSolutionError as error:
                refusal = error
        if not found:
            among = "at the pressures that meet [require], " if self.is_constrained else ""
            raise refusal.reworded(f"{among}{refusal}")
        return min(found, key=lambda pair: pair[0].value)

    def _choose(self, useful: search.Interval) -> search.Choice:
        if self.life and self.optimum.criterion == "life":
            return self.life.choose(self.workpiece, useful)
        if self.optimum.criterion == "bore-stress":
            return search.by_bore_stress(self.workpiece, useful, self.optimum.tolerance)
        if self.optimum.criterion == "no-reverse-yield":
            return search.by_no_reverse_yield(self.workpiece, useful)
        return search.by_service_stress(self.workpiece, useful)

    def edge(self, strain: float) -> str:
        """The end of the range at which a bore strain lies, or ""."""
        first, last = self.span.strains
        if strain >= last * (1 - 2 * search.RESOLUTION):
            return self.span.end
        return "at first yield" if strain <= first * (1 + 2 * search.RESOLUTION) else ""

    @quietly
    def safer(self, choice: search.Choice) -> tuple[float, float]:
        """The best pressure [MPa] that is not near burst, and its share of the `benefit` of `choice`; NaN if none."""
        try:
            safer = self.best(below(self.workpiece, self.windows, self.limits.line.item()))[0]
        except ConvergenceError:
            raise
        except NoSolutionError:
            return math.nan, math.nan
        both = Autofrettage(self.workpiece.repeated(2), "bore_strain", column([safer.chosen, choice.chosen]))
        name = "cycles_to_failure" if self.optimum.criterion == "life" else "bore_residual_hoop_stress"
        kept, whole = self._values(both, name)
        return float(both.loaded.state.pressure[0, 0]), 1.0 if kept == whole else float(kept / whole)

    def table(self) -> Columns:
        """The windows as pressures."""
        low, high, *keys = zip(*self.windows, strict=True)
        loaded = Autofrettage(self.workpiece.repeated(2 * len(low)), "bore_strain", column([*low, *high])).loaded
        ends = ([key or "" for key in side] for side in keys)
        return Columns.in_order(ALLOWED, *loaded.state.pressure.reshape(2, -1), *ends)
