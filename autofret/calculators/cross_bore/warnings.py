"""The warnings and the assumptions of a tube with a cross-bore."""

import math
from collections.abc import Iterator, Mapping

from autofret.calculators.cross_bore.limits import NEAR_LIMIT
from autofret.calculators.cross_bore.results import Drilled
from autofret.calculators.tube import assumptions as tube
from autofret.calculators.tube.alternatives import USUAL_RATIO
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.warnings import REAL_RANGE, past_curve_end
from autofret.cautions import Caution
from autofret.units import LENGTH, STRESS_INTENSITY

LARGE_STRAIN = 0.08  # plastic, at the corner
COARSE_MESH = 0.05  # of the proof stress
SHORT_CRACK = 0.7  # of the proof stress: about the range that a smooth specimen endures from zero
CLOSE_ENOUGH = 1e-3  # an arrest pressure this near the service pressure reaches it, within the solver's tolerance


def warnings(drilled: Drilled, values: Mapping[str, float]) -> tuple[Caution, ...]:
    """`values` are those of the summary."""
    parts = (
        case_warnings(drilled.plain_case),
        _load(drilled, values),
        _model(drilled, values),
        _service(drilled, values),
    )
    return tuple(warning for part in parts for warning in part)


def _load(drilled: Drilled, values: Mapping[str, float]) -> Iterator[Caution]:
    pressure, limits = values["pressure"], drilled.limits
    if pressure <= values["yield_pressure"]:
        words = "the corner does not yield, so no residual stress is left; yielding starts above"
        yield Caution("no-yield", f"{words} {values['yield_pressure']:.1f} MPa")
    if pressure > NEAR_LIMIT * limits.own * (1 + 1e-9):
        yield Caution(
            "near-limit",
            f"the pressure of {pressure:.1f} MPa is {100 * pressure / limits.own:.0f} % of the limit pressure of the "
            "tube with its cross-bore. The strains at the hole grow quickly here, and the result has not been checked "
            f"so far; lower it to {NEAR_LIMIT * limits.own:.1f} MPa",
        )
    if pressure > limits.line:
        yield Caution(
            "near-burst",
            f"the pressure of {pressure:.1f} MPa is close to or above the estimated burst pressure of the tube with "
            f"its cross-bore, {limits.burst:.1f} MPa; lower it to {limits.line:.1f} MPa",
        )
    if (strain := values["corner_plastic_strain"]) > LARGE_STRAIN:
        yield Caution(
            "large-corner-strain",
            f"the corner's plastic strain is {100 * strain:.3g} %. Above {100 * LARGE_STRAIN:g} % the strain is not "
            "small, as the solution assumes, and the corner may tear; lower the pressure",
        )


def _model(drilled: Drilled, values: Mapping[str, float]) -> Iterator[Caution]:
    material, curve = drilled.case.material, drilled.bore.curve
    loaded, residual = values["corner_hoop_stress"] + values["pressure"], values["corner_residual_hoop_stress"]
    if (peak := values["corner_plastic_strain"] + loaded / curve.elasticity.stiffness) > curve.last_strain:
        yield past_curve_end("corner", peak, curve.last_strain, curve.highest_stress)
    if residual < 0 and material.reverse_assumed and material.reverse.type == "kinematic":
        yield Caution(
            "no-reverse-data",
            "material.reverse is not given, so the kinematic rule is assumed, which may overstate the compression and "
            "the arrest pressure. Give the reverse_proof_ratio of a tension-compression test, under the masing rule; "
            f"quenched and tempered steel has about {USUAL_RATIO}",
        )
    if material.reverse.type == "elastic" and loaded - residual > REAL_RANGE * loaded > 0:
        yield Caution(
            "would-yield-in-reverse",
            f"the elastic release spans {1 - residual / loaded:.2f} times the corner's peak stress, and a real "
            "material would have yielded in reverse; the compression is overstated. Choose another "
            "material.reverse.type",
        )
    if drilled.case.solver.theory == "flow":
        words = "a cross-bore is solved by deformation theory; solver.theory applies only far from the hole"
        yield Caution("unused-theory", words)
    if math.isnan(error := values.get("estimated_error", 0.0)):
        words = "the mesh error is unknown, because a finer mesh finds no solution this near the limit pressure"
        yield Caution("unknown-mesh-error", f"{words}; lower the load")
    elif error > COARSE_MESH * material.proof_stress():
        remedy = "lower the load" if drilled.checked.table.mesh == "fine" else "choose a finer cross_bore.mesh"
        yield Caution("coarse-mesh", f"the mesh may put the stresses off by {error:.3g} MPa; {remedy}")
    stress = values["untreated_arrest_pressure"] * (drilled.bore.treated(0.0).corner.rise + 1)  # on the flaw's faces
    if stress > SHORT_CRACK * material.proof_stress():
        yield Caution(
            "short-crack",
            f"by cross_bore.threshold, a flaw of {drilled.checked.flaw_radius:.3g} mm would stand a stress range of "
            f"{stress:.0f} MPa, which is more than the steel endures without any flaw. So short a crack grows below "
            "the threshold, and the arrest pressure is overstated; lower the threshold, or check flaw_radius",
        )


def _service(drilled: Drilled, values: Mapping[str, float]) -> Iterator[Caution]:
    if (service := values.get("service_pressure")) is None:
        return
    named = f"service.pressure = {service:g} MPa is above"
    if service >= drilled.limits.highest:
        words = f"{named} the most that the tube with its cross-bore can carry, {drilled.limits.highest:.1f} MPa"
        yield Caution("bursts-in-service", f"{words}: it would burst in service")
    if service > (limit := values["elastic_pressure_limit"]):
        yield Caution(
            "yields-in-service",
            f"{named} the elastic limit, {limit:.1f} MPa: the corner yields again in every cycle, so the service "
            "stresses and the arrest pressure given here do not hold. Lower it, or choose a stronger material",
        )
    if service > (1 + CLOSE_ENOUGH) * (arrest := values["arrest_pressure"]):
        yield Caution(
            "no-arrest",
            f"{named} the arrest pressure, {arrest:.1f} MPa: a flaw at the corner grows, and the part's life is "
            "limited. autofret optimal-pressure --criterion arrest seeks an autofrettage that stops it",
        )


def assumptions(drilled: Drilled) -> tuple[tuple[str, str], ...]:
    """(topic, statement) pairs for the head of a summary."""
    table, system = drilled.checked.table, drilled.case.output.units
    diameter, flaw = (LENGTH.written(size, system) for size in (table.diameter, drilled.checked.flaw_radius))
    threshold = STRESS_INTENSITY.written(table.threshold, system)
    return (
        *(line for line in tube.assumptions(drilled.case) if line[0] != "solution"),
        (
            "cross-bore",
            f"diameter {diameter}, through both walls, with a sharp corner; the plugs are held from outside",
        ),
        ("corner flaw", f"a quarter circle of radius {flaw}; threshold {threshold}"),
        (
            "solution",
            f"deformation theory, small strain, {len(drilled.bore.model.volumes)} bricks; no experiment checks it",
        ),
    )
