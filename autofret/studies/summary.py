"""A study's summary: the counts of its rows, and how each result is spread over them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from autofret.cautions import Caution
from autofret.numerics import quietly
from autofret.result import Quantity, Summary, quantity
from autofret.studies.column_store import ColumnStore
from autofret.studies.layout import Layout
from autofret.units import NUMBER, TEXT

PERCENTILES = {"p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99}
LABELS = {"min": "lowest", "max": "highest", "mean": "mean", "std": "standard deviation"}
LABELS |= {name: f"percentile {share}" for name, share in PERCENTILES.items()}


class StudySummary(Summary):
    """The other names depend on the calculator, so a type checker takes any."""

    rows: int = quantity(NUMBER, "rows")
    solved_rows: int = quantity(NUMBER, "rows with a result")
    failed_rows: int = quantity(NUMBER, "rows without")
    warned_rows: int = quantity(NUMBER, "rows with a warning")

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


@quietly
def summarise(store: ColumnStore, layout: Layout, is_random: bool) -> tuple[StudySummary, list[Caution]]:
    """`<result>_min` and `_max`; of random samples also `_mean`, `_std` and the percentiles. And their warnings."""
    counts = store.counts
    numbers = counts.rows, counts.solved, counts.rows - counts.solved, counts.warned
    quantities = list(StudySummary.DECLARED.values())
    summary: dict[str, float | None] = dict(zip(StudySummary.DECLARED, numbers, strict=True))
    partial = []
    for result in (one for one in layout.results if one.kind is not TEXT):
        values = store.numbers(result.name)
        values = values[~np.isnan(values)]
        found = {"min": values.min(), "max": values.max()} if len(values) else {}
        if is_random and len(values):
            found |= {"mean": values.mean(), "std": (values - values[0]).std(ddof=1) if len(values) > 1 else None}
            percentiles = np.percentile(values, list(PERCENTILES.values()), overwrite_input=True)
            found |= dict(zip(PERCENTILES, percentiles, strict=True))
            partial += [result.name] if len(values) < counts.solved else []
        for name in LABELS if is_random else ("min", "max"):
            quantities.append(Quantity(f"{result.name}_{name}", result.kind, LABELS[name], section=result.label))
            summary[f"{result.name}_{name}"] = found.get(name)
    warnings = []
    if is_random and counts.solved < counts.rows:
        share = 100 * (1 - counts.solved / counts.rows)
        words = f"the statistics leave out the {share:.3g} % of the samples that have no result: a tail is cut"
        warnings.append(Caution("cut-tail", words))
    if partial:
        words = f"some samples have no value of {', '.join(partial)}; those statistics are of the rest"
        warnings.append(Caution("partial-statistics", words))
    return StudySummary(quantities, summary), warnings
