"""The list of commands, and the one place where errors become messages and exit codes."""

import contextlib
import importlib
import io
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from autofret import registry
from autofret.cli.calculate import command_for
from autofret.cli.options import expand_wildcards, fill_optional_values
from autofret.errors import AutofretError
from autofret.output.console import tell
from autofret.registry import FURTHER, HELPERS, Entry
from autofret.version import VERSION

# Commands that are not calculators. Each module has a function with the command's name.
TOOLS = {
    "study": Entry("cli.study", FURTHER, "One calculator over a grid, a table of cases or random samples."),
    "check": Entry("cli.check", FURTHER, "Recompute stored results and compare them."),
    "new": Entry("cli.helpers", HELPERS, "A commented starter case."),
    "materials": Entry("cli.helpers", HELPERS, "The built-in materials."),
    "schema": Entry("cli.schema", HELPERS, "JSON Schema of a case file, for editors."),
}
INTERRUPTED, PIPE_CLOSED = 130, 141


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # closed by the shell, as with >&-
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = _dispatch(arguments)
        sys.stdout.flush()
    except AutofretError as error:
        tell("error", str(error))
        return error.exit_code
    except KeyboardInterrupt:
        code = INTERRUPTED
    except MemoryError:
        tell("error", "out of memory; ask for fewer output.points, solver.elements or steps")
        return 2
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            tell("error", f"cannot use {error.filename or 'standard output'}: {error.strerror or error}")
        with contextlib.suppress(OSError):  # or Python would try the same flush again on its way out
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED if isinstance(error, BrokenPipeError) else 2
    if code == INTERRUPTED:
        tell("error", "interrupted")
    return code


def _dispatch(arguments: Sequence[str]) -> int:
    try:
        build(next((word for word in arguments if not word.startswith("-")), ""))(
            fill_optional_values(expand_wildcards(arguments)), prog_name="autofret"
        )
    except SystemExit as end:
        # typer answers a closed pipe with 1, which here means that `check` found a difference.
        return PIPE_CLOSED if isinstance(end.__context__, BrokenPipeError) else int(end.code or 0)
    return 0


def build(wanted: str) -> typer.Typer:
    """The application. Only the command `wanted` is imported; without one, all are listed for the help."""
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode="markdown",
    )
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_top)
    commands = registry.CALCULATORS | TOOLS
    for name, entry in commands.items():
        if name == wanted:
            app.command(name, cls=_Command, help=entry.help)(_function(name, entry))
        elif wanted not in commands:
            app.command(name, help=entry.help, rich_help_panel=entry.group)(lambda: None)
    return app


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _with_bare_switches(super().get_params(ctx))


def _with_bare_switches(parameters: list[Any]) -> list[Any]:
    """Or newer typer shows `<bool>` after each in the help, its own --help too, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


def _function(name: str, entry: Entry) -> Callable[..., None]:
    if name in TOOLS:
        function: Callable[..., None] = getattr(importlib.import_module(f"autofret.{entry.package}"), name)
        return function
    return command_for(name)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"autofret {VERSION}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Hydraulic autofrettage of thick-walled tubes. Bare numbers are in mm and MPa.

    Start with: autofret new tube.toml, then autofret unload tube.toml
    """
