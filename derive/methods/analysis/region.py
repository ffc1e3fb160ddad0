"""What is known of the symbols and functions, and the signs that follow from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp

from derive.methods.analysis.jets import (
    Jet,
    Over,
    by_range,
    explicit_symbols,
    factored,
    placeholder,
    terms,
    total,
    with_legendre_integrals,
)
from derive.methods.analysis.signs import (
    ANYTHING,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    ODD,
    POSITIVE,
    REAL,
    UNDEFINED,
    ZERO,
    Margin,
    Signs,
    assumed,
    of_number,
    of_power,
    plus,
    regular_where,
    times,
)

DEPTH = 4  # how many times over a sign may be sought from a derivative


@dataclass(frozen=True)
class Fact:
    """`value` has one of these `signs`, for all values of the `variables` that meet the `conditions`."""

    value: sp.Expr
    signs: Signs
    variables: frozenset[sp.Symbol] = frozenset()
    conditions: tuple[Margin, ...] = ()

    @cached_property
    def calls(self) -> list[Jet]:
        return sorted(self.value.atoms(Jet), key=sp.default_sort_key)

    @cached_property
    def has_integral(self) -> bool:
        return bool(self.value.has(Over))

    def matched(self, pattern: Jet, call: Jet, region: "Region") -> sp.Expr | None:
        value, moving = self.value, set()
        moves: dict[sp.Symbol, sp.Expr] = {}
        bound = pattern.free_symbols - value.free_symbols
        for ours, theirs, have, want in zip(pattern.args, call.args, pattern.orders, call.orders, strict=True):
            if ours.free_symbols & bound:
                continue
            free = list(ours.free_symbols & self.variables - set(moves))
            if len(free) == 1 and (slope := _derivative(ours, free[0], 1)).is_Rational and slope:
                moves[free[0]] = (theirs - (ours - slope * free[0]).xreplace(moves)) / slope
                if want > have and self.signs == ZERO:
                    value, have = _derivative(value, free[0], want - have), want
                    moving.add(free[0])
            elif ours.xreplace(moves) != theirs:
                return None
            if want != have:
                return None
        if any(place.is_infinite and variable in explicit_symbols(value) for variable, place in moves.items()):
            return None
        for margin, signs in self.conditions:
            allowed = signs - ZERO if margin.free_symbols & moving else signs
            if not region.signs(margin.xreplace(moves)) <= allowed:
                return None
        return value.xreplace(moves)


@lru_cache(maxsize=50_000)
def instances(fact: Fact, call: Jet, region: "Region") -> list[sp.Expr]:
    """Its value wherever that has this call in it and the conditions are met. An equation may be differentiated."""
    patterns = (own for own in fact.calls if own.source == call.source and len(own.args) == len(call.args))
    found = (fact.matched(pattern, call, region) for pattern in patterns)
    return [value for value in found if value is not None and not value.has(sp.nan, sp.zoo)]


@lru_cache(maxsize=1000)
def _derivative(value: sp.Expr, variable: sp.Symbol, order: int) -> sp.Expr:
    return value.diff(variable, order)


@dataclass(frozen=True)
class Region:
    """`margins` hold of the symbols as they are, and `facts` have variables of their own.

    `decaying` has the generic functions that fall faster than any power, each with the number of that argument.
    `convergent` has the integrals that are stated on their own, and so are taken to converge.
    """

    margins: tuple[Margin, ...] = ()
    facts: tuple[Fact, ...] = ()
    decaying: frozenset[tuple[Any, int]] = frozenset()
    convergent: frozenset[Over] = frozenset()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.margins, self.facts, self.decaying, self.convergent))

    def where(self, *margins: Margin) -> "Region":
        added = []
        for value, signs in margins:
            if not value.has(sp.oo, -sp.oo) or value.has(Jet, Over):
                added.append((value, signs))
        return replace(self, margins=(*self.margins, *added))

    def between(self, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, signs: Signs = POSITIVE) -> "Region":
        """With a new variable between two ends, in whichever order they come. If that is not known, it is free."""
        order = self.signs(high - low)
        if order <= NONPOSITIVE:
            low, high = high, low
        elif not order <= NONNEGATIVE:
            return self
        return self.where((high - low, signs), (variable - low, signs), (high - variable, signs))

    def without(self, variable: sp.Symbol) -> "Region":
        return replace(self, margins=tuple(margin for margin in self.margins if not margin[0].has(variable)))

    def bounds(self, variable: sp.Symbol) -> tuple[Margin, Margin]:
        """The lower and upper end of its range, each with the signs of the variable's distance from it."""
        ends = {1: (-sp.oo, POSITIVE), -1: (sp.oo, POSITIVE)}
        for value, signs in ((variable, assumed(variable)), *self.margins):
            if value.has(variable) and (slope := _derivative(value, variable, 1)).is_Rational and slope:
                toward = times(signs, frozenset({int(sp.sign(slope))}))
                for side in (1, -1):
                    if toward <= {0, side}:
                        ends[side] = (total(terms(variable - value / slope)), POSITIVE | (toward & ZERO))
        return ends[1], ends[-1]

    def signs(self, value: sp.Expr, depth: int = DEPTH) -> Signs:
        return _signs(self, value, depth)

    def is_smooth(self, value: sp.Expr, variable: sp.Symbol, depth: int = DEPTH) -> bool:
        """Whether it is a differentiable function of the variable throughout the region."""
        if not value.has(variable) or value == variable:
            return True
        if isinstance(value, Over):
            body, bound, low, high = value.args
            inside = self.between(bound, low, high)
            parts = [(self, low, variable), (self, high, variable), (inside, body, variable)]
            parts += [(inside, body, bound)] if low.has(variable) or high.has(variable) else []
            return all(region.is_smooth(part, by, depth) for region, part, by in parts)
        needs = regular_where(value)
        return (
            needs is not None
            and all(self.is_smooth(part, variable, depth) for part in value.args)
            and all(self.signs(margin, depth) <= signs for margin, signs in needs)
        )


