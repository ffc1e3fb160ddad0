"""The steps of appendix C that turn on Lambert's function, and values of Z to measure the expansions against."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import mpmath
import sympy as sp
from flint import arb

import numerics
from derive.calculus import All, Asymptotic, components, definitions
from derive.judge import decide
from derive.kernel import Given, Outcome, Rule, reused, undecided
from derive.methods import NoValue, laplace, measured_order
from derive.paper.notation import Z, alpha, level
from derive.paper.notation_of_limits import greatest_F, w, x, x_of

ell = sp.Symbol("ell", positive=True)  # log α
_BARRIER = {greatest_F: lambda: arb(str(numerics.upsilon()), 1e-14)}


def on_the_lower_branch(statement: Any, given: Given) -> Outcome:
    """By definition, W₋₁(z) = v says that z = v·exp(v) and v ≤ −1."""
    if not isinstance(statement, sp.Eq):
        return undecided("this check reads an equation")
    gap, v = components(statement.lhs - statement.rhs, given.definitions("lambert-substitution")), sp.Dummy()
    match list(gap.atoms(sp.LambertW)):
        case [call] if call.args[1:] == (-1,) and (rate := gap.xreplace({call: v}).diff(v)).is_Rational:
            value = -gap.xreplace({call: 0}) / rate
            facts = sp.Eq(value * sp.exp(value), call.args[0], evaluate=False), sp.Le(value, -1, evaluate=False)
            return decide(All(*facts), (), given.conditions)
    return undecided("it does not give one value of the lower branch")


def changed_variable(statement: Any, given: Given) -> Outcome:
    """The integrand times dx/dψ must be that of (C1), and the ends must correspond."""
    before, inverse, meanings = given["C1"], given["lambert-inverse"], given.definitions("lambert-substitution")
    if not isinstance(statement, Asymptotic) or statement.lhs != before.lhs or inverse.lhs != w(x_of(level)):
        return undecided("it does not continue (C1)")
    new = components(x_of(level), meanings)
    old, (_, *old_ends) = _integrand(components(before.rhs))
    integrand, (variable, *ends) = _integrand(components(statement.rhs.xreplace({w(x): inverse.rhs}), meanings))
    pairs = [(integrand.subs(variable, new) * new.diff(level), old)]
    pairs += [(sp.Limit(new, level, place), end) for place, end in zip(old_ends, ends, strict=True)]
    outcome = decide(All(*(sp.Eq(*pair, evaluate=False) for pair in pairs)), (), [alpha > 0, level < 1])
    outcome = outcome or undecided("the substitution does not carry (C1) into it")
    return outcome.after(
        "The integrand is multiplied by dx/dψ, and compared with that of (C1):", new.diff(level).factor()
    )


def _integrand(formula: sp.Expr) -> tuple[sp.Expr, sp.Tuple]:
    """With any factor that stands outside the integral, and then the limits."""
    (integral,) = formula.atoms(sp.Integral)
    return formula / integral * integral.function, *integral.limits


def from_c2(statement: Any, given: Given) -> Outcome:
    return laplace("lambert-substitution", "C3", "C5")(statement.func(given["C2"].rhs, statement.rhs), given)


@reused
def _digits_of_z(value: int) -> str:
    return mpmath.nstr(numerics.Z(value, digits=32), 32)


def _z(value: float) -> arb:
    """From ball arithmetic, which shares no step with the expansions."""
    return arb(_digits_of_z(int(value))) * arb(1, 1e-30)


@reused
def _digits_over_half_line(integrand: sp.Expr, value: sp.Expr) -> str:
    """By the trapezoid rule in s, where x = exp(s − e⁻ˢ). What is left out at either end is below 1e-35."""
    (variable,) = integrand.free_symbols - {alpha}
    function = sp.lambdify([variable, alpha], integrand, "mpmath", cse=True)
    with mpmath.workdps(45):
        steps, size = [mpmath.mpf(k) / 10 for k in range(-52, 46)], mpmath.mpf(value.evalf(45))
        nodes = [(mpmath.exp(s - mpmath.exp(-s)), (1 + mpmath.exp(-s)) / 10) for s in steps]
        total = sum(at * weight * function(at, size) for at, weight in nodes)
        if mpmath.im(total):
            raise NoValue("the integral is not real")
        return mpmath.nstr(total, 35)


def _like_c2(formula: sp.Expr, given: Given, value: sp.Expr) -> arb:
    integrand, _ = _integrand(components(formula, given.definitions("lambert-substitution")))
    return arb(_digits_over_half_line(integrand, value)) * arb(1, 1e-30)


def c2_against_z(statement: Any, given: Given) -> Outcome:
    def values(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
        size = sp.Integer(at[alpha])
        return {Z: _z} | {part: partial(_like_c2, part, given, size) for part in statement.atoms(sp.Integral)}

    return measured_order(values, along={alpha: [2**20, 2**40, 2**80]}, error=1 / alpha)(statement, given)


def _z_from_c2(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return {Z(alpha): lambda: _like_c2(given["C2"].rhs, given, sp.exp(int(at[ell])))}


def upsilon_in_a_ball(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return definitions(given["C7"]) | _BARRIER


def upsilon_by_quadrature(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return definitions(*given.statements("C7", "4.11a", "4.11b"))


def against_c2(order: int) -> Rule:
    """The relative error is this power of log log α / log α."""
    error = (sp.log(ell) / ell) ** order
    return measured_order(
        _z_from_c2, along={ell: [10**4, 10**6, 10**8]}, at={alpha: sp.exp(ell)}, error=error, tolerance=0.25 / order
    )


def against_light_z(order: int) -> Rule:
    return measured_order(
        {Z: _z} | _BARRIER, along={alpha: [-100, -200, -400]}, error=1 / alpha**order, tolerance=0.1 / order
    )


c1_against_z = measured_order({Z: _z}, along={alpha: [10**2, 10**4, 10**6]}, error=1 / alpha)
