"""From cases of `life` to batches of cracked tubes, with a computed or a measured residual stress."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from autofret.calculators.life.case import ROUNDING, LifeCase
from autofret.calculators.tube.batches import batches, workpiece_of
from autofret.calculators.tube.case import Solver
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.results import TubeResults, limit_values
from autofret.calculators.tube.warnings import bursts_in_service, service_warnings
from autofret.cautions import Caution
from autofret.cracks.bore import BoreCrack, Profile
from autofret.cracks.growth import Duty, Growth
from autofret.cracks.weight import DEEPEST
from autofret.cylinder.autofrettage import Autofrettage, failures
from autofret.cylinder.burst import Burst
from autofret.cylinder.closed_forms import lame_stress, yield_pressure
from autofret.cylinder.controls import factor_to_yield
from autofret.cylinder.loading import Errors
from autofret.cylinder.wall import Wall
from autofret.errors import AutofretError, CaseError
from autofret.numerics import Array, Rows, blocks, column, quietly, take

# Where a computed profile is sampled: closest at the bore, where the stress bends most and the life is spent.
FRACTIONS = np.expm1(3.5 * np.linspace(0, 1, 161)) / np.expm1(3.5)
MOST_KINKS = 400  # of a measured profile; the integral's own refinement finds the weaker ones


class Batch(NamedTuple):
    """Some of the cases, by their `rows`. `tube` holds summary values shaped (cases, 1), NaN where one is unknown."""

    rows: Rows
    growth: Growth
    tube: dict[str, Array]
    warnings: Sequence[Sequence[Caution]]


def growth_of(cases: Sequence[LifeCase], profile: Profile | None, wall: Wall | None = None) -> Growth:
    """The mechanics of checked cases. `wall` is the one that remains, if that depends on the load."""
    radii = wall.surfaces if wall else np.array([case.final_radii() for case in cases])
    inner, outer = radii[:, :1], radii[:, 1:]
    duties, faces = [], []
    for service, crack, limit in (case.checked() for case in cases):
        resistance = crack.paris_coefficient, crack.paris_exponent, crack.toughness, crack.threshold
        duties.append((service.pressure, service.minimum_pressure, crack.depth, limit, *resistance))
        faces.append(crack.pressurised_faces)
    duty = Duty(np.array(duties))
    duty.depth_limit = np.minimum(duty.depth_limit, DEEPEST * (1 + ROUNDING) * (outer - inner))
    return Growth(BoreCrack(inner, outer, column(faces), profile), duty)


@quietly
def computed_profile(autofrettage: Autofrettage) -> tuple[Profile, Errors]:
    """The residual stress of the wall that remains, with a point on each front; and why a case has none."""
    wall = autofrettage.final_wall
    fronts = np.clip(np.nan_to_num(wall.fraction(autofrettage.kinks)), 0, 1)
    fractions = np.tile(FRACTIONS, (wall.cases, 1))
    for front in fronts.T:
        nearest = np.abs(FRACTIONS - front[:, None]).argmin(axis=1)
        inside = np.flatnonzero((nearest > 0) & (nearest < len(FRACTIONS) - 1))
        fractions[inside, nearest[inside]] = front[inside]
    stress = np.where(autofrettage.overstrain == 0, 0.0, autofrettage.residual.at(wall.radii(fractions)).stress[1])
    thickness, errors = wall.outer - wall.inner, failures("release", stress) | autofrettage.release_errors
    return Profile(thickness * fractions, stress, thickness * fronts), errors


def measured_profile(case: LifeCase) -> Profile:
    """One case's table, cut to its wall. Without a table, no stress."""
    (inner, outer), table = case.final_radii(), case.residual_stress
    given, stress = (np.array(table.radius), table.hoop_stress) if table else (np.array([inner, outer]), (0.0, 0.0))
    last = min(given[-1], outer)
    radii = np.concatenate([[inner], given[(given > inner * (1 + 1e-12)) & (given < last * (1 - 1e-12))], [last]])
    stresses = np.interp(radii, given, stress)
    bends = np.abs(np.diff(np.diff(stresses) / np.diff(radii)))
    kinks = radii[1:-1][np.argsort(-bends, kind="stable")[:MOST_KINKS]]
    return Profile(radii[None] - inner, stresses[None], kinks[None] - inner)


