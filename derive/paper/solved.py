"""The paper's limits against the cell problem, solved at finite Pe."""

from sympy import Integral, Rational, exp, log, pi

from derive.calculus import All, Approx, Asymptotic, Quoted, x
from derive.kernel import Section
from derive.paper.checks import solved as check
from derive.paper.checks.solved import ratio
from derive.paper.notation import (
    D_bar, Pe, Z, a, alpha, b, density, epsilon, inner_level, layer, level, psi, sigma, soward, varphi,
)  # fmt: skip

CELL_PROBLEM = ["3.4", "3.8", "3.10", "4.1"]
LIMIT = "as Pe → ∞ at fixed α"
RATIO = "r(α, Pe) is the formula divided by the solved D"

# fmt: off
with Section(
    "How good the formula is",
    "The cell problem (3.4) and (3.8) is solved by spectral elements up to Pe = 10⁶, with no expansion and no noise. "
    "The paper's limits must emerge from it. They do, and far sooner than the expansion promises.",
    novel=True,
) as section:
    without_inertia = 2 * soward * Pe ** Rational(-1, 2)
    section.claim(
        "1.2-solved", "With no inertia, the solved diffusivity tends to (1.2).",
        Asymptotic(D_bar, without_inertia),
        conditions=["as Pe → ∞ at α = 0"], check=check.passive_limit, uses=["1.2", *CELL_PROBLEM], near="1.2",
    )
    section.claim(
        "1.5-solved", "For heavy particles and for light ones, it tends to (1.5).",
        Asymptotic(D_bar, without_inertia / Z(alpha)),
        conditions=[LIMIT], check=check.inertial_limit, uses=["1.5", *CELL_PROBLEM], near="1.5",
    )
    weight = exp(-alpha * Integral(b(inner_level) / a(inner_level), (inner_level, 0, level)))
    section.claim(
        "4.8-solved", "The solved density tends to (4.8).",
        Asymptotic(density, 1 / Z(alpha) * weight),
        conditions=[f"{LIMIT} and ψ"],
        check=check.density_limit, uses=["4.8", "4.11a", "4.11b", *CELL_PROBLEM], near="4.8",
    )
    section.claim(
        "layer-solved", "Near the separatrix the solved corrector tends to the solution of (4.20), whatever α is.",
        Asymptotic(2 * (varphi + x) / pi - 1, layer(sigma, psi / epsilon)),
        conditions=[f"{LIMIT}, σ and ζ, away from the corners"],
        check=check.profile_limit, uses=["4.20a", "4.20b", "4.20c", *CELL_PROBLEM], near="4.20",
    )
    section.claim(
        "error-law", "The relative error of (1.5) falls like log Pe / Pe. There is no term of order Pe^(−1/2).",
        Asymptotic(D_bar * Z(alpha) / without_inertia - 1, (Quoted("0.121") + Quoted("0.026") * alpha) * log(Pe) / Pe),
        conditions=[LIMIT, "the coefficient is measured for |α| ≤ 5, and is not derived"],
        check=check.error_law, uses=["1.5-solved"], near="1.5",
    )
    section.claim(
        "5.1-solved", "(5.1) gives the trend but not the value: at α = 1000 it is still too large by half.",
        All(
            Approx(ratio("5.1", 10, 4), Quoted("2.25")),
            Approx(ratio("5.1", 100, 4), Quoted("1.75")),
            Approx(ratio("5.1", 1000, 4), Quoted("1.55")),
        ),
        conditions=[RATIO], check=check.ratios, uses=["5.1", *CELL_PROBLEM], near="5.1",
    )
    section.claim(
        "5.2-solved",
        "(5.2) comes within 10% between α = −10 and −20. It fails again, with (1.5), once |α|³ passes Pe².",
        All(
            Approx(ratio("5.2", -3, 3), Quoted("1.44")),
            Approx(ratio("5.2", -10, 3), Quoted("1.14")),
            Approx(ratio("5.2", -20, 3), Quoted("1.06")),
            Approx(ratio("5.2", -30, 2), Quoted("0.89")),
        ),
        conditions=[RATIO], check=check.ratios, uses=["5.2", *CELL_PROBLEM], near="5.2",
    )
