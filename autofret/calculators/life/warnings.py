"""The warnings of a life: one for all that can make it too hopeful."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from autofret.calculators.life.case import PREFIXES, Checked, Flaw
from autofret.calculators.life.input_warnings import input_warnings
from autofret.case.material import proof_stress_of
from autofret.cautions import Caution
from autofret.cracks.crack import DEEPEST_POINT
from autofret.cracks.growth import ARREST, Growth
from autofret.cracks.laws import ASME_STEELS
from autofret.numerics import quietly

SMALL_REMAINDER = 0.2  # of the pressure's K; then an error of 5 % in the residual stress moves K by 20 %
HIGH_RATIO = 0.5  # of the lowest K to the highest
NEGATIVE_RATIO = -1e-6  # beyond rounding
SHORT_CRACK = 0.5  # [mm]
GROWN_BORE = 0.02  # of its radius
PLASTIC_LOAD_RATIO = 0.5  # above it, plasticity adds to the effect of a tensile residual stress
DEEP, ROUND = 0.4, 0.5  # a/t and a/c, above both of which the highest K may lie between the two points
OUTGROWS = 1.1  # the length's relative growth over the depth's
_SAMPLES = 16  # sizes on a flaw's way


class _Signs(NamedTuple):
    """What one flaw meets on its way; for an arrest, the first three are of its start."""

    remainder: float  # the least share of the pressure's K that the residual stress leaves at the deepest point
    lowest_ratio: float  # the least stress ratio of any cycle
    lengthens: bool  # whether the length would grow faster than the depth, each for its size
    first_ratio: float  # the highest stress ratio at the start
    final_residual: float  # the highest K of the residual stress
    final_reference_stress: float
    deep_share: float  # of a surface flaw's cycles, those beyond the depth `DEEP`


def life_warnings(
    cases: Sequence[Checked], growths: Sequence[Growth], values: Mapping[str, Any]
) -> list[list[Caution]]:
    """For each case of a batch. `values` holds its summary's, shaped (cases,)."""
    rows = zip(*(column.tolist() for column in values.values()), strict=True)
    found = []
    for checked, row, *signs in zip(cases, rows, *map(_signs, growths), strict=True):
        summary = dict(zip(values, row, strict=True))
        warnings = [*input_warnings(checked), *_tube_warnings(checked, summary)]
        for flaw, own in zip(checked.flaws, signs, strict=True):
            more = [*_stop_warnings(checked, flaw, summary, own), *_growth_warnings(flaw, own)]
            more += _failure_warnings(checked, flaw, summary, own)
            warnings += [one.about(f"the {flaw.side} flaw") for one in more] if checked.case.outer_crack else more
        found.append(warnings)
    return found


@quietly
def _signs(growth: Growth) -> list[_Signs]:
    front, life, rows, start = growth.front, growth.life, growth.rows, growth.start.depth
    end = np.where(life.stop[:, None] == ARREST, start, life.depth[:, None])
    way = np.minimum(start * (end / start) ** np.linspace(0, 1, _SAMPLES), end)
    depth = np.concatenate([way, life.depth[:, None]], axis=1)
    length = growth.length_at(depth)
    found = front.intensity(rows, depth, length)
    remainder = 1 + (found.residual / (front.duty.highest[0] * found.unit))[DEEPEST_POINT, :, :-1]
    occurs = front.duty.share[:, None] > 0
    ratio = np.where(occurs, 1 - found.full / np.maximum(found.top, 0.0), np.nan)[..., :-1]
    lengthens, deep_share = np.zeros(depth.shape, dtype=bool), np.zeros(len(rows))
    if length is not None:
        deeper, longer = front.relative_rates(rows, found, depth, length)
        lengthens = longer > OUTGROWS * deeper
        deep = DEEP * front.crack.thickness
        before = growth.cycles_to(np.where(deep < life.depth[:, None], np.maximum(deep, start), start))[:, 0]
        deep_share = np.nan_to_num(1 - before / life.cycles, nan=1.0)
    columns = (
        remainder.min(axis=1),
        np.fmin.reduce(ratio, axis=(0, 1, 3)),
        lengthens.any(axis=1),
        np.fmax.reduce(ratio[..., 0], axis=(0, 1)),
        found.residual[..., -1].max(axis=0),
        front.reference_stress(rows, depth, length)[:, -1],
        deep_share,
    )
    return [_Signs(*row) for row in zip(*(np.asarray(column).tolist() for column in columns), strict=True)]


