"""What a calculator's command and `study` both do with their files, their figures and their errors."""

import contextlib
import importlib.util
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from autofret.calculator import Flag
from autofret.cautions import Caution
from autofret.chart import Figure
from autofret.cli.options import PLOT_FORMATS
from autofret.errors import AutofretError, CaseError, MissingExtraError, OutputError
from autofret.output.console import show
from autofret.output.files import Content
from autofret.output.page import Page
from autofret.result import Result


class Pictures:
    """Where `--plot` and `--report` write. Their values are checked here, before anything is solved."""

    def __init__(self, plot: str | None, report: str | None, stem: Path) -> None:
        self.plot = _chosen_path("--plot", plot, PLOT_FORMATS, stem) if plot else None
        self.report = _chosen_path("--report", report, ("html", "htm"), stem) if report else None
        self.wanted = bool(plot or report)
        self.warnings: list[Caution] = []  # of drawing them
        if plot and importlib.util.find_spec("matplotlib") is None:
            raise MissingExtraError("--plot", "matplotlib", "plot")

    def files(
        self, result: Result, figures: Sequence[Figure], shown_columns: Sequence[str], verdict: Sequence[str]
    ) -> dict[Path, Content]:
        files: dict[Path, Content] = {}
        if self.plot:
            from autofret.output.plot import plot_files  # here, as most commands draw nothing

            if not figures:
                raise CaseError(f"--plot: this result of {result.command} has no curve to draw; leave the option out")
            files |= plot_files(figures, self.plot, result.case.output.units, self.warnings.append)
        if self.report:
            from autofret.output.report import to_html

            files[self.report] = to_html(result, figures, shown_columns, verdict)
        return files


def _chosen_path(option: str, value: str, formats: Sequence[str], stem: Path) -> Path:
    """The file that was named, or `stem` with the format that was named."""
    if value.lower() in formats:
        return stem.with_name(f"{stem.name}.{value.lower()}")
    if os.path.splitext(value)[1][1:].lower() not in formats:
        raise CaseError(f"{option} {value}: give one of {', '.join(formats)}, or a file name with such an ending")
    return Path(value)


def spare_input(given: Path | None, outputs: Iterable[Path]) -> None:
    """Refuse to write a result over an input file."""
    if given and os.path.exists(given) and any(os.path.exists(path) and path.samefile(given) for path in outputs):
        raise OutputError(f"{given}: a result would replace this input file; choose another --out")


@contextlib.contextmanager
def blamed_on(path: Path, flags: Sequence[Flag] = ()) -> Iterator[None]:
    """Make an error name the input file, and the flag that stands for a key."""
    try:
        yield
    except AutofretError as error:
        message = str(error) if str(path) in str(error) else f"{path}: {error}"
        message = message.replace(f'{path}: test.file = "{path.name}": ', f"{path}: ")  # a test file given directly
        for flag in flags:
            if flag.name not in message:
                message = message.replace(f": {flag.key}", f": {flag.name}, or {flag.key}")
        located = AutofretError(message)
        located.exit_code = error.exit_code
        raise located from None


def show_summary(page: Page, files: Iterable[Path]) -> None:
    """The summary, and the files that were written."""
    show(page)
    print("", *(f"Wrote {path}" for path in files), sep="\n", flush=True)
