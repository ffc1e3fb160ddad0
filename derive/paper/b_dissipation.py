"""Appendix B: the boundary layer's integral is eight times Soward's constant."""

from collections.abc import Callable

import sympy as sp
from sympy import Eq, Integral, Sum, oo, pi, sqrt

from derive.calculus import All, At, Chain, D, For, Within, d_by_d, interval
from derive.kernel import Outcome, Section
from derive.methods import by_parts, computed, confirmed
from derive.paper.childress import on_the_layer
from derive.paper.notation import dirichlet_beta, dissipation, half, layer, sigma, soward, union, zeta

n = sp.Symbol("n", integer=True)
ACROSS, AROUND = (zeta, 0, oo), (sigma, 0, 8)


def wall_slope(place: sp.Expr) -> At:
    return At(D(layer, zeta), (sigma, zeta), (place, 0))


def step(*lines: str) -> Callable[..., Outcome]:
    return confirmed(by_parts(*lines), on_the_layer())


# fmt: off
with Section(
    "Appendix B. The boundary layer's integral",
    "Read as a heat problem, the integral in (4.23) is the heat that enters through the warm side and leaves through "
    "the cold one. Soward found the heat that the layer carries between them. His result (B2) is compared with a "
    "numerical solution of (4.20). Each step from (B3) on is proved, and is also evaluated on that solution.",
) as section:
    section.assume(
        "B1", "The integral in question.",
        Eq(dissipation, Integral(D(layer, zeta) ** 2, ACROSS, AROUND)),
        reason="It defines 𝒦.",
    )
    series = Eq(soward, sqrt(2 / pi) * Sum((-1) ** n / sqrt(2 * n + 1), (n, 0, oo)))
    section.assume("soward", "Soward's constant.", series, reason="It defines S.", near="B2")
    section.claim(
        "B2", "Soward's result, which is here compared with a direct solution of (4.20), and not derived again.",
        All(Eq(Integral(layer(2, zeta), ACROSS), -2 * soward), series),
        also_true=[Eq(Integral(layer(3, zeta), ACROSS), -2 * soward)],  # by `heat-constant`
        check=on_the_layer("soward", "4.20a", "4.20b", "4.20c"),
    )
    section.claim(
        "B2-series", "His series is Dirichlet's beta function at 1/2, here found from Hurwitz's zeta function.",
        Eq(soward, sqrt(2 / pi) * dirichlet_beta(half)),
        check=computed(rtol=1e-12), uses=["soward"], near="B2",
    )
    bulk = Integral(layer * D(layer, zeta, 2), ACROSS, AROUND)
    section.claim(
        "B3", "Integration by parts across the layer.",
        Eq(dissipation, -Integral(layer(sigma, 0) * wall_slope(sigma), AROUND) - bulk),
        check=step("B1", "interior-zero"),
    )
    section.claim(
        "bulk-vanishes", "The second term is the integral of a derivative over a period.",
        Eq(bulk, 0),
        check=step("4.20a", "layer-periodic"), near="B3",
    )
    section.claim(
        "B4", "The first is the flux through the two sides that are held.",
        Eq(dissipation, Integral(wall_slope(sigma) - wall_slope(sigma + 4), (sigma, 0, 2))),
        also_true=[Eq(dissipation, Integral(wall_slope(sigma) - wall_slope(sigma + 4), (sigma, 0, 3)))],  # by (4.20c)
        check=step("B3", "bulk-vanishes", "4.20b", "4.20c"),
    )
    section.claim(
        "heat-balance", "What passes through the wall changes the heat in the layer.",
        Eq(Integral(D(layer, sigma), ACROSS), -wall_slope(sigma)),
        check=step("4.20a", "matching"), near="B4",
    )
    section.claim(
        "B5", "So the flux follows from the heat at the four corners.",
        Eq(dissipation, Integral(layer(0, zeta) - layer(2, zeta) + layer(6, zeta) - layer(4, zeta), ACROSS)),
        check=step("B4", "heat-balance"),
    )
    steady = Eq(d_by_d(Integral(layer(sigma, zeta), ACROSS), sigma), 0)
    section.claim(
        "heat-constant", "The heat is constant along the insulated sides.",
        For(steady, Within(sigma, union(interval(2, 4), interval(4, 8)))),
        correction=For(steady, Within(sigma, union(interval(2, 4), interval(6, 8)))),
        reaches="Nothing: (B6) needs it only on [6, 8].", check=step("heat-balance", "4.20c"), near="B6",
    )
    section.claim(
        "B6", "With the half-turn symmetry, the four corners contribute equally.",
        Chain(dissipation, -4 * Integral(layer(2, sigma), ACROSS), 8 * soward),
        correction=Chain(dissipation, -4 * Integral(layer(2, zeta), ACROSS), 8 * soward),
        reaches="Nothing: the value 8S is right.", check=step("B5", "heat-constant", "layer-symmetry", "B2"),
    )
