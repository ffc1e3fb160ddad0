"""Is a formula a sum of multiples of things that are known to be zero?

Each term of the formula suggests such things: an instance of a line that has the same function in it, the fundamental
theorem for a primitive of it, or its range cut, shifted or exchanged with another. Their terms suggest more. Gaussian
elimination finds the multiples, and expanding the sum checks them.
"""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from derive.methods.analysis.convergence import converges, may_exchange
from derive.methods.analysis.explicit import change_across, primitive_of
from derive.methods.analysis.jets import Jet, Over, Terms, combined, placeholder, terms, total
from derive.methods.analysis.region import Fact, Region, instances
from derive.methods.analysis.signs import NONZERO, POSITIVE, ZERO

ROUNDS = 6
MOST_RELATIONS = 500
MOST_WORK = 80_000  # terms that elimination may handle


def combination(value: sp.Expr, region: Region) -> list[sp.Expr] | None:
    """Formulas that are zero in the region and add up to this one. None if the search finds none."""
    goal = terms(value)
    equations = [Fact(margin, ZERO) for margin, signs in region.margins if signs == ZERO]
    equations += [fact for fact in region.facts if fact.signs == ZERO]
    search, span = _Search(equations, goal), Span()
    depths, remainder = dict.fromkeys(goal, 0), goal
    waiting = deque([(0, search.integrated_lines()), *((0, search.about(product, region)) for product in goal)])
    while waiting:
        depth, relations = waiting.popleft()
        for relation in map(terms, relations):
            if len(span.relations) >= MOST_RELATIONS or span.work > MOST_WORK:
                return None
            if not span.add(relation):
                continue
            if not (remainder := span.reduced_by_last(remainder)):
                used = [(-multiple, span.relations[index]) for index, multiple in span.reduced(goal)[1].items()]
                return [multiple * total(each) for multiple, each in used] if combined(*used) == goal else None
            for product in (product for product in relation if product not in depths and depth + 1 < ROUNDS):
                depths[product] = depth + 1
                waiting.append((depth + 1, search.about(product, region)))
    return None


class Span:
    """Relations in echelon form. Each row keeps the multiples of earlier rows that were added to its relation."""

    def __init__(self) -> None:
        self.relations: list[Terms] = []
        self.work = 0
        self._rows: list[tuple[sp.Expr, Terms, Terms]] = []

    def _eliminated(self, expanded: Terms) -> tuple[Terms, Terms]:
        ratios: Terms = {}
        for index, (pivot, row, _) in enumerate(self._rows):
            if pivot in expanded:
                ratios[index] = -expanded[pivot] / row[pivot]
                expanded = combined((1, expanded), (ratios[index], row))
                self.work += len(expanded) + len(row)
        return expanded, ratios

    def reduced(self, expanded: Terms) -> tuple[Terms, Terms]:
        """What is left of a formula, and the multiple of each relation that was added to it."""
        expanded, multiples = self._eliminated(expanded)
        for index in reversed(range(len(self._rows))):
            if index in multiples:
                multiples = combined((1, multiples), (multiples[index], self._rows[index][2]))
        return expanded, multiples

    def reduced_by_last(self, expanded: Terms) -> Terms:
        pivot, row, _ = self._rows[-1]
        return combined((1, expanded), (-expanded[pivot] / row[pivot], row)) if pivot in expanded else expanded

    def add(self, relation: Terms) -> bool:
        """Whether it says anything new."""
        row, ratios = self._eliminated(relation)
        if row:
            self._rows.append((list(row)[-1], row, ratios))
            self.relations.append(relation)
        return bool(row)


