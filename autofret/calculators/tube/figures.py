"""The figures of one autofrettage, and of its results against the pressure."""

from collections.abc import Sequence

import numpy as np

from autofret.calculators.tube.case import Case
from autofret.chart import Axis, Band, Figure, Panel, Series, titled
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.reverse import Branch
from autofret.result import Columns, Result
from autofret.units import LENGTH, STRAIN, STRESS

RADIUS = Axis("undeformed radius", LENGTH)
STRESS_AXIS = Axis("stress", STRESS)
_PRESSURE = Axis("autofrettage pressure", STRESS)
_STATES = {"": "Under pressure", "residual_": "Residual", "service_": "In service"}


def figures(result: Result) -> list[Figure]:
    """The stresses through the wall, and the material's curves."""
    return [_through_wall(result.case, result), material_curves(result, result.summary.bore_strain)]


def stress_panel(title: str, profile: Columns, prefix: str = "", bands: Sequence[Band] = ()) -> Panel:
    """The three stresses and the von Mises stress of one state, against radius."""
    names = {"hoop": "hoop", "radial": "radial", "axial": "axial", "von_mises": "von Mises"}
    series = [
        Series(label, profile.radius, profile[f"{prefix}{name}_stress"], "dashed" if name == "von_mises" else "line")
        for name, label in names.items()
    ]
    return Panel(title, RADIUS, STRESS_AXIS, series, bands)


def _through_wall(case: Case, result: Result) -> Figure:
    profile, summary = result.profile, result.summary
    inner, outer = profile.radius[0], profile.radius[-1]
    front = summary.plastic_radius
    plastic = [Band("plastic zone", inner, min(front, outer))] if front > inner else []
    zone = summary.get("reverse_zone")
    reverse = [Band("reverse zone", inner, inner + zone * (outer - inner))] if zone else []
    panels = [
        stress_panel(title, profile, prefix, plastic + (reverse if prefix else []))
        for prefix, title in _STATES.items()
        if f"{prefix}hoop_stress" in profile
    ]
    return Figure("wall", titled(case.title, "stresses through the wall"), panels)


def marked(panel: Panel, result: Result) -> Panel:
    """A panel against the pressure, with the burst estimate, and with the pressures that miss a requirement shaded."""
    xs, ys = (np.concatenate([np.asarray(one[axis], dtype=float) for one in panel.series]) for axis in (1, 2))
    ys, burst = ys[np.isfinite(ys) & ((ys > 0) | (not panel.y.log))], result.summary.burst_pressure
    line = [Series("estimated burst", [burst, burst], [ys.min(), ys.max()], "dashed", 6)] if burst and len(ys) else []
    edges: list[float] = []
    if allowed := result.tables.get("allowed"):
        edges = [np.nanmin(xs), *np.column_stack([allowed.from_pressure, allowed.to_pressure]).flat, np.nanmax(xs)]
    elif "table" in result.tables and "meets_requirements" in result.table:
        pressure, misses = result.table.pressure, result.table.meets_requirements == 0
        between = np.concatenate([pressure[:1], (pressure[1:] + pressure[:-1]) / 2, pressure[-1:]])
        edges = between[np.diff(misses, prepend=False, append=False)].tolist()
    pairs = zip(edges[::2], edges[1::2], strict=True)
    bands = [Band("requirements not met", start, stop) for start, stop in pairs if stop > 1.0001 * start]
    return panel._replace(series=[*panel.series, *line], bands=[*panel.bands, *bands])


def against_pressure(result: Result, table: Columns) -> Figure:
    """A sweep's table, with the optimum marked if `result` is one, and otherwise with any best step."""
    case, optimum = result.case, None if "table" in result.tables else result
    best = np.flatnonzero(table.pressure == result.summary.best_pressure)[:1]
    mark = {name: [value] for name, value in optimum.summary.items()} if optimum else {n: table[n][best] for n in table}
    label = "optimum" if optimum else "best allowed step" if case.require else "most compressive step"

    def panel(title: str, axis: Axis, curves: dict[str, str]) -> Panel:
        series = [Series(words, table.pressure, table[name]) for name, words in curves.items() if name in table]
        first = next(iter(curves))
        series += [Series(label, mark["pressure"], mark[first], "marker")] if len(mark["pressure"]) else []
        return marked(Panel(title, _PRESSURE, axis, series), result)

    gauge = {"outer_strain": "under pressure", "outer_residual_strain": "residual"}
    panels = [
        panel("Bore", Axis("residual hoop stress", STRESS), {"bore_residual_hoop_stress": "after release"}),
        panel("Outside", Axis("hoop strain", STRAIN), gauge),
    ]
    if "service_peak_von_mises_stress" in table:
        panels.append(panel("In service", Axis("von Mises stress", STRESS), {"service_peak_von_mises_stress": "peak"}))
        limit = {"elastic_pressure_limit": "after autofrettage"}
        panels.append(panel("Elastic limit", Axis("pressure", STRESS), limit))
    return Figure("pressure", titled(case.title, "results against the autofrettage pressure"), panels)


def material_curves(result: Result, bore_strain: float) -> Figure:
    """Uniaxial loading to about the bore's strain, and reversals from three peaks on the way."""
    case = result.case
    scale = result.summary.get("strength_scale", case.material.strength_scale)
    curve, rule = case.material.model_copy(update={"strength_scale": scale}).laws()
    top = max(2 / 3**0.5 * bore_strain, curve.yield_strain + PROOF_STRAIN)
    strain = np.union1d(np.linspace(0, 1.1 * top, 200), curve.yield_strain)
    series = [Series("forward", strain, curve(strain)[0])]
    for peak in curve.yield_strain + (top - curve.yield_strain) * np.array([0.15, 0.5, 1.0]):
        branch = Branch(curve, rule, np.array([peak]))
        back = np.linspace(0, 3.0 * branch.peak_stress[0] / curve.elasticity.stiffness, 200)
        stress = branch.peak_stress - branch(back)[0]
        series.append(Series(f"{case.material.reverse.type} reversal from {100 * peak:.2g} %", peak - back, stress))
    axes = Axis("strain intensity", STRAIN), Axis("stress intensity", STRESS)
    return Figure(
        "material", titled(case.title, "the material's curves"), [Panel(case.material.label(), *axes, series)]
    )
