"""The bounds behind the enclosures, tested where the errors they bound are large enough to see."""

import mpmath
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from numerics.balls import to_mpf, working_bits
from numerics.constants import soward_ball
from numerics.normalisation import bounds, integral
from numerics.normalisation.chebyshev import ChebyshevRule
from numerics.normalisation.integrands import tabulate
from numerics.normalisation.panels import Table


def integrands(t):
    """(mass, slope), continued from the real axis: across |Im t| = π/2 by the series in ψ²."""
    u = mpmath.exp(-2 * t)
    if abs(mpmath.im(t)) < 1.57:
        period, second = mpmath.ellipk(1 - u), mpmath.ellipe(1 - u)
    else:
        turns = t + mpmath.log(u) / 2
        period = mpmath.ellipk(1 - u) + 2 / mpmath.pi * turns * mpmath.ellipk(u)
        second = mpmath.ellipe(1 - u) + 2 / mpmath.pi * turns * (mpmath.ellipk(u) - mpmath.ellipe(u))
    return mpmath.exp(-t) * period, u * (period - second) / (second - u * period)


def assert_bounded(bound, t):
    with mpmath.workdps(50):
        mass, slope = integrands(mpmath.mpmathify(t))
        assert abs(mass) <= to_mpf(bound.mass.upper())
        assert abs(slope) <= to_mpf(bound.slope.upper())


@settings(max_examples=100)
@given(st.floats(-1, 20).filter(lambda t: abs(t) > 1e-6), st.floats(0, 1.5))
def test_bounds_in_the_strip(real, imaginary):
    assert_bounded(bounds.on_real_axis(arb(real)), real)
    assert_bounded(bounds.in_strip(arb(real), arb(imaginary)), complex(real, imaginary))


@settings(max_examples=100)
@given(st.floats(0.8, 20), st.floats(0, 1))
def test_bounds_in_the_half_plane(real, share):
    t = complex(real, 5 * real * share)
    assert_bounded(bounds.in_half_plane(arb(real), arb(abs(t))), t)


def test_no_bound_is_offered_near_a_singularity():
    assert bounds.in_strip(arb(0), arb(1.6)) is None
    assert bounds.in_half_plane(arb(0), arb(1)) is None
    assert bounds.in_half_plane(arb(1), arb(100)) is None


@pytest.mark.parametrize("start", [1, 3, 6])
def test_the_tails_contain_mpmath_values(start):
    with mpmath.workdps(60):
        for which, ball in enumerate(bounds.beyond(arb(start))):
            edges = [start, 2 * start, 12, 24, 45]
            true = mpmath.quad(lambda t, i=which: integrands(t)[i], edges, method="gauss-legendre", maxdegree=3)
            assert abs(to_mpf(ball) - true) <= to_mpf(ball.rad()) < true * (start + 2) * mpmath.exp(-2 * start)


@pytest.mark.parametrize("centre", [2**-30, 0.5, 2.5, 6, 30, 200])
def test_tabulated_integrands_contain_mpmath_values(centre):
    with working_bits(160):
        (mass,), (slope,) = tabulate(arb(centre), arb(centre) / 8, (arb(-1),), 160)
    with mpmath.workdps(260):
        for ball, true in zip((mass, slope), integrands(mpmath.mpf(centre) * 7 / 8), strict=True):
            assert abs(to_mpf(ball) - true) <= to_mpf(ball.rad()) < true * 1e-42


@pytest.mark.parametrize("order", [8, 16, 32])
def test_the_rule_keeps_to_its_error_bound(order):
    """T_k is as hard as a function of its size on the ellipse can be, and there it is at most (4ᵏ + 4⁻ᵏ)/2."""
    with working_bits(200):
        rule = ChebyshevRule(order)
        for k in (2, order - 2, order - 1, order, order + 1):

            def primitive(x, k=k):
                return x.chebyshev_t(k + 1) / (2 * k + 2) - x.chebyshev_t(k - 1) / (2 * k - 2)

            values = [x.chebyshev_t(k) for x in rule.nodes]
            computed = [*rule.integrals_to_end(values), sum(w * v for w, v in zip(rule.weights, values, strict=True))]
            starts = [*rule.nodes, arb(-1), arb(-1)]
            error = max(abs(float(c - primitive(arb(1)) + primitive(x))) for c, x in zip(computed, starts, strict=True))
            assert error < (1e-50 if k <= order - 2 else rule.error * arb(4) ** k / 2)


@pytest.mark.parametrize("order", [8, 12, 20])
@pytest.mark.parametrize("alpha", [-30, 0, 3, 1000])
def test_a_rough_enclosure_contains_a_fine_one(monkeypatch, order, alpha):
    fine, upsilon = integral.z_ball(lambda _: arb(alpha), 100), integral.upsilon_ball(100)
    monkeypatch.setattr(integral, "table_for", lambda bits: Table(order))
    rough = integral.z_ball(lambda _: arb(alpha), order)
    assert rough.contains(fine)
    assert rough.rad() < fine / 4
    assert integral.upsilon_ball(order).contains(upsilon)


@pytest.mark.parametrize("bits", [1, 5, 20, 60])
def test_a_rough_soward_constant_contains_a_fine_one(bits):
    assert soward_ball(bits).contains(soward_ball(300))
    assert soward_ball(bits).rel_accuracy_bits() >= bits
