"""The limit-amplitude diagram: the amplitude that is endured, against a tensile mean stress."""

import numpy as np

from autofret.companions.fatigue.model import Model
from autofret.numerics import Array


def limit_amplitudes(
    model: Model,
    mean: Array,
    tensile_strength: float,
    *,
    yield_stress: float | None = None,
    pulsating_limit: float | None = None,
    damage: float | None = None,
) -> dict[str, Array]:
    """Amplitudes [MPa] by rule, for means 0 <= sm < su [MPa]. With m = sm/su, and none below 0:

    limit          min(the model's limit amplitude, su - sm)
    equal_rate     min(se - sT m, su - sm), with sT at `damage`: the damage rate there is that of se with no mean
    goodman        se (1 - m)
    gerber         se (1 - m^2)
    smith          se (1 - m)/(1 + m)
    oding          sqrt(se^2 + sm^2/4) - sm/2
    soderberg      se (1 - sm/yield_stress)
    kinasoshvili   se - (2 se/s0 - 1) sm, where s0 is `pulsating_limit`, the peak stress endured at R = 0

    >>> from autofret.companions.fatigue.model import SnCurve, calibrate
    >>> curves = limit_amplitudes(calibrate(SnCurve(False, 300, 7e5, 380, 5e4)), np.array([200.0]), 800)
    >>> {name: amplitude.round(3).item() for name, amplitude in curves.items()}
    {'limit': 235.565, 'goodman': 225.0, 'gerber': 281.25, 'smith': 180.0, 'oding': 216.228}
    """
    limit, ratio, static = model.curve.endurance_limit, mean / tensile_strength, tensile_strength - mean
    curves = {
        "limit": np.minimum([model.limit_amplitude(one) for one in ratio.tolist()], static),
        "goodman": limit * (1 - ratio),
        "gerber": limit * (1 - ratio**2),
        "smith": limit * (1 - ratio) / (1 + ratio),
        "oding": np.hypot(limit, mean / 2) - mean / 2,
    }
    if damage is not None:
        curves["equal_rate"] = np.minimum(limit - model.cyclic_yield_stress(model.drift(damage)) * ratio, static)
    if yield_stress is not None:
        curves["soderberg"] = limit * (1 - np.minimum(mean, yield_stress) / yield_stress)
    if pulsating_limit is not None:
        curves["kinasoshvili"] = limit - (2 * limit / pulsating_limit - 1) * mean
    return {name: np.maximum(amplitude, 0.0) for name, amplitude in curves.items()}
