"""Appendix C. Each line is derived exactly from the one before, and must also approach the computed Z."""

from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus import components, definitions
from derive.kernel import (
    Given,
    Outcome,
    Witness,
    agrees,
    all_of,
    converges,
    equal,
    inequality,
    refuted,
)
from derive.kernel.balls import enclose
from derive.paper.checks import laplace
from derive.paper.checks.laplace import barrier, for_heavy, integrand_of_z, single_integral, size
from derive.paper.checks.quoted_constants import is_upsilon
from derive.paper.checks.second_witness import confirmed, quadrature, tends_to
from derive.paper.notation import Z, alpha, level
from derive.paper.notation_of_limits import F, c, lambert, w, x
from numerics.balls import to_mpf

# The range 0 < ψ ≤ 1, by a variable in which the roots and logarithms of (C2) simplify: ψ = 4 exp(−(1 + w)/2).
_w = sp.Symbol("w", positive=True)
_ALONG_W = {level: 4 * sp.exp(-(1 + _w) / 2), alpha: sp.Symbol("alpha", positive=True)}
_IN_RANGE = [_w > 2]
# The same range, by the depth t = −log ψ.
_BY_DEPTH = {level: sp.exp(-sp.Symbol("t", nonnegative=True)), alpha: size}


def about_z(statement: Any) -> Outcome:
    return equal(statement.lhs, Z(alpha))


def _same_integral(formula: sp.Expr, integrand: sp.Expr, limits: tuple[Any, ...]) -> Outcome:
    """Is the formula this integral of a function of ψ, whatever it calls the variable?"""
    printed, (variable, *ends) = single_integral(formula)
    return all_of(
        map(equal, ends, limits), equal(sp.expand_log(printed.subs(variable, level)), sp.expand_log(integrand))
    )


def inner_integral(statement: Any, given: Given) -> Outcome:
    printed = components(statement.rhs, given.definitions("4.11a", "4.11b"))
    return all_of(equal(statement.lhs, F), _same_integral(printed, integrand_of_z(given).slope, (0, level)))


def least(statement: Any, given: Given) -> Outcome:
    return _extremum(statement, given, 0)


def greatest(statement: Any, given: Given) -> Outcome:
    return _extremum(statement, given, 1)


def _extremum(statement: Any, given: Given, end: int) -> Outcome:
    """An increasing function is least and greatest at the ends of its range."""
    rising = laplace.increases(given)
    return all_of(rising, equal(statement.lhs.operands[0], F), equal(statement.rhs, end)) if rising else rising


def near_separatrix(statement: Any, given: Given) -> Outcome:
    derived, steps = laplace.at_separatrix(given)
    printed = components(statement.rhs)
    exact = all_of(steps, about_z(statement), _same_integral(printed, derived, (0, 1)))
    return confirmed(exact, laplace.approaches_heavy_z(printed))


def substitution(statement: Any, given: Given) -> Outcome:
    (exponential,) = components(given["C1"].rhs).atoms(sp.exp)
    rate = sp.expand(components(statement.rhs).diff(level).subs(_BY_DEPTH))
    rising = inequality(sp.Gt(rate, 0, evaluate=False))
    return all_of(equal(statement.lhs, x), equal(statement.rhs, -exponential.exp), rising)


def _new_variable(given: Given) -> sp.Expr:
    return components(given["lambert-substitution"].rhs)


def upper_limit(statement: Any, given: Given) -> Outcome:
    value, sign = statement.args
    meanings = definitions(value)
    return all_of(equal(alpha * c, _new_variable(given).subs(level, 1), meanings), inequality(sign, meanings))


def _along_w(formula: sp.Expr) -> sp.Expr:
    return sp.powsimp(sp.factor_terms(sp.expand_log(formula.subs(_ALONG_W)), clear=True))


def _lower_branch(argument: sp.Expr) -> sp.Expr:
    """W₋₁, which by definition undoes −w·exp(−w) for w ≥ 1."""
    return -_w if sp.expand(_along_w(argument) + _w * sp.exp(-_w)) == 0 else sp.LambertW(argument, -1)


def inverse(statement: Any, given: Given) -> Outcome:
    name, by_lambert, by_level = statement.args
    meanings = {x: _new_variable(given)}
    on_branch = inequality(
        sp.Gt(sp.expand(sp.solve(_ALONG_W[level] - level, _w)[0].subs(_BY_DEPTH)), 1, evaluate=False)
    )
    difference = _along_w(components(by_lambert - by_level, meanings | {lambert: _lower_branch}))
    exact = all_of(equal(name, w), on_branch, equal(difference, 0, conditions=_IN_RANGE))
    point = {alpha: 3, level: sp.Rational(9, 10)}
    left, right = (to_mpf(enclose(components(side, meanings), point).real) for side in (by_lambert, by_level))
    return confirmed(exact, agrees(left, right, 14))


