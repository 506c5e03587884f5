"""The warnings of `optimal-pressure`, besides those of the tube and the life at the chosen pressure."""

import math
from collections.abc import Iterator

from autofret.calculators.optimal_pressure.scatter import YIELD_SCATTER
from autofret.cautions import Caution
from autofret.cylinder.collapse import Collapse

_BY_THE_GAUGE = "control the load by the outside strain gauge, or accept a lower pressure"


def choice_warnings(edge: str, bursts: bool, pressure: float, limit: Collapse, row: int) -> Iterator[Caution]:
    """Of one `row`. `edge` is the end of the range where its best point lies, if any; a weaker tube `bursts`."""
    if edge:
        yield on_edge(edge)
    if bursts:
        words = f"a tube whose yield stress is 5 % lower would collapse at this pressure; {_BY_THE_GAUGE}"
        yield Caution("weaker-tube-bursts", words)
    first = limit.first_pressure[row, 0]
    if limit.first_strain[row] < limit.bore_strain[row] and 0 <= (margin := 1 - pressure / first) < YIELD_SCATTER:
        yield Caution(
            "near-earlier-maximum",
            f"this pressure is only {100 * margin:.2g} % below an earlier maximum, {first:.1f} MPa, at which the tube "
            f"bulges suddenly, as a slightly weaker one would; {_BY_THE_GAUGE}",
        )


def on_edge(edge: str) -> Caution:
    words = f"the best point lies on the edge of the range searched, {edge}: there is no optimum inside it"
    return Caution("range-edge", words)


def with_safer(warning: Caution, pressure: float, kept: float, benefit: str) -> Caution:
    """The warning of a load near burst, with the best pressure [MPa] below that line: NaN if there is none."""
    if math.isnan(pressure):
        return Caution(warning.code, f"{warning}. No pressure below that line will do")
    share = f"keeps {100 * kept:.0f} % of {benefit}" if math.isfinite(kept) else "is the choice"
    return Caution(warning.code, f"{warning}. The best pressure below that line, {pressure:.1f} MPa, {share}")


def arrest_range(lowest: float, highest: float) -> Caution:
    return Caution(
        "arrest-range",
        f"the lowest autofrettage pressure that arrests the crack is {lowest:.1f} MPa, and the highest {highest:.1f} "
        "MPa; the result is for the low end, which has no margin, so choose a pressure well inside",
    )


def falls_steeply(where: str, share: float) -> Caution:
    """`share` of the longest life is left at a pressure close to the best."""
    return Caution(
        "life-falls-steeply",
        f"the life falls to {100 * share:.2g} % of this one {where}, so the optimum has no margin; choose a pressure "
        "well to the gentler side, by the figure of --plot",
    )


def outside_unseen(stress: float) -> Caution:
    """`stress` [MPa] is the residual hoop stress at the outside."""
    return Caution(
        "no-outer-flaw",
        f"this life is that of the bore alone, but more overstrain always harms the outside, which is left with "
        f"{stress:z.0f} MPa of tension; add an [outer_crack] table, even an empty one, to weigh both flaws",
    )
