"""§2: from the Langevin model to an effective Brownian motion."""

import sympy as sp
from sympy import Eq, oo, sqrt

from derive.calculus import (
    All, Apply, At, D, Field, For, Operator, Scales, Tends, blank, d, div, dot, dots, dt, expectation, grad, laplacian,
    norm, t, transpose, x, y,
)  # fmt: skip
from derive.kernel import Section
from derive.methods import diffusion_of, each_of, evaluated, ito, kolmogorov, makes, order, recombined, rewritten
from derive.paper.notation import (
    D_t, P, Pe, St, V, W, X, beta, epsilon, g, g_e, gamma, grad_x, half, on_the_path, p, p1, p2, position, u, u_e,
)  # fmt: skip
from derive.paper.s2_effective_brownian_checks import beyond_diffusion

t0, t1, t2 = TIMES = sp.symbols("t_0 t_1 t_2", real=True)
g0 = Field("g_0", (x, y, *TIMES))
g1, g2, g3, g4 = (Field(f"g_{n}", (x, y, p1, p2, *TIMES)) for n in range(1, 5))
envelope = Field("envelope", latex="g_0", value=g_e)
payoff = Field("f", (x, y, p1, p2), latex=r"f(\boldsymbol{X}, \boldsymbol{P})")
# The flow changes on the fastest time.
u0 = Field("u", (x, y, t0), rank=1)
acceleration0 = Field("D_t(u)", rank=1, latex=r"\mathrm{D}_t \boldsymbol{u}", value=At(D_t(u), [t], [t0]))
strain = Field("S", rank=2, value=(grad(u) + transpose(grad(u))) / 2)
rotation = Field("Omega", rank=2, value=(grad(u) - transpose(grad(u))) / 2)
frobenius = Operator("frobenius", r"\left\| #1 \right\|", norm.rule)
third_derivatives = Field("first_factor", latex=r"\text{factor of the first term with a third derivative of } g")

EXPANDED = ("2.2", "fast-times", "2.4")
SIGN = "The same sign in (2.2), (2.5c), (2.5d), (2.7) and g₃. It drops out of (2.9), so (2.11) is unharmed."
INHERITED = "It inherits the sign in (2.1b), and does not reach (2.9) or (2.11)."


def grad_p(f: sp.Expr) -> sp.Expr:
    return grad(f, p)


