"""The words that follow from a tube's case alone: the assumptions in force."""

from autofret.calculators.tube.case import Case
from autofret.cylinder.ends import MEANINGS
from autofret.cylinder.flow.stand_in import needs_stand_in
from autofret.units import LENGTH, STRESS, System

_REVERSE_WORDS = {
    "elastic": "no reverse yielding, which overstates the bore's compression",
    "isotropic": "no Bauschinger effect, which overstates the compression of high-strength steel by some 30 %",
    "kinematic": "a range of twice yield, which overstates the compression of high-strength steel by some 30 %",
}


def radii(inner: float, outer: float, system: System) -> str:
    """A wall in words."""
    return f"radii {LENGTH.written(inner, system)} and {LENGTH.written(outer, system)}, wall ratio {outer / inner:.4g}"


def assumptions(case: Case, released: bool = True) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    cylinder, material, solver, system = case.cylinder, case.material, case.solver, case.output.units
    yield_stress = round(material.laws()[0].yield_stress, 1)
    ends = f"{cylinder.ends}: {MEANINGS[cylinder.ends]}"
    if cylinder.ends == "plane-stress":
        ends += "; a real tube is open or closed"
    lines = [
        ("tube", radii(cylinder.inner_radius, cylinder.outer_radius, system)),
        ("ends", ends),
        (
            "material",
            f"{material.label()}; {material.curve.type} curve, yield {STRESS.written(yield_stress, system)}, "
            f"E {STRESS.written(material.youngs_modulus, system)}",
        ),
    ]
    theory = f"{solver.theory} theory, {solver.strain} strain, {solver.method}, {case.elements} elements"
    if released:
        words = _REVERSE_WORDS.get(material.reverse.type, "with the Bauschinger effect")
        if solver.theory == "flow" and needs_stand_in(material.laws()[1]):
            words += ", by a Chaboche law fitted to it"
        lines.append(("reverse rule", f"{material.reverse.type}: {words}"))
        if case.machining:
            lines.append(("machined to", f"{radii(*case.final_radii(), system)}; residual results describe that wall"))
        if solver.theory == "deformation" and cylinder.ends != "plane-stress":
            theory += "; its residual axial stress may be off by 4 % of yield"
    return (*lines, ("solution", theory))
