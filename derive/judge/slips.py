"""Small changes to a statement as it was typed: a sign, a number, a name, a function or an exponent."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from derive.calculus import At, Chain, Field, For, Quoted, Vector
from derive.calculus.evaluation import BINDERS
from derive.calculus.nodes import Applied
from derive.calculus.plain import plain
from derive.judge.reading.names import names_in
from derive.judge.verdict import Suggestion

Path = tuple[int, ...]
_PARTNERS = {sp.sin: sp.cos, sp.sinh: sp.cosh, sp.tan: sp.cot, sp.Max: sp.Min, sp.floor: sp.ceiling, sp.erf: sp.erfc}
_PARTNERS |= {second: first for first, second in _PARTNERS.items()}


@dataclass(frozen=True)
class Place:
    """A part of a statement, and the way to it."""

    statement: Any
    path: Path

    @property
    def part(self) -> Any:
        return Place(self.statement.args[self.path[0]], self.path[1:]).part if self.path else self.statement

    @property
    def above(self) -> "Place":
        return Place(self.statement, self.path[:-1])

    @property
    def is_term(self) -> bool:
        """Whether it is a term of a sum, or a whole side that is no sum."""
        return bool(self.above.part.is_Add or not (isinstance(self.above.part, sp.Expr | sp.Tuple) or self.part.is_Add))

    def holding(self, new: Any) -> Any:
        """The statement with something else here."""
        if not self.path:
            return new
        parent = self.above.part
        parts = [new if index == self.path[-1] else part for index, part in enumerate(parent.args)]
        if parent.is_Add or parent.is_Mul:
            parts = [part for part in parts if part != parent.identity] or [parent.identity]
        with sp.evaluate(False):
            parent = parts[0] if parent.is_Pow and parts[1] == 1 else parent.func(*parts)
        return self.above.holding(parent)


@dataclass(frozen=True)
class Change:
    place: Place
    new: sp.Expr

    def suggestion(self) -> Suggestion:
        """It names the smallest part that a reader would recognise."""
        place, mended = self.place, self.place.holding(self.new)
        if self.new == 0:
            return Suggestion(f"drop the term {_written(_unsigned(place.part))}", mended)
        if place.is_term and self.new == scaled(place.part, sp.S.NegativeOne) and not _unsigned(place.part).is_Rational:
            return Suggestion(f"change the sign of {_written(_unsigned(place.part))}", mended)
        shown = place
        while (shown.part.is_Atom or _is_reciprocal(shown.part) or not _split(shown.part)[1]) and isinstance(
            shown.above.part, sp.Expr | sp.Tuple
        ):
            shown = shown.above
        shown = shown.above if isinstance(shown.part, sp.Tuple) else shown
        new = Place(shown.part, place.path[len(shown.path) :]).holding(self.new)
        return Suggestion(f"write {_written(new)} for {_written(shown.part)}", mended)


def _written(formula: sp.Expr) -> str:
    return plain(formula).replace("**", "^")


def _is_reciprocal(part: sp.Expr) -> bool:
    return bool(part.is_Pow and part.exp == -1)


def places(statement: Any, path: Path = ()) -> Iterator[Place]:
    """Each part that a slip could be in, right sides first. Ranges and bound variables are not among them."""
    place = Place(statement, path)
    part, indices = place.part, list(range(len(place.part.args)))
    if path and isinstance(part, sp.Expr):
        yield place
    match part:
        case sp.Eq() | Chain():
            indices = indices[::-1]
        case For() | sp.Derivative():
            indices = [0]
        case At() | sp.Limit():
            indices = [0, 2]
        case sp.Tuple() if isinstance(place.above.part, BINDERS):
            indices = indices[1:]
    for index in indices:
        yield from places(statement, (*path, index))


def _split(term: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """A term's rational coefficient, and its other factors, however it was typed."""
    if term.is_Mul:
        parts = list(map(_split, term.args))
        return sp.Mul(*(size for size, _ in parts)), [factor for _, factors in parts for factor in factors]
    is_rational = term.is_Rational or (_is_reciprocal(term) and term.base.is_Rational and term.base != 0)
    return (term.doit(), []) if is_rational else (sp.S.One, [term])


def scaled(term: sp.Expr, scale: sp.Expr) -> sp.Expr:
    (size, factors), (more, others) = _split(term), _split(scale)
    top, bottom = (size * more).as_numer_denom() if factors or others else (size * more, 1)
    factors = [*[top] * (top != 1), *others, *factors, *[sp.Pow(bottom, -1, evaluate=False)] * (bottom != 1)]
    is_kept = scale != 0 and (not others or term.has(Applied, *BINDERS))
    return sp.Mul(*factors, evaluate=False) if is_kept else term.doit(deep=False) * scale


def _unsigned(term: sp.Expr) -> sp.Expr:
    return scaled(term, sp.S.NegativeOne) if _split(term)[0] < 0 else term


def of_signs(where: list[Place]) -> Iterator[Change]:
    return (Change(place, scaled(place.part, sp.S.NegativeOne)) for place in where if place.is_term and place.part != 0)


def of_parts(where: list[Place]) -> Iterator[Change]:
    """What might have been meant in place of one number, name or function."""
    for place in where:
        part, parent = place.part, place.above.part
        is_exponent = parent.is_Pow and place.path[-1] == 1
        if part.is_Rational and (part != -1 or not parent.is_Mul):
            steps = (part + 1, part - 1, -part, 2 * part, part / 2, *([part + 2, part - 2, 1 / part] if part else []))
            yield from (Change(place, step) for step in dict.fromkeys(steps) if step not in (part, 0))
        elif isinstance(part, sp.Symbol | Field):
            names = sorted((n for n in names_in(place.statement) if isinstance(n, sp.Symbol | Field)), key=str)
            yield from (
                Change(place, n) for n in names if n != part and getattr(n, "rank", 0) == getattr(part, "rank", 0)
            )
        elif part.func in _PARTNERS:
            yield Change(place, _PARTNERS[part.func](*part.args, evaluate=False))
        if part.is_Rational or isinstance(part, Quoted | Vector) or isinstance(parent, Applied | sp.Tuple):
            continue
        if not (part.is_Pow or part.is_Mul or part.func is sp.exp or (parent.is_Pow and parent.exp != -1)):
            yield from (Change(place, sp.Pow(part, power, evaluate=False)) for power in (2, -1, sp.S.Half))
        if isinstance(parent, sp.Function) or is_exponent:
            yield from (Change(place, scaled(part, sp.Rational(scale))) for scale in ("-1", "2", "1/2"))
