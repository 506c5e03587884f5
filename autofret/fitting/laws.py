"""The forward laws fitted to a true curve, their errors, and the one to recommend."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autofret.errors import CaseError
from autofret.fitting.true_curve import TrueCurve
from autofret.materials.curves import CURVES, Curve
from autofret.materials.curves.handbook import Handbook, certificate_points, power_through
from autofret.materials.elasticity import Elasticity
from autofret.numerics import Array

# From the fewest constants to the most, which is the order of preference among those that fit.
LAWS = ("bilinear", "handbook", "plain-power", "power", "tanh", "table", "asme", "chaboche")
GOOD_FIT = 0.008  # the worst error from the proof point on, with a margin below 1 % for scatter
GOOD_KNEE = 0.02
TABLE_TOLERANCE = 0.001
MAX_TABLE_POINTS = 40
_ROUNDING = 1e-13  # an error that is only that of the arithmetic
DIGITS = 7  # of the constants, which are rounded before their errors are found


@dataclass(frozen=True, eq=False)
class Law:
    """A curve with the keys that describe it in a material file."""

    name: str
    type: str
    constants: Mapping[str, Any]
    curve: Curve

    def error(self, data: TrueCurve) -> Array:
        """The law's stress over the data's, less 1, at equal strain."""
        error = self.curve(data.strain)[0] / data.stress - 1
        return np.where(np.abs(error) < _ROUNDING, 0.0, error)

    def worst_errors(self, data: TrueCurve) -> tuple[float, float]:
        """From the proof point to necking, and at the knee."""
        error = np.abs(self.error(data))
        return float(error[data.beyond_proof].max()), float(error[data.knee].max(initial=0.0))


def rounded(value: Any, digits: int = DIGITS) -> Any:
    """A number, or each of a list, to this many significant digits."""
    if isinstance(value, str):
        return value
    return [rounded(item, digits) for item in value] if np.ndim(value) else float(f"{value:.{digits}g}")


def make_law(kind: str, elasticity: Elasticity, **constants: Any) -> Law:
    """The law exactly as a material file will give it. Raises CaseError if such a file would be refused."""
    model: Any = CURVES[kind]
    keys = {key: model.KEYS[key].parse(rounded(value)) for key, value in constants.items()}
    return Law(kind, kind, keys, model(elasticity, **keys))


def handbook_law(elasticity: Elasticity, proof_stress: float, tensile_strength: float, elongation: float | None) -> Law:
    """The shifted power law through the proof point and the onset of necking."""
    values = {"proof_stress": proof_stress, "tensile_strength": tensile_strength}
    if elongation:
        values["uniform_elongation"] = elongation
    return make_law("handbook", elasticity, **values)


def plain_power_law(handbook: Law) -> Law:
    """The unshifted power law through the same two points."""
    curve, values = handbook.curve, handbook.constants
    assert isinstance(curve, Handbook)
    points = certificate_points(
        curve.elasticity, values["proof_stress"], values["tensile_strength"], curve.uniform_elongation
    )
    coefficient, exponent, _ = power_through(*points)
    return replace(make_law("power", curve.elasticity, coefficient=coefficient, exponent=exponent), name="plain-power")


def bilinear_law(data: TrueCurve) -> Law:
    """The least-squares line of stress against plastic strain, from the proof point on."""
    strain, stress = data.plastic_strain[data.beyond_proof], data.stress[data.beyond_proof]
    spread = strain - strain.mean()
    slope = max(float(spread @ stress / (spread @ spread + 1e-30)), 0.0)
    start = float(stress.mean() - slope * strain.mean())
    return make_law("bilinear", data.elasticity, yield_stress=start, plastic_modulus=slope)


def power_law(data: TrueCurve) -> Law:
    """The least-squares A (e - e0)^n. It is sought by its yield stress, so that it always meets the elastic line."""
    stiffness = data.elasticity.stiffness

    def constants(yield_stress: float, exponent: float, log_room: float) -> dict[str, float]:
        start = exponent * yield_stress / stiffness + math.exp(log_room)  # e - e0 at yield
        return {
            "coefficient": yield_stress / start**exponent,
            "exponent": exponent,
            "shift": yield_stress / stiffness - start,
        }

    starts = [(0.8, 0.1, -8.0), (1.0, 0.2, -4.0)]
    return _fitted_law("power", data, constants, starts, ((0.1, 0.002, -14.0), (1.5, 0.9, -0.5)))


def tanh_law(data: TrueCurve) -> Law:
    """The least-squares Y (1 + a tanh(c x) + d x), kept less steep than the elastic line."""
    stiffness = data.elasticity.stiffness

    def constants(yield_stress: float, a: float, log_knee_share: float, final_share: float) -> dict[str, float]:
        steepest = 0.999 * stiffness / yield_stress
        c = math.exp(log_knee_share) * (1 - final_share) * steepest / a
        return {"yield_stress": yield_stress, "a": a, "c": c, "d": final_share * steepest}

    starts = [(0.85, 0.2, -0.5, 0.005), (0.98, 0.2, -4.0, 0.002)]
    return _fitted_law("tanh", data, constants, starts, ((0.1, 0.002, -9.0, 0.0), (1.5, 10.0, 0.0, 0.5)))


def _fitted_law(
    kind: str,
    data: TrueCurve,
    constants: Callable[..., dict[str, float]],
    starts: Sequence[Sequence[float]],
    bounds: tuple[Sequence[float], Sequence[float]],
) -> Law:
    """Minimise the relative error in stress. The first parameter is the yield stress over the proof stress."""
    model: Callable[..., Curve] = CURVES[kind]
    proof = data.proof_stress
    used = data.knee | data.beyond_proof

    def errors(x: Array) -> Array:
        curve = model(data.elasticity, **constants(x[0] * proof, *x[1:]))
        return np.asarray(curve(data.strain[used])[0] / data.stress[used] - 1)

    best = best_fit(errors, starts, bounds=bounds, x_scale="jac", max_nfev=80)
    return make_law(kind, data.elasticity, **constants(best[0] * proof, *best[1:]))


def best_fit(errors: Callable[[Array], Array], starts: Iterable[Any], **options: Any) -> Any:
    """The parameters with the least sum of squared errors, from several starts. `options` are scipy's."""
    from scipy.optimize import least_squares

    return min((least_squares(errors, start, **options) for start in starts), key=lambda fit: fit.cost).x


