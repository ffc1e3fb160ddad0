"""Appendix A: averages round streamlines."""

from sympy import Eq, Expr, Gt, Integral, acos, asin, cos, pi, sin, sqrt

from derive.calculus import All, Chain, Field, Operator, Vector, blank, d_by_d, det, div, dot, grad, norm, x, y
from derive.kernel import Rule, Section
from derive.methods import along_arc, by_substitution, round_streamlines
from derive.paper.notation import (
    a, acceleration, along_ds, alpha, b, density_0, inside, level, over_lower_side, phi0, psi, t, u,
)  # fmt: skip

FACTOR = "Nothing: (4.11b) has the factor 8."

d_ds = Operator("d_ds", r"\frac{\mathrm{d}}{\mathrm{d}s} @1")
ds, dl = (Field(f"d{name}", latex=rf"\mathrm{{d}}{name}") for name in "sl")
s, f = Field("s", (x, y)), Field("f", (x, y), rank=1)
# The appendix leaves the dagger off the density.
plain_phi0 = Field("plain_phi0", (x, y), latex=r"\phi_{0}", value=phi0)
profile = Field("profile", (level,), latex=r"\phi_{0}", value=density_0)
legendre = acos(sqrt(1 - level**2) * t)  # x on a streamline, in terms of t


def round_the_cell(definition: str, abscissa: Expr = legendre, over: tuple[Expr, ...] = (t, 0, 1)) -> Rule:
    """A streamline of sin x sin y is one quarter of itself, and the mirror images of that."""
    arc = (abscissa, asin(level / sin(abscissa)))
    return along_arc(definition, "4.1", arc=arc, over=over, mirrors=[{x: pi - x}, {y: pi - y}], exact=[cos(x) * cos(y)])


over_a_quarter = round_the_cell("A5", x, (x, asin(level), pi / 2))

# fmt: off
with Section(
    "Appendix A. The solvability condition",
    "An integral round a streamline, in the time that the fluid takes, removes the unknown next term from (4.4b). "
    "(A2) to (A4) are proved for a generic flow, and (A6) and (A7) for the cellular one.",
) as section:
    section.assume(
        "A1", "s is the time along a streamline.",
        Eq(d_ds(blank), dot(u, grad(blank))),
        reason="It defines s.",
    )
    section.claim(
        "A2", "(4.4b), integrated round a streamline.",
        Eq(along_ds(div(grad(plain_phi0) + alpha * plain_phi0 * acceleration)), 0),
        check=round_streamlines("4.4b", "velocity"),
    )
    section.claim(
        "area-preserving", "The map from (x, y) to (s, ψ) keeps areas.",
        Eq(det(grad(Vector(s, psi))), 1),
        conditions=[Eq(d_ds(s), 1)], uses=["A1", "velocity"], near="A3",
    )
    section.claim(
        "A3", "The average of a divergence is the derivative of a flux.",
        Chain(along_ds(div(f)), d_by_d(over_lower_side(div(f)), level), d_by_d(along_ds(dot(grad(psi), f)), level)),
        note="The area lies on the side where ψ is lower. Round a maximum, the inside would give a minus sign.",
        check=round_streamlines(),
    )
    section.claim(
        "A4", "So (A2) is an ordinary differential equation.",
        Eq(d_by_d(a(level) * d_by_d(profile, level) + alpha * b(level) * profile, level), 0),
        check=round_streamlines("A2", "A5", "4.4a", "velocity", profiles={phi0: density_0}),
    )
    section.assume(
        "A5", "Its coefficients.",
        All(Eq(a(level), along_ds(norm(grad(psi)) ** 2)), Eq(b(level), along_ds(dot(grad(psi), acceleration)))),
        reason="It defines a and b.",
    )
    section.assume(
        "line-element", "l is the length along a streamline.",
        Eq(dl, norm(Vector(d_ds(x), d_ds(y))) * ds),
        reason="It defines l.", near="A5",
    )
    section.claim(
        "arclength", "Time and arclength along a streamline.",
        Eq(ds, norm(grad(psi)) * dl),
        correction=Eq(ds, dl / norm(grad(psi))),
        reaches="Nothing: (4.6) and (4.10) use the right relation.",
        conditions=[Gt(norm(grad(psi)), 0)], uses=["line-element", "A1", "velocity"], near="A5",
    )
    over_x = Integral(cos(x) ** 2 / sqrt(sin(x) ** 2 - level**2), (x, asin(level), pi / 2))
    section.claim(
        "A6", "For the cellular flow, b is an integral over x.",
        Eq(b(level), level * over_x),
        correction=Eq(b(level), 8 * level * over_x),
        reaches=FACTOR, conditions=inside, check=over_a_quarter,
    )
    over_t = Integral(t**2 / (sqrt(1 - t**2) * sqrt(1 - (1 - level**2) * t**2)), (t, 0, 1))
    section.claim(
        "A7", "The substitution t² = (1 − sin²x)/(1 − ψ²) gives it Legendre's form.",
        Eq(b(level), level * (1 - level**2) * over_t),
        correction=Eq(b(level), 8 * level * (1 - level**2) * over_t),
        reaches=FACTOR, inherits="A6", conditions=inside, check=by_substitution(Eq(x, legendre), "A6"),
    )
