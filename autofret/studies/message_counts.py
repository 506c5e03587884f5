"""Count a study's failures and warnings by their kind, so that a million rows make a few messages."""

from collections import Counter
from collections.abc import Sequence

from autofret.cautions import Caution, with_codes
from autofret.studies.rows import WARNING_MARK

MOST_KINDS = 20
_NUMERALS = str.maketrans("", "", "0123456789.+-e")
_OTHERS = Caution("more-warnings", "other messages; see the columns status and warnings")


class MessageCounts:
    """Messages that differ only in their numbers are of one kind."""

    def __init__(self) -> None:
        self.rows = self.solved = self.warned = 0
        self._first: dict[str, tuple[int, Caution]] = {}  # of each kind: its first row, from 1, and that row's words
        self._counts: Counter[str] = Counter()

    def add(self, statuses: Sequence[str], warnings: Sequence[str], codes: Sequence[str]) -> None:
        """Take in the next rows."""
        self.solved += statuses.count("ok")
        self.warned += len(warnings) - warnings.count("")
        for text, count in Counter(statuses).items():
            if text != "ok":
                self._count(Caution("unsolved-rows", text), count, statuses, text)
        coded = dict(zip(warnings, codes, strict=True))
        for text, count in Counter(filter(None, warnings)).items():
            for warning in with_codes(text.split(WARNING_MARK), coded[text].split()):
                self._count(warning, count, warnings, text)
        self.rows += len(statuses)

    def _count(self, message: Caution, count: int, cells: Sequence[str], text: str) -> None:
        kind = message.translate(_NUMERALS)
        if kind not in self._first and len(self._first) >= MOST_KINDS:
            kind, message = "", _OTHERS
        if kind not in self._first:
            self._first[kind] = self.rows + cells.index(text) + 1, message
        self._counts[kind] += count

    def warnings(self) -> list[Caution]:
        """One for each kind: its first row, how many more have it, and the first row's words."""
        return [
            message.about(f"row {row} and {self._counts[kind] - 1} more" if self._counts[kind] > 1 else f"row {row}")
            for kind, (row, message) in self._first.items()
        ]
