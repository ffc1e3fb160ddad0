"""§3: the long-time motion, by periodic homogenisation."""

import sympy as sp
from sympy import Eq, Gt, Lt

from derive.calculus import (
    All, Apply, Chain, D, Field, Operator, Scales, Vector, big_o, blank, div, dot, dots, grad, laplacian, outer,
    t, x, y,
)  # fmt: skip
from derive.kernel import Section
from derive.methods import adjoint, averaged, makes, matching, operator_orders, order, recombined, rewritten
from derive.paper.notation import (
    L0, D_e, L0_adjoint, Pe, St, acceleration, average, beta, corrector, delta, density, drift, epsilon, g_e, grad_x,
    c_L, D_L, direction, position, u, u_e, unit, varphi_L,
)  # fmt: skip
from derive.paper.s3_homogenisation_checks import same_cell_problem

X1, X2, t1, t2 = SLOW = sp.symbols("X_1 X_2 t_1 t_2", real=True)
slow = Field("X", rank=1, value=Vector(X1, X2))
g0 = Field("G_0", SLOW, latex="g_0")
g1, g2 = (Field(f"G_{n}", (x, y, *SLOW), latex=f"g_{n}") for n in (1, 2))
envelope = Field("G", (x, y, t), latex="g_0")
L1, L2 = (Operator(f"L_{n}", rf"\mathcal{{L}}_{n} @1") for n in (1, 2))
grad_outer = Operator("grad", r"\nabla_{\boldsymbol{x}} \otimes @1", grad(blank).operator.rule)

