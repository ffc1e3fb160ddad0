"""§1: the flow, the particles, and their dimensionless numbers."""

import sympy as sp
from sympy import Eq, sin

from derive.calculus import All, Asymptotic, D, Field, Within, blank, dot, grad, interval, norm, x, y
from derive.kernel import Section
from derive.paper.checks import effective_diffusivity
from derive.paper.checks import model as check
from derive.paper.notation import (
    D_bar, D_t, Pe, St, U, V, W, X, Z, alpha, beta, d, diffusion, dt, greatest, half, length, nu, period, psi, radius,
    rho_f, rho_p, soward, t, tau, u, velocity,
)  # fmt: skip

reference_time = Field("reference_time", latex=r"\text{reference time}")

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
        All(Eq(greatest(norm(u)), U), Eq(period, 2 * sp.pi * length)),
        check=check.flow_scales, uses=["1.1", "velocity"], near="1.1",
    )
    section.claim(
        "reference-time", "The unit of time, in which the flow has unit speed.",
        Eq(reference_time, U / length),
        correction=Eq(reference_time, length / U),
        reaches="Nothing: every later line uses a/U.",
        check=check.reference_time, uses=["1.1", "velocity"], near="1.2",
    )
    section.claim(
        "1.2", "With no inertia, the flow raises the diffusivity from 1/Pe to a multiple of its square root.",
        Asymptotic(D_bar, 2 * soward * Pe ** sp.Rational(-1, 2)),
        conditions=["Pe ≫ 1"], check=effective_diffusivity.without_inertia, uses=["1.5", "z-at-zero"],
    )
    section.claim(
        "peclet-number", "In these units, a diffusivity D becomes 1/Pe.",
        Eq(Pe, U * length / diffusion),
        check=check.peclet_number, uses=["reference-time"], near="1.2",
    )
    section.assume(
        "1.3", "A particle with no inertia follows the fluid, and diffuses.",
        Eq(d(X), u * dt + (2 / Pe) ** half * d(W)),
        reason="It is the model of a passive particle.",
    )
    section.assume(
        "maxey-riley", "A particle feels Stokes drag, the fluid's acceleration, added mass and white noise.",
        reason="This is the Maxey–Riley model without the history force, the Faxén terms or gravity, and with thermal "
        "noise added. Nothing here tests it against an experiment.",
        near="1.4",
    )
    section.assume(
        "1.4a", "An inertial particle moves at its own velocity.",
        Eq(d(X), V * dt),
        reason="It defines V.",
    )
    section.assume(
        "1.4b", "Its velocity relaxes to the fluid's.",
        Eq(St * d(V), (u - V) * dt + St * beta * D_t(u) * dt + (2 / Pe) ** half * d(W)),
        reason="It is the model of an inertial particle.", uses=["maxey-riley"],
    )
    section.assume(
        "material-derivative", "The rate of change seen by a parcel of fluid.",
        Eq(D_t(blank), D(blank, t) + dot(u, grad(blank))),
        reason="It is a definition.", near="1.4",
    )
    section.claim(
        "density-parameter", "β weighs the fluid's acceleration in Newton's law for the sphere and its added mass.",
        All(Eq(beta, 3 * rho_f / (2 * rho_p + rho_f)), Within(beta, interval(0, 3))),
        check=check.density_parameter, uses=["1.4b"], near="1.4",
    )
    section.claim(
        "stokes-time", "The time in which drag relaxes the velocity of the sphere and its added mass.",
        Eq(tau, radius**2 / (9 * beta * nu)),
        correction=Eq(tau, radius**2 / (3 * beta * nu)),
        reaches="Any St or α computed from a real particle: the printed form makes both three times too small. "
        "No formula in St, Pe and β is affected.",
        matters=True, check=check.stokes_time, uses=["density-parameter"], near="1.4",
    )
    section.claim(
        "stokes-number", "The Stokes number is that time, in the flow's unit.",
        Eq(St, tau * U / length),
        check=check.stokes_number, uses=["reference-time", "1.4b"], near="1.4",
    )
    section.claim(
        "1.5", "In a cellular flow, inertia divides the effective diffusivity by Z(α), where α = St Pe (1 − β).",
        Asymptotic(D_bar, 2 * soward * Pe ** sp.Rational(-1, 2) / Z(alpha)),
        conditions=["St ≪ 1, Pe ≫ 1 and St Pe of order 1"],
        check=effective_diffusivity.main_result, uses=["4.23", "B6", "4.12", "limits-commute"],
    )
    section.assume(
        "1.6", "The one combination through which inertia acts: positive for heavy particles, negative for light.",
        Eq(alpha, St * Pe * (1 - beta)),
        reason="It is a definition.",
    )
