"""The properties of a tensile test: E, Rp0.2, Rm and the uniform elongation, after ISO 6892-1 and ASTM E8."""

from dataclasses import dataclass

import numpy as np

from autofret.errors import CaseError
from autofret.exports import signals
from autofret.exports.elastic import offset_crossing
from autofret.exports.record import Log, Record
from autofret.fitting.checks import check_one_specimen
from autofret.fitting.modulus import CHECK_UNITS, check_strength, measured_line
from autofret.numerics import Array

_YIELD_DROP = 0.005  # of the stress
_LATEST_UPPER_YIELD = 0.008  # plastic strain


@dataclass(frozen=True, eq=False)
class Tensile:
    """Engineering values [MPa]. The strain starts where the elastic line does, and has the slope `youngs_modulus`."""

    youngs_modulus: float
    measured_slope: float
    proof_stress: float
    tensile_strength: float
    uniform_elongation: float | None  # Agt, the total strain at maximum force; None if the strain ends before it
    upper_yield_stress: float | None
    strain: Array  # of every row that has one
    stress: Array
    used: slice  # the rows from the top of the elastic fit to maximum force


def evaluate_tensile(record: Record, youngs_modulus: float | None, log: Log) -> Tensile:
    """Rm is the highest stress (after any upper yield point), and Rp0.2 the first crossing of the 0.2 % offset line."""
    strain, stress = record.strain, record.stress
    peak = int(np.argmax(stress))
    check_strength(float(stress[peak]))
    loading = min(peak + 1, len(strain))
    line, measured_slope = measured_line(strain[:loading], stress[:loading], youngs_modulus, log)
    measured = stress[: len(strain)]
    plastic = line.plastic_strain(strain, measured)
    proof = offset_crossing(plastic, measured, line.last_row)
    if proof is None and len(strain) <= peak:
        raise CaseError(
            f"the strain ends at {measured[-1]:.4g} MPa, before 0.2 % plastic strain, as when an extensometer slips or "
            "is taken off. Choose the crosshead with --extension-column and give --youngs-modulus, or check "
            f"{CHECK_UNITS}"
        )
    # A specimen that breaks while elastic also crosses the offset line, as its load falls away.
    if proof is None or (proof[0] > peak and not _flows(plastic, measured, proof[0], stress[peak])):
        raise CaseError(
            f"the test never yields: up to its highest stress, {stress[peak]:.4g} MPa, the plastic strain that was "
            f"measured stays below 0.2 %. Use a test that goes further, or check --strain-column, {CHECK_UNITS}"
        )
    proof_row, proof_stress = proof
    before, after = measured[proof_row - 1 : proof_row + 1]
    if abs(after - before) > 0.03 * proof_stress:
        log.warn(
            "sparse-knee",
            f"the proof stress is interpolated between readings of {before:.4g} and {after:.4g} MPa, and is uncertain "
            "by as much; export more points around yield if there are any",
        )
    check_one_specimen(plastic, stress, proof_row, proof_stress, log)
    first = _first_peak(plastic, measured, proof_stress)
    upper = _upper_yield(plastic, stress, max(proof_row, first or 0))
    if upper is not None and peak <= upper:
        peak = _peak_after_yield(stress, upper, log)
    ties = np.flatnonzero(stress[peak:] == stress[peak]) + peak
    peak = int(ties[len(ties) // 2])
    modulus = youngs_modulus or line.slope
    strain = plastic + measured / modulus
    _describe_end(stress, peak, strain, log)
    return Tensile(
        youngs_modulus=modulus,
        measured_slope=measured_slope,
        proof_stress=proof_stress,
        tensile_strength=float(stress[peak]),
        uniform_elongation=float(strain[peak]) if peak < len(strain) else None,
        upper_yield_stress=None if upper is None else float(stress[upper if first is None else first]),
        strain=strain,
        stress=measured,
        used=slice(line.last_row, min(max(peak, proof_row) + 1, len(strain))),
    )


def _flows(plastic: Array, stress: Array, row: int, highest: float) -> bool:
    """Whether the specimen still carries most of its load at 0.5 % plastic strain."""
    return bool(np.any((plastic[row:] > 0.005) & (stress[row:] > 0.7 * highest)))


def _first_peak(plastic: Array, stress: Array, proof_stress: float) -> int | None:
    """The row of the highest stress before its first fall with growing plastic strain, which ISO 6892-1 calls ReH."""
    highest = np.maximum.accumulate(stress)
    falls = highest - stress > _YIELD_DROP * highest + 5 * signals.noise(stress)
    falls &= (highest > 0.9 * proof_stress) & (plastic >= np.maximum.accumulate(plastic)) & (plastic > 1e-4)
    row = int(np.argmax(stress[: np.argmax(falls) + 1]))
    return row if falls.any() and plastic[row] < _LATEST_UPPER_YIELD else None


def _upper_yield(plastic: Array, stress: Array, proof_row: int) -> int | None:
    """The row of the highest peak at first yield, if the stress stays below it for a while and then recovers."""
    early = proof_row + int(np.argmax(np.append(plastic[proof_row:], 1) > 0.003))
    top = int(np.argmax(stress[: max(early, proof_row + 1)]))
    stop = top + int(np.argmax(np.append(plastic[top:], 1) > 0.012))
    after = stress[top : min(max(stop, top + 2), len(plastic))]
    # Unloading also lowers the stress, but adds no strain.
    onward = after[plastic[top : top + len(after)] >= np.maximum.accumulate(plastic[top : top + len(after)])]
    lowest = float(np.percentile(onward, 10))
    falls = stress[top] - lowest > _YIELD_DROP * stress[top] + 5 * signals.noise(stress)
    return top if falls and stress[top + len(after) - 1 :].max() > 1.01 * lowest else None


def _peak_after_yield(stress: Array, upper: int, log: Log) -> int:
    after = stress[upper:]
    after = after[: int(np.argmax(np.append(after, 0) < 0.6 * after[0]))]
    peak = upper + int(np.argmax(after - np.minimum.accumulate(after)))
    log.warn(
        "highest-at-yield",
        f"the upper yield stress, {stress[upper]:.4g} MPa, is the highest of the test; the tensile strength is the "
        "highest stress after it",
    )
    return peak


def _describe_end(stress: Array, peak: int, strain: Array, log: Log) -> None:
    if peak >= len(strain):
        log.warn(
            "strain-ends-early",
            f"the strain ends at {100 * strain[-1]:.3g} %, before maximum force, so the uniform elongation is unknown. "
            "The tensile strength comes from all the load data; the curve beyond that strain is an estimate",
        )
    after = stress[peak + 1 :]
    if len(after):
        log.notes.append(f"cut {len(after)} rows after maximum force (necking and fracture)")
    if not np.any(after < 0.999 * stress[peak]):
        log.warn(
            "no-necking",
            "the load has not begun to fall at the last row, so the tensile strength and the uniform elongation are "
            "lower bounds",
        )
    elif peak < len(strain) - 1 and not np.any(
        (strain[peak + 1 :] > strain[peak] + 0.001) & (after[: len(strain) - peak - 1] > 0.7 * stress[peak])
    ):
        log.warn(
            "no-necking",
            "no necking is recorded: the test stops, or the specimen breaks, at its highest load. If it was stopped, "
            "the tensile strength and the uniform elongation are lower bounds",
        )
