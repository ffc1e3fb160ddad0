"""§1: the flow, the particles, and their dimensionless numbers."""

import sympy as sp
from sympy import Eq, pi, sin

from derive.calculus import (
    All, Asymptotic, D, Field, Tends, Within, blank, d, dot, dt, grad, interval, norm, t, x, y,
)  # fmt: skip
from derive.kernel import Section
from derive.methods import extremum, ito, limit, matching, maximum, period
from derive.paper.notation import (
    D_bar, D_t, Pe, St, U, V, W, X, Z, alpha, beta, diffusion, drag, half, length, m_f, m_p, nu, psi, radius,
    rho_f, rho_p, soward, tau, u, velocity,
)  # fmt: skip
from derive.paper.s1_model_checks import main_result

reference_time = Field("reference_time", latex=r"\text{reference time}")
noise, relaxed_noise = sp.symbols("F f", positive=True)
forcing = Field("h", (x, y, t), rank=1)

# fmt: off
with Section(
    "§1 The model",
    "A small sphere is carried by a steady array of vortices, and jostled by noise. Two numbers describe it: the "
    "Péclet number Pe, large when diffusion is weak, and the Stokes number St, small when inertia is weak.",
) as section:
    section.assume(
        "1.1", "The stream function of the cellular flow.",
        Eq(psi(x, y), U * length * sin(x / length) * sin(y / length)),
        reason="It defines the flow.",
    )
    section.assume(
        "velocity", "The fluid's velocity comes from the stream function.",
        Eq(u, velocity),
        reason="It fixes the sign convention of ψ.", near="1.3",
    )
    section.claim(
        "flow-scales", "U is the greatest speed of the flow, which repeats over 2πa.",
        All(Eq(maximum(norm(u)), U), Eq(period(psi), 2 * pi * length)),
        check=extremum("1.1", "velocity"), near="1.1",
    )
    section.claim(
        "alternating", "Neighbouring vortices turn in opposite senses.",
        All(Eq(psi(x + pi * length, y), -psi(x, y)), Eq(psi(x, y + pi * length), -psi(x, y))),
        uses=["1.1"], near="1.1",
    )
    section.assume(
        "units", "The unit of length is a, and the unit of time makes the greatest speed 1.",
        Eq(U * reference_time / length, 1),
        reason="It is a choice of units.", near="1.2",
    )
    section.claim(
        "reference-time", "That unit of time.",
        Eq(reference_time, U / length),
        correction=Eq(reference_time, length / U),
        reaches="Nothing: every later line uses a/U.", uses=["units"], near="1.2",
    )
    section.claim(
        "1.2", "With no inertia, the flow raises the diffusivity from 1/Pe to a multiple of its square root.",
        Asymptotic(D_bar, 2 * soward * Pe ** sp.Rational(-1, 2)),
        conditions=[Tends(Pe, sp.oo), Eq(alpha, 0)], check=limit("1.5", "z-at-zero"),
    )
    section.assume(
        "1.3", "A particle with no inertia follows the fluid, and diffuses.",
        Eq(d(X), u * dt + (2 / Pe) ** half * d(W)),
        reason="It is the model of a passive particle.",
    )
    section.assume(
        "diffusivity", "In physical units, the squared steps of a particle in a plane add up at the rate 4D.",
        Eq(length**2 * dot(d(X), d(X)), 4 * diffusion * reference_time * dt),
        reason="It defines the molecular diffusivity D.", near="1.2",
    )
    section.claim(
        "peclet-number", "So D fixes the number Pe in (1.3).",
        Eq(Pe, U * length / diffusion),
        check=ito("1.3", "diffusivity"), uses=["reference-time"], near="1.2",
    )
    stokes_drag = drag * reference_time * (u - V) * dt
    section.assume(
        "maxey-riley", "A particle feels Stokes drag, the fluid's acceleration, added mass and white noise.",
        Eq(m_p * d(V), stokes_drag + m_f * D_t(u) * dt + m_f / 2 * (D_t(u) * dt - d(V)) + noise * d(W)),
        reason="This is the Maxey–Riley model, in the flow's units, without the history force, the Faxén terms or "
        "gravity, and with noise added. Nothing here tests it against an experiment.",
        near="1.4",
    )
    volume = 4 * pi * radius**3 / 3
    section.assume(
        "sphere", "The mass of a sphere, that of the fluid which it displaces, and its drag coefficient.",
        All(Eq(m_p, rho_p * volume), Eq(m_f, rho_f * volume), Eq(drag, 6 * pi * rho_f * nu * radius)),
        reason="The particle is a rigid sphere, and the flow round it is slow enough for Stokes's law.", near="1.4",
    )
    section.assume(
        "1.4a", "An inertial particle moves at its own velocity.",
        Eq(d(X), V * dt),
        reason="It defines V.",
    )
    section.assume(
        "1.4b", "Its velocity relaxes to the fluid's.",
        Eq(St * d(V), (u - V) * dt + St * beta * D_t(u) * dt + (2 / Pe) ** half * d(W)),
        reason="It is the same law, with its constants gathered into St, β and Pe.", uses=["maxey-riley"],
    )
    section.assume(
        "material-derivative", "The rate of change seen by a parcel of fluid.",
        Eq(D_t(blank), D(blank, t) + dot(u, grad(blank))),
        reason="It is a definition.", near="1.4",
    )
    section.claim(
        "density-parameter", "β weighs the fluid's acceleration in Newton's law for the sphere and its added mass.",
        Eq(beta, 3 * rho_f / (2 * rho_p + rho_f)),
        check=matching("1.4b", "maxey-riley", of=[V, D_t(u)]), uses=["sphere"], near="1.4",
    )
    section.claim(
        "density-range", "It runs from 0 for a very heavy particle to 3 for a bubble.",
        Within(beta, interval(0, 3)),
        uses=["density-parameter"], near="1.4",
    )
    section.assume(
        "relaxation", "The Stokes time τ is that in which the particle forgets its own velocity.",
        Eq(d(V), (forcing - reference_time / tau * V) * dt + relaxed_noise * d(W)),
        reason="It defines τ. The forcing h and the noise f do not depend on V.", near="1.4",
    )
    section.claim(
        "stokes-time", "Its value for a sphere.",
        Eq(tau, radius**2 / (9 * beta * nu)),
        correction=Eq(tau, radius**2 / (3 * beta * nu)),
        reaches="Any St or α computed from a real particle: the printed form makes both three times too small. "
        "No formula in St, Pe and β is affected.",
        matters=True, check=matching("maxey-riley", "relaxation", of=V),
        uses=["density-parameter", "sphere", "reference-time"], near="1.4",
    )
    section.claim(
        "stokes-number", "The Stokes number is that time, in the flow's unit.",
        Eq(St, tau * U / length),
        check=matching("1.4b", "relaxation", of=V), uses=["reference-time"], near="1.4",
    )
    section.claim(
        "1.5", "In a cellular flow, inertia divides the effective diffusivity by Z(α), where α = St Pe (1 − β).",
        Asymptotic(D_bar, 2 * soward * Pe ** sp.Rational(-1, 2) / Z(alpha)),
        conditions=[Tends(Pe, sp.oo)], check=main_result, uses=["4.23", "B1", "B6", "scaling"],
        note="St falls as Pe grows, so that α stays of order 1.",
    )
    section.assume(
        "1.6", "The one combination through which inertia acts: positive for heavy particles, negative for light.",
        Eq(alpha, St * Pe * (1 - beta)),
        reason="It is a definition.",
    )
