"""Check values of the companion calculators, beside what the calculators give."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import brentq

from autofret import registry
from autofret.companions.spring.model import torque_ratio, twist_ratio
from autofret.result import Result
from scripts.validation.rows import Row, near

PLATE_PAPER = "published worked example"
FATIGUE_PAPER = "Tsyban'ov and Novikov (2010)"
SPRING_PAPER = "published"


def rows() -> list[Row]:
    """(what, source, their value, our value, absolute tolerance)."""
    groups = {
        "plate-fracture": (_plate_published(), _plate_computed()),
        "fatigue": (_fatigue_materials(), *map(_fatigue_example, _FATIGUE_EXAMPLES)),
        "spring": (_wire(), _spring_example(), _spring_heating()),
    }
    return [
        (f"{command}: {what}", source, float(theirs), float(ours), tolerance)
        for command, parts in groups.items()
        for part in parts
        for what, source, theirs, ours, tolerance in part
    ]


def _run(command: str, data: dict[str, Any]) -> Result:
    calculator = registry.calculator(command)
    return calculator.run(calculator.case.parse({"output": {"points": 3}} | data))


# The rows of the plate's table of critical states.
_BRITTLE, _EXACT, _CLOSED = 0, (1, 3), (2, 4)
_BRANCHES = ("quasi-brittle", "quasi-ductile")


def _plate(reserve: float = 3.0, **plate: Any) -> Result:
    material = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_stress": 400, "grain_size": 0.02}
    material |= {"plasticity_reserve": reserve, "opening_factor": 0.15}
    plate = {"width": 100, "crack_length": 6, "state": "plane-stress"} | plate
    return _run("plate-fracture", {"plate": plate, "material": material, "load": {"stress": 16}})


def _plate_published() -> Iterator[Row]:
    base, wide = _plate(), _plate(width=math.inf).table
    yield "first-order stress ratio", PLATE_PAPER, 0.0418, base.summary.first_order_stress / 400, 5e-5
    for what, column, places, values, tolerances in (
        ("closed-form stress ratio", base.table.stress_ratio, _CLOSED, (0.044488, 0.1336), (5e-7, 5e-5)),
        ("exact stress ratio", base.table.stress_ratio, _EXACT, (0.044485, 0.1324), (5e-7, 5e-5)),
        ("exact zone length [mm]", base.table.zone_length, _EXACT, (0.001, 0.1), (2e-5, 2e-3)),
        ("infinite width, stress ratio", wide.stress_ratio, _CLOSED, (0.04516, 0.1372), (5e-6, 5e-5)),
    ):
        for branch, place, value, tolerance in zip(_BRANCHES, places, values, tolerances, strict=True):
            yield f"{what}, {branch}", PLATE_PAPER, value, column[place], tolerance
    for what, column, values in (
        ("critical opening [mm]", wide.critical_opening, (3.409e-5, None)),
        ("classical stress ratio", wide.classical_stress / 400, (0.03006, 0.0919576)),
        ("opening from K [mm]", wide.intensity_opening, (9.644e-5, 9.05149e-4)),
        ("classical stress ratio from K", wide.classical_intensity_stress / 400, (0.05055, 0.154187)),
    ):
        for branch, place, value, relative in zip(_BRANCHES, _CLOSED, values, (3e-4, 1e-5), strict=True):
            if value:
                yield near(f"infinite width, {what}, {branch}", value, column[place], relative, PLATE_PAPER)
    yield near("infinite width, critical opening [mm], quasi-ductile", 3.199059e-4, wide.critical_opening[_CLOSED[1]])


def _plate_computed() -> Iterator[Row]:
    base, strain = _plate(), _plate(state="plane-strain").table
    yield near("ductility parameter", 0.7068583, base.summary.ductility_parameter)
    yield near("brittle stress ratio", 0.03468991, base.table.stress_ratio[_BRITTLE])
    yield near("twin grain size [mm]", 0.001770127, base.summary.twin_grain_size)
    yield near("zone length at 16 MPa [mm]", 2.890722e-4, base.summary.applied_zone_length)
    for what, column, places, values in (
        ("exact zone length [mm]", base.table.zone_length, _EXACT, (9.843200e-4, 0.09974252)),
        ("exact zone width [mm]", base.table.zone_width, _EXACT, (0.03744567, 0.3371445)),
        (
            "25 mm cracks, exact stress ratio",
            _plate(crack_length=25).table.stress_ratio,
            _EXACT,
            (0.02135042, 0.06496474),
        ),
        ("plane strain, exact stress ratio", strain.stress_ratio, _EXACT, (0.03929403, 0.2154690)),
        ("plane strain, closed-form stress ratio", strain.stress_ratio, _CLOSED, (0.03929470, 0.2215104)),
        (
            "reserve 4.244, closed-form stress ratio",
            _plate(4.244).table.stress_ratio,
            _CLOSED,
            (0.06640656, 0.06709413),
        ),
    ):
        for branch, place, value in zip(_BRANCHES, places, values, strict=True):
            yield near(f"{what}, {branch}", value, column[place])


# Name: upper stress, endurance limit, its life, and the stress scale A.
_FATIGUE_MATERIALS = {
    "steel 40Kh(II)": (380, 300, 7e5, 23.7932),
    "steel 1Kh17N2Sh": (490, 390, 1e7, 16.1228),
    "copper": (175, 100, 1e7, 12.1307),
    "brass L62": (300, 150, 1e7, 24.6795),
    "steel 45(I)": (320, 270, 1e6, 12.2644),
    "steel 15kp": (205, 157, 4e6, 9.26993),
    "steel 45(II)": (265, 210, 8e5, 15.2522),
    "steel 1Kh13": (335, 270, 1e7, 10.3790),
}
# Name: low and high amplitude, tensile strength, yield stress, pulsating limit.
_FATIGUE_EXAMPLES = {"steel 40Kh(II)": (310, 370, 800, 600, 500), "steel 45(I)": (280, 310, 650, 400, 450)}


def _fatigue(material: dict[str, Any], *steps: tuple[float, ...], **tables: Any) -> Result:
    written = [dict(zip(("amplitude", "mean", "cycles"), step, strict=False)) for step in steps]
    return _run("fatigue", {"material": material, "steps": written, **tables})


def _fatigue_materials() -> Iterator[Row]:
    fitted = f"{FATIGUE_PAPER}; true by calibration"
    for name, (upper, limit, life, scale) in _FATIGUE_MATERIALS.items():
        at_upper, at_limit = (_fatigue({"name": name}, (amplitude,)).summary for amplitude in (upper, limit))
        yield near(f"{name}, stress scale A [MPa]", scale, at_upper.stress_scale, 1e-4)
        yield near(f"{name}, life at {upper} MPa", 5e4, at_upper.cycles, 1e-6, fitted)
        yield near(f"{name}, life at {limit} MPa", life, at_limit.cycles, 1e-6, fitted)
    for name, (low, *_) in _FATIGUE_EXAMPLES.items():
        total = _fatigue({"name": name}, (low, 0, 2e5), (low,)).summary.cycle_ratio_sum
        yield f"{name}, cycle-ratio sum of two equal steps", FATIGUE_PAPER, 1.0, total, 1e-6


def _fatigue_example(name: str) -> Iterator[Row]:
    low, high, strength, yield_stress, pulsating = _FATIGUE_EXAMPLES[name]
    material = {"name": name, "youngs_modulus": 2e5, "tensile_strength": strength}
    material |= {"yield_stress": yield_stress, "pulsating_limit": pulsating}
    block = (high, 0, 5000), (200, 0, 10000), (low, 0, 40000)
    at_low, high_life = _fatigue(material, (low,)), _fatigue(material, (high,)).summary.cycles
    constants, history = at_low.summary, at_low.tables["history"]
    low_high = _fatigue(material, (low, 0, constants.cycles / 2), (high,)).summary
    high_low = _fatigue(material, (high, 0, high_life / 2), (low,)).summary
    repeated = _fatigue(material, *block, programme={"repeat": True}).summary
    # Amplitudes 10 MPa apart, and means 50 MPa apart, put the values that are wanted on the tables' rows.
    upper, limit, *_ = _FATIGUE_MATERIALS[name]
    three = _fatigue(material, *block, programme={"blocks": 3}, output={"points": (upper - limit) // 10 + 1})
    left = dict(zip(three.tables["sn_curve"].amplitude, three.tables["sn_curve"].residual_cycles, strict=True))
    with_mean = _fatigue(material, (260, 200), output={"points": strength // 50, "diagram": True})
    diagram = {key: column[4] for key, column in with_mean.tables["diagram"].items()}
    corrected = _fatigue(material, (low,), specimen={"cycle_ratio_sum": 1.5}).summary
    for what, ours, *theirs in (
        ("stress offset B [MPa]", constants.stress_offset, 509.496, 371.721),
        ("rate constant c", constants.rate_constant, 0.00962465, 0.00301130),
        (f"life at {low} MPa", constants.cycles, 504980, 672886),
        (f"life at {high} MPa", high_life, 72365.6, 106799),
        ("cyclic yield stress at half life [MPa]", history.cyclic_yield_stress[1], 262.791, 148.014),
        ("damage at half life", history.damage[1], 0.052174, 0.112277),
        ("strain range at the start", history.virtual_strain_range[0], 7.85196e-4, 2.57000e-3),
        ("strain range at half life", history.virtual_strain_range[1], 8.66007e-4, 2.44984e-3),
        ("strain range at failure", history.virtual_strain_range[2], 2.05617e-3, 1.44469e-3),
        ("cycle-ratio sum, low then high", low_high.cycle_ratio_sum, 1.07307, 0.958963),
        ("cycle-ratio sum, high then low", high_low.cycle_ratio_sum, 0.920418, 1.03883),
        ("repeated block, life", repeated.cycles, 359703, 499041),
        ("repeated block, failing step", repeated.failing_step, 21, 28),
        ("repeated block, cycle-ratio sum", repeated.cycle_ratio_sum, 0.988036, 0.994194),
        ("repeated block, Miner life", repeated.miner_cycles, 365744, 499661),
        ("three blocks, damage", three.summary.damage, 0.0478874, 0.0364718),
        (f"three blocks, life left at {low} MPa", left[low], 261328, 466294),
        (f"three blocks, life left at {high} MPa", left[high], 42609.8, 71054.8),
        ("mean 200 MPa, life at 260 MPa", with_mean.summary.cycles, 336616, 132591),
        ("mean 200 MPa, limit amplitude [MPa]", diagram["limit_amplitude"], 235.565, 218.178),
        ("mean 200 MPa, Goodman [MPa]", diagram["goodman_amplitude"], 225, 186.923),
        ("mean 200 MPa, Gerber [MPa]", diagram["gerber_amplitude"], 281.25, 244.438),
        ("mean 200 MPa, Smith [MPa]", diagram["smith_amplitude"], 180, 142.941),
        ("mean 200 MPa, Oding [MPa]", diagram["oding_amplitude"], 216.228, 187.924),
        ("mean 200 MPa, Soderberg [MPa]", diagram["soderberg_amplitude"], 200, 135),
        ("mean 200 MPa, Kinasoshvili [MPa]", diagram["kinasoshvili_amplitude"], 260, 230),
        ("specimen sum 1.5, rate constant c", corrected.rate_constant, 0.00641643, 0.00200753),
        (f"specimen sum 1.5, life at {low} MPa", corrected.cycles, 757471, 1009329),
    ):
        yield near(f"{name}, {what}", theirs[list(_FATIGUE_EXAMPLES).index(name)], ours, 1e-4)


def _wire() -> Iterator[Row]:
    for n, value in ((0.01, 1.731), (0.05, 1.700), (0.15, 1.628), (0.25, 1.557)):
        twist = brentq(lambda th, n=n: (1 - n) / (3 * th**3) - 0.05 * float(torque_ratio(th, n)), 1, 3)
        yield (
            f"hardening {n}, twist ratio at which the cubic term is 5 % of the torque",
            SPRING_PAPER,
            value,
            twist,
            1e-3,
        )
    for what, function, end, coefficients, relative in (
        ("torque ratio at twist ratio", torque_ratio, 1.557, (-0.496, 1.849, -0.353), 0.007),
        ("twist ratio at torque ratio", twist_ratio, 1.323, (2.696, -4.537, 2.842), 0.005),
    ):
        x = np.linspace(1, end, 501)
        fit, ours = np.polyval(coefficients, x), function(x, 0.25)
        worst = np.argmax(np.abs(ours / fit - 1))
        where = f"hardening 0.25, {what} {x[worst]:.3f} (the worst of 1 to {end})"
        yield near(where, float(fit[worst]), ours[worst], relative, "published parabola")
    yield near("hardening 0.23, torque ratio at twist ratio 2", 1.454583, float(torque_ratio(2.0, 0.23)))
    yield near("hardening 0.23, twist ratio at torque ratio 2", 4.246457, float(twist_ratio(2.0, 0.23)))


def _spring(spring: dict[str, Any], material: dict[str, Any], load: dict[str, Any], **tables: Any) -> Any:
    spring = {"shape": "constant-pitch", "small_radius": 14, "large_radius": 17.5, "coils": 6} | spring
    data = {"spring": spring, "material": {"hardening_ratio": 0.23} | material, "load": load, **tables}
    return _run("spring", data).summary


def _spring_example() -> Iterator[Row]:
    for place, shape in enumerate(("constant-pitch", "constant-angle")):
        unit = {"shape": shape, "yield_force": 1, "yield_deflection": 1}
        for taper, n, force, *values in (
            (0.8, 0.23, 1.2, 1.226697, 1.225203),
            (0.5, 0.01, 1.5, 5.363400, 4.743131),
            (0.5, 0.3, 2.5, 4.508159, 4.393450),
        ):
            ours = _spring(unit | {"small_radius": 17.5 * taper}, {"hardening_ratio": n}, {"force": force}).deflection
            what = f"{shape}, radius ratio {taper}, hardening {n}, deflection ratio at force ratio {force}"
            yield near(what, values[place], ours)
        material = {"shear_modulus": 15000, "shear_yield_stress": 92}
        wire = _spring({"shape": shape, "wire_diameter": 1.6}, material, {"force": 6})
        for what, ours, *values in (
            (
                "force ratio for a set ratio of 4",
                _spring(unit, {}, {"residual_deflection": 4}).force,
                2.662449,
                2.668397,
            ),
            ("force at first yield [N]", wire.yield_force, 4.228045, 4.228045),
            ("deflection at first yield [mm]", wire.yield_deflection, 65.32361, 64.52500),
            ("deflection at 6 N [mm]", wire.deflection, 108.1856, 106.3668),
            ("set after 6 N [mm]", wire.residual_deflection, 15.48519, 14.79968),
        ):
            yield near(f"{shape}, {what}", values[place], ours)


def _spring_heating() -> Iterator[Row]:
    heating = {"austenite_shear_modulus": 22800, "start_temperature": 25, "finish_temperature": 65, "temperature": 45}
    measured = {"yield_force": 4.3, "yield_deflection": 6.5}
    hot = _spring(measured, {"shear_modulus": 15000}, {"residual_deflection": 4 * 6.5}, heating=heating)
    yield near("reactive force at 45 degC [N]", 10.836, hot.reactive_force)
    yield near("reactive force when fully hot [N]", 26.144, hot.maximum_reactive_force)
    source = "published measurement; a calibration, as the cold modulus is derived from it"
    yield "measured reactive force [N]", source, 26, hot.maximum_reactive_force, 0.5
