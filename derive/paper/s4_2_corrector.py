"""§4.2: the corrector, inside a vortex and in the boundary layer."""

from sympy import Eq, Gt, Limit, oo, pi

from derive.calculus import (
    All, Apply, Asymptotic, At, Chain, D, Field, For, MapsTo, Tends, Vector, Within, big_o, blank, d_by_d, dot, dots,
    grad, interval, laplacian, norm, x, y,
)  # fmt: skip
from derive.kernel import Section
from derive.methods import (
    averages, boundary_layer, by_differentiation, by_parts, by_uniqueness, invariance, limit, order, round_streamlines,
    symmetry,
)  # fmt: skip
from derive.paper import s4_2_corrector_checks as check
from derive.paper.notation import (
    L0, D_bar, D_e, Pe, Theta, a, acceleration, along_path, alpha, average, b, circulation, corrector, density,
    density_0, drift, epsilon, inside, layer, level, psi, sigma, u, u_e, union, unit, varphi, zeta,
)  # fmt: skip

e_x = Field("e_x", rank=1, value=Vector(1, 0))
u_x = Field("u_x", latex="u", value=dot(u, e_x))
Theta0, Theta1 = (Field(f"Theta{n}", (x, y), latex=rf"\Theta_{{{n}}}") for n in (0, 1))
interior = Field("interior", (level,), latex=r"\Theta_{0}")
h = Field("h", (x, y))

