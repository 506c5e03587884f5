"""Checks on what was read and fitted. They know no layout, so they also catch misreadings of kinds not yet seen."""

from collections.abc import Mapping

import numpy as np

from autofret.errors import CaseError
from autofret.exports.record import Log, Record
from autofret.fitting.laws import Law
from autofret.fitting.true_curve import engineering
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.numerics import Array

MISSED_STRENGTH = 0.03  # the law against its own Rp0.2 or Rm; levelling a yield plateau may cost nearly as much
_SHORTEST_TRUE_CURVE = 0.03  # of strain; below it true and engineering values differ too little to tell
_LAST_PART = 0.15  # of the strain at the highest stress
_STEEP = 0.8  # the slope over the stress, which for true stress is 1 where necking starts
_STEADY_GAIN = 2.7  # over twice a distance from its top, a straight line falls twice as far, and a parabola four times
_UNLOADED, _LOADED = 0.2, 0.5  # of the proof stress
_FEWEST_RELOADED = 5  # rows, which is more than the ringing after a fracture gives
_LARGEST_CREEP = 0.003  # of plastic strain, during an unloading
_LOOP_CLOSES = 0.04  # of the ranges of stress and strain


def check_measure(record: Record, log: Log) -> None:
    """Engineering stress is level at its maximum. True stress is still rising there, by its own value per strain."""
    peak = int(np.argmax(record.stress))
    if record.measure_stated or record.kind != "tensile" or peak >= len(record.strain):
        return
    strain, stress = (np.maximum.accumulate(values[: peak + 1]) for values in (record.strain, record.stress))
    reach = strain[-1] - strain[0]
    near, far = 1 - np.interp(strain[-1] - _LAST_PART * reach * np.array([1, 2]), strain, stress) / stress[-1]
    steady = reach > _SHORTEST_TRUE_CURVE and near > _STEEP * _LAST_PART * reach and far < _STEADY_GAIN * near
    if steady and all(warning.code != "true-or-engineering" for warning in log.warnings):
        log.warn(
            "true-or-engineering",
            f"the stress rises steadily up to {100 * reach:.2g} % strain, with no level maximum, as true stress does, "
            "but was read as engineering stress; give --measure true or --measure engineering",
        )


def check_one_specimen(plastic: Array, stress: Array, proof_row: int, proof_stress: float, log: Log) -> None:
    """A specimen that is unloaded and loaded again keeps its plastic strain. `plastic` may end early."""
    low = stress < _UNLOADED * proof_stress
    for row in np.flatnonzero(low[proof_row + 1 :] & ~low[proof_row:-1]) + proof_row + 1:
        again = np.flatnonzero(stress[row:] > _LOADED * proof_stress) + row
        if len(again) < _FEWEST_RELOADED:
            return
        before = int(np.flatnonzero(stress[:row] > _LOADED * proof_stress)[-1])
        if again[0] >= len(plastic) or abs(plastic[again[0]] - plastic[before]) > _LARGEST_CREEP:
            log.warn(
                "mixed-specimens",
                "the load falls away and rises again, and the strain does not show that it is the same specimen; if "
                "the file holds several tests, give each its own heading, and choose one with --specimen",
            )
            return


def check_starts_unstrained(record: Record) -> None:
    """Refuse a cyclic record that starts within a loop: under load, or off zero at a point that it comes back to."""
    strain, stress = ((values - values[0]) / max(np.ptp(values), 1e-300) for values in (record.strain, record.stress))
    first = abs(record.stress[0]) / np.abs(record.stress).max()
    off_zero = first > _UNLOADED or abs(record.strain[0]) > _LOOP_CLOSES * np.ptp(record.strain)
    later = np.arange(np.argmax(np.abs(strain) > 0.4), len(stress) - 0.95, 0.1)  # between the rows too
    distance = np.hypot(*(np.interp(later, np.arange(len(stress)), values) for values in (strain, stress)))
    if first > _LOADED or (off_zero and (distance < _LOOP_CLOSES).any()):
        raise CaseError(
            "the cyclic record starts within a loop, as a stabilised one does, so it lacks the first loading and the "
            "first reversal, which are what an autofrettage sees; export the test from its start"
        )


def check_law(law: Law, properties: Mapping[str, float | None], log: Log) -> None:
    """Pulled as a specimen, the law must give the proof stress and the tensile strength that are reported with it."""
    proof, strength = properties.get("proof_stress"), properties.get("tensile_strength")
    if not proof:
        return
    plastic = np.geomspace(PROOF_STRAIN, max(properties.get("uniform_elongation") or 1.0, 2 * PROOF_STRAIN), 100)
    stress = engineering(law.curve.elasticity, plastic, law.curve.flow_stress(plastic))[1]
    for name, own, reported in (("Rp0.2", stress[0], proof), ("Rm", stress.max(), strength)):
        if reported and abs(own / reported - 1) > MISSED_STRENGTH:
            log.warn(
                "law-misses-strength",
                f"the {law.name} law has an {name} of {own:.4g} MPa, against {reported:.4g} MPa in the data; look at "
                "it with --plot, and choose another --law, or cut what is no part of the curve from the file",
            )
            return
