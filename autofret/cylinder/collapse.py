"""The maxima of the pressure as the bore strain grows, and the highest of them: the collapse pressure."""

import numpy as np

from autofret.cylinder.closed_forms import axial_share
from autofret.cylinder.controls import HoopStrain
from autofret.cylinder.newton import solve
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import STEEP_BORE_RATIO, State
from autofret.numerics import Array, Batched, Constant, Mask, Rows, blocks, quietly

SCAN_POINTS = 48
SCAN_ITERATIONS = 9  # a sample that needs more is reached from the one before it
TOLERANCE = 2e-5  # relative; a maximum is always a solved state, so it errs on the low side
MAX_ROUNDS = 40
CRUSHED, NEAR_CAP = -2.0, 0.99  # a radial strain, and a share of `pressure_cap`
FAR_BEYOND = 1.2  # times the bore strain of collapse: no search or theory puts the maximum that far off
SAME_MAXIMUM = 1.001  # two pressures within this ratio differ by the mesh, the theory or `TOLERANCE` alone
_NEAR = np.array([[0.8, 0.93, 1.0, 1.075, 1.25]])  # multiples of the predicted strain at the maximum
_GRID = np.linspace(0, 1, 96)


class Collapse(Batched):
    """Shaped (cases, 1), and NaN where there is none: the highest maximum, and the first.

    `failed` marks cases whose search did not converge, so that NaN there does not mean that the tube never collapses.
    """

    def __init__(self, cases: int) -> None:
        self.pressure, self.bore_strain, self.first_pressure, self.first_strain = np.full((4, cases, 1), np.nan)
        self.failed = np.zeros((cases, 1), dtype=bool)

    def note(self, rows: Rows, peaks: State) -> None:
        """Take in maxima of the cases `rows`, each case's in the order of their strain."""
        for row, pressure, strain in zip(rows, peaks.pressure[:, 0], peaks.bore_strain[:, 0], strict=True):
            self.failed[row] |= np.isnan(pressure)
            if np.isnan(self.first_pressure[row, 0]):
                self.first_pressure[row], self.first_strain[row] = pressure, strain
            if not pressure <= self.pressure[row, 0]:
                self.pressure[row], self.bore_strain[row] = pressure, strain

    def beyond(self, state: State) -> Mask:
        """Whether a state is beyond collapse: past the highest maximum, and either falling or far past it."""
        strain = state.bore_strain
        return np.asarray((strain > self.bore_strain) & ((state.slope < 0) | (strain > FAR_BEYOND * self.bore_strain)))

    def pressure_with(self, state: State) -> Array:
        """`pressure` [MPa], raised to that of a solved state which shows the same maximum to be a little higher."""
        highest = np.maximum(self.pressure, state.pressure)
        return np.where((state.bore_strain <= 1) & (highest <= SAME_MAXIMUM * self.pressure), highest, self.pressure)


def pressure_cap(tube: Tube) -> Constant:
    """In plane stress the bore cannot carry more than 2/sqrt(3) times the highest stress of its curve."""
    return 2 / 3**0.5 * tube.curve.highest_stress if tube.wall.ends == "plane-stress" else np.inf


def gives_way(tube: Tube, state: State) -> Mask:
    """Whether the bore has met that cap, or is being crushed on the way there, shaped (cases,).

    Close to the cap the bore's layer flows out along the axis, and its radial strain grows without bound.
    """
    cap = pressure_cap(tube)
    if tube.wall.ends != "plane-stress":
        return np.zeros(state.wall.cases, dtype=bool)
    crushed = (state.strain[0, :, :1] < CRUSHED) & (state.pressure > NEAR_CAP * cap) & tube.wall.finite
    return np.asarray((state.pressure >= cap) | crushed)[:, 0]


def single_peaked(tube: Tube) -> Mask:
    """Whether the pressure is sure to have at most one maximum, shaped (cases,)."""
    wall = tube.wall
    regular = (wall.outer <= STEEP_BORE_RATIO * wall.inner) | (wall.ends != "plane-stress")
    return np.asarray((regular & (tube.curve.concave > 0)) | (not wall.finite))[:, 0]


