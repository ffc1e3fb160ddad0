"""Terms of the expansions of Z that the paper does not give."""

from sympy import Abs, Eq, Rational, Sum, Symbol, exp, factorial, log, oo, pi, sqrt

from derive.calculus import All, Approx, Asymptotic, Field, Quoted
from derive.kernel import Section
from derive.paper.checks import further_terms as check
from derive.paper.notation import Z, alpha, average, upsilon
from derive.paper.notation_of_limits import F, euler

B = Field("B")
n = Symbol("n", integer=True, nonnegative=True)
three_halves = Rational(3, 2)
MEAN = "where ⟨h⟩ = (4/π²) ∫₀¹ K′ h dψ is the mean over a cell"

# fmt: off
with Section(
    "Further terms of Z, for large and for small α",
    "The expansions of appendix C, carried further by the same steps, and the series of Z about α = 0. "
    "The z command evaluates them, with --forms.",
    novel=True,
) as section:
    section.claim(
        "heavy-series", "The term that follows (C6).",
        All(
            Asymptotic(
                Z(alpha),
                2 * sqrt(log(alpha)) / (pi**three_halves * sqrt(alpha))
                * (1 + B / (2 * log(alpha)) - (B**2 - 4 * B - 16 + pi**2 / 2) / (8 * log(alpha) ** 2)),
            ),
            Eq(B, 3 + euler + log(16 * log(alpha))),
        ),
        conditions=["as α → ∞, with a relative error o(1/log² α)"], check=check.heavy_series,
        uses=["C2", "C3", "laplace-method"], near="C6",
    )
    section.claim(
        "light-series", "The three terms that follow (C7).",
        Asymptotic(
            Z(alpha),
            2 / (pi * Abs(alpha)) * exp(upsilon * Abs(alpha))
            * (1 + 1 / Abs(alpha) + 19 / (8 * Abs(alpha) ** 2) + 293 / (32 * Abs(alpha) ** 3)),
        ),
        conditions=["as α → −∞, with a relative error O(1/α⁴)"], check=check.light_series,
        uses=["4.12", "C7", "laplace-method"], near="C7",
    )
    section.claim(
        "taylor-series", "Z generates the moments of F. Since F is bounded, the series converges for every α.",
        Eq(Z(alpha), Sum((-alpha) ** n * average(F**n) / factorial(n), (n, 0, oo))),
        conditions=[MEAN], check=check.taylor_series, uses=["4.12", "inner-integral"], near="4.12",
    )
    section.claim(
        "taylor-coefficients", "The coefficients of α, α² and α³.",
        All(
            Approx(-average(F), -Quoted("0.197473")),
            Approx(average(F**2) / 2, Quoted("0.0376911")),
            Approx(-average(F**3) / 6, -Quoted("0.00579397")),
        ),
        conditions=[MEAN], check=check.taylor_coefficients, uses=["taylor-series"], near="4.12",
    )
