"""The `[crack]` table of a tube. Only `life` and its criterion read it, so they check it against the wall."""

from __future__ import annotations

from typing import Annotated

from autofret.case.base import Table
from autofret.keys import Number
from autofret.units import LENGTH, NUMBER, STRESS_INTENSITY


def depth_key(description: str) -> Number:
    """The depth of a crack."""
    return Number(LENGTH, description, at_least=1e-6, at_most=1e6, typical=(0.01, 100))


_COEFFICIENT = Number(NUMBER, "C of the Paris law, in m/cycle for a range of K in MPa*sqrt(m)", above=0, below=1)


class Crack(Table):
    """A long axial crack at the bore, and the material's resistance to it."""

    depth: Annotated[float, depth_key("depth of the crack at the start, from the finished bore")]
    depth_limit: Annotated[float, depth_key("depth at which to stop; by default 80 % of the wall")] | None = None
    pressurised_faces: bool = True
    paris_coefficient: Annotated[float, _COEFFICIENT]
    paris_exponent: Annotated[float, Number(NUMBER, "m of the Paris law", at_least=1, at_most=50)]
    toughness: Annotated[float, Number(STRESS_INTENSITY, "fracture toughness", above=0)]
    threshold: Annotated[float, Number(STRESS_INTENSITY, "range of K up to which no crack grows", at_least=0)] = 0.0