def _yields_in_service(checked: Checked, summary: Mapping[str, Any]) -> bool:
    return bool(checked.service.pressure > summary.get("elastic_pressure_limit", math.inf))


def _tube_warnings(checked: Checked, summary: Mapping[str, Any]) -> Iterator[Caution]:
    pressure = checked.service.pressure
    if _yields_in_service(checked, summary):
        yield Caution(
            "yields-in-service",
            f"service.pressure = {pressure:g} MPa is above the elastic limit, {summary['elastic_pressure_limit']:.1f} "
            "MPa: the tube yields in service and its residual stress changes, so the life may be too hopeful",
        )
    elif (untreated := summary.get("untreated_elastic_pressure_limit", math.inf)) < pressure:
        yield Caution(
            "untreated-bore-yields",
            f"without autofrettage the bore would yield above {untreated:.1f} MPa and gain some residual stress in "
            "service; cycles_without_autofrettage ignores that, so life_gain may be overstated",
        )
    if (growth := summary.get("bore_residual_displacement", 0.0) / checked.radii[0]) > GROWN_BORE:
        yield Caution(
            "grown-bore",
            f"autofrettage leaves the bore {100 * growth:.1f} % wider, but K is that of the undeformed wall, so the "
            "life may be too hopeful",
        )


def _stop_warnings(checked: Checked, flaw: Flaw, summary: Mapping[str, Any], signs: _Signs) -> Iterator[Caution]:
    prefix, crack = PREFIXES[flaw.side], flaw.crack
    stop, depth, cycles = (summary[prefix + name] for name in ("stop", "final_depth", "cycles"))
    if summary["cycles_to_failure"] == math.inf:
        how = ", though it goes on lengthening" if summary[f"{prefix}final_length"] == math.inf else ""
        yield Caution(
            "arrest",
            f"the crack arrests at {depth:.4g} mm{how}, so the life is unlimited: {prefix}cycles counts only those "
            "until the arrest, and cycles_to_failure has no value. A deeper crack may still grow",
        )
    if stop == "arrest" and _yields_in_service(checked, summary):
        yield Caution(
            "doubtful-arrest",
            "the arrest rests on a residual stress that service above the elastic limit will change; do not rely on an "
            "unlimited life",
        )
    if stop == "arrest" and (crack.threshold or crack.law in ASME_STEELS) and depth < SHORT_CRACK:
        yield Caution(
            "short-crack-arrest",
            f"the arrest is that of a crack only {depth:.3g} mm deep; a short crack may grow below the threshold",
        )
    if stop == "fracture" and cycles == 0:
        cause = f"K at {flaw.table}.depth is {summary[f'{prefix}initial_stress_intensity']:.4g} MPa*sqrt(m), against a "
        cause += f"toughness of {crack.toughness:g} MPa*sqrt(m)"
        if flaw.has_diagram and (material := checked.case.material):
            ratio = signs.final_reference_stress / material.proof_stress()
            cause = f"it lies outside the failure diagram, with a load ratio of {ratio:.2f}; {cause}"
        yield Caution("immediate-fracture", f"the tube breaks at the first cycle: {cause}")
    if stop == "depth_limit" and summary["governing_side"] == flaw.side:
        yield Caution(
            "depth-limit",
            f"the crack reaches the depth limit, {depth:.4g} mm, without fracture, so the cycles are a lower bound on "
            "the life" + ("" if flaw.has_diagram else ", provided that the ligament does not collapse first"),
        )


