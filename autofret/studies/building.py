"""The validated cases of a block of rows. Each distinct table is validated once, and then shared."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from autofret import registry
from autofret.case.base import BaseCase
from autofret.case.settings import SELECTORS, apply_settings, rivals
from autofret.case.table import Table
from autofret.errors import BadKeyError, CaseError
from autofret.studies.inputs import Inputs


class Builder:
    """Builds what `--set` on each key would give. It holds plain data only, and can be sent to another process."""

    def __init__(self, inputs: Inputs, keys: Sequence[str]) -> None:
        self.tables, self.files, self.keys = inputs.tables, inputs.plan.files, keys
        self.folder_name = str(inputs.folder)  # a Path of Windows cannot be unpickled on another system
        self.model = registry.calculator(inputs.plan.command).case
        self.rivals = rivals(self.model, keys)
        self.varied: dict[str, list[int]] = {}  # the places in `keys` of each table's keys
        for place, key in enumerate(keys):
            self.varied.setdefault(key.partition(".")[0], []).append(place)

    @property
    def folder(self) -> Path:
        return Path(self.folder_name)

    def cases(self, columns: Sequence[Sequence[Any]]) -> list[BaseCase | CaseError]:
        """A case or its fault for each row. `columns` has the values of each key, with None for one that is not set."""
        rows, gappy = list(zip(*columns, strict=True)), [column for column in columns if None in column]
        families = defaultdict(list)
        for row in range(len(rows)):
            families[tuple([column[row] is None for column in gappy])].append(row)
        found: dict[int, BaseCase | CaseError] = {}
        for members in families.values():
            found |= zip(members, self._sharing([rows[row] for row in members]), strict=True)
        return [found[row] for row in range(len(rows))]

    def _sharing(self, rows: Sequence[Sequence[Any]]) -> Iterator[BaseCase | CaseError]:
        """The cases of rows that set the same keys. Each is validated as a whole, from tables that may be already."""
        varied = {name: _VariedTable(self, name, rows) for name in self.varied}
        shared: dict[str, Any] = {}  # the tables of the first sound row
        context = {"folder": self.folder}
        for row, values in enumerate(rows):
            case = (self._joined(shared, varied, row, context) if shared else None) or self._alone(values)
            if not isinstance(case, CaseError):
                if not shared:
                    shared = self.applied(self.tables, self.keys, values)
                    shared |= {name: table for name, table in case if name in shared and isinstance(table, Table)}
                for table in varied.values():
                    table.keep(row, case)
            yield case

    def _joined(
        self, shared: dict[str, Any], varied: Mapping[str, "_VariedTable"], row: int, context: dict[str, Path]
    ) -> BaseCase | None:
        """A row's case. None for a faulty one, so that `_alone` gives it the very words of the single command."""
        try:
            data = shared | {name: table.data(row) for name, table in varied.items()}
            return self.model.model_validate(data, context=context)
        except ValueError:
            return None

    def reads_file(self, name: str, columns: Sequence[Sequence[Any]]) -> bool:
        """Whether a varied table may name a file that was not read beforehand. `columns` has each key's values."""
        if "file" not in self.model.child(name).OTHER_KEYS:
            return False
        given = {self.keys[place]: columns[place] for place in self.varied[name]}
        if f"{name}.file" in given.keys() - self.files.keys():
            return True
        if any(isinstance(table, Mapping) and "file" in table for table in given.get(name, ())):
            return True
        is_replaced = any(None not in given.get(key, [None]) for key in (name, f"{name}.name"))
        return isinstance(base := self.tables.get(name), Mapping) and "file" in base and not is_replaced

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
                chosen = any(key.endswith(SELECTORS) or key == table for key in keys)
                in_every_row = (table and not keys) or (unknown and not chosen)
                if in_every_row and isinstance(fault := self._alone(values), CaseError):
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

    def _alone(self, values: Sequence[Any]) -> BaseCase | CaseError:
        """One row's case, validated from the start; or its fault."""
        given = {key for key, value in zip(self.keys, values, strict=True) if value is not None}
        if pair := next(filter(given.issuperset, self.rivals), None):
            return CaseError(f"{pair[0]}: is given together with {pair[1]}; leave one of the two cells empty")
        try:
            return self.model.parse(self.applied(self.tables, self.keys, values), self.folder)
        except CaseError as error:
            return CaseError(str(error))  # without the traceback, which would keep the whole block alive


class _VariedTable:
    """One table of the case, in rows that set the same keys. Rows that give it the same values share it."""

    def __init__(self, builder: Builder, name: str, rows: Sequence[Sequence[Any]]) -> None:
        places = builder.varied[name]
        self.builder, self.name, self.keys = builder, name, [builder.keys[place] for place in places]
        self.base = {name: builder.tables[name]} if name in builder.tables else {}
        columns = [[values[place] for values in rows] for place in places]
        self.rows = list(zip(*columns, strict=True))
        # Python takes 1, 1.0 and true for equal, and a key may not.
        is_plain = all(set(map(type, column)) <= {float, str} for column in columns)
        self.tokens = self.rows if is_plain else list(map(repr, self.rows))
        self.validated: dict[object, Table] = {}
        # What a plain key replaces does not depend on its value, so one row's data are a pattern for the rest.
        self.names = [key.partition(".")[2] for key in self.keys]
        self.is_flat = None not in self.rows[0] and all(n.isidentifier() and n not in SELECTORS for n in self.names)
        self.pattern: Any = None
        self.first: Table | None = None  # that of the first sound row, if it sets every key

    def data(self, row: int) -> Any:
        """A row's table: validated, or else as it would be written."""
        if known := self.validated.get(self.tokens[row]):
            return known
        if self.first and (table := self.first.renumbered(dict(zip(self.names, self.rows[row], strict=True)))):
            return table
        if self.pattern:
            return self.pattern | dict(zip(self.names, self.rows[row], strict=True))
        data = self.builder.applied(self.base, self.keys, self.rows[row]).get(self.name)
        self.pattern = data if self.is_flat else None
        return data

    def keep(self, row: int, case: BaseCase) -> None:
        if self.tokens[row] not in self.validated and isinstance(table := getattr(case, self.name, None), Table):
            self.validated[self.tokens[row]] = table
            self.first = self.first or (None if None in self.rows[row] else table)
