"""The loads that meet the requirements of a batch of cases."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from autofret.case.bounds import Bound
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.collapse import Collapse
from autofret.cylinder.loading import Errors
from autofret.cylinder.search import RESOLUTION, Measure, Search
from autofret.errors import NoSolutionError
from autofret.numerics import Array, Rows, column
from autofret.output.values import worded

# From some loads, the case of each and a summary key, to its value for each.
Values = Callable[[Autofrettage, Rows, str], Any]


class Window(NamedTuple):
    """Bore strains, and the keys of the requirements that end them; None where the range itself does."""

    low: float
    high: float
    low_key: str | None = None
    high_key: str | None = None

    def binding(self, strain: float) -> str | None:
        """The key of the requirement that holds a bore strain where it is."""
        if self.high_key and strain >= self.high * (1 - 2 * RESOLUTION):
            return self.high_key
        return self.low_key if strain <= self.low * (1 + 2 * RESOLUTION) else None


Windows = list[Window]  # of one case, in rising order


def common(first: Windows, second: Windows) -> Windows:
    """The loads that both have."""
    found = []
    for one in first:
        for other in second:
            start, end = max(one, other, key=lambda w: w.low), min(one, other, key=lambda w: w.high)
            found += [Window(start.low, end.high, start.low_key, end.high_key)] if start.low <= end.high else []
    return found


class Allowed:
    """`windows` has, for each case, the parts of its range `useful` that meet every bound.

    A case that has none is in `errors`, with the reason.
    """

    def __init__(
        self, workpiece: Workpiece, useful: Array, limit: Collapse, bounds: Sequence[Bound], values: Values
    ) -> None:
        self._workpiece, self._useful, self._bounds, self._values = workpiece, useful, bounds, values
        self._reachable = self._reached(limit)
        everyone = np.arange(len(useful))
        self._own = [self._meeting(everyone, self._shortfall(bound), bound.quantity.name) for bound in bounds]
        self.windows = [reduce(common, parts) for parts in zip(self._reachable, *self._own, strict=True)]
        self.errors = self._conflicts([row for row, windows in enumerate(self.windows) if not windows])

    def _search(self, cases: Rows, useful: Array, measure: Measure) -> Search:
        return Search(self._workpiece.take(cases), useful, lambda tried, rows: measure(tried, cases[rows]))

    def _meeting(self, cases: Rows, shortfall: Measure, key: str | None) -> list[Windows]:
        """For each of these cases, where a measure is at most 0."""
        useful, found = self._useful[cases], [Windows() for _ in cases]
        rows, ends = self._search(cases, useful, shortfall).intervals()
        for row, (low, high) in zip(rows.tolist(), ends.tolist(), strict=True):
            found[row].append(
                Window(low, high, key if low > useful[row, 0] else None, key if high < useful[row, 1] else None)
            )
        return found

    def _reached(self, limit: Collapse) -> list[Windows]:
        """A rising pressure jumps over the dip behind an earlier maximum."""

        def skipped(tried: Autofrettage, cases: Rows) -> Array:
            state, own = tried.loaded.state, limit.take(cases)
            return np.where(state.bore_strain > own.first_strain, own.first_pressure - state.pressure, -1.0)

        whole = [[Window(*ends)] for ends in self._useful.tolist()]
        if len(cases := np.flatnonzero(limit.first_strain < self._useful[:, 1:])):
            for case, windows in zip(cases, self._meeting(cases, skipped, None), strict=True):
                whole[case] = windows
        return whole

    def _shortfall(self, bound: Bound) -> Measure:
        return lambda tried, cases: bound.shortfall(self._values(tried, cases, bound.quantity.name))

    def _conflicts(self, cases: Sequence[int]) -> Errors:
        reasons = defaultdict(list)
        for place in range(len(self._bounds)):
            for case, words in self._nearest(place, cases).items():
                reasons[case].append(words)
        keys = ", ".join(dict.fromkeys(f"require.{bound.quantity.name}" for bound in self._bounds))
        return {
            case: NoSolutionError(
                "no autofrettage pressure meets all the requirements: "
                f"{'; '.join(reasons[case]) or f'{keys} conflict'}. Relax one, or choose a thicker wall or a stronger "
                "material"
            )
            for case in cases
        }

    def _nearest(self, place: int, cases: Sequence[int]) -> dict[int, str]:
        """How near one bound comes to being met, for those of the cases in which it is at fault.

        A bound that cannot be met at all is judged over the whole range, and any other where all the rest are met.
        """
        bound, others, parts = self._bounds[place], self._own[:place] + self._own[place + 1 :], []
        for case in cases:
            if not self._own[place][case]:
                parts += [(case, window, "") for window in self._reachable[case]]
            elif all(own[case] for own in others):
                rest = reduce(common, (own[case] for own in others), self._reachable[case])
                parts += [(case, window, "where the others are met, ") for window in rest]
        if not parts:
            return {}
        owners, ends = np.array([case for case, _, _ in parts]), np.array([window[:2] for _, window, _ in parts])
        strains, shortfalls = self._search(owners, ends, self._shortfall(bound)).lowest()
        tried, name = Autofrettage(self._workpiece.take(owners), "bore_strain", column(strains)), bound.quantity.name
        values, pressures = self._values(tried, owners, name).tolist(), tried.loaded.state.pressure[:, 0]
        found: dict[int, str] = {}
        for row in np.argsort(shortfalls, kind="stable"):
            (case, _, where), amount = parts[row], " ".join(worded(values[row], bound.quantity, "si")).strip()
            words = f'require.{name} = "{bound.text}" comes no nearer than {amount or "none"}'
            found.setdefault(case, f"{where}{words}, at {pressures[row]:.1f} MPa")
        return found
