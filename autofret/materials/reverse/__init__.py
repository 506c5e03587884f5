"""Reverse rules: how a point unloads from the peak that it reached. `REVERSE_RULES` registers them by type."""

from autofret.materials.reverse.base import Branch, ReverseRule
from autofret.materials.reverse.chaboche import ChabocheReverse
from autofret.materials.reverse.masing import Kinematic, Masing
from autofret.materials.reverse.tanh import TanhReverse
from autofret.materials.reverse.textbook import ElasticRelease, Isotropic

REVERSE_RULES: dict[str, type[ReverseRule]] = {
    "elastic": ElasticRelease,
    "isotropic": Isotropic,
    "kinematic": Kinematic,
    "masing": Masing,
    "tanh": TanhReverse,
    "chaboche": ChabocheReverse,
}

__all__ = ["REVERSE_RULES", "Branch", "ReverseRule"]
