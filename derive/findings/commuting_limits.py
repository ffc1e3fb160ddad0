"""The paper's two limits in the other order: homogenise the Langevin model, then expand its cell problems in St."""

import sympy as sp
from sympy import Eq, exp

from derive.calculus import (
    All, Apply, Field, GaussianAverage, Operator, Scales, Vector, big_o, blank, dot, dots, grad, laplacian, t, x, y,
)  # fmt: skip
from derive.kernel import Section
from derive.methods import averaged, makes, order, order_by_order, rewritten, solvability
from derive.paper.notation import (
    D_L, L0, D_t, Pe, St, average, beta, c_L, delta, density, direction, epsilon, g, gamma, grad_x, p, p1, p2, position,
    u, u_e, varphi_L,
)  # fmt: skip

w1, w2 = sp.symbols("w_1 w_2", real=True)
slip = Field("w", rank=1, value=Vector(w1, w2))
maxwellian = GaussianAverage(w1, w2, variance=1 / gamma)
generator = Operator("L", r"\mathcal{L} @1")
chi, xi = Field("chi", (x, y, p1, p2)), Field("xi", (x, y, p1, p2))
chi0, xi0, xi_L = Field("chi_0", (x, y)), Field("xi_0", (x, y)), Field("xi_L", (x, y), latex=r"\xi_{\mathrm{L}}")
chi1, chi2, xi1, xi2 = (Field(f"{name}_{n}", (x, y, w1, w2)) for name in ("chi", "xi") for n in (1, 2))
chi_bar, xi_bar = (Field(f"{name}bar_1", (x, y), latex=rf"\bar{{\{name}}}_1") for name in ("chi", "xi"))
c0, c1, D0, D1 = (Field(f"{name}_L{n}", latex=f"{name}_{n}") for name in "cD" for n in (0, 1))
e = direction

EXPANDED = ("langevin-cell", "langevin-second-cell", "slip", "cell-expansion")
ORDERS = ["leading-cells", "next-cells", "position-parts", "2.12", "scaling"]

