"""The `[[steps]]` of a load history."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from autofret.calculators.tube.geometry import Machining
from autofret.case.table import Table, Title, check_keys, parse_key
from autofret.errors import BadKeyError, CaseError
from autofret.keys import Choice, Count, Key, Number, Numbers, pressure_key, size_key, strain_key
from autofret.units import FRACTION

MAX_STEPS = 1000
LOAD_KEYS = ("pressure", "overstrain", "bore_strain", "outer_strain")
_ACTIONS = (*LOAD_KEYS, "pressures", "machining", "heat_treatment")
_CUTS: Mapping[str, Key] = {
    f"{side}_{size}": size_key(f"the {side} {size} that remains after machining")
    for side in ("inner", "outer")
    for size in ("radius", "diameter")
}
OVERSTRAIN = Number(FRACTION, "share of the wall that yields", at_least=0, at_most=1)
_CYCLES = Count("how often the pressure is applied and taken off again", at_least=1, at_most=10**12)
_KINDS = {
    "pressure": (*LOAD_KEYS, "pressures"),
    "cycles": ("pressure", "pressures"),
    "machining": ("machining",),
    "heat-treatment": ("heat_treatment",),
}
_TYPE = Choice("the kind of step, which its other keys make plain too", list(_KINDS))


class _Switch(Key):
    def parse(self, value: object) -> bool:
        if value is not True and value != {}:
            raise CaseError("write heat_treatment = true, or remove the step; it is ideal, and takes no settings")
        return True

    def json_schema(self) -> dict[str, Any]:
        return {"description": self.description, "const": True}


class Step(Table):
    """One step of a history: a load, cycles of pressure, machining or a heat treatment."""

    ALTERNATIVES = (_ACTIONS, ("cycles", "repeat"))
    ALTERNATIVES_REQUIRED = False
    OTHER_KEYS = {"repeat": _CYCLES, "type": _TYPE, **_CUTS}

    name: Annotated[str, Title("what to call the step")] | None = None
    pressure: Annotated[float, pressure_key("pressure in the bore at the end of the step, or in cycles")] | None = None
    overstrain: Annotated[float, OVERSTRAIN] | None = None
    bore_strain: Annotated[float, strain_key("hoop strain of the bore since the very start")] | None = None
    outer_strain: Annotated[float, strain_key("hoop strain of the outside since the very start")] | None = None
    pressures: (
        Annotated[tuple[float, ...], Numbers(pressure_key("the pressures of one cycle, in turn"), longest=100)] | None
    ) = None
    minimum_pressure: Annotated[float, pressure_key("pressure between cycles; by default 0")] | None = None
    cycles: Annotated[int, _CYCLES] | None = None
    machining: Machining | None = None
    heat_treatment: Annotated[bool, _Switch("restore the yield surface, and keep the stresses")] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        fields = dict(super().prepare(given, folder))
        if "repeat" in fields:
            fields["cycles"] = parse_key("repeat", _CYCLES, fields.pop("repeat"))
        if isinstance(fields.get("pressure"), list | tuple):
            fields["pressures"] = fields.pop("pressure")
        if cut := {key: fields.pop(key) for key in _CUTS if key in fields}:
            if "machining" in fields:
                raise BadKeyError(next(iter(cut)), "is given together with machining; move it into that table")
            fields["machining"] = Machining.prepare(cut, folder)
        kind = parse_key("type", _TYPE, fields.pop("type")) if "type" in fields else None
        if kind == "heat-treatment":
            fields.setdefault("heat_treatment", True)
        actions = [key for key in _ACTIONS if key in fields]
        if not actions:
            raise BadKeyError(
                _KINDS[kind or "pressure"][0],
                "is missing; a step has pressure = ..., machining = { inner_radius = ... } or heat_treatment = true",
            )
        check_keys(actions, _ACTIONS, (_ACTIONS,))
        if kind and actions[0] not in _KINDS[kind]:
            raise BadKeyError("type", f"does not go with {actions[0]}; remove one of them")
        return fields

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        if key in _CUTS:
            if isinstance(data.get("machining"), Mapping):
                return {**data, "machining": Machining.override(data["machining"], key, value)}
            return Machining.override(data, key, value)
        return super().override(data, key, value)

    @classmethod
    def describe(cls, schema: dict[str, Any]) -> None:
        super().describe(schema)
        keys = schema["properties"]
        keys["pressure"]["anyOf"].append(keys["pressures"]["anyOf"][0])

    @model_validator(mode="after")
    def _cycles_are_of_pressure(self) -> Self:
        if self.cycles and self.pressure is None and not self.pressures:
            raise BadKeyError("cycles", "goes with pressure or pressures only; remove it")
        if self.minimum_pressure is not None:
            if self.pressure is None:
                raise BadKeyError("minimum_pressure", "goes with a single pressure only; remove it")
            if self.minimum_pressure >= self.pressure:
                raise BadKeyError("minimum_pressure", f"must be below the step's pressure, {self.pressure:g} MPa")
        return self

    @property
    def cycle(self) -> tuple[float, ...]:
        """The pressures of one cycle [MPa]; none if the step is not one of cycles."""
        if self.pressure is not None and (self.cycles or self.minimum_pressure is not None):
            return self.pressure, self.minimum_pressure or 0.0
        return self.pressures or ()

    @property
    def load(self) -> tuple[str, float] | None:
        """The measure and the value of a single load."""
        given = [(key, value) for key in LOAD_KEYS if (value := getattr(self, key)) is not None]
        return given[0] if given and not self.cycle else None


def check_steps(steps: tuple[Step, ...], inner: float, outer: float) -> None:
    """Refuse steps that do not fit their place in the history of a wall with these radii."""
    if not 1 <= len(steps) <= MAX_STEPS:
        raise BadKeyError("steps", f"has {len(steps)} entries; give 1 to {MAX_STEPS}, and repeat them with cycles")
    loaded = False
    for number, step in enumerate(steps, 1):
        if step.machining:
            try:
                inner, outer = step.machining.cut(inner, outer)
            except BadKeyError as error:
                radius = getattr(step.machining, error.key.partition(".")[2])
                raise BadKeyError(f"steps.{number}.{error.key}", f"{radius:g} mm {error.problem}") from None
        if step.overstrain is not None and loaded:
            raise BadKeyError(
                f"steps.{number}.overstrain", "describes a first loading only; give a pressure or a strain here"
            )
        loaded = loaded or any(step.cycle) or bool(step.load and step.load != ("pressure", 0.0))
