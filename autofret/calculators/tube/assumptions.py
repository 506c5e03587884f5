"""The words that follow from a tube's case alone: the assumptions in force, and warnings about the input."""

from __future__ import annotations

from collections.abc import Iterator

from autofret.calculators.tube.case import Case
from autofret.cylinder.ends import MEANINGS
from autofret.units import LENGTH, STRESS

TINY_BORE = 0.05  # [mm], a radius
FITTED_TYPES = ("masing", "tanh")  # reverse rules that flow theory follows by a fitted Chaboche law

_REVERSE_WORDS = {
    "elastic": "no reverse yielding, which overstates the bore's compression",
    "isotropic": "no Bauschinger effect, which overstates the compression of high-strength steel by some 30 %",
    "kinematic": "a range of twice yield, which overstates the compression of high-strength steel by some 30 %",
}


def assumptions(case: Case, released: bool = True) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    cylinder, material, solver, system = case.cylinder, case.material, case.solver, case.output.units

    def radii(inner: float, outer: float) -> str:
        return (
            f"radii {LENGTH.written(inner, system)} and {LENGTH.written(outer, system)}, wall ratio {outer / inner:.4g}"
        )

    yield_stress = round(material.laws()[0].yield_stress, 1)
    ends = f"{cylinder.ends}: {MEANINGS[cylinder.ends]}"
    if cylinder.ends == "plane-stress":
        ends += "; a real tube is open or closed"
    lines = [
        ("tube", radii(cylinder.inner_radius, cylinder.outer_radius)),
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
        if solver.theory == "flow" and material.reverse.type in FITTED_TYPES:
            words += ", by a Chaboche law fitted to it"
        lines.append(("reverse rule", f"{material.reverse.type}: {words}"))
        if case.machining:
            lines.append(("machined to", f"{radii(*case.final_radii())}; residual results describe that wall"))
        if solver.theory == "deformation" and cylinder.ends != "plane-stress":
            theory += "; its residual axial stress may be off by 4 % of yield"
    return (*lines, ("solution", theory))


def case_warnings(case: Case, released: bool = True) -> tuple[str, ...]:
    """The warnings that follow from the input alone."""
    material = case.material
    found = [note] if (note := material.laws()[0].note) else []
    if released and material.reverse_assumed and material.reverse.type == "kinematic":
        found.append(
            "material.reverse is not given, so the kinematic rule is assumed; for a high-strength steel it overstates "
            "the bore's compression by some 30 %. Give reverse data, such as a bauschinger_factor under the masing rule"
        )
    drops = material.reverse.constants.get("modulus_drop") and material.reverse.type in ("isotropic", "kinematic")
    if released and drops and case.solver.theory == "flow":
        found.append("under flow theory this reverse rule keeps its modulus: material.reverse.modulus_drop is ignored")
    if case.steps:
        found.append("[[steps]] are not applied here; autofret history runs them")
    return (*found, *_slips(case))


def _slips(case: Case) -> Iterator[str]:
    """Values that are possible, but more often a slip of units."""
    modulus, constants = case.material.youngs_modulus, case.material.curve.constants
    if modulus < 35_000:
        yield (
            f"material.youngs_modulus = {modulus:g} MPa is below that of any structural metal; if it is in ksi, "
            f'write "{modulus:g} ksi", and give the other stresses their unit too'
        )
    for key in ("plastic_modulus", "tangent_modulus"):
        if 0.5 <= (slope := constants.get(key, 0)) <= 30:
            yield f'material.curve.{key} = {slope:g} MPa is almost nothing; if it is in GPa, write "{slope:g} GPa"'
    if (last := constants.get("plastic_strain", [0])[-1]) > 2:
        yield f'material.curve.plastic_strain ends at {100 * last:g} %; if it is in per cent, write "{last:g} %"'
    if case.cylinder.inner_radius < TINY_BORE:
        yield (
            f"cylinder.inner_radius is below {TINY_BORE:g} mm; if the sizes are in metres, give their unit, "
            'as in "0.01 m"'
        )
