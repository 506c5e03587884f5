"""Check values of `cross-bore`, beside what the code gives."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

import autofret
from autofret.calculators.cross_bore.results import Drilled
from autofret.materials.curves.bilinear import Bilinear
from autofret.materials.elasticity import Elasticity
from autofret.materials.reverse.textbook import Isotropic
from autofret.solid.cross_bore import CrossBore
from autofret.solid.mesh import Part
from scripts.validation.references import calculix_cases
from scripts.validation.rows import Row, within

FINE = "independent solution, fine mesh"
KIRSCH = "Kirsch's hole in Lamé's field"
PUBLISHED = "Makulsawatudom et al. 2004, as quoted in doi:10.1186/s40712-019-0101-x, table 2"
NO_HARDENING = {
    "youngs_modulus": 209_000,
    "poisson_ratio": 0.3,
    "curve": {"type": "bilinear", "yield_stress": 1000, "plastic_modulus": 0},
    "reverse": {"type": "isotropic"},
}


def preface() -> str:
    return (
        "Tube T has radii of 10 and 20 mm, a hole of radius 2 mm, closed ends and A723-1130, and is loaded to 750 MPa. "
        "The rows of CalculiX give the largest difference along the corner's bisector in MPa, at a yield stress of "
        "1000 MPa. They leave out its value at the corner, which is extrapolated. One published factor is not "
        "reproduced: doi:10.1186/s40712-019-0100-y has 2.836 at b/a 2.25 and c/a 0.1."
    )


def rows() -> list[Row]:
    return [*_elastic(), *_tube_t(), *_without_hardening(), *_calculix()]


def tube_t(pressure: float = 750, material: dict[str, Any] | None = None, **tables: Any) -> autofret.Case:
    return autofret.Case.parse(
        {
            "cylinder": {"inner_radius": 10, "outer_radius": 20, "ends": "closed"},
            "cross_bore": {"diameter": 4},
            "material": material or {"name": "A723-1130"},
            "autofrettage": {"pressure": pressure},
        }
        | tables
    )


def _bore(wall_ratio: float, hole_ratio: float, ends: str, poisson_ratio: float = 0.3) -> CrossBore:
    curve = Bilinear(Elasticity(209_000, poisson_ratio), yield_stress=1000, plastic_modulus=0)
    return CrossBore(Part(1, wall_ratio, hole_ratio, ends == "closed"), curve, Isotropic(curve))


def _elastic() -> Iterator[Row]:
    for ends, factor in ("closed", 3.4), ("open", 3.6):
        what = f"b/a 2, c/a 0.01, Poisson's ratio 0, {ends}: corner factor"
        yield within(what, KIRSCH, factor, _bore(2, 0.01, ends, 0.0).corner_factor, 0.01)
    bore, name = _bore(2.25, 0.1, "closed"), "b/a 2.25, c/a 0.1, closed"
    yield within(f"{name}: corner factor", FINE, 3.015, bore.corner_factor, 0.01)
    yield within(f"{name}: peak factor", FINE, 3.133, bore.peak_factor, 0.01)
    yield f"{name}: its distance from the corner, over c", FINE, 0.3, bore.peak_distance / 0.1, 0.15
    bore, name = _bore(1.5, 0.5, "open"), "b/a 1.5, c/a 0.5, open"
    yield within(f"{name}: corner factor", FINE, 5.151, bore.corner_factor, 0.01)
    yield within(f"{name}: peak factor", FINE, 5.151, bore.peak_factor, 0.01)
    for hole, factor in (0.02, 3.04), (0.1, 2.89):
        what = f"b/a 2, c/a {hole}, closed: corner factor"
        yield within(what, PUBLISHED, factor, _bore(2, hole, "closed").corner_factor, 0.03)


def _tube_t() -> Iterator[Row]:
    drilled = Drilled(tube_t())
    found, treated = drilled.corner_values(750), drilled.treated(750)
    for name, value, share in (
        ("corner_factor", 2.998, 0.01),
        ("yield_pressure", 188.5, 0.01),
        ("corner_plastic_strain", 0.048, 0.05),
        ("compressive_depth", 5.01, 0.02),
        ("elastic_pressure_limit", 246, 0.02),
        ("arrest_pressure", 255.7, 0.015),
    ):
        yield within(f"T: {name}", FINE, value, found[name], share)
    for name, value in ("corner_hoop_stress", 458), ("corner_residual_hoop_stress", -1092):
        yield f"T: {name}", FINE, value, found[name], 10
    yield within("T: rise of the corner's stress in service", FINE, 4.736, treated.corner.rise.item(), 0.01)
    depths, stresses = np.array([0.5, 1, 2, 4]), (-1122, -1038, -726, -218)
    for depth, theirs, ours in zip(depths, stresses, treated.on_path(depths).residual, strict=True):
        yield f"T: residual stress at a depth of {depth:g} mm", FINE, theirs, float(ours), 20
    residual, unit = treated.crack_intensities(np.ones(1))
    yield within("T, crack of radius 1 mm: K of the residual stress", FINE, -42.30, residual.item(), 0.015)
    yield within("T, crack of radius 1 mm: K per unit of pressure", FINE, 0.1698, unit.item(), 0.015)
    yield within("T: arrest_pressure with a threshold of 3", FINE, 271.4, treated.arrest(0.2, 3.0)[0], 0.015)
    found = drilled.corner_values(450)
    yield "T at 450 MPa: corner_residual_hoop_stress", FINE, -824, found["corner_residual_hoop_stress"], 10
    yield within("T at 450 MPa: compressive_depth", FINE, 1.86, found["compressive_depth"], 0.03)
    best = autofret.optimal_pressure(tube_t(service={"pressure": 230}, optimum={"criterion": "arrest"}))
    yield within("T: best pressure for service at 230 MPa", FINE, 671, best.summary.best_pressure, 0.02)


def _without_hardening() -> Iterator[Row]:
    summary, name = autofret.cross_bore(tube_t(680, NO_HARDENING)).summary, "T's shape, Y = 1000, no hardening, 680 MPa"
    yield f"{name}: corner_hoop_stress", "closed form, Y - p", 320, summary.corner_hoop_stress, 1
    yield f"{name}: corner_residual_hoop_stress", "closed form, -Y", -1000, summary.corner_residual_hoop_stress, 1
    yield within(f"{name}: limit_pressure", FINE, 757, summary.limit_pressure, 0.01)


def _calculix() -> Iterator[Row]:
    for name, data, facts, columns in calculix_cases("cross-bore"):
        treated = Drilled(autofret.Case.parse(data)).treated(data["autofrettage"]["pressure"])
        depth, zone = columns["depth_mm"][1:], float(facts["compressive_depth_mm"])
        hoop = treated.on_path(depth)
        for state, ours in ("loaded", hoop.loaded), ("residual", hoop.residual):
            difference = np.abs(ours - columns[f"{state}_hoop_MPa"][1:])
            yield f"{name}: {state}, in the compressive zone", "CalculiX", 0, float(difference[depth <= zone].max()), 60
            yield f"{name}: {state}, beyond it", "CalculiX", 0, float(difference[depth > zone].max()), 80
        yield within(f"{name}: compressive_depth", "CalculiX", zone, treated.compressive_depth, 0.04)
