"""One self-contained HTML page of a result, to attach to a design review. The same input gives the same bytes."""

import html
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from autofret.case.table import Table, declared
from autofret.chart import Figure
from autofret.keys import Key, Number
from autofret.output.drawing import capitalised, drawings, one_line, typeset
from autofret.output.page import Entry, sections, verdict_words
from autofret.output.svg import NARROW, WIDE, key_svg, panel_svg
from autofret.output.values import UNLIMITED, evenly_spread, shown_unit, worded
from autofret.result import MEETS, Columns, Quantity, Result, Summary
from autofret.units import NUMBER, Kind, System
from autofret.version import VERSION

MOST_ROWS, EXCERPT_ROWS, EXCERPT_COLUMNS = 60, 21, 9
LONGEST_LIST, LIST_HEAD, LIST_TAIL = 24, 12, 4
_VERDICTS = {
    True: ("met", "Verdict: all requirements are met"),
    False: ("failed", "Verdict: the requirements are NOT met"),
    None: ("open", "Verdict: open, as some requirements are not judged"),
}


def to_html(
    result: Result, figures: Sequence[Figure] = (), shown_columns: Sequence[str] = (), verdict: Sequence[str] = ()
) -> str:
    """The page. It has no script and fetches nothing. Without `shown_columns`, it has an excerpt of the main table.

    `verdict` names the summary values that open it.
    """
    system = result.case.output.units
    title = _safe(result.case.title or f"autofret {result.command}")
    origin = f"autofret {_safe(VERSION)} · <code>{_safe(result.command)}</code>"
    name, table = next(iter(result.tables.items()), ("", None))
    parts = {
        "Assumptions": _assumptions(result.assumptions),
        "Results": _results(result.summary, system),
        "Figures": "\n".join(_figure(figure, number, system) for number, figure in enumerate(figures, 1)),
        capitalised(name): _main_table(table, shown_columns, figures, system) if table else "",
        "Inputs": _inputs(result, system),
    }
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">\n<head>\n<meta charset="utf-8">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>",
        f"<style>\n{Path(__file__).with_name('report.css').read_text('utf-8')}</style>",
        "</head>\n<body>",
        f"<header>\n<h1>{title}</h1>\n<p>{origin} · {'SI' if system == 'si' else 'US'} units</p>\n</header>",
        _verdict(result, verdict, system),
        _warnings(result.warnings),
        *(f"<section>\n<h2>{_safe(heading)}</h2>\n{body}\n</section>" for heading, body in parts.items() if body),
        f"<footer>{origin} · The JSON result holds every input and result in full.</footer>",
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _safe(text: str) -> str:
    return html.escape(one_line(text))


def _verdict(result: Result, names: Sequence[str], system: System) -> str:
    style, heading = _VERDICTS[result.summary[MEETS.name]] if result.requirements else ("", "At a glance")
    rows = []
    for verdict in result.requirements:
        requirement, value, answer = map(_safe, verdict_words(verdict, system))
        rows.append(f"<tr><th><code>{requirement}</code></th><td>{_minus(value)}</td><td><b>{answer}</b></td></tr>")
    parts = ['<table class="requirements">', *rows, "</table>"] if rows else []
    entries = {entry.quantity.name: entry for _, group in sections(result.summary, system) for entry in group}
    if chosen := [entries[name] for name in names if name in entries]:
        parts.append(_result_table("", chosen))
    if parts and not result.case.require:
        parts.append('<p class="note">The case has no <code>[require]</code>, so nothing is judged.</p>')
    return (
        "\n".join([f'<section class="verdict {style}">', f"<h2>{heading}</h2>", *parts, "</section>"]) if parts else ""
    )


def _warnings(warnings: Sequence[str]) -> str:
    if not warnings:
        return '<p class="note">The calculation gave no warnings.</p>'
    heading = "Warning" if len(warnings) == 1 else f"{len(warnings)} warnings"
    items = "\n".join(f"<li>{_safe(capitalised(warning))}</li>" for warning in warnings)
    return f'<section class="warnings">\n<h2>{heading}</h2>\n<ul>\n{items}\n</ul>\n</section>'


def _assumptions(assumptions: Sequence[tuple[str, str]]) -> str:
    rows = [f"<tr><th>{_safe(capitalised(topic))}</th><td>{_safe(text)}</td></tr>" for topic, text in assumptions]
    return "\n".join(['<table class="assumptions">', *rows, "</table>"]) if rows else ""


def _results(summary: Summary, system: System) -> str:
    return "\n".join(_result_table(section, entries) for section, entries in sections(summary, system))


