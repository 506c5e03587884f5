"""The `check` command."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from autofret.errors import OutputError
from autofret.output.console import tell, wrapped
from autofret.output.document import FORMAT, dump
from autofret.output.files import write_files
from autofret.output.terminal import progress
from autofret.regression import checks
from autofret.regression.checks import Checked, Report
from autofret.regression.comparison import NOISE, RTOL
from autofret.regression.junit import to_junit
from autofret.version import VERSION

MOST_SHOWN = 5  # differences of one file, and as many of its changed inputs
_FROM = "Compute from the case files here, matched by name, and not from the stored cases. Repeatable."


def check(
    stored: Annotated[list[Path], typer.Argument(metavar="STORED...", help="JSON results, or folders of them.")],
    cases: Annotated[list[Path] | None, typer.Option("--from", metavar="CASES", help=_FROM)] = None,
    rtol: Annotated[
        str, typer.Option("--rtol", "--tolerance", metavar="SHARE", help="Allowed share of each value, as in 0.5%.")
    ] = f"{RTOL:g}",
    atol: Annotated[
        str, typer.Option("--atol", metavar="NUMBER", help="Allowed on top of that, in each value's stored unit.")
    ] = "0",
    noise: Annotated[
        str, typer.Option("--noise", metavar="SHARE", help="Allowed near zero, as a share of the usual size.")
    ] = f"{NOISE:g}",
    update: Annotated[bool, typer.Option("--update", help="Rewrite the results that differ or have notes.")] = False,
    junit: Annotated[Path | None, typer.Option("--junit", metavar="FILE", help="Write a JUnit XML report.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Print only what differs.")] = False,
) -> None:
    if junit and junit.suffix.lower() == ".json":
        raise OutputError(f"--junit {junit}: the report would replace a result; give a name that ends in .xml")
    with progress("checking", not quiet) as counted:
        report = checks.check(
            stored, cases=cases or None, rtol=rtol, atol=atol, noise=noise, update=update, progress=counted
        )
    if junit:
        write_files({junit: to_junit(report)})
    if json:
        sys.stdout.write(dump(_document(report)))
    else:
        for line in _lines(report, quiet):
            print(line)
    sys.stdout.flush()
    for file in report.files:
        if file.status == "error":
            tell("error", f"{file.path}: {file.problem}")
        elif file.status == "skipped":
            tell("warning", f"{file.path}: is not a result of autofret, and was passed over")
    raise typer.Exit(report.exit_code)


def _lines(report: Report, quiet: bool) -> Iterator[str]:
    for file in report.files:
        if file.status in ("differs", "updated") or (file.status == "ok" and not quiet):
            yield from wrapped(f"{'DIFFERS' if file.status == 'differs' else file.status:<8}{file.path}")
            yield from _details(file, quiet)
    if quiet:
        return
    faulty = "not checked" if report.from_case_files else "unreadable"
    words = {"ok": "ok", "differs": "different", "updated": "updated", "error": faulty}
    counts = ", ".join(f"{report.count(status)} {word}" for status, word in words.items() if report.count(status))
    tolerance = ", ".join(f"{name} {value:g}" for name, value in report.tolerance._asdict().items())
    yield from ["", f"{counts} ({tolerance})"]
    if any(file.status == "differs" and file.differences for file in report.files):
        yield "If the change is intended, store the new results with --update."
        if any(file.status == "differs" and file.changed_inputs for file in report.files):
            yield "An input that was given on the command line belongs in the case file."
    elif any(file.status == "ok" and file.notes for file in report.files):
        yield "Notes are no failure. Read them, and store the results again with --update."


def _details(file: Checked, quiet: bool) -> Iterator[str]:
    causes = len(file.changed_inputs)
    effects = [*file.findings[causes:], *(f"note: {note}" for note in file.notes if not quiet)]
    for group in (file.origin, file.changed_inputs, effects):
        for line in group[:MOST_SHOWN]:
            yield from wrapped(line, "  ", "    ")
        if len(group) > MOST_SHOWN:
            yield f"  and {len(group) - MOST_SHOWN} more; --json lists them all"


def _document(report: Report) -> dict[str, Any]:
    statuses = "ok", "differs", "updated", "error", "skipped"
    origins = {
        "case_file": [file.case_file.as_posix() if file.case_file else None for file in report.files],
        "stored_options": [list(file.stored_options) for file in report.files],
    }
    return {
        "format": FORMAT,
        "command": "check",
        "version": VERSION,
        "tolerance": report.tolerance._asdict(),
        "summary": {status: report.count(status) for status in statuses},
        "table": {
            "file": [file.path.as_posix() for file in report.files],
            "status": [file.status for file in report.files],
            "differences": [file.findings for file in report.files],
            "notes": [list(file.notes) for file in report.files],
            **(origins if report.from_case_files else {}),
        },
    }
