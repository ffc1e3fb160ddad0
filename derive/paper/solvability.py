"""Appendix A: averages round streamlines."""

from sympy import Eq, Integral, asin, cos, pi, sin, sqrt

from derive.calculus import All, Chain, Vector, blank, d_by_d, det, div, dot, grad, norm, x
from derive.kernel import Section
from derive.paper.checks import elliptic
from derive.paper.checks import solvability as check
from derive.paper.checks.solvability import f, orbit_time, plain_phi0, profile
from derive.paper.notation import (
    a, acceleration, along_ds, alpha, b, d_ds, dl, ds, inside, level, over_lower_side, psi, t, u,
)  # fmt: skip

FACTOR = "Nothing: (4.11b) has the factor 8."

# fmt: off
with Section(
    "Appendix A. The solvability condition",
    "An integral round a streamline, in the time that the fluid takes, removes the unknown next term from (4.4b). Each "
    "line is proved for a generic flow, and is also evaluated by quadrature along the streamlines of a real one.",
) as section:
    section.assume(
        "A1", "s is the time along a streamline.",
        Eq(d_ds(blank), dot(u, grad(blank))),
        reason="It defines s.",
    )
    section.claim(
        "A2", "(4.4b), integrated round a streamline.",
        Eq(along_ds(div(grad(plain_phi0) + alpha * plain_phi0 * acceleration)), 0),
        check=check.round_a_streamline, uses=["A1", "4.4a", "4.4b"],
    )
    section.claim(
        "area-preserving", "The map from (x, y) to (s, ψ) keeps areas.",
        Eq(det(grad(Vector(orbit_time, psi))), 1),
        check=check.area_preserving, uses=["A1", "velocity"], near="A3",
    )
    section.claim(
        "A3", "The average of a divergence is the derivative of a flux.",
        Chain(along_ds(div(f)), d_by_d(over_lower_side(div(f)), level), d_by_d(along_ds(dot(grad(psi), f)), level)),
        conditions=["the area lies on the side where ψ is lower; round a maximum, its inside would give a minus sign"],
        check=check.divergence_lemma, uses=["area-preserving"],
    )
    section.claim(
        "A4", "So (A2) is an ordinary differential equation.",
        Eq(d_by_d(a(level) * d_by_d(profile, level) + alpha * b(level) * profile, level), 0),
        check=check.flux_equation("A5"), uses=["A5"],
    )
    section.claim(
        "A5", "Its coefficients.",
        All(Eq(a(level), along_ds(norm(grad(psi)) ** 2)), Eq(b(level), along_ds(dot(grad(psi), acceleration)))),
        check=check.coefficients, uses=["A2", "A3"],
    )
    section.claim(
        "arclength", "Time and arclength along a streamline.",
        Eq(ds, norm(grad(psi)) * dl),
        correction=Eq(ds, dl / norm(grad(psi))),
        reaches="Nothing: (4.6) and (4.10) use the right relation.",
        check=check.arclength, uses=["A1", "velocity"], near="A5",
    )
    over_x = Integral(cos(x) ** 2 / sqrt(sin(x) ** 2 - level**2), (x, asin(level), pi / 2))
    section.claim(
        "A6", "For the cellular flow, b is an integral over x.",
        Eq(b(level), level * over_x),
        correction=Eq(b(level), 8 * level * over_x),
        reaches=FACTOR, conditions=inside, check=elliptic.over_x, uses=["A5", "4.1"],
    )
    over_t = Integral(t**2 / (sqrt(1 - t**2) * sqrt(1 - (1 - level**2) * t**2)), (t, 0, 1))
    section.claim(
        "A7", "The substitution t² = (1 − sin²x)/(1 − ψ²) gives it Legendre's form.",
        Eq(b(level), level * (1 - level**2) * over_t),
        correction=Eq(b(level), 8 * level * (1 - level**2) * over_t),
        reaches=FACTOR, conditions=inside, check=elliptic.over_t, uses=["A6"],
    )
