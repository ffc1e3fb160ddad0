"""§4 and §4.1: the cellular flow, and the density that particles settle into."""

from sympy import Eq, Gt, Integral, Lt, cos, exp, pi, sin

from derive.calculus import All, Chain, For, d_by_d, det, div, dot, grad, laplacian, norm, x, y
from derive.kernel import Section
from derive.paper.checks import cellular, elliptic, solvability
from derive.paper.checks import invariant_density as check
from derive.paper.checks.solvability import phi0, phi1
from derive.paper.notation import (
    E_prime, K_prime, Pe, St, Z, a, acceleration, along_dl, alpha, b, beta, c, curvature, density, density_0, epsilon,
    gamma, greatest, inner_level, inside, least, level, normal, over_inside, period, potential, psi, u, u_e, velocity,
)  # fmt: skip

CLOSED = "closed streamlines round a maximum of ψ"

# fmt: off
with Section(
    "§4.1 The invariant density",
    "Particles circle a vortex many times before inertia or diffusion moves them far across it, so their density is "
    "nearly constant on each streamline. Averaging round streamlines leaves one ordinary differential equation. Its "
    "normalising constant is Z(α).",
) as section:
    section.claim(
        "4.1", "The effective velocity of the cellular flow, in the flow's own units.",
        All(Eq(u_e, u - alpha * epsilon**2 * acceleration), Eq(u, velocity), Eq(psi(x, y), sin(x) * sin(y))),
        check=cellular.effective_velocity, uses=["steady-velocity", "scaling", "1.6", "reference-time"],
    )
    section.claim(
        "scaled-alpha", "α stays of order 1 as ε falls.",
        Chain(alpha, (1 - beta) * gamma, (1 - beta) * St * Pe),
        uses=["1.6", "scaling"], near="4.1",
    )
    shape = Eq(potential(x, y), -(cos(2 * x) + cos(2 * y)) / 4)
    section.claim(
        "4.2", "Inertia adds a potential flow.",
        All(Eq(u_e, u + alpha * epsilon**2 * grad(potential)), shape),
        correction=All(Eq(u_e, u - alpha * epsilon**2 * grad(potential)), shape),
        reaches="Nothing: later lines use u·∇u, and the text has heavy particles move to the minima, as they do.",
        conditions=["Φ has mean zero"], check=cellular.potential_flow, uses=["4.1"],
    )
    section.claim(
        "potential-extrema", "The potential is lowest at the corners of a quarter-cell, and highest at its centre.",
        All(Eq(least(potential), potential(0, 0)), Eq(greatest(potential), potential(pi / 2, pi / 2)), Eq(period, pi)),
        check=cellular.potential_extrema, uses=["4.2"], near="4.2",
    )
    others = -dot(u, grad(density)) + alpha * epsilon**2 * div(density * acceleration)
    section.claim(
        "4.3", "The equation for the invariant density.",
        Eq(epsilon**2 * grad(density) + others, 0),
        correction=Eq(epsilon**2 * laplacian(density) + others, 0),
        reaches="Nothing: (4.4b) has the Laplacian.", check=check.density_equation, uses=["3.4", "4.1"],
    )
    section.assume(
        "streamline-averaging", "The expansion in ε², and averaging round streamlines, hold up to the separatrix.",
        reason="The expansion is formal, and the orbital time diverges at the separatrix. No remainder is bounded.",
        near="4.4",
    )
    section.claim(
        "4.4a", "At leading order, the density is constant on streamlines.",
        Eq(dot(u, grad(phi0)), 0),
        check=check.hierarchy_at(0), uses=["4.3", "streamline-averaging"],
    )
    section.claim(
        "4.4b", "The terms of order ε².",
        Eq(dot(u, grad(phi1)), laplacian(phi0) + alpha * div(phi0 * acceleration)),
        check=check.hierarchy_at(2), uses=["4.3", "streamline-averaging"],
    )
    section.claim(
        "4.5", "They can be solved only if the flux across streamlines is the same on each.",
        Eq(d_by_d(a(level) * d_by_d(density_0, level) + alpha * b(level) * density_0, level), 0),
        check=solvability.flux_equation("4.6"), uses=["A4", "4.6"],
    )
    section.claim(
        "4.6", "a is the circulation, and b the flux of the fluid's acceleration.",
        All(Eq(a(level), along_dl(norm(u))), Eq(b(level), along_dl(dot(normal, acceleration)))),
        conditions=["n = ∇ψ/|∇ψ|"], check=solvability.by_arclength, uses=["A5", "arclength"],
    )
    by_curvature = along_dl(curvature * norm(u) ** 2)
    section.claim(
        "4.7", "Two other forms of b.",
        Chain(b(level), by_curvature, over_inside(det(grad(grad(psi))))),
        correction=Chain(b(level), by_curvature, 2 * over_inside(det(grad(grad(psi))))),
        reaches="Nothing: no later line uses the last form.",
        conditions=[CLOSED, "the curvature is k = −∇·n"], check=solvability.other_forms, uses=["4.6"],
    )
    weight = exp(-alpha * Integral(b(inner_level) / a(inner_level), (inner_level, 0, level)))
    section.claim(
        "4.8", "The invariant density, at leading order.",
        Eq(density_0(level), 1 / Z(alpha) * weight),
        conditions=["the density is regular at the centre, where a and b vanish", "1/Z is its value on the separatrix"],
        check=check.leading_density, uses=["4.5"],
    )
    section.claim(
        "4.9", "Its normalisation.",
        Eq(Z(alpha), 1 / pi**2 * Integral(c(level) * weight, (level, 0, 1))),
        check=check.normalisation, uses=["4.8", "4.10", "normalisation", "area-preserving"],
    )
    section.assume(
        "4.10", "c is the time of one orbit.",
        Eq(c(level), along_dl(1 / norm(u))),
        reason="It is a definition.",
    )
    section.claim(
        "4.11a", "The circulation, where K′ and E′ are the complete elliptic integrals of modulus √(1 − ψ²).",
        Eq(a(level), 8 * (E_prime(level) - level**2 * K_prime(level))),
        conditions=inside, check=elliptic.closed_form(a, "4.6"), uses=["4.6", "4.1"],
    )
    section.claim(
        "4.11b", "The inertial flux.",
        Eq(b(level), 8 * level * (K_prime(level) - E_prime(level))),
        conditions=inside, check=elliptic.closed_form(b, "4.6"), uses=["4.6", "A7"],
    )
    section.claim(
        "4.11c", "The orbital time.",
        Eq(c(level), 4 * K_prime(level)),
        conditions=inside, check=elliptic.closed_form(c, "4.10"), uses=["4.10", "arclength", "4.1"],
    )
    K, E = K_prime(inner_level), E_prime(inner_level)
    exponent = Integral(inner_level * (K - E) / (E - inner_level**2 * K), (inner_level, 0, level))
    section.claim(
        "4.12", "Z for the cellular flow.",
        Eq(Z(alpha), 4 / pi**2 * Integral(K_prime(level) * exp(-alpha * exponent), (level, 0, 1))),
        check=check.explicit_normalisation, uses=["4.9", "4.11a", "4.11b", "4.11c"],
    )
    section.claim(
        "z-at-zero", "With no inertia, Z is 1.",
        Eq(Z(0), 1),
        check=check.at_zero, uses=["4.12"], near="1.6",
    )
    section.claim(
        "z-decreases", "Z decreases.",
        Lt(d_by_d(Z, alpha), 0),
        check=check.decreases, uses=["4.12"], near="1.6",
    )
    section.claim(
        "density-even", "Vortices of either sense hold the same density.",
        Eq(density_0(-level), density_0(level)),
        conditions=inside, check=check.even, uses=["4.8", "4.11a", "4.11b"], near="4.12",
    )
    section.claim(
        "density-monotone", "Light particles are densest at the centre, and heavy ones at the separatrix.",
        All(For(Gt(d_by_d(density_0, level), 0), Lt(alpha, 0)), For(Lt(d_by_d(density_0, level), 0), Gt(alpha, 0))),
        conditions=inside, check=check.monotone, uses=["4.12"], near="4.12",
    )
