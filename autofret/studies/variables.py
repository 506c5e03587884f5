"""The keys that a study varies: whether the case has them, and what they hold."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from autofret.case.table import Table, declared, parse_key
from autofret.errors import CaseError
from autofret.keys import Choice, Count, Number, did_you_mean
from autofret.result import Quantity
from autofret.units import NUMBER, TEXT


class Variable(NamedTuple):
    """A varied key, or a label that a table of cases carries along."""

    quantity: Quantity
    whole: bool = False
    is_label: bool = False

    @property
    def key(self) -> str:
        return self.quantity.name

    @property
    def numeric(self) -> bool:
        return self.quantity.kind is not TEXT

    def amount(self, name: str, text: str) -> float:
        """A number of a range or a distribution, such as its START, in base units."""
        number = Number(self.quantity.kind, "", above=-1e100, below=1e100)
        return float(parse_key(f"{self.key}, {name} = {text[:40]}", number, text.strip("\"'")))


def all_keys(model: type[Table], prefix: str = "") -> Iterator[str]:
    """Every dotted key of a case, and its tables. A list of tables stands with its first entry."""
    for name, declaration in declared(model).items():
        yield prefix + name
        if model.child(name) is not Table:
            yield from all_keys(model.child(name), f"{prefix}{name}.{'1.' if declaration in (tuple, list) else ''}")


def locate(case: type[Table], key: str) -> tuple[type[Table], Any]:
    """The table that holds a dotted key, and the key's declaration. Raises `CaseError` if there is no such key."""
    model, (name, *rest) = case, key.split(".")
    if name == "require":
        raise CaseError(f"{key}: cannot be varied, as all rows are judged alike; give it in [require], or with --set")
    while name in (keys := declared(model)):
        declaration, child = keys[name], model.child(name)
        if child is not Table and rest and declaration in (tuple, list):
            if not rest.pop(0).isdecimal():
                break
        elif child is Table and len(rest) == 1 and hasattr(declaration, "item") and rest[0].isdecimal():
            return Table, declaration.item
        elif child is Table and rest:  # an entry of a list or a mapping that only its own key understands
            if not rest[0].isdecimal() or isinstance(declaration, Number | Choice) or declaration in (str, bool):
                break
            return Table, None
        if not rest:
            return model, declaration
        model, (name, *rest) = child, rest
    known = list(all_keys(case))
    full = " or ".join(other for other in known if other.endswith(f".{key}"))
    hint = f"did you mean {full}? Otherwise " if full else did_you_mean(key, known)
    raise CaseError(f"{key}: is not a known key; {hint}see autofret schema for the keys")


def variable(case: type[Table], key: str, numbers: bool = False) -> Variable:
    """The varied key `key`. `numbers` says that its values are all numbers, for a key that does not declare it."""
    if key in ("output", "output.units", "input_units"):
        raise CaseError(f"{key}: cannot be varied, as a table has one system of units; give it with --set")
    declaration = locate(case, key)[1]
    kind = declaration.kind if isinstance(declaration, Number) else NUMBER if numbers and not declaration else TEXT
    return Variable(Quantity(key, kind, key), isinstance(declaration, Count))
