"""The part of `fit-curve` that gives Chaboche's law, and says what it costs in a tube."""

from typing import Any, NamedTuple

import numpy as np

from autofret.calculators.fit_curve.quantities import BACK_STRESSES, LOOPS, TUBES, ChabocheLaw
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.flow.method import FlowTheory
from autofret.cylinder.flow.stand_in import GOOD_FIT, fit_error
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.errors import CaseError
from autofret.exports.record import Log
from autofret.fitting.back_stresses import fit_back_stresses
from autofret.fitting.bauschinger import calibrate
from autofret.fitting.chaboche_record import replayed
from autofret.fitting.cyclic import Cyclic
from autofret.fitting.forward import from_cyclic
from autofret.fitting.laws import Law
from autofret.materials.curves import Curve
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.curves.chaboche import Chaboche
from autofret.materials.reverse import Branch, ReverseRule
from autofret.materials.reverse.chaboche import ChabocheReverse
from autofret.numerics import Array, column, quietly
from autofret.result import Columns

RATIOS = (2.0, 2.5, 3.0)  # of the closed tubes in which the law is tried
DEPTH = 0.7  # about this share of their walls passes the proof stress
POOR_RECORD_FIT = 0.05


class ChabocheFit(NamedTuple):
    """`reverse` is the material file's table of that name, and `remark` the comment above it."""

    reverse: dict[str, Any]
    remark: str
    values: dict[str, Any]
    tables: dict[str, Columns]


class _Reference(NamedTuple):
    """The material that a law is judged against, and what to call it."""

    curve: Curve
    rule: ReverseRule
    name: str


def from_rule(curve: Curve, source: ReverseRule, log: Log) -> ChabocheFit:
    """Back stresses on the material's own forward curve, in place of its reverse rule."""
    keys, error = fit_back_stresses(curve, source)
    rule = ChabocheReverse(curve, **keys)
    # Reversals from three peaks, with a gap after each.
    unit = _proof_strain(curve)
    peaks, back = unit * column([2, 4, 8]), unit * np.append(np.linspace(0, 3, 61), np.nan)[None]
    with np.errstate(all="ignore"):
        branches = [Branch(curve, each, peaks) for each in (source, rule)]
        loops = peaks - back, *(branch.peak_stress - branch(back)[0] for branch in branches)
    log.notes.append("Chaboche back stresses are fitted to the reverse curves; the forward curve stays as it is")
    own = _Reference(curve, source, "the reverse rule that it replaces")
    fit = _judged(curve, rule, own, keys, error, [values.ravel() for values in loops], log)
    return fit._replace(reverse={"type": "chaboche", **keys})


def from_record(law: Law, record: Cyclic, log: Log) -> ChabocheFit:
    """Judge the law that was fitted to a whole record."""
    curve = law.curve
    assert isinstance(curve, Chaboche)
    stress, rule = replayed(curve, record), ChabocheReverse(curve)
    error = float(np.sqrt(np.mean((stress - record.stress) ** 2)) / np.abs(record.stress).max())
    log.notes.append("the Chaboche law is fitted to every loop of the record")
    if not error <= POOR_RECORD_FIT:
        log.warn(
            "poor-chaboche-fit",
            f"the Chaboche law misses the record by {100 * error:.1f} % rms; look at it with --plot",
        )
    proof, measured = float(curve.flow_stress(PROOF_STRAIN)), record.proof_stress
    if abs(proof / measured - 1) > POOR_RECORD_FIT:
        log.warn(
            "chaboche-proof-stress",
            f"the Chaboche law has a proof stress of {proof:.4g} MPa, against {measured:.4g} MPa measured, as it "
            "serves all loops at once; for one autofrettage, use the material that fit-curve writes without --law "
            "chaboche, which works under flow theory too",
        )
    own = _measured(curve, record)
    return _judged(curve, rule, own, law.constants, error, [record.strain, record.stress, stress], log)


def _measured(curve: Curve, record: Cyclic) -> _Reference | None:
    """The record's first loading and reversals, which are what an autofrettage sees, and few of its rows."""
    try:
        first = from_cyclic(curve.elasticity, record, Log()).laws["table"].curve
        rule = calibrate(first, record.reversals, Log()).rule
    except CaseError:
        return None
    return _Reference(first, rule, "the record's first loading, and the masing rule through its reversals")


def _proof_strain(curve: Curve) -> float:
    return float(curve.flow_stress(PROOF_STRAIN) / curve.elasticity.stiffness)


@quietly
def _judged(
    curve: Curve, rule: ReverseRule, own: _Reference | None, keys: Any, error: float, loops: list[Array], log: Log
) -> ChabocheFit:
    """Try `rule` by flow theory against `own` by deformation theory."""
    ratio = column(RATIOS)
    wall = Wall(np.ones_like(ratio), ratio, 64, "closed", finite=True)
    strain = 0.9 * _proof_strain(curve) * (1 + DEPTH * (ratio - 1)) ** 2

    def bore_stress(tube: Tube, method: Method) -> Array:
        return np.asarray(Autofrettage(Workpiece(tube, method), "bore_strain", strain).residual_points.stress[1, :, 0])

    fitted = bore_stress(Tube(wall, curve, rule), FlowTheory())
    wanted = bore_stress(Tube(wall, own.curve, own.rule), Method()) if own else np.full_like(fitted, np.nan)
    errors = fit_error(fitted, wanted)
    remark = "this law's error in the residual bore hoop stress is unknown, as the comparison has no solution"
    if own and np.isfinite(errors).all():
        remark = (
            f"by flow theory, this law puts the residual bore hoop stress of closed tubes of wall ratio {RATIOS[0]:g} "
            f"to {RATIOS[-1]:g} up to {100 * errors.max():.1f} % from that by deformation theory with {own.name}"
        )
    if errors.max() <= GOOD_FIT:
        log.notes.append(remark)
    else:
        log.warn("poor-stand-in-law", remark)
    values = {name: keys.get(name) for name in ChabocheLaw.DECLARED}
    values |= {"back_stresses": len(keys["back_stress_rates"]), "chaboche_error": error}
    values["bore_stress_error"] = errors.max()
    tables = {
        "back_stresses": Columns.in_order(BACK_STRESSES, *(keys[quantity.name] for quantity in BACK_STRESSES)),
        "tubes": Columns.in_order(TUBES, RATIOS, strain[:, 0], fitted, wanted, errors),
        "loops": Columns.in_order(LOOPS, *loops),
    }
    return ChabocheFit({"type": "chaboche"}, f"{remark[0].upper()}{remark[1:]}.", values, tables)
