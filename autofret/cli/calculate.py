"""The one command body that every calculator shares."""

import inspect
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from autofret import registry
from autofret.calculator import Flag
from autofret.case.settings import AsTyped, parse_settings, rival_settings
from autofret.cli import options
from autofret.cli.verdict import conclude
from autofret.cli.writing import Pictures, blamed_on, show_summary, spare_input
from autofret.output.document import to_json
from autofret.output.files import write_files
from autofret.output.page import result_page
from autofret.output.stored import result_files
from autofret.output.terminal import progress
from autofret.running.reading import read_with_options
from autofret.running.single import function


def command_for(name: str) -> Callable[..., None]:
    """The typer function of a calculator: the common options, and one more for each of its flags."""
    calculator = registry.calculator(name)

    def command(
        case: options.CaseFile,
        settings: options.Settings = None,
        out: options.Out = None,
        json: options.Json = False,
        plot: options.Plot = None,
        report: options.Report = None,
        strict: options.Strict = False,
        quiet: options.Quiet = False,
        **flags: Any,
    ) -> None:
        values = {calculator.flags[int(key.removeprefix("flag"))]: value for key, value in flags.items()}
        given = {flag.key: flag.switch or AsTyped(value) for flag, value in values.items() if value}
        stem = (out or options.DEFAULT_FOLDER) / f"{case.stem}.{name}"
        pictures = Pictures(plot, report, stem)
        overrides = parse_settings(settings or []) | given

        with progress(name, not quiet):
            with blamed_on(case, calculator.flags):
                result = function(name)(read_with_options(case, name, overrides, {}))
            files = result_files(result, stem) if out or not json else {}
            figures = calculator.figures(result) if calculator.figures and pictures.wanted else ()
            files |= pictures.files(
                result, figures, calculator.shown_columns, calculator.verdict or calculator.headline
            )
            spare_input(case, files)
            write_files(files)
        if json:
            sys.stdout.write(to_json(result))
        elif not quiet:
            show_summary(result_page(result, calculator.shown_columns, calculator.sketch, calculator.headline), files)
        sys.stdout.flush()
        warnings = [*rival_settings(calculator.case, overrides), *result.cautions(), *pictures.warnings]
        conclude(warnings, result.requirements, result.case.output, strict)

    case, *common, _ = inspect.signature(command, eval_str=True).parameters.values()
    extra = [_parameter(f"flag{place}", flag) for place, flag in enumerate(calculator.flags)]
    command.__signature__ = inspect.Signature([case, *extra, *common])  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in [case, *extra, *common]}
    return command


def _parameter(name: str, flag: Flag) -> inspect.Parameter:
    option = typer.Option(flag.name, help=flag.help, metavar=None if flag.switch else flag.metavar)
    annotation = Annotated[bool, option] if flag.switch else Annotated[str | None, option]
    default = False if flag.switch else None
    return inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default, annotation=annotation)
