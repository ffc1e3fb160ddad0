"""The Smoluchowski limit of a Langevin particle in any potential.

Run it with: python -m derive.report examples/smoluchowski.py --out smoluchowski
"""

from sympy import Eq, sqrt, symbols

from derive.calculus import All, D, Field, GaussianAverage, Wiener, d, dots, dt, expectation, t, x
from derive.kernel import Derivation, Section, solves
from derive.methods import diffusion_of, kolmogorov, order, solvability

epsilon, T = symbols("epsilon T", positive=True)  # ε² is the mass, and T the temperature
v = symbols("v", real=True)
X, V, W = Field("X"), Field("V"), Wiener("W")
U, f = Field("U", [x]), Field("f", [x])
g, g0, g1, g2 = Field("g", [x, v, t]), Field("g_0", [x, t]), Field("g_1", [x, v, t]), Field("g_2", [x, v, t])

with Section("The Smoluchowski limit", "A light particle forgets its velocity, and its position diffuses.") as section:
    section.assume(
        "langevin", "The particle feels the potential, friction and noise. V is its velocity times ε.",
        All(Eq(d(X), V / epsilon * dt), Eq(epsilon * d(V), -(D(U, x) + V / epsilon) * dt + sqrt(2 * T) * d(W))),
        reason="It is the model.",
    )
    section.assume("g", "An expectation over paths from (x, v).", Eq(g, expectation(f(X))), reason="It defines g.")
    section.claim(
        "backward", "Its backward equation.",
        Eq(D(g, t), (v * D(g, x) - D(U, x) * D(g, v)) / epsilon + (T * D(g, v, 2) - v * D(g, v)) / epsilon**2),
        check=kolmogorov("langevin", "g", at={X: x, V: v}),
    )
    section.assume(
        "ansatz", "The first term does not depend on v, and the others grow no faster than its powers.",
        Eq(g, g0 + epsilon * g1 + epsilon**2 * g2 + dots), reason="It is an ansatz.",
    )
    section.claim(
        "first-order", "The terms of order 1/ε.", Eq(v * D(g1, v) - T * D(g1, v, 2), v * D(g0, x)),
        check=order(-1, epsilon, "backward", "ansatz"),
    )
    section.claim("correction", "This solves them.", Eq(g1, v * D(g0, x)), check=solves("first-order"))
    section.claim(
        "smoluchowski", "The next order can be solved only if its average over Maxwell's distribution vanishes.",
        Eq(D(g0, t), -D(U, x) * D(g0, x) + T * D(g0, x, 2)),
        check=solvability(0, epsilon, "backward", "ansatz", over=GaussianAverage(v, variance=T)), uses=["correction"],
    )
    section.claim(
        "overdamped", "That is the backward equation of this motion.", Eq(d(X), -D(U, x) * dt + sqrt(2 * T) * d(W)),
        check=diffusion_of("smoluchowski", at={X: x}),
    )

derivation = Derivation("The Smoluchowski limit", [section], conclusion="overdamped")
