"""Hydraulic autofrettage of thick-walled tubes. Units are mm and MPa, and tension is positive.

    case = autofret.read_case("tube.toml")
    result = autofret.unload(case)
    result.summary.bore_residual_hoop_stress, result.profile.residual_hoop_stress

Names are imported on first use, which keeps the command line quick to start.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "AutofretError": "errors",
    "CaseError": "errors",
    "CollapseError": "errors",
    "ConvergenceError": "errors",
    "NoSolutionError": "errors",
    "Case": "calculators.tube.case",
    "read_case": "case.reading",
    "Result": "result",
    "to_csv": "output.delimited",
    "to_json": "output.document",
    "study": "studies.running",
    "check": "regression.checks",
}

if TYPE_CHECKING:
    from autofret.calculators.compare.calculator import compare as compare
    from autofret.calculators.fit_curve.calculator import fit_curve as fit_curve
    from autofret.calculators.history.calculator import history as history
    from autofret.calculators.life.calculator import life as life
    from autofret.calculators.load.calculator import load as load
    from autofret.calculators.optimal_pressure.calculator import optimal_pressure as optimal_pressure
    from autofret.calculators.pipe_crack.calculator import pipe_crack as pipe_crack
    from autofret.calculators.sweep_pressure.calculator import sweep_pressure as sweep_pressure
    from autofret.calculators.tube.case import Case as Case
    from autofret.calculators.unload.calculator import unload as unload
    from autofret.case.reading import read_case as read_case
    from autofret.companions.fatigue.calculator import fatigue as fatigue
    from autofret.companions.plate.calculator import plate_fracture as plate_fracture
    from autofret.companions.spring.calculator import spring as spring
    from autofret.errors import AutofretError as AutofretError
    from autofret.errors import CaseError as CaseError
    from autofret.errors import CollapseError as CollapseError
    from autofret.errors import ConvergenceError as ConvergenceError
    from autofret.errors import NoSolutionError as NoSolutionError
    from autofret.output.delimited import to_csv as to_csv
    from autofret.output.document import to_json as to_json
    from autofret.regression.checks import check as check
    from autofret.result import Result as Result
    from autofret.studies.running import study as study
else:

    def _homes() -> dict[str, str]:
        from autofret.registry import CALCULATORS

        return _HOMES | {
            command.replace("-", "_"): f"{entry.module}.calculator" for command, entry in CALCULATORS.items()
        }

    def __getattr__(name: str) -> object:
        homes = _homes()
        if name == "__all__":
            return sorted(homes)
        if name not in homes:
            raise AttributeError(f"module 'autofret' has no attribute {name!r}")
        globals()[name] = getattr(importlib.import_module(f"autofret.{homes[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted([*_homes(), "__version__"])
