"""The end of a calculating command: its warnings, and whether it exits with 1."""

from collections.abc import Sequence

import typer

from autofret.case.base import Output
from autofret.cautions import Caution
from autofret.output.console import tell
from autofret.output.page import verdict_words
from autofret.result import Verdict

FAILED = 1


def conclude(warnings: Sequence[Caution], verdicts: Sequence[Verdict], output: Output, strict: bool) -> None:
    """Print the warnings and any reason to fail, on standard error. The files are written by now."""
    for warning in warnings:
        tell("warning", warning)
    reasons = []
    for verdict in verdicts:
        if verdict.met is False or (verdict.met is None and strict):
            requirement, value, answer = verdict_words(verdict, output.units)
            reasons.append(f"require.{requirement}: {answer}" + (f"; it is {value}" if value else ""))
    codes = dict.fromkeys(warning.code for warning in warnings if warning.code not in (output.accepted_warnings or ()))
    if strict and codes:
        reasons.append(f"--strict: mend the cause of {', '.join(codes)}, or list it in output.accepted_warnings")
    for reason in reasons:
        tell("error", reason)
    if reasons:
        raise typer.Exit(FAILED)