@lru_cache(maxsize=50_000)
def _signs(region: Region, value: sp.Expr, depth: int) -> Signs:
    if value.is_number:
        return of_number(value)
    found = ANYTHING
    for signs in _arguments(region, value, depth):
        found &= signs
        if len(found) <= 1:
            break
    return found or ANYTHING  # what is known contradicts itself


def _arguments(region: Region, value: sp.Expr, depth: int) -> Iterator[Signs]:
    """Each is true on its own. The cheapest come first."""
    form = _by_form(region, value, depth)
    yield form
    yield from _by_comparison(region, value)
    if value.is_Symbol and depth > 0:
        for end, distance in zip(region.bounds(value), (POSITIVE, NEGATIVE), strict=True):
            if not end[0].is_number and UNDEFINED not in form:
                yield plus(region.without(value).signs(end[0], depth - 1), times(end[1], distance))
    if not value.is_Add or UNDEFINED in form:
        return
    expanded = total(terms(value))
    if expanded != value:
        yield region.signs(expanded, depth)
        return
    if not (product := factored(value)).is_Add:
        yield times(*(region.signs(factor, depth - (factor == value)) for factor in sp.Mul.make_args(product)))
    if depth > 0:
        yield _as_one_integral(region, value, depth - 1)
        order = [v for margin, _ in region.margins[::-1] for v in sorted(margin.free_symbols, key=str)]
        for variable in dict.fromkeys([*order, *sorted(value.free_symbols, key=str)]):
            if variable in value.free_symbols:
                yield _by_monotonicity(region, value, variable, depth - 1)


def _by_comparison(region: Region, value: sp.Expr) -> Iterator[Signs]:
    """From a known quantity of which it is a multiple, up to a constant."""
    calls = sorted(value.atoms(Jet), key=sp.default_sort_key)
    ours = terms(value)
    alike = [fact for fact in region.facts if len(terms(fact.value).keys() - {1}) == len(ours.keys() - {1})]
    known = [(found, fact.signs) for fact in alike for call in calls for found in instances(fact, call, region)]
    for margin, signs in (*region.margins, *known):
        theirs = terms(margin)
        shared = next((part for part in theirs if not part.is_number and part in ours), None)
        if shared is not None:
            ratio = ours[shared] / theirs[shared]
            if (surplus := total(terms(value - ratio * margin))).is_number:
                yield plus(times(of_number(ratio), signs), of_number(surplus))


