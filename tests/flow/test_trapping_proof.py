"""The interval proof must fail where its conclusion is false."""

import pytest
from sympy import Rational, sin

from derive.calculus import x, y
from derive.findings.trapping_checks import no_other_stagnation
from numerics import Flow, InputError, upsilon


def test_it_proves_the_papers_flow():
    assert no_other_stagnation(sin(x) * sin(y)).evidence == "interval"


@pytest.mark.parametrize(
    "extra",
    [sin(3 * x) * sin(3 * y) / 3, Rational(2, 5) * sin(3 * x) * sin(3 * y), sin(3 * x) * sin(y), -sin(3 * x) * sin(y)],
    ids=["cusps", "corner eddies", "two vortices", "three vortices"],
)
def test_it_does_not_prove_a_flow_with_more_stagnation_points(extra):
    assert not no_other_stagnation(sin(x) * sin(y) + extra)


def test_the_table_of_the_potential_ends_at_upsilon():
    levels, values = Flow("sin x sin y").inertial_potential()
    assert (levels[0], values[0]) == (0, 0)
    assert (levels[-1], values[-1]) == pytest.approx((1, float(upsilon())), abs=1e-6)


@pytest.mark.parametrize("flow", ["sin x sin y + 3/5 sin 3x sin y", "sin x sin y (1 + sin x sin y / 2)", "sin y"])
def test_a_flow_with_no_single_potential_is_refused(flow):
    with pytest.raises(InputError):
        Flow(flow).inertial_potential()