@quietly
def collapse(tube: Tube) -> Collapse:
    """The collapse of each tube: the highest maximum of the pressure up to a bore strain of 1.

    The wall thins as it grows, so the pressure [MPa] passes through a maximum. At small strain it has only a limit, and
    only if the curve has one. Without hardening, in plane strain, that is (2/sqrt 3) Y ln(b/a):

    >>> from autofret.cylinder.wall import Wall
    >>> from autofret.materials.curves.bilinear import Bilinear
    >>> from autofret.materials.elasticity import Elasticity
    >>> from autofret.materials.reverse.masing import Kinematic
    >>> curve = Bilinear(Elasticity(210_000, 0.3), yield_stress=240, plastic_modulus=0)
    >>> tube = Tube(Wall(column(100), column(200), 64, "plane-strain", finite=False), curve, Kinematic(curve))
    >>> collapse(tube).pressure.round(1).item()
    192.1
    """
    if tube.wall.cases > 1:
        _, first, place = np.unique(tube.identity, return_index=True, return_inverse=True)
        if len(first) < tube.wall.cases:
            return collapse(tube.take(first)).take(place.ravel())
    found = Collapse(tube.wall.cases)
    if not tube.wall.finite:
        _find_asymptote(tube, found)
        return found
    for rows in blocks(np.flatnonzero(single_peaked(tube)), _NEAR.size * tube.wall.elements):
        cases, peaks = _peaks_near_prediction(tube.take(rows) if tube.wall.cases > 1 else tube)
        found.note(rows[cases], peaks)
    found.failed[:] = False
    for rows in blocks(np.flatnonzero(np.isnan(found.pressure)), SCAN_POINTS * tube.wall.elements):
        part = tube.take(rows)
        samples = scan(part)
        cases, peaks = refine_peaks(part, samples, TOLERANCE)
        found.note(rows[cases], peaks)
        pressure = samples.pressure.reshape(len(rows), -1)
        cap = np.full((len(rows), 1), pressure_cap(part))
        capped = (pressure >= cap).any(axis=1) | (found.pressure[rows] >= cap)[:, 0]
        capped |= stops_at_cap(part, samples) & np.isnan(found.pressure[rows, 0])
        found.failed[rows, 0] |= np.isnan(pressure).any(axis=1) & np.isnan(found.pressure[rows, 0])
        found.pressure[rows[capped]], found.failed[rows[capped]] = cap[capped], False
    return found


def collapse_where(tube: Tube, wanted: Mask) -> Collapse:
    """`collapse` of the cases `wanted`, shaped (cases,), and NaN for the rest."""
    found, rows = Collapse(tube.wall.cases), np.flatnonzero(wanted)
    for name, values in vars(collapse(tube.take(rows))).items() if len(rows) else ():
        getattr(found, name)[rows] = values
    return found


def largest_strain(tube: Tube) -> Array:
    """The end of the search: a bore strain of 1 or, at small strain, one at which all of the wall is far past yield."""
    wall = tube.wall
    return np.ones_like(wall.inner) if wall.finite else 5 * (wall.outer / wall.inner) ** 2


def _find_asymptote(tube: Tube, found: Collapse) -> None:
    """At small strain the pressure never falls. It has a limit only if the curve has one."""
    rows = np.flatnonzero(np.isfinite(np.full_like(tube.wall.inner, tube.curve.highest_stress)))
    if len(rows):
        part = tube.take(rows)
        cap = pressure_cap(part)
        limit = part.strained(largest_strain(part)).pressure
        if len(hard := np.flatnonzero(np.isnan(limit))):
            limit[hard, 0] = scan(part.take(hard)).pressure[SCAN_POINTS - 1 :: SCAN_POINTS, 0]
        found.pressure[rows] = np.where(np.isfinite(cap), np.fmin(limit, cap), limit)
        found.failed[rows] = np.isnan(found.pressure[rows])


def scan(tube: Tube) -> State:
    """Each tube's states at `SCAN_POINTS` bore strains from below first yield to the largest, tube after tube.

    Those after the bore has given way are NaN.
    """
    low = 0.5 * tube.curve.yield_strain
    strains = low * (largest_strain(tube) / low) ** np.linspace(0, 1, SCAN_POINTS)
    copies, strains = tube.take(np.repeat(np.arange(tube.wall.cases), SCAN_POINTS)), strains.reshape(-1, 1)
    samples = solve(copies.law, HoopStrain(strains), copies.guess(strains, outside=False), SCAN_ITERATIONS)
    if samples.solved.all() and not gives_way(copies, samples).any():
        return samples
    for place in range(1, SCAN_POINTS):
        rows = np.arange(place, len(strains), SCAN_POINTS)
        before = samples.take(rows - 1)
        going = before.solved & ~gives_way(tube, before)
        samples.discard(rows[~going])
        if len(gaps := np.flatnonzero(going & ~samples.solved[rows])):
            samples.put(rows[gaps], tube.take(gaps).strained(strains[rows[gaps]], before.take(gaps)))
    return samples


def stops_at_cap(tube: Tube, samples: State) -> Mask:
    """Whether each tube's `scan` ends early, with the pressure all but at its cap."""
    pressure = samples.pressure.reshape(-1, SCAN_POINTS)
    return np.asarray(np.isnan(pressure[:, -1]) & (pressure > NEAR_CAP * pressure_cap(tube)).any(axis=1))


