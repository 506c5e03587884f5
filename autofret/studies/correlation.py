"""Random keys that move together, by a Gaussian copula: their normal scores have the coefficients that are given."""

from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from autofret.errors import CaseError
from autofret.keys import Key, Number, did_you_mean
from autofret.units import NUMBER

MAX_CORRELATED = 200  # keys in one entry
_COEFFICIENT = Number(NUMBER, "", at_least=-1, at_most=1)
_ROUNDING = 1e-12  # an eigenvalue within this of zero is zero


class Correlations(Key):
    """A table from keys, as "A,B" or a tuple, to their coefficient. Three or more keys stand for each pair of them.

    >>> Correlations("").parse({"b, a": 0.9, ("c", "d", "a"): "0.5"})
    {'a,b': 0.9, 'a,c': 0.5, 'a,d': 0.5, 'c,d': 0.5}
    """

    def parse(self, value: object) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise CaseError('must be a table of pairs of keys, each with its coefficient, as in "KEY,KEY" = 0.9')
        pairs: dict[str, float] = {}
        for names, given in value.items():
            text = ",".join(map(str, names)) if isinstance(names, tuple) else str(names)
            keys = sorted(key.strip() for key in text.split(","))
            if not 2 <= len(set(keys)) == len(keys) <= MAX_CORRELATED or "" in keys:
                raise CaseError(f'{text}: name two or more different keys, in one pair of quotes: "KEY,KEY"')
            try:
                coefficient = _COEFFICIENT.parse(given)
            except CaseError as error:
                raise CaseError(f"the coefficient of {text}: {error}") from None
            for pair in map(",".join, combinations(keys, 2)):
                if pairs.setdefault(pair, coefficient) != coefficient:
                    raise CaseError(f"{pair} has two coefficients, {pairs[pair]:g} and {coefficient:g}; keep one")
        return dict(sorted(pairs.items()))

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "type": "object", "additionalProperties": _COEFFICIENT.json_schema()}


def mixtures(pairs: Mapping[str, float], random_keys: Collection[str]) -> dict[str, dict[str, float]]:
    """For each correlated key, the weights of the keys' independent normal scores in its own.

    They are the symmetric square root of the correlation matrix. Unlike Cholesky's factor, that exists for a
    coefficient of 1 too, and does not depend on the order of the keys.
    """
    coefficients = {tuple(pair.split(",")): coefficient for pair, coefficient in pairs.items() if coefficient}
    keys = sorted({key for pair in coefficients for key in pair})
    for key in keys:
        if key not in random_keys:
            hint = did_you_mean(key, [other for other in random_keys if other not in keys])
            remedy = f'give it a distribution, as in --vary "{key}=normal(MEAN,SD)", or drop its correlation'
            raise CaseError(f"study.correlate: {key} is not drawn at random; {hint}{remedy}")
    if not keys:
        return {}
    matrix = np.eye(len(keys))
    for pair, coefficient in coefficients.items():
        first, second = map(keys.index, pair)
        matrix[first, second] = matrix[second, first] = coefficient
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -_ROUNDING:
        raise CaseError(
            f"study.correlate: the coefficients of {', '.join(keys)} contradict each other (their matrix is not "
            "positive semi-definite); a pair that is not given counts as 0, so give the missing ones, or weaker ones"
        )
    root = vectors * np.sqrt(np.where(values > _ROUNDING, values, 0)) @ vectors.T
    return {key: dict(zip(keys, row, strict=True)) for key, row in zip(keys, root.tolist(), strict=True)}
