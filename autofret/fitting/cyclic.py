"""A tension-compression record: its first loading, and the reverse proof stress after each new largest strain."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from autofret.errors import CaseError
from autofret.exports import signals
from autofret.exports.elastic import offset_crossing
from autofret.exports.record import Log, Record
from autofret.fitting.bauschinger import Reversals
from autofret.fitting.modulus import check_strength, measured_line
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.numerics import Array

_SMALLEST_PRESTRAIN = 0.0005  # plastic; below it a cycle counts as elastic
_NEW_RECORD = 1.1  # a peak counts if its strain is this many times the largest so far
_RELAXING = 0.1  # of the modulus: a stress that falls more steeply as the strain grows is relaxing in a hold


@dataclass(frozen=True, eq=False)
class Cyclic:
    """The whole record as logarithmic strain and true stress [MPa], S (1 + e), and what follows from it."""

    strain: Array
    stress: Array
    turns: list[int]  # the rows at which the loading reverses
    youngs_modulus: float
    measured_slope: float
    proof_stress: float  # engineering, as are the next two, which are the first loading and its continuations
    forward_strain: Array
    forward_stress: Array
    reversals: Reversals


def evaluate_cyclic(record: Record, youngs_modulus: float | None, log: Log) -> Cyclic:
    """A record that yields first in compression is mirrored for the forward curve and the reversals."""
    if len(record.strain) != len(record.stress) or np.abs(record.strain).max() >= 0.9:
        raise CaseError("a cyclic record needs a strain, of below 90 %, for every stress; check --strain-unit")
    check_strength(float(np.abs(record.stress).max()))
    signals.check_starts_unstrained(record.strain, record.stress)
    first = signals.first_loading(record.stress)
    sign = float(np.sign(record.stress[first][-1]))
    line, slope = measured_line(sign * record.strain[first], sign * record.stress[first], youngs_modulus, log)
    modulus = youngs_modulus or line.slope
    engineering = record.strain - sign * line.origin + record.stress * (1 / modulus - 1 / line.slope)
    if engineering.min() <= -0.9:
        raise CaseError("the strain of the cyclic record passes -90 %; check --strain-unit and --gauge-length")
    strain, stress = np.log1p(engineering), record.stress * (1 + engineering)
    turns = signals.turning_points(strain, max(0.5 * np.abs(stress).max() / modulus, 8 * signals.noise(strain[first])))

    plastic = strain - stress / modulus
    yielded = np.flatnonzero(np.abs(plastic[line.last_row :]) > PROOF_STRAIN) + line.last_row
    if not len(yielded):
        raise CaseError("the cyclic test never yields: its plastic strain stays below 0.2 %; check --strain-unit")
    direction = float(np.sign(plastic[yielded[0]]))
    if direction < 0:
        log.notes.append("the first yield is in compression, so the record is mirrored")
    x, y = direction * strain, direction * stress
    reversals, last = _reversals(x, y, turns, modulus)
    log.notes.append(f"cyclic record with {len(turns)} reversals, {len(reversals.peak_strain)} of them used")
    if len(reversals.peak_strain) > 1 or any(abs(plastic[row]) > _SMALLEST_PRESTRAIN for row in turns if row < last):
        log.warn(
            "cycled-specimen",
            "the forward curve and the later reversals come from a specimen that had already been cycled, so they "
            "include cyclic hardening or softening; one new specimen for each prestrain is better",
        )
    # Rows beyond all earlier strain, turned back into a tensile test's engineering values.
    loading = (x >= np.maximum.accumulate(x)) & (y > 0)
    for start, turn in pairwise([0, *turns]):
        if x[turn] > x[start]:
            loading[_before_hold(x, y, start, turn, modulus) + 1 : turn + 1] = False
    rows = np.flatnonzero(loading[: last + 1])
    rows = rows[rows >= (line.last_row if direction == sign else 0)]
    forward_strain, forward_stress = np.expm1(x[rows]), y[rows] * np.exp(-x[rows])
    proof = offset_crossing(forward_strain - forward_stress / modulus, forward_stress)
    if proof is None:
        raise CaseError("the cyclic test never reaches 0.2 % plastic strain on its first loading; check --strain-unit")
    return Cyclic(strain, stress, turns, modulus, slope, proof[1], forward_strain, forward_stress, reversals)


def _before_hold(strain: Array, stress: Array, start: int, turn: int, modulus: float) -> int:
    """The last row of a loading before its stress relaxes."""
    return start + int(np.argmax(stress[start : turn + 1] + _RELAXING * modulus * strain[start : turn + 1]))


def _reversals(strain: Array, stress: Array, turns: list[int], modulus: float) -> tuple[Reversals, int]:
    """The usable reversals, and the row of the last. The reverse proof line is offset by 0.2 % from the peak."""
    found, largest, last = [], 0.0, 0
    for row, end in zip(turns, [*turns[1:], len(strain) - 1], strict=False):
        is_new = strain[row] > _NEW_RECORD * largest and strain[row] - stress[row] / modulus > _SMALLEST_PRESTRAIN
        largest = max(largest, abs(strain[row]))
        if not is_new:
            continue
        # In a hold at the peak the stress relaxes; what the material reached is the stress before that.
        start = max((turn for turn in turns if turn < row), default=0)
        peak = float(stress[start : row + 1][strain[start : row + 1] >= 0.98 * strain[row]].max())
        peak = max(peak, float(stress[_before_hold(strain, stress, start, row, modulus)]))
        back = slice(row, end + 1)
        proof = offset_crossing(strain[row] - strain[back] - (peak - stress[back]) / modulus, stress[back])
        if proof is not None and peak > 0:
            found.append((strain[row], peak, -proof[1]))
            last = row
    if not found:
        raise CaseError(
            "the cyclic record has no reversal that goes on to 0.2 % reverse plastic strain; use a test with more "
            "compression, from its first loading on, or give --kind tensile if it is a tensile test"
        )
    return Reversals(*np.array(found).T), last