def _result_table(caption: str, entries: Sequence[Entry]) -> str:
    parts = ['<table class="results">', *([f"<caption>{_safe(caption)}</caption>"] if caption else [])]
    for quantity, text, unit in entries:
        key = f"<td><code>{_safe(quantity.name)}</code></td>"
        if len(text) > 14:
            value = f'<td colspan="2" class="words">{_safe(text)}</td>'
        else:
            value = f'<td class="value">{_safe(_minus(text))}</td><td class="unit">{_safe(typeset(unit))}</td>'
        parts.append(f"<tr><th>{_safe(capitalised(quantity.label))}</th>{value}{key}</tr>")
    return "\n".join([*parts, "</table>"])


def _minus(number: str) -> str:
    return "−" + number[1:] if number.startswith("-") and number[1:2].isdigit() else number


def _figure(figure: Figure, number: int, system: System) -> str:
    panels = drawings(figure, system)
    size, layout = (NARROW, "narrow") if len(panels) > 1 else (WIDE, "wide")
    parts = [f'<figure class="{layout}">', f"<figcaption><b>Figure {number}.</b> {_safe(figure.title)}</figcaption>"]
    parts.append('<div class="panels">')
    for panel in panels:
        legend = "".join(f"<li>{key_svg(entry)}<span>{_safe(entry.label)}</span></li>" for entry in panel.legend)
        parts += ['<div class="panel">', f"<p>{_safe(panel.title)}</p>", panel_svg(panel, size)]
        parts += [f'<ul class="legend">{legend}</ul>', "</div>"]
    return "\n".join([*parts, "</div>", "</figure>"])


def _main_table(table: Columns, shown_columns: Sequence[str], figures: Sequence[Figure], system: System) -> str:
    shown = [name for name in shown_columns if name in table]
    names = shown or _excerpt(table, figures)
    count = len(table[names[0]])
    if not count:
        return ""
    rows = evenly_spread(count, MOST_ROWS if shown else EXCERPT_ROWS)
    quantities = [table.quantities[name] for name in names]
    headings = [_heading(_safe(capitalised(quantity.label)), quantity.kind, system) for quantity in quantities]
    columns = [_cells(table[quantity.name][rows], quantity, system) for quantity in quantities]
    counts = {"rows": (len(rows), count), "columns": (len(names), len(table))}
    part = " and ".join(f"{some} of {total} {word}" for word, (some, total) in counts.items() if some < total)
    note = f'<p class="note">{part}; the CSV file has them all.</p>\n' if part else ""
    return note + _grid(headings, list(zip(*columns, strict=True)))


def _excerpt(table: Columns, figures: Sequence[Figure]) -> list[str]:
    """The first column and as many others as fit the page, preferring those that the figures draw."""
    drawn = [np.asarray(series.y) for figure in figures for panel in figure.panels for series in panel.series]
    first, *others = table

    def is_drawn(name: str) -> bool:
        return table[name].dtype.kind == "f" and any(np.array_equal(table[name], y, equal_nan=True) for y in drawn)

    chosen = sorted(others, key=is_drawn, reverse=True)[: EXCERPT_COLUMNS - 1]
    return [first, *(name for name in others if name in chosen)]


def _cells(values: NDArray[Any], quantity: Quantity, system: System) -> list[str]:
    """Numbers get one count of decimals, so that they line up, unless their sizes differ too much for that."""
    texts = [worded(value, quantity, system)[0] for value in values.tolist()]
    if values.dtype.kind != "f":
        return texts
    numbers = values / shown_unit(quantity.kind, system)[1]
    finite = numbers[np.isfinite(numbers)]
    largest = float(np.abs(finite).max(initial=0))
    smallest = np.abs(finite).min(initial=largest, where=np.abs(finite) > 1e-9 * largest)
    changes_sign = finite.min(initial=0) < 0 < finite.max(initial=0)
    if 1e-3 <= largest < 1e7 and (changes_sign or smallest > 1e-3 * largest):
        spread = float(np.ptp(finite))
        resolution = min(largest / 1000, spread / 100) if spread > 1e-6 * largest else largest / 1000
        decimals = max(0, -math.floor(math.log10(resolution)))
        texts = [f"{number:z.{decimals}f}" for number in numbers.tolist()]
    gaps = {math.inf: UNLIMITED} if quantity.absent == UNLIMITED else {}
    cells = zip(texts, numbers, strict=True)
    return [_minus(text) if math.isfinite(number) else gaps.get(number, "–") for text, number in cells]


def _heading(markup: str, kind: Kind, system: System) -> str:
    return f"<th>{markup}<small>{_safe(typeset(shown_unit(kind, system)[0]))}</small></th>"


