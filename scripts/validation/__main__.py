"""Write docs/validation.md from the rows of the modules beside this one: python -m scripts.validation."""

from __future__ import annotations

import importlib
import math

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
INTRODUCTION = """\
# Validation

**No residual stress or life has been checked against a measured tube.** For each result, the strongest evidence is:

| Checked against | What |
|---|---|
| measurements | the [burst estimate](#burst-requirements-and-the-shop), on eleven thin pipes only; the tensile properties of public test files |
| other codes, or published results | [stresses and collapse of the tube](#cylinder-by-deformation-theory), [flow theory](#flow-theory) with the isotropic and kinematic rules, and the [cross-bore's stresses](#cross-bores): CalculiX. Stress intensities of [long cracks](#long-cracks) and [surface flaws](#surface-flaws-contact-and-growth-laws): API 579's tables and finite elements. Lives of untreated tubes: HELPR. The plate's and the spring's [worked examples](#companion-calculators) |
| independent solutions only | stresses with the Bauschinger effect, the optima, [fitted laws](#materials-and-fitting), lives with residual stress or contact, the design life, the cross-bore's arrest and limit pressures |
| nothing | burst of a thick or a drilled tube; the assumed knee of a certificate's curve, and its reverse ratio of 0.45; a real steel's later cycles; heat treatment; the fatigue model, which is only calibrated; the spring's reactive force; the ASME and API rules against the standards themselves |

## How to read the tables

`python -m scripts.validation` writes this page, and `tests/validation/test_tables.py` holds every row to its tolerance.
"Ours" is computed with default settings. Tubes are in plane strain with a bore radius of 10 mm unless stated.

- An *independent* solution or implementation was written apart from this code, from the same equations. It shows that
  the equations are solved correctly, and not that they describe a steel.
- The mesh-free solutions and the CalculiX results are in `tests/reference/`.
- A row whose source says *calibration* or *reconstruction* is no validation.

[Limits](limits.md) has the results of the random campaign.
"""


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
