"""Algebra, limits and primitives of explicit formulas within a region. What algebra cannot do is put to the judge."""

import random
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from derive.judge import decide, enclose
from derive.judge.algebra.polynomials import in_factors
from derive.methods.analysis.jets import Jet, Over, by_range, factored, terms, total
from derive.methods.analysis.region import Region, rewritten, substituted
from derive.methods.analysis.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, OF_RELATION, POSITIVE, assumed

JUDGE_SECONDS = 5
_RELATION_OF = {signs: relation for relation, signs in OF_RELATION.items()}
_TRIED = [sp.Rational(n, 17) for n in (7, -9, 30, 3, 13, -26, 55, -2, 1, 16, 190, -120, 40, 22)]


def conditions_of(region: Region) -> list[Any]:
    """Its explicit margins, as relations."""
    explicit = [(value, signs) for value, signs in region.margins if not value.has(Jet, Over) and not value.is_number]
    return [sp.Rel(value, 0, _RELATION_OF[signs], evaluate=False) for value, signs in explicit if signs in _RELATION_OF]


def points(value: sp.Expr, region: Region) -> Iterator[dict[Any, sp.Rational]]:
    """Some points of the region, always the same, for the symbols of a formula."""
    margins = [margin for margin in region.margins if not margin[0].has(Jet, Over)]
    symbols = sorted(value.free_symbols.union(*(margin.free_symbols for margin, _ in margins)), key=str)
    margins += [(symbol, assumed(symbol)) for symbol in symbols]
    chooser, seen = random.Random(0), []
    for _ in range(400):
        point = {s: sp.Integer(chooser.randint(-3, 6)) if s.is_integer else chooser.choice(_TRIED) for s in symbols}
        if point not in seen and all(Region().signs(margin.xreplace(point)) <= signs for margin, signs in margins):
            seen.append(point)
            yield point


def judged(relation: Any, region: Region) -> bool:
    return bool(decide(relation, (), conditions_of(region), seconds=JUDGE_SECONDS))


def _with_plain_roots(part: Any, region: Region) -> sp.Expr:
    """A root of a product, as the product of the roots of those factors whose signs are known."""
    if isinstance(part, sp.Abs):
        signs = region.signs(part.args[0])
        return part.args[0] if signs <= NONNEGATIVE else -part.args[0] if signs <= NONPOSITIVE else part
    if isinstance(part, sp.acos) and region.signs(part.args[0]) <= NONNEGATIVE:
        return sp.asin(_with_plain_roots(sp.sqrt(1 - part.args[0] ** 2), region))
    if not isinstance(part, sp.Pow) or part.exp.is_integer:
        return part
    roots, rest = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(factored(total(terms(part.base)))):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, sp.S.One)
        signs = region.signs(base)
        if signs <= NONNEGATIVE:
            roots *= base ** (power * part.exp)
        elif signs <= NONPOSITIVE and power.is_Integer:
            roots, rest = roots * (-base) ** (power * part.exp), rest * (-1) ** power
        else:
            rest *= factor
    return roots * rest**part.exp


def tidied(value: sp.Expr, region: Region) -> sp.Expr:
    return rewritten(value, region, _with_plain_roots)


def numerator(value: sp.Expr) -> sp.Expr:
    return total(terms(sp.numer(sp.together(value))))


def vanishes(value: sp.Expr, region: Region) -> bool:
    """Whether it is zero with its integrals left whole. False says nothing."""
    if not terms(value):
        return True
    value = total(terms(tidied(value, region)))
    if value.has(Jet, Over):
        return numerator(value) == 0
    point = next(points(value, region), None)
    if point is not None and (ball := enclose(value, point)).is_finite() and not ball.contains(0):
        return False
    return numerator(value) == 0 or judged(sp.Eq(value, 0, evaluate=False), region)


def limit_at(value: sp.Expr, variable: sp.Symbol, place: sp.Expr, side: str, region: Region) -> sp.Expr | None:
    """Its limit, or None if that is not found. Generic functions are taken to have finite limits."""
    if place.is_infinite and region.decaying and terms(value):
        value = total({p: c for p, c in terms(value).items() if not decays(p, variable, region)})
    if (there := substituted(value, variable, place, region)) is not None:
        return there
    if isinstance(value, Over):
        body, bound, low, high = value.args
        if low.has(variable) or high.has(variable):
            return None
        there = limit_at(body, variable, place, side, region.between(bound, low, high))
        return None if there is None or there.is_infinite else Over(there, bound, low, high)
    if value.has(Jet, Over):
        parts: list[Any] = [limit_at(part, variable, place, side, region) for part in _separated(value)]
        found = None if None in parts or not parts else value.func(*parts)
        return None if found is None or any(part.is_infinite for part in parts) else found
    return _explicit_limit(sp.powsimp(value), variable, place, side, region)


def decays(product: sp.Expr, variable: sp.Symbol, region: Region) -> bool:
    """Whether it is a polynomial in the variable and in generic functions, one of which falls faster than any power."""
    calls = [call for call in product.atoms(Jet) if call.has(variable)]
    letters = {call: sp.Dummy() for call in calls}
    return (
        not product.has(Over)
        and bool(product.xreplace(letters).is_polynomial(variable, *letters.values()))
        and all(a == variable or not a.has(variable) for call in calls for a in call.args)
        and any((call.source, call.args.index(variable)) in region.decaying for call in calls)
    )


