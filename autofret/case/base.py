"""The base of every case, and the tables that every case has."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import ConfigDict

from autofret.case.bounds import US, Bound, spelt
from autofret.case.settings import apply_settings
from autofret.case.table import Table, Title, parse_key, with_unit
from autofret.errors import BadKeyError, CaseError
from autofret.keys import Choice, Count
from autofret.result import Quantity
from autofret.units import System, in_units, is_bare


class Require(Table):
    """Bounds on summary values, as in collapse_margin = ">= 12 %". Their keys are checked against the calculators'."""

    model_config = ConfigDict(extra="allow")

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        fields = {}
        for name, value in given.items():
            try:
                bounds = tuple(map(spelt, value if isinstance(value, list | tuple) and value else [value]))
            except CaseError as error:
                raise BadKeyError(str(name), str(error)) from None
            fields[name] = bounds if len(bounds) > 1 else bounds[0]
        return fields

    @classmethod
    def describe(cls, schema: dict[str, Any]) -> None:
        schema["additionalProperties"] = {"type": ["string", "boolean", "array"], "items": {"type": "string"}}

    @property
    def texts(self) -> Mapping[str, tuple[str, ...]]:
        return {key: (given,) if isinstance(given, str) else given for key, given in (self.model_extra or {}).items()}

    def bounds(self, quantities: Mapping[str, Quantity]) -> list[Bound]:
        """Those on these quantities. Raises `CaseError` for one that does not suit its quantity."""
        found = []
        for name, text in [(key, one) for key, texts in self.texts.items() if key in quantities for one in texts]:
            try:
                found.append(Bound.parse(quantities[name], text))
            except CaseError as error:
                raise CaseError(f'require.{name} = "{text.removesuffix(US)}": {error}') from None
        return found


class Output(Table):
    """How results are written."""

    points: Annotated[int, Count("rows of a profile or curve", at_least=2, at_most=100_001)] = 101
    units: Annotated[System, Choice("si: mm and MPa; us: in and ksi", ["si", "us"])] = "si"
    accepted_warnings: tuple[str, ...] | None = None  # the codes that --strict lets pass
    bare_numbers: tuple[str, ...] | None = None  # of a stored case: the keys that were typed without a unit


INPUT_UNITS = Choice("of bare numbers. si: mm and MPa; us: in and ksi", ["si", "us"])


def _in_us_units(bounds: Any) -> Any:
    if isinstance(bounds, list):
        return list(map(_in_us_units, bounds))
    return bounds + US if isinstance(bounds, str) and is_bare(bounds.lstrip("<>=\u2264\u2265 ")) else bounds


def output_system(data: Any) -> System:
    """The units of output of a case that is not validated yet."""
    data = data if isinstance(data, Mapping) else {}
    output = dict(data["output"]) if isinstance(data.get("output"), Mapping | Output) else {}
    return "us" if str(output.get("units", data.get("input_units"))).lower() == "us" else "si"


class BaseCase(Table):
    """The tables that every case has."""

    OTHER_KEYS = {"input_units": INPUT_UNITS}

    title: Annotated[str, Title("heading of the summary, the figures and the report")] | None = None
    require: Require | None = None
    output: Output = Output.model_construct()

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = cls.without_input_units(given) if "input_units" in given else given
        if given.get("require") == {}:
            del given["require"]
        return super().prepare(given, folder)

    @classmethod
    def parse(cls, data: Mapping[str, Any], folder: Path | None = None) -> Self:
        try:
            return super().parse(data, folder)
        except CaseError as error:
            raise CaseError(in_units(str(error), output_system(data))) from None

    @classmethod
    def without_input_units(cls, data: Mapping[str, Any]) -> dict[str, Any]:
        """A case's data without `input_units`: the numbers that it applies to carry their unit."""
        data = dict(data)
        if parse_key("input_units", INPUT_UNITS, data.pop("input_units", "si")) == "si":
            return data
        if isinstance(output := data.get("output", {}), Mapping):
            data["output"] = {"units": "us", **output}
        if isinstance(require := data.get("require"), Mapping):
            data["require"] = {name: _in_us_units(bounds) for name, bounds in require.items()}
        return cls.with_units(data, "us")

    @classmethod
    def with_units(cls, data: Mapping[str, Any], system: System) -> dict[str, Any]:
        """A case's data, in which each number whose unit depends on the system has that of `system`."""
        converted: dict[str, Any] = cls.with_bare(data, with_unit(system))
        return converted

    @property
    def required(self) -> Collection[str]:
        """The summary keys that have a bound."""
        return (self.require.model_extra or ()) if self.require else ()

    def answering(self, command: str) -> str:
        """The command whose values this one gives for this case: itself, unless it leaves the work to another."""
        return command

    @property
    def judge_of_whole(self) -> str | None:
        """The one command that sees all of this part, if the others miss a feature that weakens it."""
        return None

    def resolved(self) -> dict[str, Any]:
        """The complete case as plain data, with files and defaults resolved. `parse` turns it back into this case."""
        data = self.model_dump(mode="json", exclude_none=True)
        output = data.pop("output")
        return data | {"output": output}

    def with_settings(self, settings: Mapping[str, object]) -> Self:
        """A copy with dotted keys changed, as `--set` does: `case.with_settings({"cylinder.wall_ratio": 3})`."""
        return self.parse(apply_settings(type(self), self.model_dump(exclude_none=True), settings))
