"""The questions that are put to the judge. Each is an identity under conditions, in the tree that the screen saw."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from derive.calculus import Tends
from derive.judge import decide, estimated_ball, expression
from derive.judge.time_limit import attempt
from derive.judge.translation import tree
from derive.judge.verdict import Outcome, Verdict, Witness, undecided
from derive.manuscript.judging.rounding import quoted
from derive.manuscript.judging.table import looked_up
from derive.manuscript.problem import Ruling
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.reading.printing import plain
from derive.manuscript.trees import AT, KINDS, SIGN, call, difference, is_call, mapped, number, substituted
from numerics.grammar.tree import Call, Limit, Node, Number, Variable, children, free_variables

SECONDS = 2.0  # of processor time, for all the questions about a step
SECONDS_A_SLIP = 6.0  # for the mended step, and as long again for the witness
Sides = tuple[sp.Expr, sp.Expr]


class Judge:
    """The judge, with the time that it has for one step."""

    def __init__(self, seconds: float = SECONDS) -> None:
        self._seconds = seconds

    def holds(self, left: Node, right: Node, conditions: Sequence[Node]) -> Ruling | None:
        """The ruling, if it is proved for each choice of ±."""
        ruling = None
        for outcome, needed in self._outcomes(left, right, conditions):
            if not outcome:
                return None
            ruling = Ruling("holds", outcome.detail or "the sides are equal", str(outcome.evidence), conditions=needed)
        return ruling

    def fails(self, left: Node, right: Node, conditions: Sequence[Node]) -> Ruling | None:
        for outcome, needed in self._outcomes(left, right, conditions):
            if outcome.verdict is Verdict.REFUTED and (witness := outcome.witness):
                return Ruling(
                    "refuted", witness.reason, str(outcome.evidence), conditions=needed, witness=_record(witness)
                )
        return None

    def _outcomes(
        self, left: Node, right: Node, conditions: Sequence[Node]
    ) -> Iterator[tuple[Outcome, tuple[str, ...]]]:
        symbols = _symbols(conditions)
        stated = [_condition(condition, symbols) for condition in conditions if not _is_kind(condition)]
        for sign in (1, -1) if SIGN in free_variables(difference(left, right)) else (1,):
            if self._seconds <= 0:
                yield undecided("the time is up"), ()
                return
            start, seconds = time.process_time(), self._seconds
            positive: list[sp.Expr] = []
            sides = [expression(_exact(substituted(side, {SIGN: number(sign)})), symbols) for side in (left, right)]
            listed = attempt(seconds, lambda: [looked_up(side, positive) for side in sides])  # noqa: B023
            needed = [sp.Gt(margin, 0) for margin in positive if listed]
            equation = sp.Eq(*(listed or sides), evaluate=False)
            outcome = decide(equation, (), [*stated, *needed], seconds=seconds, simplest=False)
            self._seconds -= time.process_time() - start
            if outcome and listed and listed != sides:
                outcome = replace(outcome, detail="with the standard integrals and limits, the sides are equal")
            further = (call(">", tree(margin.lhs), number(0)) for margin in needed)
            yield outcome, tuple(dict.fromkeys(map(plain, (*conditions, *further))))


def rounds(left: Node, right: Node) -> bool:
    """Whether one side is a decimal, and the other is within half a unit of its last place."""
    unit = max(found[1] for side in (left, right) if (found := quoted(side)) and found[2])
    gap = estimated_ball(expression(_exact(difference(left, right))).doit())
    return bool(abs(gap) * (2 * unit.denominator) <= unit.numerator)


def _record(witness: Witness) -> dict[str, object]:
    point = {words.plain(str(name)): str(value).replace("**", "^") for name, value in witness.point.items()}
    return {"reason": witness.reason, "residual": None, "point": point, "value": witness.value or None}


def _exact(node: Node) -> Node:
    """The tree with exact decimals, and with a value at a point as `expression` takes it."""
    node = number(node.value) if isinstance(node, Number) else mapped(node, _exact)
    if isinstance(node, Limit) and node.side == AT:
        return call("Subs", node.body, Variable(node.variable), node.point)
    return node


def _is_kind(condition: Node) -> bool:
    """Whether a symbol can carry the condition."""
    first, *rest = children(condition)
    return is_call(condition, *KINDS) or (
        is_call(condition, ">") and isinstance(first, Variable) and rest == [number(0)]
    )


def _symbols(conditions: Sequence[Node]) -> dict[str, sp.Symbol]:
    kinds: dict[str, dict[str, bool]] = {}
    for condition in conditions:
        if isinstance(condition, Call) and _is_kind(condition):
            kinds.setdefault(min(free_variables(condition)), {})[condition.head.replace(">", "positive")] = True
    return {name: sp.Symbol(name, **assumed) for name, assumed in kinds.items()}


def _condition(condition: Node, symbols: dict[str, sp.Symbol]) -> sp.Basic:
    if is_call(condition, "tends"):
        return Tends(*(expression(part, symbols) for part in children(condition)))
    return expression(_exact(condition), symbols)
