"""(5.4) and appendix D: the law D(Pe, 0)/Z for other cellular flows."""

from sympy import Eq, Gt, Lt, Rational, oo, sin

from derive.calculus import All, Approx, Asymptotic, For, Quoted, Tends, x, y
from derive.kernel import Section
from derive.methods import computed, measured_order, simulated
from derive.paper import d_second_flow_checks as second
from derive.paper.flow_values import by_level_sets, by_particles, in_flow, in_flow_of, least_potential
from derive.paper.notation import Pe, Z, alpha, b, epsilon, level, psi
from derive.paper.notation_of_flows import D_inertial, D_of, D_passive, fate, psi_1, psi_2, shift, sign, turning
from derive.paper.notation_of_limits import F

STREAMLINES = ["D1", "4.6", "velocity"]
UNEQUAL_SIDES = "sin x sin y (1 + cos(x)/2)"
MORE_FLOWS = ("sin x sin 2y", "sin x sin y + 3/5 sin 3x sin y", "3/4 sin x sin y + 1/4 sin 3x sin 3y")
both_ways = (by_level_sets("D1"), second.by_rays("D1"))


def between(statement: Eq | Gt | Lt, low: object, high: object) -> For:
    return For(statement, All(Lt(low, level), Lt(level, high)))


# fmt: off
with Section(
    "Appendix D. Another cellular flow",
    "The paper expects inertia to divide the diffusivity of every cellular flow by that flow's own Z. It tries this on "
    "a second flow, whose streamlines bend inwards enough for the inertial drift to change direction. Integrals round "
    "its streamlines are computed twice: by following level sets, and over rays from the centre.",
) as section:
    section.assume(
        "D1", "The stream function of the second flow.",
        Eq(psi(x, y), Rational(3, 4) * sin(x) * sin(y) + Rational(1, 4) * sin(3 * x) * sin(3 * y)),
        reason="It defines the flow.",
    )
    law = D_of(Pe, alpha), D_of(Pe, 0) / Z(alpha)
    section.assume(
        "5.4", "The authors expect inertia to divide the diffusivity of any cellular flow by Z.",
        Eq(*law),
        reason="It is a conjecture, in which = stands for ~ as Pe → ∞ at fixed α. It is tested on a few flows.",
        uses=["4.9"], conditions=[Tends(Pe, oo)],
        measured_by=["law-solved", "law-not-exact", "law-unequal-sides", "law-more-flows", "law-simulated"],
    )
    section.claim(
        "law-solved", "In the second flow the solved diffusivity tends to it, for heavy particles and for light ones.",
        Asymptotic(*law),
        conditions=[Tends(Pe, oo)], uses=["D1"], near="5.4",
        check=measured_order(
            in_flow_of("D1"), along={Pe: [10, 100, 1000]}, at=[{alpha: 5}, {alpha: -5}], tolerance=0.01
        ),
    )
    section.claim(
        "law-not-exact", "At finite Pe, (5.4) is not an equality: here it is 4% out.",
        Approx(Z(alpha) * D_inertial / D_passive, Quoted("0.96")),
        conditions=[Eq(Pe, 100), Eq(alpha, 5)], check=computed(in_flow_of("D1")), uses=["D1"], near="5.4",
    )
    section.claim(
        "law-unequal-sides", f"It holds to 0.1% for ψ = {UNEQUAL_SIDES}, whose cells have unequal sides.",
        Approx(*law),
        conditions=[Eq(Pe, 300), Eq(alpha, 2)], check=computed(in_flow(UNEQUAL_SIDES), rtol=1e-3), near="5.4",
    )
    section.claim(
        "law-more-flows", "It holds to 0.3% for oblong cells, for cells with two vortices, and for the second flow.",
        Approx(*law),
        conditions=[Eq(Pe, 10**4)], near="5.4", seconds=900, only_full=True, note=f"ψ is {'; '.join(MORE_FLOWS)}.",
        check=computed(*map(in_flow, MORE_FLOWS), rtol=3e-3, at=[{alpha: 2}, {alpha: -2}]),
    )
    section.claim(
        "law-simulated", "Particles that follow (2.11) in the second flow obey (5.4).",
        Approx(D_inertial / D_passive, 1 / Z(alpha)),
        conditions=[Eq(Pe, 1000), Eq(alpha, 5)], check=simulated(by_particles("D1"), control=1), uses=["D1"],
        near="D1", seconds=400, note="The passive diffusivity comes from the cell problem.",
    )
    section.claim(
        "b-root-1", "The outer streamline on which b vanishes.",
        Approx(psi_1, Quoted("0.42")),
        check=computed(*both_ways), uses=STREAMLINES, near="D1",
    )
    section.claim(
        "b-root-2", "The inner streamline on which b vanishes.",
        Approx(psi_2, Quoted("0.52")),
        correction=Approx(psi_2, Quoted("0.51")),
        reaches="Nothing: the number appears only in the caption of figure 5.",
        check=computed(*both_ways), uses=STREAMLINES, near="D1",
    )
    section.claim(
        "b-negative", "b is negative between them, and positive on either side.",
        All(
            between(Eq(sign(b(level)), 1), 0, psi_1),
            between(Eq(sign(b(level)), -1), psi_1, psi_2),
            between(Eq(sign(b(level)), 1), psi_2, 1),
        ),
        check=computed(second.by_rays("D1")), uses=STREAMLINES, near="D1",
    )
    section.claim(
        "sense-of-rotation", "The quarter-cells in which ψ is positive are those that turn anticlockwise.",
        Eq(sign(turning), sign(psi)),
        uses=["D1", "velocity"], near="D1",
        check=computed(
            second.round_the_sides, second.from_the_cells, at=[{x: i, y: j} for i in (1, 4) for j in (2, 5)]
        ),
    )
    section.claim(
        "drift-per-orbit", "In one orbit, inertia moves a particle towards the separatrix where αb is positive.",
        Asymptotic(shift(level), -alpha * epsilon**2 * b(level)),
        conditions=[Tends(epsilon, 0), "ψ > 0, with no diffusion"], uses=[*STREAMLINES, "4.1"], near="D1",
        check=measured_order(
            second.with_orbits, along={epsilon: [0.02, 0.01, 0.005]}, error=epsilon**2,
            at=[{alpha: 2, level: 0.1}, {alpha: -3, level: 0.3}, {alpha: 2, level: 0.47}, {alpha: -3, level: 0.8}],
        ),
    )
    section.claim(
        "attracting-streamline", "With no diffusion, heavy particles end on the separatrix or on the streamline ψ₂.",
        All(between(Approx(fate(level), 0), 0, psi_1), between(Approx(fate(level), psi_2), psi_1, 1)),
        conditions=[Gt(alpha, 0), "as ε → 0", "except on the paths that end at a stagnation point with ψ = 1/2"],
        check=computed(second.with_roots, atol=1e-4, at={alpha: 2, epsilon: 0.003}), uses=["D1", "4.1"], near="D1",
    )
    section.claim(
        "still-enhanced",
        "F is nowhere negative, so with diffusion heavy particles still disperse faster than passive ones.",
        All(Eq(least_potential, 0), Eq(sign(Z(alpha) - 1), -sign(alpha))),
        uses=STREAMLINES, near="D1",
        check=computed(*both_ways, at=[{alpha: value} for value in (-5, -0.1, 0.1, 5, 1000)]),
    )
    section.claim(
        "escape-barrier",
        "The paper expects the attracting streamline to delay this. It lies in a well of F = ∫ b/a dψ, but a shallow "
        "one: α times this depth passes 1 only near α = 60.",
        Approx(F(psi_1) - F(psi_2), Quoted("0.017")),
        check=computed(*both_ways), uses=STREAMLINES, near="D1",
    )
