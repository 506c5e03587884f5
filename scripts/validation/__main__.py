"""Write docs/validation.md from the rows of the modules beside this one: python -m scripts.validation."""

from __future__ import annotations

import importlib
import math
from pathlib import Path

from scripts.validation.references import ROOT

PAGE = ROOT / "docs" / "validation.md"
SECTIONS = {
    "cylinder": "Cylinder, by deformation theory",
    "materials": "Materials and fitting",
    "decisions": "Burst, requirements and the shop",
    "flow": "Flow theory",
    "cracks": "Long cracks",
    "flaws": "Surface flaws, contact and growth laws",
    "cross_bores": "Cross-bores",
    "companions": "Companion calculators",
}
INTRODUCTION = Path(__file__).with_name("introduction.txt").read_text(encoding="utf-8")


def _row(what: str, source: str, theirs: float, ours: float, tolerance: float) -> str:
    """Our numbers are rounded to a tenth of the tolerance or so, which hides differences between machines."""
    places = 1 - math.floor(math.log10(tolerance)) if tolerance else 6
    numbers = theirs, round(ours, places) + 0.0, round(ours - theirs, places) + 0.0
    cells = what, source, *(f"{number:.8g}" for number in numbers), f"{tolerance:.2g}"
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def page() -> str:
    lines = [INTRODUCTION]
    for name, title in SECTIONS.items():
        module = importlib.import_module(f"scripts.validation.{name}")
        rows = module.rows()
        lines += [
            f"## {title}",
            "",
            *([module.preface(), ""] if hasattr(module, "preface") else []),
            "| What | Source | Theirs | Ours | Difference | Tolerance |",
            "|---|---|--:|--:|--:|--:|",
        ]
        lines += [*(_row(*row) for row in rows), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    print(f"Wrote {PAGE.relative_to(ROOT)}")
