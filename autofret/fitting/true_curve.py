"""The true stress-strain curve of a first loading, reduced to a few hundred points for fitting."""

from dataclasses import dataclass

import numpy as np

from autofret.exports import signals
from autofret.exports.record import Log
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.curves.handbook import intensities
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, Mask

KNEE_END = 0.005  # plastic strain
_DIP_WIDTH = 0.003  # of strain: a load that falls and recovers within twice this is a hold or an unloading
_BINS = (60, 240)  # below and above the proof point


@dataclass(frozen=True, eq=False)
class TrueCurve:
    """Stress intensity [MPa] against rising strain intensity, from the upper elastic range to necking."""

    elasticity: Elasticity
    strain: Array
    stress: Array
    proof_strain: float  # the strain intensity of the proof point

    @property
    def plastic_strain(self) -> Array:
        return np.asarray(self.strain - self.stress / self.elasticity.stiffness)

    @property
    def beyond_proof(self) -> Mask:
        return self.strain >= self.proof_strain * (1 - 1e-9)

    @property
    def proof_stress(self) -> float:
        return float(self.stress[self.beyond_proof][0])

    @property
    def knee(self) -> Mask:
        """From 70 % of the proof stress to 0.5 % plastic strain."""
        return (self.stress >= 0.7 * self.proof_stress) & (self.plastic_strain <= KNEE_END)

    def levelled(self) -> Array:
        """The stress without any fall: an upper yield point is cut down to the plateau, and scatter is averaged."""
        floor = np.minimum.accumulate(self.stress[::-1])[::-1]
        return np.asarray((floor + np.maximum.accumulate(np.minimum(self.stress, 1.004 * floor))) / 2)


def true_curve(elasticity: Elasticity, strain: Array, stress: Array, proof_stress: float, log: Log) -> TrueCurve:
    """The curve of engineering data that end at maximum force, without upper yield, unloadings and scatter.

    Engineering stress S at logarithmic strain e is the true stress S exp(e - 3 k S exp(e)), and the strain intensity
    is e less k times that stress, with k = (1 - 2 nu)/(3 E).
    """
    proof = proof_stress / elasticity.youngs_modulus + PROOF_STRAIN
    furthest = np.maximum.accumulate(strain)
    keep = (strain > 0) & (stress > 0.01 * proof_stress) & (strain >= furthest - 6 * signals.noise(strain) - 2e-5)
    plastic = keep & (strain > proof)
    keep[plastic] = ~_dips(strain[plastic], stress[plastic])
    if cut := int((~keep & (furthest > proof)).sum()):
        log.notes.append(f"cut {cut} rows of unloading, reloading or dips in the load")
    stress = np.where(strain < proof, np.minimum(stress, proof_stress), stress)
    strain, stress = np.append(strain[keep], proof), np.append(stress[keep], proof_stress)

    below, above = np.linspace(0, proof, _BINS[0] + 1), np.linspace(0, 1, _BINS[1]) ** 2
    bins = np.searchsorted(np.append(below[:-1], proof + (strain.max() - proof) * above[:-1]), strain)
    order = np.argsort(bins, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(bins[order])) + 1)
    points = {float(np.median(strain[rows])): float(np.median(stress[rows])) for rows in groups}
    points |= {proof: proof_stress} | ({float(strain[-2]): float(stress[-2])} if len(strain) > 1 else {})
    # Between sparse readings the data are the straight lines that join them, and a law is judged on those too.
    x, y = np.array(sorted(points.items())).T
    extra = np.concatenate([below[:: _BINS[0] // 20], proof + (x[-1] - proof) * above[::4]])
    extra = extra[(extra > x[0]) & (extra < x[-1]) & ~np.isin(np.searchsorted(extra, extra), np.searchsorted(extra, x))]
    filled = np.unique(np.round(np.append(x, extra), 12))
    converted = [intensities(elasticity, np.log1p(e), s) for e, s in zip(filled, np.interp(filled, x, y), strict=True)]
    intensity, true_stress = np.array(converted).T
    return TrueCurve(
        elasticity, intensity, true_stress, intensities(elasticity, np.log1p(proof), proof_stress)[0] - 1e-11
    )


def engineering(elasticity: Elasticity, plastic_strain: Array, stress: Array) -> tuple[Array, Array]:
    """The engineering strain and stress [MPa] of a tensile test at this plastic strain and true stress."""
    strain = plastic_strain + stress / elasticity.youngs_modulus
    return np.expm1(strain), stress * np.exp(3 * elasticity.compressibility * stress - strain)


def _dips(strain: Array, stress: Array) -> Mask:
    """Rows well below the stress on both sides of them."""
    if len(strain) < 3:
        return np.zeros(len(strain), dtype=bool)
    _, bins = np.unique(np.floor(strain / _DIP_WIDTH), return_inverse=True)
    tops = np.zeros(bins.max() + 5)
    np.maximum.at(tops, bins + 2, stress)
    around = np.minimum(np.maximum(tops[bins], tops[bins + 1]), np.maximum(tops[bins + 3], tops[bins + 4]))
    return np.asarray(stress < 0.985 * around - 6 * signals.noise(stress))
