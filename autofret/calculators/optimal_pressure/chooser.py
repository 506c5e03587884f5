"""The choice of a load by a criterion, among those that the requirements allow."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from autofret.calculators.life.quantities import CrackLife
from autofret.calculators.optimal_pressure.allowed import Allowed, Window, Windows, common
from autofret.calculators.optimal_pressure.longest_life import LongestLife
from autofret.calculators.optimal_pressure.quantities import ALLOWED, Choice
from autofret.calculators.optimal_pressure.scatter import FACTORS, scaled_overstrain
from autofret.calculators.tube.case import Case, Optimum
from autofret.calculators.tube.quantities import AfterRelease, ForTheShop, Limits, UnderPressure
from autofret.calculators.tube.results import tube_values
from autofret.cylinder import search
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.loading import Errors
from autofret.cylinder.span import Span
from autofret.errors import raise_first
from autofret.numerics import Array, Rows, column, quietly
from autofret.result import Columns

_GOALS = {
    "bore-stress": "the lowest pressure within {tolerance:g} % of the most compressive bore stress",
    "no-reverse-yield": "the highest pressure that releases elastically",
    "service-stress": "the lowest peak von Mises stress in service, within the elastic limit",
    "life": "the lowest pressure that gives the longest crack-growth life",
    "arrest": "the lowest pressure after which a crack at the cross-bore's corner stops in service",
}
# The values that a search can hold to their bounds. Any others are judged at the pressure that it chooses.
_LOADED = UnderPressure.DECLARED | Limits.DECLARED
_SEARCHED = _LOADED | AfterRelease.DECLARED | ForTheShop.DECLARED | CrackLife.DECLARED
_SEARCHED |= {name: one for name, one in Choice.DECLARED.items() if name.startswith("best_") or name in FACTORS}
_SAFER_POINTS = 9  # the bore stress is so smooth that a second scan of it needs no more


def optimum_of(case: Case) -> Optimum:
    return case.optimum or Optimum.model_construct()


def needs_life(case: Case) -> bool:
    return optimum_of(case).criterion == "life" or not CrackLife.DECLARED.keys().isdisjoint(case.required)


def goal(case: Case) -> str:
    """The criterion in words."""
    optimum, among = optimum_of(case), ", of those that meet the requirements" if case.require else ""
    return f"{optimum.criterion}: {_GOALS[optimum.criterion].format(tolerance=100 * optimum.tolerance)}{among}"


class Chooser:
    """For a batch of cases with one criterion and the same requirements. Arrays are shaped (cases,).

    `windows` are the parts of each range in `span` that meet the requirements, and `errors` has the cases without
    any. `life` is there if a life is needed.
    """

    def __init__(self, cases: Sequence[Case], workpiece: Workpiece) -> None:
        self.workpiece, self.criterion, self.require = workpiece, optimum_of(cases[0]).criterion, cases[0].require
        self._tolerance = np.array([optimum_of(case).tolerance for case in cases])
        self.life = LongestLife(cases) if needs_life(cases[0]) else None
        self.limits = Burst(workpiece.tube, workpiece.von_mises)
        self.span = Span(workpiece, self.limits, to_burst=bool(self.require))
        self.windows, self.errors = [[Window(*ends)] for ends in self.span.searched.tolist()], Errors()
        if self.require:
            allowed = Allowed(
                workpiece, self.span.searched, self.limits.own, self.require.bounds(_SEARCHED), self._values
            )
            self.windows, self.errors = allowed.windows, allowed.errors

    @property
    def benefit(self) -> str:
        return "the life" if self.criterion == "life" else "the bore's compression"

    def _values(self, tried: Autofrettage, cases: Rows, name: str) -> Any:
        if self.life and name in CrackLife.DECLARED:
            return self.life.value(tried, cases, name)
        if name in FACTORS:
            return scaled_overstrain(tried.tube, FACTORS[name], tried.loaded.state.pressure)[0][:, 0]
        name = name.removeprefix("best_")
        released = name not in _LOADED
        raise_first(tried.limit_errors if released else tried.load_errors)
        return tube_values(tried, released, self.limits.take(cases)).get(name, np.full((len(cases), 1), np.nan))[:, 0]

    def best(self, windows: Mapping[int, Windows], points: int | None = None) -> tuple[search.Choice, list[str | None]]:
        """For each case the best choice in any of its windows, and the key that binds there. Of equals, the lowest.

        A case that has no choice is given the lowest load. `points` are those of a scan of the bore stress.
        """
        first, parts = self.span.searched[:, 0], [(case, one) for case, own in windows.items() for one in own]
        found = search.Choice(first.copy(), first.copy(), np.full(len(first), np.nan), {})
        binding: list[str | None] = [None] * len(first)
        if not parts:
            return found, binding
        each = self._choose(np.array([case for case, _ in parts]), np.array([one[:2] for _, one in parts]), points)
        for row, (case, window) in enumerate(parts):
            if row not in each.errors and not each.value[row] >= found.value[case]:
                found.chosen[case], found.best[case], found.value[case] = (part[row] for part in each[:3])
                binding[case] = window.binding(each.best[row]) or window.binding(each.chosen[row])
        among = "at the pressures that meet [require], " if self.require else ""
        for row, error in each.errors.items():
            if np.isnan(found.value[parts[row][0]]):
                found.errors[parts[row][0]] = error.reworded(f"{among}{error}")
        return found, binding

    def _choose(self, cases: Rows, useful: Array, points: int | None) -> search.Choice:
        workpiece = self.workpiece.take(cases)
        if self.life and self.criterion == "life":
            return self.life.choose(workpiece, cases, useful)
        if self.criterion == "bore-stress":
            return search.by_bore_stress(workpiece, useful, self._tolerance[cases], points)
        if self.criterion == "no-reverse-yield":
            return search.by_no_reverse_yield(workpiece, useful)
        return search.by_service_stress(workpiece, useful)

    def edges(self, strain: Array) -> list[str]:
        """The end of its range at which each bore strain lies, or ""."""
        first, last = self.span.searched.T
        starts = np.where(
            first > self.span.strains[:, 0], "where the outside grows to its finished size", "at first yield"
        )
        at_first = np.where(strain <= first * (1 + 2 * search.RESOLUTION), starts, "")
        return list(np.where(strain >= last * (1 - 2 * search.RESOLUTION), self.span.ends, at_first))

    @quietly
    def safer(self, cases: Rows, chosen: Array) -> tuple[Array, Array]:
        """The best pressure [MPa] that is not near burst, and its share of the `benefit` at the bore strain `chosen`.

        They are sought for these cases, and are NaN for the rest and where there is none.
        """
        pressure, share = np.full((2, len(chosen)), np.nan)
        if not len(cases):
            return pressure, share
        on_line = Autofrettage(self.workpiece.take(cases), "pressure", self.limits.line[cases])
        raise_first(on_line.load_errors)
        tops = (1 - search.RESOLUTION) * on_line.loaded.state.bore_strain[:, 0]
        below = {case: common(self.windows[case], [Window(0, top)]) for case, top in zip(cases, tops, strict=True)}
        safer = self.best(below, _SAFER_POINTS)[0]
        if len(cases := cases[~np.isnan(safer.value[cases])]):
            twice = np.tile(cases, 2)
            both = Autofrettage(self.workpiece.take(twice), "bore_strain", column([safer.chosen[cases], chosen[cases]]))
            name = "cycles_to_failure" if self.criterion == "life" else "bore_residual_hoop_stress"
            kept, whole = self._values(both, twice, name).reshape(2, -1)
            pressure[cases], share[cases] = (
                both.loaded.state.pressure[: len(cases), 0],
                np.where(kept == whole, 1, kept / whole),
            )
        return pressure, share

    def table(self) -> Columns:
        """The windows of a batch of one, as pressures."""
        low, high, *keys = zip(*self.windows[0], strict=True)
        loaded = Autofrettage(self.workpiece.repeated(2 * len(low)), "bore_strain", column([*low, *high])).loaded
        ends = ([key or "" for key in side] for side in keys)
        return Columns.in_order(ALLOWED, *loaded.state.pressure.reshape(2, -1), *ends)
