"""Integrals and sums in a form for algebra: linear, integrated by parts, and carried out where that is sure."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp

from derive.calculus.evaluation import BINDERS, put
from derive.judge.algebra.proof import is_analytic, vanishes
from derive.judge.algebra.region import Region
from derive.judge.constraints import Constraint
from derive.judge.jets import Jet, jet, jets_in
from derive.judge.questions import compared
from derive.judge.time_limit import attempt
from derive.judge.translation import is_plain
from derive.judge.verdict import Verdict

MAX_PARTS = 60
SECONDS = 8


def outermost(formula: sp.Basic) -> Iterator[sp.Expr]:
    """The integrals, sums, products and limits that are inside no other."""
    if isinstance(formula, BINDERS):
        yield formula
    elif formula.has(*BINDERS):
        for argument in formula.args:
            yield from outermost(argument)


@lru_cache(maxsize=2048)
def normal(formula: sp.Expr, depth: int = 0) -> sp.Expr:
    """The formula with each integral and sum over a range split into terms, and its variable named by its depth."""
    return formula.xreplace({binder: _normal(binder, depth) for binder in outermost(formula)})


def _normal(binder: Any, depth: int) -> sp.Expr:
    if not isinstance(binder, sp.Integral | sp.Sum) or len(binder.limits[-1]) != 3:
        return binder
    *inner, (old, low, high) = binder.limits
    variable = sp.Symbol(f"_{depth}", **{"real" if isinstance(binder, sp.Integral) else "integer": True})
    body = binder.func(binder.function, *inner) if inner else binder.function
    body, limits = normal(put(body, {old: variable}), depth + 1), (variable, low, high)
    is_finite = not sp.Tuple(low, high).has(sp.oo, -sp.oo)
    total = sp.S.Zero
    if isinstance(binder, sp.Integral) and is_finite:
        primitive, body = _by_parts(body, variable)
        total = put(primitive, {variable: high}) - put(primitive, {variable: low})
    for varying, constant in _terms(body, variable).items():
        exact = _elementary(binder.func, varying, *limits) if is_finite else None
        total += constant * (binder.func(varying, limits) if exact is None else exact)
    return total


def _terms(body: sp.Expr, variable: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    found: dict[sp.Expr, sp.Expr] = {}
    hidden = {
        binder: sp.Function(f"_{index}")(*binder.free_symbols or [0]) for index, binder in enumerate(outermost(body))
    }
    restored = {name: binder for binder, name in hidden.items()}
    for term in sp.Add.make_args(sp.expand(body.xreplace(hidden), log=False)):
        constant, varying = (part.xreplace(restored) for part in term.as_independent(variable, as_Add=False))
        found[varying] = found.get(varying, sp.S.Zero) + constant
    return {varying: constant for varying, constant in found.items() if constant != 0}


@lru_cache(maxsize=2048)
def _elementary(operator: Any, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """The value, if there is a primitive with no singularity. It is checked by differentiating, or by differencing."""
    if body.has(Jet, *BINDERS) or not is_analytic(body, Region()):
        return None
    if operator is sp.Sum:
        if not body.is_polynomial(variable):
            return None
        count = sp.Dummy(integer=True)
        primitive = sp.summation(body, (variable, 0, count)).subs(count, variable)
        is_right = sp.expand(primitive - primitive.subs(variable, variable - 1) - body) == 0
        return primitive.subs(variable, high) - primitive.subs(variable, low - 1) if is_right else None
    if body.is_polynomial(variable):
        primitive = body.as_poly(variable).integrate().as_expr()
    elif all(_is_wave(factor, variable) for factor in sp.Mul.make_args(body)):
        primitive = attempt(1, lambda: sp.integrate(body, variable))
    else:
        return None
    if (
        primitive is None
        or not is_analytic(primitive, Region())
        or not vanishes(primitive.diff(variable) - body, Region())
    ):
        return None
    return primitive.subs(variable, high) - primitive.subs(variable, low)


def _is_wave(factor: sp.Expr, variable: sp.Symbol) -> bool:
    base = factor.base if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0 else factor
    return base == variable or (base.func in (sp.sin, sp.cos, sp.exp) and not base.args[0].diff(variable).has(variable))


def _by_parts(body: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A primitive, and the integrand that is left once no term is linear in a derivative that outranks its cofactor."""

    def rank(call: Jet) -> tuple[Any, ...]:
        return call.orders[call.args.index(variable)], call.name, call.orders

    primitive, body = sp.S.Zero, sp.expand(body) if body.has(Jet) else body
    calls = [call for call in jets_in(body) if call.has(variable)]
    if body.has(*BINDERS) or not all(
        sum(a.has(variable) for a in c.args) == c.args.count(variable) == 1 for c in calls
    ):
        return primitive, body
    for _ in range(MAX_PARTS):
        for term in sp.Add.make_args(body):
            moving = sorted((call for call in term.atoms(Jet) if call.has(variable)), key=rank)
            if moving and rank(top := moving[-1])[0] and not (factor := term / top).has(top):
                orders = tuple(n - (argument == variable) for n, argument in zip(top.orders, top.args, strict=True))
                lower, name = jet(top.name, orders)(*top.args), sp.Dummy()
                others = [call for call in moving[:-1] if call != lower]
                is_lower = all((rank(call)[0] + 1, *rank(call)[1:]) < rank(top) for call in others)
                smooth = factor.xreplace({call: sp.Dummy(real=True) for call in jets_in(factor)})
                if is_lower and factor.xreplace({lower: name}).is_polynomial(name) and _is_smooth(smooth, variable):
                    part = factor.xreplace({lower: name}).as_poly(name).integrate().as_expr().xreplace({name: lower})
                    primitive, body = primitive + part, sp.expand(body - part.diff(variable))
                    break
        else:
            break
    return primitive, body


def _is_smooth(factor: sp.Expr, variable: sp.Symbol) -> bool:
    return is_analytic(factor.as_independent(variable, *factor.atoms(sp.Dummy), as_Add=False)[1], Region())


def carried_out(formula: sp.Expr, constraints: Sequence[Constraint]) -> sp.Expr:
    """The formula with SymPy's value for each integral, sum or limit for which the comparison of sides confirms it."""

    def confirmed(binder: sp.Expr) -> sp.Expr:
        value = None if binder.has(Jet) else closed_form(binder)
        for candidate in () if value is None else _branches(value):
            if is_plain(candidate) and compared(binder, candidate, constraints).verdict is Verdict.HOLDS:
                return candidate
        return binder

    return formula.xreplace({binder: confirmed(binder) for binder in outermost(formula)})


@lru_cache(maxsize=512)
def closed_form(formula: sp.Expr) -> sp.Expr | None:
    """SymPy's value, which is not yet to be believed."""
    value = attempt(SECONDS, formula.doit)
    return None if value is None or value.has(sp.nan, sp.zoo, sp.AccumBounds) else value


def _branches(value: sp.Expr) -> list[sp.Expr]:
    folded = sp.piecewise_fold(value)
    found = [branch for branch, _ in folded.args] if isinstance(folded, sp.Piecewise) else [value]
    return [branch for branch in found if not branch.has(sp.oo, -sp.oo)]
