"""The `[material]` table: a built-in name, a material file or constants, and the laws that they describe."""

import functools
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np

from autofret.case.base import INPUT_UNITS
from autofret.case.files import read_toml
from autofret.case.laws import CurveTable, ReverseTable
from autofret.case.table import Table, Title, parse_key, with_unit
from autofret.errors import BadKeyError, CaseError
from autofret.keys import POISSON_RATIO, YOUNGS_MODULUS, Choice, Number
from autofret.materials.curves import CURVES, Curve
from autofret.materials.curves.base import PROOF_STRAIN
from autofret.materials.elasticity import Elasticity
from autofret.materials.rescaling import YIELD_CRITERIA, rescaled
from autofret.materials.reverse import REVERSE_RULES, ReverseRule
from autofret.materials.reverse.base import reverse_proof_ratio
from autofret.units import FRACTION

BUILTIN_FOLDER = Path(__file__).parent.parent / "materials" / "builtin"
MAX_FILE_CHAIN = 16
_SCALE = Number(FRACTION, "multiplies every stress of the curves", at_least=0.25, at_most=4)
_FILE = Title("a material file, relative to this file")
_NUMBERS = {"youngs_modulus": YOUNGS_MODULUS, "poisson_ratio": POISSON_RATIO, "strength_scale": _SCALE}


class Material(Table):
    """Keys beside `name` or `file` override what that supplies."""

    SUPPLIED_ELSEWHERE = True
    OTHER_KEYS = {"file": _FILE}

    name: Annotated[str, Title("a built-in material; autofret materials lists them")] | None = None
    description: Annotated[str, Title("what the material is")] | None = None
    youngs_modulus: Annotated[float, YOUNGS_MODULUS]
    poisson_ratio: Annotated[float, POISSON_RATIO]
    curve: CurveTable
    reverse: ReverseTable
    yield_criterion: Annotated[str, Choice("by default von-mises", list(YIELD_CRITERIA))] | None = None
    strength_scale: Annotated[float, _SCALE] | None = None
    reverse_assumed: bool | None = None  # true if there were no reverse data, so that the kinematic rule stands in

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = super().prepare(_resolve(given, folder, ()), folder)
        if not given.keys() & {"youngs_modulus", "curve"}:
            raise BadKeyError(
                "name", "is missing; give a built-in name, a file, or youngs_modulus, poisson_ratio and curve"
            )
        curve = given.get("curve")
        if isinstance(curve, Mapping) and str(curve.get("type")).strip().lower() == "chaboche":
            given = {"reverse": {"type": "chaboche"}} | given  # its back stresses are its reverse rule
        if "reverse" not in given:
            given |= {"reverse": {"type": "kinematic"}, "reverse_assumed": True}
        return given

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        if key in ("name", "file"):
            # Constants that describe a whole material would override all of the new one, so they go too.
            whole = "youngs_modulus" in data and "curve" in data
            data = {name: old for name, old in data.items() if not whole and name not in ("name", "file")}
        elif key == "reverse":
            data = {name: old for name, old in data.items() if name != "reverse_assumed"}
        return {**data, key: value}

    def renumbered(self, numbers: Mapping[str, Any]) -> Self | None:
        """Validating a whole material takes as long as solving its tube, and a study of scatter has one in each row."""
        fields: dict[str, Any] = {}
        for key, value in numbers.items():
            name, _, constant = key.partition(".")
            if name in _NUMBERS:
                fields[name] = _NUMBERS[name].parse(value)
            elif constant and (law := fields.get(name, getattr(self, name)).renumbered({constant: value})):
                fields[name] = law
            else:
                return None
        material = self.model_copy(update=fields)
        material.laws()
        return material

    def model_post_init(self, context: Any, /) -> None:
        self.laws()  # unlike a validator, this does not run again for each case of a study that shares the material

    def laws(self, criterion: str | None = None) -> tuple[Curve, ReverseRule]:
        """The forward curve and the reverse rule, under the material's own yield criterion unless one is given."""
        curve = (self.curve.type, *self.curve.constants.items())
        reverse = (self.reverse.type, *self.reverse.constants.items())
        laws = _build(self.youngs_modulus, self.poisson_ratio, curve, reverse)
        factor, scale = YIELD_CRITERIA[criterion or self.yield_criterion or "von-mises"], self.strength_scale or 1.0
        return laws if factor == scale == 1 else _rescaled(*laws, scale * factor, 1 / factor)

    def proof_stress(self) -> float:
        """Rp0.2 [MPa], whatever the yield criterion: a certificate's own, or else the curve's true stress."""
        given: float | None = self.curve.constants.get("proof_stress")
        return given * (self.strength_scale or 1.0) if given else proof_stress_of(self.laws("von-mises")[0])

    def tensile_strength(self) -> float:
        """Rm [MPa]: a certificate's own, or else the highest engineering stress of the curve."""
        given: float | None = self.curve.constants.get("tensile_strength")
        return given * (self.strength_scale or 1.0) if given else _tensile_strength(self.laws("von-mises")[0])

    def reverse_proof_ratio(self) -> float:
        """The reverse 0.2 % proof stress over the peak stress that a test to 2 % plastic strain would show."""
        return _reverse_proof_ratio(*self.laws("von-mises"))

    def label(self) -> str:
        """A short name for people."""
        if self.name is None:
            return self.description or "as given in the case"
        original = builtin(self.name)
        same = all(getattr(self, key) == getattr(original, key) for key in ("youngs_modulus", "poisson_ratio", "curve"))
        return self.name if same and self.reverse == original.reverse else f"{self.name}, modified"


