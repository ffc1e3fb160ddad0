"""A fact is an evaluated premise that defines nothing. A *piece* gives a function by a formula in a region."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import sympy as sp

from derive.calculus.evaluation import put
from derive.judge.algebra.signs import NONNEGATIVE, POSITIVE, REAL, ZERO, assumed
from derive.judge.constraints import Constraint, implied, regions
from derive.judge.jets import Jet, Particular, has_plain_arguments, jets_in, value_of


@dataclass(frozen=True)
class Fact:
    """The constraint holds for all values of `variables` that meet `conditions`. For `perhaps`, see `Line`.

    `label` is the line's id in brackets, with whatever has been done to it: "∂ₜ(4)".
    """

    id: str
    label: str
    constraint: Constraint
    variables: frozenset[sp.Symbol] = frozenset()
    perhaps: frozenset[sp.Symbol] = frozenset()
    conditions: tuple[Constraint, ...] = ()

    @property
    def margin(self) -> sp.Expr:
        return self.constraint.margin

    @property
    def is_equation(self) -> bool:
        return self.constraint.signs == ZERO

    @property
    def names(self) -> set[Any]:
        return {call.name for call in self.margin.atoms(Jet)} | (self.margin.free_symbols - self.variables)

    @property
    def range(self) -> tuple[Constraint, ...]:
        """Its conditions, and what SymPy assumes of its variables."""
        signed = sorted((v for v in self.variables if assumed(v) < REAL), key=sp.default_sort_key)
        return (*self.conditions, *(Constraint(variable, assumed(variable)) for variable in signed))

    def with_margin(self, margin: sp.Expr, label: str = "") -> "Fact":
        return replace(self, constraint=Constraint(margin, self.constraint.signs), label=label or self.label)

    def applies(self, moves: dict[sp.Symbol, sp.Expr], known: Sequence[Constraint]) -> bool:
        """Whether it is shown to be stated at this point."""
        if any((v.is_integer and not value.is_integer) or value.has(sp.I, sp.oo, -sp.oo) for v, value in moves.items()):
            return False
        return all(implied(Constraint(moved(margin, moves), signs), known) for margin, signs in self.range)


def moved(formula: sp.Expr, moves: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    moves = {old: new for old, new in moves.items() if old != new and old in formula.free_symbols}
    return put(formula, moves) if moves else formula


def pinned(constraint: Constraint, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """The value at which an equation, such as r − R = 0, sets one of the symbols, if it does."""
    for symbol in sorted(set(symbols) & constraint.margin.free_symbols, key=sp.default_sort_key):
        rest, part = constraint.margin.as_independent(symbol, as_Add=True)
        if constraint.signs == ZERO and (slope := part / symbol).is_number:
            return {symbol: -rest / slope}
    return {}


def at_its_point(fact: Fact) -> Fact:
    """A boundary value: each variable that a condition sets is put in, and is a variable no more."""
    for condition in fact.conditions:
        if moves := pinned(condition, fact.variables):
            others = tuple(Constraint(moved(m, moves), s) for m, s in fact.conditions if (m, s) != condition)
            fact = fact.with_margin(moved(fact.margin, moves))
            return at_its_point(replace(fact, variables=fact.variables - set(moves), conditions=others))
    return fact


def piece(fact: Fact) -> tuple[str, Particular] | None:
    """The function that the fact gives, and its formula."""
    if not fact.is_equation or any(c.signs == ZERO or c.margin.has(Jet) for c in fact.conditions):
        return None
    for term in sp.Add.make_args(fact.margin):
        size, call = term.as_coeff_Mul()
        if isinstance(call, Jet) and not any(call.orders) and has_plain_arguments(call):
            formula = (term - fact.margin) / size
            is_simple = not formula.has(Jet) or (bool(fact.conditions) and len(jets_in(fact.margin)) <= 4)
            if set(call.args) == fact.variables and is_simple and all(j.name != call.name for j in jets_in(formula)):
                return call.name, Particular(call.args, formula)
    return None


def resolved(formula: sp.Expr, pieces: Sequence[Fact], known: Sequence[Constraint]) -> sp.Expr:
    """The formula with each piece put in, wherever the known constraints or an integral's range lie in its region."""

    def inside(part: Any, fact: Fact, known: tuple[Constraint, ...]) -> Any:
        name, function = piece(fact) or ("", None)
        if function is None or not any(call.name == name for call in part.atoms(Jet)):
            return part
        if isinstance(part, sp.Integral | sp.Sum | sp.Product) and len(part.limits[-1]) == 3:
            *inner, (variable, *ends) = part.limits
            low, high = (inside(end, fact, known) for end in ends)
            outer = tuple(constraint for constraint in known if not constraint.margin.has(variable))
            body = part.func(part.function, *inner) if inner else part.function
            body = inside(body, fact, (*outer, *_between(part, variable, low, high, outer)))
            return part.func(body, (variable, low, high))
        if part.free_symbols != set().union(*(argument.free_symbols for argument in part.args)) and fact.conditions:
            return part
        part = part.func(*(inside(argument, fact, known) for argument in part.args))
        is_given = isinstance(part, Jet) and part.name == name
        is_given = is_given and fact.applies(dict(zip(function.variables, part.args, strict=True)), known)
        return value_of(part, function) if is_given else part

    for fact in pieces:
        formula = inside(formula, fact, tuple(known))
    return formula


def _between(binder: Any, variable: Any, low: Any, high: Any, known: Sequence[Constraint]) -> list[Constraint]:
    """What is known of a bound variable. The ends of an integral do not count."""
    margins = [margin for margin in (variable - low, high - variable) if not margin.has(sp.oo, -sp.oo)]
    is_ordered = low == -sp.oo or high == sp.oo or implied(Constraint(high - low, NONNEGATIVE), known)
    signs = POSITIVE if isinstance(binder, sp.Integral) else NONNEGATIVE
    return [Constraint(margin, signs) for margin in margins if is_ordered]


def overlaps(pieces: Sequence[Fact], known: Sequence[Constraint]) -> Iterator[Fact]:
    """Two pieces of one function must agree inside both their regions."""
    for first, second in combinations(pieces, 2):
        ours, theirs = piece(first), piece(second)
        if ours and theirs and ours[0] == theirs[0]:
            moves = dict(zip(theirs[1].variables, ours[1].variables, strict=True))
            both = (
                *first.conditions,
                *(Constraint(moved(margin, moves), signs) for margin, signs in second.conditions),
            )
            outer = (constraint for constraint in known if not constraint.margin.free_symbols & first.variables)
            if regions((*outer, *(constraint.strict for constraint in both))):
                yield replace(second.with_margin(ours[1].expr - moved(theirs[1].expr, moves)), conditions=both,
                              variables=first.variables)  # fmt: skip