def _by_form(region: Region, value: sp.Expr, depth: int) -> Signs:
    def of(part: Any) -> Signs:
        return region.signs(part, depth)

    if value.is_Symbol:
        return assumed(value)
    if value.is_Add:
        return plus(*map(of, value.args))
    if value.is_Mul:
        return times(*map(of, value.args))
    if value.is_Pow:
        return of_power(of(value.base), value.exp, of(value.exp))
    if isinstance(value, Over):
        body, variable, low, high = value.args
        return times(of(high - low), region.between(variable, low, high).signs(body, depth))
    if not isinstance(value, sp.Function) or not all(isinstance(part, sp.Expr) for part in value.args):
        return ANYTHING
    if any(UNDEFINED in region.signs(part, 0) and UNDEFINED in of(part) for part in value.args):
        return ANYTHING
    if isinstance(value, Jet):
        declared = assumed(value.source(*(placeholder(i) for i, _ in enumerate(value.args))))
        return declared | REAL if any(value.orders) else declared
    argument = value.args[0]
    match value:
        case sp.exp() | sp.cosh() | sp.erfc():
            return POSITIVE
        case sp.Abs():
            return POSITIVE | (of(argument) & ZERO)
        case _ if isinstance(value, (*ODD, sp.sign)):
            return of(argument)
        case sp.sin() | sp.cos():
            angle = argument + (sp.pi / 2 if isinstance(value, sp.cos) else 0)
            for turns, sign in ((0, POSITIVE), (1, NEGATIVE), (-1, NEGATIVE)):
                if (ends := of(angle - turns * sp.pi) | of((turns + 1) * sp.pi - angle)) <= NONNEGATIVE:
                    return sign | (ends & ZERO)
            return REAL
        case sp.tan() | sp.cot():
            return of(value.rewrite("sincos"))
        case sp.asin() | sp.acos() if of(1 - argument) | of(1 + argument) <= NONNEGATIVE:
            return of(argument if isinstance(value, sp.asin) else 1 - argument)
        case sp.log() if of(argument) == POSITIVE:
            return of(argument - 1)
        case sp.gamma() | sp.elliptic_k() | sp.elliptic_e():
            needs = regular_where(value)
            return POSITIVE if needs and all(of(margin) <= signs for margin, signs in needs) else ANYTHING
    return ANYTHING


def _as_one_integral(region: Region, value: sp.Expr, depth: int) -> Signs:
    """Integrals over one range have the sign of their whole integrand, with the rest spread evenly over the range."""
    variable = sp.Dummy(real=True)
    integrands, rest = by_range(value if value.has(Over) else with_legendre_integrals(value), variable)
    if len(integrands) != 1:
        return ANYTHING
    (((low, high), integrand),) = integrands.items()
    if rest != 0 and ((high - low).is_infinite or not region.signs(high - low) <= NONZERO):
        return ANYTHING
    return _by_form(region, Over(integrand + (rest and rest / (high - low)), variable, low, high), depth + 1)


def _by_monotonicity(region: Region, value: sp.Expr, variable: sp.Symbol, depth: int) -> Signs:
    """A function that rises with a variable lies above its value at the lower end, and below that at the upper."""
    (low, from_low), (high, from_high) = region.bounds(variable)
    if (low.is_infinite and high.is_infinite) or region.signs(variable, 0) > REAL:
        return ANYTHING
    free = placeholder("free", variable)  # with none of the variable's assumptions
    value, outside = value.xreplace({variable: free}), region.without(variable)
    outside = outside.where((high - low, plus(from_low, from_high)))
    inside = outside.where((free - low, POSITIVE), (high - free, POSITIVE))
    slope = inside.signs(value.diff(free), depth)
    if not (slope <= NONNEGATIVE or slope <= NONPOSITIVE) or not inside.is_smooth(value, free, depth):
        return ANYTHING
    found = ANYTHING
    for end, distance in ((low, from_low), (high, times(NEGATIVE, from_high))):
        if (there := substituted(value, free, end, outside)) is not None:
            found &= plus(outside.signs(there, depth), times(slope, distance))
    return found


def substituted(value: sp.Expr, variable: sp.Symbol, place: sp.Expr, region: Region) -> sp.Expr | None:
    """Its value at a place, provided that each function in it is defined and continuous there."""
    if not value.has(variable) or value == variable:
        return value.xreplace({variable: place})
    if isinstance(value, Over):
        body, bound, *ends = value.args
        low, high = (substituted(end, variable, place, region) for end in ends)
        if low is None or high is None:
            return None
        body = substituted(body, variable, place, region.between(bound, low, high))
        return None if body is None else Over(body, bound, low, high)
    parts = [substituted(part, variable, place, region) for part in value.args]
    needs = regular_where(value)
    if None in parts or needs is None:
        return None
    there = value.func(*parts)
    is_vague = {sp.oo, -sp.oo} & set(parts) and not (there.is_number or isinstance(there, Jet))
    if is_vague or there.has(sp.nan, sp.zoo, sp.AccumBounds):
        return None
    signs = region.signs(there) if needs else REAL
    return None if UNDEFINED in signs else sp.S.Zero if signs == ZERO else there


def rewritten(value: sp.Expr, region: Region, step: Callable[[Any, Region], sp.Expr]) -> sp.Expr:
    """With `step` applied to every part, from the inside out. Under an integral, the region has its range."""
    if isinstance(value, Over):
        body, variable, *ends = value.args
        low, high = (rewritten(end, region, step) for end in ends)
        value = Over(rewritten(body, region.between(variable, low, high), step), variable, low, high)
    elif isinstance(value, sp.Expr) and value.args and not isinstance(value, sp.Limit):
        parts = tuple(rewritten(part, region, step) for part in value.args)
        value = value if parts == value.args else value.func(*parts)
    return step(value, region)