def _separated(value: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, or the explicit part of a product and its other factors."""
    if not value.is_Mul:
        return list(value.args) if value.is_Add else []
    explicit, generic = value.as_independent(Jet, Over)
    return [explicit, *sp.Mul.make_args(generic)]


def _explicit_limit(value: sp.Expr, variable: sp.Symbol, place: sp.Expr, side: str, region: Region) -> sp.Expr | None:
    """SymPy proposes it, with each parameter measured from its lower bound, and the judge must agree."""
    if (there := substituted(value, variable, place, region)) is not None:
        return there
    lows = {name: region.bounds(name)[0][0] for name in value.free_symbols - {variable}}
    gaps = {name: sp.Dummy(positive=True) for name, low in lows.items() if low.is_Rational}
    try:
        found = sp.limit(value.xreplace({name: lows[name] + gap for name, gap in gaps.items()}), variable, place, side)
    except (NotImplementedError, ValueError, TypeError, sp.PoleError):
        return None
    if found.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo):
        return None
    found = found.xreplace({gap: name - lows[name] for name, gap in gaps.items()})
    return found if judged(sp.Eq(sp.Limit(value, variable, place, side), found, evaluate=False), region) else None


def change_across(primitive: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, region: Region) -> Any:
    """The integral of its derivative, by the fundamental theorem. None if that does not apply."""
    if not region.between(variable, low, high).is_smooth(primitive, variable):
        return None
    order = region.signs(high - low)
    ends: list[Any]
    if order <= NONNEGATIVE or order <= NONPOSITIVE:
        sides = "+-" if order <= NONNEGATIVE else "-+"
        ends = [limit_at(primitive, variable, end, side, region) for end, side in zip((low, high), sides, strict=True)]
    else:
        ends = [substituted(primitive, variable, end, region) for end in (low, high)]
    return None if None in ends or any(end.is_infinite for end in ends) else ends[1] - ends[0]


def primitive_of(integrand: sp.Expr, variable: sp.Symbol, hints: Iterable[sp.Expr], region: Region) -> Any:
    """A combination of the hints, of terms like the integrand's, or of the terms of SymPy's primitive."""
    integrand = total(terms(tidied(integrand, region)))
    own = [product.as_independent(variable, as_Add=False)[1] for product in terms(integrand)]

    def guesses() -> Iterator[list[sp.Expr]]:
        yield [tidied(hint, region) for hint in hints]
        yield [*own, *(variable * product for product in own)]
        if all(_is_elementary(product, variable) for product in own):
            found = terms(sp.Add(*(sp.integrate(product, variable, conds="none") for product in dict.fromkeys(own))))
            yield [product.as_independent(variable, as_Add=False)[1] for product in found]

    for trials in guesses():
        trials = [trial for trial in dict.fromkeys(trials) if trial.has(variable)]
        if not 0 < len(trials) <= 12:
            continue
        unknowns = [sp.Dummy() for _ in trials]
        primitive = sp.Add(*(unknown * trial for unknown, trial in zip(unknowns, trials, strict=True)))
        equations: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(numerator(total(terms(integrand - primitive.diff(variable))))):
            constant, varying = term.as_independent(variable, as_Add=False)
            equations[varying] = equations.get(varying, 0) + constant
        for solution in sp.linsolve(list(equations.values()), unknowns):
            found = [in_factors(multiple.xreplace(dict.fromkeys(unknowns, sp.S.Zero))) for multiple in solution]
            primitive = primitive.xreplace(dict(zip(unknowns, found, strict=True)))
            is_defined = all(region.signs(sp.denom(multiple)) <= NONZERO for multiple in found)
            if is_defined and vanishes(integrand - primitive.diff(variable), region):
                return primitive
    return None


def _is_elementary(product: sp.Expr, variable: sp.Symbol) -> bool:
    """Whether it is a polynomial in the variable, and in sines, cosines and exponentials of multiples of it."""
    calls = [call for call in product.atoms(sp.sin, sp.cos, sp.exp) if not call.args[0].diff(variable).has(variable)]
    letters = {call: sp.Dummy() for call in calls}
    return len(calls) <= 2 and bool(product.xreplace(letters).is_polynomial(variable, *letters.values()))


def with_shared_ranges(value: sp.Expr, region: Region) -> sp.Expr:
    """With each integral running upwards, and cut where the range of another ends."""
    places = sorted({end for integral in value.atoms(Over) for end in integral.ends}, key=sp.default_sort_key)

    def cut(part: Any) -> sp.Expr:
        body, variable, low, high = part.args
        if region.signs(high - low) <= NONPOSITIVE:
            return -cut(Over(body, variable, high, low)) if region.signs(low - high) == POSITIVE else part
        for place in (place for place in places if place not in (low, high) and not place.is_infinite):
            if all(region.signs(second - first) <= NONNEGATIVE for first, second in pairwise((low, place, high))):
                places.remove(place)
                pieces = cut(Over(body, variable, low, place)) + cut(Over(body, variable, place, high))
                places.append(place)
                return pieces
        return part

    outermost = [f for product in terms(value) for f in sp.Mul.make_args(product) if isinstance(f, Over)]
    return total(terms(value)).xreplace({integral: cut(integral) for integral in outermost})


def integrates_to_zero(value: sp.Expr, region: Region, hints: list[sp.Lambda]) -> list[sp.Expr] | None:
    """The primitives by which its integrals cancel against the rest. None if no such are found."""
    variable = sp.Dummy("t", real=True)
    integrands, rest = by_range(with_shared_ranges(value, region), variable)
    primitives = []
    for (low, high), integrand in integrands.items():
        inside = region.between(variable, low, high)
        if (within := integrates_to_zero(integrand, inside, hints)) is not None:
            primitives += within
            continue
        if integrand.has(Over) or (integrand.has(Jet) and not hints):
            return None
        primitive = primitive_of(integrand, variable, (hint(variable) for hint in hints), inside)
        if primitive is None or (change := change_across(primitive, variable, low, high, region)) is None:
            return None
        rest += change
        primitives.append(primitive)
    return primitives if vanishes(rest, region) else None
