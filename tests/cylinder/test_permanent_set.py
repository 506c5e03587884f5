import pytest
from support import bilinear, tube

import autofret


@pytest.mark.parametrize("measure", ["bore_diameter_growth", "gauge_residual_strain"])
def test_a_set_is_found_when_a_higher_load_makes_the_bore_give_way(measure):
    material = bilinear(900, plastic_modulus=0)
    left = autofret.unload(tube(5, "plane-stress", material, bore_strain=0.02)).summary[measure]
    found = autofret.unload(tube(5, "plane-stress", material, autofrettage={measure: left})).summary
    assert found.bore_strain == pytest.approx(0.02, rel=1e-4)


def test_a_set_beyond_that_load_is_refused():
    with pytest.raises(autofret.NoSolutionError, match="no load that this tube can take"):
        autofret.unload(tube(5, "plane-stress", bilinear(900, 0), autofrettage={"gauge_residual_strain": 0.01}))
