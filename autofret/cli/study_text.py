"""What the console and the report say of a study."""

import numpy as np

from autofret.output.console import grid_lines
from autofret.output.page import WIDTH, Grid, Page, grid, sections
from autofret.output.values import printable, shown_unit, worded
from autofret.result import MEETS, Columns, Quantity, Result, Summary
from autofret.studies.figures import View
from autofret.studies.running import Finished, Study
from autofret.studies.summary import LABELS, StudySummary
from autofret.units import TEXT

MOST_LISTED = 30  # a study with more rows shows only the spread of its results
REPORT_ROWS = 60
HEADLINE = ("share_meeting_requirements", "solved_rows", "failed_rows")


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
        has_limits = any(result.name == "collapse_pressure" for result in study.layout.results)
        limits = "" if has_limits else "the collapse and burst pressures, and "
        lines.append(("left out", f"{limits}the mesh error with its warning; see --thorough"))
    return lines


def page(finished: Finished, view: View) -> Page:
    counts = StudySummary.of(
        {name: finished.summary[name] for name in StudySummary.DECLARED if name in finished.summary}
    )
    study, listed = finished.study, _listed(finished, view) if finished.store.size <= MOST_LISTED else None
    parts = sections(counts, finished.store.system), _spread_lines(finished), listed
    return Page(title(study), assumptions(study), *parts, headline=HEADLINE)


def _spread_lines(finished: Finished) -> list[str]:
    study, summary, system = finished.study, finished.summary, finished.store.system
    names = ("mean", "std", "p5", "p50", "p95") if study.design.is_random else ("min", "max")
    rows = [["", *(name if study.design.is_random else LABELS[name] for name in names), ""]]
    for result in study.layout.results:
        if summary.get(f"{result.name}_min") is not None:
            cells = [worded(summary[f"{result.name}_{name}"], result, system)[0] for name in names]
            rows.append([result.label, *cells, shown_unit(result.kind, system)[0]])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    room = min(widths[0], WIDTH - sum(widths[1:]) - len(widths) - 2)
    lines = [""]
    for label, *cells, unit in rows:
        lines += [f"  {label}"] if len(label) > room else []
        numbers = " ".join(text.rjust(width) for text, width in zip(cells, widths[1:], strict=False))
        lines.append(f"  {label if len(label) <= room else '':<{room}}  {numbers} {unit}".rstrip())
    return lines


def _listed(finished: Finished, view: View) -> Grid | None:
    """The rows, with as many of the results in view as fit the width."""
    table = _excerpt(finished, view)
    inputs, results = [q.name for q in finished.study.layout.inputs], [q.name for q in view.results]
    for count in range(len(results), 0, -1):
        listed = grid(table, [*inputs, *results[:count], MEETS.name, "status"], finished.store.system)
        if listed and max(map(len, grid_lines(listed))) <= WIDTH:
            return listed
    return None


def report_result(finished: Finished, view: View) -> Result:
    """The study cut down to a page: the spread of the results in view, some rows, and one row's case."""
    study, summary = finished.study, finished.summary
    names = [*StudySummary.DECLARED] + [f"{q.name}_{name}" for q in view.results for name in LABELS]
    shown = Summary(summary.quantities.values(), {name: summary[name] for name in names if name in summary})
    lines = [("calculator", study.plan.command), *assumptions(study)]
    lines.append(("inputs", f"those listed below are of row {study.layout.example_row + 1}"))
    if study.design.size > REPORT_ROWS:
        lines.append(("rows", f"the table shows {REPORT_ROWS} of {study.design.size}; the CSV file has them all"))
    tables = {"table": _excerpt(finished, view)}
    return Result("study", study.layout.example, shown, tables, finished.warnings, tuple(lines))


def _excerpt(finished: Finished, view: View) -> Columns:
    store = finished.store
    rows = np.linspace(0, store.size - 1, min(store.size, REPORT_ROWS)).round().astype(np.intp)
    quantities = [*finished.study.layout.inputs, *view.results]
    quantities += [store.quantities[name] for name in (MEETS.name, "status") if name in store.quantities]
    columns = {q.name: store.sample(q.name, rows) for q in quantities}
    columns["status"] = [text.partition(":")[0] for text in columns["status"]]
    for quantity in quantities:
        if quantity.kind is TEXT and quantity.name != MEETS.name:
            columns[quantity.name] = [printable(str(text))[:40] for text in columns[quantity.name]]
    # A space lets a key wrap in its heading.
    spaced = [Quantity(q.name, q.kind, q.label.replace(".", " ").replace("_", " ")[:60]) for q in quantities]
    return Columns(spaced, columns)
