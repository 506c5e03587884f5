"""The three shipped tables: their grids, the model behind a row, and their text."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np

from autofret.errors import CaseError
from autofret.numerics import Array
from scripts.crack_tables import long_crack, surface_flaw
from scripts.crack_tables.wall import Wall

FOLDER = Path(__file__).resolve().parents[2] / "autofret" / "cracks"

Geometry: TypeAlias = tuple[str, ...]  # the first cells of a row, as they are written: one for each axis of the grid


@dataclass(frozen=True, eq=False)
class Table:
    path: Path  # of the shipped file
    grid: Mapping[str, Sequence[str]]  # each axis with its values; the last varies fastest
    columns: Sequence[str]  # of the coefficients
    decimals: int
    tolerance: float  # how far rounding alone may move a coefficient, from one machine or library to the next
    model: Callable[..., Array]  # from the cells of a geometry to its coefficients

    def geometries(self, only: Mapping[str, Collection[str]] | None = None) -> list[Geometry]:
        """The rows in their order: all of them, or those with `only` the given values on some axes."""
        only = only or {}
        axes = ([value for value in values if value in only.get(axis, values)] for axis, values in self.grid.items())
        return list(itertools.product(*axes))

    def header(self) -> list[str]:
        """The shipped file's comments, which are edited there and nowhere else, and the names of the columns."""
        comments = [line for line in self._shipped_lines() if line.startswith("#")]
        return [*comments, ",".join([*self.grid, *self.columns])]

    def line(self, geometry: Geometry, coefficients: Array) -> str:
        return ",".join([*geometry, *(f"{value:.{self.decimals}f}" for value in coefficients)])

    def shipped_rows(self) -> dict[Geometry, Array]:
        rows = [line.split(",") for line in self._shipped_lines() if not line.startswith("#")][1:]
        axes = len(self.grid)
        return {tuple(cells[:axes]): np.array(cells[axes:], dtype=float) for cells in rows}

    def _shipped_lines(self) -> list[str]:
        if not self.path.is_file():
            raise CaseError(f"{self.path} is missing, and the header comes from it; restore it from git")
        return self.path.read_text(encoding="ascii").splitlines()


def _long_crack_row(side: str, wall_ratio: str, a_over_t: str) -> Array:
    if float(a_over_t) == 0:
        return long_crack.half_plane_coefficients()
    return long_crack.influence_coefficients(Wall.of_tube(side, float(wall_ratio)), float(a_over_t))


def _surface_flaw_row(side: str, wall_ratio: str, a_over_c: str, a_over_t: str) -> Array:
    if float(a_over_t) == 0:
        return surface_flaw.half_space_coefficients(float(a_over_c)).ravel()
    wall = Wall.of_tube(side, float(wall_ratio))
    return surface_flaw.influence_coefficients(wall, float(a_over_t), float(a_over_c)).ravel()


def _axis(*values: float) -> list[str]:
    return [f"{value:g}" for value in values]


def _long_crack_table(side: str) -> Table:
    return Table(
        path=FOLDER / f"{side}-crack-k.csv",
        grid={
            "wall_ratio": _axis(1.1, 1.125, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5),
            "a_over_t": _axis(0, 0.01, 0.025, 0.05, 0.075, *np.linspace(0.1, 0.7, 13), 0.725, 0.75, 0.775, 0.8),
        },
        columns=[f"G{power}" for power in long_crack.POWERS],
        decimals=8,
        tolerance=5e-5,  # a deep crack in a thin ring is nearly a hinge, and rounding moves its G0 by up to 2e-5
        model=partial(_long_crack_row, side),
    )


TABLES = {
    "bore": _long_crack_table("bore"),
    "outer": _long_crack_table("outer"),
    "surface": Table(
        path=FOLDER / "surface-flaw-k.csv",
        grid={
            "side": ["bore", "outer"],
            "wall_ratio": _axis(1.1, 1.2, 1.5, 2, 3, 5),
            "a_over_c": _axis(1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 1.5, 2),
            "a_over_t": _axis(0, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8),
        },
        columns=[f"G{power}_{point}" for point in ("deepest", "surface") for power in surface_flaw.POWERS],
        decimals=7,
        tolerance=1e-6,
        model=_surface_flaw_row,
    ),
}
