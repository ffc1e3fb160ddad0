"""§5: the main result where inertia dominates diffusion, and the constants that are quoted with it."""

from sympy import Rational, exp, log, pi

from derive.calculus import Approx, Asymptotic, Quoted
from derive.kernel import Section
from derive.paper.checks import limiting_diffusivity as check
from derive.paper.checks import quoted_constants
from derive.paper.notation import D_bar, Pe, St, beta, half, soward, upsilon
from derive.paper.notation_of_limits import Proportional, and_so_on

three_halves = Rational(3, 2)
HEAVY = "for 1/Pe ≪ St ≪ 1 and β < 1, as α → ∞"
LIGHT = "for 1/Pe ≪ St ≪ 1 and β > 1, as α → −∞"

# fmt: off
with Section(
    "§5 When inertia dominates diffusion",
    "The two limits of Z from appendix C, put into the main result (1.5), give simpler laws for large St Pe.",
) as section:
    section.assume(
        "large-alpha", "The main result (1.5) stays valid as α → ±∞.",
        reason="It is derived for α of order 1, with Pe → ∞ first. That it holds when α grows with Pe is not shown.",
        near="5.1",
    )
    section.claim(
        "5.1", "Heavy particles spread at a rate set by inertia, and hardly by diffusion.",
        Asymptotic(D_bar, soward * pi**three_halves * (St * (1 - beta) / log(Pe * St * (1 - beta))) ** half),
        conditions=[HEAVY, "uniformly in β"], check=check.heavy, uses=["1.5", "1.6", "C6", "large-alpha"],
    )
    section.claim(
        "heavy-scaling", "The scaling that the abstract gives for heavy particles.",
        Proportional(D_bar, St**half / log(St * Pe) ** half),
        conditions=[HEAVY, "at fixed β"], check=check.heavy_scaling, uses=["5.1"], near="5.1",
    )
    section.claim(
        "5.2", "Light particles are trapped, and escape at a rate that is exponentially small.",
        Asymptotic(D_bar, soward * pi * Pe**half * St * (beta - 1) * exp(-upsilon * St * Pe * (beta - 1))),
        conditions=[LIGHT, "uniformly in β"], check=check.light, uses=["1.5", "1.6", "C7", "large-alpha"],
    )
    section.claim(
        "light-scaling", "As the abstract says, the diffusivity of light particles is exponentially small in St Pe.",
        Asymptotic(log(Pe**half * D_bar), -upsilon * (beta - 1) * St * Pe),
        conditions=[LIGHT, "uniformly in β"], check=check.light_scaling, uses=["5.2"], near="5.2",
    )
    section.claim(
        "rounded-upsilon", "The rate in the exponent, to three digits.",
        Approx(upsilon, Quoted("0.655")),
        check=quoted_constants.upsilon_digits, uses=["C7"], near="5.2",
    )
    section.claim(
        "quoted-soward", "The first digits of Soward's constant, as they are quoted after (1.2).",
        Approx(soward, and_so_on(Quoted("0.5327"))),
        check=quoted_constants.soward_digits, uses=["B2-series"], near="1.2",
    )
