"""A requirement's bound, such as ">= 12 %": its spelling, and whether values meet it."""

import re
from typing import Any, NamedTuple

import numpy as np

from autofret.errors import CaseError
from autofret.numerics import Array
from autofret.result import Quantity
from autofret.units import FRACTION, STRAIN, TEXT, is_bare, parse_quantity

US = " (us)"  # ends a bare number of a case with `input_units = "us"`, until its key's kind of unit is known
SLACK = 1e-7  # relative; a value this near its bound is on it, as a load is that the solver has met
LARGEST_BARE = {STRAIN: 0.2, FRACTION: 1.0}  # a larger bare number is probably meant in per cent
_SIGNS = {"\u2265": ">=", "\u2264": "<=", "=": "==", "=>": ">=", "=<": "<="}


def spelt(value: object) -> str:
    """A bound in its usual spelling. What it bounds is not known yet."""
    text = f"== {str(value).lower()}" if isinstance(value, bool) else str(value).strip()
    if not (found := re.fullmatch(r"([<>=!]=|=[<>]|[<>=\u2264\u2265])\s*(\S.{0,80})", text)):
        raise CaseError('give a bound in quotes, as in ">= 12 %" or "<= 10000 bar", or a list of them')
    return f"{_SIGNS.get(found[1], found[1])} {found[2]}"


class Bound(NamedTuple):
    """`limit` is in base units, or a word. `text` has the unit, even if the amount `is_bare` that needs one."""

    quantity: Quantity
    sign: str
    limit: Any
    text: str
    is_bare: bool = False

    @classmethod
    def parse(cls, quantity: Quantity, text: str) -> "Bound":
        """From the usual spelling."""
        sign, amount = text.removesuffix(US).split(" ", 1)
        kind = quantity.kind
        if text.endswith(US) and kind.us != kind.si:
            amount = f"{amount} {kind.us}"
        if (kind is TEXT) != (sign in ("==", "!=")):
            raise CaseError('is a word, or true or false; write "== word"' if kind is TEXT else "give >=, <=, > or <")
        if kind is TEXT:
            return cls(quantity, sign, _word(amount), f"{sign} {amount}")
        limit = parse_quantity(amount, kind)
        if is_bare(amount) and abs(limit) > LARGEST_BARE.get(kind, np.inf):
            raise CaseError(f'a bare number is a fraction; did you mean "{sign} {amount} %"?')
        if quantity.name.endswith("bore_residual_hoop_stress") and sign[0] == "<" and limit > 0:
            raise CaseError(f'compression is negative, so any tube would meet this; did you mean "{sign} -{amount}"?')
        unit = f" {kind.si}" if is_bare(amount) and kind.si else ""
        return cls(quantity, sign, limit, f"{sign} {amount}{unit}", bool(unit and limit and kind.us != kind.si))

    def shortfall(self, values: Any) -> Array:
        """At most 0 for each value that meets it. Infinity, an unlimited life, meets a lower bound; NaN meets none."""
        if self.quantity.kind is TEXT:
            met = [value is not None and (_word(value) == self.limit) == (self.sign == "==") for value in values]
            return np.where(met, 0.0, 1.0)
        beyond = (np.asarray(values, dtype=float) - self.limit) * (1 if self.sign[0] == "<" else -1)
        slack = SLACK * abs(self.limit) + 1e-300
        return np.where(np.isnan(beyond), np.inf, beyond - (slack if self.sign.endswith("=") else -slack))


def _word(value: object) -> str:
    word = re.sub(r"[ _]", "-", str(value).strip("\"'").lower())
    return {"yes": "true", "no": "false"}.get(word, word)
