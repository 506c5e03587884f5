"""The distributions of random keys: from text such as `normal(1000,20,min=950)` to the value at each probability."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from autofret.case.table import parse_key
from autofret.errors import BadKeyError
from autofret.keys import Number, did_you_mean
from autofret.numerics import Array
from autofret.studies.variables import Variable
from autofret.units import NUMBER

Quantiles = Callable[[Array], Array]  # from shares between 0 and 1 to the values that have such shares below them

FORMS = {
    "normal": "normal(MEAN,SD)",
    "lognormal": "lognormal(MEAN,SD)",
    "uniform": "uniform(LOW,HIGH)",
    "weibull": "weibull(shape=SHAPE,scale=SCALE)",
}
SHAPE = "shape"  # the one argument that is not in the key's unit
LEAST_KEPT = 0.01  # limits that leave less of a distribution are taken for a slip
STEP = 2.0**-52  # between the shares that can be drawn
_REQUIRED = {
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "uniform": ("low", "high"),
    "weibull": (SHAPE, "scale"),
}
_LIMITS = ("min", "max")
_OPTIONAL = {"normal": _LIMITS, "lognormal": _LIMITS, "uniform": (), "weibull": ("location", *_LIMITS)}
_SHAPE_RANGE = Number(NUMBER, "", at_least=0.1, at_most=1000)


def split_arguments(text: str) -> list[tuple[str, str]]:
    """The name, if it has one, and the amount of each argument.

    >>> split_arguments("2 in, 0.1 in, MAX = 3 in")
    [('', '2 in'), ('', '0.1 in'), ('max', '3 in')]
    """
    parts = (part.rpartition("=") for part in re.split("[,:]", text))
    return [(name.strip().lower(), amount.strip()) for name, _, amount in parts]


def parse_distribution(variable: Variable, name: str, arguments: str) -> Quantiles:
    """`arguments` is what stands between the brackets."""
    key = variable.key
    if name not in FORMS:
        forms = f"{', '.join(FORMS.values())}; to truncate one, add limits, as in normal(MEAN,SD,min=LOW,max=HIGH)"
        raise BadKeyError(key, f"{did_you_mean(name, list(FORMS))}use one of: {forms}")
    given = _amounts(variable, _named(key, name, arguments))
    if name == "uniform" and given["high"] < given["low"]:
        raise BadKeyError(key, "HIGH must not be below LOW")
    if given.get("sd", 0) < 0:
        raise BadKeyError(key, "SD must not be negative")
    if name == "lognormal" and given["mean"] <= 0:
        raise BadKeyError(key, "MEAN is that of the value itself, not of its logarithm; give one above 0")
    if name == "weibull" and given["scale"] <= 0:
        raise BadKeyError(key, "SCALE must be above 0")
    if name == "weibull" or given.keys() & _LIMITS:
        return _truncated(key, name, given)
    # These need no scipy, which is slow to import. Their arithmetic gives the samples of released seeds: keep it.
    if name == "uniform":
        return partial(_uniform, low=given["low"], high=given["high"])
    return partial(_normal if name == "normal" else _lognormal, mean=given["mean"], sd=given["sd"])


def normal_scores(shares: Array) -> Array:
    """The quantiles of the standard normal distribution."""
    return np.array(list(map(NormalDist().inv_cdf, shares.tolist())))


def inside(shares: Array) -> Array:
    """Shares that rounding may have taken to 0 or 1, where a quantile is infinite."""
    return np.clip(shares, STEP / 2, 1 - STEP / 2)


def _named(key: str, name: str, arguments: str) -> dict[str, str]:
    """Each argument's text under its name."""
    parts, required, optional = split_arguments(arguments), _REQUIRED[name], _OPTIONAL[name]
    if name == "weibull" and not all(word for word, _ in parts):
        words = "name each number, since programs differ in their order and a swap would go unnoticed"
        raise BadKeyError(key, f"{words}: write {FORMS[name]}, and perhaps location=, min= or max=")
    names = [word or (required[place] if place < len(required) else "") for place, (word, _) in enumerate(parts)]
    if len(set(names)) < len(names) or not set(required) <= set(names) <= {*required, *optional}:
        more = f"; it may also have {', '.join(f'{word}=' for word in optional)}" if optional else ""
        raise BadKeyError(key, f"write {FORMS[name]}, with decimal points{more}")
    return {word: amount for word, (_, amount) in zip(names, parts, strict=True)}


def _amounts(variable: Variable, texts: Mapping[str, str]) -> dict[str, float]:
    """In base units. An SD in per cent is a share of the mean, unless per cent is a unit of the key."""
    amounts = {}
    for name, text in texts.items():
        if name == SHAPE:
            amounts[name] = parse_key(f"{variable.key}, SHAPE = {text[:40]}", _SHAPE_RANGE, text)
        elif name == "sd" and text.endswith("%") and "%" not in variable.quantity.kind.factors:
            amounts[name] = abs(variable.amount("MEAN", texts["mean"])) * variable.amount("SD", text[:-1]) / 100
        else:
            amounts[name] = variable.amount(name.upper(), text)
    return amounts


def _uniform(shares: Array, low: float, high: float) -> Array:
    return low * (1 - shares) + high * shares


def _normal(shares: Array, mean: float, sd: float) -> Array:
    return mean + sd * normal_scores(shares)


def _lognormal(shares: Array, mean: float, sd: float) -> Array:
    variance = _log_variance(mean, sd)
    return mean * np.exp(math.sqrt(variance) * normal_scores(shares) - variance / 2)


def _log_variance(mean: float, sd: float) -> float:
    return 2 * math.log(math.hypot(1, sd / mean))


def _truncated(key: str, name: str, given: Mapping[str, float]) -> Quantiles:
    """The part of a distribution between its limits, if it has any. No sample is moved onto a limit."""
    low, high = given.get("min", -math.inf), given.get("max", math.inf)
    if high <= low:
        raise BadKeyError(key, "max must be above min")
    if given.get("sd") == 0:
        raise BadKeyError(key, "with an SD of 0 there is nothing to truncate; leave out min and max")
    whole = _from_scipy(name, given)
    start, stop = whole.cdf([low, high])
    if not stop - start >= LEAST_KEPT:
        words = f"min and max leave {100 * (stop - start):.2g} % of the distribution, and {100 * LEAST_KEPT:g} %"
        raise BadKeyError(
            key, f"{words} is the least; they are values of the key itself, so check them and their units"
        )
    return lambda shares: np.clip(whole.ppf(inside(_uniform(shares, start, stop))), low, high)


def _from_scipy(name: str, given: Mapping[str, float]) -> Any:
    from scipy import stats

    if name == "weibull":
        return stats.weibull_min(given[SHAPE], loc=given.get("location", 0.0), scale=given["scale"])
    if name == "normal":
        return stats.norm(given["mean"], given["sd"])
    variance = _log_variance(given["mean"], given["sd"])
    return stats.lognorm(math.sqrt(variance), scale=given["mean"] * math.exp(-variance / 2))
