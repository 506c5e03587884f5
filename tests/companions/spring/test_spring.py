"""`spring`: its equations, refusals and warnings."""

import math

import numpy as np
import pytest
from companions.examples import log_uniform, refusal, solve, warned
from scipy.integrate import quad
from scipy.optimize import brentq

from autofret.companions.spring.model import SHAPES, Coils, Stretch, torque_ratio

HEATING = {
    "heating.austenite_shear_modulus": 22800,
    "heating.start_temperature": 25,
    "heating.finish_temperature": 65,
    "heating.temperature": 45,
}
NO_WIRE = {"spring.wire_diameter": None, "material.shear_yield_stress": None}
MEASURED = NO_WIRE | {"spring.yield_force": 4.3, "spring.yield_deflection": 6.5}


def spring(settings=None):
    return solve("spring", settings)


def published_deflection(p, k, rho, n):
    """y by adaptive quadrature over the radius, with a root for the twist at every point."""

    def twist(m):
        return m if m <= 1 else brentq(lambda th: n * th + (1 - n) * (4 - th**-3) / 3 - m, 1, m / n + 1, xtol=1e-15)

    if p <= 1 or rho == 1:
        return twist(p)
    elastic, knee = max(rho, 1 / p), 4 * (1 - n) / (3 * p)
    # With little hardening the twist shoots up at the fully plastic torque, which quad must be told of.
    points = [
        x for step in (-0.1, -0.01, -0.001, 0, 0.001, 0.01, 0.1) if elastic < (x := knee * (1 + step)) < 1
    ] or None
    plastic = quad(lambda x: x ** (k - 2) * twist(p * x), elastic, 1, epsabs=0, epsrel=1e-11, points=points, limit=200)
    return (p * (elastic**k - rho**k) + k * plastic[0]) / (1 - rho**k)


@pytest.mark.parametrize("seed", range(40))
def test_deflection_matches_adaptive_quadrature_and_inverts(seed):
    random = np.random.default_rng(seed)
    k, rho = random.choice([3, 4]), log_uniform(random, 0.01, 1) if seed % 5 else 1.0
    n, p = log_uniform(random, 1e-4, 0.99), 1 + log_uniform(random, 1e-2, 20)
    stretch = Stretch(int(k), rho, n)
    residual = float(stretch.residual(p))
    assert p + residual == pytest.approx(published_deflection(p, k, rho, n), rel=1e-9)
    assert stretch.force_at_deflection(p + residual) == pytest.approx(p, rel=1e-10)
    assert stretch.force_at_residual(residual) == pytest.approx(p, rel=1e-10)


@pytest.mark.parametrize("twist", [0.5, 1.3, 6.0])
def test_torque_is_the_stress_integrated_over_the_section(twist):
    def moment(x):
        return 4 * x**2 * min(twist * x, 1 + 0.23 * (twist * x - 1))

    assert torque_ratio(twist, 0.23) == pytest.approx(quad(moment, 0, 1, points=[min(1 / twist, 1)])[0], rel=1e-12)


@pytest.mark.parametrize("power", [1, 3])
def test_moments_are_integrals_over_the_coil_angle(power):
    radii = {"constant-pitch": lambda s: 5 + 15 * s, "constant-angle": lambda s: 5 * 4**s}
    for shape, radius in radii.items():
        integral = 2 * math.pi * 6.5 * quad(lambda s, radius=radius: radius(s) ** power, 0, 1)[0]
        assert Coils(shape, 5, 20, 6.5).moment(power) == pytest.approx(integral, rel=1e-12)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("small_radius", [17.5, 17.5 * (1 - 1e-13)])
def test_equal_radii_give_the_cylindrical_spring(shape, small_radius):
    summary = spring({"spring.shape": shape, "spring.small_radius": small_radius}).summary
    stiffness = 15000 * 1.6**4 / (64 * 17.5**3 * 6)
    assert summary.yield_force / summary.yield_deflection == pytest.approx(stiffness, rel=1e-11)
    twist = published_deflection(6 / summary.yield_force, 4, 1, 0.23)
    assert summary.deflection == pytest.approx(summary.yield_deflection * twist, rel=1e-11)
    assert summary.peak_shear_strain == pytest.approx(92 / 15000 * twist, rel=1e-11)


def test_the_three_ways_to_give_the_load_and_a_measured_yield_agree():
    base = spring().summary
    measured = NO_WIRE | {f"spring.{name}": base[name] for name in ("yield_force", "yield_deflection")}
    for name in ("force", "deflection", "residual_deflection"):
        other = spring(measured | {"material.shear_modulus": None, f"load.{name}": base[name]}).summary
        assert (other.force, other.deflection) == pytest.approx((6, base.deflection), rel=1e-11)


