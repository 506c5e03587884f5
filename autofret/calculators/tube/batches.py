"""From validated cases to batches for the mechanics."""

import functools
from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np

from autofret.calculators.tube.case import MEASURES, AutofrettageTable, Case
from autofret.calculators.tube.geometry import Finishing
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.flow.method import FlowTheory
from autofret.cylinder.flow.stand_in import flow_laws
from autofret.cylinder.method import Method
from autofret.cylinder.permanent_set import SETS, loaded_to
from autofret.cylinder.tube import Tube
from autofret.cylinder.variable_parameters import VariableParameters
from autofret.cylinder.wall import Wall
from autofret.errors import CaseError, raise_first
from autofret.materials.curves import Curve
from autofret.materials.reverse import ReverseRule
from autofret.numerics import Array, Rows, blocks, column

Laws = tuple[Curve, ReverseRule]
NO_LOAD = f"autofrettage: is missing; add the [autofrettage] table with one of: {', '.join(MEASURES)}"
# The tables that play no part in one load and release.
NOT_SOLVED = ("crack", "outer_crack", "cross_bore", "steps", "sweep", "optimum")


def require_tube(case: object) -> None:
    """Refuse, from Python, what is not the case of a tube with a material."""
    if not isinstance(case, Case):
        raise CaseError(
            f"give the case of a tube, not a {type(case).__name__}; autofret.read_case(path) and "
            "autofret.Case.parse(mapping) make one"
        )
    if case.material is None:  # a case of `life` with a measured stress
        raise CaseError("material: is missing; this calculator needs the [material] table, not a [residual_stress]")


def method_for(case: Case) -> Method:
    """The theory and the method of solution that a case asks for."""
    if case.solver.method == "variable-parameters":
        return VariableParameters()
    if case.solver.theory == "flow":
        return FlowTheory(case.solver.step_scale or 1.0)
    return Method()


def laws_for(case: Case) -> Laws:
    """The material's laws, in the form that the case's theory takes."""
    if case.solver.theory == "flow":
        return flow_laws(*case.material.laws())
    return case.material.laws()


def workpiece_of(cases: Sequence[Case], laws: Sequence[Laws] | None = None, service: bool = True) -> Workpiece:
    """The batch of cases that `batches` has put together, or of one case. Without `service`, it has none."""
    first = cases[0]
    laws = laws or [laws_for(case) for case in cases]
    curves, rules = zip(*laws, strict=True)

    def wall(radii: Sequence[tuple[float, float]]) -> Wall:
        inner, outer = map(column, zip(*radii, strict=True))
        return Wall(inner, outer, first.elements, first.cylinder.ends, first.solver.strain == "finite")

    sizes = [(case.cylinder.inner_radius, case.cylinder.outer_radius) for case in cases]
    tube = Tube(wall(sizes), Curve.stack(curves), ReverseRule.stack(rules))
    distinct: dict[Hashable, int] = {}  # tubes that are the same share their collapse
    tube.identity = np.array([[distinct.setdefault(one, len(distinct))] for one in zip(sizes, laws, strict=True)])
    workpiece = Workpiece(tube, method_for(first))
    if first.machining:
        workpiece.machined = wall([case.final_radii() for case in cases])
        if first.machining.drawn:
            workpiece.finished = np.array([case.machining.drawn for case in cases if case.machining])
    if first.service and service:
        workpiece.service = column([case.service.pressure for case in cases if case.service])
    if first.material.yield_criterion not in (None, "von-mises"):
        workpiece.von_mises = Curve.stack([case.material.laws("von-mises")[0] for case in cases])
    return workpiece


def target_of(case: Case) -> tuple[str, float]:
    """The measure of a case's load, and its value."""
    if case.autofrettage is None:
        raise CaseError(NO_LOAD)
    return case.autofrettage.target()


def fractions_of(case: Case) -> Array:
    """Where a case's profile lies in the wall."""
    return np.linspace(0, 1, case.output.points)


def autofrettage_of(case: Case) -> Autofrettage:
    """One case under its own load. Raises `NoSolutionError` if the tube cannot be brought to it."""
    require_tube(case)
    measure, target = target_of(case)
    autofrettage = loaded_to(workpiece_of([case]), measure, column(target), fractions_of(case))
    raise_first(autofrettage.load_errors)
    return autofrettage


def in_plain_terms(case: Case) -> Case:
    """The same case, with a bore strain for a permanent set, and undeformed radii for finished sizes."""
    is_set, is_drawn = target_of(case)[0] in SETS, bool(case.machining and case.machining.drawn)
    if not (is_set or is_drawn):
        return case
    autofrettage = autofrettage_of(case)
    raise_first(autofrettage.release_errors)
    inner, outer = autofrettage.final_wall.surfaces[0].tolist()
    load = AutofrettageTable(bore_strain=autofrettage.target.item()) if is_set else case.autofrettage
    machining = Finishing(inner_radius=inner, outer_radius=outer) if is_drawn else case.machining
    return case.model_copy(update={"autofrettage": load, "machining": machining})


def workpieces(
    cases: Mapping[int, Case], kinds: Mapping[int, Hashable], service: bool = True
) -> Iterator[tuple[Rows, Workpiece]]:
    """Cases by their rows. Those of one of the `kinds` that differ only in their numbers are put together."""
    structure = functools.cache(lambda law: law.structure())
    groups: dict[tuple[Hashable, ...], list[tuple[int, Laws]]] = {}
    for row, case in cases.items():
        laws, solver = laws_for(case), case.solver
        stages = bool(case.machining.drawn) if case.machining else None, case.service is None
        method = solver.theory, solver.method, solver.strain, solver.step_scale, case.material.yield_criterion
        key = kinds[row], case.elements, case.cylinder.ends, *map(structure, laws), stages, method
        groups.setdefault(key, []).append((row, laws))
    for members in groups.values():
        for block in blocks(np.arange(len(members)), cases[members[0][0]].elements):
            rows, materials = zip(*members[block[0] : block[-1] + 1], strict=True)
            yield np.array(rows), workpiece_of([cases[row] for row in rows], materials, service)


def batches(cases: Mapping[int, Case], service: bool = True) -> Iterator[tuple[Rows, Autofrettage]]:
    """The same for cases with a load, which they are brought to."""
    loads = {row: target_of(case) for row, case in cases.items()}
    for rows, workpiece in workpieces(cases, {row: measure for row, (measure, _) in loads.items()}, service):
        yield rows, loaded_to(workpiece, loads[rows[0]][0], column([loads[row][1] for row in rows.tolist()]))
