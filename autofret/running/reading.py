"""From a file and overrides of its keys to a validated case, each number in the unit that was meant."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from autofret import registry
from autofret.case.base import BaseCase, output_system
from autofret.case.settings import apply_settings
from autofret.case.table import Change, with_unit
from autofret.errors import CaseError
from autofret.running.requirements import Requirements, with_checked_bounds
from autofret.units import Kind, parse_quantity


def read_case(
    path: str | os.PathLike[str], command: str | None = None, settings: Mapping[str, object] | None = None
) -> Any:
    """Read and validate a case file, or the case inside a stored JSON result.

    `command` names the calculator that the case is for; by default the file's tables tell. `settings` overrides dotted
    keys as `--set` does, but its numbers are mm and MPa whatever the file's `input_units`. Raises `CaseError`.
    """
    return read_with_options(Path(path), command, {}, settings or {})


def read_with_options(
    path: Path, command: str | None, options: Mapping[str, object], settings: Mapping[str, object]
) -> BaseCase:
    """`options` were typed on the command line, and count as if they stood in the file."""
    data = registry.read_data(path, command)
    command = command or registry.command_for(data)
    model = registry.calculator(command).case
    try:
        typed = Typed(model, data, options, settings, is_stored=path.suffix.lower() == ".json")
        return with_checked_bounds(command, model.parse(typed.noted(command), path.parent))
    except CaseError as error:
        raise CaseError("\n".join(f"{path}: {line}" for line in str(error).splitlines())) from None


class Typed:
    """A case's `tables` with all overrides, and without `input_units`.

    `change`, unless it is None, is for any more typed numbers: it gives them their unit, or notes that they have none.
    The numbers of a stored case and of `settings`, which come from Python, were not typed.
    """

    def __init__(
        self,
        model: type[BaseCase],
        data: Mapping[str, Any],
        options: Mapping[str, object],
        settings: Mapping[str, object],
        is_stored: bool = False,
    ) -> None:
        units = {key: value for key, value in settings.items() if key in ("input_units", "output.units")}
        if is_stored and "input_units" not in data and (options or units):
            data = model.with_units(data, "si")
        data = apply_settings(model, data, {**options, **units})
        self._model, self._typed_bounds = model, None if is_stored else data.get("require")
        self._bare: dict[str, None] = {}  # the keys that were noted, in their order
        self.change: Change | None = None
        if "input_units" in data:
            self.change = with_unit("us") if str(data["input_units"]).lower() == "us" else None
            data = model.without_input_units(data)
        elif output_system(data) == "us":
            self.change = self._note
            model.with_bare(data if options or not is_stored else {}, self._note)
        for key in settings:
            self._bare.pop(key, None)
        self.tables = apply_settings(model, data, {key: settings[key] for key in settings if key not in units})

    def _note(self, key: str, value: Any, kind: Kind) -> Any:
        if parse_quantity(value, kind):  # zero is the same in any unit
            self._bare[key] = None
        return value

    def noted(self, command: str) -> dict[str, Any]:
        """The `tables`, with the keys of the numbers that were noted."""
        if self.change == self._note and (require := BaseCase.parse({"require": self._typed_bounds}).require):
            for bound in Requirements(command, require).bounds:
                self._bare |= {f"require.{bound.quantity.name}": None} if bound.is_bare else {}
        return apply_settings(self._model, self.tables, {"output.bare_numbers": list(self._bare)} if self._bare else {})
