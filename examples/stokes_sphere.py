"""Stokes flow past a sphere, and its drag.

Run it with: python -m derive.report examples/stokes_sphere.py --out stokes
"""

from sympy import Eq, Integral, Limit, Symbol, cos, oo, pi, sin, symbols

from derive.calculus import All, At, Field, Spherical, Vector, dot, transpose
from derive.kernel import Derivation, Section, solves

r, a, mu, U = symbols("r a mu U", positive=True)
theta, phi = Symbol("theta", real=True), Symbol("phi", real=True)
space = Spherical(r, theta, phi)
u, traction = (Field(name, [r, theta], rank=1, dimension=3) for name in "uf")
p, F = Field("p", [r, theta]), Field("F")
radial = Field("e_r", rank=1, value=Vector(1, 0, 0))
axial = Field("e_z", rank=1, value=Vector(cos(theta), -sin(theta), 0))

with Section("Stokes flow past a sphere", "Vectors are given by their components along r, θ and φ.") as section:
    section.assume(
        "stokes", "Viscous stress balances pressure, and the fluid is incompressible.",
        All(Eq(mu * space.laplacian(u), space.grad(p)), Eq(space.div(u), 0)), reason="It is the model.",
    )
    section.assume(
        "boundaries", "The fluid sticks to the sphere, and is a uniform stream far away.",
        All(Eq(u(a, theta), 0), Eq(Limit(u, r, oo), U * axial), Eq(Limit(p, r, oo), 0)), reason="It is the model.",
    )
    outward = U * cos(theta) * (1 - 3 * a / (2 * r) + a**3 / (2 * r**3))
    around = -U * sin(theta) * (1 - 3 * a / (4 * r) - a**3 / (4 * r**3))
    section.claim(
        "flow", "This flow satisfies them.",
        All(Eq(u, Vector(outward, around, 0)), Eq(p, -3 * mu * U * a * cos(theta) / (2 * r**2))),
        check=solves("stokes", "boundaries"),
    )
    section.assume(
        "traction", "The force on unit area of a sphere round the origin.",
        Eq(traction, -p * radial + mu * dot(radial, space.grad(u) + transpose(space.grad(u)))),
        reason="The fluid is Newtonian.",
    )
    section.claim(
        "uniform", "On the sphere itself it is the same everywhere, and points downstream.",
        Eq(traction(a, theta), 3 * mu * U / (2 * a) * axial), uses=["flow", "traction"],
    )
    on_surface = At(dot(traction, axial), [r], [a])
    section.assume(
        "force", "The drag is its integral.",
        Eq(F, Integral(on_surface * a**2 * sin(theta), (theta, 0, pi), (phi, 0, 2 * pi))), reason="It is a definition.",
    )
    section.claim("drag", "Stokes's law.", Eq(F, 6 * pi * mu * a * U), uses=["flow", "traction", "force"])

derivation = Derivation("Stokes flow past a sphere", [section], conclusion="drag")
