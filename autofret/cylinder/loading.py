"""First loading, to a pressure, an overstrain, or a hoop strain of the bore or the outside."""

import numpy as np

from autofret.cylinder.closed_forms import classical_front
from autofret.cylinder.collapse import (
    SCAN_POINTS,
    gives_way,
    largest_strain,
    pressure_cap,
    refine_peaks,
    scan,
    single_peaked,
    stops_at_cap,
)
from autofret.cylinder.controls import Control, Front, HoopStrain, Pressure, factor_to_yield
from autofret.cylinder.newton import solve
from autofret.cylinder.recovery import recover, share_above
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import State
from autofret.errors import CollapseError, ConvergenceError, NoSolutionError
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.stress import ElasticLaw, Points, hooke, split, von_mises
from autofret.numerics import Array, Batched, Mask, Rows, blocks, column, find_root, quietly, unless_failed

Errors = dict[int, NoSolutionError]  # by row
SURELY_RISING = 0.9  # of the outer stress at which an incompressible tube's pressure peaks
WRONG_UNIT = 4  # a pressure this many times that of collapse is probably not in MPa


class Loaded(Batched):
    """Tubes under pressure. `inside` holds the material points of the wall's elements."""

    def __init__(self, tube: Tube, state: State, inside: Points | None = None) -> None:
        self.tube = tube
        self.state = state
        strain = state.strain
        self.inside = inside or Points(strain, tube.law.respond(strain)[0])

    def at(self, radii: Array) -> Points:
        """The points at undeformed radii shaped (cases, points)."""
        return recover(self.state, self.tube.law, radii)

    def plastic_strain(self, points: Points) -> Array:
        """e_i - s_i/(3 G), and exactly 0 where that is only rounding."""
        elastic = von_mises(points.stress) / self.tube.curve.elasticity.stiffness
        plastic = split(points.strain)[2] - elastic
        return np.where(plastic < 1e-10 * elastic + 1e-20, 0.0, plastic)

    def proof_overstrain(self, surfaces: Points) -> Array:
        """The fraction of the wall with more than 0.2 % plastic strain. `surfaces` starts and ends with them."""
        inside, outside = (self.plastic_strain(points) - PROOF_STRAIN for points in (self.inside, surfaces))
        return share_above(self.tube.wall, inside, outside)


def overstrain(tube: Tube, state: State) -> Array:
    """The fraction of the wall that has yielded: the inverse of the `Front` condition.

    It is (c - a)/(b - a), where c is the undeformed radius that just yields, and stays 1 once the outside has yielded.
    """
    wall, curve = tube.wall, tube.curve
    trial = hooke(curve.elasticity, state.radial_stress, state.hoop_strain, state.uniform_axial_strain)
    yielded = np.count_nonzero(von_mises(trial) > curve.yield_stress * (1 + 1e-10), axis=1)[:, None]
    rows, node = np.arange(wall.cases)[:, None], np.minimum(np.maximum(yielded, 1), wall.elements)
    outside = trial[:, rows, node]
    weight = 1 - factor_to_yield(outside, trial[:, rows, node - 1] - outside, curve.yield_stress)
    radius = wall.nodes[rows, node - 1] / np.sqrt(1 + weight * np.expm1(-2 * wall.spacing))
    fraction = np.where(yielded > wall.elements, 1.0, np.minimum(np.maximum(wall.fraction(radius), 0.0), 1.0))
    return unless_failed(np.where(yielded == 0, 0.0, fraction), state.pressure)


def control_for(tube: Tube, measure: str, target: Array) -> Control:
    """The condition that `measure` (pressure, overstrain, bore_strain or outer_strain) has the value `target`."""
    if measure == "overstrain":
        return Front(tube.wall, tube.curve, tube.wall.radii(target))
    return Pressure(target) if measure == "pressure" else HoopStrain(target, outside=measure == "outer_strain")


def _attempt(tube: Tube, measure: str, target: Array) -> State:
    wall = tube.wall
    if measure == "bore_strain":
        return tube.strained(target)
    strain = target
    if measure == "overstrain":
        strain = tube.outer_strain_at(wall.radii(target))
    elif measure == "pressure":  # from below the maximum, Newton's method climbs a concave curve without passing it
        front = classical_front(wall.inner, wall.outer, target, tube.curve.yield_stress)
        strain = tube.elastic_outer_strain(target, wall.inner, wall.outer)
        strain = np.where(front > wall.inner, np.maximum(strain, tube.outer_strain_at(front)), strain)
    return solve(tube.law, control_for(tube, measure, target), tube.guess(strain, outside=True))


