"""A small run of scripts/campaign."""

import pytest

from scripts.campaign.kinds import KINDS

TASKS = {
    "tubes": (32, 6),
    "flow": (1, 2),
    "requirements": (2, 3),
    "as-built": (2, 2),
    "flaws": (2, 1),
    "cross-bores": (4, 1),
}


@pytest.mark.parametrize(("kind", "task"), [(kind, task) for kind in KINDS for task in range(TASKS[kind][0])])
def test_random_cases_solve_or_are_refused_for_a_physical_reason(kind, task):
    outcomes = KINDS[kind].run(2, task, TASKS[kind][1])
    assert len(outcomes) == TASKS[kind][1]
    assert [(verdict, case.resolved()) for verdict, _, case in outcomes if verdict.startswith("FAILED")] == []