def life_batches(cases: Sequence[LifeCase], thorough: bool, errors: dict[int, AutofretError]) -> Iterator[Batch]:
    """Cases that can be solved together. One that is bad input, or has no residual state, goes to `errors`."""
    computed, measured = [], []
    for row, case in enumerate(cases):
        try:
            case.checked()
        except CaseError as error:
            errors[row] = error
            continue
        if case.autofrettage:
            computed.append(row)
        elif case.material and not case.residual_stress:
            errors[row] = CaseError(
                "autofrettage: is missing; add the [autofrettage] table (pressure = 0 for an untreated tube) or a "
                "measured [residual_stress], or let autofret optimal-pressure --criterion life choose the pressure"
            )
        else:
            measured.append(row)
    yield from _computed_batches(cases, computed, thorough, errors)
    yield from _measured_batches(cases, measured)


def _computed_batches(
    cases: Sequence[LifeCase], chosen: list[int], thorough: bool, errors: dict[int, AutofretError]
) -> Iterator[Batch]:
    # The weight function applies the service pressure itself.
    for rows, autofrettage in batches({row: cases[row] for row in chosen}, service=False):
        some, failed = [cases[row] for row in rows], autofrettage.load_errors
        if len(failed) < len(rows):
            results, (profile, failed) = TubeResults(some, autofrettage, True, thorough), computed_profile(autofrettage)
            failed |= results.errors
            service = column([cases[row].checked()[0].pressure for row in rows])
            for place, warning in bursts_in_service(autofrettage, service):
                results.warnings[place].append(warning)
        errors |= {int(rows[place]): error for place, error in failed.items()}
        if len(good := np.delete(np.arange(len(rows)), list(failed))):
            kept = Profile(*(take(part, good) for part in profile))
            yield Batch(
                rows[good],
                growth_of([some[place] for place in good], kept, autofrettage.final_wall.take(good)),
                {name: values[good] for name, values in results.values.items()},
                [(*case_warnings(cases[rows[place]]), *results.warnings[place]) for place in good],
            )


def _measured_batches(cases: Sequence[LifeCase], chosen: list[int]) -> Iterator[Batch]:
    groups: dict[tuple[int, bool], list[int]] = {}
    for row in chosen:
        groups.setdefault((measured_profile(cases[row]).stress.size, cases[row].material is None), []).append(row)
    for (points, unknown), members in groups.items():
        for rows in blocks(np.array(members), max(points, 64)):
            some = [cases[row] for row in rows]
            profiles = [measured_profile(case) for case in some]
            profile = Profile(*map(np.concatenate, zip(*profiles, strict=True)))
            tube = {"bore_residual_hoop_stress": profile.stress[:, :1]}
            if not unknown:
                limits = map(column, zip(*map(_estimated_limits, some, profiles), strict=True))
                tube |= zip(("elastic_pressure_limit", "untreated_elastic_pressure_limit"), limits, strict=True)
                bursts, warnings = zip(*map(_burst_in_service, some), strict=True)
                tube |= {name: np.concatenate([one[name] for one in bursts]) for name in bursts[0]}
            yield Batch(rows, growth_of(some, profile), tube, [()] * len(rows) if unknown else warnings)


def _burst_in_service(case: LifeCase) -> tuple[dict[str, Array], list[Caution]]:
    """With a measured stress, the limits are those of the finished tube, and the service pressure is its only load."""
    workpiece = workpiece_of([case.model_copy(update={"solver": Solver(strain=case.solver.strain)})])
    tube, service = workpiece.tube.on(workpiece.machined or workpiece.tube.wall), column(case.checked()[0].pressure)
    limits = Burst(tube, workpiece.von_mises)
    found = service_warnings(tube, workpiece.von_mises, service, limits.own.pressure)
    return limit_values(limits), [warning for _, warning in found]


def _estimated_limits(case: LifeCase, profile: Profile) -> tuple[float, float]:
    """The pressures of first yield with a measured stress and without. The residual axial stress is taken as zero."""
    assert case.material is not None
    (inner, outer), ends, poisson = case.final_radii(), case.cylinder.ends, case.material.poisson_ratio
    radii, hoop, strength = inner + profile.distance[0], profile.stress[0], case.material.laws()[0].yield_stress
    radial = np.append(0.0, np.cumsum(np.diff(radii) * (hoop[1:] + hoop[:-1]) / 2)) / radii  # by equilibrium
    unit = lame_stress(radii, inner, outer, ends, poisson)
    limit = factor_to_yield(np.array([radial, hoop, np.zeros_like(hoop)]), unit, strength).min()
    return max(float(limit), 0.0), float(yield_pressure(inner, outer, ends, poisson, strength))
