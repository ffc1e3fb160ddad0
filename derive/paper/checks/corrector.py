"""§4.2: the equation for the corrector, and its solution inside a vortex."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from derive.calculus import Field, Vector, components, div, dot, grad, x, y
from derive.kernel import Given, Outcome, all_of, at_order, identity, remembered, residual, same_equation, undecided
from derive.kernel.balls import enclose
from derive.kernel.crosscheck import cross_checked, shown_zero
from derive.kernel.orders import coefficient
from derive.paper.checks.cellular import any_flow
from derive.paper.checks.homogenisation import generator_parts
from derive.paper.checks.solvability import TRIAL_PROFILE, averaged_divergence, solvability_integrand
from derive.paper.checks.streamlines import exactly, lopsided
from derive.paper.notation import Theta, a, along_ds, b, corrector, drift, epsilon, level, psi, u, varphi

u_x = Field("u_x", latex="u", value=dot(u, Vector(1, 0)))
Theta0, Theta1 = (Field(f"Theta_{n}", (x, y)) for n in (0, 1))
interior = Field("Theta_0", (level,))


def first_component(statement: Any, given: Given) -> Outcome:
    meanings = any_flow(given) | {corrector: Vector(varphi, 0), drift: [given.definitions("isotropy")[drift]] * 2}
    return same_equation(statement, residual(given["3.8"], generator_parts(given, meanings))[0], any_flow(given))


def corrector_from_theta(given: Given) -> dict[Any, Any]:
    (solution,) = sp.solve(residual(given["theta"]), components(varphi))
    return {varphi: solution}


def homogeneous(statement: Any, given: Given) -> Outcome:
    derived = residual(given["4.13"], any_flow(given) | corrector_from_theta(given))
    return same_equation(statement, derived, any_flow(given))


def _expanded(given: Given) -> sp.Expr:
    return residual(given["4.15"], any_flow(given) | {Theta: Theta0 + epsilon**2 * Theta1})


def second_order(statement: Any, given: Given) -> Outcome:
    return at_order(statement, _expanded(given), epsilon, 2, any_flow(given))


def averaged(statement: Any, given: Given) -> Outcome:
    on_streamlines = given.definitions("A5") | {Theta0: interior(psi)}

    def source(meanings: dict[Any, Any]) -> sp.Expr:
        return -solvability_integrand(given, "4.17", Theta1, meanings)

    def argument() -> Iterator[Outcome]:
        meanings = exactly(given) | on_streamlines
        leading = coefficient(residual(given["4.15"], any_flow(given) | {Theta: interior(psi)}), epsilon, 0)
        yield shown_zero(leading, "At leading order, Θ₀ is a function of ψ.")
        rest = meanings[along_ds](source(meanings) - components(div(grad(Theta0)), meanings))
        derived = components(averaged_divergence(given, grad(Theta0)), meanings) + rest
        step = "dΘ₁/ds integrates to zero, (A3) is applied to the Laplacian, and (A5) names what is left."
        yield shown_zero(residual(statement, meanings) - derived, step)

    real = lopsided().meanings(given) | on_streamlines | {interior: TRIAL_PROFILE}
    return cross_checked(lopsided().agree(residual(statement, real), real[along_ds](source(real)), {}), argument())


@remembered
def _slope_has_a_pole(given: Given) -> Outcome:
    """Θ₀′ = C exp(α∫b/a)/a. At the centre b/a is finite and a has a simple zero, so Θ₀ is unbounded unless C = 0."""
    m = sp.Symbol("m", positive=True)
    closed = [components(name, given.definitions("4.11a", "4.11b")) for name in (a, b)]
    series = [sp.series(form.subs(level, sp.sqrt(1 - m)), m, 0, 2).removeO() for form in closed]
    near = sp.Rational(1, 10**20)
    for form, terms in zip(closed, series, strict=True):
        confirmed = abs(enclose(form.subs(level, sp.sqrt(1 - near)) / terms.subs(m, near) - 1, bits=256)) < 1e-15
        if not (confirmed and (terms / m).is_number and (terms / m).is_nonzero):
            return undecided("a and b were not shown to have simple zeros at the centre")
    rate = sp.Symbol("alpha", real=True) * b / a
    slope = sp.exp(sp.Integral(components(rate), level)) / components(a)
    general = residual(given["4.18"], {interior: sp.Integral(slope, level)})
    step = "With m = 1 − ψ² near 0, b/a is finite, so any slope but 0 has a pole where a vanishes like"
    return all_of(
        shown_zero(general, "The slope of any solution is a multiple of", slope), shown_zero(0, step, series[0])
    )


def bounded(statement: Any, given: Given) -> Outcome:
    return all_of(_slope_has_a_pole(given), identity(statement, {interior: sp.Symbol("C", real=True)}))
