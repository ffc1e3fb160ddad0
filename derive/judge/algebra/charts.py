"""Cover the points that satisfy linear inequalities with charts in positive parameters.

For 0 < x ≤ 1 the charts are x = p/(1 + p) and x = 1. An inequality that cannot be charted is left out, so the charts
may cover too much but never too little: a sign that holds on every chart holds under the conditions.
"""

from collections.abc import Iterable
from itertools import product

import sympy as sp

from derive.judge.algebra import signs
from derive.judge.algebra.signs import ANYTHING, NONNEGATIVE, NONPOSITIVE, POSITIVE, REAL, Signs

Chart = dict[sp.Symbol, sp.Expr]
MAX_CHARTS = 16


def cover(facts: Iterable[tuple[sp.Expr, Signs]]) -> list[Chart]:
    """Charts for the facts, each of which gives the signs that an expression may have. None, if nothing fits."""
    charts: list[Chart] = [{}]
    for expression, allowed in facts:
        if not (allowed <= NONNEGATIVE or allowed <= NONPOSITIVE):
            continue
        margin, strict = (expression if allowed <= NONNEGATIVE else -expression), 0 not in allowed
        if strict and margin.is_integer:
            margin, strict = margin - 1, False
        refined = [new for chart in charts for new in _refined(chart, margin, strict)]
        charts = refined if len(refined) <= MAX_CHARTS else charts
    return charts


def _refined(chart: Chart, margin: sp.Expr, strict: bool) -> list[Chart]:
    numerator, denominator = map(sp.expand, sp.fraction(sp.together(margin.xreplace(chart))))
    if not denominator.is_positive or numerator.is_positive:
        return [chart]
    if numerator.is_negative or (strict and numerator.is_nonpositive):
        return []
    fresh = sp.Dummy("p", positive=True)
    # Symbols that no chart has used yet come first.
    for symbol in sorted(numerator.free_symbols, key=lambda s: (s.is_Dummy, sp.default_sort_key(s))):
        rest, part = numerator.as_independent(symbol, as_Add=True)
        slope = sp.expand(part / symbol)
        if slope.has(symbol) or not (slope.is_positive or slope.is_negative):
            continue
        edge = -rest / slope
        if not symbol.is_Dummy:
            inside = edge + fresh * (1 if slope.is_positive else -1)
        elif edge.is_positive:
            inside = edge + fresh if slope.is_positive else edge * fresh / (1 + fresh)
        else:
            continue
        return [_composed(chart, symbol, value) for value in ([inside] if strict else [inside, edge])]
    return [chart]


def _composed(chart: Chart, symbol: sp.Symbol, value: sp.Expr) -> Chart:
    moved = {name: old.xreplace({symbol: value}) for name, old in chart.items()}
    return moved if symbol.is_Dummy else moved | {symbol: value}


def signs_on(chart: Chart, expression: sp.Expr) -> Signs:
    """The signs that the expression may take on the chart."""
    charted = expression.xreplace(chart)
    if charted.has(sp.nan, sp.zoo):
        return ANYTHING
    numerator, denominator = sp.fraction(sp.together(charted))
    return signs.assumed(charted) & signs.of_product([_of_expanded(numerator), _of_expanded(denominator) - signs.ZERO])


def _of_expanded(expression: sp.Expr) -> Signs:
    expression = sp.expand(expression)
    if expression.is_number:
        return signs.of_number(expression)
    known = signs.assumed(expression)
    if len(known) == 1:
        return known
    waves = [wave for wave in expression.atoms(sp.sin, sp.cos) if wave.args[0].is_real]
    if 0 < len(waves) <= 3 and (polynomial := expression.as_poly(*waves)) and max(polynomial.degree_list()) == 1:
        # Linear in each wave, so extreme where each is ±1.
        corners = [
            dict(zip(waves, corner, strict=True)) for corner in product((sp.S.One, -sp.S.One), repeat=len(waves))
        ]
        extremes = frozenset().union(*(_of_expanded(expression.xreplace(corner)) for corner in corners))
        known &= extremes if extremes <= NONNEGATIVE or extremes <= NONPOSITIVE else ANYTHING
    elif len(expression.free_symbols) == 1:
        (symbol,) = expression.free_symbols
        polynomial = expression.as_poly(symbol)
        if symbol.is_real and polynomial and polynomial.domain in (sp.ZZ, sp.QQ) and polynomial.degree() <= 20:
            roots = polynomial.count_roots(0 if symbol.is_positive else None)
            known &= REAL if roots else POSITIVE if polynomial.LC() > 0 else signs.NEGATIVE
    return known
