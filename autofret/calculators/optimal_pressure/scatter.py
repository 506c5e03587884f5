"""What the pressure that was chosen does to a tube of a weaker or a stronger batch."""

from autofret.cylinder.loading import Errors, load, overstrain
from autofret.cylinder.tube import Tube
from autofret.materials.curves.scaled import Scaled
from autofret.numerics import Array, Constant, quietly

YIELD_SCATTER = 0.05
FACTORS = {"overstrain_at_lower_yield": 1 - YIELD_SCATTER, "overstrain_at_higher_yield": 1 + YIELD_SCATTER}


@quietly
def scaled_overstrain(tube: Tube, factor: Constant, pressure: Array) -> tuple[Array, Errors]:
    """Of tubes whose curve is `factor` times as high; NaN for one that has no solution."""
    scaled = Tube(tube.wall, Scaled(tube.curve, factor), tube.rule)
    state, errors = load(scaled, "pressure", pressure)
    return overstrain(scaled, state), errors
