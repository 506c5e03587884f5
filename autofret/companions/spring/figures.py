"""The figure of `spring`."""

from autofret.chart import Axis, Figure, Panel, Series
from autofret.result import Result
from autofret.units import FORCE, LENGTH, TEMPERATURE


def figures(result: Result) -> list[Figure]:
    """Stretch and release, and beside them the force on heating."""
    summary, heating = result.summary, result.case.heating
    series = [
        Series("stretch", result.table.deflection, result.table.force),
        Series("release", [summary.deflection, summary.residual_deflection], [summary.force, 0.0], "dashed"),
    ]
    if summary.force >= summary.yield_force:
        series.append(Series("first yield", [summary.yield_deflection], [summary.yield_force], "marker"))
    panels = [Panel("Cold stretch and release", Axis("deflection", LENGTH), Axis("force", FORCE), series)]
    if heating:
        table = result.tables["heating"]
        series = [
            Series("held at its set", table.temperature, table.reactive_force),
            Series("this case", [heating.temperature], [summary.reactive_force], "marker"),
        ]
        axes = Axis("temperature", TEMPERATURE), Axis("reactive force", FORCE)
        panels.append(Panel("Force on heating (an estimate)", *axes, series))
    return [Figure("spring", "Conical shape-memory spring", panels)]
