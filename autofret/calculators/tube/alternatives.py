"""What the same tubes would keep at the bore, if an assumption about their material were made otherwise."""

from collections.abc import Sequence

import numpy as np

from autofret.calculators.tube.case import Case
from autofret.case.laws import ReverseTable
from autofret.case.material import proof_stress_of
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.errors import CaseError
from autofret.materials.curves import Curve
from autofret.materials.curves.sharp import Sharp
from autofret.materials.reverse import ReverseRule
from autofret.materials.reverse.textbook import ElasticRelease
from autofret.numerics import Array, Rows, column, take

USUAL_RATIO = 0.45  # the reverse proof ratio of quenched and tempered steels
PAST_THE_KNEE = 0.01  # a plastic strain of the bore, beyond which the knee's shape no longer matters
_USUAL = ReverseTable.model_construct(type="masing", reverse_proof_ratio=USUAL_RATIO)


def with_usual_ratio(cases: Sequence[Case], autofrettage: Autofrettage, rows: Rows) -> Array:
    """The residual hoop stress [MPa] of the bores `rows` by the masing rule with `USUAL_RATIO`; NaN if it has none."""
    try:
        laws = [cases[row].material.model_copy(update={"reverse": _USUAL}).laws() for row in rows]
    except CaseError:
        return np.full(len(rows), np.nan)
    curves, rules = zip(*laws, strict=True)
    strain = autofrettage.loaded.state.bore_strain[rows]
    return _bore_stress(autofrettage, rows, Curve.stack(curves), ReverseRule.stack(rules), "bore_strain", strain)


def with_sharp_yield(cases: Sequence[Case], autofrettage: Autofrettage, rows: Rows) -> Array:
    """The compression [MPa] that the same pressure leaves there if the curve is elastic up to its proof stress."""
    proof = column([proof_stress_of(cases[row].material.laws()[0]) for row in rows])
    curve = Sharp(autofrettage.tube.curve.take(rows), proof)
    pressure = autofrettage.loaded.state.pressure[rows]
    return _bore_stress(autofrettage, rows, curve, ElasticRelease(curve), "pressure", pressure)


def _bore_stress(
    autofrettage: Autofrettage, rows: Rows, curve: Curve, rule: ReverseRule, measure: str, target: Array
) -> Array:
    machined = take(autofrettage.final_wall, rows) if autofrettage.workpiece.machined else None
    workpiece = Workpiece(Tube(autofrettage.tube.wall.take(rows), curve, rule), Method(), machined)
    return np.asarray(Autofrettage(workpiece, measure, target).residual_points.stress[1, :, 0])
