"""A set of points, given by facts about signs, and what can be proved about other signs on it."""

from collections.abc import Iterable
from functools import cached_property
from itertools import product

import sympy as sp

from derive.judge.algebra import charts, signs
from derive.judge.algebra.polynomials import in_factors
from derive.judge.algebra.signs import ANYTHING, NEGATIVE, NONNEGATIVE, NONZERO, REAL, ZERO, Signs

Fact = tuple[sp.Expr, Signs]
MAX_FACTORS = 4


class Region:
    """The points at which every fact is true. An equation is solved for one symbol where it can be, and substituted."""

    def __init__(self, facts: Iterable[Fact] = (), solved: Iterable[tuple[sp.Symbol, sp.Expr]] = ()) -> None:
        self.facts = tuple(facts)
        self.solved = tuple(solved)
        self._known: dict[sp.Expr, Signs] = {}

    @property
    def equations(self) -> list[sp.Expr]:
        """Expressions that vanish here, and could not be solved for a symbol."""
        return [expression for expression, allowed in self.facts if allowed == ZERO]

    def substituted(self, expression: sp.Expr) -> sp.Expr:
        for symbol, value in self.solved:
            expression = expression.subs(symbol, value)
        return expression

    def where(self, expression: sp.Expr, allowed: Signs) -> list["Region"]:
        """Regions that together cover the part of this one where the expression has one of these signs."""
        expression = self.substituted(expression)
        if expression.has(sp.nan, sp.zoo):
            return [self]
        possible = self.signs(expression)
        if possible <= allowed:
            return [self]
        allowed &= possible
        if not allowed:
            return []
        if possible - ZERO <= allowed:
            return [
                Region(
                    [*self.facts, *((part, NONZERO) for part in _zeros(expression)), (expression, allowed)], self.solved
                )
            ]
        for modulus in sorted(expression.atoms(sp.Abs), key=sp.default_sort_key):
            if self.signs(inner := modulus.args[0]) <= REAL:
                halves = [(NONNEGATIVE, inner), (NEGATIVE, -inner)]
                return [
                    part
                    for side, value in halves
                    for half in self.where(inner, side)
                    for part in half.where(expression.xreplace({modulus: value}), allowed)
                ]
        return self._by_factors(expression, allowed) if possible <= REAL else self._with(expression, allowed)

    def _by_factors(self, expression: sp.Expr, allowed: Signs) -> list["Region"]:
        constant, factors = _real_factors(expression)
        is_simple = len(factors) == 1 and factors[0][1] == 1
        if is_simple or not 0 < len(factors) <= MAX_FACTORS or not all(self.signs(f) <= REAL for f, _ in factors):
            return self._with(expression, allowed)
        found = []
        for choice in product(*((1, -1, 0) if power > 0 else (1, -1) for _, power in factors)):
            powered = [frozenset({sign ** abs(power)}) for sign, (_, power) in zip(choice, factors, strict=True)]
            if signs.of_product([signs.of_number(constant), *powered]) & allowed:
                parts = [self]
                for sign, (factor, _) in zip(choice, factors, strict=True):
                    parts = [new for part in parts for new in part._narrowed(factor, frozenset({sign}))]
                found += parts
        return found

    def _narrowed(self, expression: sp.Expr, allowed: Signs) -> list["Region"]:
        expression = self.substituted(expression)
        possible = self.signs(expression)
        return [self] if possible <= allowed else self._with(expression, allowed) if possible & allowed else []

    def _with(self, expression: sp.Expr, allowed: Signs) -> list["Region"]:
        if allowed == ZERO:
            for symbol in sorted(expression.free_symbols, key=lambda s: (bool(s.is_integer), s.name)):
                rest, part = sp.expand(expression).as_independent(symbol, as_Add=True)
                slope = sp.expand(part / symbol)
                if not slope.has(symbol) and 0 not in self.signs(slope):
                    return self._solving(symbol, -rest / slope)
        region = Region([*self.facts, (expression, allowed)], self.solved)
        return [region] if all(region._covers) else []

    def _solving(self, symbol: sp.Symbol, value: sp.Expr) -> list["Region"]:
        if symbol.is_integer and value.is_integer is False:
            return []
        regions = [Region((), [*self.solved, (symbol, value)])]
        for fact in (*self.facts, (symbol, signs.assumed(symbol))):
            regions = [part for region in regions for part in region.where(*fact)]
        return regions

    @cached_property
    def _covers(self) -> list[list[charts.Chart]]:
        """Which inequalities can be charted depends on their order, so two orders are tried."""
        return [charts.cover(self.facts), charts.cover(reversed(self.facts))][: 1 + (len(self.facts) > 2)]

    def signs(self, expression: sp.Expr) -> Signs:
        """The signs that the expression may have here, where it is finite."""
        if expression not in self._known:
            self._known[expression] = ANYTHING  # the answer to a question that leads back to itself
            self._known[expression] = self._find_signs(expression)
        return self._known[expression]

    def _find_signs(self, expression: sp.Expr) -> Signs:
        if expression.has(sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Piecewise, sp.nan, sp.zoo, sp.oo, -sp.oo):
            return ANYTHING
        if expression.is_number:
            return signs.of_number(expression)
        known = signs.assumed(expression) & signs.by_form(expression, self.signs)
        for fact, allowed in self.facts:
            if fact.free_symbols == expression.free_symbols and len(known) > 1:
                if (ratio := sp.cancel(expression / fact)).is_number:
                    known &= signs.of_product([signs.of_number(ratio), allowed])
                elif (offset := sp.expand(expression - fact)).is_number:
                    known &= signs.of_sum([signs.of_number(offset), allowed])
        if len(known) > 1 and (expression.is_Add or expression.is_Symbol):
            for cover in self._covers:
                known &= frozenset().union(*(charts.signs_on(chart, expression) for chart in cover))
        if len(known) > 1 and expression.is_Add and not (factored := in_factors(expression)).is_Add:
            known &= self.signs(factored)
        return known or ANYTHING


def _zeros(expression: sp.Expr) -> list[sp.Expr]:
    """Factors whose vanishing would make the expression vanish."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(in_factors(expression)))
    return [base for base, exponent in powers if exponent.is_positive and not base.is_number]


def _real_factors(expression: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Expr, int]]]:
    """A constant, and factors with whole powers. A quadratic with real roots is split at them."""
    constant, factors = sp.S.One, []
    for factor in sp.Mul.make_args(in_factors(expression)):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        polynomial = base.as_poly(*base.free_symbols) if len(base.free_symbols) == 1 else None
        if factor.is_number:
            constant *= factor
        elif polynomial and polynomial.domain == sp.ZZ and polynomial.degree() == 2 and polynomial.discriminant() > 0:
            constant *= polynomial.LC() ** power
            factors += [(polynomial.gen - root, int(power)) for root in polynomial.real_roots()]
        else:
            factors.append((base, int(power)))
    return constant, factors


def intersected(regions: list[Region], alternatives: Iterable[Iterable[Fact]]) -> list[Region]:
    """The parts of the regions where all the facts of at least one alternative are true."""
    found = []
    for facts in alternatives:
        parts = regions
        for fact in facts:
            parts = [new for part in parts for new in part.where(*fact)]
        found += parts
    return found


def common_signs(regions: list[Region], expression: sp.Expr) -> Signs:
    return frozenset().union(*(region.signs(region.substituted(expression)) for region in regions))
