"""What the console and the report say of a study."""

from collections.abc import Sequence

import numpy as np

from autofret.output.console import grid_lines
from autofret.output.page import WIDTH, Grid, Page, grid, sections
from autofret.output.values import UNLIMITED, printable, shown_unit, worded
from autofret.result import MEETS, Columns, Quantity, Result, Summary
from autofret.studies.factors import drawn_amounts
from autofret.studies.failure import LIFE, failure_names
from autofret.studies.figures import View
from autofret.studies.running import Finished, Study
from autofret.studies.summary import LABELS, StudySummary
from autofret.units import TEXT

MOST_LISTED = 30  # a study with more rows shows only the spread of its results
REPORT_ROWS = 60


def headline(study: Study) -> list[str]:
    """The summary's values that open the report, and the page on a terminal."""
    count, probability = failure_names(1)
    failure = [count, probability, f"{probability}_high"] if study.plan.failure_before else []
    return ["share_meeting_requirements", *failure, "solved_rows", "failed_rows"]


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
        is_whole = len(text) <= 60 or drawn_amounts(text)  # a distribution's limits come last, and must be seen
        lines.append(("varied", f"{key} = {text if is_whole else text[:57] + '...'}"))
    for pair, coefficient in plan.correlate.items():
        lines.append(("correlated", f"{pair.replace(',', ' and ')}: {coefficient:g} between their normal scores"))
    if study.design.is_random:
        lines.append(("samples", f"{study.design.factors[-1].size}, with seed {plan.seed}"))
    if study.is_quick:
        has_limits = any(result.name == "collapse_pressure" for result in study.layout.results)
        limits = "" if has_limits else "the collapse and burst pressures, and "
        lines.append(("left out", f"{limits}the mesh error with its warning; see --thorough"))
    return lines


def page(finished: Finished, view: View) -> Page:
    counts = _part(finished.summary, _overall_names(finished.study))
    study, listed = finished.study, _listed(finished, view) if finished.store.size <= MOST_LISTED else None
    parts = sections(counts, finished.store.system), _spread_lines(finished), listed
    return Page(title(study), assumptions(study), *parts, headline=headline(study))


def _overall_names(study: Study) -> list[str]:
    """The summary's values that are not statistics of one result."""
    names = list(StudySummary.DECLARED)
    for count, probability in map(failure_names, range(1, len(study.plan.failure_before) + 1)):
        names += [count, probability, f"{probability}_low", f"{probability}_high"]
    return names


def _part(summary: Summary, names: Sequence[str]) -> Summary:
    """Those of the names that the summary has, in this order."""
    kept = [name for name in names if name in summary]
    return Summary([summary.quantities[name] for name in kept], {name: summary[name] for name in kept})


def _spread_lines(finished: Finished) -> list[str]:
    study, summary, system = finished.study, finished.summary, finished.store.system
    names = ("mean", "std", "p5", "p50", "p95") if study.design.is_random else ("min", "max")
    rows = [["", *(name if study.design.is_random else LABELS[name] for name in names), ""]]
    values, notes = summary.exact(), [""]
    for result in sorted(study.layout.results, key=lambda result: result.name != LIFE):
        if values.get(f"{result.name}_min") is not None:
            keys = [f"{result.name}_{name}" for name in names]
            cells = [worded(summary[key], summary.quantities[key], system)[0] for key in keys]
            rows.append([result.label, *cells, shown_unit(result.kind, system)[0]])
            notes.append(_unlimited_note(summary, result))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    room = min(widths[0], WIDTH - sum(widths[1:]) - len(widths) - 2)
    lines = [""]
    for (label, *cells, unit), note in zip(rows, notes, strict=True):
        lines += [f"  {label}"] if len(label) > room else []
        numbers = " ".join(text.rjust(width) for text, width in zip(cells, widths[1:], strict=False))
        lines.append(f"  {label if len(label) <= room else '':<{room}}  {numbers} {unit}".rstrip())
        lines += [f"    {note}"] if note else []
    return lines


def _unlimited_note(summary: Summary, result: Quantity) -> str:
    if not (count := summary.get(f"{result.name}_unlimited_rows")):
        return ""
    share = summary[f"{result.name}_unlimited_share"]
    return f"{UNLIMITED} in {count} of {round(count / share)} rows ({100 * share:.3g} %)"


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
    shown = _part(summary, _overall_names(study) + [f"{q.name}_{name}" for q in view.results for name in LABELS])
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
    # A space lets a key wrap in its heading. The writers show a dash for NaN, so the words are those for infinity.
    spaced = [Quantity(q.name, q.kind, q.label.replace(".", " ").replace("_", " ")[:60], UNLIMITED) for q in quantities]
    return Columns(spaced, columns)
