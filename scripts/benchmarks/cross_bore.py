"""Load and release of a tube with a cross-bore, timed against CalculiX at the same accuracy.

Each side's error is measured against its own fine solution, since they follow different theories of plasticity. Each
takes the cheapest of its settings that is within the limits.
"""

from __future__ import annotations

import statistics
import tempfile
from collections.abc import Iterator
from functools import partial

import numpy as np

from autofret.materials.curves.bilinear import Bilinear
from autofret.materials.elasticity import Elasticity
from autofret.materials.reverse.textbook import Isotropic
from autofret.numerics import Array
from autofret.solid.cross_bore import CrossBore
from autofret.solid.mesh import Fineness, Part
from scripts.benchmarks import calculix_cross_bore as peer
from scripts.benchmarks.timing import AUTOFRET, Row, cpu_medians, process
from scripts.validation.references import ROOT

CASE = peer.Case(Part(10, 25, 2.5, True), 209_000.0, 0.3, 1000.0, 750.0)
DEPTH = 2**0.5 * CASE.part.thickness * np.linspace(0, 1, 41)[1:] ** 2  # CalculiX has no value at the corner itself
LIMITS = 0.03, 0.05  # of the yield stress: in the compressive zone, and beyond it
OUR_FINE, THEIR_FINE, FINE_INCREMENTS = Fineness(8, 0.16), Fineness(6, 0.22), 8
# Each has one more brick than the last, through the wall or away from the hole; and then the default.
MESHES = [*(Fineness(4, step) for step in (0.5, 0.43, 0.4, 0.37, 0.35)), Fineness.usual(CASE.part)]
TARGET, MOST_MEGABYTES = 5, 500


def _ours(fineness: Fineness) -> Array:
    """From nothing, with the mesh, the elastic solution and the stresses on the path."""
    elasticity = Elasticity(CASE.youngs_modulus, CASE.poisson_ratio)
    curve = Bilinear(elasticity, yield_stress=CASE.yield_stress, plastic_modulus=0)
    return np.array(CrossBore(CASE.part, curve, Isotropic(curve), fineness).treated(CASE.pressure).on_path(DEPTH)[:2])


def _theirs(fineness: Fineness) -> Array:
    return peer.solve(CASE, fineness, 1, DEPTH)[0]


def _errors(found: Array, fine: Array) -> Array:
    difference, zone = np.abs(found - fine).max(axis=0) / CASE.yield_stress, np.argmax(fine[1] >= 0)
    return np.array([difference[:zone].max(), difference[zone:].max()])


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:  # first, as a child's peak is at least this process's size
        memory = process(AUTOFRET, "cross-bore", ROOT / "cases" / "fuel-rail.toml", "--out", folder)
    chosen, words = [], []
    for solve, fine in (_ours, _ours(OUR_FINE)), (_theirs, peer.solve(CASE, THEIR_FINE, FINE_INCREMENTS, DEPTH)[0]):
        tried = ((mesh, _errors(solve(mesh), fine)) for mesh in MESHES)
        mesh, errors = next(pair for pair in tried if (pair[1] <= LIMITS).all())
        chosen.append(mesh)
        words.append(f"errors of {100 * errors[0]:.1f} and {100 * errors[1]:.1f} % of yield (step {mesh.step:g})")
    works = partial(_ours, chosen[0]), partial(_ours, MESHES[-1])
    rounds = [(peer.solve(CASE, chosen[1], 1, DEPTH)[1], *cpu_medians(1, *works)) for _ in range(5)]
    theirs, ours, usual = map(statistics.median, zip(*rounds, strict=True))
    measured = f"{theirs / ours:.1f} times: {ours:.2f} s with {words[0]}, against {theirs:.2f} s with {words[1]}"
    what = "A cross-bore against CalculiX: load and release"
    yield Row(what, measured, f"{TARGET} times; aim 10", theirs >= TARGET * ours)
    yield Row("the same on the default mesh", f"{usual:.2f} s: {theirs / usual:.1f} times that coarse peer")
    what = "`autofret cross-bore`, whole process"
    yield Row(what, f"{memory:.0f} MB", f"under {MOST_MEGABYTES} MB", memory < MOST_MEGABYTES)
