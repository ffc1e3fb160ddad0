"""Gravity, which the paper leaves out: the effective velocity, the mean settling speed, and the dispersion along it."""

import sympy as sp
from sympy import Eq, Integral, cos, pi, sqrt

from derive.calculus import (
    All, Apply, At, Average, D, Field, GaussianAverage, Scales, Vector, blank, d, d_by_d, density_of, div, dot, dots,
    dt, expectation, grad, laplacian, norm, t, x, y,
)  # fmt: skip
from derive.kernel import Section, solves
from derive.methods import (
    averaged, averages, by_differentiation, by_parts, diffusion_of, ito, kolmogorov, order, recombined,
    round_streamlines, solvability,
)  # fmt: skip
from derive.paper.notation import (
    D_t, Pe, St, V, W, X, Z, a, acceleration, alpha, average, b, beta, c, density_0, epsilon, gamma, grad_x,
    inner_level, level, on_the_path, over_inside, position, psi, u,
)  # fmt: skip

speed = sp.Symbol("W_s", real=True)
terminal = Field("terminal", rank=1, latex=r"\boldsymbol{W}_{\mathrm{s}}")
u_s = Field("u_s", (x, y), rank=1, latex=r"\boldsymbol{u}_{\mathrm{s}}")
fall = Field("v_s", latex=r"v_{\mathrm{s}}")
D_along = Field("D_along", latex=r"\overline{D}_{\parallel}")
holding = Field("T", (alpha,))

q1, q2, t0, t1 = sp.symbols("q_1 q_2 t_0 t_1", real=True)
Q, slip = Field("Q", rank=1), Field("q", rank=1, value=Vector(q1, q2))
maxwellian = GaussianAverage(q1, q2, variance=1 / gamma)
h, envelope = Field("h", (x, y, q1, q2, t)), Field("h_e", (x, y, t), latex="h_0")
h0 = Field("h_0", (x, y, t0, t1))
h1, h2 = (Field(f"h_{n}", (x, y, q1, q2, t0, t1)) for n in (1, 2))
payoff = Field("f_s", (x, y, q1, q2), latex=r"f(\boldsymbol{X}, \boldsymbol{Q})")

rho, chi = Field("rho_s", (x, y), latex=r"\rho"), Field("chi_s", (x, y), latex=r"\chi")
flux = Field("J", (y,))
along_x = Average(x, name="along_x", template=r"\left\langle #1 \right\rangle_{x}")
theta, theta0, theta1 = (Field(f"vartheta{n}", (x, y), latex=rf"\vartheta{n}") for n in ("", "_0", "_1"))
profile, mass = Field("vartheta_psi", (level,), latex=r"\vartheta_0"), Field("M", (level,))
D_vortices = Field("D_vortices", latex=r"\overline{D}_{\text{vortices}}")

EXPANDED = ("settling-backward", "settling-times", "settling-expansion")

