"""The kinds of case in the campaign."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from scripts.campaign import as_built, cross_bores, flaws, flow, requirements, tubes
from scripts.campaign.outcomes import Outcome, one_by_one


class Kind(NamedTuple):
    run: Callable[[int, int, int], list[Outcome]]  # from a seed, a task's number and its count of cases
    cases: int  # by default
    task_cases: int  # that a process takes at a time
    error: str  # what the errors are a share of


KINDS = {
    "tubes": Kind(tubes.run_family, 20_000, 100, "of yield of a finer mesh"),
    "flow": Kind(partial(one_by_one, flow.draw, flow.judge), 500, 5, "of yield of finer steps and a finer mesh"),
    "requirements": Kind(
        partial(one_by_one, requirements.draw, requirements.judge), 1000, 5, "of the proof stress of a sweep's best"
    ),
    "as-built": Kind(partial(one_by_one, as_built.draw, as_built.judge), 500, 5, "of the true strength and stresses"),
    "flaws": Kind(partial(one_by_one, flaws.draw, flaws.judge), 300, 2, "of the life in small steps"),
    "cross-bores": Kind(
        partial(one_by_one, cross_bores.draw, cross_bores.judge), 300, 2, "of the proof stress, by a finer mesh"
    ),
}
