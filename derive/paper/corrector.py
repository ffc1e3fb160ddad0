"""§4.2: the corrector, inside a vortex and in the boundary layer."""

from sympy import Eq, Limit, oo, pi

from derive.calculus import (
    All, Apply, At, Chain, D, For, MapsTo, Vector, Within, blank, d_by_d, dot, grad, interval, laplacian, norm, x, y,
)  # fmt: skip
from derive.kernel import Section
from derive.paper.checks import boundary_layer, symmetry
from derive.paper.checks import corrector as check
from derive.paper.checks.boundary_layer import along_path, circulation
from derive.paper.checks.corrector import Theta0, Theta1, interior, u_x
from derive.paper.notation import (
    D_bar, D_e, Theta, a, acceleration, alpha, b, drift, epsilon, layer, level, psi, sigma, u, union, unit, varphi,
    zeta,
)  # fmt: skip

# fmt: off
with Section(
    "§4.2 The corrector",
    "The corrector, with x added to it, is a steady concentration held at −1 and 1 on opposite sides of a vortex. The "
    "vortex stirs it flat, so that all its variation lies in a thin layer along the separatrix. Inertia is too weak to "
    "act there, and the layer is that of passive particles.",
) as section:
    section.claim(
        "isotropy", "By symmetry there is no drift, and no preferred direction.",
        All(Eq(drift, 0), Eq(D_e, D_bar * unit)),
        check=symmetry.isotropy, uses=["4.1", "3.6", "3.10"], near="4.13",
    )
    section.claim(
        "4.13", "The first component of the cell problem, where u is the first component of the velocity.",
        Eq(
            epsilon**2 * laplacian(varphi) + dot(u - alpha * epsilon**2 * acceleration, grad(varphi))
            + u_x - alpha * epsilon**2 * dot(u, grad(u_x)),
            0,
        ),
        check=check.first_component, uses=["3.8", "isotropy"],
    )
    point = Vector(x, y, varphi)
    mirrors = MapsTo(point, Vector(x, -y, varphi)), MapsTo(point, Vector(-x, y, -varphi))
    section.claim(
        "symmetries", "Three symmetries of that equation.",
        All(MapsTo(point, Vector(pi - y, pi - x, -varphi)), *mirrors),
        correction=All(MapsTo(point, Vector(pi - x, pi - y, -varphi)), *mirrors),
        reaches="Nothing: the boundary conditions (4.14) need only the two reflections.",
        check=symmetry.of_the_corrector, uses=["4.13"], near="4.13",
    )
    slope = D(varphi, y)
    section.claim(
        "4.14", "With periodicity, they confine the problem to a quarter-cell.",
        All(Chain(varphi(0, y), varphi(pi, y), 0), Chain(At(slope, (x, y), (x, 0)), At(slope, (x, y), (x, pi)), 0)),
        check=symmetry.on_the_sides, uses=["symmetries"],
    )
    section.assume(
        "theta", "The corrector, with x added, and scaled.",
        Eq(Theta, 2 * (varphi + x) / pi - 1),
        reason="It defines Θ.", near="4.15",
    )
    turning = Apply(dot(u, grad(blank)), u)
    section.claim(
        "4.15", "Θ has no source.",
        Eq(epsilon**2 * laplacian(Theta) + dot(u - alpha * epsilon**2 * turning, grad(Theta)), 0),
        check=check.homogeneous, uses=["4.13", "theta"],
    )
    slope = D(Theta, y)
    section.claim(
        "4.16", "Two sides are held at −1 and 1, and two are insulated.",
        All(
            Eq(Theta(0, y), -1), Eq(Theta(pi, y), 1),
            Eq(At(slope, (x, y), (x, 0)), 0), Eq(At(slope, (x, y), (x, pi)), 0),
        ),
        check=symmetry.on_the_sides, uses=["4.14", "theta"],
    )
    section.claim(
        "4.17", "Inside the vortex, the terms of order ε².",
        Eq(dot(u, grad(Theta1)), -laplacian(Theta0) + alpha * dot(acceleration, grad(Theta0))),
        check=check.second_order, uses=["4.15", "streamline-averaging"],
    )
    slope = d_by_d(interior, level)
    section.claim(
        "4.18", "Their integral round a streamline.",
        Eq(d_by_d(a(level) * slope, level) - alpha * b(level) * slope, 0),
        check=check.averaged, uses=["4.17", "A3", "A5"],
    )
    section.claim(
        "interior-constant", "Its only bounded solutions are constants.",
        Eq(slope, 0),
        conditions=["Θ₀ is bounded at the centre"], check=check.bounded, uses=["4.18", "4.11a", "4.11b"], near="4.18",
    )
    section.assume(
        "4.19", "Coordinates across the boundary layer and along it.",
        All(Eq(zeta, epsilon**-1 * psi), Eq(sigma, -along_path(norm(u)))),
        reason="It defines ζ and σ.", conditions=["l increases with the flow"],
    )
    section.claim(
        "corners", "From the origin, σ runs clockwise round the quarter-cell, and gains 2 on each side.",
        All(Eq(circulation(0, pi), 2), Eq(circulation(pi, pi), 4), Eq(circulation(pi, 0), 6)),
        check=boundary_layer.corners, uses=["4.19", "4.1", "arclength"], near="4.19",
    )
    section.assume(
        "corners-neglected", "The corners of the boundary layer are neglected.",
        reason="The flow stagnates there, and the layer's equation fails in a small region. The profile is taken to "
        "pass through it unchanged.",
        near="4.20",
    )
    section.claim(
        "4.20a", "In the layer, Θ obeys the heat equation, with σ for time. α has dropped out.",
        Eq(D(layer, zeta, 2) - D(layer, sigma), 0),
        check=boundary_layer.heat_equation, uses=["4.15", "corners", "corners-neglected"],
    )
    section.claim(
        "4.20b", "The sides that are held.",
        All(
            For(Eq(layer(sigma, 0), -1), Within(sigma, interval(0, 2))),
            For(Eq(layer(sigma, 0), 1), Within(sigma, interval(4, 6))),
        ),
        check=boundary_layer.wall_conditions(held=True), uses=["4.16", "corners"],
    )
    section.claim(
        "4.20c", "The sides that are insulated.",
        For(Eq(At(D(layer, zeta), (sigma, zeta), (sigma, 0)), 0), Within(sigma, union(interval(2, 4), interval(6, 8)))),
        check=boundary_layer.wall_conditions(held=False), uses=["4.16", "corners"],
    )
    section.claim(
        "layer-symmetry", "Half a turn changes the sign of the solution.",
        Eq(layer(sigma + 4, zeta), -layer(sigma, zeta)),
        conditions=["Θ₀ is bounded and periodic in σ, and so is unique by the maximum principle"],
        check=boundary_layer.half_turn, uses=["4.20a", "4.20b", "4.20c"], near="4.20",
    )
    section.claim(
        "interior-zero", "So the constant inside the vortex, which the layer must match, is zero.",
        Eq(Limit(layer(sigma, zeta), zeta, oo), 0),
        check=boundary_layer.far_field, uses=["layer-symmetry", "interior-constant"], near="4.20",
    )
