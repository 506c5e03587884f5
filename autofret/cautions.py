"""Warnings. Each has words, which any release may change, and a code, which none does."""

from collections.abc import Iterable
from itertools import chain, repeat
from typing import Self

UNCODED = "other"  # the code of a plain string, and of a warning that was stored before there were codes


class Caution(str):
    """The words of a warning, with their `code`. docs/warnings.md lists the codes."""

    code: str

    def __new__(cls, code: str, words: str) -> Self:
        caution = super().__new__(cls, words)
        caution.code = code
        return caution

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.code, str(self))

    def about(self, subject: str) -> "Caution":
        """The same warning, said of a step, a row or the like."""
        return Caution(self.code, f"{subject}: {self}")


def with_codes(warnings: Iterable[str], codes: Iterable[str]) -> list[Caution]:
    """Warnings and codes that were kept apart, put together again."""
    return list(map(Caution, chain(codes, repeat(UNCODED)), warnings))
