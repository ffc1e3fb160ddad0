"""The criterion for trapping, and the construction that meets it: each algebraic step, for generic functions.

An average is linear and keeps constants, so an identity between averages follows from one between their integrands.
"""

from typing import Any

import sympy as sp

from derive.calculus import components, x, y
from derive.kernel import Given, Outcome, all_of, identity, inequality, refuted, remembered, undecided, vanishes
from derive.paper.checks.flow_witnesses import integrands
from derive.paper.notation import Z, a, alpha, average, b, c, delta, level, psi
from derive.paper.notation_of_flows import (
    J, eta, g, highest, indicator, lowest, new_F, new_a, new_b, new_psi, share, slope,
)  # fmt: skip
from derive.paper.notation_of_limits import F

POINTWISE = {average: lambda integrand: integrand}

_gap, _heavy, _slope = sp.symbols("gap heavy slope", positive=True)
_margin = sp.Symbol("margin", nonnegative=True)


def _same_primitive(left: sp.Expr, right: sp.Expr, variable: sp.Symbol) -> Outcome:
    """The two have the same derivative, and the same value at 0, where each of their integrals must start."""
    integrals = (left - right).atoms(sp.Integral)
    at_zero = (left - right).xreplace(dict.fromkeys(integrals, sp.S.Zero)).subs(variable, 0)
    return all_of(
        (vanishes(low - high.subs(variable, 0)) for part in integrals for _, low, high in part.limits),
        vanishes(at_zero),
        vanishes((left - right).diff(variable)),
    )


def as_average(statement: Any, given: Given) -> Outcome:
    exponent = components(given["inertial-potential"].rhs)
    printed = components(given["4.9"].rhs).xreplace({exponent: components(F)})
    (integral,) = printed.atoms(sp.Integral)
    integrand = printed.xreplace({integral: integral.function})
    return identity(statement, {Z: integrand, average: lambda value: components(c) * value / sp.pi**2})


def _pointwise(given: Given) -> dict[Any, Any]:
    return {**POINTWISE, Z: given["z-as-average"].rhs}


def shortfall(statement: Any, given: Given) -> Outcome:
    left, right = (components(side, _pointwise(given)) for side in statement.args)
    return _same_primitive(left, right, alpha)


def excess(statement: Any, given: Given) -> Outcome:
    return identity(statement, _pointwise(given) | {share: indicator})


@remembered
def _both_cases(given: Given) -> Outcome:
    """Z ≤ 1 if F ≥ 0, and Z → ∞ if F ≤ −η on a share of the cell, from the signs in the two identities."""

    def not_negative(value: sp.Expr) -> Outcome:
        return inequality(sp.Ge(sp.factor(sp.expand(value)), 0, evaluate=False))

    deficit = components(given["no-trap"].rhs, {**POINTWISE, F: _margin}).replace(sp.Integral, lambda inner, _: inner)
    bound = components(given["trap"].rhs, {average: lambda _: 0, alpha: _heavy})
    inside, outside = (
        components(given["trap"].rhs, {**POINTWISE, alpha: _heavy} | case) - bound
        for case in ({indicator: 1, F: -eta - _margin}, {indicator: 0})
    )
    return all_of(
        not_negative(deficit),
        not_negative(inside.subs(_margin, 0)),
        not_negative(inside.diff(_margin)),
        not_negative(outside),
        vanishes(bound.subs(_heavy, (_gap - sp.log(share)) / eta) - sp.exp(_gap)),
    ).after("In the second case Z is at least the first term, which passes 1 when α exceeds", -sp.log(share) / eta)


def theorem(statement: Any, given: Given) -> Outcome:
    """F vanishes on the separatrix and Z(0) = 1, so there are just two cases."""
    for least, most in ((-eta, sp.oo), (sp.S.Zero, sp.S.One)):
        meanings = {lowest: lambda _, value=least: value, highest: lambda _, value=most: value}
        left, right = (bool(components(side, meanings)) for side in statement.args)
        if left != right:
            return refuted(f"where the least value of F is {least}, the supremum of Z is {most}")
    if [side.lhs.operands for side in statement.args] != [(Z(alpha),), (F(level),)] or statement.lhs.rhs != 1:
        return undecided("this may be true, but it does not compare Z with its value for passive particles")
    return _both_cases(given)


@remembered
def _relabelled(given: Given) -> dict[Any, sp.Expr]:
    """The integrands of a and b before and after, for a generic ψ and g. The slope is constant on a streamline."""
    stream, new_stream = components(psi), components(new_psi, given.definitions("relabelling"))
    first, second = (components(g).diff(level, order).subs(level, stream) for order in (1, 2))
    jet = {stream.diff(x, i, y, j): sp.Symbol(f"psi_{'x' * i}{'y' * j}", real=True) for i, j in _ORDERS}

    def plain(integrand: sp.Expr) -> sp.Expr:
        named = integrand.subs(second, sp.Symbol("bend", real=True)).subs(first, _slope).xreplace(jet)
        return sp.factor(named.replace(lambda node: node.is_Pow, lambda node: sp.factor(node.base) ** node.exp))

    found = map(plain, (*integrands(given, stream), *integrands(given, new_stream)))
    return dict(zip((a, b, new_a, new_b), found, strict=True)) | {slope: _slope}


_ORDERS = ((1, 0), (0, 1), (2, 0), (1, 1), (0, 2))


def relabelled_integrals(statement: Any, given: Given) -> Outcome:
    meanings = _relabelled(given)
    outcome = all_of(identity(part, meanings) for part in statement.args)
    return outcome.after("The new integrand of b, in which g″ has cancelled:", meanings[new_b])


def relabelled_potential(statement: Any, given: Given) -> Outcome:
    rate = components(given["inertial-potential"].rhs, {a: new_a, b: new_b}).diff(level)
    new = {components(name): components(value) for name, value in given.definitions("relabelled-integrals").items()}
    derived = components(slope) * rate.xreplace(new)
    primitive = sp.Integral(derived.subs(level, _gap), (_gap, 0, level))
    outcome = _same_primitive(components(statement.lhs, {new_F: primitive}), components(statement.rhs), level)
    return outcome.after("A step in the new label is g′ dψ, so the new F has the derivative", derived)


def concentrated(statement: Any, given: Given) -> Outcome:
    equation, choice = statement.args
    meanings = given.definitions("inertial-potential", "band-weight", "relabelled-potential")
    _, power = components(choice.lhs, {slope: _slope}).as_base_exp()
    chosen = components(choice.rhs) ** (1 / power)
    left, right = (components(side, meanings | {slope: chosen}) for side in equation.args)
    return _same_primitive(left, right, level)


def construction(statement: Any, given: Given) -> Outcome:
    equation, choice = statement.args
    signs = {J: -_gap, F: _heavy}
    chosen = components(choice.rhs, signs)
    meanings = signs | {delta: chosen, new_F: given["concentrated-slope"].lhs.rhs}
    return all_of(
        identity(equation, meanings),
        inequality(sp.Gt(chosen, 0, evaluate=False)),
        inequality(sp.Lt(components(equation.rhs, meanings), 0, evaluate=False)),
    )
