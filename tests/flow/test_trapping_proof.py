"""The interval proof must fail where its conclusion is false."""

import pytest
from sympy import Rational, sin

from derive.calculus import x, y
from derive.paper.checks.trapping import no_other_stagnation


def test_it_proves_the_papers_flow():
    assert no_other_stagnation(sin(x) * sin(y)).evidence == "interval"


@pytest.mark.parametrize(
    "extra",
    [sin(3 * x) * sin(3 * y) / 3, Rational(2, 5) * sin(3 * x) * sin(3 * y), sin(3 * x) * sin(y), -sin(3 * x) * sin(y)],
    ids=["cusps", "corner eddies", "two vortices", "three vortices"],
)
def test_it_does_not_prove_a_flow_with_more_stagnation_points(extra):
    assert not no_other_stagnation(sin(x) * sin(y) + extra)