def _peaks_near_prediction(tube: Tube) -> tuple[Rows, State]:
    """Solve near the maximum of an incompressible tube, where s/rho^2 is the same at the bore and at the outside."""
    wall, curve = tube.wall, tube.curve
    spread = (wall.outer / wall.inner) ** 2
    low = curve.yield_strain / spread
    grid = low * (np.expm1(2.0) / spread / low) ** _GRID  # relative growth of the outside's area
    growth = np.concatenate([grid * spread, grid], axis=1)
    load = curve(np.log1p(growth) / 3**0.5)[0] / (1 + growth)
    rising = load[:, : _GRID.size] - load[:, _GRID.size :]
    after = np.maximum(np.argmax(rising <= 0, axis=1), 1)[:, None] + np.array([-1, 0])
    rows = np.arange(wall.cases)[:, None]
    grid, rising = grid[rows, after], rising[rows, after]
    weight = np.clip(rising[:, :1] / (rising[:, :1] - rising[:, 1:]), 0, 1)
    intensity = np.log1p(grid[:, :1] + weight * (grid[:, 1:] - grid[:, :1])) / 3**0.5
    poisson = 0.5 - (0.5 - curve.elasticity.poisson_ratio) * np.minimum(1.0, curve.yield_strain / intensity)
    share = axial_share(wall.ends, poisson)
    hoop = intensity * 1.5 / (1 + poisson) * (2 - poisson * share) / np.sqrt(3 + (1 - share) ** 2)
    strains = (hoop * _NEAR).reshape(-1, 1)
    copies = tube.take(np.repeat(np.arange(wall.cases), _NEAR.size))
    samples = solve(copies.law, HoopStrain(strains, outside=True), copies.guess(strains, outside=True))
    samples.discard(np.flatnonzero(samples.bore_strain > 1))
    return refine_peaks(tube, samples, TOLERANCE)


def refine_peaks(tube: Tube, samples: State, tolerance: float) -> tuple[Rows, State]:
    """The maxima between samples, of which each tube has as many, in order: the case of each, and its state."""
    count = samples.wall.cases // tube.wall.cases
    pressure, slope = samples.pressure.reshape(-1, count), samples.slope.reshape(-1, count)
    turns = (slope[:, :-1] > 0) & ((slope[:, 1:] <= 0) | (pressure[:, 1:] < pressure[:, :-1]))
    cases, place = np.nonzero(turns)
    low, high = samples.take(cases * count + place), samples.take(cases * count + place + 1)
    for _ in range(MAX_ROUNDS):
        strain, gain = _cubic_peak(low, high)
        active = np.flatnonzero(gain > tolerance)
        if not len(active):
            break
        guess = _blend(low, high, strain).take(active)
        middle = tube.take(cases[active]).strained(strain[active], low.take(active), guess)
        before = ((middle.slope > 0) & (middle.pressure >= low.pressure[active]))[:, 0]
        for end, chosen in ((low, np.flatnonzero(before)), (high, np.flatnonzero(~before))):
            if len(chosen):
                end.put(active[chosen], middle.take(chosen))
    if len(higher := np.flatnonzero(~(high.pressure <= low.pressure))):
        low.put(higher, high.take(higher))
    return cases, low


def _cubic_peak(low: State, high: State) -> tuple[Array, Array]:
    """Where the cubic through both ends peaks, and a cautious measure of its relative gain over the better end."""
    start = low.bore_strain
    width, rise = high.bore_strain - start, high.pressure - low.pressure
    first, last = low.slope * width, high.slope * width
    square, cube = 3 * rise - 2 * first - last, first + last - 2 * rise
    t = np.minimum(first / (np.sqrt(np.maximum(square * square - 3 * cube * first, 0.0)) - square), 1.0)
    peak = t * (first + t * (square + t * cube))
    tangents = first * np.minimum((rise - last) / (first - last), 1.0)  # the highest that a concave curve can get
    best = np.maximum(rise, 0.0)
    gain = np.maximum(peak - best, 0.2 * (tangents - best)) / low.pressure
    return start + width * np.minimum(np.maximum(t, 0.05), 0.95), gain


def _blend(low: State, high: State, bore_strain: Array) -> State:
    """A guess between two states, linear in the squares of the radii."""
    nodes = low.wall.nodes
    first, last = (state.displacement * (state.displacement + 2 * nodes) for state in (low, high))
    weight = (nodes[:, :1] ** 2 * np.expm1(2 * bore_strain) - first[:, :1]) / (last[:, :1] - first[:, :1])
    growth = first + weight * (last - first)
    axial = low.axial_strain + weight * (high.axial_strain - low.axial_strain)
    return State(low.wall, growth / (nodes + np.sqrt(nodes * nodes + growth)), axial)