# fmt: off
with Section(
    "§4.2 The corrector",
    "The corrector, with x added to it, is a steady concentration held at −1 and 1 on opposite sides of a vortex. The "
    "vortex stirs it flat, so that all its variation lies in a thin layer along the separatrix. Inertia is too weak to "
    "act there, and the layer is that of passive particles.",
) as section:
    section.assume(
        "first-components", "The first entry of the diffusivity, and the first component of the corrector.",
        All(Eq(D_bar, dot(e_x, dot(D_e, e_x))), Eq(varphi, dot(corrector, e_x))),
        reason="It defines D̄ and φ.", near="4.13",
    )
    motions = [MapsTo(Vector(x, y), image) for image in (Vector(-x, y), Vector(pi - y, x))]
    section.claim(
        "isotropy", "By symmetry there is no drift, and no preferred direction.",
        All(Eq(drift, 0), Eq(D_e, D_bar * unit)),
        check=invariance("3.4", "normalisation", "3.8", "3.6", "3.10", of=u_e, under=motions),
        uses=["4.1", "first-components"], near="4.13",
    )
    section.claim(
        "4.13", "The first component of the cell problem, where u is the first component of the velocity.",
        Eq(
            epsilon**2 * laplacian(varphi) + dot(u - alpha * epsilon**2 * acceleration, grad(varphi))
            + u_x - alpha * epsilon**2 * dot(u, grad(u_x)),
            0,
        ),
        uses=["3.8", "3.3c", "isotropy", "first-components", "4.1", "scaling"],
    )
    point = Vector(x, y, varphi)
    mirrors = MapsTo(point, Vector(x, -y, varphi)), MapsTo(point, Vector(-x, y, -varphi))
    section.claim(
        "symmetries", "Three symmetries of that equation.",
        All(MapsTo(point, Vector(pi - y, pi - x, -varphi)), *mirrors),
        correction=All(MapsTo(point, Vector(pi - x, pi - y, -varphi)), *mirrors),
        reaches="Nothing: the boundary conditions (4.14) need only the two reflections.",
        check=symmetry("4.13"), uses=["4.1"], near="4.13",
        also_true=[  # their products, and their translates by a period
            MapsTo(point, Vector(x - pi, y - pi, varphi)), MapsTo(point, Vector(-x, -y, -varphi)),
            MapsTo(point, Vector(-pi - x, pi - y, -varphi)),
            *(MapsTo(point, Vector(pi - x, image, -varphi)) for image in (y - pi, y + pi, -pi - y)),
        ],
    )
    section.claim(
        "up-to-a-constant", "Two periodic solutions differ by a constant: if ℒ₀h = 0, this leaves h no gradient.",
        Eq(average(density * h * L0(h)), -1 / Pe * average(density * norm(grad(h)) ** 2)),
        check=averages("3.4", "3.3c"), near="4.14",
    )
    section.assume(
        "corrector-periodic", "The corrector is periodic, and its constant is fixed by its value at the origin.",
        All(Eq(varphi(x + 2 * pi, y), varphi(x, y)), Eq(varphi(x, y + 2 * pi), varphi(x, y)), Eq(varphi(0, 0), 0)),
        reason="The period is that of the flow, and the constant does not enter the diffusivity.",
        uses=["up-to-a-constant"], near="4.14",
    )
    section.claim(
        "parities", "So the corrector is its own image in the two reflections.",
        All(Eq(varphi(x, -y), varphi(x, y)), Eq(varphi(-x, y), -varphi(x, y))),
        check=by_uniqueness(varphi, "4.13", "corrector-periodic"), uses=["4.1"], near="4.14",
    )
    slope = D(varphi, y)
    section.claim(
        "4.14", "With periodicity, they confine the problem to a quarter-cell.",
        All(Chain(varphi(0, y), varphi(pi, y), 0), Chain(At(slope, (x, y), (x, 0)), At(slope, (x, y), (x, pi)), 0)),
        check=by_parts("parities", "corrector-periodic"),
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
        uses=["4.13", "theta"],
    )
    slope = D(Theta, y)
    section.claim(
        "4.16", "Two sides are held at −1 and 1, and two are insulated.",
        All(
            Eq(Theta(0, y), -1), Eq(Theta(pi, y), 1),
            Eq(At(slope, (x, y), (x, 0)), 0), Eq(At(slope, (x, y), (x, pi)), 0),
        ),
        uses=["4.14", "theta"],
    )
    section.assume(
        "interior-expansion", "Inside the vortex, Θ in powers of ε².",
        Eq(Theta, Theta0 + epsilon**2 * Theta1 + dots),
        reason="It is an ansatz.", uses=["streamline-averaging"], near="4.17",
    )
    section.claim(
        "interior-stirred", "At leading order, it is constant on streamlines.",
        Eq(dot(u, grad(Theta0)), 0),
        check=order(0, epsilon, "4.15", "interior-expansion"), near="4.17",
    )
    section.claim(
        "4.17", "The terms of order ε².",
        Eq(dot(u, grad(Theta1)), -laplacian(Theta0) + alpha * dot(acceleration, grad(Theta0))),
        check=order(2, epsilon, "4.15", "interior-expansion"),
    )
    slope = d_by_d(interior, level)
    section.claim(
        "4.18", "Their integral round a streamline.",
        Eq(d_by_d(a(level) * slope, level) - alpha * b(level) * slope, 0),
        check=round_streamlines("4.17", "interior-stirred", "A5", "velocity", profiles={Theta0: interior}),
    )
    section.claim(
        "interior-constant", "Its only bounded solutions are constants.",
        Eq(slope, 0),
        note="The proof is for a solution that is regular at the centre. It shows that a φ†₀ times the slope is "
        "constant, so any other solution grows there like a logarithm, by the next line.",
        conditions=inside, near="4.18",
        check=by_differentiation(
            level, "4.18", "no-flux", "centre", "abc-positive", "density-positive", at=1, factor=a * density_0
        ),
    )
    section.claim(
        "simple-zero", "The circulation has a simple zero at the centre.",
        Asymptotic(a(level), 4 * pi * (1 - level)),
        conditions=[Tends(level, 1), *inside], check=limit("4.11a"), near="4.18",
    )
    section.assume(
        "4.19", "Coordinates across the boundary layer and along it. The length l increases with the flow.",
        All(Eq(zeta, epsilon**-1 * psi), Eq(sigma, -along_path(norm(u)))),
        reason="It defines ζ and σ.",
    )
    section.claim(
        "sigma-rate", "So σ falls along the flow, at the square of the speed.",
        Eq(dot(u, grad(circulation)), -norm(u) ** 2),
        check=check.rate_of_sigma, uses=["4.19"], near="4.19",
    )
    section.claim(
        "corners", "From the origin, σ runs clockwise round the quarter-cell, and gains 2 on each side.",
        All(Eq(circulation(0, pi), 2), Eq(circulation(pi, pi), 4), Eq(circulation(pi, 0), 6)),
        check=check.corners, uses=["sigma-rate", "4.1"], near="4.19",
    )
    section.assume(
        "corners-neglected", "The corners of the boundary layer, where the flow stagnates, are neglected.",
        Gt(norm(u), 0),
        reason="The layer's equation fails in a small region there. The profile is taken to pass through it unchanged.",
        near="4.20", formal=True, measured_by=["layer-solved", "error-law-solved"],
    )
    section.assume(
        "layer-expansion", "In the layer, Θ is a function of σ and ζ, up to a remainder of order ε.",
        Eq(Theta, layer(circulation, psi / epsilon) + big_o(epsilon)),
        reason="It is an ansatz: the remainder is not bounded. The one that is measured is smaller, of order ε² log ε.",
        uses=["4.19"], near="4.20", measured_by=["layer-solved"],
    )
    section.claim(
        "4.20a", "In the layer, Θ obeys the heat equation, with σ for time. α has dropped out.",
        Eq(D(layer, zeta, 2) - D(layer, sigma), 0),
        check=boundary_layer(epsilon, "layer-expansion", "4.15", "sigma-rate", "velocity", "corners-neglected"),
    )
    sides = ["4.16", "layer-expansion", "sigma-rate", "4.1"]
    section.claim(
        "4.20b", "The sides that are held.",
        All(
            For(Eq(layer(sigma, 0), -1), Within(sigma, interval(0, 2))),
            For(Eq(layer(sigma, 0), 1), Within(sigma, interval(4, 6))),
        ),
        check=check.on_the_walls, uses=sides,
    )
    section.claim(
        "4.20c", "The sides that are insulated.",
        For(Eq(At(D(layer, zeta), (sigma, zeta), (sigma, 0)), 0), Within(sigma, union(interval(2, 4), interval(6, 8)))),
        check=check.on_the_walls, uses=sides,
    )
    section.assume(
        "layer-periodic", "One turn brings the layer back to its start. Only one bounded solution does so.",
        Eq(layer(sigma + 8, zeta), layer(sigma, zeta)),
        reason="Θ has one value at each point. Uniqueness is the maximum principle, which is not proved here.",
        uses=["corners"], near="4.20",
    )
    section.claim(
        "layer-symmetry", "Half a turn changes the sign of the solution.",
        Eq(layer(sigma + 4, zeta), -layer(sigma, zeta)),
        check=by_uniqueness(layer, "4.20a", "4.20b", "4.20c", "layer-periodic"), near="4.20",
    )
    far = Limit(layer(sigma, zeta), zeta, oo)
    section.assume(
        "matching", "Far from the wall, the layer levels off to the same constant all round.",
        All(Eq(far, Limit(layer(0, zeta), zeta, oo)), Eq(Limit(D(layer, zeta), zeta, oo), 0)),
        reason="It must match the solution inside the vortex.", uses=["interior-constant"], near="4.20",
        measured_by=["layer-solved"],
    )
    section.claim(
        "interior-zero", "So that constant is zero.",
        Eq(far, 0),
        check=by_parts("layer-symmetry", "matching"), near="4.20",
        also_true=[Eq(Limit(layer(zeta, sigma), sigma, oo), 0)],  # the same, with the names exchanged
    )
