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
    "read_case": "running.reading",
    "Result": "result",
    "to_csv": "output.delimited",
    "to_json": "output.document",
    "study": "studies.running",
    "check": "regression.checks",
}


def _commands() -> dict[str, str]:
    return {command.replace("-", "_"): command for command in importlib.import_module("autofret.registry").CALCULATORS}


def __getattr__(name: str) -> object:
    if name == "__all__":
        return sorted([*_HOMES, *_commands()])
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"autofret.{_HOMES[name]}"), name)
    elif not name.startswith("_") and name in _commands():
        globals()[name] = importlib.import_module("autofret.running.single").function(_commands()[name])
    else:
        raise AttributeError(f"module 'autofret' has no attribute {name!r}")
    return globals()[name]


def __dir__() -> list[str]:
    return sorted([*_HOMES, *_commands(), "__version__"])
