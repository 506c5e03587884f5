"""Random valid cases. Those of one family share their kinds of law and load, so that they solve as a few batches."""

from __future__ import annotations

import contextlib
import math
from typing import Any

import numpy as np

from autofret import Case, CaseError
from autofret.calculators.tube.batches import batches
from autofret.calculators.tube.steps import LOAD_KEYS
from autofret.case.material import builtin
from autofret.cylinder.collapse import collapse
from autofret.cylinder.ends import ENDS
from autofret.materials.curves.asme import ALLOYS

Data = dict[str, Any]
CURVES = ("bilinear", "power", "handbook", "asme", "tanh", "table")
REVERSE_RULES = ("elastic", "isotropic", "kinematic", "masing", "tanh")


class Family:
    def __init__(self, seed: int, number: int) -> None:
        self.random = np.random.default_rng([seed, number])
        self.ends, self.measure = self.pick(*ENDS), self.pick(*LOAD_KEYS, "pressure", "overstrain")
        self.curve_type, self.reverse_type = self.pick(*CURVES), self.pick(*REVERSE_RULES)
        self.strain = self.pick("finite", "finite", "finite", "small")
        self.machined, self.in_service = self.random.random(2) < 0.25

    def pick(self, *options: Any) -> Any:
        return options[self.random.integers(len(options))]

    def even(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        """Evenly in the logarithm."""
        return math.exp(self.even(math.log(low), math.log(high)))

    def cases(self, count: int) -> tuple[list[Case], list[bool]]:
        """The cases, and which of them ask on purpose for more than the collapse pressure."""
        cases: list[Case] = []
        for _ in range(20 * count):
            with contextlib.suppress(CaseError):  # constants that give no curve, such as KM-620 at a high yield ratio
                cases.append(Case.parse(self._case()))
            if len(cases) == count:
                break
        else:
            raise RuntimeError(f"too few valid cases of the {self.curve_type} curve and the {self.reverse_type} rule")
        above = [False] * count
        if self.measure == "pressure":
            for rows, autofrettage in batches(dict(enumerate(cases))):
                limits, far = (
                    collapse(autofrettage.tube).pressure,
                    autofrettage.tube.strained(0.5 + 0 * autofrettage.target).pressure,
                )
                far = np.where(
                    np.isnan(far), 2 * autofrettage.yield_pressure, far
                )  # stands in where there is no collapse
                for row, limit, end in zip(rows, limits[:, 0], far[:, 0], strict=True):
                    share = self.pick(self.even(0, 1), self.even(0.6, 1), 1 - self.spread(1e-4, 0.1), 0.9999, 1.002)
                    pressure = min(share, 0.9999) * end if math.isnan(limit) else share * limit
                    above[row] = pressure > limit
                    cases[row] = cases[row].with_settings({"autofrettage.pressure": pressure})
        return cases, above

    def part(self, wall_ratio: float, ends: str) -> Case:
        """A tube of these proportions at finite strain, with any law. Its load is for the caller to replace."""
        for _ in range(100):
            cylinder = {"inner_radius": self.spread(1, 200), "wall_ratio": wall_ratio, "ends": ends}
            data = {"cylinder": cylinder, "material": self._case()["material"], "autofrettage": {"overstrain": 0.5}}
            with contextlib.suppress(CaseError):
                return Case.parse(data)
        raise RuntimeError(f"no valid case of the {self.curve_type} curve and the {self.reverse_type} rule")

    def _case(self) -> Data:
        ratio = self.pick(
            1.01, 10.0, *(1 + self.spread(0.01, 9) for _ in range(4)), *(self.even(1.2, 5) for _ in range(6))
        )
        inner, youngs = self.spread(0.05, 2500), self.pick(70e3, 110e3, 193e3, 209e3)
        strength = youngs * self.spread(1e-3, 9e-3)
        target = {
            "pressure": 0.0,
            "overstrain": self.pick(0.0, 1.0, *(self.even(0, 1) for _ in range(6))),
            "bore_strain": self.spread(0.3 * strength / youngs, 0.2),
            "outer_strain": self.spread(0.3 / ratio**2, 2) * strength / youngs,
        }
        data = {
            "cylinder": {"inner_radius": inner, "wall_ratio": ratio, "ends": self.ends},
            "material": {
                "youngs_modulus": youngs,
                "poisson_ratio": self.pick(0.499, self.even(0, 0.499), *(self.even(0.25, 0.36) for _ in range(4))),
                "curve": {"type": self.curve_type} | self._curve(youngs, strength),
                "reverse": None if self.curve_type == "chaboche" else {"type": self.reverse_type} | self._reverse(),
            },
            "autofrettage": {self.measure: target[self.measure]},
            "solver": {"strain": self.strain},
        }
        if self.machined:
            bore, outside = (self.pick(0, self.even(0, 0.3)) * inner * (ratio - 1) for _ in range(2))
            data["machining"] = {"inner_radius": inner + bore, "outer_radius": inner * ratio - outside}
        if self.in_service:
            data["service"] = {"pressure": self.even(0.1, 1) * strength * (1 - ratio**-2)}
        return data

    def _curve(self, youngs: float, strength: float) -> Data:
        if self.curve_type == "chaboche":  # which brings its own reverse rule
            rates = [self.spread(200, 2000), self.spread(10, 200), 0]
            moduli = [*(strength * self.even(0.05, 0.4) * rate for rate in rates[:2]), strength * self.even(0.01, 2)]
            return {"yield_stress": strength, "back_stress_moduli": moduli, "back_stress_rates": rates}
        certificate = {"proof_stress": strength, "tensile_strength": strength / self.even(0.4, 0.95)}
        exponent, plateau = self.even(0.02, 0.35), self.pick(1e-4, self.spread(0.002, 0.04))
        rises = np.sort(self.random.uniform(0, 0.15, 4))[::-1]
        return {
            "bilinear": {"yield_stress": strength, "plastic_modulus": self.pick(0, youngs * self.spread(1e-3, 0.1))},
            "power": {"coefficient": strength / (strength / youngs) ** exponent, "exponent": exponent},
            "handbook": certificate | {"uniform_elongation": self.pick(None, self.even(0.04, 0.45))},
            "asme": certificate | {"alloy": self.pick(*ALLOYS)},
            "tanh": {
                "yield_stress": strength,
                "a": self.spread(0.003, 0.4),
                "c": self.spread(30, 4000),
                "d": self.pick(0, self.even(0, 5)),
            },
            "table": {
                "plastic_strain": [0, *(plateau + np.array([0, 0.02, 0.06, 0.15, 0.4]))],
                "stress": strength * np.cumsum([1, 0, *rises]),
            },
        }[self.curve_type]

    def _reverse(self) -> Data:
        modulus = self.pick({}, {"modulus_drop": self.even(0, 0.25), "modulus_rate": self.spread(20, 300)})
        if self.reverse_type == "tanh":
            return builtin("A723-1130").reverse.constants | modulus
        if self.reverse_type == "masing":
            hyperbola = {
                "hyperbola_coefficient": self.even(0, 6e-5),
                "hyperbola_shift": 0.0044,
                "hyperbola_exponent": 1.83,
            }
            return self.pick({"bauschinger_factor": self.even(0.1, 1)}, hyperbola) | modulus
        return modulus
