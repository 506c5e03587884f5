"""The warnings of `spring`."""

from collections.abc import Iterator

from autofret.cautions import Caution
from autofret.companions.spring.case import SpringCase
from autofret.companions.spring.quantities import SpringSummary

SMALL_DEFLECTION = 0.2  # of the wire's length
ELASTIC_RELEASE = 2.0  # force / yield force above which a kinematically hardening wire yields in reverse


def warnings(case: SpringCase, summary: SpringSummary) -> Iterator[Caution]:
    if (share := summary.deflection / summary.wire_length) > SMALL_DEFLECTION:
        yield Caution(
            "large-deflection",
            f"the deflection is {100 * share:.1f} % of the wire's length; above {100 * SMALL_DEFLECTION:.0f} % the "
            "helix angle is no longer small, as the model assumes",
        )
    if (ratio := summary.force / summary.yield_force) > ELASTIC_RELEASE:
        yield Caution(
            "would-yield-in-reverse",
            f"the force is {ratio:.3g} times that at first yield; above {ELASTIC_RELEASE:g} the wire may yield in "
            "reverse on release, which would leave less set than is shown",
        )
    if case.heating:
        words = "the reactive force is an estimate from a reconstructed formula: it assumes the austenite stays elastic"
        yield Caution("estimated-reactive-force", words)
        if case.heating.austenite_shear_modulus < (case.material.shear_modulus or 0):
            yield Caution(
                "soft-austenite",
                "heating.austenite_shear_modulus is below material.shear_modulus, though austenite is usually the "
                "stiffer; check that they are not swapped, as the force may then peak before the spring is fully hot",
            )
