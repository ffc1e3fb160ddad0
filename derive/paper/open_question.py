"""This project's own results for other flows: their boundary layer, and the question that the paper leaves open."""

from sympy import Eq, Gt, Integral, Lt, Rational, exp, log, pi, sin

from derive.calculus import All, Approx, Asymptotic, D, For, Quoted, Vector, dot, grad, norm, x, y
from derive.kernel import Section
from derive.paper.checks import any_layer, criterion, trapping
from derive.paper.notation import (
    D_bar, Pe, Z, a, alpha, average, b, delta, density, dissipation, half, inner_level, layer, level, position, psi,
    sigma, soward, u, zeta,
)  # fmt: skip
from derive.paper.notation_of_flows import (
    D_inertial, D_passive, Iff, J, along, bump, eta, g, generator, highest, indicator, lowest, new_F, new_a, new_b,
    new_psi, psi_2, s, share, slope, stretched_dissipation, stretched_layer,
)  # fmt: skip
from derive.paper.notation_of_limits import F

SQUARE = "four square cells, mirror images of one another, with the same circulation along every side"
EXAMPLE = ["trapping-flow", "4.6", "velocity"]

# fmt: off
with Section(
    "The boundary layer of any square cell",
    "The paper solves the boundary layer for sin x sin y. In any other flow with the same square cells and symmetries "
    "it is the same problem, stretched, so one number sets its effect: the circulation a(0) round the separatrix.",
    novel=True,
) as layer_section:
    layer_section.claim(
        "any-layer", "For every flow, and whatever α is, the boundary layer feels only advection and cross-diffusion.",
        Asymptotic(generator(layer), norm(u) ** 2 * D(layer, zeta, 2) + dot(u, grad(along)) * D(layer, sigma)),
        conditions=["ζ = ψ/ε, as ε → 0", "with u·∇σ = −|u|² this is (4.20a), and σ runs from 0 to a(0)"],
        check=any_layer.leading_order, uses=["4.1"], near="4.20a",
    )
    layer_section.claim(
        "stretched-layer", "Childress's solution, stretched to that length, solves it.",
        All(
            Eq(stretched_layer(sigma, zeta), layer(8 * sigma / a(0), (8 / a(0)) ** half * zeta)),
            Eq(stretched_dissipation, (a(0) / 8) ** half * dissipation),
        ),
        conditions=[SQUARE], check=any_layer.stretched, uses=["any-layer", "4.20a", "4.20b", "4.20c", "B1"], near="B1",
    )
    layer_section.claim(
        "any-diffusivity", "So (1.5) carries over, with one more factor.",
        Asymptotic(D_bar, 2 * soward * (a(0) / 8) ** half * Pe ** (-half) / Z(alpha)),
        conditions=[SQUARE, "as Pe → ∞"], check=any_layer.diffusivity, uses=["stretched-layer", "4.23", "1.5", "D1"],
        near="1.5", seconds=400,
    )
    layer_section.claim(
        "other-exponent",
        "The exponent of Z for very heavy particles is not universal. In (D1) it is −1/3 and not −1/2, because the "
        "fluid stops at the middle of each side, where the orbital time diverges as ψ^(−1/3).",
        Asymptotic(log(Z(alpha)), -Rational(1, 3) * log(alpha)),
        conditions=["as α → ∞, after Pe → ∞"], check=any_layer.exponent, uses=["D1", "4.9"], near="5.4",
    )

