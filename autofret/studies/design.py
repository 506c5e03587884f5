"""The rows of a study: every combination of a table's rows, the values of the varied keys, and the samples."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from autofret.case.settings import rivals
from autofret.case.table import Table
from autofret.cautions import Caution, with_codes
from autofret.errors import CaseError
from autofret.numerics import Rows
from autofret.result import Quantity
from autofret.studies.correlation import mixtures
from autofret.studies.factors import MAX_ROWS, Drawn, Listed, Values, drawn_amounts, parse_values
from autofret.studies.plan import Plan
from autofret.studies.variables import Variable, variable
from autofret.units import TEXT, is_bare, parse_quantity

DEFAULT_SAMPLES = 1000
MAX_KEYS = 200
_WITH_UNIT = r"[-+0-9.]+(?:[eE][-+]?[0-9]+)?\s*([A-Za-z%].*)"
_MOST_WORDS = 16  # of one key, that `Design.word_families` tells apart


class Factor(NamedTuple):
    """Columns that move together, from one of `size` places to the next."""

    size: int
    columns: Sequence[tuple[Variable, Values]]
    is_axis: bool = False  # one key of a grid


class Family(NamedTuple):
    """The rows of a design in which one factor is at certain places."""

    design: Design
    factor: int
    places: Rows

    @property
    def size(self) -> int:
        return len(self.places) * self.design.size // self.design.factors[self.factor].size

    def rows(self, members: Rows) -> Rows:
        """The design's rows for these members of the family, from 0."""
        size, stride = self.design.factors[self.factor].size, self.design.strides[self.factor]
        place, rest = np.divmod(members, self.design.size // size)
        return np.asarray((rest // stride * size + self.places[place]) * stride + rest % stride)


class Design:
    """The table's rows change slowest, then the keys in their order, and the samples fastest."""

    def __init__(self, model: type[Table], plan: Plan) -> None:
        if len(plan.vary) + len(plan.cases) > MAX_KEYS:
            raise CaseError(f"a study varies at most {MAX_KEYS} keys; move those that do not change to the case")
        self.factors = [_table(model, plan)] if plan.cases else []
        self.notes = with_codes(plan.notes, plan.note_codes)
        drawn = []
        for key, given in plan.vary.items():
            if key in plan.cases:
                raise CaseError(f"{key}: is both varied and a column of the table of cases; keep one of them")
            numbers = bool(re.search(r"^\w+\(|:", given)) if isinstance(given, str) else _all_numbers(given)
            values = parse_values(varied := variable(model, key, numbers), given, plan.seed)
            if isinstance(values, Drawn):
                drawn.append((varied, values))
            else:
                self.factors.append(Factor(values.size, [(varied, values)], is_axis=True))
            self.notes += _lone_unit(varied, given)
        weights = mixtures(plan.correlate, [varied.key for varied, _ in drawn])
        for varied, random in drawn:
            random.mixture = weights.get(varied.key, {})
        self.is_random = bool(drawn)
        self.samples = (plan.samples or DEFAULT_SAMPLES) if drawn else None
        if self.samples:
            self.factors.append(Factor(self.samples, drawn))
        elif plan.samples:
            raise CaseError('--samples needs a key to draw at random, as in --vary "KEY=normal(MEAN,SD)"')
        if not self.factors:
            raise CaseError("nothing is varied; give --vary KEY=START:STOP:COUNT, --vary KEY=A,B,C or --cases TABLE")
        sizes = [factor.size for factor in self.factors]
        self.size = math.prod(sizes)
        if self.size > MAX_ROWS:
            raise CaseError(f"the study has {self.size:,} rows, and the limit is {MAX_ROWS:,}; use fewer values")
        self.strides = [math.prod(sizes[place + 1 :]) for place in range(len(sizes))]
        self.variables = [varied for factor in self.factors for varied, _ in factor.columns]
        for first, second in rivals(model, [*plan.cases, *plan.vary]):
            if second in plan.vary:
                raise CaseError(f"{first} and {second} say the same thing, and both are varied; keep one of them")

    def places(self, factor: int, rows: Rows) -> Rows:
        """Where a factor stands in these rows."""
        return rows // self.strides[factor] % self.factors[factor].size

    def values(self, rows: Rows) -> list[list[Any]]:
        """For each of `variables`, its values in these rows."""
        return [
            values.take(self.places(number, rows))
            for number, factor in enumerate(self.factors)
            for _, values in factor.columns
        ]

    def listed(self) -> list[Sequence[Any]]:
        """For each of `variables`, all its values if they are listed. A range or a distribution has none."""
        columns = (values for factor in self.factors for _, values in factor.columns)
        return [values.items if isinstance(values, Listed) else () for values in columns]

    def families(self) -> Iterator[Family]:
        """Rows that set the same keys, and so have the same results. Together they are all the rows."""
        first = self.factors[0]
        gappy = [values.items for varied, values in first.columns if isinstance(values, Listed) and not varied.is_label]
        gaps = [[item is None for item in items] for items in gappy if None in items]
        codes = np.unique(gaps, axis=1, return_inverse=True)[1].ravel() if gaps else np.zeros(first.size, dtype=bool)
        for code in np.unique(codes):
            yield Family(self, 0, np.flatnonzero(codes == code))

    def word_families(self) -> Iterator[Family]:
        """Rows that share a word, such as their ends, which may decide what a calculator can give."""
        for number, factor in enumerate(self.factors):
            for varied, values in factor.columns:
                if isinstance(values, Listed) and not varied.numeric and not varied.is_label:
                    words = list(map(str, values.items))
                    for word in list(dict.fromkeys(words))[:_MOST_WORDS]:
                        yield Family(self, number, np.flatnonzero([other == word for other in words]))


def _table(model: type[Table], plan: Plan) -> Factor:
    columns: list[tuple[Variable, Values]] = [
        (Variable(Quantity(name, TEXT, name), is_label=True), Listed(cells)) for name, cells in plan.labels.items()
    ]
    columns += [(variable(model, key, _all_numbers(cells)), Listed(cells)) for key, cells in plan.cases.items()]
    sizes = {len(cells) for cells in (*plan.labels.values(), *plan.cases.values())}
    if len(sizes) > 1 or 0 in sizes:
        raise CaseError("study.cases: the columns must have one length, of at least one row")
    return Factor(sizes.pop(), columns)


def _all_numbers(values: Sequence[Any]) -> bool:
    return set(map(type, values)) <= {int, float, type(None)}


def _lone_unit(varied: Variable, given: object) -> list[Caution]:
    """A warning for "1,2,3 in", "1:3 in:5" or "normal(100 ksi,2)", whose unit may be meant for every number."""
    if not (isinstance(given, str) and varied.numeric):
        return []
    kind = varied.quantity.kind
    if amounts := drawn_amounts(given):
        units = [found[1] if (found := re.fullmatch(_WITH_UNIT, amount)) else "" for amount in amounts]
        if units[1:2] == ["%"]:  # an SD in per cent says nothing of the other numbers
            units[1] = ""
        plain = [amount for amount in amounts if is_bare(amount) and parse_quantity(amount, kind)]
        if not plain or all(kind.factors.get(unit, 1) == 1 for unit in units):
            return []
        which = "only the first number has a unit; the other is"
        if amounts[1:] != plain or len(plain) > 1:
            which = f"not every number has a unit; {' and '.join(plain)} {'are' if plain[1:] else 'is'}"
        return [Caution("lone-unit", f"{varied.key}: {which} taken in {kind.si or 'plain fractions'}")]
    bare = r"\s*[-+]?[0-9.]*[1-9][0-9.]*\s*"
    found = re.fullmatch(rf"(?:{bare}[,:])+\s*[-+0-9.]+\s*([A-Za-z%][^,:]*)(?::.*)?", given[:300])
    if not found or kind.factors.get(found[1].strip(), 1) == 1:
        return []
    words = f"{varied.key}: only the last number has a unit; the others are taken in {kind.si or 'plain fractions'}"
    return [Caution("lone-unit", words)]