_rescaled = functools.lru_cache(maxsize=1024)(rescaled)
_reverse_proof_ratio = functools.lru_cache(maxsize=1024)(reverse_proof_ratio)


@functools.lru_cache(maxsize=1024)
def proof_stress_of(curve: Curve) -> float:
    """The true stress [MPa] at 0.2 % plastic strain."""
    return curve.stress_at(PROOF_STRAIN)


@functools.lru_cache(maxsize=1024)
def _tensile_strength(curve: Curve) -> float:
    plastic = np.linspace(0, 0.5, 251)
    return float(np.max(curve.flow_stress(plastic) * np.exp(-plastic)))


@functools.lru_cache(maxsize=1024)
def _build(
    youngs_modulus: float, poisson_ratio: float, curve: tuple[Any, ...], reverse: tuple[Any, ...]
) -> tuple[Curve, ReverseRule]:
    forward: Curve = _law("curve", CURVES, Elasticity(youngs_modulus, poisson_ratio), curve)
    return forward, _law("reverse", REVERSE_RULES, forward, reverse)


def _law(table: str, laws: Mapping[str, Any], basis: object, entries: tuple[Any, ...]) -> Any:
    try:
        return laws[entries[0]](basis, **dict(entries[1:]))
    except BadKeyError as error:
        raise BadKeyError(f"{table}.{error.key}", error.problem) from None
    except ArithmeticError:
        raise BadKeyError(table, "has constants too extreme to compute with; check them and their units") from None


@functools.cache
def builtin_names() -> list[str]:
    """The names of the built-in materials."""
    return sorted(name.removesuffix(".toml") for name in os.listdir(BUILTIN_FOLDER) if name.endswith(".toml"))


@functools.cache
def builtin(name: str) -> Material:
    """A built-in material."""
    return Material.parse({"name": name})


@functools.cache
def _builtin_data(name: str) -> Mapping[str, Any]:
    return _material_table(BUILTIN_FOLDER / f"{name}.toml") | {"name": name}


def _material_table(path: Path) -> dict[str, Any]:
    """A material file has its keys at the top, or under `[material]` as a case file has."""
    return material_in(read_toml(path))


def material_in(data: dict[str, Any]) -> dict[str, Any]:
    """The material's keys in a file's data. Its numbers are in MPa, unless it is a case that says otherwise."""
    system = parse_key("input_units", INPUT_UNITS, data.get("input_units", "si"))
    table = data["material"] if isinstance(data.get("material"), dict) else data
    found: dict[str, Any] = table if system == "si" or table is data else Material.with_bare(table, with_unit(system))
    return found


def _resolve(given: dict[str, Any], folder: Path, chain: tuple[str, ...]) -> dict[str, Any]:
    """Lay the given keys over those of the named material or file. `chain` holds the files that led here."""
    if "name" in given and "file" in given:
        raise BadKeyError("name", "is given together with file; keep exactly one")
    if "name" in given:
        base = _builtin_data(parse_key("name", Choice("", builtin_names()), given["name"]))
    elif "file" in given:
        path = folder / parse_key("file", _FILE, given["file"]).replace("\\", "/")
        try:
            data = _material_table(path)
            if os.path.realpath(path) in chain or len(chain) >= MAX_FILE_CHAIN:
                raise CaseError(f"{path} names itself, directly or through other files; remove its file key")
            base = _resolve(data, path.parent, (*chain, os.path.realpath(path)))
        except CaseError as error:
            raise BadKeyError("file", getattr(error, "problem", str(error)).replace("\n", " ")) from None
        if "name" not in base:
            base = {"description": path.name} | base
    else:
        return given
    merged = dict(base)
    for key, value in given.items():
        if isinstance(value, Mapping) and isinstance(base.get(key), Mapping):
            merged[key] = _lay_over(Material.child(key), base[key], value)
        elif key not in ("name", "file"):
            merged[key] = value
    return merged


def _lay_over(model: type[Table], base: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    for key in sorted(given, key=lambda name: name != "type"):
        base = model.override(base, key, given[key])
    return {**base, **given}  # two rivals that were both given stay, to be refused