# fmt: off
with Section(
    "§2 Effective Brownian dynamics",
    "When St and 1/Pe are equally small, the particle's velocity relaxes fast and can be eliminated. What is left is a "
    "Brownian motion in a slightly compressible flow. It is derived for a generic flow that may vary in time.",
) as section:
    advected = D(blank, t0) - dot(u0, grad_x(blank))
    along_p = dot(p, grad_x(blank))
    shear = Apply(along_p, u0)

    section.assume(
        "scaling", "Inertia and diffusion are taken equally weak, and the slip velocity is rescaled.",
        All(Eq(Pe, epsilon**-2), Eq(St, gamma * epsilon**2), Eq(P, gamma * epsilon * (V - u))),
        reason="It defines ε, γ and P.", near="2.1",
    )
    section.claim(
        "2.1a", "The position, in terms of P.",
        Eq(d(X), (u + P / (gamma * epsilon)) * dt),
        check=ito("1.4a"), uses=["scaling"],
    )
    relaxation = P / (gamma * epsilon**2) + gamma * epsilon * (1 - beta) * D_t(u)
    section.claim(
        "2.1b", "The equation for P, by Itô's formula.",
        Eq(d(P), -(relaxation - Apply(dot(P, grad(blank)), u)) * dt + sqrt(2) * d(W)),
        correction=Eq(d(P), -(relaxation + Apply(dot(P, grad(blank)), u)) * dt + sqrt(2) * d(W)),
        reaches=SIGN, check=ito("1.4a", "1.4b", at=on_the_path), uses=["material-derivative", "scaling"],
    )

    def backward_equation(bracket: sp.Expr) -> Eq:
        action = 1 / (gamma * epsilon) * along_p - dot(bracket, grad_p(blank)) + laplacian(blank, p)
        return Eq(D(g, t) - dot(u, grad_x(g)), Apply(action, g))

    relaxation = 1 / (gamma * epsilon**2) * p + gamma * epsilon * (1 - beta) * D_t(u)
    section.claim(
        "2.2", "The backward Kolmogorov equation of (2.1).",
        backward_equation(relaxation - Apply(along_p, u)),
        correction=backward_equation(relaxation + Apply(along_p, u)),
        reaches=INHERITED, inherits="2.1b",
        check=kolmogorov("2.1a", "2.1b", "2.3", at=on_the_path | {P: p}, time="remaining"),
        note="If the flow is not steady, t in u and in Dₜu is counted back from the final time.",
    )
    section.assume(
        "2.3", "Its solutions are expectations at time t, over the paths that start from X = x and P = p.",
        Eq(g, expectation(payoff)),
        reason="It defines g.",
    )
    section.assume(
        "fast-times", "Three times.",
        Scales(Eq(t0, t), Eq(t1, epsilon * t), Eq(t2, epsilon**2 * t)),
        reason="It defines them.", near="2.4",
    )
    section.assume(
        "fast-expansion", "The expansion in ε approximates the solution.",
        reason="The expansion is formal: no remainder is bounded. Its terms are taken smooth in p and, after the "
        "first, zero at p = 0.",
        formal=True, measured_by=["simulated-gap", "simulated-limit"], near="2.4",
    )
    section.assume(
        "2.4", "The ansatz, whose first term does not depend on p.",
        Eq(g, g0 + epsilon * g1 + epsilon**2 * g2 + epsilon**3 * g3 + epsilon**4 * g4 + dots),
        reason="It is an ansatz. The paper prints its first two terms, and uses all five.", uses=["fast-expansion"],
    )
    section.claim(
        "2.5a", "The terms of order 1/ε.",
        Eq(dot(p / gamma, grad_x(g0) - grad_p(g1)), 0),
        check=order(-1, epsilon, *EXPANDED),
    )
    section.claim(
        "2.5b", "The terms of order 1.",
        Eq(dot(p / gamma, grad_x(g1) - grad_p(g2)), Apply(advected, g0)),
        check=order(0, epsilon, *EXPANDED),
    )
    left = dot(p / gamma, grad_x(g2) - grad_p(g3))
    right = Apply(advected, g1) + D(g0, t1) - laplacian(g1, p)
    section.claim(
        "2.5c", "The terms of order ε.",
        Eq(left, right - dot(shear, grad_p(g1))),
        correction=Eq(left, right + dot(shear, grad_p(g1))),
        reaches=INHERITED, inherits="2.1b", check=order(1, epsilon, *EXPANDED),
    )
    left = dot(p / gamma, grad_x(g3) - grad_p(g4))
    right = Apply(advected, g2) + D(g1, t1) - laplacian(g2, p)
    slow = D(g0, t2) + gamma * (1 - beta) * dot(acceleration0, grad_x(g0))
    section.claim(
        "2.5d", "The terms of order ε², in the last of which g₁ has already been put.",
        Eq(left, right - dot(shear, grad_p(g2)) + slow),
        correction=Eq(left, right + dot(shear, grad_p(g2)) + slow),
        reaches=INHERITED, inherits="2.1b", check=order(2, epsilon, *EXPANDED), uses=["2.6a"],
    )
    section.claim(
        "2.6a", "The first two corrections.",
        All(Eq(g1, dot(p, grad_x(g0))), Eq(g2, Apply(along_p / 2, g1))),
        check=makes(["2.5a", "2.5b"], rewritten()), uses=["2.6b"],
    )
    section.claim(
        "2.6b", "On the fastest time, g₀ is advected.",
        Eq(D(g0, t0), dot(u0, grad_x(g0))),
        check=evaluated("2.5b", at={p: 0}),
    )
    left = 1 / gamma * (Apply(along_p, g0, 3) / 2 - dot(p, grad_p(g3)))
    section.claim(
        "2.7", "The equation for g₃.",
        Eq(left, D(g0, t1)),
        correction=Eq(left, D(g0, t1) + 2 * dot(shear, grad_x(g0))),
        reaches="With the right sign in (2.1b), two terms add where they had cancelled. They vanish at p = 0, so only "
        "g₃ changes.",
        inherits="2.1b", check=rewritten("2.5c"), uses=["2.6a", "2.6b"],
    )
    section.claim(
        "third-correction", "Its solution.",
        Eq(g3, Apply(along_p, g0, 3) / 6),
        correction=Eq(g3, Apply(along_p, g0, 3) / 6 - 2 * gamma * dot(shear, grad_x(g0))),
        reaches=INHERITED, inherits="2.1b", check=makes(["2.7"], rewritten()), uses=["2.8"], near="2.7",
    )
    section.claim(
        "2.8", "Nothing happens on the next time.",
        Eq(D(g0, t1), 0),
        check=evaluated("2.7", at={p: 0}),
    )
    section.claim(
        "2.9", "Inertial drift and diffusion appear together on the time after that.",
        Eq(D(g0, t2), -gamma * (1 - beta) * dot(acceleration0, grad_x(g0)) + laplacian(g0, position)),
        check=evaluated("2.5d", at={p: 0}), uses=["2.6a"],
    )
    section.claim(
        "2.10", "The three times, put back together.",
        Eq(D(envelope, t), dot(u - St * (1 - beta) * D_t(u), grad(envelope)) + 1 / Pe * laplacian(envelope)),
        check=recombined("fast-times", "2.6b", "2.8", "2.9", unknowns={envelope: g0}), uses=["scaling"],
    )
    section.claim(
        "2.11", "The Brownian motion that has this backward equation.",
        Eq(d(X), (u - St * (1 - beta) * D_t(u)) * dt + (2 / Pe) ** half * d(W)),
        check=diffusion_of("2.10", at=on_the_path),
    )
    section.claim(
        "passive-limit", "With no inertia, it is the passive motion (1.3).",
        Eq(d(X), u * dt + (2 / Pe) ** half * d(W)),
        conditions=[Tends(St, 0)], check=each_of(ito("2.11"), ito("1.3")), near="1.4",
    )
    section.claim(
        "slow-manifold", "With no diffusion, it is the first-order Eulerian approximation.",
        Eq(d(X), (u - St * (1 - beta) * D_t(u)) * dt),
        conditions=[Tends(Pe, oo)], check=ito("2.11"), near="2.11",
    )
    section.assume(
        "2.12", "The effective velocity is its drift.",
        Eq(u_e, u - St * (1 - beta) * D_t(u)),
        reason="It is a definition.",
    )
    section.claim(
        "incompressible", "The fluid's own velocity has no divergence.",
        Eq(div(u), 0),
        uses=["velocity"], near="2.12",
    )
    section.claim(
        "2.13", "Heavy particles gather where strain exceeds rotation, and light ones where it does not.",
        Eq(div(u_e), -St * (1 - beta) * (frobenius(strain) ** 2 - frobenius(rotation) ** 2)),
        uses=["2.12", "material-derivative", "incompressible"],
        note="S and Ω are the symmetric and antisymmetric parts of ∇u, and ‖·‖ is the Frobenius norm.",
    )
    section.claim(
        "isodense-drift", "To this order, inertia leaves isodense particles alone.",
        For(Eq(u_e, u), Eq(beta, 1)),
        uses=["2.12"], near="2.13",
    )
    section.claim(
        "isodense-remark", "For isodense particles, derivatives of g beyond the second appear at order St².",
        Eq(third_derivatives, St**2 / Pe**2),
        conditions=[Eq(beta, 1)], check=beyond_diffusion(third_derivatives), uses=["2.2", "scaling", "velocity"],
        note="Counted in powers of ε, that term is of order ε⁸. Those of order ε⁴ and ε⁶ have only two derivatives.",
        near="2.13",
    )
