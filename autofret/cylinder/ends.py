"""The four end conditions."""

from typing import Literal

Ends = Literal["closed", "open", "plane-strain", "plane-stress"]

MEANINGS: dict[Ends, str] = {
    "closed": "the tube carries its own end caps",
    "open": "sealed by pistons, no net axial force",
    "plane-strain": "held ends, no axial strain",
    "plane-stress": "no axial stress anywhere",
}
ENDS = tuple(MEANINGS)
