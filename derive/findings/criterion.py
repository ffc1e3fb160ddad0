"""The question that the paper leaves open: when are heavy particles trapped, and how is such a flow built?"""

from sympy import Abs, Eq, Expr, Ge, Gt, Integral, Le, Lt, exp, pi, symbols

from derive.calculus import All, D, Field, For, Vector, dot, grad, norm, x, y
from derive.kernel import Section
from derive.methods import by_differentiation, by_parts, by_signs, round_streamlines
from derive.paper.notation import Z, a, along_dl, alpha, b, c, delta, inner_level, level, normal, over_inside, psi
from derive.paper.notation_of_limits import F, mean

s, eta, p, q = symbols("s eta p q", positive=True)
share = Field("m")
bump, J, g = (Field(name, (level,)) for name in "wJg")
slope = Field("slope", (level,), latex="g'", value=D(g, level))
new_u = Field("new_u", (x, y), rank=1, latex=r"\tilde{\boldsymbol{u}}")
new_a, new_b, new_F = (Field(f"new_{name}", (level,), latex=rf"\tilde{{{name}}}") for name in "abF")


def part(factor: Expr, start: Expr, end: Expr) -> Integral:
    """The integral of the bump times this factor."""
    return Integral(bump(inner_level) * factor, (inner_level, start, end))


