"""The values of one factor of a study: listed, evenly spaced, or drawn at random. Each is made when it is asked for."""

import math
import re
import zlib
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from autofret.case.settings import parse_value
from autofret.case.table import parse_key
from autofret.errors import BadKeyError
from autofret.keys import Count, Number, did_you_mean
from autofret.numerics import Array, Rows
from autofret.studies.variables import Variable

MAX_ROWS = 5_000_000
DISTRIBUTIONS = {"normal": "MEAN,SD", "lognormal": "MEAN,SD", "uniform": "LOW,HIGH"}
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
        self.start, self.stop = (_number(variable, *pair) for pair in (("START", parts[0]), ("STOP", parts[1])))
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
    """Random values. They depend on the seed, the key and the place alone, and not on numpy's version."""

    def __init__(self, variable: Variable, name: str, arguments: str, seed: int) -> None:
        key, parts = variable.key, [part.strip() for part in re.split("[,:]", arguments)]
        if name not in DISTRIBUTIONS:
            forms = ", ".join(f"{word}({names})" for word, names in DISTRIBUTIONS.items())
            raise BadKeyError(key, f"{did_you_mean(name, list(DISTRIBUTIONS))}use one of: {forms}")
        if len(parts) != 2:
            raise BadKeyError(key, f"write {name}({DISTRIBUTIONS[name]}), with decimal points")
        self.name, self.whole, self.seed = name, variable.whole, [seed, zlib.crc32(key.encode())]
        names = DISTRIBUTIONS[name].split(",")
        self.first = _number(variable, names[0], parts[0])
        if name != "uniform" and parts[1].endswith("%") and "%" not in variable.quantity.kind.factors:
            self.second = abs(self.first) * _number(variable, names[1], parts[1][:-1]) / 100
        else:
            self.second = _number(variable, names[1], parts[1])
        if self.second < (self.first if name == "uniform" else 0):
            raise BadKeyError(key, "HIGH must not be below LOW" if name == "uniform" else "SD must not be negative")
        if name == "lognormal" and self.first <= 0:
            raise BadKeyError(key, "MEAN is that of the value itself, not of its logarithm; give one above 0")

    def take(self, places: Rows) -> list[Any]:
        low, generator = int(places.min()), np.random.PCG64(self.seed)
        generator.advance(low)
        bits = generator.random_raw(int(places.max()) - low + 1)[places - low]
        shares = ((bits >> np.uint64(12)) + 0.5) / 2.0**52
        if self.name == "uniform":
            values = self.first * (1 - shares) + self.second * shares
        else:
            deviates = np.array(list(map(NormalDist().inv_cdf, shares.tolist())))
            if self.name == "normal":
                values = self.first + self.second * deviates
            else:
                variance = 2 * math.log(math.hypot(1, self.second / self.first))
                values = self.first * np.exp(math.sqrt(variance) * deviates - variance / 2)
        return _tidy(np.rint(values) if self.whole else values)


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
    """What follows `KEY=` in `--vary`, with each amount changed. A count is none.

    >>> [with_amounts(text, lambda amount: f"{amount} in") for text in ("1,2", "1:3:5", "normal(2,0.1)")]
    ['1 in,2 in', '1 in:3 in:5', 'normal(2 in,0.1 in)']
    """
    if call := _CALL.fullmatch(text):
        start, end = call.span(2 if call[2] else 3)
        return text[:start] + re.sub("[^,:]+", lambda part: change(part[0]), text[start:end]) + text[end:]
    if ":" in text:
        return re.sub("[^:]+", lambda part: change(part[0]), text, count=2)
    return _ITEM.sub(lambda item: item[0] and change(item[0]), text)


def split_list(text: str) -> list[str]:
    """The parts between commas that are not inside quotes or brackets."""
    items, start = [], 0
    while start <= len(text) and (match := _ITEM.match(text, start)):
        items.append(match[0].strip())
        start = match.end() + 1
    return items


def _number(variable: Variable, name: str, text: str) -> float:
    number = Number(variable.quantity.kind, "", above=-1e100, below=1e100)
    return float(parse_key(f"{variable.key}, {name} = {text[:40]}", number, text.strip("\"'")))


def _tidy(values: Array) -> list[float]:
    """Twelve digits, so that a range holds 0.3 and 1, not 0.30000000000000004 and 1.0000000000000002."""
    distinct, places = np.unique(values, return_inverse=True)
    tidied: list[float] = np.array([float(f"{value:.12g}") for value in distinct.tolist()])[places].tolist()
    return tidied
