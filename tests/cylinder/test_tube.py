import numpy as np

from autofret.cylinder.collapse import collapse
from autofret.cylinder.tube import Tube
from autofret.cylinder.wall import Wall
from autofret.materials.curves.bilinear import Bilinear
from autofret.materials.elasticity import Elasticity
from autofret.materials.reverse.masing import Kinematic
from autofret.numerics import column


def test_copies_share_their_collapse_on_another_wall_only_if_its_radii_agree():
    def wall(inner):
        return Wall(column(inner), column([20] * len(inner)), 64, "closed", finite=True)

    steel = Elasticity(209_000, 0.3)
    curves = [Bilinear(steel, yield_stress=stress, plastic_modulus=2000) for stress in (900, 700)]
    copies = Tube(wall([10, 10]), Bilinear.stack(curves), Kinematic(curves[0])).take(np.array([0, 0, 0, 1]))
    cut = copies.on(wall([11, 12, 11, 11]))
    first, thinner, same, weaker = cut.identity[:, 0]
    assert first == same
    assert len({first, thinner, weaker}) == 3
    assert np.array_equal(collapse(cut).pressure, collapse(Tube(cut.wall, cut.curve, cut.rule)).pressure)
