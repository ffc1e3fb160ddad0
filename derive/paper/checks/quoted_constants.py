"""Quoted digits against Arb balls. They must be the value rounded to nearest, whether or not dots follow them."""

from typing import Any

import sympy as sp
from flint import arb

from derive.calculus import components
from derive.kernel import Given, Outcome, agrees, all_of, equal, quoted, remembered, undecided
from derive.kernel.balls import enclose
from derive.kernel.crosscheck import in_floats
from derive.paper.notation import soward, upsilon
from derive.paper.notation_of_limits import euler
from numerics.balls import to_mpf
from numerics.normalisation.integral import upsilon_ball

BITS = 96


def _digits(statement: Any, name: sp.Expr, ball: arb) -> Outcome:
    return all_of(equal(statement.lhs, name), quoted(statement.rhs, ball))


def is_upsilon(integral: sp.Expr) -> Outcome:
    """Does plain quadrature of this integral give the Υ that ball arithmetic encloses?"""
    return agrees(in_floats(integral), to_mpf(upsilon_ball(BITS)), 9)


@remembered
def _ball_is_upsilon(given: Given) -> Outcome:
    return is_upsilon(components(given["C7"].args[1].rhs, given.definitions("4.11a", "4.11b")))


def upsilon_digits(statement: Any, given: Given) -> Outcome:
    if not _ball_is_upsilon(given):
        return undecided("the enclosure is not of the integral in (C7)")
    return _digits(statement, upsilon, upsilon_ball(BITS))


def soward_digits(statement: Any, given: Given) -> Outcome:
    return _digits(statement, soward, enclose(components(given["B2-series"].rhs)).real)


def euler_digits(statement: Any, given: Given) -> Outcome:
    return _digits(statement, euler, enclose(components(euler)).real)
