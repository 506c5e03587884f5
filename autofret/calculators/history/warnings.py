"""The words that go with a history's numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from autofret.calculators.tube import assumptions as notes
from autofret.calculators.tube import warnings as doubts
from autofret.calculators.tube.batches import process_for
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.stand_in import fit_stresses, fit_warning
from autofret.cylinder.autofrettage import Cycle
from autofret.cylinder.flow.history import ALTERNATING, RATCHETING, History
from autofret.cylinder.wall import default_elements
from autofret.materials.flow.kinematic import KinematicPoints
from autofret.materials.stress import split
from autofret.numerics import column

_OUTCOMES = {
    ALTERNATING: "does not shake down: it yields back and forth, by a plastic strain of {plastic_strain_range:.2g} "
    "each way, so expect low-cycle fatigue",
    RATCHETING: "does not shake down: it ratchets, and the bore's strain grows by {ratchet_strain:.2g} a cycle",
}


def assumptions(case: Case) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    lines = notes.assumptions(case.model_copy(update={"machining": None}))
    if any(step.heat_treatment for step in case.steps or ()):
        lines += (("heat treatment", "ideal: it restores the virgin yield surface and relaxes no stress"),)
    return lines


def warnings(case: Case, run: History, rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """`run` has come to its end, and `rows` are those of the table."""
    found = list(notes.case_warnings(case.model_copy(update={"steps": None})))
    unused = [f"[{name}]" for name in ("autofrettage", "machining", "service") if getattr(case, name)]
    if case.steps and unused:
        found.append(f"history follows the [[steps]] alone, and does not apply {' or '.join(unused)}")
    if case.material.reverse.type in notes.FITTED_TYPES:
        found.append(_fit_warning(case, run, rows))
    for row in rows:
        if row["cycling"] in _OUTCOMES:
            found.append(f"step {row['step']}: the tube {_OUTCOMES[row['cycling']].format(**row)}")
    if run.passed_maximum:
        found.append(
            "the history passes a maximum of the pressure, where the tube bulges suddenly or collapses; check the bore "
            "strain, and lower the load"
        )
    points, strain = run.points, max(row["bore_strain"] for row in rows)
    if not run.stage.state.wall.finite and strain > doubts.LARGE_STRAIN:
        found.append(f'the bore strain of {100 * strain:.3g} % is not small; use solver.strain = "finite"')
    # Kinematic hardening reads its curve by the largest strain, and the other laws by the sum of all.
    reached = max(split(points.strain)[2].max(), 2 / 3**0.5 * strain)
    if not isinstance(points, KinematicPoints):
        reached = max(reached, points.accumulated.max())
    if reached > points.curve.last_strain:
        found.append(
            f"the bore's strain adds up to {100 * reached:.3g} %, past the end of material.curve at "
            f"{100 * points.curve.last_strain:.3g} %; the data say nothing of the hardening from there"
        )
    usual = default_elements(case.cylinder.wall_ratio, case.cylinder.ends)
    if 2 * case.elements < usual or (case.solver.step_scale or 1) > 4:
        found.append(
            f"the mesh or the steps are far coarser than usual ({usual} elements, solver.step_scale = 1); "
            "refine them to see the error"
        )
    return found


def _fit_warning(case: Case, run: History, rows: Sequence[Mapping[str, Any]]) -> str:
    """The fit is judged where deformation theory holds: on the new tube, loaded once and released."""
    process = process_for([case.model_copy(update={"machining": None})])
    cycle = Cycle(process, "pressure", column(run.highest_pressure))
    if cycle.errors or run.passed_maximum:
        cycle = Cycle(process, "bore_strain", column(max(row["bore_strain"] for row in rows)))
    fitted, own = (stress.item() for stress in fit_stresses(cycle))
    where = f"after one loading to {cycle.loaded.state.pressure.item():.1f} MPa"
    return fit_warning(fitted, own, where) + ". The fit knows one reversal only: later plastic cycles are an estimate"
