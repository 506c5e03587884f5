"""The table `[residual_stress]`: a measured profile, as lists or from a file."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from autofret.case.table import Table, Title, check_keys, parse_key
from autofret.cautions import Caution, with_codes
from autofret.errors import BadKeyError, CaseError
from autofret.keys import Number, Numbers
from autofret.numerics import Array
from autofret.tables import read_table
from autofret.units import LENGTH, STRESS

MOST_POINTS = 100_001  # as many as a profile of `unload` may have
_FILE = Title("a CSV file or a workbook with the columns radius (or depth) and hoop_stress, relative to this file")
_RADIUS = Number(LENGTH, "rising radii, from the bore", above=0, at_most=1e6)
_DEPTH = Number(LENGTH, "rising distances from the finished bore, in place of radius", at_least=0, at_most=1e6)
_STRESS = Number(STRESS, "residual hoop stress at each point", at_least=-10_000, at_most=10_000)
_PLACES = ("radius", "depth")
_COLUMNS = ((_PLACES, LENGTH), (("residual_hoop_stress", "hoop_stress"), STRESS))


class ResidualStress(Table):
    """The residual hoop stress of the finished, uncracked tube, as points that are joined by straight lines."""

    ALTERNATIVES = (_PLACES,)
    ALTERNATIVES_REQUIRED = False
    SUPPLIED_ELSEWHERE = True
    OTHER_KEYS = {"file": _FILE}

    radius: Annotated[tuple[float, ...], Numbers(_RADIUS, shortest=2, longest=MOST_POINTS)] | None = None
    depth: Annotated[tuple[float, ...], Numbers(_DEPTH, shortest=2, longest=MOST_POINTS)] | None = None
    hoop_stress: Annotated[tuple[float, ...], Numbers(_STRESS, shortest=2, longest=MOST_POINTS)]
    # What was said on reading the file, which the stored case keeps.
    warnings: tuple[str, ...] | None = None
    warning_codes: tuple[str, ...] | None = None

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        if "file" not in super().prepare(given, folder):
            check_keys(given, cls.model_fields, cls.ALTERNATIVES)
            return given
        if len(given) > 1:
            raise BadKeyError("file", "is given together with radius, depth or hoop_stress; keep the file or the lists")
        path = folder / parse_key("file", _FILE, given["file"]).replace("\\", "/")
        try:
            return _read_columns(path)
        except CaseError as error:
            raise BadKeyError("file", str(error)) from None

    @classmethod
    def override(cls, data: Any, key: str, value: object) -> dict[str, Any]:
        return super().override({name: data[name] for name in data if "file" not in (name, key)}, key, value)

    @property
    def places(self) -> tuple[str, tuple[float, ...]]:
        """The key that says where the points lie, and its values."""
        return ("radius", self.radius) if self.radius else ("depth", self.depth or ())

    def cautions(self) -> list[Caution]:
        """The warnings about the file."""
        return with_codes(self.warnings or (), self.warning_codes or ())

    def radii(self, inner: float) -> Array:
        """Of the points, in a tube with this bore."""
        return np.array(self.radius) if self.radius else inner + np.array(self.depth)

    @model_validator(mode="after")
    def _paired(self) -> Self:
        key, places = self.places
        if len(places) != len(self.hoop_stress):
            counts = f"has {len(self.hoop_stress)} values for {len(places)} {'radii' if self.radius else 'depths'}"
            raise BadKeyError("hoop_stress", f"{counts}; give one for each {key}")
        for place, (before, after) in enumerate(pairwise(places), 2):
            if after - before <= 1e-11 * after:
                raise BadKeyError(
                    key,
                    f"must increase, but entry {place}, {after:g} mm, follows {before:g} mm; sort the points from "
                    "the bore outwards, and give a step in the stress two points close together",
                )
        return self


def _read_columns(path: Path) -> dict[str, list[Any]]:
    """A heading may end in its unit, as those of `unload` do: radius_in, residual_hoop_stress_ksi."""
    table = read_table(path)
    columns = {column.name.lower().replace(" ", "_"): column for column in table.columns}
    found: dict[str, list[Any]] = {}
    if table.warnings:
        found = {"warnings": list(table.warnings), "warning_codes": [warning.code for warning in table.warnings]}
    for names, kind in _COLUMNS:
        headings = {
            f"{name}_{unit}".rstrip("_").lower(): (name, unit) for name in names for unit in ("", *kind.factors)
        }
        heading = next((heading for heading in headings if heading in columns), None)
        if heading is None:
            raise CaseError(f"{path.name} has no column named {' or '.join(names)}; name the columns in its first row")
        (name, unit), values = headings[heading], columns[heading].values()
        amounts = [f"{value!r} {unit}" if unit and isinstance(value, float) else value for value in values]
        found[name.removeprefix("residual_")] = amounts
    return found
