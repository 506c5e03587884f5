"""What the console shows of a result, before it is laid out as plain text or drawn on a terminal."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from autofret.output.sketch import sketch_lines
from autofret.output.values import printable, shown_unit, worded
from autofret.result import Columns, Quantity, Result, Summary
from autofret.units import System

MOST_ROWS = 60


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
    rows = sorted({round(k * (count - 1) / (MOST_ROWS - 1)) for k in range(MOST_ROWS)}) if count else []
    columns = []
    for one in quantities:
        values = table[one.name][rows].tolist()
        cells = [printable(worded(value, one, system)[0]) if value == value else "-" for value in values]
        columns.append((one.label, shown_unit(one.kind, system)[0], cells))
    return Grid(columns, f"({len(rows)} of {count} rows; the CSV file has them all)" if len(rows) < count else "")


def result_page(
    result: Result, shown_columns: Sequence[str], sketch: tuple[str, str] | None, headline: Sequence[str]
) -> Page:
    """All of a result but its warnings. The other arguments are its calculator's."""
    system, table = result.case.output.units, next(iter(result.tables.values()), None)
    return Page(
        f"autofret {result.command}" + (f": {result.case.title}" if result.case.title else ""),
        result.assumptions,
        sections(result.summary, system),
        sketch_lines(table, *sketch, system) if table and sketch else (),
        grid(table, shown_columns, system) if table else None,
        headline,
    )