# fmt: off
with Section(
    "Flows that trap heavy particles",
    "The paper asks whether any flow has Z(α) > 1 for some α > 0, so that heavy particles disperse less than passive "
    "ones. Such flows exist. Here are a criterion for them and a way to build them, for a generic ψ that is scaled to "
    "be 1 at the centre. ⟨h⟩ stands for ∫₀¹ c h dψ/π².",
    novel=True,
) as section:
    weight, ratio, span = exp(-alpha * F(level)), b(inner_level) / a(inner_level), (inner_level, 0, level)
    section.claim(
        "z-as-average", "Z is an average over the area of a quarter-cell.",
        All(Eq(Z(alpha), mean(weight)), Eq(mean(weight), over_inside(exp(-alpha * F(psi)), 0) / pi**2)),
        check=round_streamlines("4.9", "4.10", "inertial-potential", "velocity"), near="4.9",
    )
    section.assume(
        "cell-area", "The vortex fills its quarter-cell, and every orbit takes some time.",
        All(Eq(mean(1), 1), Gt(c(level), 0)),
        reason="It says which flows are meant.", near="4.9",
    )
    section.claim(
        "no-trap", "What Z lacks of 1 has the sign of F.",
        Eq(Z(alpha), 1 - mean(F(level) * Integral(exp(-s * F(level)), (s, 0, alpha)))),
        check=by_differentiation(alpha, "z-as-average", "cell-area", at=0), near="4.9",
    )
    section.claim(
        "criterion-no-trap", "Half of the criterion: if F is nowhere negative, no heavy particles are trapped.",
        Le(Z(alpha), 1),
        conditions=[Gt(alpha, 0), Ge(F(level), 0)], check=by_signs("no-trap", "cell-area"), near="4.9",
    )
    band = All(Lt(p, level), Lt(level, q))
    section.assume(
        "criterion-in-words", "Suppose that F is negative somewhere. Then it is at most some −η < 0 on a whole band.",
        For(Le(F(level), -eta), band),
        reason="F is continuous.", near="4.9",
    )
    section.assume(
        "band-share", "The band's share of the cell.",
        Eq(share, Integral(c(level), (level, p, q)) / pi**2),
        reason="It is a definition.", near="4.9",
    )
    inside = [Lt(p, q), Lt(q, 1)]
    outside = Integral(c(level) * weight, (level, 0, p)) + Integral(c(level) * weight, (level, q, 1))
    depth = F(level) + eta
    deficit = exp(alpha * eta) * Integral(c(level) * depth * Integral(exp(-s * depth), (s, 0, alpha)), (level, p, q))
    section.claim(
        "trap", "That band gives Z a term that grows exponentially.",
        Eq(Z(alpha), share * exp(alpha * eta) + (outside - deficit) / pi**2),
        conditions=inside, near="4.9",
        check=by_differentiation(alpha, "z-as-average", "band-share", at=0, factor=exp(-alpha * eta)),
    )
    section.claim(
        "criterion", "The other half: the rest is positive, so Z exceeds 1 for all α that are large enough.",
        Gt(Z(alpha), share * exp(alpha * eta)),
        conditions=[*inside, Gt(alpha, 0)], check=by_signs("trap", "criterion-in-words", "cell-area"), near="4.9",
    )
    section.assume(
        "relabelling", "Relabel the streamlines with a smooth, odd function g whose slope is positive.",
        All(
            Eq(new_u, Vector(D(g(psi), y), -D(g(psi), x))), Gt(slope(level), 0),
            Eq(new_a(level), along_dl(norm(new_u))), Eq(new_b(level), along_dl(dot(normal, dot(new_u, grad(new_u))))),
            Eq(new_F(level), Integral(slope(inner_level) * new_b(inner_level) / new_a(inner_level), span)),
        ),
        reason="It defines a new flow. A tilde marks its quantities, on the streamline whose old label is ψ.",
        near="D1",
    )
    section.claim(
        "relabelled-integrals", "The streamlines stay where they are, and only the speed along each one changes.",
        All(Eq(new_a(level), slope(level) * a(level)), Eq(new_b(level), slope(level) ** 2 * b(level))),
        check=round_streamlines("relabelling", "4.6", "velocity"), near="4.6",
    )
    section.claim(
        "relabelled-potential", "So g′² weighs the streamlines in F as we please.",
        Eq(new_F(level), Integral(slope(inner_level) ** 2 * ratio, span)),
        check=by_parts("relabelled-integrals", "relabelling"), near="4.8",
    )
    section.assume(
        "band-bump", "Suppose that b < 0 on a band. Take a smooth bump w that begins at its outer edge.",
        All(
            For(All(Gt(bump(level), 0), Lt(b(level), 0)), band), For(Eq(bump(level), 0), Le(level, p)), Gt(a(level), 0)
        ),
        reason="It is a choice of w. The circulation a is positive in any flow.", near="D1",
    )
    section.assume(
        "band-weight", "Concentrate the slope on that band.",
        All(Eq(slope(level) ** 2, delta + bump(level)), Eq(J(level), Integral(bump(inner_level) * ratio, span))),
        reason="It is a choice of g, and defines J.", near="D1",
    )
    section.claim(
        "concentrated-slope", "The new potential is then mostly J.",
        Eq(new_F(level), delta * F(level) + J(level)),
        check=by_parts("relabelled-potential", "band-weight", "inertial-potential"), near="D1",
    )
    before, across = part(ratio, 0, p), part(ratio, p, q)
    section.claim(
        "band-integral", "At the inner edge of the band, J has two parts.",
        Eq(J(q), before + across),
        conditions=[Lt(p, q)], check=by_parts("band-weight"), near="D1",
    )
    section.claim(
        "band-negative", "The first is zero and the second is negative, and so is their sum.",
        Lt(before + across, 0),
        conditions=[Lt(p, q)], check=by_signs("band-bump"), near="D1",
        also_true=[  # only the signs matter
            Lt(before + 2 * across, 0), Lt(before + part(ratio / a(inner_level), p, q), 0),
            Lt(part(1 / ratio, 0, p) + part(1 / ratio, p, q), 0),
        ],
    )
    section.claim(
        "construction", "The construction: with δ small enough, the relabelled flow meets the criterion.",
        Lt(new_F(q), 0),
        conditions=[Lt(p, q), Lt(delta * F(q), Abs(J(q)))], near="D1",
        uses=["concentrated-slope", "band-integral", "band-negative"],
    )
