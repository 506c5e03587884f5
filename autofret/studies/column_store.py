"""A finished table turned into columns, on disk, so that only one column is in memory at a time."""

import csv
import math
import pickle
from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from autofret.errors import OutputError
from autofret.numerics import Array, Rows
from autofret.output.delimited import cell
from autofret.output.values import listed
from autofret.result import Quantity
from autofret.studies.journal import UNLIMITED_MARK
from autofret.studies.layout import Layout
from autofret.studies.message_counts import MessageCounts
from autofret.units import TEXT

CHUNK_ROWS = 2048
_ANSWERS = {"": None, "true": True, "false": False}
_NO_DIGITS = {"": math.nan, UNLIMITED_MARK: math.inf}


class ColumnStore:
    """The columns of a study's CSV `table`, kept in the temporary file `scratch`. `counts` has its messages."""

    def __init__(self, table: IO[str], layout: Layout, rows: int, scratch: IO[bytes]) -> None:
        self.scratch, self.system, self.size, self.counts = scratch, layout.system, rows, MessageCounts()
        self.quantities = {quantity.name: quantity for quantity in layout.columns}
        self._starts: dict[str, list[int]] = {name: [] for name in self.quantities}
        self._results = {quantity.name for quantity in layout.results}
        self._name, self._lines = table.name, csv.reader(islice(table, 1, None))

    def catch_up(self, written: int) -> None:
        """Take in the whole chunks among the rows that are `written` so far, while the workers go on."""
        try:
            while 0 < (count := min(CHUNK_ROWS, self.size - self.counts.rows)) <= written - self.counts.rows:
                columns = list(zip(*islice(self._lines, count), strict=True))
                for quantity, cells in zip(self.quantities.values(), columns, strict=True):
                    self._starts[quantity.name].append(self.scratch.tell())
                    pickle.dump(
                        self._texts(quantity, cells) if quantity.kind is TEXT else _numbers(cells), self.scratch
                    )
                self.counts.add(*columns[-3:])
            if written == self.size and next(self._lines, None):
                raise ValueError
        except (ValueError, csv.Error):
            words = "was changed since its rows were written; run the study again without --resume"
            raise OutputError(f"{self._name}: {words}") from None

    def _texts(self, quantity: Quantity, cells: Sequence[str]) -> list[Any]:
        """Without the apostrophe that guards a cell against a spreadsheet. A result may also be yes, no or missing."""
        meanings: dict[str, Any] = {}
        for text in set(cells):
            guarded = text.startswith("'") and cell(text[1:]).lstrip('"').startswith("'") and not text.startswith("''")
            meanings[text] = text[1:] if guarded else text
        return list(map((meanings | _ANSWERS if quantity.name in self._results else meanings).get, cells))

    def _chunks(self, name: str) -> Iterator[Any]:
        for start in self._starts[name]:
            self.scratch.seek(start)
            yield pickle.load(self.scratch)

    def as_written(self, name: str) -> list[Any] | Iterator[Any]:
        """A column for the JSON file: in the units of output, with None for an empty cell."""
        if self.quantities[name].kind is TEXT:
            return chain.from_iterable(self._chunks(name))
        return list(chain.from_iterable(listed(_blanked(chunk)) for chunk in self._chunks(name)))

    def numbers(self, name: str) -> Array:
        """A column of numbers in base units, with infinity for an unlimited value and NaN for an unknown one."""
        array = np.concatenate([chunk.astype(float) for chunk in self._chunks(name)])
        return np.asarray(array * self.quantities[name].kind.scale(self.system))

    def sample(self, name: str, rows: Rows) -> list[Any]:
        """Some values of any column. `rows` must rise."""
        if self.quantities[name].kind is not TEXT:
            return list(self.numbers(name)[rows].tolist())
        return list(compress(self.as_written(name), np.isin(np.arange(self.size), rows)))

    def array(self, name: str) -> NDArray[Any]:
        """Any column, for a result in memory. As in the files, an unlimited value is missing."""
        if self.quantities[name].kind is not TEXT:
            return _blanked(self.numbers(name))
        values = list(self.as_written(name))
        return np.array(values, dtype=bool if set(map(type, values)) == {bool} else object)


def _numbers(cells: Sequence[str]) -> NDArray[Any]:
    """Counts stay whole numbers."""
    if all(text.isdigit() for text in cells if text not in _NO_DIGITS):
        return np.array([(_NO_DIGITS.get(text) or int(text)) if text else None for text in cells], dtype=object)
    return np.fromiter(map(float, map(_NO_DIGITS.get, cells, cells)), float)


def _blanked(numbers: NDArray[Any]) -> NDArray[Any]:
    """With NaN in place of infinity, or None among counts."""
    return np.where(numbers == math.inf, np.array(None, dtype=numbers.dtype), numbers)
