"""From cases of `life` to batches of tubes with a residual stress, and with what is known of them as tubes."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from autofret.calculators.history.calculator import followed
from autofret.calculators.life.case import Checked, LifeCase
from autofret.calculators.life.profiles import HISTORY_FRACTIONS, computed_profile, history_profile, measured_profile
from autofret.calculators.life.quantities import LifeSummary
from autofret.calculators.tube.batches import batches, workpiece_of
from autofret.calculators.tube.case import Solver
from autofret.calculators.tube.input_warnings import case_warnings, unseen_cross_bore
from autofret.calculators.tube.results import TubeResults, limit_values
from autofret.calculators.tube.warnings import bursts_in_service, service_warnings
from autofret.cautions import Caution
from autofret.cracks.profile import Profile
from autofret.cylinder.burst import Burst
from autofret.cylinder.closed_forms import lame_stress, yield_pressure
from autofret.cylinder.controls import factor_to_yield
from autofret.cylinder.wall import Wall
from autofret.errors import AutofretError, CaseError
from autofret.numerics import Array, Rows, blocks, column

_SIZES = 64  # about how many sizes of each crack are tried at a time

Errors = dict[int, AutofretError]  # by the case's row


class Batch(NamedTuple):
    """Some of the cases, by their `rows`. `tube` holds summary values shaped (cases, 1), NaN where one is unknown."""

    rows: Rows
    cases: Sequence[Checked]
    radii: Array  # of the finished walls, shaped (cases, 2)
    profile: Profile
    tube: Mapping[str, Array]
    warnings: Sequence[Sequence[Caution]]


def life_batches(cases: Sequence[LifeCase], thorough: bool, errors: Errors) -> Iterator[Batch]:
    """Cases that can be solved together. One that is bad input, or has no residual state, goes to `errors`."""
    groups: dict[Hashable, dict[int, Checked]] = defaultdict(dict)
    for row, case in enumerate(cases):
        try:
            checked = case.checked()
        except CaseError as error:
            errors[row] = error
            continue
        if case.material and not (case.autofrettage or case.residual_stress or case.steps):
            errors[row] = CaseError(
                "autofrettage: is missing; add the [autofrettage] table (pressure = 0 for an untreated tube), "
                "[[steps]] or a measured [residual_stress], or let autofret optimal-pressure --criterion life choose "
                "the pressure"
            )
        else:
            groups[checked.structure(), case.autofrettage is None, case.follows_steps][row] = checked
    for group in groups.values():
        first = next(iter(group.values())).case
        if first.autofrettage:
            yield from _computed_batches(group, thorough, errors)
        else:
            yield from _history_batches(group, errors) if first.follows_steps else _measured_batches(group)


def _computed_batches(cases: Mapping[int, Checked], thorough: bool, errors: Errors) -> Iterator[Batch]:
    # The weight function applies the service pressure itself.
    for rows, autofrettage in batches({row: one.case for row, one in cases.items()}, service=False):
        some, failed = [cases[row] for row in rows], autofrettage.load_errors
        if len(failed) < len(rows):
            results = TubeResults([one.case for one in some], autofrettage, True, thorough)
            profile, failed = computed_profile(autofrettage)
            failed |= results.errors
            service = column([one.service.pressure for one in some])
            for place, warning in bursts_in_service(autofrettage, service):
                results.warnings[place].append(warning)
            _judge_untreated(results, service)
        errors |= {int(rows[place]): error for place, error in failed.items()}
        for good in blocks(np.delete(np.arange(len(rows)), list(failed)), _points_each(some[0], _SIZES)):
            yield Batch(
                rows[good],
                [some[place] for place in good],
                autofrettage.final_wall.surfaces[good],
                profile.take(good),
                {name: values[good] for name, values in results.values.items()},
                [(*case_warnings(some[place].case), *results.warnings[place]) for place in good],
            )


def _judge_untreated(results: TubeResults, service: Array) -> None:
    """At an autofrettage pressure of 0, no yield is meant, and the margins are the finished tube's in service."""
    autofrettage, limits = results.autofrettage, results.limits
    untreated = (autofrettage.target == 0) & (autofrettage.measure == "pressure")
    for place in np.flatnonzero(untreated):
        results.warnings[place] = [warning for warning in results.warnings[place] if warning.code != "no-yield"]
    if not (limits and untreated.any()):
        return
    if autofrettage.workpiece.machined:
        limits = Burst(autofrettage.finished_tube, autofrettage.workpiece.von_mises)
    for name, share in zip(("collapse_margin", "burst_margin"), limits.shares(service), strict=True):
        results.values[name] = np.where(untreated, 1 - share, results.values[name])


