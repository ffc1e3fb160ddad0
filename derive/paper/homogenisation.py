"""§3: the long-time motion, by periodic homogenisation."""

import sympy as sp
from sympy import Eq

from derive.calculus import All, Apply, Chain, D, For, Operator, blank, div, dot, grad, laplacian, outer
from derive.kernel import Section
from derive.paper.checks import homogenisation as check
from derive.paper.checks.homogenisation import L0, L0_adjoint, L1, L2, envelope, g, g0, g1, g2, slow, t1, t2
from derive.paper.notation import (
    D_e, Pe, St, acceleration, average, beta, corrector, delta, density, dots, drift, grad_x, position, t, u, u_e, unit,
)  # fmt: skip

grad_outer = Operator("grad_outer", r"\nabla_{\boldsymbol{x}} \otimes @1", grad(blank).operator.rule)


def grad_X(f: sp.Expr) -> sp.Expr:
    return grad(f, slow)


# fmt: off
with Section(
    "§3 Periodic homogenisation",
    "Seen from many cells away, the effective Brownian motion is a plain drift and diffusion. Their coefficients come "
    "from two problems on a single cell: one for the density φ† that the particles settle into, and one for a "
    "corrector φ. This section is checked for a generic periodic effective velocity.",
) as section:
    section.claim(
        "3.1", "The backward equation, in terms of the effective velocity.",
        Eq(D(g, t), dot(u_e, grad(g)) + 1 / Pe * laplacian(g)),
        check=check.backward_equation, uses=["2.10", "2.12"],
    )
    section.claim(
        "steady-velocity", "In a steady flow, the fluid's acceleration is u·∇u.",
        Eq(u_e, u - St * (1 - beta) * acceleration),
        conditions=["ψ does not depend on time"],
        check=check.steady_velocity, uses=["2.12", "material-derivative", "velocity"], near="3.1",
    )
    section.assume(
        "slow-variables", "Lengths and times on the scale of many cells.",
        All(Eq(slow, delta * position), Eq(t1, delta * t), Eq(t2, delta**2 * t)),
        reason="It defines them.", near="3.2",
    )
    section.assume(
        "slow-expansion", "Over many cells, the two-scale expansion in δ approximates the solution.",
        reason="The expansion is formal: no remainder is bounded.", near="3.2",
    )
    section.assume(
        "3.2", "The ansatz, whose corrections are periodic in x.",
        Eq(g, g0 + delta * g1 + delta**2 * g2 + dots),
        reason="It is an ansatz. The + before the dots is ours: the paper leaves it out.",
        uses=["slow-variables", "slow-expansion"],
    )
    section.claim(
        "3.3a", "The terms of order δ.",
        Eq(D(g0, t1), L1(g0) + L0(g1)),
        check=check.hierarchy_at(1), uses=["3.2", "3.3c"],
    )
    section.claim(
        "3.3b", "The terms of order δ².",
        Eq(D(g0, t2), L0(g2) + L1(g1) + L2(g0)),
        correction=Eq(D(g0, t2) + D(g1, t1), L0(g2) + L1(g1) + L2(g0)),
        reaches="Nothing: the missing term is the source of −c ⊗ φ in (3.10), which has it.",
        check=check.hierarchy_at(2), uses=["3.2", "3.3c"],
    )
    section.claim(
        "3.3c", "The three parts of the generator.",
        All(
            Eq(L0(blank), dot(u_e, grad_x(blank)) + 1 / Pe * laplacian(blank, position)),
            Eq(L1(blank), dot(u_e, grad_X(blank)) + 2 / Pe * div(grad_x(blank), slow)),
            Eq(L2(blank), 1 / Pe * laplacian(blank, slow)),
        ),
        check=check.operators, uses=["3.1", "slow-variables"],
    )
    section.claim(
        "3.4", "The invariant density is annihilated by the adjoint.",
        Chain(L0_adjoint(density), -dot(u_e, grad_x(density)) + 1 / Pe * laplacian(density, position), 0),
        correction=Chain(L0_adjoint(density), -div(u_e * density, position) + 1 / Pe * laplacian(density, position), 0),
        reaches="Nothing: §4 uses the right adjoint. The printed one would make φ† constant, and inertia idle.",
        check=check.adjoint, uses=["3.3c"],
    )
    section.assume(
        "normalisation", "Its average over a period is 1.",
        Eq(average(density), 1),
        reason="It fixes the scale of φ†.", near="3.4",
    )
    section.claim(
        "3.5", "Weighted by φ† and averaged, the first order is a steady drift.",
        Eq(D(g0, t1), dot(drift, grad_X(g0))),
        check=check.first_average, uses=["3.3a", "3.4", "normalisation", "3.6"],
    )
    section.assume(
        "3.6", "The drift is the mean velocity of the particles.",
        Eq(drift, average(density * u_e)),
        reason="It is a definition.",
    )
    section.claim(
        "3.7", "What remains of the first order.",
        Eq(L0(g1) + dot(u_e - drift, grad_X(g0)), 0),
        check=check.remainder, uses=["3.3a", "3.5"],
    )
    section.assume(
        "corrector", "The first correction is linear in the slow gradient.",
        Eq(g1, dot(corrector, grad_X(g0))),
        reason="It defines φ.", near="3.8",
    )
    section.claim(
        "3.8", "The cell problem.",
        Eq(L0(corrector) + u_e - drift, 0),
        conditions=["φ is periodic"], check=check.cell_problem, uses=["3.7", "corrector"],
    )
    section.claim(
        "3.9", "Weighted and averaged, the second order is a diffusion.",
        Eq(D(g0, t2), Apply(div(dot(D_e, grad_X(blank)), slow), g0)),
        check=check.second_average, uses=["3.10"],
    )
    section.claim(
        "3.10", "The effective diffusivity tensor.",
        Eq(D_e, average(density * (1 / Pe * (unit + 2 * grad_outer(corrector)) + outer(u_e - drift, corrector)))),
        conditions=["only its symmetric part enters (3.9), and so only that is determined"],
        check=check.tensor, uses=["3.3b", "3.5", "3.8"],
    )
    section.claim(
        "3.11", "The two times, put back together.",
        Eq(D(envelope, t), dot(drift, grad(envelope)) + Apply(div(dot(D_e, grad(blank))), envelope)),
        check=check.reconstituted, uses=["3.5", "3.9"],
    )
    section.claim(
        "passive-density", "With no inertia, the particles spread evenly.",
        For(Eq(density, 1), Eq(St, 0)),
        check=check.passive_density, uses=["3.4", "normalisation", "steady-velocity"], near="3.11",
    )
    section.assume(
        "limits-commute", "Eliminating the velocity and homogenising may be done in either order.",
        reason="The authors report that they checked it, and print no argument. The Langevin simulations test its "
        "consequence.",
        near="3.11",
    )
