"""The terms of a formula in powers of a small parameter. Whatever does not show the parameter is of order 1."""

from collections import defaultdict
from itertools import count
from typing import Any

import sympy as sp

from derive.methods.reading import Refusal

_ROUGH = (sp.Abs, sp.sign, sp.Max, sp.Min, sp.Piecewise, sp.Heaviside, sp.floor, sp.ceiling, sp.Limit, sp.Sum)
_NOT_FINITE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds)


def powers(formula: sp.Expr, parameter: sp.Symbol, last: Any) -> dict[sp.Rational, sp.Expr]:
    """The coefficient of each power up to `last`, lowest first. Smooth functions are expanded by Taylor's formula."""
    grouped: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
    for term in sp.Add.make_args(sp.expand(formula)):
        size, varying = term.as_independent(parameter, as_Add=False)
        grouped[varying].append(size)
    found: dict[sp.Rational, list[sp.Expr]] = defaultdict(list)
    for varying, sizes in grouped.items():
        for power, coefficient in _taylor(varying, parameter, last).items():
            found[power] += [sp.expand(coefficient * size) for size in sizes] if coefficient != 1 else sizes
    return {power: total for power in sorted(found) if (total := sp.Add(*found[power])) != 0}


def _taylor(product: sp.Expr, parameter: sp.Symbol, last: Any) -> dict[sp.Rational, sp.Expr]:
    lowest, rest = sp.S.Zero, sp.S.One
    for factor in sp.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Rational and (exponent.is_Integer or parameter.is_positive):
            shift = min(_power(term, parameter) for term in base.args)
            lowest, factor = lowest + shift * exponent, sp.expand(base / parameter**shift) ** exponent
        if base == parameter and exponent.is_Rational:
            lowest += exponent
        else:
            rest *= factor
    if not rest.has(parameter):
        return {lowest: rest} if lowest <= last else {}
    for node in sp.preorder_traversal(rest):
        is_root = isinstance(node, sp.log) or (node.is_Pow and not (node.exp.is_Integer and node.exp >= 0))
        if node.has(parameter) and (isinstance(node, _ROUGH) or (is_root and node.args[0].subs(parameter, 0) == 0)):
            raise Refusal(f"{node} has no series in powers of {parameter}")
    found = {}
    for n in count():
        value = rest.subs(parameter, 0).doit(integrals=False)
        if value.has(*_NOT_FINITE):
            raise Refusal(f"{product} has no series in powers of {parameter}")
        if lowest + n > last:
            break
        found[lowest + n], rest = value / sp.factorial(n), rest.diff(parameter)
    return found


def _power(term: sp.Expr, parameter: sp.Symbol) -> sp.Rational:
    power = sp.S(term.as_powers_dict().get(parameter, 0))
    return power if power.is_Rational else sp.S.Zero


def limit_at(formula: sp.Expr, variable: Any, end: Any) -> sp.Expr:
    """The first term of the series as a symbol falls to a value, or grows without bound."""
    if not isinstance(variable, sp.Symbol):
        raise Refusal(f"a limit is taken in a symbol, and {variable} is not one")
    small = sp.Dummy(str(variable), positive=True)
    terms = powers(formula.subs(variable, sp.sign(end) / small if end.is_infinite else end + small), small, 0)
    if any(power < 0 for power in terms):
        raise Refusal(f"a coefficient grows without bound as {variable} tends to {end}")
    return terms.get(sp.S.Zero, sp.S.Zero)


def without_exponentials(formulas: list[sp.Expr], having: sp.Symbol | None = None) -> list[sp.Expr]:
    """The formulas divided by the exponentials that all their terms share, or by those that have this symbol."""
    if not any(having is None or wave.has(having) for wave in sp.Tuple(*formulas).atoms(sp.exp)):
        return formulas
    sums = [sp.Add.make_args(sp.expand(formula)) for formula in formulas]
    factors = [set(sp.Mul.make_args(term)) for terms in sums for term in terms if term != 0]
    shared = set.intersection(*factors) if factors else set()
    common = sp.Mul(*(f for f in shared if isinstance(f, sp.exp) and (having is None or f.has(having))))
    return [sp.Add(*(term / common for term in terms)) for terms in sums]
