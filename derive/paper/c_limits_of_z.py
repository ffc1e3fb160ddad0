"""Appendix C: Z(α) for very heavy and for very light particles."""

from sympy import Abs, E, Eq, Gt, Integral, Le, Lt, Rational, exp, log, oo, pi, sqrt

from derive.calculus import All, Asymptotic, Chain, Quoted, Tends, little_o
from derive.kernel import Section
from derive.methods import and_so_on, argmax, argmin, by_parts, computed, confirmed, extremum, laplace, limit, localised
from derive.paper import c_limits_of_z_checks as check
from derive.paper.notation import E_prime, K_prime, Z, a, alpha, b, inner_level, level, upsilon
from derive.paper.notation_of_limits import F, I_0, I_1, c, euler, greatest_F, lambert, w, x, x_of

three_halves = Rational(3, 2)
FROM_SEPARATRIX = "4.12", "inner-integral", "least-at-separatrix"
FROM_CENTRE = "4.12", "inner-integral", "greatest-at-centre", "4.11a", "4.11b"

# fmt: off
with Section(
    "Appendix C. The two limits of Z",
    "When |α| is large, (4.12) comes from one end of its range: from the separatrix for heavy particles, and from the "
    "centre of the cell for light ones. (C1), (C2) and (C7) are derived, and then compared with Z itself. The order of "
    "(C6) shows only at far larger α, so it is compared with (C2).",
) as section:
    heavy, light, in_cell = [Tends(alpha, oo)], [Tends(alpha, -oo)], [Gt(alpha, 0), Le(level, 1)]
    section.assume(
        "laplace-method", "For large |α|, Z's integrand may be expanded at its peak and integrated term by term.",
        reason="This is Laplace's method. Its remainders are not bounded here; their orders are measured.", near="C1",
        formal=True, measured_by=["C1", "C2", "C6", "C7"],
    )
    section.assume(
        "inertial-potential", "The integral that multiplies α is a potential F, down which heavy particles slide.",
        Eq(F(level), Integral(b(inner_level) / a(inner_level), (inner_level, 0, level))),
        reason="It is a definition.", near="C1",
    )
    K, E_ = K_prime(inner_level), E_prime(inner_level)
    section.claim(
        "inner-integral", "For this flow, F is the inner integral of (4.12).",
        Eq(F(level), Integral(inner_level * (K - E_) / (E_ - inner_level**2 * K), (inner_level, 0, level))),
        conditions=[Le(level, 1)], check=by_parts("inertial-potential", "4.11a", "4.11b"), near="C1",
    )
    section.claim(
        "least-at-separatrix", "F is least on the separatrix, so heavy particles gather there.",
        Eq(argmin(F(level), (level, 0, 1)), 0),
        check=extremum("inertial-potential", "abc-positive"), near="C1",
    )
    section.claim(
        "C1", "Near the separatrix the elliptic integrals reduce to logarithms.",
        Asymptotic(
            Z(alpha),
            4 / pi**2 * Integral(
                -log(level / 4) * exp(alpha * (level**2 / 4) * (1 + 2 * log(level / 4))), (level, 0, 1)
            ),
        ),
        conditions=heavy, check=confirmed(localised(*FROM_SEPARATRIX), check.c1_against_z), uses=["laplace-method"],
    )
    section.assume(
        "lambert-substitution", "The exponent of (C1) serves as the variable of integration.",
        All(
            Eq(x_of(level), -alpha * level**2 * (1 + 2 * log(level / 4)) / 4),
            Eq(c, x_of(1) / alpha),
            Eq(w(x), -lambert(-E * x / (4 * alpha))),
        ),
        reason="It defines x, c and w.", near="C2",
    )
    factor, front = (w(x) + 1) * sqrt(w(x)) * exp(-x), 2 / (pi**2 * sqrt(alpha))
    section.claim(
        "C2", "The same integral, in that variable.",
        Asymptotic(Z(alpha), front * Integral(factor / (w(x) - 1), (x, 0, alpha * c))),
        correction=Asymptotic(Z(alpha), front * Integral(factor / ((w(x) - 1) * sqrt(x)), (x, 0, alpha * c))),
        reaches="Nothing: the integrals I₀ and I₁ in (C4) have the factor 1/√x.",
        conditions=heavy, check=confirmed(check.changed_variable, check.c2_against_z),
        uses=["C1", "lambert-substitution", "lambert-inverse"],
    )
    section.claim(
        "upper-limit", "The centre of the cell, ψ = 1, is at x = αc.",
        All(Eq(c, log(2) - Rational(1, 4)), Gt(c, 0)),
        conditions=[Gt(alpha, 0)], uses=["lambert-substitution"], near="C2",
    )
    section.claim(
        "lambert-inverse", "The lower branch of Lambert's function undoes the substitution.",
        Eq(w(x_of(level)), -1 - 2 * log(level / 4)),
        conditions=in_cell, check=check.on_the_lower_branch, uses=["lambert-substitution"], near="C2",
    )
    inner = log(-log(x))
    section.claim(
        "C3", "The lower branch of Lambert's function, at a small argument.",
        Eq(lambert(-x), log(x) + inner + inner / log(x) + little_o(log(log(x)) / log(x))),
        correction=Eq(lambert(-x), log(x) - inner + inner / log(x) + little_o(inner / log(x))),
        reaches="Nothing: (C4) follows from the expansion with a minus sign before its second term. The sign put into "
        "the remainder only keeps that real.",
        conditions=[Tends(x, 0)], check=limit(),
    )
    section.claim(
        "C4", "The integrand of (C2), expanded in 1/log α and integrated over all x > 0.",
        Asymptotic(
            Z(alpha),
            2 * sqrt(log(alpha)) / (pi**2 * sqrt(alpha)) * (
                (1 + (3 + 2 * log(2) + log(log(alpha))) / (2 * log(alpha))) * I_0 + 1 / (2 * log(alpha)) * I_1
            ),
        ),
        conditions=heavy, check=confirmed(laplace(*FROM_SEPARATRIX, "C5"), check.from_c2),
        uses=[*FROM_SEPARATRIX, "C2", "C3", "C5", "lambert-substitution", "laplace-method"],
        note="It is derived twice: from (C2) and (C3), as in the paper, and straight from (4.12).",
    )
    plain, with_log = Integral(exp(-x) / sqrt(x), (x, 0, oo)), -Integral(exp(-x) * log(x) / sqrt(x), (x, 0, oo))
    section.claim(
        "C5", "The two integrals are Γ(1/2) and −Γ′(1/2).",
        All(Chain(I_0, plain, sqrt(pi)), Chain(I_1, with_log, sqrt(pi) * (euler + 2 * log(2)))),
        uses=["moments"],
    )
    section.assume(
        "moments", "The names of the two integrals.",
        All(Eq(I_0, plain), Eq(I_1, with_log)),
        reason="It is a definition.", near="C5",
    )
    section.claim(
        "quoted-euler", "The first digits of the Euler–Mascheroni constant.",
        Eq(euler, and_so_on(Quoted("0.577"))),
        check=computed(), near="C5",
    )
    section.claim(
        "C6", "For very heavy particles Z falls like α^(−1/2), with a correction that fades only logarithmically.",
        Asymptotic(
            Z(alpha),
            2 * sqrt(log(alpha)) / (pi**three_halves * sqrt(alpha))
            * (1 + (3 + euler + log(16 * log(alpha))) / (2 * log(alpha))),
        ),
        conditions=heavy, check=confirmed(limit("C4", "C5"), check.against_c2(2)),
    )
    section.claim(
        "greatest-at-centre", "F is greatest at the centre of the cell, so light particles gather there.",
        Eq(argmax(F(level), (level, 0, 1)), 1),
        check=extremum("inertial-potential", "abc-positive"), near="C7",
    )
    barrier = Eq(upsilon, greatest_F)
    section.claim(
        "C7", "For very light particles Z grows exponentially, at a rate set by the greatest value of F.",
        All(Asymptotic(Z(alpha), 2 / (pi * Abs(alpha)) * exp(upsilon * Abs(alpha))), barrier),
        conditions=light, check=confirmed(laplace(*FROM_CENTRE), check.against_light_z(1)), uses=["laplace-method"],
    )
    section.claim(
        "quoted-upsilon", "Υ to three digits. The last is rounded up, although dots follow it.",
        Eq(upsilon, and_so_on(Quoted("0.655"))),
        check=confirmed(computed(check.upsilon_in_a_ball), computed(check.upsilon_by_quadrature)),
        uses=["C7"], near="C7",
    )
    section.claim(
        "period-at-centre", "The elliptic integral at the centre of the cell.",
        Eq(K_prime(1), pi / 2),
        near="C7",
    )
    section.claim(
        "slope-at-centre", "Both a and b vanish at the centre, and at the same rate.",
        Tends(b(level) / a(level), 1),
        conditions=[Tends(level, 1), Lt(level, 1)], check=limit("4.11a", "4.11b"), near="C7",
        also_true=[Tends(a(level) / b(level), 1)],
    )
