"""§4.1: the equation for φ†, its solution, and the properties of Z."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from derive.calculus import components, definitions, x, y
from derive.calculus.statements import parts
from derive.kernel import (
    Given, Outcome, Witness, all_of, at_order, equal, holds, refuted, remembered, residual, same_equation, undecided,
)  # fmt: skip
from derive.kernel.claim import Check
from derive.kernel.crosscheck import agree_in_floats, by_range, cross_checked, in_floats, same_integrands, shown_zero
from derive.paper.checks.cellular import any_flow, cell_side, stream_function
from derive.paper.checks.elliptic import positive_inside
from derive.paper.checks.homogenisation import adjoint_equation
from derive.paper.checks.solvability import phi0, phi1
from derive.paper.checks.streamlines import exactly
from derive.paper.notation import (
    Z, a, along_ds, alpha, average, b, c, density, density_0, epsilon, inner_level, level, psi,
)  # fmt: skip

TRIAL = {a: 2 + level, b: 1 + 3 * level**2, c: 3 - level}
ALPHAS = ({alpha: sp.Rational(3, 2)}, {alpha: -2})
SAMPLED_ALPHAS = [sign * size for size in map(sp.Rational, ("1/2", "1/100", "3", "20")) for sign in (1, -1)]


def density_equation(statement: Any, given: Given) -> Outcome:
    return same_equation(statement, adjoint_equation(given, any_flow(given)), any_flow(given))


def hierarchy_at(order: int) -> Check:
    def check(statement: Any, given: Given) -> Outcome:
        expanded = residual(given["4.3"], any_flow(given) | {density: phi0 + epsilon**2 * phi1})
        return at_order(statement, expanded, epsilon, order, any_flow(given))

    return check


def leading_density(statement: Any, given: Given) -> Outcome:
    """A linear equation of first order has one solution for each value at ψ = 0."""
    flux = given["4.5"].lhs.operands[0]
    unknown = components(density_0)

    def integrated(meanings: dict[Any, Any]) -> sp.Expr:
        (slope,) = sp.solve(components(flux, meanings), unknown.diff(level))
        rate = sp.cancel(slope / unknown).subs(level, inner_level)
        return sp.exp(sp.Integral(rate, (inner_level, 0, level))) / components(Z, meanings)

    def argument() -> Iterator[Outcome]:
        solution = components(statement.rhs)
        yield equal(statement.lhs, density_0)
        step = "The flux is constant by (4.5), and zero at the centre. This solution makes it zero everywhere:"
        yield shown_zero(components(flux, {density_0: solution}), step, flux)
        yield shown_zero(solution.subs(level, 0).doit() - 1 / components(Z))

    trial = TRIAL | {Z: 3 + alpha**2}
    return cross_checked(agree_in_floats(components(statement.rhs, trial), integrated(trial), ALPHAS), argument())


def normalisation(statement: Any, given: Given) -> Outcome:
    side = cell_side(given)
    top = stream_function(given).subs({x: side / 2, y: side / 2})
    mean = components(given["normalisation"].rhs) / components(given["normalisation"].lhs, {density: 1, average: sp.Id})
    derived = sp.Integral(c * given["4.8"].rhs.xreplace({Z(alpha): 1}), (level, 0, top)) / (side**2 * mean)

    def argument() -> Iterator[Outcome]:
        yield equal(statement.lhs, Z)
        round_it = along_ds(density_0(psi)) - c * density_0
        step = "Area is ds dψ, and the integral in s of a function of ψ is c times that function."
        yield shown_zero(components(round_it, exactly(given, by_arclength=True) | given.definitions("4.10")), step)
        yield same_integrands(components(statement.rhs), components(derived))

    witness = agree_in_floats(components(statement.rhs, TRIAL), components(derived, TRIAL), ALPHAS)
    return cross_checked(witness, argument())


def _elliptic(given: Given) -> dict[Any, Any]:
    return given.definitions("4.11a", "4.11b", "4.11c")


def _cancelled(formula: sp.Expr) -> sp.Expr:
    """With each innermost integrand in lowest terms, so that equal integrals are the same object."""
    return formula.replace(
        lambda node: isinstance(node, sp.Integral) and not node.function.has(sp.Integral),
        lambda node: sp.Integral(sp.cancel(node.function), *node.limits),
    )


def explicit_normalisation(statement: Any, given: Given) -> Outcome:
    printed, derived = components(statement.rhs), components(given["4.9"].rhs, _elliptic(given))
    argument = [equal(statement.lhs, Z), same_integrands(_cancelled(printed), _cancelled(derived))]
    return cross_checked(agree_in_floats(printed, derived, ALPHAS), argument)


def at_zero(statement: Any, given: Given) -> Outcome:
    def argument() -> Iterator[Outcome]:
        uniform = components(given["4.8"].rhs).subs(alpha, 0)
        mean = residual(given["normalisation"], {density: uniform, average: sp.Id})
        (value,) = sp.solve(mean, components(Z(0)))
        step = "At α = 0 the density (4.8) is the constant 1/Z, and its average is 1."
        yield shown_zero(residual(statement).subs(components(Z(0)), value), step)

    explicit = given.definitions("4.12")
    return cross_checked(agree_in_floats(*(components(side, explicit) for side in statement.args)), argument())


@remembered
def _positive_coefficients(given: Given) -> Outcome:
    return all_of(positive_inside(given, *pair) for pair in ((a, "4.6"), (b, "4.6"), (c, "4.10")))


def _sign(formula: sp.Expr) -> Any:
    """The sign that follows from a, b, c, Z and ψ being positive, an integral from 0 having that of its integrand."""

    def stand_in(integral: sp.Integral) -> sp.Expr:
        ((_, low, high),) = integral.limits
        return _sign(integral.function) * sp.Dummy(positive=True) if (high - low).is_positive else sp.Dummy()

    functions = {components(name).func for name in (a, b, c, Z)}
    positive = formula.replace(lambda node: node.func in functions, lambda _: sp.Dummy(positive=True))
    return sp.sign(sp.factor_terms(positive.replace(lambda node: isinstance(node, sp.Integral), stand_in)))


def sampled(relation: Any, meanings: dict[Any, Any], where: Any = sp.true) -> Outcome:
    """Look for an α, among those in the range `where`, at which a strict inequality fails."""
    margin = components(relation.gts, meanings) - components(relation.lts, meanings)
    for value in (value for value in SAMPLED_ALPHAS if components(where).subs(alpha, value) == sp.true):
        point = dict.fromkeys(margin.free_symbols, sp.S.Half) | {alpha: value}
        found = in_floats(margin, point)
        if found < -1e-7:
            reason = "the greater side less the smaller is negative"
            return refuted(Witness(reason, None, point, f"{found:.6g}"), "numerical")
        if not found > 0:
            return undecided("quadrature does not settle the sign")
    return holds("numerical", "quadrature finds that sign at each α tried")


def _is_positive(relation: Any, meanings: dict[Any, Any], sign_of_alpha: Any = None) -> Outcome:
    if 0 not in relation.args:
        return undecided("the argument gives a sign, and no other bound")
    margin = components(relation.gts, meanings) - components(relation.lts, meanings)
    margin = margin.subs(alpha, sign_of_alpha * sp.Dummy(positive=True)) if sign_of_alpha else margin
    inside = sp.Add(*(sp.Integral(part, *limits) if limits else part for limits, part in by_range(margin).items()))
    return shown_zero(_sign(inside) - 1, "The derivative is a product, or an integral, of factors of known sign.")


def decreases(statement: Any, given: Given) -> Outcome:
    argument = [_positive_coefficients(given), _is_positive(statement, given.definitions("4.9"))]
    return cross_checked(sampled(statement, given.definitions("4.12")), argument)


def side_of_zero(where: Any) -> int | None:
    """1 for the range α > 0, −1 for α < 0, and None for any other."""
    return {(alpha, 0): 1, (0, alpha): -1}.get((where.gts, where.lts))


def monotone(statement: Any, given: Given) -> Outcome:
    cases, solution = [case.args for case in parts(statement)], definitions(given["4.8"])

    def argument() -> Iterator[Outcome]:
        yield _positive_coefficients(given)
        for relation, where in cases:
            side = side_of_zero(where)
            yield _is_positive(relation, solution, side) if side else undecided("the argument needs the sign of α")

    real = solution | _elliptic(given) | {Z: 1}
    return cross_checked(all_of(sampled(relation, real, where) for relation, where in cases), argument())


def even(statement: Any, given: Given) -> Outcome:
    meanings = given.definitions("4.8", "4.11a", "4.11b") | {Z: 1}
    left, right = (components(side, meanings) for side in statement.args)
    step = "b/a is odd, so the two sides have the same logarithmic derivative, and they meet at ψ = 0."

    def argument() -> Iterator[Outcome]:
        yield shown_zero(sp.cancel(left.diff(level) / left) - sp.cancel(right.diff(level) / right), step)
        yield shown_zero((left - right).subs(level, 0).doit())

    return cross_checked(agree_in_floats(left, right, [{level: sp.Rational(2, 5)}]), argument())
