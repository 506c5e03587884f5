"""The warnings that follow from the solution of a batch of tubes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from autofret.calculators.tube.alternatives import PAST_THE_KNEE, USUAL_RATIO, with_sharp_yield, with_usual_ratio
from autofret.calculators.tube.case import Case
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.burst import THIN_WALL, Burst, near_burst
from autofret.cylinder.collapse import collapse_where, single_peaked
from autofret.cylinder.flow.stand_in import GOOD_FIT, fit_error, fit_stresses
from autofret.cylinder.loading import plainly_rising
from autofret.cylinder.tube import Tube
from autofret.materials.curves import CURVES, Curve
from autofret.materials.flow.stand_in import StandIn
from autofret.materials.stress import split, von_mises
from autofret.numerics import Array, Constant

COARSE_MESH = 0.005  # an estimated error above this share of the yield stress gets a warning
LARGE_STRAIN = 0.05
REAL_RANGE = 1.3  # a release of this many times the peak stress makes A723 yield in reverse
LESSENED = 0.99  # of the compression
RESTS_ON_KNEE = 0.8  # likewise
OUTSIDE_YIELD = 1.05  # of the highest flow stress that a point can have reached

Found = Iterator[tuple[int, Caution]]  # with the row of the batch that has it


def batch_warnings(
    cases: Sequence[Case], autofrettage: Autofrettage, values: Mapping[str, Array], limits: Burst | None, is_sweep: bool
) -> list[list[Caution]]:
    """For each case, those that follow from its solution. `values` are those of the summary, after release or not.

    Without `limits`, they are solved only for the tubes whose warnings may depend on them.
    """
    released = "bore_residual_hoop_stress" in values
    parts = [
        _stand_in(autofrettage, is_sweep),
        _maxima(autofrettage, limits),
        _accuracy(autofrettage, values, released),
    ]
    if released:
        parts += [missing_reverse_data(cases, autofrettage), _assumed_knee(cases, autofrettage)]
        parts += [_after_release(autofrettage, values), _outgrown_stock(autofrettage)]
    parts.append(_near_burst(autofrettage, limits))
    found: list[list[Caution]] = [[] for _ in cases]
    for row, caution in chain(*parts):
        found[row].append(caution)
    return found


def _where(condition: Any, *numbers: Any) -> Iterator[tuple[Any, ...]]:
    """Each row that meets a condition, with its own of each of `numbers`."""
    rows = np.flatnonzero(condition)
    own = (np.broadcast_to(number, condition.shape)[rows, 0].tolist() for number in numbers if len(rows))
    return zip(rows.tolist(), *own, strict=True)


def _maxima(autofrettage: Autofrettage, limits: Burst | None) -> Found:
    tube, state = autofrettage.tube, autofrettage.loaded.state
    if limits:
        limit = limits.own
    else:  # past a single maximum, the pressure falls
        limit = collapse_where(tube, state.solved & ~single_peaked(tube) & ~plainly_rising(tube, state))
    beyond = ((state.slope < 0) & state.wall.finite & (autofrettage.measure != "pressure")) | limit.beyond(state)
    passed = (limit.first_strain < np.minimum(limit.bore_strain, state.bore_strain)) & (state.slope > 0)
    for row, pressure in _where(passed & ~beyond, limit.first_pressure):
        words = f"the pressure passes an earlier maximum, {pressure:.1f} MPa, at which the tube bulges suddenly"
        yield row, Caution("passed-maximum", f"{words}; check the bore strain")
    for (row,) in _where(limit.failed):
        words = "the search for the collapse pressure did not converge, so the margin is unknown"
        yield row, Caution("unknown-collapse", words)
    for (row,) in _where(beyond):
        words = "this state lies beyond a maximum of the pressure, where collapse begins: a pump that raises the"
        yield row, Caution("beyond-collapse", f"{words} pressure would not stop here. Lower the load")


def _near_burst(autofrettage: Autofrettage, limits: Burst | None) -> Found:
    tube, pressures = autofrettage.tube, autofrettage.loaded.state.pressure
    near = pressures > limits.line if limits else near_burst(tube, autofrettage.workpiece.von_mises, pressures)
    for row, pressure, ratio in _where(near, pressures, tube.wall.outer / tube.wall.inner):
        yield row, near_burst_load(pressure, ratio)


def _burst_line(wall_ratio: float) -> str:
    if wall_ratio < THIN_WALL * (1 - 1e-12):
        return "above 90 % of Tresca's collapse pressure, about which thin pipe bursts"
    return "above 95 % of the estimated burst pressure"


def near_burst_load(pressure: float, wall_ratio: float) -> Caution:
    return Caution(
        "near-burst",
        f"the pressure of {pressure:.1f} MPa is {_burst_line(wall_ratio)}; lower it, or control the load by the "
        "outside gauge's strain and not by the pressure",
    )


def missing_reverse_data(cases: Sequence[Case], autofrettage: Autofrettage) -> Found:
    """The usual ratio is advised only where it lessens the compression, lest the advice itself be unsafe."""
    assumed = [case.material.reverse_assumed and case.material.reverse.type == "kinematic" for case in cases]
    if not len(rows := np.flatnonzero(np.array(assumed, dtype=bool))):
        return
    own, usual = autofrettage.residual_points.stress[1, rows, 0], with_usual_ratio(cases, autofrettage, rows)
    for row, kinematic, masing in zip(rows.tolist(), own.tolist(), usual.tolist(), strict=True):
        words = "material.reverse is not given, so the kinematic rule is assumed, which may overstate the compression. "
        if masing > LESSENED * kinematic > kinematic:
            words += (
                f'reverse = {{ type = "masing", reverse_proof_ratio = {USUAL_RATIO} }}, as in quenched and tempered '
                f"steel, leaves {masing:.1f} MPa at the bore, not {kinematic:.1f} MPa; use that, or your own ratio"
            )
        else:
            words += "Give the reverse_proof_ratio of a tension-compression test, under the masing rule"
        yield row, Caution("no-reverse-data", words)


def _assumed_knee(cases: Sequence[Case], autofrettage: Autofrettage) -> Found:
    if not CURVES[cases[0].material.curve.type].ASSUMED_KNEE:
        return
    plastic = autofrettage.loaded.plastic_strain(autofrettage.loaded.inside)[:, 0]
    if not len(rows := np.flatnonzero((plastic > 0) & (plastic < PAST_THE_KNEE))):
        return
    own, sharp = autofrettage.residual_points.stress[1, rows, 0], with_sharp_yield(cases, autofrettage, rows)
    for row, rounded, least in zip(rows.tolist(), own.tolist(), sharp.tolist(), strict=True):
        if least > RESTS_ON_KNEE * rounded > rounded:
            words = (
                f"the bore's {rounded:.1f} MPa rests on how the curve rounds below the proof stress, which a "
                f"certificate does not tell: a steel with a sharp yield would keep about {least:z.0f} MPa. Fit the "
                "curve to a tensile test, or raise the load"
            )
            yield row, Caution("assumed-knee", words)


def _outgrown_stock(autofrettage: Autofrettage) -> Found:
    """A wall that is cut to a finished size has its stock checked as an error."""
    if not (machined := autofrettage.workpiece.machined):
        return
    stocks = 2 * (machined.inner - autofrettage.tube.wall.inner)
    growths, drawn = 2 * autofrettage.released.state.displacement[:, :1], autofrettage.workpiece.finished
    outgrown = (stocks > 0) & (growths > stocks) & (True if drawn is None else np.isnan(drawn[:, :1]))
    for row, growth, stock in _where(outgrown, growths, stocks):
        words = (
            f"the bore's diameter grows by {growth:.4g} mm, more than the {stock:.4g} mm that [machining] removes. If "
            "that size is the drawing's, the bore is too large before the cut; give it as finished_inner_diameter"
        )
        yield row, Caution("outgrown-stock", words)


def _accuracy(autofrettage: Autofrettage, values: Mapping[str, Array], released: bool) -> Found:
    wall, curve = autofrettage.tube.wall, autofrettage.tube.curve
    peak = split(autofrettage.loaded_points(released).strain[:, :, :1])[2]
    for row, strain, last, top in _where(peak > curve.last_strain, peak, curve.last_strain, curve.highest_stress):
        yield row, past_curve_end("bore", strain, last, top)
    for row, strain in _where((values["bore_strain"] > LARGE_STRAIN) & (not wall.finite), values["bore_strain"]):
        yield row, strain_not_small(strain)
    if (errors := values.get("estimated_error")) is not None:
        for row, error in _where(errors > COARSE_MESH * curve.yield_stress, errors):
            words = f"the mesh may put the stresses off by {error:.3g} MPa; raise solver.elements above {wall.elements}"
            yield row, Caution("coarse-mesh", words)
        for (row,) in _where(np.isnan(errors)):
            words = "the mesh error is unknown, because a finer mesh finds no solution this near collapse"
            yield row, Caution("unknown-mesh-error", f"{words}; lower the load")


def past_curve_end(place: str, strain: float, last: Constant, highest_stress: Constant) -> Caution:
    return Caution(
        "past-curve-end",
        f"the {place}'s strain intensity, {100 * strain:.3g} %, is past the end of material.curve at {100 * last:.3g} "
        f"%; from there it is {'taken as flat' if np.isfinite(highest_stress) else 'extrapolated'}",
    )


def strain_not_small(strain: float) -> Caution:
    words = f'the bore strain of {100 * strain:.3g} % is not small; use solver.strain = "finite"'
    return Caution("strain-not-small", words)


def _after_release(autofrettage: Autofrettage, values: Mapping[str, Array]) -> Found:
    for row, pressure in _where(values["overstrain"] == 0, values["yield_pressure"]):
        words = f"the tube does not yield, so no residual stress is left; yielding starts above {pressure:.1f} MPa"
        yield row, Caution("no-yield", words)
    points = autofrettage.residual_points
    if np.isinf(points.elastic_range[0, 0]):
        ranges = von_mises((points.loaded.stress - points.stress)[:, :, :1]) / points.reach[:, :1]
        for row, ratio in _where(ranges > REAL_RANGE, ranges):
            words = (
                f"the elastic release spans {ratio:.2f} times the bore's peak stress, and a real material such as A723 "
                "would have yielded in reverse; the compression is overstated. Choose another material.reverse.type"
            )
            yield row, Caution("would-yield-in-reverse", words)
    else:
        for row, ratio in _where((ratios := autofrettage.residual_over_yield()) > OUTSIDE_YIELD, ratios):
            words = (
                f"the residual von Mises stress reaches {ratio:.2f} times what the material can carry, so the "
                'compression is overstated. In plane stress, use open ends or solver.theory = "flow"; otherwise check '
                "material.reverse, whose curve rises above the forward one"
            )
            yield row, Caution("outside-yield-surface", words)
    limits, untreated = values["elastic_pressure_limit"], values["untreated_elastic_pressure_limit"]
    for row, limit, before in _where(limits < 0.99 * untreated, limits, untreated):
        words = f"this treatment lowers the elastic limit, to {limit:.1f} MPa from {before:.1f} MPa for the same wall"
        yield row, Caution("lowered-elastic-limit", f"{words} untreated")
    if (service := values.get("service_pressure")) is not None:
        for row, pressure, limit in _where(service > limits, service, limits):
            words = (
                f"service.pressure = {pressure:g} MPa is above the elastic limit, {limit:.1f} MPa: the tube yields "
                "again, and the service stresses given here do not hold. Follow it by flow theory with autofret history"
            )
            yield row, Caution("yields-in-service", words)
        yield from bursts_in_service(autofrettage, service)


def bursts_in_service(autofrettage: Autofrettage, service: Array) -> Found:
    limits = autofrettage.finished_collapse_pressure(service)
    return service_warnings(autofrettage.finished_tube, autofrettage.workpiece.von_mises, service, limits)


def service_warnings(tube: Tube, von_mises: Curve | None, service: Array, limits: Array) -> Found:
    """Of finished tubes whose collapse pressures are `limits`, or NaN where those are plainly higher."""
    for row, pressure, limit in _where(service > limits, service, limits):
        words = f"service.pressure = {pressure:g} MPa is above the collapse pressure of the finished tube, {limit:.1f}"
        yield row, Caution("bursts-in-service", f"{words} MPa: it would burst in service")
    near = near_burst(tube, von_mises, service) & ~(service > limits)
    for row, pressure, ratio in _where(near, service, tube.wall.outer / tube.wall.inner):
        words = f"service.pressure = {pressure:g} MPa is {_burst_line(ratio)}; lower it, or choose a thicker wall"
        yield row, Caution("near-burst", words)


def _stand_in(autofrettage: Autofrettage, is_sweep: bool) -> Found:
    """The rows of a sweep, which are all one tube, get the warning of the worst."""
    if not isinstance(autofrettage.tube.rule, StandIn):
        return
    fitted, own = (stress[:, 0] for stress in fit_stresses(autofrettage))
    worst = np.argmax(np.nan_to_num(fit_error(fitted, own)))
    at_worst = f"at worst, from {autofrettage.loaded.state.pressure[worst, 0]:.1f} MPa,"
    for row in range(len(own)):
        judged, where = (worst, at_worst) if is_sweep else (row, "for this tube and load")
        yield row, stand_in_law(fitted[judged], own[judged], where)


def stand_in_law(fitted: float, own: float, where: str, more: str = "") -> Caution:
    """From the bore's residual hoop stress [MPa] by the law that stands in, and by the material's own."""
    error = fit_error(fitted, own)
    size = f"{100 * error:.1f} % ({fitted:z.1f} MPa, against {own:z.1f} MPa by deformation theory)"
    if not np.isfinite(fitted - own):
        size = "unknown, as the comparison with deformation theory has no solution"
    elif error > GOOD_FIT:
        size += ". That is more than 5 %, so allow for it in every result"
    return Caution(
        "stand-in-law" if error <= GOOD_FIT else "poor-stand-in-law",
        "flow theory cannot follow this material's reverse rule itself, so a law that has its reverse curves and "
        f"closes its loops stands in; {where} its error in the bore's residual hoop stress is {size}{more}",
    )
