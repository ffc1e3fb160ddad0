"""§2: from the Langevin model to an effective Brownian motion."""

import sympy as sp
from sympy import Eq, sqrt

from derive.calculus import All, Apply, D, Field, For, Operator, blank, div, dot, grad, laplacian
from derive.kernel import Section
from derive.paper.checks import effective_brownian as check
from derive.paper.checks import isodense
from derive.paper.checks.effective_brownian import frobenius, g, g0, g1, g2, g3, g4, p, rotation, strain, t0, t1, t2
from derive.paper.notation import (
    D_t, P, Pe, St, V, W, X, beta, d, dots, dt, epsilon, gamma, grad_x, half, position, t, u, u_e,
)  # fmt: skip

expectation = Field(
    "expectation",
    latex=r"\mathbb{E}\left[f(\boldsymbol{X}(t), \boldsymbol{P}(t)) \mid "
    r"\boldsymbol{X}(0) = \boldsymbol{x}, \boldsymbol{P}(0) = \boldsymbol{p}\right]",
)
differential_order = Operator("order", r"\text{order in derivatives of the term in } #1")

BACKWARD_TIME = "a steady flow, or else t counted backward from the final time in the arguments of u and Dₜu"
SIGN = "The same sign in (2.2), (2.5c), (2.5d), (2.7) and g₃. It drops out of (2.9), so (2.11) is unharmed."
INHERITED = "It inherits the sign in (2.1b), and does not reach (2.9) or (2.11)."


def grad_p(f: sp.Expr) -> sp.Expr:
    return grad(f, p)


