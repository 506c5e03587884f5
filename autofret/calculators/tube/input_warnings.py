"""The warnings that follow from a tube's case alone."""

from collections.abc import Iterator

from autofret.calculators.tube.case import Case
from autofret.case.material import Material
from autofret.cautions import Caution
from autofret.cylinder.burst import THIN_WALL

TINY_BORE = 0.05  # [mm], a radius
HIGH_STRENGTH = 600.0  # [MPa], a proof stress
HOPEFUL_RATIOS = 0.5, 0.75  # of the reverse proof stress to the peak: in a high-strength steel, and in any metal


def case_warnings(case: Case, released: bool = True) -> Iterator[Caution]:
    """Those that follow from the input alone."""
    material, reverse = case.material, case.material.reverse
    yield from unseen_cross_bore(case)
    if note := material.laws()[0].note:
        yield note
    if released and "bauschinger_factor" in reverse.constants:
        yield from _hopeful_reverse(material)
    if material.yield_criterion not in (None, "von-mises"):
        yield from criterion_warnings(case, material.yield_criterion)
    keeps_modulus = case.solver.theory == "flow" and reverse.type in ("isotropic", "kinematic")
    if released and keeps_modulus and reverse.constants.get("modulus_drop"):
        yield Caution(
            "unused-modulus-drop",
            "under flow theory this reverse rule keeps its modulus: material.reverse.modulus_drop is ignored",
        )
    if case.steps:
        yield Caution("unused-steps", "[[steps]] are not applied here; autofret history runs them")
    yield from _slips_of_units(case)


def unseen_cross_bore(case: Case) -> Iterator[Caution]:
    if case.cross_bore:
        yield Caution(
            "unseen-cross-bore",
            "this result is the plain tube's. It does not see [cross_bore], which lowers the collapse pressure and "
            "about triples the stress at its corner; use autofret cross-bore, or optimal-pressure --criterion arrest",
        )


def _hopeful_reverse(material: Material) -> Iterator[Caution]:
    ratio, factor = material.reverse_proof_ratio(), material.reverse.constants["bauschinger_factor"]
    if ratio > HOPEFUL_RATIOS[0 if material.proof_stress() > HIGH_STRENGTH else 1]:
        yield Caution(
            "hopeful-reverse",
            f"material.reverse.bauschinger_factor = {factor:g} implies a reverse 0.2 % proof stress of {ratio:.2f} "
            "times the peak stress, where quenched and tempered steels have about 0.45; that would overstate the "
            "compression, and the life greatly. If it is a laboratory's ratio, give it as reverse_proof_ratio",
        )


def criterion_warnings(case: Case, criterion: str | None) -> Iterator[Caution]:
    """Rescaling the curves gives another yield criterion exactly in shear only."""
    ends = case.cylinder.ends
    if ends == "plane-stress" or (ends == "open" and case.cylinder.wall_ratio < THIN_WALL):
        yield Caution(
            "criterion-outside-shear",
            f"the {criterion} criterion is exact in shear only. With {ends} ends this wall is nearer to tension, where "
            "it understates the strength; use von-mises",
        )


def _slips_of_units(case: Case) -> Iterator[Caution]:
    """Values that are possible, but more often a slip."""
    modulus, constants = case.material.youngs_modulus, case.material.curve.constants
    if modulus < 35_000:
        yield Caution(
            "low-modulus",
            f"material.youngs_modulus = {modulus:g} MPa is below that of any structural metal; if it is in ksi, "
            f'write "{modulus:g} ksi", and give the other stresses their unit too',
        )
    for key in ("plastic_modulus", "tangent_modulus"):
        if 0.5 <= (slope := constants.get(key, 0)) <= 30:
            words = f'material.curve.{key} = {slope:g} MPa is almost nothing; if it is in GPa, write "{slope:g} GPa"'
            yield Caution("low-hardening", words)
    if (last := constants.get("plastic_strain", [0])[-1]) > 2:
        words = f'material.curve.plastic_strain ends at {100 * last:g} %; if it is in per cent, write "{last:g} %"'
        yield Caution("huge-plastic-strain", words)
    if case.cylinder.inner_radius < TINY_BORE:
        yield Caution(
            "tiny-bore",
            f"cylinder.inner_radius is below {TINY_BORE:g} mm; if the sizes are in metres, give their unit, "
            'as in "0.01 m"',
        )