class _Search:
    def __init__(self, equations: list[Fact], goal: Terms) -> None:
        self._equations = equations
        self._ranges: list[tuple[Any, ...]] = [
            (fact, variable, *(end for end, _ in Region(fact.conditions).bounds(variable)))
            for fact in equations
            for variable in sorted(fact.variables, key=str)
        ]
        # A range is cut where another ends, if their variables fill the same argument of some function.
        spans: list[Any] = [part.args for product in goal for part in product.atoms(Over)]
        spans += [(fact.value, *rest) for fact, *rest in self._ranges]
        self._cuts = [(_slots(body, variable), end) for body, variable, *ends in spans for end in ends if end.is_finite]

    def integrated_lines(self) -> Iterator[sp.Expr]:
        """A line that says that a derivative is something in an interval, integrated over that interval."""
        for fact, variable, low, high in self._ranges:
            if low.is_finite and high.is_finite and any(any(call.orders) for call in fact.value.atoms(Jet)):
                inside = Region().between(variable, low, high)
                if all(inside.signs(margin) <= signs for margin, signs in fact.conditions):
                    fresh = sp.Dummy(real=True)
                    yield Over(fact.value.xreplace({variable: fresh}), fresh, low, high)

    def about(self, product: sp.Expr, region: Region, depth: int = 0) -> Iterator[sp.Expr]:
        """Formulas that are zero, and that have this product as a term."""
        yield from self._instances(product, region)
        for factor in sp.Mul.make_args(product):
            if isinstance(factor, Over):
                yield from (product / factor * relation for relation in self._of_integral(factor, region, depth))

    def _instances(self, product: sp.Expr, region: Region) -> Iterator[sp.Expr]:
        calls = sorted(product.atoms(Jet), key=sp.default_sort_key)
        bound = {integral.args[1] for integral in product.atoms(Over)}
        outside = [call for call in calls if not call.free_symbols & bound]
        for fact in self._equations:
            found = [i for call in (calls if fact.has_integral else outside) for i in instances(fact, call, region)]
            if not fact.variables and not fact.conditions and fact.value.free_symbols & product.free_symbols:
                found.append(fact.value)
            for instance in dict.fromkeys(found):
                if instance.free_symbols & bound:
                    continue  # it speaks of a point under an integral, and is taken up there
                for part in terms(instance):
                    if (multiplier := _quotient(product, part, region)) is not None:
                        yield multiplier * instance

    def _of_integral(self, integral: Over, region: Region, depth: int) -> Iterator[sp.Expr]:
        variable, (low, high) = placeholder("open", depth), integral.ends
        body = integral.at(variable)
        for relation in self.about(body, region.between(variable, low, high), depth + 1):
            yield Over(relation, variable, low, high)
        explicit = (
            None if body.has(Jet, Over) else primitive_of(body, variable, (), region.between(variable, low, high))
        )
        if explicit is not None and (change := change_across(explicit, variable, low, high, region)) is not None:
            yield integral - change
        for primitive in lowered(body, variable):
            if (change := change_across(primitive, variable, low, high, region)) is not None:
                yield Over(primitive.diff(variable), variable, low, high) - change
        ours = _slots(body, variable)
        cuts = sorted({end for theirs, end in self._cuts if ours & theirs}, key=sp.default_sort_key)
        cuts = [cut for cut in cuts if region.signs(cut - low) == region.signs(high - cut) == POSITIVE]
        for places in [sorted(cuts)] if cuts and all(cut.is_number for cut in cuts) else ([cut] for cut in cuts):
            yield sp.Add(*(Over(body, variable, *ends) for ends in pairwise([low, *places, high]))) - integral
        for argument in sorted({a for call in body.atoms(Jet) for a in call.args} - {variable}, key=str):
            slope = argument.diff(variable)
            shift = argument - slope * variable
            if slope.is_Rational and slope and not shift.free_symbols - integral.free_symbols:
                image = body.xreplace({variable: (variable - shift) / slope}) / slope
                moved = Over(image, variable, slope * low + shift, slope * high + shift)
                if converges(integral, region) or converges(moved, region):
                    yield moved - integral
        for inner in (factor for factor in sp.Mul.make_args(body) if isinstance(factor, Over)):
            if not sp.Tuple(*inner.ends).has(variable) and may_exchange(Over(body, variable, low, high), inner, region):
                other = placeholder("open", depth + 1)
                yield Over(Over(body / inner * inner.at(other), variable, low, high), other, *inner.ends) - integral


def _slots(value: sp.Expr, variable: sp.Symbol) -> set[Any]:
    """The arguments of generic functions that have the variable. Explicit formulas share one."""
    found: set[Any] = {
        (call.source, n) for call in value.atoms(Jet) for n, place in enumerate(call.args) if place.has(variable)
    }
    return found or {None}


def _quotient(product: sp.Expr, part: sp.Expr, region: Region) -> sp.Expr | None:
    """The one divided by the other, unless that divides by something new that may vanish."""
    quotient, powers = product / part, product.as_powers_dict()
    for base, power in quotient.as_powers_dict().items():
        is_divisor = power.is_negative and not sp.sympify(powers.get(base, 0)).is_negative
        if is_divisor and (base.has(Over) or not region.signs(base, 1) <= NONZERO):
            return None
    return quotient


def lowered(body: sp.Expr, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """The product with one derivative in the variable fewer, in each way that it can be."""
    for call in sorted(body.atoms(Jet), key=sp.default_sort_key):
        for slot, (argument, order) in enumerate(zip(call.args, call.orders, strict=True)):
            if order and argument.has(variable) and (found := _one_fewer(body, call, slot)) is not None:
                yield found


def _one_fewer(body: sp.Expr, call: Jet, slot: int) -> sp.Expr | None:
    for factor in sp.Mul.make_args(body):
        base, power = factor.as_base_exp()
        if base == call and power.is_positive:
            return body / call * call.shifted(slot, -1)
        if isinstance(factor, Over) and (inner := _one_fewer(factor.args[0], call, slot)) is not None:
            return body / factor * Over(inner, *factor.args[1:])
    return None