# fmt: off
with Section(
    "Homogenising first",
    "The paper eliminates the velocity and then homogenises, and reports that the other order gives the same cell "
    "problem. Here is that other order, for a generic steady periodic flow. It needs no invariant density in position "
    "and velocity: the diffusivity is the constant for which a second cell problem can be solved.",
    novel=True,
) as section:
    section.assume(
        "langevin-generator", "The generator of the Langevin model, in position and scaled slip.",
        Eq(
            generator(blank),
            dot(u + p / (gamma * epsilon), grad_x(blank)) + laplacian(blank, p)
            - dot(p / (gamma * epsilon**2) + gamma * epsilon * (1 - beta) * D_t(u) + dot(p, grad_x(u)), grad(blank, p)),
        ),
        reason="It is a definition.",
    )
    growth = exp(delta * dot(e, position) + (delta * c_L + delta**2 * D_L) * t)
    section.assume(
        "long-wave", "A solution of (2.2) that varies slowly along e, and is otherwise periodic.",
        Eq(g, growth * (1 + delta * chi + delta**2 * xi + dots)),
        reason="It is an ansatz. Its rate of growth defines the drift and the diffusivity along e.",
        uses=["slow-expansion", "steady"],
    )
    relative = dot(e, u + p / (gamma * epsilon)) - c_L
    section.claim(
        "langevin-cell", "The terms of order δ are the Langevin model's cell problem.",
        Eq(generator(chi) + relative, 0),
        check=order(1, delta, "2.2", "long-wave"), uses=["langevin-generator"], near="3.11",
    )
    section.claim(
        "langevin-second-cell", "Those of order δ² determine the diffusivity.",
        Eq(generator(xi) + relative * chi, D_L),
        check=order(2, delta, "2.2", "long-wave"), uses=["langevin-generator"], near="3.11",
    )
    section.assume(
        "slip", "The slip V − u, whose thermal variance is 1/γ.",
        Scales(Eq(slip, p / (gamma * epsilon))),
        reason="It defines w.",
    )
    section.assume(
        "cell-expansion", "Both problems are expanded in St, with γ = St Pe fixed.",
        All(
            Eq(chi, chi0 + St * chi1 + St**2 * chi2 + dots), Eq(c_L, c0 + St * c1 + dots),
            Eq(xi, xi0 + St * xi1 + St**2 * xi2 + dots), Eq(D_L, D0 + St * D1 + dots),
        ),
        reason="It is a formal ansatz, whose terms grow no faster than powers of w. No remainder is bounded.",
        measured_by=["simulated-gap", "simulated-limit"], uses=["scaling"],
    )
    relaxation = laplacian(blank, slip) / gamma - dot(slip, grad(blank, slip))
    section.claim(
        "leading-order", "The terms of order 1.",
        All(
            Eq(Apply(relaxation, chi1) + dot(u + slip, grad_x(chi0) + e), c0),
            Eq(Apply(relaxation, xi1) + dot(u + slip, grad_x(xi0) + e * chi0), D0 + c0 * chi0),
        ),
        check=order(0, epsilon, *EXPANDED), near="3.11",
    )
    slope, second_slope = grad_x(chi0) + e, grad_x(xi0) + e * chi0
    section.claim(
        "leading-cells", "They can be solved only if their averages over the slip vanish.",
        All(Eq(dot(u, slope), c0), Eq(dot(u, second_slope), D0 + c0 * chi0)),
        check=averaged("leading-order", over=maxwellian), near="3.11",
    )
    section.claim(
        "slip-corrections", "Their solutions are then linear in the slip.",
        All(Eq(chi1, chi_bar + dot(slip, slope)), Eq(xi1, xi_bar + dot(slip, second_slope))),
        check=makes(["leading-order"], rewritten()), uses=["leading-cells"], near="3.11",
        also_true=[  # the parts that are free of the slip are arbitrary at this order
            Eq(unknown, multiple * free + dot(slip, gradient))
            for unknown, free, gradient in ((chi1, chi_bar, slope), (xi1, xi_bar, second_slope))
            for multiple in (-1, 0, 2)
        ],
    )
    inertia = (1 - beta) * D_t(u)
    section.claim(
        "next-cells", "Diffusion and inertia enter the solvability conditions of order St.",
        All(
            Eq(dot(u, grad_x(chi_bar)) + laplacian(chi0) / gamma - dot(inertia, slope), c1),
            Eq(
                dot(u, grad_x(xi_bar) + e * chi_bar) + (laplacian(xi0) + dot(e, grad_x(chi0) + slope)) / gamma
                - dot(inertia, second_slope),
                D1 + c0 * chi_bar + c1 * chi0,
            ),
        ),
        check=solvability(2, epsilon, *EXPANDED, over=maxwellian), uses=["slip-corrections"], near="3.11",
    )
    section.assume(
        "position-parts", "The two correctors, averaged over the slip, to this order.",
        All(Eq(varphi_L, chi0 + St * chi_bar), Eq(xi_L, xi0 + St * xi_bar)),
        reason="It is a definition.",
    )
    relative = dot(e, u_e) - c_L
    section.claim(
        "commuted-cell", "Put back together, the first problem is the cell problem of the effective Brownian motion.",
        Eq(L0(varphi_L) + relative, big_o(St**2)),
        also_true=[Eq(L0(varphi_L) + relative, big_o(St**-2))],  # a far larger remainder
        check=order_by_order(epsilon, "cell-expansion"), uses=[*ORDERS, "3.3c"], near="3.11",
    )
    source = (dot(e, e) + 2 * dot(e, grad_x(varphi_L))) / Pe + relative * varphi_L
    section.claim(
        "commuted-second-cell", "The second has the integrand of (3.10) for its source.",
        Eq(D_L, L0(xi_L) + source + big_o(St**2)),
        also_true=[  # far larger remainders
            Eq(D_L, L0(xi_L) + source + big_o(St**-2)), Eq(D_L, L0(xi_L) + source.xreplace({Pe: St}) + big_o(Pe**2)),
        ],
        check=order_by_order(epsilon, "cell-expansion"), uses=[*ORDERS, "3.3c"], near="3.11",
    )
    section.claim(
        "commuted-diffusivity", "Weighted by φ† and averaged, it gives the diffusivity.",
        Eq(D_L, average(density * source) + big_o(St**2)),
        check=averaged("commuted-second-cell", over=average, weight=density), uses=["3.4", "normalisation"],
        near="3.11",
    )