def _grid(headings: Sequence[str], rows: Sequence[Sequence[str]], caption: str = "") -> str:
    body = ["<tr>" + "".join(f"<td>{_safe(cell)}</td>" for cell in row) + "</tr>" for row in rows]
    top = f'<div class="grid"><table>{caption}\n<thead><tr>{"".join(headings)}</tr></thead>\n<tbody>'
    return "\n".join([top, *body, "</tbody>\n</table></div>"])


class _Input(NamedTuple):
    """A value of a case, in base units, under its dotted key."""

    key: str
    value: Any
    kind: Kind
    description: str


def _inputs(result: Result, system: System) -> str:
    model, data = type(result.case), result.case.resolved()
    data.pop("title", None)
    tables = {name: value for name, value in data.items() if model.child(name) is not Table}
    loose = {name: value for name, value in data.items() if name not in tables}
    parts = ['<p class="note">The complete case, with material files and defaults resolved.</p>']
    parts.append(_input_table("", list(_entries(model, loose)), system))
    for name, value in tables.items():
        if isinstance(value, list):
            parts.append(_input_list(name, [list(_entries(model.child(name), item)) for item in value], system))
        else:
            parts.append(_input_table(name, list(_entries(model.child(name), value)), system))
    return "\n".join(part for part in parts if part)


def _entries(model: type[Table], data: Mapping[str, Any], prefix: str = "") -> Iterator[_Input]:
    for name, value in data.items():
        child = model.child(name)
        if child is not Table and isinstance(value, Mapping):
            yield from _entries(child, value, f"{prefix}{name}.")
        elif child is not Table and isinstance(value, list):
            for place, item in enumerate(value, 1):
                yield from _entries(child, item, f"{prefix}{name}.{place}.")
        else:
            key = _declaration(model, data, name)
            number = getattr(key, "item", key)  # the key of a list or a mapping declares its entries as `item`
            kind = number.kind if isinstance(number, Number) else NUMBER
            yield _Input(prefix + name, value, kind, key.description if key else "")


def _declaration(model: type[Table], data: Mapping[str, Any], name: str) -> Key | None:
    """The `Key` in a field's annotation, or among the keys of the law that the table's `type` chooses."""
    law = getattr(model, "LAWS", {}).get(data.get("type"))
    key = (law.KEYS if law else declared(model)).get(name)
    return key if isinstance(key, Key) else None


def _input_table(name: str, entries: Sequence[_Input], system: System) -> str:
    rows = []
    for key, value, kind, description in entries:
        text = f"{_written(value, kind, system)} {typeset(shown_unit(kind, system)[0])}"
        if isinstance(value, float) and kind.unit(system) != kind.si:
            text += f" ({_written(value, kind, 'si')} {typeset(kind.si)})"
        cells = f"<td>{_safe(text)}</td><td>{_safe(description)}</td>"
        if len(text) > 60:
            cells = f'<td colspan="2">{_safe(text)}<small>{_safe(description)}</small></td>'
        rows.append(f"<tr><th><code>{_safe(key)}</code></th>{cells}</tr>")
    caption = f"<caption><code>[{_safe(name)}]</code></caption>" if name else ""
    return "\n".join([f'<table class="inputs">{caption}', *rows, "</table>"]) if rows else ""


def _input_list(name: str, items: Sequence[Sequence[_Input]], system: System) -> str:
    """A list of tables, such as the steps of a history, with a row for each."""
    kinds = {entry.key: entry.kind for item in items for entry in item}
    rows = []
    for place, item in enumerate(items, 1):
        texts = {entry.key: _written(entry.value, entry.kind, system) for entry in item}
        rows.append([str(place), *(texts.get(key, "–") for key in kinds)])
    if len(rows) > MOST_ROWS:
        rows[MOST_ROWS - LIST_TAIL : -LIST_TAIL] = [["…"] * (len(kinds) + 1)]
    headings = [_heading("No.", NUMBER, system)]
    headings += [_heading(f"<code>{_safe(key)}</code>", kind, system) for key, kind in kinds.items()]
    return _grid(headings, rows, f"<caption><code>[[{_safe(name)}]]</code></caption>") if rows else ""


def _written(value: Any, kind: Kind, system: System) -> str:
    """An input as in a case file, with more digits than a result gets. A long list keeps its two ends."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return _minus(f"{value / shown_unit(kind, system)[1]:z.7g}")
    if isinstance(value, Mapping):
        return _written([f"{key} = {_written(item, kind, system)}" for key, item in value.items()], kind, system)
    if not isinstance(value, list):
        return str(value)
    if len(value) > LONGEST_LIST:
        value = [*value[:LIST_HEAD], f"… {len(value) - LIST_HEAD - LIST_TAIL} more …", *value[-LIST_TAIL:]]
    return ", ".join(_written(item, kind, system) for item in value)
