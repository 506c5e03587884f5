"""Flow theory beside CalculiX, closed forms and deformation theory.

`python -m scripts.validation.flow` runs CalculiX to write the reference file of the load, release and reload anew.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import autofret
from autofret.calculators.tube.batches import autofrettage_of
from scripts.benchmarks import calculix
from scripts.benchmarks.flow import TUBE, YIELD_STRESS, case_for
from scripts.validation.references import FOLDER, calculix_cases
from scripts.validation.rows import Row

RELOAD_FILE = FOLDER / "calculix-reload.csv"
CALCULIX = "CalculiX 2.20"
_TOLERANCES = {"hoop": 1.0, "axial": 1.25}  # per cent of yield


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    return [*_releases(), *_reload(), *_shakedown(), *_stand_ins(), *_closed_loop()]


def _releases() -> Iterator[Row]:
    for reference in calculix_cases():
        case = autofret.Case.parse(reference.case | {"solver": {"theory": "flow"}})
        stress = autofrettage_of(case).residual.at(reference.columns["r0_mm"][None]).stress[1:, 0]
        for (name, tolerance), ours in zip(_TOLERANCES.items(), stress, strict=True):
            gap = np.abs(ours - reference.columns[f"residual_{name}_MPa"]).max() / case.material.curve.yield_stress
            what = f"flow theory, {reference.name}: largest difference in residual {name} stress [% of yield]"
            yield what, CALCULIX, 0.0, 100 * float(gap), tolerance


def _reload() -> Iterator[Row]:
    theirs = np.loadtxt(RELOAD_FILE, delimiter=",")
    result = autofret.history(case_for(TUBE).with_settings({"output.points": 1001}))
    for number, pressure in enumerate(TUBE.pressures, 1):
        reference, mine = theirs[theirs[:, 0] == number], result.profile.step == number
        what = f"history 1345, 0, 1400 MPa, at {pressure:g} MPa"
        for place, (name, tolerance) in enumerate(_TOLERANCES.items(), 2):
            ours = np.interp(reference[:, 1], result.profile.radius[mine], result.profile[f"{name}_stress"][mine])
            gap = 100 * float(np.abs(ours - reference[:, place]).max()) / YIELD_STRESS
            yield f"{what}: largest difference in {name} stress [% of yield]", CALCULIX, 0.0, gap, tolerance
        moved = float(reference[0, 4])
        yield (
            f"{what}: bore displacement [mm]",
            CALCULIX,
            moved,
            result.table.bore_displacement[number - 1],
            0.01 * moved,
        )


def _tube(ratio: float, material: dict[str, Any], ends: str = "closed", **tables: Any) -> autofret.Case:
    cylinder = {"inner_radius": 10, "wall_ratio": ratio, "ends": ends}
    return autofret.Case.parse({"cylinder": cylinder, "material": material, **tables})


def _shakedown() -> Iterator[Row]:
    curve = {"type": "bilinear", "yield_stress": 1000, "plastic_modulus": 0}
    material = {"youngs_modulus": 209000, "poisson_ratio": 0.3, "curve": curve, "reverse": {"type": "isotropic"}}
    steps = [{"pressure": 1100}, {"pressure": 0}]
    ours = autofret.history(_tube(3, material, steps=steps, solver={"strain": "small"})).summary.elastic_pressure_limit
    # The closed form leaves out the residual axial stress, which narrows the bore's elastic range a little.
    limit = 2 * 1000 / math.sqrt(3) * (1 - 1 / 9)
    yield (
        "shakedown pressure, b/a 3, no hardening [MPa]",
        "twice the pressure of first yield",
        limit,
        ours,
        1e-3 * limit,
    )


def _stand_ins() -> Iterator[Row]:
    for name in ("A723-1130", "45KhGMA"):
        for ratio, overstrain in ((2, 0.7), (3, 0.8)):
            case = _tube(ratio, {"name": name}, "plane-strain", autofrettage={"overstrain": overstrain})
            own, ours = (
                float(autofrettage_of(case.with_settings({"solver.theory": theory})).residual_points.stress[1, 0, 0])
                for theory in ("deformation", "flow")
            )
            what = f"stand-in law, {name}, b/a {ratio}, overstrain {overstrain}: residual bore hoop stress [MPa]"
            yield what, "deformation theory, with the steel's own reverse rule", own, ours, 0.05 * abs(own)


def _closed_loop() -> Iterator[Row]:
    steps = [{"pressure": 1080}, {"pressure": 0}, *[{"pressure": 1080}, {"pressure": 0}] * 10]
    stress = autofret.history(_tube(2.5, {"name": "A723-1130"}, "open", steps=steps)).table.bore_hoop_stress
    what = "stand-in law, A723-1130, b/a 2.5, 1080 MPa ten times more: residual bore hoop stress [MPa]"
    yield what, "the first release, as a closed loop gains nothing", stress[1], stress[-1], 1e-4 * abs(stress[1])


def write_reload_file() -> None:
    """Needs `ccx`."""
    setting = calculix.Setting(32, 96, 1e-5)
    table = [
        (number, *values, step.u_bore)
        for number, step in enumerate(calculix.solve(TUBE, setting), 1)
        for values in zip(step.r0, step.hoop, step.axial, strict=True)
    ]
    columns = "step,r0_mm,hoop_MPa,axial_MPa,bore_displacement_mm"
    np.savetxt(RELOAD_FILE, table, "%.7g", ",", header=f"{CALCULIX}, {setting}\n{TUBE}\n{columns}")


if __name__ == "__main__":
    write_reload_file()
