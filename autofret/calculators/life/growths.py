"""From checked cases to the mechanics of their flaws."""

from collections.abc import Sequence

import numpy as np

from autofret.calculators.life.case import ROUNDING, Checked
from autofret.calculators.tube.case import Service
from autofret.cracks.crack import Crack
from autofret.cracks.deepening import Deepening
from autofret.cracks.front import Duty, Front
from autofret.cracks.growth import Growth, Sizes
from autofret.cracks.influence import DEEPEST
from autofret.cracks.laws import Law
from autofret.cracks.profile import Profile
from autofret.cracks.spreading import Spreading
from autofret.numerics import Array, column


def growths_of(cases: Sequence[Checked], radii: Array, profile: Profile) -> list[Growth]:
    """The growth of each flaw of cases with one structure. `radii` are the walls', shaped (cases, 2)."""
    inner, outer = radii[:, :1], radii[:, 1:]
    duty = Duty(*np.array([_kinds(case.service) for case in cases]).T[..., None])
    growths: list[Growth] = []
    for flaws in zip(*(case.flaws for case in cases), strict=True):
        first, cracks = flaws[0], [flaw.crack for flaw in flaws]
        faces = column([crack.pressurised_faces for crack in cracks])
        front = Front(
            Crack(first.side, inner, outer, faces, profile if first.side == "bore" else profile.from_outside()),
            duty,
            Law.stack([crack.growth_law() for crack in cracks]),
            column([crack.toughness for crack in cracks]),
            proof_stresses(cases) if first.has_diagram else None,
        )
        # With finished sizes, the wall that remains is a little thinner than the case could tell.
        limit = np.minimum(column([flaw.depth_limit for flaw in flaws]), DEEPEST * (1 + ROUNDING) * (outer - inner))
        length = column([crack.surface_length for crack in cracks]) if first.crack.surface_length else None
        start = Sizes(column([crack.depth for crack in cracks]), length, limit)
        growths.append(Spreading(front, start) if first.is_free else Deepening(front, start))
    return growths


def proof_stresses(cases: Sequence[Checked]) -> Array:
    """Of cases that have a material."""
    return column([one.case.material and one.case.material.proof_stress() for one in cases])


def _kinds(service: Service) -> list[tuple[float, float, float]]:
    """The highest and lowest pressure of each kind of cycle, and its share. A block replaces the plain cycle."""
    block = [(one.pressure, one.minimum_pressure, one.count / service.block_cycles) for one in service.cycles or ()]
    return [(service.pressure, service.minimum_pressure, 0.0 if block else 1.0), *block]
