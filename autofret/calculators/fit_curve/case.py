"""The case of `fit-curve`: where the forward curve and the reverse rule come from."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import model_validator

from autofret.calculators.fit_curve.measurements import CyclicMeasurement, Measurement, ReverseTests
from autofret.case.base import BaseCase
from autofret.case.material import Material
from autofret.case.table import Table, Title
from autofret.errors import BadKeyError, CaseError
from autofret.fitting.laws import LAWS
from autofret.keys import POISSON_RATIO, YOUNGS_MODULUS, Choice, Number, strength_key
from autofret.materials.curves.asme import ALLOYS
from autofret.materials.curves.handbook import Handbook
from autofret.units import NUMBER, STRAIN, STRESS


class Certificate(Table):
    """The values on a mill certificate."""

    proof_stress: Annotated[float, Handbook.KEYS["proof_stress"]]
    tensile_strength: Annotated[float, Handbook.KEYS["tensile_strength"]]
    uniform_elongation: Annotated[float, Handbook.KEYS["uniform_elongation"]] | None = None


class Hollomon(Table):
    """A published curve K e^n, of true stress against the total strain of a tensile test."""

    coefficient: Annotated[float, Number(STRESS, "K", at_least=20, at_most=1e4, typical=(200, 5000))]
    exponent: Annotated[float, Number(NUMBER, "n", at_least=0.005, at_most=0.8)]
    yield_stress: Annotated[float, strength_key("where it starts; by default on the elastic line")] | None = None
    last_strain: Annotated[float, Number(STRAIN, "where the curve ends", at_least=0.01, at_most=2)] = 0.3


class KnownMaterial(Table):
    """What is known besides the tests."""

    description: Annotated[str, Title("what the material is")] | None = None
    youngs_modulus: Annotated[float, YOUNGS_MODULUS] | None = None
    poisson_ratio: Annotated[float, POISSON_RATIO] | None = None
    alloy: Annotated[str, Choice("family of the alloy, for the KM-620 curve", list(ALLOYS))] | None = None


class Fit(Table):
    """What goes into the material file."""

    law: Annotated[str, Choice("the forward law to write, or chaboche for flow theory", ["recommended", *LAWS])] = (
        "recommended"
    )
    card: bool | None = None  # also write the material as a card for Abaqus and CalculiX


class FitCase(BaseCase):
    """One source of the forward curve, and at most one of the reverse rule."""

    ALTERNATIVES = (("certificate", "test", "hollomon", "forward"), ("reverse", "cyclic"))
    ALTERNATIVES_REQUIRED = False

    material: KnownMaterial = KnownMaterial.model_construct()
    certificate: Certificate | None = None
    test: Measurement | None = None
    hollomon: Hollomon | None = None
    forward: Material | None = None
    reverse: ReverseTests | None = None
    cyclic: CyclicMeasurement | None = None
    fit: Fit = Fit.model_construct()

    @classmethod
    def prepare(cls, given: dict[str, Any], folder: Path) -> dict[str, Any]:
        material = given.get("material")
        if isinstance(material, Mapping) and (keys := [key for key in Certificate.model_fields if key in material]):
            raise BadKeyError(
                f"material.{keys[0]}", f"is a certificate's value; move {', '.join(keys)} under [certificate]"
            )
        return super().prepare(given, folder)

    @classmethod
    def override(cls, data: Mapping[str, Any], key: str, value: object) -> dict[str, Any]:
        return {**data, key: value}

    @model_validator(mode="after")
    def _sources_agree(self) -> Self:
        if not (self.certificate or self.test or self.hollomon or self.forward or self.cyclic):
            raise BadKeyError(
                "test", "is missing; give the forward curve as [certificate], [test], [hollomon] or [forward]"
            )
        if self.test and self.test.kind == "cyclic" and (self.reverse or self.cyclic):
            raise BadKeyError("test", "is a cyclic record, and so gives the reverse rule too; keep one source of it")
        if self.test and self.test.kind == "flow" and not (self.material.youngs_modulus or self.test.youngs_modulus):
            raise BadKeyError(
                "material.youngs_modulus",
                'is missing, and a table of true stress against plastic strain does not hold it; add it, as in "205 '
                'GPa". If the table is a tensile test, give --kind tensile',
            )
        if (self.certificate or self.hollomon) and self.material.youngs_modulus is None:
            raise BadKeyError("material.youngs_modulus", 'is missing; add it, as in "205 GPa" for a low-alloy steel')
        chaboche = self.fit.law == "chaboche"
        if self.forward and not (self.reverse or self.cyclic or chaboche):
            raise CaseError(
                "the material's curve is given, which leaves nothing to fit; give test data ([certificate] or [test]) "
                "in its place, or with it under [forward] add [reverse] or [cyclic], or give --law chaboche"
            )
        if chaboche and not (self.reverse or self.cyclic_test):
            if not self.forward:
                raise BadKeyError("fit.law", "needs reverse data; add [reverse] or [cyclic], or choose another law")
            if self.forward.reverse.type == "elastic":
                raise BadKeyError("forward.reverse.type", "never yields in reverse, which leaves nothing to fit")
        for key in ("youngs_modulus", "poisson_ratio"):
            if self.forward and getattr(self.material, key) is not None:
                raise BadKeyError(f"material.{key}", "belongs to the forward material here; move it under [forward]")
        return self

    @property
    def cyclic_test(self) -> Measurement | None:
        """The tension-compression record, under whichever table it stands."""
        return self.test if self.test and self.test.kind == "cyclic" else self.cyclic
