"""The figure of `compare`."""

from autofret.calculators.tube.figures import RADIUS
from autofret.chart import Axis, Figure, Panel, Series, titled
from autofret.result import Result
from autofret.units import STRESS


def figures(result: Result) -> list[Figure]:
    """Each method's stresses, and how far they are from Newton's."""
    profile = result.profile
    chosen = {method: profile.method == method for method in dict.fromkeys(profile.method.tolist())}

    def panel(title: str, name: str, less_newton: bool = False) -> Panel:
        base = profile[name][chosen["newton"]] * less_newton
        series = [
            Series(method, profile.radius[rows], profile[name][rows] - base, "dashed" if place % 2 else "line", place)
            for place, (method, rows) in enumerate(chosen.items())
        ]
        return Panel(title, RADIUS, Axis("difference" if less_newton else "stress", STRESS), series)

    panels = [
        panel("Residual hoop stress", "residual_hoop_stress"),
        panel("Residual hoop stress, less Newton's", "residual_hoop_stress", less_newton=True),
        panel("Residual axial stress", "residual_axial_stress"),
        panel("Hoop stress under pressure", "hoop_stress"),
    ]
    return [Figure("methods", titled(result.case.title, "what each simplification costs"), panels)]
