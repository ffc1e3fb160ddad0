"""Digits are released only when the whole ball rounds to them."""

from decimal import Decimal
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import nstr

from numerics import AccuracyError
from numerics.balls import enclose, round_to_nearest


def quantity(number):
    """A rational, blurred to the bits asked for."""
    exact = Fraction(number)
    return lambda bits: fmpq(exact.numerator, exact.denominator) * (1 + arb(0, arb(2) ** -bits))


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [
        ("1", 5, "1.0000"),
        ("1", 1, "1"),
        ("0.99996", 4, "1.000"),
        ("0.99994", 4, "0.9999"),
        ("-9.9996", 4, "-10.00"),
        ("1234567", 3, "1.23e+6"),
        ("1.2e-30", 3, "1.20e-30"),
        ("0", 3, "0"),
        ("0.125" + "0" * 200 + "1", 2, "0.13"),
        ("0.134" + "9" * 200, 2, "0.13"),
        ("-0.135" + "0" * 40 + "1", 2, "-0.14"),
    ],
)
def test_rounds_to_nearest(number, digits, text):
    rounded = round_to_nearest(quantity(number), digits, "x")
    assert rounded.text == text
    assert Decimal(nstr(rounded.value, digits)) == Decimal(text)


@settings(max_examples=200)
@given(st.integers(-(10**40), 10**40).filter(lambda n: n % 5), st.integers(-400, 400), st.integers(1, 45))
def test_rounding_and_bounds_agree_with_decimal(mantissa, exponent, digits):
    number = Decimal(f"{mantissa}e{exponent}")
    text = round_to_nearest(quantity(number), digits, "x").text
    assert Decimal(text) == Decimal(f"{number:.{digits - 1}e}")
    assert len(Decimal(text).as_tuple().digits) == digits
    bounds = enclose(quantity(number), digits, "x")
    assert bounds.lower <= number <= bounds.upper
    assert bounds.upper - bounds.lower < Decimal(10) ** (number.adjusted() - digits + 1)


def test_a_tie_that_no_precision_breaks_is_refused():
    with pytest.raises(AccuracyError, match="could not be rounded to 2 digits"):
        round_to_nearest(quantity("0.135"), 2, "x")


@pytest.mark.parametrize("ball", [arb(1, 0.01), arb.nan(), arb(0, 1e-50)])
def test_a_ball_that_does_not_shrink_is_refused(ball):
    for release in (round_to_nearest, enclose):
        with pytest.raises(AccuracyError):
            release(lambda bits: ball, 5, "x")
