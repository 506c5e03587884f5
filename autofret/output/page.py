"""What the console shows of a result, before it is laid out as plain text or drawn on a terminal."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from autofret.output.sketch import sketch_lines
from autofret.output.values import evenly_spread, printable, shown_unit, worded
from autofret.result import MEETS, Columns, Quantity, Result, Summary, Verdict
from autofret.units import System

WIDTH, MOST_ROWS = 79, 60


class Entry(NamedTuple):
    """A summary's value in words."""

    quantity: Quantity
    text: str
    unit: str


class Grid(NamedTuple):
    """A table in words: the label, the unit and the cells of each column; and a note below it."""

    columns: Sequence[tuple[str, str, list[str]]]
    note: str


class Page(NamedTuple):
    """In the order of plain text. `lines` are laid out already. A terminal shows the `headline` values first."""

    title: str
    assumptions: Sequence[tuple[str, str]]
    sections: Sequence[tuple[str, list[Entry]]] = ()
    lines: Sequence[str] = ()
    grid: Grid | None = None
    headline: Sequence[str] = ()


def sections(summary: Summary, system: System) -> list[tuple[str, list[Entry]]]:
    """The values under their headings. One that has neither a value nor words for that is left out."""
    entries = [Entry(one, *worded(summary[name], one, system)) for name, one in summary.quantities.items()]
    groups = groupby((entry for entry in entries if entry.text), key=lambda entry: entry.quantity.section)
    return [(heading, list(group)) for heading, group in groups]


def grid(table: Columns, names: Sequence[str], system: System) -> Grid | None:
    """Those of the columns `names` that a table has. Of a long one, evenly spread rows."""
    quantities = [table.quantities[name] for name in names if name in table]
    if not quantities:
        return None
    count = len(table[quantities[0].name])
    rows = evenly_spread(count, MOST_ROWS)
    columns = []
    for one in quantities:
        values = table[one.name][rows].tolist()
        cells = [printable(worded(value, one, system)[0]) if value == value else "-" for value in values]
        columns.append((one.label, shown_unit(one.kind, system)[0], cells))
    return Grid(columns, f"({len(rows)} of {count} rows; the CSV file has them all)" if len(rows) < count else "")


def verdict_words(verdict: Verdict, system: System) -> tuple[str, str, str]:
    """The requirement, the value and the answer. The value has digits enough to show a near miss."""
    one, value = verdict.quantity, verdict.value
    requirement = f"{one.name} {printable(verdict.requirement)}"
    if verdict.met is None:
        by = f" here, but by autofret {verdict.judged_by}" if verdict.judged_by else ": no command can for this part"
        return requirement, "", f"not judged{by}"
    unit, scale = shown_unit(one.kind, system)
    if isinstance(value, float):
        words = "unlimited" if value == math.inf else f"{value / scale:z.5g} {unit}".rstrip()
    else:
        words = "without a value in this case" if value is None else worded(value, one, system)[0]
    return requirement, words, "met" if verdict.met else "NOT met"


def _verdict_lines(verdicts: Sequence[Verdict], system: System) -> Iterator[str]:
    for verdict in verdicts:
        requirement, value, answer = verdict_words(verdict, system)
        line = f"{requirement}: {answer}" + (f" ({value})" if value else "")
        yield from textwrap.wrap(line, WIDTH, initial_indent="    ", subsequent_indent=" " * 6, break_on_hyphens=False)


def result_page(
    result: Result, shown_columns: Sequence[str], sketch: tuple[str, str] | None, headline: Sequence[str]
) -> Page:
    """All of a result but its warnings. The other arguments are its calculator's."""
    system, table = result.case.output.units, next(iter(result.tables.values()), None)
    return Page(
        f"autofret {result.command}" + (f": {result.case.title}" if result.case.title else ""),
        result.assumptions,
        sections(result.summary, system),
        [
            *_verdict_lines(result.requirements, system),
            *(sketch_lines(table, *sketch, system) if table and sketch else ()),
        ],
        grid(table, shown_columns, system) if table else None,
        (MEETS.name, *headline),
    )
