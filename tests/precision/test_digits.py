"""Z, S and Υ against values computed apart from the product, and against themselves at higher precision."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from numerics import InputError, Z, log_Z, soward, upsilon
from numerics.constants import CONSTANTS
from numerics.normalisation import enclose_Z, rounded_z

# S: mpmath and Arb, matching OEIS A195103. Υ: two quadratures that agree to 70 digits. Z′(0) and Z: graded Chebyshev
# panels in mpmath at two orders, which agree beyond the digits shown.
CONSTANT_VALUES = {
    "soward": "0.532740705071556493884781207914886603650751158932037707418402",
    "upsilon": "0.6546235081524438590081580837807739334409545047703491774",
    "slope": "-0.1974731984859777941136815143817164663306892990178431952",
    # From mpmath's β(1/2) and β(−1/2), where the package sums the series of β(1/2) and β(3/2).
    "c0": "0.12085441028503134398027671643897457354459341439992",
    "c1": "0.025914872593953576348160592401048000988252916087846",
}
Z_VALUES = {
    "1": "0.8350841191097732786660492213586916002386974188885367101",
    "-1": "1.241775488906671295346361609303272225379961526192644452",
    "10": "0.3874032965971725344299313140631460932181004804183357353",
    "-10": "50.74903135575897704641494697219985343955632359320009324",
    "100": "0.1348996064245765276636049899325551212895658439934511429",
    "-100": "173079448817269927762165893.1784890571592750088166798582",
    "1000": "0.04604802148596482580809222983258401816412432033369716093",
    "-1000": "1.269674945137774424588290763675278104296646240823703138e+281",
    "1e6": "0.001741812446389430273312158466877734211318656917182065786",
    "1e12": "0.000002205583264507849332139257704622910073538083769548585665",
}
ALPHAS = st.one_of(
    st.fractions(-50, 50, max_denominator=1000),
    st.floats(-3, 6).map(lambda power: -(10**power)),
    st.floats(-3, 30).map(lambda power: 10**power),
)


def shortened(text, digits):
    return Decimal(f"{Decimal(text):.{digits - 1}e}")


@pytest.mark.parametrize(("name", "text"), CONSTANT_VALUES.items())
def test_constants_match_the_reference(name, text):
    assert CONSTANTS[name].rounded(len(Decimal(text).as_tuple().digits)).text == text
    bounds = CONSTANTS[name].enclosure(30)
    assert bounds.lower < Decimal(text) < bounds.upper


@pytest.mark.parametrize(("alpha", "text"), Z_VALUES.items())
def test_z_matches_the_reference(alpha, text):
    assert rounded_z(alpha, 55).text == text
    bounds = enclose_Z(alpha, 30)
    assert bounds.lower < Decimal(text) < bounds.upper
    assert (bounds.upper - bounds.lower) / bounds.lower < Decimal("1e-30")


def test_soward_matches_the_dirichlet_series_to_500_digits():
    with mpmath.workdps(520):
        peer = mpmath.sqrt(2 / mpmath.pi) * mpmath.dirichlet(0.5, [0, 1, 0, -1])
        assert mpmath.nstr(soward(500), 500) == mpmath.nstr(peer, 500)


def test_upsilon_matches_another_integral_to_70_digits():
    """By parts, Υ = −1/2 − ∫₀¹ log(a/8) dψ², and a/8 = (π/4) m ₂F₁(1/2, 1/2; 2; m) with m = 1 − ψ²."""
    with flint.ctx.workprec(300), mpmath.workdps(80):

        def integrand(m):
            half = flint.arb(0.5)
            return mpmath.log(mpmath.mpf(flint.arb(m).hypgeom_2f1(half, half, 2).mid())) if m < 1 - 1e-300 else 0

        peer = 0.5 - mpmath.log(mpmath.pi / 4) - mpmath.quad(integrand, [0, 1])
        assert abs(upsilon(70) - peer) < 1e-70


def test_derived_constants_match_their_definitions():
    with mpmath.workdps(40):
        definitions = {
            "prefactor": 2 * soward(40),
            "i0": mpmath.gamma(0.5),
            "i1": -mpmath.diff(mpmath.gamma, 0.5),
        }
        for name, value in definitions.items():
            assert Decimal(CONSTANTS[name].rounded(30).text) == Decimal(mpmath.nstr(value, 30))


@given(ALPHAS, st.integers(1, 25))
def test_n_digits_of_z_agree_with_n_plus_20(alpha, digits):
    short, long = (rounded_z(alpha, count).text for count in (digits, digits + 20))
    assert Decimal(short) == shortened(long, digits)


@given(st.sampled_from(list(CONSTANTS)), st.integers(1, 120))
def test_n_digits_of_a_constant_agree_with_n_plus_20(name, digits):
    short, long = (CONSTANTS[name].rounded(count).text for count in (digits, digits + 20))
    assert Decimal(short) == shortened(long, digits)


@pytest.mark.parametrize("digits", [1, 2, 15, 300])
def test_z_at_zero_is_one_to_every_digit(digits):
    assert rounded_z(0, digits).text == ("1." + "0" * (digits - 1)).rstrip(".")


def test_rounding_is_right_on_both_sides_of_a_tie():
    with mpmath.workdps(70):
        root = mpmath.findroot(lambda alpha: Z(alpha, 70) - mpmath.mpf("0.835"), (1, 1.001), tol=1e-130)
        below, above = root - mpmath.mpf("1e-50"), root + mpmath.mpf("1e-50")
    assert [rounded_z(alpha, 2).text for alpha in (below, above)] == ["0.84", "0.83"]
    assert [mpmath.nstr(Z(alpha, 2), 2) for alpha in (below, above)] == ["0.84", "0.83"]


def test_decimals_are_exact_however_they_are_given():
    tenth = Z("0.1", 40)
    assert all(Z(alpha, 40) == tenth for alpha in (0.1, "1/10", Fraction(1, 10), Decimal("0.1"), np.float64(0.1)))
    assert 1e-19 < abs(Z(Fraction(0.1), 40) - tenth) < 1e-17


def test_an_irrational_alpha_is_good_to_every_digit():
    with mpmath.workdps(120):
        assert mpmath.nstr(Z("π", 80), 80) == mpmath.nstr(Z(+mpmath.pi, 80), 80)
        assert mpmath.nstr(Z("1e60 (π − 3.14159265358979323846264338327950288419716939937510582097494)"), 15) == (
            mpmath.nstr(
                Z(10**60 * (mpmath.pi - mpmath.mpf("3.14159265358979323846264338327950288419716939937510582097494"))),
                15,
            )
        )


@pytest.mark.parametrize("alpha", ["1e-5000", "-1e-40", "1e-31"])
def test_log_z_keeps_its_digits_near_its_zero(alpha):
    with mpmath.workdps(40):
        assert abs(log_Z(alpha, 30) / mpmath.mpf(alpha) - mpmath.mpf(CONSTANT_VALUES["slope"])) < 1e-30
    assert log_Z(0) == 0


@given(ALPHAS, ALPHAS)
def test_z_decreases_and_is_log_convex(one, other):
    low, high = sorted((Fraction(str(one)), Fraction(str(other))))
    with mpmath.workdps(40):
        first, middle, last = (log_Z(alpha, 30) for alpha in (low, (low + high) / 2, high))
        assert first > middle > last or low == high
        assert 2 * middle <= first + last


def test_precision_is_neither_read_nor_changed():
    with mpmath.workdps(5), flint.ctx.workprec(20):
        values = Z(10, 40), soward(40), upsilon(40)
        assert (mpmath.mp.dps, flint.ctx.prec) == (5, 20)
    texts = Z_VALUES["10"], CONSTANT_VALUES["soward"], CONSTANT_VALUES["upsilon"]
    assert [Decimal(mpmath.nstr(value, 40)) for value in values] == [shortened(text, 40) for text in texts]


def test_threads_do_not_disturb_each_other():
    before, counts = flint.ctx.prec, [5, 50, 12, 35] * 5
    with ThreadPoolExecutor(4) as pool:
        texts = list(pool.map(lambda digits: rounded_z(10, digits).text, counts))
    assert [Decimal(text) for text in texts] == [shortened(Z_VALUES["10"], digits) for digits in counts]
    assert flint.ctx.prec == before


@pytest.mark.parametrize(
    "alpha", [float("nan"), float("inf"), -mpmath.inf, -1000001, 10**30 + 1, "1e31", "x", None, 1j, True]
)
def test_a_bad_alpha_is_refused(alpha):
    with pytest.raises(InputError, match="alpha"):
        Z(alpha)


@pytest.mark.parametrize("digits", [0, -3, 10**6, 2.5, "ten", True])
def test_bad_digits_are_refused(digits):
    for function in (soward, upsilon, lambda count: Z(1, count), lambda count: enclose_Z(1, count)):
        with pytest.raises(InputError, match="digits"):
            function(digits)
