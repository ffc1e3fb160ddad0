"""Show that a goal vanishes wherever some equations do, by finding the multipliers that make it their sum.

Equations that are linear in an unknown are solved for it, and the rest go to Buchberger's algorithm. Nothing is divided
by unless it is known not to vanish. The search is not trusted: `Certificate` is checked by expanding.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import combinations

import sympy as sp

from derive.judge.algebra.polynomials import Polynomial, Quotient, Ring, leading, lowest_terms, total

MAX_BASIS = 40
MAX_TERMS = 3000  # of a polynomial in Buchberger's algorithm


@dataclass(frozen=True, eq=False)
class Row:
    """A polynomial, and how it was made: the sum of each part's row times its multiplier, over `divisor`."""

    value: Polynomial
    parts: tuple[tuple[Polynomial, "Row"], ...] = ()
    divisor: Polynomial | None = None


def _combined(*parts: tuple[Polynomial, Row]) -> Row:
    first, *others = (multiplier * row.value for multiplier, row in parts)
    return Row(sum(others, first), parts)


@dataclass(frozen=True)
class Certificate:
    """goal**power is `remainder` plus the sum of each equation, by its index, times its multiplier."""

    multipliers: dict[int, sp.Expr]
    remainder: sp.Expr
    power: int = 1


class System:
    """Equations, each a formula that vanishes. `others` are the formulas that will be reduced by them.

    `solved` has the rows that give an unknown, each free of the unknowns before it, and `unsolved` has the rest.
    """

    def __init__(
        self,
        equations: Sequence[sp.Expr],
        others: Sequence[sp.Expr] = (),
        is_nonzero: Callable[[sp.Expr], bool] = lambda formula: False,
        nonzero: Sequence[sp.Expr] = (),
    ) -> None:
        self.equations = equations
        self.ring = ring = Ring([*equations, *others, *nonzero])
        self._is_nonzero = cache(is_nonzero)
        self._units = [
            factor
            for divisor in sorted([*ring.divisors, *nonzero], key=sp.default_sort_key)
            if equations and divisor in ring
            for factor, _ in ring.quotient(divisor)[0].factor()[1]
        ]
        self._laws = [(index, Row(law)) for index, law in ring.laws]
        nested = {
            part for unknown in ring.unknowns for argument in unknown.args for part in sp.preorder_traversal(argument)
        }
        self._solvable = [_is_name(unknown) and unknown not in nested for unknown in ring.unknowns]
        self._given = [Row(ring.quotient(equation)[0]) for equation in equations]
        self.solved: list[tuple[int, Row]] = []
        self.unsolved: list[Row] = []
        self._basis: list[Row] | None = None
        waiting = self._given[::-1]
        while waiting:
            row = self._without_units(self._reduced(waiting.pop()))
            if (leader := self._leader(row.value)) is not None:
                self.solved.append((leader, row))
                waiting += [other for other in self.unsolved if other.value.degrees()[leader]]
                self.unsolved = [other for other in self.unsolved if not other.value.degrees()[leader]]
            elif not row.value.is_zero():
                self.unsolved.append(row)

    def _is_unit(self, factor: Polynomial) -> bool:
        return factor in self._units or (len(factor) <= 12 and self._is_nonzero(self.ring.formula(factor)))

    def _never_vanishes(self, polynomial: Polynomial) -> bool:
        return not polynomial.is_zero() and all(self._is_unit(factor) for factor, _ in polynomial.factor()[1])

    def _without_units(self, row: Row) -> Row:
        divisor = self.ring.one
        for factor, power in row.value.factor()[1]:
            divisor *= factor**power if self._is_unit(factor) else 1
        return row if divisor.is_one() else Row(row.value / divisor, ((self.ring.one, row),), divisor)

    def _leader(self, polynomial: Polynomial) -> int | None:
        """The unknown to solve for: one with a plain coefficient if there is one, and the highest derivative."""
        if polynomial.is_constant():
            return None
        slopes = {
            i: polynomial.derivative(i) for i, n in enumerate(polynomial.degrees()) if n == 1 and self._solvable[i]
        }

        def merit(index: int) -> tuple[int, ...]:
            unknown = self.ring.unknowns[index]
            order = sum(getattr(unknown, "orders", [-1]))
            return bool(unknown.is_integer), -order, slopes[index].total_degree(), len(slopes[index])

        return next((index for index in sorted(slopes, key=merit) if self._never_vanishes(slopes[index])), None)

    def _reduced(self, row: Row) -> Row:
        return _lowered(row, [*self.solved, *self._laws])

    @property
    def basis(self) -> list[Row]:
        """A Gröbner basis of the unsolved rows, or as much of one as the limits on size allow."""
        if self._basis is None:
            basis = [*self.unsolved, *(law for _, law in self._laws)] if self.unsolved else []
            pairs = [self._pair(basis, *indices) for indices in combinations(range(len(basis)), 2)]
            heapify(pairs)
            while pairs and len(basis) < MAX_BASIS and not any(row.value.is_constant() for row in basis):
                degree, i, j, multiple = heappop(pairs)
                if degree < basis[i].value.total_degree() + basis[j].value.total_degree():
                    parts = ((sign * multiple / self._head(row), row) for sign, row in ((1, basis[i]), (-1, basis[j])))
                    row = self._without_units(_divided(_combined(*parts), basis))
                    if 0 < len(row.value) <= MAX_TERMS:
                        basis.append(row)
                        for other in range(len(basis) - 1):
                            heappush(pairs, self._pair(basis, other, len(basis) - 1))
            self._basis = basis
        return self._basis

    def _head(self, row: Row) -> Polynomial:
        return self.ring.context.term(row.value.leading_coefficient(), row.value.monomial(0))

    def _pair(self, basis: list[Row], first: int, second: int) -> tuple[int, int, int, Polynomial]:
        """Two rows, by the degree of the least common multiple of their heads, which comes last."""
        exponents = tuple(map(max, basis[first].value.monomial(0), basis[second].value.monomial(0)))
        return int(sum(exponents)), first, second, self.ring.context.term(1, exponents)

    @property
    def is_contradictory(self) -> bool:
        return any(row.value.is_constant() for row in self.basis)

    def certificate(self, goal: sp.Expr) -> Certificate | None:
        """The goal less what the equations account for. It is proved if the remainder is zero."""
        top, bottom = self.ring.quotient(goal)
        first = Row(top)
        reduced = self._reduced(first)
        if not self.equations:
            return Certificate({}, sp.S.Zero if reduced.value.is_zero() else goal)
        if self.basis and not reduced.value.is_zero():
            units = self.ring.one
            for unit in self._units[:6]:
                units *= unit
            for power, scale in ((1, self.ring.one), (1, units), (2, self.ring.one), (1, units**2)):
                start = Row(top**power)
                left = _divided(self._reduced(_combined((scale, start))), self.basis)
                if left.value.is_zero():
                    return self._checked(goal, start, left, bottom**power, power)
        return self._checked(goal, first, reduced, bottom, 1)

    def _checked(self, goal: sp.Expr, start: Row, end: Row, bottom: Polynomial, power: int) -> Certificate | None:
        """The certificate that the steps from `start` to `end` give, if it is right and divides by no zero."""
        ring, weights = self.ring, _unfolded(end, self.ring.one)
        scale, divisor = weights[start]
        multipliers = {}
        for index, row in enumerate(self._given):
            if row in weights and not weights[row][0].is_zero():
                cleared = ring.quotient(self.equations[index])[1]
                multipliers[index] = lowest_terms(
                    -weights[row][0] * divisor * cleared, weights[row][1] * scale * bottom
                )
        remainder = lowest_terms(end.value * divisor, scale * bottom)
        if not self._expands_to_zero(goal, power, multipliers, remainder):
            return None
        shown = {index: ring.factored(*multiplier) for index, multiplier in multipliers.items()}
        return Certificate(shown, ring.formula(remainder[0]) / ring.formula(remainder[1]), power)

    def _expands_to_zero(self, goal: sp.Expr, power: int, multipliers: dict[int, Quotient], rest: Quotient) -> bool:
        """The small step on which a proof rests. It uses nothing from the search but the multipliers."""
        top, bottom = self.ring.quotient(goal)
        left = total((-(top**power), bottom**power), rest)
        for index, (above, below) in multipliers.items():
            equation = self.ring.quotient(self.equations[index])
            left = total(left, (above * equation[0], below * equation[1]))
        divisors = [below for _, below in (*multipliers.values(), rest)]
        return _lowered(Row(left[0]), self._laws).value.is_zero() and all(map(self._never_vanishes, divisors))


