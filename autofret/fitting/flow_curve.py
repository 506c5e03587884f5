"""A flow curve, true stress against plastic strain: its table law, and what a tensile test of it would give."""

from typing import NamedTuple

import numpy as np

from autofret.errors import CaseError
from autofret.exports.record import METAL_STRENGTHS, Log, Record
from autofret.fitting.laws import Law, thinned_table
from autofret.fitting.modulus import check_strength
from autofret.fitting.true_curve import KNEE_END, TrueCurve, engineering
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array

MOST_POINTS = 200  # of a table; CalculiX keeps no more
_TOLERANCE = 1e-6
_SCATTER = 0.005  # a fall of the stress that is not worth a warning


class FlowCurve(NamedTuple):
    """The table as given, the same as data for the other laws, and engineering values [MPa]."""

    law: Law
    data: TrueCurve
    proof_stress: float
    tensile_strength: float
    uniform_elongation: float


def evaluate_flow_curve(record: Record, elasticity: Elasticity, log: Log) -> FlowCurve:
    """Rm is the highest engineering stress along the table."""
    check_strength(float(record.stress.max()))
    knots, stresses = _rising(record.strain, record.stress, log)
    law = thinned_table(elasticity, knots, stresses, _TOLERANCE, MOST_POINTS)
    between = max(knots[-1], KNEE_END) * np.linspace(0, 1, 300) ** 2
    plastic = np.unique(np.round([*law.constants["plastic_strain"], PROOF_STRAIN, *between], 9))
    stress = np.interp(plastic, knots, stresses)
    intensity = plastic + stress / elasticity.stiffness
    proof = int(np.searchsorted(plastic, PROOF_STRAIN))
    strain, nominal = engineering(elasticity, plastic, stress)
    peak = proof + int(np.argmax(nominal[proof:]))
    if peak == len(plastic) - 1:
        log.warn(
            "no-necking",
            f"the table ends at {100 * knots[-1]:.3g} % plastic strain, before necking, so the tensile strength and "
            "the uniform elongation are lower bounds; extend it if a tube is strained further",
        )
    data = TrueCurve(elasticity, intensity, stress, float(intensity[proof]))
    return FlowCurve(law, data, float(nominal[proof]), float(nominal[peak]), float(strain[peak]))


def _rising(plastic: Array, stress: Array, log: Log) -> tuple[Array, Array]:
    """The points from the yield stress on, with a plastic strain that rises from 0 and a stress that never falls."""
    if (np.maximum.accumulate(plastic) - plastic).max() > PROOF_STRAIN:
        raise CaseError(
            "the plastic strain goes back, as in a table of several temperatures or rates; keep one curve, in rising "
            "order, or check --strain-column"
        )
    loaded = int(np.argmax(stress >= METAL_STRENGTHS[0]))  # a table may be drawn from the origin
    plastic, stress = plastic[loaded:], stress[loaded:]
    if not plastic[0] <= PROOF_STRAIN:
        raise CaseError(
            f"the plastic strain starts at {plastic[0]:g}, and not at 0; give plastic strain, not total strain, from "
            "the yield stress on, or check --strain-unit and --kind"
        )
    if plastic[0] > 0:
        log.warn(
            "flow-curve-changed",
            f"the plastic strain starts at {plastic[0]:g}, and its stress was taken for the yield stress; if it is "
            "total strain, take the elastic part off",
        )
        plastic, stress = np.append(0.0, plastic), np.append(stress[0], stress)
    first = int(np.flatnonzero(plastic <= 0)[-1])
    plastic, stress = np.append(0.0, plastic[first + 1 :]), stress[first:]
    onward = np.append(True, plastic[1:] > np.maximum.accumulate(plastic)[:-1] + 1e-12)
    plastic, stress = plastic[onward], stress[onward]
    # A dip before the highest stress is a yield point or scatter, and a fall after it is necking or damage.
    top = len(stress) - int(np.argmax(stress[::-1]))
    level = np.append(np.minimum.accumulate(stress[:top][::-1])[::-1], np.full(len(stress) - top, stress.max()))
    if (np.abs(level - stress) > _SCATTER * stress.max()).any():
        log.warn(
            "flow-curve-changed",
            "the stress falls, which a law's must not, so it was levelled; check that it is true stress, and look at "
            "it with --plot",
        )
    return plastic, level
