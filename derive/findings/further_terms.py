"""Terms of the expansions of Z that the paper does not give."""

from typing import Any

from sympy import Abs, Eq, Integral, Rational, Sum, Symbol, exp, factorial, log, oo, pi, sqrt

from derive.calculus import All, Approx, Asymptotic, Field, Quoted, Tends, components
from derive.judge import decide
from derive.kernel import Given, Outcome, Section, undecided
from derive.methods import NoValue, computed, confirmed, laplace
from derive.paper.c_limits_of_z import FROM_CENTRE, FROM_SEPARATRIX, barrier
from derive.paper.c_limits_of_z_checks import against_c2, against_light_z
from derive.paper.notation import Z, alpha, level, upsilon
from derive.paper.notation_of_limits import F, euler, mean
from numerics.normalisation import moment_ball

B, n, height = Field("B"), Symbol("n", integer=True, nonnegative=True), Symbol("F", real=True)


def term_by_term(statement: Any, given: Given) -> Outcome:
    """F is bounded, so the series may be summed under the mean. Both sides must then have one integrand."""
    if not (isinstance(statement, Eq) and isinstance(statement.rhs, Sum)):
        return undecided("this check reads an equation with a series on its right")
    means = components(statement.lhs, given.definitions("z-as-average")), components(statement.rhs.function)
    integrals = [list(side.atoms(Integral)) for side in means]
    if any([part.limits for part in found] != [((level, 0, 1),)] for found in integrals):
        return undecided("the left side, and each term, must be one mean over the cell")
    left, term = (side.xreplace({part: part.function}) for side, (part,) in zip(means, integrals, strict=True))
    ratio = (term / left).xreplace({components(F): height})
    return decide(Eq(Sum(ratio, *statement.rhs.limits), 1, evaluate=False))


def moment(integrand: Any) -> Any:
    """The mean of a power of F for sin x sin y, as a ball."""
    base, power = integrand.as_base_exp()
    if base != components(F) or not (power.is_Integer and power > 0):
        raise NoValue(f"there is no ball for the mean of {integrand}")
    return moment_ball(int(power), 96)


# fmt: off
with Section(
    "Further terms of Z, for large and for small α",
    "The expansions of appendix C, carried further by the same method, and the series of Z about α = 0. "
    "The z command evaluates them, with --forms.",
    novel=True,
) as section:
    section.claim(
        "heavy-series", "The term that follows (C6).",
        All(
            Asymptotic(
                Z(alpha),
                2 * sqrt(log(alpha)) / (pi ** Rational(3, 2) * sqrt(alpha))
                * (1 + B / (2 * log(alpha)) - (B**2 - 4 * B - 16 + pi**2 / 2) / (8 * log(alpha) ** 2)),
            ),
            Eq(B, 3 + euler + log(16 * log(alpha))),
        ),
        conditions=[Tends(alpha, oo)], check=confirmed(laplace(*FROM_SEPARATRIX), against_c2(3)),
        uses=["C2", "laplace-method"], near="C6",
    )
    series = 1 + 1 / Abs(alpha) + 19 / (8 * Abs(alpha) ** 2) + 293 / (32 * Abs(alpha) ** 3)
    section.claim(
        "light-series", "The three terms that follow (C7).",
        All(Asymptotic(Z(alpha), 2 / (pi * Abs(alpha)) * exp(upsilon * Abs(alpha)) * series), barrier),
        conditions=[Tends(alpha, -oo)], check=confirmed(laplace(*FROM_CENTRE), against_light_z(4)),
        uses=["laplace-method"], near="C7",
    )
    section.claim(
        "taylor-series",
        "Z generates the moments of F over a cell. Since F is bounded, the series converges for every α.",
        Eq(Z(alpha), Sum((-alpha) ** n * mean(F(level) ** n) / factorial(n), (n, 0, oo))),
        check=term_by_term, uses=["z-as-average"], near="4.12",
    )
    section.claim(
        "taylor-coefficients", "The coefficients of α, α² and α³, for sin x sin y.",
        All(
            Approx(-mean(F(level)), -Quoted("0.197473")),
            Approx(mean(F(level) ** 2) / 2, Quoted("0.0376911")),
            Approx(-mean(F(level) ** 3) / 6, -Quoted("0.00579397")),
        ),
        check=computed({mean: moment}), near="4.12",
    )
