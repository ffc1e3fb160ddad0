"""Appendix B: the boundary layer's integral is eight times Soward's constant."""

import sympy as sp
from sympy import Eq, Integral, Sum, oo, pi, sqrt

from derive.calculus import All, At, Chain, D, For, Within, d_by_d, interval
from derive.kernel import Section
from derive.paper.checks import childress_solved
from derive.paper.checks import dissipation as check
from derive.paper.checks.dissipation import dirichlet_beta
from derive.paper.notation import dissipation, half, layer, sigma, soward, union, zeta

n = sp.Symbol("n", integer=True)
ACROSS, AROUND = (zeta, 0, oo), (sigma, 0, 8)


def wall_slope(place: sp.Expr) -> At:
    return At(D(layer, zeta), (sigma, zeta), (place, 0))


# fmt: off
with Section(
    "Appendix B. The boundary layer's integral",
    "Read as a heat problem, the integral in (4.23) is the heat that enters through the warm side and leaves through "
    "the cold one. Soward found the heat that the layer carries between them. Each step is proved, and is also "
    "evaluated on a numerical solution of (4.20).",
) as section:
    problem = ["4.20a", "4.20b", "4.20c"]
    section.assume(
        "B1", "The integral in question.",
        Eq(dissipation, Integral(D(layer, zeta) ** 2, ACROSS, AROUND)),
        reason="It defines 𝒦.",
    )
    section.claim(
        "B2", "Soward's result, which is here compared with a direct solution of (4.20), and not derived again.",
        All(
            Eq(Integral(layer(2, zeta), ACROSS), -2 * soward),
            Eq(soward, sqrt(2 / pi) * Sum((-1) ** n / sqrt(2 * n + 1), (n, 0, oo))),
        ),
        check=childress_solved.soward_integral, uses=problem,
    )
    section.claim(
        "B2-series", "His series is Dirichlet's beta function at 1/2, which gives S to any precision.",
        Eq(soward, sqrt(2 / pi) * dirichlet_beta(half)),
        check=check.series, uses=["B2"], near="B2",
    )
    bulk = Integral(layer * D(layer, zeta, 2), ACROSS, AROUND)
    section.claim(
        "B3", "Integration by parts across the layer.",
        Eq(dissipation, -Integral(layer(sigma, 0) * wall_slope(sigma), AROUND) - bulk),
        check=check.by_parts, uses=["B1", "interior-zero"],
    )
    section.claim(
        "bulk-vanishes", "The second term is the integral of a derivative over a period.",
        Eq(bulk, 0),
        check=check.bulk_vanishes, uses=["B1", *problem], near="B3",
    )
    section.claim(
        "B4", "The first is the flux through the two sides that are held.",
        Eq(dissipation, Integral(wall_slope(sigma) - wall_slope(sigma + 4), (sigma, 0, 2))),
        check=check.through_the_walls, uses=["B3", "bulk-vanishes"],
    )
    section.claim(
        "heat-balance", "What passes through the wall changes the heat in the layer.",
        Eq(Integral(D(layer, sigma), ACROSS), -wall_slope(sigma)),
        check=check.heat_balance, uses=["B1", "interior-zero"], near="B4",
    )
    section.claim(
        "B5", "So the flux follows from the heat at the four corners.",
        Eq(dissipation, Integral(layer(0, zeta) - layer(2, zeta) + layer(6, zeta) - layer(4, zeta), ACROSS)),
        check=check.at_the_corners, uses=["B4", "heat-balance"],
    )
    steady = Eq(d_by_d(Integral(layer(sigma, zeta), ACROSS), sigma), 0)
    section.claim(
        "heat-constant", "The heat is constant along the insulated sides.",
        For(steady, Within(sigma, union(interval(2, 4), interval(4, 8)))),
        correction=For(steady, Within(sigma, union(interval(2, 4), interval(6, 8)))),
        reaches="Nothing: (B6) needs it only on [6, 8].",
        check=check.constant_heat, uses=["heat-balance", "B2"], near="B6",
    )
    section.claim(
        "B6", "With the half-turn symmetry, the four corners contribute equally.",
        Chain(dissipation, -4 * Integral(layer(2, sigma), ACROSS), 8 * soward),
        correction=Chain(dissipation, -4 * Integral(layer(2, zeta), ACROSS), 8 * soward),
        reaches="Nothing: the value 8S is right.",
        check=check.eight_times, uses=["B5", "heat-constant", "B2"],
    )
