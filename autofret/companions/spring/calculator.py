"""`spring`: force against deflection, the set after release, and the force on heating."""

from typing import Any

import numpy as np

from autofret.calculator import Calculator, Flag
from autofret.companions.spring.case import Heating, SpringCase
from autofret.companions.spring.figures import figures
from autofret.companions.spring.model import SHAPES, Stretch, reactive_force, transformed_fraction, twist_ratio
from autofret.companions.spring.quantities import COLUMNS, SpringSummary
from autofret.companions.spring.warnings import warnings
from autofret.errors import CaseError
from autofret.result import Columns, Result


def spring(case: SpringCase) -> Result[SpringCase, SpringSummary]:
    """Stretch a conical spring, release it and, if the case has `[heating]`, hold and heat it."""
    helix, material = case.spring.helix(), case.material
    stretch = Stretch(SHAPES[helix.shape], helix.taper, material.hardening_ratio)
    yield_force, yield_deflection = case.first_yield()
    peak = _peak_ratio(case, stretch)
    ratios = np.linspace(0, peak, case.output.points)
    sets = stretch.residual(ratios)
    curve = {
        "force": ratios * yield_force,
        "deflection": (ratios + sets) * yield_deflection,
        "residual_deflection": sets * yield_deflection,
    }
    values: dict[str, Any] = {name: column[-1] for name, column in curve.items()}
    values |= {"yield_force": yield_force, "yield_deflection": yield_deflection, "wire_length": helix.wire_length}
    values["release"] = "elastic (inferred)"
    values["elastic_radius"] = helix.large_radius / max(peak, 1.0) if peak * helix.taper <= 1 else None
    if material.shear_yield_stress and material.shear_modulus:
        yield_strain = material.shear_yield_stress / material.shear_modulus
        values["peak_shear_strain"] = yield_strain * twist_ratio(peak, material.hardening_ratio)
    tables = {"table": Columns(COLUMNS, curve)}
    if case.heating and material.shear_modulus:
        hot, tables["heating"] = _heat(case.heating, material.shear_modulus, yield_force * sets[-1], case.output.points)
        values |= hot
    summary = SpringSummary.of(values)
    assumptions = (
        ("model", f"{helix.shape.replace('-', ' ')}, wire in pure torsion, linear hardening, small deflections"),
        ("inferred", "the elastic release and the force on heating are reconstructions, not published formulas"),
    )
    return Result("spring", case, summary, tables, tuple(warnings(case, summary)), assumptions)


def _peak_ratio(case: SpringCase, stretch: Stretch) -> float:
    """Peak force / yield force. A load that would pull the wire straight is refused."""
    yield_force, yield_deflection = case.first_yield()
    ((key, value),) = case.load.model_dump(exclude_none=True).items()
    length = case.spring.helix().wire_length
    straight = length / yield_deflection
    target: float = value / (yield_force if key == "force" else yield_deflection)
    if target < straight:  # each of the three ratios is at most the deflection's
        solve = {"deflection": stretch.force_at_deflection, "residual_deflection": stretch.force_at_residual}
        peak = solve[key](target) if key in solve else target
        if peak + stretch.residual(peak) < straight:
            return peak
    force = stretch.force_at_deflection(straight)
    raise CaseError(
        f"load.{key} = {value:g}: would stretch the spring by the whole length of its wire, {length:.5g} mm, or more; "
        f"lower it (the model gets there at {force * yield_force:.5g} N, with a set of "
        f"{(straight - force) * yield_deflection:.5g} mm)"
    )


def _heat(heating: Heating, cold_modulus: float, set_force: float, points: int) -> tuple[dict[str, Any], Columns]:
    """The summary's values and the table. `set_force` [N] is the cold elastic stiffness times the set."""
    start, finish = heating.start_temperature, heating.finish_temperature

    def at(temperature: Any) -> dict[str, Any]:
        austenite = transformed_fraction(temperature, start, finish)
        force = reactive_force(heating.recovery * set_force, austenite, heating.austenite_shear_modulus / cold_modulus)
        return {"austenite_fraction": austenite, "reactive_force": force}

    margin = (finish - start) / 8
    temperatures = np.linspace(max(start - margin, -273.15), finish + margin, points)
    values = at(heating.temperature) | {"maximum_reactive_force": at(finish)["reactive_force"]}
    return values, Columns(COLUMNS, {"temperature": temperatures, **at(temperatures)})


CALCULATOR = Calculator(
    SpringCase,
    spring,
    flags=[
        Flag("--force", "load.force", "Stretch to this force."),
        Flag("--deflection", "load.deflection", "Stretch to this deflection."),
        Flag("--residual-deflection", "load.residual_deflection", "Stretch until release leaves this set."),
    ],
    figures=figures,
    headline=("force", "residual_deflection", "reactive_force"),
)
