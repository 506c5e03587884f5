"""A load, release and reload by flow theory, timed against CalculiX at the same accuracy.

Each side's error is measured against its own converged solution, because CalculiX's elasticity is neo-Hookean: the two
converged solutions differ by more than either error. Each side takes the cheapest of its settings that meets the limit.
"""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

import autofret
from autofret.calculators.tube.batches import fractions_of, workpiece_of
from autofret.cylinder.flow.history import History
from scripts.benchmarks import calculix
from scripts.benchmarks.timing import Row, cpu_medians

TUBE = calculix.Case(50, 150, 209000, 0.3, [(1100, 0), (11100, 1)], "kinematic", "closed", [1345, 0, 1400])
YIELD_STRESS = TUBE.table[0][0]
LIMIT = 0.001  # of the yield stress, on the hoop and the axial stress after each step
TARGET = 30
CONVERGED = calculix.Setting(48, 128, 1e-5)
# From the cheapest: elements and increments; elements and step_scale.
THEIR_SETTINGS = sorted(
    ((e, i) for e in (12, 16, 32) for i in (16, 24, 32, 40, 48)), key=lambda pair: pair[0] * pair[1]
)
OUR_SETTINGS = [(elements, scale) for scale in (3, 2, 1.5, 1.25, 1, 0.7) for elements in (32, 48, 64, 96)]


def case_for(tube: calculix.Case, **solver: Any) -> autofret.Case:
    """The same tube and history for autofret."""
    (yield_stress, _), (stress, strain) = tube.table
    curve = {"type": "bilinear", "yield_stress": yield_stress, "plastic_modulus": (stress - yield_stress) / strain}
    material = {"youngs_modulus": tube.E, "poisson_ratio": tube.nu, "curve": curve, "reverse": {"type": tube.hardening}}
    cylinder = {"inner_radius": tube.inner_radius, "outer_radius": tube.outer_radius, "ends": tube.end}
    steps = [{"pressure": pressure} for pressure in tube.pressures]
    return autofret.Case.parse(
        {"cylinder": cylinder, "material": material, "steps": steps, "solver": {"theory": "flow", **solver}}
    )


def _our_stresses(case: autofret.Case) -> np.ndarray:
    """The work that CalculiX does too: the profile after each step."""
    run = History(workpiece_of([case]).tube, fractions_of(case), case.solver.step_scale or 1.0)
    stresses = []
    for pressure in TUBE.pressures:
        run.load("pressure", pressure)
        stresses.append(run.points.stress[1:, 0])
    return np.array(stresses)


def _their_error(steps: Sequence[calculix.Step], converged: Sequence[calculix.Step]) -> float:
    """At the integration points and at the bore."""
    errors = []
    for step, best in zip(steps, converged, strict=True):
        errors += [abs(step.bore[index] - best.bore[index]) for index in (1, 2)]
        for name in ("hoop", "axial"):
            errors.append(np.abs(getattr(step, name) - np.interp(step.r0, best.r0, getattr(best, name))).max())
    return float(max(errors)) / YIELD_STRESS


def _cheapest(settings: Iterable[Any], error: Callable[..., float]) -> tuple[Any, float]:
    for setting in settings:
        if (found := error(*setting)) <= LIMIT:
            return setting, found
    raise RuntimeError("no setting meets the limit on the error")


def measure() -> Iterator[Row]:
    """Times are of the CPU."""
    what, target = "Flow theory against CalculiX: load, release and reload", f"{TARGET} times faster"
    theirs, ours = calculix.solve(TUBE, CONVERGED), _our_stresses(case_for(TUBE, elements=1024, step_scale=0.1))
    setting, their_error = _cheapest(
        THEIR_SETTINGS, lambda *setting: _their_error(calculix.solve(TUBE, calculix.Setting(*setting)), theirs)
    )
    (elements, scale), our_error = _cheapest(
        OUR_SETTINGS,
        lambda n, scale: (
            np.abs(_our_stresses(case_for(TUBE, elements=n, step_scale=scale)) - ours).max() / YIELD_STRESS
        ),
    )
    case = case_for(TUBE, elements=elements, step_scale=scale)
    rounds = [  # in turn, so that both sides meet the same load on the machine
        (
            calculix.benchmark(TUBE, calculix.Setting(*setting), runs=1)["cpu_s"],
            *cpu_medians(5, lambda: _our_stresses(case), lambda: autofret.history(case)),
        )
        for _ in range(7)
    ]
    their_time, our_time, whole_time = map(statistics.median, zip(*rounds, strict=True))
    measured = (
        f"{their_time / our_time:.0f} times: {1e3 * our_time:.1f} ms with an error of {100 * our_error:.3f} % of yield "
        f"({elements} elements, step_scale {scale:g}), against {1e3 * their_time:.0f} ms with "
        f"{100 * their_error:.3f} % ({setting[0]} elements, {setting[1]} increments a step). The whole of `history`, "
        f"with a last release, the elastic limits and the collapse pressure, takes {1e3 * whole_time:.1f} ms"
    )
    yield Row(what, measured, f"{target}, both within {100 * LIMIT:g} % of yield", their_time >= TARGET * our_time)
