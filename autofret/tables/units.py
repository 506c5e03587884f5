"""Units as test machines spell them, and how to find one in a column's heading."""

import re
import unicodedata
from typing import NamedTuple

from autofret.units import INCH, KSI, POUND_FORCE

KILOPOND = 9.80665  # [N]


class Unit(NamedTuple):
    """A kind of quantity, and the factor to N, mm, mm^2, MPa or a plain fraction."""

    kind: str
    factor: float


_SPELLINGS: dict[str, dict[str, float]] = {
    "force": {
        "n н newton newtons": 1.0,
        "dan дан": 10.0,
        "kn кн kilonewton kilonewtons": 1e3,
        "lbf lb lbs pound pounds": POUND_FORCE,
        "kip kips klbf klb": 1e3 * POUND_FORCE,
        "kgf kg kp кгс кг": KILOPOND,
        "tf тс": 1e3 * KILOPOND,
    },
    "stress": {
        "mpa мпа n/mm2 nmm-2 n/sqmm н/мм2 mn/m2 megapascal megapascals": 1.0,
        "gpa гпа kn/mm2": 1e3,
        "kpa кпа kn/m2": 1e-3,
        "pa па n/m2": 1e-6,
        "dan/mm2": 10.0,
        "bar": 0.1,
        "kbar": 100.0,
        "msi": 1e3 * KSI,
        "psi lbf/in2 lb/in2": POUND_FORCE / INCH**2,
        "ksi kpsi kip/in2 kips/in2": KSI,
        "kgf/mm2 kg/mm2 kp/mm2 кгс/мм2": KILOPOND,
        "kgf/cm2 kg/cm2 кгс/см2": KILOPOND / 100,
    },
    "strain": {
        "- 1 fraction ratio mm/mm in/in m/m мм/мм strain unitless dimensionless отнед": 1.0,
        "% percent pct prozent %strain": 1e-2,
        "‰ mm/m millistrain x10-3 ×10-3 10-3": 1e-3,
        "μm/m um/m με μe ue μstrain ustrain microstrain μin/in uin/in мкм/м x10-6 ×10-6 10-6": 1e-6,
    },
    "length": {
        "mm мм millimeter millimeters millimetre millimetres": 1.0,
        "μm um мкм micron microns": 1e-3,
        "cm см": 10.0,
        "m м": 1e3,
        'in inch inches "': INCH,
        "ft": 12 * INCH,
        "mil mils": INCH / 1e3,
    },
    "area": {
        "mm2 mmmm sqmm мм2": 1.0,
        "cm2 см2": 100.0,
        "m2 м2": 1e6,
        "in2 inin sqin inch2": INCH**2,
    },
    "time": {"s sec secs second seconds sek с сек ms msec min мин h hr": 1.0},
    "other": {"°c °f degc c v mv mv/v hz j cycles count counts segments mm/min mm/s in/min 1/s mpa/s n/s kn/s": 1.0},
}
_UNITS = {
    spelling: Unit(kind, factor)
    for kind, groups in _SPELLINGS.items()
    for spellings, factor in groups.items()
    for spelling in spellings.split()
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[{<]([^()\[\]{}<>]*)[)\]}>]\s*(.*)", re.DOTALL)
_LAST_BRACKETED = re.compile(r"(.*)[(\[{<]([^()\[\]{}<>]*)[)\]}>]", re.DOTALL)
_LONGEST_HEADING = 300


def find_unit(spelling: str) -> Unit | None:
    """The unit that is spelled so, in any letter case, with or without brackets."""
    text = re.sub(r"[\s^*·.()\[\]{}<>]", "", unicodedata.normalize("NFKC", spelling))
    if text in ("MN", "mN"):  # the one pair that only the letter case tells apart
        return Unit("force", 1e6 if text == "MN" else 1e-3)
    return _UNITS.get(text.casefold().replace("−", "-").replace("–", "-"))


def unbracket(cell: str) -> str:
    """A cell of a row of units, without its brackets."""
    return unicodedata.normalize("NFKC", cell).strip("()[]{}<> ")


def split_bracketed(heading: str) -> tuple[str, str]:
    """("Load", "kN") from "Load (kN)". A bracket that holds no known unit stays in the name."""
    heading = unicodedata.normalize("NFKC", heading).strip()
    if len(heading) <= _LONGEST_HEADING:
        if (match := _LAST_BRACKETED.fullmatch(heading)) and find_unit(match[2]):
            return match[1].strip(), match[2].strip()
        if (match := _BRACKETED.fullmatch(heading)) and find_unit(match[2]):
            return f"{match[1]} {match[3]}".strip(), match[2].strip()
    return heading, ""


def split_suffix(name: str) -> tuple[str, str]:
    """("Load", "kN") from "Load_kN", "Load, kN", "Load / kN", "Load in kN" or "LoadkN"."""
    for mark in re.finditer(r"[\s_,/:-]+|(?=%)|(?<=[a-z])(?=kN$|MPa$|N$)", name[:_LONGEST_HEADING]):
        stem, suffix = name[: mark.start()], name[mark.end() :]
        spelling = re.sub(r"(?<=\w)[_ ](?:per[_ ])?(?=\w)", "/", suffix)  # "N_mm2", "mm per mm"
        for candidate in (suffix, spelling):
            # "Tensile strain", "Strain 1" and "stress_c" end in words, not in units.
            if stem and candidate.casefold() not in ("strain", "1", "c", "ratio", "count") and find_unit(candidate):
                return re.sub(r"\s+(?:in|en|в)$", "", stem), candidate
    return name, ""
