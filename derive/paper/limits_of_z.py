"""Appendix C: Z(α) for very heavy and for very light particles."""

from sympy import Abs, E, Eq, Gt, Integral, Rational, exp, log, oo, pi, sqrt

from derive.calculus import All, Asymptotic, Chain, Operator, Quoted
from derive.kernel import Section
from derive.paper.checks import limits_of_z as check
from derive.paper.checks import quoted_constants
from derive.paper.notation import K_prime, Z, a, alpha, b, inner_level, level, upsilon
from derive.paper.notation_of_limits import F, I_0, I_1, TendsTo, UpTo, and_so_on, c, euler, lambert, little_o, w, x

least_at = Operator("argmin", r"\mathrm{argmin}_{[0, 1]}\, #1")
greatest_at = Operator("argmax", r"\mathrm{argmax}_{[0, 1]}\, #1")
quarter, three_halves = Rational(1, 4), Rational(3, 2)

TO_ALL_ORDERS = "as α → ∞, to all orders in 1/log α"
TO_FIRST_ORDER = "as α → ∞, with a relative error o(1/log α)"

# fmt: off
with Section(
    "Appendix C. The two limits of Z",
    "When |α| is large, (4.12) comes from one end of its range: from the separatrix for heavy particles, "
    "and from the centre of the cell for light ones. Each form is derived, and then compared with Z itself.",
) as section:
    section.assume(
        "laplace-method", "For large |α|, Z's integrand may be expanded at its peak and integrated term by term.",
        reason="This is Laplace's method. Its remainders are not bounded here; their orders are measured.", near="C1",
    )
    section.claim(
        "inner-integral", "The integral that multiplies α in (4.12), which we call F.",
        Eq(F(level), Integral(b(inner_level) / a(inner_level), (inner_level, 0, level))),
        check=check.inner_integral, uses=["4.12", "4.11a", "4.11b"], near="C1",
    )
    section.claim(
        "least-at-separatrix", "F is least on the separatrix, so heavy particles gather there.",
        Eq(least_at(F), 0),
        check=check.least, uses=["inner-integral"], near="C1",
    )
    section.claim(
        "C1", "Near the separatrix the elliptic integrals reduce to logarithms.",
        Asymptotic(
            Z(alpha),
            4 / pi**2 * Integral(
                -log(level / 4) * exp(alpha * (level**2 / 4) * (1 + 2 * log(level / 4))), (level, 0, 1)
            ),
        ),
        conditions=[TO_ALL_ORDERS], check=check.near_separatrix, uses=["4.12", "least-at-separatrix", "laplace-method"],
    )
    section.claim(
        "lambert-substitution", "The exponent of (C1), which is monotonic in ψ, serves as the variable of integration.",
        Eq(x, -alpha * level**2 * (1 + 2 * log(level / 4)) / 4),
        check=check.substitution, uses=["C1"], near="C2",
    )
    section.claim(
        "C2", "The same integral, in that variable.",
        Asymptotic(
            Z(alpha),
            2 / (pi**2 * sqrt(alpha)) * Integral((w(x) + 1) * sqrt(w(x)) * exp(-x) / (w(x) - 1), (x, 0, alpha * c)),
        ),
        correction=Asymptotic(
            Z(alpha),
            2 / (pi**2 * sqrt(alpha)) * Integral(
                (w(x) + 1) * sqrt(w(x)) * exp(-x) / ((w(x) - 1) * sqrt(x)), (x, 0, alpha * c)
            ),
        ),
        reaches="Nothing: the integrals I₀ and I₁ in (C4) have the factor 1/√x.",
        conditions=[TO_ALL_ORDERS], check=check.changed_variable,
        uses=["C1", "lambert-substitution", "upper-limit", "lambert-inverse"],
    )
    section.claim(
        "upper-limit", "The centre of the cell, ψ = 1, is at x = αc.",
        All(Eq(c, log(2) - quarter), Gt(c, 0)),
        check=check.upper_limit, uses=["lambert-substitution"], near="C2",
    )
    section.claim(
        "lambert-inverse", "The lower branch of Lambert's function undoes the substitution.",
        Chain(w(x), -lambert(-E * x / (4 * alpha)), -1 - 2 * log(level / 4)),
        conditions=["for α > 0 and 0 < ψ ≤ 1"], check=check.inverse, uses=["lambert-substitution"], near="C2",
    )
    section.claim(
        "C3", "The lower branch of Lambert's function, at a small argument.",
        UpTo(Eq(lambert(-x), log(x) + log(-log(x)) + log(-log(x)) / log(x)), little_o(log(log(x)) / log(x))),
        correction=UpTo(
            Eq(lambert(-x), log(x) - log(-log(x)) + log(-log(x)) / log(x)), little_o(log(-log(x)) / log(x))
        ),
        reaches="Nothing: (C4) follows from the expansion with a minus sign before its second term. The sign put into "
        "the remainder only keeps that real.",
        conditions=["as x → 0⁺"], check=check.lambert_expansion,
    )
    section.claim(
        "C4", "The integrand of (C2), expanded in 1/log α and integrated over all x > 0.",
        Asymptotic(
            Z(alpha),
            2 * sqrt(log(alpha)) / (pi**2 * sqrt(alpha)) * (
                (1 + (3 + 2 * log(2) + log(log(alpha))) / (2 * log(alpha))) * I_0 + 1 / (2 * log(alpha)) * I_1
            ),
        ),
        conditions=[TO_FIRST_ORDER], check=check.in_moments, uses=["C2", "C3", "C5", "laplace-method"],
    )
    section.claim(
        "C5", "The two integrals are Γ(1/2) and −Γ′(1/2).",
        All(
            Chain(I_0, Integral(exp(-x) / sqrt(x), (x, 0, oo)), sqrt(pi)),
            Chain(I_1, -Integral(exp(-x) * log(x) / sqrt(x), (x, 0, oo)), sqrt(pi) * (euler + 2 * log(2))),
        ),
        check=check.moments,
    )
    section.claim(
        "quoted-euler", "The first digits of the Euler–Mascheroni constant.",
        Eq(euler, and_so_on(Quoted("0.577"))),
        check=quoted_constants.euler_digits, near="C5",
    )
    section.claim(
        "C6", "For very heavy particles Z falls like α^(−1/2), with a correction that fades only logarithmically.",
        Asymptotic(
            Z(alpha),
            2 * sqrt(log(alpha)) / (pi**three_halves * sqrt(alpha))
            * (1 + (3 + euler + log(16 * log(alpha))) / (2 * log(alpha))),
        ),
        conditions=[TO_FIRST_ORDER], check=check.heavy_limit, uses=["C4", "C5"],
    )
    section.claim(
        "greatest-at-centre", "F is greatest at the centre of the cell, so light particles gather there.",
        Eq(greatest_at(F), 1),
        check=check.greatest, uses=["inner-integral"], near="C7",
    )
    section.claim(
        "C7", "For very light particles Z grows exponentially, at a rate set by the greatest value of F.",
        All(
            Asymptotic(Z(alpha), 2 / (pi * Abs(alpha)) * exp(upsilon * Abs(alpha))),
            Eq(upsilon, Integral(b(level) / a(level), (level, 0, 1))),
        ),
        conditions=["as α → −∞"], check=check.light_limit,
        uses=["4.12", "greatest-at-centre", "period-at-centre", "slope-at-centre", "laplace-method"],
    )
    section.claim(
        "quoted-upsilon", "Υ to three digits. The last is rounded up, although dots follow it.",
        Eq(upsilon, and_so_on(Quoted("0.655"))),
        check=quoted_constants.upsilon_digits, uses=["C7"], near="C7",
    )
    section.claim(
        "period-at-centre", "The elliptic integral at the centre of the cell.",
        Eq(K_prime(1), pi / 2),
        near="C7",
    )
    section.claim(
        "slope-at-centre", "Both a and b vanish at the centre, and at the same rate.",
        TendsTo(b(level) / a(level), 1),
        conditions=["as ψ → 1"], check=check.slope_at_centre, uses=["inner-integral"], near="C7",
    )
