"""`optimal-pressure --criterion arrest`."""

import pytest

import autofret
from scripts.validation.cross_bores import tube_t


def case(service=230, **settings):
    found = tube_t(service={"pressure": service}, optimum={"criterion": "arrest"})
    return found.with_settings({"cross_bore.mesh": "coarse", **settings})


def arrest_at(pressure):
    return autofret.cross_bore(case().with_settings({"autofrettage.pressure": pressure})).summary.arrest_pressure


def test_it_is_the_lowest_pressure_that_arrests_and_says_that_it_has_no_margin():
    result = autofret.optimal_pressure(case())
    pressure = result.summary.pressure
    assert arrest_at(0.995 * pressure) < 230 < arrest_at(1.005 * pressure)
    assert "no-arrest-margin" in result.warning_codes and "no-arrest" not in result.warning_codes


def test_a_required_margin_sets_the_pressure():
    result = autofret.optimal_pressure(case(200, require={"arrest_pressure": ">= 220"}))
    assert result.summary.limited_by == "arrest_pressure" and result.summary.meets_requirements
    assert result.summary.arrest_pressure == pytest.approx(220, rel=1e-3)
    assert "no-arrest-margin" not in result.warning_codes


def test_a_corner_that_arrests_untreated_is_at_the_edge_of_the_range():
    summary = autofret.optimal_pressure(case(20, **{"cross_bore.threshold": 5})).summary
    assert summary.at_range_edge and summary.pressure == summary.yield_pressure


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        (case(400), "comes no nearer than"),
        (case(require={"pressure": "<= 600"}), "or more, and there require.pressure"),
    ],
)
def test_no_pressure_will_do(changed, words):
    with pytest.raises(autofret.NoSolutionError, match=words):
        autofret.optimal_pressure(changed)


def test_it_needs_a_service_pressure():
    with pytest.raises(autofret.CaseError, match=r"service\.pressure: is missing"):
        autofret.optimal_pressure(tube_t(), criterion="arrest")
