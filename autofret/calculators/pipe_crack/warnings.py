"""The words that go with a pipe's stress intensity: its assumptions and warnings."""

from collections.abc import Iterator

import numpy as np

from autofret.calculators.pipe_crack.case import PipeCase
from autofret.cautions import Caution
from autofret.cracks.pipe import PipeCrack, Ring
from autofret.units import LENGTH, STRESS, Kind

_HIGHEST_STRAIN = 0.01  # no metal stays elastic beyond it


def _amount(case: PipeCase, value: float, kind: Kind) -> str:
    return kind.written(value, case.output.units, digits=4)


def assumptions(case: PipeCase, ring: Ring) -> tuple[tuple[str, str], ...]:
    pipe, crack, shape = case.pipe, case.crack, "round"
    if case.dent:
        source = f" from {len(case.dent.radii)} radii" if case.dent.radii else ""
        offset = float(ring.amplitudes.sum())
        shape = (
            f"{len(ring.orders)} harmonics{source}; at the crack the wall lies {_amount(case, abs(offset), LENGTH)} "
            f"{'outside' if offset > 0 else 'inside'} the circle"
        )
    faces = "the fluid enters it" if crack.pressurised_faces and crack.side == "inner" else "no fluid enters it"
    return (
        (
            "pipe",
            f"mean radius {_amount(case, pipe.mean_radius, LENGTH)}, wall {_amount(case, pipe.thickness, LENGTH)}, "
            f"pressure {_amount(case, pipe.pressure, STRESS)}",
        ),
        ("shape", shape),
        (
            "crack",
            f"one long axial crack in the {crack.side} surface, {_amount(case, crack.depth, LENGTH)} deep; {faces}",
        ),
        ("solution", "crack compliance, linear elastic, plane strain; no check of plastic collapse"),
    )


def warnings(case: PipeCase, ring: Ring, found: PipeCrack) -> Iterator[Caution]:
    relative_depth = case.crack.depth / ring.thickness
    bending = found.bending_stress + float(found.restraint_stress[0])
    loads = [
        found.membrane_stress + s * x for s in (found.bending_stress, bending) for x in (1, 1 - 2 * relative_depth)
    ]
    if found.signed_stress_intensity[0] < 0:
        yield Caution(
            "closed-crack",
            "the bending stress closes the crack, so K is given as 0; its faces may be in only partial contact, "
            "which would leave K above that",
        )
    elif min(loads) < 0:
        words = "the bending stress presses a part of the crack's faces together; partial contact can only raise K"
        yield Caution("face-contact", words)
    if (size := np.abs(ring.amplitudes).sum() / ring.radius) > 1e-9:
        yield Caution(
            "approximate-dent",
            f"the dent's bending stress may be up to {2.5 if size <= 0.02 else 6:g} % low, and its share of K a "
            "further 2.4 %; the residual stresses of plastic denting are ignored",
        )
    if case.dent and case.dent.harmonics and "1" in case.dent.harmonics:
        words = "dent.harmonics has the order 1, which only shifts the pipe and has no effect; ovality is the order 2"
        yield Caution("unused-harmonic", words)
    peak, strength = found.membrane_stress + abs(found.bending_stress), case.material.yield_stress
    if peak > (strength or _HIGHEST_STRAIN * ring.youngs_modulus):
        limit = f"material.yield_stress, {strength:g} MPa" if strength else "1 % of Young's modulus"
        yield Caution(
            "pipe-yields",
            f"the uncracked wall's stress, {peak:.0f} MPa, is above {limit}: the pipe is past its elastic limit, and "
            "K may be too low",
        )
    elif strength and (net := found.membrane_stress / (1 - relative_depth)) > strength:
        yield Caution(
            "ligament-yields",
            f"the ligament's mean stress, {net:.0f} MPa, is above material.yield_stress, {strength:g} MPa: it may "
            "collapse whatever K is",
        )
