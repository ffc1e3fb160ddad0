"""§4.3: the effective diffusivity, as an integral over the boundary layer."""

from sympy import Eq, Integral, oo, pi

from derive.calculus import All, Asymptotic, D, grad, norm, x
from derive.kernel import Section
from derive.paper.checks import effective_diffusivity as check
from derive.paper.checks.effective_diffusivity import dsigma_dzeta, dx_dy
from derive.paper.notation import (
    D_bar, D_e, Theta, Z, alpha, average, density, epsilon, layer, psi, quarter_average, sigma, unit, varphi, zeta,
)  # fmt: skip

# fmt: off
with Section(
    "§4.3 The effective diffusivity",
    "The diffusivity is the mean squared gradient of Θ, weighted by the density. The gradient lives on the separatrix, "
    "where the density is 1/Z. That one factor is the whole effect of inertia.",
) as section:
    section.claim(
        "4.21", "Integration by parts turns (3.10) into a quadratic form.",
        All(
            Eq(D_e, D_bar * unit),
            Eq(D_bar, epsilon**2 * average(density * (2 * D(varphi, x) + norm(grad(varphi)) ** 2 + 1))),
        ),
        check=check.quadratic_form, uses=["3.10", "isotropy"],
    )
    section.claim(
        "4.22", "The same, in terms of Θ.",
        Eq(D_bar, pi**2 * epsilon**2 / 4 * quarter_average(density * norm(grad(Theta)) ** 2)),
        check=check.on_a_quarter_cell, uses=["4.21", "theta", "symmetries"],
    )
    section.claim(
        "4.23", "Its leading order, which comes from the boundary layer.",
        Asymptotic(D_bar, epsilon / (4 * Z(alpha)) * Integral(D(layer, zeta) ** 2, (zeta, 0, oo), (sigma, 0, 8))),
        conditions=["ε → 0"], check=check.in_the_layer, uses=["4.22", "4.8", "jacobian", "interior-zero"],
    )
    section.claim(
        "jacobian", "The element of area in the layer.",
        Eq(dx_dy, epsilon**-1 * norm(grad(psi)) ** -2 * dsigma_dzeta),
        correction=Eq(dx_dy, epsilon * norm(grad(psi)) ** -2 * dsigma_dzeta),
        reaches="Nothing: (4.23) has the right power of ε.",
        check=check.jacobian, uses=["corners"], near="4.23",
    )