@quietly
def first_yield_pressure(tube: Tube) -> Array:
    """The pressure [MPa] at which the bore starts to yield.

    At small strain it is `closed_forms.yield_pressure`. At finite strain the bore has grown, which lowers it a little.
    """
    wall, curve = tube.wall, tube.curve
    guess = tube.guess(tube.outer_strain_at(wall.inner), outside=True)
    return solve(ElasticLaw(curve.elasticity, curve.yield_strain), Front(wall, curve, wall.inner), guess).pressure


@quietly
def load(tube: Tube, measure: str, target: Array) -> tuple[State, Errors]:
    """The state of least bore strain in which `measure` has the value `target`, and why any case has none.

    `measure` is pressure [MPa], overstrain, bore_strain or outer_strain. A case with no such state is NaN. All but
    incompressible, this tube yields to half of its wall at the `classical_pressure`, and cannot carry 200 MPa:

    >>> from autofret.cylinder.wall import Wall
    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(210_000, 0.4999), yield_stress=240, plastic_modulus=0)
    >>> tube = Tube(Wall(column(100), column(200), 64, "plane-strain", finite=False), curve, Kinematic(curve))
    >>> state, errors = load(tube.take(np.array([0, 0])), "pressure", column([172.99, 200]))
    >>> overstrain(tube, state.take(np.array([0]))).round(2).item(), type(errors[1]).__name__
    (0.5, 'CollapseError')
    """
    state = _attempt(tube, measure, target)
    errors: Errors = {}
    doubtful = np.flatnonzero(~_surely_first(tube, state, measure))
    if len(doubtful):
        identity = tube.identity[doubtful, 0]
        for group in blocks(np.unique(identity), SCAN_POINTS * tube.wall.elements):
            rows = doubtful[np.isin(identity, group)]
            found, reasons = _search(tube.take(rows), measure, target[rows])
            state.put(rows, found)
            errors |= {int(rows[row]): error for row, error in reasons.items()}
    if measure == "pressure":
        state.set_pressure(target)
    for row in np.flatnonzero(gives_way(tube, state)):
        errors[int(row)] = _cap_error(tube.take(np.array([row])), measure, float(target[row, 0]))
        state.discard(np.array([row]))
    for row in np.flatnonzero(~state.solved):
        errors.setdefault(int(row), not_converged("loading"))
    return state, errors


def not_converged(stage: str) -> ConvergenceError:
    """The error for a case that failed in `stage`, such as "loading", with what the user can try."""
    return ConvergenceError(
        f"the solver did not converge in {stage}, so there is no answer to trust; "
        "try a smaller load, another solver.elements, or open ends in place of plane-stress"
    )


def _surely_first(tube: Tube, state: State, measure: str) -> Mask:
    """Whether no state of smaller strain can meet the same target."""
    if measure == "bore_strain" or (measure != "pressure" and tube.wall.ends != "plane-stress"):
        return state.solved
    rising = (state.slope[:, 0] > 0) & (state.bore_strain[:, 0] >= 0)
    if not tube.wall.finite:  # the iteration may run off to strains that mean nothing, where rounding stops it
        rising &= (state.bore_strain <= largest_strain(tube))[:, 0]
    if (sure := rising & single_peaked(tube)).all():
        return np.asarray(sure)
    return np.asarray(sure | (rising & plainly_rising(tube, state)))


def plainly_rising(tube: Tube, state: State) -> Mask:
    """Whether a state lies before any maximum of the pressure, whatever the curve's shape. Shaped (cases,).

    An incompressible tube peaks when s/rho^2 is no higher at the bore than outside; the margin covers the rest.
    """
    curve = tube.curve
    outside = von_mises(hooke(curve.elasticity, 0.0, state.outer_strain, state.uniform_axial_strain))
    return np.asarray(outside < SURELY_RISING * curve.yield_stress * np.exp(-2 * state.bore_strain))[:, 0]


