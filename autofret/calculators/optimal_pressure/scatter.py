"""What the pressure that was chosen does to a tube of a weaker or a stronger batch."""

import numpy as np

from autofret.cylinder.autofrettage import Autofrettage
from autofret.cylinder.collapse import Collapse
from autofret.cylinder.loading import Errors, load, overstrain
from autofret.cylinder.tube import Tube
from autofret.errors import CollapseError
from autofret.materials.curves.scaled import Scaled
from autofret.numerics import Array, Constant, Mask, column, quietly

YIELD_SCATTER = 0.05
FACTORS = {"overstrain_at_lower_yield": 1 - YIELD_SCATTER, "overstrain_at_higher_yield": 1 + YIELD_SCATTER}
_SURE = 0.005  # of the collapse pressure: a weaker tube's is known this well without solving it


@quietly
def scaled_overstrain(tube: Tube, factor: Constant, pressure: Array) -> tuple[Array, Errors]:
    """Of tubes whose curve is `factor` times as high; NaN for one that has no solution."""
    scaled = Tube(tube.wall, Scaled(tube.curve, factor), tube.rule)
    state, errors = load(scaled, "pressure", pressure)
    return overstrain(scaled, state), errors


@quietly
def scattered(autofrettage: Autofrettage, limit: Collapse) -> tuple[dict[str, Array], Mask]:
    """The overstrains of `FACTORS`, and whether the weaker tube bursts. All are shaped (cases,)."""
    pressure = autofrettage.loaded.state.pressure[:, 0]
    # The collapse pressure is all but proportional to the curve, and finding it again would take a whole scan.
    bursts, cases = pressure > (1 + _SURE - YIELD_SCATTER) * limit.pressure[:, 0], np.arange(len(pressure))
    pairs, factors = autofrettage.tube.take(np.tile(cases, 2)), np.repeat(list(FACTORS.values()), len(cases))
    found, errors = scaled_overstrain(pairs, column(factors), column([np.where(bursts, 0.0, pressure), pressure]))
    lower, higher = found.reshape(2, -1)
    values = dict(zip(FACTORS, (np.where(bursts, np.nan, lower), higher), strict=True))
    return values, bursts | [isinstance(errors.get(case), CollapseError) for case in cases.tolist()]
