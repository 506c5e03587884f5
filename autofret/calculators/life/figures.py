"""The figures of `life`: for each flaw its growth, and its assessment."""

from collections.abc import Iterator

import numpy as np

from autofret.calculators.life.case import PREFIXES, Flaw
from autofret.chart import Axis, Band, Figure, Panel, Series, titled
from autofret.cracks.diagram import toughness_ratio_limit
from autofret.result import Result
from autofret.units import LENGTH, NUMBER, STRESS, STRESS_INTENSITY

FRONTS = 5  # that are drawn of a growing flaw
_DEPTH = Axis("crack depth", LENGTH)
_TREATED, UNTREATED = "with residual stress", "without autofrettage"
_WITHOUT = "_without_autofrettage"


def figures(result: Result) -> list[Figure]:
    checked = result.case.checked()
    return [figure for flaw in checked.flaws for figure in _FlawFigures(result, flaw, checked.radii).figures()]


class _FlawFigures:
    def __init__(self, result: Result, flaw: Flaw, radii: tuple[float, float]) -> None:
        self.result, self.flaw, self.radii, self.prefix = result, flaw, radii, PREFIXES[flaw.side]
        self.table = result.tables[f"{self.prefix}table"]
        self.summary = {
            name.removeprefix(self.prefix): value
            for name, value in result.summary.items()
            if name.startswith(self.prefix)
        }
        self.beyond = [Band("not reached with residual stress", self.summary["final_depth"], self.table.depth[-1])]

    def figures(self) -> Iterator[Figure]:
        name, title, flaw = self.prefix.replace("_", "-"), self.result.case.title, self.flaw
        growth = [self._highest(), self._range(), self._growth(), self._stress()]
        yield Figure(f"{name}growth", titled(title, f"growth of the {flaw.side} crack"), growth)
        panels = [self._diagram()] if flaw.has_diagram else []
        panels += [self._fronts()] if flaw.crack.surface_length else []
        if panels:
            yield Figure(f"{name}flaw", titled(title, f"assessment of the {flaw.side} flaw"), panels)

    def _pair(self, name: str) -> list[Series]:
        depth, table = self.table.depth, self.table
        return [
            Series(_TREATED, depth, table[name], colour=0),
            Series(UNTREATED, depth, table[name + _WITHOUT], colour=1),
        ]

    def _level(self, label: str, value: float) -> Series:
        return Series(label, self.table.depth[[0, -1]], [value, value], "dashed", 6)

    def _highest(self) -> Panel:
        table, series, toughness = self.table, self._pair("stress_intensity"), self.flaw.crack.toughness
        if self.flaw.crack.surface_length:
            series[0] = Series("deepest point", table.depth, table.deepest_stress_intensity, colour=0)
            series.insert(1, Series("surface point", table.depth, table.surface_stress_intensity, "dashed", 0))
        else:
            series.append(Series("residual stress alone", table.depth, table.residual_stress_intensity, colour=2))
        if toughness < 2 * np.nanmax([table.stress_intensity, table[f"stress_intensity{_WITHOUT}"]]):
            series.append(self._level("toughness", toughness))
        return Panel(
            "At the highest pressure", _DEPTH, Axis("stress intensity K", STRESS_INTENSITY), series, self.beyond
        )

    def _range(self) -> Panel:
        threshold = self.flaw.crack.threshold
        series = self._pair("stress_intensity_range") + ([self._level("threshold", threshold)] if threshold else [])
        return Panel("Over the cycle", _DEPTH, Axis("range of K", STRESS_INTENSITY), series, self.beyond)

    def _growth(self) -> Panel:
        series, summary = self._pair("cycles"), self.summary
        for colour, ending in enumerate(("", _WITHOUT)):
            label = summary[f"stop{ending}"].replace("_", " ") + (", untreated" if ending else "")
            end = [summary[f"final_depth{ending}"]], [summary[f"cycles{ending}"] or np.nan]
            series.append(Series(label, *end, "marker", colour))
        if design := self.result.summary.design_cycles:
            series.append(self._level("design life of the tube", design))
        counts = np.concatenate([self.table.cycles, self.table[f"cycles{_WITHOUT}"]])
        return Panel("Growth", _DEPTH, Axis("cycles", NUMBER, log=bool((counts > 0).any())), series, self.beyond)

    def _stress(self) -> Panel:
        profile, (inner, outer), depth = self.result.profile, self.radii, self.summary["final_depth"]
        cracked = (inner, inner + depth) if self.flaw.side == "bore" else (outer - depth, outer)
        series = [Series("uncracked tube", profile.radius, profile.residual_hoop_stress)]
        axes = Axis("radius", LENGTH), Axis("hoop stress", STRESS)
        return Panel("Residual stress", *axes, series, [Band("crack at its final depth", *cracked)])

    def _diagram(self) -> Panel:
        """The flaw's path, up to where its growth ends."""
        ratio, table = np.linspace(0, 1, 101), self.table
        series = [Series("failure", np.append(ratio, 1.0), np.append(toughness_ratio_limit(ratio), 0.0), "dashed", 6)]
        for colour, (label, ending) in enumerate(((_TREATED, ""), (UNTREATED, _WITHOUT))):
            reached = table.depth <= self.summary[f"final_depth{ending}"]
            x, y = table[f"load_ratio{ending}"][reached], table[f"toughness_ratio{ending}"][reached]
            stop = self.summary[f"stop{ending}"].replace("_", " ") + (", untreated" if ending else "")
            series += [Series(label, x, y, colour=colour), Series(stop, x[-1:], y[-1:], "marker", colour)]
        axes = Axis("load ratio Lr", NUMBER), Axis("K over the toughness", NUMBER)
        return Panel("Failure diagram", *axes, series)

    def _fronts(self) -> Panel:
        """At even steps of depth."""
        table, thickness = self.table, self.radii[1] - self.radii[0]
        reached = np.flatnonzero(np.isfinite(table.cycles))
        wanted = np.linspace(table.depth[0], table.depth[reached[-1]], FRONTS)
        rows = np.union1d(reached[np.abs(table.depth[reached] - wanted[:, None]).argmin(axis=1)], reached[-1])
        angle, series = np.linspace(0, np.pi, 61), []
        for row in rows:
            label = f"{float(f'{table.cycles[row]:.3g}'):,.0f} cycles" if row else "at the start"
            series.append(Series(label, table.length[row] / 2 * np.cos(angle), table.depth[row] * np.sin(angle)))
        half = max(table.length[rows[-1]] / 2, 0.7 * thickness)
        series.append(Series("far side of the wall", [-half, half], [thickness, thickness], "dashed", 6))
        return Panel("The growing front", Axis("along the tube", LENGTH), Axis("depth", LENGTH), series)
