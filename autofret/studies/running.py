"""Running a study: from its checked input, through the blocks of rows, to its result and its files."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from autofret import registry
from autofret.cautions import Caution
from autofret.errors import CaseError
from autofret.output.document import encoded, to_document
from autofret.output.files import Content, write_files, writing_to
from autofret.result import Columns, Result, Summary
from autofret.running.requirements import at_work
from autofret.running.single import bare_numbers
from autofret.studies.cluster import join_cluster
from autofret.studies.column_store import ColumnStore
from autofret.studies.design import Design
from autofret.studies.failure import refuse_without_life
from autofret.studies.inputs import Inputs, Source, read_inputs
from autofret.studies.journal import Journal
from autofret.studies.layout import find_layout
from autofret.studies.plan import StudyCase, plain
from autofret.studies.rows import Job
from autofret.studies.summary import StudySummary, summarise
from autofret.studies.workers import Workers, start_workers

Progress = Callable[[int, int], None]  # gets the number of finished rows, and of all


class Study:
    """A study whose input is checked and whose columns are known."""

    def __init__(self, inputs: Inputs) -> None:
        self.plan, calculator = inputs.plan, registry.calculator(inputs.plan.command)
        self.design = Design(calculator.case, self.plan)
        self.layout = layout = find_layout(inputs, self.design)
        refuse_without_life(self.plan, layout)
        varied = {key.partition(".")[0] for key in (*self.plan.cases, *self.plan.vary)}
        tables = {name: table for name, table in plain(layout.example).items() if name not in varied}
        tables = {name: table for name, table in inputs.tables.items() if name in varied or name in tables} | tables
        title = None if "title" in varied else layout.example.title
        self.case = StudyCase.model_construct(title=title, output=layout.example.output, tables=tables, study=self.plan)
        self.notes = [*bare_numbers(layout.example.output.bare_numbers), *self.design.notes]
        unused = varied.intersection(*(one.ignores for one in at_work(self.plan.command, layout.example)))
        if "measured" in plain(layout.example):  # which belongs to the pressure that was applied
            unused.discard("autofrettage")
        for name in sorted(unused):
            words = f"{self.plan.command} does not use [{name}], so varying it changes nothing; see --command"
            self.notes.append(Caution("unused-tables", words))
        self.is_quick = calculator.run_many is not None and not self.plan.thorough
        if self.is_quick and plain(layout.example).get("solver", {}).get("elements"):
            words = "solver.elements is given, and no row is checked for too coarse a mesh; add --thorough"
            self.notes.append(Caution("unchecked-mesh", words))
        names = [quantity.name for quantity in layout.results]
        self.job = Job(inputs._replace(tables=tables), self.design.variables, names, layout.example)

    def workers(
        self, jobs: int | None, executor: Executor | None = None, cluster: str | None = None
    ) -> contextlib.AbstractContextManager[Workers]:
        """Those to give to `run`. No more processes are started than there are blocks of rows."""
        if cluster is None:
            return start_workers(jobs, executor, len(range(0, self.design.size, self.job.block_rows)))
        if jobs is not None or executor is not None:
            rival = "--jobs" if executor is None else "executor"
            raise CaseError(f"--cluster uses all the workers that its scheduler has; leave out {rival}")
        for name in self.job.builder.varied:
            if self.job.builder.reads_file(name, self.job.settings(self.design.listed())):
                raise CaseError(
                    f"--cluster: [{name}] would be read from a file in each row, and the workers do not see your "
                    f"files; vary {name}.file without the keys that choose or read the file, or use --jobs"
                )
        return join_cluster(cluster)

    @contextlib.contextmanager
    def run(
        self,
        stem: Path | None = None,
        *,
        resume: bool = False,
        workers: Workers | None = None,
        progress: Progress = lambda done, total: None,
        notify: Callable[[str], None] = lambda message: None,
    ) -> Iterator[Finished]:
        """Solve every row, into `<stem>.partial.csv` or a temporary file. That stays until the `with` block is done."""
        if resume and stem is None:
            raise CaseError("--resume needs the folder that holds the unfinished table; give it with --out")
        size, step = self.design.size, self.job.block_rows
        with contextlib.ExitStack() as stack:
            with writing_to("a temporary folder"):
                stem = stem or Path(stack.enter_context(tempfile.TemporaryDirectory()), "study")
            journal = Journal(stem, self._identity(), self.layout.header)
            with writing_to(journal.path):
                stack.enter_context(journal.opened(resume, step, notify))
                table = stack.enter_context(journal.path.open(encoding="utf-8", newline=""))
            temporary = f"a temporary file in {stem.parent}"
            with writing_to(temporary):
                scratch = stack.enter_context(tempfile.TemporaryFile(dir=stem.parent))
                store = ColumnStore(table, self.layout, size, scratch)
                store.catch_up(journal.rows)
            starts = range(journal.rows, size, step)
            tasks = (self.design.values(np.arange(start, min(start + step, size))) for start in starts)
            progress(journal.rows, size)
            with contextlib.closing((workers or Workers()).in_order(self.job, tasks)) as blocks:
                for lines in blocks:
                    with writing_to(journal.path):
                        journal.append(lines)
                    with writing_to(temporary):
                        store.catch_up(journal.rows)
                    progress(journal.rows, size)
            with writing_to(temporary):
                summary, warnings = summarise(store, self.layout, self.design.samples, self.plan.failure_before)
            yield Finished(self, journal, store, summary, (*self.notes, *store.counts.warnings(), *warnings))

    def _identity(self) -> dict[str, Any]:
        document = to_document(Result("study", self.case, Summary((), {})))
        return {key: document[key] for key in ("format", "command", "version", "case")}


class Finished(NamedTuple):
    """A study with all its rows. Its files are made piece by piece, whatever their size."""

    study: Study
    journal: Journal
    store: ColumnStore
    summary: StudySummary
    warnings: tuple[Caution, ...]

    def files(self, stem: Path) -> dict[Path, Iterable[bytes]]:
        return {Path(f"{stem}.csv"): self.journal.chunks(), Path(f"{stem}.json"): self.json_chunks()}

    def save(self, files: Mapping[Path, Content]) -> None:
        """Write files. From then on the unfinished table is not needed, whatever happens."""
        write_files(files)
        self.journal.is_saved = True

    def json_chunks(self) -> Iterator[bytes]:
        names = self.store.quantities
        document = to_document(self._result({name: [] for name in names}))
        return encoded(document | {"table": {name: partial(self.store.as_written, name) for name in names}})

    def result(self) -> Result[StudyCase, StudySummary]:
        """With the whole table in memory."""
        return self._result({name: self.store.array(name) for name in self.store.quantities})

    def _result(self, columns: Mapping[str, Any]) -> Result[StudyCase, StudySummary]:
        table = Columns(self.store.quantities.values(), columns)
        return Result("study", self.study.case, self.summary, {"table": table}, self.warnings)


def study(
    case: Source,
    vary: Mapping[str, Any] | None = None,
    *,
    cases: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    command: str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    correlate: Mapping[str, float] | Mapping[tuple[str, ...], float] | Mapping[tuple[str, str], float] | None = None,
    failure_before: float | Sequence[float] | None = None,
    thorough: bool | None = None,
    settings: Mapping[str, object] | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    cluster: str | None = None,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    progress: Progress = lambda done, total: None,
) -> Result[StudyCase, StudySummary]:
    """Run `command`, by default `unload`, over variations of a case, which may be a file or a mapping as well.

    `vary` maps dotted keys to lists, or to text as for `--vary`. `cases` is a file, or maps keys to columns.
    `correlate` maps pairs of random keys, as tuples or as "A,B", to the correlation of their normal scores.
    `failure_before` is a count of cycles, or several, for the summary's `failure_probability`.
    The result's `table` has a row a case, with its `status`. With `out`, the files are written to that folder too.
    `jobs` is the number of processes, 0 for one a core; with an `executor`, it is the number of workers to keep busy.
    `cluster`, in place of both, is the address of a Dask scheduler; it needs the `dask` extra.
    A script that uses several processes must call this under `if __name__ == "__main__":`.
    """
    options = {"vary": vary, "cases": cases, "command": command, "samples": samples, "seed": seed, "thorough": thorough}
    scatter = {"correlate": correlate, "failure_before": failure_before}
    prepared = Study(read_inputs(case, options | scatter, settings or {}))
    stem = None if out is None else Path(out, stem_name(case))
    with (
        prepared.workers(jobs, executor, cluster) as workers,
        prepared.run(stem, resume=resume, workers=workers, progress=progress) as finished,
    ):
        if stem:
            finished.save(finished.files(stem))
        return finished.result()


def stem_name(case: Source) -> str:
    """The name of a study's files, without their endings."""
    return (Path(case).stem.removesuffix(".study") if isinstance(case, str | os.PathLike) else "case") + ".study"
