"""The figures of a tube with a cross-bore."""

import math
from collections.abc import Mapping, Sequence

from autofret.chart import Axis, Band, Field, Figure, Panel, Series, titled
from autofret.result import Result
from autofret.units import LENGTH, STRESS


def in_plane(result: Result) -> Figure:
    """The residual hoop stress in the plane that holds both axes. The bore is at the bottom, the hole at the left."""
    plane = result.tables["plane"]
    count = math.isqrt(len(plane.along_hole))
    stress = plane.residual_hoop_stress.reshape(count, count)
    field = Field(STRESS, plane.along_tube[:count], plane.along_hole[::count], stress, "edge of the compression")
    corner = Series("corner", [0], [0], "marker", 2)
    axes = Axis("along the bore, from the hole's wall", LENGTH), Axis("along the hole, from the bore", LENGTH)
    title = titled(result.case.title, "residual hoop stress in the crack's plane")
    return Figure("plane", title, [Panel("", *axes, [corner], field=field)])


def along_path(result: Result) -> Figure:
    """The hoop stresses along the corner's bisector."""
    path = result.profile
    labels = {"hoop_stress": "under pressure", "residual_hoop_stress": "residual", "service_hoop_stress": "in service"}
    series = [Series(label, path.depth, path[name]) for name, label in labels.items() if name in path]
    bands = [Band("residual compression", 0, result.summary.compressive_depth)]
    panel = Panel("", Axis("depth from the corner, at 45°", LENGTH), Axis("hoop stress", STRESS), series, bands)
    return Figure("path", titled(result.case.title, "stresses along the corner's bisector"), [panel])


def against_pressure(result: Result, rows: Sequence[Mapping[str, float]]) -> Figure:
    """`rows` are the summaries at rising pressures."""
    summary, pressure, axis = result.summary, [row["pressure"] for row in rows], Axis("autofrettage pressure", STRESS)

    def curve(label: str, name: str) -> Series:
        return Series(label, pressure, [row[name] for row in rows])

    def mark(name: str) -> Series:
        return Series("this autofrettage", [summary.pressure], [summary[name]], "marker", 2)

    limits = [curve("arrest pressure", "arrest_pressure"), curve("elastic limit", "elastic_pressure_limit")]
    if service := summary.get("service_pressure"):
        limits.append(Series("service pressure", [pressure[0], pressure[-1]], [service, service], "dashed", 6))
    corner = [curve("after release", "corner_residual_hoop_stress"), mark("corner_residual_hoop_stress")]
    panels = [
        Panel("What the corner stands in service", axis, Axis("pressure", STRESS), [*limits, mark("arrest_pressure")]),
        Panel("Corner", axis, Axis("residual hoop stress", STRESS), corner),
    ]
    return Figure("arrest", titled(result.case.title, "arrest against the autofrettage pressure"), panels)
