"""The optima of a batch, which the command and its studies share."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from autofret.calculators.optimal_pressure.chooser import Chooser, needs_life, optimum_of
from autofret.calculators.optimal_pressure.longest_life import checked_life
from autofret.calculators.optimal_pressure.scatter import scattered
from autofret.calculators.optimal_pressure.warnings import choice_warnings, with_safer
from autofret.calculators.tube.case import Case
from autofret.calculators.tube.input_warnings import case_warnings
from autofret.calculators.tube.results import TubeResults
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import SURFACES, Autofrettage, Workpiece
from autofret.cylinder.search import bore_hoop_stress
from autofret.errors import CaseError
from autofret.numerics import Array, column


def kind_of_search(case: Case) -> Hashable:
    """Equal for cases whose optima can be sought together. Raises `CaseError` if the criterion does not suit."""
    criterion = optimum_of(case).criterion
    if criterion == "service-stress" and case.service is None:
        raise CaseError("service.pressure: is missing, and the criterion service-stress needs it; add [service]")
    bounds = tuple(case.require.texts.items()) if case.require else ()
    return criterion, bounds, checked_life(case).structure() if needs_life(case) else None


class Optima:
    """`values` maps each summary key to an array with a value a case; `errors` and `warnings` go by case.

    A solution that does not converge on the way raises its error for the whole batch.
    """

    def __init__(self, cases: Sequence[Case], workpiece: Workpiece, fractions: Array = SURFACES) -> None:
        self.chooser = chooser = Chooser(cases, workpiece)
        choice, binding = chooser.best(dict(enumerate(chooser.windows)))
        chosen = Autofrettage(workpiece, "bore_strain", column(choice.chosen), fractions)
        best = (
            chosen
            if (choice.best == choice.chosen).all()
            else Autofrettage(workpiece, "bore_strain", column(choice.best))
        )
        self.tube = TubeResults(cases, chosen, released=True, limits=chooser.limits)
        self.errors = self.tube.errors | choice.errors | chooser.errors

        pressure, edges = chosen.loaded.state.pressure[:, 0], chooser.edges(choice.best)
        is_near_burst = (pressure > chooser.limits.line[:, 0]) & ~np.isnan(choice.value)
        safer, kept = chooser.safer(np.flatnonzero(is_near_burst), choice.chosen)
        overstrains, self.weaker_bursts = scattered(chosen, chooser.limits.own)
        self.values: dict[str, Any] = self.tube.values | overstrains
        self.values |= {
            "best_pressure": best.loaded.state.pressure,
            "best_overstrain": best.overstrain,
            "best_bore_residual_hoop_stress": bore_hoop_stress(best),
            "at_range_edge": np.array(list(map(bool, edges))),
            "limited_by": np.array(binding, dtype=object),
            "safer_pressure": safer,
            "safer_benefit": kept,
        }
        self.warnings: list[list[Caution]] = []
        for row, case in enumerate(cases):
            warnings = [*case_warnings(case), *self.tube.warnings[row]]
            if is_near_burst[row]:
                place = [warning.code for warning in warnings].index("near-burst")
                warnings[place] = with_safer(warnings[place], safer[row], kept[row], chooser.benefit)
            more = choice_warnings(edges[row], self.weaker_bursts[row], pressure[row], chooser.limits.own, row)
            self.warnings.append([*warnings, *more])
        self.life = chooser.life.assessed(chosen, self.tube.values) if chooser.life else None
        if self.life:
            self.values |= self.life.life_values
            self.errors = self.life.errors() | self.errors
            self.warnings = [[*own, *more] for own, more in zip(self.warnings, self.life.warnings, strict=True)]
