"""The quantities of `spring`."""

from autofret.result import Quantity, Summary, quantity
from autofret.units import FORCE, FRACTION, LENGTH, STRAIN, TEMPERATURE, TEXT


class SpringSummary(Summary):
    force: float = quantity(FORCE, "force", section="Stretch and release")
    deflection: float = quantity(LENGTH, "deflection")
    residual_deflection: float = quantity(LENGTH, "residual deflection")
    release: str = quantity(TEXT, "release")
    elastic_radius: float | None = quantity(LENGTH, "coils stay elastic up to radius", "none do")
    peak_shear_strain: float = quantity(STRAIN, "peak shear strain")
    austenite_fraction: float = quantity(FRACTION, "share of austenite", section="Held and heated (estimates)")
    reactive_force: float = quantity(FORCE, "reactive force")
    maximum_reactive_force: float = quantity(FORCE, "reactive force when fully hot")
    yield_force: float = quantity(FORCE, "force at first yield", section="Spring")
    yield_deflection: float = quantity(LENGTH, "deflection at first yield")
    wire_length: float = quantity(LENGTH, "length of the wire")


COLUMNS = (Quantity("temperature", TEMPERATURE, "temperature"), *SpringSummary.DECLARED.values())
