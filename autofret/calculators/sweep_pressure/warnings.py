"""The warnings of a sweep's steps, gathered."""

from collections.abc import Sequence

from autofret.cautions import Caution


def step_warnings(statuses: Sequence[str], warnings: Sequence[Sequence[Caution]]) -> list[Caution]:
    """The first warning of each kind, with the steps that have that kind."""
    kinds: dict[tuple[str, str], tuple[Caution, list[int]]] = {}
    for step, (status, own) in enumerate(zip(statuses, warnings, strict=True), 1):
        for warning in own if status == "ok" else [Caution("unsolved-rows", f"no solution: {status}")]:
            if warning.code != "no-yield":  # the table shows that, and the first step is meant not to
                kinds.setdefault((warning.code, status), (warning, []))[1].append(step)
    return [warning.about(_which(steps)) for warning, steps in kinds.values()]


def _which(steps: list[int]) -> str:
    first, last = steps[0], steps[-1]
    if first == last:
        return f"step {first}"
    return f"steps {first} to {last}" if len(steps) == last - first + 1 else f"{len(steps)} of steps {first} to {last}"
