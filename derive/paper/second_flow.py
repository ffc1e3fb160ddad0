"""(5.4) and appendix D: the law D(Pe, 0)/Z for other cellular flows."""

from sympy import Eq, Gt, Rational, sin

from derive.calculus import All, Approx, Asymptotic, For, Quoted, Within, x, y
from derive.kernel import Section
from derive.paper.checks import second_flow as check
from derive.paper.notation import Pe, Z, alpha, b, epsilon, level, psi
from derive.paper.notation_of_flows import (
    D_inertial, D_of, D_passive, between, psi_1, psi_2, shift, sign, start, turning,
)  # fmt: skip
from derive.paper.notation_of_limits import F, TendsTo

STREAMLINES = ["D1", "4.6", "velocity"]

# fmt: off
with Section(
    "Appendix D. Another cellular flow",
    "The paper expects inertia to divide the diffusivity of every cellular flow by that flow's own Z. It tries this on "
    "a second flow, whose streamlines bend inwards enough for the inertial drift to change direction.",
) as section:
    section.assume(
        "D1", "The stream function of the second flow.",
        Eq(psi(x, y), Rational(3, 4) * sin(x) * sin(y) + Rational(1, 4) * sin(3 * x) * sin(3 * y)),
        reason="It defines the flow.",
    )
    section.claim(
        "5.4", "In any cellular flow, inertia divides the diffusivity by Z, once Pe is large.",
        Eq(D_of(Pe, alpha), D_of(Pe, 0) / Z(alpha)),
        conditions=[
            "only in the limit Pe → ∞ at fixed α: the sign = is to be read as ~",
            "tested on particular flows, and not proved for all",
        ],
        check=check.general_law, uses=["4.9", "D1"], seconds=400,
    )
    section.claim(
        "law-not-exact", "At finite Pe, (5.4) is not an equality: here it is 4% out.",
        Approx(Z(alpha) * D_inertial / D_passive, Quoted("0.96")),
        conditions=[Eq(Pe, 100), Eq(alpha, 5)], check=check.finite_peclet, uses=["5.4", "D1"], near="5.4",
    )
    section.claim(
        "law-simulated", "Particles that follow (2.11) in the second flow obey (5.4).",
        Approx(D_inertial / D_passive, 1 / Z(alpha)),
        conditions=[Eq(Pe, 1000), Eq(alpha, 5)], check=check.simulated_law, uses=["5.4", "D1", "2.11"], near="D1",
        seconds=400,
    )
    section.claim(
        "b-root-1", "The outer streamline on which b vanishes.",
        Approx(psi_1, Quoted("0.42")),
        check=check.root, uses=STREAMLINES, near="D1",
    )
    section.claim(
        "b-root-2", "The inner streamline on which b vanishes.",
        Approx(psi_2, Quoted("0.52")),
        correction=Approx(psi_2, Quoted("0.51")),
        reaches="Nothing: the number appears only in the caption of figure 5.",
        check=check.root, uses=STREAMLINES, near="D1",
    )
    section.claim(
        "b-negative", "b is negative between them, and nowhere else.",
        All(
            For(Eq(sign(b(level)), 1), Within(level, between(0, psi_1))),
            For(Eq(sign(b(level)), -1), Within(level, between(psi_1, psi_2))),
            For(Eq(sign(b(level)), 1), Within(level, between(psi_2, 1))),
        ),
        check=check.signs_of_b, uses=["b-root-1", "b-root-2"], near="D1",
    )
    section.claim(
        "sense-of-rotation", "The quarter-cells in which ψ is positive are those that turn anticlockwise.",
        Eq(sign(turning), sign(psi)),
        check=check.sense_of_rotation, uses=["D1", "velocity"], near="D1",
    )
    section.claim(
        "drift-per-orbit", "In one orbit, inertia moves a particle towards the separatrix where αb is positive.",
        Asymptotic(shift, -alpha * epsilon**2 * b(level)),
        conditions=["ψ > 0, with no diffusion, as ε → 0"], check=check.drift_per_orbit, uses=[*STREAMLINES, "4.1"],
        near="D1",
    )
    section.claim(
        "attracting-streamline", "With no diffusion, heavy particles end on the separatrix or on the streamline ψ₂.",
        All(
            For(TendsTo(level, 0), Within(start, between(0, psi_1))),
            For(TendsTo(level, psi_2), Within(start, between(psi_1, 1))),
        ),
        conditions=[Gt(alpha, 0), "as ε → 0", "except on the paths that end at a stagnation point with ψ = 1/2"],
        check=check.attracting_streamline, uses=["b-negative", "4.1"], near="D1",
    )
    section.claim(
        "still-enhanced", "With diffusion, heavy particles still disperse faster than passive ones.",
        Eq(sign(Z(alpha) - 1), -sign(alpha)),
        check=check.still_enhanced, uses=["4.9", *STREAMLINES], near="D1",
    )
    section.claim(
        "escape-barrier",
        "The paper expects the attracting streamline to delay this. It lies in a well of F = ∫ b/a dψ, but a shallow "
        "one: α times this depth passes 1 only near α = 60.",
        Approx(F(psi_1) - F(psi_2), Quoted("0.017")),
        check=check.escape_barrier, uses=["b-negative", "4.8"], near="D1",
    )
