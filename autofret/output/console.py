"""The console. A pipe or a file gets plain text within 80 columns; only a terminal costs the import of rich."""

import sys
import textwrap
from collections.abc import Iterator

from autofret.output import terminal
from autofret.output.page import WIDTH, Grid, Page
from autofret.output.values import printable


def show(page: Page) -> None:
    """Print a summary on standard output."""
    if sys.stdout.isatty():
        terminal.draw(page)
    else:
        print(*_page_lines(page), sep="\n")


def tell(kind: str, message: str) -> None:
    """Print a warning or an error on standard error. Only a terminal gets it wrapped, so that logs can be searched."""
    if sys.stderr.isatty():
        terminal.tell(kind, printable(message))
    else:
        print(f"{kind}:", printable(message).strip(), file=sys.stderr)


def wrapped(text: str, first: str = "", rest: str = "") -> list[str]:
    """Lines within the width, with these indents. Keys and paths are never split."""
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )


def _page_lines(page: Page) -> Iterator[str]:
    yield from wrapped(page.title)
    indent = max((len(topic) for topic, _ in page.assumptions), default=0) + 4
    for topic, statement in page.assumptions:
        yield from wrapped(statement, f"  {topic}".ljust(indent), " " * indent)
    width = max((len(entry.quantity.label) for _, entries in page.sections for entry in entries), default=0)
    for heading, entries in page.sections:
        yield f"\n{heading}" if heading else ""
        for quantity, text, unit in entries:
            line = f"  {quantity.label:<{width}}  {printable(text):>9} {unit}".rstrip()
            yield from [line] if len(line) <= WIDTH else wrapped(text, line[: width + 4], " " * (width + 4))
    yield from page.lines
    if page.grid:
        yield from ["", *grid_lines(page.grid)]


def grid_lines(grid: Grid) -> list[str]:
    """A table as plain text, with each label wrapped to the width of its column."""
    widths = [max(map(len, [*cells, *label.split(), " " * 8])) for label, _, cells in grid.columns]
    labels = [textwrap.wrap(label, width) for (label, _, _), width in zip(grid.columns, widths, strict=True)]
    height = max(map(len, labels))
    padded = [
        [text.rjust(width) for text in [*[""] * (height - len(label)), *label, unit, *cells]]
        for label, (_, unit, cells), width in zip(labels, grid.columns, widths, strict=True)
    ]
    lines = [("  " + "  ".join(parts)).rstrip() for parts in zip(*padded, strict=True)]
    return [*lines, f"  {grid.note}"] if grid.note else lines
