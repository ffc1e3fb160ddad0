"""(5.1) and (5.2): the ratio of each to the main result must tend to 1, however Pe, St and β make |α| large."""

from typing import Any

import sympy as sp

from derive.calculus import components
from derive.kernel import Given, Outcome, Witness, all_of, equal, refuted
from derive.paper.checks.laplace import barrier, ell, size
from derive.paper.checks.second_witness import tends_to
from derive.paper.notation import D_bar, Pe, St, Z, alpha, beta, soward

_gap = sp.Symbol("Delta", positive=True)  # |1 − β|
_S, _rate = sp.symbols("S Upsilon", positive=True)

# The second witness follows a path on which Pe and 1/|1 − β| grow fast, so that no stray factor of either is missed.
# The limits hold for any positive S and Υ, which it takes to be 2 and 3.
_HEAVY_PATH = {Pe: sp.exp(3 * ell), _gap: sp.exp(-ell), _S: 2, _rate: 3}
_LIGHT_PATH = {Pe: sp.exp(size), _gap: 1 / size, _S: 2, _rate: 3}


def _at_alpha(formula: sp.Expr, given: Given, value: sp.Expr) -> sp.Expr:
    """The formula with St eliminated by (1.6) in favour of α, which is `value`."""
    (stokes,) = sp.solve(components(given["1.6"].lhs - given["1.6"].rhs), St)
    constants = {components(soward): _S, barrier: _rate}
    return formula.subs(St, stokes).subs({beta: 1 - sp.sign(value) * _gap, alpha: value, **constants})


def _ratio_to_main_result(statement: Any, given: Given, form: sp.Expr, value: sp.Expr) -> sp.Expr:
    return _at_alpha(components(statement.rhs / given["1.5"].rhs, {Z: form}), given, value)


def heavy(statement: Any, given: Given) -> Outcome:
    ratio = _ratio_to_main_result(statement, given, given["C6"].rhs, sp.exp(ell))
    outcome = all_of(equal(statement.lhs, given["1.5"].lhs), tends_to(ratio, ell, sp.S.One, point=_HEAVY_PATH))
    return outcome.after("With ℓ = log α, its ratio to (1.5), with (C6) for Z, is", ratio)


def light(statement: Any, given: Given) -> Outcome:
    ratio = _ratio_to_main_result(statement, given, given["C7"].args[0].rhs, -size)
    outcome = all_of(equal(statement.lhs, given["1.5"].lhs), tends_to(ratio, size, sp.S.One, point=_LIGHT_PATH))
    return outcome.after("Its ratio to (1.5), with (C7) for Z, is", ratio)


def heavy_scaling(statement: Any, given: Given) -> Outcome:
    ratio = _at_alpha(components(statement.lhs / statement.rhs, {D_bar: given["5.1"].rhs}), given, sp.exp(ell))
    if ratio.has(Pe):
        return refuted(Witness("at fixed St Pe, the ratio of the two sides depends on Pe", ratio))
    constant = sp.limit(ratio, ell, sp.oo)
    if constant.is_zero or constant.has(sp.oo, -sp.oo):
        return refuted(Witness(f"the ratio of the two sides tends to {constant}", ratio))
    outcome = tends_to(ratio, ell, constant, point={_gap: sp.S.Half, _S: 2})
    return outcome.after("The ratio of the two sides tends to", constant.subs(_gap, 1 - beta))


def light_scaling(statement: Any, given: Given) -> Outcome:
    ratio = _at_alpha(components(statement.lhs / statement.rhs, {D_bar: given["5.2"].rhs}), given, -size)
    ratio = sp.expand_log(ratio)
    return tends_to(ratio, size, sp.S.One, point=_LIGHT_PATH, constants={_S, _rate}).after(
        "With λ = −α, the ratio of the two sides is", ratio
    )
