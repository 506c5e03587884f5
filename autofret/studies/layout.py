"""The columns of a study's table. They are found before the first row is written, by solving a few rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from autofret import registry
from autofret.calculator import merged
from autofret.case.base import BaseCase, output_system
from autofret.errors import AutofretError, CaseError, NoSolutionError
from autofret.numerics import Rows
from autofret.output.delimited import cell, heading
from autofret.result import Quantity
from autofret.running.requirements import with_checked_bounds
from autofret.studies.design import Design, Family
from autofret.studies.inputs import Inputs
from autofret.studies.rows import Job
from autofret.units import TEXT, System, in_units

NOTES = tuple(Quantity(name, TEXT, name) for name in ("status", "warnings", "warning_codes"))
_SPREAD = 16  # rows from all over a family that are tried before going through the whole of it


class Layout(NamedTuple):
    """`example` is the case of a row that has a solution, and `example_row` is that row, from 0."""

    inputs: Sequence[Quantity]
    results: Sequence[Quantity]
    example: BaseCase
    example_row: int

    @property
    def system(self) -> System:
        return self.example.output.units

    @property
    def columns(self) -> list[Quantity]:
        return [*self.inputs, *self.results, *NOTES]

    @property
    def header(self) -> bytes:
        line = ",".join(cell(heading(quantity, self.system)) for quantity in self.columns)
        return f"{line}\n".encode(errors="replace")


def find_layout(inputs: Inputs, design: Design) -> Layout:
    """Raises `CaseError` for a fault that all rows share, and the first row's error if none has a solution."""
    job = Job(inputs, design.variables)
    first = design.values(np.zeros(1, dtype=np.intp))
    job.builder.refuse_faulty_base([column[0] for column in job.settings(first)])
    results: list[Quantity] = []
    example: tuple[BaseCase, int] | None = None
    unsolvable: tuple[int, AutofretError] | None = None
    searches = [_tries(family, job.block_rows) for family in design.families()]
    calculator = registry.calculator(inputs.plan.command)
    if calculator.block_rows or not calculator.run_many:  # the others give the same columns whatever the words
        searches += [_tries(family, 0) for family in design.word_families()]
    for search in searches:
        for rows in search:
            cases, summaries = job.solve(design.values(rows))
            for row, case, error in zip(rows.tolist(), cases, summaries.errors, strict=True):
                if error is None and isinstance(case, BaseCase):
                    example = example or (with_checked_bounds(inputs.plan.command, case), row)
                elif isinstance(error, NoSolutionError):
                    unsolvable = unsolvable or (row, error)
            if None in summaries.errors:
                results = merged(results, summaries.quantities)
                break
    if example is None:
        row, fault = unsolvable or (0, job.solve(first)[1].errors[0])
        words = in_units(f"no row has a result; row {row + 1}: {fault}", output_system(inputs.tables))
        raise (NoSolutionError if unsolvable else CaseError)(words)
    results = [_relabelled(quantity) for quantity in results if quantity.name not in (note.name for note in NOTES)]
    return Layout(_input_columns(design, [*results, *NOTES], example[0].output.units), results, *example)


def _relabelled(quantity: Quantity) -> Quantity:
    """Without its section, a label may need the rest of its name, as "pressure" does for `best_pressure`."""
    words = quantity.name.replace("_", " ")
    is_short = words.endswith(f" {quantity.label}")
    return Quantity(quantity.name, quantity.kind, words, quantity.absent) if is_short else quantity


def _tries(family: Family, block_rows: int) -> Iterator[Rows]:
    """Single rows from all over a family and then, unless `block_rows` is 0, all of it in blocks."""
    for member in np.unique(np.linspace(0, family.size - 1, _SPREAD).astype(np.intp)):
        yield family.rows(np.array([member]))
    if block_rows and family.size > _SPREAD:
        for start in range(0, family.size, block_rows):
            yield family.rows(np.arange(start, min(start + block_rows, family.size)))


def _input_columns(design: Design, outputs: Sequence[Quantity], system: System) -> list[Quantity]:
    """The varied keys and the labels. A label gives way to any other column of its name."""
    others = [*outputs, *(varied.quantity for varied in design.variables if not varied.is_label)]
    taken = {name for quantity in others for name in (quantity.name, heading(quantity, system))}
    columns = []
    for varied in design.variables:
        name = " ".join(varied.key.split())
        while varied.is_label and name in taken:
            name = f"label_{name}"
        taken.add(name)
        columns.append(Quantity(name, varied.quantity.kind, name))
    return columns
