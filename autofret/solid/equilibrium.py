"""Newton's method for the solid. The curves never fall, so equilibrium is the one minimum of a convex energy.

Each step is found by conjugate gradients, guided by the last stiffness that was factorised. That is renewed only when
it no longer guides well, since it costs as much as some twenty of their iterations.
"""

from collections.abc import Callable

import numpy as np

from autofret.errors import ConvergenceError
from autofret.materials.curves.base import IntensityCurve
from autofret.numerics import Array
from autofret.solid.model import Model
from autofret.solid.response import Response
from autofret.solid.stiffness import Assembly, Factor

MAX_ITERATIONS = 60
TOLERANCE = 3e-3  # of a last step's strains, over each point's own and the yield strain; it leaves 0.02 % of yield
STEP_ACCURACY = 0.1  # to which a step is found, in the root of its energy
STALE = 10  # iterations for one step, after which the stiffness is factorised again
MOST_GRADIENTS = 60
OVERSHOOT = 0.3  # a step is too long if the energy's slope at its end is this share of that at its start, reversed
MOST_HALVINGS = 20


class Solver:
    """Solves one model again and again, and keeps its `factor` from each time for the next."""

    def __init__(self, assembly: Assembly, factor: Factor | None = None) -> None:
        self.model: Model = assembly.model
        self._assembly, self.factor = assembly, factor

    def solve(
        self, curve: IntensityCurve, pressure: float | None, start: Array, strain_scale: float
    ) -> tuple[Array, Response]:
        """The displacements under a pressure [MPa], and the points' response. Raises `ConvergenceError`.

        With no `pressure`, it is whichever keeps the product of the load and the displacements as it is at the `start`.
        """
        model, displacement = self.model, start
        response = Response(curve, model.strain(start))
        for _ in range(MAX_ITERATIONS):
            resisting = model.forces(response.stress)
            load = model.load * (self.pressure(displacement, response) if pressure is None else pressure)
            step = self._step(response, load - resisting, holds_work=pressure is None)
            change = model.strain(step)
            size = (np.abs(change).max(axis=-1) / (response.intensity + strain_scale)).max()
            share, response = self._along(curve, response, change, float(step @ load))
            displacement = displacement + share * step
            if size < TOLERANCE:
                return displacement, response
            if not np.isfinite(size):
                break
        raise ConvergenceError(
            "the solver did not converge for the cross-bore, so there is no answer to trust; lower the pressure"
        )

    def pressure(self, displacement: Array, response: Response) -> float:
        """That which does the same work as the stresses."""
        return self._work(response.stress, response.strain) / float(self.model.load @ displacement)

    def _work(self, stress: Array, strain: Array) -> float:
        return float(np.einsum("bpk,bpk,bp->", stress, strain, self.model.volumes))

    def _step(self, response: Response, unbalanced: Array, holds_work: bool) -> Array:
        step = np.zeros(len(unbalanced))
        for most in (STALE, MOST_GRADIENTS):
            if self.factor is None:
                self.factor = self._assembly.factorised(response)
            if self._conjugate_gradients(response, self._guide(self.factor, holds_work), unbalanced, step, most):
                break
            self.factor = None
        return step

    def _guide(self, factor: Factor, holds_work: bool) -> Callable[[Array], Array]:
        """From forces to a move that would balance them; if it `holds_work`, one on which the load does none."""
        if not holds_work:
            return factor.solve
        load, unit = self.model.load, factor.solve(self.model.load)

        def guide(forces: Array) -> Array:
            move = factor.solve(forces)
            return np.asarray(move - unit * (load @ move) / (load @ unit))

        return guide

    def _conjugate_gradients(
        self, response: Response, guide: Callable[[Array], Array], left: Array, step: Array, most: int
    ) -> bool:
        """Add to `step`, and take from the forces that are `left`. The result is whether that has gone far enough."""
        if not left.any():
            return True
        direction = guide(left)
        first = product = left @ direction
        for _ in range(most):
            forces = self.model.forces(response.change(self.model.strain(direction)))
            length = product / (direction @ forces)
            step += length * direction
            left -= length * forces
            guided, last = guide(left), product
            if not (product := left @ guided) > STEP_ACCURACY**2 * first:
                return True
            direction = guided + product / last * direction
        return False

    def _along(self, curve: IntensityCurve, start: Response, change: Array, work: float) -> tuple[float, Response]:
        """The share of a step to take, bisected if all of it would overshoot the energy's minimum; and the response."""
        allowed = OVERSHOOT * abs(work - self._work(start.stress, change))
        low, high, share = 0.0, 1.0, 1.0
        for _ in range(MOST_HALVINGS):
            response = Response(curve, start.strain + share * change)
            slope = self._work(response.stress, change) - work
            if abs(slope) <= allowed or (share == 1 and slope < 0):
                break
            low, high = (low, share) if slope > 0 else (share, high)
            share, taken = (low + high) / 2, share
        else:
            share = taken
        return share, response
