"""The test data of a fit case. Files are read while it is validated, so that it holds their numbers and no path."""

import math
import re
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from autofret.case.table import Table, Title, parse_key
from autofret.errors import BadKeyError, CaseError
from autofret.exports.cleaning import MAX_POINTS
from autofret.exports.export import read_export
from autofret.exports.record import FEWEST_ROWS, Hints, Log, Record, option
from autofret.exports.reverse_table import read_reverse_table
from autofret.fitting.checks import check_measure
from autofret.fitting.laws import rounded
from autofret.keys import POISSON_RATIO, YOUNGS_MODULUS, Choice, Count, Key, Number, Numbers, strength_key
from autofret.tables import Dialect
from autofret.units import AREA, LENGTH, STRAIN, STRESS

MAX_REVERSE_TESTS = 1000
_FEWEST_STRAINS = 3
_SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
_DECIMALS = {"point": ".", "comma": ","}
KIND = Choice("the kind of test, or flow for true stress against plastic strain", ["tensile", "cyclic", "flow"])
_FILE = Title("the file, relative to the case")
_STRAIN = Number(STRAIN, "engineering strains, which may end early", at_least=-1e9, at_most=1e9)
_STRESS = Number(STRESS, "engineering stresses", at_least=-1e15, at_most=1e15)


def _size(description: str) -> Number:
    return Number(LENGTH, description, at_least=0.01, at_most=5000, typical=(1, 300))


# The keys that say how to read an export. Each is also an option of the command.
READING_KEYS: Mapping[str, Key] = {
    "diameter": _size("diameter of a round specimen"),
    "width": _size("width of a flat specimen"),
    "thickness": _size("thickness of a flat specimen"),
    "area": Number(AREA, "original cross-section", at_least=1e-3, at_most=1e5, typical=(1, 1000)),
    "gauge_length": Number(
        LENGTH, "length over which the extension is measured", at_least=0.3, at_most=5000, typical=(10, 300)
    ),
    "stress_offset": Number(STRESS, "stress that is read at no load", at_least=-1000, at_most=1000),
    "slips": Choice("what to do with a step of strain in the elastic range", ["splice", "keep"]),
    "stress_column": Title("name or number of the column of stress"),
    "force_column": Title("name or number of the column of force"),
    "strain_column": Title("name or number of the column of strain"),
    "extension_column": Title("name or number of the column of extension"),
    "stress_unit": Title("unit of the stress: MPa, ksi, psi, Pa, ..."),
    "force_unit": Title("unit of the force: N, kN, lbf, kip, kgf"),
    "strain_unit": Title("unit of the strain: fraction, percent or microstrain"),
    "extension_unit": Title("unit of the extension: mm, um, in, ..."),
    "measure": Choice("whether the columns are engineering or true values", ["engineering", "true"]),
    "tension": Choice("the sign that the file gives to tension", ["positive", "negative"]),
    "specimen": Count("which of several tests, or tables of a card, in the file, from 1", at_least=1, at_most=10_000),
    "sheet": Title("name or number of a workbook's sheet"),
    "separator": Choice("what stands between the cells", list(_SEPARATORS)),
    "decimal": Choice("the decimal mark", list(_DECIMALS)),
    "encoding": Title("encoding of a text file, such as cp1250"),
}
# Those that no flow curve uses, and those that a card does not use either.
_TEST_KEYS = ("area", "gauge_length", "stress_offset", "slips", "force_unit", "extension_unit", "tension")
_TABLE_KEYS = ("stress_column", "force_column", "strain_column", "extension_column", "strain_unit", "measure")


def _without_name(message: str, path: Path) -> str:
    return message.removeprefix(f"{path.name}: ").removeprefix(f"{path.name}, ")


class FromFile(Table):
    """A table whose numbers may come from a file. The stored case keeps what was said on reading it."""

    SUPPLIED_ELSEWHERE = True
    source: Annotated[str, Title("where the data come from")] | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    warning_codes: tuple[str, ...] = ()

    @classmethod
    @abstractmethod
    def read(cls, path: Path, given: dict[str, Any], log: Log) -> dict[str, Any]:
        """The fields that the file supplies."""

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        given = super().prepare(given, folder)
        keys = {name: parse_key(name, key, given[name]) for name, key in cls.OTHER_KEYS.items() if name in given}
        own = {name: value for name, value in given.items() if name not in keys}
        if "file" not in keys:
            if keys:
                raise BadKeyError(next(iter(keys)), "says how to read a file, and no file is named; remove it")
            return own
        path, log = folder / keys["file"].replace("\\", "/"), Log()
        try:
            data = cls.read(path, own | keys, log)
        except BadKeyError:
            raise
        except CaseError as error:
            raise BadKeyError("file", _without_name(str(error), path)) from None
        notes = [_without_name(note, path) for note in log.notes]
        said = {"notes": notes, "warnings": log.warnings, "warning_codes": [warning.code for warning in log.warnings]}
        return {"source": path.name} | own | data | said

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        if key == "file" and "file" not in data:  # it replaces the numbers of a stored case
            return {key: value}
        return super().override(data, key, value)


