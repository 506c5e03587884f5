"""A study's summary: the counts of its rows, and how each result is spread over them."""

from __future__ import annotations

import numpy as np

from autofret.numerics import quietly
from autofret.result import Quantity, Summary
from autofret.studies.column_store import Spool
from autofret.studies.layout import Layout
from autofret.units import NUMBER, TEXT

COUNTS = (
    Quantity("rows", NUMBER, "rows"),
    Quantity("solved_rows", NUMBER, "rows with a result"),
    Quantity("failed_rows", NUMBER, "rows without"),
    Quantity("warned_rows", NUMBER, "rows with a warning"),
)
PERCENTILES = {"p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99}
LABELS = {"min": "lowest", "max": "highest", "mean": "mean", "std": "standard deviation"}
LABELS |= {name: f"percentile {share}" for name, share in PERCENTILES.items()}


@quietly
def summarise(spool: Spool, layout: Layout, is_random: bool) -> tuple[Summary, list[str]]:
    """`<result>_min` and `_max`; of random samples also `_mean`, `_std` and the percentiles. And their warnings."""
    tally = spool.tally
    counts = tally.rows, tally.solved, tally.rows - tally.solved, tally.warned
    quantities = list(COUNTS)
    summary: dict[str, float | None] = {quantity.name: count for quantity, count in zip(COUNTS, counts, strict=True)}
    partial = []
    for result in (quantity for quantity in layout.results if quantity.kind is not TEXT):
        values = spool.numbers(result.name)
        values = values[~np.isnan(values)]
        found = {"min": values.min(), "max": values.max()} if len(values) else {}
        if is_random and len(values):
            found |= {"mean": values.mean(), "std": (values - values[0]).std(ddof=1) if len(values) > 1 else None}
            percentiles = np.percentile(values, list(PERCENTILES.values()), overwrite_input=True)
            found |= dict(zip(PERCENTILES, percentiles, strict=True))
            partial += [result.name] if len(values) < tally.solved else []
        for name in LABELS if is_random else ("min", "max"):
            quantities.append(Quantity(f"{result.name}_{name}", result.kind, LABELS[name], section=result.label))
            summary[f"{result.name}_{name}"] = found.get(name)
    warnings = []
    if is_random and tally.solved < tally.rows:
        share = 100 * (1 - tally.solved / tally.rows)
        warnings.append(f"the statistics leave out the {share:.3g} % of the samples that have no result: a tail is cut")
    if partial:
        warnings.append(f"some samples have no value of {', '.join(partial)}; those statistics are of the rest")
    return Summary(quantities, summary), warnings
