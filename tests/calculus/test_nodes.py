"""Operators have an order of their own, so that a page is the same from run to run."""

import sympy as sp

from derive.calculus import Operator, x


def test_operators_are_sorted_by_name():
    first, second = Operator("max", r"\max #1")(x), Operator("min", r"\min #1")(x)
    assert list(sp.ordered([first, second])) == list(sp.ordered([second, first])) == [first, second]
