"""Each asymptotic form has the error it reports, and that error falls at the form's order."""

import mpmath
import pytest
from mpmath import log, pi, sqrt

from numerics import InputError, Z, soward, upsilon
from numerics.normalisation.asymptotic import approximate_diffusivity, approximate_Z, forms_at, taylor_coefficient


def error(alpha, form):
    return float(approximate_Z(alpha, form).relative_error)


@pytest.mark.parametrize(
    ("form", "far", "near", "order"),
    [
        ("C7", -1000, -10_000, 1),
        ("C7+3", -1000, -10_000, 4),
        ("taylor", "0.01", "0.001", 4),
        ("taylor", "-1/100", "-1/1000", 4),
    ],
)
def test_order_of_convergence(form, far, near, order):
    assert mpmath.log10(error(far, form) / error(near, form)) == pytest.approx(order, abs=0.01)


def test_each_heavy_term_accounts_for_the_error_before_it():
    """In powers of 1/log α, what is left after a term is a shrinking share of what was left before it."""
    shares = []
    for alpha in ("1e10", "1e20", "1e30"):
        leading, second, third = (abs(error(alpha, form)) for form in ("leading", "C6", "C6+1"))
        shares.append((second / leading, third / second))
        assert max(shares[-1]) < 4 / log(float(alpha))
    assert shares[0][0] > shares[1][0] > shares[2][0]


def test_forms_and_errors_at_high_precision():
    with mpmath.workdps(70):
        size = log(1000)
        heavy = 2 * sqrt(size) / (pi**1.5 * sqrt(1000)) * (1 + (3 + mpmath.euler + log(16 * size)) / (2 * size))
        light = 2 / (pi * 30) * mpmath.exp(30 * upsilon(70))
        for alpha, form, value in ((1000, "C6", heavy), (-30, "C7", light)):
            result = approximate_Z(alpha, form, 60)
            assert result.text == mpmath.nstr(value, 60, strip_zeros=False)
            assert abs(result.relative_error - (value / Z(alpha, 70) - 1)) < 1e-60


def test_limiting_diffusivities_are_5_1_and_5_2():
    with mpmath.workdps(50):
        pe, st, s = mpmath.mpf(1000), mpmath.mpf("0.1"), soward(50)
        heavy = s * pi**1.5 * sqrt(st * 0.5 / log(pe * st * 0.5))
        light = s * pi * sqrt(pe) * st * 2 * mpmath.exp(-upsilon(50) * st * pe * 2)
        for beta, alpha, value in (("1/2", 50, heavy), (3, -200, light)):
            result = approximate_diffusivity(1000, "0.1", beta, digits=40)
            assert abs(result.value / value - 1) < 1e-40
            assert abs(result.relative_error - (value * sqrt(pe) * Z(alpha, 50) / (2 * s) - 1)) < 1e-39


def test_the_taylor_series_sums_to_z():
    with mpmath.workdps(40):
        assert abs(sum(taylor_coefficient(n, 30) * (-2) ** n for n in range(32)) - Z(-2, 30)) < 1e-29
    assert approximate_Z(0, "taylor").relative_error == 0


def test_forms_are_offered_only_where_they_have_a_meaning():
    assert [forms_at(alpha) for alpha in (-1, 1, 2)] == [
        ["C7", "C7+3", "taylor"],
        ["taylor"],
        ["leading", "C6", "C6+1", "taylor"],
    ]


@pytest.mark.parametrize(
    "call",
    [
        lambda: approximate_Z(1, "C6"),
        lambda: approximate_Z(0, "C7"),
        lambda: approximate_Z(5, "C9"),
        lambda: approximate_Z("1e31", "C6"),
        lambda: approximate_diffusivity(100, 0.1, 1),
        lambda: approximate_diffusivity(-100, 0.1, 2),
        lambda: approximate_diffusivity(100, 0.1, 4),
        lambda: approximate_diffusivity(1e9, 0.1, 3),
        lambda: taylor_coefficient(-1),
        lambda: taylor_coefficient(101),
    ],
)
def test_bad_requests_are_refused(call):
    with pytest.raises(InputError):
        call()