# fmt: off
with Section(
    "§2 Effective Brownian dynamics",
    "When St and 1/Pe are equally small, the particle's velocity relaxes fast and can be eliminated. What is left is a "
    "Brownian motion in a slightly compressible flow. All of this section is checked for a generic incompressible flow "
    "that may vary in time.",
) as section:
    advected = D(blank, t0) - dot(u, grad_x(blank))
    along_p = dot(p, grad_x(blank))
    shear = Apply(along_p, u)

    section.assume(
        "scaling", "Inertia and diffusion are taken equally weak, and the slip velocity is rescaled.",
        All(Eq(Pe, epsilon**-2), Eq(St, gamma * epsilon**2), Eq(P, gamma * epsilon * (V - u))),
        reason="It defines ε, γ and P.", near="2.1",
    )
    model = ["1.4a", "1.4b", "material-derivative", "velocity", "scaling"]
    section.claim(
        "2.1a", "The position, in terms of P.",
        Eq(d(X), (u + P / (gamma * epsilon)) * dt),
        check=check.position_equation, uses=["1.4a", "scaling"],
    )
    relaxation = P / (gamma * epsilon**2) + gamma * epsilon * (1 - beta) * D_t(u)
    section.claim(
        "2.1b", "The equation for P, by Itô's formula.",
        Eq(d(P), -(relaxation - Apply(dot(P, grad(blank)), u)) * dt + sqrt(2) * d(W)),
        correction=Eq(d(P), -(relaxation + Apply(dot(P, grad(blank)), u)) * dt + sqrt(2) * d(W)),
        reaches=SIGN, check=check.slip_equation, uses=model,
    )

    def backward_equation(bracket: sp.Expr) -> Eq:
        action = 1 / (gamma * epsilon) * along_p - dot(bracket, grad_p(blank)) + laplacian(blank, p)
        return Eq(D(g, t) - dot(u, grad_x(g)), Apply(action, g))

    relaxation = 1 / (gamma * epsilon**2) * p + gamma * epsilon * (1 - beta) * D_t(u)
    section.claim(
        "2.2", "The backward Kolmogorov equation of (2.1).",
        backward_equation(relaxation - shear),
        correction=backward_equation(relaxation + shear),
        conditions=[BACKWARD_TIME], reaches=INHERITED, check=check.backward_equation, uses=["2.1a", "2.1b", "2.3"],
    )
    section.assume(
        "2.3", "Its solutions are expectations over paths.",
        Eq(g, expectation),
        reason="It defines g.",
    )
    section.assume(
        "fast-expansion", "The expansion in ε, with times tₙ = εⁿt, approximates the solution.",
        reason="The expansion is formal: no remainder is bounded. Its terms are taken polynomial in p and, after the "
        "first, zero at p = 0.",
        near="2.4",
    )
    section.assume(
        "2.4", "The ansatz, whose first term does not depend on p.",
        Eq(g, g0 + epsilon * g1 + dots),
        reason="It is an ansatz.", uses=["fast-expansion"],
    )
    section.claim(
        "2.5a", "The terms of order 1/ε.",
        Eq(dot(p / gamma, grad_x(g0) - grad_p(g1)), 0),
        check=check.hierarchy_at(-1), uses=["2.2", "2.4"],
    )
    section.claim(
        "2.5b", "The terms of order 1.",
        Eq(dot(p / gamma, grad_x(g1) - grad_p(g2)), Apply(advected, g0)),
        check=check.hierarchy_at(0), uses=["2.2", "2.4"],
    )
    left = dot(p / gamma, grad_x(g2) - grad_p(g3))
    right = Apply(advected, g1) + D(g0, t1) - laplacian(g1, p)
    section.claim(
        "2.5c", "The terms of order ε.",
        Eq(left, right - dot(shear, grad_p(g1))),
        correction=Eq(left, right + dot(shear, grad_p(g1))),
        reaches=INHERITED, check=check.hierarchy_at(1), uses=["2.2", "2.4"],
    )
    left = dot(p / gamma, grad_x(g3) - grad_p(g4))
    right = Apply(advected, g2) + D(g1, t1) - laplacian(g2, p)
    slow = D(g0, t2) + gamma * (1 - beta) * dot(D_t(u), grad_x(g0))
    section.claim(
        "2.5d", "The terms of order ε², in the last of which (2.5a) has already been used.",
        Eq(left, right - dot(shear, grad_p(g2)) + slow),
        correction=Eq(left, right + dot(shear, grad_p(g2)) + slow),
        reaches=INHERITED, check=check.hierarchy_at_second_order, uses=["2.5a"],
    )
    section.claim(
        "2.6a", "The first two corrections.",
        All(Eq(g1, dot(p, grad_x(g0))), Eq(g2, Apply(along_p / 2, g1))),
        check=check.first_corrections, uses=["2.5a", "2.5b"],
    )
    section.claim(
        "2.6b", "On the fastest time, g₀ is advected.",
        Eq(D(g0, t0), dot(u, grad_x(g0))),
        check=check.solvable_at(0), uses=["2.5b"],
    )
    left = 1 / gamma * (Apply(along_p, g0, 3) / 2 - dot(p, grad_p(g3)))
    section.claim(
        "2.7", "The equation for g₃.",
        Eq(left, D(g0, t1)),
        correction=Eq(left, D(g0, t1) + 2 * dot(shear, grad_x(g0))),
        reaches="With the right sign in (2.1b), two terms add where they had cancelled. They vanish at p = 0, so only "
        "g₃ changes.",
        check=check.third_order_equation, uses=["2.5c", "2.6a", "2.6b"],
    )
    section.claim(
        "third-correction", "Its solution.",
        Eq(g3, Apply(along_p, g0, 3) / 6),
        correction=Eq(g3, Apply(along_p, g0, 3) / 6 - 2 * gamma * dot(shear, grad_x(g0))),
        reaches=INHERITED, check=check.third_correction, uses=["2.7"], near="2.7",
    )
    section.claim(
        "2.8", "Nothing happens on the next time.",
        Eq(D(g0, t1), 0),
        check=check.solvable_at(1), uses=["2.7"],
    )
    section.claim(
        "2.9", "Inertial drift and diffusion appear together on the time after that.",
        Eq(D(g0, t2), -gamma * (1 - beta) * dot(D_t(u), grad_x(g0)) + laplacian(g0, position)),
        check=check.solvable_at(2), uses=["2.5d", "2.6a", "2.6b", "2.8"],
    )
    section.claim(
        "2.10", "The three times, put back together.",
        Eq(D(g0, t), dot(u - St * (1 - beta) * D_t(u), grad(g0)) + 1 / Pe * laplacian(g0)),
        check=check.reconstituted, uses=["2.6b", "2.8", "2.9"],
    )
    section.claim(
        "2.11", "The Brownian motion that has this backward equation.",
        Eq(d(X), (u - St * (1 - beta) * D_t(u)) * dt + (2 / Pe) ** half * d(W)),
        check=check.effective_dynamics, uses=["2.10"],
    )
    section.claim(
        "passive-limit", "With no inertia, it is the passive motion (1.3).",
        For(Eq(d(X), u * dt + (2 / Pe) ** half * d(W)), Eq(St, 0)),
        check=check.passive_limit, uses=["2.11", "1.3"], near="1.4",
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
        conditions=["‖·‖ is the Frobenius norm"],
        check=check.compression, uses=["2.12", "material-derivative", "velocity"],
    )
    section.claim(
        "isodense-drift", "To this order, inertia leaves isodense particles alone.",
        For(Eq(u_e, u), Eq(beta, 1)),
        check=check.isodense_drift, uses=["2.12"], near="2.13",
    )
    section.claim(
        "isodense-remark",
        "For isodense particles the expansion has further terms from order St² on. The remark is that these already "
        "hold derivatives of g beyond the second.",
        differential_order(epsilon**4) > 2,
        correction=All(
            Eq(differential_order(epsilon**4), 2),
            Eq(differential_order(epsilon**6), 2),
            Eq(differential_order(epsilon**8), 3),
        ),
        conditions=["β = 1", "St = γε², so that order St² is order ε⁴"],
        reaches="Nothing: it is a remark. The non-diffusive terms are real, and first appear at order St²/Pe².",
        check=isodense.derivative_orders, uses=["2.2", "2.4"], near="2.13",
    )
