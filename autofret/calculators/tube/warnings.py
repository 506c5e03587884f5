"""The warnings of one autofrettage: those that follow from its case alone, and those that follow from its solution."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

import numpy as np

from autofret.calculators.tube.case import Case
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.collapse import Collapse
from autofret.cylinder.flow.stand_in import GOOD_FIT, StandIn, fit_error, fit_stresses
from autofret.materials.stress import split, von_mises
from autofret.numerics import Array

TINY_BORE = 0.05  # [mm], a radius
COARSE_MESH = 0.005  # an estimated error above this share of the yield stress gets a warning
LARGE_STRAIN = 0.05
REAL_RANGE = 1.3  # a release of this many times the peak stress makes A723 yield in reverse
OUTSIDE_YIELD = 1.05  # of the highest flow stress that a point can have reached

Found = Iterator[tuple[int, Caution]]  # with the row of the batch that has it


def case_warnings(case: Case, released: bool = True) -> Iterator[Caution]:
    """Those that follow from the input alone."""
    material, reverse = case.material, case.material.reverse
    if note := material.laws()[0].note:
        yield note
    if released and material.reverse_assumed and reverse.type == "kinematic":
        yield Caution(
            "no-reverse-data",
            "material.reverse is not given, so the kinematic rule is assumed; for a high-strength steel it overstates "
            "the bore's compression by some 30 %. Give reverse data, such as a bauschinger_factor under the masing "
            "rule",
        )
    keeps_modulus = case.solver.theory == "flow" and reverse.type in ("isotropic", "kinematic")
    if released and keeps_modulus and reverse.constants.get("modulus_drop"):
        yield Caution(
            "unused-modulus-drop",
            "under flow theory this reverse rule keeps its modulus: material.reverse.modulus_drop is ignored",
        )
    if case.steps:
        yield Caution("unused-steps", "[[steps]] are not applied here; autofret history runs them")
    yield from _slips_of_units(case)


def _slips_of_units(case: Case) -> Iterator[Caution]:
    """Values that are possible, but more often a slip."""
    modulus, constants = case.material.youngs_modulus, case.material.curve.constants
    if modulus < 35_000:
        yield Caution(
            "low-modulus",
            f"material.youngs_modulus = {modulus:g} MPa is below that of any structural metal; if it is in ksi, "
            f'write "{modulus:g} ksi", and give the other stresses their unit too',
        )
    for key in ("plastic_modulus", "tangent_modulus"):
        if 0.5 <= (slope := constants.get(key, 0)) <= 30:
            words = f'material.curve.{key} = {slope:g} MPa is almost nothing; if it is in GPa, write "{slope:g} GPa"'
            yield Caution("low-hardening", words)
    if (last := constants.get("plastic_strain", [0])[-1]) > 2:
        words = f'material.curve.plastic_strain ends at {100 * last:g} %; if it is in per cent, write "{last:g} %"'
        yield Caution("huge-plastic-strain", words)
    if case.cylinder.inner_radius < TINY_BORE:
        yield Caution(
            "tiny-bore",
            f"cylinder.inner_radius is below {TINY_BORE:g} mm; if the sizes are in metres, give their unit, "
            'as in "0.01 m"',
        )


def batch_warnings(
    autofrettage: Autofrettage, values: Mapping[str, Array], limit: Collapse | None, released: bool
) -> list[list[Caution]]:
    """For each case, those that follow from its solution. `values` are those of the summary."""
    found: list[list[Caution]] = [[] for _ in range(autofrettage.tube.wall.cases)]
    parts = [_stand_in(autofrettage), _maxima(autofrettage, limit), _accuracy(autofrettage, values, released)]
    for row, caution in chain(*parts, _after_release(autofrettage, values) if released else ()):
        found[row].append(caution)
    return found


def _where(condition: Any, *numbers: Any) -> Iterator[tuple[Any, ...]]:
    """Each row that meets a condition, with its own of each of `numbers`."""
    rows = np.flatnonzero(condition)
    own = (np.broadcast_to(number, condition.shape)[rows, 0].tolist() for number in numbers if len(rows))
    return zip(rows.tolist(), *own, strict=True)


def _maxima(autofrettage: Autofrettage, limit: Collapse | None) -> Found:
    """Without a `limit`, only a falling pressure shows that a maximum was passed."""
    state = autofrettage.loaded.state
    beyond = (state.slope < 0) & state.wall.finite & (autofrettage.measure != "pressure")
    if limit:
        beyond |= limit.beyond(state)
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


def _accuracy(autofrettage: Autofrettage, values: Mapping[str, Array], released: bool) -> Found:
    wall, curve = autofrettage.tube.wall, autofrettage.tube.curve
    peak = split(autofrettage.loaded_points(released).strain[:, :, :1])[2]
    for row, strain, last, top in _where(peak > curve.last_strain, peak, curve.last_strain, curve.highest_stress):
        words = (
            f"the bore's strain intensity, {100 * strain:.3g} %, is past the end of material.curve at {100 * last:.3g} "
            f"%; from there it is {'taken as flat' if np.isfinite(top) else 'extrapolated'}"
        )
        yield row, Caution("past-curve-end", words)
    for row, strain in _where((values["bore_strain"] > LARGE_STRAIN) & (not wall.finite), values["bore_strain"]):
        yield row, strain_not_small(strain)
    if (errors := values.get("estimated_error")) is not None:
        for row, error in _where(errors > COARSE_MESH * curve.yield_stress, errors):
            words = f"the mesh may put the stresses off by {error:.3g} MPa; raise solver.elements above {wall.elements}"
            yield row, Caution("coarse-mesh", words)
        for (row,) in _where(np.isnan(errors)):
            words = "the mesh error is unknown, because a finer mesh finds no solution this near collapse"
            yield row, Caution("unknown-mesh-error", f"{words}; lower the load")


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
    for row, pressure, limit in _where(service > limits, service, limits):
        words = f"service.pressure = {pressure:g} MPa is above the collapse pressure of the finished tube, {limit:.1f}"
        yield row, Caution("bursts-in-service", f"{words} MPa: it would burst in service")


def _stand_in(autofrettage: Autofrettage) -> Found:
    """The rows of a sweep, which are all one tube, get the warning of the worst."""
    if not isinstance(autofrettage.tube.rule, StandIn):
        return
    fitted, own = (stress[:, 0] for stress in fit_stresses(autofrettage))
    is_sweep = len(own) > 1 and not np.ptp(autofrettage.tube.identity)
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
        "flow theory cannot follow this material's reverse rule, so a Chaboche law fitted to its forward and reverse "
        f"curves stands in; {where} the fit's error in the bore's residual hoop stress is {size}{more}",
    )
