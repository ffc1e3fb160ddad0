"""Quoted digits against Arb balls.

Digits followed by dots must begin the decimal expansion. Without dots, they must be its rounding.
"""

from typing import Any

import sympy as sp
from flint import arb

from derive.calculus import components
from derive.calculus.nodes import Applied
from derive.kernel import (
    Evidence, Given, Outcome, Witness, agrees, all_of, equal, quoted, refuted, remembered, undecided,
)  # fmt: skip
from derive.kernel.balls import enclose
from derive.kernel.crosscheck import in_floats
from derive.paper.notation import soward, upsilon
from derive.paper.notation_of_limits import and_so_on, euler
from numerics.balls import to_mpf
from numerics.normalisation.integral import upsilon_ball

BITS = 96


def _digits(statement: Any, name: sp.Expr, ball: arb) -> Outcome:
    dotted = {part: part.operands[0] for part in statement.rhs.atoms(Applied) if part.operator == and_so_on}
    number = statement.rhs.xreplace(dotted)
    outcome = quoted(number, ball, truncated=bool(dotted))
    if outcome.witness and dotted:
        reason = f"its decimal expansion does not begin with {number}"
        outcome = refuted(Witness(reason, value=outcome.witness.value), Evidence.INTERVAL)
    return all_of(equal(statement.lhs, name), outcome)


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
