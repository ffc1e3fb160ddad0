"""Appendix A, and the lines of §4 that are integrals round a generic streamline."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from derive.calculus import Field, blank, components, div, dot, grad, norm, x, y
from derive.calculus.statements import equalities
from derive.calculus.tensors import gradient
from derive.kernel import Given, Outcome, all_of, equal, identity, residual, same_equation, undecided
from derive.kernel.claim import Check
from derive.kernel.crosscheck import cross_checked, shown_zero
from derive.paper.checks.streamlines import exactly, lopsided
from derive.paper.notation import (
    a, acceleration, along_ds, alpha, b, d_ds, density_0, dl, ds, level, over_inside, over_lower_side, position, psi,
)  # fmt: skip

phi0, phi1 = (Field(f"phi_{n}", (x, y), latex=rf"\phi^{{\dagger}}_{{{n}}}") for n in (0, 1))
plain_phi0, profile = Field("phi_0", (x, y)), Field("phi_0", (level,))  # the appendix drops the dagger
f = Field("f", (x, y), rank=1)
orbit_time = Field("s", (x, y))

ON_STREAMLINES = {phi0: density_0(psi), plain_phi0: density_0(psi), profile: density_0}
TRIAL_PROFILE = sp.exp(2 * level) + level**3
TRIAL = ON_STREAMLINES | {density_0: TRIAL_PROFILE, f: [sp.exp(x - y / 2), x * y + sp.sin(2 * y) + y**2]}


def _in_time(given: Given, formula: Any) -> Any:
    """d/ds, by (A1)."""
    return given["A1"].rhs.xreplace({blank: formula})


def _as_difference(statement: Any) -> Any:
    ((left, right),) = equalities(statement)
    return left - right


def solvability_integrand(given: Given, id: str, unknown: Field, meanings: dict[Any, Any]) -> sp.Expr:
    """What is left of the equation d(unknown)/ds = source, once the exact differential is taken away: the source."""
    source = sp.expand(components(_in_time(given, unknown), meanings) - residual(given[id], meanings))
    if source.has(components(unknown)):
        raise ValueError("the next term does not enter as a derivative along the streamline")
    return source


def round_a_streamline(statement: Any, given: Given) -> Outcome:
    def sides(meanings: dict[Any, Any]) -> tuple[sp.Expr, sp.Expr]:
        source = solvability_integrand(given, "4.4b", phi1, meanings)
        return residual(statement, meanings), meanings[along_ds](source)

    def argument() -> Iterator[Outcome]:
        meanings = exactly(given) | ON_STREAMLINES
        yield shown_zero(residual(given["4.4a"], meanings), "By (4.4a), φ₀ is a function of ψ.")
        printed, derived = sides(meanings)
        yield shown_zero(printed - derived, "The left side of (4.4b) is dφ₁/ds, whose integral round a loop is zero.")

    return cross_checked(lopsided().agree(*sides(lopsided().meanings(given) | TRIAL), {}), argument())


def area_preserving(statement: Any, given: Given) -> Outcome:
    flow = given.definitions("velocity")
    unit_rate = components(_in_time(given, orbit_time), flow) - 1
    return all_of(equal(given["A1"].lhs, d_ds(blank)), same_equation(statement, unit_rate, flow))


def divergence_lemma(statement: Any, given: Given) -> Outcome:
    """In any chart (θ, ψ) with θ periodic, ds = J dθ and dx dy = J dθ dψ, where J is the chart's Jacobian."""
    angle = sp.Symbol("theta", real=True)
    chart = sp.Matrix([sp.Function(name)(angle, level) for name in "xy"]).jacobian([angle, level])
    jacobian, field = chart.det(), sp.Matrix([sp.Function(f"f_{n}")(angle, level) for n in (1, 2)])
    inverse = chart.adjugate() / jacobian
    meanings = {
        div(f): (field.jacobian([angle, level]) * inverse).trace(),
        f: list(field),
        grad(psi): list(inverse.row(1)),
        along_ds: lambda value: sp.cancel(jacobian * value),
        over_lower_side: lambda value: sp.Integral(sp.cancel(jacobian * value), level),
    }
    exact_differential = (chart.adjugate() * field)[0].diff(angle)

    def argument() -> Iterator[Outcome]:
        if any(side.has(psi) and not side.has(grad(psi)) for side in statement.args):
            yield undecided("the chart gives a meaning to ψ only in its gradient")
        first, area, flux = (components(side, meanings) for side in statement.args)
        yield shown_zero(first - area, "In a chart (θ, ψ) of Jacobian J, ds = J dθ and dx dy = J dθ dψ.")
        step = "The first and last integrands differ by a derivative in θ, whose integral round the streamline is zero."
        yield shown_zero(area - flux - exact_differential, step)

    real = lopsided().meanings(given) | TRIAL
    return cross_checked(all_of(lopsided().agree(*pair, real) for pair in pairwise(statement.args)), argument())