class Measurement(FromFile):
    """A tensile test or a tension-compression record, as engineering values, or a flow curve: a file, or lists."""

    OTHER_KEYS = {"file": _FILE, **READING_KEYS}
    ALTERNATIVES = (
        ("file", "stress"),
        ("file", "strain"),
        ("area", "diameter", "width"),
        ("area", "diameter", "thickness"),
        ("stress_column", "force_column"),
        ("strain_column", "extension_column"),
    )
    ALTERNATIVES_REQUIRED = False

    kind: Annotated[str, KIND] = "tensile"
    strain: Annotated[tuple[float, ...], Numbers(_STRAIN, shortest=1, longest=MAX_POINTS)]
    stress: Annotated[tuple[float, ...], Numbers(_STRESS, shortest=1, longest=MAX_POINTS)]
    # Those of a card. The ones under [material] go before them.
    youngs_modulus: Annotated[float, YOUNGS_MODULUS] | None = None
    poisson_ratio: Annotated[float, POISSON_RATIO] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        prepared = super().prepare(given, folder)
        if not prepared.keys() & {"strain", "stress"}:
            raise BadKeyError("file", "is missing; name the test's export, or give the lists strain and stress")
        return prepared

    @classmethod
    def read(cls, path: Path, given: dict[str, Any], log: Log) -> dict[str, Any]:
        if ("width" in given) != ("thickness" in given):
            raise BadKeyError("thickness" if "width" in given else "width", "is missing; give both width and thickness")
        if "diameter" in given:
            given["area"] = math.pi / 4 * given["diameter"] ** 2
        elif "width" in given:
            given["area"] = given["width"] * given["thickness"]
        if "kind" in given:
            given["kind"] = parse_key("kind", KIND, given["kind"])
        marks = _SEPARATORS.get(given.get("separator", "")), _DECIMALS.get(given.get("decimal", ""))
        dialect = Dialect(given.get("encoding"), *marks, given.get("sheet"))
        record = read_export(path, dialect, Hints(**{key.name: given.get(key.name) for key in fields(Hints)}), log)
        if given.get("kind", record.kind) != record.kind:
            raise CaseError(f"is a material card, and no {given['kind']} test; give it under [test], with no kind")
        if record.kind == "flow":
            for key in _TEST_KEYS + (_TABLE_KEYS if record.youngs_modulus else ()):
                if key in given:
                    log.warn("unused-option", f"{option(key)} has no bearing on this flow curve; leave it out")
        check_measure(record, log)
        return {
            "kind": record.kind,
            "youngs_modulus": record.youngs_modulus,
            "poisson_ratio": record.poisson_ratio,
            "strain": rounded(np.clip(record.strain, _STRAIN.at_least, _STRAIN.at_most), 9),
            "stress": rounded(record.stress, 9),
        }

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        strains, stresses = len(self.strain), len(self.stress)
        if strains > stresses or (self.kind == "flow" and strains < stresses):
            raise BadKeyError("strain", f"has {strains} entries, and stress has {stresses}; give as many of each")
        if self.kind != "flow":
            for key, fewest in (("strain", _FEWEST_STRAINS), ("stress", FEWEST_ROWS)):
                if len(getattr(self, key)) < fewest:
                    raise BadKeyError(key, f"has too few entries for a test; give at least {fewest}")
            for key in ("youngs_modulus", "poisson_ratio"):
                if getattr(self, key) is not None:
                    raise BadKeyError(key, "is no part of a test; move it under [material]")
        return self

    def record(self) -> Record:
        return Record(np.array(self.strain), np.array(self.stress), self.kind)


class CyclicMeasurement(Measurement):
    """A tension-compression record, for the reverse rule."""

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if given.get("kind", "cyclic") != "cyclic":
            raise BadKeyError("kind", "must be cyclic here; a tensile test goes under [test]")
        try:
            return super().prepare(given | {"kind": "cyclic"}, folder)
        except BadKeyError as error:  # the command's options belong to [test]
            problem = re.sub(r"--([a-z-]+)", lambda found: "cyclic." + found[1].replace("-", "_"), error.problem)
            raise BadKeyError(error.key, problem) from None


def _each_test(item: Number) -> Numbers:
    return Numbers(item, longest=MAX_REVERSE_TESTS)


class ReverseTests(FromFile):
    """Tension-compression tests, one for each prestrain: a file of three columns, or three lists."""

    OTHER_KEYS = {"file": _FILE, "stress_unit": READING_KEYS["stress_unit"], "strain_unit": READING_KEYS["strain_unit"]}
    ALTERNATIVES = (("file", "prestrain"), ("file", "peak_stress"), ("file", "reverse_proof_stress"))

    prestrain: Annotated[tuple[float, ...], _each_test(Number(STRAIN, "plastic prestrains", above=0, at_most=0.3))]
    peak_stress: Annotated[tuple[float, ...], _each_test(strength_key("engineering stresses reached"))]
    reverse_proof_stress: Annotated[
        tuple[float, ...], _each_test(Number(STRESS, "reverse 0.2 % proof stresses", at_least=-10_000, at_most=10_000))
    ]

    @classmethod
    def read(cls, path: Path, given: dict[str, Any], log: Log) -> dict[str, Any]:
        columns = read_reverse_table(path, {kind: given.get(f"{kind}_unit") for kind in ("stress", "strain")}, log)
        return {name: rounded(values, 12) for name, values in columns.items()}

    @model_validator(mode="after")
    def _rows_agree(self) -> Self:
        for name in ("peak_stress", "reverse_proof_stress"):
            if len(getattr(self, name)) != len(self.prestrain):
                raise BadKeyError(name, f"must have {len(self.prestrain)} entries, as prestrain has")
        if min(self.reverse_proof_stress) <= 0 <= max(self.reverse_proof_stress):
            raise BadKeyError(
                "reverse_proof_stress", "has a zero or both signs; give each compressive stress the same sign"
            )
        if np.median(np.abs(self.reverse_proof_stress) / np.array(self.peak_stress)) > 1.1:
            raise BadKeyError("reverse_proof_stress", "is well above peak_stress; check whether the two are swapped")
        return self