# fmt: off
with Section(
    "Settling",
    "Real particles feel gravity. It is added to the Langevin model, and the paper's steps are repeated: the velocity "
    "is eliminated for a generic steady flow, and the rest is for weak settling along an axis of sin x sin y.",
    novel=True,
) as section:
    noise = sqrt(2 / Pe) * d(W)
    section.assume(
        "settling-model", "Gravity and buoyancy add the terminal velocity in still fluid to (1.4b). Q is the slip.",
        All(Eq(St * d(V), (u + terminal - V) * dt + St * beta * D_t(u) * dt + noise), Eq(Q, V - u - terminal)),
        reason="It is the model of a settling particle.", near="1.4",
    )
    force = Q / St + (1 - beta) * acceleration + dot(terminal + Q, grad(u))
    section.claim(
        "settling-slip", "The model in terms of the slip. A falling particle meets a fluid velocity that changes.",
        All(Eq(d(X), (u + terminal + Q) * dt), Eq(d(Q), -force * dt + noise / St)),
        check=ito("1.4a", "settling-model", at=on_the_path), uses=["material-derivative", "steady"], near="2.1",
    )
    section.assume(
        "settling-expectation", "An expectation over the paths that start from X = x and Q = q.",
        Eq(h, expectation(payoff)),
        reason="It defines h.",
    )
    carried = dot(u + terminal + slip, grad_x(blank))
    generator = carried - dot(force.xreplace({Q: slip}), grad(blank, slip)) + laplacian(blank, slip) / (Pe * St**2)
    section.claim(
        "settling-backward", "Its backward equation.",
        Eq(D(h, t), Apply(generator, h)),
        check=kolmogorov("settling-slip", "settling-expectation", at=on_the_path | {Q: slip}, time="remaining"),
        near="2.2",
    )
    section.assume(
        "settling-times", "Two times.",
        Scales(Eq(t0, t), Eq(t1, gamma * epsilon**2 * t)),
        reason="It defines them.",
    )
    section.assume(
        "settling-expansion", "An expansion in St at fixed γ = St Pe, whose first term does not depend on the slip.",
        Eq(h, h0 + St * h1 + St**2 * h2 + dots),
        reason="It is a formal ansatz, whose terms grow no faster than powers of q. No remainder is bounded.",
        formal=True, measured_by=["settling-velocity-solved", "settling-velocity-simulated"], uses=["scaling"],
    )
    relaxation = laplacian(blank, slip) / gamma - dot(slip, grad(blank, slip))
    section.claim(
        "settling-leading", "The terms of order 1.",
        Eq(D(h0, t0), Apply(carried, h0) + Apply(relaxation, h1)),
        check=order(0, epsilon, *EXPANDED), near="2.5",
    )
    section.claim(
        "settling-advection", "Their average over the thermal slip is advection by the fluid and by gravity.",
        Eq(D(h0, t0), dot(u + terminal, grad_x(h0))),
        check=averaged("settling-leading", over=maxwellian), near="2.6",
    )
    section.claim(
        "settling-correction", "The first correction is then linear in the slip.",
        Eq(h1, dot(slip, grad_x(h0))),
        check=solves("settling-leading"), uses=["settling-advection"], near="2.6",
    )
    inertia = (1 - beta) * acceleration + dot(terminal, grad(u))
    section.claim(
        "settling-slow", "The terms of order St can be solved only if their average vanishes.",
        Eq(D(h0, t1), laplacian(h0, position) / gamma - dot(inertia, grad_x(h0))),
        check=solvability(2, epsilon, *EXPANDED, over=maxwellian), uses=["settling-correction", "steady"], near="2.9",
    )
    effective = u + terminal - St * (1 - beta) * acceleration - St * dot(terminal, grad(u))
    section.claim(
        "settling-recombined", "The two times, put back together.",
        Eq(D(envelope, t), dot(effective, grad(envelope)) + laplacian(envelope) / Pe),
        check=recombined("settling-times", "settling-advection", "settling-slow", unknowns={envelope: h0}),
        uses=["scaling", "steady"], near="2.10",
    )
    section.claim(
        "settling-velocity", "The effective Brownian motion with gravity. The last term of its drift is new.",
        Eq(d(X), effective * dt + noise),
        check=diffusion_of("settling-recombined", at=on_the_path), near="2.11",
    )

    section.assume(
        "settling-cellular", "From here on, gravity points along −y in sin x sin y. ρ is the steady density.",
        All(Eq(u_s, effective), Eq(terminal, Vector(0, -speed)), Eq(rho, density_of(X))),
        reason="It defines the case, and its names.",
    )
    current = rho * u_s - grad(rho) / Pe
    section.claim(
        "settling-current", "The current of particles has no divergence.",
        Eq(div(current), 0),
        check=kolmogorov("settling-velocity", "settling-cellular", at=on_the_path), near="3.4",
    )
    section.assume(
        "settling-flux", "With a mean density of 1, the mean settling speed is the flux down through a level line.",
        All(Eq(flux(y), -along_x(dot(Vector(0, 1), current))), Eq(fall, flux(0))),
        reason="It is a definition.",
    )
    section.claim(
        "settling-any-line", "The flux is the same through every such line.",
        Eq(D(flux(y), y), 0),
        check=averaged("settling-current", over=along_x), uses=["settling-flux"], near="3.6",
    )
    on_the_edge = At(rho, [y], [0]), At(D(rho, y), [y], [0])
    section.claim(
        "settling-edge", "On the line y = 0, which bounds the vortices, the fluid carries nothing across.",
        Eq(fall, along_x(speed * (1 + St * cos(x)) * on_the_edge[0] + on_the_edge[1] / Pe)),
        uses=["settling-flux", "settling-cellular", "4.1"], near="3.6",
    )
    section.assume(
        "weak-settling", "As Pe → ∞ at fixed α and W √Pe, the density on that line is the paper's, and is level.",
        All(Eq(on_the_edge[0], density_0(0)), Eq(on_the_edge[1], 0)),
        reason="Settling moves the streamlines only by the width of the boundary layer, across which the density is "
        "constant at leading order. No remainder is bounded.",
        formal=True, measured_by=["settling-speed-solved", "settling-speed-simulated"],
    )
    section.claim(
        "settling-speed", "So heavy particles fall faster by the very factor by which they spread faster.",
        Eq(fall, speed / Z(alpha)),
        check=averages("settling-edge", "weak-settling", "separatrix-density"), near="1.5",
    )

    upward = dot(Vector(0, 1), u_s) + fall
    section.assume(
        "settling-corrector", "The cell problem (3.8) and the diffusivity (3.10), along gravity.",
        All(
            Eq(dot(u_s, grad(chi)) + laplacian(chi) / Pe + upward, 0),
            Eq(D_along, average(rho * ((1 + 2 * D(chi, y)) / Pe + upward * chi))),
        ),
        reason="They define χ and D. §3 derives them for a generic periodic velocity.", uses=["slow-expansion"],
    )
    section.claim(
        "settling-quadratic", "Integration by parts makes D the mean squared gradient of χ + y.",
        Eq(D_along, average(rho * norm(grad(chi) + Vector(0, 1)) ** 2) / Pe),
        check=averages("settling-corrector", "settling-current"), near="4.21",
    )
    section.assume(
        "vortex-expansion", "Inside a vortex the flow is the paper's, and χ + y is the mean speed times a long time ϑ.",
        All(
            Eq(dot(u - alpha * epsilon**2 * acceleration, grad(theta)) + epsilon**2 * laplacian(theta), -1),
            Eq(theta, theta0 / epsilon**2 + theta1 + dots),
        ),
        reason="It is the cell problem without the shift of the closed streamlines, which is of relative order W. No "
        "remainder is bounded.",
        formal=True, measured_by=["settling-along-solved", "settling-along-simulated"], uses=["settling-corrector"],
    )
    section.claim(
        "vortex-leading", "At leading order, ϑ is constant on streamlines.",
        Eq(dot(u, grad(theta0)), 0),
        check=order(-2, epsilon, "vortex-expansion"), near="4.4",
    )
    section.claim(
        "vortex-next", "The terms of order 1.",
        Eq(dot(u, grad(theta1)) + laplacian(theta0) - alpha * dot(acceleration, grad(theta0)), -1),
        check=order(0, epsilon, "vortex-expansion"), near="4.4",
    )
    slope = d_by_d(profile, level)
    section.claim(
        "vortex-average", "They are integrated round a streamline.",
        Eq(d_by_d(a(level) * slope, level) - alpha * b(level) * slope, -c(level)),
        check=round_streamlines("vortex-next", "vortex-leading", "A5", "4.10", "velocity", profiles={theta0: profile}),
        near="4.5",
    )
    outflow = a(level) * density_0(level) * slope
    section.claim(
        "vortex-balance", "The density is an integrating factor.",
        Eq(d_by_d(outflow, level), -c(level) * density_0(level)),
        uses=["vortex-average", "no-flux"], near="4.5",
    )
    section.assume(
        "vortex-content", "M is the number of particles inside a streamline.",
        Eq(mass(level), Integral(c(inner_level) * density_0(inner_level), (inner_level, level, 1))),
        reason="It is a definition.",
    )
    section.claim(
        "vortex-slope", "So a ϑ that is regular at the centre has this slope.",
        Eq(outflow, mass(level)),
        check=by_differentiation(level, "vortex-balance", "centre", "vortex-content", at=1), near="4.8",
    )
    section.assume(
        "vortex-share", "The share of the vortices in D, at leading order.",
        Eq(D_vortices, Pe * fall**2 / pi**2 * over_inside(density_0(psi) * norm(grad(profile(psi))) ** 2, 0)),
        reason="It is the mean squared gradient of the first term of ϑ, over one of four vortices that are alike.",
        uses=["settling-quadratic"],
    )
    section.claim(
        "vortex-integral", "It is an integral over the streamlines.",
        Eq(D_vortices, Pe * fall**2 / pi**2 * Integral(outflow * slope, (level, 0, 1))),
        check=round_streamlines("vortex-share", "A5"), near="4.23",
    )
    section.assume(
        "holding", "T measures how long the vortices hold their particles.",
        Eq(holding(alpha), Integral(mass(level) ** 2 / (a(level) * density_0(level)), (level, 0, 1)) / pi**2),
        reason="It is a definition.",
    )
    section.claim(
        "settling-along", "A particle in a vortex stands still while the cloud falls, and that stretches the cloud.",
        Eq(D_vortices, Pe * (speed / Z(alpha)) ** 2 * holding(alpha)),
        check=by_parts("vortex-integral", "vortex-slope", "holding", "settling-speed"), near="4.23",
    )
