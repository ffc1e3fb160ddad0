"""The boundary layer of any flow with the square cells and the symmetries of sin x sin y."""

from sympy import Eq, Integral, Rational, Symbol, log, oo

from derive.calculus import All, Approx, Asymptotic, At, D, Field, Tends, dot, dots, grad, laplacian, norm, x, y
from derive.kernel import Section
from derive.methods import boundary_layer, by_parts, by_substitution, computed, each_of, measured_order
from derive.paper.flow_values import in_flow, in_flow_of
from derive.paper.notation import (
    D_bar, Pe, Theta, Z, a, acceleration, alpha, dissipation, epsilon, half, layer, psi, sigma, soward, u, zeta,
)  # fmt: skip

SQUARE = "four square cells, mirror images of one another, with the same circulation along every side"
SLOWER = "sin x sin y - (sin 3x sin y + sin x sin 3y)/10"  # a(0) = 16/3
FASTER = "sin x sin y + (sin 3x sin y + sin x sin 3y)/20"  # a(0) = 28/3

a_0 = Symbol("a_0", positive=True)
along = Field("along", (x, y), latex=r"\sigma")
generated = Field(
    "generated", latex=r"\mathcal{L}_0 \Theta",
    value=dot(u - alpha * epsilon**2 * acceleration, grad(Theta)) + epsilon**2 * laplacian(Theta),
)  # fmt: skip
stretched = Field("Theta_a", (sigma, zeta), latex=r"\Theta_{a}")
stretched_dissipation = Field("K_a", latex=r"\mathcal{K}_{a}")

# fmt: off
with Section(
    "The boundary layer of any square cell",
    "The paper solves the boundary layer for sin x sin y. In any other flow with the same square cells and symmetries "
    "it is the same problem, stretched, so one number sets its effect: the circulation a(0) round the separatrix.",
    novel=True,
) as section:
    section.assume(
        "any-layer-ansatz", "Near the separatrix of any flow, Θ varies with a coordinate σ along it, and with ζ = ψ/ε.",
        Eq(Theta, layer(along, psi / epsilon) + dots),
        reason="It is the ansatz of §4.2, for a generic ψ.", near="4.20a", measured_by=["any-diffusivity"],
    )
    section.claim(
        "any-layer",
        "Whatever α is, 𝓛₀ = uₑ·∇ + ε²∇² reduces there to advection and cross-diffusion. With u·∇σ = −|u|² that gives "
        "(4.20a), and σ runs from 0 to a(0).",
        Asymptotic(generated, norm(u) ** 2 * D(layer, zeta, 2) + dot(u, grad(along)) * D(layer, sigma)),
        conditions=[Tends(epsilon, 0)], check=boundary_layer(epsilon, "any-layer-ansatz", None, "velocity"),
        near="4.20a",
    )
    section.assume(
        "stretch", "Stretch Childress's solution to that length a₀ = a(0), which keeps its values on the sides.",
        All(
            Eq(stretched(sigma, zeta), layer(8 * sigma / a_0, (8 / a_0) ** half * zeta)),
            Eq(stretched_dissipation, Integral(D(stretched, zeta) ** 2, (zeta, 0, oo), (sigma, 0, a_0))),
        ),
        reason="It defines Θₐ and 𝒦ₐ.", near="B1",
    )
    section.claim(
        "stretched-heat", "It still solves the heat equation.",
        Eq(D(stretched, zeta, 2) - D(stretched, sigma), 0),
        check=by_parts("stretch", "4.20a"), near="B1",
    )
    slope = At(D(layer, zeta), (sigma, zeta), (8 * sigma / a_0, zeta))
    section.claim(
        "stretched-across", "Across the layer, its integral gains one factor.",
        Eq(stretched_dissipation, (8 / a_0) ** half * Integral(slope**2, (zeta, 0, oo), (sigma, 0, a_0))),
        check=by_substitution(Eq(zeta, (a_0 / 8) ** half * zeta), "stretch"), near="B1",
    )
    section.claim(
        "stretched-layer", "Along the layer it gains another.",
        Eq(stretched_dissipation, (a_0 / 8) ** half * dissipation),
        check=by_substitution(Eq(sigma, a_0 * sigma / 8), "stretched-across", "B1"), near="B1",
    )
    law = D_bar, 2 * soward * (a(0) / 8) ** half * Pe ** (-half) / Z(alpha)
    section.claim(
        "any-diffusivity",
        "D is proportional to that integral, so (1.5) should gain the same factor. The cell problem agrees.",
        Asymptotic(*law),
        conditions=[SQUARE, Tends(Pe, oo)], uses=["D1"], near="1.5", seconds=400,
        check=each_of(
            measured_order(
                in_flow_of("D1"), along={Pe: [10**2, 10**3, 10**4]}, at={alpha: 0}, error=Pe ** -half, tolerance=0.2
            ),
            measured_order(in_flow(SLOWER), along={Pe: [300, 1000, 3000]}, at={alpha: 2}, tolerance=0.01),
        ),
        note="It is measured for (D1), where the error falls only as Pe^(−1/2), since the fluid stops on the sides. It "
        f"is measured again at α = 2 for {SLOWER}.",
    )
    section.claim(
        "any-diffusivity-inertial", "With inertia it is within 0.5% in two other flows, whose a(0) are 16/3 and 28/3.",
        Approx(*law),
        conditions=[Eq(Pe, 1000)], near="1.5", note=f"ψ is {SLOWER}, and {FASTER}.",
        check=computed(in_flow(SLOWER), in_flow(FASTER), rtol=5e-3, at={alpha: 2}),
    )
    section.claim(
        "other-exponent",
        "The exponent of Z for very heavy particles is not universal. In (D1) it is −1/3 and not −1/2, because the "
        "fluid stops at the middle of each side, where the orbital time diverges as ψ^(−1/3).",
        Tends(log(Z(10 * alpha) / Z(alpha)) / log(10), -Rational(1, 3)),
        conditions=[Tends(alpha, oo), "after Pe → ∞"], uses=["D1"], near="5.4",
        check=measured_order(in_flow_of("D1"), along={alpha: [10**7, 10**9, 10**11]}, tolerance=0.02),
    )
