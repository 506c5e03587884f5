"""Hydraulic autofrettage of thick-walled tubes. Units are mm and MPa, and tension is positive.

    case = autofret.read_case("tube.toml")
    result = autofret.unload(case)
    result.summary.bore_residual_hoop_stress, result.profile.residual_hoop_stress

Names are imported on first use, which keeps the command line quick to start.
"""

import importlib

from autofret.version import VERSION

__version__ = VERSION

# Besides these, each calculator's function is exported. `__init__.pyi` says the same to type checkers.
_HOMES = {
    **dict.fromkeys(("AutofretError", "CaseError", "CollapseError", "ConvergenceError", "NoSolutionError"), "errors"),
    "Case": "calculators.tube.case",
    "read_case": "registry",
    "Result": "result",
    "to_csv": "output.delimited",
    "to_json": "output.document",
    "study": "studies.running",
    "check": "regression.checks",
}


def _homes() -> dict[str, str]:
    entries = importlib.import_module("autofret.registry").CALCULATORS
    return _HOMES | {command.replace("-", "_"): f"{entry.package}.calculator" for command, entry in entries.items()}


def __getattr__(name: str) -> object:
    if name == "__all__":
        return sorted(_homes())
    if name.startswith("_") or name not in (homes := _homes()):
        raise AttributeError(f"module 'autofret' has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"autofret.{homes[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted([*_homes(), "__version__"])
