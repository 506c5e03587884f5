"""The values of one factor of a study: listed, evenly spaced, or drawn at random. Each is made when it is asked for."""

import re
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from autofret.case.settings import parse_value
from autofret.case.table import parse_key
from autofret.errors import BadKeyError
from autofret.keys import Count
from autofret.numerics import Array, Rows
from autofret.studies.distributions import SHAPE, STEP, inside, normal_scores, parse_distribution, split_arguments
from autofret.studies.variables import Variable

MAX_ROWS = 5_000_000
_CALL = re.compile(r"\s*([A-Za-z-]+)\s*(?:\((.*)\)|:(.*))\s*", re.DOTALL)
_ITEM = re.compile(r"""(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\{[^}]*\}|[^,])*""")


class Listed:
    """`take` gives those at some places, from 0, as a case file would hold them. None leaves the case as it is."""

    def __init__(self, items: Sequence[Any]) -> None:
        self.items, self.size = items, len(items)

    def take(self, places: Rows) -> list[Any]:
        items = self.items
        return [items[place] for place in places.tolist()]


class Spaced:
    """START:STOP:COUNT with both ends, or START:STOP:COUNT:log for equal ratios."""

    def __init__(self, variable: Variable, text: str) -> None:
        key, parts = variable.key, [part.strip() for part in text.split(":")]
        self.log = len(parts) == 4 and parts[3].lower() == "log"
        if len(parts) != 3 + self.log:
            raise BadKeyError(key, "write START:STOP:COUNT, as in 1.5:3:16, or a list, as in 1.5,2,3")
        self.start, self.stop = (variable.amount(*pair) for pair in (("START", parts[0]), ("STOP", parts[1])))
        self.size = parse_key(f"{key}, COUNT", Count("", at_least=1, at_most=MAX_ROWS), parts[2])
        if self.size == 1 and self.start != self.stop:
            raise BadKeyError(key, "the third number is the count of values, not a step; give at least 2")
        if self.log and min(self.start, self.stop) <= 0:
            raise BadKeyError(key, "a logarithmic range must stay above 0")

    def take(self, places: Rows) -> list[Any]:
        share = places / max(self.size - 1, 1)
        if self.log:
            values = self.start ** (1 - share) * self.stop**share
        else:
            values = self.start * (1 - share) + self.stop * share
        return _tidy(values)


class Drawn:
    """Random values. They depend on the seed, the key and the place alone, and not on numpy's version.

    A correlated key has a `mixture`: the weight of each key's independent normal score in its own.
    """

    def __init__(self, variable: Variable, name: str, arguments: str, seed: int) -> None:
        self.key, self.whole, self.seed = variable.key, variable.whole, seed
        self.quantiles = parse_distribution(variable, name, arguments)
        self.mixture: Mapping[str, float] = {}

    def take(self, places: Rows) -> list[Any]:
        values = self.quantiles(self._mixed(places) if self.mixture else self._shares(self.key, places))
        return _tidy(np.rint(values) if self.whole else values)

    def _shares(self, key: str, places: Rows) -> Array:
        """A key's own random numbers, between 0 and 1."""
        low, generator = int(places.min()), np.random.PCG64([self.seed, zlib.crc32(key.encode())])
        generator.advance(low)
        bits = generator.random_raw(int(places.max()) - low + 1)[places - low]
        return np.asarray(((bits >> np.uint64(12)) + 0.5) * STEP)

    def _mixed(self, places: Rows) -> Array:
        from scipy.special import ndtr

        scores = sum(weight * normal_scores(self._shares(key, places)) for key, weight in self.mixture.items())
        return inside(np.asarray(ndtr(scores)))


Values = Listed | Spaced | Drawn


def parse_values(variable: Variable, given: str | Sequence[Any], seed: int) -> Values:
    """What follows `KEY=` in `--vary`, or a list."""
    if isinstance(given, str) and variable.numeric:
        if call := _CALL.fullmatch(given):
            return Drawn(variable, call[1].lower(), call[2] or call[3] or "", seed)
        if ":" in given:
            return Spaced(variable, given)
    items = split_list(given) if isinstance(given, str) else given
    if not items or any(item is None or item == "" for item in items):
        raise BadKeyError(variable.key, "has an empty value; write A,B,C or START:STOP:COUNT")
    if isinstance(given, str):
        # A bare name such as 1045 or 4340.10 stays as it is written.
        items = [parse_value(item) if variable.numeric or not item[0].isdigit() else item for item in items]
    return Listed(items)


def with_amounts(text: str, change: Callable[[str], str]) -> str:
    """What follows `KEY=` in `--vary`, with each amount changed. A count or a shape is none.

    >>> [with_amounts(text, lambda amount: f"{amount} in") for text in ("1,2", "1:3:5", "normal(2,0.1)")]
    ['1 in,2 in', '1 in:3 in:5', 'normal(2 in,0.1 in)']
    >>> with_amounts("weibull(shape=2,scale=0.1,max=1)", lambda amount: f"{amount} in")
    'weibull(shape=2,scale=0.1 in,max=1 in)'
    """

    def argument(part: re.Match[str]) -> str:
        name, sign, amount = part[0].rpartition("=")
        return part[0] if name.strip().lower() == SHAPE else name + sign + change(amount)

    if call := _CALL.fullmatch(text):
        start, end = call.span(2 if call[2] else 3)
        return text[:start] + re.sub("[^,:]+", argument, text[start:end]) + text[end:]
    if ":" in text:
        return re.sub("[^:]+", lambda part: change(part[0]), text, count=2)
    return _ITEM.sub(lambda item: item[0] and change(item[0]), text)


def drawn_amounts(text: str) -> list[str]:
    """The arguments of a distribution that are in its key's unit. Any other text has none."""
    call = _CALL.fullmatch(text)
    return [amount for name, amount in split_arguments(call[2] or call[3] or "") if name != SHAPE] if call else []


def split_list(text: str) -> list[str]:
    """The parts between commas that are not inside quotes or brackets."""
    items, start = [], 0
    while start <= len(text) and (match := _ITEM.match(text, start)):
        items.append(match[0].strip())
        start = match.end() + 1
    return items


def _tidy(values: Array) -> list[float]:
    """Twelve digits, so that a range holds 0.3 and 1, not 0.30000000000000004 and 1.0000000000000002."""
    distinct, places = np.unique(values, return_inverse=True)
    tidied: list[float] = np.array([float(f"{value:.12g}") for value in distinct.tolist()])[places].tolist()
    return tidied
