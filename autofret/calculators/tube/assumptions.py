"""The words that follow from a tube's case alone: the assumptions in force."""

import math

from autofret.calculators.tube.case import Case
from autofret.case.material import Material
from autofret.cylinder.ends import MEANINGS
from autofret.cylinder.flow.stand_in import needs_stand_in
from autofret.materials.rescaling import YIELD_CRITERIA
from autofret.units import LENGTH, STRESS, System

_REVERSE_WORDS = {
    "elastic": "no reverse yielding, which overstates the bore's compression",
    "isotropic": "no Bauschinger effect, which overstates the compression of high-strength steel by some 30 %",
    "kinematic": "a range of twice yield, which overstates the compression of high-strength steel by some 30 %",
}


def sizes(case: Case, inner: float, outer: float) -> str:
    """A wall in words: in diameters, if the case gave them."""
    word, factor = ("diameters", 2) if case.output.sizes == "diameters" else ("radii", 1)
    first, second = (LENGTH.written(factor * radius, case.output.units) for radius in (inner, outer))
    return f"{word} {first} and {second}, wall ratio {outer / inner:.4g}"


def assumptions(case: Case, released: bool = True) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    cylinder, material, solver = case.cylinder, case.material, case.solver
    ends = f"{cylinder.ends}: {MEANINGS[cylinder.ends]}"
    if cylinder.ends == "plane-stress":
        ends += "; a real tube is open or closed"
    lines = [("tube", sizes(case, cylinder.inner_radius, cylinder.outer_radius)), ("ends", ends)]
    lines.append(("material", _material(material, case.output.units)))
    if (criterion := material.yield_criterion or "von-mises") != "von-mises":
        lines.append(("yielding", f"{criterion}: the curves are rescaled by {YIELD_CRITERIA[criterion]:.4f}"))
    theory = f"{solver.theory} theory, {solver.strain} strain, {solver.method}, {case.elements} elements"
    if released:
        lines.append(("reverse rule", _reverse(material, solver.theory)))
        if case.machining:
            wall = "its finished sizes" if case.machining.drawn else sizes(case, *case.final_radii())
            lines.append(("machined to", f"{wall}; residual results describe that wall"))
        if solver.theory == "deformation" and cylinder.ends != "plane-stress":
            theory += "; its residual axial stress may be off by 4 % of yield"
    return (*lines, ("solution", theory))


def _material(material: Material, system: System) -> str:
    """As the user gave it. A certificate has no yield stress: that of its curve is our estimate."""
    curve = material.model_copy(update={"strength_scale": None}).laws("von-mises")[0]
    given, start = material.curve.constants, STRESS.written(curve.yield_stress, system, 5)
    strengths = f"yield {start}"
    if curve.ASSUMED_KNEE:
        proof, tensile = (STRESS.written(given[key], system, 5) for key in ("proof_stress", "tensile_strength"))
        elongation = f", Agt {100 * given['uniform_elongation']:.4g} %" if "uniform_elongation" in given else ""
        estimate = STRESS.written(curve.yield_stress, system, 4)
        strengths = f"Rp0.2 {proof}, Rm {tensile}{elongation}, estimated proportional limit {estimate}"
    modulus = STRESS.written(material.youngs_modulus, system)
    words = f"{material.label()}; {material.curve.type} curve, {strengths}, E {modulus}"
    return words + (f"; every stress times {material.strength_scale:.4g}" if material.strength_scale else "")


def _reverse(material: Material, theory: str) -> str:
    given = material.reverse.constants
    words = f"{material.reverse.type}: {_REVERSE_WORDS.get(material.reverse.type, 'with the Bauschinger effect')}"
    if "bauschinger_factor" in given:
        words += f", a factor of {given['bauschinger_factor']:g} at the proportional limit"
    if "prestrain" in given:
        words += f", from a ratio of {given['reverse_proof_ratio']:g} at {100 * given['prestrain']:g} %"
    if theory == "flow" and needs_stand_in(material.laws()[1]):
        words += ", by a law that stands in for it"
    ratio = material.reverse_proof_ratio()
    return words + (f"; reverse proof ratio {ratio:.3f} at 2 % prestrain" if math.isfinite(ratio) else "")
