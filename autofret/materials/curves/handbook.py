"""A power law through the proof point and the onset of necking, from the values on a certificate."""

import math
from typing import NamedTuple

from autofret.cautions import Caution
from autofret.errors import BadKeyError
from autofret.keys import Number, strength_key
from autofret.materials.curves.base import LARGEST_YIELD_STRAIN, PROOF_STRAIN
from autofret.materials.curves.power import LARGEST_EXPONENT, Power
from autofret.materials.elasticity import Elasticity
from autofret.numerics import find_scalar_root
from autofret.units import STRAIN

Point = tuple[float, float]  # strain intensity, stress intensity [MPa]


class PowerConstants(NamedTuple):
    """s = coefficient (e - shift)^exponent."""

    coefficient: float
    exponent: float
    shift: float


def intensities(elasticity: Elasticity, strain: float, engineering_stress: float) -> Point:
    """Strain and stress intensity of a tensile test at a logarithmic strain and an engineering stress [MPa].

    s = S exp(e - 3 k S exp(e)) and e_i = e - k s, with k = (1 - 2 nu)/(3 E). It holds up to necking.

    >>> strain, stress = intensities(Elasticity(200_000, 0.3), 0.05, 1000)
    >>> round(strain, 4), round(stress, 1)
    (0.0493, 1049.1)
    """
    k = elasticity.compressibility
    stress = engineering_stress * math.exp(strain - 3 * k * engineering_stress * math.exp(strain))
    return strain - k * stress, stress


def certificate_points(
    elasticity: Elasticity, proof_stress: float, tensile_strength: float, uniform_elongation: float
) -> tuple[Point, Point]:
    """The proof point and the onset of necking. `uniform_elongation` is the total strain at maximum force.

    They are the `intensities` at the logarithmic strains proof_stress/E + 0.002 and ln(1 + uniform_elongation).

    >>> [round(stress, 1) for _, stress in certificate_points(Elasticity(200_000, 0.3), 1300, 1650, 0.05)]
    [1307.7, 1726.5]
    """
    proof = intensities(elasticity, proof_stress / elasticity.youngs_modulus + PROOF_STRAIN, proof_stress)
    return proof, intensities(elasticity, math.log1p(uniform_elongation), tensile_strength)


def power_through(first: Point, second: Point, shift: float = 0.0) -> PowerConstants:
    """The power law with this shift through both points: n = ln(s2/s1)/ln((e2 - e0)/(e1 - e0)), A = s1/(e1 - e0)^n.

    >>> np.round(power_through((0.01, 500), (0.04, 1000)), 6).tolist()
    [5000.0, 0.5, 0.0]
    """
    exponent = math.log(second[1] / first[1]) / math.log((second[0] - shift) / (first[0] - shift))
    return PowerConstants(first[1] / math.pow(first[0] - shift, exponent), exponent, shift)


def tangent_power_through(elasticity: Elasticity, first: Point, second: Point) -> PowerConstants | None:
    """The shifted power law through both points that touches the elastic line, if there is one.

    It touches at e_y = e0 + (n A/(3 G))^(1/(1 - n)) if e0 = e_y (1 - n), which is solved for e0 below s1/(3 G).

    >>> steel = Elasticity(200_000, 0.3)
    >>> round(tangent_power_through(steel, *certificate_points(steel, 1300, 1650, 0.05)).shift, 8)
    0.00405436
    """

    def mismatch(shift: float) -> float:
        coefficient, exponent, _ = power_through(first, second, shift)
        if exponent >= 1:
            return -shift
        parallel = math.pow(min(exponent * coefficient / elasticity.stiffness, 1.0), 1 / (1 - exponent))
        return (shift + parallel) * (1 - exponent) - shift

    if second[0] <= first[0] or second[1] <= first[1] or power_through(first, second).exponent >= LARGEST_EXPONENT:
        return None
    shift = find_scalar_root(mismatch, 0.0, min(first[1] / elasticity.stiffness, first[0] * (1 - 1e-9)))
    return None if math.isnan(shift) else power_through(first, second, shift)


