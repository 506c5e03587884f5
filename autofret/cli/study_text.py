"""What the console and the report say of a study, and its progress bar."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Iterator

import numpy as np

from autofret.output.console import WIDTH, heading_lines, summary_lines, table_lines
from autofret.output.values import printable, shown_unit, worded
from autofret.result import Columns, Quantity, Result, Summary
from autofret.studies.figures import View
from autofret.studies.running import Finished, Progress, Study
from autofret.studies.summary import COUNTS, LABELS
from autofret.units import TEXT

MOST_LISTED = 30  # a study with more rows shows only the spread of its results
REPORT_ROWS = 60


def title(study: Study) -> str:
    return f"autofret study of {study.plan.command}" + (f": {study.case.title}" if study.case.title else "")


def assumptions(study: Study) -> list[tuple[str, str]]:
    """What was varied, and what was left out."""
    plan, lines = study.plan, []
    if plan.cases:
        lines.append(("table", f"{study.design.factors[0].size} rows of {', '.join(plan.cases)}"))
    if plan.labels:
        lines.append(("labels", ", ".join(plan.labels)))
    for key, given in plan.vary.items():
        text = given if isinstance(given, str) else ",".join(map(str, given[:100]))
        lines.append(("varied", f"{key} = {text if len(text) <= 60 else text[:57] + '...'}"))
    if study.design.is_random:
        lines.append(("samples", f"{study.design.factors[-1].size}, with seed {plan.seed}"))
    if study.is_quick:
        lines.append(("left out", "collapse pressure, mesh error and their warnings; see --thorough"))
    return lines


def console_lines(finished: Finished, view: View) -> list[str]:
    study, summary, system = finished.study, finished.summary, finished.spool.system
    lines = heading_lines(title(study), assumptions(study))
    lines += summary_lines(Summary(COUNTS, {quantity.name: summary[quantity.name] for quantity in COUNTS}), system)
    names = ("mean", "std", "p5", "p50", "p95") if study.design.is_random else ("min", "max")
    rows = [["", *(name if study.design.is_random else LABELS[name] for name in names), ""]]
    for result in study.layout.results:
        if summary.get(f"{result.name}_min") is not None:
            cells = [worded(summary[f"{result.name}_{name}"], result, system)[0] for name in names]
            rows.append([result.label, *cells, shown_unit(result.kind, system)[0]])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    room = min(widths[0], WIDTH - sum(widths[1:]) - len(widths) - 2)
    lines.append("")
    for label, *cells, unit in rows:
        lines += [f"  {label}"] if len(label) > room else []
        numbers = " ".join(text.rjust(width) for text, width in zip(cells, widths[1:], strict=False))
        lines.append(f"  {label if len(label) <= room else '':<{room}}  {numbers} {unit}".rstrip())
    if study.design.size <= MOST_LISTED:
        table = _excerpt(finished, view)
        inputs, results = [q.name for q in study.layout.inputs], [q.name for q in view.results]
        for count in range(len(results), 0, -1):
            listed = table_lines(table, [*inputs, *results[:count], "status"], system)
            if max(map(len, listed)) <= WIDTH:
                return lines + listed
    return lines


def report_result(finished: Finished, view: View) -> Result:
    """The study cut down to a page: the spread of the results in view, some rows, and one row's case."""
    study, summary = finished.study, finished.summary
    names = [q.name for q in COUNTS] + [f"{q.name}_{name}" for q in view.results for name in LABELS]
    shown = Summary(summary.quantities.values(), {name: summary[name] for name in names if name in summary})
    lines = [("calculator", study.plan.command), *assumptions(study)]
    lines.append(("inputs", f"those listed below are of row {study.layout.example_row + 1}"))
    if study.design.size > REPORT_ROWS:
        lines.append(("rows", f"the table shows {REPORT_ROWS} of {study.design.size}; the CSV file has them all"))
    tables = {"table": _excerpt(finished, view)}
    return Result("study", study.layout.example, shown, tables, finished.warnings, tuple(lines))


def _excerpt(finished: Finished, view: View) -> Columns:
    spool = finished.spool
    rows = np.linspace(0, spool.size - 1, min(spool.size, REPORT_ROWS)).round().astype(np.intp)
    quantities = [*finished.study.layout.inputs, *view.results, spool.quantities["status"]]
    columns = {q.name: spool.sample(q.name, rows) for q in quantities}
    columns["status"] = [text.partition(":")[0] for text in columns["status"]]
    for quantity in quantities:
        if quantity.kind is TEXT:
            columns[quantity.name] = [printable(str(text))[:40] for text in columns[quantity.name]]
    # A space lets a key wrap in its heading.
    spaced = [Quantity(q.name, q.kind, q.label.replace(".", " ").replace("_", " ")[:60]) for q in quantities]
    return Columns(spaced, columns)


@contextlib.contextmanager
def progress_bar(wanted: bool) -> Iterator[Progress]:
    """A bar on standard error, if that is a terminal. It goes once the rows are done."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    parts = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    # No thread of its own redraws it, as workers may be forked meanwhile.
    bar = progress.Progress(*parts, console=Console(stderr=True), auto_refresh=False, transient=True)
    task, drawn = bar.add_task(""), 0.0

    def show(done: int, total: int) -> None:
        nonlocal drawn
        if not drawn:
            bar.reset(task, total=total, completed=done)
            bar.start()
        bar.update(task, completed=done)
        if done == total:
            bar.stop()
        elif time.monotonic() > drawn + 0.1:
            drawn = time.monotonic()
            bar.refresh()

    try:
        yield show
    finally:
        bar.stop()
