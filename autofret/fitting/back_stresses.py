"""Chaboche back stresses that imitate a material's own reverse curves.

The forward curve F is kept as it is, so a first loading does not change. After a plastic strain p, a reverse plastic
strain q then changes the stress by

    F(p) + F(p + q) - 2 sum of (C/gamma) (1 - exp(-gamma p)) exp(-gamma q)

which is linear in the moduli C. Non-negative least squares picks a few from a ladder of rates gamma, for each of a
range of head starts (see `BackStresses`), and the best is kept.
"""

from typing import Any

import numpy as np

from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.method import Method
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.errors import ConvergenceError
from autofret.materials.back_stresses import PLASTIC_STRAINS, BackStresses
from autofret.materials.curves import Curve
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.reverse import Branch, ReverseRule
from autofret.materials.reverse.chaboche import along
from autofret.materials.stress import split
from autofret.numerics import Array, column, quietly

# Against the elastic strain at the proof stress:
_RATES = 2.0 ** np.arange(-8, 3)
_HEAD_STARTS = [(0.0, 0.0), *((d, w) for d in 2.0 ** np.arange(-1, 8) for w in 2.0 ** np.arange(-2, 6))]

_RATIOS = np.array([1.6, 2.0, 2.5, 3.0, 3.7, 4.5, 5.5])  # of the tubes whose peaks and releases are fitted
_USUAL_RATIO = 3.0  # thicker ones count for less
_DEPTHS = np.array([0.3, 0.5, 0.7, 0.85, 1.0])  # roughly their overstrains
_FRACTIONS = np.array([0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3])  # of their walls
_LATE = np.geomspace(0.1, 2, 8)  # plastic strains over which the yield surface should stay as it is
# Against the stress at a bore after release:
_INSIDE_WEIGHT = 0.15
_RANGE_WEIGHT = 0.6  # of the elastic range, which sets the pressure at which a tube yields again
_LATE_WEIGHT = 0.02
_SMALLEST_RADIUS = 0.05  # of the yield stress


def fit_back_stresses(curve: Curve, rule: ReverseRule) -> tuple[dict[str, Any], float]:
    """The keys of the `chaboche` reverse rule, and its r.m.s. error in the stress as a share of the peak stress.

    The fit is over the peaks and releases that autofrettaged bores see. A falling modulus of release is kept as it is.
    """
    from scipy.optimize import nnls

    stiffness = curve.elasticity.stiffness
    unit = float(curve.flow_stress(PROOF_STRAIN)) / stiffness
    peak, release, ratio = _in_tubes(curve, rule, unit)
    branch = Branch(curve, rule, peak)
    release = np.column_stack([np.maximum(release, branch.yield_strain), branch.yield_strain[:, 0]])
    branch = Branch(curve, rule, np.column_stack([peak, peak[:, 0]]))  # the last column holds the elastic range
    change = branch(release)[0]
    forward = branch.prestrain - (branch.peak_stress - curve.yield_stress) / stiffness
    onward = forward + np.maximum(release - change / branch.elasticity.stiffness, 0.0) * (release > branch.yield_strain)
    weight = np.append(np.where(_FRACTIONS > 0, _INSIDE_WEIGHT, 1.0), _RANGE_WEIGHT) / branch.peak_stress
    weight = weight * np.minimum(_USUAL_RATIO / ratio, 1.0)
    deficit = branch.peak_stress + curve.flow_stress(onward) - change

    # A linear back stress may be as steep as the curve's last slope. Any more would use up the yield surface.
    slope = float(np.min(curve.harden(PLASTIC_STRAINS[-1:])[1]))
    steepest = 0.99 * slope / (1 - slope / stiffness) if 1e-4 < slope / stiffness < 0.9 else 0.0
    rates = np.array([_short(rate, 3) for rate in _RATES[::-1] / unit])
    late = curve.flow_stress(_LATE)
    late_weight = _LATE_WEIGHT / late[1:]
    wanted = np.append(weight * deficit, late_weight * (late[1:] - late[0]))
    stress, _, plastic_strain, _ = along(curve, PLASTIC_STRAINS[1:])
    room = stress - _SMALLEST_RADIUS * curve.yield_stress

    def grown(time: Array) -> Array:
        """Each back stress over its final value, and last the linear one over its modulus."""
        return np.concatenate([-np.expm1(-rates * time), time], axis=-1)

    def fitted(head_start: float, rate: float) -> tuple[float, Array, float, float]:
        clock = BackStresses([], [], head_start, rate).clock
        start, end, later, always = (clock(p)[0][..., None] for p in (forward, onward, _LATE, plastic_strain))
        terms = 2 * weight[..., None] * grown(start) * np.exp(np.append(rates, 0) * (start - end))
        late_terms = late_weight[:, None] * (grown(later[1:]) - grown(later[0]))
        matrix = np.vstack([terms.reshape(-1, len(rates) + 1), late_terms])
        heights = nnls(matrix, wanted, maxiter=1000)[0]
        if heights[-1] > steepest:
            heights = np.append(nnls(matrix[:, :-1], wanted - steepest * matrix[:, -1], maxiter=1000)[0], steepest)
        heights *= heights > 2e-3 * curve.yield_stress
        heights *= min(np.min(room / (grown(always) @ heights + 1e-9)), 1.0)
        return float(np.linalg.norm(matrix @ heights - wanted)), heights, head_start, rate

    trials = (fitted(_short(d * unit, 3), _short(w / unit, 3)) for d, w in _HEAD_STARTS)
    miss, heights, head_start, rate = min(trials, key=lambda trial: round(trial[0], 4))
    terms = zip(heights * np.append(rates, 1), np.append(rates, 0), strict=True)
    found = [(_short(modulus), float(rate)) for modulus, rate in terms if modulus] or [(0.0, 0.0)]
    keys: dict[str, Any] = dict(zip(("back_stress_moduli", "back_stress_rates"), zip(*found, strict=True), strict=True))
    if head_start:
        keys |= {"head_start": head_start, "head_start_rate": rate}
    if rule.modulus_drop:
        keys |= {"modulus_drop": rule.modulus_drop, "modulus_rate": rule.modulus_rate}
    return keys, miss / float(np.linalg.norm(weight * branch.peak_stress))


def _short(value: float, digits: int = 5) -> float:
    return float(f"{value:.{digits}g}")


@quietly
def _in_tubes(curve: Curve, rule: ReverseRule, proof_strain: float) -> tuple[Array, Array, Array]:
    """The strain intensities of loading and of release near the bores of closed tubes, and their wall ratios."""
    ratio, depth = (column(values) for values in np.meshgrid(_RATIOS, _DEPTHS))
    tube = Tube(Wall(np.ones_like(ratio), ratio, 32, "closed", finite=False), curve, rule)
    strain = 0.9 * proof_strain * (1 + depth * (ratio - 1)) ** 2
    points = Autofrettage(Workpiece(tube, Method()), "bore_strain", strain, _FRACTIONS).residual_points
    peak, release = split(points.loaded.strain)[2], split(points.strain - points.loaded.strain)[2]
    solved = np.isfinite(release).all(axis=1)
    if not solved.any():
        raise ConvergenceError("no Chaboche law could be fitted to this material; give material.reverse of that type")
    return peak[solved], release[solved], ratio[solved]
