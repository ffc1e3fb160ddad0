"""Find the one slip that explains a refuted equation, and prove the mended line.

Candidates are many and a proof is dear, so each is first evaluated at two instances of the premises.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import Any

import sympy as sp
from flint import acb

from derive.calculus.evaluation import BINDERS, Meanings
from derive.calculus.plain import plain
from derive.judge.algebra.polynomials import factored
from derive.judge.algebra.signs import ANYTHING
from derive.judge.constraints import Constraint
from derive.judge.decision import Problem, decide
from derive.judge.deduction import reductions
from derive.judge.integrals import carried_out, normal
from derive.judge.jets import Jet, flat, from_jets
from derive.judge.numbers import enclose, estimated_ball
from derive.judge.reading.context import Context
from derive.judge.reading.names import by_text
from derive.judge.reading.premises import Premise, is_readable
from derive.judge.reading.relations import cases, relations
from derive.judge.slips import Change, Place, of_parts, of_signs, places, scaled
from derive.judge.time_limit import attempt
from derive.judge.verdict import Suggestion
from derive.judge.witness.points import Point, Search

SECONDS = 6
LARGEST = 5  # operations in a missing term or factor


def repairs(
    statement: Any,
    premises: Iterable[Premise] = (),
    conditions: Iterable[Any] = (),
    *,
    meanings: Meanings | None = None,
    seconds: float = SECONDS,
    background: Callable[[], Sequence[Premise]] = tuple,
) -> Iterator[Suggestion]:
    """Proved statements that differ from this one by a sign, a number, a symbol, a factor or a term, likeliest first.

    >>> a, b = sp.symbols("a b", real=True)
    >>> next(repairs(sp.Eq((a + b) ** 2, a**2 + b**2))).text
    'add the term 2*a*b'
    """
    premises, conditions, end = tuple(premises), tuple(conditions), time.process_time() + seconds
    problem = Problem(premises, meanings or {}, background)
    screen = attempt(seconds, lambda: _Screen.of(statement, conditions, problem))
    if screen is None:
        return

    def stands(mended: Any) -> bool:
        return screen.passes(mended) and bool(
            decide(mended, premises, conditions, meanings=meanings, background=background)
        )

    yield from _mending(_candidates(statement, screen), stands, end)


def repairs_by(statement: Any, stands: Callable[[Any], bool], seconds: float = SECONDS) -> Iterator[Suggestion]:
    """As `repairs`, for a line that has a check of its own: each change of a sign, number or name is put to that."""
    where = list(places(statement))
    return _mending(chain(of_signs(where), of_parts(where)), stands, time.process_time() + seconds)


def _mending(
    candidates: Iterator[Change | Suggestion], stands: Callable[[Any], bool], end: float
) -> Iterator[Suggestion]:
    seen = set()

    def tried(candidate: Change | Suggestion) -> Suggestion | None:
        mended = candidate.place.holding(candidate.new) if isinstance(candidate, Change) else candidate.statement
        if mended in seen or _is_trivial(mended):
            return None
        seen.add(mended)
        return None if not stands(mended) else candidate.suggestion() if isinstance(candidate, Change) else candidate

    while (left := end - time.process_time()) > 0 and (candidate := attempt(left, lambda: next(candidates))):
        if suggestion := attempt(left, partial(tried, candidate)):
            yield suggestion


def _is_trivial(statement: Any) -> bool:
    return any(part.lhs == part.rhs for part, _ in relations(statement))


class _Screen:
    """Evaluates residuals where the premises hold."""

    def __init__(self, contexts: list[Context]) -> None:
        self._contexts = contexts
        self._known: dict[Any, sp.Expr] = {}

    @classmethod
    def of(cls, statement: Any, conditions: Any, problem: Problem) -> "_Screen | None":
        names, contexts = by_text([statement, *(premise.statement for premise in problem.premises)]), []
        for part, ranges in relations(statement):
            if not isinstance(part, sp.Eq) or not is_readable(part):
                return None
            case = cases((*conditions, *ranges), names)[0]
            contexts.append(problem.widest(problem.context(part, case))[0])
        return cls(contexts)

    def residuals(self, statement: Any) -> list[sp.Expr]:
        """Each component of each equation, less what the premises account for."""
        found = []
        for (part, _), context in zip(relations(statement), self._contexts, strict=True):
            for left, right in context.sides.pairs(part):
                margin = context.placed(left - right)
                facts = context.bearing_on(margin)
                rounds = [*zip(range(2), reductions(margin, facts, context.known), strict=False)] if facts else []
                found.append(rounds[-1][1].remainder if rounds else normal(margin))
        return found

    @cached_property
    def _points(self) -> list[Point]:
        context = self._contexts[0]
        here = [*context.known, *(fact.constraint for fact in context.facts if not fact.variables)]
        here += [Constraint(s, ANYTHING) for s in context.claim.free_symbols if s not in context.sides.meanings]
        search = Search([Constraint(flat(margin), signs) for margin, signs in here])

        def is_generic(point: Point) -> bool:
            return len(set(values := list(point.values.values()))) == len(values) and not {0, 1} & set(values)

        generic = Search([Constraint(flat(margin), signs) for margin, signs in here], is_generic)
        return [point for _ in range(2) if (point := generic.point() or search.point())]

    def values(self, residual: sp.Expr) -> list[acb]:
        residual = flat(residual) if residual.has(Jet) else residual
        found = []
        for index, point in enumerate(self._points):
            unset = residual.free_symbols - set(point.values)
            more = {
                s: sp.Rational(sum(map(ord, s.name * (index + 1))) % 89 + 11, 1 if s.is_integer else 37) for s in unset
            }
            found.append(Point(point.values | more, point.roots).ball(residual, _roughly))
        return [ball for ball in found if ball.is_finite()]

    def passes(self, statement: Any) -> bool:
        return all((balls := self.values(r)) and all(b.contains(0) for b in balls) for r in self.residuals(statement))

    def closed(self, formula: sp.Expr) -> sp.Expr:
        return carried_out(formula, self._contexts[0].known)


def _roughly(formula: sp.Expr, point: Any, bits: int) -> acb:
    return estimated_ball(formula, point, 64) if formula.has(*BINDERS) else enclose(formula, point, bits)


def _candidates(statement: Any, screen: _Screen) -> Iterator[Change | Suggestion]:
    """Slips on the right are tried before those on the left, and small ones before large."""
    every = list(places(statement))
    side = every[0].path
    for where in ([p for p in every if p.path[: len(side)] == side], [p for p in every if p.path[: len(side)] != side]):
        yield from of_signs(where)
        scales = {place: scale for place in where if place.is_term and (scale := _scale(place, screen)) is not None}
        changes = [(scale, Change(place, scaled(place.part, scale))) for place, scale in scales.items()]
        yield from (
            change for scale, change in changes if scale.is_Rational and (scale or change.place.above.part.is_Add)
        )
        yield from of_parts(where)
        factors = [
            (sp.count_ops(scale), change) for scale, change in changes if not (scale.is_Rational or scale.has(sp.Add))
        ]
        terms = _missing(statement, screen) if where[:1] == every[:1] else []
        yield from (found for size, found in sorted([*factors, *terms], key=lambda pair: pair[0]) if size <= LARGEST)


def _scale(place: Place, screen: _Screen) -> sp.Expr | None:
    """The factor by which the term would mend the line, if the line is linear in it."""

    def found() -> sp.Expr | None:
        given, doubled = map(screen.residuals, (place.statement, place.holding(scaled(place.part, sp.Integer(2)))))
        wrong = next(i for i, residual in enumerate(given) if not all(b.contains(0) for b in screen.values(residual)))
        scale = 1 - given[wrong] / (doubled[wrong] - given[wrong])
        balls = screen.values(scale)
        guess = sp.Rational(balls[0].real.mid().str(30, radius=False)).limit_denominator(1000)
        if all(abs(ball - acb(guess.p) / guess.q) < 1e-8 for ball in balls):
            return guess
        scale = factored(screen.closed(scale))
        return None if scale.has(Jet, *BINDERS) else scale

    return attempt(2, found)


def _missing(statement: Any, screen: _Screen) -> list[tuple[int, Change | Suggestion]]:
    """The line with the residual added, and its size, if that is one term and not all that the line says."""

    def found() -> list[tuple[int, Change | Suggestion]]:
        (residual,), right = screen.residuals(statement), next(places(statement))
        closed = screen.closed(residual)
        term = min(factored(closed), sp.expand(closed), key=lambda form: (form.is_Add, sp.count_ops(form)))
        term = sp.trigsimp(term) if term.is_Add and term.has(sp.sin, sp.cos) else term
        is_all = right.part == 0 and not right.above.part.lhs.has(sp.Add)
        if term.has(sp.Add, *BINDERS) or is_all or (right.part.is_number and term.is_number):
            return []
        side = sp.Add(*(part for part in sp.Add.make_args(right.part) if part != 0), from_jets(term), evaluate=False)
        text = f"add the term {plain(from_jets(term))}".replace("**", "^")
        return [(sp.count_ops(flat(term)), Suggestion(text, right.holding(side)))]

    return attempt(3, found) or []
