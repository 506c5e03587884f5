"""A row with a material of its own takes a short cut, which must give what --set does."""

import pytest
from support import tube

import autofret


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("material.curve.yield_stress", [1100.0, "160 ksi", 4.0, 20_000.0]),
        ("material.curve.c", [4000.0, 3000.0, 1e6]),
        ("material.reverse.bauschinger_floor", [0.17, 0.1, 0.9]),
        ("material.youngs_modulus", [2e5, "195 GPa", 200.0]),
        ("material.strength_scale", [1.0, 1.05, 9.0]),
    ],
)
def test_each_row_is_what_setting_its_key_gives(key, values):
    case = tube(pressure=700)
    table = autofret.study(case, {key: values}).table
    assert table.status[-1] != "ok"
    for value, status, stress in zip(values, table.status, table.bore_residual_hoop_stress, strict=True):
        try:
            assert stress == pytest.approx(
                autofret.unload(case.with_settings({key: value})).summary.bore_residual_hoop_stress
            )
        except autofret.CaseError as error:
            assert status.endswith(str(error))
