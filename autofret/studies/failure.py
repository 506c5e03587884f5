"""The probability that a tube fails before a given count of cycles."""

from collections.abc import Sequence

import numpy as np

from autofret.cautions import Caution
from autofret.errors import CaseError
from autofret.numerics import Mask
from autofret.result import Quantity, Summary
from autofret.studies.column_store import ColumnStore
from autofret.studies.layout import Layout
from autofret.studies.plan import Plan
from autofret.studies.statistics import share_with_bounds
from autofret.units import FRACTION, NUMBER

LIFE, LOWER_BOUND = "cycles_to_failure", "lower_bound"


def refuse_without_life(plan: Plan, layout: Layout) -> None:
    if plan.failure_before and LIFE not in (result.name for result in layout.results):
        raise CaseError(
            f"study.failure_before: this study of {plan.command} has no {LIFE}; use --command life, or put a bound "
            "on another result in [require] to get the share of the rows that meet it"
        )


def failure_names(number: int) -> tuple[str, str]:
    """The summary's keys for a count of cycles, from 1, and for its probability.

    >>> failure_names(1), failure_names(2)
    (('failure_before', 'failure_probability'), ('failure_before_2', 'failure_probability_2'))
    """
    ending = f"_{number}" if number > 1 else ""
    return f"failure_before{ending}", f"failure_probability{ending}"


def cycles_text(cycles: float) -> str:
    return f"{cycles:,.12g} cycles"


def failure_summary(store: ColumnStore, counts: Sequence[float], samples: int | None) -> tuple[Summary, list[Caution]]:
    """Of all rows. One survives only if its life is known to reach the count, so that no gap flatters the answer."""
    lives = store.numbers(LIFE)
    unsure = np.isnan(lives)
    if LOWER_BOUND in store.quantities:
        unsure |= store.array(LOWER_BOUND).astype(bool)
    quantities, values, warnings = [], dict[str, float](), []
    for number, cycles in enumerate(counts, 1):
        (count_name, name), failed = failure_names(number), ~(lives >= cycles)
        values |= {count_name: cycles} | share_with_bounds(name, int(failed.sum()), len(lives), samples)
        section = f"Failure before {cycles_text(cycles)}"
        quantities += [
            Quantity(count_name, NUMBER, "cycles", section=section),
            Quantity(name, FRACTION, "probability of failure" if samples else "share of all rows", section=section),
            Quantity(f"{name}_low", FRACTION, "lower 95 % bound", section=section),
            Quantity(f"{name}_high", FRACTION, "upper 95 % bound", section=section),
        ]
        warnings += _warnings(cycles, failed, unsure, samples)
    return Summary(quantities, values), warnings


def _warnings(cycles: float, failed: Mask, unsure: Mask, samples: int | None) -> list[Caution]:
    warnings = []
    if assumed := int((failed & unsure).sum()):
        words = (
            f"{assumed} of the {failed.sum()} failures before {cycles_text(cycles)} are rows with no life, or only a "
            f"lower bound of it, so the probability may be too high; see the columns status and {LOWER_BOUND}"
        )
        warnings.append(Caution("assumed-failures", words))
    if samples and len(points := failed.reshape(-1, samples).mean(axis=1)) > 1 and points.max() > points.min():
        words = (
            f"the probability of failure before {cycles_text(cycles)} is the mean of {len(points)} designs, and the "
            f"worst has {100 * points.max():.3g} %; study one design at a time for its own probability"
        )
        warnings.append(Caution("pooled-probability", words))
    return warnings
