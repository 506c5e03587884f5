"""Tubes by deformation theory, checked only by their profiles, the material's curves and a finer mesh."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np

from autofret import Case, CollapseError
from autofret.calculators.tube.batches import batches
from autofret.calculators.tube.results import TubeResults
from autofret.cylinder.autofrettage import Autofrettage
from autofret.materials.reverse import Branch
from autofret.materials.stress import split, von_mises
from autofret.numerics import Array
from scripts.campaign.draw import Family
from scripts.campaign.outcomes import Outcome

FRACTIONS = np.linspace(0, 1, 161) ** 2  # closer together at the bore, where the fields are steep
FINER = 4
BALANCE = 1e-3  # of the largest stress; the trapezoidal rule across the kinks takes most of it
ON_CURVE = 1e-6


def run_family(seed: int, number: int, count: int) -> list[Outcome]:
    """The error is the largest difference from the finer mesh, over the yield stress."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cases, above = Family(seed, number).cases(count)
        outcomes = []
        for rows, loaded in batches(dict(enumerate(cases))):
            autofrettage = Autofrettage(loaded.workpiece, loaded.measure, loaded.target, FRACTIONS)
            for row, (verdict, error) in zip(
                rows, _judge([cases[row] for row in rows], autofrettage, [above[row] for row in rows]), strict=True
            ):
                outcomes.append(Outcome(verdict, error, cases[row]))
        return outcomes


def _judge(cases: list[Case], autofrettage: Autofrettage, above: list[bool]) -> Iterator[tuple[str, float]]:
    results = TubeResults(cases, autofrettage, released=True)
    values, profile = results.values, results.profile()
    finer = Autofrettage(
        autofrettage.workpiece.remeshed(FINER * autofrettage.tube.wall.elements),
        autofrettage.measure,
        autofrettage.target,
        FRACTIONS,
    )
    if finer.load_errors.keys() - results.errors.keys():  # a crushed bore on the very edge of being refused
        again = Autofrettage(finer.workpiece, autofrettage.measure, autofrettage.target, FRACTIONS, near=autofrettage)
        finer = again if np.delete(again.loaded.state.solved, list(results.errors)).all() else finer
    points, fine = autofrettage.residual_points, finer.residual_points
    with np.errstate(all="ignore"):
        difference = np.maximum(abs(points.stress - fine.stress), abs(points.loaded.stress - fine.loaded.stress))
        difference = difference.max(axis=(0, 2))[:, None]
        optional = ("collapse_pressure", "collapse_margin", "estimated_error", "elastic_range", "bauschinger_factor")
        optional += ("tresca_collapse_pressure", "burst_pressure", "burst_margin")
        numbers = np.hstack([array for name, array in (values | profile).items() if name not in optional])
        faults = {"NaN": ~np.isfinite(numbers).all(axis=1, keepdims=True)} | _faults(autofrettage)
        faults["error above its estimate"] = (
            difference > values["estimated_error"] + 1e-7 * autofrettage.tube.curve.yield_stress
        )
        errors = (difference / autofrettage.tube.curve.yield_stress)[:, 0]
    for row, error in enumerate(errors):
        found = [name for name, fault in faults.items() if fault[row, 0]]
        refusal, said = results.errors.get(row), " ".join(results.warnings[row])
        if "outside the yield surface" in found and "material can carry" in said:
            found.remove("outside the yield surface")
        if refusal is not None:
            yield _judge_refusal(autofrettage, refusal, row, above[row]), np.nan
        elif above[row]:
            yield "FAILED: solved above collapse", error
        elif "did not converge" in said:
            yield "FAILED: no collapse pressure", error
        elif found:
            yield f"FAILED: {found[0]}", error
        elif np.isnan(error) and "gives way" in str(finer.release_errors.get(row)) and "mesh" not in said:
            yield "solved on the edge of giving way, so checked only by its own finer mesh", error
        elif np.isnan(error) or "mesh error is unknown" in said:
            warned = "mesh" in said and isinstance(finer.release_errors.get(row), CollapseError | None)
            yield "solved, and warned of the mesh; a finer one collapses" if warned else "FAILED: finer mesh", error
        elif "material can carry" in said:
            yield "solved, and warned that the residual stress is outside the yield surface", error
        else:
            yield "solved, and warned of the mesh" if "raise solver.elements" in said else "solved", error


