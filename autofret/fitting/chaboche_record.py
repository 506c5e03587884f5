"""Chaboche's law with Voce growth, fitted to every loop of a tension-compression record."""

from itertools import pairwise
from typing import Any

import numpy as np

from autofret.errors import BadKeyError, CaseError
from autofret.fitting.cyclic import Cyclic
from autofret.fitting.laws import Law, best_fit, make_law
from autofret.materials.back_stresses import climb
from autofret.materials.curves.chaboche import Chaboche
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array, quietly

TERMS = 3  # back stresses that saturate; a linear one comes on top
FLOWING = 1e-4  # the plastic strain since a reversal from which a row counts
FASTEST = 5000.0  # of the rates; anything faster is over within `FLOWING`
MOST_ROWS = 3000
MAX_REVERSALS = 5000
_SMALLEST_RADIUS = 0.15  # of the proof stress
# Of the proof stress. Fast back stresses can stand in for the first radius, so the loops alone do not hold it up.
SMALLEST_YIELD_STRESS = 0.5


def _legs(record: Cyclic) -> list[tuple[slice, float]]:
    """The rows between reversals, and whether the strain rises or falls there."""
    ends = [0, *record.turns, len(record.strain) - 1]
    return [
        (slice(start, stop + 1), 1.0 if record.strain[stop] > record.strain[start] else -1.0)
        for start, stop in pairwise(ends)
        if stop > start
    ]


class _Flow:
    """The rows in plastic flow. Given the plastic strain, the stress is linear in all constants but the rates."""

    def __init__(self, record: Cyclic) -> None:
        plastic = record.strain - record.stress / record.youngs_modulus
        self.legs: list[tuple[float, float]] = []  # the sign and the plastic strain of each
        parts, start, total = [], 0.0, 0.0
        for rows, sign in _legs(record):
            flow = sign * (plastic[rows] - start)
            if flow[-1] > FLOWING:
                # Rows near the last reversal are elastic, whatever a wrong modulus or creep does to them.
                rise = sign * (record.stress[rows] - record.stress[rows][0])
                used = (flow > FLOWING) & (np.arange(len(flow)) > np.argmin(flow))
                used &= rise > 2 * _SMALLEST_RADIUS * record.proof_stress
                same = np.ones(np.count_nonzero(used))
                facts = len(self.legs) * same, sign * same, flow[used], total + flow[used], plastic[rows][used]
                parts.append(np.array([*facts, record.stress[rows][used]]))
                self.legs.append((sign, float(flow[-1])))
                start, total = start + sign * flow[-1], total + flow[-1]
        columns = np.concatenate([np.zeros((6, 0)), *parts], axis=1)
        step = 1 + columns.shape[1] // MOST_ROWS
        leg, self.sign, self.flow, self.total, self.plastic, self.stress = columns[:, ::step]
        self.leg = leg.astype(np.intp)

    def matrix(self, rates: Array, voce_rate: float) -> Array:
        """Per unit of: the first radius, the last radius, each back stress's final value, and the linear modulus."""
        starts = [np.zeros(len(rates))]
        for sign, flow in self.legs:
            starts.append(sign + (starts[-1] - sign) * np.exp(-rates * flow))
        sign = self.sign[:, None]
        back = sign + (np.array(starts)[self.leg] - sign) * np.exp(-rates * self.flow[:, None])
        early = np.exp(-voce_rate * self.total)
        return np.column_stack([self.sign * early, self.sign * (1 - early), back, self.plastic])


