"""Two flows that trap heavy particles."""

from sympy import Eq, exp, pi, sin

from derive.calculus import All, Approx, Quoted, Vector, grad, norm, x, y
from derive.findings import trapping_checks as check
from derive.findings.criterion import new_F, slope
from derive.kernel import Section
from derive.methods import computed, simulated
from derive.paper.d_second_flow_checks import by_rays
from derive.paper.flow_values import by_level_sets, by_particles, in_flow_of, least_potential
from derive.paper.notation import Pe, Z, alpha, density, level, position, psi
from derive.paper.notation_of_flows import D_inertial, D_passive, Iff, psi_2
from derive.paper.notation_of_limits import F

EXAMPLE = ["trapping-flow", "4.6", "velocity"]
SIMULATED_PE = 300
both_ways = by_level_sets("trapping-flow"), by_rays("trapping-flow")

# fmt: off
with Section(
    "Examples of trapping",
    "The construction is applied to (D1). A second example has only three harmonics, and its trapping is confirmed by "
    "integrals round streamlines, by the cell problem and by particles.",
    novel=True,
) as section:
    section.assume(
        "narrow-slope", "(D1) has a band of b < 0. Concentrate the slope near its middle.",
        Eq(slope(level) ** 2, Quoted("0.01") + exp(-1600 * (level - Quoted("0.47")) ** 2)),
        reason="It is a choice of g, for ψ > 0.", uses=["b-negative"], near="D1",
    )
    section.claim(
        "relabelled-second-flow", "The relabelled flow meets the criterion.",
        Approx(new_F(psi_2), Quoted("-0.0081")),
        check=computed(check.relabelled(by_level_sets("D1")), check.relabelled(by_rays("D1"))),
        uses=["relabelled-potential", "narrow-slope", "D1"], near="D1",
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
        check=check.one_vortex, uses=["trapping-flow"], near="D1",
    )
    section.claim(
        "trapping-potential", "It meets the criterion.",
        Approx(least_potential, Quoted("-0.279")),
        check=computed(*both_ways), uses=EXAMPLE, near="D1",
    )
    section.claim(
        "trapping-z", "Integrals along streamlines confirm that Z exceeds 1.",
        Approx(Z(10), Quoted("1.875")),
        check=computed(*both_ways), uses=EXAMPLE, near="D1",
        note="Z comes from (4.9) along level sets, and again as an average over a grid, with F from rays.",
    )
    heavy = [Eq(Pe, 1000), Eq(alpha, 10)]
    section.claim(
        "trapping-cell", "So does the cell problem: heavy particles disperse about half as fast.",
        All(Approx(D_inertial / D_passive, Quoted("0.535")), Approx(1 / Z(alpha), Quoted("0.533"))),
        conditions=heavy, check=computed(in_flow_of("trapping-flow")), uses=["trapping-flow"], near="5.4",
    )
    section.claim(
        "trapping-gathers", "They gather on the streamline where F is least, away from the separatrix.",
        Approx(density(x, y), exp(-alpha * F(psi)) / Z(alpha)),
        conditions=heavy, check=check.gathering, uses=["trapping-flow"], near="4.8",
        also_true=[Approx(density(y, x), exp(-alpha * F(psi)) / Z(alpha))],  # this ψ is symmetric in x and y
    )
    law = Approx(D_inertial / D_passive, 1 / Z(alpha))
    section.claim(
        "trapping-simulated",
        "A short run of particles that follow (2.11) is consistent with this, and shows that inertia matters.",
        law,
        conditions=[Eq(Pe, SIMULATED_PE), Eq(alpha, 10)], uses=["trapping-flow"], near="5.4", seconds=900,
        check=simulated(by_particles("trapping-flow", short=True), control=1),
    )
    section.claim(
        "trapping-brownian", "A long run confirms the value.",
        law,
        conditions=heavy, check=simulated(by_particles("trapping-flow"), control=1),
        uses=["trapping-flow"], near="5.4", seconds=900, only_full=True,
    )
    section.claim(
        "trapping-langevin", "Particles that follow the full model (1.4), with St = 0.01 and β = 0, are trapped too.",
        law,
        conditions=heavy, check=simulated(by_particles("trapping-flow", "langevin"), control=1),
        uses=["trapping-flow"], near="5.4", seconds=900, only_full=True,
    )
