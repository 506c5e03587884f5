"""The verdicts on a case's `[require]`, for one result or for the rows of a table."""

import functools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np

from autofret import registry
from autofret.calculator import Calculator, Summaries, merged
from autofret.case.base import BaseCase, Require
from autofret.cautions import Caution
from autofret.errors import CaseError
from autofret.keys import did_you_mean
from autofret.result import MEETS, Quantity, Summary, Verdict
from autofret.running.solving import solve

_Case = TypeVar("_Case", bound=BaseCase)


@functools.cache
def summary_keys(command: str) -> Mapping[str, Quantity]:
    """What a command can judge: the values of the `Summary` that its function is annotated to return."""
    calculator = registry.calculator(command)
    summaries = [kind for kind in get_args(get_type_hints(calculator.run).get("return")) if hasattr(kind, "DECLARED")]
    keys: dict[str, Quantity] = dict(summaries[0].DECLARED) if summaries else {}
    for key, name in calculator.judged_as.items():
        keys[key] = Quantity(key, keys[name].kind, keys[name].label, keys[name].absent)
    return keys


class Requirements:
    """A case's `bounds`, and the `owners`: for each key, the command that computes it, which is `command` if it can.

    If only another command sees the `whole` part, this one can find that a bound is missed, but not that it is met.
    """

    def __init__(self, command: str, require: Require, whole: str | None = None) -> None:
        self.command, self.owners = command, dict[str, str]()
        self.whole = None if whole == command else whole
        known: dict[str, Quantity] = {}
        keys = require.texts.keys()
        for other in registry.relatives(command):
            if keys - known.keys():  # or there is no need to import it
                self.owners |= {key: other for key in summary_keys(other) if key in keys and key not in known}
                known = dict(summary_keys(other)) | known
        for key in keys:
            if key not in known:
                hint, own = did_you_mean(key, list(known)), ", ".join(summary_keys(command))
                raise CaseError(f"require.{key}: is not a summary key; {hint}use a key of the summary: {own}")
        self.bounds = require.bounds(known)

    def verdicts(self, summary: Summary) -> tuple[Verdict, ...]:
        values, names, found = summary.exact(), registry.calculator(self.command).judged_as, []
        for bound in self.bounds:
            key = bound.quantity.name
            is_own = self.owners[key] == self.command
            value = values.get(names.get(key, key)) if is_own else None
            met = bool(bound.shortfall([value])[0] <= 0) if is_own else None
            judge = self.owners[key]
            if self.whole and met is not False:
                value, met, judge = None, None, self.whole if key in summary_keys(self.whole) else ""
            found.append(Verdict(bound.quantity, bound.text, value, met, judge))
        return tuple(found)

    def judge(self, cases: Mapping[int, BaseCase], found: Summaries) -> None:
        """Enter the verdicts of these solved rows, with the values that it takes another calculator to compute."""
        rows, names = np.array(list(cases)), registry.calculator(self.command).judged_as
        helpers = [one for one in dict.fromkeys(self.owners.values()) if one in registry.helpers(self.command)]
        for helper in helpers:
            _add_values(helper, [key for key, owner in self.owners.items() if owner == helper], cases, found)
        judged = [key for key, owner in self.owners.items() if owner in (self.command, *helpers)]
        met = np.ones(len(rows), dtype=bool)
        for bound in (bound for bound in self.bounds if bound.quantity.name in judged):
            values = found.columns.get(names.get(bound.quantity.name, bound.quantity.name))
            met &= False if values is None else bound.shortfall(values[rows]) <= 0
        left = [_not_judged(key, owner) for key, owner in self.owners.items() if key not in judged]
        for row, meets in zip(rows.tolist(), met.tolist(), strict=True):
            is_solved = found.errors[row] is None
            found.columns[MEETS.name][row] = is_solved and (None if meets and (left or self.whole) else meets)
            found.warnings[row] = (*found.warnings[row], *left) if is_solved else ()


def overall(verdicts: Sequence[Verdict]) -> bool | None:
    """False if one is not met, and otherwise None if one is not judged."""
    answers = [verdict.met for verdict in verdicts]
    return False if False in answers else None if None in answers else True


def with_checked_bounds(command: str, case: _Case) -> _Case:
    """The case with a unit on each of its bounds. Raises `CaseError` for a key or a bound that makes no sense."""
    if not isinstance(case, BaseCase) or not case.require:  # the calculator says what is wrong with anything else
        return case
    texts = defaultdict(list)
    for bound in Requirements(command, case.require).bounds:
        texts[bound.quantity.name].append(bound.text)
    return case.model_copy(update={"require": Require.parse(texts)})


def at_work(command: str, case: BaseCase) -> list[Calculator[Any]]:
    """The calculators that solve a row like this case: the command's, and those that its `[require]` calls for."""
    owners = Requirements(command, case.require).owners.values() if case.require else ()
    return [registry.calculator(one) for one in (command, *registry.helpers(command)) if one in (command, *owners)]


def judge_rows(command: str, cases: Sequence[BaseCase | CaseError], found: Summaries) -> None:
    """Add the column `meets_requirements` for cases that share a `[require]`. A row with an error meets none."""
    solved = {row: case for row, case in enumerate(cases) if isinstance(case, BaseCase) and not found.errors[row]}
    if require := next((case.require for case in solved.values()), None):
        found.columns[MEETS.name] = np.full(len(cases), False, dtype=object)
        kinds: dict[tuple[str, str | None], dict[int, BaseCase]] = defaultdict(dict)
        for row, case in solved.items():
            kinds[case.answering(command), case.judge_of_whole][row] = case
        for (answering, whole), some in kinds.items():
            Requirements(answering, require, whole).judge(some, found)
        found.quantities.append(MEETS)


def _add_values(command: str, keys: Sequence[str], cases: Mapping[int, BaseCase], found: Summaries) -> None:
    """Bad input for `command` is the row's error. Any other failure leaves the values missing, with a warning."""
    calculator = registry.calculator(command)
    part = solve(calculator, [_as_case_of(calculator.case, case) for case in cases.values()], thorough=False)
    quantities = [summary_keys(command)[key] for key in keys if key in part.columns]
    found.quantities = merged(found.quantities, [*found.quantities[-1:], *quantities])
    for key in (quantity.name for quantity in quantities):
        empty = np.full(len(found.errors), math.nan if part.columns[key].dtype.kind == "f" else None)
        found.columns.setdefault(key, empty)[list(cases)] = part.columns[key]
    for row, error, warnings in zip(cases, part.errors, part.warnings, strict=True):
        if isinstance(error, CaseError):
            found.put_error(row, CaseError(f"require.{keys[0]} needs autofret {command}: {error}"))
            continue
        more = [Caution("not-judged", f"require.{keys[0]} counts as not met: {error}")] if error else warnings
        found.warnings[row] = tuple(dict.fromkeys([*found.warnings[row], *more]))


def _as_case_of(model: type[BaseCase], case: BaseCase) -> BaseCase | CaseError:
    tables: dict[str, Any] = {name: table for name, table in case if name in model.model_fields}
    try:
        return case if type(case) is model else model.parse(tables)
    except CaseError as error:
        return error


def _not_judged(key: str, owner: str) -> Caution:
    return Caution("not-judged", f"require.{key} is not judged here; it takes autofret {owner}")