def _growth_warnings(flaw: Flaw, signs: _Signs) -> Iterator[Caution]:
    crack = flaw.crack
    if abs(signs.remainder) < SMALL_REMAINDER:
        yield Caution(
            "small-remainder",
            f"the residual stress cancels up to {100 * (1 - signs.remainder):.0f} % of the pressure's K, so a small "
            "error in it changes the life greatly; vary the material's values with autofret study",
        )
    if crack.law == "paris" and signs.first_ratio > HIGH_RATIO:
        yield Caution(
            "high-stress-ratio",
            f"the lowest K of a cycle is {signs.first_ratio:.2f} of the highest at the start, and the Paris law has no "
            f'term for that stress ratio; give {flaw.table}.law = "walker" or a named law, or constants for such a '
            "ratio",
        )
    if crack.law == "hydrogen" and signs.lowest_ratio < NEGATIVE_RATIO:
        yield Caution(
            "hydrogen-ratio",
            "the residual stress closes the crack for a part of the cycle, and the hydrogen law is not stated for a "
            "negative stress ratio; only the open part counts here, so have tests confirm the gain",
        )
    if crack.shape == "fixed" and signs.lengthens:
        yield Caution(
            "flaw-would-lengthen",
            f"the flaw's length would grow faster than its fixed shape lets it, so the life may be too hopeful; give "
            f'{flaw.table}.shape = "free"',
        )


def _failure_warnings(checked: Checked, flaw: Flaw, summary: Mapping[str, Any], signs: _Signs) -> Iterator[Caution]:
    prefix, (inner, outer), material = PREFIXES[flaw.side], checked.radii, checked.case.material
    depth, length = summary[f"{prefix}final_depth"], summary[f"{prefix}final_length"]
    deep, has_life = DEEP * (outer - inner), summary[f"{prefix}cycles_to_failure"] > 0
    if has_life and depth > deep * (1 + 1e-3) and 2 * depth / length > ROUND:
        doubt = "its whole life is in doubt; have its K checked by finite elements"
        if flaw.crack.depth < deep:
            doubt = f"the last {100 * signs.deep_share:.3g} % of its cycles are in doubt; if that matters, set "
            doubt += f"{flaw.table}.depth_limit to {deep:.4g} mm"
        yield Caution(
            "deep-round-flaw",
            f"the flaw ends {depth:.4g} mm deep and {length:.4g} mm long. Beyond a depth of {deep:.4g} mm its highest "
            f"K may lie between its two points, so {doubt}",
        )
    if not material:
        return
    load_ratio = signs.final_reference_stress / material.proof_stress()
    if flaw.has_diagram and signs.final_residual > 0 and load_ratio > PLASTIC_LOAD_RATIO:
        yield Caution(
            "plasticity-with-tension",
            f"the flaw ends in a tensile residual stress at a load ratio of {load_ratio:.2f}. The failure diagram "
            f"leaves out how plasticity adds to that, so it may break sooner; try a lower {flaw.table}.toughness to "
            "see the effect",
        )
    if not flaw.has_diagram and (load_ratio > 1 if flaw.crack.surface_length else depth > _sound_depth(checked, flaw)):
        yield Caution(
            "ligament-yields",
            f"the ligament may yield through before the final depth, {depth:.4g} mm, and plastic collapse is not a "
            f'stop; give {flaw.table}.failure = "diagram" to make it one',
        )


def _sound_depth(checked: Checked, flaw: Flaw) -> float:
    """The ring behind a deeper long crack yields through: without hardening, at p = (2/sqrt 3) Y ln(its wall ratio)."""
    (inner, outer), material = checked.radii, checked.case.material
    assert material is not None
    shrink = math.exp(-checked.service.pressure * 3**0.5 / (2 * proof_stress_of(material.laws()[0])))
    return outer * shrink - inner if flaw.side == "bore" else outer - inner / max(shrink, inner / outer)
