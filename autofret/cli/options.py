"""The options that every calculating command has."""

import glob
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

DEFAULT_FOLDER = Path("results")
PLOT_FORMATS = ("png", "svg", "pdf")
# What a word after these options must be, or end in, to count as their value. The first is the default.
_OPTIONAL_VALUES = {
    "--plot": (*PLOT_FORMATS, "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "eps", "webp"),
    "--report": ("html", "htm", "pdf"),
}

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The input file.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a case key, as in cylinder.outer_radius=25. Repeatable."),
]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Where files go; by default results/.")]
Json = Annotated[
    bool, typer.Option("--json", help="Print only the JSON document; write it and the CSV only with --out.")
]
Plot = Annotated[
    str | None, typer.Option("--plot", metavar="[FORMAT|FILE]", help="Draw figures: png (the default), svg or pdf.")
]
Report = Annotated[str | None, typer.Option("--report", metavar="[FILE]", help="Write a self-contained HTML report.")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Exit with 1 on a warning that is not in `output.accepted_warnings`.")
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="No summary; warnings still go to standard error.")]


def expand_wildcards(arguments: Sequence[str]) -> list[str]:
    """Put the files in place of a name with * or ?, on Windows, whose shells leave that to the program."""
    if sys.platform != "win32":
        return list(arguments)
    expanded: list[str] = []
    for before, word in zip(["", *arguments], arguments, strict=False):
        is_pattern = ("*" in word or "?" in word) and before not in ("--set", "--vary", "--separator")
        first, *others = (sorted(glob.glob(word.replace("[", "[[]"))) if is_pattern else []) or [word]
        expanded += [first, *(f"--from={name}" if before == "--from" else name for name in others)]
    return expanded


def fill_optional_values(arguments: Sequence[str]) -> list[str]:
    """Give a bare `--plot` or `--report` its default value, since typer has no options whose value is optional."""
    filled = []
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        endings = _OPTIONAL_VALUES.get(word)
        has_value = endings and not following.startswith("-") and following.rpartition(".")[2].lower() in endings
        filled.append(f"{word}={endings[0]}" if endings and not has_value else word)
    return filled