with Section(
    "Flows that trap heavy particles",
    "The paper asks whether any flow has Z(α) > 1 for some α > 0, so that heavy particles disperse less than passive "
    "ones. Such flows exist. Here are a criterion for them, a way to build them, and an example.",
    novel=True,
) as section:
    ratio = b(inner_level) / a(inner_level)
    span = (inner_level, 0, level)
    section.assume(
        "inertial-potential", "F is the potential that heavy particles slide down, measured from the separatrix.",
        Eq(F(level), Integral(ratio, span)),
        reason="It is a definition.", uses=["4.6"], near="4.8",
    )
    section.claim(
        "z-as-average", "Z is an average over the cell.",
        Eq(Z(alpha), average(exp(-alpha * F(level)))),
        conditions=["the area between ψ and ψ + dψ is c dψ"],
        check=criterion.as_average, uses=["4.9", "inertial-potential"], near="4.9",
    )
    section.claim(
        "no-trap", "Where F is nowhere negative, this shows that Z ≤ 1 for every α > 0.",
        Eq(1 - Z(alpha), average(F(level) * Integral(exp(-s * F(level)), (s, 0, alpha)))),
        check=criterion.shortfall, uses=["z-as-average"], near="4.9",
    )
    weight = exp(-alpha * F(level))
    section.claim(
        "trap", "Where F ≤ −η on a share m of the cell, this shows that Z grows at least exponentially.",
        Eq(
            Z(alpha),
            share * exp(alpha * eta) + average(indicator * (weight - exp(alpha * eta)) + (1 - indicator) * weight),
        ),
        conditions=["χ is 1 on that share of the cell and 0 elsewhere, so that ⟨χ⟩ = m"],
        check=criterion.excess, uses=["z-as-average"], near="4.9",
    )
    section.assume(
        "criterion-in-words", "Two elementary steps of the criterion are argued in words.",
        reason="An integral of a function that is nowhere negative is not negative. And F is continuous, so if it is "
        "negative somewhere, it is below some −η < 0 on a band of streamlines, whose area is not zero.",
        near="4.9",
    )
    section.claim(
        "criterion", "The criterion: some heavy particles are trapped exactly when F is negative somewhere.",
        Iff(Gt(highest(Z(alpha)), 1), Lt(lowest(F(level)), 0)),
        check=criterion.theorem, uses=["no-trap", "trap", "criterion-in-words"], near="4.9",
    )
    section.assume(
        "relabelling", "Relabel the streamlines with a smooth, odd function g whose slope is positive.",
        Eq(new_psi, g(psi)),
        reason="It defines a new flow. A tilde marks its quantities, on the streamline whose old label is ψ.",
        near="D1",
    )
    section.claim(
        "relabelled-integrals", "The streamlines stay where they are, and only the speed along each one changes.",
        All(Eq(new_a(level), slope(level) * a(level)), Eq(new_b(level), slope(level) ** 2 * b(level))),
        check=criterion.relabelled_integrals, uses=["relabelling", "4.6", "velocity"], near="4.6",
    )
    section.claim(
        "relabelled-potential", "So g′² weighs the streamlines in F as we please.",
        Eq(new_F(level), Integral(slope(inner_level) ** 2 * ratio, span)),
        check=criterion.relabelled_potential, uses=["relabelled-integrals", "inertial-potential"], near="4.8",
    )
    section.assume(
        "band-weight", "Take a smooth bump w ≥ 0 that is not zero, and that vanishes outside a band on which b < 0.",
        Eq(J(level), Integral(bump(inner_level) * ratio, span)),
        reason="It defines J. That J < 0 beyond the band is argued in words: a is positive, so the integrand is "
        "negative wherever it is not zero.",
        near="D1",
    )
    section.claim(
        "concentrated-slope", "Concentrate the slope on that band.",
        For(Eq(new_F(level), delta * F(level) + J(level)), Eq(slope(level) ** 2, delta + bump(level))),
        check=criterion.concentrated, uses=["relabelled-potential", "band-weight"], near="D1",
    )
    section.claim(
        "construction", "The construction: any flow with a band of b < 0 can be relabelled into one that traps.",
        For(Eq(new_F(level), J(level) / 2), Eq(delta, -J(level) / (2 * F(level)))),
        conditions=["ψ lies beyond the band, so J < 0", "F > 0 there: if F ≤ 0, any δ > 0 will do"],
        check=criterion.construction, uses=["concentrated-slope", "criterion"], near="D1",
    )
    section.assume(
        "narrow-slope", "(D1) has such a band. Concentrate the slope near its middle.",
        Eq(slope(level) ** 2, Quoted("0.01") + exp(-1600 * (level - Quoted("0.47")) ** 2)),
        reason="It is a choice of g, for ψ > 0.", uses=["b-negative"], near="D1",
    )
    section.claim(
        "relabelled-second-flow", "The relabelled flow meets the criterion.",
        Approx(new_F(psi_2), Quoted("-0.0081")),
        check=trapping.relabelled_second_flow, uses=["relabelled-potential", "narrow-slope", "criterion"], near="D1",
    )
    section.assume(
        "trapping-flow", "An example with only the first, third and fifth harmonics.",
        Eq(
            psi(x, y),
            sin(x) * sin(y)
            - Quoted("0.16") * (sin(x) * sin(3 * y) + sin(3 * x) * sin(y))
            - Quoted("0.03") * (sin(x) * sin(5 * y) + sin(5 * x) * sin(y))
            + Quoted("0.33") * sin(3 * x) * sin(3 * y)
            - Quoted("0.11") * (sin(3 * x) * sin(5 * y) + sin(5 * x) * sin(3 * y))
            + Quoted("0.07") * sin(5 * x) * sin(5 * y),
        ),
        reason="It defines the flow.", near="D1",
    )
    section.claim(
        "trapping-stagnation", "Each quarter-cell is a single vortex: the fluid inside it stops only at its centre.",
        Iff(Eq(norm(grad(psi)), 0), Eq(position, Vector(pi / 2, pi / 2))),
        conditions=["0 < x, y < π; the other quarter-cells are its mirror images"],
        check=trapping.one_vortex, uses=["trapping-flow"], near="D1",
    )
    section.claim(
        "trapping-potential", "It meets the criterion.",
        Approx(lowest(F(level)), Quoted("-0.279")),
        check=trapping.least_potential, uses=[*EXAMPLE, "trapping-stagnation", "criterion"], near="D1",
    )
    section.claim(
        "trapping-z", "First confirmation, by integrals along streamlines: Z exceeds 1.",
        Approx(Z(10), Quoted("1.875")),
        check=trapping.inertial_factor, uses=[*EXAMPLE, "trapping-stagnation", "z-as-average"], near="D1",
    )
    section.claim(
        "trapping-cell", "Second confirmation, by the cell problem: heavy particles disperse about half as fast.",
        All(Approx(D_inertial / D_passive, Quoted("0.535")), Approx(1 / Z(alpha), Quoted("0.533"))),
        conditions=[Eq(Pe, 1000), Eq(alpha, 10)], check=trapping.cell_problem, uses=["trapping-z", "5.4"], near="5.4",
    )
    section.claim(
        "trapping-gathers", "They gather on the streamline where F is least, away from the separatrix.",
        Approx(density(x, y), exp(-alpha * F(psi)) / Z(alpha)),
        conditions=[Eq(Pe, 1000), Eq(alpha, 10)], check=trapping.gathering, uses=["trapping-potential", "4.8"],
        near="4.8",
    )
    section.claim(
        "trapping-simulated", "Third confirmation, by particles that follow (2.11).",
        Approx(D_inertial / D_passive, 1 / Z(alpha)),
        conditions=[Eq(alpha, 10), "Pe = 300, or 1000 in a full run"],
        check=trapping.brownian_particles, uses=["trapping-z", "2.11"], near="5.4", seconds=900,
    )
    section.claim(
        "trapping-langevin", "Particles that follow the full model (1.4), with St = 0.01 and β = 0, are trapped too.",
        Approx(D_inertial / D_passive, 1 / Z(alpha)),
        conditions=[Eq(Pe, 1000), Eq(alpha, 10)],
        check=trapping.langevin_particles, uses=["trapping-z", "1.4a", "1.4b"], near="5.4", seconds=900, only_full=True,
    )
