"""Does a statement follow from these premises, wherever these conditions hold?"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from derive.calculus import Approx, At, NotationError, Tends, components
from derive.calculus.evaluation import Meanings
from derive.calculus.formal import is_for_rules
from derive.calculus.tensors import RankError, differentiate, entries, subtract
from derive.judge import asymptotics, rounding
from derive.judge.algebra.signs import OF_RELATION
from derive.judge.goal import Goal
from derive.judge.reading.context import Context, Contradiction
from derive.judge.reading.names import by_text, clash, names_in, operations
from derive.judge.reading.premises import Premise, is_readable, lines_of, reached
from derive.judge.reading.relations import cases, relations
from derive.judge.time_limit import within
from derive.judge.verdict import Evidence, Outcome, Verdict, all_of, holds, refuted, undecided

MAX_SPLITS = 3
CONTRADICTION = undecided("the conditions and the lines used contradict one another")
AT_ODDS = undecided("the lines that it builds on contradict one another: name in `uses` those that it needs")


def decide(
    statement: Any,
    premises: Iterable[Premise] = (),
    conditions: Iterable[Any] = (),
    *,
    meanings: Meanings | None = None,
    seconds: float | None = None,
    background: Callable[[], Sequence[Premise]] = tuple,
    simplest: bool = True,
) -> Outcome:
    """`holds` with a checked proof, `refuted` with a confirmed witness, or `undecided` with the reason.

    meanings    as for `derive.calculus.components`
    seconds     a limit on processor time, where the platform has one
    background  gives further premises, which are read only if the first do not suffice
    simplest    take the time to make a witness simple

    >>> a, b = sp.symbols("a b", real=True)
    >>> decide(sp.Eq(2 * a, 4), [Premise("1", sp.Eq(a + b, 3)), Premise("2", sp.Eq(a - b, 1))]).detail
    '(1) + (2)'
    """
    problem = Problem(tuple(premises), meanings or {}, background, simplest)
    conditions = (conditions,) if isinstance(conditions, str | sp.Basic) else tuple(conditions)
    try:
        with sp.evaluate(True):
            if seconds is None:
                return problem.decided(statement, conditions)
            found = within(seconds, lambda: problem.decided(statement, conditions))
        return undecided(f"nothing was found in {seconds:g} s") if found is None else found
    except MemoryError:
        raise
    except NotationError as error:
        return undecided(str(error))
    except Exception as error:  # SymPy has many kinds of exception for "I cannot"
        return undecided(f"the judge could not read it ({type(error).__name__}: {str(error).strip()[:200]})")


def agree(left: Any, right: Any, conditions: Iterable[Any] = (), seconds: float | None = None) -> bool | None:
    """Whether two formulas are equal wherever the conditions hold, or None if that was not decided."""
    outcome = decide(sp.Eq(left, right, evaluate=False), (), conditions, seconds=seconds, simplest=False)
    return {Verdict.HOLDS: True, Verdict.REFUTED: False}.get(outcome.verdict)


def is_possible(conditions: Sequence[Any]) -> bool:
    """Whether something was found that satisfies the conditions."""
    return not any(map(is_readable, conditions)) or bool(decide(sp.Eq(0, 0, evaluate=False), (), conditions))


@dataclass(frozen=True)
class Problem:
    premises: tuple[Premise, ...]
    meanings: Meanings
    background: Callable[[], Sequence[Premise]] = tuple
    simplest: bool = True

    def decided(self, statement: Any, conditions: tuple[Any, ...]) -> Outcome:
        statement = sp.sympify(statement, strict=True)
        if statement in (sp.true, sp.false):
            return holds(Evidence.EXACT) if statement else refuted("SymPy evaluates the statement to False")
        typed = [statement, *conditions, *(part for p in self.premises for part in (p.statement, *p.conditions))]
        if name := clash(typed):
            return undecided(f"two different symbols are both called {name}: declare it once")
        if is_for_rules(statement):
            return undecided("differentials, expectations, new scales and dots are read only by a rule")
        names = by_text([*typed, *self.meanings])
        return all_of(
            self._in_cases(part, cases((*conditions, *ranges), names)) for part, ranges in relations(statement)
        )

    def _in_cases(self, relation: Any, found: list[tuple[Any, ...]], splits: int = MAX_SPLITS) -> Outcome:
        """A case that nothing satisfies is passed over, unless all are so."""
        outcomes = (self._in_case(relation, case, splits) for case in found)
        possible = [outcome for outcome in _until_refuted(outcomes) if outcome is not CONTRADICTION]
        return all_of(possible) if possible else CONTRADICTION

    def _in_case(self, relation: Any, case: tuple[Any, ...], splits: int) -> Outcome:
        """The lines used come first. Then come the cases that their conditions leave open, or else the background."""
        try:
            if not isinstance(relation, sp.Rel) or asymptotics.is_about_a_limit(relation):
                return self._indirectly(relation, case)
            context = self.context(relation, case)
            if outcome := self._judged(context, is_quick=True):
                return outcome
            if context.open_conditions and splits:
                condition = context.open_conditions[0]
                return self._in_cases(relation, [(*case, condition), (*case, condition.negated)], splits - 1)
            wide, is_whole = self.widest(context)
            outcome = self._judged(wide)
            return outcome if is_whole or not outcome else AT_ODDS
        except Contradiction:
            return CONTRADICTION
        except RankError as mismatch:
            return refuted(f"the ranks do not match: {mismatch}")

    def context(self, relation: Any, case: tuple[Any, ...], background: Sequence[Premise] = ()) -> Context:
        typed = [relation, *case, *(p.statement for p in (*self.premises, *background))]
        return Context(relation, case, lines_of(self.premises, background, relation, by_text(typed)), self.meanings)

    def widest(self, narrow: Context) -> tuple[Context, bool]:
        """The context with the background too, and whether that is whole.

        Where the background contradicts itself or the premises, a witness is held only to its latest definitions.
        """
        own = [narrow.claim, *narrow.case, *(premise.statement for premise in self.premises)]
        background = list(self.background())
        if background and clash([*own, *(premise.statement for premise in background)]):
            background = [premise for premise in background if not clash([*own, premise.statement])]
        if not background:
            return narrow, True
        if (wide := self.context(narrow.claim, narrow.case, background)).is_consistent():
            return wide, True
        if not wide.is_consistent(is_lenient=True) and self.context(narrow.claim, (), background).is_consistent():
            raise Contradiction
        definitions = [Premise(line.id, line.relation) for line in wide.sources.values() if not line.is_direct]
        fewer = self.context(narrow.claim, narrow.case, definitions)
        return (fewer, False) if fewer.is_consistent() else (narrow, True)

    def _judged(self, context: Context, is_quick: bool = False) -> Outcome:
        relation = context.claim
        if not context.commutes:
            return _without_commuting(relation, context)
        try:
            context.refuse_ties()
            pairs = context.sides.pairs(relation)
        except (NotationError, RankError):
            if is_quick:
                return undecided("the background may give it a meaning")
            raise
        if isinstance(relation, sp.Eq) and relation.has(sp.Integral):
            pairs = [_differentiated(*pair) for pair in pairs]
        signs = OF_RELATION[relation.rel_op]
        goals = (Goal(left, right, signs, context, self.simplest) for left, right in dict.fromkeys(pairs))
        return all_of(goal.decided(is_quick) for goal in goals)

    def _indirectly(self, relation: Any, case: tuple[Any, ...]) -> Outcome:
        """A statement about a limit or a rounded number is turned into equations and inequalities."""
        if isinstance(relation, Approx) and rounding.is_rounded(relation):
            return rounding.decided(relation, lambda statement: self.decided(statement, case))
        if isinstance(relation, Approx):
            exactly = sp.Eq(*relation.args, evaluate=False)
            if outcome := self.decided(exactly, tuple(c for c in case if not isinstance(c, Tends))):
                return outcome
            return undecided(
                "≈ does not say how near the sides are: quote a decimal, or write ~ or O(·) at a named limit"
            )
        if not asymptotics.is_about_a_limit(relation):
            return undecided(f"a statement made with {type(relation).__name__} needs a rule")
        return asymptotics.decided(relation, case, self._limit_context, self.simplest)

    def _limit_context(self, relation: Any, case: tuple[Any, ...], read: Callable[[Premise], Premise]) -> Context:
        """A remainder in a premise is read only if nothing is differentiated, integrated or moved to another point."""
        lines = [relation, *(p.statement for p in (*self.premises, *self.background()) if p.statement is not None)]
        problem = self
        if not any(operations(line) or line.has(At) for line in lines):
            premises, background = tuple(map(read, self.premises)), [*map(read, self.background())]
            problem = replace(self, premises=premises, background=lambda: background)
        narrow = problem.context(relation, case)
        wide, is_whole = problem.widest(narrow)
        names = reached(names_in(relation), wide.sides.meanings)
        wide.doubts += wide.unread_about(getattr(name, "name", "") for name in names)
        narrow.doubts += [] if is_whole else ["the lines that it builds on contradict one another"]
        return wide if is_whole else narrow


def _until_refuted(outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    for outcome in outcomes:
        yield outcome
        if outcome.verdict is Verdict.REFUTED:
            return


def _differentiated(left: sp.Expr, right: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """An equation with an indefinite integral holds up to a constant, so its derivative is what it says."""
    variables = {i.limits[-1][0] for i in sp.Tuple(left, right).atoms(sp.Integral) if len(i.limits[-1]) == 1}
    if len(variables) != 1 or any(
        i.has(sp.Integral) and i.func is not sp.Integral for i in (left - right).atoms(sp.Function, sp.Pow)
    ):
        return left, right
    (variable,) = variables
    return differentiate(left, variable), differentiate(right, variable)


def _without_commuting(relation: Any, context: Context) -> Outcome:
    if isinstance(relation, sp.Eq):
        residual = subtract(*(components(side, context.sides.meanings) for side in relation.args))
        if all(sp.expand(entry) == 0 for entry in entries(residual)):
            return replace(holds(Evidence.EXACT), used=context.ids_behind(()))
    return undecided("it has quantities that do not commute, and expanding the products does not give it")