def table_law(data: TrueCurve, beyond: Curve | None = None, last_strain: float = 0.0) -> Law:
    """The fewest points within 0.1 % of the levelled curve, from where it leaves the elastic line.

    If the data end before necking, the table goes on to the strain intensity `last_strain`, where it joins `beyond`.
    """
    stiffness = data.elasticity.stiffness
    strain, stress = data.strain, data.levelled()
    if beyond is not None and last_strain > 1.05 * strain[-1]:
        more = np.geomspace(strain[-1], last_strain, 30)
        estimate = beyond(more)[0]
        estimate = estimate + (stress[-1] - estimate[0]) * np.linspace(1, 0, len(more))
        strain, stress = np.append(strain, more[1:]), np.maximum.accumulate(np.append(stress, estimate[1:]))
    plastic = strain - stress / stiffness
    # Below the knee, a slight curve of the elastic part is not worth a yield point far under the proof stress.
    offset = np.where(stress < 0.7 * data.proof_stress, 1e-4, 2e-5)
    excess = plastic - np.maximum(0.005 * strain, offset)
    elastic = np.flatnonzero((excess[:-1] <= 0) & (strain[:-1] < data.proof_strain))
    first = int(elastic[-1]) if len(elastic) else 0
    start = np.interp(0.0, excess[first : first + 2], stress[first : first + 2]) if len(elastic) else stress[0]
    plastic, stress = np.append(0.0, plastic[first + 1 :]), np.append(start, stress[first + 1 :])
    rising = np.append(True, plastic[1:] > np.maximum.accumulate(plastic)[:-1] + 1e-6)
    return thinned_table(data.elasticity, plastic[rising], stress[rising], TABLE_TOLERANCE)


def thinned_table(
    elasticity: Elasticity, plastic_strain: Array, stress: Array, tolerance: float, most: int = MAX_TABLE_POINTS
) -> Law:
    """Keep the two ends, then the point that is missed by most, until none is missed by over `tolerance`."""
    strain = plastic_strain + stress / elasticity.stiffness
    kept = sorted({0, len(strain) - 1})
    while len(kept) < most:
        miss = np.abs(np.interp(strain, strain[kept], stress[kept]) / stress - 1)
        if miss.max() <= tolerance:
            break
        kept = sorted([*kept, int(np.argmax(miss))])
    return make_law(
        "table", elasticity, plastic_strain=rounded(plastic_strain[kept], 6), stress=rounded(stress[kept], 6)
    )


def hollomon_law(
    elasticity: Elasticity, coefficient: float, exponent: float, yield_stress: float | None, last_strain: float
) -> Law:
    """s = K e^n against the total strain of a tensile test, as a table whose plastic strain is shifted to start at 0.

    It starts at `yield_stress`, by default where it meets s = E e.
    """
    modulus = elasticity.youngs_modulus
    meeting = modulus * (coefficient / modulus) ** (1 / (1 - exponent))
    if yield_stress and abs(yield_stress / meeting - 1) > 0.05:
        raise CaseError(f"meets the elastic line at {meeting:.5g} MPa, far from its yield_stress; check the constants")
    start = ((yield_stress or meeting) / coefficient) ** (1 / exponent)
    if not 1e-5 < start < min(0.05, last_strain):
        raise CaseError(f"meets the elastic line at a strain of {start:.3g}; check its constants and youngs_modulus")
    strain = np.geomspace(start, last_strain, 1025)
    stress = coefficient * strain**exponent
    plastic = strain - stress / modulus
    return thinned_table(elasticity, plastic - plastic[0], stress, 3e-5, most=200)


def recommend(laws: Mapping[str, Law], data: TrueCurve) -> str:
    """The name of the simplest law that fits both beyond the proof point and at the knee; failing that, the table."""
    for name in sorted(laws, key=LAWS.index):
        overall, knee = laws[name].worst_errors(data)
        if overall <= GOOD_FIT and knee <= GOOD_KNEE:
            return name
    return "table"
