"""What a calculator returns: named, read-only numbers and columns, each declared once as a `Quantity`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from autofret.cautions import UNCODED, Caution, with_codes
from autofret.units import TEXT, Kind

if TYPE_CHECKING:  # a bare `Result` is that of any calculator; Python has such defaults from 3.13
    import typing_extensions

    CaseT = typing_extensions.TypeVar("CaseT", covariant=True, default=Any)
    SummaryT = typing_extensions.TypeVar("SummaryT", covariant=True, default=Any)
else:
    CaseT, SummaryT = TypeVar("CaseT"), TypeVar("SummaryT")


class Quantity:
    """A result's name in code and files, its kind of unit, and its label for people.

    `absent` is what the console and the report say for a null value; with "" they leave the line out.
    `section` is the heading that a summary value stands under there.
    """

    def __init__(self, name: str, kind: Kind, label: str, absent: str = "none", section: str = "") -> None:
        self.name = name
        self.kind = kind
        self.label = label
        self.absent = absent
        self.section = section

    def prefixed(self, prefix: str) -> Quantity:
        """The same quantity in another state, as `residual_hoop_stress` is to `hoop_stress`."""
        return Quantity(f"{prefix}_{self.name}", self.kind, f"{prefix} {self.label}", self.absent, self.section)


def quantity(kind: Kind, label: str, absent: str = "none", *, section: str = "") -> Any:
    """Declare a value of a `Summary`. A `section` is the heading of this value and of those that follow it."""
    return Quantity("", kind, label, absent, section)


class Values(Mapping[str, Any]):
    """Read-only values in base units, reached as `values.name` or `values["name"]`, in their declared order."""

    def __init__(self, declared: Iterable[Quantity], values: Mapping[str, Any]) -> None:
        """`declared` may hold more quantities than there are values, but every value must be declared."""
        self.quantities: Mapping[str, Quantity] = {one.name: one for one in declared if one.name in values}
        if undeclared := values.keys() - self.quantities.keys():
            raise KeyError(f"no Quantity declares {sorted(undeclared)}")
        self._values = {name: self._own(values[name]) for name in self.quantities}

    @staticmethod
    def _own(value: Any) -> Any:
        return value

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    if not TYPE_CHECKING:  # or a type checker would take any name for a value

        def __getattr__(self, name: str) -> Any:
            values = vars(self).get("_values", {})
            if name not in values:
                raise AttributeError(f"no value is named {name!r}; there are: {', '.join(values)}")
            return values[name]

        def __setattr__(self, name: str, value: object) -> None:
            if "_values" in vars(self):
                raise AttributeError("results are read-only")
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self.items())})"


class Summary(Values):
    """Single values: floats, whole numbers, words, yes/no, or None where there is no value (NaN and infinity too).

    A calculator's subclass declares each value once, for the writers and for users' type checkers alike:

        class ShellSummary(Summary):
            hoop_stress: float = quantity(STRESS, "hoop stress")

    The values of its base classes come first, in the order of those. A result has the ones that its case calls for.
    """

    DECLARED: ClassVar[dict[str, Quantity]] = {}
    meets_requirements: bool | None  # is there if the case has `[require]`

    def __init__(self, declared: Iterable[Quantity], values: Mapping[str, Any]) -> None:
        self._unlimited = {name for name, value in values.items() if np.all(value == math.inf)}
        super().__init__(declared, values)

    def exact(self) -> dict[str, Any]:
        """The values, with infinity in place of None for one that is unlimited."""
        return dict(self) | dict.fromkeys(self._unlimited, math.inf)

    def extended(self, one: Quantity, value: Any) -> Self:
        """With one more value, at the end."""
        return type(self)([*self.quantities.values(), one], self.exact() | {one.name: value})

    def __init_subclass__(cls) -> None:
        cls.DECLARED = {
            name: one for base in cls.__bases__ if issubclass(base, Summary) for name, one in base.DECLARED.items()
        }
        section = ""
        for name, one in list(vars(cls).items()):
            if isinstance(one, Quantity):
                section = one.section or section
                cls.DECLARED[name] = Quantity(name, one.kind, one.label, one.absent, section)
                delattr(cls, name)  # the name is to give an instance's value

    @classmethod
    def of(cls, values: Mapping[str, Any], absent: Mapping[str, str] | None = None) -> Self:
        """The summary with these values. `absent` has the words for a null value, where they depend on its cause."""
        declared = dict(cls.DECLARED)
        for name, words in (absent or {}).items():
            one = declared[name]
            declared[name] = Quantity(name, one.kind, one.label, words, one.section)
        return cls(declared.values(), values)

    @classmethod
    def select(cls, *names: str) -> tuple[Quantity, ...]:
        """Some of the declared quantities, to head the columns of a table."""
        return tuple(cls.DECLARED[name] for name in names)

    @staticmethod
    def _own(value: Any) -> Any:
        if isinstance(value, np.generic | np.ndarray):
            value = value.item()
        return None if isinstance(value, float) and not math.isfinite(value) else value


class Columns(Values):
    """Arrays of one length. NaN marks a missing number, and is written as null or an empty cell."""

    @staticmethod
    def _own(value: Any) -> Any:
        array = np.array(value)
        if array.dtype == object and not any(isinstance(item, str | bool) for item in array):
            array = array.astype(float)
        elif array.dtype == object and all(isinstance(item, bool) for item in array):
            array = array.astype(bool)
        array.setflags(write=False)
        return array

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> NDArray[Any]: ...

    @classmethod
    def in_order(cls, declared: Sequence[Quantity], *columns: Any) -> Self:
        """From a column for each quantity."""
        return cls(declared, {one.name: column for one, column in zip(declared, columns, strict=True)})

    @classmethod
    def from_rows(cls, declared: Sequence[Quantity], rows: Sequence[Mapping[str, Any]]) -> Self:
        """From rows of values by name. A value that a row lacks is NaN."""
        return cls.in_order(declared, *([row.get(one.name, np.nan) for row in rows] for one in declared))

    @classmethod
    def joined(cls, declared: Iterable[Quantity], parts: Sequence[Mapping[str, Any]]) -> Self:
        """From parts with the same columns, one below the other."""
        return cls(declared, {name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


MEETS = Quantity("meets_requirements", TEXT, "requirements met", "not judged", "Requirements")


class Verdict(NamedTuple):
    """One requirement, as in ">= 12 %", and whether the `value` meets it. If that is None, `judged_by` could tell."""

    quantity: Quantity
    requirement: str
    value: Any
    met: bool | None
    judged_by: str  # a command, or "" if there is none for this part


@dataclass(frozen=True, eq=False)
class Result(Generic[CaseT, SummaryT]):
    """The complete answer to one case. Writers only read it.

    `tables` holds the columns; the first is the main CSV file, and is named "profile" or "table". `assumptions` are
    (topic, statement) pairs that head the summary. `files` maps a name's ending, such as "toml", to text to write.
    `warnings` are given as `Caution`s, and kept as plain strings beside their `warning_codes`.
    """

    command: str
    case: CaseT
    summary: SummaryT
    tables: Mapping[str, Columns] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    assumptions: tuple[tuple[str, str], ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    warning_codes: tuple[str, ...] = ()
    requirements: tuple[Verdict, ...] = ()

    def __post_init__(self) -> None:
        known = self.warning_codes if len(self.warning_codes) == len(self.warnings) else [UNCODED] * len(self.warnings)
        codes = (one.code if isinstance(one, Caution) else code for one, code in zip(self.warnings, known, strict=True))
        object.__setattr__(self, "warning_codes", tuple(codes))
        object.__setattr__(self, "warnings", tuple(map(str, self.warnings)))

    def cautions(self) -> list[Caution]:
        """The warnings with their codes."""
        return with_codes(self.warnings, self.warning_codes)

    @property
    def profile(self) -> Columns:
        """The columns against radius."""
        return self._table("profile")

    @property
    def table(self) -> Columns:
        """The columns against pressure, depth, step or the like."""
        return self._table("table")

    def _table(self, name: str) -> Columns:
        if name not in self.tables:
            raise AttributeError(f"a result of {self.command} has no {name}; it has: {', '.join(self.tables)}")
        return self.tables[name]
