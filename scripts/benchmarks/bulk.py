"""The questions that are asked in bulk, each against a plain one: as ratios of CPU time, taken in turn."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import autofret
from scripts.benchmarks.timing import Row, cpu_medians

TUBE = {
    "cylinder": {"inner_radius": 10, "wall_ratio": 2.5, "ends": "closed"},
    "material": {"name": "A723-1130"},
    "autofrettage": {"overstrain": 0.6},
    "service": {"pressure": 400},
}
ROWS, OPTIMA = 4096, 512
_WALLS = "cylinder.wall_ratio"


def _ratio(what: str, seconds: float, base: float, most: float) -> Row:
    return Row(what, f"{1e3 * seconds:.3g} ms: {seconds / base:.3g} times", f"at most {most:g}", seconds <= most * base)


def measure() -> Iterator[Row]:
    walls, steels, optima = cpu_medians(
        3,
        partial(autofret.study, TUBE, {_WALLS: f"1.5:3:{ROWS}"}),
        partial(autofret.study, TUBE, {"material.curve.yield_stress": "normal(1130,30)"}, samples=ROWS),
        partial(autofret.study, TUBE, {_WALLS: f"1.5:3:{OPTIMA}"}, command="optimal-pressure"),
    )
    yield _ratio("a study's row of `optimal-pressure`, over a row of `unload`", optima / OPTIMA, walls / ROWS, 50)
    yield _ratio("a row with a random material, over a row with another wall", steels / ROWS, walls / ROWS, 1.3)
    plain = autofret.Case.parse(TUBE)
    flow = plain.with_settings({"solver.theory": "flow"})
    runs = partial(autofret.unload, plain), partial(autofret.unload, flow), partial(autofret.optimal_pressure, flow)
    deformation, unload, optimum = cpu_medians(7, *runs)
    yield _ratio("`unload` by flow theory, over deformation theory", unload, deformation, 15)
    yield _ratio(
        "`optimal-pressure` by flow theory, over that `unload` by deformation theory", optimum, deformation, 100
    )
