"""Compute a table of stress intensities by finite elements, and print each row. Only --out writes a file."""

from __future__ import annotations

import argparse
import math
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from autofret.errors import AutofretError, NoSolutionError, OutputError
from autofret.numerics import Array
from autofret.output.files import write_files
from scripts.crack_tables.tables import TABLES, Geometry, Table


def main(argv: Sequence[str]) -> int:
    """The exit code is 1 if --compare finds a difference beyond rounding, and that of the error if there is one."""
    arguments = _parser().parse_args(argv)
    table = TABLES[arguments.table]
    geometries = table.geometries({axis: getattr(arguments, axis) for axis in table.grid})
    try:
        header = table.header()
        if arguments.out:
            _protect_shipped_tables(arguments.out, table, geometries)
        rows = _compute(table, geometries)
        agrees = _compare(table, rows) if arguments.compare else True
        if arguments.out:
            lines = [*header, *(table.line(geometry, row) for geometry, row in rows.items())]
            write_files({arguments.out: "\n".join(lines) + "\n"})  # whole or not at all
    except AutofretError as error:
        print(f"error: {error}", file=sys.stderr)
        return error.exit_code
    return 0 if agrees else 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m scripts.crack_tables", description=__doc__)
    commands = parser.add_subparsers(dest="table", required=True)
    for name, table in TABLES.items():
        command = commands.add_parser(name, help=table.path.name, description=__doc__)
        command.add_argument("--out", type=Path, metavar="FILE", help="write the table here once every row is done")
        command.add_argument(
            "--compare",
            action="store_true",
            help=f"compare with the shipped table, and exit with 1 if they differ by over {table.tolerance:g}",
        )
        for axis, values in table.grid.items():
            command.add_argument(
                "--" + axis.replace("_", "-"),
                nargs="+",
                choices=values,
                default=values,
                metavar="VALUE",
                help=f"only the rows with these, of {', '.join(values)}",
            )
    return parser


def _protect_shipped_tables(out: Path, table: Table, geometries: Sequence[Geometry]) -> None:
    """A shipped file may be replaced only by the whole of its own table."""
    for name, shipped in TABLES.items():
        is_target = os.path.exists(out) and shipped.path.exists() and out.samefile(shipped.path)
        if is_target and (shipped is not table or geometries != table.geometries()):
            raise OutputError(f"{out} ships with autofret and must hold every row of '{name}'; choose another --out")


def _compute(table: Table, geometries: Sequence[Geometry]) -> dict[Geometry, Array]:
    rows = {}
    for geometry in geometries:
        rows[geometry] = row = table.model(*geometry)
        print(table.line(geometry, row), flush=True)
        if not np.isfinite(row).all():
            raise NoSolutionError(f"the model has no answer for the row {','.join(geometry)}, so nothing was written")
    return rows


def _compare(table: Table, rows: Mapping[Geometry, Array]) -> bool:
    """Print how `rows` differ from the shipped ones, and say whether they agree. A missing row differs infinitely."""
    shipped = table.shipped_rows()
    differences = {
        ",".join(geometry): float(np.abs(row.round(table.decimals) - shipped.get(geometry, math.inf)).max())
        for geometry, row in rows.items()
    }
    beyond = [name for name, difference in differences.items() if not difference <= table.tolerance]
    for name in beyond:
        print(f"row {name} differs by {differences[name]:.1e}")
    worst = max(differences, key=differences.__getitem__)
    print(
        f"{len(rows) - len(beyond)} of {len(rows)} rows are within {table.tolerance:g} of {table.path.name}; "
        f"the largest difference is {differences[worst]:.1e}, in row {worst}"
    )
    return not beyond