def _search(tube: Tube, measure: str, target: Array) -> tuple[State, Errors]:
    """Trace each tube along its bore strain, and close in on the first state that meets the target."""
    _, first, place = np.unique(tube.identity[:, 0], return_index=True, return_inverse=True)
    distinct = tube.take(first)
    samples = scan(distinct)
    owners, peaks = refine_peaks(distinct, samples, 1e-9) if tube.wall.finite else (first[:0], samples.take(first[:0]))
    control = control_for(tube, measure, target)
    low, high = np.full((2, tube.wall.cases, 1), np.nan)
    nearest = np.zeros(tube.wall.cases, dtype=np.intp)
    errors: Errors = {}
    for row, owner in enumerate(place):
        path = samples.take(owner * SCAN_POINTS + np.arange(SCAN_POINTS)), peaks.take(np.flatnonzero(owners == owner))
        strain = np.concatenate([part.bore_strain for part in path])
        gap = np.concatenate([control.take(np.full(part.wall.cases, row)).gap(part) for part in path])
        if (gap >= 0).any():
            high[row] = strain[gap >= 0].min()
            low[row] = strain[(gap < 0) & (strain < high[row])].max(initial=0.0)
            nearest[row] = owner * SCAN_POINTS + max(np.count_nonzero(strain[:SCAN_POINTS] <= low[row]) - 1, 0)
        highest = path[1].pressure.max(initial=-np.inf)
        if np.isnan(high[row, 0]) or (measure == "pressure" and 0 < highest < target[row, 0]):
            errors[row] = _out_of_reach(tube.take(np.array([row])), measure, float(target[row, 0]), *path)
            high[row] = np.nan
    state = State.uniform(tube.wall, np.nan)
    if len(rows := np.flatnonzero(np.isfinite(high))):
        state.put(
            rows, _close_in(tube.take(rows), control.take(rows), low[rows], high[rows], samples.take(nearest[rows]))
        )
    return state, errors


def _close_in(tube: Tube, control: Control, low: Array, high: Array, state: State) -> State:
    """The state between two bore strains that meets the target. `state` is a solved one nearby, and is overwritten."""

    def gap(strain: Array) -> Array:
        moved: Rows = np.flatnonzero(np.abs(strain - state.bore_strain) > 1e-14 * strain)
        if len(moved):
            state.put(moved, tube.take(moved).strained(strain[moved], state.take(moved)))
        return control.gap(state)

    strain = find_root(gap, low, high, 1e-10)
    gap(strain)
    state.discard(np.flatnonzero(np.isnan(strain)))
    return state


def _out_of_reach(tube: Tube, measure: str, target: float, samples: State, peaks: State) -> NoSolutionError:
    short_of_cap = measure == "pressure" and peaks.wall.cases and (peaks.pressure < pressure_cap(tube)).all()
    if not short_of_cap and (stops_at_cap(tube, samples)[0] or (samples.pressure >= pressure_cap(tube)).any()):
        return _cap_error(tube, measure, target)
    if not (peaks.solved.all() and (peaks.wall.cases or samples.solved.all())):
        return not_converged("loading")
    if measure == "pressure":
        limit = float(peaks.pressure.max() if peaks.wall.cases else samples.pressure.max())
        levels_off = peaks.wall.cases or (not tube.wall.finite and np.isfinite(tube.curve.highest_stress))
        end = float(largest_strain(tube)[0, 0])
        what = "the collapse pressure" if levels_off else f"the pressure at a bore strain of {end:.3g}"
        return CollapseError(
            f"autofrettage.pressure = {target:g} MPa is above {what} of this tube, {limit:.6g} MPa; "
            "lower it, or choose a thicker wall or a stronger material"
            + ('; if it is in another unit, give that, as in "8000 bar"' if target > WRONG_UNIT * limit else "")
        )
    copies = tube.take(np.zeros(SCAN_POINTS, dtype=np.intp))
    reached = overstrain(copies, samples) if measure == "overstrain" else samples.outer_strain
    return CollapseError(
        f"autofrettage.{measure} = {target:g} is out of reach: up to a bore strain of 1 this tube gets no further than "
        f"about {np.nanmax(reached):.3g}; lower it"
        + (
            ', or use cylinder.ends = "open", as plane stress lets the bore give way'
            if tube.wall.ends == "plane-stress"
            else ""
        )
    )


def _cap_error(tube: Tube, measure: str, target: float) -> CollapseError:
    cap = column(pressure_cap(tube))
    copies = tube.take(np.zeros(3, dtype=np.intp))
    nearly = _attempt(copies, "pressure", cap * np.array([[0.999], [0.9999], [0.99999]]))
    reached = float(np.fmax.reduce(overstrain(copies, nearly)[:, 0]))
    return CollapseError(
        f"autofrettage.{measure} = {target:g}{' MPa' if measure == 'pressure' else ''} is out of reach: in plane "
        "stress without hardening the bore gives way as the load nears the collapse pressure, 2/sqrt(3) times the "
        f"flow stress or {cap[0, 0]:.6g} MPa"
        + (f", so this tube stops near overstrain {reached:.3f}" if reached >= 0 else "")
        + '; lower the load, or use cylinder.ends = "open", which suits a real tube'
    )
