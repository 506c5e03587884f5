"""Installed fonts for the letters that matplotlib's own font lacks."""

import contextlib
import logging
import warnings
from collections.abc import Iterable, Iterator

OWN_FAMILY = "DejaVu Sans"


@contextlib.contextmanager
def quiet_about_fonts() -> Iterator[None]:
    """Matplotlib would remark on each missing letter, and on each family that has no bold."""
    logger = logging.getLogger("matplotlib.font_manager")
    with contextlib.ExitStack() as stack, warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.ERROR)
        yield


def families_for(text: str) -> tuple[list[str], list[str]]:
    """The font families to draw a text with, in the order to try them, and the letters that none of them has."""
    from matplotlib.font_manager import fontManager

    families = [OWN_FAMILY]
    missing = {letter for letter in text if not letter.isascii()}
    missing -= _in_family(OWN_FAMILY, missing)
    for family, file in sorted({(font.name, font.fname) for font in fontManager.ttflist}) if missing else ():
        is_boxes = "lastresort" in family.lower().replace(" ", "")  # it has a box for every letter
        if missing and not is_boxes and _in_file(file, missing) and (found := _in_family(family, missing)):
            families.append(family)
            missing -= found
    return families, sorted(missing)


def _in_family(family: str, letters: set[str]) -> set[str]:
    from matplotlib.font_manager import FontProperties, findfont

    for weight in ("normal", "bold") if letters else ():
        letters = _in_file(findfont(FontProperties(family=[family], weight=weight)), letters)
    return letters


def _in_file(file: str, letters: Iterable[str]) -> set[str]:
    from matplotlib.font_manager import get_font

    with contextlib.suppress(OSError, RuntimeError):  # a font that was removed, or is damaged
        font = get_font(file)
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()
