"""The validated cases of a block of rows. Each distinct table is validated once, and then shared."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from autofret import registry
from autofret.case.base import BaseCase, Table, declared
from autofret.case.settings import apply_settings
from autofret.errors import BadKeyError, CaseError
from autofret.studies.inputs import Inputs
from autofret.studies.variables import rivals

_CHOOSERS = ("name", "file", "type")  # keys that decide what the others in their table mean


class Builder:
    """Builds what `--set` on each key would give. It holds plain data only, and can be sent to another process."""

    def __init__(self, inputs: Inputs, keys: Sequence[str]) -> None:
        self.tables, self.folder, self.files, self.keys = inputs.tables, inputs.folder, inputs.plan.files, keys
        self.model = registry.calculator(inputs.plan.command).case
        self.rivals = rivals(self.model, keys)
        self.varied: dict[str, list[int]] = {}  # the places in `keys` of each table's keys
        for place, key in enumerate(keys):
            self.varied.setdefault(key.partition(".")[0], []).append(place)

    def cases(self, columns: Sequence[Sequence[Any]]) -> list[BaseCase | CaseError]:
        """A case or its fault for each row. `columns` has the values of each key."""
        rows, checks = list(zip(*columns, strict=True)), self._whole_case_checks()
        if checks is None:
            return list(map(self._alone, rows))
        groups = [_Group(self, name, places, columns) for name, places in self.varied.items()]
        first: BaseCase | None = None
        found: list[BaseCase | CaseError] = []
        for row, values in enumerate(rows):
            if first is not None and not (self.rivals and self._clash(values)):
                try:
                    case = first.__copy__()
                    for group in groups:
                        case.__dict__[group.name] = group.known.get(group.tokens[row]) or group.table(row)
                    for check in checks:
                        case = check(case)
                    found.append(case)
                    continue
                except (ValueError, AssertionError):
                    pass  # the way below gives the very words of the single command
            found.append(alone := self._alone(values))
            if first is None and not isinstance(alone, CaseError):
                first = alone
        return found

    def _whole_case_checks(self) -> list[Callable[..., BaseCase]] | None:
        """The validators that span tables; None if the case has any other kind, and so must be validated whole."""
        model, decorators = self.model, self.model.__pydantic_decorators__
        inherited = Table.__pydantic_decorators__.model_validators
        own = [decorator for name, decorator in decorators.model_validators.items() if name not in inherited]
        keys = declared(model)
        is_plain = (
            model.prepare.__func__ is Table.prepare.__func__  # type: ignore[attr-defined]
            and not (model.ALTERNATIVES or decorators.field_validators or model.__pydantic_post_init__)
            and all(decorator.info.mode == "after" for decorator in own)
            and all("." in key for key in self.keys)
            and all(model.child(name) is not Table and keys[name] is None for name in self.varied)
            and not any(model.model_fields[name].metadata for name in self.varied)
        )
        return [decorator.func for decorator in own] if is_plain else None

    def refuse_faulty_base(self, values: Sequence[Any]) -> None:
        """Raise the faults of a row's case that no other row's values could mend."""
        try:
            self.model.model_validate(self.applied(self.tables, self.keys, values), context={"folder": self.folder})
        except CaseError:
            return
        except ValidationError as error:
            for finding in error.errors():
                cause, table = finding.get("ctx", {}).get("error"), next(iter(finding["loc"]), None)
                keys = [self.keys[place] for place in self.varied.get(str(table), ())]
                unknown = isinstance(cause, BadKeyError) and cause.problem.startswith("is not a known key")
                chosen = any(key.endswith(_CHOOSERS) or key == table for key in keys)
                if ((table and not keys) or (unknown and not chosen)) and isinstance(
                    fault := self._alone(values), CaseError
                ):
                    raise fault from None

    def applied(self, tables: Mapping[str, Any], keys: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
        """`tables` with these keys set. A file that was read beforehand replaces its table."""
        settings = {key: value for key, value in zip(keys, values, strict=True) if value is not None}
        for key in self.files.keys() & settings.keys():
            name, table = key.partition(".")[0], self.files[key][str(settings.pop(key))]
            if isinstance(table, str):
                raise CaseError(f"{name}.{table}")
            settings[name] = table
        return apply_settings(self.model, tables, settings)

    def _clash(self, values: Sequence[Any]) -> tuple[str, str] | None:
        given = {key for key, value in zip(self.keys, values, strict=True) if value is not None}
        return next((pair for pair in self.rivals if given.issuperset(pair)), None)

    def _alone(self, values: Sequence[Any]) -> BaseCase | CaseError:
        if pair := self._clash(values):
            return CaseError(f"{pair[0]}: is given together with {pair[1]}; leave one of the two cells empty")
        try:
            return self.model.parse(self.applied(self.tables, self.keys, values), self.folder)
        except CaseError as error:
            return CaseError(str(error))  # without the traceback, which would keep the whole block alive


class _Group:
    """The varied keys of one table, within one block. `known` has the validated table for each token so far."""

    def __init__(self, builder: Builder, name: str, places: Sequence[int], columns: Sequence[Sequence[Any]]) -> None:
        self.builder, self.name = builder, name
        self.model, self.context = builder.model.child(name), {"folder": builder.folder}
        self.keys = [builder.keys[place] for place in places]
        self.rows = list(zip(*(columns[place] for place in places), strict=True))
        types = {kind for place in places for kind in map(type, columns[place])}
        # Python takes 1, 1.0 and true for equal, and a key may not.
        self.tokens = self.rows if types <= {float, str, type(None)} else list(map(repr, self.rows))
        self.known: dict[Any, Table] = {}
        self.base = {name: builder.tables[name]} if name in builder.tables else {}
        self.names = [key.partition(".")[2] for key in self.keys]
        # What such keys replace does not depend on their values, so one row is a pattern for the rest.
        self.is_flat = type(None) not in types and all(
            key.isidentifier() and key not in _CHOOSERS for key in self.names
        )
        self.pattern: Any = None

    def table(self, row: int) -> Table:
        """Validate the table of a row."""
        if self.pattern:
            data = self.pattern.copy()
            data.update(zip(self.names, self.rows[row], strict=True))
        else:
            data = self.builder.applied(self.base, self.keys, self.rows[row]).get(self.name)
            self.pattern = data if self.is_flat else None
        table = self.known[self.tokens[row]] = self.model.model_validate(data, context=self.context)
        return table
