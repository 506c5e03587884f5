"""Declarations of input keys: kind of unit, range and meaning.

They are plain objects, so a material law can declare its keys without importing pydantic. In a case table they serve
as annotations: `depth: Annotated[float, Number(LENGTH, "depth of the crack", above=0)]`.
"""

import difflib
import math
from collections.abc import Sequence
from typing import Any

from autofret.errors import CaseError
from autofret.units import LENGTH, NUMBER, STRAIN, STRESS, Kind, parse_quantity

MAX_LIST_LENGTH = 100_000


class Key:
    """A key of a case table. `default` is read by material laws only (`...`: required); tables use field defaults."""

    def __init__(self, description: str, default: object = ...) -> None:
        self.description = description
        self.default = default

    def parse(self, value: object) -> Any:
        """The checked value, in base units."""
        return value

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description}

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> Any:
        from pydantic_core import core_schema  # here, so that the mechanics can declare keys without pydantic

        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: object, handler: object) -> dict[str, Any]:
        return self.json_schema()


class Number(Key):
    """A finite number, bare or with a unit. A refused value that is `typical` in another unit gets that suggestion."""

    def __init__(
        self,
        kind: Kind,
        description: str,
        *,
        above: float = -math.inf,
        at_least: float = -math.inf,
        below: float = math.inf,
        at_most: float = math.inf,
        typical: tuple[float, float] | None = None,
        default: object = ...,
    ) -> None:
        super().__init__(description, default)
        self.kind = kind
        self.above, self.at_least, self.below, self.at_most = above, at_least, below, at_most
        self.typical = typical or (max(above, at_least), min(below, at_most))

    def parse(self, value: object) -> Any:
        number = parse_quantity(value, self.kind)
        if self.above < number < self.below and self.at_least <= number <= self.at_most:
            return number
        limits = {"above": self.above, "at least": self.at_least, "below": self.below, "at most": self.at_most}
        wanted = " and ".join(f"{word} {limit:g}" for word, limit in limits.items() if math.isfinite(limit))
        slip = "" if isinstance(value, str) and not value[-1].isdigit() else self._likely_meaning(number)
        raise CaseError(f"must be {wanted} {self.kind.si}".rstrip() + slip)

    def _likely_meaning(self, number: float) -> str:
        low, high = self.typical
        for unit, factor in self.kind.factors.items():
            if number > 0 and factor != 1 and low <= number * factor <= high:
                return f'; did you mean "{number:g} {unit}", that is {number * factor:g} {self.kind.si}'.rstrip() + "?"
        return ""

    def json_schema(self) -> dict[str, Any]:
        unit = f" [{self.kind.si}]" if self.kind.si else ""
        return {"description": self.description + unit, "type": ["number", "string"]}


class Count(Number):
    """A whole number in a range."""

    def __init__(self, description: str, *, at_least: int, at_most: int) -> None:
        super().__init__(NUMBER, description, at_least=at_least, at_most=at_most)

    def parse(self, value: object) -> int:
        number = super().parse(value)
        if number != int(number):
            raise CaseError("give a whole number")
        return int(number)

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "type": "integer", "minimum": self.at_least, "maximum": self.at_most}


class Numbers(Key):
    """A list of numbers, each checked as `item`. It is kept as a tuple."""

    def __init__(self, item: Number, *, shortest: int = 1, longest: int = MAX_LIST_LENGTH) -> None:
        super().__init__(item.description)
        self.item, self.shortest, self.longest = item, shortest, longest

    def parse(self, value: object) -> tuple[float, ...]:
        items = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(items, list | tuple):
            raise CaseError("give a list of numbers in square brackets")
        if not self.shortest <= len(items) <= self.longest:
            raise CaseError(f"give {self.shortest} to {self.longest} numbers, not {len(items)}")
        numbers = []
        for place, item in enumerate(items, 1):
            try:
                numbers.append(self.item.parse(item))
            except CaseError as error:
                raise CaseError(f"entry {place} ({item!r}): {error}") from None
        return tuple(numbers)

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "type": "array", "items": self.item.json_schema()}


class Choice(Key):
    """One of a few words. Letter case does not matter, and a space or `_` may stand for `-`."""

    def __init__(self, description: str, words: Sequence[str], *, default: object = ...) -> None:
        super().__init__(description, default)
        self.words = tuple(words)

    def parse(self, value: object) -> str:
        if isinstance(value, str) and value in self.words:
            return value
        spelling = str(value).strip().lower().replace("_", "-").replace(" ", "-")
        for word in self.words:
            if word.lower().replace(" ", "-") == spelling:
                return word
        raise CaseError(f"{did_you_mean(str(value), self.words)}use one of: {', '.join(self.words)}")

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "enum": list(self.words)}


def did_you_mean(word: str, known: Sequence[str]) -> str:
    """The start of a sentence that suggests the nearest known name, or "" if none is near."""
    lower = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word[:80].lower(), lower, n=1, cutoff=0.6)
    return f"did you mean {lower[near[0]]}? Otherwise " if near else ""


def strength_key(description: str, default: object = ...) -> Number:
    """A yield stress or strength of a metal."""
    return Number(STRESS, description, at_least=5, at_most=10_000, typical=(100, 2500), default=default)


def pressure_key(description: str) -> Number:
    """A pressure in a bore."""
    return Number(STRESS, description, at_least=0, at_most=100_000, typical=(10, 3000))


def size_key(description: str) -> Number:
    """A radius, diameter or thickness of a tube."""
    return Number(LENGTH, description, at_least=1e-3, at_most=1e6, typical=(0.1, 5000))


def depth_key(description: str) -> Number:
    """The depth of a crack."""
    return Number(LENGTH, description, at_least=1e-6, at_most=1e6, typical=(0.01, 100))


def strain_key(description: str) -> Number:
    """A hoop strain under load."""
    return Number(STRAIN, description, at_least=0, at_most=1, typical=(1e-4, 0.2))


YOUNGS_MODULUS = Number(STRESS, "Young's modulus", at_least=1000, at_most=1.5e6, typical=(4e4, 7e5))
POISSON_RATIO = Number(NUMBER, "Poisson's ratio", at_least=0, below=0.5)
