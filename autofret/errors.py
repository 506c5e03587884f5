"""The errors that autofret raises. The command line prints their text and exits with their code."""

from collections.abc import Mapping
from typing import Self


class AutofretError(Exception):
    """Base of every error that autofret raises on purpose."""

    exit_code = 2
    status = "failed"  # of a row of a table that has this error

    def reworded(self, words: str) -> Self:
        """An error of the same kind with other words."""
        kind = next(kind for kind in type(self).__mro__ if "status" in vars(kind))
        error: Self = kind(words)
        error.exit_code = self.exit_code
        return error


class CaseError(AutofretError, ValueError):
    """Bad input. The message names the key, the value and the remedy."""

    status = "bad input"


class BadKeyError(CaseError):
    """Bad input under one key of the table that is being validated; the reader adds the table's path and the file."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key = key
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.key}: {self.problem}"


class OutputError(AutofretError):
    """A result could not be written."""


class MissingExtraError(AutofretError):
    """An optional dependency is not installed."""

    def __init__(self, purpose: str, package: str, extra: str) -> None:
        super().__init__(purpose, package, extra)

    def __str__(self) -> str:
        purpose, package, extra = self.args
        return (
            f"{purpose} needs {package}, which is not installed; run: python -m pip install {package} "
            f'(or, in a clone of autofret: python -m pip install ".[{extra}]")'
        )


class NoSolutionError(AutofretError):
    """The input is valid, but the problem has no answer."""

    exit_code = 3
    status = "no solution"


class CollapseError(NoSolutionError):
    """The tube cannot carry the load."""

    status = "above collapse"


class ConvergenceError(NoSolutionError):
    """An iteration did not settle, so there is no answer to trust."""

    status = "not converged"


def raise_first(errors: Mapping[int, AutofretError]) -> None:
    """Raise the error of the first row of a batch that has one."""
    if errors:
        raise errors[min(errors)]
