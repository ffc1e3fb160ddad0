"""§4.3: the effective diffusivity, as an integral over the boundary layer."""

from dataclasses import replace
from typing import Any

from sympy import Eq, Integral, Rational, oo, pi

from derive.calculus import (
    All, Asymptotic, Average, D, Field, Tends, Vector, components, definitions, det, grad, norm, x, y,
)  # fmt: skip
from derive.kernel import Given, Outcome, Section, undecided
from derive.methods import averages, boundary_layer, by_parts, by_reflection
from derive.paper.notation import (
    D_bar, D_e, Pe, Theta, Z, alpha, average, circulation, density, density_0, dissipation, epsilon, layer, psi, sigma,
    soward, unit, varphi, zeta,
)  # fmt: skip

quarter_average = Average(
    x, y, period=pi, periodic=False, name="quarter_average", template=r"\left\langle #1 \right\rangle_{[0,\pi]^2}"
)
dx_dy = Field("dxdy", latex=r"\mathrm{d}x\,\mathrm{d}y")
dsigma_dzeta = Field("dsigmadzeta", latex=r"\mathrm{d}\sigma\,\mathrm{d}\zeta")
ACROSS, AROUND = (zeta, 0, oo), (sigma, 0, 8)


def in_the_layer(statement: Any, given: Given) -> Outcome:
    """Each factor of (4.22) takes its form in the layer, and the average becomes an integral over σ and ζ."""
    area = components(definitions(given["jacobian"])[dx_dy] / (pi**2 * dsigma_dzeta))
    gradient, on_the_wall = given["layer-gradient"], given["separatrix-density"]
    forms = {gradient.lhs: gradient.rhs, density: {on_the_wall.lhs: on_the_wall.rhs}[density_0(0)]}
    forms[quarter_average] = lambda integrand: Integral((integrand * area).cancel(), ACROSS, AROUND)
    if not all(isinstance(line, Asymptotic) for line in (statement, gradient)) or statement.lhs != D_bar:
        return undecided("this step gives D̄ ~ an integral")
    derived = components(definitions(given["4.22"])[D_bar], forms)
    outcome = by_parts()(Eq(statement.rhs, derived, evaluate=False), given)
    return replace(outcome, formal=True).after(
        "(4.22) is written in σ and ζ, with φ† at its value on the separatrix:", derived
    )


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
        check=averages("3.10", "3.8", "3.4"), uses=["3.3c", "isotropy", "first-components", "scaling"],
    )
    section.claim(
        "4.22", "The four quarter-cells are alike. On one of them, in terms of Θ:",
        Eq(D_bar, pi**2 * epsilon**2 / 4 * quarter_average(density * norm(grad(Theta)) ** 2)),
        check=by_reflection("4.21", "theta", "parities", "density-mirrors"),
    )
    section.assume(
        "layer-dominates", "At leading order only the layer contributes, and the density is constant across it.",
        reason="Θ vanishes inside the vortex at leading order, but no remainder is bounded.",
        uses=["interior-zero", "streamline-averaging"], near="4.23", formal=True, measured_by=["1.5-solved"],
    )
    section.claim(
        "layer-gradient", "In the layer, the gradient of Θ lies across it.",
        Asymptotic(norm(grad(Theta)) ** 2, epsilon**-2 * norm(grad(psi)) ** 2 * D(layer, zeta) ** 2),
        conditions=[Tends(epsilon, 0)], check=boundary_layer(epsilon, "layer-expansion"), near="4.23",
    )
    section.claim(
        "4.23", "Its leading order, which comes from the boundary layer.",
        Asymptotic(D_bar, epsilon / (4 * Z(alpha)) * Integral(D(layer, zeta) ** 2, ACROSS, AROUND)),
        conditions=[Tends(epsilon, 0)], check=in_the_layer,
        uses=["4.22", "layer-gradient", "separatrix-density", "jacobian", "layer-dominates"],
    )
    section.assume(
        "area-element", "Elements of area, in the two systems of coordinates.",
        Eq(dsigma_dzeta, det(grad(Vector(psi / epsilon, circulation))) * dx_dy),
        reason="It defines the Jacobian of (4.19).", uses=["4.19"], near="4.23",
    )
    section.claim(
        "jacobian", "The element of area in the layer.",
        Eq(dx_dy, epsilon**-1 * norm(grad(psi)) ** -2 * dsigma_dzeta),
        correction=Eq(dx_dy, epsilon * norm(grad(psi)) ** -2 * dsigma_dzeta),
        reaches="Nothing: (4.23) has the right power of ε.",
        uses=["area-element", "sigma-rate", "velocity"], near="4.23",
    )
    section.claim(
        "bypass", "The integral is free of α. So setting (4.23) at α = 0 equal to (1.2) gives it without appendix B.",
        Eq(dissipation, 8 * soward),
        conditions=[Eq(epsilon / (4 * Z(0)) * dissipation, 2 * soward * Pe ** Rational(-1, 2))],
        uses=["z-at-zero", "scaling"], near="4.23",
    )
