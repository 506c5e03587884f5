"""A finished table turned into columns, on disk, so that only one column is in memory at a time."""

from __future__ import annotations

import csv
import functools
import json
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from pydantic_core import from_json

from autofret.errors import OutputError
from autofret.numerics import Array, Rows
from autofret.output.delimited import cell
from autofret.result import Quantity
from autofret.studies.layout import Layout
from autofret.studies.message_counts import Tally
from autofret.units import TEXT

CHUNK_ROWS = 2048


class Spool:
    """The columns of a study's CSV file, as pieces of JSON in `scratch`. `tally` counts its failures and warnings."""

    def __init__(self, path: Path, layout: Layout, rows: int, scratch: IO[bytes]) -> None:
        self.scratch, self.system, self.size, self.tally = scratch, layout.system, rows, Tally()
        self.quantities = {quantity.name: quantity for quantity in layout.columns}
        self._pieces: dict[str, list[tuple[int, int]]] = {name: [] for name in self.quantities}
        self._answers = {quantity.name for quantity in layout.results}
        try:
            with path.open(encoding="utf-8", newline="") as file:
                file.readline()
                while lines := list(islice(file, CHUNK_ROWS)):
                    self._add(self._cut(lines))
            if self.tally.rows != rows:
                raise ValueError
        except (ValueError, csv.Error):
            raise damaged(path) from None
        self._path = path

    def _cut(self, lines: list[str]) -> list[Sequence[str]]:
        """The cells by column. The csv module, which is slow, reads only what may be in quotes."""
        *first, endings = zip(*[line.split(",", len(self.quantities) - 2) for line in lines], strict=True)
        texts = (cells for q, cells in zip(self.quantities.values(), first, strict=False) if q.kind is TEXT)
        if any('"' in "".join(cells) for cells in texts):
            return list(zip(*csv.reader(lines), strict=True))
        cut = {ending: next(csv.reader([ending])) for ending in set(endings)}
        return [*first, *zip(*map(cut.__getitem__, endings), strict=True)]

    def _add(self, columns: Sequence[Sequence[str]]) -> None:
        for quantity, cells in zip(self.quantities.values(), columns, strict=True):
            if quantity.kind is TEXT:
                cells = list(map(functools.cache(functools.partial(self._text, quantity)), cells))
            elif "" in cells:
                cells = [text or "null" for text in cells]
            piece = ",".join(cells).encode()
            self._pieces[quantity.name].append((self.scratch.tell(), self.scratch.write(piece)))
        self.tally.add(*columns[-2:])

    def _text(self, quantity: Quantity, text: str) -> str:
        if quantity.name in self._answers and text in ("", "true", "false"):
            return text or "null"
        guarded = text.startswith("'") and cell(text[1:]).lstrip('"').startswith("'") and not text.startswith("''")
        return json.dumps(text[1:] if guarded else text)

    def pieces(self, name: str) -> Iterator[bytes]:
        """A column as runs of JSON values between commas."""
        for start, length in self._pieces[name]:
            self.scratch.seek(start)
            yield self.scratch.read(length)

    def _lists(self, name: str) -> Iterator[list[Any]]:
        try:
            yield from (from_json(b"[" + piece + b"]") for piece in self.pieces(name))
        except ValueError:
            raise damaged(self._path) from None

    def numbers(self, name: str) -> Array:
        """A column of numbers in base units, with NaN for an empty cell."""
        array, start = np.empty(self.size), 0
        for values in self._lists(name):
            array[start : start + len(values)] = values
            start += len(values)
        array *= self.quantities[name].kind.scale(self.system)
        return array

    def sample(self, name: str, rows: Rows) -> list[Any]:
        """Some values of any column. `rows` must rise."""
        if self.quantities[name].kind is not TEXT:
            return list(self.numbers(name)[rows].tolist())
        chunks, places = np.divmod(rows, CHUNK_ROWS)
        return [values[place] for number, values in enumerate(self._lists(name)) for place in places[chunks == number]]

    def array(self, name: str) -> NDArray[Any]:
        """Any column, for a result in memory."""
        if self.quantities[name].kind is not TEXT:
            return self.numbers(name)
        values = [value for values in self._lists(name) for value in values]
        return np.array(values, dtype=bool if set(map(type, values)) == {bool} else object)


def damaged(path: Path) -> OutputError:
    return OutputError(f"{path}: was changed since its rows were written; run the study again without --resume")