def _judge_refusal(autofrettage: Autofrettage, refusal: Exception, row: int, above: bool) -> str:
    """A refusal is true if the pressure was drawn above collapse, or a finer mesh refuses it or a little more."""
    if not isinstance(refusal, CollapseError):
        return "FAILED: " + str(refusal).split(",")[0]
    if above:
        return "refused: above collapse"
    alone = autofrettage.workpiece.take(np.array([row])).remeshed(2 * autofrettage.tube.wall.elements)
    target = autofrettage.target[[row]]
    further = 1.0005 * target if autofrettage.measure == "pressure" else np.minimum(1.02 * target, 1)
    refusals = (Autofrettage(alone, autofrettage.measure, load).load_errors.get(0) for load in (further, target))
    if autofrettage.tube.wall.ends == "plane-stress" and any(isinstance(error, CollapseError) for error in refusals):
        return "refused: the bore gives way in plane stress"
    return "FAILED: refused without reason"


def _faults(autofrettage: Autofrettage) -> dict[str, Array]:
    tube, pressure = autofrettage.tube, autofrettage.loaded.state.pressure
    loaded, residual = autofrettage.loaded_points(), autofrettage.residual_points
    scale = von_mises(loaded.stress).max(axis=1, keepdims=True) + 1e-6
    faults = {}
    states = (
        ("loaded", tube.wall, loaded, pressure),
        ("residual", autofrettage.final_wall, residual, 0 * pressure),
    )
    for name, wall, points, load in states:
        radii = wall.radii(FRACTIONS) * (np.exp(points.strain[1]) if wall.finite else 1)
        bore, outside = radii[:, :1], radii[:, -1:]
        traction = abs(points.stress[0, :, :1] + load) + abs(points.stress[0, :, -1:])
        faults[f"{name} traction"] = traction > ON_CURVE * scale
        hoop_force = _integral(points.stress[1], radii) - load * bore
        faults[f"{name} balance"] = abs(hoop_force) > BALANCE * scale * (outside - bore)
        if wall.ends in ("open", "closed"):
            axial_force = _integral(points.stress[2], radii**2) - load * bore**2 * (wall.ends == "closed")
            faults[f"{name} axial balance"] = abs(axial_force) > BALANCE * scale * (outside**2 - bore**2)
    off_curve = abs(von_mises(loaded.stress) - tube.curve(split(loaded.strain)[2])[0])
    faults["off the curve"] = off_curve.max(axis=1, keepdims=True) > ON_CURVE * scale
    if np.isfinite(residual.elastic_range).all():  # the elastic rule has no yield surface
        travelled = split(residual.loaded.strain)[2] + split(residual.strain - residual.loaded.strain)[2]
        hardest = tube.curve(travelled + tube.curve.yield_strain)[0]
        faults["outside the yield surface"] = (von_mises(residual.stress) > 1.05 * hardest).any(axis=1, keepdims=True)
    if not autofrettage.workpiece.machined:
        branch = Branch(tube.curve, tube.rule, split(loaded.strain)[2])
        outside_curve = (
            von_mises(residual.stress - loaded.stress) - branch(split(residual.strain - loaded.strain)[2])[0]
        )
        faults["outside the reverse curve"] = outside_curve.max(axis=1, keepdims=True) > ON_CURVE * scale
    return faults


def _integral(values: Array, along: Array) -> Array:
    return (0.5 * (values[:, 1:] + values[:, :-1]) * np.diff(along)).sum(axis=1, keepdims=True)
