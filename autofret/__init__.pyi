import os
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, overload

from autofret.calculators.compare.calculator import compare as compare
from autofret.calculators.cross_bore.calculator import cross_bore as cross_bore
from autofret.calculators.fit_curve.calculator import fit_curve as fit_curve
from autofret.calculators.fit_curve.case import FitCase
from autofret.calculators.history.calculator import history as history
from autofret.calculators.life.calculator import life as life
from autofret.calculators.life.case import LifeCase
from autofret.calculators.load.calculator import load as load
from autofret.calculators.optimal_pressure.calculator import optimal_pressure as optimal_pressure
from autofret.calculators.pipe_crack.calculator import pipe_crack as pipe_crack
from autofret.calculators.pipe_crack.case import PipeCase
from autofret.calculators.sweep_pressure.calculator import sweep_pressure as sweep_pressure
from autofret.calculators.tube.case import Case as Case
from autofret.calculators.unload.calculator import unload as unload
from autofret.companions.fatigue.calculator import fatigue as fatigue
from autofret.companions.fatigue.case import FatigueCase
from autofret.companions.plate.calculator import plate_fracture as plate_fracture
from autofret.companions.plate.case import PlateCase
from autofret.companions.spring.calculator import spring as spring
from autofret.companions.spring.case import SpringCase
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

__version__: str
_Path: TypeAlias = str | os.PathLike[str]
_Settings: TypeAlias = Mapping[str, object] | None
_TubeCommand: TypeAlias = Literal[
    "load", "unload", "sweep-pressure", "optimal-pressure", "history", "compare", "cross-bore"
]

@overload
def read_case(path: _Path, command: _TubeCommand, settings: _Settings = None) -> Case: ...
@overload
def read_case(path: _Path, command: Literal["life"], settings: _Settings = None) -> LifeCase: ...
@overload
def read_case(path: _Path, command: Literal["fit-curve"], settings: _Settings = None) -> FitCase: ...
@overload
def read_case(path: _Path, command: Literal["pipe-crack"], settings: _Settings = None) -> PipeCase: ...
@overload
def read_case(path: _Path, command: Literal["plate-fracture"], settings: _Settings = None) -> PlateCase: ...
@overload
def read_case(path: _Path, command: Literal["fatigue"], settings: _Settings = None) -> FatigueCase: ...
@overload
def read_case(path: _Path, command: Literal["spring"], settings: _Settings = None) -> SpringCase: ...
@overload
def read_case(path: _Path, command: str | None = None, settings: _Settings = None) -> Any: ...
