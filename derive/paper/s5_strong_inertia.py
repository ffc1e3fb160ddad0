"""§5: the main result where inertia dominates diffusion, and the constants that are quoted with it."""

from typing import Any
from sympy import Eq, Gt, Lt, Rational, exp, log, oo, pi

from derive.calculus import All, Approx, Asymptotic, Field, For, Quoted, Tends
from derive.kernel import Given, Section
from derive.methods import Proportional, and_so_on, computed, confirmed, limit, measured_order
from derive.paper.c_limits_of_z_checks import upsilon_in_a_ball
from derive.paper.flow_values import CANONICAL, in_flow, of_stream
from derive.paper.notation import D_bar, Pe, St, Z, alpha, beta, half, soward, upsilon

three_halves = Rational(3, 2)
EXTENDED = {"1.5": "large-alpha"}

# Along both paths St falls and St Pe grows. St³ Pe falls along the first, and grows along the second.
PATHS: list[dict[Any, Any]] = [
    {Pe: [50, 200, 600], St: [0.1, 0.05, 0.025], beta: [2, 2, 2], alpha: [-5, -10, -15]},
    {Pe: [10, 31, 64], St: [0.4, 0.3, 0.25], beta: [3, 3, 3], alpha: [-8, -18.6, -32]},
]

main, simple, improved = (
    Field(f"D_{name}", latex=rf"\overline{{D}}_{{\text{{{label}}}}}")
    for name, label in (("main", "(1.5)"), ("simple", "(5.1)"), ("improved", "(C6)"))
)


def heavy_forms(given: Given, at: dict[object, float]) -> dict[object, object]:
    """D from (1.5), from (5.1), and from (1.5) with (C6) for Z."""
    with_c6 = given["1.5"].rhs.xreplace({Z(alpha): given["C6"].rhs})
    return of_stream(CANONICAL, at) | {main: given["1.5"].rhs, simple: given["5.1"].rhs, improved: with_c6}


# fmt: off
with Section(
    "§5 When inertia dominates diffusion",
    "The two limits of Z from appendix C, put into the main result (1.5), give simpler laws for large St Pe.",
) as section:
    heavy = [Tends(alpha, oo), Tends(St * log(Pe), 0), Lt(beta, 1)]
    printed_range = Tends(St * Pe, oo), Tends(St, 0), Gt(beta, 1)
    light_range = Tends(St * Pe, oo), Tends(St**3 * Pe, 0), Gt(beta, 1)
    section.assume(
        "large-alpha",
        "The main result (1.5) stays valid as |α| grows with Pe, while St log Pe stays small, and for light particles "
        "St³ Pe too.",
        reason="(1.5) is derived at fixed α, with Pe → ∞ first. These two restrictions come from its error against the "
        "cell problem, which is measured and not bounded.",
        near="5.1", formal=True, measured_by=["5.2"],
    )
    section.claim(
        "5.1", "Heavy particles spread at a rate set by inertia, and hardly by diffusion.",
        Asymptotic(D_bar, soward * pi**three_halves * (St * (1 - beta) / log(Pe * St * (1 - beta))) ** half),
        conditions=heavy, check=limit("1.5", "1.6", "C6", extended=EXTENDED),
        also_true=[  # a constant factor inside the logarithm does not reach the leading order
            Asymptotic(D_bar, soward * pi**three_halves * (St * (1 - beta) / log(Pe * St * factor)) ** half)
            for factor in (1, -beta, 2 - beta, 1 + beta, -1 - beta, 1 - 2 * beta)
        ],
        note="The paper's range is 1/Pe ≪ St ≪ 1. The factor log Pe matters little at any Pe that is met in practice.",
    )
    section.claim(
        "heavy-scaling", "The scaling that the abstract gives for heavy particles, at fixed β.",
        Proportional(D_bar, St**half / log(St * Pe) ** half),
        conditions=[*heavy, Gt(soward, 0)], check=limit("5.1", "1.6"), near="5.1",
    )
    section.claim(
        "improved-heavy", "With the logarithmic correction of (C6) kept, (5.1) comes far closer to the main result.",
        All(Approx(simple / main, Quoted("1.75")), Approx(improved / main, Quoted("0.94"))),
        conditions=[Eq(Pe, 1000), Eq(St, Quoted("0.1")), Eq(beta, 0), Eq(alpha, 100)], near="5.1",
        check=computed(heavy_forms), uses=["1.5", "5.1", "C6"],
    )
    escape = Asymptotic(D_bar, soward * pi * Pe**half * St * (beta - 1) * exp(-upsilon * St * Pe * (beta - 1)))
    section.claim(
        "5.2", "Light particles are trapped, and escape at a rate that is exponentially small.",
        For(escape, All(*printed_range)),
        correction=For(escape, All(*light_range)),
        reaches="Any D taken from (5.2) or (1.5) for light particles where St³ Pe is not small. Both are too low by a "
        "factor of about exp(|α|³/20Pe²). The formula itself is right.",
        matters=True, conditions=[Tends(alpha, -oo)],
        check=confirmed(
            limit("1.5", "1.6", "C7", extended=EXTENDED),
            measured_order(in_flow(CANONICAL), along=PATHS, error=1 / alpha, tolerance=0.25),
        ),
    )
    section.claim(
        "light-scaling", "As the abstract says, the diffusivity of light particles is exponentially small in St Pe.",
        Asymptotic(log(Pe**half * D_bar), -upsilon * (beta - 1) * St * Pe),
        conditions=[Tends(alpha, -oo), *light_range, Gt(soward, 0), Gt(upsilon, 0)],
        check=limit("5.2", "1.6"), near="5.2",
    )
    section.claim(
        "rounded-upsilon", "The rate in the exponent, to three digits.",
        Approx(upsilon, Quoted("0.655")),
        check=computed(upsilon_in_a_ball), uses=["C7"], near="5.2",
    )
    section.claim(
        "quoted-soward", "The first digits of Soward's constant, as they are quoted after (1.2).",
        Approx(soward, and_so_on(Quoted("0.5327"))),
        check=computed(), uses=["B2-series"], near="1.2",
    )
