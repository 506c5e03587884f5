"""From validated cases to batches for the mechanics."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from autofret.calculators.tube.case import LOAD_KEYS, Case
from autofret.cylinder.autofrettage import Cycle, Process
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.errors import CaseError
from autofret.materials.curves import Curve
from autofret.materials.reverse import ReverseRule
from autofret.numerics import Array, Rows, blocks, column

Laws = tuple[Curve, ReverseRule]
NOT_SOLVED = ("crack", "steps", "sweep", "optimum")  # tables that play no part in one load and release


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
        from autofret.cylinder.variable_parameters import VariableParameters

        return VariableParameters()
    if case.solver.theory == "flow":
        from autofret.cylinder.flow.method import FlowTheory

        return FlowTheory(case.solver.step_scale or 1.0)
    return Method()


def laws_for(case: Case) -> Laws:
    """The material's laws, in the form that the case's theory takes."""
    if case.solver.theory == "flow":
        from autofret.calculators.tube.stand_in import flow_laws

        return flow_laws(*case.material.laws())
    return case.material.laws()


def process_for(cases: Sequence[Case], laws: Sequence[Laws] | None = None) -> Process:
    """The batch of cases that `batches` has put together, or of one case."""
    first = cases[0]
    curves, rules = zip(*(laws or [laws_for(case) for case in cases]), strict=True)

    def wall(radii: Sequence[tuple[float, float]]) -> Wall:
        inner, outer = map(column, zip(*radii, strict=True))
        return Wall(inner, outer, first.elements, first.cylinder.ends, first.solver.strain == "finite")

    whole = wall([(case.cylinder.inner_radius, case.cylinder.outer_radius) for case in cases])
    return Process(
        Tube(whole, Curve.stack(curves), ReverseRule.stack(rules)),
        method_for(first),
        wall([case.final_radii() for case in cases]) if first.machining else None,
        column([case.service.pressure for case in cases if case.service]) if first.service else None,
    )


def target_of(case: Case) -> tuple[str, float]:
    """The measure of a case's load, and its value."""
    if case.autofrettage is None:
        raise CaseError(f"autofrettage: is missing; add the [autofrettage] table with one of: {', '.join(LOAD_KEYS)}")
    return case.autofrettage.target()


def fractions_of(case: Case) -> Array:
    """Where a case's profile lies in the wall."""
    return np.linspace(0, 1, case.output.points)


def cycle_for(case: Case) -> Cycle:
    """One case under its own load."""
    require_tube(case)
    measure, target = target_of(case)
    return Cycle(process_for([case]), measure, column(target), fractions_of(case))


def batches(cases: Sequence[Case]) -> Iterator[tuple[Rows, Cycle]]:
    """Cases that differ only in their numbers, loaded together. Those without a load are left out."""
    known: dict[Hashable, tuple[Laws, Hashable]] = {}
    groups: dict[tuple[Hashable, ...], list[tuple[int, Laws, float]]] = {}
    for row, case in enumerate(cases):
        if case.autofrettage is None:
            continue
        if (material := (id(case.material), case.solver.theory, case.solver.step_scale)) not in known:
            laws = laws_for(case)
            known[material] = laws, (*(law.structure() for law in laws), case.solver.step_scale)
        laws, structure = known[material]
        (measure, target), solver = case.autofrettage.target(), case.solver
        stages = case.machining is None, case.service is None
        key = measure, case.elements, case.cylinder.ends, structure, stages, solver.theory, solver.method, solver.strain
        groups.setdefault(key, []).append((row, laws, target))
    for members in groups.values():
        first = cases[members[0][0]]
        for block in blocks(np.arange(len(members)), first.elements):
            rows, materials, targets = zip(*members[block[0] : block[-1] + 1], strict=True)
            process = process_for([cases[row] for row in rows], materials)
            yield np.array(rows), Cycle(process, target_of(first)[0], column(targets))