def test_the_curve_is_straight_until_yield_and_then_softens():
    result = spring()
    table, summary = result.table, result.summary
    elastic = table.force <= summary.yield_force
    assert table.deflection - table.residual_deflection == pytest.approx(table.force * 65.32361 / 4.228045, rel=1e-6)
    assert not table.residual_deflection[elastic].any()
    assert (np.diff(table.residual_deflection[~elastic], 2) > 0).all()
    assert (table.force[0], table.force[-1]) == (0, summary.force)


def test_no_set_means_the_force_at_first_yield():
    summary = spring({"load.residual_deflection": 0}).summary
    assert (summary.force, summary.residual_deflection) == (summary.yield_force, 0)


@pytest.mark.parametrize(("ratio", "radius"), [(0, 17.5), (0.5, 17.5), (1.2, 17.5 / 1.2), (1.26, None)])
def test_the_radius_that_bounds_the_elastic_coils(ratio, radius):
    assert spring(MEASURED | {"load.force": 4.3 * ratio}).summary.elastic_radius == pytest.approx(radius)


@pytest.mark.parametrize(
    ("temperature", "force"),
    [(-40, 0), (25, 0), (45, 10.836), ("113 degF", 10.836), ("113\u00b0F", 10.836), ("318.15 K", 10.836), (99, 26.144)],
)
def test_the_reactive_force_rises_through_the_change_to_austenite(temperature, force):
    settings = MEASURED | HEATING | {"load.residual_deflection": 26, "heating.recovery": "50 %"}
    result = spring(settings | {"heating.temperature": temperature})
    assert result.summary.reactive_force == pytest.approx(force / 2)
    assert result.summary.maximum_reactive_force == pytest.approx(26.144 / 2)
    assert result.tables["heating"].reactive_force[[0, -1]] == pytest.approx([0, 26.144 / 2])


@pytest.mark.parametrize(
    ("calm", "settings", "words"),
    [
        ({"load.deflection": 118.7}, {"load.deflection": 118.8}, "helix angle is no longer small"),
        (MEASURED | {"load.force": 8.6}, MEASURED | {"load.force": 8.61}, "yield in reverse"),
        ({}, HEATING, "reactive force is an estimate"),
        (HEATING, HEATING | {"heating.austenite_shear_modulus": 9000}, "not swapped"),
    ],
)
def test_warnings(calm, settings, words):
    assert warned(spring(settings), words)
    assert not warned(spring(calm), words)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("spring.shape", value) for value in ("conical", None)],
        *[("spring.small_radius", value) for value in (0, 18, math.nan)],
        *[("spring.large_radius", value) for value in (-1, math.inf)],
        ("spring.coils", 0),
        *[("spring.wire_diameter", value) for value in (0, 28, None)],
        *[("material.hardening_ratio", value) for value in (0, 1, None)],
        *[("material.shear_modulus", value) for value in (0, 15, None)],
        *[("material.shear_yield_stress", value) for value in (0, None)],
        *[
            (f"load.{name}", value)
            for name in ("force", "deflection", "residual_deflection")
            for value in (-1, math.inf)
        ],
        ("heating.austenite_shear_modulus", 0),
        *[("heating.start_temperature", value) for value in (65, -273.15)],
        *[("heating.temperature", value) for value in (-274, "-500 degF", "0 K", "hot F", math.nan)],
        *[("heating.recovery", value) for value in (0, 1.01)],
        *[(key, None) for key in HEATING],
    ],
)
def test_a_value_out_of_range_or_missing_is_refused_by_its_key(cli, key, value):
    assert key in refusal(cli, "spring", HEATING | {key: value})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"spring.yield_force": 4.3, "spring.yield_deflection": 6.5}, "together with a measured first yield"),
        (NO_WIRE, "spring.wire_diameter: is missing; give either"),
        (MEASURED | {"spring.yield_deflection": None}, "spring.yield_deflection: is missing"),
        (MEASURED | {"spring.yield_force": 0}, "spring.yield_force = 0"),
        (MEASURED | {"spring.yield_deflection": 0}, "spring.yield_deflection = 0"),
        (MEASURED | HEATING | {"material.shear_modulus": None}, "[heating] needs the modulus"),
        ({"load": {}}, "give exactly one of: force, deflection, residual_deflection"),
        ({"load": {"force": 6, "deflection": 100}}, "keep exactly one"),
        ({"load.deflection": 593.77}, "whole length of its wire, 593.76 mm"),
        ({"load.force": 20}, "whole length of its wire"),
        ({"load.force": 1e12}, "whole length of its wire"),
        ({"load.residual_deflection": 500}, "whole length of its wire"),
    ],
)
def test_refusals(cli, settings, words):
    assert words in refusal(cli, "spring", settings)
