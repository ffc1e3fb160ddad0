"""§4.3, and the main result that it leads to."""

from typing import Any

import sympy as sp

from derive.calculus import Field, Vector, components, det, grad, x, y
from derive.calculus.statements import equalities
from derive.kernel import Given, Outcome, all_of, equal, identity, remembered, residual, undecided
from derive.kernel.crosscheck import agree_in_floats, cross_checked, same_integrands
from derive.kernel.orders import coefficient
from derive.paper.checks.boundary_layer import circulation, in_layer_coordinates, sides, with_known_rate
from derive.paper.checks.cellular import any_flow, cell_side
from derive.paper.checks.corrector import corrector_from_theta
from derive.paper.checks.homogenisation import STATIONARY, generator_parts, same_average, under_the_average
from derive.paper.notation import (
    D_bar, D_e, Pe, St, Z, alpha, corrector, density, dissipation, epsilon, layer, level, sigma, varphi, zeta,
)  # fmt: skip

dx_dy = Field("dxdy", latex=r"\mathrm{d}x\,\mathrm{d}y")
dsigma_dzeta = Field("dsigmadzeta", latex=r"\mathrm{d}\sigma\,\mathrm{d}\zeta")


def _peclet(given: Given) -> dict[Any, Any]:
    return {Pe: given.definitions("scaling")[Pe]}


def quadratic_form(statement: Any, given: Given) -> Outcome:
    shape, value = statement.args
    meanings = STATIONARY | _peclet(given) | {corrector: Vector(varphi, Field("varphi_y", (x, y)))}
    tensor = under_the_average(components(given["3.10"].rhs, meanings))
    cell_problem = residual(given["3.8"], generator_parts(given, meanings))
    derived = tensor[0, 0] - components(density * varphi) * cell_problem[0]
    return all_of(
        identity(shape, {D_e: given.definitions("isotropy")[D_e]}),
        equal(value.lhs, D_bar),
        same_average(given, components(value.rhs, meanings), derived),
    ).after("The cell problem (3.8), times φ†φ, is subtracted from the first entry of (3.10).")


def on_a_quarter_cell(statement: Any, given: Given) -> Outcome:
    meanings = corrector_from_theta(given)
    printed, derived = (components(side, meanings) for side in (statement.rhs, given.definitions("4.21")[D_bar]))
    outcome = all_of(equal(statement.lhs, D_bar), equal(under_the_average(printed), under_the_average(derived)))
    return outcome.after(
        "The reflections make the four quarter-cells alike, and the integrands are equal at each point."
    )


def jacobian(statement: Any, given: Given) -> Outcome:
    across = given.definitions("4.19")[zeta]
    stretch = sp.factor(with_known_rate(given, components(det(grad(Vector(across, circulation)))), any_flow(given)))
    outcome = identity(statement, {dx_dy: 1, dsigma_dzeta: stretch})
    return outcome.after("For a generic ψ, the Jacobian of (ζ, σ) with respect to (x, y) is", stretch)


@remembered
def _layer_integral(given: Given) -> sp.Expr:
    on_the_wall = components(given["4.8"].rhs).subs(level, 0).doit()
    integrand = under_the_average(components(given["4.22"].rhs, {density: on_the_wall}))
    area = components(given["jacobian"].rhs, {dsigma_dzeta: 1}) / cell_side(given) ** 2
    changed = sp.expand(in_layer_coordinates(given, integrand) * area)
    order = next(order for order in range(-4, 5) if coefficient(changed, epsilon, order) != 0)
    leading = sp.cancel(coefficient(changed, epsilon, order)) * epsilon**order
    return sp.Integral(leading, (zeta, 0, sp.oo), (sigma, sides(given)[0].start, sides(given)[-1].end))


def in_the_layer(statement: Any, given: Given) -> Outcome:
    derived = _layer_integral(given)
    trial = {layer: (3 + sp.sin(sigma) + zeta) * sp.exp(-zeta), Z: 2 + alpha}
    real = {components(name): value for name, value in trial.items()}
    witness = agree_in_floats(
        components(statement.rhs, trial), components(derived, real), [{epsilon: sp.Rational(1, 7)}]
    )
    step = "(4.22) is written in σ and ζ, with φ† at its value on the separatrix. Its leading order is"
    argument = [equal(statement.lhs, D_bar), same_integrands(components(statement.rhs), derived)]
    return cross_checked(witness, argument).after(step, derived)


def main_result(statement: Any, given: Given) -> Outcome:
    ((name, integral),) = equalities(given["B1"])
    (small,) = sp.solve(components(Pe - _peclet(given)[Pe]), epsilon)
    if name != given["B6"].lhs or not given["4.23"].rhs.has(integral):
        return undecided("the integral in (4.23) is not the one that appendix B evaluates")
    derived = components(given["4.23"].rhs, {integral: dissipation, epsilon: small} | given.definitions("B6"))
    outcome = all_of(equal(statement.lhs, given["4.23"].lhs), equal(statement.rhs, derived))
    return outcome.after("The value (B6) of the integral, and ε in terms of Pe, are put into (4.23):", derived)


def without_inertia(statement: Any, given: Given) -> Outcome:
    passive = components(given.definitions("1.6")[alpha], {St: 0})
    known = {components(given["z-at-zero"].lhs): given["z-at-zero"].rhs}
    derived = components(given["1.5"].rhs).subs(alpha, passive).subs(known)
    return all_of(equal(statement.lhs, given["1.5"].lhs), equal(statement.rhs, derived)).after("It is (1.5) at St = 0.")
