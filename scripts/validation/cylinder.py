"""Check values of loading, release, collapse, machining, service and the best pressure, by deformation theory."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import autofret
from scripts.validation.references import calculix_cases, deformation_cases
from scripts.validation.rows import Row, within

PUBLISHED = "published"
INDEPENDENT = "independent solution"
TEXTBOOK = "de Souza Neto, Peric and Owen, example 7.5.1, as stored with the pmsim code"
A723 = {"name": "A723-1130"}


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    return [*_a723(), *_optima(), *_bilinear(), *_profiles(), *_calculix()]


def _tube(ratio: float, material: dict[str, Any] = A723, inner: float = 10, **tables: Any) -> autofret.Case:
    cylinder = {"inner_radius": inner, "wall_ratio": ratio, "ends": "plane-strain"}
    return autofret.Case.parse({"cylinder": cylinder, "material": material, **tables})


def _material(youngs_modulus: float, yield_stress: float, plastic_modulus: float) -> dict[str, Any]:
    curve = {"type": "bilinear", "yield_stress": yield_stress, "plastic_modulus": plastic_modulus}
    return {"youngs_modulus": youngs_modulus, "poisson_ratio": 0.3, "curve": curve}


def _a723() -> Iterator[Row]:
    for ratio, overstrain, published, independent in ((2, 0.9, 892, 892.62), (3, 0.8, 1388, 1394.40)):
        summary = autofret.unload(_tube(ratio, autofrettage={"overstrain": overstrain})).summary
        what = f"A723-1130, wall ratio {ratio}, overstrain {overstrain}"
        yield within(f"{what}: pressure [MPa]", PUBLISHED, published, summary.pressure, 0.005)
        yield within(f"{what}: pressure [MPa]", INDEPENDENT, independent, summary.pressure, 1e-4)
        if ratio == 2:
            yield f"{what}: bore stress [MPa]", INDEPENDENT, -678.03, summary.bore_residual_hoop_stress, 0.565
            yield within(
                "A723-1130, wall ratio 2: collapse [MPa]", INDEPENDENT, 896.54, summary.collapse_pressure, 2e-4
            )
    case, what = _tube(2, autofrettage={"overstrain": 0.7}), "A723-1130, wall ratio 2, overstrain 0.7"
    result = autofret.unload(case)
    yield within(f"{what}: elastic limit [MPa]", INDEPENDENT, 614.7, result.summary.elastic_pressure_limit, 0.003)
    yield f"{what}: hoop stress at 11 mm [MPa]", INDEPENDENT, -507.96, result.profile.residual_hoop_stress[10], 0.5
    for key, radius, theirs, tolerance in (("inner_radius", 11, -555.68, 0.5), ("outer_radius", 18, -557, 3)):
        ours = autofret.unload(case.with_settings({f"machining.{key}": radius})).summary.bore_residual_hoop_stress
        yield (
            f"{what}, machined to {key.replace('_', ' ')} {radius}: bore stress [MPa]",
            INDEPENDENT,
            theirs,
            ours,
            tolerance,
        )


def _optima() -> Iterator[Row]:
    for ratio, published, overstrain, pressure, best in (
        (2, 0.9, 0.883, 891.36, -680.24),
        (3, 0.8, 0.789, 1391.65, -975.01),
    ):
        summary, what = autofret.optimal_pressure(_tube(ratio)).summary, f"bore-stress optimum, wall ratio {ratio}"
        yield f"{what}: overstrain", PUBLISHED, published, summary.overstrain, 0.03
        yield f"{what}: overstrain", INDEPENDENT, overstrain, summary.overstrain, 0.005
        yield within(f"{what}: pressure [MPa]", INDEPENDENT, pressure, summary.pressure, 0.001)
        yield f"{what}: best bore stress [MPa]", INDEPENDENT, best, summary.best_bore_residual_hoop_stress, 0.5
    summary, what = autofret.optimal_pressure(_tube(2), "no-reverse-yield").summary, "no-reverse-yield, wall ratio 2"
    yield within(f"{what}: overstrain", INDEPENDENT, 0.196, summary.overstrain, 0.003)
    yield within(f"{what}: pressure [MPa]", INDEPENDENT, 648.6, summary.pressure, 0.003)
    summary = autofret.optimal_pressure(_tube(2, service={"pressure": 500}), "service-stress").summary
    what = "service-stress at 500 MPa, wall ratio 2"
    yield f"{what}: overstrain", INDEPENDENT, 0.563, summary.overstrain, 0.005
    yield within(f"{what}: pressure [MPa]", INDEPENDENT, 829.6, summary.pressure, 0.003)
    yield within(f"{what}: peak stress [MPa]", INDEPENDENT, 776.2, summary.service_peak_von_mises_stress, 0.003)
    ideal = _material(209000, 1000, 0) | {"poisson_ratio": 0.49999, "reverse": {"type": "elastic"}}
    case = _tube(2.5, ideal, service={"pressure": 500}, solver={"strain": "small"})
    ours = autofret.optimal_pressure(case, "service-stress").summary.plastic_radius
    what = "service-stress, incompressible and without hardening: plastic radius [mm]"
    yield within(what, "closed form", 10 * math.exp(3**0.5 * 500 / 2000), ours, 0.001)


def _bilinear() -> Iterator[Row]:
    ours = autofret.load(_tube(1.5, _material(209000, 900, 2000), autofrettage={"overstrain": 0})).summary
    yield within("bilinear, wall ratio 1.5: collapse [MPa]", INDEPENDENT, 429.57, ours.collapse_pressure, 2e-4)
    case = _tube(2, _material(210000, 240, 0), 100, autofrettage={"pressure": 100}, solver={"strain": "small"})
    what = "radii 100 and 200 mm, no hardening"
    for pressure, theirs in ((100, 0.09086), (140, 0.13944), (180, 0.26286)):
        ours = autofret.load(case.with_settings({"autofrettage.pressure": pressure})).summary
        yield within(f"{what}, {pressure} MPa: bore displacement [mm]", TEXTBOOK, theirs, ours.bore_displacement, 0.005)
    yield within(f"{what}, small strain: collapse [MPa]", "closed form", 192.09, ours.collapse_pressure, 2e-4)
    ours = autofret.load(case.with_settings({"solver.strain": "finite"})).summary
    yield within(f"{what}, finite strain: collapse [MPa]", INDEPENDENT, 190.55, ours.collapse_pressure, 2e-4)


def _profiles() -> Iterator[Row]:
    """The worst differences over the mesh-free solutions."""
    for method in ("newton", "variable-parameters"):
        worst = []
        for reference in deformation_cases():
            case = autofret.Case.parse(reference["case"])
            if method == "newton" or case.cylinder.ends.startswith("plane"):
                settings = {"solver.method": method, "output.points": len(reference["profile"]["radius"])}
                result, theirs = autofret.unload(case.with_settings(settings)), reference["summary"]
                names = [name for name in reference["profile"] if name.endswith("stress")]
                stress = max(np.abs(result.profile[name] - reference["profile"][name]).max() for name in names)
                pressure = abs(result.summary.pressure / theirs["pressure"] - 1)
                zone = abs(result.summary.reverse_zone - theirs["reverse_zone"])
                worst.append((100 * stress / case.material.laws()[0].yield_stress, 100 * pressure, zone))
        measures = ("any stress [% of yield]", 0.05), ("pressure [%]", 0.01), ("reverse zone", 0.003)
        for (what, tolerance), ours in zip(measures, np.max(worst, axis=0), strict=True):
            yield f"{len(worst)} tubes by {method}: worst error of {what}", "mesh-free solution", 0, ours, tolerance


def _calculix() -> Iterator[Row]:
    for reference in calculix_cases():
        case = autofret.Case.parse(reference.case | {"output": {"points": 801}})
        profile = autofret.unload(case).profile
        ours = np.interp(reference.columns["r0_mm"], profile.radius, profile.residual_hoop_stress)
        error = np.abs(ours - reference.columns["residual_hoop_MPa"]).max() / case.material.curve.yield_stress
        yield f"{reference.name}: worst error of residual hoop stress [% of yield]", "CalculiX 2.20", 0, 100 * error, 1
