"""The elastic line of a first loading, and the 0.2 % proof point."""

from typing import NamedTuple

import numpy as np

from autofret.materials.curves.base import PROOF_STRAIN
from autofret.numerics import Array

# Ranges of stress, as shares of the proof stress. A later one is used only if a slack toe makes it clearly steeper.
WINDOWS = ((0.1, 0.4), (0.2, 0.5), (0.3, 0.6), (0.4, 0.7), (0.5, 0.8))
_CLEARLY_STEEPER = 1.03
_SCATTERED = 0.05  # the uncertainty of a slope above which all the ranges together give a better one


class Line(NamedTuple):
    """stress = slope (strain - origin), fitted to `points` rows between the stresses `low` and `high` [MPa]."""

    slope: float
    origin: float
    low: float
    high: float
    points: int
    last_row: int
    uncertainty: float  # the slope's relative standard error

    def plastic_strain(self, strain: Array, stress: Array) -> Array:
        return strain - self.origin - stress / self.slope


def fit_line(strain: Array, stress: Array, low: float, high: float, fewest: int = 4) -> Line | None:
    """Least squares through the points up to the first above `high`, or None if they give no rising line.

    Strain is fitted against stress, since scatter in the strain would otherwise flatten the slope.
    """
    above = np.flatnonzero(stress > high)
    rows = np.flatnonzero(stress[: above[0] if len(above) else len(stress)] >= low)
    x, y = stress[rows], strain[rows]
    if len(rows) < fewest or np.ptp(x) <= 0.02 * high:
        return None
    spread = x - x.mean()
    compliance = float(spread @ (y - y.mean()) / (spread @ spread))
    if not compliance * np.ptp(x) > 1e-12:
        return None
    origin = float(y.mean() - compliance * x.mean())
    error = np.linalg.norm(y - origin - compliance * x) / np.linalg.norm(spread) / np.sqrt(max(len(rows) - 2, 1))
    return Line(1 / compliance, origin, float(x.min()), float(x.max()), len(rows), int(rows[-1]), error / compliance)


def offset_crossing(plastic_strain: Array, stress: Array, start: int = 0) -> tuple[int, float] | None:
    """The first row after `start` with 0.2 % plastic strain, and the stress at exactly 0.2 %; None if there is none."""
    past = np.flatnonzero((plastic_strain[start + 1 :] >= PROOF_STRAIN) & (plastic_strain[start:-1] < PROOF_STRAIN))
    if not len(past):
        return None
    row = start + 1 + int(past[0])
    return row, float(np.interp(PROOF_STRAIN, plastic_strain[row - 1 : row + 1], stress[row - 1 : row + 1]))


def elastic_line(strain: Array, stress: Array) -> Line | None:
    """The slope between 10 % and 40 % of the proof stress, which itself depends on the slope; None if there is none."""
    level, line = float(stress.max(initial=0.0)), None
    for _ in range(15):
        found = _steepest(strain, stress, level) if level > 0 else None
        if found is None:
            break
        line = found
        plastic = line.plastic_strain(strain, stress)
        if plastic[line.last_row] >= PROOF_STRAIN:  # the range reaches past yield, as in a soft metal that hardens much
            level = min(0.7 * level, line.high)
            continue
        proof = offset_crossing(plastic, stress, line.last_row)
        if proof is None or abs(proof[1] - level) < 0.002 * level:
            break
        level = proof[1]
    return line


def _steepest(strain: Array, stress: Array, level: float) -> Line | None:
    lines = [line for low, high in WINDOWS if (line := fit_line(strain, stress, low * level, high * level))]
    # Rows repeated at one or two stresses fix no slope.
    lines = [line for line in lines if line.high - line.low > 0.05 * level]
    if not lines or lines[0].high > WINDOWS[0][1] * level:
        # Sparse data: all the points of the first rise together.
        whole = fit_line(strain, stress, -level, 0.65 * level, fewest=2)
        if whole and (not lines or whole.slope > lines[0].slope * (1 + 2 * whole.uncertainty)):
            lines.insert(0, whole)
    if not lines:  # a digitised curve may have only the two ends of its elastic line
        return fit_line(strain[:2], stress[:2], -level, stress.max(), fewest=2) if stress[0] == 0 else None
    best = lines[0]
    for line in lines[1:]:
        if line.slope > best.slope * (_CLEARLY_STEEPER + 2 * (line.uncertainty + best.uncertainty)):
            best = line
    wide = fit_line(strain, stress, best.low, WINDOWS[-1][1] * level) if best.uncertainty > _SCATTERED else None
    if wide and wide.uncertainty < best.uncertainty / 2 and abs(wide.slope / best.slope - 1) < 2 * best.uncertainty:
        return wide._replace(uncertainty=best.uncertainty)  # the scatter may hide a bend, so the doubt stays
    return best
