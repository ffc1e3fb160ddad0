"""§4 and §4.1: the cellular flow, and the density that particles settle into."""

from sympy import Eq, Gt, Integral, Lt, cos, exp, pi, sin

from derive.calculus import All, Chain, For, d_by_d, det, div, dot, dots, grad, laplacian, norm, x, y
from derive.kernel import Section
from derive.methods import (
    by_differentiation, by_parts, by_signs, by_substitution, by_uniqueness, extremum, maximum,
    minimum, order, period, round_streamlines,
)  # fmt: skip
from derive.paper.a_solvability import round_the_cell
from derive.paper.notation import (
    E_prime, K_prime, Pe, St, U, Z, a, acceleration, along_dl, alpha, b, beta, c, curvature, density, density_0,
    epsilon, gamma, inner_level, inside, length, level, normal, over_inside, phi0, phi1, potential, psi, u, u_e,
    velocity,
)  # fmt: skip

# fmt: off
with Section(
    "§4.1 The invariant density",
    "Particles circle a vortex many times before inertia or diffusion moves them far across it, so their density is "
    "nearly constant on each streamline. Averaging round streamlines leaves one ordinary differential equation. Its "
    "normalising constant is Z(α).",
) as section:
    section.assume(
        "flow-units", "Lengths and speeds are measured in the flow's own units.",
        All(Eq(length, 1), Eq(U, 1)),
        reason="It is a choice of units.", uses=["reference-time"], near="4.1",
    )
    section.claim(
        "4.1", "The effective velocity of the cellular flow.",
        All(Eq(u_e, u - alpha * epsilon**2 * acceleration), Eq(u, velocity), Eq(psi(x, y), sin(x) * sin(y))),
        uses=["steady-velocity", "1.6", "scaling", "velocity", "1.1", "flow-units"],
    )
    section.claim(
        "scaled-alpha", "α stays of order 1 as ε falls.",
        Chain(alpha, (1 - beta) * gamma, (1 - beta) * St * Pe),
        uses=["1.6", "scaling"], near="4.1",
    )
    shape = Eq(potential(x, y), -(cos(2 * x) + cos(2 * y)) / 4)
    section.assume("potential", "A potential.", shape, reason="It defines Φ.", near="4.2")
    section.claim(
        "4.2", "Inertia adds a potential flow.",
        All(Eq(u_e, u + alpha * epsilon**2 * grad(potential)), shape),
        correction=All(Eq(u_e, u - alpha * epsilon**2 * grad(potential)), shape),
        reaches="Nothing: later lines use u·∇u, and the text has heavy particles move to the minima, as they do.",
        uses=["4.1", "potential"],
    )
    section.claim(
        "potential-extrema", "The potential is lowest at the corners of a quarter-cell, and highest at its centre.",
        All(
            Eq(minimum(potential), potential(0, 0)), Eq(maximum(potential), potential(pi / 2, pi / 2)),
            Eq(period(potential), pi),
        ),
        check=extremum("potential"), near="4.2",
    )
    others = -dot(u, grad(density)) + alpha * epsilon**2 * div(density * acceleration)
    section.claim(
        "4.3", "The equation for the invariant density.",
        Eq(epsilon**2 * grad(density) + others, 0),
        correction=Eq(epsilon**2 * laplacian(density) + others, 0),
        reaches="Nothing: (4.4b) has the Laplacian.", uses=["3.4", "4.1", "scaling"],
    )
    section.assume(
        "streamline-averaging", "The expansion in ε², and averaging round streamlines, hold up to the separatrix.",
        reason="The expansion is formal, and the orbital time diverges at the separatrix. No remainder is bounded.",
        near="4.4", formal=True, measured_by=["4.8-solved", "1.5-solved"],
    )
    section.assume(
        "density-expansion", "The density, in powers of ε².",
        Eq(density, phi0 + epsilon**2 * phi1 + dots),
        reason="It is an ansatz.", uses=["streamline-averaging"], near="4.4",
    )
    section.claim(
        "4.4a", "At leading order, the density is constant on streamlines.",
        Eq(dot(u, grad(phi0)), 0),
        check=order(0, epsilon, "4.3", "density-expansion"),
    )
    section.claim(
        "4.4b", "The terms of order ε².",
        Eq(dot(u, grad(phi1)), laplacian(phi0) + alpha * div(phi0 * acceleration)),
        check=order(2, epsilon, "4.3", "density-expansion"),
    )
    flux = a(level) * d_by_d(density_0, level) + alpha * b(level) * density_0
    section.claim(
        "4.5", "They can be solved only if the flux across streamlines is the same on each.",
        Eq(d_by_d(flux, level), 0),
        uses=["A4"],
    )
    section.claim(
        "4.6", "a is the circulation, and b the flux of the fluid's acceleration along the normal n = ∇ψ/|∇ψ|.",
        All(Eq(a(level), along_dl(norm(u))), Eq(b(level), along_dl(dot(normal, acceleration)))),
        check=round_streamlines("A5", "velocity"),
    )
    by_curvature = along_dl(curvature * norm(u) ** 2)
    section.claim(
        "4.7", "Two other forms of b, round a maximum of ψ. The curvature is k = −∇·n.",
        Chain(b(level), by_curvature, over_inside(det(grad(grad(psi))))),
        correction=Chain(b(level), by_curvature, 2 * over_inside(det(grad(grad(psi))))),
        reaches="Nothing: no later line uses the last form.", check=round_streamlines("4.6", "velocity"),
    )
    section.claim(
        "centre", "Both vanish at the centre of a vortex, where the streamline encloses no area.",
        All(Eq(a(1), 0), Eq(b(1), 0)),
        check=round_streamlines("A5"), near="4.8",
    )
    section.claim(
        "no-flux", "So a density that is regular there has no flux across any streamline.",
        Eq(flux, 0),
        check=by_differentiation(level, "4.5", "centre", at=1), near="4.8",
    )
    section.assume(
        "separatrix-density", "1/Z is the density on the separatrix.",
        Eq(density_0(0), 1 / Z(alpha)),
        reason="It defines Z.", near="4.8",
    )
    barrier = Integral(b(inner_level) / a(inner_level), (inner_level, 0, level))
    weight = exp(-alpha * barrier)
    section.claim(
        "4.8", "The invariant density, at leading order.",
        Eq(density_0(level), 1 / Z(alpha) * weight),
        conditions=inside,
        check=by_differentiation(level, "no-flux", "separatrix-density", "abc-positive", at=0, factor=1 / weight),
    )
    section.assume(
        "vortex-mass", "The mean density is 1 in each vortex, which fills a square of side π.",
        Chain(over_inside(density_0(psi), 0), over_inside(1, 0), pi**2),
        reason="It is the normalisation at leading order, shared equally between vortices that mirror one another.",
        uses=["normalisation", "density-mirrors", "streamline-averaging"], near="4.9",
    )
    section.claim(
        "4.9", "Its normalisation.",
        Eq(Z(alpha), 1 / pi**2 * Integral(c(level) * weight, (level, 0, 1))),
        check=round_streamlines("vortex-mass", "4.8", "4.10", "velocity"),
    )
    section.assume(
        "4.10", "c is the time of one orbit.",
        Eq(c(level), along_dl(1 / norm(u))),
        reason="It is a definition.",
    )
    section.claim(
        "4.11a", "The circulation, where K′ and E′ are the complete elliptic integrals of modulus √(1 − ψ²).",
        Eq(a(level), 8 * (E_prime(level) - level**2 * K_prime(level))),
        conditions=inside, check=round_the_cell("A5"),
    )
    section.claim(
        "4.11b", "The inertial flux.",
        Eq(b(level), 8 * level * (K_prime(level) - E_prime(level))),
        conditions=inside, check=by_parts("A7"),
    )
    section.claim(
        "4.11c", "The orbital time.",
        Eq(c(level), 4 * K_prime(level)),
        conditions=inside, check=round_the_cell("4.10"),
    )
    elliptic = ["4.11a", "4.11b", "4.11c"]
    section.claim(
        "abc-positive", "All three are positive.",
        All(Gt(a(level), 0), Gt(b(level), 0), Gt(c(level), 0)),
        conditions=inside, check=by_signs(*elliptic), near="4.11", also_true=[Gt(c(level), 1)],
    )
    K, E = K_prime(inner_level), E_prime(inner_level)
    rate = inner_level * (K - E) / (E - inner_level**2 * K)
    exponent = Integral(rate, (inner_level, 0, level))
    section.claim(
        "4.12", "Z for the cellular flow.",
        Eq(Z(alpha), 4 / pi**2 * Integral(K_prime(level) * exp(-alpha * exponent), (level, 0, 1))),
        check=by_parts("4.9", *elliptic),
    )
    section.claim(
        "z-at-zero", "With no inertia, Z is 1.",
        Eq(Z(0), 1),
        check=round_streamlines("4.9", "4.10", "vortex-mass", "velocity"), near="1.6",
    )
    section.claim(
        "z-positive", "Z is positive.",
        Gt(Z(alpha), 0),
        check=by_signs("4.9", "abc-positive"), near="4.12",
    )
    section.claim(
        "z-decreases", "Z decreases.",
        Lt(d_by_d(Z, alpha), 0),
        check=by_signs("4.9", "abc-positive"), near="1.6",
    )
    section.claim(
        "density-positive", "The density is positive.",
        Gt(density_0(level), 0),
        conditions=inside, check=by_signs("4.8", "z-positive"), near="4.12",
    )
    section.assume(
        "density-unique", "There is only one invariant density.",
        reason="The noise acts in every direction, so this is a standard result. It is not proved here.",
        near="4.12", formal=True,
    )
    section.claim(
        "density-mirrors", "Vortices of either sense mirror one another, and hold the same density.",
        All(Eq(density(-x, y), density(x, y)), Eq(density(x, -y), density(x, y))),
        check=by_uniqueness(density, "4.3", "normalisation"), uses=["4.1", "density-unique"], near="4.12",
    )
    section.claim(
        "density-even", "As it should be, the exponent in (4.12) is even in ψ.",
        Eq(Integral(rate, (inner_level, 0, -level)), exponent),
        conditions=inside, check=by_substitution(Eq(inner_level, -inner_level)), near="4.12",
    )
    section.claim(
        "density-monotone", "Light particles are densest at the centre, and heavy ones at the separatrix.",
        All(For(Gt(d_by_d(density_0, level), 0), Lt(alpha, 0)), For(Lt(d_by_d(density_0, level), 0), Gt(alpha, 0))),
        conditions=inside, check=by_signs("4.8", "abc-positive", "z-positive"), near="4.12",
        also_true=[For(Gt(density_0, 0), Lt(alpha, 0))],
    )
