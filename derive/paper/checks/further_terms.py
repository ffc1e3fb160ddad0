"""The further terms come from the same code as those of appendix C, asked for a higher order."""

from typing import Any

import sympy as sp
from flint import arb

from derive.calculus import components, definitions
from derive.kernel import Given, Outcome, all_of, equal, quoted, refuted, remembered, undecided
from derive.kernel.balls import enclose
from derive.paper.checks import laplace
from derive.paper.checks.limits_of_z import about_z, heavy_form, lambert_remainder, light_form
from derive.paper.checks.second_witness import approaches, confirmed
from derive.paper.notation import alpha, average
from derive.paper.notation_of_limits import F, x
from numerics.normalisation.integral import moment_ball

_height = sp.Symbol("F", positive=True)
_INFINITE = "it holds the mean of a negative power of F, which is infinite"


@remembered
def _expansion_suffices(given: Given) -> Outcome:
    """The term in 1/log²α needs a remainder in (C3) that is smaller than the one stated there."""
    return lambert_remainder(given["C3"].lhs, 1 / sp.log(x)).after("The remainder of (C3) is in fact o(1/log x).")


def heavy_series(statement: Any, given: Given) -> Outcome:
    form, shift = statement.args
    if not (remainder := _expansion_suffices(given)):
        return undecided("(C3) has too few terms for this order")
    printed = components(form.rhs, definitions(shift))
    return all_of(heavy_form(form, printed, laplace.heavy_expansion(given, 3), given, 3), remainder)


def light_series(statement: Any, given: Given) -> Outcome:
    return confirmed(*light_form(statement, given, 4))


def _in_moments(formula: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, arb]]:
    """The formula with a symbol for each mean of a power of F, and the balls that hold those means."""
    balls = {}

    def mean(value: sp.Expr) -> sp.Expr:
        factor, power = value.as_coeff_exponent(_height)
        if factor.has(_height) or not power.is_Integer:
            raise ValueError(f"there is no ball for the mean of {value}")
        if power < 0:
            return sp.zoo
        moment = sp.Symbol(f"mu_{power}")
        balls[moment] = moment_ball(int(power), 96)
        return factor * moment

    return components(formula, {F: _height, average: mean}), balls


def taylor_series(statement: Any, given: Given) -> Outcome:
    """Under the mean, the terms must be those of exp(−αF): the same first term, and the same ratio of neighbours."""
    (series,) = statement.rhs.atoms(sp.Sum)
    ((n, first, last),) = series.limits
    if n == alpha:
        return refuted("the sum runs over α")
    term = components(statement.rhs.xreplace({series: series.function}), {F: _height, average: lambda value: value})
    exponent = components(given["inner-integral"].lhs, {F: _height}) * -alpha
    exact = all_of(
        about_z(statement),
        equal(term.subs(n, first), 1),
        equal(sp.combsimp(term.subs(n, n + 1) / term), exponent / (n - first + 1)),
        equal(1 / last, 0),
    )
    four_terms = sp.Add(*(series.function.xreplace({n: first + k}) for k in range(4)))
    cubic, balls = _in_moments(statement.rhs.xreplace({series: four_terms}))
    if cubic.has(sp.zoo, sp.nan):
        return refuted(_INFINITE)
    values = [sp.Rational(1, 10**power) for power in (1, 2, 3)]
    cases = [({alpha: value, **balls}, laplace.z_value(str(value)), float(value)) for value in values]
    return confirmed(exact, approaches(cubic, cases, 4))


def taylor_coefficients(statement: Any, given: Given) -> Outcome:
    series = given["taylor-series"].rhs
    ((n, *_),) = series.limits

    def coefficient(order: int, line: Any) -> Outcome:
        printed, balls = _in_moments(line.lhs)
        derived, _ = _in_moments(series.function.xreplace({n: sp.Integer(order), alpha: sp.S.One}))
        if printed.has(sp.zoo):
            return refuted(_INFINITE)
        return all_of(equal(printed, derived), quoted(line.rhs, enclose(printed, balls).real))

    return all_of(coefficient(order, line) for order, line in enumerate(statement.args, start=1))
