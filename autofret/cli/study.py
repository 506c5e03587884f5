"""The `study` command."""

import contextlib
import os
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from autofret.case.settings import parse_settings, rival_settings
from autofret.cli import options, study_text
from autofret.cli.verdict import conclude
from autofret.cli.writing import Pictures, blamed_on, show_summary, spare_input
from autofret.errors import AutofretError, CaseError
from autofret.output.console import tell
from autofret.output.terminal import progress
from autofret.studies.figures import View, choose_view, figures
from autofret.studies.inputs import read_inputs
from autofret.studies.running import Finished, Study, stem_name


def _option(panel: str, names: str, metavar: str | None, help: str) -> Any:
    return typer.Option(*names.split(), metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


_ROWS, _TABLE, _RUN, _FIGURE = "What to vary", "Reading a table of cases", "Running", "Figures"
_VARY = (
    "`A,B,C`, `START:STOP:COUNT`, `normal(MEAN,SD)`, `lognormal(MEAN,SD)`, `uniform(LOW,HIGH)` or "
    "`weibull(shape=K,scale=S)`; truncate with `min=` and `max=`. Repeatable."
)
_CORRELATE = "Random keys that move together; R is the correlation of their normal scores. Repeatable."
_FAILURE = "Give the probability of failing before this count of cycles. Repeatable."
_COMMAND = "The calculator; by default unload, unless the case is of another."
_JOBS = "Processes; by default 1, and 0 for all cores."
_CLUSTER = "Run on all the workers of this Dask scheduler, on a trusted network."


def study(
    case: options.CaseFile,
    vary: Annotated[list[str] | None, _option(_ROWS, "--vary", "KEY=VALUES", _VARY)] = None,
    cases: Annotated[
        Path | None, _option(_ROWS, "--cases", "TABLE", "CSV or workbook, a row a case, headed by keys.")
    ] = None,
    samples: Annotated[str | None, _option(_ROWS, "--samples", "COUNT", "Random samples; by default 1000.")] = None,
    seed: Annotated[str | None, _option(_ROWS, "--seed", "NUMBER", "Of the random samples; by default 0.")] = None,
    correlate: Annotated[list[str] | None, _option(_ROWS, "--correlate", "KEY,KEY=R", _CORRELATE)] = None,
    failure_before: Annotated[list[str] | None, _option(_RUN, "--failure-before", "CYCLES", _FAILURE)] = None,
    command: Annotated[str | None, _option(_RUN, "--command --calculator", "NAME", _COMMAND)] = None,
    thorough: Annotated[
        bool, _option(_RUN, "--thorough", None, "Add the burst pressure and the mesh error; slower.")
    ] = False,
    jobs: Annotated[int | None, _option(_RUN, "--jobs -j", "COUNT", _JOBS)] = None,
    cluster: Annotated[str | None, _option(_RUN, "--cluster", "ADDRESS", _CLUSTER)] = None,
    resume: Annotated[bool, _option(_RUN, "--resume", None, "Complete an interrupted study.")] = False,
    decimal: Annotated[str | None, _option(_TABLE, "--decimal", "MARK", "point or comma.")] = None,
    separator: Annotated[str | None, _option(_TABLE, "--separator", "MARK", "One character.")] = None,
    encoding: Annotated[str | None, _option(_TABLE, "--encoding", "NAME", "As in cp1251.")] = None,
    sheet: Annotated[str | None, _option(_TABLE, "--sheet", "NAME", "Of a workbook.")] = None,
    x: Annotated[list[str] | None, _option(_FIGURE, "--x", "KEY", "Along the axis; a second gives curves.")] = None,
    y: Annotated[list[str] | None, _option(_FIGURE, "--y", "RESULT", "A result to show; up to four.")] = None,
    settings: options.Settings = None,
    out: options.Out = None,
    json: options.Json = False,
    plot: options.Plot = None,
    report: options.Report = None,
    strict: options.Strict = False,
    quiet: options.Quiet = False,
) -> None:
    stem = (out or options.DEFAULT_FOLDER) / stem_name(case)
    pictures = Pictures(plot, report, stem)
    keeps_files = bool(out) or not json
    for given in (case, cases):
        spare_input(given, [Path(f"{stem}.{end}") for end in ("csv", "partial.csv", "json") if keeps_files])
    rows = {"vary": _parse_vary(vary or []), "cases": cases, "samples": samples, "seed": seed}
    dialect = {"decimal": decimal, "separator": separator, "encoding": encoding, "sheet": sheet}
    scatter = {"correlate": _parse_correlate(correlate or []), "failure_before": failure_before or None}
    plan = {"command": command, "thorough": thorough or None, **rows, **scatter, **dialect}
    overrides = parse_settings(settings or [])
    with progress("preparing", not quiet), blamed_on(case):
        prepared = Study(read_inputs(case, plan, overrides, typed=True))
    view = choose_view(prepared.design, prepared.layout, _names(x), _names(y))
    try:
        with contextlib.ExitStack() as stack:
            workers = stack.enter_context(prepared.workers(jobs, cluster=cluster))
            with progress("study", not quiet) as counted:
                how: dict[str, Any] = {"resume": resume, "workers": workers, "notify": partial(tell, "warning")}
                finished = stack.enter_context(prepared.run(stem if keeps_files else None, progress=counted, **how))
                files: dict[Path, Any] = finished.files(stem) if keeps_files else {}
                if pictures.wanted:
                    excerpt = study_text.report_result(finished, view)
                    drawn = figures(prepared.design, finished.store, finished.summary, view, study_text.title(prepared))
                    files |= pictures.files(excerpt, drawn, list(excerpt.table), study_text.headline(prepared))
                finished.save(files)
            _show(finished, view, files, json, quiet)
    except (KeyboardInterrupt, AutofretError) as error:
        if keeps_files and not isinstance(error, CaseError) and os.path.exists(f"{stem}.partial.csv"):
            tell("warning", f"the finished rows are in {stem}.partial.csv; repeat the command with --resume")
        raise
    rivals = rival_settings(type(prepared.layout.example), overrides)
    conclude([*rivals, *finished.warnings, *pictures.warnings], (), prepared.case.output, strict)


def _parse_vary(texts: Sequence[str]) -> dict[str, str] | None:
    vary: dict[str, str] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not key or not values:
            raise CaseError(f"--vary {text}: write KEY=VALUES, as in --vary cylinder.wall_ratio=1.5:3:16")
        if key in vary:
            raise CaseError(f"--vary {key}: is given twice; put all its values in one list, as in {key}=A,B,C")
        vary[key] = values
    return vary or None


def _parse_correlate(texts: Sequence[str]) -> dict[str, str] | None:
    correlate: dict[str, str] = {}
    for text in texts:
        keys, _, coefficient = (part.strip() for part in text.partition("="))
        if not keys or not coefficient:
            raise CaseError(f"--correlate {text}: write KEY,KEY=R, with a coefficient R from -1 to 1")
        if keys in correlate:
            raise CaseError(f"--correlate {keys}: is given twice; keep one coefficient")
        correlate[keys] = coefficient
    return correlate or None


def _names(texts: Sequence[str] | None) -> list[str]:
    return [name.strip() for text in texts or () for name in text.split(",")]


def _show(finished: Finished, view: View, files: Iterable[Path], json: bool, quiet: bool) -> None:
    if json:
        sys.stdout.writelines(chunk.decode() for chunk in finished.json_chunks())
    elif not quiet:
        show_summary(study_text.page(finished, view), files)
    sys.stdout.flush()
