"""Quoted digits against Arb balls. Each ball is first tied, numerically, to the line that defines the constant.

Digits followed by dots must begin the decimal expansion. Without dots, they must be its rounding.
"""

from typing import Any

import mpmath
import numpy as np
import sympy as sp
from flint import arb

from derive.calculus import components
from derive.calculus.nodes import Applied
from derive.kernel import (
    Evidence, Given, Outcome, Witness, agrees, all_of, equal, quoted, refuted, remembered, undecided,
)  # fmt: skip
from derive.kernel.balls import enclose
from derive.paper.notation import soward, upsilon
from derive.paper.notation_of_limits import and_so_on, euler
from numerics.balls import to_mpf
from numerics.constants import soward_ball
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
    from scipy.integrate import quad
    from scipy.special import ellipe, ellipk

    def computed(part: sp.Integral) -> sp.Float:
        ((variable, start, end),) = part.limits
        integrand = sp.lambdify(variable, part.function, [{"elliptic_k": ellipk, "elliptic_e": ellipe}, "scipy"])
        return sp.Float(quad(integrand, float(start), float(end), epsabs=1e-12, epsrel=0, full_output=True)[0])

    with np.errstate(all="ignore"):
        value = float(integral.replace(lambda part: isinstance(part, sp.Integral), computed))
    if not np.isfinite(value):
        return refuted("quadrature finds no finite value for the integral", Evidence.NUMERICAL)
    return agrees(value, to_mpf(upsilon_ball(BITS)), 10)


@remembered
def _ball_is_upsilon(given: Given) -> Outcome:
    return is_upsilon(components(given["C7"].args[1].rhs, given.definitions("4.11a", "4.11b")))


@remembered
def _ball_is_soward(given: Given) -> Outcome:
    (series,) = (side for side in given["B2-series"].args if side.has(sp.Sum))
    formula = components(series)
    (total,) = formula.atoms(sp.Sum)
    ((index, first, last),) = total.limits
    with mpmath.workdps(25):
        value = mpmath.nsum(sp.lambdify(index, total.function, "mpmath"), [int(first), float(last)])
        return agrees(formula.xreplace({total: sp.Float(value)}).evalf(25), to_mpf(soward_ball(BITS)), 18)


def upsilon_digits(statement: Any, given: Given) -> Outcome:
    if not _ball_is_upsilon(given):
        return undecided("the enclosure is not of the integral in (C7)")
    return _digits(statement, upsilon, upsilon_ball(BITS))


def soward_digits(statement: Any, given: Given) -> Outcome:
    if not _ball_is_soward(given):
        return undecided("the enclosure is not of the series in (B2)")
    return _digits(statement, soward, soward_ball(BITS))


def euler_digits(statement: Any, given: Given) -> Outcome:
    return _digits(statement, euler, enclose(components(euler)).real)
