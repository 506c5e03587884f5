"""The limit pressure of a tube with a cross-bore: the most that it carries without hardening, by von Mises."""

import functools
import math

import numpy as np

from autofret.materials.curves.bilinear import Bilinear
from autofret.materials.elasticity import Elasticity
from autofret.solid.equilibrium import Solver
from autofret.solid.mesh import Fineness, Mesh, Part
from autofret.solid.model import Model
from autofret.solid.response import Elastic
from autofret.solid.stiffness import Assembly

_COARSE = Fineness(4, 0.5)  # the limit depends on the whole section, and little on the corner
_DOUBLINGS = 3
_MODULUS = 200.0  # in yield stresses; at small strain the limit does not depend on it


def plain_limit(part: Part) -> float:
    """That of the closed tube without its hole, (2/sqrt 3) ln(b/a), in yield stresses."""
    return 2 / math.sqrt(3) * math.log(part.outer / part.inner)


def limit_pressure(part: Part, poisson_ratio: float) -> float:
    """In yield stresses. It is the pressure at which the load does eight times the work that it does on the elastic
    tube at the `plain_limit`; by then the pressure has all but ceased to rise.

    >>> round(limit_pressure(Part(10, 20, 2, True), 0.3), 2)
    0.76
    """
    return _limit(Part(1.0, part.outer / part.inner, part.hole / part.inner, part.is_closed), poisson_ratio)


@functools.lru_cache(maxsize=256)
def _limit(part: Part, poisson_ratio: float) -> float:
    curve = Bilinear(Elasticity(_MODULUS, poisson_ratio), yield_stress=1.0, plastic_modulus=0.0)
    solver = Solver(Assembly(Model(Mesh(part, _COARSE))))
    start = np.zeros(solver.model.size)
    displacement, response = solver.solve(Elastic(curve.elasticity), plain_limit(part), start, curve.yield_strain)
    for _ in range(_DOUBLINGS):
        displacement, response = solver.solve(curve, None, 2 * displacement, curve.yield_strain)
    return solver.pressure(displacement, response)