def estimate_elongation(elasticity: Elasticity, proof_stress: float, tensile_strength: float) -> float:
    """The uniform elongation at which the shifted law necks: ds/de = s/(1 + 2 k s). NaN if none is below 2.

    >>> round(estimate_elongation(Elasticity(200_000, 0.3), 1300, 1650), 6)
    0.110611
    """

    def slope_excess(elongation: float) -> float:
        proof, (strain, stress) = certificate_points(elasticity, proof_stress, tensile_strength, elongation)
        law = tangent_power_through(elasticity, proof, (strain, stress))
        if law is None:
            return 1.0
        return float(law.exponent * (1 + 2 * elasticity.compressibility * stress) - (strain - law.shift))

    return find_scalar_root(slope_excess, 1.01 * (tensile_strength / elasticity.youngs_modulus + PROOF_STRAIN), 2.0)


def check_strengths(elasticity: Elasticity, proof_stress: float, tensile_strength: float) -> None:
    """Refuse certificate values [MPa] that cannot belong to one metal: Rp0.2 <= 0.05 E and Rp0.2 < Rm <= 10 Rp0.2."""
    if proof_stress > LARGEST_YIELD_STRAIN * elasticity.youngs_modulus:
        raise BadKeyError("proof_stress", "is over 5 % of youngs_modulus, which no metal has; check the units of both")
    if not proof_stress < tensile_strength <= 10 * proof_stress:
        raise BadKeyError(
            "tensile_strength",
            f"must be above proof_stress, {proof_stress:g} MPa, and at most ten times it; check both, "
            "or for no hardening use the bilinear curve with plastic_modulus = 0",
        )


class Handbook(Power):
    """The shifted power law that passes through both certificate points and joins the elastic line smoothly.

    s = A (e - e0)^n, from the engineering strengths [MPa]. Its yield stress is the proportional limit, below the proof
    stress. It has data behind it up to necking. Without a `uniform_elongation`, that is estimated.

    >>> curve = Handbook(Elasticity(200_000, 0.3), proof_stress=1300, tensile_strength=1650, uniform_elongation=0.05)
    >>> round(curve.coefficient, 3), round(curve.exponent, 6), round(curve.yield_stress, 3)
    (2445.306, 0.111096, 1052.556)
    """

    KEYS = {
        "proof_stress": strength_key("0.2 % proof stress Rp0.2"),
        "tensile_strength": strength_key("tensile strength Rm"),
        "uniform_elongation": Number(STRAIN, "total strain at maximum force, Agt", above=0, below=1, default=None),
    }
    STRENGTH_KEY = "proof_stress"
    ASSUMED_KNEE = True

    def __init__(
        self,
        elasticity: Elasticity,
        *,
        proof_stress: float,
        tensile_strength: float,
        uniform_elongation: float | None = None,
    ) -> None:
        check_strengths(elasticity, proof_stress, tensile_strength)
        elongation = uniform_elongation or estimate_elongation(elasticity, proof_stress, tensile_strength)
        points = certificate_points(elasticity, proof_stress, tensile_strength, elongation)
        law = None if math.isnan(elongation) else tangent_power_through(elasticity, *points)
        if law is None or elongation <= tensile_strength / elasticity.youngs_modulus + PROOF_STRAIN:
            raise BadKeyError(
                "uniform_elongation",
                "leaves no power law through the proof stress and the tensile strength; give the total strain at "
                'maximum force (Agt), as a fraction or as in "5 %"',
            )
        super().__init__(elasticity, coefficient=law.coefficient, exponent=law.exponent, shift=law.shift)
        self.shift = law.shift
        self.uniform_elongation = elongation
        self.last_strain = points[1][0]
        if uniform_elongation is None:
            self.note = Caution(
                "estimated-elongation",
                f"material.curve.uniform_elongation is not given; {100 * elongation:.1f} % is an estimate from the "
                "necking condition",
            )
