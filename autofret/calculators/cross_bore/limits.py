"""The pressures that a tube with a cross-bore can carry."""

import math

from autofret.calculators.tube.batches import workpiece_of
from autofret.calculators.tube.case import Case, Solver
from autofret.cylinder.burst import Burst
from autofret.errors import CollapseError
from autofret.materials.rescaling import YIELD_CRITERIA
from autofret.solid.limit import limit_pressure, plain_limit
from autofret.solid.mesh import Part

NEAR_LIMIT = 0.9  # of the limit pressure; the solution has been checked up to there


class Limits:
    """Pressures [MPa]. The `limit` is von Mises', without hardening, and `own` that under the material's criterion.

    At small strain a hardening part would carry any pressure, but a real one thins and bursts. So the plain closed
    tube's `collapse`, `burst` and near-burst `line` are lowered by the share that the hole takes from the limit. They
    are NaN if that tube has none.
    """

    def __init__(self, case: Case, part: Part) -> None:
        material = case.material
        in_yield_stresses = limit_pressure(part, material.poisson_ratio)
        self.limit = material.proof_stress() * in_yield_stresses
        self.own = self.limit * YIELD_CRITERIA[material.yield_criterion or "von-mises"]
        closed = case.cylinder.model_copy(update={"ends": "closed"})
        plain = workpiece_of([case.model_copy(update={"cylinder": closed, "solver": Solver()})])
        found, share = Burst(plain.tube, plain.von_mises), in_yield_stresses / plain_limit(part)
        pressures = found.own.pressure, found.pressure, found.line
        self.collapse, self.burst, self.line = (share * float(pressure.item()) for pressure in pressures)

    @property
    def highest(self) -> float:
        """The most that is solved."""
        return self.own if math.isnan(self.collapse) else max(self.own, self.collapse)

    def check(self, pressure: float) -> None:
        """Raises `CollapseError` for a pressure that the part cannot carry."""
        if pressure >= self.highest:
            hardened = f", and with its hardening it collapses at about {self.collapse:.1f} MPa"
            raise CollapseError(
                f"the autofrettage pressure of {pressure:.1f} MPa is more than the tube with its cross-bore can carry: "
                f"its limit pressure is {self.own:.1f} MPa{hardened if self.collapse > self.own else ''}. Lower the "
                f"load to {NEAR_LIMIT * self.own:.1f} MPa or less, or choose a smaller hole or a thicker wall"
            )

    def values(self, pressure: float) -> dict[str, float]:
        """Those of the summary."""
        lowest = self.collapse if self.collapse < self.own else self.own
        return {
            "limit_pressure": self.limit,
            "limit_margin": 1 - pressure / self.own,
            "collapse_margin": 1 - pressure / lowest,
            "burst_pressure": self.burst,
            "burst_margin": 1 - pressure / min(self.burst, self.collapse),
        }
