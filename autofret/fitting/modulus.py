"""Whether a test's elastic slope and strength are a metal's, and what a modulus given by the user changes."""

from autofret.errors import CaseError
from autofret.exports.elastic import Line, elastic_line, fit_line
from autofret.exports.record import IF_CROSSHEAD, METAL_MODULI, METAL_STRENGTHS, Log
from autofret.numerics import Array

CHECK_UNITS = "--strain-unit, --stress-unit, --gauge-length and --area"
# Least and greatest slope, and greatest strength [MPa]: magnesium; aluminium; titanium and copper; iron and nickel.
_COMMON_METALS = ((40e3, 48e3, 450), (62e3, 83e3, 800), (92e3, 140e3, 1500), (165e3, 240e3, 4000))
_ILL_DEFINED_MARGIN = 0.1  # by which an ill-defined slope may fall short of those ranges
_LATE_START = 0.2  # of the highest stress; a preload is less
_IF_FLOW_CURVE = "if it is true stress against plastic strain, give --kind flow"


def check_strength(stress: float) -> None:
    """Refuse a highest stress [MPa] that is outside the range of metals."""
    if not METAL_STRENGTHS[0] <= stress <= METAL_STRENGTHS[1]:
        raise CaseError(
            f"the highest stress is {stress:.4g} MPa, which is no metal's strength; check --stress-unit, or "
            "--force-unit and --area"
        )


def measured_line(strain: Array, stress: Array, youngs_modulus: float | None, log: Log) -> tuple[Line, float]:
    """The elastic line of a first loading, and the slope as measured, if that is a metal's or the modulus is given."""
    line = elastic_line(strain, stress)
    if line is None:
        raise CaseError(
            "there is no elastic part: the strain does not rise with the stress below yield, or has fewer than two "
            "points there; check --strain-column, or export the test from its start; " + _IF_FLOW_CURVE
        )
    slope = f"{line.slope / 1e3:.4g} GPa"
    if_flow = f"; {_IF_FLOW_CURVE}" if stress[0] > 0.1 * stress.max() else ""
    if youngs_modulus is None and not METAL_MODULI[0] <= line.slope <= METAL_MODULI[1]:
        raise CaseError(
            f"the elastic slope is {slope}, which is no metal's modulus. If the strain is the crosshead's, give "
            f'--youngs-modulus (as in "205 GPa") to take out the stretch of the machine; else check {CHECK_UNITS}'
            + if_flow
        )
    if youngs_modulus and not youngs_modulus / 70 < line.slope < 4 * youngs_modulus:
        raise CaseError(
            f"the elastic slope is {slope}, too far from --youngs-modulus to correct; check {CHECK_UNITS}{if_flow}"
        )
    log.notes.append(f"elastic slope {slope} from {line.points} points between {line.low:.4g} and {line.high:.4g} MPa")
    if abs(line.origin - strain[0]) > 2e-5:
        log.notes.append(
            f"strain zeroed on the elastic line, {100 * (line.origin - strain[0]):+.2g} % from the first row"
        )
    if stress[0] > _LATE_START * stress.max():
        log.warn(
            "late-start",
            f"the record starts at {stress[0]:.4g} MPa, so its first part may not be elastic; export the test from "
            f"its start, or {_IF_FLOW_CURVE}",
        )
    doubt = _doubt(line, strain, stress)
    if youngs_modulus:
        log.warnings[:] = [warning for warning in log.warnings if not warning.endswith(IF_CROSSHEAD)]
        return _with_given_modulus(line, youngs_modulus, bool(doubt), log), line.slope
    if doubt:
        log.warn(
            "ill-defined-modulus",
            f"the modulus, {slope}, is ill-defined: {doubt}. The proof stress depends on it too. Give "
            "--youngs-modulus if it is known",
        )
    margin = 1 + _ILL_DEFINED_MARGIN if doubt else 1
    if not any(low / margin <= line.slope <= high and stress.max() <= top for low, high, top in _COMMON_METALS):
        log.warn(
            "unusual-modulus",
            f"the elastic slope, {slope}, is not the modulus of a common metal of this strength. If the strain is the "
            f"crosshead's, give --youngs-modulus; else check {CHECK_UNITS}",
        )
    return line, line.slope


def _doubt(line: Line, strain: Array, stress: Array) -> str:
    """Why the slope is ill-defined, or "" if it is not."""
    if line.points < 8 or line.low < 0:
        return "the elastic part has few points"
    if line.uncertainty > 0.02:
        return f"scatter leaves it uncertain by {200 * line.uncertainty:.0f} %"
    higher = fit_line(strain, stress, 2 * line.low, 1.5 * line.high) if line.high < 5 * line.low else None
    if higher and line.high < 0.45 * stress.max() and abs(higher.slope / line.slope - 1) > 0.05:
        return f"the elastic part is curved, and gives {higher.slope / 1e3:.4g} GPa a little higher up"
    return ""


def _with_given_modulus(line: Line, youngs_modulus: float, ill_defined: bool, log: Log) -> Line:
    """The line from which plastic strain is measured. A clear slope stays, as it holds the machine's stretch."""
    difference = abs(line.slope / youngs_modulus - 1)
    if ill_defined and difference < 0.3:
        log.notes.append("the slope is ill-defined, so the elastic line is drawn with the given modulus")
        middle = 0.0 if (line.points, line.low) == (2, 0) else (line.low + line.high) / 2  # the origin is sure
        return line._replace(slope=youngs_modulus, origin=line.origin + middle / line.slope - middle / youngs_modulus)
    log.notes.append("the elastic strain is that of the given modulus, and the plastic strain is as measured")
    if difference > 0.15:
        log.warn(
            "slope-far-from-modulus",
            f"the measured slope, {line.slope / 1e3:.4g} GPa, is far from the given modulus. The difference was taken "
            f"for stretch of the machine; if the strain is an extensometer's, check {CHECK_UNITS}",
        )
    return line
