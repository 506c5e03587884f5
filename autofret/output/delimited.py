"""CSV with one header row and units as suffixes, which opens as it is in pandas and in a spreadsheet."""

import codecs
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic_core import to_json as encode_json

from autofret.output.values import exported
from autofret.result import Columns, Quantity, Result, Values
from autofret.units import System

CHUNK_ROWS = 256
# A signed number, perhaps with a unit, or a dash. It has no operator, bracket or reference, and so can run nothing.
_HARMLESS = r"-|[+-]([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)? ?(%|°?[^\W\d_]*)"


def heading(quantity: Quantity, system: System) -> str:
    """A column's name with its unit: `hoop_stress_MPa`, `stress_intensity_MPa_sqrt_m`."""
    unit = re.sub(r"\W+", "_", quantity.kind.unit(system)).strip("_")
    return f"{quantity.name}_{unit}" if unit else quantity.name


def cell(value: object) -> str:
    """One value. Text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> print(*map(cell, ["-40", "-40 °C", "-4+A1", "=1"]))
    -40 -40 °C '-4+A1 '=1
    """
    if value is None:
        return ""
    if not isinstance(value, str):
        return str(value).lower()
    is_formula = value.lstrip().startswith(("=", "+", "-", "@")) and not re.fullmatch(_HARMLESS, value)
    if is_formula or value.startswith(("\t", "\r")):
        value = "'" + value
    return '"' + value.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', value) else value


def csv_lines(columns: Iterable[NDArray[Any]], unlimited: str = "") -> list[str]:
    """The rows of exported columns, without line ends. `unlimited` is the cell for infinity."""
    return [b",".join(cells).decode() for cells in zip(*(_cells(one, unlimited) for one in columns), strict=True)]


def _cells(column: NDArray[Any], unlimited: str) -> list[bytes]:
    """A number is spelt as in the JSON file, by an encoder that is also far quicker than `repr`."""
    if column.dtype.kind not in "fi":
        return [cell(value).encode(errors="replace") for value in column.tolist()]
    cells = list(map(encode_json, column.tolist()))
    for row in np.flatnonzero(np.isnan(column)).tolist():
        cells[row] = b""
    for row in np.flatnonzero(np.isposinf(column)).tolist():
        cells[row] = unlimited.encode()
    return cells


def csv_chunks(values: Values, system: System) -> Iterator[bytes]:
    """Columns, or a summary as one row, some hundred rows at a time.

    Unless all is ASCII, a byte-order mark comes first: without it, Excel takes UTF-8 for the local code page.
    """
    if not isinstance(values, Columns):
        values = Columns(values.quantities.values(), {name: [value] for name, value in values.items()})
    header = ",".join(cell(heading(quantity, system)) for quantity in values.quantities.values())
    columns = [exported(values[name], quantity.kind, system) for name, quantity in values.quantities.items()]
    texts = (str(value) for column in columns if column.dtype.kind in "OU" for value in column.tolist())
    if not (header.isascii() and all(map(str.isascii, texts))):
        yield codecs.BOM_UTF8
    yield f"{header}\n".encode(errors="replace")
    for start in range(0, len(columns[0]), CHUNK_ROWS):
        yield "\n".join([*csv_lines(column[start : start + CHUNK_ROWS] for column in columns), ""]).encode()


def main_table(result: Result) -> Values:
    """What the main CSV file holds: a result's first table, or its summary if it has none."""
    return next(iter(result.tables.values()), result.summary)


def to_csv(result: Result) -> str:
    """The text of a result's main CSV file, without a byte-order mark."""
    return b"".join(csv_chunks(main_table(result), result.case.output.units)).decode("utf-8-sig")
