"""The independent solutions in tests/reference."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "tests" / "reference"


class CalculixCase(NamedTuple):
    name: str
    case: dict[str, Any]  # case data
    facts: dict[str, str]  # the first word of each line of the file's header
    columns: Any  # r0_mm, loaded_hoop_MPa, residual_hoop_MPa and so on


def deformation_cases() -> list[dict[str, Any]]:
    """Mesh-free solutions by deformation theory: each has `case`, `summary` and `profile`."""
    return json.loads((FOLDER / "deformation-theory.json").read_text())


def calculix_cases(folder: str = "calculix") -> list[CalculixCase]:
    """Finite-element solutions by flow theory: of plain tubes, or those in the folder `cross-bore`."""
    return [_calculix_case(path) for path in sorted((FOLDER / folder).glob("*.csv"))]


def _calculix_case(path: Path) -> CalculixCase:
    lines = path.read_text().splitlines()
    pairs = (line[2:].split(": ", 1) for line in lines if line.startswith("#"))
    facts = {key: value.split()[0] for key, value in pairs}
    number = {key: float(value) for key, value in facts.items() if key.endswith(("_mm", "_MPa")) or key == "nu"}
    curve = {"type": "bilinear", "yield_stress": number["yield_MPa"], "plastic_modulus": number["plastic_modulus_MPa"]}
    case = {
        "cylinder": {
            "inner_radius": number["inner_radius_mm"],
            "outer_radius": number["outer_radius_mm"],
            "ends": facts["end_condition"],
        },
        "material": {
            "youngs_modulus": number["E_MPa"],
            "poisson_ratio": number["nu"],
            "curve": curve,
            "reverse": {"type": facts["hardening"]},
        },
        "autofrettage": {"pressure": number["pressure_MPa"]},
    }
    if "cross_bore_diameter_mm" in number:
        case["cross_bore"] = {"diameter": number["cross_bore_diameter_mm"]}
    columns = np.genfromtxt([line for line in lines if not line.startswith("#")], delimiter=",", names=True)
    return CalculixCase(path.stem, case, facts, columns)
