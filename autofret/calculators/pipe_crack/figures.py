"""The figure of `pipe-crack`."""

from collections.abc import Sequence

from autofret.calculators.pipe_crack.quantities import PRESSURE_STEPS, TABLE
from autofret.chart import Axis, Figure, Panel, Series, titled
from autofret.result import Result


def figures(result: Result) -> list[Figure]:
    """The reduction and K, against depth and against pressure."""
    case, summary = result.case, result.summary
    grid = {name: values.reshape(PRESSURE_STEPS + 1, -1) for name, values in result.table.items()}
    axes = {quantity.name: Axis(quantity.label, quantity.kind) for quantity in TABLE}
    own = {"pressure": case.pipe.pressure, "depth": case.crack.depth, **summary}

    def panel(title: str, x: str, y: str, by: str, parts: Sequence[tuple[int | slice, int | slice]]) -> Panel:
        labels = [axes[by].kind.written(grid[by][at][0], case.output.units, digits=4) for at in parts]
        curves = [Series(label, grid[x][at], grid[y][at]) for label, at in zip(labels, parts, strict=True)]
        return Panel(title, axes[x], axes[y], [*curves, Series("this case", [own[x]], [own[y]], "marker", 6)])

    pressures = [(step, slice(None)) for step in (PRESSURE_STEPS, PRESSURE_STEPS // 2, 0)]
    last = case.output.points - 1
    depths = [(slice(None), place) for place in dict.fromkeys(max(1, last * k // 4) for k in (4, 3, 2, 1))]
    panels = [
        panel("Reduction against depth", "depth", "reduction", "pressure", pressures),
        panel("Reduction against pressure", "pressure", "reduction", "depth", depths),
        panel("K against depth", "depth", "stress_intensity", "pressure", pressures[:2]),
        panel("K against pressure", "pressure", "stress_intensity", "depth", depths),
    ]
    return [Figure("reduction", titled(case.title, "the ring's reduction of the stress intensity"), panels)]
