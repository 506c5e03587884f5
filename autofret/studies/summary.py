"""A study's summary: the counts of its rows, and how each result is spread over them."""

from typing import TYPE_CHECKING, Any

import numpy as np

from autofret.cautions import Caution
from autofret.numerics import quietly
from autofret.result import MEETS, Quantity, Summary, quantity
from autofret.studies.column_store import ColumnStore
from autofret.studies.layout import Layout
from autofret.units import FRACTION, NUMBER, TEXT

PERCENTILES = {"p1": 1, "p5": 5, "p50": 50, "p95": 95, "p99": 99}
LABELS = {"min": "lowest", "max": "highest", "mean": "mean", "std": "standard deviation"}
LABELS |= {name: f"percentile {share}" for name, share in PERCENTILES.items()}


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
def summarise(store: ColumnStore, layout: Layout, is_random: bool) -> tuple[StudySummary, list[Caution]]:
    """`<result>_min` and `_max`; of random samples also `_mean`, `_std` and the percentiles. And their warnings."""
    counts = store.counts
    numbers = counts.rows, counts.solved, counts.rows - counts.solved, counts.warned
    quantities = list(StudySummary.DECLARED.values())
    summary: dict[str, float | None] = dict(zip(StudySummary.DECLARED, numbers, strict=False))
    if MEETS.name in (result.name for result in layout.results):
        summary |= _shares(store.array(MEETS.name).tolist(), is_random)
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


def _shares(verdicts: list[bool | None], is_random: bool) -> dict[str, float | None]:
    """The bounds are Clopper and Pearson's, which hold even if every sample passes."""
    name, met, count = "share_meeting_requirements", verdicts.count(True), len(verdicts)
    shares = {name: met / count}
    if is_random:
        from scipy.special import betaincinv  # here, as it takes longer to import than a small study to run

        shares[f"{name}_low"] = float(betaincinv(met, count - met + 1, 0.025)) if met else 0.0
        shares[f"{name}_high"] = float(betaincinv(met + 1, count - met, 0.975)) if met < count else 1.0
    return dict.fromkeys(shares) if None in verdicts else dict(shares)
