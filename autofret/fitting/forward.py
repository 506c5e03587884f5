"""A material's forward curve from each kind of source, with the laws side by side."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from autofret.errors import BadKeyError, CaseError
from autofret.exports.record import Log
from autofret.fitting import laws
from autofret.fitting.cyclic import Cyclic
from autofret.fitting.flow_curve import FlowCurve
from autofret.fitting.laws import Law
from autofret.fitting.tensile import Tensile
from autofret.fitting.true_curve import TrueCurve, true_curve
from autofret.materials.curves.handbook import Handbook
from autofret.materials.elasticity import Elasticity


@dataclass(frozen=True, eq=False)
class Forward:
    """The laws by name, the one to recommend, the engineering properties, and the data if there are any."""

    laws: Mapping[str, Law]
    recommended: str
    properties: Mapping[str, float | None] = field(default_factory=dict)
    data: TrueCurve | None = None


def from_certificate(
    elasticity: Elasticity,
    proof_stress: float,
    tensile_strength: float,
    elongation: float | None,
    alloy: str | None,
    log: Log,
) -> Forward:
    """The shifted power law, which is recommended, the plain one, and KM-620 if the alloy is known."""
    try:
        handbook = laws.handbook_law(elasticity, proof_stress, tensile_strength, elongation)
    except BadKeyError as error:
        raise BadKeyError(f"certificate.{error.key}", error.problem) from None
    assert isinstance(handbook.curve, Handbook)
    found = handbook.curve.uniform_elongation
    if elongation is None:
        log.warn(
            "estimated-elongation",
            f"no uniform elongation is given; {100 * found:.1f} % is an estimate from the necking condition",
        )
    if alloy is None:
        log.notes.append("give material.alloy to see the KM-620 curve too")
    properties = {"proof_stress": proof_stress, "tensile_strength": tensile_strength, "uniform_elongation": found}
    return Forward({"handbook": handbook} | _beside_handbook(handbook, alloy, log), "handbook", properties)


def from_tensile(elasticity: Elasticity, test: Tensile, alloy: str | None, log: Log) -> Forward:
    """Every law, judged against the true curve up to necking."""
    data = true_curve(elasticity, test.strain[test.used], test.stress[test.used], test.proof_stress, log)
    values = (test.proof_stress, test.tensile_strength, test.uniform_elongation)
    found = _possible({"handbook": partial(laws.handbook_law, elasticity, *values)}, log)
    table = partial(laws.table_law, data)
    if handbook := found.get("handbook"):
        found |= _beside_handbook(handbook, alloy, log)
        if test.uniform_elongation is None and isinstance(handbook.curve, Handbook):
            table = partial(laws.table_law, data, handbook.curve, float(np.log1p(handbook.curve.uniform_elongation)))
    found |= _fitted(data, log) | {"table": table()}
    properties = {
        "measured_slope": test.measured_slope,
        "upper_yield_stress": test.upper_yield_stress,
        "proof_stress": test.proof_stress,
        "tensile_strength": test.tensile_strength,
        "uniform_elongation": test.uniform_elongation,
    }
    if test.upper_yield_stress:
        log.notes.append("the upper yield point is cut down to the plateau")
    # A formula fitted to the first few per cent says little of the rest, so then only the table reaches Rm safely.
    recommended = laws.recommend(found, data) if test.uniform_elongation else "table"
    return Forward(found, recommended, properties, data)


def from_flow_curve(flow: FlowCurve, alloy: str | None, log: Log) -> Forward:
    """The table as it was given, which is recommended, and every formula beside it."""
    values = (flow.proof_stress, flow.tensile_strength, flow.uniform_elongation)
    found = _possible({"handbook": partial(laws.handbook_law, flow.data.elasticity, *values)}, log)
    if handbook := found.get("handbook"):
        found |= _beside_handbook(handbook, alloy, log)
    properties = dict(zip(("proof_stress", "tensile_strength", "uniform_elongation"), values, strict=True))
    return Forward(found | _fitted(flow.data, log) | {"table": flow.law}, "table", properties, flow.data)


def from_cyclic(elasticity: Elasticity, test: Cyclic, log: Log) -> Forward:
    """The laws that need no tensile strength, judged against the first loading."""
    data = true_curve(elasticity, test.forward_strain, test.forward_stress, test.proof_stress, log)
    found = _fitted(data, log) | {"table": laws.table_law(data)}
    log.warn(
        "short-forward-curve",
        f"the forward curve is measured only to {100 * data.strain[-1]:.2g} % strain; for more, use a fit case with "
        "a tensile test under [test] and this record under [cyclic]",
    )
    properties = {"measured_slope": test.measured_slope, "proof_stress": test.proof_stress}
    return Forward(found, laws.recommend(found, data), properties, data)


def _beside_handbook(handbook: Law, alloy: str | None, log: Log) -> dict[str, Law]:
    makers: dict[str, Callable[[], Law]] = {"plain-power": partial(laws.plain_power_law, handbook)}
    if alloy:
        strengths = {key: handbook.constants[key] for key in ("proof_stress", "tensile_strength")}
        makers["asme"] = partial(laws.make_law, "asme", handbook.curve.elasticity, **strengths, alloy=alloy)
    return _possible(makers, log)


def _fitted(data: TrueCurve, log: Log) -> dict[str, Law]:
    makers = {"bilinear": laws.bilinear_law, "power": laws.power_law, "tanh": laws.tanh_law}
    return _possible({name: partial(maker, data) for name, maker in makers.items()}, log)


def _possible(makers: Mapping[str, Callable[[], Law]], log: Log) -> dict[str, Law]:
    """The laws that exist for this material. One that does not is no fault of the input."""
    found = {}
    for name, maker in makers.items():
        try:
            found[name] = maker()
        except CaseError as error:
            log.notes.append(f"no {name} law exists for these values ({str(error).partition(';')[0]})")
    return found
