"""Newton's method for the wall. Loading, release, machining, service and flow theory differ only in law and start."""

import numpy as np

from autofret.cylinder.controls import Control, Path
from autofret.cylinder.linear import Linearised
from autofret.cylinder.wall import State
from autofret.materials.stress import Law
from autofret.numerics import Array, Rows, quietly, unless_failed

LINEAR_STEP = 3e-4  # of strain; under a linear law only the geometry bends the equations, and this leaves its square
MAX_ITERATIONS = 30
FREE_ITERATIONS = 6  # after these, a step that is no shorter than the one before is halved
LONGEST_STEP = 0.4  # of strain, in finite strain
SHORTEST_PART = 1e-4  # of the way to a target
MAX_PARTS = 200


@quietly
def solve(law: Law, control: Control, guess: State, iterations: int = MAX_ITERATIONS) -> State:
    """The equilibrium that meets `control`. A case that does not converge comes back as NaN, and spoils no other.

    Equilibrium is d s_r/d rho = (s_t - s_r)/rho at the current radius rho, with the end condition. For an elastic
    wall in plane strain, Lame's bore displacement is (1 + nu) p a ((1 - 2 nu) a^2 + b^2)/(E (b^2 - a^2)):

    >>> from autofret.cylinder.controls import Pressure
    >>> from autofret.cylinder.wall import Wall
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.stress import ElasticLaw
    >>> wall = Wall(column(100), column(200), 64, "plane-strain", finite=False)
    >>> state = solve(ElasticLaw(Elasticity(210_000, 0.3), 0.001), Pressure(100.0), State.uniform(wall))
    >>> round(float(state.displacement[0, 0]), 5)
    0.09079
    """
    wall, displacement, axial = guess.wall, guess.displacement, guess.axial_strain
    result = State.uniform(wall, np.nan)
    rows: Rows = np.arange(wall.cases)
    last_size: Array = np.full((wall.cases, 1), np.inf)
    for iteration in range(iterations):
        system = Linearised(wall, law, displacement, axial, control.outer_pressure)
        outer_move = control.outer_move(system)
        move, axial_move, size = system.correction(outer_move)
        tolerance = LINEAR_STEP if law.linear else wall.tolerance * law.scale(system.strain)
        unsettled = size > tolerance  # false for NaN, which drops out
        if iteration >= FREE_ITERATIONS or (wall.finite and np.fmax.reduce(size, axis=None) > LONGEST_STEP):
            damping = np.where((size > 0.8 * last_size) & unsettled & (iteration >= FREE_ITERATIONS), 0.5, 1.0)
            damping = np.minimum(damping, LONGEST_STEP / size) if wall.finite else damping
            move, axial_move = damping * move, damping * axial_move
        if wall.finite:  # correct the squares of the radii, so that a move that keeps the volume does so exactly
            move = move / (0.5 + np.sqrt(0.25 + 0.5 * move / system.current))
        displacement, axial, last_size = displacement + move, axial + axial_move, size
        remaining = np.count_nonzero(unsettled)
        if remaining == len(rows):
            continue
        done = slice(None) if remaining == 0 else np.flatnonzero(~unsettled)
        into = rows[done]
        forces = system.forces[0, done] + outer_move[done] * system.forces[1, done]
        radial_stress = forces / (2 * wall.current(displacement)[done])
        result.displacement[into] = unless_failed(displacement[done], size[done])  # one NaN marks all of its case
        result.axial_strain[into] = unless_failed(axial[done], size[done])
        result.radial_stress[into], result.slope[into] = unless_failed(radial_stress, size[done]), system.slope()[done]
        if remaining == 0:
            break
        keep = np.flatnonzero(unsettled)
        wall, law, control = wall.take(keep), law.take(keep), control.take(keep)
        rows, displacement, axial, last_size = rows[keep], displacement[keep], axial[keep], last_size[keep]
    return result


@quietly
def follow(law: Law, control: Path, start: State, guess: State | None = None) -> State:
    """`solve` from `guess`, and for the cases that fail, in ever shorter parts from the equilibrium `start`.

    The law is the same in every part, so the parts help the iteration and do not change the answer.
    """
    result = solve(law, control, guess or start)
    rows = np.flatnonzero(start.solved & ~result.solved)
    if not len(rows):
        return result
    law, control, start = law.take(rows), control.take(rows), start.take(rows)
    state = start.take(np.arange(len(rows)))
    reached, stride = np.zeros((len(rows), 1)), np.full((len(rows), 1), 0.25)
    for _ in range(MAX_PARTS):
        active = np.flatnonzero((reached < 1) & (stride >= SHORTEST_PART))
        if not len(active):
            break
        fraction = np.minimum(reached[active] + stride[active], 1.0)
        trial = solve(law.take(active), control.take(active).part(start.take(active), fraction), state.take(active))
        good = np.flatnonzero(trial.solved)
        state.put(active[good], trial.take(good))
        reached[active[good]] = fraction[good]
        stride[active] *= np.where(trial.solved[:, None], 1.5, 0.25)
    arrived = np.flatnonzero(reached == 1)
    result.put(rows[arrived], state.take(arrived))
    return result
