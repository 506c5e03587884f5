"""Summaries, messages and progress on a terminal, drawn by rich. Users' text is never read as markup."""

from __future__ import annotations

import contextlib
import functools
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from autofret.output.page import Page
from autofret.output.values import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.table import Table

PATIENCE = 0.5  # seconds of work before progress is shown
WIDEST = 100  # columns of a summary


@functools.cache
def _console(stderr: bool) -> Console:
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def _aligned(rows: Iterable[Sequence[str]], *styles: str, numbers: bool = False) -> Table:
    """Columns without rules, one for each style. With `numbers`, the second is set to the right."""
    from rich.table import Table

    table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    for place, style in enumerate(styles):
        table.add_column(style=style, justify="right" if numbers and place == 1 else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(printable, row))
    return table


def draw(page: Page) -> None:
    """The headline values in a frame, and the rest below it."""
    from rich import box
    from rich.panel import Panel
    from rich.table import Table

    show = functools.partial(_console(False).print, width=WIDEST)
    entries = {entry.quantity.name: entry for _, section in page.sections for entry in section}
    show(printable(page.title), style="bold")
    if first := [entries[name] for name in page.headline if name in entries]:
        rows = [(quantity.label, text, unit, quantity.section) for quantity, text, unit in first]
        show(Panel.fit(_aligned(rows, "", "bold", "", "dim", numbers=True), border_style="cyan", padding=(0, 2, 0, 0)))
    if page.assumptions:
        show(_aligned(page.assumptions, "dim", ""))
    width = max((len(entry.quantity.label) for entry in entries.values()), default=0)
    for heading, section in page.sections:
        show(f"\n{heading}" if heading else "", style="bold")
        rows = [(quantity.label.ljust(width), text.rjust(9), unit, "") for quantity, text, unit in section]
        show(_aligned(rows, "", "", "", ""))
    for line in page.lines:
        show(line, soft_wrap=True)
    if page.grid:
        table = Table(box=box.SIMPLE_HEAD, caption=page.grid.note, padding=(0, 0, 0, 1))
        for label, unit, cells in page.grid.columns:
            narrowest = max(map(len, [*cells, *label.split(), unit]))
            table.add_column(f"{label}\n{unit}", justify="right", overflow="fold", max_width=max(narrowest, 8))
        for row in zip(*(cells for _, _, cells in page.grid.columns), strict=True):
            table.add_row(*row)
        show(table)


def tell(kind: str, message: str) -> None:
    """A warning or an error, with its kind in colour."""
    from rich.text import Text

    _console(True).print(Text.assemble((f"{kind}: ", "bold red" if kind == "error" else "bold yellow"), message))


@contextlib.contextmanager
def progress(activity: str, wanted: bool = True) -> Iterator[Callable[[int, int], None]]:
    """Show work that outlasts `PATIENCE` on standard error, if that is a terminal, and clear it afterwards.

    The result takes the count that is done, and the total. Until it is called, only the time so far is shown.
    """
    counts: dict[str, int] = {}
    done, start = threading.Event(), time.monotonic()

    def watch() -> None:
        if done.wait(PATIENCE):
            return
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeRemainingColumn

        parts = SpinnerColumn(), activity, BarColumn(), TextColumn("{task.description}"), TimeRemainingColumn()
        with Progress(*parts, console=_console(True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=None)
            while not done.wait(0.05):
                share = "{completed}/{total}  ".format(**counts) if counts else ""
                words = f"{share}{time.monotonic() - start:.0f} s"
                bar.update(task, description=words, completed=counts.get("completed"), total=counts.get("total"))

    watcher = threading.Thread(target=watch, daemon=True)
    if wanted and sys.stderr.isatty():
        watcher.start()
    try:
        yield lambda completed, total: counts.update(completed=completed, total=total)
    finally:
        done.set()
        if watcher.is_alive():
            watcher.join()
