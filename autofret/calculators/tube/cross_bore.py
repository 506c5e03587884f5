"""The table `[cross_bore]`. Any tube's case may hold it; `cross-bore` and the criterion `arrest` read it."""

from typing import Annotated

from autofret.case.table import Table
from autofret.keys import Choice, Number, depth_key, size_key
from autofret.units import STRESS_INTENSITY

# No metal's threshold is near the upper bound, and every one in N/mm^1.5 is above it.
_THRESHOLD = Number(STRESS_INTENSITY, "range of K up to which no crack grows", at_least=0, at_most=20, typical=(1, 10))
_FLAW = depth_key("radius of the corner's flaw; by default a tenth of the hole's radius, or of a thinner wall")


class CrossBoreTable(Table):
    """A radial hole through both walls, with a sharp corner at the bore."""

    diameter: Annotated[float, size_key("diameter of the hole")]
    flaw_radius: Annotated[float, _FLAW] | None = None
    threshold: Annotated[float, _THRESHOLD] = 0.0
    mesh: Annotated[str, Choice("how fine the bricks are", ["coarse", "usual", "fine"])] = "usual"
    mesh_error: bool = False  # whether to solve again on a finer mesh, and compare
