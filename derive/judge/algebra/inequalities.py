"""Exact arguments that a formula has a sign throughout a region. Failing to find one shows nothing."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from derive.judge.algebra import signs
from derive.judge.algebra.polynomials import in_factors
from derive.judge.algebra.proof import is_analytic, is_linear, vanishes
from derive.judge.algebra.region import Region
from derive.judge.algebra.rewriting import Rewriter
from derive.judge.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, REAL, ZERO, Signs
from derive.judge.numbers.critical_values import zeros
from derive.judge.time_limit import attempt

DEPTH = 6
SECONDS = 8


def has_sign(margin: sp.Expr, allowed: Signs, region: Region) -> bool:
    """Whether the margin is shown to have only these signs, wherever in the region it has a value."""
    return any(attempt(SECONDS, partial(_has_sign, margin, allowed, region, depth)) for depth in (2, DEPTH))


def _has_sign(margin: sp.Expr, allowed: Signs, region: Region, depth: int) -> bool:
    rewriter = Rewriter(region)
    margin = rewriter.rewritten(region.substituted(margin))
    if margin.has(sp.nan, sp.zoo) or region.signs(margin) <= allowed:
        return not margin.has(sp.nan, sp.zoo)
    if margin.is_number:
        return 0 in allowed and vanishes(margin, Region())
    if not depth:
        return False
    if rewriter.splits and margin.has(sp.Abs, sp.sign, sp.Max, sp.Min, sp.Piecewise):
        expression, cases = rewriter.splits[0]
        parts = [part for case in cases for part in region.where(expression, case)]
        return all(_has_sign(margin, allowed, part, depth - 1) for part in parts)
    if {1, -1} <= allowed:
        return any(_has_sign(margin, side, region, depth) for side in (POSITIVE, NEGATIVE))
    if allowed <= NONPOSITIVE:
        margin, allowed = -margin, signs.of_product([NEGATIVE, allowed])
    return any(
        all(_has_sign(*goal, depth - 1) for goal in goals)
        for argument in (_by_factors, _by_discriminant, _by_squaring, _by_facts, _by_slope)
        for goals in argument(margin, allowed, region)
    )


# Each argument gives lists of simpler goals. Any one list, all shown, makes the margin positive or nonnegative.
Goals = Iterator[list[tuple[sp.Expr, Signs, Region]]]


def _by_factors(margin: sp.Expr, allowed: Signs, region: Region) -> Goals:
    factors = sp.Mul.make_args(in_factors(sp.together(margin)))
    known = {factor: found for factor in factors if (found := region.signs(factor)) <= allowed or found == NEGATIVE}
    if known and len(known) < len(factors) and known.keys() != {sp.S.NegativeOne}:
        sign = (-1) ** sum(found == NEGATIVE for found in known.values())
        yield [(sp.expand(sign * sp.Mul(*(factor for factor in factors if factor not in known))), allowed, region)]
    bases = [factor.base if factor.is_Pow and factor.exp.is_Integer else factor for factor in factors]
    if len(varying := [base for base in bases if not base.is_number]) == 2 and region.signs(factors[0]) <= REAL:
        odd = all(not f.is_Pow or f.exp.is_odd or not f.exp.is_Integer for f in factors)
        scale = sp.sign(sp.Mul(*(base for base in factors if base.is_number)))
        for sign in (1, -1) if odd else ():
            yield [(sign * scale * varying[0], allowed, region), (sign * varying[1], allowed, region)]


def _by_discriminant(margin: sp.Expr, allowed: Signs, region: Region) -> Goals:
    """A quadratic that opens upwards is least at its vertex."""
    polynomial = margin.as_poly()
    for unknown in polynomial.gens if polynomial is not None else ():
        if polynomial.degree(unknown) == 2 and region.signs(unknown) <= REAL:
            v = sp.Dummy()
            a, b, c = sp.Poly(polynomial.replace(unknown, v).as_expr(), v).all_coeffs()
            if region.signs(b) <= REAL:
                yield [(a, POSITIVE, region), (sp.expand(4 * a * c - b**2), allowed, region)]


def _by_squaring(margin: sp.Expr, allowed: Signs, region: Region) -> Goals:
    """Of two nonnegative quantities, the greater has the greater square."""
    for term in sp.Add.make_args(margin) if margin.is_Add else ():
        if any(power.exp.is_Rational and power.exp.q == 2 for power in term.atoms(sp.Pow)):
            greater, lesser = (term, term - margin) if region.signs(term) <= NONNEGATIVE else (margin - term, -term)
            if region.signs(lesser) <= REAL:
                yield [(greater, NONNEGATIVE, region), (sp.expand(greater**2 - lesser**2), allowed, region)]


def _by_facts(margin: sp.Expr, allowed: Signs, region: Region) -> Goals:
    """Take away a multiple of a known inequality or equation, where that leaves no more terms."""
    terms = sp.Add.make_args(sp.expand(margin))
    for fact, known in region.facts:
        if (known <= NONNEGATIVE or known <= NONPOSITIVE) and fact.is_Add:
            fact = sp.expand(fact if known <= NONNEGATIVE else -fact)
            for ratio in dict.fromkeys(term / part for term in terms for part in sp.Add.make_args(fact)):
                rest, sign = sp.expand(margin - ratio * fact), region.signs(ratio)
                is_simpler = len(sp.Add.make_args(rest)) < len(terms) + (ratio.is_number and not is_linear(fact))
                if sp.denom(ratio).is_number and is_simpler and (known == ZERO or sign <= NONNEGATIVE):
                    yield [(rest, allowed if 0 in known | sign else NONNEGATIVE, region)]


def _by_slope(margin: sp.Expr, allowed: Signs, region: Region) -> Goals:
    """It grows away from a place where it is nonnegative. Only linear facts are kept, so that the way there is open."""
    symbols = sorted(margin.free_symbols, key=sp.default_sort_key)
    if len(symbols) > 3 or not all(symbol.is_real for symbol in symbols) or (margin.is_polynomial() and symbols[1:]):
        return
    moving = {symbol: sp.Symbol(symbol.name, real=True) for symbol in symbols}
    facts = [*region.facts, *((symbol, signs.assumed(symbol)) for symbol in symbols)]
    linear = [
        (fact.xreplace(moving), known)
        for fact, known in facts
        if (known <= NONNEGATIVE or known <= NONPOSITIVE) and fact.free_symbols <= set(symbols) and is_linear(fact)
    ]
    convex, function = Region(linear), margin.xreplace(moving)
    if not is_analytic(function, convex):
        return
    for x in moving.values():
        slope = function.diff(x)
        edges = [-fact.subs(x, 0) / fact.diff(x) for fact, _ in linear if fact.has(x)]
        turns = zeros(slope) if slope.free_symbols == {x} else [other for other in moving.values() if other != x]
        for place in dict.fromkeys([*turns, sp.S.Zero, *edges, sp.S.One]):
            there = function.xreplace({x: place})
            is_inside = all(convex.signs(fact.xreplace({x: place})) <= known | ZERO for fact, known in linear)
            if is_inside and not there.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
                is_apart = 0 not in convex.signs(x - place) and there == 0
                away = allowed if is_apart else NONNEGATIVE
                sides = [
                    (sign * slope, away, part)
                    for sign in (1, -1)
                    for part in convex.where(sign * (x - place), POSITIVE)
                ]
                yield [(there, NONNEGATIVE if is_apart else allowed, convex), *sides]