def _points_each(checked: Checked, points: int) -> int:
    """A case's weight in a block of them: each kind of cycle has arrays of its own."""
    return max(points, _SIZES) * len(checked.service.cycles or [None])


def _history_batches(cases: Mapping[int, Checked], errors: Errors) -> Iterator[Batch]:
    for row, checked in cases.items():
        try:
            result, run = followed(checked.case.model_copy(update={"service": None}), HISTORY_FRACTIONS)
        except AutofretError as error:
            errors[row] = error
            continue
        values = result.summary.exact() | {"untreated_elastic_pressure_limit": _first_yield(checked)}
        values |= {name: values[f"highest_{name}"] for name in ("pressure", "bore_strain", "outer_strain")}
        kept = values.keys() & {*LifeSummary.DECLARED, "bore_residual_displacement"}
        tube, warnings = (
            {name: column(values[name]) for name in kept},
            result.cautions() + _burst_in_service(checked)[1],
        )
        yield Batch(np.array([row]), [checked], np.array([checked.radii]), history_profile(run), tube, [warnings])


def _measured_batches(cases: Mapping[int, Checked]) -> Iterator[Batch]:
    groups: dict[tuple[int, bool], list[int]] = defaultdict(list)
    for row, checked in cases.items():
        groups[measured_profile(checked).stress.size, checked.case.material is None].append(row)
    for (points, unknown), members in groups.items():
        for rows in blocks(np.array(members), _points_each(cases[members[0]], points)):
            some = [cases[row] for row in rows]
            profiles = [measured_profile(checked) for checked in some]
            profile = Profile.stack(profiles)
            tube = {"bore_residual_hoop_stress": profile.stress[:, :1]}
            warnings: Sequence[Sequence[Caution]] = [()] * len(rows)
            if not unknown:
                tube["elastic_pressure_limit"] = column(list(map(_estimated_limit, some, profiles)))
                tube["untreated_elastic_pressure_limit"] = column(list(map(_first_yield, some)))
                bursts, warnings = zip(*map(_burst_in_service, some), strict=True)
                tube |= {name: np.concatenate([one[name] for one in bursts]) for name in bursts[0]}
            radii = np.array([checked.radii for checked in some])
            unseen = (unseen_cross_bore(checked.case) for checked in some)
            warned = [(*first, *second) for first, second in zip(unseen, warnings, strict=True)]
            yield Batch(rows, some, radii, profile, tube, warned)


def _burst_in_service(checked: Checked) -> tuple[dict[str, Array], list[Caution]]:
    """The limits of the finished tube, and the warnings of the service pressure as its only load."""
    workpiece = workpiece_of([checked.case.model_copy(update={"solver": Solver(strain=checked.case.solver.strain)})])
    rough, (inner, outer) = workpiece.tube.wall, map(column, checked.radii)
    tube = workpiece.tube.on(Wall(inner, outer, rough.elements, rough.ends, rough.finite))
    limits = Burst(tube, workpiece.von_mises)
    found = service_warnings(tube, workpiece.von_mises, column(checked.service.pressure), limits.own.pressure)
    return limit_values(limits), [warning for _, warning in found]


def _first_yield(checked: Checked) -> float:
    """The pressure at which the finished tube yields if it is untreated."""
    material, ends = checked.case.material, checked.case.cylinder.ends
    assert material is not None
    return float(yield_pressure(*checked.radii, ends, material.poisson_ratio, material.laws()[0].yield_stress))


def _estimated_limit(checked: Checked, profile: Profile) -> float:
    """The same with a measured stress. The residual axial stress is taken as zero."""
    material, (inner, outer) = checked.case.material, checked.radii
    assert material is not None
    radii, hoop = inner + profile.distance[0], profile.stress[0]
    radial = np.append(0.0, np.cumsum(np.diff(radii) * (hoop[1:] + hoop[:-1]) / 2)) / radii  # by equilibrium
    unit = lame_stress(radii, inner, outer, checked.case.cylinder.ends, material.poisson_ratio)
    limit = factor_to_yield(np.array([radial, hoop, np.zeros_like(hoop)]), unit, material.laws()[0].yield_stress)
    return max(float(limit.min()), 0.0)
