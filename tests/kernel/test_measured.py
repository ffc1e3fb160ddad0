import math

import pytest
from flint import arb

from derive.calculus import Quoted
from derive.kernel import agrees, converges, quoted, within_interval


@pytest.mark.parametrize(
    ("digits", "truncated", "verdict"),
    [("3.142", False, "holds"), ("3.141", False, "refuted"), ("3.141", True, "holds"), ("3.142", True, "refuted")],
)
def test_a_quoted_decimal_is_rounded_or_truncated(digits, truncated, verdict):
    assert quoted(Quoted(digits), arb.pi(), truncated=truncated).verdict == verdict


def test_a_wide_ball_settles_nothing():
    assert quoted(Quoted("3.142"), arb("3.1416 +/- 0.01")).verdict == "undecided"


def test_agreement_is_numerical_and_never_exact():
    assert agrees(1 + 1e-9, 1, 8).evidence == "numerical"
    assert agrees(1 + 1e-7, 1, 8).verdict == "refuted"
    assert agrees(math.nan, math.nan, 8).verdict == "undecided"


def test_an_order_of_convergence():
    scales = [0.1, 0.01, 0.001]
    assert converges(scales, [3 * h**2 for h in scales], 2)
    assert converges(scales, [3 * h**2 + 1e-5 for h in scales], 2).verdict == "refuted"
    assert converges(scales[:2], [1e-2, 1e-4], 2).verdict == "undecided"


@pytest.mark.parametrize(("half_width", "verdict"), [(0.01, "refuted"), (0.1, "holds"), (2, "undecided")])
def test_an_interval_must_hold_the_prediction_and_reject_the_control(half_width, verdict):
    assert within_interval(1, 1.05, half_width, control=2, level="95%").verdict == verdict
