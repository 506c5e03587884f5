"""Count a study's failures and warnings by their kind, so that a million rows make a few messages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from autofret.studies.rows import WARNING_MARK

MOST_KINDS = 20
_NUMERALS = str.maketrans("", "", "0123456789.+-e")


class Tally:
    """Messages that differ only in their numbers are of one kind."""

    def __init__(self) -> None:
        self.rows = self.solved = self.warned = 0
        self._first: dict[str, str] = {}
        self._counts: Counter[str] = Counter()

    def add(self, statuses: Sequence[str], warnings: Sequence[str]) -> None:
        """Take in the next rows."""
        self.solved += statuses.count("ok")
        self.warned += len(warnings) - warnings.count("")
        for cells, quiet in ((statuses, "ok"), (warnings, "")):
            for text, count in Counter(cells).items():
                for message in [] if text == quiet else [text] if quiet else text.split(WARNING_MARK):
                    kind = message.translate(_NUMERALS)
                    if kind not in self._first and len(self._first) >= MOST_KINDS:
                        kind, message = "", "other messages; see the columns status and warnings"
                    if kind not in self._first:
                        self._first[kind] = f"row {self.rows + cells.index(text) + 1}\n{message}"
                    self._counts[kind] += count
        self.rows += len(statuses)

    def messages(self) -> list[str]:
        """One for each kind: its first row, how many more have it, and the first row's words."""
        return [
            first.replace("\n", f" and {self._counts[kind] - 1} more: " if self._counts[kind] > 1 else ": ", 1)
            for kind, first in self._first.items()
        ]