def _lowered(row: Row, rules: list[tuple[int, Row]]) -> Row:
    """The row with its degree in each rule's unknown brought below the rule's own."""
    degrees = row.value.degrees()
    for index, rule in rules:
        if degrees[index] > 0:
            degree, initial = leading(rule.value, index)
            while (found := leading(row.value, index))[0] >= degree:
                above, below = lowest_terms(found[1], initial)
                shift = row.value.context().gen(index) ** (found[0] - degree)
                row = _combined((below, row), (-above * shift, rule))
            degrees = row.value.degrees()
    return row


def _divided(row: Row, basis: list[Row]) -> Row:
    """The remainder on division by the basis."""
    while len(row.value) <= MAX_TERMS:
        for other in basis:
            if not (quotient := row.value // other.value).is_zero():
                row = _combined((row.value.context().constant(1), row), (-quotient, other))
                break
        else:
            break
    return row


def _unfolded(end: Row, one: Polynomial) -> dict[Row, Quotient]:
    """The weight in `end` of each row that went into it."""
    order, seen, stack = [], set(), [(end, False)]
    while stack:
        row, is_done = stack.pop()
        if is_done:
            order.append(row)
        elif row not in seen:
            seen.add(row)
            stack += [(row, True), *((part, False) for _, part in row.parts)]
    weights = {end: (one, one)}
    for row in reversed(order):
        top, bottom = lowest_terms(*weights[row])
        for multiplier, part in row.parts:
            share = (top * multiplier, bottom if row.divisor is None else bottom * row.divisor)
            weights[part] = total(weights[part], share) if part in weights else share
    return weights


def _is_name(unknown: sp.Expr) -> bool:
    """A symbol, or a generic function or one of its derivatives at a point."""
    return bool(unknown.is_Symbol) or hasattr(unknown, "orders")
