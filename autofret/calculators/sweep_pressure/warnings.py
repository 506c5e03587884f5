"""The warnings of a sweep's steps, gathered."""

from collections.abc import Sequence

from autofret.cautions import Caution
from autofret.errors import AutofretError, NoSolutionError


def step_warnings(
    errors: Sequence[AutofretError | None], warnings: Sequence[Sequence[Caution]], best: int
) -> list[Caution]:
    """The first warning of each kind, with the steps that have that kind. `best` is the best step, from 0."""
    kinds: dict[tuple[str, str], tuple[Caution, list[int]]] = {}
    for step, (error, own) in enumerate(zip(errors, warnings, strict=True), 1):
        for warning in [_unsolved(error)] if error else own:
            # The first steps of any sweep barely yield, and nobody would choose them.
            if warning.code != "no-yield" and (warning.code != "assumed-knee" or step == best + 1):
                kinds.setdefault((warning.code, "".join(filter(str.isalpha, warning))), (warning, []))[1].append(step)
    return [warning.about(_which(steps)) for warning, steps in kinds.values()]


def _unsolved(error: AutofretError) -> Caution:
    reason = error if error.status == NoSolutionError.status else error.status
    return Caution("unsolved-rows", f"no solution: {reason}")


def _which(steps: list[int]) -> str:
    first, last = steps[0], steps[-1]
    if first == last:
        return f"step {first}"
    return f"steps {first} to {last}" if len(steps) == last - first + 1 else f"{len(steps)} of steps {first} to {last}"
