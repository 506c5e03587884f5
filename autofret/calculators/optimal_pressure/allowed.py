"""The loads that meet a case's requirements."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from autofret.case.bounds import Bound
from autofret.cylinder.autofrettage import Autofrettage, Workpiece
from autofret.cylinder.collapse import Collapse
from autofret.cylinder.search import RESOLUTION, Interval, Search
from autofret.errors import NoSolutionError
from autofret.numerics import Array, column
from autofret.output.values import worded

Values = Callable[[Autofrettage, str], Any]  # of a summary key, one for each case of a batch


class Window(NamedTuple):
    """Bore strains, and the keys of the requirements that end them; None where the range itself does."""

    low: float
    high: float
    low_key: str | None = None
    high_key: str | None = None

    def binding(self, strain: float) -> str | None:
        """The key of the requirement that holds a bore strain where it is."""
        if self.high_key and strain >= self.high * (1 - 2 * RESOLUTION):
            return self.high_key
        return self.low_key if strain <= self.low * (1 + 2 * RESOLUTION) else None


def _common(first: Sequence[Window], second: Sequence[Window]) -> list[Window]:
    found = []
    for one in first:
        for other in second:
            start, end = max(one, other, key=lambda w: w.low), min(one, other, key=lambda w: w.high)
            found += [Window(start.low, end.high, start.low_key, end.high_key)] if start.low <= end.high else []
    return found


def below(workpiece: Workpiece, windows: Sequence[Window], pressure: float) -> list[Window]:
    """Their parts up to a pressure [MPa]."""
    whole = windows[0].low, windows[-1].high
    inside = Search(workpiece, whole, lambda tried: tried.loaded.state.pressure - pressure).intervals()
    return _common(windows, [Window(*interval) for interval in inside])


def allowed(
    workpiece: Workpiece, useful: Interval, limit: Collapse, bounds: Sequence[Bound], values: Values
) -> list[Window]:
    """The parts of a range that meet every bound. Raises `NoSolutionError` if there is none, with the reason."""
    whole = [Window(*useful)]
    if limit.first_strain < useful[1]:  # a rising pressure jumps over the dip behind an earlier maximum

        def skipped(tried: Autofrettage) -> Array:
            state = tried.loaded.state
            return np.where(state.bore_strain > limit.first_strain, limit.first_pressure - state.pressure, -1.0)

        whole = [Window(*interval) for interval in Search(workpiece, useful, skipped).intervals()]

    def shortfall(bound: Bound) -> Callable[[Autofrettage], Array]:
        return lambda tried: column(bound.shortfall(values(tried, bound.quantity.name)))

    def meeting(bound: Bound) -> list[Window]:
        name, found = bound.quantity.name, Search(workpiece, useful, shortfall(bound)).intervals()
        return [Window(a, b, name if a > useful[0] else None, name if b < useful[1] else None) for a, b in found]

    own = [meeting(bound) for bound in bounds]
    if windows := reduce(_common, own, whole):
        return windows

    # A bound that cannot be met at all is judged over the whole range, and any other where all the rest are met.
    reasons, hopeless = [], not all(own)
    for place, bound in enumerate(bounds):
        rest = whole if hopeless else reduce(_common, own[:place] + own[place + 1 :], whole)
        if rest and not (hopeless and own[place]):
            nearest = min((Search(workpiece, one[:2], shortfall(bound)).lowest() for one in rest), key=lambda x: x[1])
            reasons.append(
                _nearest(Autofrettage(workpiece, "bore_strain", column(nearest[0])), bound, values, hopeless)
            )
    keys = ", ".join(dict.fromkeys(f"require.{bound.quantity.name}" for bound in bounds))
    raise NoSolutionError(
        f"no autofrettage pressure meets all the requirements: {'; '.join(reasons) or f'{keys} conflict'}. Relax one, "
        "or choose a thicker wall or a stronger material"
    )


def _nearest(autofrettage: Autofrettage, bound: Bound, values: Values, hopeless: bool) -> str:
    value = np.asarray(values(autofrettage, bound.quantity.name)).item()
    amount = " ".join(worded(value, bound.quantity, "si")).strip() or "none"
    return (
        f'{"" if hopeless else "where the others are met, "}require.{bound.quantity.name} = "{bound.text}" comes no '
        f"nearer than {amount}, at {autofrettage.loaded.state.pressure.item():.1f} MPa"
    )
