"""A test's strain and stress, what the user says about its file, and what we say back."""

from dataclasses import dataclass, field

from autofret.cautions import Caution
from autofret.numerics import Array

METAL_MODULI = (38e3, 450e3)  # [MPa] from magnesium to tungsten, with a margin for a poor measurement
METAL_STRENGTHS = (20.0, 4000.0)  # [MPa]
FEWEST_ROWS = 8  # of a test
# The end of the one warning that a given modulus settles.
IF_CROSSHEAD = "if it is the crosshead's, the modulus is too low; give --youngs-modulus"


@dataclass(frozen=True, eq=False)
class Record:
    """Engineering strain and stress [MPa] in the order measured. `strain` ends early if the extensometer did.

    The kind "flow" holds plastic strain and true stress instead, and a card's elastic constants.
    """

    strain: Array
    stress: Array
    kind: str = "tensile"
    youngs_modulus: float | None = None
    poisson_ratio: float | None = None
    measure_stated: bool = True  # the file or the user says whether its values are true or engineering ones


@dataclass(frozen=True)
class Hints:
    """The user's answers about an export, in mm and mm^2. Whatever is None is found from the file."""

    kind: str | None = None  # "tensile", "cyclic" or "flow"
    tension: str | None = None  # "positive" or "negative"
    measure: str | None = None  # "engineering" or "true"
    specimen: int | None = None
    area: float | None = None
    gauge_length: float | None = None
    stress_offset: float | None = None  # [MPa] read at no load
    slips: str | None = None  # "splice" or "keep"
    stress_column: str | None = None
    force_column: str | None = None
    strain_column: str | None = None
    extension_column: str | None = None
    stress_unit: str | None = None
    force_unit: str | None = None
    strain_unit: str | None = None
    extension_unit: str | None = None


@dataclass
class Log:
    """What was read and cut (`notes`), and what the user should check (`warnings`)."""

    notes: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)

    def warn(self, code: str, words: str) -> None:
        self.warnings.append(Caution(code, words))


def option(key: str) -> str:
    """The command-line option for a key of the test's table."""
    return "--" + key.replace("_", "-")