def averaged_divergence(given: Given, flux: Any) -> Any:
    """∮ds ∇·flux, by (A3)."""
    return given["A3"].rhs.xreplace({f: flux})


def _flux(given: Given) -> Any:
    """The vector whose divergence (A2) integrates."""
    flux = given["A2"].lhs.operands[0].operands[0]
    if given["A2"].lhs != along_ds(div(flux)) or given["A2"].rhs != 0:
        raise ValueError("(A2) is not the integral of a divergence")
    return flux


def coefficients(statement: Any, given: Given) -> Outcome:
    across = averaged_divergence(given, _flux(given)).operands[0]
    named = a * sp.Derivative(density_0, level) + alpha * b * density_0
    defined = {name.args[0]: formula for name, formula in equalities(statement)}

    def argument() -> Iterator[Outcome]:
        yield all_of(equal(name, wanted) for (name, _), wanted in zip(equalities(statement), (a, b), strict=True))
        step = "φ₀ and its derivative are constant on the streamline, and are taken out of the flux that (A3) gives."
        yield shown_zero(components(across - named, exactly(given) | ON_STREAMLINES | defined), step)

    return cross_checked(lopsided().agree(named, across, lopsided().meanings(given) | TRIAL | defined), argument())


def flux_equation(definition: str) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        defined, printed = given.definitions(definition), _as_difference(statement)

        def argument() -> Iterator[Outcome]:
            meanings = exactly(given, by_arclength=definition != "A5") | ON_STREAMLINES | defined
            difference = components(printed - averaged_divergence(given, _flux(given)), meanings)
            yield shown_zero(difference, "(A3) is applied to (A2).")

        real = lopsided().meanings(given) | TRIAL | defined
        return cross_checked(lopsided().agree(printed, given["A2"].lhs, real), argument())

    return check


def arclength(statement: Any, given: Given) -> Outcome:
    travelled = components(norm(_in_time(given, position)), given.definitions("velocity"))
    return identity(statement, {ds: 1, dl: travelled}).after("By (A1), a unit of s is a length of", travelled)


def by_arclength(statement: Any, given: Given) -> Outcome:
    defined, pairs = given.definitions("A5"), equalities(statement)
    real = lopsided().meanings(given) | defined
    argument = (
        shown_zero(components(left - right, exactly(given, by_arclength=True) | defined)) for left, right in pairs
    )
    return cross_checked(all_of(lopsided().agree(*pair, real) for pair in pairs), argument)


def other_forms(statement: Any, given: Given) -> Outcome:
    name, by_curvature, by_area = statement.args
    defined = {b: given.definitions("4.6")[b]}

    def argument() -> Iterator[Outcome]:
        meanings = exactly(given, by_arclength=True) | defined
        yield shown_zero(components(name - by_curvature, meanings), "The first two integrands are equal at each point.")
        inward = along_ds(dot(grad(psi), acceleration))
        yield shown_zero(components(name - inward, meanings))
        source = -sp.Matrix(gradient(components(acceleration, meanings), (x, y))).trace()
        step = "b is the inward flux of u·∇u, and so, by the divergence theorem, the integral over the inside of"
        yield shown_zero(components(by_area, meanings | {over_inside: lambda v: v}) - source, step, sp.expand(source))

    real = lopsided().meanings(given) | defined
    return cross_checked(all_of(lopsided().agree(side, name, real) for side in (by_curvature, by_area)), argument())
