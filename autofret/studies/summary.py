"""A study's summary: the counts of its rows, and how each result is spread over them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from autofret.cautions import Caution
from autofret.numerics import Array, quietly
from autofret.output.values import UNLIMITED
from autofret.result import MEETS, Quantity, Summary, quantity
from autofret.studies.column_store import ColumnStore
from autofret.studies.failure import failure_summary
from autofret.studies.layout import Layout
from autofret.studies.statistics import quantiles, share_with_bounds, standard_deviation
from autofret.units import FRACTION, NUMBER, TEXT

PERCENTILES = {"p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99}
LABELS = {"min": "lowest", "max": "highest", "mean": "mean", "std": "standard deviation"}
LABELS |= {name: f"percentile {share}" for name, share in PERCENTILES.items()}
LABELS |= {"unlimited_rows": "rows in which it is unlimited", "unlimited_share": "share that is unlimited"}
_KINDS = {"unlimited_rows": NUMBER, "unlimited_share": FRACTION}


class StudySummary(Summary):
    """The other names depend on the calculator, so a type checker takes any."""

    rows: int = quantity(NUMBER, "rows")
    solved_rows: int = quantity(NUMBER, "rows with a result")
    failed_rows: int = quantity(NUMBER, "rows without")
    warned_rows: int = quantity(NUMBER, "rows with a warning")
    share_meeting_requirements: float | None = quantity(
        FRACTION, "share of all rows that meet them", "not judged", section="Requirements"
    )
    share_meeting_requirements_low: float | None = quantity(FRACTION, "lower 95 % bound", "")
    share_meeting_requirements_high: float | None = quantity(FRACTION, "upper 95 % bound", "")

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


@quietly
def summarise(
    store: ColumnStore, layout: Layout, samples: int | None, failure_before: Sequence[float]
) -> tuple[StudySummary, list[Caution]]:
    """The summary and its warnings. `samples` is None unless the study is random."""
    counts = store.counts
    numbers = counts.rows, counts.solved, counts.rows - counts.solved, counts.warned
    quantities = list(StudySummary.DECLARED.values())
    summary: dict[str, float | None] = dict(zip(StudySummary.DECLARED, numbers, strict=False))
    warnings: list[Caution] = []
    if MEETS.name in (result.name for result in layout.results):
        verdicts = store.array(MEETS.name).tolist()
        shares = share_with_bounds("share_meeting_requirements", verdicts.count(True), counts.rows, samples)
        summary |= dict.fromkeys(shares) if None in verdicts else shares
    if failure_before:
        failures, warnings = failure_summary(store, failure_before, samples)
        quantities += failures.quantities.values()
        summary |= failures
    partial = []
    for result in (one for one in layout.results if one.kind is not TEXT):
        values = store.numbers(result.name)
        values = values[~np.isnan(values)]
        for statistic, value in _spread(result, values, bool(samples)).items():
            name, kind = f"{result.name}_{statistic}", _KINDS.get(statistic, result.kind)
            absent = UNLIMITED if value == math.inf else "none"
            quantities.append(Quantity(name, kind, LABELS[statistic], absent, result.label))
            summary[name] = value
        partial += [result.name] if samples and 0 < len(values) < counts.solved else []
    if samples and counts.solved < counts.rows:
        share = 100 * (1 - counts.solved / counts.rows)
        words = f"the statistics leave out the {share:.3g} % of the samples that have no result: a tail is cut"
        warnings.append(Caution("cut-tail", words))
    if partial:
        words = f"some samples have no value of {', '.join(partial)}; those statistics are of the rest"
        warnings.append(Caution("partial-statistics", words))
    return StudySummary(quantities, summary), warnings


def _spread(result: Quantity, values: Array, is_random: bool) -> dict[str, float | None]:
    """The statistics of the rows that have a value, by their names in `LABELS`."""
    found: dict[str, float | None] = dict.fromkeys(
        ("min", "max", *(("mean", "std", *PERCENTILES) if is_random else ()))
    )
    if len(values):
        found |= {"min": values.min(), "max": values.max()}
    if len(values) and is_random:
        found |= {"mean": values.mean(), "std": standard_deviation(values)}
        found |= zip(PERCENTILES, quantiles(values, [share / 100 for share in PERCENTILES.values()]), strict=True)
    if (unlimited := int(np.isinf(values).sum())) or result.absent == UNLIMITED:
        found |= {"unlimited_rows": unlimited, "unlimited_share": unlimited / len(values) if len(values) else None}
    return found