def changed_variable(statement: Any, given: Given) -> Outcome:
    _, by_lambert, by_level = given["lambert-inverse"].args
    new, constant = _new_variable(given), given.definitions("upper-limit")
    old_integrand, (_, start, end) = single_integral(components(given["C1"].rhs))
    integrand, (variable, *ends) = single_integral(components(statement.rhs, constant | {w: by_level}))
    ratio = _along_w(integrand.subs(x, new) * new.diff(level) / old_integrand)
    same = equal(ratio, 1, conditions=_IN_RANGE)
    if same.witness:
        reason = "the integrand over the one that the substitution gives, less 1, is not zero"
        same = replace(same, witness=replace(same.witness, reason=reason))
    limits = map(equal, (variable, *ends), (x, sp.limit(new, level, start), new.subs(level, end)))
    measured = laplace.approaches_heavy_z(components(statement.rhs, constant | {w: by_lambert}))
    outcome = confirmed(all_of(about_z(statement), same, limits), measured)
    return outcome.after(
        "The integrand is multiplied by dx/dψ, and compared with that of (C1):", new.diff(level).factor()
    )


def lambert_remainder(equation: Any, gauge: sp.Expr) -> Outcome:
    """Is the error of an expansion of W₋₁(−x) small beside the gauge? Put x = w·exp(−w), and let w grow."""
    along = {x: _w * sp.exp(-_w)}
    scaled = (equation.lhs - equation.rhs) / gauge
    reduced = sp.expand_log(components(scaled, along | {lambert: _lower_branch}))
    return tends_to(reduced, _w, sp.S.Zero, probe=components(scaled, along))


def lambert_expansion(statement: Any, given: Given) -> Outcome:
    outcome = lambert_remainder(statement.lhs, *statement.rhs.operands)
    if outcome.witness:
        reason = f"with x = w·exp(−w) and w → ∞, the error over its stated size must vanish: {outcome.witness.reason}"
        return replace(outcome, witness=replace(outcome.witness, reason=reason))
    return outcome.after(
        "With x = w·exp(−w), the left side is exactly −w, and the limit is one of elementary functions."
    )


def moments(statement: Any, given: Given) -> Outcome:
    return all_of(_moment(*line.args[1:]) for line in statement.args)


def _moment(definition: sp.Expr, value: sp.Expr) -> Outcome:
    integrand, (variable, start, end) = single_integral(components(definition))
    closed = laplace.euler_integral(integrand) if (variable, start, end) == (x, 0, sp.oo) else None
    if closed == sp.oo:
        return refuted(Witness("the integral diverges", components(definition)))
    computed = quadrature(sp.Integral(integrand, (variable, start, end)), {})
    measured = agrees(to_mpf(enclose(components(value)).real), computed, 12)
    return measured if closed is None else confirmed(equal(sp.expand(components(value)), closed), measured)


def heavy_form(statement: Any, printed: sp.Expr, derived: sp.Expr, given: Given, order: int) -> Outcome:
    exact = all_of(about_z(statement), equal(sp.expand(for_heavy(printed)), sp.expand(derived)))
    return confirmed(exact, laplace.approaches_lambert_form(printed, given, order))


def in_moments(statement: Any, given: Given) -> Outcome:
    derived = laplace.heavy_expansion(given, 2)
    outcome = heavy_form(statement, components(statement.rhs, given.definitions("C5")), derived, given, 2)
    return outcome.after("With ℓ = log α, (C3) is put into (C2), and each power of 1/ℓ integrated:", derived)


def heavy_limit(statement: Any, given: Given) -> Outcome:
    derived = for_heavy(components(given["C4"].rhs, given.definitions("C5")))
    return heavy_form(statement, components(statement.rhs), derived, given, 2)


def light_form(statement: Any, given: Given, terms: int) -> tuple[Outcome, Outcome]:
    """The exact and the measured verdict on an expansion for α → −∞."""
    printed, derived = components(statement.rhs), laplace.light_expansion(given, terms)
    exact = all_of(about_z(statement), equal(printed.subs(alpha, -size), derived))
    text = "With λ = −α, (4.12) is integrated by parts, and K′ and E′ expanded about ψ = 1:"
    return exact.after(text, derived), laplace.approaches_light_z(printed, terms)


def light_limit(statement: Any, given: Given) -> Outcome:
    form, rate = statement.args
    exact, measured = light_form(form, given, 1)
    integral = components(rate.rhs, given.definitions("4.11a", "4.11b"))
    is_rise = all_of(equal(rate.lhs, barrier), _same_integral(integral, integrand_of_z(given).slope, (0, 1)))
    return confirmed(all_of(exact, is_rise), all_of(measured, is_upsilon(integral)))


def slope_at_centre(statement: Any, given: Given) -> Outcome:
    printed, target = components(statement.lhs, given.definitions("4.11a", "4.11b")), components(statement.rhs)
    expansion = laplace.at_centre(printed, 2)
    exact = all_of(equal(printed, integrand_of_z(given).slope), equal(expansion.as_leading_term(size), target))
    distances = [sp.Rational(1, 10**power) for power in (3, 5, 7)]
    errors = [to_mpf(abs(enclose(printed - target, {level: 1 - distance}))) for distance in distances]
    outcome = confirmed(exact, converges(list(map(float, distances)), errors, 1))
    return outcome.after("The series of K′ and E′ give", expansion.subs(size, sp.UnevaluatedExpr(1 - level)))
