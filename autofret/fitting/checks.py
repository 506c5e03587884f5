"""Checks on what was read and fitted. They know no layout, so they also catch misreadings of kinds not yet seen."""

from collections.abc import Mapping

import numpy as np

from autofret.exports.record import Log, Record
from autofret.fitting.laws import Law
from autofret.fitting.true_curve import engineering
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.numerics import Array

MISSED_STRENGTH = 0.03  # the law against its own Rp0.2 or Rm; levelling a yield plateau may cost nearly as much
_SHORTEST_TRUE_CURVE = 0.03  # of strain; below it true and engineering values differ too little to tell
_LAST_PART = 0.15  # of the strain at the highest stress
# The slope over the stress. For true stress it is 1 where necking starts, and less in a curve that is carried beyond.
_STEEP, _RISING = 0.8, 0.15
_STEADY_GAIN = 2.7  # over twice a distance from its top, a straight line falls twice as far, and a parabola four times
_UNLOADED, _LOADED = 0.2, 0.5  # of the proof stress
_FEWEST_RELOADED = 5  # rows, which is more than the ringing after a fracture gives
_LARGEST_CREEP = 0.003  # of plastic strain, during an unloading


def check_measure(record: Record, log: Log) -> None:
    """Engineering stress is level at its maximum. True stress is still rising there, by its own value per strain."""
    peak = int(np.argmax(record.stress))
    if record.measure_stated or record.kind != "tensile" or peak >= len(record.strain):
        return
    strain, stress = (np.maximum.accumulate(values[: peak + 1]) for values in (record.strain, record.stress))
    reach = strain[-1] - strain[0]
    near, far = 1 - np.interp(strain[-1] - _LAST_PART * reach * np.array([1, 2]), strain, stress) / stress[-1]
    beyond = record.strain[peak:] > strain[-1] + _LAST_PART * reach / 2
    necks = (beyond & (record.stress[peak : len(record.strain)] > _LOADED * stress[-1])).any()
    rises = near > (_STEEP if necks else _RISING) * _LAST_PART * reach
    steady = reach > _SHORTEST_TRUE_CURVE and rises and far < _STEADY_GAIN * near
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