def chaboche_law(elasticity: Elasticity, record: Cyclic) -> Law:
    """Least squares of the stress. The rates are searched from a few starts, and the rest follows linearly."""
    from scipy.optimize import nnls

    if len(record.turns) > MAX_REVERSALS:
        raise BadKeyError("fit.law", f"takes a record of up to {MAX_REVERSALS} reversals; keep its first cycles")
    data, floor = _Flow(record), _SMALLEST_RADIUS * record.proof_stress
    if len(data.stress) < 4 * (2 * TERMS + 4):
        raise BadKeyError("fit.law", "needs a record with more rows in plastic flow; sample the test more closely")

    def linear(logarithms: Array, first_floor: float) -> tuple[Array, Array]:
        matrix = data.matrix(np.exp(logarithms[:-1]), float(np.exp(logarithms[-1])))
        floors = np.append([first_floor, floor], np.zeros(matrix.shape[1] - 2))
        found = floors + nnls(matrix, data.stress - matrix @ floors, maxiter=1000)[0]
        return found, matrix @ found - data.stress

    widest, total = max(flow for _, flow in data.legs), sum(flow for _, flow in data.legs)
    # Slower rates than these would leave the final values to extrapolation.
    bounds = np.log([*[min(0.5 / widest, 500)] * TERMS, min(0.5 / total, 500)]), np.full(TERMS + 1, np.log(FASTEST))
    shares = (np.array([*np.linspace(0.85, 0.15, TERMS), voce]) for voce in (0.1, 0.35, 0.7))
    starts = [bounds[0] + share * (bounds[1] - bounds[0]) for share in shares]

    def fitted(first_floor: float) -> tuple[Array, Array]:
        best = best_fit(lambda logarithms: linear(logarithms, first_floor)[1], starts, bounds=bounds, max_nfev=40)
        return linear(best, first_floor)[0], np.exp(best)

    found, rates = fitted(floor)
    if found[0] < SMALLEST_YIELD_STRESS * record.proof_stress:
        found, rates = fitted(SMALLEST_YIELD_STRESS * record.proof_stress)
    first, last, *heights, modulus = found
    terms = sorted((rate, height * rate) for rate, height in zip(rates, heights, strict=False) if height > 1e-3 * floor)
    terms = terms[::-1] + ([(0.0, modulus)] if modulus * widest > 1e-3 * floor or not terms else [])
    constants: dict[str, Any] = {"yield_stress": first}
    constants |= {"back_stress_moduli": [term[1] for term in terms], "back_stress_rates": [term[0] for term in terms]}
    if abs(last - first) > 1e-3 * floor:
        constants |= {"voce_stress": last - first, "voce_rate": rates[-1]}
    try:
        return make_law("chaboche", elasticity, **constants)
    except CaseError as error:
        raise BadKeyError("fit.law", f"this record gives no usable Chaboche law ({error}); use another law") from None


@quietly
def replayed(curve: Chaboche, record: Cyclic) -> Array:
    """The law's stress [MPa] at each of the record's strains."""
    youngs = curve.elasticity.youngs_modulus
    stress, back, plastic, total = np.zeros(len(record.strain)), np.zeros((1, 1)), 0.0, 0.0
    for rows, sign in _legs(record):
        trial = youngs * np.maximum.accumulate(sign * (record.strain[rows] - plastic))
        flow, back = _leg(curve, trial, sign * back, total)
        stress[rows] = youngs * (record.strain[rows] - plastic - sign * flow)
        back, plastic, total = sign * back, plastic + sign * flow[-1], total + flow[-1]
    return stress


def _leg(curve: Chaboche, trial: Array, back: Array, total: float) -> tuple[Array, Array]:
    """In tension, from the back stresses and the summed plastic strain at the start: the plastic strain since then
    for each elastic trial stress, and the back stresses at the end."""
    youngs, (moduli, rates) = curve.elasticity.youngs_modulus, curve.back_stresses.against(trial)
    room = moduli - rates * back

    def excess(flow: Array) -> tuple[Array, Array]:
        change, voce = np.expm1(-rates * flow), curve.voce_stress * np.exp(-curve.voce_rate * (total + flow))
        carried = curve.yield_stress + curve.voce_stress - voce + np.sum(back - room * change / rates, axis=0)
        value = carried + youngs * flow - trial
        slope = youngs + curve.voce_rate * voce + np.sum(room * (1 + change), axis=0)
        return np.where((flow == 0) & (value > 0), 0.0, value), slope

    flow = climb(excess, np.zeros_like(trial), 1e-12)
    return flow, back - room * np.expm1(-rates * flow[-1]) / rates
