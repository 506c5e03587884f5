"""The *ELASTIC and *PLASTIC cards of Abaqus and CalculiX, alone or in a whole input deck."""

import re
from itertools import groupby

import numpy as np

from autofret.errors import CaseError
from autofret.exports.record import METAL_MODULI, Hints, Log, Record
from autofret.tables.units import find_unit

_IS_DECK = re.compile(rb"(?m)^\*(?:(?:PL|EL)ASTIC(?:,|$)|MATERIAL,NAME=)")
_CARD = re.compile(r"(?m)^\*([^,\n]*)((?:,\n?[A-Z][^,\n]*)*),?$([^*]*)")  # keyword, options and data
_PLAIN = re.compile(
    r"(,(HARDENING=(ISOTROPIC|KINEMATIC)|TYPE=ISO(TROPIC)?|RATE=[^,]*|EXTRAPOLATION=CONSTANT|MODULI=\w+))*"
)
_LEFT_OUT = ("CYCLICHARDENING", "RATEDEPENDENT", "POTENTIAL", "CREEP", "POROUSMETALPLASTICITY", "DAMAGEINITIATION")
_UNITS = ("MPa", "Pa", "psi", "ksi", "GPa", "kPa")  # of the systems in use, the commonest first


def read_card(data: bytes, hints: Hints, log: Log) -> Record | None:
    """One hardening table, counting each material, rate and temperature; None if the file is no deck."""
    data = data.translate(None, b'\0"\xef\xbb\xbf\xfe\xff').upper().replace(b"\r", b"\n")
    if not _IS_DECK.search(data.translate(None, b" \t")):
        return None
    # Blanks mean nothing in a deck, but one between two numbers must not join them.
    text = re.sub(r"(?<![\d.]) | (?![\d.])", "", re.sub(r"[ \t]+", " ", data.decode("latin-1")))
    materials: list[list[tuple[str, str, str]]] = [[]]
    for card in _CARD.findall(re.sub(r"\n+", "\n", re.sub(r"(?m)^\*\*.*", "", text))):
        materials += [[]] if card[0] == "MATERIAL" else []
        materials[-1].append(card)
    curves = [
        (cards[0][1].removeprefix(",NAME=") + options + (f" at {state[0]:g}" if state[0] else ""), cards, list(rows))
        for cards in materials
        for keyword, options, body in cards
        if keyword == "PLASTIC"
        for state, rows in groupby(_rows(keyword, "", body), key=lambda row: row[2:])
    ]
    if not curves:
        raise CaseError("has no *PLASTIC table; if the deck has an *INCLUDE, give the file that holds the material")
    if (hints.specimen is None and len(curves) > 1) or (hints.specimen or 1) > len(curves):
        names = "; ".join(f"{number}: {curve[0]}" for number, curve in enumerate(curves[:20], 1))
        raise CaseError(f"holds {len(curves)} *PLASTIC tables ({names}); give --specimen with the number of one")
    name, cards, rows = curves[(hints.specimen or 1) - 1]
    log.notes.append(f"*PLASTIC table {name}: its first loading, and not its rule of hardening in reverse")
    read = [(card[0], _rows(*card)) for card in cards if card[0] in ("ELASTIC", "PLASTIC")]
    if others := [card[0] for card in cards if card[0] in _LEFT_OUT]:
        log.warn("block-passed-over", f"the material's *{others[0]} is left out; check that the table holds without it")
    stress, strain, temperature = np.array(rows).T
    if not (elastic := [row for keyword, found in read if keyword == "ELASTIC" for row in found]):
        if not (unit := find_unit(hints.stress_unit or "")) or unit.kind != "stress":
            raise CaseError("has no *ELASTIC card, which shows the units; give --stress-unit and --youngs-modulus")
        return Record(strain, stress * unit.factor, "flow")
    moduli, ratios, temperatures = np.array(sorted(elastic, key=lambda row: row[2])).T
    if len(elastic) > 1 and temperature[0] == 0 and 0 not in temperatures:
        log.warn("block-passed-over", "*ELASTIC has several temperatures and *PLASTIC none; give --youngs-modulus")
    modulus, ratio = (float(np.interp(temperature[0], temperatures, values)) for values in (moduli, ratios))
    factor = _unit(modulus, hints.stress_unit, log)
    return Record(strain, stress * factor, "flow", modulus * factor, ratio or None)


def _rows(keyword: str, options: str, body: str) -> list[list[float]]:
    """Two values and the temperature from each line. An empty field is zero."""
    lines = [line.rstrip(",").split(",") for line in body.splitlines() if line]
    if not _PLAIN.fullmatch(options.replace("\n", "")) or any(len(cells) > 3 for cells in lines):
        raise CaseError(f"*{keyword}{options} is not a plain isotropic table; give true stress against plastic strain")
    try:
        return [[float(cell.replace("D", "E") or 0) for cell in [*cells, "", ""][:3]] for cells in lines]
    except ValueError as error:
        raise CaseError(f"*{keyword} holds more than numbers ({error}); write the values out, between commas") from None


def _unit(modulus: float, given: str | None, log: Log) -> float:
    """The factor to MPa. A deck has no units, so its modulus must show them."""
    units = {name: unit.factor for name in ([given] if given else _UNITS) if (unit := find_unit(name))}
    metals = [name for name, factor in units.items() if METAL_MODULI[0] <= modulus * factor <= METAL_MODULI[1]]
    if not metals:
        raise CaseError(f"the modulus, {modulus:g}, is no metal's in {given or 'any usual unit'}; check --stress-unit")
    log.notes.append(f"stresses in {metals[0]}, in which the modulus is a metal's")
    if not given and metals not in (["MPa"], ["Pa"]):
        log.warn("unit-assumed", f"the card was read in {metals[0]}; give --stress-unit to confirm or change it")
    return units[metals[0]]