EXPANDED = ("3.1", "slow-variables", "3.2")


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
        Eq(D(g_e, t), dot(u_e, grad(g_e)) + 1 / Pe * laplacian(g_e)),
        uses=["2.10", "2.12"],
    )
    section.claim(
        "steady-velocity", "In a steady flow, the fluid's acceleration is u·∇u.",
        Eq(u_e, u - St * (1 - beta) * acceleration),
        uses=["2.12", "material-derivative", "velocity"], near="3.1",
    )
    section.claim(
        "steady", "The flow is steady, and so is the effective velocity.",
        All(Eq(D(u, t), 0), Eq(D(u_e, t), 0)),
        uses=["steady-velocity", "velocity"], near="3.1",
    )
    section.assume(
        "slow-variables", "Lengths and times on the scale of many cells.",
        Scales(Eq(slow, delta * position), Eq(t1, delta * t), Eq(t2, delta**2 * t)),
        reason="It defines them.", near="3.2",
    )
    section.assume(
        "slow-expansion", "Over many cells, the two-scale expansion in δ approximates the solution.",
        reason="The expansion is formal: no remainder is bounded.",
        formal=True, measured_by=["simulated-passive", "simulated-heavy", "simulated-light"], near="3.2",
    )
    section.assume(
        "3.2", "The ansatz, whose corrections are periodic in x.",
        Eq(g_e, g0 + delta * g1 + delta**2 * g2 + dots),
        reason="It is an ansatz. The + before the dots is ours: the paper leaves it out.",
        uses=["slow-variables", "slow-expansion", "steady"],
    )
    section.claim(
        "3.3a", "The terms of order δ.",
        Eq(D(g0, t1), L1(g0) + L0(g1)),
        check=order(1, delta, *EXPANDED), uses=["3.3c"],
    )
    section.claim(
        "3.3b", "The terms of order δ².",
        Eq(D(g0, t2), L0(g2) + L1(g1) + L2(g0)),
        correction=Eq(D(g0, t2) + D(g1, t1), L0(g2) + L1(g1) + L2(g0)),
        reaches="Nothing: the missing term is the source of −c ⊗ φ in (3.10), which has it.",
        check=order(2, delta, *EXPANDED), uses=["3.3c"],
    )
    section.claim(
        "3.3c", "The three parts of the generator.",
        All(
            Eq(L0(blank), dot(u_e, grad_x(blank)) + 1 / Pe * laplacian(blank, position)),
            Eq(L1(blank), dot(u_e, grad_X(blank)) + 2 / Pe * div(grad_x(blank), slow)),
            Eq(L2(blank), 1 / Pe * laplacian(blank, slow)),
        ),
        check=operator_orders(delta, "3.1", "slow-variables", unknown=g_e, parts={L0: 0, L1: 1, L2: 2}),
    )
    section.assume(
        "invariant-density", "The invariant density is the periodic function that the adjoint of L₀ annihilates.",
        Eq(L0_adjoint(density), 0),
        reason="It defines φ†, up to a factor.", near="3.4",
    )
    section.claim(
        "3.4", "The same, written out.",
        Chain(L0_adjoint(density), -dot(u_e, grad_x(density)) + 1 / Pe * laplacian(density, position), 0),
        correction=Chain(L0_adjoint(density), -div(u_e * density, position) + 1 / Pe * laplacian(density, position), 0),
        reaches="Nothing: §4 uses the right adjoint. The printed one would make φ† constant, and inertia idle.",
        check=adjoint(L0_adjoint, L0, "3.3c", "invariant-density", over=average),
    )
    section.assume(
        "normalisation", "Its average over a period is 1.",
        Eq(average(density), 1),
        reason="It fixes the scale of φ†.", near="3.4",
    )
    section.claim(
        "3.5", "Weighted by φ† and averaged, the first order is a steady drift.",
        Eq(D(g0, t1), dot(drift, grad_X(g0))),
        check=averaged("3.3a", over=average, weight=density), uses=["3.4", "normalisation", "3.6"],
    )
    section.assume(
        "3.6", "The drift is the mean velocity of the particles.",
        Eq(drift, average(density * u_e)),
        reason="It is a definition.",
    )
    section.claim(
        "3.7", "What remains of the first order.",
        Eq(L0(g1) + dot(u_e - drift, grad_X(g0)), 0),
        check=rewritten("3.3a"), uses=["3.5"],
    )
    section.assume(
        "corrector", "The first correction is linear in the slow gradient.",
        Eq(g1, dot(corrector, grad_X(g0))),
        reason="It defines φ, which is periodic. A term that does not depend on x is left to g₀.", near="3.8",
    )
    section.claim(
        "3.8", "The cell problem, since the slow gradient is arbitrary.",
        Eq(L0(corrector) + u_e - drift, 0),
        check=matching("3.7", of=grad_X(g0)), uses=["corrector"],
    )
    spreading = Eq(D(g0, t2), Apply(div(dot(D_e, grad_X(blank)), slow), g0))
    second_average, needs = averaged("3.3b", over=average, weight=density), ["3.4", "normalisation", "3.5", "corrector"]
    section.claim(
        "3.9", "Weighted and averaged, the second order is a diffusion.",
        spreading,
        check=second_average, uses=["3.10", *needs],
    )
    section.claim(
        "3.10", "The effective diffusivity tensor.",
        Eq(D_e, average(density * (1 / Pe * (unit + 2 * grad_outer(corrector)) + outer(u_e - drift, corrector)))),
        check=makes(spreading, second_average), uses=needs,
        note="Only its symmetric part enters (3.9), and so only that is determined.",
    )
    section.claim(
        "3.11", "The two times, put back together.",
        Eq(D(envelope, t), dot(drift, grad(envelope)) + Apply(div(dot(D_e, grad(blank))), envelope)),
        check=recombined("slow-variables", "3.5", "3.9", unknowns={envelope: g0}),
    )
    section.claim(
        "passive-density", "With no inertia uₑ has no divergence, and the particles spread evenly.",
        Eq(density, 1),
        conditions=[Eq(div(u_e), 0)], near="3.11",
        check=makes(["invariant-density", "normalisation"], adjoint(L0_adjoint, L0, "3.3c", over=average)),
    )
    relative = dot(direction, u_e) - c_L
    diffusive = (dot(direction, direction) + 2 * dot(direction, grad_x(varphi_L))) / Pe
    section.claim(
        "limits-commute", "Homogenising the Langevin model first gives (3.8) and (3.10) too, along any direction e.",
        All(
            Eq(L0(varphi_L) + relative, big_o(St**2)),
            Eq(D_L, average(density * (diffusive + relative * varphi_L)) + big_o(St**2)),
        ),
        check=same_cell_problem, uses=["3.8", "3.10", "commuted-cell", "commuted-diffusivity"], near="3.11",
        note="The authors report this with no argument. Ours is under “Homogenising first”.",
    )
    section.claim(
        "large-peclet", "The regime that earlier work on that route leaves out is this paper's.",
        Lt(Pe, 1),
        correction=Gt(Pe, 1),
        reaches="Nothing: the text has “small” in one place where it means large.",
        conditions=[Lt(epsilon, 1)], check=rewritten("scaling"), near="3.11",
    )
