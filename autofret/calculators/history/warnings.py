"""The words that go with a history's numbers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from autofret.calculators.tube.assumptions import assumptions
from autofret.calculators.tube.batches import workpiece_of
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.warnings import LARGE_STRAIN, missing_reverse_data, stand_in_law, strain_not_small
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.flow.history import ALTERNATING, RATCHETING, History
from autofret.cylinder.flow.stand_in import fit_stresses, needs_stand_in
from autofret.cylinder.wall import default_elements
from autofret.materials.flow.kinematic import KinematicPoints
from autofret.materials.flow.stand_in import StandInPoints
from autofret.materials.stress import split
from autofret.numerics import column

_OUTCOMES = {
    ALTERNATING: "does not shake down: it yields back and forth, by a plastic strain of {plastic_strain_range:.2g} "
    "each way, so expect low-cycle fatigue",
    RATCHETING: "does not shake down: it ratchets, and the bore's strain grows by {ratchet_strain:.2g} a cycle",
}


def history_assumptions(case: Case) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    lines = assumptions(case.model_copy(update={"machining": None}))
    if any(step.heat_treatment for step in case.steps or ()):
        lines += (("heat treatment", "ideal: it restores the virgin yield surface and relaxes no stress"),)
    return lines


def released_first(step: int, pressure: float) -> Caution:
    return Caution(
        "released-first", f"step {step} cannot be done under pressure, so {pressure:g} MPa is released first"
    )


def history_warnings(case: Case, run: History, rows: Sequence[Mapping[str, Any]]) -> Iterator[Caution]:
    """`run` has come to its end, and `rows` are those of the table."""
    yield from case_warnings(case.model_copy(update={"steps": None}))
    unused = " or ".join(f"[{name}]" for name in ("autofrettage", "machining", "service") if getattr(case, name))
    if case.steps and unused:
        yield Caution("unused-tables", f"history follows the [[steps]] alone, and does not apply {unused}")
    if needs_stand_in(case.material.laws()[1]):
        yield _stand_in(_loaded_once(case, run))
    elif case.material.reverse_assumed:
        yield from (warning for _, warning in missing_reverse_data([case], _loaded_once(case, run)))
    for row in rows:
        if row["cycling"] in _OUTCOMES:
            yield Caution("no-shakedown", f"step {row['step']}: the tube {_OUTCOMES[row['cycling']].format(**row)}")
    if run.passed_maximum:
        yield Caution(
            "passed-maximum",
            "the history passes a maximum of the pressure, where the tube bulges suddenly or collapses; check the bore "
            "strain, and lower the load",
        )
    points, strain = run.points, max(row["bore_strain"] for row in rows)
    if not run.stage.state.wall.finite and strain > LARGE_STRAIN:
        yield strain_not_small(strain)
    # A law with closed loops reads its curve by the largest strain, and the others by the sum of all.
    reached = max(split(points.strain)[2].max(), 2 / 3**0.5 * strain)
    if not isinstance(points, KinematicPoints | StandInPoints):
        reached = max(reached, points.accumulated.max())
    if reached > points.curve.last_strain:
        yield Caution(
            "past-curve-end",
            f"the bore's strain adds up to {100 * reached:.3g} %, past the end of material.curve at "
            f"{100 * points.curve.last_strain:.3g} %; the data say nothing of the hardening from there",
        )
    usual = default_elements(case.cylinder.wall_ratio, case.cylinder.ends)
    if 2 * case.elements < usual or (case.solver.step_scale or 1) > 4:
        yield Caution(
            "coarse-mesh",
            f"the mesh or the steps are far coarser than usual ({usual} elements, solver.step_scale = 1); "
            "refine them to see the error",
        )


def _loaded_once(case: Case, run: History) -> Autofrettage:
    """A law is judged where deformation theory holds: on the new tube, under the highest load and released."""
    workpiece = workpiece_of([case.model_copy(update={"machining": None})])
    autofrettage = Autofrettage(workpiece, "pressure", column(run.highest_pressure))
    if autofrettage.load_errors or run.passed_maximum:
        return Autofrettage(workpiece, "bore_strain", column(run.highest_bore_strain))
    return autofrettage


def _stand_in(autofrettage: Autofrettage) -> Caution:
    fitted, own = (stress.item() for stress in fit_stresses(autofrettage))
    where = f"after one loading to {autofrettage.loaded.state.pressure.item():.1f} MPa"
    more = ". The rule knows one reversal only: later cycles repeat that loop, and show no ratcheting or softening"
    return stand_in_law(fitted, own, where, more)
