"""The margins of a history, which are those of its worst step."""

from typing import Any

import numpy as np

from autofret.calculators.tube.results import limit_values
from autofret.calculators.tube.warnings import near_burst_load
from autofret.cautions import Caution
from autofret.cylinder.autofrettage import Workpiece
from autofret.cylinder.burst import Burst
from autofret.cylinder.flow.history import History


class Margins:
    """Each step's pressure is set against the limits of the wall as it then is: machining lowers them."""

    def __init__(self, workpiece: Workpiece) -> None:
        self.von_mises, self.wall = workpiece.von_mises, workpiece.tube.wall
        self.virgin = self.limits = Burst(workpiece.tube, self.von_mises)
        self.highest = 0.0
        self.shares = np.zeros(2)  # the highest so far: of the collapse pressure, and of the burst pressure

    def note(self, run: History, step: int, pressure: float) -> list[Caution]:
        """Take in a step that ended at, or cycled to, a pressure [MPa]. The result is its warning, if it has one."""
        if run.stage.tube.wall is not self.wall:
            self.wall, self.limits = run.stage.tube.wall, Burst(run.stage.tube, self.von_mises)
        if run.highest_pressure > self.highest:  # it may have passed a maximum on its way
            pressure = self.highest = run.highest_pressure
        self.shares = np.maximum(self.shares, self.limits.shares(pressure).ravel())
        if not pressure > self.limits.line.item():
            return []
        return [near_burst_load(pressure, (self.wall.outer / self.wall.inner).item()).about(f"step {step}")]

    def values(self, run: History) -> dict[str, Any]:
        """Those of the summary, once `run` has come to its end."""
        return limit_values(self.virgin) | {
            "highest_pressure": run.highest_pressure,
            "highest_bore_strain": run.highest_bore_strain,
            "highest_outer_strain": run.highest_outer_strain,
            "collapse_margin": 1 - self.shares[0],
            "burst_margin": 1 - self.shares[1],
        }
